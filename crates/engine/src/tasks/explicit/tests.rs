//! Each task gives the same answer on both arenas.

use std::collections::BTreeSet;

use proptest::prelude::*;

use crate::tasks::entails::{Entailment, entails};
use crate::tasks::inferred::Selection;
use crate::tasks::{Engine, Log, Settings, Undecided, check, classify};
use crate::testing::fragments::ask;
use crate::testing::{kb, patient, seeded};
use automata::arena::Method;
use base::budget::Unknown;
use syntax::Kb;
use testing::generate::{Case, Logic, cases_of_size};

/// The results of `task` on the lazy and on the explicit engine.
fn both<T>(task: impl Fn(&Settings, &mut Log) -> Result<T, Undecided>) -> [Result<T, Undecided>; 2] {
    [(Engine::Lazy, Method::OnTheFly), (Engine::Explicit, Method::Global)].map(|(engine, solver)| {
        let mut log = Log::default();
        task(&Settings { engine, ..patient() }, &mut log).inspect(|_| assert_eq!(log.solver, Some(solver)))
    })
}

fn agree<T: PartialEq + std::fmt::Debug>(
    [lazy, explicit]: [Result<T, Undecided>; 2],
) -> Result<(), TestCaseError> {
    prop_assume!(!matches!(explicit, Err(Undecided::Unknown(Unknown::Limit(_)))));
    prop_assert_eq!(lazy?, explicit?);
    Ok(())
}

/// All subsumptions between the classes of `kb`, or between its properties.
fn subsumptions(kb: &Kb, of_properties: bool) -> [Result<Option<BTreeSet<String>>, Undecided>; 2] {
    both(|settings, log| {
        let kb = &mut kb.clone();
        let hierarchies = match of_properties {
            true => classify::properties(kb, settings, log)?.map(Vec::from),
            false => classify::classes(kb, settings, log)?.map(|only| vec![only]),
        };
        Ok(hierarchies.map(|all| {
            let inclusions = Selection { indirect: true, only_new: false }.inclusions(kb, &all);
            inclusions.iter().map(|pair| format!("{} {}", pair.sub.iri(kb), pair.sup.iri(kb))).collect()
        }))
    })
}

/// The axioms of `conclusion` that do not follow, or `None` if the premise is inconsistent.
fn failing(
    premise: &str,
    conclusion: &str,
    unique_names: bool,
) -> [Result<Option<Vec<usize>>, Undecided>; 2] {
    let (kb, conclusion) = ask(premise, conclusion);
    both(|settings, log| match entails(&mut Kb { unique_names, ..kb.clone() }, &conclusion, settings, log)? {
        Entailment::Vacuous => Ok(None),
        Entailment::Failing(failing) => Ok(Some(failing)),
    })
}

fn cases() -> impl Strategy<Value = Case> {
    prop_oneof![
        cases_of_size(Logic::ALC, 6),
        cases_of_size(Logic::SHQ, 5),
        cases_of_size(Logic::SHOQ_CONJ, 4)
    ]
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_engines_agree_on_classes(case in cases()) {
        agree(subsumptions(&case.kb(), false))?;
        agree(both(|settings, log| check::unsatisfiable(&mut case.kb(), settings, log)))?;
    }

    #[test]
    fn the_engines_agree_on_entailment(case in cases()) {
        let end = case.axioms.len().saturating_sub(1);
        let (premise, conclusion) = (&case.axioms[..end], &case.axioms[end.saturating_sub(1)..]);
        agree(failing(&premise.join("\n"), &conclusion.join("\n"), case.unique_names))?;
    }
}

#[test]
fn a_subsumption_that_needs_a_guess_about_an_individual_is_found() {
    // Every A is the one o, whose successor then has B.
    let kb = kb(
        "concept Idle\nA <= {o} and forall r.B\nC <= exists r.{p} and A\nD == exists s.({p} and B)\nC <= exists s.{p}",
    );
    for found in subsumptions(&kb, false) {
        assert_eq!(found, Ok(Some(["C A", "C D"].map(String::from).into())));
    }
}

#[test]
fn properties_are_classified() {
    for found in subsumptions(&kb("role r <= s\ntop <= forall t.bottom"), true) {
        let expected = ["r s", "t http://www.w3.org/2002/07/owl#bottomObjectProperty"];
        assert_eq!(found, Ok(Some(expected.map(String::from).into())));
    }
}

#[test]
fn a_conclusion_outside_the_logic_is_left_open() {
    let [lazy, explicit] = failing("role r <= s\nA <= B", "A <= B\nrole inv(r) <= inv(s)", false);
    assert_eq!(lazy, Ok(Some(Vec::new())));
    assert!(matches!(explicit, Err(Undecided::Conclusion(faults)) if faults.violations.len() == 1));
}
