//! Keeping every edge between individuals, which is what lets DLP treat all roles as simple.
//!
//! A question such as `∃r.A ⊑ B` brings an existential restriction that DLP lacks. It holds of one element, so
//! a fresh individual can be its witness.

use itertools::Itertools;

use syntax::{Axiom, Bound, Concept, ConceptNode, Nnf, Part, RBox, Role, RoleNode, Terms, Theory, Trait};

/// The non-simple basic roles that are conjoined or counted, in an axiom or in a question.
pub fn roles_to_close(kb: &impl Theory, rbox: &RBox) -> Vec<Role> {
    let terms = kb.terms();
    if terms.properties.ids().all(|property| rbox.is_simple(property)) {
        return Vec::new();
    }
    let conjoined =
        terms.roles.iter().filter(|(_, node)| matches!(node, RoleNode::And(_))).map(|(role, _)| role);
    let counted = terms.concepts.iter().filter_map(|(_, node)| match *node {
        ConceptNode::Count(bound, count, role, _) if count > u64::from(bound == Bound::AtLeast) => Some(role),
        _ => None,
    });
    let functional = kb.numbered().filter_map(|(_, axiom)| match *axiom {
        Axiom::RoleTrait(Trait::Functional | Trait::InverseFunctional, role) => Some(role),
        _ => None,
    });
    let roles = conjoined.chain(counted).chain(functional).flat_map(|role| terms.leaves(role));
    roles.filter(|&role| rbox.non_simple_part(terms, role).is_some()).unique().collect()
}

/// A concept that one element can have exactly if it can have `concept`. That element and the witnesses of its
/// existential restrictions are fresh individuals.
pub fn name_witnesses(terms: &mut Terms, concept: Concept) -> Concept {
    let part = Part::positive(concept);
    if joins_only_individuals(terms, part, false) { concept } else { named(terms, part) }
}

fn named(terms: &mut Terms, part: Part) -> Concept {
    let witness = terms.individuals.fresh("witness");
    let parts = [terms.nominal(witness), with_witnesses(terms, part)];
    terms.and(parts)
}

fn with_witnesses(terms: &mut Terms, part: Part) -> Concept {
    let all = |terms: &mut Terms, parts: Vec<Part>| {
        parts.into_iter().map(|part| with_witnesses(terms, part)).collect_vec()
    };
    match terms.nnf(part) {
        Nnf::And(parts) => {
            let parts = all(terms, parts);
            terms.and(parts)
        }
        Nnf::Or(parts) => {
            let parts = all(terms, parts);
            terms.or(parts)
        }
        Nnf::Exists(role, filler) => {
            let filler = named(terms, filler);
            terms.exists(role, filler)
        }
        Nnf::AtLeast(2, role, filler) => {
            let marked = terms.fresh_class("Marked");
            let two = [marked, terms.not(marked)].map(|mark| {
                let filler = terms.and([filler, mark]);
                terms.exists(role, filler)
            });
            let both = terms.and(two);
            with_witnesses(terms, Part::positive(both))
        }
        _ => terms.signed(part),
    }
}

/// Whether the edges that `axiom`, the definition of a fresh name, asks for all join individuals.
pub fn keeps_edges_named(terms: &Terms, axiom: &Axiom) -> bool {
    match *axiom {
        Axiom::SubRole(sub, sup) => [sub, sup].into_iter().all(|role| is_positive(terms, role)),
        Axiom::SubClass(..) | Axiom::EquivalentClasses(_) | Axiom::Instance(..) => {
            axiom.parts().into_iter().all(|part| joins_only_individuals(terms, part, false))
        }
        _ => false,
    }
}

/// The same for `part`, where it holds of an individual if `at_individual`.
fn joins_only_individuals(terms: &Terms, part: Part, at_individual: bool) -> bool {
    let anywhere = |part| joins_only_individuals(terms, part, false);
    let can_read = |role| role == Role::UNIVERSAL || is_positive(terms, role);
    match terms.nnf(part) {
        Nnf::Constant(_) | Nnf::Literal(_) => true,
        Nnf::And(parts) => {
            let at_individual = at_individual || is_individual(terms, part);
            parts.into_iter().all(|part| joins_only_individuals(terms, part, at_individual))
        }
        Nnf::Or(parts) => parts.into_iter().all(|part| joins_only_individuals(terms, part, at_individual)),
        Nnf::Exists(role, filler) => {
            at_individual && can_read(role) && is_individual(terms, filler) && anywhere(filler)
        }
        Nnf::Loop(role, holds) => can_read(role) && (at_individual || !holds),
        Nnf::ForAll(role, filler) => can_read(role) && anywhere(filler),
        Nnf::AtMost(_, role, counted) => can_read(role) && anywhere(Part::negative(counted)),
        Nnf::Abbreviation(part) => matches!(terms[part.id()], ConceptNode::OneOf(_)),
        Nnf::AtLeast(..) | Nnf::Data => false,
    }
}

/// Whether `part` has a nominal as a conjunct.
fn is_individual(terms: &Terms, part: Part) -> bool {
    match terms.nnf(part) {
        Nnf::Literal(literal) => {
            literal.is_positive() && matches!(terms[literal.id()], ConceptNode::OneOf(_))
        }
        Nnf::And(parts) => parts.into_iter().any(|part| is_individual(terms, part)),
        _ => false,
    }
}

/// Whether `role` is built from basic roles without negation.
fn is_positive(terms: &Terms, role: Role) -> bool {
    match &terms[role] {
        RoleNode::Empty | RoleNode::Basic(_) => true,
        RoleNode::Universal | RoleNode::Not(_) => false,
        RoleNode::And(parts) | RoleNode::Or(parts) => parts.iter().all(|&part| is_positive(terms, part)),
    }
}
