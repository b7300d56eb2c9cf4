//! Whether a knowledge base lies in OWL 2 DL, or in a profile of "OWL 2 Web Ontology Language: Profiles".

mod dl;
mod grammar;

use super::restrictions::Violation;
use super::{Kb, RBox};

/// A sublanguage of OWL 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Profile {
    /// Existential restrictions and conjunctions, for large terminologies.
    El,
    /// What can be answered by rewriting a query to SQL.
    Ql,
    /// What rules can derive.
    Rl,
    /// All of OWL 2 that keeps to its global restrictions. Each other profile is a part of it.
    Dl,
}

impl Profile {
    /// The axioms of `kb` that are outside this profile, in order, each with one cause.
    pub fn violations(self, kb: &Kb) -> Vec<Violation> {
        let rbox = RBox::new(kb);
        let mut restrictions = dl::Restrictions::new(kb, &rbox);
        let check = |(index, statement): (usize, &super::Statement)| {
            let cause =
                restrictions.cause(index).or_else(|| grammar::cause(self, &statement.axiom, &kb.terms))?;
            Some(Violation::new(index, cause))
        };
        let mut violations: Vec<_> = kb.statements.iter().enumerate().filter_map(check).collect();
        if self == Self::El {
            violations.extend(grammar::unranged_chains(kb, &rbox));
            violations.sort_by_key(|violation| violation.statement);
            violations.dedup_by_key(|violation| violation.statement);
        }
        violations
    }
}
