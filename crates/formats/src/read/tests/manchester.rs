//! Manchester syntax as the OWL API writes it.

use super::*;

fn read_frames(frames: &str) -> String {
    axioms(&parse(&format!("Prefix: : <urn:e:>\nOntology:\n{frames}"))).join("\n")
}

#[test]
fn a_name_with_a_frame_may_be_spelt_like_a_keyword_a_datatype_or_a_literal() {
    let frames =
        "ObjectProperty: inverse ObjectProperty: min DataProperty: value Class: float Class: not Class: or
        Individual: true Individual: 7";
    for (written, read) in [
        ("inverse some float", "exists inverse.float"),
        ("inverse (inverse) only not", "forall inv(inverse).`not`"),
        ("min min 1 or", "atleast 1 min.`or`"),
        ("or or (not (not))", "`or` or not `not`"),
        ("value some float", "exists value.xsd:float"),
        (
            "(value value true) and (min value true)",
            r#"exists value.{"true"^^xsd:boolean} and exists min.{true}"#,
        ),
        ("min some {7}", "exists min.{`7`}"),
    ] {
        assert_eq!(read_frames(&format!("{frames} Class: A SubClassOf: {written}")), format!("A <= {read}"));
    }
}

#[test]
fn a_frame_goes_on_after_an_axiom_that_stands_in_none() {
    let frames = "Class: A DisjointClasses: A, B, C Individuals: a, _:b DisjointUnionOf: D, E";
    assert_eq!(read_frames(frames), "disjoint A, B, C\na : A\n_:b1 : A\npartition A : D, E");
}

#[test]
fn built_ins_are_told_from_properties() {
    for (written, iri) in [
        ("swrlb:lessThan", "<http://www.w3.org/2003/11/swrlb#lessThan>"),
        ("lessThan", "<http://www.w3.org/2003/11/swrlb#lessThan>"),
        ("<urn:own>", "<urn:own>"),
    ] {
        let rule = read_frames(&format!("DataProperty: p Rule: p(?x, ?v), {written}(?v, 3) -> A(?x)"));
        let plain = format!(
            "prefix : <urn:e:>\ndata p\nrule p(?<urn:e:x>, ?<urn:e:v>), builtin {iri}(?<urn:e:v>, 3) -> A(?<urn:e:x>)"
        );
        assert_eq!([rule], *axioms(&parse(&plain)));
    }
}
