//! The roles on the edge from an element to a successor.

use fixedbitset::FixedBitSet;

use super::Program;
use crate::compile::form::{AtMostId, Atom, AtomLit};
use base::index::Id;
use base::support::Support;
use syntax::BasicRole;

/// What a list of roles implies by the Horn role clauses. All causes refer to that list.
#[derive(Debug, Default)]
pub struct Label {
    /// Sorted by role.
    roles: Vec<(BasicRole, Support)>,
    members: FixedBitSet,
    /// The roles cannot share an edge.
    pub clash: Option<Support>,
    /// A role clause leaves a choice, so the successor's letter must complete the label.
    pub is_open: bool,
    /// What the ranges of the roles ask of the successor, and their domains of the element.
    pub ranges: Vec<(AtomLit, Support)>,
    pub domains: Vec<(AtomLit, Support)>,
    /// The at-most restrictions on these roles that bind every element.
    pub at_mosts: Vec<AtMostId>,
}

impl Label {
    /// Closes `given` under the role clauses of `program`.
    pub fn new(program: &Program, given: &[BasicRole]) -> Self {
        let mut label = Self { members: FixedBitSet::with_capacity(program.form.roles), ..Self::default() };
        for (index, &role) in given.iter().enumerate() {
            label.insert(role, Support::of(index));
        }
        let mut choices = Vec::new();
        let mut next = 0;
        while let Some(&(role, own)) = label.roles.get(next) {
            next += 1;
            for clause in program.role_clauses_with(role) {
                if clause.clone().any(|lit| lit.is_positive() == label.contains(lit.id())) {
                    continue;
                }
                let others = clause.clone().filter(|lit| !lit.is_positive() && lit.id() != role);
                let causes = others
                    .flat_map(|lit| label.roles.iter().find(|entry| entry.0 == lit.id()))
                    .fold(own, |all, entry| all | entry.1);
                let mut heads = clause.clone().filter(|lit| lit.is_positive());
                match (heads.next(), heads.next()) {
                    (None, _) => label.clash = label.clash.or(Some(causes)),
                    (Some(head), None) => label.insert(head.id(), causes),
                    _ => choices.push(clause),
                }
            }
        }
        label.is_open = choices
            .into_iter()
            .any(|mut clause| !clause.any(|lit| lit.is_positive() && label.contains(lit.id())));
        label.roles.sort_unstable();
        for &(role, causes) in &label.roles {
            let everywhere =
                |role| program.universals_on[role].iter().take_while(|rule| rule.trigger == Atom::TOP);
            label.ranges.extend(everywhere(role).map(|rule| (rule.target, causes)));
            label.domains.extend(everywhere(role.inverse()).map(|rule| (rule.target, causes)));
            label.at_mosts.extend(&program.global_at_mosts[role]);
        }
        for list in [&mut label.ranges, &mut label.domains] {
            list.sort_unstable();
            list.dedup_by_key(|entry| entry.0);
        }
        label
    }

    fn insert(&mut self, role: BasicRole, causes: Support) {
        if !self.members.put(role.index()) {
            self.roles.push((role, causes));
        }
    }

    /// Whether the edge has `role`.
    #[inline]
    pub fn contains(&self, role: BasicRole) -> bool {
        self.members.contains(role.index())
    }

    /// Why the edge has `role`, if it has.
    #[inline]
    pub fn causes(&self, role: BasicRole) -> Option<Support> {
        self.contains(role).then(|| self.roles[self.roles.partition_point(|entry| entry.0 < role)].1)
    }

    /// The roles, sorted.
    pub fn roles(&self) -> impl Iterator<Item = BasicRole> + Clone {
        self.roles.iter().map(|entry| entry.0)
    }
}
