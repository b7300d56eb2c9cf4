//! Each step keeps the verdict, leaves out what it says, and refuses what lies outside its logic.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;

use super::*;
use crate::tasks::Log;
use crate::tasks::Undecided;
use crate::tasks::check::is_consistent;
use crate::tasks::entails::entails;
use crate::testing::fragments::{Fragment, ask};
use crate::testing::{kb, patient, seeded};
use formats::write::{self, Syntax};
use syntax::{Concept, RoleNode, Survey};
use testing::generate::{Case, Logic, cases_of_size};

fn consistent(mut kb: Kb) -> Result<bool, Undecided> {
    is_consistent(&mut kb, &patient(), &mut Log::default())
}

fn apply(mut kb: Kb, step: Step) -> Result<Translation, Unknown> {
    translate(&mut kb, step, &[], &Budget::default())
}

/// `result` as a user gets it: written, and read again.
fn reread(result: &Kb, syntax: Syntax) -> Kb {
    let mut text = Vec::new();
    write::write(result, syntax, &mut text).unwrap();
    kb(&String::from_utf8(text).unwrap())
}

/// Checks that `result` uses none of `gone`, and breaks no restriction.
fn lacks(result: &Kb, gone: &[Construct]) -> Result<(), TestCaseError> {
    let survey = Survey::of(result);
    let used = &survey.logic;
    prop_assert!(!gone.iter().any(|&construct| used.uses(construct)), "the result is in {}", used.name());
    prop_assert_eq!(survey.violations(result), []);
    Ok(())
}

fn keeps_verdict(case: &Case, step: Step, syntax: Syntax, gone: &[Construct]) -> Result<(), TestCaseError> {
    let Translation::Kb(result) = apply(case.kb(), step)? else { panic!("{step:?} gives a knowledge base") };
    let result = reread(&result, syntax);
    lacks(&result, gone)?;
    prop_assert_eq!(consistent(result)?, consistent(case.kb())?);
    Ok(())
}

fn cases(logic: Logic) -> BoxedStrategy<Case> {
    cases_of_size(logic, 13)
}

type Atom<'a> = (&'a str, Vec<&'a str>);

/// Whether the text `program` derives `inconsistent`, by naive evaluation.
fn derives_inconsistent(program: &str) -> bool {
    fn atom(text: &str) -> Atom<'_> {
        let mut words = text.split(['(', ')', ',', ' ', '.']).filter(|word| !word.is_empty());
        (words.next().unwrap(), words.collect())
    }
    let rules = program.lines().filter(|line| !line.starts_with('%')).map(|line| {
        let (head, body) = line.split_once(" :- ").unwrap_or((line, ""));
        (atom(head), body.split_terminator("), ").map(atom).collect_vec())
    });
    let rules = rules.collect_vec();
    let mut facts: BTreeSet<Atom> = BTreeSet::new();
    loop {
        let before = facts.len();
        for ((predicate, arguments), body) in &rules {
            let is_variable = |word: &str| word.starts_with(char::is_uppercase);
            let mut matches = vec![BTreeMap::new()];
            for (name, words) in body {
                let candidates =
                    matches.into_iter().cartesian_product(facts.iter().filter(|fact| fact.0 == *name));
                let unified = candidates.filter_map(|(mut bound, fact)| {
                    let mut pairs = words.iter().zip(&fact.1);
                    let fits = pairs.all(|(&word, &value)| {
                        value == if is_variable(word) { *bound.entry(word).or_insert(value) } else { word }
                    });
                    fits.then_some(bound)
                });
                matches = unified.collect();
            }
            for bound in matches {
                let values = arguments.iter().map(|&word| if is_variable(word) { bound[word] } else { word });
                facts.insert((predicate, values.collect()));
            }
        }
        if facts.len() == before {
            return facts.contains(&("inconsistent", Vec::new()));
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn transitivity_keeps_the_verdict(case in cases(Logic::SHOQ_CONJ)) {
        keeps_verdict(&case, Step::Transitivity, Syntax::Dl, &[Construct::Transitivity])?;
    }

    #[test]
    fn omega_keeps_the_verdict(case in prop_oneof![cases(Logic::SHIQ_SAFE), cases(Logic::SHOIQ_PRODUCT)]) {
        keeps_verdict(&case, Step::Omega, Syntax::Dl, &[Construct::Transitivity])?;
    }

    #[test]
    fn shq_transitivity_keeps_the_verdict(case in cases(Logic { conjunctions: true, ..Logic::SHQ })) {
        let gone = [Construct::Transitivity, Construct::Nominal, Construct::Inverse];
        keeps_verdict(&case, Step::ShqTransitivity, Syntax::Dl, &gone)?;
    }

    #[test]
    fn el_conjunctions_keeps_the_verdict(case in Fragment::ElConjunction.cases(false)) {
        keeps_verdict(&case, Step::ElConjunctions, Syntax::Functional, &[Construct::RoleConjunction])?;
    }

    #[test]
    fn products_to_sroiq_keeps_the_verdict(mut case in cases(Logic { products: true, ..Logic::SROIQ })) {
        case.axioms.retain(|axiom| !axiom.contains("(r and"));
        keeps_verdict(&case, Step::ProductsToSroiq, Syntax::Functional, &[Construct::Product])?;
    }

    #[test]
    fn products_to_shoi_keeps_the_verdict(case in cases(Logic::SHOI_PRODUCT)) {
        keeps_verdict(&case, Step::ProductsToShoi, Syntax::Turtle, &[Construct::Product, Construct::Chain])?;
    }

    /// A model without a match of a query is a model of `source ⊓ ∃roles.target ⊑ ⊥`.
    #[test]
    fn conjunctions_to_query_keeps_the_verdict(
        case in prop_oneof![
            cases(Logic { counting: false, ..Logic::SHIQ_CONJ }),
            cases(Logic { counting: false, ..Logic::SHOQ_CONJ }),
        ]
    ) {
        let Translation::Query(mut result, queries) = apply(case.kb(), Step::ConjunctionsToQuery)? else { panic!() };
        lacks(&result, &[Construct::RoleConjunction])?;
        for ViolationQuery { source, roles, target } in queries {
            let terms = &mut result.terms;
            let roles: Box<[_]> = roles.into_iter().map(|role| terms.basic_role(role)).collect();
            let (source, mut rest) = (terms.class(source), terms.class(target));
            if !roles.is_empty() {
                let all = terms.roles.intern(RoleNode::And(roles));
                rest = terms.exists(all, rest);
            }
            let matched = terms.and([source, rest]);
            result.add(Axiom::SubClass(matched, Concept::BOTTOM), None);
        }
        prop_assert_eq!(consistent(result)?, consistent(case.kb())?);
    }

    #[test]
    fn datalog_keeps_the_verdict(case in Fragment::Dlp.cases(false)) {
        let Translation::Rules(rules) = apply(case.kb(), Step::Datalog)? else { panic!() };
        let program = write::datalog(&rules);
        prop_assert_eq!(!derives_inconsistent(&program), consistent(case.kb())?);
    }

    #[test]
    fn entailment_keeps_the_verdict(case in cases_of_size(Logic::SROIQ, 10), asked in 1..4usize, overlap in 0..3usize) {
        let end = case.axioms.len().saturating_sub(asked);
        let start = end.saturating_sub(overlap);
        let (mut premise, conclusion) = ask(&case.axioms[..end].join("\n"), &case.axioms[start..].join("\n"));
        premise.unique_names = case.unique_names;
        let holds = entails(&mut premise.clone(), &conclusion, &patient(), &mut Log::default())?.holds();
        let Translation::Kb(result) = translate(&mut premise, Step::Entailment, &conclusion, &Budget::default())? else {
            panic!()
        };
        prop_assert_eq!(consistent(reread(&result, Syntax::Dl))?, !holds);
    }

    #[test]
    fn automata_for_tptp_keep_the_verdict(case in prop_oneof![cases(Logic::SROIQ_BOOLEAN), cases(Logic::SHOIQ_PRODUCT)]) {
        let result = without_chains(&case.kb(), &Budget::default())?;
        lacks(&result, &[Construct::Transitivity, Construct::Chain])?;
        write::tptp(&result)?;
        prop_assert_eq!(consistent(result)?, consistent(case.kb())?);
    }
}

/// Each needs a path of three steps, or a product's edge from its far end, to be inconsistent.
#[test]
fn long_paths_and_inverses_are_followed() {
    let path = "transitive t\nrole t <= p\na : forall p.B and exists t.exists t.exists t.not B";
    let product =
        "A * B <= t\ntransitive t\na : A and exists inv(t).C\nb : B and exists t.forall inv(t).not C";
    let all = [Step::Transitivity, Step::Omega, Step::ShqTransitivity, Step::ProductsToShoi];
    let with_product = [Step::Omega, Step::ProductsToShoi, Step::ProductsToSroiq];
    for (text, step) in
        all.map(|step| (path, step)).into_iter().chain(with_product.map(|step| (product, step)))
    {
        let Ok(Translation::Kb(result)) = apply(kb(text), step) else { panic!("{step:?}") };
        assert_eq!(consistent(result), Ok(false), "{step:?}");
    }
}

#[test]
fn tptp_counts_with_a_conjunction() {
    let text = "A <= atmost 1 (r and not inv(s)).B\nA * B <= r\n(`a b`, a_b) : r";
    let Ok(Translation::Formulas(axioms)) = apply(kb(text), Step::Tptp) else { panic!() };
    let program = write::tptp(&axioms).unwrap();
    assert_eq!(
        program.lines().skip(1).collect_vec(),
        [
            "fof(a0, axiom, ![X]: (c_A(X) => (~(?[Y1, Y2]: ((r_r(X, Y1) & (~r_s(Y1, X))) & c_B(Y1) \
             & (r_r(X, Y2) & (~r_s(Y2, X))) & c_B(Y2) & (Y1 != Y2)))))).",
            "fof(a1, axiom, ![X, Y]: ((c_A(X) & c_B(Y)) => r_r(X, Y))).",
            "fof(a2, axiom, r_r(i_a_b, i5_a_b)).",
        ]
    );
}

#[test]
fn steps_refuse_what_lies_outside_their_logic() {
    for (step, text) in [
        (Step::Transitivity, "A <= exists inv(r).B"),
        (Step::Omega, "role r / s <= t"),
        (Step::Omega, "A <= forall (t and s).B"),
        (Step::Omega, "functional t"),
        (Step::ShqTransitivity, "A <= {a}"),
        (Step::ShqTransitivity, "role r and s <= p"),
        (Step::ConjunctionsToQuery, "A <= atmost 1 r.B"),
        (Step::ElConjunctions, "A <= forall r.B"),
        (Step::ElConjunctions, "A * B <= r"),
        (Step::Datalog, "A <= exists r.B"),
        (Step::ProductsToSroiq, "functional r\nA * B <= r"),
        (Step::ProductsToSroiq, "A <= exists (not r).B"),
        (Step::ProductsToShoi, "A <= atleast 2 r.B"),
        (Step::Tptp, "role r / p / s <= p"),
        (Step::Tptp, "A <= forall (t and s).B"),
    ] {
        match apply(kb(&format!("transitive t\n{text}")), step) {
            Err(Unknown::Unsupported(cause)) => {
                assert!(cause.starts_with("test.dl:2: "), "{step:?}: {cause}")
            }
            _ => panic!("{step:?} takes {text}"),
        }
    }
}
