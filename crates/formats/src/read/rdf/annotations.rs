//! Annotations in RDF. Those of an axiom or of an annotation hang on a node that reifies its triple.

use std::hash::BuildHasher;

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};
use syntax::{Annotation, AnnotationAxiom, Annotations, Terms};

use super::graph::{Graph, RdfTerm, Triple};
use super::words::Word;
use crate::read::sink::{Sink, Written};

/// A subject, a predicate and the hash of an object.
type Key = (RdfTerm, RdfTerm, u64);

fn key(graph: &Graph, triple: &Triple) -> Key {
    let hash = match triple.object {
        RdfTerm::Literal(value) => FxBuildHasher.hash_one(&graph.values[value]),
        object => FxBuildHasher.hash_one(object),
    };
    (triple.subject, triple.predicate, hash)
}

/// Each node that reifies a triple, with that triple.
fn reifications(graph: &Graph) -> impl Iterator<Item = (RdfTerm, Triple)> {
    let heads =
        graph.triples.values().iter().filter(|head| head.predicate == RdfTerm::Word(Word::AnnotatedProperty));
    heads.filter_map(|head| {
        let subject = graph.object(head.subject, Word::AnnotatedSource)?;
        let object = graph.object(head.subject, Word::AnnotatedTarget)?;
        Some((head.subject, Triple { subject, predicate: head.object, object, line: head.line }))
    })
}

/// Appends each triple that an `owl:Axiom` annotates but the graph lacks, and returns their number. Among them
/// are those for which a tool gave the annotation its own copy of an expression.
pub(super) fn restore_annotated(graph: &mut Graph, keeps_annotations: bool) -> usize {
    let is_dangling = |node: RdfTerm| node.is_blank() && graph.edges(node).is_empty();
    let may_lack = |(node, triple): &(RdfTerm, Triple)| {
        let is_settled = match triple.predicate {
            RdfTerm::Word(word) if word.is_annotation() => !keeps_annotations,
            RdfTerm::Word(word) => {
                graph.has(triple.subject, word, triple.object)
                    || is_dangling(triple.subject)
                    || is_dangling(triple.object)
            }
            predicate => graph.iri(predicate).is_none(),
        };
        !is_settled && !triple.subject.is_literal() && graph.is_a(*node, Word::Axiom)
    };
    let mut missing: indexmap::IndexMap<Key, Vec<Triple>, FxBuildHasher> = Default::default();
    for (_, triple) in reifications(graph).filter(may_lack) {
        let alike = missing.entry(key(graph, &triple)).or_default();
        if !alike.iter().any(|other| graph.same(other.object, triple.object)) {
            alike.push(triple);
        }
    }
    if missing.is_empty() {
        return 0;
    }
    for triple in graph.triples.values() {
        if let Some(alike) = missing.get_mut(&key(graph, triple)) {
            alike.retain(|other| !graph.same(other.object, triple.object));
        }
    }
    let count = missing.into_values().flatten().map(|triple| graph.triples.push(triple)).count();
    if count > 0 {
        graph.index();
    }
    count
}

/// Reads the annotations of one graph.
#[derive(Default)]
pub(super) struct Annotator {
    /// The nodes that reify the triples with each key, and the objects of those triples.
    reifications: FxHashMap<Key, Vec<(RdfTerm, RdfTerm)>>,
    /// The node of the document's own ontology.
    header: Option<RdfTerm>,
}

impl Annotator {
    /// An annotator that finds nothing unless `sink` keeps annotations.
    pub fn new(graph: &Graph, header: Option<RdfTerm>, sink: &Sink) -> Self {
        let mut annotator = Self { header, ..Self::default() };
        let mut seen = rustc_hash::FxHashSet::default();
        for (node, triple) in reifications(graph).take_while(|_| sink.keeps_annotations) {
            let alike = annotator.reifications.entry(key(graph, &triple)).or_default();
            alike.extend(seen.insert(node).then_some((node, triple.object)));
        }
        annotator
    }

    /// The annotations of the axiom or annotation that `triple` heads: one set for each time that it is stated.
    pub fn sets(
        &self,
        graph: &Graph,
        triple: &Triple,
        terms: &mut Terms,
        sink: &mut Sink,
    ) -> impl Iterator<Item = Annotations> + use<> {
        let sets =
            if sink.keeps_annotations { self.nested_sets(graph, triple, terms, sink) } else { Vec::new() };
        sets.is_empty().then_some(Annotations::NONE).into_iter().chain(sets)
    }

    fn nested_sets(
        &self,
        graph: &Graph,
        triple: &Triple,
        terms: &mut Terms,
        sink: &mut Sink,
    ) -> Vec<Annotations> {
        if let (RdfTerm::Word(Word::Type), RdfTerm::Word(word)) = (triple.predicate, triple.object)
            && word.is_construct()
        {
            return vec![self.set_of(graph, triple.subject, 0, terms, sink)];
        }
        self.nodes_of(graph, triple).map(|node| self.set_of(graph, node, 0, terms, sink)).collect()
    }

    fn nodes_of(&self, graph: &Graph, triple: &Triple) -> impl Iterator<Item = RdfTerm> {
        let alike =
            (!self.reifications.is_empty()).then(|| self.reifications.get(&key(graph, triple))).flatten();
        alike
            .into_iter()
            .flatten()
            .filter(|(_, object)| graph.same(*object, triple.object))
            .map(|&(node, _)| node)
    }

    /// The annotations on `node`. A node reifies one triple, so it is reached in one way only.
    fn set_of(
        &self,
        graph: &Graph,
        node: RdfTerm,
        depth: usize,
        terms: &mut Terms,
        sink: &mut Sink,
    ) -> Annotations {
        let mut members = Vec::new();
        let edges = graph.edges(node).iter().filter(|edge| is_annotation_property(graph, edge.predicate));
        for edge in edges.unique_by(|edge| key(graph, &graph.triples[edge.triple])) {
            let triple = graph.triples[edge.triple];
            let (property, value) =
                (graph.iri(edge.predicate).unwrap_or_default(), written(graph, edge.object));
            let inner = self.nodes_of(graph, &triple).filter(|&inner| inner != node);
            let mut sets: Vec<_> = inner
                .filter(|_| depth < DEEPEST)
                .map(|inner| self.set_of(graph, inner, depth + 1, terms, sink))
                .collect();
            sets.extend(sets.is_empty().then_some(Annotations::NONE));
            members.extend(
                sets.into_iter().map(|set| -> Annotation { sink.annotation(terms, property, value, set) }),
            );
        }
        terms.annotations(members)
    }

    /// Takes in a triple without logical meaning.
    pub fn read(&self, graph: &Graph, triple: &Triple, terms: &mut Terms, sink: &mut Sink) {
        let (subject, mut value) = (written(graph, triple.subject), written(graph, triple.object));
        let mut property = graph.iri(triple.predicate).unwrap_or_default();
        if triple.predicate == RdfTerm::Word(Word::Type) {
            (property, value) =
                (syntax::vocabulary::DEPRECATED, Written::Typed("true", syntax::vocabulary::BOOLEAN));
        }
        if !sink.keeps_annotations {
            return sink.note(subject, property, value);
        }
        let is_header = Some(triple.subject) == self.header;
        if !is_header && graph.is_construct(triple.subject) && !graph.is_a(triple.subject, Word::Ontology) {
            return;
        }
        for set in self.sets(graph, triple, terms, sink) {
            let shape = match triple.predicate {
                RdfTerm::Word(Word::SubPropertyOf) => AnnotationAxiom::SubProperty,
                RdfTerm::Word(Word::Domain) => AnnotationAxiom::Domain,
                RdfTerm::Word(Word::Range) => AnnotationAxiom::Range,
                _ if is_header => {
                    let annotation = sink.annotation(terms, property, value, set);
                    sink.header.push(annotation);
                    continue;
                }
                _ => {
                    sink.annotate(terms, subject, property, value, set);
                    continue;
                }
            };
            match (subject, value) {
                (Written::Iri(own), Written::Iri(other)) => {
                    let axiom = shape(terms.texts.intern(own), terms.texts.intern(other));
                    sink.keep(terms, axiom, set);
                }
                _ => sink
                    .warnings
                    .push(format!("left out, since OWL wants an IRI on both sides: {}", graph.show(triple))),
            }
        }
    }
}

/// How deeply annotations of annotations are followed.
const DEEPEST: usize = 1_000;

/// Whether a triple with `predicate` annotates the construct that is its subject.
fn is_annotation_property(graph: &Graph, predicate: RdfTerm) -> bool {
    match predicate {
        RdfTerm::Word(word) => word.is_annotation(),
        _ => !graph.is_reserved(predicate),
    }
}

fn written(graph: &Graph, node: RdfTerm) -> Written<'_> {
    match node {
        RdfTerm::Literal(value) => {
            let value = &graph.values[value];
            Written::literal(
                value.value(),
                value.language().unwrap_or_default(),
                Some(value.datatype().as_str()),
            )
        }
        RdfTerm::Blank(blank) => Written::Anonymous(graph.text(blank)),
        _ => Written::Iri(graph.iri(node).unwrap_or_default()),
    }
}
