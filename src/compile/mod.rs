//! From knowledge bases to automata.

pub(crate) mod role_automata;
