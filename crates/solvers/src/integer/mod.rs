//! Exact counting: are there non-negative integers whose sums meet given bounds?
//!
//! A column is a kind of successor and a row is a number restriction. Most problems fall to a greedy try. The
//! rest go to branch and cut over exact arithmetic, in the narrowest integer type that does not overflow.

mod lattice;
mod search;
mod tableau;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use itertools::Itertools;
use num_bigint::BigInt;
use smallvec::{SmallVec, smallvec};

use self::search::search;
use self::tableau::Stop;
use base::budget::{Budget, Unknown};

/// Bounds on the sum of some columns, each listed once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    /// The unknowns that are added up.
    pub columns: Vec<usize>,
    /// The least that their sum may be.
    pub at_least: u64,
    /// The most that it may be, if there is a bound.
    pub at_most: Option<u64>,
}

impl Row {
    fn sum(&self, values: &[u64]) -> u64 {
        self.columns.iter().fold(0, |sum, &column| sum.saturating_add(values[column]))
    }
}

/// A value for each column that meets all `rows`, with few of them above zero, or `None` if there is none.
pub fn solve(columns: usize, rows: &[Row], budget: &Budget) -> Result<Option<Vec<u64>>, Unknown> {
    if rows.iter().any(|row| row.at_most.is_some_and(|most| most < row.at_least)) {
        return Ok(None);
    }
    let mut values = vec![0; columns];
    if fill_greedily(&mut values, rows) {
        return Ok(Some(values));
    }
    let Some(kernel) = Kernel::of(columns, rows) else { return Ok(None) };
    let Some(found) = kernel.solve(budget)? else { return Ok(None) };
    values.fill(0);
    for (&column, value) in kernel.columns.iter().zip(found) {
        values[column] = value;
    }
    let filled = fill_greedily(&mut values, rows);
    assert!(filled, "each row that is still short has an unbounded column");
    Ok(Some(values))
}

/// How well a column would serve the greedy try.
#[derive(Clone, Copy)]
struct Offer {
    short_rows: u32,
    bounded_rows: u32,
    /// The step at which one of its rows is met or full.
    step: u64,
}

/// Raises the column in the most short rows until no row is short, or none can rise. Each step meets a lower
/// bound or reaches an upper one, so there are at most two steps a row.
fn fill_greedily(values: &mut [u64], rows: &[Row]) -> bool {
    loop {
        let mut offers: SmallVec<[Offer; 16]> =
            smallvec![Offer { short_rows: 0, bounded_rows: 0, step: u64::MAX }; values.len()];
        let mut all_met = true;
        for row in rows {
            let sum = row.sum(values);
            let (short, bounded) = (sum < row.at_least, row.at_most.is_some());
            let step =
                if short { row.at_least - sum } else { row.at_most.map_or(u64::MAX, |most| most - sum) };
            all_met &= !short;
            for &column in &row.columns {
                let offer = &mut offers[column];
                offer.short_rows += u32::from(short);
                offer.bounded_rows += u32::from(bounded);
                offer.step = offer.step.min(step);
            }
        }
        let useful = offers.iter().enumerate().filter(|(_, offer)| offer.short_rows > 0 && offer.step > 0);
        let best = useful.min_by_key(|&(column, offer)| {
            (Reverse(offer.short_rows), offer.bounded_rows, values[column] == 0)
        });
        match best {
            Some((column, offer)) => values[column] += offer.step,
            None => return all_met,
        }
    }
}

/// The hard part of a problem. Each of its columns has an upper bound, so a search of it ends.
struct Kernel {
    /// The original number of each column.
    columns: Vec<usize>,
    rows: Vec<Row>,
}

impl Kernel {
    /// Drops the lower bounds that an unbounded column can meet, and the columns that must be zero, help no
    /// lower bound or repeat another. `None` if a row is then out of reach.
    fn of(columns: usize, rows: &[Row]) -> Option<Self> {
        let mut limits: Vec<Option<u64>> = vec![None; columns];
        for (row, most) in rows.iter().filter_map(|row| Some((row, row.at_most?))) {
            for &column in &row.columns {
                limits[column] = Some(limits[column].map_or(most, |limit| limit.min(most)));
            }
        }
        let mut kept = Vec::new();
        let mut memberships = vec![SmallVec::<[usize; 8]>::new(); columns];
        for row in rows {
            let reach = row.columns.iter().try_fold(0u64, |sum, &c| Some(sum.saturating_add(limits[c]?)));
            if reach.is_some_and(|reach| reach < row.at_least) {
                return None;
            }
            let at_least = if reach.is_some() { row.at_least } else { 0 };
            if at_least > 0 || row.at_most.is_some() {
                row.columns.iter().for_each(|&column| memberships[column].push(kept.len()));
                kept.push(Row { columns: Vec::new(), at_least, at_most: row.at_most });
            }
        }
        let helps = |&c: &usize| limits[c] != Some(0) && memberships[c].iter().any(|&r| kept[r].at_least > 0);
        let mut columns = (0..columns).filter(helps).collect_vec();
        columns.sort_by_key(|&column| &memberships[column]);
        columns.dedup_by_key(|column| &memberships[*column]);
        for (number, &column) in columns.iter().enumerate() {
            memberships[column].iter().for_each(|&row| kept[row].columns.push(number));
        }
        Some(Self { columns, rows: kept })
    }

    fn solve(&self, budget: &Budget) -> Result<Option<Vec<u64>>, Unknown> {
        for attempt in [search::<i64>, search::<i128>, search::<BigInt>] {
            match attempt(self.columns.len(), &self.rows, budget) {
                Ok(answer) => return Ok(answer),
                Err(Stop::Budget(reason)) => return Err(reason),
                Err(Stop::Overflow) => {}
            }
        }
        unreachable!("big integers do not overflow")
    }
}
