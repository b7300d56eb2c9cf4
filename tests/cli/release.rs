//! `convert`, `reason`, `extract`, `ask`, `diff` and `info --profile`.

use super::Folder;

const BODY: &str = r#"format-version: 1.2
data-version: 1
ontology: xo

[Term]
id: XO:1
name: organ

[Term]
id: XO:2
name: heart
def: "It pumps." [PMID:1]
is_a: XO:1
is_a: XO:6
relationship: part_of XO:3

[Term]
id: XO:3
name: chest
relationship: part_of XO:4

[Term]
id: XO:4
name: body

[Term]
id: XO:5
name: body organ
intersection_of: XO:1
intersection_of: part_of XO:4

[Term]
id: XO:6
name: muscle

[Typedef]
id: part_of
name: part of
xref: BFO:0000050
is_transitive: true
"#;

const FAMILY: &str = "prefix : <urn:f:>
Parent == exists child.top\ninverse child, parent\nrole son <= child\nrange son : Male\ndisjoint Male, Female
(ann, bob) : son\ndata age <= number\nfunctional number\n(bob, 7) : age";

fn folder() -> Folder {
    Folder::with(&[("body.obo", BODY), ("family.dl", FAMILY)])
}

/// The stanza of `id` in `text`, without its first lines.
fn stanza<'a>(text: &'a str, id: &str) -> Vec<&'a str> {
    let own = text.split("\n\n").find(|stanza| stanza.contains(&format!("id: {id}\n"))).unwrap_or_default();
    own.lines().skip(3).filter(|line| !line.starts_with("def:")).collect()
}

#[test]
fn convert_writes_what_each_extension_says_and_loses_nothing() {
    let folder = folder();
    let expected = folder.run(&["convert", "body.obo", "--format", "obo"]).out;
    assert!(expected.contains("def: \"It pumps.\" [PMID:1]"));
    for (name, mark) in [
        ("a.rdf", "<rdf:RDF"),
        ("a.nt", "> <"),
        ("a.jsonld", "\"@id\""),
        ("a.owx", "<Ontology"),
        ("a.omn", "Class: "),
        ("a.owl", "Ontology("),
    ] {
        assert_eq!(folder.run(&["convert", "body.obo", "-o", name]).err, "");
        assert!(folder.read(name).contains(mark), "{name}");
        assert_eq!(folder.run(&["convert", name, "--format", "obo"]).out, expected, "{name}");
    }
}

#[test]
fn reason_puts_direct_superclasses_in_place_of_indirect_ones() {
    let folder = folder();
    let heart = |options: &[&str]| {
        let run = folder.run(&[&["reason", "body.obo", "--format", "obo"], options].concat());
        assert_eq!((run.code, &*run.err), (0, ""));
        stanza(&run.out, "XO:2").join("\n")
    };
    let (muscle, chest) = ("is_a: XO:6 ! muscle", "relationship: part_of XO:3 ! chest");
    assert_eq!(heart(&[]), format!("is_a: XO:5 ! body organ\n{muscle}\n{chest}"));
    assert!(heart(&["-s", "false"]).starts_with("is_a: XO:1"));
    assert_eq!(
        heart(&["-a", "true", "-x", "true"]),
        format!("is_a: XO:5 {{is_inferred=\"true\"}} ! body organ\n{muscle}\n{chest}")
    );
    assert_eq!(folder.run(&["reason", "body.obo", "--version-iri", "urn:v2", "-o", "release.owl"]).code, 0);
    assert!(folder.read("release.owl").contains("<owl:versionIRI rdf:resource=\"urn:v2\"/>"));
}

#[test]
fn relax_materialize_and_reduce_shape_the_inclusions() {
    let folder = folder();
    let run = |options: &[&str]| {
        folder.run(&[&["reason", "body.obo", "-A", "none", "--format", "obo"], options].concat()).out
    };
    let relaxed = run(&["--relax"]);
    assert!(
        ["is_a: XO:1 ! organ", "relationship: part_of XO:4 ! body"]
            .iter()
            .all(|line| stanza(&relaxed, "XO:5").contains(line))
    );
    assert!(
        stanza(&run(&["--materialize", "'part of'"]), "XO:5").contains(&"relationship: part_of XO:4 ! body")
    );
    assert!(
        !stanza(&run(&["--materialize", "BFO:0000050", "--reduce"]), "XO:2").contains(&"is_a: XO:1 ! organ")
    );

    // The second inclusion follows from the first only by way of itself.
    let circular = "transitive r\nA <= B\nA <= exists r.X\nB <= exists r.A";
    assert!(
        folder.feed(&["reason", "-", "--reduce", "--format", "dl"], circular).out.contains("A <= exists r.X")
    );
}

#[test]
fn each_generator_infers_its_kind_of_axiom() {
    let folder = folder();
    for (generator, axioms) in [
        ("ClassAssertion", &["ann : Parent", "bob : Male"][..]),
        ("PropertyAssertion", &["(ann, bob) : child", "(bob, ann) : parent", "(bob, 7) : number"]),
        ("DisjointClasses", &["disjoint Male, Female"]),
        ("ObjectPropertyDomain ObjectPropertyRange", &["domain son : Parent", "range parent : Parent"]),
        ("SubObjectProperty SubDataProperty", &["role son <= child", "data age <= number"]),
        (
            "InverseObjectProperties DataPropertyCharacteristic",
            &["inverse child, parent", "functional data age"],
        ),
    ] {
        let run = folder.run(&["reason", "family.dl", "-n", "true", "-A", generator, "--format", "dl"]);
        assert!(
            axioms.iter().all(|axiom| run.out.lines().any(|line| line == *axiom)),
            "{generator}: {run:?}"
        );
        assert!(!run.out.contains("=="));
    }
}

#[test]
fn imports_stay_imports_unless_they_are_merged() {
    let folder = Folder::with(&[
        ("main.dl", "ontology <urn:main>\nimport <urn:base>\nA <= B"),
        ("base.dl", "ontology <urn:base>\nB <= exists r.C"),
    ]);
    let has = |arguments: &[&str]| {
        let out = folder.run(&[arguments, &["main.dl", "--format", "ofn"]].concat()).out;
        ["Import(<urn:base>)", "ObjectSomeValuesFrom"].map(|part| out.contains(part))
    };
    assert_eq!([has(&["reason"]), has(&["convert", "--keep-imports"])], [[true, false]; 2]);
    assert_eq!([has(&["reason", "--merge"]), has(&["convert"])], [[false, true]; 2]);
}

#[test]
fn reason_refuses_an_incoherent_ontology_with_its_root_causes() {
    let broken = BODY.replace("name: muscle", "name: muscle\ndisjoint_from: XO:1")
        + "\n[Term]\nid: XO:7\nname: left heart\nis_a: XO:2\n";
    let folder = Folder::with(&[("broken.obo", &broken), ("out.owl", "earlier")]);
    let run = folder.run(&["reason", "broken.obo", "-o", "out.owl", "-D", "debug.ofn"]);
    assert_eq!(run.verdict(), ("incoherent", 1));
    for part in [
        "heart is unsatisfiable (root cause)",
        "broken.obo:14: heart <= muscle",
        "`left heart` is unsatisfiable (inherited from heart)",
    ] {
        assert!(run.out.contains(part), "{run:?}");
    }
    assert_eq!(folder.read("out.owl"), "earlier");
    assert_eq!(folder.run(&["check", "--coherent", "debug.ofn"]).verdict(), ("incoherent", 1));

    for (text, allowed, verdict) in [
        ("A == B", "asserted-only", None),
        ("A == B", "none", Some("equivalent classes")),
        ("A <= B\nB <= A", "asserted-only", Some("equivalent classes")),
        ("domain r : bottom", "all", Some("incoherent")),
        ("a : A and not A", "all", Some("inconsistent")),
    ] {
        let run = folder.feed(&["reason", "-", "-e", allowed], text);
        assert_eq!((run.code == 1).then(|| run.verdict().0), verdict, "{run:?}");
        assert_eq!(run.out.contains("<stdin>:1: "), verdict.is_some(), "{run:?}");
    }
}

#[test]
fn extract_writes_a_module_with_its_annotations() {
    let folder = Folder::with(&[("body.obo", BODY), ("terms.txt", "# wanted\nXO:3 # chest\nXO:99\n")]);
    let run = folder.run(&[
        "extract",
        "body.obo",
        "--method",
        "BOT",
        "--term-file",
        "terms.txt",
        "--format",
        "obo",
    ]);
    assert_eq!(
        run.out.lines().filter_map(|line| line.strip_prefix("name: ")).collect::<Vec<_>>(),
        ["chest", "body", "part of"]
    );
    assert!(run.err.contains("XO:99"), "{run:?}");
    let top = folder.run(&["extract", "body.obo", "-m", "top", "-t", "muscle", "--format", "obo"]).out;
    assert!(top.contains("It pumps."));
    assert_eq!(folder.run(&["extract", "body.obo", "--term", "XO:99"]).code, 2);
}

#[test]
fn ask_answers_a_dl_query() {
    let folder = folder();
    let ask = |arguments: &[&str]| folder.run(&[&["ask"], arguments].concat()).out;
    for expression in
        ["'part of' some body", "exists BFO:0000050.XO:4", "ObjectSomeValuesFrom(BFO:0000050 XO:4)"]
    {
        assert_eq!(ask(&["body.obo", expression, "--subclasses"]), "`body organ`\nchest\nheart\n");
    }
    assert_eq!(ask(&["body.obo", "'part of' some body", "--direct"]), "`body organ`\nchest\n");
    assert_eq!(ask(&["body.obo", "heart", "--superclasses", "--direct"]), "`body organ`\nmuscle\n");
    assert_eq!(ask(&["body.obo", "organ and 'part of' some body", "--equivalents"]), "`body organ`\n");
    assert_eq!(ask(&["family.dl", "parent some Parent", "--instances", "--format", "tsv"]), "urn:f:bob\n");
    assert_eq!(ask(&["family.dl", "Thing", "--instances", "--direct"]), "");
    assert!(folder.run(&["ask", "body.obo", "'part of' some"]).err.contains("is cut short"));
    assert!(folder.run(&["ask", "body.obo", "haert"]).err.contains("heart"));
}

#[test]
fn diff_names_the_edits_behind_each_change() {
    let edited =
        BODY.replace("is_transitive: true\n", "").replace("name: muscle", "name: *muscle* `<b>`\nis_a: XO:1");
    let folder = Folder::with(&[("old.obo", BODY), ("new.obo", &edited)]);
    let run = folder.run(&["diff", "old.obo", "new.obo"]);
    assert_eq!(run.verdict(), ("changed", 1));
    assert!(
        run.out.ends_with("lost: heart <= `body organ`\n  removed old.obo:40: transitive `part of`\n"),
        "{run:?}"
    );
    assert!(run.out.contains("  added new.obo:35: "), "{run:?}");
    let markdown = folder.run(&["diff", "old.obo", "new.obo", "--format", "markdown"]).out;
    assert!(
        markdown.contains(
            "- `heart` is below `body organ`\n  - removed `` transitive `part of` `` at `old.obo:40`"
        ),
        "{markdown}"
    );

    folder.run(&["reason", "old.obo", "--relax", "-o", "release.owl"]);
    assert_eq!(folder.run(&["diff", "old.obo", "release.owl"]).verdict(), ("unchanged", 0));
}

#[test]
fn info_lists_the_axioms_outside_a_profile() {
    let folder = folder();
    assert_eq!(folder.run(&["info", "body.obo", "--profile", "EL"]).verdict(), ("in profile", 0));
    let run = folder.run(&["info", "family.dl", "--profile", "el"]);
    assert_eq!(
        (&*run.out, run.code),
        ("not in profile\n  family.dl:3: inverse child, parent\n    EL has no inverse properties\n", 1)
    );
}

#[test]
fn classify_prints_a_plain_list_of_the_axioms_that_it_saves() {
    let folder = folder();
    let printed = folder.run(&["classify", "body.obo", "--format", "ofn"]).out;
    folder.run(&["classify", "body.obo", "-o", "saved.ofn"]);
    let saved = folder.read("saved.ofn");
    let axioms = |text: &str| -> std::collections::BTreeSet<String> {
        text.lines().filter(|line| line.ends_with(')') && !line.starts_with('#')).map(String::from).collect()
    };
    assert!(printed.contains("SubClassOf(") && !printed.contains("\n#"), "{printed}");
    assert_eq!(axioms(&printed), axioms(&saved));
}
