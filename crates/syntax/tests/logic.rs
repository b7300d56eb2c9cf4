//! Which logic a knowledge base is in.

use formats::read::{Input, ReadOptions, read};
use syntax::*;

/// The logic of `.dl` statements separated by `;`.
fn logic(text: &str) -> Logic {
    let input = Input::Text { name: "test".into(), text: text.replace(';', "\n") };
    let kb = read(&[input], &ReadOptions::default()).unwrap();
    Logic::of(&kb, &RBox::new(&kb))
}

#[test]
fn logics_have_their_names_and_complexities() {
    let sh = |rest: &str| format!("transitive t; role t <= p; A <= B or C; {rest}");
    let (o, i, q) = ("A <= {a}", "A <= exists inv(r).B", "A <= atmost 2 r.B");
    for (text, name, complexity) in [
        (
            "A == exists r.{a}; role r / s / r <= s; disjoint A, B; (a, b) : not r".into(),
            "EL++",
            "PTime-complete",
        ),
        ("A <= exists (r and s).B".into(), "EL++(⊓)", "PTime-complete"),
        ("A * exists r.B <= r".into(), "EL++×", "PTime-complete"),
        ("exists inv(r).A <= forall r.B and atmost 1 s.exists r.B".into(), "DLP", "PTime-complete"),
        ("transitive t; role t and s <= p".into(), "DLP(⊓)", "PTime-complete"),
        ("forall r.A <= B".into(), "ALC", "ExpTime-complete"),
        ("A <= atleast 1 r.B and atmost 0 r.C; (a, b) : not r".into(), "ALC", "ExpTime-complete"),
        ("A <= exists r.B; functional r".into(), "ALCF", "ExpTime-complete"),
        ("A <= atleast 3 r; role t / t <= t".into(), "SN", "ExpTime-complete"),
        (sh(&format!("{i}; {q}")), "SHIQ", "ExpTime-complete"),
        (sh(&format!("{o}; {q}; A <= forall (t and p).B")), "SHOQ⊓", "ExpTime-hard, in 2ExpTime"),
        (sh(&format!("{i}; A <= forall (t and p).B")), "SHI⊓", "2ExpTime-complete"),
        (
            sh(&format!("{o}; {i}; {q}; A <= forall (t and p).B")),
            "SHOIQ⊓",
            "N2ExpTime-hard; decidability is open",
        ),
        (
            sh(&format!("{i}; {q}; A <= forall (r and not s).B; role r <= not s")),
            "SHIQb_s",
            "ExpTime-complete",
        ),
        (sh(&format!("{o}; {i}; A * B <= r")), "SHOI×", "ExpTime-complete"),
        (sh(&format!("{o}; {i}; {q}; role not r <= s")), "SHOIQB_s", "NExpTime-complete"),
        (
            sh(&format!("{o}; {i}; {q}; role r / s <= t; a : forall (not r).A")),
            "SROIQB_s",
            "N2ExpTime-complete",
        ),
        (sh("functional t"), "SHF", "outside the restrictions that keep the logic decidable"),
    ] {
        let logic = logic(&text);
        assert_eq!((logic.name().as_str(), logic.complexity()), (name, complexity), "{text}");
    }
    assert_eq!(
        logic("Ontology(ReflexiveObjectProperty(<u:r>) FunctionalDataProperty(<u:d>))").name(),
        "SR(D)"
    );
}

#[test]
fn each_construct_has_its_first_statement() {
    let found = logic("A <= B; A <= not B; B <= not {a}; transitive t; A <= not B");
    assert_eq!(
        found.constructs(),
        [(Construct::Complement, 1), (Construct::Nominal, 2), (Construct::Transitivity, 3)]
    );
}

#[test]
fn deep_shared_terms_are_visited_once() {
    let mut kb = Kb::default();
    let start = kb.terms.not(Concept::TOP);
    let concept = (0..200_000).fold(start, |concept, _| kb.terms.and([concept, concept]));
    kb.add(Axiom::SubClass(Concept::TOP, concept), None);
    assert_eq!(Logic::of(&kb, &RBox::new(&kb)).constructs(), [(Construct::Complement, 0)]);
}
