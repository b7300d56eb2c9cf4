//! Deep and long input in each syntax, from the file to the answer.

use super::Folder;

const TURTLE: &str = "@prefix : <u:> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
                      @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n";

/// How a syntax says things about the classes `<u:...>`. Holes are `$1` and `$2`.
struct Syntax {
    /// With a hole for the axioms.
    document: String,
    name: &'static str,
    /// `$1 ⊑ $2`, with a hole for the bare name on the left and for an expression on the right.
    inclusion: &'static str,
    /// `∃r.$1`, unless the syntax cannot nest it.
    existential: Option<&'static str>,
    /// `A ≡ $1 ⊔ ...`, with a hole for all members, and what stands between two of them.
    union: (&'static str, &'static str),
}

fn syntaxes() -> [Syntax; 7] {
    let syntax = |document: &str, name, inclusion, existential, union| Syntax {
        document: document.into(),
        name,
        inclusion,
        existential,
        union,
    };
    [
        syntax("$1", "<u:$1>", "<u:$1> <= $2\n", Some("exists <u:r>.$1"), ("<u:A> == $1\n", " or ")),
        syntax(
            "Ontology($1)",
            "<u:$1>",
            "SubClassOf(<u:$1> $2)\n",
            Some("ObjectSomeValuesFrom(<u:r> $1)"),
            ("EquivalentClasses(<u:A> ObjectUnionOf($1))", " "),
        ),
        syntax(
            "Ontology: $1",
            "<u:$1>",
            "Class: <u:$1> SubClassOf: $2\n",
            Some("<u:r> some $1"),
            ("Class: <u:A> EquivalentTo: $1\n", " or "),
        ),
        syntax(
            "idspace: U u:\n$1",
            "U:$1",
            "[Term]\nid: U:$1\nis_a: $2\n",
            None,
            ("[Term]\nid: U:A\nunion_of: $1\n", "\nunion_of: "),
        ),
        syntax(
            "<Ontology>$1</Ontology>",
            "<Class IRI='u:$1'/>",
            "<SubClassOf><Class IRI='u:$1'/>$2</SubClassOf>\n",
            Some("<ObjectSomeValuesFrom><ObjectProperty IRI='u:r'/>$1</ObjectSomeValuesFrom>"),
            ("<EquivalentClasses><Class IRI='u:A'/><ObjectUnionOf>$1</ObjectUnionOf></EquivalentClasses>", ""),
        ),
        syntax(
            &format!("{TURTLE}$1"),
            ":$1",
            ":$1 rdfs:subClassOf $2 .\n",
            Some("[ owl:onProperty :r ; owl:someValuesFrom $1 ]"),
            (":A owl:unionOf ( $1 ) .\n", " "),
        ),
        syntax(
            "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='http://www.w3.org/2002/07/owl#'
                      xmlns:rdfs='http://www.w3.org/2000/01/rdf-schema#'>$1</rdf:RDF>",
            "<Class rdf:about='u:$1'/>",
            "<Class rdf:about='u:$1'><rdfs:subClassOf>$2</rdfs:subClassOf></Class>\n",
            Some("<Restriction><onProperty rdf:resource='u:r'/><someValuesFrom>$1</someValuesFrom></Restriction>"),
            ("<Class rdf:about='u:A'><unionOf rdf:parseType='Collection'>$1</unionOf></Class>", "\n"),
        ),
    ]
}

impl Syntax {
    fn class(&self, number: usize) -> String {
        self.name.replace("$1", &format!("B{number}"))
    }

    fn includes(&self, sub: &str, sup: &str) -> String {
        self.inclusion.replace("$1", sub).replace("$2", sup)
    }

    /// A folder with `axioms` as the file `kb`, and `contradiction` in `.dl` as the file `more`.
    fn folder(&self, axioms: &str, contradiction: &str) -> Folder {
        Folder::with(&[("kb", &self.document.replace("$1", axioms)), ("more", contradiction)])
    }
}

#[track_caller]
fn assert_contradiction(folder: &Folder) {
    let run = folder.run(&["check", "kb", "more"]);
    assert_eq!(run.verdict(), ("inconsistent", 1), "{:.99}: {run:?}", folder.read("kb"));
}

#[test]
fn ten_thousand_nested_constructors_work() {
    const DEPTH: usize = 10_000;
    for (index, syntax) in syntaxes().iter().enumerate() {
        let Some((open, close)) = syntax.existential.and_then(|text| text.split_once("$1")) else { continue };
        let nested = [open.repeat(DEPTH), syntax.class(0), close.repeat(DEPTH)].concat();
        let contradiction = format!("<u:a> : <u:A> and {}not <u:B0>", "forall <u:r>.".repeat(DEPTH));
        let folder = syntax.folder(&syntax.includes("A", &nested), &contradiction);
        assert_contradiction(&folder);
        if index == 0 {
            assert_eq!(folder.run(&["classify", "kb"]).out, "owl:Thing\n  <u:A>\n  <u:B0>\n");
            assert_eq!(folder.run(&["explain", "kb", "more"]).out.matches("exists ").count(), DEPTH);
            assert!(folder.run(&["convert", "kb"]).out.contains(&nested));
            let lesson = folder.run(&["demo", "kb", "--with", "<u:a> : <u:A>"]).out;
            assert!(lesson.contains("The model") && !lesson.contains("A checker"));
        }
    }
}

fn chains_and_lists_work(length: usize) {
    for syntax in syntaxes() {
        let chain: String =
            (0..length).map(|at| syntax.includes(&format!("B{at}"), &syntax.class(at + 1))).collect();
        assert_contradiction(&syntax.folder(&chain, &format!("<u:a> : <u:B0> and not <u:B{length}>")));
        let members: Vec<_> = (0..=length).map(|at| syntax.class(at)).collect();
        let union = syntax.union.0.replace("$1", &members.join(syntax.union.1));
        assert_contradiction(&syntax.folder(&union, &format!("<u:a> : <u:B{length}> and not <u:A>")));
    }
}

#[test]
fn chains_and_lists_of_ten_thousand_work() {
    chains_and_lists_work(10_000);
}

#[test]
#[ignore = "it needs an optimised build: `just sizes`"]
fn chains_and_lists_of_a_million_work() {
    chains_and_lists_work(1_000_000);
}
