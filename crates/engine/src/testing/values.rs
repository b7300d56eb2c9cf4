//! Data values that no literal names, as keys and rules see them, and the limits on data.

use itertools::Itertools;
use proptest::prelude::*;
use testing::data;

use super::finite::find_model_with_values;
use super::fragments::follows;
use super::{kb, tested_on};
use crate::tasks::Undecided;
use crate::tasks::check::decide;

fn consistent(text: &str) -> Result<bool, Undecided> {
    let kb = kb(&format!("data p, q\n{}", text.replace("; ", "\n")));
    Ok(decide(&kb, 1)?.inspect(|model| assert_eq!(checker::check(&kb, model), Ok(()), "{text}")).is_some())
}

#[test]
fn verdicts_are_those_of_the_search_for_finite_models() {
    let (values, inconsistent) = (data::values(), std::cell::Cell::new(0));
    tested_on(25, 150, data::cases(12), |case| {
        let kb = case.kb();
        let models = [decide(&kb, 1)?, find_model_with_values(&kb, 5, &values)];
        models.iter().flatten().try_for_each(|model| checker::check(&kb, model))?;
        let is_consistent = models[0].is_some();
        prop_assert!(is_consistent || models[1].is_none());
        inconsistent.set(inconsistent.get() + u32::from(!is_consistent));
        Ok(is_consistent)
    });
    assert!(inconsistent.get() >= 30, "only {} cases are inconsistent", inconsistent.get());
}

#[test]
fn keys_and_rules_see_values_that_no_literal_names() {
    let copy = "rule p(?x, ?v), A(?y) -> q(?y, ?v); functional data q; c : A";
    for (text, expected) in [
        ("key top : data p; top <= exists p.xsd:integer[> 4, < 6]; a != b", false),
        ("key top : data p; top <= exists p.xsd:integer[> 4, < 7]; a != b", true),
        ("key top : data p; top <= exists p.xsd:integer[> 4, < 7]; different a, b, c", false),
        ("key top : data p; top <= exists p.xsd:integer; range p : xsd:decimal[>= 5, <= 5]; a != b", false),
        ("key top : data p; top <= exists p.xsd:string[length 0]; a != b", false),
        ("key top : data p; top <= exists p.xsd:boolean; different a, b, c", false),
        ("a : exists p.xsd:integer[> 4, < 6]; rule p(?x, ?v) -> bottom", false),
        ("a : exists p.xsd:int; rule p(?x, ?v) -> bottom", false),
        ("a : exists p.xsd:string; rule p(?x, ?v) -> bottom", false),
        ("a : exists r.exists p.xsd:string; rule p(?x, ?v) -> bottom", true),
        ("a : exists p.xsd:integer; rule p(?x, ?v) -> xsd:string(?v)", false),
        ("a : exists p.xsd:integer; irreflexive r; rule p(?x, ?v), p(?y, ?v) -> r(?x, ?y)", false),
        ("a : exists p.xsd:integer; data p <= q; rule p(?x, ?v), q(?y, ?v) -> bottom", false),
        ("a : exists p.xsd:integer and exists q.xsd:integer; rule p(?x, ?v), q(?y, ?v) -> bottom", true),
        (&format!("{copy}; a : exists p.xsd:integer; b : exists p.xsd:decimal"), true),
        (&format!("{copy}; a : exists p.xsd:integer; b : exists p.xsd:string"), false),
        (
            &format!("{copy}; a : exists p.xsd:string; b : exists p.xsd:string; key top : data p; a != b"),
            false,
        ),
        (&format!("{copy}; a : atleast 2 p.xsd:dateTime"), false),
        ("a : A and atmost 2 p; rule A(?x), (xsd:integer[> 0, < 4])(?v) -> p(?x, ?v)", false),
    ] {
        assert_eq!(consistent(text), Ok(expected), "{text}");
        assert_eq!(consistent(&format!("{text}; Z <= exists w.{{5, true, \"\"}}")), Ok(expected), "{text}");
    }
}

#[test]
fn a_restriction_on_the_top_data_property_holds_everywhere_or_nowhere() {
    for (text, expected) in [
        ("(a, 4) : TOP", true),
        ("(a, 4) : not TOP", false),
        ("range TOP : rdfs:Literal; data TOP <= TOP; data p <= TOP", true),
        ("range TOP : xsd:string", false),
        ("a : exactly 2 TOP.xsd:boolean", true),
        ("a : atleast 3 TOP.xsd:boolean", false),
        ("functional data TOP", false),
        ("domain TOP : A; a : not A", false),
        ("disjoint data TOP, p", true),
        ("disjoint data TOP, p; (a, 1) : p", false),
        ("key top : data TOP; a != b", false),
        ("a : A; rule A(?x) -> TOP(?x, ?v)", true),
        ("a : A; rule TOP(?x, ?v) -> bottom", false),
    ] {
        assert_eq!(consistent(&text.replace("TOP", "owl:topDataProperty")), Ok(expected), "{text}");
    }
}

#[test]
fn each_value_finds_its_ranges_among_many() {
    let band = |at| format!("exists p.xsd:decimal[>= {at}, < {}]", at + 1);
    let defined = (0..40).map(|at| format!("B{at} == {}\nC{at} <= not {}", band(at), band(at))).join("\n");
    for functional in ["", "functional data p"] {
        let text = format!("{defined}\n{functional}\n(a, 17.5) : p\nb : exists p.xsd:decimal[> 3, < 5]");
        for (axiom, expected) in [
            ("a : B17", true),
            ("a : B18", false),
            ("a : not C17", true),
            ("a : not C16", false),
            ("a : not B16", !functional.is_empty()),
            ("b : B3 or B4", true),
            ("b : B3", false),
        ] {
            assert_eq!(follows(&text, axiom), Ok(expected), "{axiom}");
        }
    }
}

#[test]
fn each_limit_on_data_ends_in_unknown() {
    let with_bit = |bit: u32| (1..21_000).filter(|number| number >> bit & 1 == 1).join(", ");
    let overlapping = (0..15).map(|bit| format!("a : exists p.{{{}}}", with_bit(bit))).join("; ");
    let interleaved = (1..600).map(|at| format!("a : exists p.{{-{at}, {at}}}")).join("; ");
    let below = (0..15).map(|at| format!("data p{at} <= q; a : exists p{at}.xsd:integer")).join("; ");
    let joins = (0..13).map(|at| format!("p(?x, ?v{at}), q(?y, ?v{at})")).join(", ");
    for (text, cause) in [
        (&overlapping[..], "overlap in more than 20000 ways"),
        (&interleaved, "more than 250000 intersections"),
        (&format!("{below}; functional data q"), "more than 14 data properties"),
        (
            "key top : data p; a != b; top <= atleast 2000000 p.xsd:integer[> 0, < 3000000]",
            "more than 1000000 unnamed",
        ),
        ("a : A; rule A(?x), xsd:int(?v) -> p(?x, ?v)", "more than 1000000 values"),
        (&format!("rule {joins} -> A(?x)"), "more than 12 data variables"),
    ] {
        let unknown = consistent(text).expect_err(cause).to_string();
        assert!(unknown.contains(cause), "{unknown}");
    }
}
