//! Role expressions: Boolean ones become clauses over the roles of an edge, and non-simple ones become
//! automata whose states are atoms.

use itertools::Itertools;

use super::definitions::{Definition, RoleDefinition};
use super::form::{Atom, AtomLit, Meaning, Universal};
use super::role_automata::RoleAutomaton;
use super::{Normaliser, Refusal};
use base::index::{Id, IdVec};
use base::literal::{Signed, tidy};
use syntax::{BasicRole, Role, RoleNode};

/// The length from which a role clause names a conjunction, and is not multiplied out with it.
const LONGEST_DISTRIBUTED: usize = 16;

/// A role expression or its negation.
pub(super) type RolePart = Signed<Role>;

impl Normaliser<'_> {
    /// A new property.
    pub(super) fn fresh_role(&mut self) -> BasicRole {
        BasicRole::forward(self.terms.properties.fresh("role"))
    }

    /// The role that joins all pairs.
    pub(super) fn pair_role(&mut self) -> BasicRole {
        let role = self.form.pair_role.unwrap_or_else(|| self.fresh_role());
        *self.form.pair_role.insert(role)
    }

    /// Adds a clause over the roles of an edge. One that fails on a pair without roles binds all pairs.
    pub(super) fn role_clause(&mut self, mut clause: Vec<Signed<BasicRole>>) {
        if clause.iter().all(|lit| lit.is_positive()) {
            clause.push(Signed::negative(self.pair_role()));
        }
        if !tidy(&mut clause.clone()) {
            self.form.role_clauses.push(clause.into_iter().unique());
        }
    }

    /// Adds the clause `literals ⊔ parts` for all pairs.
    pub(super) fn require_roles(&mut self, literals: &[Signed<BasicRole>], parts: &[RolePart]) {
        let mut clause = literals.to_vec();
        let mut conjunctions = Vec::new();
        let mut todo = parts.to_vec();
        while let Some(part) = todo.pop() {
            let signed = |role| Signed::with_sign(role, part.is_positive());
            match (&self.terms[part.id()], part.is_positive()) {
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
            let name = Signed::with_sign(self.fresh_role(), !self.holds_without_roles(conjunction));
            self.form.define_role(
                name.id(),
                RoleDefinition::Role(if name.is_positive() { conjunction } else { !conjunction }),
            );
            parts.iter().for_each(|&part| self.require_roles(&[!name], &[part]));
            clause.push(name);
        }
        match distributed {
            Some((_, parts)) => parts.iter().for_each(|&part| self.require_roles(&clause, &[part])),
            None => self.role_clause(clause),
        }
    }

    fn holds_without_roles(&self, part: RolePart) -> bool {
        let holds = |&role| self.holds_without_roles(Signed::positive(role));
        part.is_positive()
            == match &self.terms[part.id()] {
                RoleNode::Universal => true,
                RoleNode::Empty | RoleNode::Basic(_) => false,
                RoleNode::Not(inner) => !holds(inner),
                RoleNode::And(parts) => parts.iter().all(holds),
                RoleNode::Or(parts) => parts.iter().any(holds),
            }
    }

    /// A basic role that is included in `role` if `below`, and that includes it otherwise.
    fn role_name(&mut self, role: Role, below: bool) -> BasicRole {
        if let RoleNode::Basic(basic) = self.terms[role] {
            return basic;
        }
        if let Some(&known) = self.role_names.get(&(role, below)) {
            return known;
        }
        let name = self.fresh_role();
        self.require_roles(&[Signed::with_sign(name, !below)], &[Signed::with_sign(role, below)]);
        self.role_names.insert((role, below), name);
        self.form.define_role(name, RoleDefinition::Role(Signed::positive(role)));
        name
    }

    /// A basic role whose edges are edges of `role`.
    pub(super) fn role_below(&mut self, role: Role) -> Result<BasicRole, Refusal> {
        self.expect_listed(Signed::positive(role))?;
        Ok(self.role_name(role, true))
    }

    /// A basic role that has all edges of `role`, which must be simple.
    pub(super) fn role_above(&mut self, role: Role) -> Result<BasicRole, Refusal> {
        self.expect_listed(Signed::negative(role))?;
        Ok(self.role_name(role, false))
    }

    /// The game lists only some edges of a non-simple role, so it cannot tell that one is absent.
    pub(super) fn expect_listed(&self, part: RolePart) -> Result<(), Refusal> {
        let signed = |&role| Signed::with_sign(role, part.is_positive());
        match &self.terms[part.id()] {
            RoleNode::Basic(role) if !part.is_positive() && !self.is_simple(*role) => {
                Err(format!("{} is not a simple role", &self.terms[role.property()]).into())
            }
            RoleNode::Not(inner) => self.expect_listed(!signed(inner)),
            RoleNode::And(parts) | RoleNode::Or(parts) => {
                parts.iter().try_for_each(|part| self.expect_listed(signed(part)))
            }
            _ => Ok(()),
        }
    }

    /// Whether the game lists all edges of `role`.
    pub(super) fn is_simple(&self, role: BasicRole) -> bool {
        role.index() >= self.user_roles || self.rbox.is_simple(role.property())
    }

    /// A literal for `∃role.Self` or its negation.
    pub(super) fn self_loop(&mut self, role: Role, positive: bool) -> Result<AtomLit, Refusal> {
        self.has_inverses = true;
        if let RoleNode::Universal | RoleNode::Empty = self.terms[role] {
            return Ok(Signed::with_sign(Atom::TOP, positive == (role == Role::UNIVERSAL)));
        }
        let role = if positive { self.role_below(role)? } else { self.role_above(role)? };
        Ok(Signed::with_sign(self.loop_atom(role), positive))
    }

    pub(super) fn loop_atom(&mut self, role: BasicRole) -> Atom {
        let role = BasicRole::forward(role.property());
        *self.loops.entry(role).or_insert_with(|| self.form.atom(Meaning::Loop(role)))
    }

    /// Adds `trigger ⊑ ∀role.target`.
    pub(super) fn universal(&mut self, trigger: Atom, role: Role, target: AtomLit) -> Result<(), Refusal> {
        if self.expect_listed(Signed::negative(role)).is_ok() {
            self.step(trigger, role, target);
            return Ok(());
        }
        for conjuncts in self.disjunctive_form(role)? {
            let automaton = match conjuncts[..] {
                [only] => match self.terms[only] {
                    RoleNode::Basic(basic) if !self.is_simple(basic) && self.form.definitions.is_some() => {
                        let all = self.unfolded(only, target)?;
                        self.form.imply(trigger, all);
                        continue;
                    }
                    RoleNode::Basic(basic) if !self.is_simple(basic) => {
                        self.automata.of(self.terms, basic)?
                    }
                    _ => {
                        self.step(trigger, only, target);
                        continue;
                    }
                },
                _ => {
                    for &conjunct in &conjuncts {
                        if let RoleNode::Basic(basic) = self.terms[conjunct] {
                            self.conjoined.push(basic);
                        }
                    }
                    self.automata.conjunction(self.terms, &conjuncts)?
                }
            };
            self.follow(trigger, &automaton, target);
        }
        Ok(())
    }

    /// `role` as a union of intersections of simple expressions and non-simple basic roles.
    fn disjunctive_form(&self, role: Role) -> Result<Vec<Vec<Role>>, Refusal> {
        let listed = self.expect_listed(Signed::negative(role));
        let forms = |parts: &[Role]| {
            parts.iter().map(|&part| self.disjunctive_form(part)).try_collect::<_, Vec<_>, _>()
        };
        match &self.terms[role] {
            RoleNode::Or(parts) if listed.is_err() => Ok(forms(parts)?.concat()),
            RoleNode::And(parts) if listed.is_err() => {
                let forms = forms(parts)?;
                if forms.iter().fold(1usize, |size, form| size.saturating_mul(form.len())) > 10_000 {
                    return Err("a Boolean role over non-simple roles has more than 10,000 cases"
                        .to_string()
                        .into());
                }
                Ok(forms
                    .into_iter()
                    .multi_cartesian_product()
                    .map(|case| case.concat().into_iter().unique().collect())
                    .collect())
            }
            RoleNode::Not(_) => listed.map(|()| vec![vec![role]]),
            _ => Ok(vec![vec![role]]),
        }
    }

    /// Sends `target` from `trigger` along the paths that `automaton` accepts: `q ⊑ ∀r.q'` for each
    /// transition, and `q ⊑ target` for each accepting state.
    fn follow(&mut self, trigger: Atom, automaton: &RoleAutomaton, target: AtomLit) {
        let is_reentered = automaton.transitions.values().iter().flatten().any(|(_, to)| to.index() == 0);
        let mut states = IdVec::default();
        for (state, transitions) in automaton.transitions.iter() {
            states.push(match state.index() {
                0 if !is_reentered || trigger == Atom::TOP => Signed::positive(trigger),
                1.. if transitions.is_empty() && automaton.accepting.contains(state.index()) => target,
                _ => {
                    let literal = Signed::positive(self.form.atom(Meaning::Plain));
                    // In a product of transitive roles, a state holds wherever the label of its loop leads.
                    let own_loop = transitions.iter().find(|step| step.1 == state);
                    if let Some(&(label, _)) = own_loop.filter(|_| self.form.definitions.is_some()) {
                        let back = self.terms.inverse(label);
                        self.form.define(literal, || Definition::Exists(back, Signed::positive(trigger)));
                    }
                    literal
                }
            });
        }
        self.form.imply(trigger, states.values()[0]);
        for (state, transitions) in automaton.transitions.iter() {
            if automaton.accepting.contains(state.index()) {
                self.form.clause(&[!states[state], target]);
            }
            for &(label, to) in transitions {
                self.step(states[state].id(), label, states[to]);
            }
        }
    }

    /// Adds `trigger ⊑ ∀role.target` for single edges.
    pub(super) fn step(&mut self, trigger: Atom, role: Role, target: AtomLit) {
        match self.terms[role].clone() {
            _ if target == Signed::positive(Atom::TOP) => {}
            RoleNode::Empty => {}
            RoleNode::Universal => self.broadcast(&[trigger], &[], target),
            RoleNode::Or(parts) => parts.iter().for_each(|&part| self.step(trigger, part, target)),
            _ => {
                let role = self.role_name(role, false);
                self.form.universals.push(Universal { trigger, role, target });
            }
        }
    }

    /// If some element has all of `senders`, every element with all of `receivers` has `target`.
    pub(super) fn broadcast(&mut self, senders: &[Atom], receivers: &[Atom], target: AtomLit) {
        let unless =
            |atoms: &[Atom], last| atoms.iter().copied().map(Signed::negative).chain([last]).collect_vec();
        let flag = *self.broadcasts.entry((receivers.to_vec(), target)).or_insert_with(|| {
            let flag = self.form.atom(Meaning::Flag);
            self.form.define(Signed::positive(flag), || {
                Definition::ForAll(Role::UNIVERSAL, unless(receivers, target))
            });
            self.form.clause(&unless(&[receivers, &[flag]].concat(), target));
            flag
        });
        self.form.clause(&unless(senders, Signed::positive(flag)));
    }
}
