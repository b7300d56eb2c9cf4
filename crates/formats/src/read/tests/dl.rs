//! The `.dl` syntax, and conclusions written in it.

use super::*;
use crate::read::{read_more, read_with_conclusion};
use syntax::ConceptNode;

#[track_caller]
fn reads_as(text: &str, expected: &[&str]) {
    assert_eq!(axioms(&parse(text)), expected);
}

#[test]
fn textbook_and_ascii_spellings_are_one() {
    for (textbook, ascii) in [
        ("A ≡ ⊤ ⊓ ¬B ⊔ ⊥", "A == top and not B or bottom"),
        ("A ⊑ ∃r⁻.B ⊓ ∀(r ⊓ ¬s).{a, b}", "A <= exists inv(r).B and forall (r and not s).{a, b}"),
        ("≥2 r.A ⊑ ≤3 r ⊔ =1 r.¬A", "atleast 2 r.A <= atmost 3 r or exactly 1 r.not A"),
        ("A ⊑ ∃(r ⊔ s)⁻.Self", "A <= exists (inv(r) or inv(s)).self"),
        ("r ∘ s ⊑ t", "role r / s <= t"),
        ("A × B ⊓ C ⊑ r", "A * (B and C) <= r"),
        ("A(a)", "a : A"),
        ("(∃r.A)(a)", "a : exists r.A"),
        ("¬r(a, b)", "(a, b) : not r"),
        ("a ≠ b", "a != b"),
        ("A′ ⊆ ⩾2 r ∩ ⩽3 r ∪ B’ ∧ C ∨ D", "A' <= atleast 2 r and atmost 3 r or B' and C or D"),
        ("transitive(r)", "transitive r"),
        ("disjoint(A, B)", "disjoint A, B"),
    ] {
        reads_as(textbook, &[ascii]);
        reads_as(ascii, &[ascii]);
    }
}

#[test]
fn quantifiers_bind_tighter_than_and_which_binds_tighter_than_or() {
    let kb = parse(
        "a : exists r.A and not B or C\na : ((exists r.A) and (not B)) or C\na : exists r.(A and not B) or C",
    );
    let [loose, bracketed, other] = &kb.statements[..] else { panic!() };
    assert_eq!(loose.axiom, bracketed.axiom);
    assert_ne!(loose.axiom, other.axiom);
}

#[test]
fn a_statement_continues_while_a_bracket_is_open() {
    let kb = parse("# first\nA <= (B and # why\n  C)\n\n`x # y` <= <http://e.org/#D>  # last");
    assert_eq!(axioms(&kb), ["A <= B and C", "`x # y` <= <http://e.org/#D>"]);
    assert_eq!(kb.place(kb.statements[1].origin), "test:5");
}

#[test]
fn a_colon_makes_a_prefixed_name_only_after_a_declared_prefix() {
    let kb = parse(
        "prefix : <http://e.org/>\nprefix p: <http://p.org/>\np:a:p:C\nq:C\nb :C\n:D <= owl:Nothing\nowl:Bird",
    );
    assert_eq!(axioms(&kb), ["p:a : p:C", "q : C", "b : C", "D <= bottom", "owl : Bird"]);
    assert!(kb.terms.classes.find("http://e.org/C").is_some());
}

#[test]
fn added_keywords_remain_names() {
    let statements =
        ["data : key", "label <= range", "rule = import", "_ : datatype", "a : exists role.individual"];
    reads_as(&statements.join("\n"), &statements);
    reads_as("domain(a, b)\npartition (a)\n_:C", &["(a, b) : domain", "a : partition", "_ : C"]);
    reads_as(
        "prefix ex: <u:>\nprefix : ex:Affix\n`prefix` : <v:B>",
        &["prefix : ex:Affix", "`prefix` : <v:B>"],
    );
}

#[test]
fn sorts_spread_along_inclusions_and_across_files() {
    let inputs = [input("r <= s\ns == t\np <= q\nA <= atmost 1 q\nA <= B"), input("(a, b) : t\n(a, 5) : p")];
    let kb = read(&inputs, &ReadOptions::default()).unwrap();
    assert_eq!(
        axioms(&kb)[..5],
        ["role r <= s", "role s == t", "data p <= q", "A <= atmost 1 q.rdfs:Literal", "A <= B"]
    );
}

#[test]
fn a_bare_name_of_two_sorts_is_shown_at_both_places() {
    let message = fault("A <= B\nx : exists A.top\nx : A");
    for part in ["test:3:5: `A` is used both as a role and as a concept", "test:2:12"] {
        assert_contains(&message, part);
    }
    reads_as("x : exists <u:A>.<u:A>", &["x : exists <u:A>.<u:A>"]);
}

#[test]
fn literals_have_the_types_that_their_spelling_shows() {
    reads_as(
        r#"range p : {-5, 1.50, 1.0e3, true, "a\"b", "x"@EN, "y@de"^^rdf:PlainLiteral}"#,
        &[r#"range p : {-5, 1.50, "1.0e3"^^xsd:double, "true"^^xsd:boolean, "a\"b", "x"@en, "y"@de}"#],
    );
    reads_as("range p : xsd:integer[≥1,<5]", &["range p : xsd:integer[>= 1, < 5]"]);
}

#[test]
fn a_fault_names_its_place_its_text_and_what_was_expected() {
    let fault = try_parse("A <= B\nÄ ⊑ ∃r C\n").unwrap_err();
    assert_eq!((fault.file(), fault.line(), fault.column()), ("test", Some(2), Some(8)));
    let expected = "test:2:8: expected `.` after the role, found `C`\n  |\n2 | Ä ⊑ ∃r C\n  |        ^";
    assert_eq!(fault.to_string(), expected);
}

#[test]
fn habits_of_other_syntaxes_get_a_hint() {
    for (text, hint) in [
        ("A <= r some B", "`exists r.C`"),
        ("A SubClassOf B", "`C <= D`"),
        ("A <= B AND C", "write `and`"),
        ("A <= EXISTS r.B", "write `exists`"),
        ("Transitive r", "write `transitive`"),
        ("A <= B & C", "write `and`"),
        ("A <= ex:B", "declare it first"),
        ("A <= (B and C\nD <= E", "never closed"),
        ("A <= atleast 18446744073709551616 r", "2^64 - 1"),
        ("data p\nA <= exists p.integer", "`xsd:integer`"),
    ] {
        assert_contains(&fault(text), hint);
    }
}

#[test]
fn control_characters_reach_no_message_and_no_shown_axiom() {
    assert_contains(&fault("A <= \u{1b}[2J"), "\\u{1b}");
    assert!(!fault("A <= \u{1b}[2J").contains('\u{1b}'));
    reads_as("`a\u{1b}\tb` : C", &["`a\\u{1b}\\u{9}b` : C"]);
}

const OWL: &str = r#"Prefix(:=<http://e.org/>) Prefix(o:=<http://o.org/>) Ontology(
    SubClassOf(:A ObjectSomeValuesFrom(o:r o:C_1)) SubClassOf(o:Twin <http://t.org/Twin>)
    ClassAssertion(:A _:x) AnnotationAssertion(rdfs:label o:C_1 "Zelle"@de) AnnotationAssertion(rdfs:label o:C_1 "red cell"@en))"#;

#[test]
fn a_conclusion_finds_names_by_prefix_local_name_and_label() {
    let question = [input("A <= exists r.`red cell`\no:C_1 <= New\nr <= s")];
    let (kb, conclusion) = read_with_conclusion(&[input(OWL)], &question, &ReadOptions::default()).unwrap();
    assert_eq!(shown(&kb, &conclusion), ["A <= exists o:r.o:C_1", "o:C_1 <= New", "role o:r <= s"]);
    assert_eq!(show_axiom(&kb, &conclusion[0].axiom, NameStyle::Labels), "A <= exists o:r.`red cell`");
    assert_eq!(kb.statements.len(), 3);
    assert_contains(
        &read_more(&mut parse(OWL), &input("Twin <= A"), &Default::default()).unwrap_err().to_string(),
        "ambiguous",
    );
}

#[test]
fn a_conclusion_can_make_the_premises_names_roles() {
    let (kb, _) =
        read_with_conclusion(&[input("r <= s")], &[input("(a, b) : s")], &ReadOptions::default()).unwrap();
    assert_eq!(axioms(&kb), ["role r <= s"]);
}

#[test]
fn anonymous_individuals_belong_to_their_file() {
    let mut kb = parse(OWL);
    let later = read_more(&mut kb, &input("_:x : A\n_:x : A"), &Default::default()).unwrap();
    assert_eq!(later[0].axiom, later[1].axiom);
    assert_ne!(later[0].axiom, kb.statements[2].axiom);
    assert_eq!((kb.terms.individuals.len(), kb.terms.individuals.visible().count()), (2, 0));
}

#[test]
fn a_long_conjunction_is_flat() {
    let kb = parse(&format!("a : A{}", " and B".repeat(200_000)));
    let Axiom::Instance(_, concept) = kb.statements[0].axiom else { panic!() };
    assert!(matches!(&kb.terms[concept], ConceptNode::And(parts) if parts.len() == 200_001));
}
