//! The grammars of OWL 2 EL, QL and RL.

use super::Profile::{self, Dl, El, Ql, Rl};
use crate::restrictions::Violation;
use crate::vocabulary::{OWL, XSD, local_name};
use crate::{
    Axiom, BasicRole, Bound, Concept, ConceptNode, DataProperty, DataRangeNode, Entity, Kb, Operand, RBox,
    Role, RoleNode, Terms, Trait,
};

/// The datatypes of EL and QL in the namespace of XSD. RL has all of those.
const XSD_TYPES: &str = "decimal integer nonNegativeInteger string normalizedString token Name NCName NMTOKEN hexBinary base64Binary \
    anyURI dateTime dateTimeStamp";

/// Where a class expression stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Sub,
    Super,
    /// In an equivalence.
    Both,
}

/// Why `axiom`, which is one of OWL 2 DL, is outside `profile`.
pub(super) fn cause(profile: Profile, axiom: &Axiom, terms: &Terms) -> Option<String> {
    if profile == Dl {
        return None;
    }
    let grammar = Grammar { profile, terms };
    let parts = || Operand::within(axiom, terms).into_iter().find_map(|operand| grammar.operand(operand));
    grammar
        .axiom(axiom)
        .or_else(parts)
        .map(|what| format!("{} has no {what}", ["EL", "QL", "RL"][profile as usize]))
}

struct Grammar<'a> {
    profile: Profile,
    terms: &'a Terms,
}

impl Grammar<'_> {
    fn axiom(&self, axiom: &Axiom) -> Option<String> {
        let all = |members: &[Concept], side| members.iter().find_map(|&member| self.concept(member, side));
        let what = match (axiom, self.profile) {
            (Axiom::Rule { .. }, _) => "rules",
            (Axiom::DisjointUnion(..), _) => "disjoint unions",
            (Axiom::InverseRoles(..), El) => "inverse properties",
            (Axiom::DisjointRoles(_) | Axiom::DisjointDataProperties(_), El) => "disjoint properties",
            (Axiom::RoleTrait(Trait::Functional | Trait::InverseFunctional, _), El | Ql)
            | (Axiom::FunctionalData(_), Ql) => "functional properties of this kind",
            (Axiom::RoleTrait(Trait::Symmetric | Trait::Asymmetric | Trait::Irreflexive, _), El)
            | (Axiom::RoleTrait(Trait::Transitive, _), Ql)
            | (Axiom::RoleTrait(Trait::Reflexive, _), Rl) => "properties with this characteristic",
            (Axiom::Chain(..), Ql) => "property chains",
            (Axiom::Key(..), Ql) => "keys",
            (Axiom::Same(_), Ql) => "equalities",
            (Axiom::LacksValue(..), Ql) => "negative assertions",
            (Axiom::Related(_, role, _), Ql) if matches!(self.terms[*role], RoleNode::Not(_)) => {
                "negative assertions"
            }
            (Axiom::Instance(_, class), Ql) if !self.is_named(*class) => "assertions of class expressions",
            (Axiom::SubClass(sub, sup), _) => {
                return self.concept(*sub, Side::Sub).or_else(|| self.concept(*sup, Side::Super));
            }
            (Axiom::EquivalentClasses(members), Ql) | (Axiom::DisjointClasses(members), _) => {
                return all(members, Side::Sub);
            }
            (Axiom::EquivalentClasses(members), _) => return all(members, Side::Both),
            (Axiom::Key(class, ..), _) => return self.concept(*class, Side::Sub),
            (
                Axiom::Domain(_, class)
                | Axiom::Range(_, class)
                | Axiom::DataDomain(_, class)
                | Axiom::Instance(_, class),
                _,
            ) => return self.concept(*class, Side::Super),
            _ => return None,
        };
        Some(what.into())
    }

    fn is_named(&self, concept: Concept) -> bool {
        matches!(self.terms[concept], ConceptNode::Top | ConceptNode::Bottom | ConceptNode::Class(_))
    }

    /// What the profile lacks, of `concept` on this side.
    fn concept(&self, concept: Concept, side: Side) -> Option<String> {
        use ConceptNode as C;
        use Side::{Sub, Super};
        let node = &self.terms[concept];
        let inner = |side| node.operands().iter().find_map(|&operand| self.concept(operand, side));
        let is_value =
            |filler: Concept| matches!(&self.terms[filler], C::OneOf(members) if members.len() == 1);
        let is_literal = |range| matches!(&self.terms[range] as &DataRangeNode, DataRangeNode::OneOf(values) if values.len() == 1);
        match (self.profile, node, side) {
            (_, C::Bottom | C::Class(_), _)
            | (El | Ql, C::Top | C::DataExists(..), _)
            | (El, C::HasSelf(_), _) => return None,
            (El, C::OneOf(members), _) if members.len() == 1 => return None,
            (El, C::And(_) | C::Exists(..), _) | (Rl, C::And(_), _) | (Ql, C::And(_), Super) => {
                return inner(side);
            }
            (Ql | Rl, C::Not(_), Super) => return inner(Sub),
            (Ql | Rl, C::Exists(_, Concept::TOP), Sub)
            | (Rl, C::OneOf(_) | C::DataExists(..), Sub)
            | (Rl, C::DataForAll(..), Super) => return None,
            (Ql, C::Exists(_, filler), Super) if self.is_named(*filler) => return None,
            (Rl, C::Exists(_, filler), _) if is_value(*filler) => return None,
            (Rl, C::DataExists(_, range), _) if is_literal(*range) => return None,
            (Rl, C::Or(_) | C::Exists(..), Sub) | (Rl, C::ForAll(..), Super) => return inner(side),
            (
                Rl,
                C::Count(Bound::AtMost, 0 | 1, _, Concept::TOP) | C::DataCount(Bound::AtMost, 0 | 1, ..),
                Super,
            ) => return None,
            (Rl, C::Count(Bound::AtMost, 0 | 1, ..), Super) => return inner(Sub),
            _ => {}
        }
        let what = match node {
            C::Top => "owl:Thing",
            C::OneOf(_) => "such enumeration",
            C::Not(_) => "complement",
            C::And(_) => "intersection",
            C::Or(_) => "union",
            C::Exists(..) | C::DataExists(..) => "such existential restriction",
            C::ForAll(..) | C::DataForAll(..) => "universal restriction",
            C::HasSelf(_) => "Self restriction",
            _ => "such cardinality restriction",
        };
        let place = match (self.profile, side) {
            (El, _) => "",
            (_, Sub) => " as a subclass",
            (_, Super) => " as a superclass",
            (_, Side::Both) => " in an equivalence",
        };
        Some(format!("{what}{place}"))
    }

    /// What the profile lacks of `operand`, wherever it stands.
    fn operand(&self, operand: Operand) -> Option<String> {
        let terms = self.terms;
        let what = match (operand, self.profile) {
            (Operand::Role(Role::UNIVERSAL | Role::EMPTY), Rl) => "top and bottom properties",
            (Operand::Entity(Entity::DataProperty(own)), Rl)
                if matches!(&terms[own], DataProperty::TOP_IRI | DataProperty::BOTTOM_IRI) =>
            {
                "top and bottom properties"
            }
            (Operand::Role(role), El) if matches!(terms[role], RoleNode::Basic(own) if own.is_inverse()) => {
                "inverse properties"
            }
            (Operand::Entity(Entity::Individual(own)), El | Ql) if terms.individuals.is_hidden(own) => {
                "anonymous individuals"
            }
            (Operand::Range(range), _) => match &terms[range] {
                DataRangeNode::Any | DataRangeNode::Datatype(_) | DataRangeNode::And(_) => return None,
                DataRangeNode::OneOf(values) if values.len() == 1 && self.profile != Ql => return None,
                _ => "such data range",
            },
            (Operand::Entity(Entity::Datatype(datatype)), _) => {
                let name = &terms[datatype];
                let is_lacking = match name.strip_prefix(XSD) {
                    Some(local) => {
                        self.profile != Rl && !XSD_TYPES.split_whitespace().any(|known| known == local)
                    }
                    None => self.profile == Rl && name.starts_with(OWL),
                };
                return is_lacking.then(|| format!("datatype {}", local_name(name)));
            }
            _ => return None,
        };
        Some(what.into())
    }
}

/// The chains whose property has a range that their last link lacks, which EL forbids.
pub(super) fn unranged_chains(kb: &Kb, rbox: &RBox) -> Vec<Violation> {
    let basic = |role: Role| if let RoleNode::Basic(role) = kb.terms[role] { Some(role) } else { None };
    let stated = kb.axioms().filter_map(|axiom| {
        if let Axiom::Range(role, class) = *axiom { Some((basic(role)?, class)) } else { None }
    });
    let stated: Vec<(BasicRole, Concept)> = stated.collect();
    let ranges =
        |role| stated.iter().filter(move |(own, _)| rbox.implies(role, *own)).map(|&(_, class)| class);
    let check = |(index, axiom): (usize, &Axiom)| {
        let Axiom::Chain(links, head) = axiom else { return None };
        let (last, head) = (basic(*links.last()?)?, basic(*head)?);
        let is_lacking = ranges(head).any(|range| ranges(last).all(|own| own != range));
        is_lacking.then(|| {
            Violation::new(
                index,
                "in EL the last link of a chain must have each range of its property".into(),
            )
        })
    };
    kb.axioms().enumerate().filter_map(check).collect()
}
