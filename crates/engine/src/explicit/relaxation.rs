//! The alternating automaton that accepts the tree relaxations of a knowledge base.
//!
//! A tree relaxation writes a forest-shaped model as one tree. The root's children are the individuals, each
//! node carries the roles of the edge that leads to it, and an edge to an individual leads to a leaf that
//! *represents* it. As in the paper, one automaton checks the shape and another the concepts. Unlike there:
//!
//! - a node has at most one representative of each nominal, so that it counts once and has one label;
//! - a representative has the whole letter of its nominal, not just the same classes;
//! - counting inspects the last child too, and `≤n` accepts exactly n;
//! - a letter may have several nominals, since names need not be unique.
//!
//! Numbers become children here, so this is for tiny inputs.

use automata::{Automaton, Direction, Formula, Letter, STAY};

use super::Construction;
use super::closure::{Roles, bits};
use base::budget::Unknown;

/// The most that symbols times children times letters may come to.
const MAX_SIZE: u64 = 1 << 18;

/// The label of a node in a tree relaxation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// The root, which is no element; its children are the individuals.
    Root,
    /// Fills the places that no successor needs.
    Dummy,
    /// An element, and the roles that lead to it.
    Element(Letter, Roles),
    /// The end of an edge to an individual.
    Representative(Letter, Roles),
}

/// What a copy of the automaton checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RelaxationState {
    /// Starts both automata.
    Start,
    /// The node is the root, and the tree has the right shape.
    RootShape,
    /// The node is a dummy, or an element that has a nominal and no edge.
    IndividualShape,
    /// The node lies below an element: it is a dummy, an element with no nominal, or a representative.
    SuccessorShape,
    /// There are only dummies from here down.
    DummyShape,
    /// Guesses the letter of each individual, and finds exactly one child of the root for it.
    Guess,
    /// Every node from here down that has this nominal has this letter.
    Agree(usize, Letter),
    /// Every element from here down has the successors that its letter asks for.
    Restrictions,
    /// At least `number` of the children from `child` on count for `atom`.
    AtLeast {
        /// A restriction or a nominal of the closure.
        atom: usize,
        /// The first child that is still to be counted.
        child: Direction,
        /// How many are still needed, or still allowed.
        number: u64,
    },
    /// At most `number` of the children from `child` on count for `atom`.
    AtMost {
        /// A restriction or a nominal of the closure.
        atom: usize,
        /// The first child that is still to be counted.
        child: Direction,
        /// How many are still needed, or still allowed.
        number: u64,
    },
    /// The node counts for the atom, or it does not.
    Counts(usize, bool),
}

/// The automaton, with what its letters and states stand for.
#[derive(Debug)]
pub struct Relaxations {
    /// The intersection of the automata for the shape and for the concepts.
    pub automaton: Automaton,
    /// Indexed by the automaton's letters.
    pub symbols: Vec<Symbol>,
    /// Indexed by the automaton's states.
    pub states: Vec<RelaxationState>,
}

impl Relaxations {
    /// An automaton whose language is empty exactly if the knowledge base is inconsistent.
    pub fn new(construction: &Construction) -> Result<Self, Unknown> {
        let Construction { closure, alphabet, .. } = construction;
        let successors =
            bits(closure.at_leasts).map(|atom| closure.restriction(atom).number).fold(0, u64::saturating_add);
        let arity = successors.max(closure.nominals.count_ones().into()).max(1);
        let labels = closure.labels(closure.at_leasts)?;
        let letters = alphabet.table.letters().len() as u64;
        if [letters, labels.len() as u64 + 1, arity].into_iter().fold(letters.max(arity), u64::saturating_mul)
            > MAX_SIZE
        {
            return Err(Unknown::Limit("the automaton is too large to write out".into()));
        }
        let mut symbols = vec![Symbol::Root, Symbol::Dummy];
        for letter in alphabet.table.letters() {
            let named = alphabet.atoms(letter) & closure.nominals != 0;
            let successor = if named { Symbol::Representative } else { Symbol::Element };
            symbols.push(Symbol::Element(letter, 0));
            symbols.extend(labels.iter().map(|&roles| successor(letter, roles)));
        }
        let rules = Rules { construction, arity: arity as usize };
        let explore = |start| {
            Automaton::explore(rules.arity, symbols.len(), start, |&state, symbol| {
                rules.transition(state, symbols[symbol.0])
            })
        };
        let ((shape, shape_states), (concepts, concept_states)) =
            (explore(RelaxationState::RootShape), explore(RelaxationState::Guess));
        let states = [vec![RelaxationState::Start], shape_states, concept_states].concat();
        Ok(Self { automaton: shape.intersection(&concepts), symbols, states })
    }
}

type Transition = Formula<(Direction, RelaxationState)>;

struct Rules<'a> {
    construction: &'a Construction,
    arity: usize,
}

impl Rules<'_> {
    fn transition(&self, state: RelaxationState, symbol: Symbol) -> Transition {
        use Symbol::{Dummy, Element, Representative, Root};
        let Construction { closure, alphabet, .. } = self.construction;
        let names = |letter| alphabet.atoms(letter) & closure.nominals;
        match (state, symbol) {
            (RelaxationState::RootShape, Root) => self.each_child(RelaxationState::IndividualShape),
            (RelaxationState::IndividualShape, Element(letter, 0)) if names(letter) != 0 => {
                self.each_child(RelaxationState::SuccessorShape)
            }
            // With no individual, the domain must still have an element.
            (RelaxationState::IndividualShape, Element(_, 0)) if closure.nominals == 0 => {
                self.each_child(RelaxationState::SuccessorShape)
            }
            (RelaxationState::IndividualShape, Dummy) if closure.nominals == 0 => Formula::FALSE,
            (RelaxationState::SuccessorShape, Element(letter, _)) if names(letter) == 0 => {
                self.each_child(RelaxationState::SuccessorShape)
            }
            (RelaxationState::SuccessorShape, Representative(..))
            | (
                RelaxationState::IndividualShape
                | RelaxationState::SuccessorShape
                | RelaxationState::DummyShape,
                Dummy,
            ) => self.each_child(RelaxationState::DummyShape),

            (RelaxationState::Guess, Root) => {
                let individuals = bits(closure.nominals).flat_map(|nominal| {
                    let letters =
                        alphabet.table.letters().filter(|&letter| names(letter) >> nominal & 1 == 1);
                    let guess = Formula::any(
                        letters.map(|letter| self.each_child(RelaxationState::Agree(nominal, letter))),
                    );
                    [guess, at_least(nominal, 1, 1), at_most(nominal, 1, 1)]
                });
                Formula::all(individuals.chain([self.each_child(RelaxationState::Restrictions)]))
            }
            (RelaxationState::Agree(nominal, guess), Element(letter, _) | Representative(letter, _))
                if names(letter) >> nominal & 1 == 1 && letter != guess =>
            {
                Formula::FALSE
            }
            (RelaxationState::Agree(..), Element(..)) => self.each_child(state),
            (RelaxationState::Restrictions, Element(letter, _)) => {
                let (atoms, number) = (alphabet.atoms(letter), |atom| closure.restriction(atom).number);
                let at_leasts = bits(closure.at_leasts & atoms).map(|atom| at_least(atom, 1, number(atom)));
                let at_mosts = bits(closure.at_mosts & !atoms).map(|atom| at_most(atom, 1, number(atom) - 1));
                let nominals = bits(closure.nominals).map(|nominal| at_most(nominal, 1, 1));
                Formula::all(at_leasts.chain(at_mosts).chain(nominals).chain([self.each_child(state)]))
            }
            (RelaxationState::Agree(..) | RelaxationState::Restrictions, Dummy | Representative(..)) => {
                Formula::TRUE
            }

            (RelaxationState::AtLeast { number: 0, .. }, _) => Formula::TRUE,
            (RelaxationState::AtLeast { atom, child, number }, _) if child <= self.arity => {
                let counted = [
                    Formula::Atom((child, RelaxationState::Counts(atom, true))),
                    at_least(atom, child + 1, number - 1),
                ];
                Formula::any([Formula::all(counted), at_least(atom, child + 1, number)])
            }
            (RelaxationState::AtMost { child, number, .. }, _)
                if number >= (self.arity + 1 - child) as u64 =>
            {
                Formula::TRUE
            }
            (RelaxationState::AtMost { atom, child, number }, _) => {
                let skipped = [
                    Formula::Atom((child, RelaxationState::Counts(atom, false))),
                    at_most(atom, child + 1, number),
                ];
                let counted = number.checked_sub(1).map(|fewer| at_most(atom, child + 1, fewer));
                Formula::any([Formula::all(skipped)].into_iter().chain(counted))
            }
            (
                RelaxationState::Counts(atom, expected),
                Element(letter, roles) | Representative(letter, roles),
            ) => {
                let counted = alphabet.profile(letter) & (closure.counted_by(roles) | closure.nominals);
                Formula::constant((counted >> atom & 1 == 1) == expected)
            }
            (RelaxationState::Counts(_, expected), Dummy) => Formula::constant(!expected),
            _ => Formula::FALSE,
        }
    }

    fn each_child(&self, state: RelaxationState) -> Transition {
        Formula::all((1..=self.arity).map(|child| Formula::Atom((child, state))))
    }
}

fn at_least(atom: usize, child: Direction, number: u64) -> Transition {
    Formula::Atom((STAY, RelaxationState::AtLeast { atom, child, number }))
}

fn at_most(atom: usize, child: Direction, number: u64) -> Transition {
    Formula::Atom((STAY, RelaxationState::AtMost { atom, child, number }))
}
