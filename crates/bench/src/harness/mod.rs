//! Runs reasoners on cases, one process at a time, and compares their answers.
//!
//! Whatever a process does becomes a record. Only a fault of the harness itself, such as a full disk, ends a
//! benchmark early.

mod case;
mod chart;
mod child;
mod machine;
mod outcome;
mod plot;
mod reasoner;
mod record;
mod results;
mod table;

use std::io;
use std::path::Path;
use std::time::Duration;

use itertools::Itertools;

pub use self::case::{Case, Task, query_beside};
use self::case::{Job, series};
pub use self::child::{Limits, high_water_mark};
use self::outcome::Outcome;
pub use self::reasoner::{Reasoner, Template};
use self::record::{Flag, Record, Status};
pub use self::results::Results;
use self::table::Table;
use crate::generate::{Recipe, word};

/// Who runs, and how.
pub struct Harness {
    /// The first is the one that the others are measured against.
    pub reasoners: Vec<Reasoner>,
    /// Those of each run.
    pub limits: Limits,
    /// How often a reasoner solves each case. The fastest run counts.
    pub runs: u32,
}

impl Harness {
    /// Gives `case` to each reasoner, and adds the records to `results`. `tell` gets a line after each reasoner.
    pub fn run(&self, case: &Case, results: &mut Results, mut tell: impl FnMut(String)) -> io::Result<()> {
        let scratch = tempfile::tempdir()?;
        let job = case.prepare(scratch.path())?;
        let mut trials = Vec::new();
        for reasoner in &self.reasoners {
            let runs = self.trial(reasoner, &job, scratch.path())?;
            runs.last().into_iter().for_each(|run| tell(format!("{}: {}", reasoner.name(), run.summary())));
            trials.push((reasoner.name(), runs));
        }
        let hierarchy = self.hierarchy(&job, scratch.path())?;
        let comparison = Comparison { job: &job, trials: &trials, hierarchy };
        for (reasoner, runs) in &trials {
            let Some(counted) = runs.iter().min_by_key(|run| (run.status == Status::Solved, run.time)) else {
                continue;
            };
            let mut record = record(case, &job, reasoner, counted);
            if let Some((flag, reason)) = comparison.fault(runs) {
                (record.flag, record.reason) = (Some(flag), Some(reason));
            }
            results.records.push(record);
        }
        Ok(())
    }

    fn has_other_programs(&self) -> bool {
        self.reasoners.iter().any(|reasoner| !matches!(reasoner, Reasoner::Autodl { .. }))
    }

    /// The runs of one reasoner on one case, up to the first without an answer.
    fn trial(&self, reasoner: &Reasoner, job: &Job, scratch: &Path) -> io::Result<Vec<Outcome>> {
        let is_compared = |run| run == 0 && self.has_other_programs();
        (0..self.runs)
            .map(|run| {
                reasoner.attempt(job, self.limits, tempfile::tempdir_in(scratch)?.path(), is_compared(run))
            })
            .take_while_inclusive(|run| run.as_ref().is_ok_and(|run| run.status == Status::Solved))
            .collect()
    }

    /// The hierarchy under which the types from different programs are compared, from a run that is not timed.
    fn hierarchy(&self, job: &Job, scratch: &Path) -> io::Result<Option<Table>> {
        let Some(first) =
            self.reasoners.first().filter(|_| job.task == Task::Realize && self.has_other_programs())
        else {
            return Ok(None);
        };
        let job = Job { task: Task::Classify, ..job.clone() };
        Ok(first.attempt(&job, self.limits, tempfile::tempdir_in(scratch)?.path(), true)?.table)
    }
}

/// All runs on one case.
struct Comparison<'a> {
    job: &'a Job,
    /// The name and the runs of each reasoner.
    trials: &'a [(String, Vec<Outcome>)],
    hierarchy: Option<Table>,
}

impl Comparison<'_> {
    /// What is amiss with the `own` runs of one reasoner. A run that is known to be wrong disputes nothing.
    fn fault(&self, own: &[Outcome]) -> Option<(Flag, String)> {
        let expected = self.job.expected.as_deref();
        let is_wrong = |run: &Outcome| differ(run.verdict, expected);
        if own.iter().any(is_wrong) {
            return Some((Flag::Wrong, format!("contradicts the expected verdict, {}", expected?)));
        }
        let all = self.trials.iter().flat_map(|(name, runs)| runs.iter().map(move |run| (name, run)));
        let mut pairs = own.iter().cartesian_product(all.filter(|(_, other)| !is_wrong(other)));
        let dispute = pairs.find_map(|(run, (name, other))| self.difference(run, other, name));
        dispute.map(|reason| (Flag::Disputed, reason))
    }

    /// How `run` differs from the `other` run, which is one of the reasoner `name`.
    fn difference(&self, run: &Outcome, other: &Outcome, name: &str) -> Option<String> {
        if differ(run.verdict, other.verdict) {
            return Some(format!("contradicts the verdict of {name}"));
        }
        if run.digest.is_some() && other.digest.is_some() {
            return differ(run.digest, other.digest).then(|| format!("prints another table than {name}"));
        }
        let (own, others) =
            run.table.as_ref().zip(other.table.as_ref()).filter(|_| !std::ptr::eq(run, other))?;
        let hierarchy = if self.job.task == Task::Realize { self.hierarchy.as_ref()? } else { own };
        let lacks =
            own.lacks(others, self.job.task, hierarchy).map(|row| format!("lacks `{row}`, which {name} has"));
        lacks.or_else(|| {
            Some(format!("has `{}`, which {name} lacks", others.lacks(own, self.job.task, hierarchy)?))
        })
    }
}

fn differ<T: PartialEq>(first: Option<T>, second: Option<T>) -> bool {
    first.zip(second).is_some_and(|(first, second)| first != second)
}

fn record(case: &Case, job: &Job, reasoner: &str, outcome: &Outcome) -> Record {
    let (recipe, statistics) = (case.recipe(), outcome.statistics);
    let seconds = |time: Duration| time.as_micros() as f64 / 1e6;
    Record {
        case: case.name.clone(),
        series: recipe.map(series),
        size: recipe.map(|recipe| recipe.size),
        seed: recipe.map(|recipe| recipe.seed),
        task: word(&job.task),
        reasoner: reasoner.into(),
        status: outcome.status,
        verdict: outcome.verdict.map(String::from),
        expected: job.expected.clone(),
        flag: None,
        seconds: outcome.time.map(seconds),
        reading_seconds: statistics.reading_seconds,
        reasoning_seconds: statistics.reasoning_seconds,
        peak_memory_bytes: outcome.peak_memory,
        letters: statistics.letters,
        positions: statistics.positions,
        rounds: statistics.rounds,
        reason: Some(outcome.reason.clone()).filter(|reason| !reason.is_empty()),
        recipe: recipe.map(Recipe::to_string),
        cpu_seconds: outcome.cpu_time.map(seconds),
        version: outcome.version.clone(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tables_are_compared_where_both_runs_have_one() {
        let table = |digest| Outcome { digest, ..Outcome::solved(Some("consistent")) };
        let runs = [table(Some(1)), table(Some(2)), table(None), Outcome::new(Status::Timeout, "")];
        let trials = runs.map(|run| (String::new(), vec![run]));
        let job = Job { task: Task::Classify, kb: "kb".into(), expected: None, is_beyond_owl: false };
        let comparison = Comparison { job: &job, trials: &trials, hierarchy: None };
        let flags = trials.each_ref().map(|(_, runs)| comparison.fault(runs).map(|fault| fault.0));
        assert_eq!(flags, [Some(Flag::Disputed), Some(Flag::Disputed), None, None]);
    }
}
