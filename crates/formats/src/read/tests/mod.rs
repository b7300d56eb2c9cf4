//! Tests of the readers. Axioms are compared by how `.dl` shows them.

mod dl;
mod files;
mod imports;
mod limits;
mod manchester;
mod obo;
mod order;
mod parts;
mod rdf;
mod syntaxes;

use super::{Input, MemoryFiles, ReadError, ReadOptions, read};
use crate::write::{NameStyle, show_axiom};
use syntax::{Axiom, Kb, Statement};

pub(crate) fn input(text: &str) -> Input {
    Input::Text { name: "test".into(), text: text.into() }
}

fn try_parse(text: &str) -> Result<Kb, ReadError> {
    read(&[input(text)], &ReadOptions::default())
}

#[track_caller]
pub(crate) fn parse(text: &str) -> Kb {
    try_parse(text).unwrap_or_else(|fault| panic!("{fault}"))
}

/// The message for a text that cannot be read.
#[track_caller]
fn fault(text: &str) -> String {
    try_parse(text).map(|kb| axioms(&kb)).expect_err(text).to_string()
}

fn shown(kb: &Kb, statements: &[Statement]) -> Vec<String> {
    let logical = statements.iter().filter(|statement| !matches!(statement.axiom, Axiom::Declare(_)));
    logical.map(|statement| show_axiom(kb, &statement.axiom, NameStyle::Prefixed)).collect()
}

/// The axioms of `kb` other than declarations.
pub fn axioms(kb: &Kb) -> Vec<String> {
    shown(kb, &kb.statements)
}

#[track_caller]
fn assert_contains(text: &str, part: &str) {
    assert!(text.contains(part), "`{part}` is not in:\n{text}");
}
