//! The other tasks, against consistency checks and finite models.

use itertools::Itertools;
use proptest::prelude::*;

use super::finite::find_model;
use super::generate::{Case, Logic, cases_of_size, fill, one_of, true_in_a_model};
use super::{patient, seeded};
use crate::compile::Extras;
use crate::tasks::Ordered;
use crate::tasks::inferred::{Inclusion, Selection, Term};
use crate::tasks::{Log, Session, classify, entails, explain};
use base::index::Id;
use checker::check;
use syntax::{Axiom, Concept, Entity, Kb, Statement};

/// Whether `axiom` follows, from a game of its own.
fn follows(kb: &Kb, axiom: Axiom) -> bool {
    let conclusion = [Statement { axiom, origin: None }];
    let entailment = entails::entails(&mut kb.clone(), &conclusion, &patient(), &mut Log::default());
    entailment.expect("every case is decidable").holds()
}

fn session(kb: &mut Kb, extras: &Extras) -> Session {
    Session::open(kb, &[], extras, &patient(), &mut Log::default()).expect("every case is decidable")
}

fn any_logic() -> impl Strategy<Value = Logic> {
    let logics = [
        Logic::ALC,
        Logic::SHOQ_CONJ,
        Logic::SHIQ_CONJ,
        Logic::SHOIQ,
        Logic::SHOIQ_PRODUCT,
        Logic::SROIQ,
        Logic::SROIQ_BOOLEAN,
    ];
    (0..logics.len()).prop_map(move |at| logics[at]).no_shrink()
}

/// Consistent cases, many of which entail something.
fn consistent_cases() -> impl Strategy<Value = Case> {
    any_logic().prop_flat_map(true_in_a_model)
}

/// Consistent cases with more classes, of which little is said.
fn with_twigs() -> impl Strategy<Value = Case> {
    let twig = &one_of(&["T", "U", "V"]);
    let axiom = prop_oneof![
        4 => fill("_ <= _", [twig, &one_of(&["T", "U", "V", "A", "B"])]),
        1 => fill("a : _", [twig]),
    ];
    let joined = (consistent_cases(), prop::collection::vec(axiom, 0..4)).prop_map(|(mut case, more)| {
        case.axioms.extend(more);
        case
    });
    joined.prop_filter("it is consistent", |case| {
        session(&mut case.kb(), &Extras::default()).is_consistent() == Ok(true)
    })
}

/// `kb` with only the statements at `indexes`.
fn part(kb: &Kb, indexes: impl Iterator<Item = usize>) -> Kb {
    Kb { statements: indexes.map(|index| kb.statements[index].clone()).collect(), ..kb.clone() }
}

fn assert_explained(kb: &Kb, claim: &Statement) -> Result<(), TestCaseError> {
    let explanations =
        explain::explain(&mut kb.clone(), std::slice::from_ref(claim), 3, &patient())?.concat();
    prop_assert_eq!(!explanations.is_empty(), follows(kb, claim.axiom.clone()));
    prop_assert!(explanations.iter().all_unique());
    for explanation in &explanations {
        prop_assert!(follows(&part(kb, explanation.iter().copied()), claim.axiom.clone()));
        for removed in explanation {
            let rest = explanation.iter().copied().filter(|index| index != removed);
            prop_assert!(
                !follows(&part(kb, rest), claim.axiom.clone()),
                "{explanation:?} does not need {removed}"
            );
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_hierarchy_is_that_of_one_test_for_each_pair(case in with_twigs()) {
        let mut kb = case.kb();
        let classes = kb.terms.classes.ids().collect_vec();
        let hierarchy = classify::among(&mut session(&mut kb.clone(), &Extras::default()), &kb, &classes)?;
        let found = Selection { indirect: true, only_new: false }.inclusions(&kb, &[hierarchy]);
        let names = classes.iter().map(|&class| (Term::Name(Entity::Class(class)), kb.terms.class(class))).collect_vec();
        for &(sub, below) in names.iter().chain([&(Term::Top(Ordered::Classes), Concept::TOP)]) {
            let is_empty = follows(&kb, Axiom::SubClass(below, Concept::BOTTOM));
            prop_assert_eq!(found.contains(&Inclusion { sub, sup: Term::Bottom(Ordered::Classes) }), is_empty);
            for &(sup, above) in names.iter().filter(|name| name.0 != sub) {
                let expected = !is_empty && follows(&kb, Axiom::SubClass(below, above));
                prop_assert_eq!(found.contains(&Inclusion { sub, sup }), expected, "{:?} below {:?}", sub, sup);
            }
        }
    }

    #[test]
    fn the_property_hierarchy_is_that_of_one_test_for_each_pair(case in consistent_cases()) {
        let mut kb = case.kb();
        let hierarchies = classify::properties(&mut kb.clone(), &patient(), &mut Log::default())?.expect("it is consistent");
        let found = Selection { indirect: true, only_new: false }.inclusions(&kb, &hierarchies);
        let names = kb.terms.properties.ids().map(|property| (Term::Name(Entity::Property(property)), kb.terms.role(property))).collect_vec();
        for (&(sub, below), &(sup, above)) in names.iter().cartesian_product(&names).filter(|(sub, sup)| sub != sup) {
            let is_empty = found.contains(&Inclusion { sub, sup: Term::Bottom(Ordered::ObjectProperties) });
            prop_assert_eq!(is_empty || found.contains(&Inclusion { sub, sup }), follows(&kb, Axiom::SubRole(below, above)));
        }
    }

    #[test]
    fn types_edges_and_equalities_are_those_of_one_test_for_each(case in consistent_cases()) {
        let mut kb = case.kb();
        let properties = kb.terms.properties.ids().collect_vec();
        let listed = properties.iter().map(|&property| kb.terms.role(property)).collect_vec();
        let concepts = kb.terms.classes.ids().map(|class| kb.terms.class(class)).collect_vec();
        let mut compiled = kb.clone();
        let mut session = session(&mut compiled, &Extras { listed: listed.clone(), ..Extras::default() });
        let (types, edges, equalities) = (session.types(&compiled)?, session.assertions(&compiled, &properties)?, session.equalities(&compiled)?);
        for first in kb.terms.individuals.ids() {
            for (class, &concept) in concepts.iter().enumerate() {
                prop_assert_eq!(types[first].contains(class as u32), follows(&kb, Axiom::Instance(first, concept)));
            }
            for second in kb.terms.individuals.ids() {
                prop_assert_eq!(first == second || equalities.contains(&(first, second)), follows(&kb, Axiom::Same([first, second].into())));
                for &property in &properties {
                    let related = Axiom::Related(first, listed[property.index()], second);
                    prop_assert_eq!(edges.contains(&(first, property, second)), follows(&kb, related));
                }
            }
        }
    }

    #[test]
    fn entailment_agrees_with_finite_models(case in cases_of_size(Logic::SROIQ, 8), pick in any::<prop::sample::Index>()) {
        let whole = case.kb();
        prop_assume!(!whole.statements.is_empty());
        let at = pick.index(whole.statements.len());
        let (axiom, rest) = (&whole.statements[at].axiom, part(&whole, (0..whole.statements.len()).filter(|&index| index != at)));
        prop_assert!(follows(&whole, axiom.clone()));
        if let Some(model) = find_model(&rest, 3).filter(|_| follows(&rest, axiom.clone())) {
            check(&whole, &model)?;
        }
    }

    #[test]
    fn explanations_of_inconsistency_are_minimal(case in any_logic().prop_flat_map(|logic| cases_of_size(logic, 14))) {
        assert_explained(&case.kb(), &explain::emptiness(Concept::TOP))?;
    }

    #[test]
    fn explanations_of_axioms_are_minimal(case in consistent_cases(), pick in any::<prop::sample::Index>()) {
        let kb = case.kb();
        prop_assume!(!kb.statements.is_empty());
        assert_explained(&kb, pick.get(&kb.statements))?;
    }

    #[test]
    fn horn_input_needs_no_decision(axioms in prop::collection::vec(horn_axiom(), 1..25)) {
        let mut kb = super::kb(&format!("functional f\nrole g <= f\ntransitive t\nrole r <= t\n{}", axioms.join("\n")));
        let mut session = session(&mut kb, &Extras::default());
        if session.is_consistent()? {
            classify::among(&mut session, &kb, &kb.terms.classes.visible().collect_vec())?;
            session.types(&kb)?;
        }
        prop_assert_eq!(session.game.statistics().decisions, 0);
    }
}

/// An axiom of Horn-SHIQ.
fn horn_axiom() -> impl Strategy<Value = String> {
    let shapes = [
        "X <= Y",
        "X and Y <= Z",
        "X <= exists R.Y",
        "X <= exists R.(Y and Z)",
        "X == Y and exists R.Z",
        "X <= forall R.Y",
        "exists R.X <= Y",
        "X <= atmost 1 S.Y",
        "X and Y and Z <= bottom",
        "a : X",
        "(a, b) : R",
        "(b, c) : R",
    ];
    let simple = prop::sample::select(vec!["f", "g", "r", "inv(f)", "inv(g)", "inv(r)"]);
    let role = prop_oneof![4 => simple.clone(), 1 => prop::sample::select(vec!["t", "inv(t)"])];
    (prop::sample::select(shapes.to_vec()), role, simple, [0..6, 0..6, 0..6]).prop_map(
        |(shape, role, simple, [x, y, z])| {
            let classes = [("X", x), ("Y", y), ("Z", z)];
            classes.iter().fold(shape.replace('R', role).replace('S', simple), |text, (name, number)| {
                text.replace(name, &format!("A{number}"))
            })
        },
    )
}
