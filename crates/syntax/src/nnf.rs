//! Concepts as they would stand in negation normal form, without building that form.

use itertools::Itertools;

use crate::{Argument, Individual};

use super::{Axiom, Bound, Concept, ConceptNode, Role, RoleNode, RuleAtom, Terms};
use base::literal::Signed;

/// A concept or its negation.
pub type Part = Signed<Concept>;

/// The outermost constructor of a [`Part`].
pub enum Nnf {
    /// `⊤` if true, and else `⊥`.
    Constant(bool),
    /// A class or a nominal, or its negation.
    Literal(Part),
    /// `C₁ ⊓ … ⊓ Cₙ`
    And(Vec<Part>),
    /// `C₁ ⊔ … ⊔ Cₙ`
    Or(Vec<Part>),
    /// `∃r.C`, also for `≥1 r.C`.
    Exists(Role, Part),
    /// `∀r.C`, also for `≤0 r.¬C`.
    ForAll(Role, Part),
    /// With a number of at least 2.
    AtLeast(u64, Role, Concept),
    /// With a number of at least 1.
    AtMost(u64, Role, Concept),
    /// `∃role.Self` if true, and else its negation.
    Loop(Role, bool),
    /// An exact count, or an enumeration of other than one individual. See [`Terms::spell_out`].
    Abbreviation(Part),
    /// Any restriction on a data property.
    Data,
}

impl Terms {
    /// The outermost constructor of `part`.
    pub fn nnf(&self, part: Part) -> Nnf {
        let positive = part.is_positive();
        let signed = |&concept: &Concept| Signed::with_sign(concept, positive);
        let at_least = |reached: bool, count: u64, role, filler| match (reached, count) {
            (_, 0) => Nnf::Constant(reached),
            (true, 1) => Nnf::Exists(role, Signed::positive(filler)),
            (false, 1) => Nnf::ForAll(role, Signed::negative(filler)),
            (true, _) => Nnf::AtLeast(count, role, filler),
            (false, _) => Nnf::AtMost(count - 1, role, filler),
        };
        match self[part.id()] {
            ConceptNode::Top => Nnf::Constant(positive),
            ConceptNode::Bottom => Nnf::Constant(!positive),
            ConceptNode::OneOf(ref members) if members.len() != 1 => Nnf::Abbreviation(part),
            ConceptNode::Class(_) | ConceptNode::OneOf(_) => Nnf::Literal(part),
            ConceptNode::Not(ref inner) => self.nnf(!signed(inner)),
            ConceptNode::And(ref parts) if positive => Nnf::And(parts.iter().map(signed).collect()),
            ConceptNode::Or(ref parts) if !positive => Nnf::And(parts.iter().map(signed).collect()),
            ConceptNode::And(ref parts) | ConceptNode::Or(ref parts) => {
                Nnf::Or(parts.iter().map(signed).collect())
            }
            ConceptNode::Exists(role, filler) => at_least(positive, 1, role, filler),
            ConceptNode::ForAll(role, ref filler) if positive => Nnf::ForAll(role, signed(filler)),
            ConceptNode::ForAll(role, ref filler) => Nnf::Exists(role, signed(filler)),
            ConceptNode::Count(Bound::AtLeast, count, role, filler) => {
                at_least(positive, count, role, filler)
            }
            ConceptNode::Count(Bound::AtMost, count, role, filler) => {
                at_least(!positive, count.saturating_add(1), role, filler)
            }
            ConceptNode::Count(Bound::Exactly, ..) => Nnf::Abbreviation(part),
            ConceptNode::HasSelf(role) => Nnf::Loop(role, positive),
            ConceptNode::DataExists(..) | ConceptNode::DataForAll(..) | ConceptNode::DataCount(..) => {
                Nnf::Data
            }
        }
    }

    /// What an [`Nnf::Abbreviation`] stands for.
    pub fn spell_out(&mut self, part: Part) -> Part {
        part.map(|concept| match self[concept].clone() {
            ConceptNode::OneOf(members) => {
                let nominals = members.iter().map(|&member| self.nominal(member)).collect_vec();
                self.or(nominals)
            }
            ConceptNode::Count(Bound::Exactly, count, role, filler) => {
                let bounds = [Bound::AtLeast, Bound::AtMost]
                    .map(|bound| self.concept(ConceptNode::Count(bound, count, role, filler)));
                self.and(bounds)
            }
            _ => concept,
        })
    }

    /// `part` as a concept.
    pub fn signed(&mut self, part: Part) -> Concept {
        if part.is_positive() { part.id() } else { self.not(part.id()) }
    }

    /// The basic and universal roles that `role` is built from.
    pub fn leaves(&self, role: Role) -> Vec<Role> {
        match &self[role] {
            RoleNode::Empty => Vec::new(),
            RoleNode::Universal | RoleNode::Basic(_) => vec![role],
            RoleNode::Not(inner) => self.leaves(*inner),
            RoleNode::And(parts) | RoleNode::Or(parts) => {
                parts.iter().flat_map(|&part| self.leaves(part)).collect()
            }
        }
    }
}

impl Axiom {
    /// The concepts of an axiom without rules or data: positive where it makes them true, and negative where it
    /// tests them.
    pub fn parts(&self) -> Vec<Part> {
        let both = |&concept: &Concept| [Signed::positive(concept), Signed::negative(concept)];
        match *self {
            Self::SubClass(sub, sup) => vec![Signed::negative(sub), Signed::positive(sup)],
            Self::EquivalentClasses(ref all) => all.iter().flat_map(both).collect(),
            Self::DisjointClasses(ref all) => all.iter().copied().map(Signed::negative).collect(),
            Self::DisjointUnion(whole, ref parts) => parts.iter().chain([&whole]).flat_map(both).collect(),
            Self::Domain(_, concept) | Self::Range(_, concept) | Self::Instance(_, concept) => {
                vec![Signed::positive(concept)]
            }
            Self::Product(first, second, _) => vec![Signed::negative(first), Signed::negative(second)],
            _ => Vec::new(),
        }
    }

    /// The individuals that stand anywhere in the axiom.
    pub fn individuals(&self, terms: &Terms) -> Vec<Individual> {
        let of_atom = |atom: &RuleAtom| match *atom {
            RuleAtom::Concept(_, only) | RuleAtom::Data(_, only, _) => vec![only],
            RuleAtom::Role(_, one, other) | RuleAtom::Same(one, other) | RuleAtom::Different(one, other) => {
                vec![one, other]
            }
            RuleAtom::Range(..) | RuleAtom::BuiltIn(..) => Vec::new(),
        };
        let individual = |argument| if let Argument::Individual(own) = argument { Some(own) } else { None };
        let mut found = match *self {
            Self::Instance(only, _) | Self::HasValue(only, ..) | Self::LacksValue(only, ..) => vec![only],
            Self::Related(from, _, to) => vec![from, to],
            Self::Same(ref all) | Self::Different(ref all) => all.to_vec(),
            Self::Rule { ref body, ref head } => {
                body.iter().chain(head).flat_map(of_atom).filter_map(individual).collect()
            }
            _ => Vec::new(),
        };
        let mut pending = self.concepts();
        while let Some(concept) = pending.pop() {
            pending.extend(terms[concept].operands());
            if let ConceptNode::OneOf(members) = &terms[concept] {
                found.extend(members);
            }
        }
        found
    }

    /// The concepts of any axiom.
    pub fn concepts(&self) -> Vec<Concept> {
        let of_atom =
            |atom: &RuleAtom| if let RuleAtom::Concept(concept, _) = *atom { Some(concept) } else { None };
        match *self {
            Self::DataDomain(_, concept) | Self::Key(concept, ..) => vec![concept],
            Self::Rule { ref body, ref head } => body.iter().chain(head).filter_map(of_atom).collect(),
            _ => self.parts().into_iter().map(Signed::id).collect(),
        }
    }
}
