//! What an edit has changed in the class hierarchy, and which of the edited axioms are the cause.

use std::hash::Hash;

use itertools::Itertools;
use rustc_hash::FxHashSet;
use syntax::vocabulary::{NOTHING, THING};
use syntax::{Axiom, Concept, ConceptNode, Entity, Kb, Statement};

use super::explain::explain;
use super::faults::Undecided;
use super::hierarchy::Group;
use super::module::Excerpt;
use super::settings::{Log, Settings};
use super::taxonomy::Taxonomy;

/// One version of a knowledge base, classified.
pub struct Version<'a> {
    /// The knowledge base.
    pub kb: &'a mut Kb,
    taxonomy: Taxonomy,
}

/// `sub ⊑ sup`, in the terms of the version that entails it. Both are names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Subsumption {
    /// The subclass.
    pub sub: Concept,
    /// The superclass, which is `⊥` if the subclass is unsatisfiable.
    pub sup: Concept,
}

impl<'a> Version<'a> {
    /// Classifies `kb`. There is no version if it is inconsistent.
    pub fn new(kb: &'a mut Kb, settings: &Settings, log: &mut Log) -> Result<Option<Self>, Undecided> {
        Ok(Taxonomy::new(kb, &[], settings, log)?.map(|taxonomy| Self { kb, taxonomy }))
    }

    /// The IRI of a class of this version.
    pub fn iri(&self, concept: Concept) -> &str {
        match self.kb.terms[concept] {
            ConceptNode::Class(class) => &self.kb.terms[class],
            ConceptNode::Bottom => NOTHING,
            _ => THING,
        }
    }

    /// The class with this IRI, if the version has it.
    fn concept(&self, iri: &str) -> Option<Concept> {
        match iri {
            THING => Some(Concept::TOP),
            _ => self.kb.terms.concepts.find(&ConceptNode::Class(self.kb.terms.classes.find(iri)?)),
        }
    }

    /// The subsumptions of this version that `other` does not entail, sorted. Without `is_indirect` they are only
    /// the direct ones, from which the rest follow.
    pub fn beyond(&self, other: &Version, is_indirect: bool) -> Vec<Subsumption> {
        let mut found = Vec::new();
        for (group, members) in self.taxonomy.members.iter() {
            let supers = self
                .taxonomy
                .concepts(self.taxonomy.above(group, !is_indirect).into_iter().chain([group]))
                .collect_vec();
            for &sub in members {
                // A class that the other version lacks is there like one of which nothing is said.
                let Some(theirs) =
                    other.concept(self.iri(sub)).map_or(Some(Group::TOP), |sub| other.taxonomy.group(sub))
                else {
                    continue;
                };
                let mut above: Option<FxHashSet<Group>> = None;
                let mut is_entailed = |sup: Concept| {
                    other.concept(self.iri(sup)).and_then(|sup| other.taxonomy.group(sup)).is_some_and(
                        |sup| {
                            sup == theirs
                                || other.taxonomy.parents(theirs).contains(&sup)
                                || above
                                    .get_or_insert_with(|| {
                                        other.taxonomy.above(theirs, false).into_iter().collect()
                                    })
                                    .contains(&sup)
                        },
                    )
                };
                found.extend(
                    supers
                        .iter()
                        .filter(|&&sup| sup != sub && !is_entailed(sup))
                        .map(|&sup| Subsumption { sub, sup }),
                );
            }
        }
        let empty = self.taxonomy.unsatisfiable().filter_map(|class| self.concept(&self.kb.terms[class]));
        let is_new = |&sub: &Concept| {
            other.concept(self.iri(sub)).is_none_or(|sub| other.taxonomy.group(sub).is_some())
        };
        found.extend(empty.filter(is_new).map(|sub| Subsumption { sub, sup: Concept::BOTTOM }));
        found.sort_by_key(|own| (self.iri(own.sub), self.iri(own.sup)));
        found
    }

    /// For each of `subsumptions`, the statements of one explanation that `other` lacks, by index. Two axioms are
    /// the same if they have the same `key`.
    pub fn causes<K: Eq + Hash>(
        &self,
        subsumptions: &[Subsumption],
        other: &Version,
        key: impl Fn(&Kb, &Axiom) -> K,
        settings: &Settings,
    ) -> Result<Vec<Vec<usize>>, Undecided> {
        if subsumptions.is_empty() {
            return Ok(Vec::new());
        }
        let class = |own: &Subsumption| {
            if let ConceptNode::Class(class) = self.kb.terms[own.sub] {
                Some(Entity::Class(class))
            } else {
                None
            }
        };
        let claims = subsumptions
            .iter()
            .map(|own| Statement { axiom: Axiom::SubClass(own.sub, own.sup), origin: None })
            .collect_vec();
        let (mut excerpt, claims) =
            Excerpt::new(self.kb, &subsumptions.iter().filter_map(class).collect_vec(), &claims);
        let explanations = explain(&mut excerpt.kb, &claims, 1, settings)?;
        let theirs: FxHashSet<K> = other
            .kb
            .axioms()
            .filter(|axiom| !matches!(axiom, Axiom::Declare(_)))
            .map(|axiom| key(other.kb, axiom))
            .collect();
        let edited = |explanations: Vec<Vec<usize>>| {
            let indexes = explanations.into_iter().flatten().map(|index| excerpt.indexes[index]);
            indexes
                .filter(|&index| !theirs.contains(&key(self.kb, &self.kb.statements[index].axiom)))
                .collect()
        };
        Ok(explanations.into_iter().map(edited).collect())
    }
}
