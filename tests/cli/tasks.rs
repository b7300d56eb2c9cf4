//! `autodl entails`, `classify`, `realize`, `explain` and `convert`.

use super::{Folder, run};

const ZOO: &str = include_str!("../../examples/zoo.dl");

#[track_caller]
fn assert_entails(kb: &str, entailed: &[&str], open: &[&str]) {
    for (axioms, verdict) in [(entailed, ("entailed", 0)), (open, ("not entailed", 1))] {
        for axiom in axioms {
            assert_eq!(run("entails", kb, &["--axiom", axiom]).verdict(), verdict, "{axiom}");
        }
    }
}

#[test]
fn the_failing_axioms_of_a_conclusion_are_listed() {
    let folder =
        Folder::with(&[("kb.dl", "A <= B\nB <= C"), ("goal.dl", "A <= C\nC <= A\nB <= C or D\nD <= A")]);
    let run = folder.run(&["entails", "kb.dl", "goal.dl"]);
    assert_eq!((&run.out[..], run.code), ("not entailed\n  goal.dl:2: C <= A\n  goal.dl:4: D <= A\n", 1));
}

#[test]
fn an_inconsistent_kb_entails_everything_with_a_warning() {
    let run = run("entails", "a : bottom", &["--axiom", "A <= B"]);
    assert_eq!(run.verdict(), ("entailed", 0));
    assert!(run.err.contains("inconsistent"), "{run:?}");
}

#[test]
fn anonymous_individuals_in_a_conclusion_are_existential() {
    let kb = "a : exists r.(A and exists s.B) and exists r.C";
    assert_entails(
        kb,
        &["(a, _:x) : r\n(_:x, _:y) : s\n_:y : B", "_:y : B", "(_:z, _:x) : r\n_:x : C"],
        &["(a, _:x) : r\n_:x : A\n_:x : C", "_:x : D"],
    );
}

#[test]
fn axioms_about_data_keys_and_rules_can_be_conclusions() {
    let kb = "data p <= q\nrange q : xsd:byte\nfunctional data q\ndomain data q : A\n(a, 5) : p\ndata o\nkey A : data q\nB <= A\nkey C : r\nrole r <= s";
    let entailed = [
        "range p : xsd:integer",
        "functional data p",
        "(a, 5.0) : q",
        "(a, 6) : not p",
        "key B : data p",
        "key (C and B) : r",
        "rule r(?x, ?y), B(?y) -> s(?x, ?y), A(?y)",
    ];
    let open = [
        "data q <= p",
        "disjoint data p, o",
        "range p : xsd:positiveInteger",
        "(a, 5) : o",
        "key A : data o",
        "key C : s",
        "rule s(?x, ?y) -> r(?x, ?y)",
    ];
    assert_entails(kb, &entailed, &open);
}

#[test]
fn the_tree_shows_labels_equivalents_and_empty_classes() {
    let kb = "A <= B\nB == C\nD <= A and not C\ntop <= E\nlabel A \"first one\"";
    assert_eq!(
        run("classify", kb, &[]).out,
        "owl:Thing == E\n  B == C\n    `first one`\nowl:Nothing (unsatisfiable)\n  D\n"
    );
    let owl = "http://www.w3.org/2002/07/owl#";
    let rows = format!("A\tB\nA\tC\nB\tC\nC\tB\nD\t{owl}Nothing\n{owl}Thing\tE\n");
    assert_eq!(run("classify", kb, &["--format", "tsv"]).out, rows);
}

#[test]
fn classify_can_list_indirect_new_and_property_inclusions() {
    let kb =
        "A <= B\nB <= exists r.C\nexists s.top <= D\nrole r <= s\nrole s / s <= t\nreflexive s\ndata p <= q";
    assert_eq!(run("classify", "A <= B\nB <= C", &["--indirect"]).out, "A <= B\nA <= C\nB <= C\n");
    assert_eq!(run("classify", "A <= B\nB <= C and D", &["--new"]).out, "B <= C\nB <= D\n");
    assert_eq!(run("classify", kb, &["--properties", "--format", "tsv"]).out, "p\tq\nr\ts\ns\tt\n");
}

#[test]
fn inferred_axioms_are_an_ontology_with_the_same_hierarchy() {
    let folder = Folder::with(&[("zoo.dl", ZOO)]);
    let expected = folder.run(&["classify", "zoo.dl", "--format", "tsv"]).out;
    for output in ["inferred.owl", "inferred.ttl", "inferred.dl"] {
        assert_eq!(folder.run(&["classify", "zoo.dl", "-o", output]).code, 0);
        assert_eq!(folder.run(&["classify", output, "--format", "tsv"]).out, expected, "{output}");
    }
}

#[test]
fn realize_lists_direct_types_and_on_request_more() {
    let kb = "A <= B\na : A\nb : C or D\nC <= B\nD <= B\ntransitive t\n(a, b) : t\n(b, c) : t\nd : {c}";
    assert_eq!(run("realize", kb, &["--format", "tsv"]).out, "a\tA\nb\tB\n");
    assert_eq!(
        run("realize", kb, &["--all", "--properties", "--same"]).out,
        "a : A, B\n  t b\n  t c\n  t d\nb : B\n  t c\n  t d\nc : top\n  = d\nd : top\n  = c\n"
    );
}

#[test]
fn realize_finds_edges_that_an_unsafe_role_implies() {
    assert_eq!(
        run("realize", "b : forall (not s).not {a}", &["--properties", "--format", "tsv"]).out,
        "b\ts\ta\n"
    );
}

#[test]
fn root_causes_come_before_the_classes_that_inherit_them() {
    let run = run("explain", "Heir <= exists r.Root\nOther <= B\nRoot <= B\nRoot <= not B", &[]);
    let expected = "incoherent\n\nRoot is unsatisfiable (root cause)\n  kb.dl:3: Root <= B\n  kb.dl:4: Root <= not B\n\n\
                    Heir is unsatisfiable (inherited from Root)\n  kb.dl:1: Heir <= exists r.Root\n  kb.dl:3: Root <= B\n  kb.dl:4: Root <= not B\n";
    assert_eq!((&run.out[..], run.code), (expected, 0));
}

#[test]
fn explain_finds_different_sets() {
    let json = run(
        "explain",
        "A <= B\nB <= D\nA <= C\nC <= D\nD <= E",
        &["--axiom", "A <= D", "--max", "5", "--format", "json"],
    )
    .json();
    let lines = |explanation: &serde_json::Value| [0, 1].map(|at| explanation[at]["line"].as_u64());
    let mut found: Vec<_> =
        json["claims"][0]["explanations"].as_array().into_iter().flatten().map(lines).collect();
    found.sort_unstable();
    assert_eq!(found, [[Some(1), Some(2)], [Some(3), Some(4)]]);
}

#[test]
fn nothing_to_explain_is_a_no() {
    assert_eq!(run("explain", "A <= B", &[]).verdict(), ("consistent", 1));
    assert_eq!(run("explain", "A <= B", &["--axiom", "B <= A"]).verdict(), ("not entailed", 1));
}

#[test]
fn output_is_the_same_for_any_number_of_threads() {
    let class = |at: usize| {
        format!(
            "A{at} <= A{} or exists r.(A{} and forall inv(r).A{})\ni{at} : A{at}\n",
            at / 2,
            at / 3,
            at / 2
        )
    };
    let kb = (1..400).map(class).collect::<String>() + "Odd <= A399 and not A199 and forall r.bottom";
    for command in ["classify", "realize", "explain"] {
        let alone = run(command, &kb, &["--threads", "1"]);
        assert_eq!((alone.code, &alone.err[..]), (0, ""));
        assert_eq!(run(command, &kb, &["--threads", "4"]), alone, "{command}");
    }
}

#[test]
fn conversions_entail_each_other() {
    let folder = Folder::with(&[("kb.dl", &ZOO.replace("Elephant * Mouse <= biggerThan", ""))]);
    for output in ["out.ofn", "out.ttl", "out.dl"] {
        assert_eq!(folder.run(&["convert", "kb.dl", "-o", output]).code, 0);
        assert_eq!(folder.run(&["entails", "kb.dl", output]).verdict(), ("entailed", 0));
        assert_eq!(folder.run(&["entails", output, "kb.dl"]).verdict(), ("entailed", 0));
    }
}
