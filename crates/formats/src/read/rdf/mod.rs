//! The reader for RDF, after "OWL 2 Web Ontology Language: Mapping to RDF Graphs", section 3.
//!
//! Invariant: every triple ends as part of an axiom, as an annotation, as an [`syntax::Axiom::Unsupported`]
//! or in a warning.

mod annotations;
mod axioms;
mod drafts;
mod expressions;
mod graph;
mod mapper;
mod parse;
mod rules;
mod signature;
mod sorts;
mod walk;
mod words;

use annotations::Annotator;
use graph::{Graph, RdfTerm};
use mapper::Mapper;
pub(super) use oxrdfio::RdfFormat;
use signature::Signature;
use sorts::Sorts;
use words::Word;

use super::ReadError;
use super::document::Document;
use super::sink::{Import, Sink};
use syntax::EntityKind;
use syntax::vocabulary::is_standard_datatype;
use syntax::{Kb, Source, Terms};

/// The graphs that have been parsed and not yet mapped to axioms.
#[derive(Default)]
pub(super) struct Graphs(Vec<Parsed>);

/// The graph of one document.
struct Parsed {
    source: Source,
    graph: Graph,
    annotator: Annotator,
    /// How many triples at the end of the graph stand in it only as the subjects of annotations.
    restored: usize,
}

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
        sink.warnings.extend(drafts::modernise(&mut graph));
        let restored = annotations::restore_annotated(&mut graph, sink.keeps_annotations);
        let header = read_header(document, &graph, sink);
        let annotator = Annotator::new(&graph, header, sink);
        for triple in graph.triples.values() {
            if let (RdfTerm::Word(Word::Type), RdfTerm::Word(word), RdfTerm::Iri(name)) =
                (triple.predicate, triple.object, triple.subject)
            {
                let name = graph.text(name);
                if let Some(kind) = declared_kind(word)
                    .filter(|&kind| kind != EntityKind::Class || !is_standard_datatype(name))
                {
                    for set in annotator.sets(&graph, triple, terms, sink) {
                        sink.declare(terms, kind, name, set, triple.line);
                    }
                }
            }
        }
        self.0.push(Parsed { source: sink.source, graph, annotator, restored });
        Ok(())
    }

    /// Whether all graphs have been mapped.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Maps the graphs to axioms, and puts those of each into its one of `sinks`.
    pub fn interpret(&mut self, kb: &mut Kb, sinks: &mut [Sink]) {
        let parsed = std::mem::take(&mut self.0);
        let graphs: Vec<_> = parsed.iter().map(|parsed| &parsed.graph).collect();
        let signature = Signature::new(&graphs, &kb.terms);
        let sorts = Sorts::infer(&graphs, &signature, &kb.terms, sinks.iter());
        for Parsed { source, graph, annotator, restored } in &parsed {
            let Some(sink) = sinks.iter_mut().find(|sink| sink.source == *source) else { continue };
            walk::run(&mut Mapper::new(graph, &signature, &sorts, &mut kb.terms, sink), annotator, *restored);
        }
    }
}

/// What having the type `word` declares a name to be.
fn declared_kind(word: Word) -> Option<EntityKind> {
    Some(match word {
        Word::Class | Word::RdfsClass => EntityKind::Class,
        Word::Datatype | Word::DataRange => EntityKind::Datatype,
        Word::ObjectProperty => EntityKind::Property,
        Word::DatatypeProperty => EntityKind::DataProperty,
        Word::AnnotationProperty | Word::OntologyProperty => EntityKind::AnnotationProperty,
        Word::NamedIndividual => EntityKind::Individual,
        _ => return None,
    })
}

/// Reads the imports and the IRIs of the ontology, and returns its node.
fn read_header(document: &Document, graph: &Graph, sink: &mut Sink) -> Option<RdfTerm> {
    let (mut ontologies, mut mentioned) = (Vec::new(), rustc_hash::FxHashSet::default());
    for triple in graph.triples.values() {
        match (triple.predicate, triple.object) {
            (RdfTerm::Word(Word::Type), RdfTerm::Word(Word::Ontology)) => ontologies.push(triple.subject),
            (RdfTerm::Word(Word::Imports), object) => {
                mentioned.insert(object);
                let import =
                    |iri: &str| Import { iri: iri.into(), place: Some(document.line_excerpt(triple.line)) };
                sink.imports.extend(graph.iri(object).map(import));
            }
            (
                RdfTerm::Word(Word::PriorVersion | Word::BackwardCompatibleWith | Word::IncompatibleWith),
                object,
            ) => {
                mentioned.insert(object);
            }
            _ => {}
        }
    }
    // OWL 1 gives the type of an ontology to those that the header mentions, too.
    let rank = |&ontology: &RdfTerm| {
        let is_bare =
            [Word::Imports, Word::VersionIri].iter().all(|&word| graph.object(ontology, word).is_none());
        (mentioned.contains(&ontology), is_bare, ontology.is_blank(), graph.iri(ontology))
    };
    let own = ontologies.into_iter().min_by_key(rank)?;
    let names = [Some(own), graph.object(own, Word::VersionIri)];
    sink.iris.extend(names.into_iter().map_while(|name| graph.iri(name?)).map(str::to_owned));
    Some(own)
}
