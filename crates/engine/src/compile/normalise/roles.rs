//! Boolean roles become clauses over the roles of one edge, as in Table 1 of Rudolph, Krötzsch and Hitzler, "Cheap
//! Boolean Role Constructors for Description Logics". A fresh role `n` names an expression `R`:
//!
//! ```text
//! ≥k R.C     becomes     ≥k n.C     with  n ⊑ R
//! ≤k R.C     becomes     ≤k n.C     with  R ⊑ n,  and likewise ∀R.C
//! ```

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::output::{Output, Refusal};
use crate::compile::form::{Atom, AtomLit, RoleDefinition, Universal};
use base::index::Id;
use base::literal::Signed;
use syntax::{BasicRole, RBox, Role, RoleNode};

/// The length from which a role clause names a conjunction, and is not multiplied out with it.
const LONGEST_DISTRIBUTED: usize = 16;

/// A role expression or its negation.
type RolePart = Signed<Role>;

/// Names Boolean roles, and knows which roles have all their edges listed.
pub(super) struct RoleNormaliser<'a> {
    pub rbox: &'a RBox,
    /// The number of basic roles before any was made here.
    pub user_roles: usize,
    /// The name below (`true`) or above each Boolean role.
    names: FxHashMap<(Role, bool), BasicRole>,
}

impl<'a> RoleNormaliser<'a> {
    pub fn new(rbox: &'a RBox, user_roles: usize) -> Self {
        Self { rbox, user_roles, names: FxHashMap::default() }
    }

    /// Adds the clause `literals ⊔ parts` for all pairs.
    pub fn require_roles(&mut self, out: &mut Output, literals: &[Signed<BasicRole>], parts: &[RolePart]) {
        let mut clause = literals.to_vec();
        let mut conjunctions = Vec::new();
        let mut todo = parts.to_vec();
        while let Some(part) = todo.pop() {
            let signed = |role| Signed::with_sign(role, part.is_positive());
            match (&out.terms[part.id()], part.is_positive()) {
                (RoleNode::Universal, true) | (RoleNode::Empty, false) => return,
                (RoleNode::Universal | RoleNode::Empty, _) => {}
                (&RoleNode::Basic(role), positive) => clause.push(Signed::with_sign(role, positive)),
                (&RoleNode::Not(inner), _) => todo.push(!signed(inner)),
                (RoleNode::Or(parts), true) | (RoleNode::And(parts), false) => {
                    todo.extend(parts.iter().copied().map(signed))
                }
                (RoleNode::And(parts) | RoleNode::Or(parts), _) => {
                    conjunctions.push((part, parts.iter().copied().map(signed).collect_vec()));
                }
            }
        }
        // Distributing at every level of a deep expression would make quadratically many literals.
        let distributed = conjunctions.pop_if(|_| clause.len() < LONGEST_DISTRIBUTED);
        for (conjunction, parts) in conjunctions {
            let name = Signed::with_sign(out.fresh_role(), !self.holds_without_roles(out, conjunction));
            out.form.define_role(
                name.id(),
                RoleDefinition::Role(if name.is_positive() { conjunction } else { !conjunction }),
            );
            parts.iter().for_each(|&part| self.require_roles(out, &[!name], &[part]));
            clause.push(name);
        }
        match distributed {
            Some((_, parts)) => parts.iter().for_each(|&part| self.require_roles(out, &clause, &[part])),
            None => out.role_clause(clause),
        }
    }

    fn holds_without_roles(&self, out: &Output, part: RolePart) -> bool {
        let holds = |&role| self.holds_without_roles(out, Signed::positive(role));
        part.is_positive()
            == match &out.terms[part.id()] {
                RoleNode::Universal => true,
                RoleNode::Empty | RoleNode::Basic(_) => false,
                RoleNode::Not(inner) => !holds(inner),
                RoleNode::And(parts) => parts.iter().all(holds),
                RoleNode::Or(parts) => parts.iter().any(holds),
            }
    }

    /// A basic role that is included in `role` if `below`, and that includes it otherwise.
    fn role_name(&mut self, out: &mut Output, role: Role, below: bool) -> BasicRole {
        if let RoleNode::Basic(basic) = out.terms[role] {
            return basic;
        }
        if let Some(&known) = self.names.get(&(role, below)) {
            return known;
        }
        let name = out.fresh_role();
        self.require_roles(out, &[Signed::with_sign(name, !below)], &[Signed::with_sign(role, below)]);
        self.names.insert((role, below), name);
        out.form.define_role(name, RoleDefinition::Role(Signed::positive(role)));
        name
    }

    /// A basic role whose edges are edges of `role`.
    pub fn role_below(&mut self, out: &mut Output, role: Role) -> Result<BasicRole, Refusal> {
        self.expect_listed(out, Signed::positive(role))?;
        Ok(self.role_name(out, role, true))
    }

    /// A basic role that has all edges of `role`, which must be simple.
    pub fn role_above(&mut self, out: &mut Output, role: Role) -> Result<BasicRole, Refusal> {
        self.expect_listed(out, Signed::negative(role))?;
        Ok(self.role_name(out, role, false))
    }

    /// The game lists only some edges of a non-simple role, so it cannot tell that one is absent.
    pub fn expect_listed(&self, out: &Output, part: RolePart) -> Result<(), Refusal> {
        let signed = |&role| Signed::with_sign(role, part.is_positive());
        match &out.terms[part.id()] {
            RoleNode::Basic(role) if !part.is_positive() && !self.is_simple(*role) => {
                Err(format!("{} is not a simple role", &out.terms[role.property()]).into())
            }
            RoleNode::Not(inner) => self.expect_listed(out, !signed(inner)),
            RoleNode::And(parts) | RoleNode::Or(parts) => {
                parts.iter().try_for_each(|part| self.expect_listed(out, signed(part)))
            }
            _ => Ok(()),
        }
    }

    /// Whether the game lists all edges of `role`.
    pub fn is_simple(&self, role: BasicRole) -> bool {
        role.index() >= self.user_roles || self.rbox.is_simple(role.property())
    }

    /// A literal for `∃role.Self` or its negation.
    pub fn self_loop(&mut self, out: &mut Output, role: Role, positive: bool) -> Result<AtomLit, Refusal> {
        out.has_inverses = true;
        if let RoleNode::Universal | RoleNode::Empty = out.terms[role] {
            return Ok(Signed::with_sign(Atom::TOP, positive == (role == Role::UNIVERSAL)));
        }
        let role = if positive { self.role_below(out, role)? } else { self.role_above(out, role)? };
        Ok(Signed::with_sign(out.loop_atom(role), positive))
    }

    /// Adds `trigger ⊑ ∀role.target` for single edges.
    pub fn step(&mut self, out: &mut Output, trigger: Atom, role: Role, target: AtomLit) {
        match out.terms[role].clone() {
            _ if target == Signed::positive(Atom::TOP) => {}
            RoleNode::Empty => {}
            RoleNode::Universal => out.broadcast(&[trigger], &[], target),
            RoleNode::Or(parts) => parts.iter().for_each(|&part| self.step(out, trigger, part, target)),
            _ => {
                let role = self.role_name(out, role, false);
                out.form.universals.push(Universal { trigger, role, target });
            }
        }
    }
}
