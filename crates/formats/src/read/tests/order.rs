//! The order of triples and axioms, and the file that each stands in, never change what is read.

use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::subsequence;
use proptest::test_runner::{Config, RngSeed};

use super::*;

/// Groups of triples that say different things of a few names, most of which nothing declares.
#[rustfmt::skip]
const TRIPLES: &[&str] = &[
    ":A rdfs:subClassOf :B", ":a a :A", ":B :note \"x\"", ":A :note :b", ":a :p :b", ":a :p 1", ":b :q \"1\"^^:T",
    ":p rdfs:range :T", ":p rdfs:range xsd:int", ":q rdfs:range :B", ":q rdfs:range :T", ":p rdfs:domain :C", ":C :note 2",
    ":p rdfs:subPropertyOf :q", ":q rdfs:subPropertyOf rdfs:label", ":q a owl:DatatypeProperty", ":p a owl:FunctionalProperty",
    ":p a owl:TransitiveProperty", ":p :note 3", ":A a owl:NamedIndividual", ":T owl:equivalentClass :U", ":U rdfs:subClassOf :A",
    ":A rdfs:label \"one\"", ":A rdfs:label \"two\"", ":o1 a owl:Ontology", ":o2 a owl:Ontology", ":x a swrl:Variable",
    ":U owl:equivalentClass _:d . _:d owl:onDatatype xsd:int . _:d owl:withRestrictions ([xsd:minInclusive 1])",
    ":A rdfs:subClassOf _:r . _:r owl:onProperty :p . _:r owl:someValuesFrom :T",
    ":B rdfs:subClassOf _:s . _:s owl:onProperty :q . _:s owl:maxCardinality 1",
    "_:n a owl:Axiom . _:n owl:annotatedSource :A . _:n owl:annotatedProperty rdfs:subClassOf . _:n owl:annotatedTarget [owl:complementOf :C]",
    "_:i a swrl:Imp . _:i swrl:head () . _:i swrl:body ([a swrl:ClassAtom; swrl:classPredicate :A; swrl:argument1 :x])",
];

#[rustfmt::skip]
const STATEMENTS: &[&str] = &[
    "r <= s", "s <= t", "(a, b) : t", "p <= q", "(a, 1) : q", "A <= B", "B <= exists r.A", "functional p", "range p : T",
    "datatype T", "key A : p, r", "disjoint r, s", "label A \"one\"", "label A \"two\"", "A <= atmost 1 q.top",
];

#[rustfmt::skip]
const STANZAS: &[&str] = &[
    "[Term]\nid: X:1\nrelationship: r X:2", "[Term]\nid: X:1\nname: one", "[Term]\nid: X:1\nname: two", "[Typedef]\nid: r\nxref: RO:1",
    "[Typedef]\nid: r\nis_metadata_tag: true", "[Typedef]\nid: r\nis_class_level: true", "[Typedef]\nid: s\nis_a: r",
    "[Instance]\nid: I:1\nrelationship: r I:2", "[Term]\nid: X:2\nintersection_of: X:1\nintersection_of: s X:3",
];

/// All that is read from `files`, in a fixed order. `None` if they are refused.
fn reading(files: &[String]) -> Option<Vec<String>> {
    let kb = read(&files.iter().map(|text| input(text)).collect_vec(), &ReadOptions::default()).ok()?;
    let show = |axiom: &Axiom| match axiom {
        Axiom::Unsupported { cause, .. } => cause.to_string(),
        _ => show_axiom(&kb, axiom, NameStyle::Prefixed),
    };
    Some(
        kb.axioms()
            .map(show)
            .chain(kb.labels.values().map(|label| label.to_string()))
            .sorted()
            .dedup()
            .collect(),
    )
}

pub(super) fn turtle(triples: &[&str]) -> String {
    let prefixes = syntax::vocabulary::STANDARD_PREFIXES
        .into_iter()
        .chain([("", "urn:e:"), ("swrl", syntax::vocabulary::SWRL)]);
    let prefixes = prefixes.map(|(prefix, iri)| format!("@prefix {prefix}: <{iri}> .\n"));
    prefixes.chain(triples.iter().map(|triple| format!("{triple} .\n"))).collect()
}

/// Some of `groups`, split into their parts: once in order, and once shuffled.
fn twice(groups: &'static [&'static str]) -> impl Strategy<Value = (Vec<&'static str>, Vec<&'static str>)> {
    subsequence(groups, 2..groups.len().min(14)).prop_flat_map(|groups| {
        let parts = groups.into_iter().flat_map(|group| group.split(" . ")).collect_vec();
        (Just(parts.clone()), Just(parts).prop_shuffle())
    })
}

proptest! {
    #![proptest_config(Config { cases: 600, rng_seed: RngSeed::Fixed(13), failure_persistence: None, ..Config::default() })]

    #[test]
    fn triples_may_stand_in_any_order_and_file((sorted, shuffled) in twice(TRIPLES), cut in 0..8usize) {
        let expected = reading(&[turtle(&sorted)]);
        prop_assert!(expected.is_some());
        prop_assert_eq!(&reading(&[turtle(&shuffled)]), &expected);
        let moved = shuffled.iter().copied().filter(|triple| !triple.contains("_:")).take(cut).collect_vec();
        let rest = shuffled.iter().copied().filter(|triple| !moved.contains(triple)).collect_vec();
        prop_assert_eq!(reading(&[turtle(&rest), turtle(&moved)]), expected);
    }

    #[test]
    fn statements_may_stand_in_any_order((sorted, shuffled) in twice(STATEMENTS)) {
        let expected = reading(&[sorted.join("\n")]);
        prop_assume!(expected.is_some());
        prop_assert_eq!(reading(&[shuffled.join("\n")]), expected);
    }

    #[test]
    fn stanzas_may_stand_in_any_order((sorted, shuffled) in twice(STANZAS)) {
        let expected = reading(&[sorted.join("\n")]);
        prop_assert!(expected.is_some());
        prop_assert_eq!(reading(&[shuffled.join("\n")]), expected);
    }
}
