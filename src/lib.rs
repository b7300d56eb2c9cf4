//! A description-logic reasoner built on tree automata and their emptiness games.

mod index;

mod budget;

mod compile;

mod data;

mod integer;

mod model;

mod read;

mod syntax;

mod write;

pub use budget::Unknown;
