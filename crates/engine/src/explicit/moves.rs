//! Builder's moves: whether living letters can be combined into successors that meet a letter's restrictions.
//!
//! Restrictions that cannot get in each other's way are separate conditions. For one condition, a kind of
//! successor is an edge label with a profile, and how many of each kind to take is an integer problem, so
//! numbers stay in binary. A nominal is one element: all kinds that have it add up to at most 1.

use std::sync::OnceLock;

use automata::{Letter, Pattern, Ruling};
use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::Construction;
use super::closure::{Atoms, Closure, Roles, bits};
use base::budget::{Budget, Unknown};
use solvers::integer::{self, Row};

/// How an element is joined to `count` successors that have one letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// The label of each edge, closed under the role hierarchy.
    pub roles: Roles,
    /// How many distinct successors there are.
    pub count: u64,
}

/// Restrictions that must be met together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Condition {
    /// The `≥n R.C` that must be reached.
    pub at_leasts: Atoms,
    /// The `≥n R.C` that must not be reached.
    pub at_mosts: Atoms,
}

impl Condition {
    /// Splits the at-least restrictions of `closure` into conditions, each with the at-most restrictions that its
    /// edges count for.
    ///
    /// An at-most restriction ties them together if it allows some successors, for which they compete. So does a
    /// `∀` over a conjunction when there are nominals, since two edges to a nominal are one edge with all their roles.
    pub fn all(closure: &Closure) -> Vec<Self> {
        let label = |at_leasts| bits(at_leasts).fold(0, |label, atom| label | closure.label(atom));
        let at_mosts = |at_leasts| closure.at_mosts & closure.counted_by(label(at_leasts));
        let mut groups = bits(closure.at_leasts).map(|atom| 1 << atom).collect_vec();
        for at_most in bits(at_mosts(closure.at_leasts)).map(|atom| closure.restriction(atom)) {
            if at_most.number > 1 || (closure.targets != 0 && at_most.roles.count_ones() > 1) {
                let tied = groups
                    .extract_if(.., |&mut group| label(group) & at_most.roles != 0)
                    .fold(0, |all, group| all | group);
                groups.push(tied);
            }
        }
        groups.into_iter().map(|at_leasts| Self { at_leasts, at_mosts: at_mosts(at_leasts) }).collect()
    }

    /// The part that binds a letter with `atoms`.
    pub fn asked_by(self, atoms: Atoms) -> Self {
        Self { at_leasts: self.at_leasts & atoms, at_mosts: self.at_mosts & !atoms }
    }

    /// Each restriction as a condition of its own.
    fn parts(self) -> impl Iterator<Item = Self> {
        let at_leasts = bits(self.at_leasts).map(|atom| Self { at_leasts: 1 << atom, at_mosts: 0 });
        at_leasts.chain(bits(self.at_mosts).map(|atom| Self { at_leasts: 0, at_mosts: 1 << atom }))
    }

    fn with(self, other: Self) -> Self {
        Self { at_leasts: self.at_leasts | other.at_leasts, at_mosts: self.at_mosts | other.at_mosts }
    }

    fn without(self, other: Self) -> Self {
        Self { at_leasts: self.at_leasts & !other.at_leasts, at_mosts: self.at_mosts & !other.at_mosts }
    }
}

/// A label and a letter, with the atoms that such a successor counts for.
#[derive(Clone, Copy)]
struct SuccessorChoice {
    counted: Atoms,
    letter: Letter,
    roles: Roles,
}

/// Decides, during one round, which letters can be given living successors.
pub struct TransitionTest<'a> {
    construction: &'a Construction,
    budget: &'a Budget,
    /// A living letter for each profile that a successor may have.
    candidates: Vec<Letter>,
    /// For each condition, the kinds that it can tell apart.
    kinds: Vec<OnceLock<Result<Vec<SuccessorChoice>, Unknown>>>,
}

impl<'a> TransitionTest<'a> {
    /// The test for a round that starts with the letters `living`.
    pub fn new(construction: &'a Construction, living: &FixedBitSet, budget: &'a Budget) -> Self {
        let Construction { closure, alphabet, conditions } = construction;
        let mut candidates = alphabet.representatives(living);
        candidates.retain(|&letter| {
            let profile = alphabet.profile(letter);
            profile & closure.nominals == 0 || profile & closure.targets != 0
        });
        Self { construction, budget, candidates, kinds: vec![OnceLock::new(); conditions.len()] }
    }

    /// Whether `letter` can meet a condition. A win is widened to as many restrictions as can be met at once,
    /// and a loss is narrowed to a minimal set of them, so that the outcome covers many letters.
    pub fn run(&self, condition: usize, letter: Letter) -> Result<Ruling<Edge>, Unknown> {
        let (all, kinds) = (self.construction.conditions[condition], self.kinds_for(condition)?);
        let mut wanted = all.asked_by(self.construction.alphabet.atoms(letter));
        let Some(mut successors) = self.meet(kinds, wanted)? else {
            for part in wanted.parts() {
                if self.meet(kinds, wanted.without(part))?.is_none() {
                    wanted = wanted.without(part);
                }
            }
            return Ok(Ruling { scope: self.pattern(wanted, true), successors: None });
        };
        for part in all.without(wanted).parts() {
            if let Some(wider) = self.meet(kinds, wanted.with(part))? {
                (wanted, successors) = (wanted.with(part), wider);
            }
        }
        Ok(Ruling { scope: self.pattern(all.without(wanted), false), successors: Some(successors) })
    }

    /// Successors that meet `wanted`, which is part of a condition, and that need meet nothing else.
    pub fn successors(
        &self,
        condition: usize,
        wanted: Condition,
    ) -> Result<Option<Vec<(Letter, Edge)>>, Unknown> {
        self.meet(self.kinds_for(condition)?, wanted)
    }

    fn kinds_for(&self, condition: usize) -> Result<&[SuccessorChoice], Unknown> {
        self.budget.check()?;
        let all = self.construction.conditions[condition];
        self.kinds[condition].get_or_init(|| self.list_kinds(all)).as_deref().map_err(Clone::clone)
    }

    /// The letters that ask for all of `restrictions`, or for none.
    fn pattern(&self, restrictions: Condition, asked: bool) -> Pattern {
        let columns =
            |atoms, value| bits(atoms).map(move |atom| (self.construction.closure.atoms[atom], value));
        columns(restrictions.at_leasts, asked).chain(columns(restrictions.at_mosts, !asked)).collect()
    }

    fn list_kinds(&self, condition: Condition) -> Result<Vec<SuccessorChoice>, Unknown> {
        let Construction { closure, alphabet, .. } = self.construction;
        let mut kinds = Vec::new();
        for roles in closure.labels(condition.at_leasts)? {
            self.budget.check()?;
            let visible =
                closure.counted_by(roles) & (condition.at_leasts | condition.at_mosts | closure.targets);
            let all = self.candidates.iter().map(|&letter| SuccessorChoice {
                counted: alphabet.profile(letter) & visible,
                letter,
                roles,
            });
            kinds.extend(all.filter(|kind| kind.counted & condition.at_leasts != 0));
            kinds.sort_by_key(|kind| kind.counted);
            kinds.dedup_by_key(|kind| kind.counted);
        }
        Ok(kinds)
    }

    /// Successors that meet `wanted`, if there are any.
    fn meet(
        &self,
        kinds: &[SuccessorChoice],
        wanted: Condition,
    ) -> Result<Option<Vec<(Letter, Edge)>>, Unknown> {
        let closure = &self.construction.closure;
        if wanted.at_leasts & wanted.at_mosts != 0 {
            return Ok(None);
        }
        let number = |atom| closure.restriction(atom).number;
        let forbidden = bits(wanted.at_mosts)
            .filter(|&atom| number(atom) == 1)
            .fold(0, |set: Atoms, atom| set | 1 << atom);
        let scarce = wanted.at_mosts | closure.targets;
        // A kind is needless beside one that serves the same restrictions and uses up no more.
        let replaces = |better: &SuccessorChoice, worse: &SuccessorChoice| {
            worse.counted & !better.counted & wanted.at_leasts == 0
                && better.counted & !worse.counted & scarce == 0
        };
        let mut useful: Vec<SuccessorChoice> = Vec::new();
        for kind in
            kinds.iter().filter(|kind| kind.counted & forbidden == 0 && kind.counted & wanted.at_leasts != 0)
        {
            if !useful.iter().any(|other| replaces(other, kind)) {
                useful.retain(|other| !replaces(kind, other));
                useful.push(*kind);
            }
        }
        if wanted.at_leasts & !useful.iter().fold(0, |reached, kind| reached | kind.counted) != 0 {
            return Ok(None);
        }

        let row = |atom: usize, at_least, at_most| Row {
            columns: useful.iter().positions(|kind| kind.counted >> atom & 1 == 1).collect(),
            at_least,
            at_most,
        };
        let rows = (bits(wanted.at_leasts).map(|atom| row(atom, number(atom), None)))
            .chain(bits(wanted.at_mosts & !forbidden).map(|atom| row(atom, 0, Some(number(atom) - 1))))
            .chain(bits(closure.targets).map(|atom| row(atom, 0, Some(1))))
            .collect_vec();
        Ok(integer::solve(useful.len(), &rows, self.budget)?.map(|counts| {
            let taken = useful.iter().zip(counts).filter(|&(_, count)| count > 0);
            taken.map(|(kind, count)| (kind.letter, Edge { roles: kind.roles, count })).collect()
        }))
    }
}
