//! The two reductions of Glimm and Kazakov, "Role Conjunctions in Expressive Description Logics".

use itertools::Itertools;

use super::omega::transitive_roles;
use super::scope::{CHOICES, Q, R, outside, require};
use super::simplify::{ForAllInclusion, drop_chains, simplify};
use base::budget::{Budget, Unknown};
use syntax::Construct::{self, Data, Inverse, Nominal, Product};
use syntax::{Axiom, BasicRole, Class, Concept, ConceptNode, Kb, RBox, Role, RoleNode, Terms, Trait};

/// The query `source(x) ∧ roles₁(x, y) ∧ … ∧ target(y)`. A match violates a universal restriction.
pub struct ViolationQuery {
    /// The class of `x`.
    pub source: Class,
    /// The roles that all lead from `x` to `y`.
    pub roles: Vec<BasicRole>,
    /// The class of `y`.
    pub target: Class,
}

/// Theorem 1: from SHQ⊓ to ALCHQ⊓ in polynomial size.
///
/// Within the tree of one individual there is one path between two elements, so the conjuncts of `A ⊑ ∀ρ.B` can
/// be followed one by one, as long as each remembers the individual `a` from whose tree it set out.
///
/// ```text
/// A ⊑ ⊔ₐ Aₐ       Aₐ ⊑ ∀r.Aₐʳ       Aₐ ⊑ ∀t.Aₐᵗ       Aₐᵗ ⊑ Aₐʳ ⊓ ∀t.Aₐᵗ       ⊓ᵣ Aₐʳ ⊑ B
/// ```
///
/// Here `r` ranges over the conjuncts, and `t` over the transitive roles below `r`.
pub(crate) fn encode_transitivity(kb: &Kb, budget: &Budget) -> Result<Kb, Unknown> {
    require_conjunctive(kb, "SHQ⊓", &[Nominal, Inverse])?;
    let (mut result, universals) = simplify(kb);
    let rbox = RBox::new(&result);
    drop_chains(&mut result);
    let transitive = transitive_roles(&result, &rbox);
    for universal @ ForAllInclusion { trigger, role, filler, origin } in universals {
        universal.add_to(&mut result);
        let Some(roles) = conjuncts(&result.terms, role) else { continue };
        if roles.iter().all(|role| rbox.is_simple(role.property())) {
            continue;
        }
        let trees = if roles.len() == 1 { 1 } else { result.terms.individuals.len().max(1) };
        let sources = (0..trees).map(|_| result.terms.fresh_class("Source")).collect_vec();
        let any_source = result.terms.or(sources.clone());
        result.add(Axiom::SubClass(trigger, any_source), origin);
        for source in sources {
            budget.check()?;
            let send = |kb: &mut Kb, trigger, role, filler| {
                ForAllInclusion { trigger, role: kb.terms.basic_role(role), filler, origin }.add_to(kb);
            };
            let reached = roles.iter().map(|_| result.terms.fresh_class("Reached")).collect_vec();
            for (&role, &reached) in roles.iter().zip(&reached) {
                send(&mut result, source, role, reached);
                for &below in transitive.iter().filter(|&&below| rbox.implies(below, role)) {
                    let along = result.terms.fresh_class("Along");
                    send(&mut result, source, below, along);
                    send(&mut result, along, below, along);
                    result.add(Axiom::SubClass(along, reached), origin);
                }
            }
            let by_all = result.terms.and(reached);
            result.add(Axiom::SubClass(by_all, filler), origin);
        }
    }
    Ok(result)
}

/// Lemma 1: a knowledge base without role conjunctions, and at least one query. `kb` is consistent exactly if
/// that knowledge base does *not* entail the union of the queries.
pub(crate) fn to_queries(kb: &Kb) -> Result<(Kb, Vec<ViolationQuery>), Unknown> {
    require_conjunctive(kb, "SHOI⊓", Q)?;
    let (mut result, universals) = simplify(kb);
    for index in 0..result.statements.len() {
        result.statements[index].axiom = match result.statements[index].axiom {
            Axiom::Related(from, role, to) => Axiom::Related(from, role_below(&mut result, role), to),
            Axiom::SubClass(sub, sup) if let ConceptNode::Exists(role, filler) = result.terms[sup] => {
                let role = role_below(&mut result, role);
                Axiom::SubClass(sub, result.terms.exists(role, filler))
            }
            _ => continue,
        };
    }
    let mut violations = Vec::new();
    for universal @ ForAllInclusion { trigger, role, filler, origin } in universals {
        if let RoleNode::Basic(_) = result.terms[role] {
            universal.add_to(&mut result);
        } else if let Some(roles) = conjuncts(&result.terms, role) {
            let sides = [("Source", trigger), ("Outside", result.terms.not(filler))];
            let [source, target] = sides.map(|(hint, concept)| {
                let class = result.terms.classes.fresh(hint);
                let name = result.terms.class(class);
                result.add(Axiom::SubClass(concept, name), origin);
                class
            });
            violations.push(ViolationQuery { source, roles, target });
        }
    }
    if violations.is_empty() {
        // Only an inconsistent knowledge base entails that an empty class has a member.
        let empty = result.terms.classes.fresh("Empty");
        let name = result.terms.class(empty);
        result.add(Axiom::SubClass(name, Concept::BOTTOM), None);
        violations.push(ViolationQuery { source: empty, roles: Vec::new(), target: empty });
    }
    Ok((result, violations))
}

/// `role` if it is no conjunction, and else a fresh role below its conjuncts.
pub(super) fn role_below(kb: &mut Kb, role: Role) -> Role {
    let RoleNode::And(parts) = kb.terms[role].clone() else { return role };
    let name = kb.terms.properties.fresh("both");
    let name = kb.terms.role(name);
    for part in parts {
        let part = role_below(kb, part);
        kb.add(Axiom::SubRole(name, part), None);
    }
    name
}

/// The basic roles of a conjunction, or `None` if it is empty by its form.
fn conjuncts(terms: &Terms, role: Role) -> Option<Vec<BasicRole>> {
    match &terms[role] {
        RoleNode::Basic(basic) => Some(vec![*basic]),
        RoleNode::And(parts) => {
            let parts = parts.iter().map(|&part| conjuncts(terms, part)).collect::<Option<Vec<_>>>()?;
            Some(parts.concat().into_iter().unique().collect())
        }
        _ => None,
    }
}

/// Fails unless `kb` lies in SHOIQ⊓ less `lacking`. There, conjunctions stand in no role axiom.
fn require_conjunctive(kb: &Kb, logic: &str, lacking: &[Construct]) -> Result<(), Unknown> {
    require(kb, logic, &[R, CHOICES, &[Product, Data], lacking])?;
    let is_conjunction = |role: &Role| matches!(kb.terms[*role], RoleNode::And(_));
    let misplaced = kb.axioms().position(|axiom| match axiom {
        Axiom::SubRole(one, other) | Axiom::InverseRoles(one, other) => {
            [one, other].into_iter().any(is_conjunction)
        }
        Axiom::EquivalentRoles(all) => all.iter().any(is_conjunction),
        Axiom::RoleTrait(Trait::Transitive | Trait::Symmetric, role) => is_conjunction(role),
        _ => false,
    });
    misplaced.map_or(Ok(()), |statement| Err(outside(kb, statement, "a conjunction in a role axiom", logic)))
}
