//! The vocabulary of the drafts of OWL and OWL 2, which published ontologies still have.

use itertools::Itertools;
use oxrdf::Literal;
use rustc_hash::FxHashMap;
use syntax::vocabulary::{OWL, RDF, RDFS, XSD};

use super::expressions::is_facet;
use super::graph::{Graph, RdfTerm, Triple};
use super::words::Word;

const NAMESPACES: [&str; 2] = ["http://www.w3.org/2006/12/owl2#", "http://www.w3.org/2006/12/owl11#"];

/// Rewrites `graph` in the final vocabulary, and returns a warning if it had to. The graph must be indexed.
pub(super) fn modernise(graph: &mut Graph) -> Option<String> {
    let renamed = graph.named_terms().filter_map(|(term, iri)| Some((term, final_name(iri)?))).collect_vec();
    let renamed: FxHashMap<_, _> =
        renamed.into_iter().map(|(term, iri)| (term, graph.add_iri(&iri))).collect();
    if renamed.is_empty() {
        return None;
    }
    let shown = renamed.keys().map(|&term| graph.show_node(term, 0)).sorted().take(5).join(", ");
    let self_restrictions = renamed
        .keys()
        .filter(|&&term| graph.iri(term).is_some_and(|iri| iri.ends_with("#SelfRestriction")))
        .collect_vec();
    let truth = RdfTerm::Literal(graph.values.push(Literal::from(true)));
    for triple in graph.triples.values_mut() {
        if triple.predicate == RdfTerm::Word(Word::Type) && self_restrictions.contains(&&triple.object) {
            (triple.predicate, triple.object) = (RdfTerm::Word(Word::HasSelf), truth);
        }
        for term in [&mut triple.subject, &mut triple.predicate, &mut triple.object] {
            *term = renamed.get(term).copied().unwrap_or(*term);
        }
    }
    graph.index();
    let reshaped = graph.triples.values().iter().filter_map(|triple| reshape(graph, *triple)).collect_vec();
    graph.triples = reshaped.into();
    graph.index();
    Some(format!("words of the OWL drafts are read under their final names: {shown}"))
}

/// The IRI that `iri` has become, if it is one of a draft.
fn final_name(iri: &str) -> Option<String> {
    let drafted = NAMESPACES.iter().find_map(|namespace| iri.strip_prefix(namespace));
    let local = drafted.or_else(|| iri.strip_prefix(OWL))?;
    let (namespace, local) = match local {
        "sameIndividualAs" => (OWL, "sameAs"),
        "differentIndividualFrom" => (OWL, "differentFrom"),
        "sameClassAs" => (OWL, "equivalentClass"),
        "samePropertyAs" | "equivalentObjectProperty" | "equivalentDataProperty" => {
            (OWL, "equivalentProperty")
        }
        "disjointObjectProperties" | "disjointDataProperties" => (OWL, "propertyDisjointWith"),
        "subObjectPropertyOf" | "subDataPropertyOf" => (RDFS, "subPropertyOf"),
        "objectPropertyDomain" | "dataPropertyDomain" => (RDFS, "domain"),
        "objectPropertyRange" | "dataPropertyRange" => (RDFS, "range"),
        "DataProperty" => (OWL, "DatatypeProperty"),
        "Individual" => (OWL, "NamedIndividual"),
        "FunctionalObjectProperty" | "FunctionalDataProperty" => (OWL, "FunctionalProperty"),
        "AntisymmetricProperty" => (OWL, "AsymmetricProperty"),
        "ObjectRestriction" | "DataRestriction" | "SelfRestriction" => (OWL, "Restriction"),
        "NegativeObjectPropertyAssertion" | "NegativeDataPropertyAssertion" => {
            (OWL, "NegativePropertyAssertion")
        }
        "inverseObjectPropertyExpression" => (OWL, "inverseOf"),
        "propertyChain" => (OWL, "propertyChainAxiom"),
        "dataComplementOf" => (OWL, "datatypeComplementOf"),
        "declaredAs" => (RDF, "type"),
        "subject" => (OWL, "annotatedSource"),
        "predicate" => (OWL, "annotatedProperty"),
        "object" => (OWL, "annotatedTarget"),
        "minInclusive" | "minExclusive" | "maxInclusive" | "maxExclusive" | "length" | "minLength"
        | "maxLength" | "pattern" | "totalDigits" | "fractionDigits" => (XSD, local),
        _ => (OWL, drafted?),
    };
    Some([namespace, local].concat())
}

/// What becomes of a triple of a construct that the drafts shaped otherwise, if anything.
fn reshape(graph: &Graph, triple: Triple) -> Option<Triple> {
    use Word::*;
    let Triple { subject, predicate, object, .. } = triple;
    let with = |word| Some(Triple { predicate: RdfTerm::Word(word), ..triple });
    let chain =
        || graph.object(subject, PropertyChainAxiom).or(graph.object(subject, First).map(|_| subject));
    let has_facet =
        || graph.edges(subject).iter().any(|edge| graph.iri(edge.predicate).is_some_and(is_facet));
    if graph.is_a(subject, NegativePropertyAssertion) {
        return match graph.iri(predicate).and_then(|iri| iri.strip_prefix(RDF).or(iri.strip_prefix(OWL))) {
            Some("subject" | "annotatedSource") => with(SourceIndividual),
            Some("predicate" | "annotatedProperty") => with(AssertionProperty),
            Some("object" | "annotatedTarget") => {
                with(if object.is_literal() { TargetValue } else { TargetIndividual })
            }
            _ => Some(triple),
        };
    }
    match predicate {
        // A chain was a node of its own, or a bare list, below its property.
        RdfTerm::Word(SubPropertyOf) if subject.is_blank() => match chain() {
            Some(list) => Some(Triple {
                subject: object,
                predicate: RdfTerm::Word(PropertyChainAxiom),
                object: list,
                ..triple
            }),
            None => Some(triple),
        },
        RdfTerm::Word(PropertyChainAxiom)
            if subject.is_blank() && graph.object(subject, InverseOf).is_none() =>
        {
            graph.object(subject, SubPropertyOf).is_none().then_some(triple)
        }
        RdfTerm::Word(OnDataRange) if has_facet() => with(OnDatatype),
        _ => Some(triple),
    }
}
