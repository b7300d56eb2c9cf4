//! Certificates for the answers of a description-logic reasoner, and their checker.
//!
//! The checker knows the user's axioms and the datatypes, and nothing of the engine or its normal form. It never
//! searches: a certificate says what to do at each step. Read it in this order:
//!
//! | Module | Job |
//! |---|---|
//! | [`logic`] | The language of proofs: terms, predicates and literals |
//! | [`theory`] | What each of the user's axioms says in that language |
//! | [`proof`] | The rules that derive clauses from axioms, for all that is entailed |
//! | [`model`] | Finite graphs that stand for models, for all that is not |
//! | [`claim`] | Which proofs and models each kind of answer needs |
//! | [`mod@format`] | All that as text |

#![forbid(unsafe_code)]

pub mod claim;
mod flaw;
pub mod format;
pub mod logic;
pub mod model;
pub mod proof;
pub mod sets;
pub mod theory;

pub use self::flaw::Flaw;
pub use self::model::{Child, Link, Model, Node, NodeId, check};
