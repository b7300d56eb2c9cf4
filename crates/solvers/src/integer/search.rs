//! Branch and cut.
//!
//! Branching alone can walk through a large number one unit at a time. So each branch first asks its
//! [`Lattice`] and tries Gomory's cuts, neither of which depends on the size of the numbers. Branching makes
//! the search end when they stall.

use super::Row;
use super::lattice::Lattice;
use super::tableau::{Line, Number, Stop, Tableau, Variable};
use base::budget::Budget;

/// More cuts than this between branches tend to swell the coefficients for no gain.
const CUTS_PER_BRANCH: usize = 8;

/// A solution of `rows`, which must bound every column from above.
pub(super) fn search<N: Number>(
    columns: usize,
    rows: &[Row],
    budget: &Budget,
) -> Result<Option<Vec<u64>>, Stop> {
    let mut open = vec![Tableau::<N>::new(columns, rows)?];
    'branches: while let Some(mut tableau) = open.pop() {
        if !tableau.optimise(budget)? {
            continue;
        }
        let mut trial = tableau.clone();
        for _ in 0..CUTS_PER_BRANCH {
            let Some(fractional) = trial.fractional() else { return trial.solution(columns, &[]) };
            let Some(lattice) = Lattice::of(&trial)? else { continue 'branches };
            if let Some(values) = trial.solution(columns, &lattice.nearby_point(&trial.denominator)?)? {
                return Ok(Some(values));
            }
            let line = lattice.cramped().unwrap_or(fractional);
            let (constant, coefficients) = line.cut(&trial.denominator);
            trial.add(Variable::Cut, constant, coefficients);
            if !trial.optimise(budget)? {
                continue 'branches;
            }
            trial.lines.retain(|line| !matches!(line.basic, Variable::Cut(_)));
        }
        let Some(line) = tableau.fractional() else { return tableau.solution(columns, &[]) };
        for (constant, coefficients) in line.branches(&tableau.denominator) {
            let mut branch = tableau.clone();
            branch.add(Variable::Slack, constant, coefficients);
            open.push(branch);
        }
    }
    Ok(None)
}

impl<N: Number> Tableau<N> {
    /// The line with the least value that is no integer. Small values have few alternatives.
    fn fractional(&self) -> Option<&Line<N>> {
        let lines = self.lines.iter().filter(|line| !line.constant.is_multiple_of(&self.denominator));
        lines.min_by_key(|line| &line.constant)
    }
}

impl<N: Number> Line<N> {
    /// Gomory's cut. If `d·x = b + Σ a·y`, then `Σ (a mod d)·y ≥ −b mod d`, and the same with all signs
    /// turned; the one with the larger right side is taken.
    fn cut(&self, denominator: &N) -> (N, Vec<N>) {
        let remainder = self.constant.mod_floor(denominator);
        let lack = denominator.clone() - remainder.clone();
        let sign = if lack >= remainder { N::one() } else { -N::one() };
        let coefficients =
            self.coefficients.iter().map(|a| (a.clone() * sign.clone()).mod_floor(denominator));
        (-lack.max(remainder), coefficients.collect())
    }

    /// The slacks of `x ≤ ⌊value⌋` and of `x ≥ ⌈value⌉`.
    fn branches(&self, denominator: &N) -> [(N, Vec<N>); 2] {
        let remainder = self.constant.mod_floor(denominator);
        let down = (-remainder.clone(), self.coefficients.iter().map(|a| -a.clone()).collect());
        [down, (remainder - denominator.clone(), self.coefficients.clone())]
    }
}
