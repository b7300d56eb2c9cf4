//! A knowledge base: axioms over shared terms, with what is needed to show them to their author.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Annotated, Annotations, Axiom, Entity, Ontology, Origin, Source, Statement, Terms};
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
    /// The sources in a syntax that wants each name declared, as OWL does and `.dl` and OBO do not.
    pub strict_sources: Vec<Source>,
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

    /// The statements as one document, with the header of the first input and the annotations of all.
    ///
    /// If [`Self::iri`] has been extended, the version IRI is extended in the same way.
    pub fn as_ontology(&self) -> Ontology {
        let mut sets = FxHashMap::<&Axiom, Vec<Annotations>>::default();
        let annotated = self.ontologies.iter().flat_map(|ontology| &ontology.axioms);
        for Annotated { axiom, annotations } in annotated.filter(|own| own.annotations != Annotations::NONE) {
            sets.entry(axiom).or_default().push(*annotations);
        }
        let annotate = |axiom: &Axiom| {
            let own = sets.get(axiom).map_or(&[Annotations::NONE][..], Vec::as_slice);
            own.iter().map(|&annotations| Annotated { axiom: axiom.clone(), annotations }).collect::<Vec<_>>()
        };
        let first = self.ontologies.first();
        let version_iri = first.and_then(|first| {
            let extension =
                self.iri.as_ref()?.strip_prefix(first.iri.as_ref()?.trim_end_matches(['/', '#']))?;
            Some([first.version_iri.as_deref()?, if self.iri == first.iri { "" } else { extension }].concat())
        });
        Ontology {
            iri: self.iri.clone(),
            version_iri,
            annotations: first.map_or(Annotations::NONE, |first| first.annotations),
            axioms: self.axioms().flat_map(annotate).collect(),
            annotation_axioms: self
                .ontologies
                .iter()
                .flat_map(|own| &own.annotation_axioms)
                .copied()
                .collect(),
            ..Ontology::default()
        }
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
