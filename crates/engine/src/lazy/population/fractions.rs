//! Splits that make a solution integral. They are on sums of counts, which are integers in each finite structure.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_integer::Integer;

use super::branching::Split;
use super::kinds::{Cube, cube};
use super::oracle::Oracle;
use super::problem::{Column, Count, Inequality, Problem};
use crate::compile::AtomLit;
use base::budget::Unknown;
use base::literal::Signed;
use solvers::linear::{ColumnId, Face, Int, Solution};

/// What the splits along one path take turns to look at. `None` is the least fractional count.
const TURNS: [Option<Face>; 4] = [None, Some(Face::Hull), Some(Face::Hull), Some(Face::Tight)];

/// A split on a sum that `solution` leaves fractional, after `earlier` such splits.
pub(super) fn split(
    oracle: &Oracle,
    problem: &mut Problem,
    solution: &Solution,
    earlier: usize,
) -> Result<Option<Split>, Unknown> {
    let (tally, denominator) = (problem.tally(solution), &solution.denominator);
    let edges =
        problem.columns().filter(|entry| !entry.1.arcs().is_empty()).map(|entry| entry.0).collect_vec();
    let is_edges = |column| edges.binary_search(&column).is_ok();
    let fractional = solution.numerators.iter().filter(|entry| !entry.1.is_multiple_of(denominator));
    let Some(&(column, _)) = fractional.min_by_key(|(column, value)| (is_edges(*column), value)) else {
        return Ok(None);
    };
    let counts =
        problem.counts.iter().map(|entry| entry.1).filter(|count| matches!(count, Count::Elements(_)));
    let values = counts.map(|count| (tally.value(count, &oracle.kinds), count));
    let least =
        values.filter(|entry| !entry.0.is_multiple_of(denominator)).min_by_key(|entry| entry.0.clone());
    let (terms, unit) = match (TURNS[earlier % TURNS.len()], least) {
        (None, Some((_, count))) => (vec![(count.clone(), Int::ONE)], Int::ONE),
        (None, None) => lift(oracle, problem, &[(column, Int::ONE)]),
        (Some(face), _) => {
            let form = problem.simplex.fractional_form(solution, face, is_edges, oracle.budget)?;
            lift(oracle, problem, &form.unwrap_or(vec![(column, Int::ONE)]))
        }
    };
    let value = terms.iter().map(|(count, factor)| tally.value(count, &oracle.kinds) * factor).sum::<Int>();
    let below = value.div_floor(&(denominator * &unit)) * &unit;
    let at_least = |bound: Int| Inequality { constant: -bound, terms: terms.clone() };
    Ok(Some(vec![vec![at_least(below.clone()).reversed()], vec![at_least(below + unit)]]))
}

/// A sum of counts that is a multiple of `form` on the columns so far, and that multiple. It is 2 if some count
/// sees both ends of each of its edges, and so is even.
fn lift(oracle: &Oracle, problem: &Problem, form: &[(ColumnId, Int)]) -> (Vec<(Count, Int)>, Int) {
    let kinds = &oracle.kinds;
    let mut factors: BTreeMap<&Column, &Int> =
        form.iter().map(|(id, factor)| (problem.column(*id), factor)).collect();
    let is_double = |column: &Column| matches!(column.arcs(), [first, second] if first == second);
    let unit = Int::from(1 + u8::from(factors.keys().any(|column| is_double(column))));
    let mut terms = Vec::new();
    while let Some((&column, &factor)) = factors.first_key_value() {
        let count = match *column {
            Column::Elements(kind) => {
                let harm = -Int::from(factors.len());
                let gain = |other| match factors.get(&Column::Elements(other)) == Some(&factor) {
                    true => (other, Int::ONE),
                    false => (other, harm.clone()),
                };
                Count::Elements(kinds.separate(kind, Cube::new(), problem.kinds().map(gain).collect()))
            }
            Column::Edges(_) => exactly(oracle, problem, column),
        };
        terms.push((count.clone(), factor * &unit / count.share(column, kinds)));
        factors.retain(|other, _| count.share(other, kinds) == 0);
    }
    (terms, unit)
}

/// A count that has the edges of `column` and those of no other column so far. It has no loops if `column` has none.
pub(super) fn exactly(oracle: &Oracle, problem: &Problem, column: &Column) -> Count {
    let arc = &column.arcs()[0];
    let rivals =
        problem.columns().flat_map(|entry| entry.1.arcs()).filter(|other| other.family == arc.family);
    let roles = rivals.flat_map(|other| &other.roles).sorted().dedup();
    let loopless =
        oracle.missing_loop(arc.near, &arc.roles).filter(|_| arc.near == arc.far).map(AtomLit::negative);
    let [near, far] = [arc.near, arc.far]
        .map(|kind| cube(oracle.kinds.single_out(kind, problem.kinds()).into_iter().chain(loopless)));
    let roles = roles.map(|&role| Signed::with_sign(role, arc.roles.contains(&role))).collect();
    Count::Edges { near, family: arc.family, roles, far }
}
