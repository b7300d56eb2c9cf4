//! Each answer of the simplex carries its own proof, which these tests check.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use base::index::Id;

const COLUMNS: usize = 5;

/// The coefficients of each row, and last its constant.
type Rows = Vec<(RowId, Vec<i64>)>;

fn check(simplex: &mut Simplex, rows: &Rows, columns: usize) -> Result<(), TestCaseError> {
    match simplex.solve(&Budget::default())? {
        Ok(solution) => {
            prop_assert!(solution.numerators.iter().all(|entry| entry.1.is_positive()));
            for (_, row) in rows {
                let sum = solution.sum(|column| Some(row[column.index()].into()));
                prop_assert!(!(sum + &solution.denominator * row[COLUMNS]).is_negative());
            }
            let form = simplex.fractional_form(
                &solution,
                [Face::Tight, Face::Hull][rows.len() % 2],
                |_| false,
                &Budget::default(),
            )?;
            prop_assert_eq!(form.is_none(), solution.denominator.is_one());
            let coefficient = |column| Some(form.as_ref()?.iter().find(|term| term.0 == column)?.1.clone());
            prop_assert_eq!(form.is_none(), solution.sum(coefficient).is_multiple_of(&solution.denominator));
        }
        Err(multipliers) => {
            let row = |id: &RowId| &rows.iter().find(|row| row.0 == *id).expect("a row that is present").1;
            let sum = |at: usize| multipliers.iter().map(|(id, factor)| factor * row(id)[at]).sum::<Int>();
            prop_assert!(multipliers.iter().all(|entry| entry.1.is_positive()));
            prop_assert!(sum(COLUMNS).is_negative() && (0..columns).all(|at| !sum(at).is_positive()));
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn answers_hold_while_rows_and_columns_change(steps in vec((0..4, vec(-4i64..6, COLUMNS + 1)), 30)) {
        let (mut simplex, mut rows, mut columns) = (Simplex::default(), Rows::new(), 0);
        for (step, numbers) in steps {
            if step == 0 && columns < COLUMNS {
                simplex.add_column(|id| rows.iter().find(|row| row.0 == id).unwrap().1[columns].into());
                columns += 1;
            } else if step == 1 && !rows.is_empty() {
                simplex.remove_row(rows.remove(numbers[0].unsigned_abs() as usize % rows.len()).0);
            } else {
                let coefficients = (0..columns).map(|at| (ColumnId::new(at), numbers[at].into()));
                rows.push((simplex.add_row(numbers[COLUMNS].into(), coefficients), numbers));
            }
            check(&mut simplex, &rows, columns)?;
        }
    }
}

#[test]
fn a_form_shows_that_even_parts_make_no_odd_sum() {
    let mut simplex = Simplex::default();
    let columns = [(); 2].map(|()| simplex.add_column(|_| Int::ZERO));
    for sign in [1, -1] {
        let coefficients = columns.into_iter().zip([6 * sign, 4 * sign].map(Int::from));
        simplex.add_row((-1_000_001 * sign).into(), coefficients);
    }
    let solution = simplex.solve(&Budget::default()).unwrap().unwrap();
    let form =
        simplex.fractional_form(&solution, Face::Hull, |_| false, &Budget::default()).unwrap().unwrap();
    assert_eq!(form, [(columns[0], 3.into()), (columns[1], 2.into())]);
}
