//! Two-variable logic with counting, in the first-order syntax of TPTP: Table 4 of Rudolph, Krötzsch and
//! Hitzler, "All Elephants are Bigger than All Mice", with the Φ of their paper on Boolean roles.
//!
//! TPTP has no counting quantifiers, so `∃≥n` is spelled out with `n` different variables. Everything else has
//! only `X` and `Y`.

use itertools::Itertools;

use super::symbols::Symbols;
use base::budget::Unknown;
use syntax::{
    Axiom, Bound, Concept, ConceptNode, Entity, Individual, Kb, Part, Role, RoleNode, Terms, Trait,
};

/// The largest number that is spelled out. It takes quadratically many inequalities.
const LARGEST_NUMBER: u64 = 1000;

/// One formula for each axiom of `kb`, which is simplified and has no chains.
pub fn tptp(kb: &Kb) -> Result<String, Unknown> {
    let printer = Printer { terms: &kb.terms, symbols: Symbols::new(&kb.terms) };
    let mut text =
        String::from("% These formulas are satisfiable exactly if the knowledge base is consistent.\n");
    let mut formulas = Vec::new();
    for statement in &kb.statements {
        let is_too_large = |part: &Part| matches!(kb.terms[part.id()], ConceptNode::Count(_, number, ..) if number > LARGEST_NUMBER);
        if statement.axiom.parts().iter().any(is_too_large) {
            let place = kb.place(statement.origin);
            return Err(Unknown::Limit(format!(
                "{place}: numbers above {LARGEST_NUMBER} are not spelled out"
            )));
        }
        formulas.extend(printer.axiom(&statement.axiom));
    }
    for (number, formula) in formulas.into_iter().pad_using(1, |_| "$true".into()).enumerate() {
        text += &format!("fof(a{number}, axiom, {formula}).\n");
    }
    Ok(text)
}

fn junction(parts: impl Iterator<Item = String>, is_and: bool) -> String {
    let (connective, neutral) = if is_and { (" & ", "$true") } else { (" | ", "$false") };
    match &parts.collect_vec()[..] {
        [] => neutral.into(),
        [only] => only.clone(),
        parts => format!("({})", parts.join(connective)),
    }
}

fn distinct<T: std::fmt::Display>(terms: &[T]) -> impl Iterator<Item = String> {
    let pairs =
        terms.iter().enumerate().flat_map(|(at, later)| terms[..at].iter().map(move |one| (one, later)));
    pairs.map(|(one, other)| format!("({one} != {other})"))
}

struct Printer<'a> {
    terms: &'a Terms,
    symbols: Symbols,
}

impl Printer<'_> {
    fn constant(&self, individual: Individual) -> &str {
        self.symbols.of(Entity::Individual(individual))
    }

    fn axiom(&self, axiom: &Axiom) -> Option<String> {
        let (edge, back) = (|role| self.role(role, "X", "Y"), |role| self.role(role, "Y", "X"));
        let all_pairs =
            |left: String, connective, right: String| format!("![X, Y]: ({left} {connective} {right})");
        Some(match *axiom {
            Axiom::Declare(_) => return None,
            Axiom::SubClass(sub, sup) => {
                format!("![X]: ({} => {})", self.concept(sub, "X"), self.concept(sup, "X"))
            }
            Axiom::Product(first, second, role) => all_pairs(
                format!("({} & {})", self.concept(first, "X"), self.concept(second, "Y")),
                "=>",
                edge(role),
            ),
            Axiom::SubRole(sub, sup) => all_pairs(edge(sub), "=>", edge(sup)),
            Axiom::EquivalentRoles(ref all) => junction(
                all.windows(2).map(|two| format!("({})", all_pairs(edge(two[0]), "<=>", edge(two[1])))),
                true,
            ),
            Axiom::DisjointRoles(ref all) => {
                let apart = |at: usize| {
                    let earlier = junction(all[..at].iter().copied().map(edge), false);
                    format!("({})", all_pairs(edge(all[at]), "~&", earlier))
                };
                junction((1..all.len()).map(apart), true)
            }
            Axiom::InverseRoles(one, other) => all_pairs(edge(one), "<=>", back(other)),
            Axiom::RoleTrait(Trait::Symmetric, role) => all_pairs(edge(role), "=>", back(role)),
            Axiom::RoleTrait(Trait::Asymmetric, role) => all_pairs(edge(role), "~&", back(role)),
            Axiom::RoleTrait(Trait::Reflexive, role) => format!("![X]: {}", self.role(role, "X", "X")),
            Axiom::RoleTrait(Trait::Irreflexive, role) => format!("![X]: ~{}", self.role(role, "X", "X")),
            Axiom::Instance(individual, concept) => self.concept(concept, self.constant(individual)),
            Axiom::Related(from, role, to) => self.role(role, self.constant(from), self.constant(to)),
            Axiom::Same(ref all) => {
                let equal =
                    |two: &[Individual]| format!("({} = {})", self.constant(two[0]), self.constant(two[1]));
                junction(all.windows(2).map(equal), true)
            }
            Axiom::Different(ref all) => {
                junction(distinct(&all.iter().map(|&member| self.constant(member)).collect_vec()), true)
            }
            _ => unreachable!("a simplified knowledge base without chains has no other axioms"),
        })
    }

    /// The formula that says that `at` has `concept`. No restriction stands within another.
    fn concept(&self, concept: Concept, at: &str) -> String {
        let each =
            |parts: &[Concept], is_and| junction(parts.iter().map(|&part| self.concept(part, at)), is_and);
        let at_least = |count: u64, role, filler| {
            let variables = (1..=count).map(|number| format!("Y{number}")).collect_vec();
            let members = variables.iter().flat_map(|to| [self.role(role, at, to), self.concept(filler, to)]);
            format!("(?[{}]: {})", variables.join(", "), junction(members.chain(distinct(&variables)), true))
        };
        match self.terms[concept] {
            ConceptNode::Top => "$true".into(),
            ConceptNode::Bottom => "$false".into(),
            ConceptNode::Class(class) => format!("{}({at})", self.symbols.of(Entity::Class(class))),
            ConceptNode::OneOf(ref members) => {
                junction(members.iter().map(|&member| format!("({at} = {})", self.constant(member))), false)
            }
            ConceptNode::Not(inner) => format!("(~{})", self.concept(inner, at)),
            ConceptNode::And(ref parts) => each(parts, true),
            ConceptNode::Or(ref parts) => each(parts, false),
            ConceptNode::Exists(role, filler) => {
                format!("(?[Y]: ({} & {}))", self.role(role, at, "Y"), self.concept(filler, "Y"))
            }
            ConceptNode::ForAll(role, filler) => {
                format!("(![Y]: ({} => {}))", self.role(role, at, "Y"), self.concept(filler, "Y"))
            }
            ConceptNode::Count(Bound::AtLeast, count, role, filler) => at_least(count, role, filler),
            ConceptNode::Count(Bound::AtMost, count, role, filler) => {
                format!("(~{})", at_least(count + 1, role, filler))
            }
            ConceptNode::HasSelf(role) => self.role(role, at, at),
            _ => unreachable!("a simplified knowledge base without data has no other concepts"),
        }
    }

    fn role(&self, role: Role, from: &str, to: &str) -> String {
        let each =
            |parts: &[Role], is_and| junction(parts.iter().map(|&part| self.role(part, from, to)), is_and);
        match self.terms[role] {
            RoleNode::Universal => "$true".into(),
            RoleNode::Empty => "$false".into(),
            RoleNode::Basic(basic) => {
                let (from, to) = if basic.is_inverse() { (to, from) } else { (from, to) };
                format!("{}({from}, {to})", self.symbols.of(Entity::Property(basic.property())))
            }
            RoleNode::Not(inner) => format!("(~{})", self.role(inner, from, to)),
            RoleNode::And(ref parts) => each(parts, true),
            RoleNode::Or(ref parts) => each(parts, false),
        }
    }
}
