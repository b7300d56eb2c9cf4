//! How a command ends: its output, its warnings and its exit code.

use std::io::{self, ErrorKind, Write};
use std::path::Path;

use itertools::Itertools;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::context::Context;
use super::file::replace;
use super::options::Format;
use base::budget::Unknown;
use bench::harness::high_water_mark;
use engine::lazy::PARALLEL_FROM;
use formats::read::ReadError;
use formats::write::{self, Syntax, printable};
use syntax::Kb;
use teach::drawing::Drawing;

/// What to tell the user of an inconsistent knowledge base.
pub(super) const EXPLAIN_HINT: &str =
    "`autodl explain` with the same files shows axioms that contradict each other";

/// The exit codes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Exit {
    Yes = 0,
    No = 1,
    BadInput = 2,
    Unknown = 3,
}

/// What goes to standard output, or to the file of `-o`.
pub(super) enum Body {
    Text(String),
    /// An object with a `verdict` field.
    Json(Value),
}

/// The result of a command that came to an end.
pub(super) struct Report {
    pub exit: Exit,
    pub body: Body,
    /// Hints for standard error.
    pub notes: Vec<String>,
}

/// Why a command has no result.
pub(super) enum Failure {
    /// Bad usage or bad input.
    Input(String),
    Read(ReadError),
    Unknown(Unknown),
    /// A table was asked of an inconsistent knowledge base.
    Inconsistent,
}

impl From<Unknown> for Failure {
    fn from(unknown: Unknown) -> Self {
        Self::Unknown(unknown)
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        Self::Read(error)
    }
}

impl Report {
    /// A successful report of `text`.
    pub fn text(text: String) -> Self {
        Self { exit: Exit::Yes, body: Body::Text(text), notes: Vec::new() }
    }

    /// A successful report of `lines`.
    pub fn lines(lines: impl IntoIterator<Item = String>) -> Self {
        Self::text(lines.into_iter().flat_map(|line| [line, "\n".into()]).collect())
    }

    /// A successful report of `object`, which has a `verdict` field.
    pub fn json(object: Value) -> Self {
        Self { exit: Exit::Yes, body: Body::Json(object), notes: Vec::new() }
    }

    /// A successful report of the `rows` of all `items`, sorted and without repeats. Control characters in a cell
    /// are escaped.
    pub fn table<'a, T: Sync, R: IntoIterator<Item: IntoIterator<Item = &'a str>>>(
        items: &'a [T],
        rows: impl Fn(&'a T) -> R + Sync,
    ) -> Self {
        let page = |items: &'a [T]| {
            let mut page = String::new();
            for row in items.iter().flat_map(&rows) {
                for (column, cell) in row.into_iter().enumerate() {
                    page.extend([if column == 0 { "" } else { "\t" }, &printable(cell)]);
                }
                page.push('\n');
            }
            page
        };
        let pages: Vec<String> = items.par_chunks(PARALLEL_FROM).map(page).collect();
        let mut rows: Vec<&str> =
            pages.par_iter().flat_map_iter(|page| page.split_terminator('\n')).collect();
        rows.par_sort_unstable();
        let mut sorted = String::with_capacity(pages.iter().map(String::len).sum());
        sorted.extend(rows.into_iter().dedup().flat_map(|row| [row, "\n"]));
        Self::text(sorted)
    }

    /// A successful report of the axioms of `kb`, in `format` or else in `.dl`.
    pub fn axioms(kb: &Kb, format: Format) -> Result<Self, Failure> {
        let syntax = match format {
            Format::Ofn => Syntax::Functional,
            Format::Ttl => Syntax::Turtle,
            _ => Syntax::Dl,
        };
        let mut bytes = Vec::new();
        write::write(kb, syntax, &mut bytes).map_err(|error| Failure::Input(error.to_string()))?;
        String::from_utf8(bytes).map(Self::text).map_err(|error| Failure::Input(error.to_string()))
    }

    /// A successful report of `drawing` as DOT, or else as SVG. `advice` says how to get a smaller one.
    pub fn drawing(drawing: &Drawing, format: Format, advice: &str) -> Result<Self, Failure> {
        if format == Format::Dot {
            return Ok(Self::text(drawing.dot()));
        }
        let refuse = |size| Failure::Input(format!("{size}; {advice}, or write --format dot for Graphviz"));
        drawing.svg().map(Self::text).map_err(refuse)
    }

    /// The same report with the exit code of a yes or a no.
    pub fn answering(self, is_yes: bool) -> Self {
        Self { exit: if is_yes { Exit::Yes } else { Exit::No }, ..self }
    }

    /// The same report with a hint.
    pub fn noting(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// A verdict without a result, and the reason for it.
    fn bare(exit: Exit, verdict: &str, reason: String, format: Option<Format>) -> Self {
        let body = match format {
            Some(Format::Json) => Body::Json(json!({ "verdict": verdict, "reason": reason })),
            _ => Body::Text(format!("{verdict}\n")),
        };
        Self { exit, body, notes: vec![reason] }
    }

    /// The report of a run that had to stop.
    pub fn unknown(unknown: &Unknown, format: Option<Format>) -> Self {
        Self::bare(Exit::Unknown, "unknown", unknown.to_string(), format)
    }

    /// Writes the report to `output` or to standard output, and returns the exit code.
    pub fn deliver(self, output: Option<&Path>) -> u8 {
        let text = match self.body {
            Body::Text(text) => text,
            Body::Json(object) => format!("{object:#}\n"),
        };
        let written = match output {
            Some(path) => replace(path, text.as_bytes())
                .map_err(|error| format!("cannot write {}: {error}", path.display())),
            None => match io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()) {
                Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                    Err(format!("cannot write the output: {error}"))
                }
                _ => Ok(()),
            },
        };
        self.notes.iter().for_each(|note| tell("note", note));
        written.map_or_else(|message| fail(&message), |()| self.exit as u8)
    }
}

/// Writes a message to standard error, which may be closed.
pub(super) fn tell(kind: &str, message: &str) {
    let _ = writeln!(io::stderr(), "{kind}: {}", message.lines().map(printable).format("\n"));
}

fn fail(message: &str) -> u8 {
    tell("error", message);
    Exit::BadInput as u8
}

/// Prints all that a run has to say, and returns its exit code.
pub(super) fn finish(result: Result<Report, Failure>, context: &Context) -> u8 {
    let log = &context.log;
    log.warnings.iter().for_each(|warning| tell("warning", warning));
    if !log.left_out.is_empty() {
        let worth =
            "what is found to be inconsistent or entailed still is, but more may follow from the whole input";
        tell(
            "warning",
            &format!("{} axiom(s) were left out; {worth}\n{}", log.left_out.len(), log.left_out.join("\n")),
        );
    }
    // Without a result, the file of `-o` stays as it was.
    let (mut report, output) = match result {
        Ok(report) => (report, context.options.output.as_deref()),
        Err(Failure::Input(message)) => return fail(&message),
        Err(Failure::Read(error)) => {
            let _ = writeln!(io::stderr(), "{error}");
            return Exit::BadInput as u8;
        }
        Err(Failure::Unknown(unknown)) => (Report::unknown(&unknown, context.asked_format()), None),
        Err(Failure::Inconsistent) => {
            (Report::bare(Exit::No, "inconsistent", EXPLAIN_HINT.into(), context.asked_format()), None)
        }
    };
    let stats = context.options.stats.then(|| stats(context));
    if let Body::Json(object) = &mut report.body {
        if !log.warnings.is_empty() {
            object["warnings"] = json!(log.warnings);
        }
        if !log.left_out.is_empty() {
            object["left_out"] = json!(log.left_out);
        }
        if let Some(stats) = &stats {
            object["stats"] = stats.iter().cloned().collect();
        }
    }
    let exit = report.deliver(output);
    stats.into_iter().flatten().for_each(|(name, value)| tell(&name.replace('_', " "), &value.to_string()));
    exit
}

fn stats(context: &Context) -> Vec<(&'static str, Value)> {
    let effort = context.log.effort;
    let seconds = |duration: std::time::Duration| json!(duration.as_micros() as f64 / 1e6);
    vec![
        ("reading_seconds", seconds(context.reading)),
        ("compiling_seconds", seconds(context.log.compiling)),
        (
            "reasoning_seconds",
            seconds(context.started.elapsed().saturating_sub(context.reading + context.log.compiling)),
        ),
        ("peak_memory_bytes", json!(peak_memory())),
        ("positions", json!(effort.positions)),
        ("letters", json!(effort.letters)),
        ("rounds", json!(effort.rounds)),
        ("lemmas", json!(effort.lemmas)),
        ("shared_wins", json!(effort.shared_wins)),
        ("decisions", json!(effort.decisions)),
        ("conflicts", json!(effort.conflicts)),
    ]
}

/// The most memory that the process has held, or where the system does not tell, what it holds now.
fn peak_memory() -> Option<u64> {
    high_water_mark("self").or_else(|| Some(memory_stats::memory_stats()?.physical_mem as u64))
}
