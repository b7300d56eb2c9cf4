//! The questions that users ask, each answered by playing the game.

pub mod check;
pub mod classify;
pub mod entails;
pub mod explain;
mod fragments;
mod hierarchy;
pub mod inferred;
pub mod query;
pub mod realize;
mod session;
pub mod translate;
mod twigs;

pub use self::hierarchy::{Group, Hierarchy};
pub use self::session::{Log, Session, describe, screen};
use base::budget::{Budget, Unknown};

/// Enough for recursion over the most deeply nested input. Only the part that is used takes memory.
const STACK_BYTES: usize = 1 << 30;

/// How the game is solved. The answer does not depend on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Engine {
    /// The lazy engine, which suits every input
    #[default]
    Auto,
    /// Build only the positions that play reaches
    Lazy,
    /// List all letters; for `check` on small SHOQ⊓ input
    Explicit,
}

/// How a task is run.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub engine: Engine,
    /// 0 for one on each core.
    pub threads: usize,
    pub budget: Budget,
    /// Whether to go on without the axioms that lie outside what can be decided.
    pub ignore_unsupported: bool,
}

impl Settings {
    /// Starts the threads that tasks run on.
    pub fn pool(&self) -> Result<rayon::ThreadPool, Unknown> {
        let builder = rayon::ThreadPoolBuilder::new().num_threads(self.threads).stack_size(STACK_BYTES);
        builder.build().map_err(|error| Unknown::Limit(format!("threads could not be started: {error}")))
    }
}
