//! Joins the answers to the rules of a union with the annotation assertions of the input.
//!
//! Annotations have no logical meaning, so they are matched as they are written. Their subjects and values become
//! individuals and literals of the knowledge base, to stand in rows; so this must come after all reasoning.

use base::budget::{Budget, Unknown};
use itertools::Itertools;
use syntax::{AnnotationAtom, AnnotationTerm, AnnotationValue, Kb, Terms, Union, Variable};

use super::answers::{Answers, Binding, Row};

/// Adds to `answers` the rows of `union`. `matches` has a cell for each variable in the heads of its rules.
pub(super) fn join(
    kb: &mut Kb,
    union: &Union,
    matches: Answers,
    answers: &mut Answers,
    budget: &Budget,
) -> Result<(), Unknown> {
    let variables = union.variables();
    let certain = matches.rows.into_iter().map(|row| (row, None));
    let mut rows =
        certain.chain(matches.undecided.into_iter().map(|(row, cause)| (row, Some(cause)))).collect_vec();
    rows.iter_mut().for_each(|(row, _)| row.resize(variables.len(), None));
    let mut atoms = union.annotations.clone();
    while let (Some((first, _)), false) = (rows.first(), atoms.is_empty()) {
        // All rows bind the same variables. The atom with the most known ends has the fewest matches.
        let is_known =
            |end: &&AnnotationTerm| place(&variables, **end).is_none_or(|place| first[place].is_some());
        let next = atoms.iter().position_max_by_key(|atom| atom.ends.iter().filter(is_known).count());
        rows = extend(kb, atoms.swap_remove(next.unwrap_or(0)), &variables, &rows, budget)?;
    }
    for (row, cause) in rows {
        let row = union.places.iter().map(|&place| row[place?]).collect();
        match cause {
            None => _ = answers.rows.insert(row),
            Some(cause) => answers.undecided.push((row, cause)),
        }
    }
    Ok(())
}

/// A cell for each variable, and why the row is undecided if it is.
type PartialRow = (Row, Option<String>);

/// All ways to extend one of `rows` by a match of `atom`.
fn extend(
    kb: &mut Kb,
    atom: AnnotationAtom,
    variables: &[Variable],
    rows: &[PartialRow],
    budget: &Budget,
) -> Result<Vec<PartialRow>, Unknown> {
    let Kb { terms, ontologies, .. } = kb;
    let places = atom.ends.map(|end| place(variables, end));
    let constants = atom.ends.map(|end| match end {
        AnnotationTerm::Constant(value) => Some(binding(terms, value)),
        AnnotationTerm::Variable(_) => None,
    });
    let known = |row: &Row| [0, 1].map(|end| places[end].map_or(constants[end], |place| row[place]));
    let is_known = known(&rows[0].0).map(|end| end.is_some());
    let pairs = ontologies.iter().flat_map(|ontology| ontology.assertions_of(atom.property));
    let pairs = pairs.map(|pair| pair.map(|value| binding(terms, value)));
    let index = pairs.into_group_map_by(|pair| [0, 1].map(|end| is_known[end].then_some(pair[end])));
    let mut extended = Vec::new();
    for (row, cause) in rows {
        budget.check()?;
        for pair in index.get(&known(row)).into_iter().flatten() {
            let mut row = row.clone();
            let fits = |(place, end): (Option<usize>, Binding)| {
                place.is_none_or(|place| *row[place].get_or_insert(end) == end)
            };
            if places.into_iter().zip(*pair).all(fits) {
                extended.push((row, cause.clone()));
            }
        }
    }
    Ok(extended)
}

/// The cell of `term`, if it is a variable.
fn place(variables: &[Variable], term: AnnotationTerm) -> Option<usize> {
    variables.iter().position(|&variable| term == AnnotationTerm::Variable(variable))
}

fn binding(terms: &mut Terms, value: AnnotationValue) -> Binding {
    match value {
        AnnotationValue::Anonymous(individual) => Binding::Individual(individual),
        AnnotationValue::Iri(iri) => Binding::Individual(terms.individuals.intern(&terms.texts[iri])),
        AnnotationValue::Typed(text, suffix) | AnnotationValue::Tagged(text, suffix) => {
            let [text, suffix] = [text, suffix].map(|text| terms[text].to_owned());
            let is_typed = matches!(value, AnnotationValue::Typed(..));
            Binding::Value(if is_typed {
                terms.typed_literal(&text, &suffix)
            } else {
                terms.text_literal(&text, &suffix)
            })
        }
    }
}
