//! SPARQL's `SELECT` and `ASK` over basic graph patterns and `UNION`.
//!
//! Every variable goes into the head of its rule, and is projected away afterwards if it is not selected. Blank
//! nodes are the variables that range over all elements.

use itertools::Itertools;
use spargebra::SparqlParser;
use spargebra::algebra::GraphPattern;
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

use crate::read::document::Document;
use crate::read::{ReadError, decode};
use syntax::vocabulary::{OWL, RDF, RDFS, STANDARD_PREFIXES, local_name};
use syntax::{Argument, Concept, Conjunction, DataArgument, Kb, Query, RuleAtom, Terms, Union, Variable};

/// The base of relative IRIs. It is cut off again, so that `<alice>` is the bare name `alice`.
const BARE: &str = "bare:/";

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
    translate(&parsed, &mut kb.terms).map_err(|fault| match fault {
        Fault::Lacking(feature) => ReadError::in_file(&document.name, format!("{feature} is not supported"))
            .help("a query is a SELECT or an ASK over triple patterns about individuals, and UNION"),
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
    let own = kb.prefixes.iter().map(|(prefix, iri)| (&**prefix, &**iri));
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

fn translate(query: &spargebra::Query, terms: &mut Terms) -> Result<Query, Fault> {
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
        let ends = triples.iter().flat_map(|triple| [&triple.subject, &triple.object]);
        let named = ends.filter(|end| matches!(end, TermPattern::Variable(_)));
        let head = named.filter_map(|end| variable(terms, end)).sorted().dedup().collect_vec();
        let rule =
            Conjunction { body: triples.iter().map(|triple| atom(terms, triple)).try_collect()?, head };
        super::fault(terms, &rule).map_or(Ok(()), |fault| Err(Fault::Other(fault)))?;
        match unions.iter_mut().find(|union| union.rules[0].head == rule.head) {
            Some(union) => union.rules.push(rule),
            None => {
                let place =
                    |column: &String| rule.head.iter().position(|&variable| terms[variable] == **column);
                unions.push(Union {
                    places: columns.iter().map(place).collect(),
                    rules: vec![rule],
                    answers_anonymous: true,
                });
            }
        }
    }
    Ok(Query { columns, unions })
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
