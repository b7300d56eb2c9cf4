//! The explicit engine, the paper's automaton, the model checker and the search for finite models, each held
//! against the others.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::finite::find_model;
use super::generate::{Case, Logic, cases, cases_of_size, tiny_cases, true_in_a_model, with_twin};
use super::seeded;
use crate::explicit::relaxation::Relaxations;
use crate::explicit::{self, Construction};
use base::budget::{Budget, Unknown};
use checker::check::check;
use syntax::Kb;

/// The explicit engine's verdict, with its model checked, unless the knowledge base is too large for it.
pub(super) fn explicit_verdict(kb: &Kb) -> Result<Option<bool>, TestCaseError> {
    match explicit::decide(kb, &Budget::default()) {
        Ok(outcome) => {
            outcome.model.iter().try_for_each(|model| check(kb, model)).map_err(TestCaseError::fail)?;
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

fn all_but_one(kb: &Kb, dropped: Index) -> Kb {
    let mut less = kb.clone();
    if !less.statements.is_empty() {
        less.statements.remove(dropped.index(kb.statements.len()));
    }
    less
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn explicit_agrees_with_finite_models(case in explicit_cases()) {
        let kb = case.kb();
        prop_assert!(explicit_verdict(&kb)? != Some(false) || find_model(&kb, 4).is_none());
    }

    #[test]
    fn explicit_accepts_what_is_true_in_a_model(mut case in true_in_a_model(Logic::SHOQ_CONJ)) {
        case.axioms.truncate(11);
        prop_assert_ne!(explicit_verdict(&case.kb())?, Some(false));
    }

    #[test]
    fn explicit_ignores_order_names_and_threads((case, twin) in with_twin(explicit_cases())) {
        let on = |threads, case: &Case| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| explicit_verdict(&case.kb()))
        };
        if let (Some(one), Some(other)) = (on(1, &case)?, on(3, &twin)?) {
            prop_assert_eq!(one, other);
        }
    }

    #[test]
    fn explicit_agrees_with_the_subset_construction(case in tiny_cases()) {
        let budget = Budget::default();
        let construction = Construction::new(&case.kb(), &budget)?;
        if let Ok(relaxations) = Relaxations::new(&construction)
            && let Ok(tree) = relaxations.automaton.accepted_tree(1 << 20)
        {
            prop_assert_eq!(tree.is_some(), construction.play(&budget)?.model.is_some());
        }
    }

    #[test]
    fn the_checker_accepts_finite_models(case in all_logics()) {
        let kb = case.kb();
        if let Some(model) = find_model(&kb, 3) {
            prop_assert_eq!(check(&kb, &model), Ok(()));
        }
    }

    /// A model of all axioms but one passes only if the whole has a model of that size.
    #[test]
    fn the_checker_rejects_models_of_less(case in all_logics(), dropped in any::<Index>()) {
        let kb = case.kb();
        let less = all_but_one(&kb, dropped);
        if find_model(&less, 3).is_some_and(|model| check(&kb, &model).is_ok()) {
            prop_assert!(find_model(&kb, 3).is_some());
        }
    }

    /// The same for infinite models.
    #[test]
    fn the_checker_rejects_strategies_for_less(case in explicit_cases(), dropped in any::<Index>()) {
        let kb = case.kb();
        let less = all_but_one(&kb, dropped);
        let model = explicit::decide(&less, &Budget::default()).ok().and_then(|outcome| outcome.model);
        if model.is_some_and(|model| check(&kb, &model).is_ok()) {
            prop_assert_ne!(explicit_verdict(&kb)?, Some(false));
        }
    }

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
