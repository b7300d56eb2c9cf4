//! Limits on time and memory, large input, and the handling of output.

use std::process::{Command, Stdio};

use super::{Folder, run};

/// A knowledge base whose smallest model has 2⁶⁰ elements.
fn counter() -> String {
    let bit = |bit: usize| {
        let next = bit + 1;
        format!(
            "C{next} == C{bit} and B{bit}\na : not B{bit}\n\
             (C{bit} and B{bit}) or (not C{bit} and not B{bit}) <= forall v.not B{bit}\n\
             (C{bit} and not B{bit}) or (not C{bit} and B{bit}) <= forall v.B{bit}\n"
        )
    };
    (0..60).map(bit).collect::<String>() + "top <= C0 and exists v.top"
}

#[test]
fn a_limit_ends_in_unknown_with_its_name() {
    for (option, value, reason) in [("--timeout", "0.2", "time limit"), ("--memory", "30M", "memory limit")] {
        let run = run("check", &counter(), &[option, value, "--format", "json"]);
        assert_eq!((run.code, &run.json()["verdict"]), (3, &"unknown".into()));
        assert!(run.err.contains(reason), "{run:?}");
    }
}

#[test]
fn the_explicit_engine_refuses_a_large_alphabet() {
    assert_eq!(run("check", &counter(), &["--engine", "explicit"]).verdict(), ("unknown", 3));
}

#[test]
fn deep_and_long_input_is_decided() {
    let nested = format!("a : {}B and {}not B", "exists r.".repeat(10_000), "forall r.".repeat(10_000));
    let chain =
        (0..50_000).map(|at| format!("A{at} <= A{}\n", at + 1)).collect::<String>() + "a : A0 and not A50000";
    let members = (0..50_000).map(|at| format!("A{at}")).collect::<Vec<_>>().join(", ");
    for kb in [nested, chain, format!("disjoint {members}\na : A7 and A49999")] {
        assert_eq!(run("check", &kb, &[]).verdict(), ("inconsistent", 1));
    }
}

#[test]
fn output_never_replaces_an_input_or_an_earlier_result() {
    let folder = Folder::with(&[("kb.dl", "A <= B"), ("bad.dl", "a : bottom"), ("old.tsv", "kept")]);
    assert_eq!(folder.run(&["convert", "kb.dl", "-o", "./kb.dl"]).code, 2);
    assert_eq!(folder.run(&["classify", "bad.dl", "-o", "old.tsv"]).verdict(), ("inconsistent", 1));
    assert_eq!([folder.read("kb.dl"), folder.read("old.tsv")], ["A <= B", "kept"]);
    assert_eq!(folder.run(&["classify", "kb.dl", "-o", "old.tsv"]).code, 0);
    assert_eq!(folder.read("old.tsv"), "A\tB\n");
}

#[test]
fn control_characters_in_names_are_escaped() {
    let kb = "`a\\u{9}b\\u{A}\\u{1B}[31m` <= B";
    let table = run("classify", kb, &["--format", "tsv"]).out;
    assert_eq!((table.lines().count(), table.matches('\t').count()), (1, 1), "{table:?}");
    assert!(!table.contains('\x1b') && !run("classify", kb, &[]).out.contains('\x1b'));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let kb = (0..20_000).map(|at| format!("A{at} <= B\n")).collect::<String>();
    let folder = Folder::with(&[("kb.dl", &kb)]);
    let mut command = Command::new(env!("CARGO_BIN_EXE_autodl"));
    let mut child = command
        .arg("classify")
        .arg(folder.path("kb.dl"))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .expect("autodl starts");
    drop(child.stdout.take());
    let output = child.wait_with_output().expect("autodl ends");
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}
