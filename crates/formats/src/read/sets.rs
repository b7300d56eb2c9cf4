//! The operands of a disjointness are a set, so one that is listed twice is not said to differ from itself.
//!
//! See "OWL 2 Structural Specification", section 2.1. Only where a list names nothing else, as in
//! `a owl:differentFrom a`, must that be what was meant.

use std::collections::BTreeSet;
use std::hash::Hash;

use itertools::Itertools;
use syntax::{Axiom, Concept, ConceptNode, Terms};

/// Drops the repeated operands of `axiom`, and says whether there were any.
pub(super) fn drop_repeats(axiom: &mut Axiom, terms: &Terms) -> bool {
    let structure = |concept| Structure::of(concept, terms);
    match axiom {
        Axiom::Different(members) => keep_distinct(members, 2, |member| member),
        Axiom::DisjointRoles(members) => keep_distinct(members, 2, |member| member),
        Axiom::DisjointDataProperties(members) => keep_distinct(members, 2, |member| member),
        Axiom::DisjointClasses(members) => keep_distinct(members, 2, structure),
        Axiom::DisjointUnion(_, members) => keep_distinct(members, 1, structure),
        _ => false,
    }
}

/// Keeps the first of the `members` with each `key`, unless that leaves fewer than `least`.
fn keep_distinct<T: Copy, K: Clone + Eq + Hash>(
    members: &mut Box<[T]>,
    least: usize,
    key: impl Fn(T) -> K,
) -> bool {
    if members.len() <= least {
        return false;
    }
    let distinct: Box<[T]> = members.iter().copied().unique_by(|&member| key(member)).collect();
    let has_repeats = (least..members.len()).contains(&distinct.len());
    if has_repeats {
        *members = distinct;
    }
    has_repeats
}

/// A concept without the order of its operands.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Structure {
    Plain(Concept),
    OneOf(BTreeSet<syntax::Individual>),
    /// A constructor, told by a number of its own, with its count, its role and its operands.
    Built(u8, u64, Option<syntax::Role>, BTreeSet<Structure>),
}

impl Structure {
    fn of(concept: Concept, terms: &Terms) -> Self {
        let (constructor, count, role) = match terms[concept] {
            ConceptNode::OneOf(ref members) => return Self::OneOf(members.iter().copied().collect()),
            ConceptNode::Not(_) => (0, 0, None),
            ConceptNode::And(_) => (1, 0, None),
            ConceptNode::Or(_) => (2, 0, None),
            ConceptNode::Exists(role, _) => (3, 0, Some(role)),
            ConceptNode::ForAll(role, _) => (4, 0, Some(role)),
            ConceptNode::Count(bound, count, role, _) => (5 + bound as u8, count, Some(role)),
            _ => return Self::Plain(concept),
        };
        let operands = terms[concept].operands().iter().map(|&operand| Self::of(operand, terms));
        Self::Built(constructor, count, role, operands.collect())
    }
}
