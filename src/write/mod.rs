//! Writers: from terms and axioms to text.

mod dl;
mod spelling;

use dl::Printer;
pub(crate) use spelling::{RESERVED_WORDS, continues_name, printable, starts_name};

use crate::syntax::{Axiom, Concept, Entity, Kb, Role};

/// How names are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NameStyle {
    /// As short as the prefixes of the knowledge base allow.
    Prefixed,
    /// By their labels, where they have any.
    Labels,
}

/// An axiom as one line of `.dl`.
pub(crate) fn show_axiom(kb: &Kb, axiom: &Axiom, style: NameStyle) -> String {
    Printer::show(kb, style, |printer| printer.axiom(axiom))
}

/// A concept in `.dl`.
pub(crate) fn show_concept(kb: &Kb, concept: Concept, style: NameStyle) -> String {
    Printer::show(kb, style, |printer| printer.put(concept))
}

/// A role in `.dl`.
pub(crate) fn show_role(kb: &Kb, role: Role, style: NameStyle) -> String {
    Printer::show(kb, style, |printer| printer.put(role))
}

/// A name in `.dl`.
pub(crate) fn show_entity(kb: &Kb, entity: Entity, style: NameStyle) -> String {
    Printer::show(kb, style, |printer| printer.put(entity))
}
