//! What has been read of one graph so far, and the ways to read on: by the objects of a node, and by lists.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::graph::{Edge, Graph, RdfTerm, Resource, TripleId};
use super::signature::Signature;
use super::sorts::{Sort, Sorts};
use super::words::Word;
use crate::read::sink::Sink;
use base::index::{Id, IdVec};
use syntax::vocabulary::RDF;
use syntax::{Concept, DataRange, Individual, Role, Terms};

/// A part of an axiom, or why the triples make none.
pub(super) type Mapped<T> = Result<T, String>;

/// A way in which Protégé reads what the standard gives no meaning.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Liberty {
    Undeclared,
    ReservedClass,
    SecondProperty,
    ListEnd,
    MixedProperty,
}

impl Liberty {
    pub fn warning(self) -> &'static str {
        match self {
            Self::Undeclared => "undeclared properties are read as object or data properties",
            Self::ReservedClass => "classes of the reserved vocabulary are read as ordinary classes",
            Self::SecondProperty => {
                "a data property with a class as its range or with an inverse is read there as a separate object property"
            }
            Self::MixedProperty => {
                "undeclared properties with both individuals and data as values are read as two properties each"
            }
            Self::ListEnd => "the end of a list is read as rdf:nil",
        }
    }
}

/// How large the expression of a blank node is, with each shared part counted as often as it is used.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    pub height: u32,
    pub size: u32,
}

/// What a resource has been read as.
#[derive(Clone, Copy, Default)]
pub(super) struct Known {
    pub sort: Option<Sort>,
    pub concept: Option<Concept>,
    pub role: Option<Role>,
    pub individual: Option<Individual>,
    pub extent: Extent,
    /// Whether the expression of a blank node is being read.
    pub open: bool,
}

/// Maps one graph to axioms.
pub(super) struct Mapper<'a> {
    pub graph: &'a Graph,
    pub signature: &'a Signature<'a>,
    sorts: &'a Sorts,
    pub terms: &'a mut Terms,
    pub sink: &'a mut Sink,
    pub known: IdVec<Resource, Known>,
    pub ranges: FxHashMap<Resource, DataRange>,
    /// Why a blank node is no expression.
    pub broken: FxHashMap<Resource, String>,
    /// The extent of the operands so far of each expression that is being read.
    pub operands: Vec<Extent>,
    /// The names that were read more freely than the standard allows.
    pub liberties: indexmap::IndexSet<(Liberty, RdfTerm)>,
    /// The triples that are accounted for.
    pub used: FixedBitSet,
}

impl<'a> Mapper<'a> {
    /// A mapper that has used no triple yet.
    pub fn new(
        graph: &'a Graph,
        signature: &'a Signature<'a>,
        sorts: &'a Sorts,
        terms: &'a mut Terms,
        sink: &'a mut Sink,
    ) -> Self {
        let known = IdVec::filled(graph.resource_count(), Known::default());
        let used = FixedBitSet::with_capacity(graph.triples.len());
        let (ranges, broken, operands, liberties) = Default::default();
        Self { graph, signature, sorts, terms, sink, known, ranges, broken, operands, liberties, used }
    }

    /// Whether `triple` is accounted for.
    pub fn is_used(&self, triple: TripleId) -> bool {
        self.used.contains(triple.index())
    }

    /// Accounts for `edges`.
    pub fn consume(&mut self, edges: &[Edge]) {
        edges.iter().for_each(|edge| self.used.insert(edge.triple.index()));
    }

    /// The sort of the property `node`.
    pub fn sort(&mut self, node: RdfTerm) -> Sort {
        let find = || {
            if self.graph.iri(node).is_some_and(|iri| self.sorts.mixed.contains(iri)) {
                self.liberties.insert((Liberty::MixedProperty, node));
            }
            self.sorts.of(self.graph, node)
        };
        node.resource().map_or(Sort::UNKNOWN, |resource| *self.known[resource].sort.get_or_insert_with(find))
    }

    /// Whether `node` is a data property and no object property.
    pub fn is_data(&mut self, node: RdfTerm) -> bool {
        let sort = self.sort(node);
        sort.data && !sort.object
    }

    /// Whether `node` is a data range rather than a class expression.
    pub fn is_data_range(&self, node: RdfTerm) -> bool {
        let is_class = matches!(node, RdfTerm::Iri(iri) if self.known[iri].concept.is_some());
        !is_class && self.signature.is_data_range(self.graph, node)
    }

    /// The one object of `subject` and `word`, if there is any.
    pub fn optional(&mut self, subject: RdfTerm, word: Word) -> Mapped<Option<RdfTerm>> {
        let edges = self.graph.edges_by(subject, word);
        self.consume(edges);
        match edges {
            [] => Ok(None),
            [first, rest @ ..] if rest.iter().all(|edge| self.graph.same(edge.object, first.object)) => {
                Ok(Some(first.object))
            }
            _ => Err(format!("{} has several values", word.prefixed())),
        }
    }

    /// The one object of `subject` and `word`.
    pub fn required(&mut self, subject: RdfTerm, word: Word) -> Mapped<RdfTerm> {
        self.optional(subject, word)?.ok_or_else(|| format!("{} is missing", word.prefixed()))
    }

    /// The members of the list that starts at `cell`, each read by `member`.
    pub fn list<T>(
        &mut self,
        mut cell: RdfTerm,
        member: impl Fn(&mut Self, RdfTerm) -> Mapped<T>,
    ) -> Mapped<Box<[T]>> {
        let mut nodes = Vec::new();
        // Brent's test: a cycle comes back to the cell that was reached at the last power of two.
        let mut landmark = cell;
        while cell != RdfTerm::Word(Word::Nil) {
            nodes.push(self.required(cell, Word::First)?);
            cell = self.required(cell, Word::Rest)?;
            if cell != RdfTerm::Word(Word::Nil)
                && self.graph.iri(cell).is_some_and(|iri| iri.starts_with(RDF))
            {
                self.liberties.insert((Liberty::ListEnd, cell));
                break;
            }
            if cell == landmark {
                return Err("a list has no end".into());
            }
            if nodes.len().is_power_of_two() {
                landmark = cell;
            }
        }
        nodes.into_iter().map(|node| member(self, node)).collect()
    }
}
