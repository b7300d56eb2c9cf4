//! The class hierarchy with a place for some class expressions as well.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::{Axiom, Class, Concept, ConceptNode, Entity, Kb, Statement};

use super::classify;
use super::faults::Undecided;
use super::hierarchy::{Group, Hierarchy};
use super::session::Session;
use super::settings::{Log, Settings};
use crate::compile::Extras;
use base::index::IdVec;

/// The hierarchy of all visible classes, of `⊤`, and of some expressions.
pub(super) struct Taxonomy {
    hierarchy: Hierarchy,
    /// The satisfiable concepts of each group.
    pub members: IdVec<Group, Vec<Concept>>,
    groups: FxHashMap<Concept, Group>,
    /// The fresh class that stands for each expression.
    pub classes: FxHashMap<Concept, Class>,
}

impl Taxonomy {
    /// The taxonomy of `kb` with `expressions`, or `None` if `kb` is inconsistent.
    pub fn new(
        kb: &mut Kb,
        expressions: &[Concept],
        settings: &Settings,
        log: &mut Log,
    ) -> Result<Option<Self>, Undecided> {
        let (taxonomy, session) = Self::with_session(kb, expressions, Vec::new(), settings, log)?;
        session.close(log);
        Ok(taxonomy)
    }

    /// The same, with the game that found it. That game also has `definitions`, which give meaning to fresh names.
    pub fn with_session(
        kb: &mut Kb,
        expressions: &[Concept],
        mut definitions: Vec<Statement>,
        settings: &Settings,
        log: &mut Log,
    ) -> Result<(Option<Self>, Session), Undecided> {
        let mut concepts: FxHashMap<Class, Concept> = kb
            .terms
            .classes
            .visible()
            .collect_vec()
            .into_iter()
            .map(|class| (class, kb.terms.class(class)))
            .collect();
        let mut classes = FxHashMap::default();
        for &expression in expressions.iter().unique() {
            if !matches!(kb.terms[expression], ConceptNode::Top | ConceptNode::Bottom | ConceptNode::Class(_))
            {
                let class = kb.terms.classes.fresh("Expression");
                let axiom = Axiom::EquivalentClasses([kb.terms.class(class), expression].into());
                definitions.push(Statement { axiom, origin: None });
                classes.insert(expression, class);
                concepts.insert(class, expression);
            }
        }
        let mut session = Session::open(kb, &definitions, &Extras::default(), settings, log)?;
        if !session.is_consistent()? {
            return Ok((None, session));
        }
        let hierarchy = classify::among(&mut session, kb, &concepts.keys().copied().sorted().collect_vec())?;
        let concept = |entity: &Entity| {
            if let Entity::Class(class) = entity { concepts.get(class).copied() } else { None }
        };
        let mut members: IdVec<Group, Vec<Concept>> =
            hierarchy.members.values().iter().map(|own| own.iter().filter_map(concept).collect()).collect();
        members[Group::TOP].insert(0, Concept::TOP);
        let groups = members
            .iter()
            .flat_map(|(group, own)| own.iter().map(move |&concept| (concept, group)))
            .collect();
        Ok((Some(Self { hierarchy, members, groups, classes }), session))
    }

    /// The group of `concept`, unless it is unsatisfiable or has no place here.
    pub fn group(&self, concept: Concept) -> Option<Group> {
        self.groups.get(&concept).copied()
    }

    /// The unsatisfiable ones among the classes and the fresh classes of the expressions.
    pub fn unsatisfiable(&self) -> impl Iterator<Item = Class> {
        self.hierarchy
            .unsatisfiable
            .iter()
            .filter_map(|entity| if let Entity::Class(class) = entity { Some(*class) } else { None })
    }

    /// The groups directly above `group`.
    pub fn parents(&self, group: Group) -> &[Group] {
        &self.hierarchy.parents[group]
    }

    /// The groups strictly above `group`, or only those directly above it.
    pub fn above(&self, group: Group, is_direct: bool) -> Vec<Group> {
        if is_direct { self.parents(group).into() } else { self.hierarchy.ancestors(group).collect() }
    }

    /// The concepts of `groups`.
    pub fn concepts(&self, groups: impl IntoIterator<Item = Group>) -> impl Iterator<Item = Concept> {
        groups.into_iter().flat_map(|group| &self.members[group]).copied()
    }

    /// The groups strictly below `group`, or only those directly below it.
    pub fn below(&self, group: Group, is_direct: bool) -> Vec<Group> {
        let children = self
            .members
            .ids()
            .flat_map(|child| self.parents(child).iter().map(move |&parent| (parent, child)))
            .into_group_map();
        let (mut found, mut pending) = (FxHashSet::default(), vec![group]);
        while let Some(parent) = pending.pop() {
            let new = children.get(&parent).into_iter().flatten().filter(|&&child| found.insert(child));
            pending.extend(new.filter(|_| !is_direct));
        }
        found.into_iter().sorted().collect()
    }

    /// The lowest of the groups at or above `group` that have a member which `is_wanted`.
    pub fn lowest(&self, group: Group, is_wanted: impl Fn(Concept) -> bool) -> Vec<Group> {
        let mut wanted = self.above(group, false);
        wanted.push(group);
        wanted.retain(|&own| self.members[own].iter().any(|&member| is_wanted(member)));
        let covered: FxHashSet<Group> =
            wanted.iter().flat_map(|&own| self.hierarchy.ancestors(own)).collect();
        wanted.retain(|own| !covered.contains(own));
        wanted
    }
}
