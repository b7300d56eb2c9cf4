//! Keys and rules with data values, as conclusions.

use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use super::fragments::follows;
use super::seeded;

#[test]
fn a_key_fails_whatever_the_range_of_its_values() {
    let ranges = [
        "xsd:integer[>= 5000]",
        "xsd:decimal[> 7, < 7.001]",
        "owl:real and not owl:rational",
        "xsd:string[pattern \"[A-Z]{3}-[0-9]{4}\"]",
        "xsd:string[minLength 500]",
        "rdf:PlainLiteral[langRange \"de\"]",
        "xsd:date",
        "xsd:duration",
        "xsd:hexBinary",
        "xsd:float",
        "not xsd:string",
        "{\"only\"}",
    ];
    for range in ranges {
        let premise = format!("data p\nA <= forall p.({range})");
        assert_eq!(follows(&premise, "key A : data p"), Ok(false), "{range}");
        assert_eq!(follows(&format!("{premise}\nkey top : data p"), "key A : data p"), Ok(true), "{range}");
    }
}

#[test]
fn a_key_follows_from_what_its_values_imply() {
    // Each value of p fixes one of q.
    let premise = "data p, q\nkey A : data q
        exists p.xsd:integer[< 0] <= exists q.{false}\nexists p.xsd:integer[>= 0] <= exists q.{true}";
    assert_eq!(follows(premise, "key A : data p"), Ok(false));
    assert_eq!(follows(&format!("{premise}\nA <= forall p.xsd:integer"), "key A : data p"), Ok(true));
}

#[test]
fn two_variables_may_need_two_values_of_one_cell() {
    let premise = "data p, q\ndisjoint data p, q\nA <= forall p.xsd:boolean and forall q.xsd:boolean";
    assert_eq!(follows(premise, "key A : data p, data q"), Ok(false));
    assert_eq!(
        follows(
            &format!("{premise}\nA <= not exists q.{{true}}\nA <= not exists p.{{true}}"),
            "key A : data p, data q"
        ),
        Ok(true)
    );
}

#[test]
fn rules_with_data_variables_follow_or_fail() {
    let premise =
        "data p, q, s\ndata p <= q\nA <= forall p.xsd:integer[>= 18]\nrule q(?x, ?v), r(?x, ?y) -> s(?y, ?v)";
    for (rule, expected) in [
        ("p(?x, ?v) -> q(?x, ?v)", true),
        ("q(?x, ?v) -> p(?x, ?v)", false),
        ("p(?x, ?v), r(?x, ?y) -> s(?y, ?v)", true),
        ("p(?x, ?v), r(?y, ?x) -> s(?y, ?v)", false),
        ("A(?x), p(?x, ?v) -> xsd:positiveInteger(?v)", true),
        ("A(?x), p(?x, ?v) -> xsd:int(?v)", false),
        ("A(?x), p(?x, ?v), xsd:string(?v) -> B(?x)", true),
        ("A(?x) -> xsd:byte(5)", true),
        ("A(?x) -> xsd:byte(500)", false),
    ] {
        assert_eq!(follows(premise, &format!("rule {rule}")), Ok(expected), "{rule}");
    }
}

const AXIOMS: [&str; 12] = [
    "key A : data q",
    "key B : data p",
    "key top : data p, data q",
    "data p <= q",
    "disjoint data p, q",
    "A <= B",
    "A <= atmost 1 q.xsd:integer",
    "A <= exists q.xsd:integer[>= 2, <= 3]",
    "A <= forall p.xsd:integer[>= 3]",
    "exists p.xsd:integer[<= 2] <= B",
    "exists p.xsd:integer[>= 3] <= exists q.{3}",
    "exists p.xsd:integer[>= 5] <= not A",
];

proptest! {
    #![proptest_config(seeded(40))]

    /// With six values in all, the key is a conjunction of rules without data variables.
    #[test]
    fn a_key_follows_just_if_it_does_for_each_value(axioms in subsequence(&AXIOMS[..], 2..7), class in select(&["A", "B"][..])) {
        let premise = format!("data p, q\nconcept A, B\nrange p : xsd:integer[>= 1, <= 6]\n{}", axioms.join("\n"));
        let rule = |value| format!("rule {class}(?x), {class}(?y), p(?x, {value}), p(?y, {value}) -> ?x = ?y");
        let each = follows(&premise, &(1..=6).map(rule).join("\n"))?;
        prop_assert_eq!(follows(&premise, &format!("key {class} : data p"))?, each);
    }
}
