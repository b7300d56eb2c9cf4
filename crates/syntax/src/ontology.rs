//! One whole document: all that must be kept to write it again.

use super::{Annotated, AnnotationAxiom, AnnotationValue, Annotations, Axiom, Text};

/// The header, axioms and annotations of one document, in the terms of the knowledge base that it is part of.
#[derive(Clone, Debug, Default)]
pub struct Ontology {
    /// The ontology IRI.
    pub iri: Option<String>,
    /// The version IRI.
    pub version_iri: Option<String>,
    /// The IRIs that the document imports.
    pub imports: Vec<String>,
    /// The annotations of the ontology itself.
    pub annotations: Annotations,
    /// The logical axioms and the declarations, apart from those of annotation properties.
    pub axioms: Vec<Annotated<Axiom>>,
    /// The other axioms.
    pub annotation_axioms: Vec<Annotated<AnnotationAxiom>>,
    /// Whether the document was read for an import, and not as an input.
    pub is_imported: bool,
}

impl Ontology {
    /// The subject and the value of each annotation assertion with `property`.
    pub fn assertions_of(&self, property: Text) -> impl Iterator<Item = [AnnotationValue; 2]> {
        self.annotation_axioms.iter().filter_map(move |entry| match entry.axiom {
            AnnotationAxiom::Assertion(subject, own, value) if own == property => Some([subject, value]),
            _ => None,
        })
    }

    /// The axioms of all `ontologies` under the header of the first, without imports.
    pub fn merge(ontologies: impl IntoIterator<Item = Self>) -> Self {
        let mut ontologies = ontologies.into_iter();
        let mut merged = ontologies.next().unwrap_or_default();
        merged.imports.clear();
        for mut other in ontologies {
            merged.axioms.append(&mut other.axioms);
            merged.annotation_axioms.append(&mut other.annotation_axioms);
        }
        merged
    }

    /// The axioms of those `ontologies` that are inputs, under the header of the first, with what they import
    /// from elsewhere.
    pub fn merge_inputs(mut ontologies: Vec<Self>) -> Self {
        ontologies.retain(|ontology| !ontology.is_imported);
        let is_input = |iri: &String| {
            ontologies.iter().flat_map(|own| own.iri.iter().chain(&own.version_iri)).any(|own| own == iri)
        };
        let imports =
            ontologies.iter().flat_map(|own| &own.imports).filter(|iri| !is_input(iri)).cloned().collect();
        Self { imports, ..Self::merge(ontologies) }
    }
}
