//! The explicit engine, the paper's automaton, the model checker and the search for finite models, each held
//! against the others.

use proptest::prelude::*;

use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::finite::find_model;
use super::generate::{Case, Logic, cases, cases_of_size, tiny_cases, true_in_a_model, with_twin};
use super::{seeded, tested_on};
use crate::explicit::relaxation::Relaxations;
use crate::explicit::{self, Construction};
use crate::tasks::check::decide;
use base::budget::{Budget, Unknown};
use checker::Model;
use checker::check;
use syntax::Kb;

/// The explicit engine's verdict, with its model checked, unless the knowledge base is too large for it.
pub(super) fn explicit_verdict(kb: &Kb) -> Result<Option<bool>, TestCaseError> {
    match explicit::decide(kb, &Budget::default()) {
        Ok(outcome) => {
            outcome.model.iter().try_for_each(|model| check(kb, model))?;
            Ok(Some(outcome.model.is_some()))
        }
        Err(Unknown::Limit(_)) => Ok(None),
        Err(other) => Err(other.into()),
    }
}

/// Cases that the explicit engine takes, most of them in a few milliseconds.
pub(super) fn explicit_cases() -> impl Strategy<Value = Case> {
    prop_oneof![
        cases_of_size(Logic::ALC, 12),
        cases_of_size(Logic::SHQ, 10),
        cases_of_size(Logic::SHOQ_CONJ, 9)
    ]
}

fn all_logics() -> impl Strategy<Value = Case> {
    prop_oneof![
        cases(Logic::SHOQ_CONJ),
        cases(Logic::SHIQ_CONJ),
        cases(Logic::SHOIQ_PRODUCT),
        cases(Logic::SROIQ_BOOLEAN)
    ]
}

/// The shortest start of `kb` for which `solve` finds no model, and the model that it finds without the last axiom.
fn just_refuted(kb: &Kb, solve: impl Fn(&Kb) -> Option<Model>) -> Option<(Kb, Model)> {
    let start = |len: usize| Kb { statements: kb.statements[..len].to_vec(), ..kb.clone() };
    let len = Vec::from_iter(0..=kb.statements.len()).partition_point(|&len| solve(&start(len)).is_some());
    Some((start(Some(len).filter(|&len| len <= kb.statements.len())?), solve(&start(len.checked_sub(1)?))?))
}

#[test]
fn explicit_agrees_with_finite_models() {
    tested_on(85, 100, explicit_cases(), |case| {
        let (kb, verdict) = (case.kb(), explicit_verdict(&case.kb())?);
        prop_assert!(verdict != Some(false) || find_model(&kb, 4).is_none());
        Ok(verdict.is_some())
    });
}

#[test]
fn explicit_accepts_what_is_true_in_a_model() {
    tested_on(70, 100, true_in_a_model(Logic::SHOQ_CONJ), |mut case| {
        case.axioms.truncate(11);
        let verdict = explicit_verdict(&case.kb())?;
        prop_assert_ne!(verdict, Some(false));
        Ok(verdict.is_some())
    });
}

#[test]
fn explicit_ignores_order_names_and_threads() {
    let on = |threads, case: &Case| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| explicit_verdict(&case.kb()))
    };
    tested_on(85, 100, with_twin(explicit_cases()), |(case, twin)| {
        let Some((one, other)) = on(1, &case)?.zip(on(3, &twin)?) else { return Ok(false) };
        prop_assert_eq!(one, other);
        Ok(true)
    });
}

#[test]
fn explicit_agrees_with_the_subset_construction() {
    tested_on(70, 100, tiny_cases(), |case| {
        let budget = Budget::default();
        let construction = Construction::new(&case.kb(), &budget)?;
        let Ok(relaxations) = Relaxations::new(&construction) else { return Ok(false) };
        let Ok(tree) = relaxations.automaton.accepted_tree(1 << 20) else { return Ok(false) };
        prop_assert_eq!(tree.is_some(), construction.play(&budget)?.model.is_some());
        Ok(true)
    });
}

#[test]
fn the_checker_accepts_finite_models() {
    tested_on(25, 100, all_logics(), |case| {
        let kb = case.kb();
        let Some(model) = find_model(&kb, 3) else { return Ok(false) };
        prop_assert_eq!(check(&kb, &model), Ok(()));
        Ok(true)
    });
}

#[test]
fn the_checker_rejects_models_of_less() {
    tested_on(25, 60, all_logics(), |case| {
        let Some((kb, model)) = just_refuted(&case.kb(), |kb| find_model(kb, 3)) else { return Ok(false) };
        prop_assert!(check(&kb, &model).is_err());
        Ok(true)
    });
}

/// The same for infinite models.
#[test]
fn the_checker_rejects_strategies_for_less() {
    let solve = |kb: &Kb| decide(kb, 1).expect("every case is decidable");
    tested_on(25, 100, all_logics(), |case| {
        let Some((kb, model)) = just_refuted(&case.kb(), solve) else { return Ok(false) };
        prop_assert!(check(&kb, &model).is_err());
        Ok(true)
    });
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn what_is_true_in_a_model_has_one((_, twin) in with_twin(true_in_a_model(Logic::SROIQ_BOOLEAN))) {
        prop_assert!(find_model(&twin.kb(), 4).is_some());
    }
}

#[test]
fn cases_lie_on_the_edge_of_inconsistency() {
    for logic in [Logic::ALC, Logic::SHOQ_CONJ, Logic::SHIQ_SAFE, Logic::SHOI_PRODUCT, Logic::SROIQ_BOOLEAN] {
        let (strategy, mut runner) = (cases(logic), TestRunner::deterministic());
        let sample = (0..100).map(|_| strategy.new_tree(&mut runner).unwrap().current());
        let consistent = sample.filter(|case| find_model(&case.kb(), 4).is_some()).count();
        assert!((25..=75).contains(&consistent), "{consistent} of 100 have a small model in {logic:?}");
    }
}
