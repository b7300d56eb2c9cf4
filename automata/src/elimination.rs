//! The safety game whose positions are the letters of a [`LetterTable`], solved by removing losers in rounds.
//!
//! A letter stands if it meets each of some *conditions* with successors that are still living. The moves are
//! far too many to list, so the caller's *transition test* is asked about one letter, and answers with a [`TestOutcome`] on
//! all letters that win or lose for the same reason. Word-wide operations then settle those, and the test is
//! asked about a letter that is left. Threads take tiles of the table and share the outcomes.
//!
//! Invariant: between rounds, each condition is either marked as unsettled, or every living letter is in the
//! scope of one of its moves whose successors all live. A round tests against the survivors of the round
//! before, so the round in which a letter falls does not depend on the threads.

use fixedbitset::{Block, FixedBitSet};
use rayon::prelude::*;

use crate::table::{TILE, Tile, padded};
use crate::{Column, Letter, LetterTable, Pattern};

/// The answer of a transition test about one condition. `E` is whatever the caller wants to know of an edge.
#[derive(Clone, Debug)]
pub struct TestOutcome<E> {
    /// The letters that the outcome is true of. The letter that was asked about must be one of them.
    pub scope: Pattern,
    /// Living letters that meet the condition as successors, or `None` if no living letters do.
    pub successors: Option<Vec<(Letter, E)>>,
}

/// Another name for [`TestOutcome`].
pub type Ruling<E> = TestOutcome<E>;

/// Why some letters fell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fall {
    /// The round, counted from 1.
    pub round: usize,
    /// The condition that they could not meet, or `None` if they were [removed](Elimination::remove).
    pub condition: Option<usize>,
    /// The letters.
    pub scope: Pattern,
}

/// The letters that are still living, with Builder's moves from them and the reasons why the others fell.
#[derive(Clone, Debug)]
pub struct Elimination<'t, E> {
    table: &'t LetterTable,
    living: FixedBitSet,
    conditions: Vec<Condition<E>>,
    falls: Vec<Fall>,
    rounds: usize,
}

#[derive(Clone, Debug)]
struct Condition<E> {
    /// The outcomes that name successors.
    moves: Vec<TestOutcome<E>>,
    settled: bool,
}

impl<'t, E: Send + Sync> Elimination<'t, E> {
    /// The start, at which all letters of `table` live.
    pub fn new(table: &'t LetterTable, conditions: usize) -> Self {
        let mut living = FixedBitSet::with_capacity(table.letters().len());
        living.insert_range(..);
        let conditions = (0..conditions).map(|_| Condition { moves: Vec::new(), settled: false }).collect();
        Self { table, living, conditions, falls: Vec::new(), rounds: 0 }
    }

    /// The letters that have not fallen. After [`Self::run`] they are Builder's winning region.
    pub fn living(&self) -> &FixedBitSet {
        &self.living
    }

    /// The number of rounds so far.
    pub fn rounds(&self) -> usize {
        self.rounds
    }

    /// The reasons why letters fell, by round.
    pub fn falls(&self) -> &[Fall] {
        &self.falls
    }

    /// When and why `letter` fell, if it did. This is Spoiler's strategy.
    pub fn fall(&self, letter: Letter) -> Option<&Fall> {
        self.falls.iter().find(|fall| self.table.matches(letter, &fall.scope))
    }

    /// The successors by which `letter` meets `condition`. After [`Self::run`] this is Builder's strategy.
    pub fn successors(&self, letter: Letter, condition: usize) -> Option<&[(Letter, E)]> {
        let mut moves = self.conditions[condition].moves.iter();
        moves.find(|outcome| self.table.matches(letter, &outcome.scope))?.successors.as_deref()
    }

    /// Removes the letters that match `scope`, as a round of its own.
    pub fn remove(&mut self, scope: &[(Column, bool)]) {
        self.rounds += 1;
        self.living.difference_with(&self.table.select(&self.living, scope));
        self.falls.push(Fall { round: self.rounds, condition: None, scope: scope.to_vec() });
        self.forget_lost_moves();
    }

    /// Plays rounds in the current rayon pool until every living letter stands.
    ///
    /// Before each round, `test_for` is given the living letters and returns the test for that round, which
    /// is asked about a condition and a letter. More living letters must never turn a win into a loss.
    ///
    /// # Errors
    /// A test's error. The elimination must not be used after one.
    ///
    /// # Panics
    /// If an outcome does not cover the letter that was asked about.
    pub fn run<T, X>(&mut self, mut test_for: impl FnMut(&FixedBitSet) -> T) -> Result<(), X>
    where
        T: Fn(usize, Letter) -> Result<TestOutcome<E>, X> + Sync,
        X: Send,
    {
        while self.conditions.iter().any(|condition| !condition.settled) {
            self.round(&test_for(&self.living))?;
        }
        Ok(())
    }

    fn round<X: Send>(
        &mut self,
        test: &(impl Fn(usize, Letter) -> Result<TestOutcome<E>, X> + Sync),
    ) -> Result<(), X> {
        self.rounds += 1;
        let unsettled = self.conditions.iter_mut().enumerate().filter(|(_, condition)| !condition.settled);
        let lists: Vec<_> = unsettled
            .map(|(index, condition)| WorkList { index, outcomes: condition.moves.drain(..).collect() })
            .collect();
        let table = self.table;
        self.living.as_mut_slice().par_chunks_mut(TILE).enumerate().try_for_each_init(
            || vec![Vec::new(); lists.len()],
            |used, (tile, words)| settle_tile(table, tile, words, &lists, used, test),
        )?;
        for WorkList { index, outcomes } in lists {
            let (moves, losses): (Vec<_>, Vec<_>) =
                outcomes.into_iter().partition(|outcome| outcome.successors.is_some());
            self.conditions[index] = Condition { moves, settled: true };
            let fall =
                |loss: TestOutcome<E>| Fall { round: self.rounds, condition: Some(index), scope: loss.scope };
            self.falls.extend(losses.into_iter().map(fall));
        }
        self.forget_lost_moves();
        Ok(())
    }

    fn forget_lost_moves(&mut self) {
        for Condition { moves, settled } in &mut self.conditions {
            let before = moves.len();
            moves.retain(|outcome| {
                outcome.successors.iter().flatten().all(|(letter, _)| self.living[letter.0])
            });
            *settled &= moves.len() == before;
        }
    }
}

/// Removes from `words`, which are one tile of the living letters, those that fail a condition. It is compiled
/// for several widths of vector register, and the widest that the processor has is used. Everything that it calls
/// is inlined by force, or it would not get those registers.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512bw+avx512dq+avx512vl", "x86_64+avx2"))]
fn settle_tile<'d, E, X, T: Fn(usize, Letter) -> Result<TestOutcome<E>, X>>(
    table: &LetterTable,
    tile: usize,
    words: &mut [Block],
    lists: &'d [WorkList<E>],
    used: &mut [Vec<&'d TestOutcome<E>>],
    test: &T,
) -> Result<(), X> {
    if is_empty(words) {
        return Ok(());
    }
    let mut living = padded(words);
    for index in 0..lists.len() {
        lists[index].settle(table, tile, &mut living, &mut used[index], test)?;
    }
    words.copy_from_slice(&living[..words.len()]);
    Ok(())
}

/// The outcomes on one condition during a round. They only grow.
struct WorkList<E> {
    index: usize,
    outcomes: boxcar::Vec<TestOutcome<E>>,
}

impl<E> WorkList<E> {
    /// Removes from `living` the letters of a tile that fail the condition. `used` has the outcomes that the tiles
    /// just before needed, which are the likeliest to cover this one.
    #[inline(always)]
    fn settle<'d, X>(
        &'d self,
        table: &LetterTable,
        tile: usize,
        living: &mut Tile,
        used: &mut Vec<&'d TestOutcome<E>>,
        test: &impl Fn(usize, Letter) -> Result<TestOutcome<E>, X>,
    ) -> Result<(), X> {
        let mut open = *living;
        let mut applied = 0;
        while !is_empty(&open) {
            if applied == used.len() {
                used.push(self.outcome_for(table, first(tile, open), test)?);
            }
            let outcome = used[applied];
            let covered = table.narrow(tile, open, &outcome.scope);
            subtract(&mut open, &covered);
            if outcome.successors.is_none() {
                subtract(living, &covered);
            }
            applied += 1;
        }
        Ok(())
    }

    /// An outcome that covers `letter`: an earlier one, or else the test's.
    #[cold]
    fn outcome_for<X>(
        &self,
        table: &LetterTable,
        letter: Letter,
        test: &impl Fn(usize, Letter) -> Result<TestOutcome<E>, X>,
    ) -> Result<&TestOutcome<E>, X> {
        let covers = |outcome: &TestOutcome<E>| table.matches(letter, &outcome.scope);
        if let Some((_, earlier)) = self.outcomes.iter().find(|entry| covers(entry.1)) {
            return Ok(earlier);
        }
        let outcome = test(self.index, letter)?;
        assert!(covers(&outcome), "an outcome covers the letter that was tested");
        Ok(&self.outcomes[self.outcomes.push(outcome)])
    }
}

/// The first of `letters`, which are not none.
fn first(tile: usize, letters: Tile) -> Letter {
    let word = letters.iter().take_while(|&&word| word == 0).count();
    Letter((tile * TILE + word) * Block::BITS as usize + letters[word].trailing_zeros() as usize)
}

#[inline(always)]
fn is_empty(letters: &[Block]) -> bool {
    let mut any = 0;
    for word in letters {
        any |= word;
    }
    any == 0
}

#[inline(always)]
fn subtract(letters: &mut Tile, others: &Tile) {
    for word in 0..TILE {
        letters[word] &= !others[word];
    }
}
