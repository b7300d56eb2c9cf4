//! The reasoner: from a knowledge base to a game, and from the game to answers.

pub mod certify;
pub mod compile;
pub mod explicit;
pub mod lazy;
pub mod reduce;
pub mod tasks;
#[cfg(test)]
mod testing;
