//! The paths that end in an edge of a concept product, or of the universal role.

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::inclusions::{RoleInclusion, RoleInclusions};
use super::path;
use base::budget::{Budget, Unknown};
use syntax::{Axiom, Concept, Edited, Role, RoleNode, Statement, Terms};

/// The classes `All(r, D)`, and their axioms.
#[derive(Default)]
pub(super) struct Products {
    pub classes: IndexMap<(Role, Concept), Concept>,
    pub added: Vec<Statement>,
    /// The roles whose product edges meet a conjunction. Those hold of some members only, so each is a target.
    pub conjoined: IndexSet<Role>,
}

impl Products {
    /// Follows the products of `kb` through the `relevant` roles.
    pub fn follow(
        &mut self,
        kb: &mut Edited,
        inclusions: &RoleInclusions,
        relevant: &IndexSet<Role>,
        budget: &Budget,
    ) -> Result<(), Unknown> {
        let terms = &mut *kb.terms;
        let heads = |terms: &Terms, role: Role| {
            conjuncts(terms, role).into_iter().filter(|head| relevant.contains(head)).collect_vec()
        };
        self.classes.insert((Role::UNIVERSAL, Concept::TOP), Concept::TOP);
        for (_, &Statement { ref axiom, origin }) in kb.statements.iter() {
            if let Axiom::Product(sources, targets, role) = *axiom {
                for head in heads(terms, role) {
                    let axiom = Axiom::SubClass(sources, self.class(terms, head, targets));
                    self.added.push(Statement { axiom, origin });
                }
            }
        }
        let (mut next, mut multiplied) = (0, FxHashSet::default());
        while let Some((&(role, targets), &joined)) = self.classes.get_index(next) {
            budget.check()?;
            next += 1;
            for &RoleInclusion { ref members, head, is_chain, origin } in
                inclusions.onward.get(&role).into_iter().flatten()
            {
                let Some((&last, before)) = members.split_last() else { continue };
                for head in heads(terms, head) {
                    if !includes(terms, last, role) {
                        self.conjoined.insert(role);
                        continue;
                    }
                    let class = self.class(terms, head, targets);
                    self.added.push(Statement {
                        axiom: Axiom::SubClass(path(terms, before, joined), class),
                        origin,
                    });
                    // An inclusion stays in the knowledge base, and passes the product on by itself.
                    if is_chain && multiplied.insert(class) {
                        self.added.push(Statement { axiom: Axiom::Product(class, targets, head), origin });
                    }
                }
            }
        }
        Ok(())
    }

    fn class(&mut self, terms: &mut Terms, role: Role, targets: Concept) -> Concept {
        *self.classes.entry((role, targets)).or_insert_with(|| terms.fresh_class("JoinedToAll"))
    }
}

/// The properties that each edge of `role` has by its form.
fn conjuncts(terms: &Terms, role: Role) -> Vec<Role> {
    match &terms[role] {
        RoleNode::Basic(basic) if !basic.is_inverse() => vec![role],
        RoleNode::And(parts) => parts.iter().flat_map(|&part| conjuncts(terms, part)).collect(),
        _ => Vec::new(),
    }
}

/// Whether `role` has each edge of `sub` by its form.
fn includes(terms: &Terms, role: Role, sub: Role) -> bool {
    role == sub
        || matches!(&terms[role], RoleNode::Or(parts) if parts.iter().any(|&part| includes(terms, part, sub)))
}
