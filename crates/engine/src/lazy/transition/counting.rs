//! Exact counting with numbers in binary.
//!
//! A kind of successor serves some at-least restrictions and avoids some at-most restrictions. More is always
//! better, so only the maximal kinds that contain no known failure matter. They are the columns of an integer
//! problem whose rows are the restrictions. A solution is tried on the game; a kind that loses gives a failure,
//! which splits the columns that contain it. Infeasibility gives a nogood. Restrictions join a problem only
//! when they are violated, which keeps problems and nogoods small.

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::blocking::Blockers;
use super::here::Here;
use super::neighbours::Neighbours;
use super::successor::{Children, FailedKind, SuccessorKind, Witnesses};
use crate::compile::{AtLeastId, AtMostId, Atom, Element};
use crate::lazy::fact::{Fact, Nogood};
use base::budget::Unknown;
use base::literal::Signed;
use solvers::integer::{self, Row};

/// The most columns of one problem.
const MOST_KINDS: usize = 50_000;
/// The most failures that a worker keeps for one at-least restriction.
const KEPT_FAILURES: usize = 512;

/// Restrictions that are met together, and the successors that meet them.
pub(super) struct Group {
    at_leasts: Vec<AtLeastId>,
    at_mosts: Vec<AtMostId>,
    pub members: Vec<Witnesses>,
}

/// Different features of a [`Problem`].
type Features = SmallVec<[usize; 4]>;

/// The integer problem of a group. Its *features* number the at-least and then the at-most restrictions.
struct Problem<'g> {
    group: &'g Group,
    /// For an at-least restriction, how many new witnesses it needs; for an at-most restriction, how many it has room for.
    bounds: Vec<u64>,
    /// The maximal sets of features that contain no failure.
    columns: Vec<FixedBitSet>,
    /// The failures that have split a column.
    failures: Vec<(Features, FailedKind)>,
}

impl Problem<'_> {
    fn is_at_least(&self, feature: usize) -> bool {
        feature < self.group.at_leasts.len()
    }

    /// The features of `kind`, if all are this problem's.
    fn features(&self, kind: &SuccessorKind) -> Option<Features> {
        let (Group { at_leasts, at_mosts, .. }, mut features) = (self.group, Features::new());
        for at_least in &kind.serves {
            features.push(at_leasts.binary_search(at_least).ok()?);
        }
        for at_most in &kind.avoids {
            features.push(at_leasts.len() + at_mosts.binary_search(at_most).ok()?);
        }
        features.sort_unstable();
        features.dedup();
        Some(features)
    }

    /// Strikes out the kinds that contain `failure`, if it is about this problem's features.
    fn exclude(&mut self, failure: &FailedKind) -> Result<(), Unknown> {
        let Some(features) = self.features(&failure.kind) else { return Ok(()) };
        let is_struck = |column: &mut FixedBitSet| features.iter().all(|&feature| column.contains(feature));
        let struck: SmallVec<[_; 8]> = self.columns.extract_if(.., is_struck).collect();
        if !struck.is_empty() {
            self.failures.push((features.clone(), failure.clone()));
        }
        for mut column in struck {
            for &feature in &features {
                column.remove(feature);
                if self.is_maximal(&column) {
                    self.columns.push(column.clone());
                }
                column.insert(feature);
            }
        }
        if self.columns.len() > MOST_KINDS {
            return Err(Unknown::Limit(format!(
                "number restrictions on one element allow more than {MOST_KINDS} kinds of successor"
            )));
        }
        Ok(())
    }

    /// Whether each feature that `column` lacks would complete a failure. There are far fewer failures than columns.
    fn is_maximal(&self, column: &FixedBitSet) -> bool {
        let mut covered: SmallVec<[bool; 64]> = smallvec![false; column.len()];
        let mut uncovered = column.count_zeroes(..);
        for (features, _) in &self.failures {
            let mut lacking = features.iter().filter(|&&feature| !column.contains(feature));
            if let (Some(&only), None) = (lacking.next(), lacking.next()) {
                uncovered -= usize::from(!std::mem::replace(&mut covered[only], true));
            }
        }
        uncovered == 0
    }

    fn row(&self, feature: usize) -> Row {
        let is_at_least = self.is_at_least(feature);
        let columns =
            self.columns.iter().positions(|column| column.contains(feature) == is_at_least).collect();
        let bound = self.bounds[feature];
        if is_at_least {
            Row { columns, at_least: bound, at_most: None }
        } else {
            Row { columns, at_least: 0, at_most: Some(bound) }
        }
    }

    /// The kinds of a solution, each cut down to the features that the solution needs.
    fn kinds(&self, rows: &[Row], counts: &[u64]) -> Vec<(SuccessorKind, u64)> {
        let total = |row: &Row| row.columns.iter().map(|&column| u128::from(counts[column])).sum::<u128>();
        let mut slack = rows
            .iter()
            .zip(&self.bounds)
            .map(|(row, &bound)| total(row).abs_diff(bound.into()))
            .collect_vec();
        let mut members = Vec::new();
        for (column, &count) in self.columns.iter().zip(counts).filter(|(_, count)| **count > 0) {
            let mut kind = SuccessorKind::default();
            for feature in column.ones() {
                match slack[feature].checked_sub(count.into()) {
                    Some(rest) => slack[feature] = rest,
                    None if self.is_at_least(feature) => kind.serves.push(self.group.at_leasts[feature]),
                    None => kind.avoids.push(self.group.at_mosts[feature - self.group.at_leasts.len()]),
                }
            }
            members.extend((!kind.serves.is_empty()).then_some((kind, count)));
        }
        members
    }
}

/// Solves the groups of one element.
pub(super) struct Counter<'e, 'a> {
    pub here: Here<'a>,
    pub neighbours: &'e mut Neighbours<'a>,
    pub children: &'e Children<'a>,
    pub failures: &'e mut FailedKinds,
    pub blockers: &'e mut Blockers,
    /// Where the nogood of a group without a solution goes.
    pub nogoods: &'e mut Vec<Nogood>,
}

impl Counter<'_, '_> {
    /// Makes one group of `exceeded` and everything that it counts, and solves it.
    pub fn regroup(
        &mut self,
        exceeded: AtMostId,
        members: &mut Vec<Witnesses>,
        groups: &mut Vec<Group>,
    ) -> Result<(), Unknown> {
        let at_most = self.here.program.form.at_mosts[exceeded];
        let is_counted = |member: &Witnesses| {
            member.child.as_ref().is_some_and(|child| child.is_counted_by(self.here.program, at_most))
        };
        let mut at_leasts = members
            .extract_if(.., |member| is_counted(member))
            .flat_map(|member| member.kind.serves)
            .collect_vec();
        let mut at_mosts = vec![exceeded];
        for group in groups.extract_if(.., |group| {
            group.at_mosts.contains(&exceeded) || group.members.iter().any(is_counted)
        }) {
            at_leasts.extend(group.at_leasts);
            at_mosts.extend(group.at_mosts);
        }
        groups.push(self.solve_group(at_leasts, at_mosts)?);
        Ok(())
    }

    /// Finds successors for `at_leasts` within `at_mosts`, or else adds a nogood and returns a group without any.
    pub fn solve_group(
        &mut self,
        at_leasts: Vec<AtLeastId>,
        at_mosts: Vec<AtMostId>,
    ) -> Result<Group, Unknown> {
        let (at_leasts, at_mosts) =
            (at_leasts.into_iter().sorted().collect(), at_mosts.into_iter().sorted().dedup().collect());
        let mut group = Group { at_leasts, at_mosts, members: Vec::new() };
        let mut problem = self.pose(&group)?;
        let members = loop {
            self.here.context.budget.check()?;
            let rows = (0..problem.bounds.len()).map(|feature| problem.row(feature)).collect_vec();
            let Some(counts) = integer::solve(problem.columns.len(), &rows, self.here.context.budget)? else {
                self.refute_problem(&problem, rows)?;
                break Vec::new();
            };
            let mut members = problem
                .kinds(&rows, &counts)
                .into_iter()
                .map(|(kind, count)| Witnesses::new(self.here, kind, count))
                .collect_vec();
            for member in &mut members {
                match self.children.find(member, self.blockers, None) {
                    Ok(child) => member.child = Some(child),
                    Err(failures) => {
                        for failure in failures {
                            problem.exclude(&failure)?;
                            self.failures.remember(failure);
                        }
                    }
                }
            }
            if members.iter().all(|member| member.child.is_some()) {
                break members;
            }
        };
        group.members = members;
        Ok(group)
    }

    fn pose<'g>(&mut self, group: &'g Group) -> Result<Problem<'g>, Unknown> {
        let form = &self.here.program.form;
        let mut bounds =
            group.at_leasts.iter().map(|&at_least| self.neighbours.unmet(at_least)).collect_vec();
        bounds.extend(
            group
                .at_mosts
                .iter()
                .map(|&at_most| form.at_mosts[at_most].count - self.neighbours.counted(at_most).len() as u64),
        );
        let mut everything = FixedBitSet::with_capacity(bounds.len());
        everything.insert_range(..);
        let mut problem = Problem { group, bounds, columns: vec![everything], failures: Vec::new() };
        for (&at_least, &at_most) in group.at_leasts.iter().cartesian_product(&group.at_mosts) {
            let kind = SuccessorKind { serves: [at_least][..].into(), avoids: [at_most][..].into() };
            let (at_least, at_most) = (form.at_leasts[at_least], form.at_mosts[at_most]);
            if self.here.program.label(self.here.label_for(&kind.serves)).contains(at_most.role)
                && (at_most.qualifier == Atom::TOP || at_least.filler == Signed::positive(at_most.qualifier))
            {
                problem.exclude(&FailedKind { kind, ..FailedKind::default() })?;
            }
        }
        let known = group.at_leasts.iter().filter_map(|at_least| self.failures.0.get(at_least)).flatten();
        let applicable = known.filter(|failure| {
            problem.features(&failure.kind).is_some()
                && failure.conditions.iter().all(|&literal| self.here.satisfies(literal))
        });
        // Small failures split least, and those with few conditions give the most general nogoods.
        for failure in applicable.sorted_by_key(|failure| {
            (failure.kind.serves.len() + failure.kind.avoids.len(), failure.conditions.len())
        }) {
            problem.exclude(failure)?;
        }
        Ok(problem)
    }

    /// Learns from an infeasible problem, after dropping the rows that it is infeasible without.
    fn refute_problem(&mut self, problem: &Problem, mut rows: Vec<Row>) -> Result<(), Unknown> {
        let mut needed = FixedBitSet::with_capacity(rows.len());
        for feature in 0..rows.len() {
            let row = std::mem::replace(
                &mut rows[feature],
                Row { columns: Vec::new(), at_least: 0, at_most: None },
            );
            if integer::solve(problem.columns.len(), &rows, self.here.context.budget)?.is_some() {
                rows[feature] = row;
                needed.insert(feature);
            }
        }
        let Group { at_leasts, at_mosts, .. } = problem.group;
        let at_mosts = needed
            .ones()
            .filter_map(|feature| at_mosts.get(feature.checked_sub(at_leasts.len())?))
            .copied()
            .collect_vec();
        let at_leasts = needed.ones().filter_map(|feature| at_leasts.get(feature)).copied().collect_vec();

        // The problem treats every element as new, except for the exceptions and the neighbours that are counted.
        let (mut literals, mut mentioned) = (Vec::new(), Vec::new());
        for at_most in at_mosts {
            let counted = self.neighbours.counted(at_most);
            literals.extend(self.neighbours.why_counted(at_most, &counted));
            mentioned.extend(counted);
        }
        for (_, failure) in problem
            .failures
            .iter()
            .filter(|(features, _)| features.iter().all(|&feature| needed.contains(feature)))
        {
            literals.extend(&failure.conditions);
            for &exception in &failure.exceptions {
                literals.push(Fact::same(exception, self.here.representative(exception)).positive());
                mentioned.push(self.here.representative(exception));
            }
        }
        let mut nogood = self.here.guards(&at_leasts);
        for at_least in at_leasts {
            let witnesses = self.neighbours.witnesses(at_least);
            let idle = mentioned.iter().filter(|neighbour| witnesses.binary_search(neighbour).is_err());
            nogood
                .extend(idle.map(|&neighbour| !Fact::Serves(Element::HERE, at_least, neighbour).positive()));
        }
        self.nogoods.push(self.here.nogood(nogood.into_iter().chain(literals).unique()));
        Ok(())
    }
}

/// The kinds that a worker has seen fail, by their first at-least restriction.
#[derive(Default)]
pub(super) struct FailedKinds(FxHashMap<AtLeastId, Vec<FailedKind>>);

impl FailedKinds {
    fn remember(&mut self, failure: FailedKind) {
        if let Some(&first) = failure.kind.serves.first() {
            let kept = self.0.entry(first).or_default();
            if kept.len() == KEPT_FAILURES {
                kept.drain(..KEPT_FAILURES / 2);
            }
            kept.push(failure);
        }
    }
}
