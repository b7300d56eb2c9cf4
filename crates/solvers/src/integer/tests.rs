use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn holds(rows: &[Row], values: &[u64]) -> bool {
    rows.iter().all(|row| (row.at_least..=row.at_most.unwrap_or(u64::MAX)).contains(&row.sum(values)))
}

/// Whether `rows` can be met; a solution is checked.
fn feasible(columns: usize, rows: &[Row]) -> bool {
    let found = solve(columns, rows, &Budget::default()).unwrap();
    found.inspect(|values| assert!(holds(rows, values), "{values:?}")).is_some()
}

fn exactly(columns: impl IntoIterator<Item = usize>, sum: u64) -> Row {
    Row { columns: columns.into_iter().collect(), at_least: sum, at_most: Some(sum) }
}

fn bits(mask: u32) -> impl Iterator<Item = usize> {
    (0..32).filter(move |bit| mask >> bit & 1 == 1)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn agrees_with_brute_force(
        rows in prop::collection::vec((0..64u32, 0..4u64, prop::option::weighted(0.8, prop_oneof![Just(0), 0..3u64])), 1..7),
    ) {
        let row = |&(mask, at_least, width): &(u32, u64, Option<u64>)| {
            Row { columns: bits(mask).collect(), at_least, at_most: width.map(|width| at_least + width) }
        };
        let rows = rows.iter().map(row).collect_vec();
        // No column need exceed the largest lower bound.
        let exists = (0..1 << 12).any(|code| holds(&rows, &[0, 2, 4, 6, 8, 10].map(|at| code >> at & 3)));
        prop_assert_eq!(feasible(6, &rows), exists);
    }

    #[test]
    fn finds_a_planted_solution(
        values in prop::collection::vec(prop_oneof![Just(0), 0..3u64, 0..1u64 << 59], 20),
        rows in prop::collection::vec((0..1u32 << 20, 0..4u8), 2..11),
    ) {
        let row = |&(mask, kind): &(u32, u8)| {
            let sum = bits(mask).map(|column| values[column]).sum();
            let at_least = if kind == 0 { 0 } else { sum };
            Row { columns: bits(mask).collect(), at_least, at_most: (kind != 1).then_some(sum) }
        };
        prop_assert!(feasible(20, &rows.iter().map(row).collect_vec()));
    }

    /// Each column lies in `k` rows, so the rows' sums add up to a multiple of `k`; here they do not.
    #[test]
    fn refutes_a_wrong_remainder(
        k in 2..5usize,
        columns in prop::collection::vec((Just((0..8).collect_vec()).prop_shuffle(), 0..1u64 << 56), 8..30),
        as_inequalities: bool,
        loose: bool,
    ) {
        let row = |number| {
            let members = columns.iter().positions(|column| column.0[..k].contains(&number)).collect_vec();
            let sum: u64 = members.iter().map(|&column| columns[column].1).sum();
            exactly(members, sum + u64::from(number == 0))
        };
        let mut rows = (0..8).map(row).collect_vec();
        if loose {
            rows[1].at_most = Some(rows[1].at_least + k as u64 - 2);
        }
        if as_inequalities {
            let halves = |row: Row| [Row { at_least: 0, ..row.clone() }, Row { at_most: None, ..row }];
            rows = rows.into_iter().flat_map(halves).collect();
        }
        prop_assert!(!feasible(columns.len(), &rows));
    }
}

#[test]
fn an_odd_cycle_needs_an_even_total() {
    for (sum, expected) in [(u64::MAX, false), (u64::MAX - 1, true), (1, false), (2, true)] {
        let rows = (0..5).map(|row| exactly([row, (row + 1) % 5], sum)).collect_vec();
        assert_eq!(feasible(5, &rows), expected, "{sum}");
    }
}

#[test]
fn one_column_serves_all_rows_that_it_can() {
    let rows = [(vec![0, 2], 3), (vec![1, 2], 7)].map(|(columns, at_least)| Row {
        columns,
        at_least,
        at_most: None,
    });
    assert_eq!(solve(3, &rows, &Budget::default()), Ok(Some(vec![0, 0, 7])));
}

#[test]
fn a_spent_budget_is_unknown() {
    let rows = [exactly([0, 1], 1), exactly([1, 2], 1), exactly([0, 2], 1)];
    let budget = Budget::new(
        Some(Default::default()),
        None,
        Default::default(),
        base::budget::Gauges { clock: Default::default, memory: || None },
    );
    assert_eq!(solve(3, &rows, &budget), Err(Unknown::Timeout));
}
