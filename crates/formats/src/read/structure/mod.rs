//! The grammar of OWL 2's structural specification, which functional syntax and OWL/XML share.
//!
//! Both write a construct as a keyword with its parts in one fixed order. A [`Cursor`] hides how each of them
//! spells keywords, names and literals, and the [`Builder`] makes terms and axioms in a single pass.

mod axioms;
mod builder;
mod cursor;

pub(super) use builder::Builder;
pub(super) use cursor::{Cursor, Leaf, Next, Value};
