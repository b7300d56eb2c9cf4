//! A document that is read in parts is read as it would be in one.

use crate::read::{Input, ReadOptions, read};

/// All that reading `text` gives, with the ids of its terms, or the error.
fn outcome(text: &str, threads: usize) -> String {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let input = Input::Text { name: "test".into(), text: text.into() };
    match pool.install(|| read(&[input], &ReadOptions::default())) {
        Ok(kb) => {
            let names =
                kb.terms.visible_entities().map(|entity| (kb.terms.name_of(entity), kb.labels.get(&entity)));
            let terms = (Vec::from_iter(kb.terms.concepts.iter()), Vec::from_iter(kb.terms.literals.iter()));
            format!(
                "{:?}",
                (&kb.statements, Vec::from_iter(names), terms, &kb.warnings, kb.dropped_annotations)
            )
        }
        Err(error) => error.to_string(),
    }
}

/// Puts each of `oddities` at several places among the lines that `line` makes, and compares the readings.
fn assert_alike([start, end]: [&str; 2], line: fn(usize) -> String, oddities: &[&str]) {
    for oddity in oddities {
        for place in [0, 7, 15, 22, 29] {
            let lines = (0..30).map(|at| line(at) + if at == place { oddity } else { "" });
            let text = format!("{start}{}{end}", lines.collect::<String>());
            let whole = outcome(&text, 1);
            assert_eq!(whole.starts_with('('), !oddity.contains("broken"), "{whole}");
            [2, 3, 9].into_iter().for_each(|threads| assert_eq!(outcome(&text, threads), whole, "{oddity}"));
        }
    }
}

#[test]
fn functional_syntax() {
    let line = |at: usize| {
        format!(
            "SubClassOf(:A{at} ObjectSomeValuesFrom(ObjectInverseOf(:r{}) DataSomeValuesFrom(:d DataOneOf(\"{}\"))))\n  \
             ObjectPropertyAssertion(:r1 :a{} :a{at}) AnnotationAssertion(rdfs:label :A{} \"l\")\n",
            at % 4,
            at % 7,
            at / 2,
            29 - at
        )
    };
    let quoted = format!("DataPropertyAssertion(:d :a \"{}\")\n", "\nSubClassOf(:Not :Here)".repeat(150));
    let oddities =
        ["", &quoted, "ClassAssertion(:A _:x)\nSameIndividual(_:x _:y)\n", "SubClassOf(:broken)\n"];
    assert_alike(["Prefix(:=<http://e/>)\nOntology(\n", ")"], line, &oddities);
}

#[test]
fn dl() {
    let line = |at: usize| {
        format!("A{at} <= exists r{}.B\n(a{}, a{at}) : r1 # A\nlabel A{at} \"l\"\n", at % 4, at / 2)
    };
    let long = format!("C <= (D\n{})\n", "and E\n".repeat(200));
    let typed = "datatype T == xsd:int[> 1]\n_:x : exists d.T\n";
    let oddities =
        ["", &long, typed, "prefix : <http://other/>\n", "prefix p: <http://p/>\na : p:A\n", "broken\n"];
    assert_alike(["prefix : <http://e/>\n", ""], line, &oddities);
}

#[test]
fn obo() {
    let line = |at: usize| format!("[Term]\nid: X:{at}\nname: n{at}\nis_a: X:{}\ndef: \"d\" []\n\n", at / 2);
    assert_alike(
        ["format-version: 1.4\n\n", ""],
        line,
        &["", "[Term]\nid: X:3\nis_a: X:29\n", "broken line\n"],
    );
}
