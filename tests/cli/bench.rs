//! `autodl bench`. Small scripts stand in for other reasoners.

use serde_json::Value;

use super::{Folder, Run};

fn bench(folder: &Folder, line: &str, reasoners: &[&str]) -> Run {
    let reasoners = reasoners.iter().flat_map(|&template| ["--reasoner", template]);
    let arguments = "bench --format json --threads 1".split(' ').chain(line.split(' ')).chain(reasoners);
    folder.run(&arguments.collect::<Vec<_>>())
}

/// One field of all records, with `-` for none.
fn column(run: &Run, name: &str) -> Vec<String> {
    let field = |record: &Value| record[name].as_str().unwrap_or("-").to_owned();
    run.json()["records"].as_array().expect("there are records").iter().map(field).collect()
}

#[test]
fn engines_and_thread_counts_are_compared_and_saved() {
    let folder = Folder::with(&[]);
    let line = "counter --sizes 1..2 --answers yes,no --engines lazy,explicit --thread-counts 1,2 --runs 2 --save out";
    let run = bench(&folder, line, &[]);
    assert_eq!((run.code, &run.json()["verdict"]), (0, &"no disagreement".into()), "{run:?}");
    assert_eq!(column(&run, "verdict"), [["consistent"; 8], ["inconsistent"; 8]].concat());
    assert_eq!(
        column(&run, "reasoner")[..4],
        ["autodl-lazy:1", "autodl-lazy:2", "autodl-explicit:1", "autodl-explicit:2"]
    );
    let record = &run.json()["records"][2];
    for figure in ["seconds", "cpu_seconds", "peak_memory_bytes", "letters", "positions", "rounds"] {
        assert!(record[figure].as_f64() > Some(0.0), "{figure}: {record}");
    }
    assert!(run.json()["machine"]["cores"].as_u64() > Some(0) && record["version"].is_string(), "{run:?}");
    assert_eq!(folder.read("out/results.json"), run.out);
    assert_eq!(bench(&folder, "--load out/results.json", &[]).json()["records"], run.json()["records"]);
    assert_eq!(folder.read("out/results.csv").lines().count(), 17);
    for plot in ["cactus", "scaling-time", "scaling-memory"] {
        assert!(folder.read(&format!("out/{plot}.svg")).contains("autodl-explicit:2"));
    }
}

#[test]
fn a_folder_is_run_past_its_bad_files() {
    let folder = Folder::with(&[
        ("a.dl", "A <= ("),
        ("b.dl", "# expected: consistent\na : bottom"),
        ("c.dl", "A <= B"),
        ("notes.md", "no case"),
    ]);
    let run = bench(&folder, ". --task classify", &[]);
    assert_eq!(column(&run, "status"), ["failed", "solved", "solved"]);
    assert_eq!(column(&run, "flag"), ["-", "wrong", "-"]);
    assert_eq!((run.code, &run.json()["summary"][0]["solved"]), (1, &1.into()));
}

#[test]
fn limits_hold_for_each_run_and_not_for_the_harness() {
    let folder = Folder::with(&[]);
    assert_eq!(column(&bench(&folder, "counter --sizes 60,61 --timeout 0.1", &[]), "status"), ["timeout"; 2]);
    assert_eq!(column(&bench(&folder, "counter --sizes 60,61 --memory 1M", &[]), "status"), ["memory"; 2]);
}

#[test]
fn bad_plans_are_refused_before_any_run() {
    let folder = Folder::with(&[]);
    for line in ["nowhere", ".", "counter --sizes 1,0", "counter --task query", "counter --unique-names"] {
        let run = bench(&folder, line, &[]);
        assert!(run.code == 2 && run.err.starts_with("error"), "{line}: {run:?}");
    }
}

#[cfg(unix)]
#[test]
fn other_reasoners_may_lie_crash_or_be_missing() {
    let folder = Folder::with(&[("kb.dl", "a : A")]);
    let others = [
        "liar=echo {input} is inconsistent.",
        "crash=sh -c 'kill -9 $$' {input}",
        "mute=true {input}",
        "gone=./gone {input}",
    ];
    let run = bench(&folder, "counter kb.dl", &others);
    assert_eq!(column(&run, "status"), ["solved", "solved", "failed", "failed", "failed"].repeat(2));
    assert_eq!(column(&run, "flag"), ["-", "wrong", "-", "-", "-", "disputed", "disputed", "-", "-", "-"]);
    assert_eq!(run.code, 1);
    assert_eq!(column(&bench(&folder, "conjunctions", &others[..1]), "status"), ["solved", "skipped"]);
}

#[cfg(target_os = "linux")]
#[test]
fn limits_cover_what_a_script_starts() {
    let sleeper = "sleep 100 & echo $! > sleeper.pid; wait";
    let glutton = "(text=$(head -c 60000000 /dev/zero | tr '\\0' x); sleep 100; echo $text) & wait";
    let folder = Folder::with(&[("sleeper.sh", sleeper), ("glutton.sh", glutton)]);
    let run = bench(&folder, "counter --timeout 1", &["sleeper=sh sleeper.sh {input}"]);
    assert_eq!(column(&run, "status")[1], "timeout");
    let run = bench(&folder, "counter --memory 40M", &["glutton=sh glutton.sh {input}"]);
    assert_eq!(column(&run, "status")[1], "memory");
    let status = std::fs::read_to_string(format!("/proc/{}/status", folder.read("sleeper.pid").trim()));
    assert!(status.is_err() || status.is_ok_and(|status| status.contains("zombie")));
}

#[cfg(unix)]
#[test]
fn names_stay_text() {
    let folder = Folder::with(&[("=1+1,$(x).dl", "a : A")]);
    let run = bench(
        &folder,
        "=1+1,$(x).dl --save out",
        &["<b>&=sh -c 'test -f \"$0\" && echo consistent' {input}"],
    );
    assert_eq!(column(&run, "verdict"), ["consistent"; 2]);
    assert!(folder.read("out/results.csv").contains("\n\"'=1+1,$(x).dl\","));
    assert!(folder.read("out/cactus.svg").contains("&lt;b&gt;&amp;"));
}

#[test]
fn generated_queries_have_their_verdicts() {
    let run = bench(&Folder::with(&[]), "query --sizes 3,4,6 --answers yes,no", &[]);
    assert_eq!(column(&run, "verdict"), [["entailed"; 3], ["not entailed"; 3]].concat(), "{run:?}");
    assert_eq!(column(&run, "expected"), column(&run, "verdict"));
}

#[cfg(unix)]
#[test]
fn the_tables_of_other_reasoners_are_compared_by_their_meaning() {
    let folder = Folder::with(&[
        ("kb.dl", "A <= exists r.top\nexists r.top <= B\nB <= C\na : A"),
        ("all.dl", "A <= B\nA <= C\nB <= C\na : A\na : B\na : C"),
        ("told.dl", "B <= C\na : C"),
    ]);
    let writes = |name: &str| format!("{name}=sh -c 'cp {name}.dl \"$1\"' {{input}} {{output}}");
    for (task, missing) in [("classify", "A <= B"), ("realize", "a : A")] {
        let line = format!("kb.dl --task {task} --reasoner-version all=2.1");
        let run =
            bench(&folder, &line, &[&writes("all"), "copy=cp {input} {output}", "noise=echo {input} read."]);
        assert_eq!(column(&run, "status"), ["solved", "solved", "failed", "failed"], "{run:?}");
        assert_eq!((run.code, &run.json()["summary"][1]["version"]), (0, &"2.1".into()));
        let run = bench(&folder, &format!("kb.dl --task {task}"), &[&writes("told")]);
        assert_eq!(column(&run, "flag"), ["disputed"; 2]);
        assert_eq!(column(&run, "reason")[1], format!("lacks `{missing}`, which autodl:1 has"));
        assert_eq!((run.code, &run.json()["summary"][1]["solved"]), (1, &0.into()));
    }
}

#[test]
fn results_without_a_machine_or_processor_times_still_load() {
    let record = |size, seconds| {
        serde_json::json!({
            "case": format!("counter/{size}/seed1"), "series": "counter", "size": size, "seed": 1, "task": "check",
            "reasoner": "autodl:1", "status": "solved", "verdict": "consistent", "flag": null, "seconds": seconds,
        })
    };
    let old = serde_json::json!({
        "verdict": "no disagreement", "version": "0.1.0", "limits": { "seconds": 60.0, "memory_bytes": null },
        "records": [record(2, 0.5), record(3, 0.25)], "summary": [],
    });
    let folder = Folder::with(&[("old.json", &old.to_string()), ("other.json", "{}")]);
    let run = bench(&folder, "--load old.json --save out", &[]);
    assert_eq!((run.code, &run.json()["summary"][0]["solved"]), (0, &2.into()), "{run:?}");
    assert!(folder.read("out/scaling-time.svg").contains("<polyline"));
    assert_eq!(bench(&folder, "--load other.json", &[]).code, 2);
}
