//! What goes into each task besides its question, and what comes out besides its answer.

use std::collections::BTreeSet;
use std::time::Duration;

use super::faults::Faults;
use crate::lazy::Statistics;
use automata::arena::Method;
use base::budget::Budget;

/// Which arena is played on. The answer does not depend on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Engine {
    /// The lazy engine, except that a lesson prefers the explicit one.
    #[default]
    Auto,
    /// Only the positions that play reaches are built.
    Lazy,
    /// All letters are listed, which suits small SHOQ⊓ input only.
    Explicit,
}

impl Engine {
    /// The name that users give.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Lazy => "lazy",
            Self::Explicit => "explicit",
        }
    }
}

/// How a task is run. Its threads are those of the current rayon pool.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Which arena is played on.
    pub engine: Engine,
    /// When to give up.
    pub budget: Budget,
    /// Whether to remove the axioms that cannot be decided from the knowledge base, and go on.
    pub ignore_unsupported: bool,
}

/// What a task has to say besides its answer.
#[derive(Default)]
pub struct Log {
    /// Remarks for the user. The engine adds none; it fills the fields below.
    pub warnings: Vec<String>,
    /// The IRIs of the datatypes whose values are unconstrained because they are not known.
    pub unknown_datatypes: BTreeSet<String>,
    /// The axioms that [`Settings::ignore_unsupported`] removed.
    pub left_out: Vec<Faults>,
    /// The axioms of a conclusion that got no verdict, when another one does not follow.
    pub open_conclusion: Option<Faults>,
    /// The solver of the last game, if one was played.
    pub solver: Option<Method>,
    /// The work of all games together.
    pub statistics: Statistics,
    /// The time spent on making games from knowledge bases.
    pub compiling: Duration,
    /// Whether the process ends after the task, so that freeing a game would only keep the user waiting.
    pub exits_afterwards: bool,
}
