//! The reductions of the papers, each from knowledge bases to knowledge bases.

pub mod conjunctions;
pub mod datalog;
pub mod el_conjunctions;
pub mod entailment;
pub mod internalise;
pub mod links;
pub mod omega;
pub mod products;
pub mod refutation;
pub mod rewriting;
pub mod scope;
pub mod simplify;
pub mod transitivity;
pub mod witnesses;
