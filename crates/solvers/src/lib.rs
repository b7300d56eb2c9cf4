//! Solvers for problems that know nothing of description logics.

pub mod forest;
pub mod integer;
pub mod partition;
pub mod sat;
