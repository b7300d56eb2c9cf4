//! Solvers for problems that know nothing of description logics.

pub mod cubes;
pub mod detachment;
pub mod forest;
pub mod integer;
pub mod linear;
pub mod partition;
pub mod sat;
