//! What each axiom uses: its constructs, the polynomial fragments that it leaves, and whether a non-simple role
//! stands where only a simple one may.
//!
//! A term's parts have smaller ids than the term, so one pass in the order of ids sums up every term once.

use std::ops::BitOr;

use super::{
    Axiom, Bound, Concept, ConceptNode, Construct, Property, RBox, Role, RoleNode, RuleAtom, Terms, Trait,
};
use base::index::IdVec;

/// Where only a simple role may stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Count,
    SelfTest,
    Trait(Trait),
    Disjointness,
    Negation,
    /// In a conjunction with a role that may hold between any two elements.
    BesideNegation,
    /// In a conjunction on the left of an inclusion.
    Conjunction,
    /// On the left of an inclusion whose right side has a union or a negation.
    BelowChoice,
    ChainMember,
}

/// What a term or an axiom uses. Parts are joined with `|`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Usage {
    /// A bit for each [`Construct`].
    pub constructs: u32,
    pub beyond_el: bool,
    pub beyond_dlp: bool,
    /// The first non-simple property that is out of place.
    pub misuse: Option<(Place, Property)>,
}

impl Usage {
    const NONE: Self = Self { constructs: 0, beyond_el: false, beyond_dlp: false, misuse: None };
    const BEYOND_EL: Self = Self { beyond_el: true, ..Self::NONE };
    const BEYOND_DLP: Self = Self { beyond_dlp: true, ..Self::NONE };

    fn of(construct: Construct) -> Self {
        Self { constructs: construct.bit(), ..Self::NONE }
    }

    /// A construct of neither polynomial fragment.
    fn hard(construct: Construct) -> Self {
        Self::of(construct) | Self::BEYOND_EL | Self::BEYOND_DLP
    }

    fn only_if(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }

    fn misuse(place: Place, property: Option<Property>) -> Self {
        Self { misuse: property.map(|property| (place, property)), ..Self::NONE }
    }

    pub fn has(self, construct: Construct) -> bool {
        self.constructs & construct.bit() != 0
    }
}

impl BitOr for Usage {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self {
            constructs: self.constructs | other.constructs,
            beyond_el: self.beyond_el || other.beyond_el,
            beyond_dlp: self.beyond_dlp || other.beyond_dlp,
            misuse: self.misuse.or(other.misuse),
        }
    }
}

fn all<T>(parts: impl IntoIterator<Item = T>, usage: impl FnMut(T) -> Usage) -> Usage {
    parts.into_iter().map(usage).fold(Usage::NONE, Usage::bitor)
}

/// Whether a term is made true, as on the right of `⊑`, or tested, as on the left.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Head,
    Body,
}

use Side::{Body, Head};

impl Side {
    fn opposite(self) -> Self {
        if self == Head { Body } else { Head }
    }
}

#[derive(Clone, Copy, Default)]
struct RoleSummary {
    usage: Usage,
    non_simple: Option<Property>,
    /// A non-simple property within a conjunction.
    conjoined: Option<Property>,
    /// The same, where another part of the conjunction is negated or may be universal.
    beside_negation: Option<Property>,
    /// Whether it holds of two elements that no property joins.
    holds_apart: bool,
}

impl RoleSummary {
    fn is_choice(self) -> bool {
        self.usage.has(Construct::RoleUnion) || self.usage.has(Construct::RoleNegation)
    }
}

/// The usage of every term of a knowledge base.
pub(super) struct Usages<'a> {
    terms: &'a Terms,
    roles: IdVec<Role, RoleSummary>,
    concepts: IdVec<Concept, [Usage; 2]>,
}

impl<'a> Usages<'a> {
    pub fn new(terms: &'a Terms, rbox: &RBox) -> Self {
        let mut usages = Self { terms, roles: IdVec::default(), concepts: IdVec::default() };
        for (_, node) in terms.roles.iter() {
            usages.roles.push(usages.role_node(node, rbox));
        }
        for (_, node) in terms.concepts.iter() {
            usages.concepts.push([Head, Body].map(|side| usages.concept_node(node, side)));
        }
        usages
    }

    fn role_node(&self, node: &RoleNode, rbox: &RBox) -> RoleSummary {
        let plain = RoleSummary::default();
        match node {
            RoleNode::Universal => {
                RoleSummary { usage: Usage::hard(Construct::UniversalRole), holds_apart: true, ..plain }
            }
            RoleNode::Empty => RoleSummary { usage: Usage::BEYOND_EL | Usage::BEYOND_DLP, ..plain },
            RoleNode::Basic(role) => RoleSummary {
                usage: (Usage::of(Construct::Inverse) | Usage::BEYOND_EL).only_if(role.is_inverse()),
                non_simple: Some(role.property()).filter(|&property| !rbox.is_simple(property)),
                ..plain
            },
            RoleNode::Not(inner) => {
                let inner = self.roles[*inner];
                let own =
                    Usage::hard(Construct::RoleNegation) | Usage::misuse(Place::Negation, inner.non_simple);
                RoleSummary { usage: inner.usage | own, holds_apart: !inner.holds_apart, ..inner }
            }
            RoleNode::And(roles) | RoleNode::Or(roles) => {
                let parts = || roles.iter().map(|&role| self.roles[role]);
                let mut summary = RoleSummary {
                    usage: all(parts(), |part| part.usage),
                    non_simple: parts().find_map(|part| part.non_simple),
                    conjoined: parts().find_map(|part| part.conjoined),
                    beside_negation: parts().find_map(|part| part.beside_negation),
                    holds_apart: parts().any(|part| part.holds_apart),
                };
                if let RoleNode::Or(_) = node {
                    return RoleSummary {
                        usage: summary.usage | Usage::hard(Construct::RoleUnion),
                        ..summary
                    };
                }
                let is_loose = |part: RoleSummary| {
                    part.usage.has(Construct::RoleNegation) || (part.is_choice() && part.holds_apart)
                };
                if parts().any(is_loose) {
                    summary.beside_negation = summary.non_simple;
                }
                let non_simple = Usage::of(Construct::NonSimpleConjunction) | Usage::BEYOND_EL;
                let own =
                    Usage::of(Construct::RoleConjunction) | non_simple.only_if(summary.non_simple.is_some());
                let holds_apart = parts().all(|part| part.holds_apart);
                RoleSummary {
                    usage: summary.usage | own,
                    conjoined: summary.non_simple,
                    holds_apart,
                    ..summary
                }
            }
        }
    }

    fn role(&self, role: Role, side: Side) -> Usage {
        let summary = self.roles[role];
        summary.usage
            | Usage::hard(Construct::UnsafeRole).only_if(summary.holds_apart && summary.is_choice())
            | Usage::misuse(Place::BesideNegation, summary.beside_negation).only_if(side == Body)
    }

    fn simple_role(&self, role: Role, place: Place) -> Usage {
        Usage::misuse(place, self.roles[role].non_simple) | self.role(role, Body)
    }

    fn concept(&self, concept: Concept, side: Side) -> Usage {
        self.concepts[concept][side as usize]
    }

    fn both_sides(&self, concept: Concept) -> Usage {
        self.concept(concept, Head) | self.concept(concept, Body)
    }

    /// EL++ has `⊤`, `⊥`, `{a}`, `⊓` and `∃` on both sides. DLP has them in bodies, and `∀` and `≤1` in place of
    /// `∃` in heads.
    fn concept_node(&self, node: &ConceptNode, side: Side) -> Usage {
        let parts = |parts: &[Concept]| all(parts, |&part| self.concept(part, side));
        match *node {
            ConceptNode::Top | ConceptNode::Bottom | ConceptNode::Class(_) => Usage::NONE,
            ConceptNode::OneOf(ref members) => {
                Usage::of(Construct::Nominal) | Usage::hard(Construct::Union).only_if(members.len() > 1)
            }
            ConceptNode::Not(inner) => {
                Usage::hard(Construct::Complement) | self.concept(inner, side.opposite())
            }
            ConceptNode::And(ref conjuncts) => parts(conjuncts),
            ConceptNode::Or(ref disjuncts) => Usage::hard(Construct::Union) | parts(disjuncts),
            ConceptNode::Exists(role, filler) => {
                let own = Usage::of(Construct::Exists) | Usage::BEYOND_DLP.only_if(side == Head);
                own | self.role(role, side) | self.concept(filler, side)
            }
            ConceptNode::ForAll(role, filler) => {
                let own =
                    Usage::of(Construct::ForAll) | Usage::BEYOND_EL | Usage::BEYOND_DLP.only_if(side == Body);
                own | self.role(role, side.opposite()) | self.concept(filler, side)
            }
            ConceptNode::Count(bound, number, role, filler) => {
                let is_dlp = (bound, number, side) == (Bound::AtMost, 1, Head);
                Usage::BEYOND_EL
                    | Usage::BEYOND_DLP.only_if(!is_dlp)
                    | self.count(bound, number, role, filler, side)
            }
            ConceptNode::HasSelf(role) => {
                let tested = self.simple_role(role, Place::SelfTest).only_if(side == Body);
                Usage::hard(Construct::SelfRestriction) | tested | self.role(role, side)
            }
            ConceptNode::DataExists(..) | ConceptNode::DataForAll(..) | ConceptNode::DataCount(..) => {
                Usage::hard(Construct::Data)
            }
        }
    }

    fn count(&self, bound: Bound, number: u64, role: Role, filler: Concept, side: Side) -> Usage {
        let on = |side| self.role(role, side) | self.concept(filler, side);
        let construct = match (bound, number) {
            (Bound::AtLeast, 0 | 1) => return Usage::of(Construct::Exists) | on(side),
            (_, 0) => return Usage::of(Construct::ForAll) | on(side.opposite()),
            _ if filler != Concept::TOP => Construct::QualifiedCount,
            (Bound::AtLeast, 2) | (_, 1) => Construct::Functionality,
            _ => Construct::Count,
        };
        Usage::of(construct)
            | self.simple_role(role, Place::Count)
            | on(side).only_if(bound != Bound::AtMost)
            | on(side.opposite()).only_if(bound != Bound::AtLeast)
    }

    /// `sub ⊑ sup` says that nothing is in `sub ⊓ ¬sup`, which is safe unless it holds of elements apart.
    fn inclusion(&self, sub: Role, sup: Role) -> Usage {
        let (left, right) = (self.roles[sub], self.roles[sup]);
        let is_unsafe = left.holds_apart && !right.holds_apart && (left.is_choice() || right.is_choice());
        left.usage
            | right.usage
            | Usage::hard(Construct::UnsafeRole).only_if(is_unsafe)
            | Usage::misuse(Place::BelowChoice, left.non_simple).only_if(right.is_choice())
            | Usage::misuse(Place::Conjunction, left.conjoined)
    }

    fn chain(&self, members: &[Role], head: Role) -> Usage {
        let member = |&role: &Role| match self.terms[role] {
            RoleNode::Basic(_) => self.role(role, Body),
            _ => self.simple_role(role, Place::ChainMember),
        };
        let own = match members == [head, head] {
            true => Usage::of(Construct::Transitivity),
            false => Usage::of(Construct::Chain) | Usage::BEYOND_DLP,
        };
        let choice = Usage::hard(Construct::ChainBelowChoice).only_if(self.roles[head].is_choice());
        own | choice | all(members, member) | self.role(head, Head)
    }

    fn role_trait(&self, kind: Trait, role: Role) -> Usage {
        let inverse = Usage::of(Construct::Inverse) | Usage::BEYOND_EL;
        let own = match kind {
            Trait::Transitive => return self.chain(&[role, role], role),
            Trait::Symmetric => return inverse | self.inclusion(role, role),
            Trait::Reflexive => return Usage::hard(Construct::Reflexivity) | self.role(role, Head),
            Trait::Functional => Usage::of(Construct::Functionality) | Usage::BEYOND_EL,
            Trait::InverseFunctional => Usage::of(Construct::Functionality) | inverse,
            Trait::Asymmetric => Usage::hard(Construct::Asymmetry),
            Trait::Irreflexive => Usage::hard(Construct::Irreflexivity),
        };
        own | self.simple_role(role, Place::Trait(kind))
    }

    fn atom(&self, atom: &RuleAtom, side: Side) -> Usage {
        match *atom {
            RuleAtom::Concept(concept, _) => self.concept(concept, side),
            RuleAtom::Role(role, ..) => self.role(role, side),
            RuleAtom::Data(..) | RuleAtom::Range(..) => Usage::of(Construct::Data),
            RuleAtom::Same(..) | RuleAtom::Different(..) => Usage::NONE,
            RuleAtom::BuiltIn(..) => Usage::of(Construct::BuiltIn),
        }
    }

    /// An axiom that abbreviates inclusions lies in the fragments that those do.
    pub fn axiom(&self, axiom: &Axiom) -> Usage {
        let hierarchy = Usage::of(Construct::Hierarchy);
        let equivalence = |one, other| self.inclusion(one, other) | self.inclusion(other, one);
        match *axiom {
            Axiom::Declare(_) | Axiom::Same(_) | Axiom::Different(_) => Usage::NONE,
            Axiom::SubClass(sub, sup) => self.concept(sub, Body) | self.concept(sup, Head),
            Axiom::EquivalentClasses(ref concepts) => all(concepts, |&concept| self.both_sides(concept)),
            Axiom::DisjointClasses(ref concepts) => all(concepts, |&concept| self.concept(concept, Body)),
            Axiom::DisjointUnion(whole, ref parts) => {
                Usage::hard(Construct::Union)
                    | self.both_sides(whole)
                    | all(parts, |&part| self.both_sides(part))
            }
            Axiom::SubRole(sub, sup) => hierarchy | self.inclusion(sub, sup),
            Axiom::Chain(ref members, head) => self.chain(members, head),
            Axiom::EquivalentRoles(ref roles) => {
                hierarchy | all(roles.windows(2), |two| equivalence(two[0], two[1]))
            }
            Axiom::DisjointRoles(ref roles) => {
                Usage::hard(Construct::DisjointRoles)
                    | all(roles, |&role| self.simple_role(role, Place::Disjointness))
            }
            Axiom::InverseRoles(one, other) => {
                Usage::of(Construct::Inverse) | Usage::BEYOND_EL | equivalence(one, other)
            }
            Axiom::Domain(role, concept) => self.role(role, Body) | self.concept(concept, Head),
            Axiom::Range(role, concept) => {
                Usage::BEYOND_EL | self.role(role, Body) | self.concept(concept, Head)
            }
            Axiom::RoleTrait(kind, role) => self.role_trait(kind, role),
            Axiom::Product(from, to, role) => {
                let sides = self.concept(from, Body) | self.concept(to, Body);
                Usage::of(Construct::Product) | Usage::BEYOND_DLP | sides | self.role(role, Head)
            }
            Axiom::SubDataProperty(..)
            | Axiom::EquivalentDataProperties(_)
            | Axiom::DisjointDataProperties(_)
            | Axiom::DataRange(..)
            | Axiom::FunctionalData(_)
            | Axiom::DefineDatatype(..)
            | Axiom::HasValue(..)
            | Axiom::LacksValue(..) => Usage::hard(Construct::Data),
            Axiom::DataDomain(_, concept) => Usage::hard(Construct::Data) | self.concept(concept, Head),
            Axiom::Key(concept, ref roles, ref data) => {
                let parts = all(roles, |&role| self.role(role, Body))
                    | Usage::of(Construct::Data).only_if(!data.is_empty());
                Usage::hard(Construct::Key) | self.concept(concept, Body) | parts
            }
            Axiom::Rule { ref body, ref head } => {
                let atoms = all(body, |atom| self.atom(atom, Body)) | all(head, |atom| self.atom(atom, Head));
                Usage::hard(Construct::Rule) | atoms
            }
            Axiom::Instance(_, concept) => self.concept(concept, Head),
            Axiom::Related(_, role, _) => match self.terms[role] {
                RoleNode::Not(denied) => Usage::of(Construct::NegativeAssertion) | self.role(denied, Body),
                _ => self.role(role, Head),
            },
            Axiom::Unsupported { .. } => Usage::hard(Construct::Unsupported),
        }
    }
}
