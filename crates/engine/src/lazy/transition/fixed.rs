//! The neighbours that a letter names: the element itself, its parent, and individuals. Each counts once.

use itertools::Itertools;
use smallvec::SmallVec;

use super::{Site, here};
use crate::compile::{AtomLit, Demand, Element, Limit};
use crate::lazy::fact::{Claim, Fact};
use base::budget::Unknown;
use base::literal::Signed;
use syntax::BasicRole;

/// How many fresh nominals an at-most restriction gets at first. The number doubles when they are too few.
const FIRST_NOMINALS: u64 = 8;

/// A fixed neighbour, and the roles towards it.
pub(super) struct Neighbour {
    element: Element,
    roles: SmallVec<[BasicRole; 4]>,
}

impl Site<'_> {
    /// Equal elements have the same edges, so each class of them is left to its representative.
    pub(super) fn find_neighbours(&mut self, edges: impl Iterator<Item = (Element, BasicRole)>) {
        let mut edges: SmallVec<[_; 16]> =
            edges.filter(|&(_, role)| self.program.is_counted_or_demanded(role)).collect();
        edges.sort_unstable();
        for group in edges.chunk_by(|first, second| first.0 == second.0) {
            let element = group[0].0;
            let is_spoken_for = match element {
                Element::PARENT => self.board.equals_of(element).next().is_some(),
                Element::HERE => self.element != element,
                _ => self.table.root.board.equals_of(element).any(|other| other < element),
            };
            if !is_spoken_for {
                self.neighbours.push(Neighbour { element, roles: group.iter().map(|edge| edge.1).collect() });
            }
        }
    }

    /// The fixed neighbour that speaks for `element`.
    pub(super) fn representative(&self, element: Element) -> Element {
        if element == Element::HERE { self.element } else { self.table.root.board.representative(element) }
    }

    /// The fixed neighbours along `role` that have `literal`.
    fn neighbours_with(&mut self, role: BasicRole, literal: AtomLit) -> SmallVec<[Element; 2]> {
        let mut found = SmallVec::new();
        for neighbour in self.neighbours.iter().filter(|neighbour| neighbour.roles.contains(&role)) {
            if neighbour.element == Element::PARENT {
                self.reliance.reads.push(literal.id());
            }
            if self.satisfies(Claim::is(neighbour.element, literal)) {
                found.push(neighbour.element);
            }
        }
        found
    }

    /// The fixed neighbours that are witnesses for `demand`.
    pub(super) fn witnesses(&mut self, demand: Demand) -> SmallVec<[Element; 2]> {
        let demand = self.program.form.demands[demand];
        self.neighbours_with(demand.role, demand.filler)
    }

    /// How many new elements `demand` needs.
    #[inline]
    pub(super) fn unmet(&mut self, demand: Demand) -> u64 {
        let fixed = if self.neighbours.is_empty() { 0 } else { self.witnesses(demand).len() };
        self.program.form.demands[demand].count.saturating_sub(fixed as u64)
    }

    /// The fixed neighbours that `limit` counts.
    pub(super) fn counted_neighbours(&mut self, limit: Limit) -> SmallVec<[Element; 2]> {
        let limit = self.program.form.limits[limit];
        self.neighbours_with(limit.role, Signed::positive(limit.qualifier))
    }

    /// The claims that `limit` holds and counts each of `neighbours` separately.
    pub(super) fn why_counted(&self, limit: Limit, neighbours: &[Element]) -> Vec<Claim> {
        let limit = self.program.form.limits[limit];
        let mut claims = vec![here(limit.guard)];
        for (at, &neighbour) in neighbours.iter().enumerate() {
            claims.push(Fact::edge(Element::HERE, limit.role, neighbour).claim());
            claims.push(Fact::Is(neighbour, limit.qualifier).claim());
            let may_be_equal =
                neighbours[..at].iter().filter(|&&other| !self.program.are_different(other, neighbour));
            claims.extend(may_be_equal.map(|&other| !Fact::same(other, neighbour).claim()));
        }
        claims
    }

    /// Checks the at-most restrictions of the element and of its neighbours against the fixed edges alone.
    pub(super) fn check_fixed_neighbours(&mut self) -> Result<(), Unknown> {
        if self.neighbours.is_empty() || self.program.form.limits.len() == 0 {
            return Ok(());
        }
        let edges = self
            .neighbours
            .iter()
            .flat_map(|neighbour| neighbour.roles.iter().map(|&role| (neighbour.element, role)));
        for (neighbour, role) in edges.collect_vec() {
            self.note_limits(&self.program.global_limits[role]);
            if self.is_position() && neighbour.is_individual() {
                self.check_counted_by(neighbour, role.inverse())?;
            }
        }
        for limit in self.limits.clone() {
            let counted = self.counted_neighbours(limit);
            let bound = self.program.form.limits[limit].count;
            if counted.len() as u64 > bound {
                // Of any `bound + 1` of them, two are equal.
                let (kept, surplus) = counted.split_at(bound as usize);
                for &extra in surplus.iter().take(if bound == 1 { usize::MAX } else { 16 }) {
                    self.refute(self.why_counted(limit, &[kept, &[extra]].concat()));
                }
            }
        }
        Ok(())
    }

    /// A position stands for any number of elements, so an individual cannot count it. What `≤n r.B` counts
    /// at an individual is at most `n` elements, and so one of `n` fresh nominals: the NN-rule of Horrocks and
    /// Sattler, "A Tableau Decision Procedure for SHOIQ".
    fn check_counted_by(&mut self, owner: Element, role: BasicRole) -> Result<(), Unknown> {
        let (program, root) = (self.program, self.table.root);
        for &id in program.global_limits[role].iter().chain(&program.guarded_limits[role]) {
            let limit = program.form.limits[id];
            let counted = [
                Fact::Is(owner, limit.guard).claim(),
                Fact::edge(owner, role, Element::HERE).claim(),
                here(limit.qualifier),
            ];
            if !counted.iter().all(|&claim| self.satisfies(claim)) {
                continue;
            }
            let mut width = limit.count.min(FIRST_NOMINALS);
            let (names, beyond) = loop {
                let names = root.fresh_nominals(owner, id, width as usize)?;
                let beyond =
                    names.last().filter(|_| width < limit.count).map(|&last| !Fact::Beyond(last).claim());
                if beyond.is_none_or(|claim| root.satisfies(claim)) {
                    break (names, beyond);
                }
                width = limit.count.min(2 * width);
            };
            let unnamed = names.into_iter().map(|name| !Fact::same(Element::HERE, name).claim());
            self.refute(counted.into_iter().chain(unnamed).chain(beyond));
        }
        Ok(())
    }
}
