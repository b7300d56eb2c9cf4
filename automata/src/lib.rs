//! Alternating looping tree automata and the safety games that decide their emptiness.
//!
//! The crate knows no logic. Builder claims that a tree is accepted, and Spoiler looks for a branch on which
//! the claim fails. A looping automaton accepts every infinite run, so Builder wins every infinite play.
//!
//! | Step | Item |
//! |---|---|
//! | Write an automaton | [`Automaton`], with transitions that are positive [`Formula`]s |
//! | Turn it into a game | [`SubsetGame`] |
//! | Solve a [`Game`] | [`solve`], and [`verify`] to check the result |
//! | Read off an accepted tree | [`SubsetGame::witness`] |
//! | Solve a game that is given by its rules, globally or on the fly | [`arena`] |
//! | Solve a game whose positions are millions of letters | [`LetterTable`] and [`Elimination`], or [`LetterArena`] |
//!
//! ```
//! use automata::{Automaton, Formula, Letter};
//!
//! // Unary trees on which the letters 0 and 1 alternate. A state is the letter that is due.
//! let (automaton, _) = Automaton::explore(1, 2, 0, |&due, letter| {
//!     if letter == Letter(due) { Formula::Atom((1, 1 - due)) } else { Formula::FALSE }
//! });
//! let tree = automaton.accepted_tree(100)?.expect("the language is not empty");
//! assert_eq!(tree.nodes[0].letter, Letter(0));
//! assert_eq!(tree.nodes[tree.nodes[0].children[0]].letter, Letter(1));
//! # Ok::<(), automata::TooLarge>(())
//! ```

pub mod arena;
mod automaton;
mod elimination;
mod formula;
mod game;
mod letter_arena;
mod subset;
mod table;
mod verify;

pub use automaton::{Automaton, Direction, Letter, STAY, State};
pub use elimination::{Elimination, Fall, Ruling, TestOutcome};
pub use formula::Formula;
pub use game::{Game, Player, Position, Solution, solve};
pub use letter_arena::{LetterArena, LetterWorker};
pub use subset::{Meaning, RegularTree, SubsetGame, TooLarge, TreeNode};
pub use table::{Column, LetterTable, Pattern};
pub use verify::{Flaw, verify};
