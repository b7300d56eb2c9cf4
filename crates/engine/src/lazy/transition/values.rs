//! Data values as successors. The ranges of a letter cut the value space into cells; a kind of successor is
//! a cell with a set of properties, and the size of the cell is its capacity.

use itertools::Itertools;

use super::here::Here;
use crate::compile::{DataRestriction, Element, Lens};
use crate::lazy::fact::{GroundLit, Nogood};
use base::budget::Unknown;
use base::literal::Signed;
use solvers::integer::{self, Row};
use syntax::data::{ValueSet, cells};
use syntax::{DataProperty, DataRange};

/// The most data properties whose values one element must count together.
const MOST_PROPERTIES: usize = 14;
/// The most opaque ranges that are told apart. Any more are read in the way that asks least.
const MOST_FREE_RANGES: usize = 4;

/// A restriction of the letter.
#[derive(Clone, Copy)]
enum Condition<'a> {
    AtLeast(&'a DataRestriction),
    AtMost(&'a DataRestriction),
    All(&'a DataRestriction),
}

impl<'a> Condition<'a> {
    fn restriction(self) -> &'a DataRestriction {
        let (Self::AtLeast(restriction) | Self::AtMost(restriction) | Self::All(restriction)) = self;
        restriction
    }
}

/// The check of the data values of one element.
pub(super) struct Values<'a> {
    here: Here<'a>,
    nogoods: Vec<Nogood>,
}

impl<'a> Values<'a> {
    pub fn new(here: Here<'a>) -> Self {
        Self { here, nogoods: Vec::new() }
    }

    fn refute(&mut self, literals: impl IntoIterator<Item = GroundLit>) {
        self.nogoods.push(self.here.nogood(literals));
    }

    /// Adds nogoods if no data values meet `at_leasts`.
    pub fn check(
        mut self,
        at_leasts: &[&DataRestriction],
        leans_on_reading: &mut bool,
    ) -> Result<Vec<Nogood>, Unknown> {
        let data = &self.here.program.form.data;
        let mut groups: Vec<Vec<&DataRestriction>> = Vec::new();
        for &at_least in at_leasts {
            if let (Some(value), None) = (at_least.values.as_singleton(), &at_least.opaque) {
                for guard in data.guards_against(at_least.property, value) {
                    if self.here.has(guard) {
                        self.refute([at_least.guard, guard].map(|guard| GroundLit::is(Element::HERE, guard)));
                    }
                }
            }
            let mut joined = groups
                .extract_if(.., |group| {
                    group.iter().any(|other| self.compete(at_least.property, other.property))
                })
                .concat();
            joined.push(at_least);
            groups.push(joined);
        }
        for group in groups {
            let is_checked = |at_least: &DataRestriction| {
                at_least.count == 1
                    && at_least.values.as_singleton().is_some()
                    && at_least.opaque.is_none()
                    && data.above(at_least.property).all(|form| {
                        form.disjoint.is_empty() && form.universals.iter().all(|rule| rule.opaque.is_none())
                    })
            };
            if self.nogoods.is_empty() && !matches!(group[..], [only] if is_checked(only)) {
                self.check_group(&group, leans_on_reading)?;
            }
        }
        Ok(self.nogoods)
    }

    /// Whether values of the two properties can be counted together, or must differ.
    fn compete(&self, first: DataProperty, second: DataProperty) -> bool {
        let properties = &self.here.program.form.data.properties;
        let is_shared = |sup: &DataProperty| properties[second].supers.contains(sup);
        properties[first].supers.iter().any(|sup| {
            properties[*sup].disjoint.iter().any(is_shared)
                || is_shared(sup)
                    && properties[*sup].at_mosts.iter().any(|at_most| self.here.has(at_most.guard))
        })
    }

    fn check_group(
        &mut self,
        at_leasts: &[&DataRestriction],
        leans_on_reading: &mut bool,
    ) -> Result<(), Unknown> {
        let properties = &self.here.program.form.data.properties;
        let supers = at_leasts
            .iter()
            .flat_map(|at_least| &properties[at_least.property].supers)
            .copied()
            .unique()
            .collect_vec();
        let mut conditions = at_leasts.iter().copied().map(Condition::AtLeast).collect_vec();
        for &sup in &supers {
            conditions.extend(
                properties[sup]
                    .at_mosts
                    .iter()
                    .filter(|at_most| self.here.has(at_most.guard))
                    .map(Condition::AtMost),
            );
            conditions.extend(
                properties[sup]
                    .universals
                    .iter()
                    .filter(|rule| self.here.has(rule.guard))
                    .map(Condition::All),
            );
        }
        // Single excluded values can be very many. They matter only in cells that they could exhaust.
        let excluded: usize = supers.iter().map(|&sup| properties[sup].exclusions.len()).sum();
        let wanted =
            at_leasts.iter().fold(excluded as u64, |sum, at_least| sum.saturating_add(at_least.count));
        let mut exclusions = Vec::new();
        if excluded > 0 {
            let sets = conditions.iter().map(|condition| &condition.restriction().values).collect_vec();
            for (cell, _) in
                cells(&sets, at_leasts.len())?.into_iter().filter(|(cell, _)| cell.size() < wanted)
            {
                for &property in &supers {
                    let all = &properties[property].exclusions;
                    let inside = match cell.as_singleton() {
                        Some(value) => all.get_key_value(value).into_iter().collect_vec(),
                        None => all.iter().filter(|(value, _)| cell.contains(value)).sorted().collect(),
                    };
                    for (value, guards) in inside {
                        let values = ValueSet::singleton(value.clone()).complement();
                        let guard = guards.iter().copied().find(|&guard| self.here.has(guard));
                        exclusions.extend(guard.map(|guard| DataRestriction {
                            guard,
                            count: 0,
                            property,
                            values,
                            opaque: None,
                        }));
                    }
                }
            }
        }
        conditions.extend(exclusions.iter().map(Condition::All));
        let is_opaque = conditions.iter().any(|condition| condition.restriction().opaque.is_some());
        if self.are_met(&conditions, self.here.program.form.data.lens == Lens::Lenient)? {
            return Ok(());
        }

        let is_sound = !is_opaque || !self.are_met(&conditions, true)?;
        *leans_on_reading |= !is_sound;
        for at in (0..conditions.len()).rev() {
            let condition = conditions.remove(at);
            if self.are_met(&conditions, is_sound)? {
                conditions.insert(at, condition);
            }
        }
        self.refute(
            conditions.iter().map(|condition| GroundLit::is(Element::HERE, condition.restriction().guard)),
        );
        Ok(())
    }

    /// Whether some values meet `conditions`, whose at-least restrictions come first. With `is_lenient`, any
    /// value may lie in any opaque range or outside it.
    fn are_met(&self, conditions: &[Condition], is_lenient: bool) -> Result<bool, Unknown> {
        let properties = &self.here.program.form.data.properties;
        let free_range =
            |at: usize| Some(conditions[at].restriction().opaque.as_ref().filter(|_| is_lenient)?.range);
        let all = ValueSet::all();
        let sets = (0..conditions.len())
            .map(|at| free_range(at).map_or(&conditions[at].restriction().values, |_| &all));
        let free = (0..conditions.len())
            .filter_map(free_range)
            .map(Signed::id)
            .unique()
            .take(MOST_FREE_RANGES)
            .collect_vec();
        // Whether a value that lies in just these of the `free` ranges can lie in the range of a condition.
        let fits = |at: usize, within: &[DataRange]| match free_range(at) {
            Some(range) if free.contains(&range.id()) => within.contains(&range.id()) == range.is_positive(),
            Some(_) => !matches!(conditions[at], Condition::AtMost(_)),
            None => true,
        };
        let at_leasts =
            conditions.iter().take_while(|condition| matches!(condition, Condition::AtLeast(_))).count();
        let row = |condition: &Condition| match *condition {
            Condition::AtLeast(at_least) => {
                Row { columns: Vec::new(), at_least: at_least.count, at_most: None }
            }
            Condition::AtMost(at_most) => {
                Row { columns: Vec::new(), at_least: 0, at_most: Some(at_most.count) }
            }
            Condition::All(_) => Row { columns: Vec::new(), at_least: 0, at_most: None },
        };
        let mut rows = conditions.iter().map(row).collect_vec();
        let mut columns = 0;
        for (cell, inside) in cells(&sets.collect_vec(), at_leasts)? {
            let wanted = inside
                .iter()
                .take_while(|&&at| at < at_leasts)
                .map(|&at| conditions[at].restriction().property)
                .unique()
                .collect_vec();
            if wanted.len() > MOST_PROPERTIES {
                return Err(Unknown::Limit(format!(
                    "more than {MOST_PROPERTIES} data properties share values under one restriction"
                )));
            }
            let first = columns;
            for (chosen, within) in
                wanted.iter().powerset().skip(1).cartesian_product(free.iter().copied().powerset())
            {
                let held =
                    chosen.iter().flat_map(|&&property| &properties[property].supers).copied().collect_vec();
                let applies = |at: usize| held.contains(&conditions[at].restriction().property);
                let is_barred = |at: usize| {
                    matches!(conditions[at], Condition::All(_))
                        && applies(at)
                        && !(inside.binary_search(&at).is_ok() && fits(at, &within))
                };
                let has_clash = held
                    .iter()
                    .any(|&property| properties[property].disjoint.iter().any(|other| held.contains(other)));
                if !has_clash && !(at_leasts..conditions.len()).any(is_barred) {
                    inside
                        .iter()
                        .filter(|&&at| applies(at) && fits(at, &within))
                        .for_each(|&at| rows[at].columns.push(columns));
                    columns += 1;
                }
            }
            if cell.size() < u64::MAX {
                rows.push(Row {
                    columns: (first..columns).collect(),
                    at_least: 0,
                    at_most: Some(cell.size()),
                });
            }
        }
        rows.retain(|row| row.at_least > 0 || row.at_most.is_some());
        Ok(integer::solve(columns, &rows, self.here.context.budget)?.is_some())
    }
}
