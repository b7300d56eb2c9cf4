//! Safety games, solved in parallel rounds.
//!
//! Invariant: after round n, the fallen positions are those from which Spoiler can leave Builder without a
//! move in fewer than n moves. A round reads only the result of the one before, so threads change nothing.

use fixedbitset::{Block, FixedBitSet};
use rayon::prelude::*;

/// One of the two players.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Player {
    /// Wins every infinite play.
    Builder,
    /// Wins only by leaving Builder without a move.
    Spoiler,
}

/// A position of a [`Game`], counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position(pub usize);

/// A game on a finite graph. The owner of a position picks a move, and loses if there is none.
#[derive(Clone, Debug, Default)]
pub struct Game {
    owners: Vec<Player>,
    moves: Vec<Vec<Position>>,
}

impl Game {
    /// Adds a position without moves.
    pub fn add_position(&mut self, owner: Player) -> Position {
        self.owners.push(owner);
        self.moves.push(Vec::new());
        Position(self.owners.len() - 1)
    }

    /// Adds a move between two positions of this game.
    pub fn add_move(&mut self, from: Position, to: Position) {
        self.moves[from.0].push(to);
    }

    /// All positions.
    pub fn positions(&self) -> impl ExactSizeIterator<Item = Position> + use<> {
        (0..self.owners.len()).map(Position)
    }

    /// Who moves at `position`.
    pub fn owner(&self, position: Position) -> Player {
        self.owners[position.0]
    }

    /// Where the owner may go from `position`.
    pub fn moves(&self, position: Position) -> &[Position] {
        &self.moves[position.0]
    }
}

/// Who wins where, and how.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    /// Builder's winning region. Spoiler wins everywhere else.
    pub region: FixedBitSet,
    /// For each position outside the region, the round in which it fell, counted from 1.
    pub rounds: Vec<Option<usize>>,
    /// For each position that its owner wins, a winning move.
    pub strategy: Vec<Option<Position>>,
}

impl Solution {
    /// Who wins from `position`.
    pub fn winner(&self, position: Position) -> Player {
        if self.region.contains(position.0) { Player::Builder } else { Player::Spoiler }
    }
}

/// Solves `game` in the current rayon pool. Spoiler's strategy wins as quickly as possible.
pub fn solve(game: &Game) -> Solution {
    let size = game.positions().len();
    let mut predecessors = vec![Vec::new(); size];
    for from in game.positions() {
        game.moves(from).iter().for_each(|to| predecessors[to.0].push(from.0));
    }
    let mut region = FixedBitSet::with_capacity(size);
    region.insert_range(..);
    let mut rounds = vec![None; size];
    // Only a position with a move to one that has just fallen can be the next to fall.
    let mut suspects = region.clone();
    for round in 1.. {
        let fallen = falling(game, &region, &suspects);
        if fallen.is_clear() {
            break;
        }
        region.difference_with(&fallen);
        suspects.clear();
        for position in fallen.ones() {
            rounds[position] = Some(round);
            suspects.extend(predecessors[position].iter().copied());
        }
        suspects.intersect_with(&region);
    }
    let best_move = |position: Position| {
        let moves = game.moves(position).iter().copied();
        match game.owner(position) {
            Player::Builder => moves.into_iter().find(|to| region.contains(to.0)),
            Player::Spoiler => moves.filter(|to| !region.contains(to.0)).min_by_key(|to| rounds[to.0]),
        }
    };
    let strategy = (0..size).into_par_iter().map(Position).map(best_move).collect();
    Solution { region, rounds, strategy }
}

/// The `suspects` from which Builder cannot keep the next move inside `region`.
fn falling(game: &Game, region: &FixedBitSet, suspects: &FixedBitSet) -> FixedBitSet {
    const WORDS_PER_TASK: usize = 16;
    let falls = |position: Position| {
        let mut safe = game.moves(position).iter().map(|to| region.contains(to.0));
        match game.owner(position) {
            Player::Builder => !safe.any(|safe| safe),
            Player::Spoiler => !safe.all(|safe| safe),
        }
    };
    let mut fallen = suspects.clone();
    fallen.as_mut_slice().par_iter_mut().with_min_len(WORDS_PER_TASK).enumerate().for_each(
        |(index, word)| {
            let mut rest = *word;
            while rest != 0 {
                let bit = rest.trailing_zeros() as usize;
                rest &= rest - 1;
                if !falls(Position(index * Block::BITS as usize + bit)) {
                    *word &= !(1 << bit);
                }
            }
        },
    );
    fallen
}
