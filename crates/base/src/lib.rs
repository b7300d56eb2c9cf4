//! What every other crate of autodl shares: typed indexes with their containers, and the budget of a task.

pub mod budget;
pub mod grouped;
pub mod index;
pub mod literal;
pub mod support;
