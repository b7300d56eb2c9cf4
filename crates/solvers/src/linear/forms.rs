//! What to branch on, so that the search for integers does not walk through a large number one unit at a time.
//!
//! Unimodular steps turn the columns into new integer unknowns, of which each tight row fixes one. If a fixed one
//! is fractional, no integers meet those rows with equality, and a branch on it leaves their whole face (Dillig,
//! Dillig and Aiken, "Cuts from Proofs"). Otherwise the free ones are the coordinates of the integer points on it.

use itertools::Itertools;
use num_traits::Signed;

use super::{ColumnId, Int, Simplex, Solution, Sum};
use base::budget::{Budget, Unknown};
use base::index::IdVec;

/// The face of the solutions whose integer points are looked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Face {
    /// That of the rows which the given solution meets with equality.
    Tight,
    /// That of the rows and columns which are zero in all integer solutions, as far as rationals can tell.
    Hull,
}

impl Simplex {
    /// Integer coefficients whose sum over the columns is fractional in `solution`, or `None` if it is integral.
    /// Columns for which `is_minor` holds are left out where there is a choice.
    pub fn fractional_form(
        &mut self,
        solution: &Solution,
        face: Face,
        is_minor: impl Fn(ColumnId) -> bool,
        budget: &Budget,
    ) -> Result<Option<Vec<(ColumnId, Int)>>, Unknown> {
        let mut zeros = self.rows.values().iter().flatten().cloned().collect_vec();
        zeros.extend(self.columns.ids().filter(|_| face == Face::Hull).map(Sum::single));
        zeros.retain(|sum| sum.at(solution).is_zero());
        while face == Face::Hull && !zeros.is_empty() {
            let mut all = Sum { constant: Int::NEG_ONE, terms: Vec::new() };
            zeros.iter().for_each(|sum| all.combine(&Int::ONE, &Int::ONE, sum));
            let row = self.add_row(all.constant, all.terms.into_iter());
            let other = self.solve(budget)?;
            self.remove_row(row);
            let Ok(other) = other else { break };
            zeros.retain(|sum| sum.at(&other).is_zero());
        }
        zeros.iter_mut().for_each(|sum| sum.constant = Int::ZERO);
        Ok(self.eliminate(zeros, solution, is_minor))
    }

    /// Makes each of `rows` fix one new unknown, and returns the first unknown that is fractional in `solution`.
    fn eliminate(
        &self,
        mut rows: Vec<Sum<ColumnId>>,
        solution: &Solution,
        is_minor: impl Fn(ColumnId) -> bool,
    ) -> Option<Vec<(ColumnId, Int)>> {
        let is_fractional = |form: &Sum<ColumnId>| !form.at(solution).is_multiple_of(&solution.denominator);
        // The new unknowns, each under the name of the column that it began as.

        let mut forms: IdVec<ColumnId, _> = self.columns.ids().map(Sum::single).collect();

        let cost = |(column, coefficient): &(ColumnId, Int)| (coefficient.abs(), !is_minor(*column));
        loop {
            rows.retain(|row| !row.terms.is_empty());
            let Some(at) = rows
                .iter()
                .position_min_by_key(|row| (row.terms.len() > 1, row.terms.iter().map(cost).min()))
            else {
                break;
            };
            let (lead, divisor) = rows[at].terms.iter().min_by_key(|term| cost(term))?.clone();
            let others = rows[at].terms.iter().filter(|term| term.0 != lead);
            let quotients = Sum {
                constant: Int::ZERO,
                terms: others.map(|(column, coefficient)| (*column, coefficient / &divisor)).collect(),
            };
            for (column, quotient) in &quotients.terms {
                let other = forms[*column].clone();
                forms[lead].combine(&Int::ONE, quotient, &other);
            }
            for row in &mut rows {
                if let Some(factor) = row.coefficient(lead).map(|factor| -factor) {
                    row.combine(&Int::ONE, &factor, &quotients);
                }
            }
            if rows[at].terms.len() == 1 {
                if is_fractional(&forms[lead]) {
                    return Some(std::mem::take(&mut forms[lead].terms));
                }
                rows.iter_mut().for_each(|row| drop(row.take(lead)));
            }
        }
        let fractional = forms.values().iter().filter(|form| is_fractional(form));
        fractional.min_by_key(|form| form.terms.len()).map(|form| form.terms.clone())
    }
}

impl Sum<ColumnId> {
    fn single(column: ColumnId) -> Self {
        Self { constant: Int::ZERO, terms: vec![(column, Int::ONE)] }
    }

    /// The numerator of the sum in `solution`.
    fn at(&self, solution: &Solution) -> Int {
        solution.sum(|column| self.coefficient(column).cloned()) + &self.constant * &solution.denominator
    }
}
