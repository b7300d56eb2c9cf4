//! The rewriting of a query, written out for people. No model prunes it here, so it is cut short instead.

use itertools::Itertools;

use super::plans::Plans;
use super::values::Values;
use crate::reduce::rewriting::{Kind, Part, Pattern, Rewriting, Stage, Var};
use base::budget::{Budget, Unknown};
use base::index::{Id, IdVec};
use formats::write::{NameStyle, show_atom};
use syntax::{Argument, ConceptNode, DataArgument, Kb, Query, RuleAtom, Terms, Variable};

/// The most forests that are shown of a rule.
const MOST_FORESTS: usize = 100;
/// The most groundings that are shown of a forest.
const MOST_GROUNDINGS: usize = 4;

/// For each rule of `query`, its forests: the steps to each, and what it rolls up into.
pub fn rewriting(kb: &mut Kb, query: &Query, budget: &Budget) -> Result<Vec<String>, Unknown> {
    let (values, mut lines) = (Values::new(kb), Vec::new());
    for union in &query.unions {
        let plans = Plans::new(kb, union, &values)?;
        for rule in &union.rules {
            let (pattern, names) = Pattern::new(rule, &kb.terms);
            let show = |kb: &mut Kb, pattern: &Pattern| atoms(kb, &plans, pattern, &names);
            lines.push(format!("rule: {}", show(kb, &pattern)));
            let mut rewriting = Rewriting::new(&plans.dialect, &pattern);
            let mut count = 0;
            while let Some(forest) = rewriting.next(|_| budget.check().map(|()| true))? {
                count += 1;
                if count > MOST_FORESTS {
                    lines.push("  further forests are not shown".into());
                    break;
                }
                lines.push(format!("  forest {count}"));
                for (stage, step) in &rewriting.steps {
                    let stage = match stage {
                        Stage::Placing => continue,
                        Stage::Collapsing => "collapsing",
                        Stage::Nominal => "nominal rewriting",
                        Stage::Shortcut => "shortcut rewriting",
                    };
                    lines.push(format!("    {stage}: {}", show(kb, step)));
                }
                let roots = forest.vars().filter(|&var| forest.kind(var) == Kind::Root).collect_vec();
                if !roots.is_empty() {
                    let name = |&var: &Var| variable(&mut kb.terms, &names, var);
                    let roots = roots.iter().map(name).collect_vec();
                    lines.push(format!(
                        "    roots: {}",
                        roots.iter().map(|&root| format!("?{}", &kb.terms[root])).join(", ")
                    ));
                }
                let mut shown = groundings(&kb.terms, &plans, &forest, MOST_GROUNDINGS + 1);
                let is_cut = shown.drain(MOST_GROUNDINGS.min(shown.len())..).count() > 0;
                for ground in shown {
                    let plan = plans.rolled(ground, &mut kb.terms);
                    lines.push(format!("    rolled up: {}", show(kb, &plan)));
                }
                lines.extend(is_cut.then(|| "    and likewise for the other constants".into()));
            }
        }
    }
    Ok(lines)
}

/// The first `limit` ways to put constants for the linked variables of `forest`, with nominals first.
pub(super) fn groundings(terms: &Terms, plans: &Plans, forest: &Pattern, limit: usize) -> Vec<Pattern> {
    let nominals = terms.concepts.iter().flat_map(|(_, node)| match node {
        ConceptNode::OneOf(members) => &members[..],
        _ => &[],
    });
    let individuals =
        nominals.copied().chain(terms.individuals.ids()).filter(|&one| one != plans.anchor).unique();
    let individuals = individuals.take(limit).map(Kind::Individual).collect_vec();
    let literals = terms.literals.iter().take(limit).map(|entry| Kind::Literal(entry.0)).collect_vec();
    let linked = forest.linked(&plans.dialect);
    let choices =
        linked.iter().map(|&var| if forest.kind(var) == Kind::Value { &literals } else { &individuals });
    let ground = |constants: Vec<&Kind>| {
        let mut ground = forest.clone();
        linked.iter().zip(constants).for_each(|(&var, &constant)| ground.set(var, constant));
        ground
    };
    choices.multi_cartesian_product().take(limit).map(ground).collect()
}

/// The name of `var`. One that the rewriting made is called after its number.
fn variable(terms: &mut Terms, names: &IdVec<Var, Option<Variable>>, var: Var) -> Variable {
    names
        .get(var)
        .copied()
        .flatten()
        .unwrap_or_else(|| terms.variables.intern(&format!("_root{}", var.index())))
}

/// The atoms of `pattern`. As in the paper, `C(a)` is the concept `{a} ⊓ C`, which some element must have.
fn atoms(kb: &mut Kb, plans: &Plans, pattern: &Pattern, names: &IdVec<Var, Option<Variable>>) -> String {
    let show = |&part: &Part| {
        let terms = &mut kb.terms;
        let [(first, first_value), (second, second_value)] = part.ends().map(|var| {
            let name = variable(terms, names, var);
            match pattern.kind(var) {
                Kind::Individual(individual) => {
                    (Argument::Individual(individual), DataArgument::Variable(name))
                }
                Kind::Literal(literal) => (Argument::Variable(name), DataArgument::Literal(literal)),
                _ => (Argument::Variable(name), DataArgument::Variable(name)),
            }
        });
        let atom = match (part, first) {
            (Part::Concept(_, concept), Argument::Individual(individual))
                if !matches!(terms[concept], ConceptNode::Class(_)) =>
            {
                let own = terms.nominal(individual);
                let concept = if individual == plans.anchor { concept } else { terms.and([own, concept]) };
                return formats::write::show_concept(kb, concept, NameStyle::Prefixed);
            }
            (Part::Concept(_, concept), _) => RuleAtom::Concept(concept, first),
            (Part::Role(_, property, _), _) => RuleAtom::Role(terms.role(property), first, second),
            (Part::Data(_, property, _), _) => RuleAtom::Data(property, first, second_value),
            (Part::Range(_, range), _) => RuleAtom::Range(range, first_value),
            (Part::Same(..), _) => RuleAtom::Same(first, second),
        };
        show_atom(kb, &atom, NameStyle::Prefixed)
    };
    pattern.parts.iter().map(show).join(", ")
}
