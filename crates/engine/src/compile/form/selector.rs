//! Axioms that can be switched off, so that the core of a loss tells which of them were used.

use super::ids::{AtomLit, Element};
use syntax::{Axiom, BasicRole, RoleNode, Terms};

/// The fact that switches an axiom on: a flag that guards its clauses, or the assertion itself.
#[derive(Clone, Copy, Debug)]
pub enum Selector {
    Is(Element, AtomLit),
    Edge(Element, BasicRole, Element),
}

impl Selector {
    /// Whether `axiom` can have a selector. The others are always on.
    pub fn exists_for(terms: &Terms, axiom: &Axiom) -> bool {
        match *axiom {
            Axiom::Related(_, role, _) => matches!(terms[role], RoleNode::Basic(_)),
            Axiom::SubClass(..)
            | Axiom::EquivalentClasses(_)
            | Axiom::DisjointClasses(_)
            | Axiom::DisjointUnion(..) => true,
            Axiom::Domain(..)
            | Axiom::Range(..)
            | Axiom::DataDomain(..)
            | Axiom::DataRange(..)
            | Axiom::FunctionalData(_) => true,
            Axiom::Instance(..) | Axiom::HasValue(..) => true,
            _ => false,
        }
    }
}
