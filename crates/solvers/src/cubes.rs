//! Weighted MaxSAT over cubes: can the weights of the true cubes add up to more than zero?
//!
//! The search propagates units and pure literals, splits what is left into components, and remembers the best
//! value of each, as model counters do. So its time follows how the cubes overlap, and not their number.

use std::rc::Rc;

use itertools::Itertools;
use num_traits::Signed as _;
use rustc_hash::FxHashMap;

use crate::linear::Int;
use crate::partition::Partition;
use base::budget::{Budget, Unknown};
use base::index::{Id, IdVec, Interner, ids};
use base::literal::Signed;

ids! {
    /// A variable that occurs in the problem.
    Local;
}

/// A conjunction of literals, and what it is worth.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WeightedCube<V> {
    /// The literals.
    pub literals: Vec<Signed<V>>,
    /// What is gained if all of them hold.
    pub weight: Int,
}

/// A cube over local variables. A nogood has no weight.
struct Entry<'a> {
    literals: Vec<Signed<Local>>,
    weight: Option<&'a Int>,
}

/// The best value of some cubes with the variables that it needs to be true, or `None` if a nogood must hold.
type Best = Option<(Int, Rc<[Local]>)>;

struct Search<'a> {
    entries: Vec<Entry<'a>>,
    values: IdVec<Local, Option<bool>>,
    trail: Vec<Local>,
    /// The components that are solved, by their cubes and their open variables.
    solved: FxHashMap<(Vec<usize>, Vec<Local>), Best>,
    budget: &'a Budget,
}

/// An assignment under which no nogood holds and the true `cubes` weigh more than zero, with few true variables.
/// It has a literal for each variable that occurs.
pub fn find_positive<'a, V: Id + 'a>(
    cubes: &'a [WeightedCube<V>],
    nogoods: impl Iterator<Item = &'a [Signed<V>]>,
    budget: &'a Budget,
) -> Result<Option<Vec<Signed<V>>>, Unknown> {
    if !cubes.iter().any(|cube| cube.weight.is_positive()) {
        return Ok(None);
    }
    let mut variables = Interner::<Local, V>::default();
    let all = cubes.iter().map(|cube| (&cube.literals[..], Some(&cube.weight)));
    let entry = |(literals, weight): (&[Signed<V>], _)| Entry {
        literals: literals.iter().map(|literal| literal.map(|variable| variables.intern(variable))).collect(),
        weight,
    };
    let entries = all.chain(nogoods.map(|nogood| (nogood, None))).map(entry).collect_vec();
    let (open, values) = ((0..entries.len()).collect(), IdVec::filled(variables.len(), None));
    let mut search = Search { entries, values, trail: Vec::new(), solved: FxHashMap::default(), budget };
    let Some((_, chosen)) = search.best(open, None)?.filter(|best| best.0.is_positive()) else {
        return Ok(None);
    };
    let mut values = IdVec::filled(variables.len(), false);
    chosen.iter().for_each(|&variable| values[variable] = true);
    for &variable in chosen.iter() {
        values = search.without(variable, &values).unwrap_or(values);
    }
    Ok(Some(variables.iter().map(|(local, &variable)| Signed::with_sign(variable, values[local])).collect()))
}

impl Search<'_> {
    /// The best that the cubes at `open` allow after `decision`.
    fn best(&mut self, mut open: Vec<usize>, decision: Option<Signed<Local>>) -> Result<Best, Unknown> {
        self.budget.check()?;
        let start = self.trail.len();
        decision.into_iter().for_each(|literal| self.assign(literal));
        let mut value = self.simplify(&mut open);
        let mut chosen = self.trail[start..].to_vec();
        chosen.retain(|&variable| self.values[variable] == Some(true));
        for component in self.components(open) {
            let Some(so_far) = value else { break };
            value = self.best_of_component(component)?.map(|(gain, more)| {
                chosen.extend(more.iter());
                so_far + gain
            });
        }
        self.trail.drain(start..).for_each(|variable| self.values[variable] = None);
        Ok(value.map(|value| (value, chosen.into())))
    }

    fn best_of_component(&mut self, open: Vec<usize>) -> Result<Best, Unknown> {
        let uses = open.iter().flat_map(|&at| self.open_literals(at)).map(Signed::id).sorted_unstable();
        let uses = uses.dedup_with_count().collect_vec();
        let key = (open, uses.iter().map(|entry| entry.1).collect());
        if let Some(known) = self.solved.get(&key) {
            return Ok(known.clone());
        }
        let (_, variable) = uses.into_iter().max().expect("an open cube has an open variable");
        let with = self.best(key.0.clone(), Some(Signed::positive(variable)))?;
        let without = self.best(key.0.clone(), Some(Signed::negative(variable)))?;
        let best = with.into_iter().chain(without).max_by(|first, second| first.0.cmp(&second.0));
        self.solved.insert(key, best.clone());
        Ok(best)
    }

    fn assign(&mut self, literal: Signed<Local>) {
        self.values[literal.id()] = Some(literal.is_positive());
        self.trail.push(literal.id());
    }

    fn open_literals(&self, at: usize) -> impl Iterator<Item = Signed<Local>> {
        self.entries[at].literals.iter().copied().filter(|literal| self.values[literal.id()].is_none())
    }

    /// Assigns what needs no decision, and removes the cubes that are settled. Returns the weight of the true ones.
    fn simplify(&mut self, open: &mut Vec<usize>) -> Option<Int> {
        let mut value = Int::ZERO;
        loop {
            let start = self.trail.len();
            let mut is_wanted: IdVec<Signed<Local>, bool> = IdVec::filled(2 * self.values.len(), false);
            for at in std::mem::take(open) {
                let Entry { literals, weight } = &self.entries[at];
                if literals.iter().any(|literal| self.values[literal.id()] == Some(!literal.is_positive())) {
                    continue;
                }
                let first_two = (self.open_literals(at).next(), self.open_literals(at).nth(1));
                match (first_two, weight) {
                    ((None, _), _) => value += (*weight)?,
                    ((Some(last), None), None) => self.assign(!last),
                    _ => {
                        let is_gain = weight.is_some_and(Int::is_positive);
                        for literal in self.open_literals(at) {
                            is_wanted[if is_gain { literal } else { !literal }] = true;
                        }
                        open.push(at);
                    }
                }
            }
            if self.trail.len() == start {
                let pure = is_wanted.ids().filter(|&literal| is_wanted[literal] && !is_wanted[!literal]);
                pure.for_each(|literal| self.assign(literal));
            }
            if self.trail.len() == start {
                return Some(value);
            }
        }
    }

    fn components(&self, open: Vec<usize>) -> Vec<Vec<usize>> {
        let mut joined = Partition::new();
        for &at in &open {
            self.open_literals(at).tuple_windows().for_each(|(a, b)| joined.join(a.id(), b.id()));
        }
        let leader = |at| (self.open_literals(at).next().map(|literal| joined.leader(literal.id())), at);
        let sorted = open.into_iter().map(leader).sorted_unstable().collect_vec();
        sorted.chunk_by(|a, b| a.0 == b.0).map(|group| group.iter().map(|entry| entry.1).collect()).collect()
    }

    /// `values` with `variable` false, and whatever then must be false too, if the weight stays above zero.
    fn without(&self, variable: Local, values: &IdVec<Local, bool>) -> Option<IdVec<Local, bool>> {
        let mut values = values[variable].then(|| values.clone())?;
        values[variable] = false;
        loop {
            let holds =
                |entry: &&Entry| entry.literals.iter().all(|lit| values[lit.id()] == lit.is_positive());
            let Some(nogood) = self.entries.iter().filter(|entry| entry.weight.is_none()).find(holds) else {
                let weight = self
                    .entries
                    .iter()
                    .filter(holds)
                    .filter_map(|entry| entry.weight)
                    .fold(Int::ZERO, |sum, weight| sum + weight);
                return weight.is_positive().then_some(values);
            };
            values[nogood.literals.iter().find(|literal| literal.is_positive())?.id()] = false;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn cube() -> impl Strategy<Value = Vec<Signed<Local>>> {
        vec((0..16usize).prop_map(Signed::new), 1..4)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn agrees_with_trying_all_assignments(cubes in vec((cube(), -9..4), 1..12), nogoods in vec(cube(), 0..10)) {
            let is_positive = |bits: u32| {
                let holds = |cube: &[Signed<Local>]| {
                    cube.iter().all(|literal| (bits >> literal.id().index() & 1 == 1) == literal.is_positive())
                };
                let weight: i32 = cubes.iter().filter(|cube| holds(&cube.0)).map(|cube| cube.1).sum();
                weight > 0 && !nogoods.iter().any(|nogood| holds(nogood))
            };
            let weighted = |(literals, weight): (_, i32)| WeightedCube { literals, weight: weight.into() };
            let weighted = cubes.iter().cloned().map(weighted).collect_vec();
            match find_positive(&weighted, nogoods.iter().map(Vec::as_slice), &Budget::default())? {
                Some(found) => {
                    let bits = found.iter().map(|literal| u32::from(literal.is_positive()) << literal.id().index());
                    prop_assert!(is_positive(bits.sum()));
                }
                None => prop_assert!(!(0..256).any(is_positive)),
            }
        }
    }
}
