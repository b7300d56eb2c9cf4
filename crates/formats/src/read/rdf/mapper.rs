//! Walks the triples of a graph, and accounts for each of them.

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::annotations::Annotator;
use super::graph::{Edge, Graph, RdfTerm, Resource, Triple, TripleId};
use super::signature::Signature;
use super::sorts::{Sort, Sorts};
use super::words::Word;
use crate::read::sink::Sink;
use base::index::{Id, IdVec};
use syntax::vocabulary::{OWL, RDF, RDFS, SWRL};
use syntax::{Annotations, Axiom, Concept, DataRange, Individual, Role, Terms};

/// How many triples or names a warning shows.
const EXAMPLES: usize = 5;

/// A part of an axiom, or why the triples make none.
pub(super) type Mapped<T> = Result<T, String>;

/// What one triple comes to.
pub(super) enum Meaning {
    Axiom(Axiom),
    /// An annotation, or an axiom on annotation properties.
    Annotation,
    /// A declaration, a part of the header or a triple that always holds, none of which needs more work.
    Nothing,
    /// It is accounted for only if the construct that it belongs to is read.
    Part,
}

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
    fn warning(self) -> &'static str {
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
    used: FixedBitSet,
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

    /// Puts all axioms and warnings into the sink. The last `restored` triples may be copies of others.
    pub fn run(mut self, annotator: &Annotator, restored: usize) {
        let graph = self.graph;
        let written = graph.triples.len() - restored;
        let mut annotated = FxHashSet::default();
        for id in (written..graph.triples.len()).chain(0..written).map(TripleId::new) {
            let triple = &graph.triples[id];
            if self.is_used(id) {
                continue;
            }
            match self.meaning(triple) {
                Ok(Meaning::Part) => continue,
                Ok(Meaning::Nothing) => {}
                Ok(Meaning::Annotation) => annotator.read(graph, triple, self.terms, self.sink),
                Ok(Meaning::Axiom(axiom)) => {
                    let is_copy = annotated.contains(&axiom);
                    annotated.extend((id.index() >= written).then(|| axiom.clone()));
                    let sets = annotator.sets(graph, triple, self.terms, self.sink);
                    for set in sets.filter(|&set| !is_copy || set != Annotations::NONE) {
                        self.sink.add_annotated(axiom.clone(), set, graph.line(triple));
                    }
                }
                Err(cause) => self.refuse(triple, cause),
            }
            self.used.insert(id.index());
            self.use_repeats(triple);
        }
        // An expression that no axiom uses says nothing.
        for (id, triple) in graph.triples.iter() {
            if !self.is_used(id) && matches!(triple.predicate, RdfTerm::Word(word) if word.is_constructor()) {
                let outcome = match self.is_data_range(triple.subject) {
                    true => self.range(triple.subject).map(drop),
                    false => self.concept(triple.subject).map(drop),
                };
                outcome.unwrap_or_else(|cause| self.refuse(triple, cause));
            }
        }
        let mut unread = Vec::new();
        for (id, triple) in graph.triples.iter() {
            if self.is_used(id) {
                continue;
            }
            match self.stray_logic(triple) {
                Some(cause) => self.refuse(triple, cause),
                None => unread.push(triple),
            }
        }
        let warnings = self.warnings(&unread);
        self.sink.warnings.extend(warnings);
    }

    fn is_used(&self, triple: TripleId) -> bool {
        self.used.contains(triple.index())
    }

    /// Accounts for `edges`.
    pub fn consume(&mut self, edges: &[Edge]) {
        edges.iter().for_each(|edge| self.used.insert(edge.triple.index()));
    }

    /// A graph is a set, so a triple that is written twice makes one axiom.
    fn use_repeats(&mut self, triple: &Triple) {
        if let RdfTerm::Word(word) = triple.predicate {
            let edges = self.graph.edges_by(triple.subject, word);
            let edges = &edges[edges.partition_point(|edge| edge.object < triple.object)..];
            self.consume(&edges[..edges.partition_point(|edge| edge.object == triple.object)]);
        }
    }

    /// Keeps a broken construct as one unsupported axiom, which stands for the blank nodes under it too.
    fn refuse(&mut self, triple: &Triple, cause: String) {
        let graph = self.graph;
        let text =
            if triple.subject.is_blank() { graph.show_node(triple.subject, 2) } else { graph.show(triple) };
        self.sink.add(Axiom::Unsupported { text: text.into(), cause: cause.into() }, graph.line(triple));
        let mut pending = vec![triple.subject, triple.object];
        while let Some(node) = pending.pop() {
            for edge in graph.edges(node).iter().filter(|_| node.is_blank()) {
                let is_part = matches!(edge.predicate, RdfTerm::Word(word) if super::words::is_part(word));
                if is_part && !self.used.put(edge.triple.index()) {
                    pending.push(edge.object);
                }
            }
        }
    }

    /// Why a triple that no construct has used may have been meant to say something logical.
    fn stray_logic(&self, triple: &Triple) -> Option<String> {
        let term =
            if triple.predicate == RdfTerm::Word(Word::Type) { triple.object } else { triple.predicate };
        let shown = || self.graph.show_node(term, 0);
        match term {
            RdfTerm::Word(Word::First | Word::Rest) => None,
            RdfTerm::Word(_) => Some(format!("{} is no part of a complete construct", shown())),
            _ => {
                let iri = self.graph.iri(term)?;
                let is_reserved = [OWL, RDFS, SWRL].iter().any(|namespace| iri.starts_with(namespace));
                let is_remark = triple.object.is_literal() && !iri.contains("ardinality");
                let is_container = iri.ends_with("#member") || iri.contains("#Container");
                (is_reserved && !is_remark && !is_container)
                    .then(|| format!("{} has no meaning here in OWL 2", shown()))
            }
        }
    }

    fn warnings(&self, unread: &[&Triple]) -> Vec<String> {
        let mut warnings = Vec::new();
        if !unread.is_empty() {
            let show = |triple: &&Triple| format!("{} (line {})", self.graph.show(triple), triple.line);
            let shown = unread.iter().take(EXAMPLES).map(show).join(", ");
            let count = if unread.len() == 1 {
                "1 triple is".into()
            } else {
                format!("{} triples are", unread.len())
            };
            warnings.push(format!("{count} no part of any OWL axiom and left out, starting with {shown}"));
        }
        for liberty in self.liberties.iter().map(|&(liberty, _)| liberty).unique() {
            let mut names = self.liberties.iter().filter(|(taken, _)| *taken == liberty);
            let shown =
                names.by_ref().take(EXAMPLES).map(|&(_, name)| self.graph.show_node(name, 0)).join(", ");
            let more = match names.count() {
                0 => String::new(),
                more => format!(" and {more} more"),
            };
            warnings.push(format!("{}: {shown}{more}", liberty.warning()));
        }
        warnings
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
