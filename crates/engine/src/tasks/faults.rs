//! Why a task has no answer, as a value. The program at the top puts it into words.

use std::fmt;

use itertools::Itertools;

use base::budget::Unknown;
use syntax::restrictions::Violation;
use syntax::{Extractor, Kb, Statement, Theory};

/// Why a task has no answer. It never means "no".
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Undecided {
    /// A limit was reached, or the cause is no single axiom.
    #[error(transparent)]
    Unknown(#[from] Unknown),
    /// Axioms of the knowledge base lie outside what can be decided.
    #[error("{0}")]
    Premise(Faults),
    /// So does an axiom that the question was reduced to.
    #[error("{0}")]
    Question(Faults),
    /// Axioms of a conclusion have no reduction, and all the others follow.
    #[error("{0}")]
    Conclusion(Faults),
}

impl Undecided {
    /// Whether the input is to blame, and not a limit.
    pub fn is_unsupported(&self) -> bool {
        !matches!(self, Self::Unknown(unknown) if !matches!(unknown, Unknown::Unsupported(_)))
    }
}

/// Axioms that cannot be decided. They are copied out, so that they can be shown without their knowledge base.
#[derive(Clone, Debug)]
pub struct Faults {
    /// The axioms that `violations` refer to.
    pub excerpt: Box<Kb>,
    /// What is wrong with them.
    pub violations: Vec<Violation>,
}

impl Faults {
    /// Copies out what `violations` refer to: the statements of `kb`, and after them those of `question`.
    pub(super) fn new(kb: &Kb, question: &[Statement], mut violations: Vec<Violation>) -> Self {
        let mut extractor = Extractor::new(kb);
        for Violation { statement, because, .. } in &mut violations {
            for index in because.iter_mut().chain([statement]) {
                let original =
                    kb.statements.get(*index).unwrap_or_else(|| &question[*index - kb.statements.len()]);
                let copy = extractor.statement(original);
                *index = extractor.kb.statements.len();
                extractor.kb.statements.push(copy);
            }
        }
        Self { excerpt: Box::new(extractor.for_display(kb)), violations }
    }
}

impl PartialEq for Faults {
    fn eq(&self, other: &Self) -> bool {
        self.violations == other.violations && self.excerpt.statements == other.excerpt.statements
    }
}

/// Each place with its cause. Showing the axioms too takes a writer, which the engine does not have.
impl fmt::Display for Faults {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let line = |fault: &Violation| format!("{}: {}", self.excerpt.place_of(fault.statement), fault.cause);
        formatter.write_str(&self.violations.iter().map(line).join("\n"))
    }
}
