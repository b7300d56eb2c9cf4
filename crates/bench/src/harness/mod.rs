//! Runs reasoners on cases, one process at a time, and compares their answers.
//!
//! Whatever a process does becomes a [`Record`]. Only a fault of the harness itself, such as a full disk, ends a
//! benchmark early.

mod case;
mod child;
mod plot;
mod reasoner;
mod results;
mod svg;

use std::io;
use std::path::Path;

use itertools::Itertools;

use self::case::Job;
pub use self::case::{Case, Task, query_beside};
pub use self::child::{Limits, high_water_mark};
use self::reasoner::{Outcome, Status};
pub use self::reasoner::{Reasoner, Template};
pub use self::results::Results;
use self::results::{Flag, Record};

/// Who runs, and how.
pub struct Harness {
    pub reasoners: Vec<Reasoner>,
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
            trials.push(runs);
        }
        let all = trials.iter().flatten().collect_vec();
        for (reasoner, runs) in self.reasoners.iter().zip(&trials) {
            let flag = flag(runs, &all, job.expected.as_deref());
            let counted = runs.iter().min_by_key(|run| (run.status == Status::Solved, run.time));
            results.records.extend(counted.map(|outcome| Record {
                case: case.clone(),
                reasoner: reasoner.name(),
                expected: job.expected.clone(),
                outcome: outcome.clone(),
                flag,
            }));
        }
        Ok(())
    }

    /// The runs of one reasoner on one case, up to the first without an answer.
    fn trial(&self, reasoner: &Reasoner, job: &Job, scratch: &Path) -> io::Result<Vec<Outcome>> {
        (0..self.runs)
            .map(|_| reasoner.attempt(job, self.limits, tempfile::tempdir_in(scratch)?.path()))
            .take_while_inclusive(|run| run.as_ref().is_ok_and(|run| run.status == Status::Solved))
            .collect()
    }
}

/// What is amiss with `own` runs, among `all` runs on a case. A run that is known to be wrong disputes nothing.
fn flag(own: &[Outcome], all: &[&Outcome], expected: Option<&str>) -> Option<Flag> {
    fn differ<T: PartialEq>(first: Option<T>, second: Option<T>) -> bool {
        first.zip(second).is_some_and(|(first, second)| first != second)
    }
    let is_wrong = |run: &Outcome| differ(run.verdict, expected);
    let disputes = |(run, other): (&Outcome, &&Outcome)| {
        !is_wrong(other) && (differ(run.verdict, other.verdict) || differ(run.digest, other.digest))
    };
    if own.iter().any(is_wrong) {
        Some(Flag::Wrong)
    } else {
        own.iter().cartesian_product(all).any(disputes).then_some(Flag::Disputed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tables_are_compared_where_both_runs_have_one() {
        let table =
            |digest| Outcome { verdict: Some("consistent"), digest, ..Outcome::new(Status::Solved, "") };
        let runs = [table(Some(1)), table(Some(2)), table(None), Outcome::new(Status::Timeout, "")];
        let flags =
            runs.each_ref().map(|run| flag(std::slice::from_ref(run), &runs.each_ref(), Some("consistent")));
        assert_eq!(flags, [Some(Flag::Disputed), Some(Flag::Disputed), None, None]);
    }
}
