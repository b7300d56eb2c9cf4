//! The at-most restriction of an owner that bounds its own witnesses.

use super::Constraint;
use crate::compile::{AtMost, Element};
use crate::lazy::fact::{Fact, GroundLit};
use crate::lazy::grounder::Grounder;

/// The most neighbours of a full owner that a nogood lists.
const MOST_LISTED: usize = 64;

/// The tightest such restriction, and the neighbours that it counts in the root's move.
pub(super) struct Room {
    owner: Element,
    at_most: AtMost,
    pub counted: Vec<Element>,
    /// Whether it has no room for a neighbour that differs from those.
    is_full: bool,
}

impl Room {
    /// The room of the owner of `constraint`, if it is bounded.
    pub fn of(grounder: &Grounder, constraint: &Constraint) -> Option<Self> {
        let (program, owner) = (&grounder.program, constraint.shortage.owner);
        let at_mosts =
            program.at_mosts_along(constraint.shortage.at_least).map(|id| program.form.at_mosts[id]);
        let at_most = at_mosts
            .filter(|at_most| grounder.holds(Fact::Is(owner, at_most.guard)))
            .min_by_key(|at_most| at_most.count)?;
        let along = grounder.edges_to_classes(owner).filter(|edge| edge.1 == at_most.role).map(|edge| edge.0);
        let counted: Vec<_> =
            along.filter(|&other| grounder.holds(Fact::Is(other, at_most.qualifier))).collect();
        let differs =
            |at: usize| counted[..at].iter().all(|&other| program.are_different(other, counted[at]));
        let is_full = counted.len() as u64 == at_most.count
            && counted.len() <= MOST_LISTED
            && (0..counted.len()).all(differs);
        Some(Self { owner, at_most, counted, is_full })
    }

    /// Whether `more` further neighbours leave room for yet another.
    pub fn has_space_after(&self, more: usize) -> bool {
        ((self.counted.len() + more) as u64) < self.at_most.count
    }

    /// Whether `candidate` would be one neighbour too many.
    pub fn bars(&self, grounder: &Grounder, candidate: Element) -> bool {
        self.is_full
            && grounder.holds(Fact::Is(candidate, self.at_most.qualifier))
            && self
                .counted
                .iter()
                .all(|&other| other != candidate && grounder.program.are_different(other, candidate))
    }

    /// The true literals by which it [bars](Self::bars) `candidate`.
    pub fn reasons(&self, candidate: Element) -> impl Iterator<Item = GroundLit> {
        let AtMost { guard, role, qualifier, .. } = self.at_most;
        let counted = self
            .counted
            .iter()
            .flat_map(move |&other| [Fact::edge(self.owner, role, other), Fact::Is(other, qualifier)]);
        counted.chain([Fact::Is(self.owner, guard), Fact::Is(candidate, qualifier)]).map(Fact::positive)
    }
}
