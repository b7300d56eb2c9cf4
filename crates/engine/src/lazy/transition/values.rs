//! Data values as successors: which data restrictions of a letter bear on each other, and whether they can be met.
//!
//! The cost follows the letter, and not the number of ranges in the knowledge base. Restrictions with a positive
//! guard are found through the letter's atoms, and those with a negative guard through an index of their ranges.

mod problem;

use std::borrow::Cow;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use self::problem::{Condition, Problem};
use super::here::Here;
use crate::compile::{Atom, AtomLit, DataForm, DataRestriction, Element, Lens, Quantifier};
use crate::lazy::fact::{GroundLit, Nogood};
use base::budget::{Budget, Unknown};
use syntax::DataProperty;
use syntax::data::{Value, ValueSet, cells};

/// Past this many excluded values in one cell, they are one condition and are blamed together.
const FEW_EXCLUSIONS: usize = 8;
/// The most guards that the keys of [`ValueCache`] have together.
const MOST_CACHED: usize = 1 << 20;

/// The problems that a worker has solved, by the guards of their conditions. Each has its core if it has no solution.
#[derive(Default)]
pub(in crate::lazy) struct ValueCache {
    cores: FxHashMap<Vec<AtomLit>, Option<Vec<AtomLit>>>,
    guards: usize,
}

/// The data restrictions of one letter.
struct Restrictions<'a, H> {
    data: &'a DataForm,
    /// Whether the letter has a literal.
    has: H,
    /// The restrictions from above that its atoms switch on.
    guarded: Vec<(Quantifier, &'a DataRestriction)>,
}

/// The one value that meets an at-least restriction, if it asks for just one.
fn only_value(at_least: &DataRestriction) -> Option<&Value> {
    at_least.values.as_singleton().filter(|_| at_least.opaque.is_none() && at_least.count == 1)
}

impl ValueCache {
    /// The nogoods that `here` violates if no data values meet `at_leasts`, which it has.
    pub(super) fn check(
        &mut self,
        here: Here,
        at_leasts: &[&DataRestriction],
        leans_on_reading: &mut bool,
    ) -> Result<Vec<Nogood>, Unknown> {
        if at_leasts.is_empty() {
            return Ok(Vec::new());
        }
        let restrictions =
            Restrictions::new(&here.program.form.data, here.atoms, |literal| here.has(literal));
        let mut cores = restrictions.forbidden_values(at_leasts);
        for group in restrictions.groups(at_leasts) {
            let mut problem = restrictions.problem(&group);
            if cores.is_empty() && !problem.is_met_by_its_single_values() {
                restrictions.complete(&mut problem, &group)?;
                cores.extend(self.core_of(problem, leans_on_reading, here.context.budget)?);
            }
        }
        let literals = |core: Vec<AtomLit>| core.into_iter().map(|guard| GroundLit::is(Element::HERE, guard));
        Ok(cores.into_iter().map(|core| here.nogood(literals(core))).collect())
    }

    /// The guards that are to blame, if `problem` has no solution.
    fn core_of(
        &mut self,
        mut problem: Problem,
        leans_on_reading: &mut bool,
        budget: &Budget,
    ) -> Result<Option<Vec<AtomLit>>, Unknown> {
        let key = problem.guards();
        if let Some(core) = self.cores.get(&key) {
            return Ok(core.clone());
        }
        let core = if problem.solve(problem.data.lens == Lens::Lenient, budget)?.is_some() {
            None
        } else {
            let is_sound = !problem.is_opaque() || problem.solve(true, budget)?.is_none();
            *leans_on_reading |= !is_sound;
            problem.shrink(is_sound, budget)?;
            Some(problem.guards())
        };
        if self.guards > MOST_CACHED {
            *self = Self::default();
        }
        self.guards += key.len();
        self.cores.insert(key, core.clone());
        Ok(core)
    }
}

impl<'a, H: Fn(AtomLit) -> bool> Restrictions<'a, H> {
    fn new(data: &'a DataForm, atoms: &[Atom], has: H) -> Self {
        Self { data, has, guarded: atoms.iter().flat_map(|&atom| data.guarded_by(atom)).collect() }
    }

    /// The guards of each restriction that asks for one value, and of a universal one that forbids it.
    fn forbidden_values(&self, at_leasts: &[&DataRestriction]) -> Vec<Vec<AtomLit>> {
        let mut clashes = Vec::new();
        for &at_least in at_leasts {
            let Some(value) = only_value(at_least) else { continue };
            let supers = &self.data.properties[at_least.property].supers;
            let guarded = self.guarded.iter().filter(|(quantifier, rule)| {
                *quantifier == Quantifier::All && supers.contains(&rule.property) && rule.forbids(value)
            });
            let others = self.data.guards_against(at_least.property, value).into_iter();
            let guards = others.filter(|&guard| (self.has)(guard)).chain(guarded.map(|entry| entry.1.guard));
            clashes.extend(guards.map(|guard| vec![at_least.guard, guard]));
        }
        clashes
    }

    /// The restrictions from above on `property` that hold, without those that have to be looked up by value.
    fn bounds_on(&self, property: DataProperty) -> impl Iterator<Item = (Quantifier, &'a DataRestriction)> {
        let unindexed = self.data.properties[property].unindexed().filter(|entry| (self.has)(entry.1.guard));
        unindexed.chain(self.guarded.iter().copied().filter(move |entry| entry.1.property == property))
    }

    /// Splits `at_leasts` into groups whose values can be chosen without regard to the other groups.
    fn groups(&self, at_leasts: &[&'a DataRestriction]) -> Vec<Vec<&'a DataRestriction>> {
        let mut groups: Vec<Vec<DataProperty>> = Vec::new();
        for property in at_leasts.iter().map(|at_least| at_least.property).sorted_unstable().dedup() {
            let competes = |group: &mut Vec<_>| group.iter().any(|&other| self.compete(property, other));
            let mut joined = groups.extract_if(.., competes).concat();
            joined.push(property);
            groups.push(joined);
        }
        let members =
            |group: Vec<_>| at_leasts.iter().copied().filter(|own| group.contains(&own.property)).collect();
        groups.into_iter().map(members).collect()
    }

    /// Whether values of the two properties can be counted together, or must differ.
    fn compete(&self, first: DataProperty, second: DataProperty) -> bool {
        let properties = &self.data.properties;
        let is_shared = |sup: &DataProperty| properties[second].supers.contains(sup);
        properties[first].supers.iter().any(|sup| {
            properties[*sup].disjoint.iter().any(is_shared)
                || is_shared(sup) && self.bounds_on(*sup).any(|bound| bound.0 == Quantifier::AtMost)
        })
    }

    fn supers(&self, group: &[&DataRestriction]) -> SmallVec<[DataProperty; 4]> {
        let all = group.iter().flat_map(|at_least| &self.data.properties[at_least.property].supers);
        let mut supers: SmallVec<_> = all.copied().collect();
        supers.sort_unstable();
        supers.dedup();
        supers
    }

    /// The problem of `group`, without the restrictions that have to be looked up by value.
    fn problem(&self, group: &[&'a DataRestriction]) -> Problem<'a> {
        let at_leasts = group.iter().map(|&at_least| (Quantifier::AtLeast, at_least));
        let bounds = self.supers(group).into_iter().flat_map(|sup| self.bounds_on(sup));
        Problem { data: self.data, conditions: at_leasts.chain(bounds).map(Condition::from).collect() }
    }

    /// Adds the other restrictions to `problem`. [`Self::forbidden_values`] has seen to the single values.
    fn complete(&self, problem: &mut Problem<'a>, group: &[&DataRestriction]) -> Result<(), Unknown> {
        let (properties, supers) = (&self.data.properties, self.supers(group));
        let open = group.iter().filter(|at_least| only_value(at_least).is_none());
        let spans = open
            .flat_map(|own| if own.opaque.is_some() { ValueSet::all().spans() } else { own.values.spans() });
        let spans = spans.collect_vec();
        let near = supers.iter().flat_map(|&sup| properties[sup].forbidding(&spans));
        let holding = near.filter(|rule| (self.has)(rule.guard));
        problem.conditions.extend(holding.map(|rule| Condition::from((Quantifier::All, rule))));

        // Single excluded values can be very many. They matter only in cells that they could exhaust.
        let excluded: usize = supers.iter().map(|&sup| properties[sup].exclusions.len()).sum();
        if excluded == 0 {
            return Ok(());
        }
        let wanted = group.iter().fold(excluded as u64, |sum, at_least| sum.saturating_add(at_least.count));
        let sets = problem.conditions.iter().map(|condition| &*condition.values).collect_vec();
        for (cell, _) in cells(&sets, group.len())?.into_iter().filter(|(cell, _)| cell.size() < wanted) {
            let members = cell.members(excluded);
            for &property in &supers {
                let all = &properties[property].exclusions;
                let inside = match &members {
                    Some(members) => {
                        members.iter().filter_map(|value| all.get_key_value(value)).collect_vec()
                    }
                    None => all.iter().filter(|(value, _)| cell.contains(value)).sorted().collect(),
                };
                let holding = |(value, guards): (&'a Value, &Vec<AtomLit>)| {
                    Some((value, guards.iter().copied().find(|&guard| (self.has)(guard))?))
                };
                let holding = inside.into_iter().filter_map(holding).collect_vec();
                for chunk in holding.chunks(if holding.len() > FEW_EXCLUSIONS { holding.len() } else { 1 }) {
                    let values: ValueSet = chunk.iter().map(|entry| entry.0.clone()).collect();
                    problem.conditions.push(Condition {
                        quantifier: Quantifier::All,
                        count: 0,
                        property,
                        values: Cow::Owned(values.complement()),
                        opaque: None,
                        // Decisions try options in order, and the stand-ins, which commit to least, are the newest.
                        guards: chunk.iter().map(|entry| entry.1).sorted().rev().collect(),
                    });
                }
            }
        }
        Ok(())
    }
}

impl<'a> From<(Quantifier, &'a DataRestriction)> for Condition<'a> {
    fn from((quantifier, restriction): (Quantifier, &'a DataRestriction)) -> Self {
        Self {
            quantifier,
            count: restriction.count,
            property: restriction.property,
            values: Cow::Borrowed(&restriction.values),
            opaque: restriction.opaque.as_ref().map(|opaque| opaque.range),
            guards: smallvec![restriction.guard],
        }
    }
}
