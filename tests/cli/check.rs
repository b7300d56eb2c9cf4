//! `autodl check` and `autodl info`.

use super::{Folder, run};

const CONSISTENT: (&str, i32) = ("consistent", 0);
const INCONSISTENT: (&str, i32) = ("inconsistent", 1);
const UNKNOWN: (&str, i32) = ("unknown", 3);

/// `base` is consistent, and `extra` makes it inconsistent.
#[track_caller]
fn assert_tipped_by(base: &str, extra: &str) {
    assert_eq!(run("check", base, &[]).verdict(), CONSISTENT);
    assert_eq!(run("check", &format!("{base}\n{extra}"), &[]).verdict(), INCONSISTENT);
}

#[test]
fn several_files_and_standard_input_form_one_kb() {
    let folder = Folder::with(&[("t box.dl", "A <= not B"), ("a.dl", "a : A")]);
    assert_eq!(folder.run(&["check", "t box.dl", "a.dl"]).verdict(), CONSISTENT);
    let run = folder.feed(&["check", "t box.dl", "a.dl", "-"], "a : B");
    assert_eq!(run.verdict(), INCONSISTENT);
    assert!(run.err.contains("autodl explain"), "{run:?}");
}

#[test]
fn names_are_unique_only_on_request_in_both_engines() {
    let kb = "a : atmost 1 r\n(a, b) : r\n(a, c) : r";
    for engine in ["lazy", "explicit"] {
        assert_eq!(run("check", kb, &["--engine", engine]).verdict(), CONSISTENT);
        assert_eq!(run("check", kb, &["--engine", engine, "--unique-names"]).verdict(), INCONSISTENT);
    }
}

#[test]
fn a_successor_cannot_be_in_the_empty_concept() {
    assert_tipped_by("(b, c) : not s\nc : exists r.A", "c : forall r.bottom");
}

#[test]
fn numbers_are_binary() {
    let base = "a : atleast 1000000000000 r.A and atleast 1000000000000 r.B and atmost 1500000000000 r";
    assert_tipped_by(
        &format!("{base}\na : atmost 500000000000 r.(A and B)"),
        "a : atmost 499999999999 r.(A and B)",
    );
}

#[test]
fn a_parent_is_counted_by_its_child() {
    assert_tipped_by("a : exists r.(atmost 1 inv(r) and exists inv(r).B)", "a : not B");
}

#[test]
fn a_nominal_counts_the_unnamed_elements_that_point_to_it() {
    assert_tipped_by(
        "a : exists s.atleast 20 s.exists r.{o}\no : atmost 1000000000 inv(r)",
        "top <= forall r.{o}\na : exists s.(atleast 3 s.exists q.{o})\no : atmost 2 inv(q)",
    );
}

#[test]
fn pigeons_do_not_fit_into_fewer_holes() {
    let pigeonhole = |pigeons: usize, holes: usize| {
        let options =
            |pigeon| (0..holes).map(|hole| format!("P{pigeon}-{hole}")).collect::<Vec<_>>().join(" or ");
        let rivals =
            |hole| (0..pigeons).map(|pigeon| format!("P{pigeon}-{hole}")).collect::<Vec<_>>().join(", ");
        let seated = (0..pigeons).map(|pigeon| format!("Loft <= {}\n", options(pigeon)));
        seated.chain((0..holes).map(|hole| format!("disjoint {}\n", rivals(hole)))).collect::<String>()
            + "a : exists r.Loft"
    };
    assert_eq!(run("check", &pigeonhole(12, 12), &[]).verdict(), CONSISTENT);
    let crowded =
        run("check", &pigeonhole(12, 11), &["--stats", "--format", "json", "--threads", "1"]).json();
    assert_eq!(crowded["verdict"], "inconsistent");
    assert!(crowded["stats"]["conflicts"].as_u64().is_some_and(|conflicts| conflicts < 20_000), "{crowded}");
}

#[test]
fn a_position_borrows_a_won_letter() {
    let kb = "a : exists s.(exists r.A and forall r.(B and C) and forall r.B and forall r.C) and exists t.exists t.(exists r.A and forall r.B)";
    let stats = &run("check", kb, &["--stats", "--format", "json", "--threads", "1"]).json()["stats"];
    assert_eq!(stats["shared_wins"], 1, "{stats}");
}

#[test]
fn finite_value_spaces_are_counted() {
    assert_tipped_by("a : atleast 256 p.xsd:byte", "a : forall p.not {0}");
    assert_tipped_by(
        "key A : data p\nA <= exists p.xsd:boolean\na : A\nb : A\nc : A\na != b",
        "different a, b, c",
    );
}

#[test]
fn an_unknown_datatype_is_unconstrained() {
    let prefix = "prefix ex: <http://example.org/>\ndatatype ex:T\n";
    let open = run("check", &format!("{prefix}range p : ex:T\n(a, 5) : p"), &[]);
    assert_eq!(open.verdict(), CONSISTENT);
    assert_eq!(open.err.matches("http://example.org/T").count(), 1, "{open:?}");
    assert_eq!(
        run("check", &format!("{prefix}a : exists p.ex:T and forall p.not ex:T"), &[]).verdict(),
        INCONSISTENT
    );
    let two = format!("{prefix}functional data p\n(a, \"x\"^^ex:T) : p\n(a, \"y\"^^ex:T) : p");
    assert_ne!(run("check", &two, &[]).verdict(), INCONSISTENT);
}

#[test]
fn a_counted_non_simple_role_is_reported_with_its_cause() {
    let kb = "transitive t\nrole t <= r\nA <= atmost 1 r\na : A and not A";
    let refused = run("check", kb, &[]);
    assert_eq!(refused.verdict(), UNKNOWN);
    for place in ["kb.dl:3: A <= atmost 1 r", "kb.dl:1: transitive t", "kb.dl:2: role t <= r"] {
        assert!(refused.err.contains(place), "{refused:?}");
    }
    let lenient = run("check", kb, &["--ignore-unsupported"]);
    assert_eq!(lenient.verdict(), INCONSISTENT);
    assert!(
        lenient.err.contains("1 axiom(s) were left out") && lenient.err.contains("kb.dl:3"),
        "{lenient:?}"
    );
}

#[test]
fn a_win_is_unknown_where_decidability_is_open() {
    let kb = "transitive t\ntransitive u\na : forall (t and u).A and exists inv(t).{b} and atmost 3 r";
    assert_eq!(run("check", kb, &[]).verdict(), UNKNOWN);
    assert_eq!(run("check", &format!("{kb}\na : exists (t and u).not A"), &[]).verdict(), INCONSISTENT);
}

#[test]
fn coherence_lists_the_empty_classes() {
    let kb = "A <= B and not B\nC <= exists r.A\nD <= B";
    assert_eq!(run("check", kb, &[]).verdict(), CONSISTENT);
    let incoherent = run("check", kb, &["--coherent"]);
    assert_eq!((&incoherent.out[..], incoherent.code), ("incoherent\nA\nC\n", 1));
    assert_eq!(run("check", "D <= B", &["--coherent"]).verdict(), CONSISTENT);
}

#[test]
fn bad_input_shows_its_place() {
    let run = run("check", "A <= B\nC <= and D", &[]);
    assert_eq!((&run.out[..], run.code), ("", 2));
    assert!(
        run.err.contains("kb.dl:2:6") && run.err.contains("C <= and D") && run.err.contains("expected"),
        "{run:?}"
    );
}

#[test]
fn info_names_the_logic() {
    let info = run(
        "info",
        "transitive t\nrole r <= t\nA <= atleast 2 (r and s).{a} or not B",
        &["--format", "json"],
    )
    .json();
    assert_eq!((&info["logic"], &info["sizes"]["axioms"]), (&"SHOQ⊓".into(), &3.into()));
}

#[test]
fn the_statistics_name_the_solver() {
    for command in ["check", "classify"] {
        for (engine, solver) in [("lazy", "on-the-fly"), ("explicit", "global fixpoint")] {
            let run = run(command, "A <= exists r.A", &["--stats", "--engine", engine]);
            assert!(run.code == 0 && run.err.contains(&format!("solver: {solver}\n")), "{run:?}");
        }
    }
}
