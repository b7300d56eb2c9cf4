//! The reductions of the papers by name, each with a result that stands on its own.

#[cfg(test)]
mod tests;

use itertools::Itertools;

use crate::compile::role_automata::RoleAutomata;
use crate::reduce::conjunctions::{self, ViolationQuery};
use crate::reduce::simplify::{ForAllInclusion, drop_chains, simplify};
use crate::reduce::{datalog, el_conjunctions, omega, products, refutation, scope, transitivity};
use base::budget::{Budget, Unknown};
use base::index::Id;
use syntax::{Axiom, Construct, Kb, RBox, Statement};

/// A reduction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// SHOQ⊓ to ALCHOQ⊓: remove transitivity among nominals and role conjunctions
    Transitivity,
    /// Ω: remove transitivity from SHIQb_s, SHOIQB_s or SHOIQ×
    Omega,
    /// SHQ⊓ to ALCHQ⊓: remove transitivity in polynomial size
    ShqTransitivity,
    /// SHOI⊓ to SHOI and a query, which is not entailed exactly if the input is consistent
    ConjunctionsToQuery,
    /// EL++(⊓) to EL++
    ElConjunctions,
    /// DLP(⊓) to Datalog
    Datalog,
    /// SROIQ× to SROIQ, which any OWL tool reads
    ProductsToSroiq,
    /// SHOI× to SHOI
    ProductsToShoi,
    /// A knowledge base that is inconsistent exactly if the conclusion follows
    Entailment,
    /// SROIQB_s with products to two-variable logic with counting, as TPTP
    Tptp,
}

/// The result of a [`Step`].
pub enum Translation {
    /// A knowledge base in a weaker logic.
    Kb(Kb),
    /// A knowledge base, and a union of Boolean queries.
    Query(Kb, Vec<ViolationQuery>),
    /// Rules alone, to be written as Datalog.
    Rules(Kb),
    /// Axioms without role chains, to be written as formulas with two variables.
    Formulas(Kb),
}

/// Applies `step` to `kb`. Only [`Step::Entailment`] reads `conclusion`.
pub fn translate(
    kb: &mut Kb,
    step: Step,
    conclusion: &[Statement],
    budget: &Budget,
) -> Result<Translation, Unknown> {
    budget.enter("translating");
    // Unique names become an axiom, which leaves fresh individuals out.
    if std::mem::take(&mut kb.unique_names) && kb.terms.individuals.visible().nth(1).is_some() {
        kb.add(Axiom::Different(kb.terms.individuals.visible().collect()), None);
    }
    // OWL allows no anonymous individual in a nominal.
    let with_named_hubs = |mut result: Kb| {
        let individuals = &mut result.terms.individuals;
        individuals.ids().skip(kb.terms.individuals.len()).for_each(|hub| individuals.reveal(hub));
        result
    };
    Ok(Translation::Kb(match step {
        Step::Transitivity => transitivity::eliminate_transitivity(kb)?,
        Step::Omega => omega::omega(kb)?,
        Step::ShqTransitivity => conjunctions::encode_transitivity(kb, budget)?,
        Step::ElConjunctions => el_conjunctions::eliminate_conjunctions(kb, budget)?,
        Step::ProductsToSroiq => with_named_hubs(products::to_sroiq(kb)?),
        Step::ProductsToShoi => with_named_hubs(products::to_shoi(kb)?),
        Step::Entailment => refutation::refutation(kb, conclusion)?,
        Step::ConjunctionsToQuery => {
            return conjunctions::to_queries(kb).map(|(result, queries)| Translation::Query(result, queries));
        }
        Step::Datalog => return datalog::to_rules(kb).map(Translation::Rules),
        Step::Tptp => return without_chains(kb, budget).map(Translation::Formulas),
    }))
}

/// `kb` simplified, with the automaton of `R` written out for each `A ⊑ ∀R.B`, since a chain needs three
/// variables. Each state is a class: `A` is in the first, `q ⊑ ∀r.q'` for a transition, and `q ⊑ B` at the end.
fn without_chains(kb: &Kb, budget: &Budget) -> Result<Kb, Unknown> {
    scope::require(kb, "SROIQB_s with products", &[&[Construct::NonSimpleConjunction, Construct::Data]])?;
    let (mut result, universals) = simplify(kb);
    let rbox = RBox::new(&result);
    let mut automata = RoleAutomata::new(&result, &rbox);
    drop_chains(&mut result);
    for universal @ ForAllInclusion { trigger, role, filler, origin } in universals {
        budget.check()?;
        if rbox.non_simple_part(&result.terms, role).is_none() {
            universal.add_to(&mut result);
            continue;
        }
        let automaton = automata.conjunction(&mut result.terms, &[role])?;
        let states = automaton.transitions.ids().map(|_| result.terms.fresh_class("State")).collect_vec();
        result.add(Axiom::SubClass(trigger, states[0]), origin);
        for (state, transitions) in automaton.transitions.iter() {
            let trigger = states[state.index()];
            for &(role, next) in transitions {
                ForAllInclusion { trigger, role, filler: states[next.index()], origin }.add_to(&mut result);
            }
            if automaton.accepts(state) {
                result.add(Axiom::SubClass(trigger, filler), origin);
            }
        }
    }
    Ok(result)
}
