//! Where each literal occurs in the normal form.

use base::grouped::Grouped;
use base::literal::Signed;
use syntax::BasicRole;

use crate::compile::{AtomLit, Clause, NormalForm};

/// The clauses that need a literal, and what a literal needs of neighbours.
pub(super) struct Occurrences {
    /// The node clauses that have the literal.
    pub clauses: Grouped<AtomLit, Clause>,
    /// What an element with the literal demands of its neighbours along a role. Each `A ⊑ ∀r.L` is here in both
    /// directions, the other being `¬L ⊑ ∀r⁻.¬A`.
    pub demands: Grouped<AtomLit, (BasicRole, AtomLit)>,
}

impl Occurrences {
    pub fn new(form: &NormalForm) -> Self {
        let clauses =
            form.clauses.iter().flat_map(|(id, clause)| clause.iter().map(move |&literal| (literal, id)));
        let demands = form.universals.iter().flat_map(|rule| {
            let trigger = Signed::positive(rule.trigger);
            [(trigger, (rule.role, rule.target)), (!rule.target, (rule.role.inverse(), !trigger))]
        });
        Self { clauses: clauses.collect(), demands: demands.collect() }
    }
}
