//! Writers: from terms and axioms to text.

mod datalog;
mod dl;
mod functional;
mod owl;
mod spelling;
mod symbols;
#[cfg(test)]
mod tests;
mod tptp;
mod turtle;

use std::io;

pub use datalog::datalog;
use dl::Printer;
use itertools::Itertools;
pub use spelling::{RESERVED_WORDS, continues_name, printable, spreadsheet, starts_name};
pub use tptp::tptp;

use syntax::{Axiom, Concept, Entity, Kb, Literal, RuleAtom};

/// How names are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameStyle {
    /// As short as the prefixes of the knowledge base allow.
    Prefixed,
    /// By their labels, where they have any.
    Labels,
}

/// A syntax that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    /// The `.dl` syntax, which can express every axiom.
    Dl,
    /// OWL 2 functional syntax.
    Functional,
    /// OWL 2 as Turtle.
    Turtle,
}

/// Why a knowledge base was not written.
#[derive(Debug, thiserror::Error)]
pub enum WriteError {
    /// The syntax cannot express an axiom. Nothing has been written.
    #[error("{place}: `{axiom}` cannot be written: {cause}")]
    Inexpressible {
        /// The axiom in `.dl`.
        axiom: String,
        /// Its file and line.
        place: String,
        /// What stands in the way.
        cause: String,
    },
    /// The output failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Writes all of `kb`, with the axioms of its imports among its own.
pub fn write(kb: &Kb, syntax: Syntax, out: &mut dyn io::Write) -> Result<(), WriteError> {
    let text = match syntax {
        Syntax::Dl => dl::document(kb),
        Syntax::Functional => functional::document(kb),
        Syntax::Turtle => turtle::document(kb),
    }?;
    Ok(out.write_all(text.as_bytes())?)
}

/// Calls `write` on each axiom, up to one that it refuses or that is unsupported.
fn each_axiom(kb: &Kb, mut write: impl FnMut(&Axiom) -> Result<(), &'static str>) -> Result<(), WriteError> {
    kb.statements.iter().try_for_each(|statement| {
        let outcome = match &statement.axiom {
            Axiom::Unsupported { cause, .. } => Err(&**cause),
            axiom => write(axiom),
        };
        outcome.map_err(|cause| WriteError::Inexpressible {
            axiom: show_axiom(kb, &statement.axiom, NameStyle::Prefixed),
            place: printable(&kb.place(statement.origin)).into(),
            cause: printable(cause).into(),
        })
    })
}

/// The labels, one for each name, in a fixed order.
fn labels(kb: &Kb) -> impl Iterator<Item = (Entity, &str)> {
    let labels = kb.terms.visible_entities().filter_map(|entity| Some((entity, &**kb.labels.get(&entity)?)));
    labels.unique_by(|&(entity, _)| kb.terms.name_of(entity))
}

/// An axiom as one line of `.dl`.
pub fn show_axiom(kb: &Kb, axiom: &Axiom, style: NameStyle) -> String {
    Printer::show(kb, style, |printer| printer.axiom(axiom))
}

/// A concept in `.dl`.
pub fn show_concept(kb: &Kb, concept: Concept, style: NameStyle) -> String {
    Printer::show(kb, style, |printer| printer.put(concept))
}

/// An atom of a rule in `.dl`.
pub fn show_atom(kb: &Kb, atom: &RuleAtom, style: NameStyle) -> String {
    Printer::show(kb, style, |printer| printer.put(atom))
}

/// A literal in `.dl`.
pub fn show_literal(kb: &Kb, literal: Literal) -> String {
    Printer::show(kb, NameStyle::Prefixed, |printer| printer.put(literal))
}

/// A name in `.dl`.
pub fn show_entity(kb: &Kb, entity: Entity, style: NameStyle) -> String {
    Printer::show(kb, style, |printer| printer.put(entity))
}
