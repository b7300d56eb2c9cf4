//! What divisibility alone says about a tableau.
//!
//! The basic variables are integers exactly if every line is 0 modulo the denominator. In echelon form these
//! congruences either contradict each other or give an integer point near the vertex. The variables with the
//! most room are eliminated first, so the last congruences speak of the tightly bounded ones only.

use std::cmp::Reverse;

use itertools::Itertools;

use super::tableau::{Line, Number, Stop, Tableau, cross};

/// A line modulo the denominator that is 0 at the variables eliminated before `lead`. Its coefficient at
/// `lead` divides the denominator.
struct Congruence<N> {
    lead: usize,
    /// Whether `lead` has too little room to make up every remainder.
    cramped: bool,
    line: Line<N>,
}

pub(super) struct Lattice<N>(Vec<Congruence<N>>);

impl<N: Number> Lattice<N> {
    /// The echelon form, or `None` if no integers satisfy the lines, whatever their signs.
    pub fn of(tableau: &Tableau<N>) -> Result<Option<Self>, Stop> {
        let modulus = &tableau.denominator;
        let is_trivial = |line: &Line<N>| line.terms().all(|term| term.is_multiple_of(modulus));
        let mut open = tableau.lines.iter().filter(|line| !is_trivial(line)).cloned().collect_vec();
        open.iter_mut().flat_map(Line::terms_mut).for_each(|term| *term = term.mod_floor(modulus));
        let (capping, others): (Vec<_>, Vec<_>) = tableau.lines.iter().partition(|line| line.only_falls());
        let room = |lines: &[&Line<N>], place: usize| {
            let falling = lines.iter().filter(|line| line.coefficients[place].is_negative());
            let room = falling.map(|line| line.constant.div_floor(&line.coefficients[place].abs())).min();
            room.and_then(|room| room.to_u64()).unwrap_or(u64::MAX)
        };
        let cap = |place| N::from_u64(room(&capping, place)).filter(|cap| cap < modulus);
        let places = (0..tableau.width()).map(|place| (place, cap(place)));
        let mut congruences = Vec::new();
        for (lead, cap) in places
            .sorted_by_cached_key(|(place, cap)| (cap.clone().map(Reverse), Reverse(room(&others, *place))))
        {
            let Some(mut line) = open.iter().find(|line| !line.coefficients[lead].is_zero()).cloned() else {
                continue;
            };
            line.terms_mut().for_each(N::set_zero);
            line.coefficients[lead] = modulus.clone();
            for other in &mut open {
                while !other.coefficients[lead].is_zero() {
                    let quotient = line.coefficients[lead].div_floor(&other.coefficients[lead]);
                    for (own, theirs) in line.terms_mut().zip(other.terms()) {
                        *own = cross(own, &N::one(), &quotient, theirs)?.mod_floor(modulus);
                    }
                    std::mem::swap(&mut line, other);
                }
            }
            open.retain(|line| !is_trivial(line));
            congruences.push(Congruence { lead, cramped: cap.is_some(), line });
        }
        Ok(open.is_empty().then_some(Self(congruences)))
    }

    /// The last congruence over cramped variables that the vertex breaks.
    pub fn cramped(&self) -> Option<&Line<N>> {
        let cramped = self.0.iter().rev().filter(|congruence| congruence.cramped);
        cramped.map(|congruence| &congruence.line).find(|line| !line.constant.is_zero())
    }

    /// Small values for some non-basic variables that make all basic ones integers, though perhaps negative.
    pub fn nearby_point(&self, modulus: &N) -> Result<Vec<(usize, N)>, Stop> {
        let mut point = Vec::new();
        for Congruence { lead, line, .. } in self.0.iter().rev() {
            let lack = (-line.at(&point)?).mod_floor(modulus);
            point.push((*lead, lack.div_floor(&line.coefficients[*lead])));
        }
        Ok(point)
    }
}
