//! The command line of each kind of reasoner, and how to read what it prints.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::str::FromStr;

use engine::tasks::Engine;

use super::case::{Job, Task, query_beside};
use super::child::{End, Finished, Limits, supervise};
use super::outcome::{Outcome, closing_verdict, end_of, failure, own};
use super::record::Status;
use super::table::Table;
use crate::generate::word;

/// Konclude does not finish with fewer.
const KONCLUDE_LEAST_WORKERS: usize = 2;

/// A program with its settings.
#[derive(Clone, Debug)]
pub enum Reasoner {
    /// This executable, with further options.
    Autodl {
        /// The value of `--engine`.
        engine: Engine,
        /// How many threads it is told to use.
        threads: usize,
        /// Further arguments for each run.
        options: Vec<OsString>,
    },
    /// The `Konclude` on the path.
    Konclude {
        /// How many threads it is told to use.
        threads: usize,
    },
    /// A program with a command line that the user gives.
    Other {
        /// That command line.
        template: Template,
        /// How many threads it is told to use.
        threads: usize,
    },
}

/// A named command line with placeholders, as in `NAME=PROGRAM --in {input}`.
#[derive(Clone, Debug)]
pub struct Template {
    /// What the results call the reasoner.
    pub name: String,
    /// As the user gave it.
    pub version: Option<String>,
    /// Never empty.
    words: Vec<String>,
}

impl FromStr for Template {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text.split_once('=').filter(|(name, _)| !name.trim().is_empty() && !name.contains('{'));
        let (name, line) = parts.ok_or("expected NAME=COMMAND")?;
        let words = shlex::split(line).ok_or("a quotation is not closed")?;
        let template = Self { name: name.trim().into(), version: None, words };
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
            Self::Autodl { engine, threads, .. } => format!("autodl-{}:{threads}", engine.name()),
            Self::Konclude { threads } => format!("Konclude:{}", KONCLUDE_LEAST_WORKERS.max(*threads)),
            Self::Other { template, threads } if template.uses("{threads}") => {
                format!("{}:{threads}", template.name)
            }
            Self::Other { template, .. } => template.name.clone(),
        }
    }

    /// Runs once, with `scratch` as an empty folder for what it writes. autodl's table is read only if
    /// it `is_compared` with that of another program.
    pub(super) fn attempt(
        &self,
        job: &Job,
        limits: Limits,
        scratch: &Path,
        is_compared: bool,
    ) -> io::Result<Outcome> {
        let files = ["stdout", "stderr", "output.xml"].map(|name| scratch.join(name));
        let [stdout, stderr, output] = &files;
        let words = match self.command_line(job, limits, output)? {
            Ok(words) => words,
            Err(reason) => return Ok(Outcome::new(Status::Skipped, reason)),
        };
        let mut command = Command::new(&words[0]);
        command
            .args(&words[1..])
            .stdin(Stdio::null())
            .stdout(File::create(stdout)?)
            .stderr(File::create(stderr)?);
        let Finished { end, time, cpu_time, peak_memory } = match supervise(&mut command, limits) {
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
                own(job.task, status, &fs::read(stdout)?, &end_of(stderr)?, is_compared)
            }
            (End::Exited(status), _) => self.outside(job, status, &files)?,
        };
        let (version, peak_memory) = (self.version(&end_of(stdout)?), peak_memory.max(outcome.peak_memory));
        Ok(Outcome { time: Some(time), cpu_time, peak_memory, version, ..outcome })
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
                let (engine, seconds) = (engine.name(), limits.time.as_secs_f64());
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

    /// What another reasoner answered, given what it printed and the file that it was asked to write.
    fn outside(
        &self,
        job: &Job,
        status: ExitStatus,
        [stdout, stderr, output]: &[PathBuf; 3],
    ) -> io::Result<Outcome> {
        let (log, task) = (end_of(stdout)?, job.task);
        if let (Self::Konclude { .. }, Some(fault)) = (self, konclude_fault(&log)) {
            return Ok(Outcome::new(Status::Failed, fault));
        }
        let verdict = log.lines().rev().find_map(closing_verdict).filter(|&verdict| {
            status.code().is_some()
                && (matches!(task, Task::Check | Task::Query) || verdict == "inconsistent")
        });
        if verdict.is_some() {
            return Ok(Outcome::solved(verdict));
        }
        let prints_table = matches!(self, Self::Other { template, .. } if !template.uses("{output}"));
        let written = fs::read(if prints_table { stdout } else { output }).ok();
        Ok(match written.filter(|_| status.success() && task != Task::Check) {
            None => failure(status, &end_of(stderr)?),
            Some(bytes) if fs::read(&job.kb).is_ok_and(|input| input == bytes) => {
                Outcome::new(Status::Failed, "its output is a copy of the input")
            }
            Some(bytes) => match Table::read(task, String::from_utf8_lossy(&bytes).into()) {
                None => Outcome::new(Status::Failed, "its output is neither TSV nor an ontology"),
                table => Outcome { table, ..Outcome::solved((task != Task::Query).then_some("consistent")) },
            },
        })
    }

    /// Its version, as it is known or as `log` tells it.
    fn version(&self, log: &str) -> Option<String> {
        match self {
            Self::Autodl { .. } => Some(env!("CARGO_PKG_VERSION").into()),
            Self::Konclude { .. } => Some(log.split_once(", Version ")?.1.lines().next()?.trim().into()),
            Self::Other { template, .. } => template.version.clone(),
        }
    }
}

/// What Konclude's `log` says was left unread. It goes on without that, and its answer is about another ontology.
fn konclude_fault(log: &str) -> Option<&str> {
    let mut errors = log.lines().filter(|line| line.starts_with("{error}"));
    let after_import = log.split_once("Scheduling the import").map_or("", |(_, after)| after);
    let fault = errors.find(|line| {
        ["All parsers failed", "not found", "Couldn't match"].iter().any(|words| line.contains(words))
            || after_import.contains(line) && !line.contains("pars")
    });
    fault.map(|line| line.split_once(">> ").map_or(line, |(_, message)| message))
}

#[cfg(test)]
mod tests {
    use super::{Template, konclude_fault};

    #[test]
    fn konclude_fails_where_it_leaves_an_import_out() {
        let import = "{info} 1 >> Scheduling the import of 'x'.\n";
        assert_eq!(
            konclude_fault(&format!("{import}{{error}} 2 >> No x.\n{{info}} 3 >> Done.")),
            Some("No x.")
        );
        assert_eq!(konclude_fault(import), None);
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
