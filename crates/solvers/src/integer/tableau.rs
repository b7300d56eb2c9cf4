//! The dual simplex method without fractions, minimising the sum of the columns.
//!
//! Every variable, slack or not, is a non-negative integer. A line says
//! `denominator · basic = constant + Σ coefficient · non-basic`.
//!
//! Invariant: the denominator is the basis's determinant, up to sign, so the divisions of a pivot are exact
//! (Bareiss); and no cost is negative, so a tableau without negative constants is optimal.

use num_integer::Integer;
use num_traits::{CheckedMul, CheckedSub, FromPrimitive, Signed, ToPrimitive};

use super::Row;
use base::budget::{Budget, Unknown};

/// An integer type whose overflow can be noticed.
pub(super) trait Number:
    Clone + Integer + Signed + CheckedMul + CheckedSub + FromPrimitive + ToPrimitive
{
}

impl<N: Clone + Integer + Signed + CheckedMul + CheckedSub + FromPrimitive + ToPrimitive> Number for N {}

/// Why a search has no answer.
pub(super) enum Stop {
    Overflow,
    Budget(Unknown),
}

/// `a·b − c·d`. The least value of the type counts as overflow, so that every number can be negated.
pub(super) fn cross<N: Number>(a: &N, b: &N, c: &N, d: &N) -> Result<N, Stop> {
    let difference = || a.checked_mul(b)?.checked_sub(&c.checked_mul(d)?);
    difference().filter(|value| N::zero().checked_sub(value).is_some()).ok_or(Stop::Overflow)
}

/// A variable. The order is that of Bland's rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Variable {
    Column(usize),
    /// The slack of a row's bound or of a branch.
    Slack(usize),
    /// The slack of a cut, which the other lines imply for integers.
    Cut(usize),
}

#[derive(Clone, Debug)]
pub(super) struct Line<N> {
    pub basic: Variable,
    pub constant: N,
    pub coefficients: Vec<N>,
}

impl<N: Number> Line<N> {
    pub fn terms(&self) -> impl Iterator<Item = &N> {
        self.coefficients.iter().chain([&self.constant])
    }

    pub fn terms_mut(&mut self) -> impl Iterator<Item = &mut N> {
        self.coefficients.iter_mut().chain([&mut self.constant])
    }

    /// Whether no variable raises the line, so that it caps those that lower it.
    pub fn only_falls(&self) -> bool {
        !self.coefficients.iter().any(N::is_positive)
    }

    /// The right side when the listed non-basic variables have these values and the others are zero.
    pub fn at(&self, point: &[(usize, N)]) -> Result<N, Stop> {
        point.iter().try_fold(self.constant.clone(), |sum, (place, value)| {
            cross(&sum, &N::one(), &self.coefficients[*place], &-value.clone())
        })
    }
}

#[derive(Clone, Debug)]
pub(super) struct Tableau<N> {
    pub lines: Vec<Line<N>>,
    pub denominator: N,
    costs: Vec<N>,
    non_basic: Vec<Variable>,
    slacks: usize,
}

impl<N: Number> Tableau<N> {
    /// After this many pivots in a row, Bland's rule takes over: it is slower but cannot cycle.
    const PATIENCE: usize = 200;

    /// The tableau in which all columns are zero.
    pub fn new(columns: usize, rows: &[Row]) -> Result<Self, Stop> {
        let mut tableau = Self {
            lines: Vec::new(),
            denominator: N::one(),
            costs: vec![N::one(); columns],
            non_basic: (0..columns).map(Variable::Column).collect(),
            slacks: 0,
        };
        for row in rows {
            let lower = (row.at_least > 0).then(|| (row.at_least, N::one()));
            for (bound, sign) in lower.into_iter().chain(row.at_most.map(|most| (most, -N::one()))) {
                let mut coefficients = vec![N::zero(); columns];
                row.columns.iter().for_each(|&column| coefficients[column] = sign.clone());
                tableau.add(Variable::Slack, -sign * N::from_u64(bound).ok_or(Stop::Overflow)?, coefficients);
            }
        }
        Ok(tableau)
    }

    /// The number of non-basic variables.
    pub fn width(&self) -> usize {
        self.non_basic.len()
    }

    /// The columns' values at `point`, if every variable is a non-negative integer there.
    pub fn solution(&self, columns: usize, point: &[(usize, N)]) -> Result<Option<Vec<u64>>, Stop> {
        let mut variables: Vec<_> =
            point.iter().map(|(place, value)| (self.non_basic[*place], value.clone())).collect();
        for line in &self.lines {
            let (value, remainder) = line.at(point)?.div_rem(&self.denominator);
            if value.is_negative() || !remainder.is_zero() {
                return Ok(None);
            }
            variables.push((line.basic, value));
        }
        let mut values = vec![0; columns];
        for (variable, value) in variables {
            if let Variable::Column(column) = variable {
                values[column] = value.to_u64().ok_or(Stop::Overflow)?;
            }
        }
        Ok(Some(values))
    }

    /// Adds a line for a new slack, which must be an integer whenever the other variables are.
    pub fn add(&mut self, kind: fn(usize) -> Variable, constant: N, coefficients: Vec<N>) {
        self.lines.push(Line { basic: kind(self.slacks), constant, coefficients });
        self.slacks += 1;
    }

    /// Pivots until no constant is negative. False if the lines have no solution.
    pub fn optimise(&mut self, budget: &Budget) -> Result<bool, Stop> {
        let mut pivots = 0;
        loop {
            self.drop_forced_zeros();
            let careful = pivots >= Self::PATIENCE;
            let violated = self.lines.iter().enumerate().filter(|(_, line)| line.constant.is_negative());
            let leaving = match careful {
                true => violated.min_by_key(|(_, line)| line.basic),
                false => violated.min_by_key(|(_, line)| &line.constant),
            };
            let Some((leaving, line)) = leaving else { return Ok(true) };
            let Some(entering) = self.entering(line, careful)? else { return Ok(false) };
            budget.check().map_err(Stop::Budget)?;
            self.pivot(leaving, entering)?;
            pivots += 1;
        }
    }

    /// The non-basic variable that raises `line` at the least cost.
    fn entering(&self, line: &Line<N>, careful: bool) -> Result<Option<usize>, Stop> {
        let gains = &line.coefficients;
        let mut candidates = (0..gains.len()).filter(|&place| gains[place].is_positive());
        let Some(mut best) = candidates.next() else { return Ok(None) };
        for place in candidates {
            let excess = cross(&self.costs[place], &gains[best], &self.costs[best], &gains[place])?;
            let wins_tie = match careful {
                true => self.non_basic[place] < self.non_basic[best],
                false => gains[place] > gains[best],
            };
            if excess.is_negative() || (excess.is_zero() && wins_tie) {
                best = place;
            }
        }
        Ok(Some(best))
    }

    fn pivot(&mut self, leaving: usize, entering: usize) -> Result<(), Stop> {
        let mut solved = self.lines.swap_remove(leaving);
        let (pivot, old) = (solved.coefficients[entering].clone(), self.denominator.clone());
        let combine = |own: &N, factor: &N, other: &N| {
            cross(own, &pivot, factor, other)
                .map(|value| if old.is_one() { value } else { value / old.clone() })
        };
        let substitute = |coefficients: &mut [N], factor: &N| {
            for (own, other) in coefficients.iter_mut().zip(&solved.coefficients) {
                *own = combine(own, factor, other)?;
            }
            coefficients[entering] = factor.clone();
            Ok(())
        };
        for line in &mut self.lines {
            let factor = line.coefficients[entering].clone();
            if !factor.is_zero() || pivot != old {
                line.constant = combine(&line.constant, &factor, &solved.constant)?;
                substitute(&mut line.coefficients, &factor)?;
            }
        }
        let factor = self.costs[entering].clone();
        substitute(&mut self.costs, &factor)?;
        for value in solved.terms_mut() {
            *value = -value.clone();
        }
        solved.coefficients[entering] = old;
        std::mem::swap(&mut solved.basic, &mut self.non_basic[entering]);
        self.lines.push(solved);
        self.denominator = pivot;
        Ok(())
    }

    /// In a line that nothing raises, a variable is zero if one unit of it would make the line negative.
    /// This removes the slack of each equation, and so lets cuts see parity.
    fn drop_forced_zeros(&mut self) {
        for number in 0..self.lines.len() {
            let line = &self.lines[number];
            if line.constant.is_negative() || !line.only_falls() {
                continue;
            }
            let floor = -line.constant.clone();
            for place in (0..self.costs.len()).rev() {
                if self.lines[number].coefficients[place] < floor {
                    self.costs.swap_remove(place);
                    self.non_basic.swap_remove(place);
                    for line in &mut self.lines {
                        line.coefficients.swap_remove(place);
                    }
                }
            }
        }
    }
}
