//! SPARQL's `SELECT` and `ASK` over basic graph patterns and `UNION`.
//!
//! Every variable goes into the head of its rule, and is projected away afterwards if it is not selected. Blank
//! nodes are the variables that range over all elements.

use itertools::Itertools;
use spargebra::SparqlParser;
use spargebra::algebra::GraphPattern;
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

use crate::read::dl::Scope;
use crate::read::document::Document;
use crate::read::{ReadError, decode};
use syntax::vocabulary::{OWL, RDF, RDFS, STANDARD_PREFIXES, local_name};
use syntax::{
    AnnotationAtom, AnnotationAxiom, AnnotationTerm, AnnotationValue, Argument, Concept, Conjunction,
    DataArgument, Kb, Ontology, Query, RuleAtom, Terms, Text, Union, Variable,
};

/// The base of relative IRIs. It is cut off again, so that `<alice>` is the bare name `alice`.
const BARE: &str = "bare:/";

/// The local names of the annotation properties that OWL and RDFS have built in.
#[rustfmt::skip]
const ANNOTATION_PROPERTIES: [&str; 9] = [
    "label", "comment", "seeAlso", "isDefinedBy", "deprecated", "versionInfo", "priorVersion", "backwardCompatibleWith",
    "incompatibleWith",
];

/// The most brackets and variables in a query. The parser recurses on the ones and is quadratic in the others.
const MOST_SIGNS: usize = 20_000;

/// Reads the query in `document`.
pub(super) fn read(document: &Document, kb: &mut Kb) -> Result<Query, ReadError> {
    if let Some((at, _)) = document.text.match_indices(['{', '[', '(', '?', '$', '!']).nth(MOST_SIGNS) {
        let message = format!("a SPARQL query may have at most {MOST_SIGNS} brackets and variables");
        return Err(document.error(at..at + 1, message));
    }
    let text = decode::with_plain_spaces(&document.text);
    let parsed = parser(kb).parse_query(&text).map_err(|error| syntax_error(document, &text, &error))?;
    translate(&parsed, kb).map_err(|fault| match fault {
        Fault::Lacking(feature) => ReadError::in_file(&document.name, format!("{feature} is not supported"))
            .help("a query is a SELECT or an ASK over triple patterns about individuals and annotations, and UNION"),
        Fault::Other(message) => ReadError::in_file(&document.name, message),
    })
}

enum Fault {
    /// The name of a feature of SPARQL.
    Lacking(String),
    Other(String),
}

fn lacking<T>(feature: impl Into<String>) -> Result<T, Fault> {
    Err(Fault::Lacking(feature.into()))
}

/// A parser that knows the prefixes of `kb`, as far as they are IRIs.
fn parser(kb: &Kb) -> SparqlParser {
    let scope = Scope::of(kb);
    let own = scope.prefixes().iter().map(|(prefix, iri)| (&**prefix, &**iri));
    let base = SparqlParser::new().with_base_iri(BARE).unwrap_or_default();
    let prefixes = [("", BARE)].into_iter().chain(STANDARD_PREFIXES).chain(own);
    prefixes.fold(base, |parser, (prefix, iri)| parser.clone().with_prefix(prefix, iri).unwrap_or(parser))
}

/// The parser tells the place of an error only in its text, as `error at line:column: cause`. It was given
/// `parsed`, whose bytes stand where those of the document do.
fn syntax_error(document: &Document, parsed: &str, error: &spargebra::SparqlSyntaxError) -> ReadError {
    let text = error.to_string();
    let placed = || {
        let (line, column, cause) = text.strip_prefix("error at ")?.splitn(3, ':').collect_tuple()?;
        let lines = parsed.split_inclusive('\n');
        let start: usize = lines.take(line.parse::<usize>().ok()?.checked_sub(1)?).map(str::len).sum();
        let before = parsed[start..].chars().take(column.parse::<usize>().ok()?.checked_sub(1)?);
        let at = start + before.map(char::len_utf8).sum::<usize>();
        let fault = document.error(at..at, "this is not valid SPARQL");
        Some(if cause.len() <= 120 && !cause.contains("<unreported>") {
            fault.help(cause.trim())
        } else {
            fault
        })
    };
    placed().unwrap_or_else(|| ReadError::in_file(&document.name, &text))
}

fn translate(query: &spargebra::Query, kb: &mut Kb) -> Result<Query, Fault> {
    use spargebra::Query::*;
    let mut pattern = match query {
        Construct { .. } => return lacking("CONSTRUCT"),
        Describe { .. } => return lacking("DESCRIBE"),
        Select { dataset: Some(_), .. } | Ask { dataset: Some(_), .. } => return lacking("FROM"),
        Select { pattern, .. } | Ask { pattern, .. } => pattern,
    };
    let mut columns = Vec::new();
    if let GraphPattern::Distinct { inner } | GraphPattern::Reduced { inner } = pattern {
        pattern = inner;
    }
    if let GraphPattern::Project { inner, variables } = pattern {
        pattern = inner;
        if matches!(query, Select { .. }) {
            columns.extend(variables.iter().map(|variable| variable.as_str().to_owned()));
        }
    }

    let mut unions: Vec<Union> = Vec::new();
    for triples in branches(pattern)? {
        let (rule, annotations) = branch(kb, triples)?;
        match unions
            .iter_mut()
            .find(|union| union.rules[0].head == rule.head && union.annotations == annotations)
        {
            Some(union) => union.rules.push(rule),
            None => {
                let union =
                    Union { rules: vec![rule], annotations, places: Vec::new(), answers_anonymous: true };
                let variables = union.variables();
                let place =
                    |column: &String| variables.iter().position(|&variable| kb.terms[variable] == **column);
                unions.push(Union { places: columns.iter().map(place).collect(), ..union });
            }
        }
    }
    Ok(Query { columns, unions })
}

/// The rule for the `triples` that are about individuals, and the atoms for those that are about annotations.
fn branch(kb: &mut Kb, triples: Vec<&TriplePattern>) -> Result<(Conjunction, Vec<AnnotationAtom>), Fault> {
    let (mut logical, mut annotations) = (Vec::new(), Vec::new());
    for triple in triples {
        match annotation_property(kb, &triple.predicate)? {
            Some(property) => {
                let ends = [&triple.subject, &triple.object].map(|end| annotation_term(&mut kb.terms, end));
                annotations.push(AnnotationAtom { property, ends });
            }
            None => logical.push(triple),
        }
    }
    // A blank node of the query that has an annotation can only be an individual of the input.
    let (terms, annotated) =
        (&mut kb.terms, annotations.iter().flat_map(|atom| atom.variables()).collect_vec());
    let in_head = |end: &TermPattern| {
        variable(terms, end)
            .filter(|variable| matches!(end, TermPattern::Variable(_)) || annotated.contains(variable))
    };
    let ends = logical.iter().flat_map(|triple| [&triple.subject, &triple.object]);
    let head = ends.filter_map(in_head).sorted().dedup().collect_vec();
    let rule = Conjunction { body: logical.iter().map(|triple| atom(terms, triple)).try_collect()?, head };
    super::fault(terms, &rule).map_or(Ok((rule, annotations)), |fault| Err(Fault::Other(fault)))
}

/// The annotation property that `predicate` is, unless an axiom has it as an object or a data property.
fn annotation_property(kb: &mut Kb, predicate: &NamedNodePattern) -> Result<Option<Text>, Fault> {
    let NamedNodePattern::NamedNode(predicate) = predicate else { return Ok(None) };
    let (iri, terms) = (name(predicate.as_str()), &mut kb.terms);
    let is_built_in = is_structural(iri) && ANNOTATION_PROPERTIES.contains(&local_name(iri));
    if terms.properties.find(iri).is_some()
        || terms.data_properties.find(iri).is_some()
        || is_structural(iri) && !is_built_in
    {
        return Ok(None);
    }
    if kb.ontologies.is_empty() && (kb.dropped_annotations || is_built_in && !kb.labels.is_empty()) {
        let reason =
            "is no object or data property, and the knowledge base was loaded without its annotations";
        return Err(Fault::Other(format!("<{iri}> {reason}")));
    }
    let property = terms.texts.intern(iri);
    let has_it = |ontology: &Ontology| {
        ontology.assertions_of(property).next().is_some()
            || ontology
                .annotation_axioms
                .iter()
                .any(|entry| entry.axiom == AnnotationAxiom::Declare(property))
    };
    Ok((is_built_in || kb.ontologies.iter().any(has_it)).then_some(property))
}

fn annotation_term(terms: &mut Terms, term: &TermPattern) -> AnnotationTerm {
    let mut text = |text: &str| terms.texts.intern(text);
    AnnotationTerm::Constant(match term {
        TermPattern::NamedNode(node) => AnnotationValue::Iri(text(name(node.as_str()))),
        TermPattern::Literal(literal) => match literal.language() {
            Some(language) => AnnotationValue::Tagged(text(literal.value()), text(language)),
            None => AnnotationValue::Typed(text(literal.value()), text(name(literal.datatype().as_str()))),
        },
        TermPattern::Variable(variable) => {
            return AnnotationTerm::Variable(terms.variables.intern(variable.as_str()));
        }
        TermPattern::BlankNode(node) => {
            return AnnotationTerm::Variable(terms.variables.intern(&node.to_string()));
        }
    })
}

/// `pattern` as a union of basic graph patterns.
fn branches(pattern: &GraphPattern) -> Result<Vec<Vec<&TriplePattern>>, Fault> {
    use GraphPattern::*;
    let found: Vec<Vec<_>> = match pattern {
        Bgp { patterns } => vec![patterns.iter().collect()],
        Union { left, right } => [branches(left)?, branches(right)?].concat(),
        Join { left, right } => {
            let pairs = branches(left)?.into_iter().cartesian_product(branches(right)?);
            pairs.map(|(left, right)| [left, right].concat()).take(Query::MOST_RULES + 1).collect()
        }
        Path { .. } => return lacking("a property path with `*`, `+`, `?`, `|` or `!`"),
        LeftJoin { .. } => return lacking("OPTIONAL"),
        Filter { inner, .. } => return branches(inner).and(lacking("FILTER")),
        Extend { inner, .. } => return branches(inner).and(lacking("BIND or an expression with AS")),
        Graph { .. } => return lacking("GRAPH"),
        Minus { .. } => return lacking("MINUS"),
        Values { .. } => return lacking("VALUES"),
        OrderBy { .. } => return lacking("ORDER BY"),
        Slice { .. } => return lacking("LIMIT or OFFSET"),
        Group { .. } => return lacking("GROUP BY or an aggregate"),
        Service { .. } => return lacking("SERVICE"),
        Project { .. } | Distinct { .. } | Reduced { .. } => return lacking("a subquery"),
    };
    if found.len() > Query::MOST_RULES {
        return Err(Fault::Other(format!(
            "the unions multiply out to more than {} branches",
            Query::MOST_RULES
        )));
    }
    Ok(found)
}

fn name(iri: &str) -> &str {
    iri.strip_prefix(BARE).unwrap_or(iri)
}

/// Whether `iri` belongs to the vocabulary in which axioms and annotations are written.
fn is_structural(iri: &str) -> bool {
    let constants = ["Thing", "Nothing", "topObjectProperty", "bottomObjectProperty"];
    [OWL, RDF, RDFS].iter().any(|namespace| iri.starts_with(namespace))
        && !constants.contains(&local_name(iri))
}

fn variable(terms: &mut Terms, term: &TermPattern) -> Option<Variable> {
    match term {
        TermPattern::Variable(variable) => Some(terms.variables.intern(variable.as_str())),
        TermPattern::BlankNode(node) => Some(terms.variables.intern(&node.to_string())),
        _ => None,
    }
}

fn element(terms: &mut Terms, term: &TermPattern) -> Result<Argument, Fault> {
    match term {
        TermPattern::NamedNode(node) => {
            Ok(Argument::Individual(terms.individuals.intern(name(node.as_str()))))
        }
        _ => variable(terms, term)
            .map(Argument::Variable)
            .ok_or_else(|| Fault::Other(format!("expected an individual, found {term}"))),
    }
}

fn value(terms: &mut Terms, term: &TermPattern) -> Result<DataArgument, Fault> {
    match term {
        TermPattern::Literal(literal) => Ok(DataArgument::Literal(match literal.language() {
            Some(language) => terms.text_literal(literal.value(), language),
            None => terms.typed_literal(literal.value(), name(literal.datatype().as_str())),
        })),
        _ => variable(terms, term)
            .map(DataArgument::Variable)
            .ok_or_else(|| Fault::Other(format!("expected a literal after a data property, found {term}"))),
    }
}

fn atom(
    terms: &mut Terms,
    TriplePattern { subject, predicate, object }: &TriplePattern,
) -> Result<RuleAtom, Fault> {
    let NamedNodePattern::NamedNode(predicate) = predicate else {
        return lacking("a variable as a property");
    };
    let (subject, property) = (element(terms, subject)?, name(predicate.as_str()));
    if property.strip_prefix(RDF) == Some("type") {
        let TermPattern::NamedNode(class) = object else {
            return lacking("a variable or an expression as a class");
        };
        return match name(class.as_str()) {
            class if class.strip_prefix(OWL) == Some("NamedIndividual") => {
                Ok(RuleAtom::Concept(Concept::TOP, subject))
            }
            class if is_structural(class) => lacking(format!("asking for <{class}>")),
            class => Ok(RuleAtom::Concept(terms.named_concept(class), subject)),
        };
    }
    let is_data = match object {
        TermPattern::Literal(_) => true,
        _ => terms.data_properties.find(property).is_some() && terms.properties.find(property).is_none(),
    };
    if property.strip_prefix(OWL) == Some("sameAs") {
        Ok(RuleAtom::Same(subject, element(terms, object)?))
    } else if is_structural(property) {
        lacking(format!("asking for <{property}>"))
    } else if is_data {
        Ok(RuleAtom::Data(terms.data_properties.intern(property), subject, value(terms, object)?))
    } else {
        Ok(RuleAtom::Role(terms.named_role(property), subject, element(terms, object)?))
    }
}
