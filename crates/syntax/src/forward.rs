//! The axioms that behave like EL++: they are Horn, and nothing passes from an element to its successors.
//!
//! What an unnamed element is then depends only on the filler it was made for, which is why any role chains can
//! be decided. Beyond EL++ itself this admits *constraints* such as `¬A` and `∀r.¬A`, which derive nothing and
//! can only fail. Every denied conclusion in EL++ has that form.

use rustc_hash::FxHashMap;

use super::{Axiom, Nnf, Part, RBox, Role, RoleNode, Terms, Trait};
use base::literal::Signed;

/// What a concept does where it is made true.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    /// It is the negation of a concept that can be tested.
    Constrains,
    Derives,
    /// It chooses, counts, or sends something to a successor.
    Other,
}

/// Tells the axioms that behave like EL++ from the others.
pub struct Forward<'a> {
    terms: &'a Terms,
    rbox: &'a RBox,
    effects: FxHashMap<Part, Effect>,
}

impl<'a> Forward<'a> {
    /// A test for axioms over `terms`, whose role axioms are `rbox`.
    pub fn new(terms: &'a Terms, rbox: &'a RBox) -> Self {
        Self { terms, rbox, effects: FxHashMap::default() }
    }

    /// Whether `axiom` behaves like EL++.
    pub fn admits(&mut self, axiom: &Axiom) -> bool {
        let includes = |sub, sup| self.can_test(sub) && self.can_make(sup);
        let roles_fit = match *axiom {
            Axiom::Declare(_) | Axiom::Same(_) | Axiom::Different(_) | Axiom::Instance(..) => true,
            Axiom::SubClass(..) | Axiom::EquivalentClasses(_) | Axiom::DisjointClasses(_) => true,
            Axiom::SubRole(sub, sup) => includes(sub, sup),
            Axiom::EquivalentRoles(ref all) => all.iter().all(|&role| includes(role, role)),
            Axiom::DisjointRoles(ref all) => all.iter().all(|&role| self.can_conjoin(role)),
            Axiom::Chain(ref members, head) => members.iter().all(|&member| includes(member, head)),
            Axiom::RoleTrait(Trait::Transitive, role) => includes(role, role),
            Axiom::Domain(role, _) => self.can_test(role),
            Axiom::Range(role, concept) => {
                self.can_test(role) && self.effect(Signed::positive(concept)) == Effect::Constrains
            }
            Axiom::Product(_, _, role) => self.can_make(role),
            Axiom::Related(_, role, _) => match self.terms[role] {
                RoleNode::Not(absent) => self.can_test(absent),
                _ => self.can_make(role),
            },
            _ => false,
        };
        let allowed = |part: Part| if part.is_positive() { Effect::Derives } else { Effect::Constrains };
        roles_fit && axiom.parts().into_iter().all(|part| self.effect(part) <= allowed(part))
    }

    fn effect(&mut self, part: Part) -> Effect {
        if let Some(&known) = self.effects.get(&part) {
            return known;
        }
        let effect = match self.terms.nnf(part) {
            Nnf::Literal(literal) if literal.is_positive() => Effect::Derives,
            Nnf::Literal(_) | Nnf::Constant(_) => Effect::Constrains,
            Nnf::And(parts) => {
                parts.into_iter().map(|part| self.effect(part)).fold(Effect::Constrains, Ord::max)
            }
            Nnf::Or(parts) if parts.iter().all(|&part| self.effect(part) == Effect::Constrains) => {
                Effect::Constrains
            }
            Nnf::Exists(role, filler) if self.can_make(role) => self.effect(filler).max(Effect::Derives),
            Nnf::ForAll(role, filler) if self.can_test(role) && self.effect(filler) == Effect::Constrains => {
                Effect::Constrains
            }
            _ => Effect::Other,
        };
        self.effects.insert(part, effect);
        effect
    }

    fn can_make(&self, role: Role) -> bool {
        match &self.terms[role] {
            RoleNode::Universal | RoleNode::Empty => true,
            RoleNode::Basic(basic) => !basic.is_inverse(),
            RoleNode::And(parts) => parts.iter().all(|&part| self.can_make(part)),
            RoleNode::Or(_) | RoleNode::Not(_) => false,
        }
    }

    fn can_test(&self, role: Role) -> bool {
        match &self.terms[role] {
            RoleNode::And(_) => self.can_conjoin(role),
            RoleNode::Or(parts) => parts.iter().all(|&part| self.can_test(part)),
            _ => self.can_make(role),
        }
    }

    fn can_conjoin(&self, role: Role) -> bool {
        self.can_make(role) && self.rbox.non_simple_part(self.terms, role).is_none()
    }
}
