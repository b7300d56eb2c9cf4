//! The transition from a letter: finding successors that meet its number restrictions.
//!
//! An element has *fixed* neighbours, which its letter names: itself, its parent, and individuals. All other
//! witnesses are new elements, and come in *kinds*. One kind for each at-least restriction is tried first.
//! Where an at-most restriction objects, kinds are merged if it leaves no choice (`merge`), and otherwise an
//! integer problem decides (`counting`). If no successors will do, the result is a nogood that the letter
//! violates.
//!
//! Everything here calls the element `HERE`, even if it is an individual.

mod blocking;
mod counting;
mod fixed;
mod merge;
mod successor;
mod values;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use self::blocking::Blockers;
use self::counting::Group;
use self::fixed::Neighbour;
use self::successor::{Child, FailedKind, SuccessorKind};
use super::fact::{Fact, GroundLit, Nogood};
use super::grounder::{Grounder, Scope};
use super::position::{ParentAssumptions, Successor};
use super::worker::RoundContext;
use crate::compile::{AtLeastId, AtMostId, Atom, AtomLit, Element, LabelId, Meaning, Program, Universal};
use base::budget::Unknown;
use syntax::BasicRole;

/// The result of looking for successors.
pub(super) enum Expanded {
    Move(Vec<Successor>, ParentAssumptions),
    /// Each nogood is violated now.
    Refuted(Vec<Nogood>),
}

/// What a worker keeps from one transition to the next.
#[derive(Default)]
pub(super) struct ExpansionCache {
    /// Kinds that failed, by their first at-least restriction.
    failures: FxHashMap<AtLeastId, Vec<FailedKind>>,
    pub blockers: Blockers,
    /// Whether a nogood rests on one reading of an unknown datatype.
    pub leans_on_reading: bool,
}

/// An element with its letter.
pub(super) struct Expansion<'a> {
    context: RoundContext<'a>,
    program: &'a Program,
    grounder: &'a Grounder,
    /// What `HERE` is on the grounder.
    element: Element,
    atoms: &'a [Atom],
    /// One for each class of equal fixed neighbours.
    neighbours: Vec<Neighbour>,
    /// The true universal restrictions that can reach a successor.
    universals: Vec<Universal>,
    /// The at-most restrictions that are known to matter.
    at_mosts: SmallVec<[AtMostId; 8]>,
    assumed: ParentAssumptions,
    nogoods: Vec<Nogood>,
}

/// Successors that are wanted, and their position once it is found.
struct Witnesses {
    kind: SuccessorKind,
    label: LabelId,
    count: u64,
    /// For a merged kind, why all its restrictions have the same witness.
    because: Vec<GroundLit>,
    child: Option<Child>,
}

impl<'a> Expansion<'a> {
    /// `element` of `grounder`, with its true `atoms` and `edges`.
    pub fn new(
        context: RoundContext<'a>,
        grounder: &'a Grounder,
        element: Element,
        atoms: &'a [Atom],
        edges: impl Iterator<Item = (Element, BasicRole)>,
    ) -> Self {
        let (neighbours, universals, at_mosts, assumed, nogoods) = Default::default();
        let mut expansion = Self {
            context,
            program: context.program,
            grounder,
            element,
            atoms,
            neighbours,
            universals,
            at_mosts,
            assumed,
            nogoods,
        };
        expansion.find_neighbours(edges);
        expansion
    }

    /// Finds successors.
    pub fn expand(mut self, cache: &mut ExpansionCache) -> Result<Expanded, Unknown> {
        let is_at_least = |&&atom: &&Atom| matches!(self.program.form.atoms[atom], Meaning::AtLeast(_));
        let mut members = Vec::with_capacity(self.atoms.iter().filter(is_at_least).count());
        let mut data_at_leasts = Vec::new();
        for &atom in self.atoms {
            match self.program.form.atoms[atom] {
                Meaning::AtLeast(at_least) => {
                    match self.unmet(at_least) {
                        0 => {}
                        count => members.push(self.member(
                            SuccessorKind { serves: smallvec![at_least], avoids: smallvec![] },
                            count,
                        )),
                    }
                }
                Meaning::AtMost(at_most) => self.at_mosts.push(at_most),
                Meaning::Data => data_at_leasts.push(&self.program.form.data.at_leasts[&atom]),
                _ => {}
            }
        }
        self.check_values(&data_at_leasts, cache)?;
        self.check_fixed_neighbours()?;
        if !members.is_empty() && !self.program.downward.is_empty() {
            self.universals.extend(self.atoms.iter().flat_map(|&atom| &self.program.downward[atom]));
        }

        let mut groups: Vec<Group> = Vec::new();
        while self.nogoods.is_empty() {
            self.merge_where_forced(&mut members);
            self.find_children(&mut members, &mut groups, cache)?;
            if !self.nogoods.is_empty() {
                break;
            }
            let all = members.iter().chain(groups.iter().flat_map(|group| &group.members));
            let Some(exceeded) = self.exceeded_at_most(all.clone()) else {
                let successors =
                    all.filter_map(|member| member.child.as_ref().map(|child| child.successor(member.count)));
                let mut listed = Vec::with_capacity(members.len());
                listed.extend(successors);
                return Ok(Expanded::Move(listed, self.assumed));
            };
            if !self.merge_under(exceeded, &mut members) {
                self.regroup(exceeded, &mut members, &mut groups, cache)?;
            }
        }
        Ok(Expanded::Refuted(self.nogoods))
    }

    /// Finds the position of each member that has none. A member whose position is lost gives nogoods, or
    /// starts a group if some of its several witnesses could be individuals.
    fn find_children(
        &mut self,
        members: &mut Vec<Witnesses>,
        groups: &mut Vec<Group>,
        cache: &mut ExpansionCache,
    ) -> Result<(), Unknown> {
        if !self.nogoods.is_empty() {
            return Ok(());
        }
        for member in members.iter_mut().filter(|member| member.child.is_none()) {
            match self.child_for(member, cache) {
                Ok(child) => member.child = Some(child),
                Err(failures) => {
                    let is_single = self.has_single_witness(member);
                    for failure in
                        failures.iter().filter(|failure| is_single || failure.exceptions.is_empty())
                    {
                        self.refute_member(member, failure);
                    }
                }
            }
        }
        for member in members.extract_if(.., |member| member.child.is_none()) {
            if self.nogoods.is_empty() {
                groups.push(self.solve_group(member.kind.serves.to_vec(), Vec::new(), cache)?);
            }
        }
        Ok(())
    }

    /// The first at-most restriction that `members` and the fixed neighbours exceed. If there is none, notes
    /// which are tight.
    fn exceeded_at_most<'m>(
        &mut self,
        members: impl Iterator<Item = &'m Witnesses> + Clone,
    ) -> Option<AtMostId> {
        if self.program.form.at_mosts.len() == 0 {
            return None;
        }
        let children = members.filter_map(|member| member.child.as_ref().map(|child| (child, member.count)));
        for (child, _) in children.clone() {
            self.note_at_mosts(&self.program.label(child.label).at_mosts);
            child.completed_roles().for_each(|role| self.note_at_mosts(&self.program.global_at_mosts[role]));
        }
        self.assumed.tight.clear();
        for at in 0..self.at_mosts.len() {
            let (id, at_most) = (self.at_mosts[at], self.program.form.at_mosts[self.at_mosts[at]]);
            let counted = children.clone().filter(|(child, _)| child.is_counted_by(self.program, at_most));
            let total = counted.fold(self.counted_neighbours(id).len() as u64, |total, (_, count)| {
                total.saturating_add(count)
            });
            if total > at_most.count {
                return Some(id);
            } else if total == at_most.count && self.program.may_count_parent(at_most.role) {
                self.assumed.tight.push(id);
            }
        }
        None
    }

    fn member(&self, kind: SuccessorKind, count: u64) -> Witnesses {
        Witnesses { label: self.label_of(&kind), kind, count, because: Vec::new(), child: None }
    }

    fn note_at_mosts(&mut self, at_mosts: &[AtMostId]) {
        for at_most in at_mosts {
            if !self.at_mosts.contains(at_most) {
                self.at_mosts.push(*at_most);
            }
        }
    }

    /// Whether `literal` is true of the letter and the root's move.
    fn satisfies(&self, literal: GroundLit) -> bool {
        if literal.fact.is_global() {
            return self.context.root.satisfies(literal);
        }
        self.grounder.holds(literal.fact.substituted(Element::HERE, self.element)) == literal.holds
    }

    /// Whether the letter has `literal`.
    #[inline]
    fn has(&self, literal: AtomLit) -> bool {
        self.grounder.holds(Fact::Is(self.element, literal.id())) == literal.is_positive()
    }

    fn is_position(&self) -> bool {
        self.grounder.scope == Scope::Position
    }

    /// Records that `literals`, which are true now, cannot all hold.
    fn refute(&mut self, literals: impl IntoIterator<Item = GroundLit>) {
        let is_trivial = |literal: &GroundLit| match literal.fact {
            Fact::Is(_, atom) => atom == Atom::TOP,
            Fact::Same(first, second) => self.program.are_different(first, second),
            _ => false,
        };
        let nogood: Nogood = literals
            .into_iter()
            .inspect(|&literal| debug_assert!(self.satisfies(literal), "{literal:?}"))
            .filter(|literal| !is_trivial(literal))
            .collect();
        self.nogoods.push(nogood);
    }
}

/// The literal that `HERE` has `atom`.
fn here(atom: Atom) -> GroundLit {
    Fact::Is(Element::HERE, atom).positive()
}
