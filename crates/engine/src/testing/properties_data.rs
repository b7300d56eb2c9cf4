//! Data properties, keys and rules, against the same knowledge base with individuals in the place of values.

use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::select;

use super::finite::find_model;
use super::{kb, seeded};
use crate::tasks::check::decide;
use checker::check;

/// The same text for data, and for individuals. All values are among 0, 1, 2 and 3.
type Both = [String; 2];

fn both(data: &str, objects: &str) -> Both {
    [data.into(), objects.into()]
}

/// `template` with its underscores filled in.
fn fill(template: &str, parts: &[&Both]) -> Both {
    [0, 1].map(|side| template.split('_').interleave(parts.iter().map(|part| &part[side][..])).collect())
}

fn same(texts: &[&str]) -> impl Strategy<Value = Both> + Clone + use<> {
    select(texts.iter().map(|text| both(text, text)).collect_vec())
}

fn value() -> impl Strategy<Value = Both> + Clone {
    select(vec![
        both("0", "v0"),
        both("1", "v1"),
        both("1.0", "v1"),
        both("2", "v2"),
        both("\"3\"^^xsd:byte", "v3"),
    ])
}

fn range() -> impl Strategy<Value = Both> + Clone {
    let facets = select(vec![
        both("xsd:integer[>= 2]", "{v2, v3}"),
        both("xsd:decimal[< 1.5]", "{v0, v1}"),
        both("xsd:positiveInteger", "{v1, v2, v3}"),
        both("rdfs:Literal", "top"),
    ]);
    let plain = prop_oneof![
        facets,
        (value(), value()).prop_map(|(first, second)| fill("{_, _}", &[&first, &second]))
    ];
    let shape = select(vec!["_", "_", "(not _)", "(_ and _)", "(_ or _)"]);
    (shape, plain.clone(), plain)
        .prop_map(|(shape, first, second)| fill(shape, &[&first, &second][..shape.matches('_').count()]))
}

fn axiom() -> impl Strategy<Value = Both> {
    let (class, individual, property) = (same(&["A", "B"]), same(&["a", "b", "c"]), same(&["p", "q"]));
    let restrict = |quantifiers| {
        (same(quantifiers), property.clone(), range())
            .prop_map(|(how, property, range)| fill("_ _._", &[&how, &property, &range]))
    };
    let any = restrict(&["exists", "forall", "atleast 2", "atleast 3", "atmost 1", "atmost 2", "exactly 2"]);
    prop_oneof![
        3 => (individual.clone(), any.clone()).prop_map(|(individual, concept)| fill("_ : _", &[&individual, &concept])),
        2 => (class.clone(), any.clone(), any).prop_map(|(class, first, second)| fill("_ <= _ or _", &[&class, &first, &second])),
        2 => (restrict(&["exists", "atleast 2"]), class.clone()).prop_map(|(concept, class)| fill("_ <= _", &[&concept, &class])),
        3 => (individual.clone(), value(), same(&["p", "q", "not p"])).prop_map(|(owner, value, property)| fill("(_, _) : _", &[&owner, &value, &property])),
        2 => (individual, same(&["A", "B", "not A", "exists r.B"])).prop_map(|(individual, concept)| fill("_ : _", &[&individual, &concept])),
        4 => select(vec![
            both("data p <= q", "role p <= q"),
            both("disjoint data p, q", "disjoint role p, q"),
            both("functional data q", "functional q"),
            both("key A : data p", "key A : p"),
            both("key top : data p, data q", "key top : p, q"),
            both("different a, b, c", "different a, b, c"),
            both("rule p(?x, ?v), A(?y) -> q(?y, ?v)", "rule p(?x, ?v), A(?y) -> q(?y, ?v)"),
            both("rule p(?x, ?v), q(?y, ?v), ?x != ?y -> B(?x)", "rule p(?x, ?v), q(?y, ?v), ?x != ?y -> B(?x)"),
        ]),
    ]
}

fn is_consistent(text: &str) -> Result<bool, TestCaseError> {
    Ok(decide(&kb(text), 1)?.is_some())
}

const RULES: [&str; 12] = [
    "rule r(?x, ?y), A(?y) -> B(?x)",
    "rule t(?x, ?y), t(?y, ?x) -> ?x = ?y",
    "rule A(?x), B(?y) -> r(?x, ?y)",
    "rule t(?x, ?y), ?x != ?y -> A(?y)",
    "rule (exists r.B)(?x) -> (forall t.A)(?x)",
    "rule t(?x, ?x), B(?x) -> bottom",
    "key A : r",
    "key B : t",
    "key top : inv(r)",
    "different a, b",
    "A and B <= bottom",
    "functional r",
];

fn rule_or_assertion() -> impl Strategy<Value = String> {
    let individual = select(vec!["a", "b", "c"]);
    let concept =
        select(vec!["A", "B", "not A", "A or B", "exists r.B", "exists t.exists t.{a}", "forall t.B"]);
    prop_oneof![
        select(RULES.to_vec()).prop_map(String::from),
        (individual.clone(), concept).prop_map(|(individual, concept)| format!("{individual} : {concept}")),
        (individual.clone(), individual, select(vec!["r", "t"]))
            .prop_map(|(from, to, role)| format!("({from}, {to}) : {role}")),
    ]
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn values_behave_like_distinct_individuals(axioms in prop::collection::vec(axiom(), 1..12)) {
        let preambles = [
            "data p, q\nrange p : {0, 1, 2, 3}\nrange q : xsd:integer[>= 0, <= 3]",
            "range p : {v0, v1, v2, v3}\nrange q : {v0, v1, v2, v3}\ndifferent v0, v1, v2, v3",
        ];
        let [data, objects] = [0, 1].map(|side| format!("{}\n{}", preambles[side], axioms.iter().map(|axiom| &axiom[side]).join("\n")));
        prop_assert_eq!(is_consistent(&data)?, is_consistent(&objects)?, "{}", data);
    }

    #[test]
    fn keys_and_rules_agree_with_finite_models(axioms in prop::collection::vec(rule_or_assertion(), 1..14)) {
        let kb = kb(&format!("transitive t\nrole r <= t\n{}", axioms.join("\n")));
        match decide(&kb, 1)? {
            Some(model) => check(&kb, &model)?,
            None => prop_assert!(find_model(&kb, 4).is_none()),
        }
    }
}
