//! Where the reader of one document puts what it finds.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::Renumbering;
use syntax::vocabulary::{
    BOTTOM_PROPERTY, DEPRECATED, LABEL, LITERAL, NOTHING, PLAIN_LITERAL, STRING, THING, TOP_PROPERTY,
};
use syntax::{
    Annotated, Annotation, AnnotationAxiom, AnnotationValue, Annotations, Axiom, Entity, EntityKind,
    Individual, Kb, Ontology, Origin, Source, Statement, Terms,
};

use super::error::Excerpt;
use super::labels::Label;

/// A request for another document.
pub(super) struct Import {
    pub iri: String,
    pub place: Option<Excerpt>,
}

/// The subject or value of an annotation, as it stands in a document.
#[derive(Clone, Copy)]
pub(super) enum Written<'a> {
    Iri(&'a str),
    /// The label of an anonymous individual.
    Anonymous(&'a str),
    /// A lexical form with its datatype.
    Typed(&'a str, &'a str),
    /// A string with its language, which may be empty.
    Tagged(&'a str, &'a str),
}

impl<'a> Written<'a> {
    /// A string without a language.
    pub fn string(text: &'a str) -> Self {
        Self::Typed(text, STRING)
    }

    /// A literal. A language overrides a datatype.
    pub fn literal(text: &'a str, language: &'a str, datatype: Option<&'a str>) -> Self {
        match datatype.filter(|_| language.is_empty()) {
            Some(PLAIN_LITERAL) => {
                text.rsplit_once('@').map_or(Self::string(text), |(text, tag)| Self::Tagged(text, tag))
            }
            Some(datatype) => Self::Typed(text, datatype),
            None => Self::Tagged(text, language),
        }
    }
}

/// What one document says.
pub(super) struct Sink {
    pub source: Source,
    pub statements: Vec<Statement>,
    /// The ontology's IRI, then that of its version.
    pub iris: Vec<String>,
    pub imports: Vec<Import>,
    pub prefixes: Vec<(String, String)>,
    pub labels: Vec<Label>,
    pub deprecated: Vec<Box<str>>,
    pub annotation_properties: FxHashSet<Box<str>>,
    /// What the user should know, without the name of the document.
    pub warnings: Vec<String>,
    /// Whether annotations are wanted. If not, a reader may skip all but labels and deprecations.
    pub keeps_annotations: bool,
    /// Whether labels are wanted.
    pub keeps_labels: bool,
    /// Whether it has skipped any annotation.
    pub dropped_annotations: bool,
    /// The annotations of the ontology itself.
    pub header: Vec<Annotation>,
    annotation_axioms: Vec<Annotated<AnnotationAxiom>>,
    /// The index of each statement that has annotations, with those.
    annotated: Vec<(usize, Annotations)>,
    anonymous: FxHashMap<Box<str>, Individual>,
}

impl Sink {
    /// An empty sink for a new source of `kb`, which keeps no annotations.
    pub fn new(kb: &mut Kb, name: &str) -> Self {
        Self::of(kb.sources.push(name.into()))
    }

    /// An empty sink for a part of the same document, which keeps no annotations.
    pub fn for_part(&self) -> Self {
        Self { keeps_labels: self.keeps_labels, ..Self::of(self.source) }
    }

    fn of(source: Source) -> Self {
        Self {
            source,
            statements: Vec::new(),
            iris: Vec::new(),
            imports: Vec::new(),
            prefixes: Vec::new(),
            labels: Vec::new(),
            deprecated: Vec::new(),
            annotation_properties: FxHashSet::default(),
            warnings: Vec::new(),
            keeps_annotations: false,
            keeps_labels: true,
            dropped_annotations: false,
            header: Vec::new(),
            annotation_axioms: Vec::new(),
            annotated: Vec::new(),
            anonymous: FxHashMap::default(),
        }
    }

    /// Whether [`Self::merge`] can take this sink, which keeps no annotations.
    pub fn is_mergeable(&self) -> bool {
        self.anonymous.is_empty()
            && self.imports.is_empty()
            && self.prefixes.is_empty()
            && self.iris.is_empty()
    }

    /// Appends what a later `part` of the document says, whose terms have got new `ids`.
    pub fn merge(&mut self, part: Self, ids: &Renumbering) {
        let renumbered = |Statement { axiom, origin }| Statement { axiom: ids.apply(&axiom), origin };
        self.statements.par_extend(part.statements.into_par_iter().map(renumbered));
        self.labels.extend(part.labels);
        self.deprecated.extend(part.deprecated);
        self.annotation_properties.extend(part.annotation_properties);
        self.warnings.extend(part.warnings);
        self.dropped_annotations |= part.dropped_annotations;
    }

    /// Appends an axiom that starts on `line`.
    pub fn add(&mut self, axiom: Axiom, line: u32) {
        self.statements.push(Statement { axiom, origin: Some(Origin { source: self.source, line }) });
    }

    /// Appends an axiom with its annotations.
    pub fn add_annotated(&mut self, axiom: Axiom, annotations: Annotations, line: u32) {
        if annotations != Annotations::NONE {
            self.annotated.push((self.statements.len(), annotations));
        }
        self.add(axiom, line);
    }

    /// Declares `name`. The names that stand for constants need no declaration, and get none.
    pub fn declare(
        &mut self,
        terms: &mut Terms,
        kind: EntityKind,
        name: &str,
        annotations: Annotations,
        line: u32,
    ) {
        let entity = match (kind, name) {
            (EntityKind::Class, THING | NOTHING)
            | (EntityKind::Property, TOP_PROPERTY | BOTTOM_PROPERTY)
            | (EntityKind::Datatype, LITERAL) => return,
            (EntityKind::AnnotationProperty, _) => {
                self.annotation_properties.insert(name.into());
                if self.keeps_annotations {
                    let axiom = AnnotationAxiom::Declare(terms.texts.intern(name));
                    self.keep(terms, axiom, annotations);
                }
                return;
            }
            (EntityKind::Class, _) => Entity::Class(terms.classes.intern(name)),
            (EntityKind::Property, _) => Entity::Property(terms.properties.intern(name)),
            (EntityKind::DataProperty, _) => Entity::DataProperty(terms.data_properties.intern(name)),
            (EntityKind::Individual, _) => Entity::Individual(terms.individuals.intern(name)),
            (EntityKind::Datatype, _) => Entity::Datatype(terms.datatypes.intern(name)),
        };
        self.add_annotated(Axiom::Declare(entity), annotations, line);
    }

    /// The anonymous individual that `label` stands for in this document.
    pub fn anonymous(&mut self, terms: &mut Terms, label: &str) -> Individual {
        *self.anonymous.entry(label.into()).or_insert_with(|| terms.individuals.fresh("_:b"))
    }

    /// Notes an `rdfs:label` of `name`.
    pub fn label(&mut self, name: &str, text: &str, language: &str) {
        if self.keeps_labels {
            self.labels.push(Label { name: name.into(), text: text.into(), language: language.into() });
        }
    }

    /// Takes from an annotation assertion what every task needs: a label or a deprecation.
    pub fn note(&mut self, subject: Written, property: &str, value: Written) {
        match (subject, property, value) {
            (Written::Iri(name), LABEL, Written::Tagged(text, language)) => {
                return self.label(name, text, language);
            }
            (Written::Iri(name), LABEL, Written::Typed(text, _)) => return self.label(name, text, ""),
            (
                Written::Iri(name),
                DEPRECATED,
                Written::Typed("true" | "1", _) | Written::Tagged("true", _),
            ) => {
                self.deprecated.push(name.into());
            }
            _ => {}
        }
        self.dropped_annotations = true;
    }

    /// Appends an annotation assertion, or only notes it if annotations are not wanted.
    pub fn annotate(
        &mut self,
        terms: &mut Terms,
        subject: Written,
        property: &str,
        value: Written,
        annotations: Annotations,
    ) {
        if self.keeps_annotations {
            let (subject, value) = (self.value(terms, subject), self.value(terms, value));
            let axiom = AnnotationAxiom::Assertion(subject, terms.texts.intern(property), value);
            self.keep(terms, axiom, annotations);
        } else {
            self.note(subject, property, value);
        }
    }

    /// Appends an axiom without logical meaning.
    pub fn keep(&mut self, terms: &Terms, axiom: AnnotationAxiom, annotations: Annotations) {
        if let AnnotationAxiom::Assertion(AnnotationValue::Iri(subject), property, value) = axiom {
            let value = match value {
                AnnotationValue::Typed(text, datatype) => Written::Typed(&terms[text], &terms[datatype]),
                AnnotationValue::Tagged(text, language) => Written::Tagged(&terms[text], &terms[language]),
                _ => Written::Anonymous(""),
            };
            self.note(Written::Iri(&terms[subject]), &terms[property], value);
        }
        self.annotation_axioms.push(Annotated { axiom, annotations });
    }

    /// A subject or value as a term.
    pub fn value(&mut self, terms: &mut Terms, value: Written) -> AnnotationValue {
        let texts = &mut terms.texts;
        match value {
            Written::Iri(iri) => AnnotationValue::Iri(texts.intern(iri)),
            Written::Anonymous(label) => AnnotationValue::Anonymous(self.anonymous(terms, label)),
            Written::Typed(text, datatype) => {
                AnnotationValue::Typed(texts.intern(text), texts.intern(datatype))
            }
            Written::Tagged(text, "") => AnnotationValue::Typed(texts.intern(text), texts.intern(STRING)),
            Written::Tagged(text, tag) => {
                AnnotationValue::Tagged(texts.intern(text), texts.intern(&tag.to_ascii_lowercase()))
            }
        }
    }

    /// An annotation as a term.
    pub fn annotation(
        &mut self,
        terms: &mut Terms,
        property: &str,
        value: Written,
        annotations: Annotations,
    ) -> Annotation {
        Annotation { property: terms.texts.intern(property), value: self.value(terms, value), annotations }
    }

    /// The whole document. Its annotations leave the sink.
    pub fn ontology(&mut self, terms: &mut Terms, is_imported: bool) -> Ontology {
        let mut axioms: Vec<_> =
            self.statements.iter().map(|statement| Annotated::from(statement.axiom.clone())).collect();
        self.annotated.drain(..).for_each(|(index, annotations)| axioms[index].annotations = annotations);
        let mut annotation_axioms = std::mem::take(&mut self.annotation_axioms);
        annotation_axioms.shrink_to_fit();
        Ontology {
            iri: self.iris.first().cloned(),
            version_iri: self.iris.get(1).cloned(),
            imports: self.imports.iter().map(|import| import.iri.clone()).collect(),
            annotations: terms.annotations(std::mem::take(&mut self.header)),
            axioms,
            annotation_axioms,
            is_imported,
        }
    }
}
