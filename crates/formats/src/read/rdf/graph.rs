//! The triples of one document, with an index from a subject to what the reserved vocabulary says of it.

use std::ops::Range;

use oxrdf::{Literal, NamedOrBlankNode, Term};

use super::words::{WORDS, Word};
use base::index::{Id, IdVec, ids};
use syntax::Names;
use syntax::vocabulary::{OWL, RDF, RDFS, STANDARD_PREFIXES, STRING, SWRL};

ids! {
    /// An IRI or a blank node. The first ones are the [`Word`]s.
    Resource;
    /// One occurrence of a literal.
    Value;
    /// A triple, numbered in the order of the document.
    TripleId;
}

/// A subject, predicate or object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum RdfTerm {
    Word(Word),
    Iri(Resource),
    Blank(Resource),
    Literal(Value),
}

impl RdfTerm {
    /// The resource, unless this is a literal.
    pub fn resource(self) -> Option<Resource> {
        match self {
            Self::Word(word) => Some(Resource::new(word as usize)),
            Self::Iri(resource) | Self::Blank(resource) => Some(resource),
            Self::Literal(_) => None,
        }
    }

    pub fn is_blank(self) -> bool {
        matches!(self, Self::Blank(_))
    }

    pub fn is_literal(self) -> bool {
        matches!(self, Self::Literal(_))
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Triple {
    pub subject: RdfTerm,
    pub predicate: RdfTerm,
    pub object: RdfTerm,
    /// The line on which the triple is complete.
    pub line: u32,
}

/// A triple under its subject.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Edge {
    pub predicate: RdfTerm,
    pub object: RdfTerm,
    pub triple: TripleId,
}

/// The triples of one document.
pub(super) struct Graph {
    /// IRIs, and the labels of blank nodes after `_:`.
    resources: Names<Resource>,
    /// The line on which each resource is first used.
    first_lines: IdVec<Resource, u32>,
    pub values: IdVec<Value, Literal>,
    pub triples: IdVec<TripleId, Triple>,
    /// The triples with a blank subject or a reserved predicate, by subject and then sorted.
    edges: Vec<Edge>,
    edges_of: IdVec<Resource, Range<usize>>,
    /// Whether all triples are indexed, for the sake of annotations.
    is_fully_indexed: bool,
    /// How deeply expressions may be nested.
    pub max_nesting: usize,
    label: String,
}

impl Graph {
    /// A graph without triples.
    pub fn new(is_fully_indexed: bool, max_nesting: usize) -> Self {
        let mut resources = Names::default();
        for (_, namespace, local) in WORDS {
            resources.intern(&[*namespace, *local].concat());
        }
        let (values, triples, edges_of) = Default::default();
        let first_lines = IdVec::filled(WORDS.len(), 0);
        Self {
            resources,
            first_lines,
            values,
            triples,
            edges: Vec::new(),
            edges_of,
            is_fully_indexed,
            max_nesting,
            label: String::new(),
        }
    }

    /// Appends a triple. It is found by its subject after the next [`Self::index`].
    pub fn insert(&mut self, triple: oxrdf::Triple, line: u32) {
        let subject = match triple.subject {
            NamedOrBlankNode::NamedNode(iri) => match self.triples.values().last() {
                Some(last) if self.iri(last.subject) == Some(iri.as_str()) => last.subject,
                _ => self.named(iri.as_str()),
            },
            NamedOrBlankNode::BlankNode(blank) => self.blank(blank.as_str()),
        };
        let predicate = self.named(triple.predicate.as_str());
        let object = match triple.object {
            Term::NamedNode(iri) => self.named(iri.as_str()),
            Term::BlankNode(blank) => self.blank(blank.as_str()),
            Term::Literal(literal) => RdfTerm::Literal(self.values.push(literal)),
        };
        self.first_lines.grow(self.resources.len(), || line);
        self.triples.push(Triple { subject, predicate, object, line });
    }

    /// The term for an IRI that has no line of its own.
    pub fn add_iri(&mut self, iri: &str) -> RdfTerm {
        let term = self.named(iri);
        self.first_lines.grow(self.resources.len(), || 0);
        term
    }

    /// Each IRI that is no word, with its term.
    pub fn named_terms(&self) -> impl Iterator<Item = (RdfTerm, &str)> {
        let resources = self.resources.ids().skip(WORDS.len());
        resources
            .map(|resource| (RdfTerm::Iri(resource), self.text(resource)))
            .filter(|(_, name)| !name.starts_with("_:"))
    }

    fn named(&mut self, iri: &str) -> RdfTerm {
        let resource = self.resources.intern(iri);
        WORDS.get(resource.index()).map_or(RdfTerm::Iri(resource), |&(word, ..)| RdfTerm::Word(word))
    }

    fn blank(&mut self, label: &str) -> RdfTerm {
        self.label.clear();
        self.label.extend(["_:", label]);
        RdfTerm::Blank(self.resources.intern(&self.label))
    }

    /// Builds the index, by a counting sort on subjects.
    pub fn index(&mut self) {
        let indexed = || {
            self.triples.iter().filter_map(|(triple, &Triple { subject, predicate, object, .. })| {
                let wanted = self.is_fully_indexed
                    || subject.is_blank()
                    || matches!(predicate, RdfTerm::Word(word) if !word.is_annotation());
                Some((subject.resource().filter(|_| wanted)?, Edge { predicate, object, triple }))
            })
        };
        let mut ranges = IdVec::filled(self.resources.len(), 0..0);
        indexed().for_each(|(subject, _)| ranges[subject].end += 1);
        let mut total = 0;
        for range in ranges.values_mut() {
            total += std::mem::replace(range, total..total).end;
        }
        let mut edges = indexed().next().map_or_else(Vec::new, |(_, edge)| vec![edge; total]);
        for (subject, edge) in indexed() {
            edges[ranges[subject].end] = edge;
            ranges[subject].end += 1;
        }
        ranges.values().iter().for_each(|range| edges[range.clone()].sort_unstable());
        (self.edges, self.edges_of) = (edges, ranges);
    }

    /// The number of IRIs and blank nodes.
    pub fn resource_count(&self) -> usize {
        self.resources.len()
    }

    /// The IRIs of all resources and of the datatypes of all literals.
    pub fn iris(&self) -> impl Iterator<Item = &str> {
        let names = self.resources.ids().map(|resource| self.text(resource));
        let datatypes = self.values.values().iter().map(|value| value.datatype().as_str());
        names.filter(|name| !name.starts_with("_:")).chain(datatypes)
    }

    /// The IRI, or the label of a blank node.
    pub fn text(&self, resource: Resource) -> &str {
        &self.resources[resource]
    }

    /// The IRI of `node`, if it has one.
    pub fn iri(&self, node: RdfTerm) -> Option<&str> {
        node.resource().filter(|_| !node.is_blank()).map(|resource| self.text(resource))
    }

    /// The indexed triples of `subject`.
    pub fn edges(&self, subject: RdfTerm) -> &[Edge] {
        subject.resource().map_or(&[], |resource| &self.edges[self.edges_of[resource].clone()])
    }

    /// The triples of `subject` with the predicate `word`.
    pub fn edges_by(&self, subject: RdfTerm, word: Word) -> &[Edge] {
        let edges = self.edges(subject);
        let edges = &edges[edges.partition_point(|edge| edge.predicate < RdfTerm::Word(word))..];
        &edges[..edges.partition_point(|edge| edge.predicate == RdfTerm::Word(word))]
    }

    /// One object of `subject` and `word`.
    pub fn object(&self, subject: RdfTerm, word: Word) -> Option<RdfTerm> {
        self.edges_by(subject, word).first().map(|edge| edge.object)
    }

    /// Whether the graph has this triple.
    pub fn has(&self, subject: RdfTerm, word: Word, object: RdfTerm) -> bool {
        self.edges_by(subject, word).binary_search_by_key(&object, |edge| edge.object).is_ok()
    }

    /// Whether `subject` has the reserved type `word`.
    pub fn is_a(&self, subject: RdfTerm, word: Word) -> bool {
        self.has(subject, Word::Type, RdfTerm::Word(word))
    }

    /// The members of a list, as far as it is well formed.
    pub fn members(&self, list: RdfTerm) -> impl Iterator<Item = RdfTerm> {
        let cells = std::iter::successors(Some(list), |&cell| self.object(cell, Word::Rest));
        cells.take(self.resource_count()).map_while(|cell| self.object(cell, Word::First))
    }

    /// Whether `node` is an ontology or stands for an axiom, so that all that is said of it is an annotation.
    pub fn is_construct(&self, node: RdfTerm) -> bool {
        let is_construct = |edge: &Edge| matches!(edge.object, RdfTerm::Word(word) if word.is_construct());
        self.edges_by(node, Word::Type).iter().any(is_construct) && !self.is_a(node, Word::NamedIndividual)
    }

    /// Whether `node` is in a namespace that the standards keep for themselves, and is no class of OWL.
    pub fn is_reserved(&self, node: RdfTerm) -> bool {
        self.iri(node).is_some_and(|iri| {
            let is_class = matches!(iri.strip_prefix(OWL), Some("Thing" | "Nothing"));
            !is_class && [OWL, RDF, RDFS, SWRL].iter().any(|namespace| iri.starts_with(namespace))
        })
    }

    /// Whether two nodes are one term.
    pub fn same(&self, first: RdfTerm, second: RdfTerm) -> bool {
        match (first, second) {
            (RdfTerm::Literal(first), RdfTerm::Literal(second)) => self.values[first] == self.values[second],
            _ => first == second,
        }
    }

    /// The first line of a triple and of the blank nodes in it.
    pub fn line(&self, triple: &Triple) -> u32 {
        let blanks = [triple.subject, triple.object].into_iter().filter(|node| node.is_blank());
        blanks.filter_map(RdfTerm::resource).map(|blank| self.first_lines[blank]).fold(triple.line, u32::min)
    }

    /// A triple much as Turtle writes it, with the start of what is said of its blank nodes.
    pub fn show(&self, triple: &Triple) -> String {
        let subject = self.show_node(triple.subject, 0);
        format!("{subject} {} {}", self.show_node(triple.predicate, 0), self.show_node(triple.object, 1))
    }

    /// A node, with blank nodes unfolded `depth` times.
    pub fn show_node(&self, node: RdfTerm, depth: usize) -> String {
        match node {
            RdfTerm::Word(word) => word.prefixed(),
            RdfTerm::Iri(resource) => {
                let iri = self.text(resource);
                let shorten =
                    |(prefix, namespace)| Some(format!("{prefix}:{}", iri.strip_prefix(namespace)?));
                STANDARD_PREFIXES.into_iter().find_map(shorten).unwrap_or_else(|| format!("<{iri}>"))
            }
            RdfTerm::Literal(value) => {
                let (text, datatype) = (self.values[value].value(), self.values[value].datatype());
                let text = &text[..text.floor_char_boundary(60)];
                let plain = datatype.as_str() == STRING || self.values[value].language().is_some();
                if plain { format!("{text:?}") } else { format!("{text:?}^^{datatype}") }
            }
            RdfTerm::Blank(_) if depth == 0 => "[]".into(),
            RdfTerm::Blank(_) => {
                let show = |edge: &Edge| {
                    format!(
                        "{} {}",
                        self.show_node(edge.predicate, 0),
                        self.show_node(edge.object, depth - 1)
                    )
                };
                format!("[ {} ]", self.edges(node).iter().take(6).map(show).collect::<Vec<_>>().join(" ; "))
            }
        }
    }
}
