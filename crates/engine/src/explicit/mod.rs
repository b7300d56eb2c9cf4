//! The explicit engine for SHOQ⊓, after Glimm, Horrocks and Sattler, *Unions of Conjunctive Queries in SHOQ*.
//!
//! It eliminates transitivity, lists every Hintikka set as a letter, and removes in parallel rounds the letters
//! whose restrictions no living successors can meet. That is exponential from the start, so it serves small
//! inputs only: lessons, and tests of the lazy engine.
//!
//! | Module | Job |
//! |---|---|
//! | [`closure`] | The concepts that letters speak about |
//! | [`alphabet`] | The letters, bit-sliced |
//! | [`moves`] | Whether a letter can be given successors, and for which letters the same answer holds |
//! | [`root`] | The guess about the individuals, and the model |
//! | [`relaxation`] | The paper's automaton, whose emptiness game the other modules solve without writing it out |

pub mod alphabet;
pub mod closure;
pub mod moves;
pub mod relaxation;
pub mod root;
#[cfg(test)]
mod tests;

use automata::Elimination;

use self::alphabet::Alphabet;
use self::closure::Closure;
use self::moves::{Condition, Edge, TransitionTest};
use crate::reduce::internalise::require_shoq;
use crate::reduce::transitivity::eliminate_transitivity;
use base::budget::{Budget, Unknown};
use checker::Model;
use syntax::{Kb, RBox};

/// The most concepts that an input may have. This also bounds the depth of recursion.
const MAX_CONCEPTS: usize = 1 << 10;

/// The verdict, and what it cost.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// Builder's winning strategy, or `None` if the knowledge base is inconsistent.
    pub model: Option<Model>,
    /// The number of Hintikka sets.
    pub letters: usize,
    /// The letters that were played on, summed over the guesses about the individuals.
    pub positions: usize,
    /// The rounds of elimination, summed over those guesses.
    pub rounds: usize,
}

/// Decides whether `kb` is consistent, in the current rayon pool.
pub fn decide(kb: &Kb, budget: &Budget) -> Result<Outcome, Unknown> {
    Construction::new(kb, budget)?.play(budget)
}

/// Everything that is built before play starts.
#[derive(Debug)]
pub struct Construction {
    /// The concepts that letters speak about.
    pub closure: Closure,
    /// All Hintikka sets over them.
    pub alphabet: Alphabet,
    /// What a letter must meet to stay in the winning region.
    pub conditions: Vec<Condition>,
}

impl Construction {
    /// Builds the game for a SHOQ⊓ knowledge base.
    pub fn new(kb: &Kb, budget: &Budget) -> Result<Self, Unknown> {
        if kb.terms.concepts.len() > MAX_CONCEPTS {
            require_shoq(kb, &RBox::new(kb))?;
            return Err(Unknown::Limit(format!("the explicit engine takes at most {MAX_CONCEPTS} concepts")));
        }
        let closure = Closure::new(&eliminate_transitivity(kb)?)?;
        let alphabet = Alphabet::new(&closure, budget)?;
        Ok(Self { conditions: Condition::all(&closure), closure, alphabet })
    }

    /// The game before its first round.
    pub fn start(&self) -> Elimination<'_, Edge> {
        Elimination::new(&self.alphabet.table, self.conditions.len())
    }

    /// Removes letters from `game` until all that are left can be given living successors.
    pub fn eliminate(&self, game: &mut Elimination<Edge>, budget: &Budget) -> Result<(), Unknown> {
        game.run(|living| {
            let transition_test = TransitionTest::new(self, living, budget);
            move |condition, letter| transition_test.run(condition, letter)
        })
    }
}
