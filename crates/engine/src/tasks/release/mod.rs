//! The steps of an ontology release, as ROBOT's commands `reason`, `materialize`, `relax` and `reduce` define them.
//!
//! Each step edits one document. The knowledge base that it reasons with holds that document and its imports.

mod generators;
mod reason;
mod redundancy;
mod relax;

pub use self::generators::Generator;
pub use self::reason::{Equivalences, Output, ReasonOptions, Refusal, Tautologies, materialize, reason};
pub use self::redundancy::reduce;
pub use self::relax::{RelaxOptions, relax};
