//! Axioms that can be switched off, so that the core of a loss tells which of them were used.

use super::form::{AtomLit, Element, Meaning};
use super::{Normaliser, Refusal};
use base::literal::Signed;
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

impl Normaliser<'_> {
    /// Adds `axiom`, which can have a selector, switched off.
    pub(super) fn selectable(&mut self, axiom: &Axiom) -> Result<Selector, Refusal> {
        match *axiom {
            Axiom::Related(from, role, to) => Ok(Selector::Edge(
                self.form.element_of[from],
                self.role_below(role)?,
                self.form.element_of[to],
            )),
            Axiom::Instance(individual, concept) => {
                Ok(Selector::Is(self.form.element_of[individual], self.name(Signed::positive(concept))?))
            }
            Axiom::HasValue(individual, property, literal) => {
                let has = self.terms.has_value(property, literal);
                self.selectable(&Axiom::Instance(individual, has))
            }
            _ => {
                let flag = self.form.atom(Meaning::Flag);
                self.unless = Some(Signed::negative(flag));
                let added = self.axiom(axiom);
                self.unless = None;
                added.map(|()| Selector::Is(Element::WORLD, Signed::positive(flag)))
            }
        }
    }
}
