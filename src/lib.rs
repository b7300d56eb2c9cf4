//! A description-logic reasoner built on tree automata and their emptiness games.

mod api;
mod budget;
#[doc(hidden)]
pub mod cli;
mod compile;
mod data;
mod explicit;
mod grouped;
mod index;
mod integer;
mod lazy;
mod literal;
mod model;
mod read;
mod reduce;
mod syntax;
mod tasks;
#[cfg(test)]
mod testing;
mod write;

pub use api::{Cancel, Consistency, Entailment, Error, KnowledgeBase, Options, Reasoner};
pub use budget::Unknown;
pub use read::ReadError;
