//! Teaching: lessons, drawings and a game to play, all computed from the input by the engines.
//!
//! | Module | Job |
//! |---|---|
//! | [`catalogue`] | The built-in lessons |
//! | [`study`] | Runs an engine on a knowledge base, and tells the story |
//! | [`automaton`] | The same for a bare automaton |
//! | [`letters`], [`explicit`] | The explicit engine's game written out, and its parts of a lesson |
//! | [`lazy`] | The lazy engine's normal form and positions |
//! | [`arena`] | A solved game with words for each position, whichever engine it is from |
//! | [`model`] | Models and tree relaxations |
//! | [`lesson`], [`page`], [`play`] | A lesson as text and as HTML, and a game in the terminal |

pub mod arena;
pub mod automaton;
pub mod automaton_syntax;
pub mod catalogue;
pub mod drawing;
mod explicit;
mod lazy;
pub mod lesson;
mod letters;
pub mod model;
mod notation;
pub mod page;
pub mod play;
pub mod study;
#[cfg(test)]
mod tests;

pub use notation::QUERY_NOTATION;
