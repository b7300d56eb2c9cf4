//! The lazy engine in each logic, against the explicit engine, the oracles and itself.

use itertools::Itertools;
use proptest::prelude::*;

use super::finite::find_model;
use super::generate::{Case, Logic, cases, true_in_a_model, with_twin};
use super::properties::{explicit_cases, explicit_verdict};
use super::{patient, seeded, tested_on};
use crate::tasks::Log;
use crate::tasks::check::{decide, is_consistent};
use checker::check;

/// The verdict, with the winning strategy checked. No answer is a failure, since every case is decidable.
fn verdict(case: &Case, threads: usize) -> Result<bool, TestCaseError> {
    let kb = case.kb();
    let model = decide(&kb, threads)?;
    model.iter().try_for_each(|model| check(&kb, model))?;
    Ok(model.is_some())
}

#[test]
fn lazy_agrees_with_explicit() {
    tested_on(85, 200, explicit_cases(), |case| {
        let (lazy, explicit) = (verdict(&case, 1)?, explicit_verdict(&case.kb())?);
        prop_assert_ne!(explicit, Some(!lazy));
        Ok(explicit.is_some())
    });
}

proptest! {
    #![proptest_config(seeded(40))]

    /// Bystanders put the individuals into different blocks of forced facts, which must then send each other news.
    #[test]
    fn lazy_ignores_bystanders(mut case in cases(Logic::SHIQ)) {
        let alone = verdict(&case, 1)?;
        let crowd = |name| (0..130).map(|at| format!("{name}{at}")).join(", ");
        case.axioms.insert(0, format!("individual a, {}, b, {}, c", crowd("p"), crowd("q")));
        prop_assert_eq!(is_consistent(&mut case.kb(), &patient(), &mut Log::default())?, alone);
    }
}

/// The root first tries `a = b`, so lemmas about positions name `a`. They must see it change afterwards.
#[test]
fn positions_follow_an_individual_that_once_was_a_nominal() {
    let axioms = [
        "role inv(s) <= u",
        "role r <= s",
        "top <= exists r.not {c}",
        "a : exists s.(not C and A)",
        "C <= exists s.B",
        "c : A",
        "A <= forall inv(s).A",
        "c : forall u.A",
        "A <= exists u.C",
        "exists s.not B <= forall r.A",
        "B <= forall u.{b}",
    ];
    let case = Case { axioms: axioms.map(String::from).into(), unique_names: false };
    assert_eq!(verdict(&case, 1).unwrap(), find_model(&case.kb(), 5).is_some());
}

macro_rules! properties {
    ($($name:ident: $logic:expr,)*) => {$(
        mod $name {
            use super::*;

            proptest! {
                #![proptest_config(seeded(60))]

                #[test]
                fn lazy_agrees_with_finite_models(case in cases($logic)) {
                    prop_assert!(verdict(&case, 1)? || find_model(&case.kb(), 4).is_none());
                }

                #[test]
                fn lazy_accepts_what_is_true_in_a_model(case in true_in_a_model($logic)) {
                    prop_assert!(verdict(&case, 1)?);
                }

                #[test]
                fn lazy_ignores_threads(case in cases($logic)) {
                    prop_assert_eq!(verdict(&case, 1)?, verdict(&case, 3)?);
                }

                #[test]
                fn lazy_ignores_order_and_names((case, twin) in with_twin(cases($logic))) {
                    prop_assert_eq!(verdict(&case, 1)?, verdict(&twin, 1)?);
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
