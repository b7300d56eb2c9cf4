//! OBO.

use super::*;

#[test]
fn the_logical_tags_make_axioms() {
    let kb = parse(
        r#"format-version: 1.4
ontology: x
owl-axioms: Ontology(\nSubClassOf(<http://purl.obolibrary.org/obo/X_9> owl:Nothing))

[Term]
id: X:1
name: first ! comment
def: "is_a: X:7" []
is_a: X:2 {source="a, b"} ! second
is_a: X:3 {gci_relation="part_of", gci_filler="X:4"}
relationship: part_of X:2
relationship: part_of X:3 {minCardinality="2", all_only="true"}
relationship: seen_in X:5
intersection_of: X:2
intersection_of: part_of X:4
disjoint_from: X:4

[Typedef]
id: part_of
xref: BFO:50
is_transitive: true
transitive_over: R:1
holds_over_chain: R:1 R:2
disjoint_from: R:2

[Typedef]
id: seen_in
is_metadata_tag: true

[Instance]
id: I:1
instance_of: X:1
relationship: part_of I:2"#,
    );
    let expected = "X_9 <= bottom
X_1 <= X_2
X_1 and exists BFO_50.X_4 <= X_3
X_1 <= exists BFO_50.X_2
X_1 <= atleast 2 BFO_50.X_3
disjoint X_1, X_4
X_1 == X_2 and exists BFO_50.X_4
transitive BFO_50
role BFO_50 / R_1 <= BFO_50
role R_1 / R_2 <= BFO_50
disjoint role BFO_50, R_2
I_1 : X_1
(I_1, I_2) : BFO_50";
    assert_eq!(axioms(&kb).join("\n").replace("obo:", ""), expected);
    assert_eq!(kb.labels.values().collect::<Vec<_>>(), [&"first".into()]);
    assert_contains(&fault("[Term]\nid: X:1\nrelationship: part_of"), "test:3:1: expected two identifiers");
    assert_contains(&fault("[Term]\nid: X:1\nintersection_of: X:2"), "needs a second clause");
}

fn read_obo(text: &str) -> String {
    axioms(&parse(&format!("format-version: 1.4\nontology: x\n{text}"))).join("\n").replace("obo:", "")
}

#[test]
fn stanzas_with_one_id_are_one() {
    let terms =
        "[Term]\nid: X:1\nintersection_of: X:2\n[Term]\nid: X:9\n[Term]\nid: X:1\nintersection_of: r X:3";
    let relation = "[Typedef]\nid: r\nxref: A:1\n[Typedef]\nid: r\nxref: RO:1";
    assert_eq!(read_obo(&format!("{terms}\n{relation}")), "X_1 == X_2 and exists RO_1.X_3");
    assert_contains(
        &fault("[Term]\nid: X:1\n\nid: X:2\nis_a: X:3"),
        "test:4:1: this stanza has an `id` already",
    );
}

#[test]
fn qualifiers_shape_a_relationship() {
    for (qualifiers, concept) in [
        (r#"{note="a!b, \"c\"}", cardinality=2} ! {all_only="true"}"#, "exactly 2 R_1.X_2"),
        (r#"{cardinality="0"}"#, "forall R_1.not X_2"),
        (r#"{minCardinality="1",maxCardinality="3"}"#, "atleast 1 R_1.X_2 and atmost 3 R_1.X_2"),
        (r#"{all_some="true", all_only="true"}"#, "exists R_1.X_2 and forall R_1.X_2"),
    ] {
        assert_eq!(
            read_obo(&format!("[Term]\nid: X:1\nrelationship: R:1 X:2 {qualifiers}")),
            format!("X_1 <= {concept}")
        );
    }
    assert_contains(&fault("[Term]\nid: X:1\nis_a: X:2 {gci_relation=\"r\"}"), "need each other");
    assert_contains(&fault("[Term]\nid: X:1\nis_a: X:2 {gci_relation=\"r\""), "expected qualifiers");
}

#[test]
fn the_header_changes_what_stanzas_mean() {
    let term = "[Term]\nid: X:1\nunion_of: X:2\nunion_of: X:3\nrelationship: r X:2\n[Typedef]\nid: r";
    let header = "logical-definition-view-relation: R:1\ndefault-relationship-id-prefix: R";
    assert_eq!(
        read_obo(&format!("{header}\n{term}")),
        "X_1 <= exists R_r.X_2\nX_1 == exists R_1.(X_2 or X_3)"
    );
    assert_contains(&read_obo(&format!("id-mapping: r R:7\n{term}")), "exists R_7.X_2");
    assert_eq!(
        read_obo("idspace: Y urn:y:\n[Term]\nid: Y:1\nis_a: X:a_b"),
        "Y:1 <= <http://purl.obolibrary.org/obo/X#_a_b>"
    );
}

#[test]
fn a_name_keeps_its_braces_and_may_go_on_over_a_line() {
    let kb = parse("[Term]\nid: X:1\nname: 2-{[a]oxy}\\\nol{1} {source=\"b\"} ! note");
    assert_eq!(kb.labels.values().collect::<Vec<_>>(), [&"2-{[a]oxy}ol{1}".into()]);
}
