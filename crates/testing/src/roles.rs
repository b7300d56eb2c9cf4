//! Role axioms in a short notation.

use itertools::Itertools;
use syntax::{Axiom, BasicRole, Kb, Role, RoleNode, Terms};

/// The role spelt by `text`: `r` is a property, `R` its inverse, `*` universal, `r&s` and `r|s` Boolean.
pub fn role(terms: &mut Terms, text: &str) -> Role {
    for (sign, node) in [('|', RoleNode::Or as fn(_) -> _), ('&', RoleNode::And)] {
        if text.contains(sign) {
            let parts = text.split(sign).map(|part| role(terms, part)).collect();
            return terms.roles.intern(node(parts));
        }
    }
    if text == "*" {
        return Role::UNIVERSAL;
    }
    let basic = basic(terms, text);
    terms.basic_role(basic)
}

/// The property spelt by `text`, or its inverse if that is in upper case.
pub fn basic(terms: &mut Terms, text: &str) -> BasicRole {
    let forward = BasicRole::forward(terms.properties.intern(&text.to_lowercase()));
    if text.starts_with(char::is_uppercase) { forward.inverse() } else { forward }
}

/// Inclusions and chains, each a list of roles that ends with its head, as in `"r s t, t u"`.
pub fn rules(text: &str) -> Kb {
    let mut kb = Kb::default();
    for rule in text.split(',') {
        let roles = rule.split_whitespace().map(|text| role(&mut kb.terms, text)).collect_vec();
        match roles[..] {
            [sub, sup] => kb.add(Axiom::SubRole(sub, sup), None),
            [ref members @ .., head] => kb.add(Axiom::Chain(members.into(), head), None),
            [] => {}
        }
    }
    kb
}
