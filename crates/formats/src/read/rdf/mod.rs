//! The reader for RDF, after "OWL 2 Web Ontology Language: Mapping to RDF Graphs", section 3.
//!
//! Invariant: every triple ends as part of an axiom, as an annotation, as an [`syntax::Axiom::Unsupported`]
//! or in a warning.

mod axioms;
mod expressions;
mod graph;
mod mapper;
mod parse;
mod rules;
mod sorts;
mod words;

use graph::{Graph, Node, Triple};
use mapper::Mapper;
pub(super) use oxrdfio::RdfFormat;
use sorts::Sorts;
use words::Word;

use super::ReadError;
use super::document::Document;
use super::sink::{Import, Kind, Sink};
use syntax::vocabulary::is_standard_datatype;
use syntax::{Kb, Source, Terms};

/// The graphs that have been parsed and not yet mapped to axioms.
#[derive(Default)]
pub(super) struct Graphs(Vec<(Source, Graph)>);

impl Graphs {
    /// Parses one more document, and reads its header and declarations.
    pub fn parse(
        &mut self,
        document: &Document,
        format: RdfFormat,
        terms: &mut Terms,
        sink: &mut Sink,
    ) -> Result<(), ReadError> {
        let mut graph = parse::parse(document, format, sink)?;
        restore_annotated(&mut graph);
        read_header(document, &graph, sink);
        for triple in graph.triples.values() {
            if let (Node::Word(Word::Type), Node::Word(word), Node::Iri(name)) =
                (triple.predicate, triple.object, triple.subject)
            {
                let name = graph.text(name);
                if let Some(kind) =
                    declared_kind(word).filter(|&kind| kind != Kind::Class || !is_standard_datatype(name))
                {
                    sink.declare(terms, kind, name, triple.line);
                }
            }
        }
        self.0.push((sink.source, graph));
        Ok(())
    }

    /// Whether all graphs have been mapped.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Maps the graphs to axioms, and puts those of each into its one of `sinks`.
    pub fn interpret(&mut self, kb: &mut Kb, sinks: &mut [Sink]) {
        let graphs: Vec<_> = self.0.iter().map(|(_, graph)| graph).collect();
        let sorts = Sorts::infer(&graphs, &kb.terms, sinks.iter());
        for (source, graph) in self.0.drain(..) {
            let Some(sink) = sinks.iter_mut().find(|sink| sink.source == source) else { continue };
            let warnings = Mapper::new(&graph, &sorts, &mut kb.terms, sink).run();
            kb.warnings
                .extend(warnings.into_iter().map(|warning| format!("{}: {warning}", kb.sources[source])));
        }
    }
}

/// What having the type `word` declares a name to be.
fn declared_kind(word: Word) -> Option<Kind> {
    Some(match word {
        Word::Class | Word::RdfsClass => Kind::Class,
        Word::Datatype | Word::DataRange => Kind::Datatype,
        Word::ObjectProperty => Kind::Property,
        Word::DatatypeProperty => Kind::DataProperty,
        Word::AnnotationProperty | Word::OntologyProperty => Kind::AnnotationProperty,
        Word::NamedIndividual => Kind::Individual,
        _ => return None,
    })
}

fn read_header(document: &Document, graph: &Graph, sink: &mut Sink) {
    let (mut ontologies, mut mentioned) = (Vec::new(), rustc_hash::FxHashSet::default());
    for triple in graph.triples.values() {
        match (triple.predicate, triple.object) {
            (Node::Word(Word::Type), Node::Word(Word::Ontology)) => ontologies.push(triple.subject),
            (Node::Word(Word::Imports), object) => {
                mentioned.insert(object);
                let import =
                    |iri: &str| Import { iri: iri.into(), place: Some(document.line_excerpt(triple.line)) };
                sink.imports.extend(graph.iri(object).map(import));
            }
            (
                Node::Word(Word::PriorVersion | Word::BackwardCompatibleWith | Word::IncompatibleWith),
                object,
            ) => {
                mentioned.insert(object);
            }
            _ => {}
        }
    }
    // OWL 1 gives the type of an ontology to those that the header mentions, too.
    if let Some(&own) = ontologies.iter().find(|ontology| !mentioned.contains(ontology)) {
        let names = [Some(own), graph.object(own, Word::VersionIri)];
        sink.iris.extend(names.into_iter().filter_map(|name| graph.iri(name?)).map(str::to_owned));
    }
}

/// Adds each triple that an `owl:Axiom` annotates but the graph lacks.
///
/// Some tools give the annotation its own copy of a blank node, so any blank object counts as the same one.
fn restore_annotated(graph: &mut Graph) {
    let lacking = |triple: &Triple| {
        let (Node::Word(Word::AnnotatedProperty), predicate) = (triple.predicate, triple.object) else {
            return None;
        };
        let subject = graph.object(triple.subject, Word::AnnotatedSource)?;
        let object = graph.object(triple.subject, Word::AnnotatedTarget)?;
        let present = match predicate {
            Node::Word(word) if word.is_annotation() => true,
            Node::Word(word) if object.is_blank() => {
                graph.edges_by(subject, word).iter().any(|edge| edge.object.is_blank())
            }
            Node::Word(word) => graph.has(subject, word, object),
            _ => false,
        };
        let wanted = !present
            && !subject.is_literal()
            && graph.iri(predicate).is_some()
            && graph.is_a(triple.subject, Word::Axiom);
        wanted.then_some(Triple { subject, predicate, object, line: triple.line })
    };
    let key = |triple: &Triple| {
        let value = if let Node::Literal(value) = triple.object {
            Err(&graph.values[value])
        } else {
            Ok(triple.object)
        };
        (triple.subject, triple.predicate, value)
    };
    let candidates = graph.triples.values().iter().filter_map(lacking);
    let mut missing: indexmap::IndexMap<_, _, rustc_hash::FxBuildHasher> =
        candidates.map(|triple| (key(&triple), triple)).collect();
    for triple in graph.triples.values() {
        if missing.is_empty() {
            return;
        }
        missing.swap_remove(&key(triple));
    }
    for triple in missing.into_values().collect::<Vec<_>>() {
        graph.triples.push(triple);
    }
    graph.index();
}
