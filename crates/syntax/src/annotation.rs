//! Annotations. They have no logical meaning, so their text is kept apart from the names and literals of axioms.

use base::index::ids;

use super::Individual;

ids! {
    /// An IRI, a lexical form or a language tag in an annotation.
    Text;
    /// A set of annotations.
    Annotations;
}

impl Annotations {
    /// The empty set.
    pub const NONE: Self = Self(0);
}

impl Default for Annotations {
    fn default() -> Self {
        Self::NONE
    }
}

/// The value of an annotation, or the subject of an annotation assertion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum AnnotationValue {
    /// An IRI, which need not name an entity.
    Iri(Text),
    /// An anonymous individual.
    Anonymous(Individual),
    /// A lexical form with the IRI of its datatype. A plain string has the type `xsd:string`.
    Typed(Text, Text),
    /// A string with its language tag.
    Tagged(Text, Text),
}

/// An annotation of an ontology, of an axiom or of another annotation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Annotation {
    /// The IRI of the annotation property.
    pub property: Text,
    /// Its value.
    pub value: AnnotationValue,
    /// The annotations of this annotation.
    pub annotations: Annotations,
}

/// An axiom without logical meaning. Annotation properties are given by their IRIs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AnnotationAxiom {
    /// The declaration of an annotation property.
    Declare(Text),
    /// A subject, a property and a value.
    Assertion(AnnotationValue, Text, AnnotationValue),
    /// The first property is a subproperty of the second.
    SubProperty(Text, Text),
    /// A property with its domain.
    Domain(Text, Text),
    /// A property with its range.
    Range(Text, Text),
}

/// An axiom with its annotations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Annotated<A> {
    /// The axiom.
    pub axiom: A,
    /// Its annotations.
    pub annotations: Annotations,
}

impl<A> From<A> for Annotated<A> {
    fn from(axiom: A) -> Self {
        Self { axiom, annotations: Annotations::NONE }
    }
}
