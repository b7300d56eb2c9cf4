//! Linear inequalities over non-negative rationals, for problems whose rows and columns are found as they go.
//!
//! The method is the simplex without an objective of Dutertre and de Moura, "A Fast Linear-Arithmetic Solver for
//! DPLL(T)". It is exact and sparse, and goes on from its last basis after each change. The caller makes a
//! solution integral by branching, for which [`Simplex::fractional_form`] proposes what to branch on.

mod forms;
#[cfg(test)]
mod tests;

use std::ops::Add;

use itertools::{EitherOrBoth, Itertools};
use num_integer::Integer;
use num_traits::Signed;

pub use self::forms::Face;
use base::budget::{Budget, Unknown};
use base::index::{IdVec, ids};

/// An integer of any size. Small ones need no allocation.
pub type Int = dashu_int::IBig;

ids! {
    /// An inequality of a [`Simplex`].
    RowId;
    /// An unknown of a [`Simplex`].
    ColumnId;
}

/// A column, or the left side of a row. Neither may be negative. The order is that of Bland's rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Variable {
    Row(RowId),
    Column(ColumnId),
}

/// `constant + Σ coefficient · variable`, sorted by variable and without zeros.
#[derive(Clone, Debug)]
struct Sum<V> {
    constant: Int,
    terms: Vec<(V, Int)>,
}

/// `denominator · basic = sum`, over the variables that are not basic. The denominator is positive.
#[derive(Debug)]
struct Line {
    basic: Variable,
    denominator: Int,
    sum: Sum<Variable>,
}

/// A value for each column, as a fraction.
#[derive(Clone, Debug, Default)]
pub struct Solution {
    /// The denominator of all values. It is positive.
    pub denominator: Int,
    /// The numerators that are not zero, sorted by column.
    pub numerators: Vec<(ColumnId, Int)>,
}

/// Positive multipliers under which the rows add up to a negative constant and no positive coefficient, as in
/// Farkas' lemma. Only a new column whose coefficient in that sum is positive can make the rows feasible.
pub type Multipliers = Vec<(RowId, Int)>;

/// Rows `constant + Σ coefficient · column ≥ 0`, and a basis for them.
#[derive(Debug, Default)]
pub struct Simplex {
    /// The left side of each row, or `None` if it was removed.
    rows: IdVec<RowId, Option<Sum<ColumnId>>>,
    columns: IdVec<ColumnId, ()>,
    /// One for each row. The variables that are not basic are zero.
    lines: Vec<Line>,
    /// About how many numbers the pivots have computed. The caller may reset it.
    pub work: usize,
}

impl<V: Copy + Ord> Sum<V> {
    fn coefficient(&self, variable: V) -> Option<&Int> {
        self.terms.binary_search_by_key(&variable, |term| term.0).ok().map(|at| &self.terms[at].1)
    }

    fn take(&mut self, variable: V) -> Option<Int> {
        self.terms.binary_search_by_key(&variable, |term| term.0).ok().map(|at| self.terms.remove(at).1)
    }

    fn insert(&mut self, variable: V, coefficient: Int) {
        if !coefficient.is_zero() {
            self.terms.insert(self.terms.partition_point(|term| term.0 < variable), (variable, coefficient));
        }
    }

    /// Becomes `own · self + theirs · other`.
    fn combine(&mut self, own: &Int, theirs: &Int, other: &Self) {
        self.constant = &self.constant * own + &other.constant * theirs;
        let pairs =
            std::mem::take(&mut self.terms).into_iter().merge_join_by(&other.terms, |a, b| a.0.cmp(&b.0));
        let terms = pairs.map(|pair| match pair {
            EitherOrBoth::Left((variable, a)) => (variable, a * own),
            EitherOrBoth::Right((variable, b)) => (*variable, b * theirs),
            EitherOrBoth::Both((variable, a), (_, b)) => (variable, a * own + b * theirs),
        });
        self.terms = terms.filter(|term| !term.1.is_zero()).collect();
    }
}

impl Line {
    /// Replaces the basic variable of `other` by its sum. Returns the work that this took.
    fn substitute(&mut self, other: &Self) -> usize {
        let Some(factor) = self.sum.take(other.basic) else { return 0 };
        self.sum.combine(&other.denominator, &factor, &other.sum);
        self.denominator *= &other.denominator;
        let mut divisor = self.denominator.clone();
        for number in self.sum.terms.iter().map(|term| &term.1).chain([&self.sum.constant]) {
            if divisor.is_one() {
                return self.sum.terms.len();
            }
            divisor = divisor.gcd(number);
        }
        let numbers = self.sum.terms.iter_mut().map(|term| &mut term.1);
        numbers.chain([&mut self.sum.constant, &mut self.denominator]).for_each(|number| *number /= &divisor);
        2 * self.sum.terms.len()
    }
}

impl Simplex {
    /// Adds `constant + Σ coefficient · column ≥ 0`. The columns must be in order.
    pub fn add_row(&mut self, constant: Int, coefficients: impl Iterator<Item = (ColumnId, Int)>) -> RowId {
        let terms = coefficients.filter(|term| !term.1.is_zero()).collect_vec();
        let own = terms.iter().map(|(column, coefficient)| (Variable::Column(*column), coefficient.clone()));
        let sum = Sum { constant: constant.clone(), terms: own.collect() };
        let row = self.rows.push(Some(Sum { constant, terms }));
        let mut line = Line { basic: Variable::Row(row), denominator: Int::ONE, sum };
        self.work += self.lines.iter().map(|other| line.substitute(other)).sum::<usize>();
        self.lines.push(line);
        row
    }

    /// Withdraws `row`.
    pub fn remove_row(&mut self, row: RowId) {
        self.rows[row] = None;
        let variable = Variable::Row(row);
        if !self.lines.iter().any(|line| line.basic == variable) {
            let at = self.lines.iter().position(|line| line.sum.coefficient(variable).is_some());
            self.pivot(at.expect("a basis is regular, so each row occurs in some line"), variable);
        }
        self.lines.retain(|line| line.basic != variable);
    }

    /// Adds a column, with its `coefficient` in each row.
    pub fn add_column(&mut self, coefficient: impl Fn(RowId) -> Int) -> ColumnId {
        let column = self.columns.push(());
        for row in self.rows.ids() {
            if let Some(sum) = &mut self.rows[row] {
                sum.insert(column, coefficient(row));
            }
        }
        // Each line holds of the rows as they were, that is, of the new rows less the new column's part in them.
        let part = |variable| match variable {
            Variable::Row(row) => self.rows[row].as_ref()?.terms.last().filter(|term| term.0 == column),
            Variable::Column(_) => None,
        };
        for line in &mut self.lines {
            let own = part(line.basic).map_or(Int::ZERO, |part| &line.denominator * &part.1);
            let others = line
                .sum
                .terms
                .iter()
                .filter_map(|term| Some(&part(term.0)?.1 * &term.1))
                .fold(Int::ZERO, Add::add);
            line.sum.insert(Variable::Column(column), own - others);
        }
        column
    }

    /// A solution, or why there is none.
    pub fn solve(&mut self, budget: &Budget) -> Result<Result<Solution, Multipliers>, Unknown> {
        loop {
            let negative = self.lines.iter().enumerate().filter(|(_, line)| line.sum.constant.is_negative());
            let Some((at, line)) = negative.min_by_key(|(_, line)| line.basic) else {
                return Ok(Ok(self.solution()));
            };
            match line.sum.terms.iter().find(|term| term.1.is_positive()) {
                Some(&(entering, _)) => self.pivot(at, entering),
                None => {
                    let others = line.sum.terms.iter().map(|(variable, factor)| (*variable, -factor));
                    let all = others.chain([(line.basic, line.denominator.clone())]);
                    let of_row = |(variable, factor)| match variable {
                        Variable::Row(row) => Some((row, factor)),
                        Variable::Column(_) => None,
                    };
                    return Ok(Err(all.filter_map(of_row).collect()));
                }
            }
            budget.check()?;
        }
    }

    fn solution(&self) -> Solution {
        let values = self.lines.iter().filter_map(|line| match line.basic {
            Variable::Column(column) if !line.sum.constant.is_zero() => Some((column, line)),
            _ => None,
        });
        let denominator = values.clone().fold(Int::ONE, |common, (_, line)| {
            common.lcm(&(&line.denominator / line.denominator.gcd(&line.sum.constant)))
        });
        let numerators =
            values.map(|(column, line)| (column, &line.sum.constant * &denominator / &line.denominator));
        Solution { numerators: numerators.sorted().collect(), denominator }
    }

    /// Solves the line at `at` for `entering`.
    fn pivot(&mut self, at: usize, entering: Variable) {
        let Line { basic, denominator, mut sum } = self.lines.swap_remove(at);
        let factor = sum.take(entering).expect("the entering variable occurs in the line");
        sum.insert(basic, -denominator);
        if factor.is_positive() {
            let numbers = sum.terms.iter_mut().map(|term| &mut term.1);
            numbers.chain([&mut sum.constant]).for_each(|number| *number = -std::mem::take(number));
        }
        let solved = Line { basic: entering, denominator: factor.abs(), sum };
        self.work += self.lines.iter_mut().map(|line| line.substitute(&solved)).sum::<usize>();
        self.lines.push(solved);
    }
}

impl Solution {
    /// The numerator of `Σ coefficient · column`.
    pub fn sum(&self, coefficient: impl Fn(ColumnId) -> Option<Int>) -> Int {
        self.numerators
            .iter()
            .filter_map(|(column, value)| Some(coefficient(*column)? * value))
            .fold(Int::ZERO, Add::add)
    }
}
