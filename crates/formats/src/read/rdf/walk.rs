//! Walks the triples of a graph, and accounts for each of them.

use base::index::Id;
use itertools::Itertools;
use rustc_hash::FxHashSet;
use syntax::vocabulary::{OWL, RDFS, SWRL};
use syntax::{Annotations, Axiom};

use super::annotations::Annotator;
use super::axioms::{Meaning, meaning};
use super::graph::{RdfTerm, Triple, TripleId};
use super::mapper::Mapper;
use super::words::Word;

/// How many triples or names a warning shows.
const EXAMPLES: usize = 5;

/// Puts all axioms and warnings into the sink. The last `restored` triples may be copies of others.
pub(super) fn run(mapper: &mut Mapper, annotator: &Annotator, restored: usize) {
    let graph = mapper.graph;
    let written = graph.triples.len() - restored;
    let mut annotated = FxHashSet::default();
    for id in (written..graph.triples.len()).chain(0..written).map(TripleId::new) {
        let triple = &graph.triples[id];
        if mapper.is_used(id) {
            continue;
        }
        match meaning(mapper, triple) {
            Ok(Meaning::Part) => continue,
            Ok(Meaning::Nothing) => {}
            Ok(Meaning::Annotation) => annotator.read(graph, triple, mapper.terms, mapper.sink),
            Ok(Meaning::Axiom(axiom)) => {
                let is_copy = annotated.contains(&axiom);
                annotated.extend((id.index() >= written).then(|| axiom.clone()));
                let sets = annotator.sets(graph, triple, mapper.terms, mapper.sink);
                for set in sets.filter(|&set| !is_copy || set != Annotations::NONE) {
                    mapper.sink.add_annotated(axiom.clone(), set, graph.line(triple));
                }
            }
            Err(cause) => refuse(mapper, triple, cause),
        }
        mapper.used.insert(id.index());
        use_repeats(mapper, triple);
    }
    // An expression that no axiom uses says nothing.
    for (id, triple) in graph.triples.iter() {
        if !mapper.is_used(id) && matches!(triple.predicate, RdfTerm::Word(word) if word.is_constructor()) {
            let outcome = match mapper.is_data_range(triple.subject) {
                true => mapper.range(triple.subject).map(drop),
                false => mapper.concept(triple.subject).map(drop),
            };
            outcome.unwrap_or_else(|cause| refuse(mapper, triple, cause));
        }
    }
    let mut unread = Vec::new();
    for (id, triple) in graph.triples.iter() {
        if mapper.is_used(id) {
            continue;
        }
        match stray_logic(mapper, triple) {
            Some(cause) => refuse(mapper, triple, cause),
            None => unread.push(triple),
        }
    }
    let warnings = warnings(mapper, &unread);
    mapper.sink.warnings.extend(warnings);
}

/// A graph is a set, so a triple that is written twice makes one axiom.
fn use_repeats(mapper: &mut Mapper, triple: &Triple) {
    if let RdfTerm::Word(word) = triple.predicate {
        let edges = mapper.graph.edges_by(triple.subject, word);
        let edges = &edges[edges.partition_point(|edge| edge.object < triple.object)..];
        mapper.consume(&edges[..edges.partition_point(|edge| edge.object == triple.object)]);
    }
}

/// Keeps a broken construct as one unsupported axiom, which stands for the blank nodes under it too.
fn refuse(mapper: &mut Mapper, triple: &Triple, cause: String) {
    let graph = mapper.graph;
    let text =
        if triple.subject.is_blank() { graph.show_node(triple.subject, 2) } else { graph.show(triple) };
    mapper.sink.add(Axiom::Unsupported { text: text.into(), cause: cause.into() }, graph.line(triple));
    let mut pending = vec![triple.subject, triple.object];
    while let Some(node) = pending.pop() {
        for edge in graph.edges(node).iter().filter(|_| node.is_blank()) {
            let is_part = matches!(edge.predicate, RdfTerm::Word(word) if super::words::is_part(word));
            if is_part && !mapper.used.put(edge.triple.index()) {
                pending.push(edge.object);
            }
        }
    }
}

/// Why a triple that no construct has used may have been meant to say something logical.
fn stray_logic(mapper: &Mapper, triple: &Triple) -> Option<String> {
    let term = if triple.predicate == RdfTerm::Word(Word::Type) { triple.object } else { triple.predicate };
    let shown = || mapper.graph.show_node(term, 0);
    match term {
        RdfTerm::Word(Word::First | Word::Rest) => None,
        RdfTerm::Word(_) => Some(format!("{} is no part of a complete construct", shown())),
        _ => {
            let iri = mapper.graph.iri(term)?;
            let is_reserved = [OWL, RDFS, SWRL].iter().any(|namespace| iri.starts_with(namespace));
            let is_remark = triple.object.is_literal() && !iri.contains("ardinality");
            let is_container = iri.ends_with("#member") || iri.contains("#Container");
            (is_reserved && !is_remark && !is_container)
                .then(|| format!("{} has no meaning here in OWL 2", shown()))
        }
    }
}

fn warnings(mapper: &Mapper, unread: &[&Triple]) -> Vec<String> {
    let mut warnings = Vec::new();
    if !unread.is_empty() {
        let show = |triple: &&Triple| format!("{} (line {})", mapper.graph.show(triple), triple.line);
        let shown = unread.iter().take(EXAMPLES).map(show).join(", ");
        let count =
            if unread.len() == 1 { "1 triple is".into() } else { format!("{} triples are", unread.len()) };
        warnings.push(format!("{count} no part of any OWL axiom and left out, starting with {shown}"));
    }
    for liberty in mapper.liberties.iter().map(|&(liberty, _)| liberty).unique() {
        let mut names = mapper.liberties.iter().filter(|(taken, _)| *taken == liberty);
        let shown =
            names.by_ref().take(EXAMPLES).map(|&(_, name)| mapper.graph.show_node(name, 0)).join(", ");
        let more = match names.count() {
            0 => String::new(),
            more => format!(" and {more} more"),
        };
        warnings.push(format!("{}: {shown}{more}", liberty.warning()));
    }
    warnings
}
