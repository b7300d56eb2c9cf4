//! Rules as plain Datalog. The program derives `inconsistent` exactly if the rules have no model.
//!
//! `thing` holds of every constant, and `same` is equality, with rules that make it a congruence.

use itertools::Itertools;

use super::symbols::Symbols;
use syntax::{Argument, Axiom, Concept, ConceptNode, Entity, Kb, RoleNode, RuleAtom};

/// The program of `kb`, which is a result of [`engine::reduce::datalog::to_rules`].
pub fn datalog(kb: &Kb) -> String {
    let (terms, symbols) = (&kb.terms, Symbols::new(&kb.terms));
    let term = |argument| match argument {
        Argument::Variable(variable) => &terms[variable],
        Argument::Individual(individual) => symbols.of(Entity::Individual(individual)),
    };
    let atom = |atom: &RuleAtom| match *atom {
        RuleAtom::Concept(concept, at) => match terms[concept] {
            ConceptNode::Class(class) => format!("{}({})", symbols.of(Entity::Class(class)), term(at)),
            _ if concept == Concept::TOP => format!("thing({})", term(at)),
            _ => format!("nothing({})", term(at)),
        },
        RuleAtom::Role(role, from, to) if let RoleNode::Basic(basic) = terms[role] => {
            let (from, to) = if basic.is_inverse() { (to, from) } else { (from, to) };
            format!("{}({}, {})", symbols.of(Entity::Property(basic.property())), term(from), term(to))
        }
        RuleAtom::Same(one, other) => format!("same({}, {})", term(one), term(other)),
        _ => unreachable!("the rules of DLP have no other atoms"),
    };

    let mut lines =
        vec!["% The knowledge base has a model exactly if `inconsistent` is not derived.".to_string()];
    let mut equates = false;
    for axiom in kb.axioms() {
        let Axiom::Rule { body, head } = axiom else { continue };
        equates |= matches!(**head, [RuleAtom::Same(..)]);
        let head = head.first().map_or("inconsistent".into(), atom);
        let neck = if body.is_empty() { "" } else { " :- " };
        lines.push(format!("{head}{neck}{}.", body.iter().map(atom).format(", ")));
    }
    lines.push("% Elements and equality.".into());
    let individuals = terms.individuals.ids().map(|id| symbols.of(Entity::Individual(id)));
    lines.extend(individuals.pad_using(1, |_| "anyone").map(|constant| format!("thing({constant}).")));
    lines.push("same(X, X) :- thing(X).".into());
    if equates {
        lines.push("same(Y, X) :- same(X, Y).".into());
        lines.push("same(X, Z) :- same(X, Y), same(Y, Z).".into());
        for class in terms.classes.ids().map(|id| symbols.of(Entity::Class(id))) {
            lines.push(format!("{class}(Y) :- {class}(X), same(X, Y)."));
        }
        for role in terms.properties.ids().map(|id| symbols.of(Entity::Property(id))) {
            lines.push(format!("{role}(Z, Y) :- {role}(X, Y), same(X, Z)."));
            lines.push(format!("{role}(X, Z) :- {role}(X, Y), same(Y, Z)."));
        }
    }
    lines.join("\n") + "\n"
}
