//! Checks both players' strategies against the rules of the game. It shares no code with the solvers.
//!
//! A strategy wins its region if no play that follows it leaves the region and, for Spoiler, if every such
//! play ends. The recorded rounds prove the latter: they must fall with each move.

use std::fmt;

use crate::{Game, Player, Position, Solution};

/// Why a [`Solution`] is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// The solution is for a game of another size.
    WrongSize,
    /// The owner is said to win here, but the strategy names no legal move.
    NoMove(Position),
    /// This move, which the strategy allows, leaves the winner's region.
    Escape(Position, Position),
    /// This move, which Spoiler's strategy allows, does not lead to an earlier round.
    NoProgress(Position, Position),
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::WrongSize => write!(f, "the solution is for a game of another size"),
            Self::NoMove(at) => write!(f, "the strategy has no legal move at position {}", at.0),
            Self::Escape(from, to) => {
                write!(f, "the move from {} to {} leaves the winner's region", from.0, to.0)
            }
            Self::NoProgress(from, to) => {
                write!(f, "the move from {} to {} leads to no earlier round", from.0, to.0)
            }
        }
    }
}

impl std::error::Error for Flaw {}

/// Checks that each player's strategy wins from every position that `solution` gives to that player.
///
/// # Errors
/// The first flaw that is found.
pub fn verify(game: &Game, solution: &Solution) -> Result<(), Flaw> {
    let Solution { region, rounds, strategy } = solution;
    if [region.len(), rounds.len(), strategy.len()] != [game.positions().len(); 3] {
        return Err(Flaw::WrongSize);
    }
    for from in game.positions() {
        let builder_wins = region[from.0];
        let allowed = if builder_wins == (game.owner(from) == Player::Builder) {
            let chosen = strategy[from.0].as_ref().filter(|to| game.moves(from).contains(to));
            std::slice::from_ref(chosen.ok_or(Flaw::NoMove(from))?)
        } else {
            game.moves(from)
        };
        for &to in allowed {
            if region[to.0] != builder_wins {
                return Err(Flaw::Escape(from, to));
            }
            let progress = rounds[to.0].zip(rounds[from.0]).is_some_and(|(after, before)| after < before);
            if !builder_wins && !progress {
                return Err(Flaw::NoProgress(from, to));
            }
        }
    }
    Ok(())
}
