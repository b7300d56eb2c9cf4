//! The reductions of the papers, each from knowledge bases to knowledge bases.

pub(crate) mod entailment;
pub(crate) mod internalise;
pub(crate) mod rewriting;
pub(crate) mod transitivity;
