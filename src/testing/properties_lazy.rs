//! The lazy engine in each logic, against the explicit engine, the oracles and itself.

use std::time::Duration;

use proptest::prelude::*;

use super::finite::find_model;
use super::generate::{Case, Logic, cases, true_in_a_model, with_twin};
use super::properties::{explicit_cases, explicit_verdict};
use super::seeded;
use crate::budget::Budget;
use crate::model::check::check;
use crate::tasks::Settings;
use crate::tasks::check::decide;

/// Far more than any case needs, so that a search without end fails and does not hang.
const PATIENCE: Duration = Duration::from_secs(20);

/// The verdict, with the winning strategy checked. No answer is a failure, since every case is decidable.
fn verdict(case: &Case, logic: Logic, threads: usize) -> Result<bool, TestCaseError> {
    let kb = case.kb();
    let budget = Budget::new(Some(PATIENCE), None, Default::default());
    let model = decide(&kb, &Settings { threads, budget, ..Settings::default() })?;
    // A model does not list the edges that unsafe roles put between elements that are no neighbours.
    if let Some(model) = model.as_ref().filter(|_| !logic.unsafe_roles) {
        check(&kb, model).map_err(TestCaseError::fail)?;
    }
    Ok(model.is_some())
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn lazy_agrees_with_explicit(case in explicit_cases()) {
        let lazy = verdict(&case, Logic::SHOQ_CONJ, 1)?;
        prop_assert_ne!(explicit_verdict(&case.kb())?, Some(!lazy));
    }
}

macro_rules! properties {
    ($($name:ident: $logic:expr,)*) => {$(
        mod $name {
            use super::*;

            proptest! {
                #![proptest_config(seeded(60))]

                #[test]
                fn lazy_agrees_with_finite_models(case in cases($logic)) {
                    prop_assert!(verdict(&case, $logic, 1)? || find_model(&case.kb(), 4).is_none());
                }

                #[test]
                fn lazy_accepts_what_is_true_in_a_model(case in true_in_a_model($logic)) {
                    prop_assert!(verdict(&case, $logic, 1)?);
                }

                #[test]
                fn lazy_ignores_threads(case in cases($logic)) {
                    prop_assert_eq!(verdict(&case, $logic, 1)?, verdict(&case, $logic, 3)?);
                }

                #[test]
                fn lazy_ignores_order_and_names((case, twin) in with_twin(cases($logic))) {
                    prop_assert_eq!(verdict(&case, $logic, 1)?, verdict(&twin, $logic, 1)?);
                }
            }
        }
    )*};
}

properties! {
    alc: Logic::ALC,
    shoq_conj: Logic::SHOQ_CONJ,
    shiq: Logic::SHIQ,
    shiq_conj: Logic::SHIQ_CONJ,
    shiq_safe: Logic::SHIQ_SAFE,
    shoi: Logic::SHOI,
    shoi_product: Logic::SHOI_PRODUCT,
    shoiq: Logic::SHOIQ,
    shoiq_product: Logic::SHOIQ_PRODUCT,
    sroiq: Logic::SROIQ,
    sroiq_boolean: Logic::SROIQ_BOOLEAN,
}
