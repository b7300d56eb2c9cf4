//! Exact counting with numbers in binary.
//!
//! A kind of successor serves some at-least restrictions and avoids some at-most restrictions. More is always
//! better, so only the maximal kinds that contain no known nogood matter. They are the columns of an integer
//! problem whose rows are the restrictions. A solution is tried on the game; a kind that loses gives a nogood,
//! which splits the columns that contain it. Infeasibility gives a lemma. Restrictions join a problem only
//! when they are violated, which keeps problems and lemmas small.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::successor::{Kind, Nogood};
use super::{Member, Memory, Site};
use crate::compile::{Atom, Demand, Element, Limit};
use crate::lazy::fact::Fact;
use base::budget::Unknown;
use base::literal::Signed;
use solvers::integer::{self, Row};

/// The most columns of one problem.
const MOST_KINDS: usize = 50_000;
/// The most nogoods that a worker keeps for one at-least restriction.
const KEPT_NOGOODS: usize = 512;

/// Restrictions that are met together, and the successors that meet them.
pub(super) struct Group {
    demands: Vec<Demand>,
    limits: Vec<Limit>,
    pub members: Vec<Member>,
}

/// The integer problem of a group. Its *features* number the demands and then the limits.
struct Problem<'g> {
    group: &'g Group,
    /// For a demand, how many new witnesses it needs; for a limit, how many it has room for.
    bounds: Vec<u64>,
    /// The maximal sets of features that contain no nogood.
    columns: Vec<FixedBitSet>,
    /// The nogoods that have split a column.
    nogoods: Vec<(FixedBitSet, Nogood)>,
}

impl Problem<'_> {
    fn is_demand(&self, feature: usize) -> bool {
        feature < self.group.demands.len()
    }

    /// Strikes out the kinds that contain `nogood`, if it is about this problem's features.
    fn exclude(&mut self, nogood: &Nogood) -> Result<(), Unknown> {
        let Group { demands, limits, .. } = self.group;
        let serves = nogood.kind.serves.iter().map(|demand| demands.binary_search(demand));
        let avoids =
            nogood.kind.avoids.iter().map(|limit| limits.binary_search(limit).map(|at| demands.len() + at));
        let Ok(features) = serves.chain(avoids).collect::<Result<FixedBitSet, _>>() else { return Ok(()) };
        let struck = self.columns.extract_if(.., |column| features.is_subset(column)).collect_vec();
        let intact = self.columns.len();
        for (column, feature) in struck.iter().cartesian_product(features.ones().collect_vec()) {
            let mut smaller = column.clone();
            smaller.remove(feature);
            if !self.columns[..intact].iter().any(|other| smaller.is_subset(other)) {
                self.columns.push(smaller);
            }
        }
        if !struck.is_empty() {
            self.nogoods.push((features, nogood.clone()));
        }
        if self.columns.len() > MOST_KINDS {
            return Err(Unknown::Limit(format!(
                "number restrictions on one element allow more than {MOST_KINDS} kinds of successor"
            )));
        }
        Ok(())
    }

    fn row(&self, feature: usize) -> Row {
        let is_demand = self.is_demand(feature);
        let columns = self.columns.iter().positions(|column| column.contains(feature) == is_demand).collect();
        let bound = self.bounds[feature];
        if is_demand {
            Row { columns, at_least: bound, at_most: None }
        } else {
            Row { columns, at_least: 0, at_most: Some(bound) }
        }
    }

    /// The kinds of a solution, each cut down to the features that the solution needs.
    fn kinds(&self, rows: &[Row], counts: &[u64]) -> Vec<(Kind, u64)> {
        let total = |row: &Row| row.columns.iter().map(|&column| u128::from(counts[column])).sum::<u128>();
        let mut slack = rows
            .iter()
            .zip(&self.bounds)
            .map(|(row, &bound)| total(row).abs_diff(bound.into()))
            .collect_vec();
        let mut members = Vec::new();
        for (column, &count) in self.columns.iter().zip(counts).filter(|(_, count)| **count > 0) {
            let mut kind = Kind::default();
            for feature in column.ones() {
                match slack[feature].checked_sub(count.into()) {
                    Some(rest) => slack[feature] = rest,
                    None if self.is_demand(feature) => kind.serves.push(self.group.demands[feature]),
                    None => kind.avoids.push(self.group.limits[feature - self.group.demands.len()]),
                }
            }
            members.extend((!kind.serves.is_empty()).then_some((kind, count)));
        }
        members
    }
}

impl Site<'_> {
    /// Makes one group of `exceeded` and everything that it counts, and solves it.
    pub(super) fn regroup(
        &mut self,
        exceeded: Limit,
        members: &mut Vec<Member>,
        groups: &mut Vec<Group>,
        memory: &mut Memory,
    ) -> Result<(), Unknown> {
        let limit = self.program.form.limits[exceeded];
        let is_counted = |member: &Member| {
            member.child.as_ref().is_some_and(|child| child.is_counted_by(self.program, limit))
        };
        let mut demands = members
            .extract_if(.., |member| is_counted(member))
            .flat_map(|member| member.kind.serves)
            .collect_vec();
        let mut limits = vec![exceeded];
        for group in groups
            .extract_if(.., |group| group.limits.contains(&exceeded) || group.members.iter().any(is_counted))
        {
            demands.extend(group.demands);
            limits.extend(group.limits);
        }
        groups.push(self.solve_group(demands, limits, memory)?);
        Ok(())
    }

    /// Finds successors for `demands` within `limits`, or else adds a lemma and returns a group without any.
    pub(super) fn solve_group(
        &mut self,
        demands: Vec<Demand>,
        limits: Vec<Limit>,
        memory: &mut Memory,
    ) -> Result<Group, Unknown> {
        let (demands, limits) =
            (demands.into_iter().sorted().collect(), limits.into_iter().sorted().dedup().collect());
        let mut group = Group { demands, limits, members: Vec::new() };
        let mut problem = self.pose(&group, memory)?;
        let members = loop {
            self.table.budget.check()?;
            let rows = (0..problem.bounds.len()).map(|feature| problem.row(feature)).collect_vec();
            let Some(counts) = integer::solve(problem.columns.len(), &rows, self.table.budget)? else {
                self.refute_problem(&problem, rows)?;
                break Vec::new();
            };
            let mut members = problem
                .kinds(&rows, &counts)
                .into_iter()
                .map(|(kind, count)| self.member(kind, count))
                .collect_vec();
            for member in &mut members {
                match self.child_for(member, memory) {
                    Ok(child) => member.child = Some(child),
                    Err(nogoods) => {
                        for nogood in nogoods {
                            problem.exclude(&nogood)?;
                            memory.remember(nogood);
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

    fn pose<'g>(&mut self, group: &'g Group, memory: &Memory) -> Result<Problem<'g>, Unknown> {
        let form = &self.program.form;
        let mut bounds = group.demands.iter().map(|&demand| self.unmet(demand)).collect_vec();
        bounds.extend(
            group
                .limits
                .iter()
                .map(|&limit| form.limits[limit].count - self.counted_neighbours(limit).len() as u64),
        );
        let mut everything = FixedBitSet::with_capacity(bounds.len());
        everything.insert_range(..);
        let mut problem = Problem { group, bounds, columns: vec![everything], nogoods: Vec::new() };
        for (&demand, &limit) in group.demands.iter().cartesian_product(&group.limits) {
            let kind = Kind { serves: [demand][..].into(), avoids: [limit][..].into() };
            let (demand, limit) = (form.demands[demand], form.limits[limit]);
            if self.program.label(self.label_of(&kind)).contains(limit.role)
                && (limit.qualifier == Atom::TOP || demand.filler == Signed::positive(limit.qualifier))
            {
                problem.exclude(&Nogood { kind, ..Nogood::default() })?;
            }
        }
        let known = group.demands.iter().filter_map(|demand| memory.nogoods.get(demand)).flatten();
        let applicable = known.filter(|nogood| nogood.conditions.iter().all(|&claim| self.satisfies(claim)));
        // Small nogoods split least, and those with few conditions give the most general lemmas.
        for nogood in applicable.sorted_by_key(|nogood| {
            (nogood.kind.serves.len() + nogood.kind.avoids.len(), nogood.conditions.len())
        }) {
            problem.exclude(nogood)?;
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
            if integer::solve(problem.columns.len(), &rows, self.table.budget)?.is_some() {
                rows[feature] = row;
                needed.insert(feature);
            }
        }
        let Group { demands, limits, .. } = problem.group;
        let limits = needed
            .ones()
            .filter_map(|feature| limits.get(feature.checked_sub(demands.len())?))
            .copied()
            .collect_vec();
        let demands = needed.ones().filter_map(|feature| demands.get(feature)).copied().collect_vec();

        // The problem treats every element as new, except for the escapes and the neighbours that a limit counts.
        let (mut claims, mut mentioned) = (Vec::new(), Vec::new());
        for limit in limits {
            let counted = self.counted_neighbours(limit);
            claims.extend(self.why_counted(limit, &counted));
            mentioned.extend(counted);
        }
        for (_, nogood) in problem.nogoods.iter().filter(|(features, _)| features.is_subset(&needed)) {
            claims.extend(&nogood.conditions);
            for &escape in &nogood.escapes {
                claims.push(Fact::same(escape, self.representative(escape)).claim());
                mentioned.push(self.representative(escape));
            }
        }
        let mut lemma = self.guards(&demands);
        for demand in demands {
            let witnesses = self.witnesses(demand);
            let idle = mentioned.iter().filter(|neighbour| witnesses.binary_search(neighbour).is_err());
            lemma.extend(idle.map(|&neighbour| !Fact::Serves(Element::HERE, demand, neighbour).claim()));
        }
        self.refute(lemma.into_iter().chain(claims).unique());
        Ok(())
    }
}

impl Memory {
    fn remember(&mut self, nogood: Nogood) {
        if let Some(&first) = nogood.kind.serves.first() {
            let kept = self.nogoods.entry(first).or_default();
            if kept.len() == KEPT_NOGOODS {
                kept.drain(..KEPT_NOGOODS / 2);
            }
            kept.push(nogood);
        }
    }
}
