//! Whether the paths that imply each role form a regular language.
//!
//! Read `w ⊑ r` as the grammar rule `r → w`. Roles that derive one another form a *group*, and the groups
//! are ordered. The language is regular if each group recurs in one of the ways of [`Recursion`]. That
//! admits every RBox of OWL 2 DL and some more.

use itertools::Itertools;

use super::graph::{Component, Graph};
use super::{Chain, RBox};
use crate::BasicRole;
use base::index::IdVec;

/// Where the roles of a group stand in the group's own chains.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recursion {
    /// First, last or both, and all roles of the group are equivalent.
    AtEnds,
    /// First only.
    First,
    /// Last only.
    Last,
}

#[derive(Clone, Debug)]
pub(super) struct Groups {
    /// The hierarchy, and an edge from each member of a chain to its head.
    uses: Graph,
    group: IdVec<BasicRole, Component>,
    roles: IdVec<Component, Vec<BasicRole>>,
    /// `None` for an irregular group.
    recursion: IdVec<Component, Option<Recursion>>,
}

impl Groups {
    pub fn new(
        hierarchy: &Graph,
        classes: &IdVec<BasicRole, Component>,
        chains: &IdVec<BasicRole, Vec<Chain>>,
    ) -> Self {
        let mut uses = hierarchy.clone();
        for chain in chains.values().iter().flatten() {
            for member in chain.members.iter().filter_map(|member| member.basic()) {
                uses.add(member, chain.head, chain.statement);
            }
        }
        let group = uses.components();
        let mut roles = IdVec::filled(group.len(), Vec::new());
        for (role, &component) in group.iter() {
            roles[component].push(role);
        }
        let mut groups = Self { uses, group, roles, recursion: IdVec::default() };
        let recursion = |roles: &Vec<BasicRole>| {
            [Recursion::AtEnds, Recursion::First, Recursion::Last].into_iter().find(|&way| {
                roles.iter().flat_map(|&role| &chains[role]).all(|chain| groups.fits(chain, way, classes))
            })
        };
        groups.recursion = groups.roles.values().iter().map(recursion).collect();
        groups
    }

    /// The members of `chain` that lie in the group of its head, with their places.
    fn recurring(&self, chain: &Chain) -> impl Iterator<Item = (usize, BasicRole)> {
        let members = chain.members.iter().enumerate().filter_map(|(place, m)| Some((place, m.basic()?)));
        members.filter(|&(_, member)| self.group[member] == self.group[chain.head])
    }

    fn fits(&self, chain: &Chain, way: Recursion, classes: &IdVec<BasicRole, Component>) -> bool {
        let last = chain.members.len() - 1;
        self.recurring(chain).all(|(place, member)| match way {
            Recursion::AtEnds => (place == 0 || place == last) && classes[member] == classes[chain.head],
            Recursion::First => place == 0,
            Recursion::Last => place == last,
        })
    }
}

impl RBox {
    /// The roles that `role` derives and that derive it, sorted.
    pub fn group(&self, role: BasicRole) -> &[BasicRole] {
        &self.groups.roles[self.groups.group[role]]
    }

    /// How the group of `role` recurs, or `None` if it is irregular.
    pub fn recursion(&self, role: BasicRole) -> Option<Recursion> {
        self.groups.recursion[self.groups.group[role]]
    }

    /// The statements of a cycle that admits no regular order, if there is one.
    pub fn irregular(&self) -> Option<Vec<usize>> {
        self.irregular_chains().next().map(|chain| self.cycle(chain))
    }

    /// Chains without which all groups are regular, one for each statement.
    pub fn irregular_chains(&self) -> impl Iterator<Item = &Chain> {
        let chains = self.chains.values().iter().flatten();
        chains
            .filter(|chain| self.recursion(chain.head).is_none())
            .filter(|chain| !self.groups.fits(chain, Recursion::AtEnds, &self.classes))
            .unique_by(|chain| chain.statement)
    }

    /// The statements that make one of [`Self::irregular_chains`] irregular, its own first: a chain against
    /// each way to recur, and the paths that tie those chains into one group.
    pub fn cycle(&self, chain: &Chain) -> Vec<usize> {
        let mut statements = vec![chain.statement];
        for way in [Recursion::AtEnds, Recursion::First, Recursion::Last] {
            let others = self.group(chain.head).iter().flat_map(|&role| self.chains(role));
            let mut candidates = std::iter::once(chain).chain(others);
            if let Some(misfit) = candidates.find(|other| !self.groups.fits(other, way, &self.classes)) {
                statements.push(misfit.statement);
                statements.extend(self.groups.uses.path(misfit.head, chain.head));
                for (_, member) in self.groups.recurring(misfit) {
                    statements.extend(self.groups.uses.path(chain.head, member));
                }
            }
        }
        statements.into_iter().unique().collect()
    }
}
