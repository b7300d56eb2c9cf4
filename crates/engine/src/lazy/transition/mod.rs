//! The transition from a letter: finding successors that meet its number restrictions.
//!
//! An element has *fixed* neighbours, which its letter names: itself, its parent, and individuals. All other
//! witnesses are new elements, and come in *kinds*. One kind for each at-least restriction is tried first.
//! Where an at-most restriction objects, kinds are merged if it leaves no choice (`merge`), and otherwise an
//! integer problem decides (`counting`). If no successors will do, the result is a lemma that the letter
//! violates.
//!
//! Everything here calls the element `HERE`, even if it is an individual.

mod borrow;
mod counting;
mod fixed;
mod merge;
mod successor;
mod values;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use self::borrow::Lenders;
use self::counting::Group;
use self::fixed::Neighbour;
use self::successor::{Child, Kind, Nogood};
use super::board::{Board, Scope};
use super::fact::{Claim, Fact, Lemma};
use super::position::{Reliance, Successor};
use super::worker::Table;
use crate::compile::{Atom, AtomLit, Demand, Element, LabelId, Limit, Meaning, Program, Universal};
use base::budget::Unknown;
use syntax::BasicRole;

/// The result of looking for successors.
pub(super) enum Plan {
    Move(Vec<Successor>, Reliance),
    /// Each lemma is violated now.
    Refuted(Vec<Lemma>),
}

/// What a worker keeps from one transition to the next.
#[derive(Default)]
pub(super) struct Memory {
    /// Kinds that failed, by their first at-least restriction.
    nogoods: FxHashMap<Demand, Vec<Nogood>>,
    pub lenders: Lenders,
    /// Whether a lemma rests on one reading of an unknown datatype.
    pub leans_on_reading: bool,
}

/// An element with its letter.
pub(super) struct Site<'a> {
    table: Table<'a>,
    program: &'a Program,
    board: &'a Board,
    /// What `HERE` is on the board.
    element: Element,
    atoms: &'a [Atom],
    /// One for each class of equal fixed neighbours.
    neighbours: Vec<Neighbour>,
    /// The true universal restrictions that can reach a successor.
    universals: Vec<Universal>,
    /// The at-most restrictions that are known to matter.
    limits: SmallVec<[Limit; 8]>,
    reliance: Reliance,
    lemmas: Vec<Lemma>,
}

/// Successors that are wanted, and their position once it is found.
struct Member {
    kind: Kind,
    label: LabelId,
    count: u64,
    /// For a merged kind, why all its restrictions have the same witness.
    because: Vec<Claim>,
    child: Option<Child>,
}

impl<'a> Site<'a> {
    /// `element` of `board`, with its true `atoms` and `edges`.
    pub fn new(
        table: Table<'a>,
        board: &'a Board,
        element: Element,
        atoms: &'a [Atom],
        edges: impl Iterator<Item = (Element, BasicRole)>,
    ) -> Self {
        let (neighbours, universals, limits, reliance, lemmas) = Default::default();
        let mut site = Self {
            table,
            program: table.program,
            board,
            element,
            atoms,
            neighbours,
            universals,
            limits,
            reliance,
            lemmas,
        };
        site.find_neighbours(edges);
        site
    }

    /// Finds successors.
    pub fn plan(mut self, memory: &mut Memory) -> Result<Plan, Unknown> {
        let is_demand = |&&atom: &&Atom| matches!(self.program.form.atoms[atom], Meaning::AtLeast(_));
        let mut members = Vec::with_capacity(self.atoms.iter().filter(is_demand).count());
        let mut data_demands = Vec::new();
        for &atom in self.atoms {
            match self.program.form.atoms[atom] {
                Meaning::AtLeast(demand) => match self.unmet(demand) {
                    0 => {}
                    count => members
                        .push(self.member(Kind { serves: smallvec![demand], avoids: smallvec![] }, count)),
                },
                Meaning::AtMost(limit) => self.limits.push(limit),
                Meaning::Data => data_demands.push(&self.program.form.data.demands[&atom]),
                _ => {}
            }
        }
        self.check_values(&data_demands, memory)?;
        self.check_fixed_neighbours()?;
        if !members.is_empty() && !self.program.downward.is_empty() {
            self.universals.extend(self.atoms.iter().flat_map(|&atom| &self.program.downward[atom]));
        }

        let mut groups: Vec<Group> = Vec::new();
        while self.lemmas.is_empty() {
            self.merge_where_forced(&mut members);
            self.find_children(&mut members, &mut groups, memory)?;
            if !self.lemmas.is_empty() {
                break;
            }
            let all = members.iter().chain(groups.iter().flat_map(|group| &group.members));
            let Some(exceeded) = self.exceeded_limit(all.clone()) else {
                let successors =
                    all.filter_map(|member| member.child.as_ref().map(|child| child.successor(member.count)));
                let mut listed = Vec::with_capacity(members.len());
                listed.extend(successors);
                return Ok(Plan::Move(listed, self.reliance));
            };
            if !self.merge_under(exceeded, &mut members) {
                self.regroup(exceeded, &mut members, &mut groups, memory)?;
            }
        }
        Ok(Plan::Refuted(self.lemmas))
    }

    /// Finds the position of each member that has none. A member whose position is lost gives lemmas, or
    /// starts a group if some of its several witnesses could be individuals.
    fn find_children(
        &mut self,
        members: &mut Vec<Member>,
        groups: &mut Vec<Group>,
        memory: &mut Memory,
    ) -> Result<(), Unknown> {
        if !self.lemmas.is_empty() {
            return Ok(());
        }
        for member in members.iter_mut().filter(|member| member.child.is_none()) {
            match self.child_for(member, memory) {
                Ok(child) => member.child = Some(child),
                Err(nogoods) => {
                    let is_single = self.has_single_witness(member);
                    for nogood in nogoods.iter().filter(|nogood| is_single || nogood.escapes.is_empty()) {
                        self.refute_member(member, nogood);
                    }
                }
            }
        }
        for member in members.extract_if(.., |member| member.child.is_none()) {
            if self.lemmas.is_empty() {
                groups.push(self.solve_group(member.kind.serves.to_vec(), Vec::new(), memory)?);
            }
        }
        Ok(())
    }

    /// The first at-most restriction that `members` and the fixed neighbours exceed. If there is none, notes
    /// which are tight.
    fn exceeded_limit<'m>(&mut self, members: impl Iterator<Item = &'m Member> + Clone) -> Option<Limit> {
        if self.program.form.limits.len() == 0 {
            return None;
        }
        let children = members.filter_map(|member| member.child.as_ref().map(|child| (child, member.count)));
        for (child, _) in children.clone() {
            self.note_limits(&self.program.label(child.label).limits);
            child.completed_roles().for_each(|role| self.note_limits(&self.program.global_limits[role]));
        }
        self.reliance.tight.clear();
        for at in 0..self.limits.len() {
            let (id, limit) = (self.limits[at], self.program.form.limits[self.limits[at]]);
            let counted = children.clone().filter(|(child, _)| child.is_counted_by(self.program, limit));
            let total = counted.fold(self.counted_neighbours(id).len() as u64, |total, (_, count)| {
                total.saturating_add(count)
            });
            if total > limit.count {
                return Some(id);
            } else if total == limit.count && self.program.may_count_parent(limit.role) {
                self.reliance.tight.push(id);
            }
        }
        None
    }

    fn member(&self, kind: Kind, count: u64) -> Member {
        Member { label: self.label_of(&kind), kind, count, because: Vec::new(), child: None }
    }

    fn note_limits(&mut self, limits: &[Limit]) {
        for limit in limits {
            if !self.limits.contains(limit) {
                self.limits.push(*limit);
            }
        }
    }

    /// Whether `claim` is true of the letter and the root's move.
    fn satisfies(&self, claim: Claim) -> bool {
        if claim.fact.is_global() {
            return self.table.root.satisfies(claim);
        }
        self.board.holds(claim.fact.moved(Element::HERE, self.element)) == claim.holds
    }

    /// Whether the letter has `literal`.
    #[inline]
    fn has(&self, literal: AtomLit) -> bool {
        self.board.holds(Fact::Is(self.element, literal.id())) == literal.is_positive()
    }

    fn is_position(&self) -> bool {
        self.board.scope == Scope::Position
    }

    /// Records that `claims`, which are true now, cannot all hold.
    fn refute(&mut self, claims: impl IntoIterator<Item = Claim>) {
        let is_trivial = |claim: &Claim| match claim.fact {
            Fact::Is(_, atom) => atom == Atom::TOP,
            Fact::Same(first, second) => self.program.are_different(first, second),
            _ => false,
        };
        let lemma: Lemma = claims
            .into_iter()
            .inspect(|&claim| debug_assert!(self.satisfies(claim), "{claim:?}"))
            .filter(|claim| !is_trivial(claim))
            .collect();
        self.lemmas.push(lemma);
    }
}

/// The claim that `HERE` has `atom`.
fn here(atom: Atom) -> Claim {
    Fact::Is(Element::HERE, atom).claim()
}
