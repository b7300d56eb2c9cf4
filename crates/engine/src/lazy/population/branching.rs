//! Case splits, for what no linear row can say: that a cube is empty or has an element with all its witnesses, and
//! that two cubes have as many pairs as the product of their sizes.
//!
//! In a refutation the cases of each split cover all finite structures. A split on a size doubles or halves its
//! range, so the depth follows the digits of the numbers.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_integer::Integer;
use num_traits::Signed as _;

use super::kinds::{Arc, Cube, KindId, Origin, cube};
use super::markers::Goal;
use super::oracle::Oracle;
use super::problem::{Count, Inequality, Tally};
use super::signature::Family;
use super::stop::Stop;
use crate::compile::AtomLit;
use solvers::linear::Int;

/// The most splits on one size along one path. Doubling and then halving a range of 64 bits takes fewer.
const MOST_SPLITS: usize = 140;

/// The cases of a split, each as the inequalities that it assumes.
pub(super) type Split = Vec<Vec<Inequality>>;

/// What the cases that are being assumed say about the size of one cube.
struct Range {
    least: Int,
    most: Option<Int>,
    splits: usize,
}

impl Range {
    fn of(literals: &Cube, path: &[Inequality]) -> Self {
        let mut range = Self { least: Int::ZERO, most: None, splits: 0 };
        for Inequality { constant, terms } in path {
            if let [(Count::Elements(own), factor)] = &terms[..]
                && own == literals
                && factor.abs().is_one()
            {
                range.splits += 1;
                match factor.is_positive() {
                    true => range.least = range.least.max(-constant),
                    false => range.most = range.most.into_iter().chain([constant.clone()]).min(),
                }
            }
        }
        range
    }
}

/// A split on a representative of `kind`, unless one is assumed already. Being finite, it gets its own rows.
pub(super) fn on_representative(
    oracle: &mut Oracle,
    path: &[Inequality],
    kind: KindId,
    family: Family,
) -> Option<Split> {
    let (signature, atoms) = (&oracle.signature, oracle.kinds.atoms(kind));
    if oracle.kinds.markers(kind).iter().any(|marker| oracle.markers[marker].size() == 1) {
        return None;
    }
    let plain = atoms.iter().filter(|&&atom| !signature.is_marker(atom));
    let rules = plain
        .flat_map(|&atom| &oracle.game.program.universals_of[atom])
        .map(|rule| (rule.role, rule.trigger));
    let guards =
        signature.restrictions_of(atoms).map(|(_, restriction)| (restriction.role, restriction.guard));
    let bearing = rules
        .chain(guards)
        .filter(|&(role, atom)| signature.family(role) == family && !signature.is_marker(atom));
    // The atoms that bear on the family make the broader case. The others matter if it is among its own witnesses.
    let all = atoms.iter().copied().filter(|&atom| !signature.is_marker(atom));
    let cubes = [cube(bearing.map(|entry| AtomLit::positive(entry.1))), cube(all.map(AtomLit::positive))];
    cubes.into_iter().find_map(|literals| {
        let marker = oracle.representative(&literals);
        let (inhabited, empty) = (Count::marked(marker), Count::Elements(literals));
        Range::of(&vec![AtomLit::positive(marker)], path).least.is_zero().then(|| {
            vec![vec![Inequality::at_least(inhabited, Int::ONE)], vec![Inequality::at_most(empty, Int::ZERO)]]
        })
    })
}

/// The pairs of elements in two cubes. A model has only the loops that its letters have, so there the two differ.
struct Pairs<'a> {
    ends: [Cube; 2],
    family: Family,
    oracle: &'a Oracle<'a>,
    tally: &'a Tally,
}

impl Pairs<'_> {
    fn size(&self, side: usize) -> Int {
        self.tally.value(&Count::Elements(self.ends[side].clone()), &self.oracle.kinds)
    }

    /// The terms of `edges + loops`.
    fn terms(&self) -> Vec<(Count, Int)> {
        let loops = (self.oracle.goal == Goal::Model).then(|| Count::Elements(cube(self.ends.concat())));
        let counts = [Count::between(&self.ends[0], self.family, &self.ends[1])].into_iter().chain(loops);
        counts.map(|count| (count, Int::ONE)).collect()
    }

    /// The numerator of those terms.
    fn used(&self) -> Int {
        self.terms().iter().map(|term| self.tally.value(&term.0, &self.oracle.kinds)).sum()
    }

    /// A number that is positive if there are more edges than pairs, and negative if there are fewer.
    fn excess(&self) -> Int {
        self.used() * &self.tally.denominator - self.size(0) * self.size(1)
    }

    /// A split on the size of one end, whose first case bounds the edges by a multiple of the size of the other:
    /// from above if there are too many, and else from below.
    fn split(&self, path: &[Inequality]) -> Result<Split, Stop> {
        let has_too_many = self.excess().is_positive();
        let bound = |side: usize| {
            let (Range { least, most, splits }, size) = (Range::of(&self.ends[side], path), self.size(side));
            let beyond = |bound: &Int| self.used() - bound * self.size(1 - side);
            let (below, above) =
                (size.div_floor(&self.tally.denominator), Integer::div_ceil(&size, &self.tally.denominator));
            let (is_implied, bound) = match (has_too_many, most) {
                (true, Some(most)) if beyond(&most).is_positive() => (true, most),
                (false, _) if beyond(&least).is_negative() => (true, least),
                (true, _) if size.is_zero() => (true, size.clone()),
                (true, Some(most)) => (false, (least + most) / 2),
                (false, Some(most)) => (false, (least + most + 1) / 2),
                (true, None) => (false, below.max(least * 2)),
                (false, None) => (false, above.max(least * 2)),
            };
            (!is_implied, splits, size, side, bound)
        };
        let (_, splits, _, side, bound) = bound(0).min(bound(1));
        if splits > MOST_SPLITS {
            return Err(Stop::Inconclusive);
        }
        let [size, other] = [side, 1 - side].map(|side| Count::Elements(self.ends[side].clone()));
        let enough = Inequality::of(self.terms().into_iter().chain([(other, -&bound)]));
        Ok(match has_too_many {
            true => vec![
                vec![Inequality::at_most(size.clone(), bound.clone()), enough.reversed()],
                vec![Inequality::at_least(size, bound + 1)],
            ],
            false => vec![
                vec![Inequality::at_least(size.clone(), bound.clone()), enough],
                vec![Inequality::at_most(size, bound - 1)],
            ],
        })
    }
}

/// The numerator of the edges between each two kinds in each family, with the loops that a model cannot use.
fn edges_by_ends(oracle: &Oracle, tally: &Tally) -> BTreeMap<(KindId, Family, KindId), Int> {
    let mut edges = BTreeMap::new();
    for (arc, value) in tally.arcs() {
        let loops = || {
            if arc.near == arc.far && oracle.goal == Goal::Model { tally.size(arc.near) } else { Int::ZERO }
        };
        *edges.entry((arc.near, arc.family, arc.far)).or_insert_with(loops) += value;
    }
    edges
}

/// A split for two kinds that have more edges than pairs.
pub(super) fn on_capacity(
    oracle: &mut Oracle,
    tally: &Tally,
    path: &[Inequality],
) -> Result<Option<Split>, Stop> {
    let mut edges = edges_by_ends(oracle, tally);
    edges.retain(|&(near, _, far), used| &*used * &tally.denominator > tally.size(near) * tally.size(far));
    let Some(&(near, family, far)) = edges.keys().min_by_key(|key| tally.size(key.0)) else {
        // A representative also has rows about the loops that it lacks.
        let needs_loops = |(arc, count): &(&Arc, &Int)| {
            let size = tally.size(arc.near);
            arc.near == arc.far
                && (*count + &size) * &tally.denominator > &size * &size
                && oracle.missing_loop(arc.near, &arc.roles).is_some()
        };
        let crowded = tally.arcs().filter(needs_loops).collect_vec();
        return Ok(crowded
            .into_iter()
            .find_map(|(arc, _)| on_representative(oracle, path, arc.near, arc.family)));
    };
    if tally.size(near).is_zero() {
        let ends = [oracle.kinds.single_out(near, tally.sizes.keys().copied()), Cube::new()];
        return Pairs { ends, family, oracle, tally }.split(path).map(Some);
    }
    for &(near, family, _) in edges.keys() {
        let needs_several =
            oracle.signature.restrictions_of(oracle.kinds.atoms(near)).any(|(_, restriction)| {
                !restriction.is_at_most
                    && restriction.count > 1
                    && oracle.signature.family(restriction.role) == family
            });
        if let Some(split) = needs_several.then(|| on_representative(oracle, path, near, family)).flatten() {
            return Ok(Some(split));
        }
    }
    let ends = [near, far].map(|kind| oracle.kinds.single_out(kind, tally.kinds().into_iter()));
    let mut pairs = Pairs { ends, family, oracle, tally };
    for side in 0..2 {
        for at in (0..pairs.ends[side].len()).rev() {
            let literal = pairs.ends[side].remove(at);
            if literal.is_positive() || !pairs.excess().is_positive() {
                pairs.ends[side].insert(at, literal);
            }
        }
    }
    pairs.split(path).map(Some)
}

/// A split for two kinds that have pairs without an edge, although each label between them is counted.
pub(super) fn on_unjoined_pairs(
    oracle: &mut Oracle,
    tally: &Tally,
    path: &[Inequality],
) -> Result<Option<Split>, Stop> {
    let Some(pair_role) = oracle.game.form().pair_role else { return Ok(None) };
    let (family, edges) = (oracle.signature.family(pair_role), edges_by_ends(oracle, tally));
    let is_model = oracle.goal == Goal::Model;
    for [near, far] in tally.sizes.keys().copied().array_combinations_with_replacement() {
        let is_named = |kind| matches!(oracle.kinds.origin(kind), Origin::Group(_));
        let loops = if is_model && near == far { tally.size(near) } else { Int::ZERO };
        let used = edges.get(&(near, family, far)).unwrap_or(&loops) * &tally.denominator;
        if used == tally.size(near) * tally.size(far) || is_model && is_named(near) && is_named(far) {
            continue;
        }
        let letters = [near, far].map(|kind| oracle.signature.project(oracle.kinds.atoms(kind)));
        let blame =
            oracle.labels.blame(&oracle.game.program, [&letters[0], &letters[1]], true, oracle.budget)?;
        let Some(blame) = blame else { continue };
        let mut ends = blame.sides.map(cube);
        // In a model the pairs of individuals are the root's, so the cubes must have none of them in common.
        if is_model {
            ends[1] = oracle.kinds.single_out(far, tally.sizes.keys().copied());
            ends[0] = oracle.kinds.single_out(near, tally.sizes.keys().copied());
        }
        return Pairs { ends, family, oracle, tally }.split(path).map(Some);
    }
    Ok(None)
}
