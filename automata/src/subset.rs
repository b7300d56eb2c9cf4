//! The subset construction: from an alternating automaton to the safety game that decides its emptiness.
//!
//! All copies of the automaton that reach a node read the same letter, so Builder's position is a *set* of
//! states. He picks a letter and a way to satisfy all their transitions, which sends a set of states to each
//! child. Spoiler picks the child. Fewer states are easier to satisfy, so only minimal ways are kept.

use std::collections::BTreeSet;
use std::fmt;

use rustc_hash::FxHashMap;

use crate::{Automaton, Direction, Formula, Game, Letter, Player, Position, STAY, Solution, State, solve};

/// The subset construction passed its limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

impl fmt::Display for TooLarge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the subset construction is too large")
    }
}

impl std::error::Error for TooLarge {}

/// A finite graph that stands for its unravelling from the first node.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RegularTree {
    /// The nodes; there is at least one.
    pub nodes: Vec<TreeNode>,
}

/// A node of a [`RegularTree`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TreeNode {
    /// Its label.
    pub letter: Letter,
    /// The index of the child in each direction from 1 up.
    pub children: Vec<usize>,
}

/// What a position of a [`SubsetGame`] stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// Builder must name a tree that is accepted from all these states, which are sorted.
    Obligations(Vec<State>),
    /// Builder has picked this letter. Spoiler has one move for each direction, in order.
    Choice(Letter),
}

/// The emptiness game of an automaton, as far as play can reach.
#[derive(Clone, Debug)]
pub struct SubsetGame {
    game: Game,
    meanings: Vec<Meaning>,
}

/// The copies of the automaton that are sent out from one node.
type Copies = BTreeSet<(Direction, State)>;

impl SubsetGame {
    /// Builder wins from here exactly if the automaton accepts some tree.
    pub const START: Position = Position(0);

    /// Builds the game.
    ///
    /// # Errors
    /// If it takes more than `limit` steps, each of which handles a formula, a state or a move.
    pub fn new(automaton: &Automaton, mut limit: usize) -> Result<Self, TooLarge> {
        let mut this = Self { game: Game::default(), meanings: Vec::new() };
        let start = vec![Automaton::INITIAL];
        let mut open = vec![(this.add(Meaning::Obligations(start.clone())), start)];
        let mut known = FxHashMap::from_iter([(open[0].1.clone(), Self::START)]);
        while let Some((position, states)) = open.pop() {
            for (letter, copies) in minimal_ways(automaton, &states, &mut limit)? {
                let choice = this.add(Meaning::Choice(letter));
                this.game.add_move(position, choice);
                for direction in 1..=automaton.arity() {
                    let sent = copies.iter().filter(|copy| copy.0 == direction).map(|copy| copy.1).collect();
                    let child = *known.entry(sent).or_insert_with_key(|sent| {
                        let child = this.add(Meaning::Obligations(sent.clone()));
                        open.push((child, sent.clone()));
                        child
                    });
                    this.game.add_move(choice, child);
                }
            }
        }
        Ok(this)
    }

    fn add(&mut self, meaning: Meaning) -> Position {
        let owner = if matches!(meaning, Meaning::Choice(_)) { Player::Spoiler } else { Player::Builder };
        self.meanings.push(meaning);
        self.game.add_position(owner)
    }

    /// The positions and moves.
    pub fn game(&self) -> &Game {
        &self.game
    }

    /// What `position` stands for.
    pub fn meaning(&self, position: Position) -> &Meaning {
        &self.meanings[position.0]
    }

    /// Builder's strategy in a `solution` of this game as an accepted tree, or `None` if he loses.
    pub fn witness(&self, solution: &Solution) -> Option<RegularTree> {
        let mut reached = vec![Self::START];
        let mut numbers = FxHashMap::from_iter([(Self::START, 0)]);
        let mut nodes = Vec::new();
        while let Some(position) = reached.get(nodes.len()) {
            let choice = solution.strategy[position.0]?;
            let &Meaning::Choice(letter) = self.meaning(choice) else { return None };
            let number = |&child: &Position| {
                *numbers.entry(child).or_insert_with(|| {
                    reached.push(child);
                    reached.len() - 1
                })
            };
            nodes.push(TreeNode { letter, children: self.game.moves(choice).iter().map(number).collect() });
        }
        Some(RegularTree { nodes })
    }
}

/// The minimal sets of copies for the children that satisfy all of `states`, each with a letter that allows it.
fn minimal_ways(
    automaton: &Automaton,
    states: &[State],
    limit: &mut usize,
) -> Result<Vec<(Letter, Copies)>, TooLarge> {
    let here = Formula::all(states.iter().map(|&state| Formula::Atom((STAY, state))));
    let mut ways: Vec<(Letter, Copies)> = Vec::new();
    for letter in automaton.letters() {
        let mut attempts = vec![(vec![&here], Copies::new())];
        while let Some((mut agenda, mut copies)) = attempts.pop() {
            *limit = limit.checked_sub(agenda.len() + copies.len() + ways.len()).ok_or(TooLarge)?;
            let mut choices = Vec::new();
            while let Some(formula) = agenda.pop() {
                match formula {
                    // A state that stays is unfolded once: to come back to it is an infinite run, which accepts.
                    &Formula::Atom(copy) => {
                        if copies.insert(copy) && copy.0 == STAY {
                            agenda.push(automaton.transition(copy.1, letter));
                        }
                    }
                    Formula::And(parts) => agenda.extend(parts),
                    Formula::Or(parts) => choices.push((formula, parts)),
                }
            }
            if ways.iter().any(|(_, way)| way.is_subset(&copies)) {
                continue;
            }
            choices.retain(|(formula, _)| !formula.holds(&|copy| copies.contains(copy)));
            choices.sort_by_key(|(_, parts)| parts.len());
            if let Some(((_, parts), later)) = choices.split_first() {
                let agenda = |part| later.iter().map(|choice| choice.0).chain([part]).collect();
                attempts.extend(parts.iter().rev().map(|part| (agenda(part), copies.clone())));
            } else {
                copies.retain(|copy| copy.0 != STAY);
                ways.retain(|(_, way)| !copies.is_subset(way));
                ways.push((letter, copies));
            }
        }
    }
    Ok(ways)
}

impl Automaton {
    /// A tree that the automaton accepts, or `None` if its language is empty.
    ///
    /// # Errors
    /// If the subset construction needs more than `limit` steps.
    pub fn accepted_tree(&self, limit: usize) -> Result<Option<RegularTree>, TooLarge> {
        let subsets = SubsetGame::new(self, limit)?;
        Ok(subsets.witness(&solve(subsets.game())))
    }

    /// Whether the automaton accepts `tree`, which must have its arity and alphabet.
    pub fn accepts(&self, tree: &RegularTree) -> bool {
        let mut accepted = vec![vec![true; self.states().len()]; tree.nodes.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (here, node) in tree.nodes.iter().enumerate() {
                for state in self.states() {
                    let holds = self.transition(state, node.letter).holds(&|&(direction, next)| {
                        accepted[if direction == STAY { here } else { node.children[direction - 1] }][next.0]
                    });
                    changed |= !holds && std::mem::take(&mut accepted[here][state.0]);
                }
            }
        }
        accepted[0][Self::INITIAL.0]
    }
}
