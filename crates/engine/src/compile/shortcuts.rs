//! Edges that are implied but not listed: those of transitive roles, and those of concept products.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::Normaliser;
use super::definitions::{Definition, RoleDefinition};
use super::form::{Atom, Element, Meaning, Universal};
use base::grouped::Grouped;
use base::index::Id;
use base::literal::Signed;
use syntax::{BasicRole, RoleNode};

impl Normaliser<'_> {
    /// An atom that holds of the elements in `members`, and of those equal to them.
    pub(super) fn marker(&mut self, members: impl Iterator<Item = Element>) -> Atom {
        let marker = self.form.atom(Meaning::Plain);
        self.form.define(Signed::positive(marker), || Definition::Any(vec![Signed::positive(Atom::TOP)]));
        self.form.assertions.extend(members.map(|element| (element, Signed::positive(marker))));
        marker
    }

    /// Lists the transitive edges that a conjunction of roles must see.
    ///
    /// The product of role automata follows one path for all conjuncts. Between two elements of a tree there
    /// is no other; but on a loop, and towards an individual, each conjunct may take a path of its own. So
    /// those edges are closed under transitivity, as in Definition 11 of Glimm, Horrocks and Sattler.
    pub(super) fn close_transitive_roles(&mut self) {
        let conjoined =
            self.conjoined.iter().filter(|role| !self.is_simple(**role)).map(|role| role.property());
        let conjoined = conjoined.unique().collect_vec();
        if conjoined.is_empty() {
            return;
        }
        if conjoined.iter().any(|&property| self.rbox.has_chains(property)) {
            self.form.incompleteness =
                Some("a conjunction of roles is fed by a role chain, which is undecidable".into());
        } else if self.has_nominals && self.has_inverses
            || !self.products.is_empty()
            || self.form.pair_role.is_some()
        {
            let company = "nominals and inverse roles, or with roles that join arbitrary pairs";
            self.form.incompleteness = Some(format!(
                "no complete method is built in for conjunctions of non-simple roles with {company}"
            ));
        }
        let is_needed =
            |role: BasicRole| self.rbox.supers(role).iter().any(|sup| conjoined.contains(&sup.property()));
        let roles = (0..self.user_roles)
            .map(BasicRole::new)
            .filter(|&role| self.rbox.is_transitive(role) && is_needed(role));
        let roles = roles.filter(|role| self.has_inverses || !role.is_inverse()).collect_vec();
        // Without nominals, only individuals have paths to individuals that a tree does not explain.
        let source = if self.has_nominals { Atom::TOP } else { self.marker(self.form.individuals()) };
        for role in roles {
            for target in self.form.individuals() {
                let (reaches, link) =
                    (self.form.atom(Meaning::Plain), self.form.atom(Meaning::Link(role, target)));
                let (start, path) = (self.nominal(target), self.terms.basic_role(role));
                self.form
                    .define(Signed::positive(reaches), || Definition::Exists(path, Signed::positive(start)));
                for trigger in [start, reaches] {
                    self.form.universals.push(Universal {
                        trigger,
                        role: role.inverse(),
                        target: Signed::positive(reaches),
                    });
                }
                self.form.clause(&[
                    Signed::negative(reaches),
                    Signed::negative(source),
                    Signed::positive(link),
                ]);
            }
            if self.has_inverses && !role.is_inverse() {
                // ∃(t ⊓ t⁻).⊤ ⊑ ∃t.Self
                let (both_ways, target) = (self.fresh_role(), Signed::positive(self.loop_atom(role)));
                let both = [role, role.inverse()].map(|role| self.terms.basic_role(role));
                let both = self.terms.roles.intern(RoleNode::And(both.into()));
                self.form.define_role(both_ways, RoleDefinition::Role(Signed::positive(both)));
                self.role_clause(vec![
                    Signed::negative(role),
                    Signed::negative(role.inverse()),
                    Signed::positive(both_ways),
                ]);
                self.form.universals.push(Universal { trigger: Atom::TOP, role: both_ways, target });
            }
        }
    }

    /// Adds each `C × D ⊑ r`, without listing pairs wherever only universal restrictions can see its edges.
    pub(super) fn add_products(&mut self) {
        if self.products.is_empty() {
            return;
        }
        let mut inclusions = Vec::new();
        let mut observed = FixedBitSet::with_capacity(self.terms.properties.len());
        for (_, clause) in self.form.role_clauses.iter() {
            match *clause {
                [first, second] if first.is_positive() != second.is_positive() => {
                    let (sub, sup) = if first.is_positive() {
                        (second.id(), first.id())
                    } else {
                        (first.id(), second.id())
                    };
                    inclusions.extend([(sub, sup), (sub.inverse(), sup.inverse())]);
                }
                _ => observed.extend(
                    clause.iter().filter(|lit| !lit.is_positive()).map(|lit| lit.id().property().index()),
                ),
            }
        }
        observed.extend(self.form.at_mosts.values().iter().map(|at_most| at_most.role.property().index()));
        let inclusions: Grouped<BasicRole, BasicRole> = inclusions.into_iter().collect();
        let universals: Grouped<BasicRole, Universal> =
            self.form.universals.iter().map(|rule| (rule.role, *rule)).collect();

        for (first, role, second) in std::mem::take(&mut self.products) {
            let mut supers = indexmap::indexset![role];
            let mut next = 0;
            while let Some(&sub) = supers.get_index(next) {
                supers.extend(&inclusions[sub]);
                next += 1;
            }
            if supers.iter().any(|sup| observed.contains(sup.property().index())) {
                self.list_product(first, role, second);
                continue;
            }
            if supers.iter().any(|sup| self.loops.contains_key(&BasicRole::forward(sup.property()))) {
                let has_loop = self.loop_atom(role);
                self.form.clause(&[
                    Signed::negative(first),
                    Signed::negative(second),
                    Signed::positive(has_loop),
                ]);
            }
            for &sup in &supers {
                for (from, direction, to) in [(first, sup, second), (second, sup.inverse(), first)] {
                    for rule in &universals[direction] {
                        self.broadcast(&[rule.trigger, from], &[to], rule.target);
                    }
                }
            }
        }
    }

    /// Every pair has `role`, or is excused because its first or its second element lacks its concept.
    fn list_product(&mut self, first: Atom, role: BasicRole, second: Atom) {
        let excuses = [(); 2].map(|()| self.fresh_role());
        self.form.define_role(excuses[0], RoleDefinition::FromOutside(first));
        self.form.define_role(excuses[1], RoleDefinition::ToOutside(second));
        for (trigger, role) in [(first, excuses[0]), (second, excuses[1].inverse())] {
            self.form.universals.push(Universal { trigger, role, target: Signed::negative(Atom::TOP) });
        }
        self.role_clause([excuses[0], excuses[1], role].map(Signed::positive).into());
    }

    /// Makes every listed edge, and every loop, an edge of the pair role.
    pub(super) fn cover_edges(&mut self) {
        let Some(pair) = self.form.pair_role else { return };
        for role in self.terms.properties.ids().map(BasicRole::forward) {
            self.role_clause(vec![Signed::negative(role.inverse()), Signed::positive(pair)]);
        }
        let has_loop = self.loop_atom(pair);
        self.form.imply(Atom::TOP, Signed::positive(has_loop));
    }
}
