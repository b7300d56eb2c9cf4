//! Drives lesson pages in headless Chromium, which must be on `PATH`: `cargo test --test browser -- --ignored`.
//!
//! A copy of each page gets `drive.js` appended, which uses the page as a student would and writes down what it sees.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

/// A class whose name would run a script if it were not escaped.
const NAME: &str = r#"</pre></text></svg><script>document.title = "run"</script>'\\&amp;"#;

/// What `drive.js` sees on the page of `input`.
fn drive(input: &str) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let [source, page, profile] = ["input", "page.html", "profile"].map(|name| folder.path().join(name));
    std::fs::write(&source, input).unwrap();
    let html = output_of(Command::new(env!("CARGO_BIN_EXE_autodl")).args(["demo", "--html"]).arg(source));
    std::fs::write(&page, format!("{html}<script type=\"module\">{}</script>", include_str!("drive.js")))
        .unwrap();
    let mut chromium = Command::new("chromium");
    chromium.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]);
    chromium.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--window-size=1280,800",
    ]);
    // Chromium refuses to start as root with its sandbox on.
    chromium.args(is_owned_by_root(folder.path()).then_some("--no-sandbox"));
    let dom =
        output_of(chromium.arg(format!("--user-data-dir={}", profile.display())).arg("--dump-dom").arg(page));
    let report =
        dom.split_once("<output>").and_then(|(_, rest)| rest.split_once('<')).expect("the script ran").0;
    serde_json::from_slice(&percent_encoding::percent_decode_str(report).collect::<Vec<_>>()).unwrap()
}

#[cfg(unix)]
fn is_owned_by_root(path: &Path) -> bool {
    std::os::unix::fs::MetadataExt::uid(&path.metadata().unwrap()) == 0
}

#[cfg(not(unix))]
fn is_owned_by_root(_: &Path) -> bool {
    false
}

fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?} does not start: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

#[test]
#[ignore = "needs Chromium"]
fn buttons_and_keys_step_through_the_rounds() {
    let seen = drive(include_str!("../../crates/teach/src/lessons/emptiness.aut"));
    let fallen = |steps: &Value| {
        steps.as_array().unwrap().iter().map(|step| step["fallen"].clone()).collect::<Value>()
    };
    assert_eq!(fallen(&seen["byButton"]), json!([0, 1, 2, 3, 5, 5]));
    assert_eq!(fallen(&seen["byKey"]), json!([5, 3, 2, 1, 0, 0, 1]));
    assert!(text(&seen["byButton"][1]["text"]).contains("Builder has no move"));
    assert!(text(&seen["byButton"][5]["text"]).contains("so Builder wins"));
    assert!(
        text(&seen["clicked"]).contains("{rule}") && text(&seen["clicked"]).contains("Builder wins here")
    );
    assert!(text(&seen["entered"]).contains("Builder loses here: it falls in round"));
    assert_eq!((&seen["errors"], &seen["overflowing"]), (&json!([]), &json!([])));
}

#[test]
#[ignore = "needs Chromium"]
fn names_stay_text() {
    for more in ["", "symmetric s"] {
        let seen =
            drive(&format!("# {NAME}\n`{NAME}` <= exists `r{NAME}`.`{NAME}`\n`a{NAME}` : `{NAME}`\n{more}"));
        assert_eq!((text(&seen["title"]), &seen["scripts"], &seen["errors"]), (NAME, &json!(2), &json!([])));
        assert!(text(&seen["drawn"]).replace(' ', "").contains(&NAME.replace(' ', "")), "{seen:#}");
        assert_eq!(seen["overflowing"], json!([]));
    }
}

#[test]
#[ignore = "needs Chromium"]
fn a_game_too_large_to_draw_can_still_be_stepped_through() {
    let chain: String = (0..50).map(|state| format!("q{state}, a -> (1, q{})\n", state + 1)).collect();
    let seen = drive(&format!("automaton\nchildren 1\nletters a\nstart q0\n{chain}q50, a -> false"));
    assert_eq!(seen["byButton"][101]["fallen"], 101);
    assert!(text(&seen["clicked"]).contains("it falls in round 101"));
}
