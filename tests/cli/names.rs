//! Names and axioms in arguments, bare names beside an ontology, labels and obsolete classes.

use super::{Folder, Run};

const ZOO: &str = r#"Prefix(:=<http://example.org/zoo#>)
Ontology(<http://example.org/zoo>
SubClassOf(:Lion ObjectIntersectionOf(:Cat ObjectSomeValuesFrom(:eats :Gazelle)))
SubClassOf(:Cat :Animal) DisjointClasses(:Cat :Gazelle) Declaration(Class(:Type))
SubObjectPropertyOf(:eats :needs) TransitiveObjectProperty(:needs) ObjectPropertyDomain(:eats :Animal)
ClassAssertion(:Lion :leo) ObjectPropertyAssertion(:eats :leo :gigi) DataPropertyAssertion(:age :leo "7"^^xsd:integer)
ObjectPropertyAssertion(:needs :leo _:keeper) AnnotationAssertion(rdfs:label _:keeper "the keeper")
AnnotationAssertion(rdfs:label :Lion "king's beast"@en) AnnotationAssertion(rdfs:label :Lion "Löwe"@de)
AnnotationAssertion(rdfs:label :eats "feeds on") AnnotationAssertion(rdfs:label :leo "Leo")
AnnotationAssertion(:note :leo :Cat) AnnotationAssertion(rdfs:comment :Cat "It purrs.")
)"#;

const CELLS: &str = "format-version: 1.2\nontology: xo\n\n\
    [Term]\nid: XO:01\nname: organelle\n\n\
    [Term]\nid: XO:02\nname: cell nucleus\nis_a: XO:01\nrelationship: part_of XO:03\n\n\
    [Term]\nid: XO:03\nname: cell\nis_a: XO:05\n\n\
    [Term]\nid: XO:04\nname: old body\nis_a: XO:01\nis_obsolete: true\n\n\
    [Term]\nid: XO:05\nname: old unit\nis_obsolete: true\n\n\
    [Typedef]\nid: part_of\nname: part of\nxref: BFO:0000050\n";

fn folder() -> Folder {
    Folder::with(&[("zoo.ofn", ZOO), ("cells.obo", CELLS)])
}

fn entails(file: &str, axiom: &str) -> Run {
    folder().run(&["entails", file, "--axiom", axiom])
}

#[test]
fn an_axiom_may_be_in_any_of_three_syntaxes() {
    let zoo = [
        ("'king's beast' <= exists 'feeds on'.Gazelle", 0),
        ("Lion SubClassOf Animal and 'feeds on' some (not Cat)", 0),
        ("Cat SubClassOf: eats some Thing", 1),
        ("eats min 1 SubClassOf Animal", 0),
        ("Class: Lion SubClassOf: :Cat", 0),
        ("Lion DisjointWith <http://example.org/zoo#Gazelle>", 0),
        ("eats o needs SubPropertyOf needs", 0),
        ("eats EquivalentTo needs", 1),
        ("eats Domain Animal", 0),
        ("Transitive: needs", 0),
        ("Transitive eats", 1),
        ("'Leo' Type age some xsd:integer[> 5]", 0),
        ("leo needs gigi", 0),
        ("leo age 8", 1),
        ("DisjointClasses: Lion, Gazelle", 0),
        ("SubClassOf(:Lion ObjectMinCardinality(1 'feeds on' Gazelle))", 0),
        ("SubClassOf( Cat 'king\\'s beast' )", 1),
        ("DataPropertyAssertion(age leo \"7\"^^xsd:integer)", 0),
        ("TransitiveObjectProperty(:needs)", 0),
        ("HasKey(Lion (eats) ())", 1),
        ("leo : Type", 1),
    ];
    let cells = [
        ("XO:02 <= exists BFO:0000050.XO:03", 0),
        ("'cell nucleus' SubClassOf 'part of' some cell", 0),
        ("SubClassOf(XO:02 obo:XO_01)", 0),
        ("XO:01 SubClassOf XO:02", 1),
    ];
    for (file, cases) in [("zoo.ofn", &zoo[..]), ("cells.obo", &cells)] {
        for &(axiom, code) in cases {
            let run = entails(file, axiom);
            assert_eq!((run.code, &*run.err), (code, ""), "{axiom}");
        }
    }
}

#[test]
fn a_bad_axiom_is_refused_in_the_syntax_that_it_looks_like() {
    for (axiom, message) in [
        ("Lion <= ", "--axiom:1:8: expected a name or an expression"),
        ("Lion SubClassOf eats some", "--axiom:1:26: expected a name"),
        ("Lion SubClassOf ZZ:1", "the prefix `ZZ:` is not declared"),
        ("SubClassOf(Lion)", "expected a class expression"),
    ] {
        let run = entails("zoo.ofn", axiom);
        assert!(run.code == 2 && run.err.contains(message), "{axiom}: {}", run.err);
    }
}

#[test]
fn a_name_that_matches_nothing_gets_a_warning_with_the_nearest() {
    for (line, warning) in [
        (&["entails", "zoo.ofn", "--axiom", "Lino <= Cat"][..], "has no class Lino; did you mean Lion?"),
        (
            &["explain", "zoo.ofn", "--axiom", "Lion SubClassOf eat some Cat"],
            "no property eat; did you mean eats?",
        ),
        (
            &["entails", "zoo.ofn", "--axiom", "ClassAssertion(Cat :lea)"],
            "no individual lea; did you mean leo?",
        ),
        (&["entails", "cells.obo", "--axiom", "'cell nucleos' <= cell"], "did you mean 'cell nucleus'?"),
        (&["draw", "model", "zoo.ofn", "--with", "leo : animal"], "did you mean Animal?"),
        (&["draw", "model", "zoo.ofn", "--focus", "gigo"], "did you mean gigi?"),
        (&["classify", "cells.obo", "--format", "dot", "--below", "organele"], "did you mean 'organelle'?"),
    ] {
        let run = folder().run(line);
        assert!(run.err.contains(warning), "{line:?}: {}", run.err);
    }
}

#[test]
fn a_class_in_an_option_has_all_its_names() {
    let draw = |name| folder().run(&["classify", "cells.obo", "--format", "dot", "--below", name]).out;
    let expected = draw("organelle");
    assert!(expected.contains("cell nucleus") && !expected.contains("old"), "{expected}");
    for name in ["XO:01", "'organelle'", "obo:XO_01", "XO_01", "<http://purl.obolibrary.org/obo/XO_01>"] {
        assert_eq!(draw(name), expected, "{name}");
    }
    let focused = folder().run(&["draw", "model", "zoo.ofn", "--focus", ":leo", "--format", "dot"]);
    assert!(focused.out.contains("Leo"), "{focused:?}");
}

#[test]
fn bare_names_beside_an_ontology_are_its_names() {
    let folder = Folder::with(&[
        ("zoo.ofn", ZOO),
        ("clash.dl", "leo : Gazelle"),
        ("imports.dl", "import \"zoo.ofn\"\n`Leo` : forall `feeds on`.Cat"),
        ("slip.dl", "concept Pet\nleo : Gazele and Pet"),
        ("own.dl", "prefix : <http://example.org/farm#>\nleo : Gazelle\ndisjoint Cat, Dog"),
        ("both.dl", "individual tom\ntom : Cat and Dog"),
    ]);
    for files in
        [&["zoo.ofn", "clash.dl"][..], &["clash.dl", "zoo.ofn"], &["imports.dl"], &["own.dl", "both.dl"]]
    {
        let run = folder.run(&[&["check"], files].concat());
        assert!(run.code == 1 && !run.err.contains("warning"), "{files:?}: {run:?}");
    }
    assert_eq!(
        folder.run(&["check", "zoo.ofn", "own.dl"]),
        Run { code: 0, out: "consistent\n".into(), err: "".into() }
    );
    let slip = "warning: slip.dl: the ontology beside it has no class `Gazele`; did you mean Gazelle?\n";
    assert_eq!(
        folder.run(&["check", "zoo.ofn", "slip.dl"]).err.replace(['`', '<', '>'], ""),
        slip.replace('`', "")
    );
    assert!(folder.run(&["check", "zoo.ofn", "own.dl", "both.dl"]).err.contains("`Cat` is ambiguous"));
    assert_eq!(folder.run(&["check", "clash.dl", "slip.dl"]).err, "");
}

#[test]
fn the_language_picks_the_labels() {
    let tree = |options: &[&str]| folder().run(&[&["classify", "zoo.ofn"], options].concat()).out;
    assert!(tree(&[]).contains("king's beast") && tree(&["--language", "fr"]).contains("king's beast"));
    assert!(tree(&["--language", "de-AT"]).contains("Löwe"));
}

#[test]
fn obsolete_classes_leave_the_tree_and_stay_in_the_table() {
    let classify = |options: &[&str]| folder().run(&[&["classify", "cells.obo"], options].concat());
    let tree = classify(&[]);
    assert_eq!(tree.out, "owl:Thing\n  `old unit` (obsolete)\n    cell\n  organelle\n    `cell nucleus`\n");
    assert_eq!(tree.err, "note: 1 obsolete class is left out; --obsolete shows all\n");
    assert!(classify(&["--obsolete"]).out.contains("`old body` (obsolete)"));
    assert!(classify(&["--format", "tsv"]).out.contains("XO_04\t"));
}

#[test]
fn dropped_annotations_are_owned_up_to() {
    let folder = Folder::with(&[("zoo.ofn", ZOO), ("plain.dl", "A <= B\nlabel A \"a\"")]);
    let says_so = |file| folder.run(&["classify", file, "--format", "dl"]).err.contains("annotations");
    assert_eq!(["zoo.ofn", "plain.dl"].map(says_so), [true, false]);
}

#[test]
fn the_library_queries_annotations_only_if_it_has_loaded_them() {
    use autodl::{KnowledgeBase, Options, Reasoner};
    let folder = folder();
    let ask = |kb| Reasoner::new(kb, Options::default())?.answers("SELECT ?l { :leo rdfs:label ?l }");
    let [plain, whole] = [KnowledgeBase::load, KnowledgeBase::load_with_annotations]
        .map(|load: fn(_) -> _| load([folder.path("zoo.ofn")]).and_then(ask));
    assert!(plain.unwrap_err().to_string().contains("without its annotations"));
    assert_eq!(whole.unwrap(), [["\"Leo\""]]);
}

#[test]
fn annotations_can_be_queried() {
    let ask = |file, query| {
        let run = folder().run(&["query", file, "--query", query, "--format", "tsv"]);
        assert_eq!(run.err, "", "{query}");
        run.out.replace("http://example.org/zoo#", "").replace("http://purl.obolibrary.org/obo/", "")
    };
    assert_eq!(ask("zoo.ofn", "SELECT ?x ?l { ?x a :Animal ; rdfs:label ?l }"), "leo\t\"Leo\"\n");
    assert_eq!(ask("zoo.ofn", "SELECT ?l { :leo :needs [ rdfs:label ?l ] }"), "\"the keeper\"\n");
    assert_eq!(ask("zoo.ofn", "SELECT ?c { ?c rdfs:label 'Löwe'@de }"), "Lion\n");
    assert_eq!(ask("zoo.ofn", "SELECT ?t { [ :eats :gigi ] :note/rdfs:comment ?t }"), "\"It purrs.\"\n");
    assert_eq!(ask("zoo.ofn", "SELECT ?x { { :Cat rdfs:comment ?t } UNION { ?x a :Cat } }"), "\nleo\n");
    assert_eq!(ask("zoo.ofn", "ASK { ?x :note ?x }"), "not entailed\n");
    assert_eq!(ask("cells.obo", "SELECT ?l { XO:02 rdfs:label ?l }"), "\"cell nucleus\"\n");
    assert_eq!(ask("cells.obo", "SELECT ?c { ?c owl:deprecated true }"), "XO_04\nXO_05\n");
}
