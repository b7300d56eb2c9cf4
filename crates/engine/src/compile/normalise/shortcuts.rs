//! Edges that are implied but not listed: those of transitive roles, and those of concept products.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::output::Output;
use super::roles::RoleNormaliser;
use crate::compile::form::{Atom, Definition, Meaning, RoleDefinition, Universal};
use base::grouped::Grouped;
use base::index::Id;
use base::literal::Signed;
use syntax::{BasicRole, RoleNode};

/// Lists the transitive edges that a conjunction of roles must see.
///
/// The product of role automata follows one path for all conjuncts. Between two elements of a tree there
/// is no other; but on a loop, and towards an individual, each conjunct may take a path of its own. So
/// those edges are closed under transitivity, as in Definition 11 of Glimm, Horrocks and Sattler.
///
/// ```text
/// ∃t.({o} ⊔ Y) ⊑ Y        Y ⊑ ∃t.{o}        ∃(t ⊓ t⁻).⊤ ⊑ ∃t.Self
/// ```
pub(super) fn close_transitive_roles(
    out: &mut Output,
    roles: &RoleNormaliser,
    conjoined: &[BasicRole],
    has_products: bool,
) {
    let conjoined = conjoined.iter().filter(|role| !roles.is_simple(**role)).map(|role| role.property());
    let conjoined = conjoined.unique().collect_vec();
    if conjoined.is_empty() {
        return;
    }
    if conjoined.iter().any(|&property| roles.rbox.has_chains(property)) {
        out.form.incompleteness =
            Some("a conjunction of roles is fed by a role chain, which is undecidable".into());
    } else if out.has_nominals && out.has_inverses || has_products || out.form.pair_role.is_some() {
        let company = "nominals and inverse roles, or with roles that join arbitrary pairs";
        out.form.incompleteness = Some(format!(
            "no complete method is built in for conjunctions of non-simple roles with {company}"
        ));
    }
    let is_needed =
        |role: BasicRole| roles.rbox.supers(role).iter().any(|sup| conjoined.contains(&sup.property()));
    let transitive = (0..roles.user_roles)
        .map(BasicRole::new)
        .filter(|&role| roles.rbox.is_transitive(role) && is_needed(role));
    let transitive = transitive.filter(|role| out.has_inverses || !role.is_inverse()).collect_vec();
    // Without nominals, only individuals have paths to individuals that a tree does not explain.
    let source = if out.has_nominals { Atom::TOP } else { out.marker(out.form.individuals()) };
    for role in transitive {
        for target in out.form.individuals() {
            let (reaches, link) = (out.form.atom(Meaning::Plain), out.form.atom(Meaning::Link(role, target)));
            let (start, path) = (out.nominal(target), out.terms.basic_role(role));
            out.form.define(Signed::positive(reaches), || Definition::Exists(path, Signed::positive(start)));
            for trigger in [start, reaches] {
                out.form.universals.push(Universal {
                    trigger,
                    role: role.inverse(),
                    target: Signed::positive(reaches),
                });
            }
            out.form.clause(&[Signed::negative(reaches), Signed::negative(source), Signed::positive(link)]);
        }
        if out.has_inverses && !role.is_inverse() {
            let (both_ways, target) = (out.fresh_role(), Signed::positive(out.loop_atom(role)));
            let both = [role, role.inverse()].map(|role| out.terms.basic_role(role));
            let both = out.terms.roles.intern(RoleNode::And(both.into()));
            out.form.define_role(both_ways, RoleDefinition::Role(Signed::positive(both)));
            out.role_clause(vec![
                Signed::negative(role),
                Signed::negative(role.inverse()),
                Signed::positive(both_ways),
            ]);
            out.form.universals.push(Universal { trigger: Atom::TOP, role: both_ways, target });
        }
    }
}

/// Adds each `C × D ⊑ r`, without listing pairs wherever only universal restrictions can see its edges.
///
/// ```text
/// C × D ⊑ r,  A ⊑ ∀r.L     give     A ⊓ C ⊑ F,  F ⊓ D ⊑ L     for a flag F, and likewise for r⁻
/// ```
pub(super) fn add_products(out: &mut Output, products: Vec<(Atom, BasicRole, Atom)>) {
    if products.is_empty() {
        return;
    }
    let mut inclusions = Vec::new();
    let mut observed = FixedBitSet::with_capacity(out.terms.properties.len());
    for (_, clause) in out.form.role_clauses.iter() {
        match *clause {
            [first, second] if first.is_positive() != second.is_positive() => {
                let (sub, sup) =
                    if first.is_positive() { (second.id(), first.id()) } else { (first.id(), second.id()) };
                inclusions.extend([(sub, sup), (sub.inverse(), sup.inverse())]);
            }
            _ => observed.extend(
                clause.iter().filter(|lit| !lit.is_positive()).map(|lit| lit.id().property().index()),
            ),
        }
    }
    observed.extend(out.form.at_mosts.values().iter().map(|at_most| at_most.role.property().index()));
    let inclusions: Grouped<BasicRole, BasicRole> = inclusions.into_iter().collect();
    let universals: Grouped<BasicRole, Universal> =
        out.form.universals.iter().map(|rule| (rule.role, *rule)).collect();

    for (first, role, second) in products {
        let mut supers = indexmap::indexset![role];
        let mut next = 0;
        while let Some(&sub) = supers.get_index(next) {
            supers.extend(&inclusions[sub]);
            next += 1;
        }
        if supers.iter().any(|sup| observed.contains(sup.property().index())) {
            list_product(out, first, role, second);
            continue;
        }
        if supers.iter().any(|sup| out.loops.contains_key(&BasicRole::forward(sup.property()))) {
            let has_loop = out.loop_atom(role);
            out.form.clause(&[Signed::negative(first), Signed::negative(second), Signed::positive(has_loop)]);
        }
        for &sup in &supers {
            for (from, direction, to) in [(first, sup, second), (second, sup.inverse(), first)] {
                for rule in &universals[direction] {
                    out.broadcast(&[rule.trigger, from], &[to], rule.target);
                }
            }
        }
    }
}

/// Every pair has `role`, or is excused because its first or its second element lacks its concept.
fn list_product(out: &mut Output, first: Atom, role: BasicRole, second: Atom) {
    let excuses = [(); 2].map(|()| out.fresh_role());
    out.form.define_role(excuses[0], RoleDefinition::FromOutside(first));
    out.form.define_role(excuses[1], RoleDefinition::ToOutside(second));
    for (trigger, role) in [(first, excuses[0]), (second, excuses[1].inverse())] {
        out.form.universals.push(Universal { trigger, role, target: Signed::negative(Atom::TOP) });
    }
    out.role_clause([excuses[0], excuses[1], role].map(Signed::positive).into());
}
