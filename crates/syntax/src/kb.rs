//! A knowledge base: axioms over shared terms, with what is needed to show them to their author.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Axiom, Entity, Ontology, Origin, Source, Statement, Terms};
use base::index::IdVec;

/// The axioms of one or more inputs.
#[derive(Clone, Debug, Default)]
pub struct Kb {
    /// The names and expressions that the axioms, and the questions put to them, are built from.
    pub terms: Terms,
    /// The axioms in the order of the input. Other stages refer to them by index.
    pub statements: Vec<Statement>,
    /// The name of each input, as the user gave it.
    pub sources: IdVec<Source, String>,
    /// Each declared prefix without its colon, and its IRI. The first declaration of a prefix counts.
    pub prefixes: Vec<(String, String)>,
    /// The preferred `rdfs:label` of each name that has one.
    pub labels: FxHashMap<Entity, Box<str>>,
    /// The names that are annotated as `owl:deprecated`.
    pub deprecated: FxHashSet<Entity>,
    /// Each document as a whole, the inputs before their imports. Empty unless the reader was asked to keep annotations.
    pub ontologies: Vec<Ontology>,
    /// Whether the reader skipped an annotation, or a label that is not in [`Self::labels`].
    pub dropped_annotations: bool,
    /// The IRI of the first ontology that was read.
    pub iri: Option<String>,
    /// Whether different visible individuals denote different elements.
    pub unique_names: bool,
    /// What the user should know about how the input was read.
    pub warnings: Vec<String>,
}

impl Kb {
    /// Appends an axiom.
    pub fn add(&mut self, axiom: Axiom, origin: Option<Origin>) {
        self.statements.push(Statement { axiom, origin });
    }

    /// The axioms without their places.
    pub fn axioms(&self) -> impl Iterator<Item = &Axiom> + Clone {
        self.statements.iter().map(|statement| &statement.axiom)
    }

    /// A place as `file:line`, or as `file` where there are no lines.
    pub fn place(&self, origin: Option<Origin>) -> String {
        place(&self.sources, origin)
    }
}

pub(super) fn place(sources: &IdVec<Source, String>, origin: Option<Origin>) -> String {
    match origin {
        Some(Origin { source, line: 0 }) => sources[source].clone(),
        Some(Origin { source, line }) => format!("{}:{line}", sources[source]),
        None => "(derived)".into(),
    }
}
