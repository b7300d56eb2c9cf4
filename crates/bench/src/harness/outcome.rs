//! What one run came to, read from what the process printed.

use std::fs::File;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::process::ExitStatus;
use std::str::FromStr;
use std::time::Duration;

use super::case::Task;
use super::record::Status;
use super::table::Table;
use crate::generate::word;

/// Each verdict comes before those that it ends with.
const VERDICTS: [&str; 4] = ["inconsistent", "consistent", "not entailed", "entailed"];
/// How much of the end of a log is read.
const LOG_BYTES: u64 = 1 << 20;

/// One run.
#[derive(Debug, Default)]
pub(super) struct Outcome {
    pub status: Status,
    pub verdict: Option<&'static str>,
    /// Why there is no answer.
    pub reason: String,
    /// A hash of autodl's whole output, which is the same for every engine and thread count.
    pub digest: Option<u64>,
    pub table: Option<Table>,
    pub version: Option<String>,
    pub time: Option<Duration>,
    pub cpu_time: Option<Duration>,
    pub peak_memory: Option<u64>,
    pub statistics: Statistics,
}

/// What autodl reports with `--stats`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Statistics {
    pub reading_seconds: Option<f64>,
    pub reasoning_seconds: Option<f64>,
    pub letters: Option<u64>,
    pub positions: Option<u64>,
    pub rounds: Option<u64>,
}

impl Outcome {
    pub fn new(status: Status, reason: impl Into<String>) -> Self {
        Self { status, reason: reason.into(), ..Self::default() }
    }

    pub fn solved(verdict: Option<&'static str>) -> Self {
        Self { verdict, ..Self::new(Status::Solved, "") }
    }

    /// The verdict, or else the status.
    pub fn result(&self) -> String {
        self.verdict.map_or_else(|| word(&self.status), String::from)
    }

    /// The result with its time and reason.
    pub fn summary(&self) -> String {
        let time = self.time.map(|time| format!(" after {:.3} s", time.as_secs_f64())).unwrap_or_default();
        let reason = if self.reason.is_empty() { String::new() } else { format!(" ({})", self.reason) };
        format!("{}{time}{reason}", self.result())
    }
}

/// What autodl answered.
pub(super) fn own(task: Task, status: ExitStatus, stdout: &[u8], stderr: &str, reads_table: bool) -> Outcome {
    fn field<T: FromStr>(stderr: &str, name: &str) -> Option<T> {
        stderr.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": ")?.parse().ok())
    }
    let outcome = match status.code() {
        Some(0 | 1) => {
            let stated = VERDICTS.into_iter().find(|verdict| stdout.trim_ascii_end() == verdict.as_bytes());
            let digest = Some(BuildHasherDefault::<DefaultHasher>::default().hash_one(stdout));
            let table = (reads_table && stated.is_none())
                .then(|| Table::read(task, String::from_utf8_lossy(stdout).into()))
                .flatten();
            Outcome {
                digest,
                table,
                ..Outcome::solved(stated.or((task != Task::Query).then_some("consistent")))
            }
        }
        Some(3) => match field::<String>(stderr, "note").unwrap_or_default() {
            reason if reason == base::budget::Unknown::Timeout.to_string() => {
                Outcome::new(Status::Timeout, "")
            }
            reason if reason.starts_with(&base::budget::Unknown::Memory.to_string()) => {
                Outcome::new(Status::Memory, "")
            }
            reason => Outcome::new(Status::Unknown, reason),
        },
        _ => failure(status, stderr),
    };
    let statistics = Statistics {
        reading_seconds: field(stderr, "reading seconds"),
        reasoning_seconds: field(stderr, "reasoning seconds"),
        letters: field(stderr, "letters"),
        positions: field(stderr, "positions"),
        rounds: field(stderr, "rounds"),
    };
    Outcome { statistics, peak_memory: field(stderr, "peak memory bytes"), ..outcome }
}

/// A run without an answer, with the first line of its complaint.
pub(super) fn failure(status: ExitStatus, stderr: &str) -> Outcome {
    const LONGEST: usize = 200;
    let line = stderr.lines().map(str::trim).find(|line| !line.is_empty()).unwrap_or("no answer");
    Outcome::new(Status::Failed, format!("{status}; {}", line.chars().take(LONGEST).collect::<String>()))
}

/// The verdict that `line` ends with, in any case and before any full stop.
pub(super) fn closing_verdict(line: &str) -> Option<&'static str> {
    let line = line.to_lowercase().replace("not consistent", "inconsistent");
    let line = line.trim_end().trim_end_matches(['.', '!']);
    let starts_word = |before: &str| before.is_empty() || before.ends_with([' ', '\t']);
    VERDICTS.into_iter().find(|verdict| line.strip_suffix(verdict).is_some_and(starts_word))
}

/// The last bytes of the file `log`, as text.
pub(super) fn end_of(log: &Path) -> io::Result<String> {
    let (mut file, mut bytes) = (File::open(log)?, Vec::new());
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(LOG_BYTES)))?;
    file.take(LOG_BYTES).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into())
}

#[cfg(test)]
mod tests {
    use super::closing_verdict;

    #[test]
    fn a_verdict_ends_its_line() {
        let lines = ["Ontology 'a' is consistent.", "INCONSISTENT", "It is not consistent!", "not entailed"];
        let verdicts = ["consistent", "inconsistent", "inconsistent", "not entailed"];
        assert_eq!(lines.map(closing_verdict), verdicts.map(Some));
        assert_eq!(["Consistent: No", "loading cases/inconsistent", ""].map(closing_verdict), [None; 3]);
    }
}
