//! Ground facts: what the propositional variables of the game stand for.

use std::ops::Not;

use crate::compile::{AtLeastId, AtMostId, Atom, AtomLit, Element, Meaning, NormalForm};
use syntax::{BasicRole, Property};

/// A statement about particular elements. The constructors give equal statements one form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Fact {
    /// The element has the atom.
    Is(Element, Atom),
    /// The property leads from the first element to the second.
    Edge(Element, Property, Element),
    /// With the smaller element first.
    Same(Element, Element),
    /// The second element is a witness of the first for an at-least restriction.
    Serves(Element, AtLeastId, Element),
    /// An at-most restriction of `PARENT` does not count `HERE`.
    Avoids(AtMostId),
    /// The fresh nominals up to this one are too few for what they name.
    Beyond(Element),
    /// None of the conjunctions in a set holds.
    Denied(Denial),
    /// An option in the choice whether to take a piece of advice. No model depends on it.
    Advised(u32),
}

/// A fact or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GroundLit {
    /// What is said.
    pub fact: Fact,
    /// `false` if it is denied.
    pub holds: bool,
}

/// Literals that cannot hold together, in any model and for any choice of `HERE` and `PARENT`.
pub(crate) type Nogood = Vec<GroundLit>;

impl Fact {
    /// The fact that always holds.
    pub const TRUE: Self = Self::Is(Element::HERE, Atom::TOP);

    /// `role(from, to)`
    pub fn edge(from: Element, role: BasicRole, to: Element) -> Self {
        let (from, to) = if role.is_inverse() { (to, from) } else { (from, to) };
        Self::Edge(from, role.property(), to)
    }

    /// `first = second`
    pub fn same(first: Element, second: Element) -> Self {
        if first == second { Self::TRUE } else { Self::Same(first.min(second), first.max(second)) }
    }

    /// The equality or the edge that an atom with `meaning` gives `element`, if any.
    #[inline]
    pub fn denoted_by(element: Element, meaning: Meaning) -> Option<Self> {
        match meaning {
            Meaning::Nominal(named) => Some(Self::same(element, named)),
            Meaning::Loop(role) => Some(Self::edge(element, role, element)),
            Meaning::Link(role, named) => Some(Self::edge(element, role, named)),
            _ => None,
        }
    }

    /// The same fact with `to` in the place of `from`.
    #[inline]
    pub fn substituted(self, from: Element, to: Element) -> Self {
        self.map_elements(|element| if element == from { to } else { element })
    }

    /// The elements of an atom, an edge or an equality. Equal elements agree on these facts.
    #[inline]
    pub fn arguments(self) -> impl Iterator<Item = Element> + Clone {
        let arguments = match self {
            Self::Is(element, _) => [Some(element), None],
            Self::Edge(first, _, second) | Self::Same(first, second) => {
                [Some(first), (second != first).then_some(second)]
            }
            _ => [None, None],
        };
        arguments.into_iter().flatten()
    }

    /// The same fact about the images of its elements.
    #[inline]
    pub fn map_elements(self, image: impl Fn(Element) -> Element) -> Self {
        match self {
            Self::Is(element, atom) => Self::Is(image(element), atom),
            Self::Edge(first, property, second) => Self::Edge(image(first), property, image(second)),
            Self::Same(first, second) => Self::same(image(first), image(second)),
            Self::Serves(first, at_least, second) => Self::Serves(image(first), at_least, image(second)),
            Self::Avoids(_) | Self::Beyond(_) | Self::Denied(_) | Self::Advised(_) => self,
        }
    }

    /// Whether the root's move settles this fact for all positions.
    pub fn is_global(self) -> bool {
        let is_global = |element| element != Element::HERE && element != Element::PARENT;
        match self {
            Self::Is(element, _) | Self::Beyond(element) => is_global(element),
            Self::Edge(first, _, second) | Self::Same(first, second) | Self::Serves(first, _, second) => {
                is_global(first) && is_global(second)
            }
            Self::Avoids(_) => false,
            Self::Denied(_) | Self::Advised(_) => true,
        }
    }

    /// The other element and the role towards it, if this is an edge at `element`.
    pub fn edge_from(self, element: Element) -> impl Iterator<Item = (Element, BasicRole)> {
        let ends = match self {
            Self::Edge(from, property, to) => {
                let role = BasicRole::forward(property);
                [(from == element).then_some((to, role)), (to == element).then_some((from, role.inverse()))]
            }
            _ => [None, None],
        };
        ends.into_iter().flatten()
    }

    /// The positive literal of this fact.
    pub fn positive(self) -> GroundLit {
        GroundLit { fact: self, holds: true }
    }
}

impl GroundLit {
    /// That `HERE` has `atom`.
    pub fn here(atom: Atom) -> Self {
        Fact::Is(Element::HERE, atom).positive()
    }

    /// That `element` has `literal`.
    pub fn is(element: Element, literal: AtomLit) -> Self {
        let fact = if literal.id() == Atom::TOP { Fact::TRUE } else { Fact::Is(element, literal.id()) };
        Self { fact, holds: literal.is_positive() }
    }

    /// What `literal` says in a node clause at `element`. A flag is about the world.
    #[inline]
    pub fn in_clause(form: &NormalForm, element: Element, literal: AtomLit) -> Self {
        Self::is(if form.atoms[literal.id()] == Meaning::Flag { Element::WORLD } else { element }, literal)
    }

    /// The same literal with `to` in the place of `from`.
    pub fn substituted(self, from: Element, to: Element) -> Self {
        Self { fact: self.fact.substituted(from, to), ..self }
    }
}

impl Not for GroundLit {
    type Output = Self;

    fn not(self) -> Self {
        Self { holds: !self.holds, ..self }
    }
}

base::ids! {
    /// A number that the asker gives to a set of denied conjunctions.
    Denial;
}

impl Denial {
    /// The literal that none of the conjunctions holds. Nothing else constrains it, so no model is lost.
    pub fn positive(self) -> GroundLit {
        Fact::Denied(self).positive()
    }
}
