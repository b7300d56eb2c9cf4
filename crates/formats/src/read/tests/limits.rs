//! The limits on nesting and on entities, and long lists.

use super::*;
use crate::read::MAX_NESTING;
use crate::write::{Syntax, write};

fn on_large_stack(test: impl FnOnce() + Send + 'static) {
    rayon::ThreadPoolBuilder::new().num_threads(2).stack_size(1 << 30).build().unwrap().install(test);
}

/// `a : not not ... A` in each syntax that nests.
fn negations(depth: usize) -> [String; 5] {
    let nest = |before: &str, open: &str, inside: &str, close: &str, after: &str| {
        [before, &open.repeat(depth), inside, &close.repeat(depth), after].concat()
    };
    let (open, close) = ("<ObjectComplementOf>", "</ObjectComplementOf>");
    [
        nest("<u:a> : ", "not ", "<u:A>", "", ""),
        nest("Individual: <u:a> Types: ", "not ", "<u:A>", "", ""),
        nest("Ontology(ClassAssertion(", "ObjectComplementOf(", "<u:A>", ")", " <u:a>))"),
        nest(
            "<Ontology><ClassAssertion>",
            open,
            "<Class IRI='u:A'/>",
            close,
            "<NamedIndividual IRI='u:a'/></ClassAssertion></Ontology>",
        ),
        nest(
            "@prefix o: <http://www.w3.org/2002/07/owl#> . <u:a> a ",
            "[ o:complementOf ",
            "<u:A>",
            " ]",
            " .",
        ),
    ]
}

#[test]
fn nesting_up_to_the_limit_is_read_and_written() {
    on_large_stack(|| {
        for text in negations(MAX_NESTING) {
            assert!(axioms(&parse(&text)) == [negations(MAX_NESTING)[0].clone()], "{}", &text[..50]);
        }
        let kb = parse(&negations(MAX_NESTING)[0]);
        for syntax in [Syntax::Functional, Syntax::Turtle] {
            let mut text = Vec::new();
            write(&kb, syntax, &mut text).unwrap();
            assert!(axioms(&parse(std::str::from_utf8(&text).unwrap())) == axioms(&kb));
        }
    });
}

#[test]
fn nesting_past_the_limit_is_refused() {
    on_large_stack(|| {
        let [others @ .., turtle] = negations(MAX_NESTING + 2);
        for text in others {
            assert_contains(&fault(&text), "nested more than 100000 deep");
        }
        assert!(
            matches!(&parse(&turtle).statements[0].axiom, Axiom::Unsupported { cause, .. } if cause.contains("nested"))
        );
    });
}

#[test]
fn entities_that_multiply_or_recur_are_refused() {
    let doubling: String =
        (1..30).map(|level| format!("<!ENTITY e{level} '&e{0};&e{0};'>", level - 1)).collect();
    for declarations in
        [format!("<!ENTITY e0 '{}'>{doubling}", "x".repeat(1000)), "<!ENTITY e29 '&e29;'>".into()]
    {
        let text =
            super::rdf::rdf_xml(&format!("<!DOCTYPE rdf:RDF [{declarations}]>"), "<C><p>&e29;</p></C>");
        assert_contains(&fault(&text), "entities expand past the limit");
    }
}

#[test]
fn a_long_list_needs_no_stack() {
    let members: String = (0..100_000).map(|number| format!("<u:a{number}> ")).collect();
    for text in [
        format!("Ontology(DifferentIndividuals({members}))"),
        format!(
            "@prefix o: <http://www.w3.org/2002/07/owl#> . [] a o:AllDifferent ; o:members ({members}) ."
        ),
    ] {
        assert!(
            matches!(&parse(&text).statements[0].axiom, Axiom::Different(members) if members.len() == 100_000)
        );
    }
}

#[test]
fn rdf_xml_has_a_lower_limit_on_nesting() {
    let negations = |depth| {
        let (open, close) = ("<owl:Class><owl:complementOf>", "</owl:complementOf></owl:Class>");
        let class = [&open.repeat(depth), "<owl:Class rdf:about='#A'/>", &close.repeat(depth)].concat();
        let siblings = "<owl:Class rdf:about='#A'/>\n".repeat(50_000);
        super::rdf::rdf_xml("", &format!("{siblings}<C rdf:about='#a'><rdf:type>{class}</rdf:type></C>"))
    };
    on_large_stack(move || {
        assert!(axioms(&parse(&negations(10_000)))[1] == format!("a : {}A", "not ".repeat(10_000)));
        assert_contains(&fault(&negations(20_000)), "elements are nested more than 40000 deep");
    });
}

#[test]
fn blank_nodes_that_multiply_are_refused() {
    let doubling = |levels: usize| {
        let unions = (0..levels).map(|level| format!("_:b{level} o:unionOf (_:b{0} _:b{0}) .", level + 1));
        let header = "@prefix o: <http://www.w3.org/2002/07/owl#> . <u:a> a _:b0 .";
        parse(&format!("{header} {} _:b{levels} o:complementOf <u:A> .", unions.collect::<String>()))
    };
    assert!(matches!(doubling(18).statements[0].axiom, Axiom::Instance(..)));
    let refused = &doubling(60).statements[0].axiom;
    assert!(matches!(refused, Axiom::Unsupported { cause, .. } if cause.contains("unfold")));
}

#[test]
fn a_string_in_turtle_may_have_any_size() {
    for quotes in ["\"\"\"", "'''"] {
        let string = format!("{}\n", "x".repeat(99)).repeat(180_000);
        let kb = parse(&format!("@prefix : <u:> .\n:a :p {quotes}{string}{quotes} .\n:a a :A ."));
        assert_eq!(kb.place(kb.statements[1].origin), "test:180003");
    }
}
