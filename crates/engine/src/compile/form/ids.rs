//! The numbers by which the normal form refers to its parts.

use base::index::{Id, ids};
use base::literal::Signed;
use syntax::Class;

ids! {
    /// A class, or a name for a subconcept.
    Atom;
    /// A node clause.
    Clause;
    /// A clause over the roles of one edge.
    RoleClause;
    /// An at-least restriction.
    AtLeastId;
    /// An at-most restriction.
    AtMostId;
    /// What facts are about: an individual, or one of the three placeholders below.
    Element;
}

/// An atom or its negation.
pub type AtomLit = Signed<Atom>;

impl Atom {
    /// The atom that holds everywhere.
    pub const TOP: Self = Self(0);

    /// The atom of a class.
    pub fn of(class: Class) -> Self {
        Self::new(class.index() + 1)
    }
}

impl Element {
    /// What the flags are about.
    pub const WORLD: Self = Self(0);
    /// The element that a position stands for.
    pub const HERE: Self = Self(1);
    /// The neighbour that `HERE` was made for.
    pub const PARENT: Self = Self(2);
    /// An individual without a name. It keeps the domain from being empty, and questions are asked of it.
    pub const PROBE: Self = Self(3);

    /// Whether this is an individual, named or not.
    pub fn is_individual(self) -> bool {
        self >= Self::PROBE
    }
}
