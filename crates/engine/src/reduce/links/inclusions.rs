//! How the edges of basic roles arise from one another.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::as_chain;
use syntax::{Axiom, Edited, Origin, Role, Statement, Terms, Trait};

/// A chain, or an inclusion as a chain of one member.
#[derive(Clone)]
pub(super) struct RoleInclusion {
    pub members: Vec<Role>,
    pub head: Role,
    pub is_chain: bool,
    pub origin: Option<Origin>,
}

/// The inclusions and chains of a knowledge base, each in both directions.
#[derive(Default)]
pub(super) struct RoleInclusions {
    /// Those whose last member has the key in it.
    pub onward: FxHashMap<Role, Vec<RoleInclusion>>,
    /// The roles whose edges go into those of the key.
    sources: FxHashMap<Role, Vec<Role>>,
}

impl RoleInclusions {
    /// The inclusions of `kb`.
    pub fn of(kb: &mut Edited) -> Self {
        let (mut inclusions, terms) = (Self::default(), &mut *kb.terms);
        for (_, &Statement { ref axiom, origin }) in kb.statements.iter() {
            let stated = match *axiom {
                Axiom::SubRole(sub, sup) => vec![(vec![sub], sup)],
                Axiom::EquivalentRoles(ref all) => {
                    all.iter().zip(all.iter().cycle().skip(1)).map(|(&sub, &sup)| (vec![sub], sup)).collect()
                }
                Axiom::InverseRoles(one, other) => {
                    vec![(vec![terms.inverse(one)], other), (vec![terms.inverse(other)], one)]
                }
                Axiom::RoleTrait(Trait::Symmetric, role) => vec![(vec![terms.inverse(role)], role)],
                _ => Vec::from_iter(as_chain(axiom)),
            };
            let is_chain = as_chain(axiom).is_some();
            for (members, head) in stated {
                let mirrored = members.iter().rev().map(|&member| terms.inverse(member)).collect_vec();
                let inverse = terms.inverse(head);
                inclusions.add(terms, RoleInclusion { members, head, is_chain, origin });
                inclusions.add(terms, RoleInclusion { members: mirrored, head: inverse, is_chain, origin });
            }
        }
        inclusions
    }

    fn add(&mut self, terms: &Terms, inclusion: RoleInclusion) {
        for head in terms.leaves(inclusion.head).into_iter().filter(|&head| head != Role::UNIVERSAL) {
            self.sources
                .entry(head)
                .or_default()
                .extend(inclusion.members.iter().flat_map(|&role| terms.leaves(role)));
        }
        for last in inclusion.members.last().into_iter().flat_map(|&last| terms.leaves(last)) {
            self.onward.entry(last).or_default().push(inclusion.clone());
        }
    }

    /// `roles`, their inverses, and all that feed them.
    pub fn at_or_below(&self, terms: &mut Terms, roles: &[Role]) -> IndexSet<Role> {
        let mut found: IndexSet<Role> = roles.iter().flat_map(|&role| [role, terms.inverse(role)]).collect();
        let mut next = 0;
        while let Some(&role) = found.get_index(next) {
            found.extend(self.sources.get(&role).into_iter().flatten());
            next += 1;
        }
        found
    }
}
