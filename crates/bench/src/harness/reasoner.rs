//! The command line of each kind of reasoner, and how to read what it prints.

use std::ffi::OsString;
use std::fs::{self, File};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::str::FromStr;
use std::time::Duration;

use super::case::{Job, Task, query_beside};
use super::child::{End, Finished, Limits, supervise};
use crate::generate::word;
use engine::tasks::Engine;

/// Each verdict comes before those that it ends with.
const VERDICTS: [&str; 4] = ["inconsistent", "consistent", "not entailed", "entailed"];
/// How much of the end of a log is read.
const LOG_BYTES: u64 = 1 << 20;
/// Konclude does not finish with fewer.
const KONCLUDE_LEAST_WORKERS: usize = 2;

/// A program with its settings.
#[derive(Clone, Debug)]
pub enum Reasoner {
    /// This executable, with further options.
    Autodl {
        engine: Engine,
        threads: usize,
        options: Vec<OsString>,
    },
    Konclude {
        threads: usize,
    },
    Other {
        template: Template,
        threads: usize,
    },
}

/// A named command line with placeholders, as in `NAME=PROGRAM --in {input}`.
#[derive(Clone, Debug)]
pub struct Template {
    pub name: String,
    /// Never empty.
    words: Vec<String>,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Status {
    Solved,
    Timeout,
    Memory,
    /// The reasoner said that it does not know.
    Unknown,
    /// It did not start, crashed, refused the input, or gave no answer.
    Failed,
    /// It was not asked, because it lacks the task or the logic.
    Skipped,
}

/// One run.
#[derive(Clone, Debug)]
pub(super) struct Outcome {
    pub status: Status,
    pub verdict: Option<&'static str>,
    /// Why there is no answer.
    pub reason: String,
    /// A hash of autodl's whole output, which is the same for every engine and thread count.
    pub digest: Option<u64>,
    pub time: Option<Duration>,
    pub peak_memory: Option<u64>,
    pub effort: Effort,
}

/// What autodl reports with `--stats`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Effort {
    pub reading_seconds: Option<f64>,
    pub reasoning_seconds: Option<f64>,
    pub letters: Option<u64>,
    pub positions: Option<u64>,
    pub rounds: Option<u64>,
}

impl Outcome {
    pub fn new(status: Status, reason: impl Into<String>) -> Self {
        let effort = Effort::default();
        Self {
            status,
            verdict: None,
            reason: reason.into(),
            digest: None,
            time: None,
            peak_memory: None,
            effort,
        }
    }

    fn solved(verdict: Option<&'static str>) -> Self {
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

impl FromStr for Template {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text.split_once('=').filter(|(name, _)| !name.trim().is_empty() && !name.contains('{'));
        let (name, line) = parts.ok_or("expected NAME=COMMAND")?;
        let words = shlex::split(line).ok_or("a quotation is not closed")?;
        let template = Self { name: name.trim().into(), words };
        if template.uses("{input}") { Ok(template) } else { Err("the command must name {input}") }
    }
}

impl Template {
    fn uses(&self, placeholder: &str) -> bool {
        self.words.iter().any(|word| word.contains(placeholder))
    }

    /// The words with their placeholders filled. A value is never split, nor searched for further placeholders.
    fn fill(&self, values: &[(&str, OsString)]) -> Vec<OsString> {
        let fill = |word: &String| {
            let mut filled = OsString::new();
            for piece in word.split_inclusive('}') {
                let found = values.iter().find_map(|(name, value)| Some((piece.strip_suffix(name)?, value)));
                filled.push(found.map_or(piece, |(before, _)| before));
                filled.extend(found.map(|(_, value)| value.as_os_str()));
            }
            filled
        };
        self.words.iter().map(fill).collect()
    }
}

impl Reasoner {
    /// Reasoners that run alike have the same name.
    pub fn name(&self) -> String {
        match self {
            Self::Autodl { engine: Engine::Auto, threads, .. } => format!("autodl:{threads}"),
            Self::Autodl { engine, threads, .. } => format!("autodl-{}:{threads}", word(engine)),
            Self::Konclude { threads } => format!("Konclude:{}", KONCLUDE_LEAST_WORKERS.max(*threads)),
            Self::Other { template, threads } if template.uses("{threads}") => {
                format!("{}:{threads}", template.name)
            }
            Self::Other { template, .. } => template.name.clone(),
        }
    }

    /// Runs once, with `scratch` as an empty folder for what it writes.
    pub(super) fn attempt(&self, job: &Job, limits: Limits, scratch: &Path) -> io::Result<Outcome> {
        let [stdout, stderr, output] = ["stdout", "stderr", "output.xml"].map(|name| scratch.join(name));
        let words = match self.command_line(job, limits, &output)? {
            Ok(words) => words,
            Err(reason) => return Ok(Outcome::new(Status::Skipped, reason)),
        };
        let mut command = Command::new(&words[0]);
        command
            .args(&words[1..])
            .stdin(Stdio::null())
            .stdout(File::create(&stdout)?)
            .stderr(File::create(&stderr)?);
        let Finished { end, time, peak_memory } = match supervise(&mut command, limits) {
            Ok(finished) => finished,
            Err(error) => {
                return Ok(Outcome::new(
                    Status::Failed,
                    format!("cannot run {}: {error}", words[0].display()),
                ));
            }
        };
        let outcome = match (end, self) {
            (End::Timeout, _) => Outcome::new(Status::Timeout, ""),
            (End::Memory, _) => Outcome::new(Status::Memory, ""),
            (End::Exited(status), Self::Autodl { .. }) => {
                own(job.task, status, &fs::read(stdout)?, &end_of(&stderr)?)
            }
            (End::Exited(status), _) => {
                let has_output = output.metadata().is_ok_and(|file| file.len() > 0);
                self.outside(job.task, status, &end_of(&stdout)?, &end_of(&stderr)?, has_output)
            }
        };
        Ok(Outcome { time: Some(time), peak_memory: peak_memory.max(outcome.peak_memory), ..outcome })
    }

    /// The program and its arguments, or why it cannot be asked.
    fn command_line(
        &self,
        job: &Job,
        limits: Limits,
        output: &Path,
    ) -> io::Result<Result<Vec<OsString>, &str>> {
        let split = |text: String| text.split(' ').map(OsString::from).collect::<Vec<_>>();
        let (input, query) = (OsString::from(&job.kb), OsString::from(query_beside(&job.kb)));
        let (task, is_query) = (word(&job.task), job.task == Task::Query);
        Ok(match self {
            Self::Autodl { engine, threads, options } => {
                let (engine, seconds) = (word(engine), limits.time.as_secs_f64());
                let mut words = vec![std::env::current_exe()?.into(), task.into(), input];
                words.extend(is_query.then_some(query));
                // Rows are sorted, so equal answers are equal bytes; and they cost less to print than JSON.
                words.extend(split(format!(
                    "--format tsv --stats --engine {engine} --threads {threads} --timeout {seconds}"
                )));
                words.extend(limits.memory.map(|bytes| format!("--memory={bytes}").into()));
                Ok([&words[..], options].concat())
            }
            _ if job.is_beyond_owl => Err("OWL cannot express the case"),
            Self::Konclude { threads } => {
                let command = match job.task {
                    Task::Check => Ok("consistency"),
                    Task::Classify => Ok("classification"),
                    Task::Realize => Ok("realization"),
                    Task::Query => Err("Konclude reads no .cq"),
                };
                let workers = KONCLUDE_LEAST_WORKERS.max(*threads);
                let files = ["-i".into(), input, "-o".into(), output.into()];
                command
                    .map(|command| [&split(format!("Konclude {command} -w {workers}"))[..], &files].concat())
            }
            Self::Other { template, .. } if is_query && !template.uses("{query}") => {
                Err("the command has no {query}")
            }
            Self::Other { template, threads } => Ok(template.fill(&[
                ("{input}", input),
                ("{query}", query),
                ("{output}", output.into()),
                ("{task}", task.into()),
                ("{threads}", threads.to_string().into()),
            ])),
        })
    }

    /// What another reasoner answered. A table counts once it is written, and is not compared.
    fn outside(
        &self,
        task: Task,
        status: ExitStatus,
        stdout: &str,
        stderr: &str,
        has_output: bool,
    ) -> Outcome {
        let has_table = match self {
            // Konclude goes on with an empty ontology, and finds that consistent.
            Self::Konclude { .. } if stdout.contains("All parsers failed") => {
                return Outcome::new(Status::Failed, "it cannot read the file");
            }
            Self::Other { template, .. } if !template.uses("{output}") => true,
            _ => has_output,
        };
        match stdout.lines().rev().find_map(closing_verdict) {
            Some(verdict)
                if status.code().is_some()
                    && (matches!(task, Task::Check | Task::Query) || verdict == "inconsistent") =>
            {
                Outcome::solved(Some(verdict))
            }
            _ if status.success() && has_table && task != Task::Check => {
                Outcome::solved((task != Task::Query).then_some("consistent"))
            }
            _ => failure(status, stderr),
        }
    }
}

/// What autodl answered.
fn own(task: Task, status: ExitStatus, stdout: &[u8], stderr: &str) -> Outcome {
    fn field<T: FromStr>(stderr: &str, name: &str) -> Option<T> {
        stderr.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": ")?.parse().ok())
    }
    let outcome = match status.code() {
        Some(0 | 1) => {
            let stated = VERDICTS.into_iter().find(|verdict| stdout.trim_ascii_end() == verdict.as_bytes());
            let digest = Some(BuildHasherDefault::<DefaultHasher>::default().hash_one(stdout));
            Outcome { digest, ..Outcome::solved(stated.or((task != Task::Query).then_some("consistent"))) }
        }
        Some(3) => match field::<String>(stderr, "note").unwrap_or_default() {
            reason if reason == base::budget::Unknown::Timeout.to_string() => {
                Outcome::new(Status::Timeout, "")
            }
            reason if reason == base::budget::Unknown::Memory.to_string() => Outcome::new(Status::Memory, ""),
            reason => Outcome::new(Status::Unknown, reason),
        },
        _ => failure(status, stderr),
    };
    let effort = Effort {
        reading_seconds: field(stderr, "reading seconds"),
        reasoning_seconds: field(stderr, "reasoning seconds"),
        letters: field(stderr, "letters"),
        positions: field(stderr, "positions"),
        rounds: field(stderr, "rounds"),
    };
    Outcome { effort, peak_memory: field(stderr, "peak memory bytes"), ..outcome }
}

fn failure(status: ExitStatus, stderr: &str) -> Outcome {
    const LONGEST: usize = 200;
    let line = stderr.lines().map(str::trim).find(|line| !line.is_empty()).unwrap_or("no answer");
    Outcome::new(Status::Failed, format!("{status}; {}", line.chars().take(LONGEST).collect::<String>()))
}

/// The verdict that `line` ends with, in any case and before any full stop.
fn closing_verdict(line: &str) -> Option<&'static str> {
    let line = line.to_lowercase().replace("not consistent", "inconsistent");
    let line = line.trim_end().trim_end_matches(['.', '!']);
    let starts_word = |before: &str| before.is_empty() || before.ends_with([' ', '\t']);
    VERDICTS.into_iter().find(|verdict| line.strip_suffix(verdict).is_some_and(starts_word))
}

fn end_of(log: &Path) -> io::Result<String> {
    let (mut file, mut bytes) = (File::open(log)?, Vec::new());
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(LOG_BYTES)))?;
    file.take(LOG_BYTES).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into())
}

#[cfg(test)]
mod tests {
    use super::{Template, closing_verdict};

    #[test]
    fn a_verdict_ends_its_line() {
        let lines = ["Ontology 'a' is consistent.", "INCONSISTENT", "It is not consistent!", "not entailed"];
        let verdicts = ["consistent", "inconsistent", "inconsistent", "not entailed"];
        assert_eq!(lines.map(closing_verdict), verdicts.map(Some));
        assert_eq!(["Consistent: No", "loading cases/inconsistent", ""].map(closing_verdict), [None; 3]);
    }

    #[test]
    fn a_value_stays_one_argument() {
        let template: Template = "x=run 'two words' --in={input},{task} {other}".parse().unwrap();
        let words = template.fill(&[("{input}", "a b;{task}".into()), ("{task}", "check".into())]);
        assert_eq!(words, ["run", "two words", "--in=a b;{task},check", "{other}"]);
        assert!(
            ["run {input}", "x=run", "x=run '{input}"].iter().all(|text| text.parse::<Template>().is_err())
        );
    }
}
