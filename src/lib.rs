//! A description-logic reasoner built on tree automata and their emptiness games.

mod index;

mod budget;

mod compile;

mod data;

mod explicit;

mod integer;

mod model;

mod read;
mod grouped;
mod lazy;
mod literal;

mod reduce;

mod syntax;

#[cfg(test)]
mod testing;

mod write;

pub use budget::Unknown;
