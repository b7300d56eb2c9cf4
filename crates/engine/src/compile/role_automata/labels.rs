//! The labels of transitions, read as conjunctions and ordered by the role hierarchy.

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use syntax::{RBox, Role, RoleNode, Terms};

/// The parts of `role` as a flat conjunction. The universal role has none.
pub(super) fn conjuncts(terms: &Terms, role: Role) -> Vec<Role> {
    match &terms[role] {
        RoleNode::Universal => Vec::new(),
        RoleNode::And(parts) => parts.iter().flat_map(|&part| conjuncts(terms, part)).collect(),
        _ => vec![role],
    }
}

/// Whether the hierarchy shows that every edge of `sub` is one of `sup`.
pub(super) fn implies(terms: &Terms, rbox: &RBox, sub: Role, sup: Role) -> bool {
    match (&terms[sub], &terms[sup]) {
        _ if sub == sup => true,
        (_, RoleNode::Universal) => true,
        (&RoleNode::Basic(sub), &RoleNode::Basic(sup)) => rbox.implies(sub, sup),
        (_, RoleNode::And(parts)) => parts.iter().all(|&part| implies(terms, rbox, sub, part)),
        (RoleNode::And(parts), _) => parts.iter().any(|&part| implies(terms, rbox, part, sup)),
        (_, RoleNode::Or(parts)) => parts.iter().any(|&part| implies(terms, rbox, sub, part)),
        _ => false,
    }
}

/// `one ⊓ other`, without the parts that others imply.
pub(super) fn both(terms: &mut Terms, rbox: &RBox, one: Role, other: Role) -> Role {
    let mut kept: Vec<Role> = Vec::new();
    for part in [one, other].into_iter().flat_map(|role| conjuncts(terms, role)).sorted() {
        if !kept.iter().any(|&earlier| implies(terms, rbox, earlier, part)) {
            kept.retain(|&earlier| !implies(terms, rbox, part, earlier));
            kept.push(part);
        }
    }
    match kept[..] {
        [] => Role::UNIVERSAL,
        [only] => only,
        _ => terms.roles.intern(RoleNode::And(kept.into())),
    }
}

/// [`implies`] on the labels of one automaton, as a table.
pub(super) struct Order {
    /// For each label, its number and the numbers of the labels that it implies.
    above: FxHashMap<Role, (usize, FixedBitSet)>,
}

impl Order {
    pub fn new(terms: &Terms, rbox: &RBox, labels: impl Iterator<Item = Role>) -> Self {
        let labels = labels.sorted_unstable().dedup().collect_vec();
        let above = |sub| labels.iter().positions(|&sup| implies(terms, rbox, sub, sup)).collect();
        Self { above: labels.iter().enumerate().map(|(number, &sub)| (sub, (number, above(sub)))).collect() }
    }

    pub fn implies(&self, sub: Role, sup: Role) -> bool {
        self.above[&sub].1.contains(self.above[&sup].0)
    }

    /// The first label that is equivalent to `label`.
    pub fn canonical(&self, label: Role) -> Role {
        let equivalent = |&other: &Role| self.implies(label, other) && self.implies(other, label);
        self.above.keys().copied().filter(equivalent).min().unwrap_or(label)
    }
}
