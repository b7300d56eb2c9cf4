//! Generated knowledge bases, and a harness that compares reasoners on them.

pub mod generate;
pub mod harness;
