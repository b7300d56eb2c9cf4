//! From knowledge bases to the automaton that the lazy engine plays on.
//!
//! [`NormalForm`] is the automaton as clauses and restrictions, `normalise` writes it, and [`Program`] indexes it.

mod form;
mod normalise;
mod program;
pub(crate) mod role_automata;

pub use self::form::{
    AtLeastId, AtMost, AtMostId, Atom, AtomLit, DataForm, DataRestriction, Definition, Definitions, Element,
    Goal, Lens, Meaning, NormalForm, Quantifier, RoleDefinition, Rule, Selector, Slot, Term, Universal,
    ValueId,
};
pub use self::normalise::Extras;
pub(crate) use self::normalise::{Normalised, Reduced, normalise};
pub use self::program::{Label, LabelId, Program};
