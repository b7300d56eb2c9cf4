//! Linear inequalities over non-negative rationals: a solution, or the multipliers that refute them (Farkas's lemma).

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

/// `Σ coefficients[j] · x[j] ≥ bound`
pub(super) struct Inequality {
    pub coefficients: Vec<i8>,
    pub bound: i128,
}

/// A solution, or else a non-negative integer for each inequality under which their sum has no positive coefficient
/// and a positive bound.
///
/// It is the dual simplex method without an objective, with Bland's rule. Each row gives a basic variable in terms of
/// the others. The variables are the columns and then the slack of each inequality.
pub(super) fn solve(columns: usize, inequalities: &[Inequality]) -> Result<Vec<BigRational>, Vec<BigInt>> {
    let number = |number: i128| BigRational::from_integer(number.into());
    let row = |own: &Inequality| {
        own.coefficients.iter().map(|&a| number(a.into())).chain([number(-own.bound)]).collect()
    };
    let mut rows: Vec<Vec<BigRational>> = inequalities.iter().map(row).collect();
    let (mut basic, mut free) = (Vec::from_iter(columns..columns + rows.len()), Vec::from_iter(0..columns));
    while let Some(short) =
        (0..rows.len()).filter(|&at| rows[at][columns].is_negative()).min_by_key(|&at| basic[at])
    {
        let Some(entering) =
            (0..columns).filter(|&at| rows[short][at].is_positive()).min_by_key(|&at| free[at])
        else {
            let scale =
                number(1) * rows[short].iter().fold(BigInt::from(1), |scale, entry| scale.lcm(entry.denom()));
            let mut multipliers = vec![BigInt::zero(); columns + rows.len()];
            multipliers[basic[short]] = scale.to_integer();
            free.iter()
                .zip(&rows[short])
                .for_each(|(&variable, entry)| multipliers[variable] = -(entry * &scale).to_integer());
            return Err(multipliers.split_off(columns));
        };
        let mut pivot = std::mem::take(&mut rows[short]);
        let divisor = -std::mem::replace(&mut pivot[entering], number(-1));
        pivot.iter_mut().for_each(|entry| *entry /= &divisor);
        for row in rows.iter_mut().filter(|row| row.get(entering).is_some_and(|entry| !entry.is_zero())) {
            let factor = std::mem::take(&mut row[entering]);
            row.iter_mut().zip(&pivot).for_each(|(entry, own)| *entry += own * &factor);
        }
        rows[short] = pivot;
        std::mem::swap(&mut basic[short], &mut free[entering]);
    }
    let value = |column| {
        basic.iter().position(|&own| own == column).map_or(number(0), |at| rows[at][columns].clone())
    };
    Ok((0..columns).map(value).collect())
}
