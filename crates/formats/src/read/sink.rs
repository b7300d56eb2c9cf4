//! Where the reader of one document puts what it finds.

use rustc_hash::{FxHashMap, FxHashSet};

use super::error::Excerpt;
use syntax::vocabulary::{BOTTOM_PROPERTY, LITERAL, NOTHING, THING, TOP_PROPERTY};
use syntax::{Axiom, Entity, Individual, Kb, Origin, Source, Statement, Terms};

/// What a name may be declared to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Class,
    Property,
    DataProperty,
    Individual,
    Datatype,
    AnnotationProperty,
}

impl Kind {
    /// The kind with this keyword in functional syntax and OWL/XML.
    pub fn from_keyword(keyword: &str) -> Option<Self> {
        Some(match keyword {
            "Class" => Self::Class,
            "ObjectProperty" => Self::Property,
            "DataProperty" => Self::DataProperty,
            "NamedIndividual" => Self::Individual,
            "Datatype" => Self::Datatype,
            "AnnotationProperty" => Self::AnnotationProperty,
            _ => return None,
        })
    }
}

/// A request for another document.
pub(super) struct Import {
    pub iri: String,
    pub place: Option<Excerpt>,
}

/// An `rdfs:label`.
pub(super) struct Label {
    pub name: Box<str>,
    pub text: Box<str>,
    /// Whether it is in English, or in no language.
    pub preferred: bool,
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
    pub annotation_properties: FxHashSet<Box<str>>,
    anonymous: FxHashMap<Box<str>, Individual>,
}

impl Sink {
    /// An empty sink for a new source of `kb`.
    pub fn new(kb: &mut Kb, name: &str) -> Self {
        Self {
            source: kb.sources.push(name.into()),
            statements: Vec::new(),
            iris: Vec::new(),
            imports: Vec::new(),
            prefixes: Vec::new(),
            labels: Vec::new(),
            annotation_properties: FxHashSet::default(),
            anonymous: FxHashMap::default(),
        }
    }

    /// Appends an axiom that starts on `line`.
    pub fn add(&mut self, axiom: Axiom, line: u32) {
        self.statements.push(Statement { axiom, origin: Some(Origin { source: self.source, line }) });
    }

    /// Declares `name`. The names that stand for constants need no declaration, and get none.
    pub fn declare(&mut self, terms: &mut Terms, kind: Kind, name: &str, line: u32) {
        let entity = match (kind, name) {
            (Kind::Class, THING | NOTHING)
            | (Kind::Property, TOP_PROPERTY | BOTTOM_PROPERTY)
            | (Kind::Datatype, LITERAL) => return,
            (Kind::AnnotationProperty, _) => {
                self.annotation_properties.insert(name.into());
                return;
            }
            (Kind::Class, _) => Entity::Class(terms.classes.intern(name)),
            (Kind::Property, _) => Entity::Property(terms.properties.intern(name)),
            (Kind::DataProperty, _) => Entity::DataProperty(terms.data_properties.intern(name)),
            (Kind::Individual, _) => Entity::Individual(terms.individuals.intern(name)),
            (Kind::Datatype, _) => Entity::Datatype(terms.datatypes.intern(name)),
        };
        self.add(Axiom::Declare(entity), line);
    }

    /// The anonymous individual that `label` stands for in this document.
    pub fn anonymous(&mut self, terms: &mut Terms, label: &str) -> Individual {
        *self.anonymous.entry(label.into()).or_insert_with(|| terms.individuals.fresh("_:b"))
    }

    /// Notes an `rdfs:label` of `name`.
    pub fn label(&mut self, name: &str, text: &str, language: &str) {
        let primary = language.split('-').next().unwrap_or_default();
        let preferred = primary.is_empty() || primary.eq_ignore_ascii_case("en");
        self.labels.push(Label { name: name.into(), text: text.into(), preferred });
    }
}
