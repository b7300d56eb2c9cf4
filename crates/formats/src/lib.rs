//! Knowledge bases and queries as text: a reader for each syntax, and the writers.

pub mod read;
pub mod write;
