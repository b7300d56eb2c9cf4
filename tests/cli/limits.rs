//! Limits on time, memory and the input, and the handling of output.

use std::collections::BTreeMap;
use std::io::Write;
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
fn a_long_disjointness_is_decided() {
    let members = (0..50_000).map(|at| format!("A{at}")).collect::<Vec<_>>().join(", ");
    let kb = format!("disjoint {members}\na : A7 and A49999");
    assert_eq!(run("check", &kb, &[]).verdict(), ("inconsistent", 1));
}

#[test]
fn hundreds_of_individuals_that_must_be_equal_share_their_facts() {
    let star: String = (0..300).map(|at| format!("r(hub, a{at})\n")).collect();
    let path: String = (0..299).map(|at| format!("r(b{at}, a{at})\nr(b{at}, a{})\n", at + 1)).collect();
    for edges in [star, path] {
        let kb = format!("top <= atmost 1 r\n{edges}s(a150, c)\na299 : forall s.A\n");
        assert_eq!(run("check", &kb, &[]).verdict(), ("consistent", 0));
        for clash in ["c : not A", "different a7, a298"] {
            assert_eq!(run("check", &(kb.clone() + clash), &[]).verdict(), ("inconsistent", 1), "{clash}");
        }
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

#[test]
fn input_past_a_limit_is_refused_under_a_cap_on_time_and_memory() {
    let entities: String = (1..30).map(|at| format!("<!ENTITY e{at} '&e{0};&e{0};'>", at - 1)).collect();
    let entities = format!("<!DOCTYPE Ontology [<!ENTITY e0 '{}'>{entities}]>", "x".repeat(9_999));
    let pattern = |pattern: &str| format!("a : exists p.xsd:string[pattern \"{pattern}\"]");
    let chains: String = (0..60).map(|at| format!("role r{at} / r{at} <= r{}\n", at + 1)).collect();
    let each = |count: usize, line: fn(usize) -> String| (0..count).map(line).collect::<String>();
    let cases = each(14, |at| format!("transitive t{at}\ntransitive u{at}\n"))
        + &format!("a : forall ({}t0).A", each(14, |at| format!("(t{at} or u{at}) and ")));
    let triples = each(12, |at| {
        format!(
            "disjoint A{at}, B{at}, C{at}\na : atleast 2 r.A{at} and atleast 2 r.B{at} and atleast 3 r.C{at}\n"
        )
    });
    for (kb, query, code, cause) in [
        (cases, None, 3, "more than 10,000 cases"),
        (triples + "a : atmost 7 r", None, 3, "more than 50000 kinds of successor"),
        (
            "a : A and atmost 1001 (not r)\nA <= exists s.A and forall inv(r).bottom\n".to_string()
                + "inverse functional s\na : forall inv(s).bottom",
            None,
            3,
            "than 100 new",
        ),
        (chains + "a : forall r60.A and exists r0.top", None, 3, "a role automaton needs more than"),
        (format!("a : {}A", "not ".repeat(100_002)), None, 2, "nested more than 100000"),
        (format!("a : atleast {} r", "9".repeat(30)), None, 2, "a number from 0 to"),
        (format!("a : atleast {} r", "9".repeat(19)), None, 3, "above the limit of"),
        (entities + "<Ontology>&e29;</Ontology>", None, 2, "entities expand past the limit"),
        (pattern("((a{1000}){1000}){1000}"), None, 3, "more than 1000000 transitions"),
        (pattern(&["(".repeat(101), ")".repeat(101)].concat()), None, 3, "more than 100 brackets"),
        ("a : A".into(), Some("q(?x) :- A(?x)\n".repeat(257)), 2, "at most 256 rules"),
        ("a : A".into(), Some(format!("q(?x) :- {}A(?x)", "A(?x), ".repeat(256))), 2, "at most 256 atoms"),
        ("a : A".into(), Some(format!("ASK {{ {} }}", "{ {} UNION {} }".repeat(9))), 2, "than 256 branches"),
        ("a : A".into(), Some(format!("ASK {}", "{".repeat(3_000_000))), 2, "at most 20000 brackets"),
    ] {
        let folder = Folder::with(&[("kb", &kb), ("query", query.as_deref().unwrap_or_default())]);
        let command: &[_] = if query.is_some() { &["query", "kb", "query"] } else { &["check", "kb"] };
        let run = folder.run(&[command, &["--timeout", "60", "--memory", "1G"]].concat());
        assert!(run.code == code && run.err.contains(cause), "{kb:.60}: {}: {:.900}", run.code, run.err);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_limit_on_the_address_space_leaves_room_to_work_and_never_ends_in_an_abort() {
    let nested = |depth| format!("a : {}A and forall r.bottom", "exists r.".repeat(depth));
    let (deep, deeper) = (nested(5_000), nested(99_000));
    let folder =
        Folder::with(&[("kb.dl", "A <= B\nB <= bottom\na : A"), ("deep.dl", &deep), ("deeper.dl", &deeper)]);
    let run = |kibibytes: u32, command: &str| {
        let script = format!("ulimit -v {kibibytes}; {command}");
        folder.execute(assert_cmd::Command::new("sh").args(["-c", &script, env!("CARGO_BIN_EXE_autodl")]))
    };
    for command in ["$0 check kb.dl", "$0 check kb.dl --threads 200", "$0 check deep.dl --threads 200"] {
        assert_eq!(run(2_000_000, command).verdict(), ("inconsistent", 1), "{command}");
    }
    assert_eq!(run(2_000_000, "$0 explain kb.dl").verdict(), ("inconsistent", 0));
    let too_deep = run(400_000, "$0 check deeper.dl");
    assert!(too_deep.code == 2 && too_deep.err.contains("nested more than"), "{:.300}", too_deep.err);
    let endless = run(400_000, "$0 check - --format json < /dev/zero");
    assert_eq!((endless.code, &endless.json()["reason"]), (3, &"the memory limit was reached".into()));
}

/// The names and contents of the files in `folder`.
fn files(folder: &Folder) -> BTreeMap<String, String> {
    let names = folder.path("").read_dir().expect("the folder exists").flatten();
    let names = names.map(|entry| entry.file_name().to_string_lossy().into_owned());
    names.map(|name| (name.clone(), folder.read(&name))).collect()
}

#[test]
fn the_time_limit_ends_each_command_and_leaves_the_output_alone() {
    let folder = Folder::with(&[("kb.dl", &counter()), ("old.txt", "kept")]);
    let before = files(&folder);
    for command in
        ["check", "classify", "realize", "explain", "demo", "entails --axiom a:B0", "query --query ASK{}"]
    {
        let line = format!("{command} kb.dl --timeout 0.1 -o old.txt");
        assert_eq!(folder.run(&line.split(' ').collect::<Vec<_>>()).verdict(), ("unknown", 3), "{command}");
        assert_eq!(files(&folder), before, "{command}");
    }
}

#[test]
fn limits_end_the_reading_of_input_that_has_no_end() {
    for (limit, is_fed, reason) in
        [("--timeout=0.1", false, "time limit"), ("--memory=50M", true, "memory limit")]
    {
        let mut command = Command::new(env!("CARGO_BIN_EXE_autodl"));
        command
            .args(["convert", "-", limit])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn().expect("autodl starts");
        let (mut input, comments) = (child.stdin.take().expect("it is piped"), "#\n".repeat(50_000));
        if is_fed {
            assert!((0..10_000).any(|_| input.write_all(comments.as_bytes()).is_err()), "it took a gigabyte");
        }
        let output = child.wait_with_output().expect("autodl ends");
        assert_eq!((output.status.code(), &output.stdout[..]), (Some(3), &b"unknown\n"[..]));
        assert!(String::from_utf8_lossy(&output.stderr).contains(reason));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_ends_a_run_and_leaves_no_file_behind() {
    let folder = Folder::with(&[("kb.dl", &counter()), ("old.dl", "kept")]);
    let before = files(&folder);
    // Ctrl-C comes during the game. The limit on the size of files sends its signal in the middle of the writing.
    for (script, signal) in [
        ("timeout --preserve-status -s INT 0.3 $0 classify kb.dl --timeout 20 -o old.dl", 2),
        ("ulimit -c 0; ulimit -f 1; $0 convert kb.dl -o old.dl", 25),
        ("ulimit -c 0; ulimit -f 1; $0 convert kb.dl -o new.dl", 25),
    ] {
        let script = format!("{script}; exit $?");
        let run = folder.execute(assert_cmd::Command::new("sh").args([
            "-c",
            &script,
            env!("CARGO_BIN_EXE_autodl"),
        ]));
        assert_eq!((run.code, files(&folder)), (128 + signal, before.clone()), "{script}: {run:?}");
    }
}

#[cfg(unix)]
#[test]
fn output_keeps_the_permissions_and_the_link_that_it_replaces() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::with(&[("kb.dl", "A <= B"), ("old.tsv", "")]);
    std::fs::set_permissions(folder.path("old.tsv"), PermissionsExt::from_mode(0o640)).expect("it is ours");
    symlink("old.tsv", folder.path("link.tsv")).expect("a link can be made");
    assert_eq!(folder.run(&["classify", "kb.dl", "-o", "link.tsv"]).code, 0);
    assert_eq!(files(&folder).into_values().collect::<Vec<_>>(), ["A <= B", "A\tB\n", "A\tB\n"]);
    assert_eq!(folder.path("old.tsv").metadata().expect("it exists").permissions().mode() & 0o777, 0o640);
}
