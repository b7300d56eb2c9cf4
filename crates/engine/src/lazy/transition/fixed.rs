//! The neighbours that a letter names: the element itself, its parent, and individuals. Each counts once.

use itertools::Itertools;
use smallvec::SmallVec;

use super::{Expansion, here};
use crate::compile::{AtLeastId, AtMostId, AtomLit, Element};
use crate::lazy::fact::{Fact, GroundLit};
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

impl Expansion<'_> {
    /// Equal elements have the same edges, so each class of them is left to its representative.
    pub(super) fn find_neighbours(&mut self, edges: impl Iterator<Item = (Element, BasicRole)>) {
        let mut edges: SmallVec<[_; 16]> =
            edges.filter(|&(_, role)| self.program.is_restricted(role)).collect();
        edges.sort_unstable();
        for group in edges.chunk_by(|first, second| first.0 == second.0) {
            let element = group[0].0;
            let is_spoken_for = match element {
                Element::PARENT => self.grounder.equals_of(element).next().is_some(),
                Element::HERE => self.element != element,
                _ => self.context.root.grounder.equals_of(element).any(|other| other < element),
            };
            if !is_spoken_for {
                self.neighbours.push(Neighbour { element, roles: group.iter().map(|edge| edge.1).collect() });
            }
        }
    }

    /// The fixed neighbour that speaks for `element`.
    pub(super) fn representative(&self, element: Element) -> Element {
        if element == Element::HERE {
            self.element
        } else {
            self.context.root.grounder.representative(element)
        }
    }

    /// The fixed neighbours along `role` that have `literal`.
    fn neighbours_with(&mut self, role: BasicRole, literal: AtomLit) -> SmallVec<[Element; 2]> {
        let mut found = SmallVec::new();
        for neighbour in self.neighbours.iter().filter(|neighbour| neighbour.roles.contains(&role)) {
            if neighbour.element == Element::PARENT {
                self.assumed.reads.push(literal.id());
            }
            if self.satisfies(GroundLit::is(neighbour.element, literal)) {
                found.push(neighbour.element);
            }
        }
        found
    }

    /// The fixed neighbours that are witnesses for `at_least`.
    pub(super) fn witnesses(&mut self, at_least: AtLeastId) -> SmallVec<[Element; 2]> {
        let at_least = self.program.form.at_leasts[at_least];
        self.neighbours_with(at_least.role, at_least.filler)
    }

    /// How many new elements `at_least` needs.
    #[inline]
    pub(super) fn unmet(&mut self, at_least: AtLeastId) -> u64 {
        let fixed = if self.neighbours.is_empty() { 0 } else { self.witnesses(at_least).len() };
        self.program.form.at_leasts[at_least].count.saturating_sub(fixed as u64)
    }

    /// The fixed neighbours that `at_most` counts.
    pub(super) fn counted_neighbours(&mut self, at_most: AtMostId) -> SmallVec<[Element; 2]> {
        let at_most = self.program.form.at_mosts[at_most];
        self.neighbours_with(at_most.role, Signed::positive(at_most.qualifier))
    }

    /// The literals that `at_most` holds and counts each of `neighbours` separately.
    pub(super) fn why_counted(&self, at_most: AtMostId, neighbours: &[Element]) -> Vec<GroundLit> {
        let at_most = self.program.form.at_mosts[at_most];
        let mut literals = vec![here(at_most.guard)];
        for (at, &neighbour) in neighbours.iter().enumerate() {
            literals.push(Fact::edge(Element::HERE, at_most.role, neighbour).positive());
            literals.push(Fact::Is(neighbour, at_most.qualifier).positive());
            let may_be_equal =
                neighbours[..at].iter().filter(|&&other| !self.program.are_different(other, neighbour));
            literals.extend(may_be_equal.map(|&other| !Fact::same(other, neighbour).positive()));
        }
        literals
    }

    /// Checks the at-most restrictions of the element and of its neighbours against the fixed edges alone.
    pub(super) fn check_fixed_neighbours(&mut self) -> Result<(), Unknown> {
        if self.neighbours.is_empty() || self.program.form.at_mosts.len() == 0 {
            return Ok(());
        }
        let edges = self
            .neighbours
            .iter()
            .flat_map(|neighbour| neighbour.roles.iter().map(|&role| (neighbour.element, role)));
        for (neighbour, role) in edges.collect_vec() {
            self.note_at_mosts(&self.program.global_at_mosts[role]);
            if self.is_position() && neighbour.is_individual() {
                self.check_counted_by(neighbour, role.inverse())?;
            }
        }
        for at_most in self.at_mosts.clone() {
            let counted = self.counted_neighbours(at_most);
            let bound = self.program.form.at_mosts[at_most].count;
            if counted.len() as u64 > bound {
                // Of any `bound + 1` of them, two are equal.
                let (kept, surplus) = counted.split_at(bound as usize);
                for &extra in surplus.iter().take(if bound == 1 { usize::MAX } else { 16 }) {
                    self.refute(self.why_counted(at_most, &[kept, &[extra]].concat()));
                }
            }
        }
        Ok(())
    }

    /// A position stands for any number of elements, so an individual cannot count it. What `≤n r.B` counts
    /// at an individual is at most `n` elements, and so one of `n` fresh nominals: the NN-rule of Horrocks and
    /// Sattler, "A Tableau Decision Procedure for SHOIQ".
    fn check_counted_by(&mut self, owner: Element, role: BasicRole) -> Result<(), Unknown> {
        let (program, root) = (self.program, self.context.root);
        for &id in program.global_at_mosts[role].iter().chain(&program.guarded_at_mosts[role]) {
            let at_most = program.form.at_mosts[id];
            let counted = [
                Fact::Is(owner, at_most.guard).positive(),
                Fact::edge(owner, role, Element::HERE).positive(),
                here(at_most.qualifier),
            ];
            if !counted.iter().all(|&literal| self.satisfies(literal)) {
                continue;
            }
            let mut width = at_most.count.min(FIRST_NOMINALS);
            let (names, beyond) = loop {
                let names = root.fresh_nominals(owner, id, width as usize)?;
                let beyond = names
                    .last()
                    .filter(|_| width < at_most.count)
                    .map(|&last| !Fact::Beyond(last).positive());
                if beyond.is_none_or(|literal| root.satisfies(literal)) {
                    break (names, beyond);
                }
                width = at_most.count.min(2 * width);
            };
            let unnamed = names.into_iter().map(|name| !Fact::same(Element::HERE, name).positive());
            self.refute(counted.into_iter().chain(unnamed).chain(beyond));
        }
        Ok(())
    }
}
