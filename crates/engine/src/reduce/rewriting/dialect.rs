//! What the logic of a knowledge base lets the rewriting assume and write.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::{Pattern, Var};
use base::index::Id;
use syntax::{Axiom, BasicRole, Construct, Logic, RBox, Role, RoleNode, Theory};

/// The role axioms of a knowledge base, and what follows from the constructs that it uses.
pub struct Dialect {
    pub rbox: RBox,
    /// Whether every model unravels into a forest, as in SHOQ⊓.
    pub has_forest_models: bool,
    /// Whether a role may join elements that no path joins.
    pub joins_any_pairs: bool,
    /// Whether inverse roles and loops come at no further cost.
    pub(super) is_two_way: bool,
    /// Whether conjunctions of transitive roles can be decided.
    conjoins: bool,
    transitive: Vec<BasicRole>,
}

impl Dialect {
    /// The dialect of `kb`, whose role axioms are `rbox`.
    pub fn new(kb: &impl Theory, rbox: RBox) -> Self {
        use Construct::*;
        let logic = Logic::of(kb, &rbox);
        let uses = |constructs: &[Construct]| logic.uses_any(constructs);
        let is_complex = |role: &Role| !matches!(kb.terms()[*role], RoleNode::Basic(_));
        let includes_any_pairs = |axiom: &Axiom| match axiom {
            Axiom::Chain(members, _) => members.iter().any(is_complex),
            Axiom::SubRole(sub, _) => uses(&[UniversalRole]) && is_complex(sub),
            Axiom::EquivalentRoles(roles) => uses(&[UniversalRole]) && roles.iter().any(is_complex),
            Axiom::InverseRoles(one, other) => is_complex(one) || is_complex(other),
            _ => false,
        };
        let joins_any_pairs =
            uses(&[Product, UnsafeRole]) || kb.numbered().any(|(_, axiom)| includes_any_pairs(axiom));
        let is_two_way = uses(&[Inverse, SelfRestriction, Reflexivity, Irreflexivity, Asymmetry]);
        let roles = (0..2 * kb.terms().properties.len()).map(BasicRole::new);
        Self {
            has_forest_models: !(joins_any_pairs || is_two_way || uses(&[Chain, UniversalRole])),
            conjoins: !(joins_any_pairs || is_two_way && uses(&[Nominal])),
            transitive: roles.filter(|&role| rbox.is_transitive(role)).collect(),
            joins_any_pairs,
            is_two_way,
            rbox,
        }
    }

    pub(super) fn is_simple(&self, role: BasicRole) -> bool {
        self.rbox.is_simple(role.property())
    }

    /// The greatest transitive roles that are included in `role`.
    pub(super) fn transitive_below(&self, role: BasicRole) -> Vec<BasicRole> {
        let below = self.transitive.iter().copied().filter(|&sub| self.rbox.implies(sub, role)).collect_vec();
        extremes(&below, |one, other| self.rbox.implies(other, one))
    }

    /// Whether the game can decide restrictions on the conjunction of `roles`.
    pub(super) fn can_conjoin(&self, roles: &[BasicRole]) -> bool {
        let roles = extremes(roles, |one, other| self.rbox.implies(one, other));
        let is_one_way = roles.iter().map(|role| role.is_inverse()).all_equal();
        if roles.iter().all(|&role| self.is_simple(role)) {
            return is_one_way || self.is_two_way;
        }
        let has_chains = roles.iter().any(|role| self.rbox.has_chains(role.property()));
        roles.len() == 1 || (is_one_way || self.is_two_way) && self.conjoins && !has_chains
    }

    /// The variables of `pattern` that keep it from being a forest: what is left of those for unnamed elements
    /// when leaves are cut off again and again.
    pub fn cycles(&self, pattern: &Pattern) -> BTreeSet<Var> {
        let mut left = pattern.inner();
        let is_leaf = |left: &BTreeSet<Var>, var: Var| {
            let mut neighbours = pattern.neighbours(var);
            if neighbours.remove(&var) && !self.can_loop(&pattern.roles(var, var)) {
                return false;
            }
            let only = neighbours.intersection(left).at_most_one();
            only.is_ok_and(|only| only.is_none_or(|&other| self.can_conjoin(&pattern.roles(other, var))))
        };
        while let Some(&leaf) = left.iter().find(|&&var| is_leaf(&left, var)) {
            left.remove(&leaf);
        }
        left
    }

    /// Whether `∃r.Self` may be written for each of `roles`.
    pub(super) fn can_loop(&self, roles: &[BasicRole]) -> bool {
        self.is_two_way && roles.iter().all(|&role| self.is_simple(role))
    }
}

/// Those of `roles` that no other one `beats`. Of several that beat each other, the first stays.
pub(super) fn extremes(roles: &[BasicRole], beats: impl Fn(BasicRole, BasicRole) -> bool) -> Vec<BasicRole> {
    let is_beaten =
        |role| roles.iter().any(|&other| beats(other, role) && (other < role || !beats(role, other)));
    roles.iter().copied().filter(|&role| !is_beaten(role)).collect()
}
