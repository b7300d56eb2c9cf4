//! What to branch on, so that the search for integers does not walk through a large number one unit at a time.
//!
//! Unimodular steps turn the columns into new integer unknowns, of which each tight row fixes one. If a fixed one
//! is fractional, no integers meet those rows with equality, and a branch on it leaves their whole face (Dillig,
//! Dillig and Aiken, "Cuts from Proofs"). Otherwise the free ones are the coordinates of the integer points on it.

use itertools::Itertools;
use num_traits::Signed;

use super::{ColumnId, Int, Simplex, Solution, Sum};
use base::index::IdVec;

impl Simplex {
    /// Integer coefficients whose sum over the columns is fractional in `solution`, or `None` if it is integral.
    /// Columns for which `is_minor` holds are left out where there is a choice.
    pub fn fractional_form(
        &self,
        solution: &Solution,
        is_minor: impl Fn(ColumnId) -> bool,
    ) -> Option<Vec<(ColumnId, Int)>> {
        let value = |sum: &Sum<ColumnId>| solution.sum(|column| sum.coefficient(column).cloned());
        let is_fractional = |form: &Sum<ColumnId>| !value(form).is_multiple_of(&solution.denominator);
        let is_tight = |row: &&Sum<ColumnId>| (value(row) + &row.constant * &solution.denominator).is_zero();
        let mut rows = self.rows.values().iter().flatten().filter(is_tight).cloned().collect_vec();
        // The new unknowns, each under the name of the column that it began as.
        let single = |column| Sum { constant: Int::ZERO, terms: vec![(column, Int::ONE)] };
        let mut forms: IdVec<ColumnId, _> = self.columns.ids().map(single).collect();

        let cost = |(column, coefficient): &(ColumnId, Int)| (coefficient.abs(), !is_minor(*column));
        loop {
            rows.retain(|row| !row.terms.is_empty());
            let Some(at) = rows.iter().position_min_by_key(|row| row.terms.iter().map(cost).min()) else {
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
