//! Datatypes that are neither built in nor defined.

use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::subsequence;

use super::fragments::follows;
use super::{kb, patient, tested_on};
use crate::tasks::Undecided;
use crate::tasks::check::is_consistent;
use crate::tasks::{Log, Session};

const NAMES: &str = "prefix e: <http://example.org/>\ndata p, q\nconcept A, B\n";

fn consistent(text: &str) -> Result<bool, Undecided> {
    is_consistent(&mut kb(&format!("{NAMES}datatype e:U, e:V\n{text}")), &patient(), &mut Log::default())
}

#[test]
fn their_values_are_unconstrained() {
    for text in [
        "range p : xsd:date\n(a, \"x\"^^e:U) : p",
        "range p : xsd:string\n(a, \"x\"^^e:U) : p\n(b, \"x\"^^e:U) : p",
        "functional data p\n(a, \"x\"^^e:U) : p\n(a, \"y\"^^e:U) : p\n(a, 5) : p",
        "functional data p\n(a, \"x\"^^e:U) : p\n(a, \"y\"^^e:U) : p\n(b, \"x\"^^e:U) : p\n(c, \"y\"^^e:U) : p",
        "(a, \"x\"^^e:U) : p\nexists p.e:U <= A\na : not A",
        "range p : e:U\nA == exists p.e:V\n(a, 5) : p",
        "range p : e:U\na : exactly 1 p.e:U\n(a, \"x\") : p",
    ] {
        assert_eq!(consistent(text), Ok(true), "{text}");
    }
}

#[test]
fn a_contradiction_under_every_reading_stands() {
    for text in [
        "a : exists p.e:U and forall p.not e:U",
        "a : atleast 2 p.e:U and atmost 1 p.e:U",
        "range p : e:U\nexists p.e:U <= A\n(a, 5) : p\na : not A",
        "(a, \"x\"^^e:U) : p\n(a, \"x\"^^e:U) : not p",
    ] {
        assert_eq!(consistent(text), Ok(false), "{text}");
    }
}

#[test]
fn what_one_reading_forces_is_no_type() {
    let text =
        format!("{NAMES}a : A or forall p.xsd:string\na : B\n(a, \"x\"^^e:U) : p\n(b, \"x\"^^e:U) : p");
    assert_eq!(follows(&text, "a : A"), Ok(false));
    let mut kb = kb(&text);
    let types = Session::plain(&mut kb, &patient(), &mut Log::default()).unwrap().types(&kb).unwrap();
    assert_eq!(types.values()[0].iter().collect_vec(), [1]);
}

const AXIOMS: [&str; 14] = [
    "range p : e:U",
    "range p : {1, 2}",
    "functional data p",
    "(a, 1) : p",
    "(b, 2) : p",
    "(b, LITERAL) : p",
    "(a, LITERAL) : p",
    "(b, LITERAL) : not p",
    "exists p.e:U <= A",
    "A <= forall p.{1}",
    "a : not A",
    "b : atmost 1 p.e:U",
    "b : exists p.not e:U",
    "a : atleast 2 p.e:U",
];

/// Only 1 and 2 are named, so these definitions and values stand for all.
#[test]
fn a_verdict_is_that_of_trying_each_meaning() {
    tested_on(80, 60, subsequence(&AXIOMS[..], 2..7), |axioms| {
        let text = axioms.join("\n");
        let sets = ["1", "2", "3", "4"]
            .into_iter()
            .powerset()
            .map(|set| [&["\"other\""], &set[..]].concat().join(", "));
        let mut meanings = sets.cartesian_product(["1", "2", "3"]).map(|(set, value)| {
            let defined = format!("{NAMES}datatype e:U == {{{set}}}\n{}", text.replace("LITERAL", value));
            is_consistent(&mut kb(&defined), &patient(), &mut Log::default())
        });
        match consistent(&text.replace("LITERAL", "\"x\"^^e:V")) {
            Err(undecided) if undecided.is_unsupported() => return Ok(false),
            verdict => prop_assert_eq!(verdict?, meanings.any(|verdict| verdict == Ok(true))),
        }
        Ok(true)
    });
}
