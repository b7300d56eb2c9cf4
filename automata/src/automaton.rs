//! Alternating looping automata on infinite trees in which every node has the same number of children.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::Formula;

/// A letter of an alphabet, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Letter(pub usize);

/// A state of an [`Automaton`], counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct State(pub usize);

/// Where a copy of the automaton goes: to a child, counted from 1, or nowhere, which is [`STAY`].
pub type Direction = usize;

/// The direction that leads from a node to itself.
pub const STAY: Direction = 0;

/// An alternating looping tree automaton. It has no acceptance condition: every run accepts.
#[derive(Clone, Debug)]
pub struct Automaton {
    arity: usize,
    letters: usize,
    /// Indexed by state, then by letter.
    transitions: Vec<Vec<Formula<(Direction, State)>>>,
}

impl Automaton {
    /// The state in which every automaton starts.
    pub const INITIAL: State = State(0);

    /// Tabulates `transition` on the states that can be reached from `initial`, which must be finitely many.
    /// Returns the automaton, and the caller's name for each of its states.
    ///
    /// # Panics
    /// If a transition names a direction above `arity`.
    pub fn explore<S: Clone + Eq + Hash>(
        arity: usize,
        letters: usize,
        initial: S,
        transition: impl Fn(&S, Letter) -> Formula<(Direction, S)>,
    ) -> (Self, Vec<S>) {
        let mut names = vec![initial.clone()];
        let mut states = FxHashMap::from_iter([(initial, Self::INITIAL)]);
        let mut transitions = Vec::new();
        while let Some(name) = names.get(transitions.len()).cloned() {
            let mut number = |(direction, target): &(Direction, S)| {
                assert!(*direction <= arity, "direction {direction} in a tree of arity {arity}");
                let state = states.entry(target.clone()).or_insert_with(|| {
                    names.push(target.clone());
                    State(names.len() - 1)
                });
                (*direction, *state)
            };
            transitions.push(
                (0..letters).map(|letter| transition(&name, Letter(letter)).map(&mut number)).collect(),
            );
        }
        (Self { arity, letters, transitions }, names)
    }

    /// The number of children of each node.
    pub fn arity(&self) -> usize {
        self.arity
    }

    /// The alphabet.
    pub fn letters(&self) -> impl ExactSizeIterator<Item = Letter> + use<> {
        (0..self.letters).map(Letter)
    }

    /// All states.
    pub fn states(&self) -> impl ExactSizeIterator<Item = State> + use<> {
        (0..self.transitions.len()).map(State)
    }

    /// What the automaton demands when it reads `letter` in `state`.
    pub fn transition(&self, state: State, letter: Letter) -> &Formula<(Direction, State)> {
        &self.transitions[state.0][letter.0]
    }

    /// The automaton for the trees that both accept. Its states are a new initial state, then those of
    /// `self`, then those of `other`.
    ///
    /// # Panics
    /// If the two differ in arity or alphabet.
    pub fn intersection(&self, other: &Self) -> Self {
        assert_eq!((self.arity, self.letters), (other.arity, other.letters), "both must read the same trees");
        let offsets = [1, 1 + self.transitions.len()];
        let start_both = Formula::all(offsets.map(|offset| Formula::Atom((STAY, State(offset)))));
        let mut transitions = vec![vec![start_both; self.letters]];
        for (part, offset) in [self, other].into_iter().zip(offsets) {
            let mut shift =
                |&(direction, State(state)): &(Direction, State)| (direction, State(state + offset));
            for row in &part.transitions {
                transitions.push(row.iter().map(|formula| formula.map(&mut shift)).collect());
            }
        }
        Self { transitions, ..*self }
    }
}
