//! Automata under construction, which may have ε-moves.

use std::hash::Hash;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{RoleAutomaton, State, check_size};
use base::budget::Unknown;
use base::index::{Id, IdVec, Interner};
use syntax::Role;

/// Numbers the states of a construction as they are met, and yields each once, in that order.
pub(super) struct Numbering<K> {
    keys: Interner<State, K>,
    yielded: usize,
}

impl<K: Clone + Eq + Hash> Numbering<K> {
    pub fn starting_with(start: K) -> Self {
        let mut keys = Interner::default();
        keys.intern(start);
        Self { keys, yielded: 0 }
    }

    pub fn state(&mut self, key: K) -> State {
        self.keys.intern(key)
    }
}

impl<K: Clone + Eq + Hash> Iterator for Numbering<K> {
    type Item = K;

    fn next(&mut self) -> Option<K> {
        (self.yielded < self.keys.len()).then(|| {
            self.yielded += 1;
            self.keys[State::new(self.yielded - 1)].clone()
        })
    }
}

#[derive(Clone, Default)]
struct Moves {
    steps: Vec<(Role, State)>,
    skips: Vec<State>,
}

pub(super) struct Nfa {
    moves: IdVec<State, Moves>,
    embedded: usize,
}

impl Nfa {
    pub fn with_states(count: usize) -> Self {
        Self { moves: IdVec::filled(count, Moves::default()), embedded: 0 }
    }

    pub fn state(&mut self) -> State {
        self.moves.push(Moves::default())
    }

    pub fn step(&mut self, from: State, label: Role, to: State) {
        self.moves[from].steps.push((label, to));
    }

    /// Adds an ε-move.
    pub fn skip(&mut self, from: State, to: State) {
        self.moves[from].skips.push(to);
    }

    /// Joins `from` to `to` by a copy of `automaton`.
    pub fn embed(&mut self, from: State, automaton: &RoleAutomaton, to: State) -> Result<(), Unknown> {
        self.embedded += automaton.size();
        check_size(self.embedded)?;
        let offset = self.moves.len();
        let copy = |state: State| State::new(offset + state.index());
        self.skip(from, copy(State::new(0)));
        for (state, transitions) in automaton.transitions.iter() {
            self.moves.push(Moves {
                steps: transitions.iter().map(|&(label, target)| (label, copy(target))).collect(),
                skips: if automaton.accepts(state) { vec![to] } else { Vec::new() },
            });
        }
        Ok(())
    }

    /// The automaton of the words that lead from `start` to `end`.
    pub fn finish(self, start: State, end: State) -> Result<RoleAutomaton, Unknown> {
        let mut automaton = RoleAutomaton::default();
        let mut states = Numbering::starting_with(start);
        let mut size = 0;
        while let Some(state) = states.next() {
            let mut closure = FxHashSet::from_iter([state]);
            let mut pending = vec![state];
            let mut steps = Vec::new();
            while let Some(next) = pending.pop() {
                steps.extend(self.moves[next].steps.iter().map(|&(label, to)| (label, states.state(to))));
                pending.extend(self.moves[next].skips.iter().filter(|&&to| closure.insert(to)));
            }
            size += 1 + steps.len();
            check_size(size)?;
            automaton.push(steps.into_iter().sorted_unstable().dedup().collect(), closure.contains(&end));
        }
        Ok(automaton)
    }
}
