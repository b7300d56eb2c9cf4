//! Kinds of element, and the cubes that select among them.

use std::cmp::Reverse;

use automata::arena::NodeId;
use indexmap::IndexMap;
use itertools::Itertools;
use num_traits::Signed as _;
use rustc_hash::FxBuildHasher;

use super::signature::{Family, Given, RestrictionId};
use crate::compile::{Atom, AtomLit, Program, Universal};
use crate::lazy::position::satisfies;
use base::index::{Id, ids};
use solvers::linear::Int;
use syntax::BasicRole;

ids! {
    /// A kind of element: the atoms of a letter that bear on the counted roles, and its markers.
    KindId;
}

/// A conjunction of literals, sorted and without `TOP`.
pub(super) type Cube = Vec<AtomLit>;

/// The cube of `literals`.
pub(super) fn cube(literals: impl IntoIterator<Item = AtomLit>) -> Cube {
    literals.into_iter().filter(|&literal| literal != AtomLit::positive(Atom::TOP)).sorted().dedup().collect()
}

/// Where the elements of a kind come from in a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    /// They are members of the group with this marker.
    Group(Atom),
    /// They are copies of a won position.
    Position(NodeId),
}

/// The edges of one label from one kind to another, seen from the first.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Arc {
    pub near: KindId,
    pub family: Family,
    /// The roles of the family from `near` to `far`, sorted.
    pub roles: Vec<BasicRole>,
    pub far: KindId,
}

/// The kinds that have been found, by their sorted atoms.
pub(super) struct Kinds {
    table: IndexMap<Vec<Atom>, (Origin, Given), FxBuildHasher>,
    /// The atoms of classes lie below the first number, and the markers from the second on.
    classes: usize,
    atoms: usize,
}

impl Kinds {
    /// No kinds yet.
    pub fn new(program: &Program) -> Self {
        Self {
            table: IndexMap::default(),
            classes: program.form.classes + 1,
            atoms: program.form.atoms.len(),
        }
    }

    /// The kind with `atoms`. A new one has `origin`, and these neighbours `given`.
    pub fn intern(&mut self, atoms: Vec<Atom>, origin: Origin, given: Given) -> KindId {
        let entry = self.table.entry(atoms);
        let kind = KindId::new(entry.index());
        entry.or_insert((origin, given));
        kind
    }

    /// The true atoms of `kind`, sorted.
    pub fn atoms(&self, kind: KindId) -> &[Atom] {
        self.table.get_index(kind.index()).expect("a kind of this table").0
    }

    /// The markers among them.
    pub fn markers(&self, kind: KindId) -> &[Atom] {
        let atoms = self.atoms(kind);
        &atoms[atoms.partition_point(|atom| atom.index() < self.atoms)..]
    }

    /// Where the elements of `kind` come from.
    pub fn origin(&self, kind: KindId) -> Origin {
        self.table[kind.index()].0
    }

    /// How many neighbours an element of `kind` has for `restriction` before any edge is counted out.
    pub fn given(&self, kind: KindId, restriction: RestrictionId) -> u64 {
        self.table[kind.index()].1.iter().find(|entry| entry.0 == restriction).map_or(0, |entry| entry.1)
    }

    /// Whether `kind` has all of `literals`.
    pub fn has(&self, kind: KindId, literals: &[AtomLit]) -> bool {
        let atoms = self.atoms(kind);
        literals.iter().all(|&literal| satisfies(atoms, literal))
    }

    /// The universal restrictions that `arc` breaks, each with 0 if it is of the near end and 1 if of the far one.
    pub fn broken_rules<'a>(
        &'a self,
        program: &'a Program,
        arc: &'a Arc,
    ) -> impl Iterator<Item = (usize, Universal)> {
        [(0, arc.near, arc.far), (1, arc.far, arc.near)].into_iter().flat_map(move |(side, from, to)| {
            let roles = arc.roles.iter().map(move |&role| if side == 0 { role } else { role.inverse() });
            let rules = roles.flat_map(|role| &program.universals_on[role]);
            rules
                .filter(move |rule| {
                    self.has(from, &[AtomLit::positive(rule.trigger)]) && !self.has(to, &[rule.target])
                })
                .map(move |&rule| (side, rule))
        })
    }

    /// A short cube that contains `start`, holds of `kind`, and selects kinds whose `gains` add up to more than
    /// zero. `kind` must have `start`, and a gain of its own.
    ///
    /// A row about a guard alone is met by letters that have the guard and nothing else. So the cube gets a marker
    /// or a class if that loses nothing.
    pub fn separate(&self, kind: KindId, start: Cube, mut gains: Vec<(KindId, Int)>) -> Cube {
        let (mut literals, own) = (start, self.atoms(kind));
        gains.retain(|entry| self.has(entry.0, &literals));
        let rank = |gains: &[(KindId, Int)], literal: AtomLit| {
            let selected = gains.iter().filter(|entry| self.has(entry.0, &[literal]));
            let index = literal.id().index();
            let is_named = literal.is_positive() && (index < self.classes || index >= self.atoms);
            let breadth = self.table.keys().filter(|atoms| satisfies(atoms, literal)).count();
            let gain = selected.fold(Int::ZERO, |sum, entry| sum + &entry.1);
            (
                gain,
                literal.is_positive(),
                is_named,
                is_named && index >= self.atoms,
                breadth,
                Reverse(literal),
            )
        };
        let total = |gains: &[(KindId, Int)]| gains.iter().fold(Int::ZERO, |sum, entry| sum + &entry.1);
        let positives = || own.iter().copied().map(AtomLit::positive);
        let mut next = positives()
            .filter(|literal| !literals.contains(literal))
            .max_by_key(|&literal| rank(&gains, literal));
        next = next.filter(|&literal| rank(&gains, literal).0 >= total(&gains));
        loop {
            literals.extend(next);
            gains.retain(|entry| self.has(entry.0, next.as_slice()));
            if total(&gains).is_positive() {
                return cube(literals);
            }
            let harmful = gains.iter().filter(|entry| entry.1.is_negative()).map(|entry| self.atoms(entry.0));
            let telling = harmful.flat_map(|other| {
                let foreign =
                    other.iter().copied().map(AtomLit::negative).filter(|&literal| satisfies(own, literal));
                positives().filter(|&literal| !satisfies(other, literal)).chain(foreign)
            });
            let best = telling.unique().max_by_key(|&literal| rank(&gains, literal));
            next = Some(best.expect("different kinds differ in a literal"));
        }
    }

    /// A short cube that holds of `kind` and of none of the other `rivals`.
    pub fn single_out(&self, kind: KindId, rivals: impl Iterator<Item = KindId>) -> Cube {
        let gains = rivals.filter(|&rival| rival != kind).map(|rival| (rival, Int::NEG_ONE));
        self.separate(kind, Cube::new(), gains.chain([(kind, Int::ONE)]).collect())
    }
}
