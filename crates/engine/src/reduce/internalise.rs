//! SHOQ⊓: which knowledge bases lie in it, and each of their axioms as a concept that holds everywhere.

use itertools::Itertools;

use base::budget::Unknown;
use syntax::{Axiom, BasicRole, Bound, Concept, ConceptNode, Kb, RBox, Role, RoleNode, Terms, Trait};

/// Fails with the first construct of `kb` that lies outside SHOQ⊓, and its place.
pub fn require_shoq(kb: &Kb, rbox: &RBox) -> Result<(), Unknown> {
    let mut terms = kb.terms.clone();
    let mut seen = rustc_hash::FxHashSet::default();
    for statement in &kb.statements {
        let refuse = |construct| {
            Unknown::Unsupported(format!("{}: {construct} lies outside SHOQ⊓", kb.place(statement.origin)))
        };
        let mut pending = parts(&mut terms, &statement.axiom).map_err(refuse)?;
        while let Some(concept) = pending.pop() {
            if seen.insert(concept) {
                pending.extend(subconcepts(&terms, rbox, concept).map_err(refuse)?);
            }
        }
    }
    Ok(())
}

/// The concepts that must lie in SHOQ⊓ for `axiom` to do so, or the construct that keeps it out.
fn parts(terms: &mut Terms, axiom: &Axiom) -> Result<Vec<Concept>, &'static str> {
    let names = |roles: &[Role]| {
        for &role in roles {
            conjuncts(terms, role)?;
            if !matches!(terms[role], RoleNode::Basic(_)) {
                return Err("a role conjunction in a role axiom");
            }
        }
        Ok(Vec::new())
    };
    match axiom {
        Axiom::Declare(_) | Axiom::Same(_) | Axiom::Different(_) => Ok(Vec::new()),
        Axiom::SubRole(sub, sup) => names(&[*sub, *sup]),
        Axiom::EquivalentRoles(roles) => names(roles),
        Axiom::RoleTrait(Trait::Transitive, role) => names(&[*role]),
        Axiom::DisjointClasses(concepts) => Ok(concepts.to_vec()),
        Axiom::DisjointUnion(union, concepts) => Ok([&[*union], &**concepts].concat()),
        Axiom::RoleTrait(Trait::InverseFunctional, _) => Err("an inverse functional role"),
        Axiom::RoleTrait(Trait::Symmetric, _) => Err("a symmetric role"),
        Axiom::RoleTrait(Trait::Asymmetric, _) => Err("an asymmetric role"),
        Axiom::RoleTrait(Trait::Reflexive, _) => Err("a reflexive role"),
        Axiom::RoleTrait(Trait::Irreflexive, _) => Err("an irreflexive role"),
        Axiom::Chain(..) => Err("a role chain"),
        Axiom::DisjointRoles(_) => Err("role disjointness"),
        Axiom::InverseRoles(..) => Err("an inverse role"),
        Axiom::Product(..) => Err("a concept product"),
        Axiom::Key(..) => Err("a key"),
        Axiom::Rule { .. } => Err("a rule"),
        Axiom::Unsupported { .. } => Err("an axiom that could not be read"),
        _ => Ok(vec![as_concept(terms, axiom).ok_or("an axiom about data")?]),
    }
}

/// The direct parts of `concept`, or the construct that keeps it out of SHOQ⊓.
fn subconcepts(terms: &Terms, rbox: &RBox, concept: Concept) -> Result<Vec<Concept>, &'static str> {
    match terms[concept] {
        ConceptNode::Top | ConceptNode::Bottom | ConceptNode::Class(_) | ConceptNode::OneOf(_) => {
            Ok(Vec::new())
        }
        ConceptNode::Not(inner) => Ok(vec![inner]),
        ConceptNode::And(ref parts) | ConceptNode::Or(ref parts) => Ok(parts.to_vec()),
        ConceptNode::Exists(role, filler) | ConceptNode::ForAll(role, filler) => {
            conjuncts(terms, role).map(|_| vec![filler])
        }
        ConceptNode::Count(bound, number, role, filler) => {
            conjuncts(terms, role)?;
            let counts = number > u64::from(bound == Bound::AtLeast);
            if counts && rbox.non_simple_part(terms, role).is_some() {
                return Err("a non-simple role under a number restriction");
            }
            Ok(vec![filler])
        }
        ConceptNode::HasSelf(_) => Err("Self"),
        ConceptNode::DataExists(..) | ConceptNode::DataForAll(..) | ConceptNode::DataCount(..) => {
            Err("a data restriction")
        }
    }
}

/// The properties whose conjunction is `role`, at least one, or the construct that makes it something else.
fn conjuncts(terms: &Terms, role: Role) -> Result<Vec<BasicRole>, &'static str> {
    match &terms[role] {
        RoleNode::Basic(basic) if basic.is_inverse() => Err("an inverse role"),
        RoleNode::Basic(basic) => Ok(vec![*basic]),
        RoleNode::And(parts) if !parts.is_empty() => {
            parts.iter().map(|&part| conjuncts(terms, part)).flatten_ok().collect()
        }
        RoleNode::Universal | RoleNode::And(_) => Err("the universal role"),
        RoleNode::Empty => Err("the empty role"),
        RoleNode::Not(_) => Err("a negated role"),
        RoleNode::Or(_) => Err("a union of roles"),
    }
}

/// The conjuncts of a SHOQ⊓ role, sorted, without those that follow from another.
pub fn least_conjuncts(terms: &Terms, rbox: &RBox, role: Role) -> Vec<BasicRole> {
    let all = conjuncts(terms, role).expect("the knowledge base lies in SHOQ⊓");
    extremes(all, |sub, sup| rbox.implies(sub, sup))
}

/// The least of `roles` in the preorder `below`, sorted, and one for each set of equivalent ones.
pub fn extremes(roles: Vec<BasicRole>, below: impl Fn(BasicRole, BasicRole) -> bool) -> Vec<BasicRole> {
    let beaten =
        |role| roles.iter().any(|&other| below(other, role) && (other < role || !below(role, other)));
    roles.iter().copied().filter(|&role| !beaten(role)).sorted().dedup().collect()
}

/// A concept that holds everywhere exactly if `axiom` is true, for the axioms of SHOQ⊓ that have one.
pub fn as_concept(terms: &mut Terms, axiom: &Axiom) -> Option<Concept> {
    Some(match *axiom {
        Axiom::SubClass(sub, sup) => implies(terms, sub, sup),
        Axiom::EquivalentClasses(ref concepts) => {
            let cycle = concepts.iter().zip(concepts.iter().cycle().skip(1));
            let inclusions = cycle.map(|(&sub, &sup)| implies(terms, sub, sup)).collect_vec();
            terms.and(inclusions)
        }
        Axiom::DisjointClasses(ref concepts) => disjoint(terms, concepts),
        Axiom::DisjointUnion(whole, ref concepts) => {
            let union = terms.or(concepts.clone());
            let parts =
                [implies(terms, whole, union), implies(terms, union, whole), disjoint(terms, concepts)];
            terms.and(parts)
        }
        Axiom::Domain(role, concept) => {
            let source = terms.exists(role, Concept::TOP);
            implies(terms, source, concept)
        }
        Axiom::Range(role, concept) => terms.for_all(role, concept),
        Axiom::RoleTrait(Trait::Functional, role) => {
            terms.concept(ConceptNode::Count(Bound::AtMost, 1, role, Concept::TOP))
        }
        Axiom::Instance(individual, concept) => {
            let nominal = terms.nominal(individual);
            implies(terms, nominal, concept)
        }
        Axiom::Related(source, role, target) => {
            let (source, target) = (terms.nominal(source), terms.nominal(target));
            let edge = if let RoleNode::Not(role) = terms[role] {
                let edge = terms.exists(role, target);
                terms.not(edge)
            } else {
                terms.exists(role, target)
            };
            implies(terms, source, edge)
        }
        Axiom::Same(ref individuals) => {
            let nominals = individuals.iter().map(|&individual| terms.nominal(individual)).collect_vec();
            let inclusions =
                nominals.iter().map(|&nominal| implies(terms, nominal, nominals[0])).collect_vec();
            terms.and(inclusions)
        }
        Axiom::Different(ref individuals) => {
            let nominals = individuals.iter().map(|&individual| terms.nominal(individual)).collect_vec();
            disjoint(terms, &nominals)
        }
        _ => return None,
    })
}

fn implies(terms: &mut Terms, sub: Concept, sup: Concept) -> Concept {
    let outside = terms.not(sub);
    terms.or([outside, sup])
}

/// No concept meets the union of those before it.
fn disjoint(terms: &mut Terms, concepts: &[Concept]) -> Concept {
    let mut earlier = Concept::BOTTOM;
    let mut overlaps = Vec::new();
    for &concept in concepts {
        overlaps.push(terms.and([earlier, concept]));
        earlier = terms.or([earlier, concept]);
    }
    let overlap = terms.or(overlaps);
    terms.not(overlap)
}
