//! Which neighbours the copies of each node have, as arcs with bounds on their number.

use base::budget::Unknown;
use base::grouped::Grouped;
use base::index::{Id, IdVec, Interner, ids};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::{BasicRole, Kb};

use super::structure::{Model, NodeId};
use crate::flaw::{Flaw, require};

ids! {
    /// The roles between two elements, closed under the inclusions between properties.
    Label;
}

/// The most nodes of a model in which the pairs without an edge matter.
const MOST_PAIRED: usize = 4000;

/// How many neighbours an arc gives each copy of its first node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Degree {
    Exactly(u64),
    /// One or none. Each copy has exactly one of the parents that its node may have.
    Parent,
    /// None, or any number up to this. The largest stands for no bound.
    UpTo(u64),
}

/// Neighbours that the copies of `from` have among the copies of `to`. No two arcs give the same neighbour.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub from: NodeId,
    pub to: NodeId,
    pub label: Label,
    pub degree: Degree,
    /// Whether the neighbour is the element itself.
    pub is_loop: bool,
}

/// The arcs of a model. Two elements that no arc joins have no role but those that chains and products imply.
pub(super) struct Graph<'a> {
    pub model: &'a Model,
    /// The roles that include each role, itself among them, sorted.
    pub supers: IdVec<BasicRole, Vec<BasicRole>>,
    pub labels: Interner<Label, Vec<BasicRole>>,
    closed: FxHashMap<(&'a [BasicRole], bool), Label>,
    pub arcs: Vec<Arc>,
    /// The indexes of the arcs by their second node, and by their label.
    pub into: Grouped<NodeId, u32>,
    pub labelled: Grouped<Label, u32>,
    /// How many different parents the copies of each node may have.
    pub parents: IdVec<NodeId, u64>,
    /// The label of each link, and of each node's loop.
    pub links: FxHashMap<(NodeId, NodeId), Label>,
    /// Whether arcs join all pairs of elements.
    pub is_total: bool,
}

impl<'a> Graph<'a> {
    /// The arcs of `model`, if it is well formed.
    pub fn new(kb: &Kb, model: &'a Model, supers: IdVec<BasicRole, Vec<BasicRole>>) -> Result<Self, Flaw> {
        let (labels, closed, arcs, into, labelled, links) = Default::default();
        let parents = IdVec::filled(model.nodes.len(), 0);
        let mut graph =
            Self { model, supers, labels, closed, arcs, into, labelled, parents, links, is_total: false };
        let is_numbered = model.roots.iter().copied().eq(model.nodes.ids().take(model.roots.len()));
        require(
            is_numbered && !model.roots.is_empty(),
            "the roots are not the first nodes, and at least one",
        )?;
        let has_root =
            |individual| model.individuals.get(individual).is_some_and(|&node| graph.is_root(node));
        require(kb.terms.individuals.ids().all(has_root), "an individual denotes no root")?;
        graph.add_links()?;
        graph.add_children()?;
        graph.index();
        if model.pairs.is_some() {
            graph.join_all_pairs()?;
        }
        Ok(graph)
    }

    pub fn len(&self) -> usize {
        self.model.nodes.len()
    }

    pub fn is_root(&self, node: NodeId) -> bool {
        node.index() < self.model.roots.len()
    }

    pub fn has(&self, label: Label, role: BasicRole) -> bool {
        self.labels[label].binary_search(&role).is_ok()
    }

    fn label(&mut self, roles: &'a [BasicRole], inverted: bool) -> Result<Label, Flaw> {
        require(roles.iter().all(|role| role.index() < self.supers.len()), "a role is not the user's")?;
        Ok(*self.closed.entry((roles, inverted)).or_insert_with(|| {
            let all =
                roles.iter().flat_map(|&role| &self.supers[if inverted { role.inverse() } else { role }]);
            self.labels.intern(all.copied().sorted().dedup().collect())
        }))
    }

    fn add(&mut self, from: NodeId, to: NodeId, label: Label, degree: Degree) {
        self.arcs.push(Arc { from, to, label, degree, is_loop: false });
    }

    fn add_links(&mut self) -> Result<(), Flaw> {
        for (id, node) in self.model.nodes.iter() {
            let label = self.label(&node.loops, false)?;
            require(label == self.label(&node.loops, true)?, "a loop goes one way only")?;
            self.arcs.push(Arc { from: id, to: id, label, degree: Degree::Exactly(1), is_loop: true });
            self.links.insert((id, id), label);
            for link in &node.links {
                let label = self.label(&link.roles, false)?;
                let is_new = self.links.insert((id, link.target), label).is_none();
                require(is_new && self.is_root(link.target), "a link does not lead to another root")?;
                self.add(id, link.target, label, Degree::Exactly(1));
            }
        }
        for &root in &self.model.roots {
            for link in &self.model.nodes[root].links {
                let back = self.label(&link.roles, true)?;
                require(self.links.get(&(link.target, root)) == Some(&back), "the ends of a link differ")?;
            }
        }
        Ok(())
    }

    /// Walks down from the roots, so that each node is known to have a copy.
    fn add_children(&mut self) -> Result<(), Flaw> {
        let (nodes, mut pending) = (&self.model.nodes, self.model.roots.clone());
        // The one node that all parents of a node's copies belong to.
        let mut only_parent = IdVec::filled(self.len(), None);
        while let Some(parent) = pending.pop() {
            for child in &nodes[parent].children {
                let is_copy = child.target.index() < self.len() && !self.is_root(child.target);
                require(is_copy && child.count > 0, "a child is a root or no node, or has no copies")?;
                let (down, up) = (self.label(&child.roles, false)?, self.label(&child.roles, true)?);
                self.add(parent, child.target, down, Degree::Exactly(child.count));
                match self.links.get(&(child.target, parent)).filter(|_| self.is_root(parent)) {
                    Some(&link) => require(link == up, "a node has two different edges to its parent")?,
                    None => self.add(child.target, parent, up, Degree::Parent),
                }
                self.parents[child.target] += 1;
                let is_first = self.parents[child.target] == 1;
                only_parent[child.target] =
                    Some(parent).filter(|_| is_first || only_parent[child.target] == Some(parent));
                pending.extend(is_first.then_some(child.target));
            }
        }
        for (id, node) in nodes.iter().skip(self.model.roots.len()) {
            require(self.parents[id] > 0, "a node is no root and has no parent")?;
            for link in node.links.iter().filter(|link| only_parent[id] != Some(link.target)) {
                let back = self.label(&link.roles, true)?;
                self.add(link.target, id, back, Degree::UpTo(u64::MAX));
            }
        }
        Ok(())
    }

    /// Adds arcs for the pairs of elements that have no edge: with the roles of [`Model::pairs`], or with none.
    pub fn join_all_pairs(&mut self) -> Result<(), Flaw> {
        if self.len() > MOST_PAIRED {
            return Err(Unknown::Limit(format!(
                "the axioms bind all pairs of more than {MOST_PAIRED} nodes"
            ))
            .into());
        }
        let listed = self.model.pairs.iter().flatten();
        let roles: FxHashMap<_, _> =
            listed.map(|(first, second, roles)| ((*first, *second), &roles[..])).collect();
        let linked: FxHashSet<_> = self.links.keys().copied().filter(|link| self.is_root(link.1)).collect();
        for second in self.model.nodes.ids() {
            for first in
                (0..=second.index()).map(NodeId::new).filter(|&first| !linked.contains(&(second, first)))
            {
                let roles = roles.get(&(first, second)).copied().unwrap_or_default();
                for (from, to, inverted) in [(first, second, false), (second, first, true)] {
                    let degree = match (self.is_root(from), self.is_root(to)) {
                        (true, true) => Degree::Exactly(1),
                        (false, true) => Degree::UpTo(1),
                        _ => Degree::UpTo(u64::MAX),
                    };
                    let label = self.label(roles, inverted)?;
                    self.add(from, to, label, degree);
                    if degree == Degree::Exactly(1) {
                        self.links.insert((from, to), label);
                    }
                }
            }
        }
        self.is_total = true;
        self.index();
        Ok(())
    }

    fn index(&mut self) {
        self.into = self.arcs.iter().zip(0..).map(|(arc, at)| (arc.to, at)).collect();
        self.labelled = self.arcs.iter().zip(0..).map(|(arc, at)| (arc.label, at)).collect();
    }

    /// The arcs into `node`.
    pub fn arcs_into(&self, node: NodeId) -> impl Iterator<Item = &Arc> {
        self.into[node].iter().map(|&at| &self.arcs[at as usize])
    }
}
