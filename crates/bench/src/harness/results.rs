//! The records of a benchmark, as a table for people, CSV and JSON.

use std::io;

use itertools::Itertools;
use serde_json::{Value, json};

use super::case::{Case, series};
use super::child::Limits;
use super::reasoner::{Outcome, Status};
use crate::generate::{Recipe, word};
use formats::write::{printable, spreadsheet_cell};

const MEBIBYTE: f64 = (1 << 20) as f64;

/// What is amiss with an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Flag {
    /// It contradicts the expected verdict.
    Wrong,
    /// It contradicts another run, and it is not known which is right.
    Disputed,
}

/// How one reasoner did on one case.
pub(super) struct Record {
    pub case: Case,
    pub reasoner: String,
    pub expected: Option<String>,
    pub outcome: Outcome,
    pub flag: Option<Flag>,
}

/// A field of a record, by its name.
type Column = (&'static str, fn(&Record) -> Value);

/// The columns of the CSV, and the keys of the JSON.
const COLUMNS: [Column; 19] = [
    ("case", |record| json!(record.case.name)),
    ("series", |record| json!(record.case.recipe().map(series))),
    ("size", |record| json!(record.case.recipe().map(|recipe| recipe.size))),
    ("seed", |record| json!(record.case.recipe().map(|recipe| recipe.seed))),
    ("task", |record| json!(word(&record.case.task))),
    ("reasoner", |record| json!(record.reasoner)),
    ("status", |record| json!(word(&record.outcome.status))),
    ("verdict", |record| json!(record.outcome.verdict)),
    ("expected", |record| json!(record.expected)),
    ("flag", |record| json!(record.flag.as_ref().map(word))),
    ("seconds", |record| json!(record.seconds())),
    ("reading_seconds", |record| json!(record.outcome.effort.reading_seconds)),
    ("reasoning_seconds", |record| json!(record.outcome.effort.reasoning_seconds)),
    ("peak_memory_bytes", |record| json!(record.outcome.peak_memory)),
    ("letters", |record| json!(record.outcome.effort.letters)),
    ("positions", |record| json!(record.outcome.effort.positions)),
    ("rounds", |record| json!(record.outcome.effort.rounds)),
    ("reason", |record| json!(Some(&record.outcome.reason).filter(|reason| !reason.is_empty()))),
    ("recipe", |record| json!(record.case.recipe().map(Recipe::to_string))),
];

impl Record {
    /// A wrong answer solves nothing.
    pub fn is_solved(&self) -> bool {
        self.outcome.status == Status::Solved && self.flag != Some(Flag::Wrong)
    }

    pub fn seconds(&self) -> Option<f64> {
        self.outcome.time.map(|time| time.as_micros() as f64 / 1e6)
    }

    pub fn mebibytes(&self) -> Option<f64> {
        self.outcome.peak_memory.map(|bytes| bytes as f64 / MEBIBYTE)
    }
}

/// For each case in turn, a record for each reasoner in turn.
#[derive(Default)]
pub struct Results {
    pub(super) records: Vec<Record>,
}

/// How a reasoner did on all cases.
struct Score<'a> {
    reasoner: &'a str,
    solved: usize,
    cases: usize,
    /// Geometric means of its figure over the first reasoner's, on the cases that both solved.
    time_ratio: Option<f64>,
    memory_ratio: Option<f64>,
}

impl Results {
    /// Whether no answer is wrong or disputed.
    pub fn agree(&self) -> bool {
        self.records.iter().all(|record| record.flag.is_none())
    }

    fn verdict(&self) -> &'static str {
        if self.agree() { "no disagreement" } else { "disagreement" }
    }

    /// The names of the reasoners, in their order.
    pub(super) fn reasoners(&self) -> Vec<&str> {
        self.records.iter().map(|record| &*record.reasoner).unique().collect()
    }

    pub(super) fn of<'a>(&'a self, reasoner: &'a str) -> impl Iterator<Item = &'a Record> {
        self.records.iter().filter(move |record| record.reasoner == reasoner)
    }

    fn scores(&self) -> Vec<Score<'_>> {
        let reasoners = self.reasoners();
        let ratio = |reasoner, figure: fn(&Record) -> Option<f64>| {
            let pairs = self.of(reasoner).zip(self.of(reasoners[0]));
            let both = pairs.filter(|(own, first)| own.is_solved() && first.is_solved());
            let logs =
                both.filter_map(|(own, first)| Some((figure(own)? / figure(first)?).ln())).collect_vec();
            (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
        };
        let score = |&reasoner| Score {
            reasoner,
            solved: self.of(reasoner).filter(|record| record.is_solved()).count(),
            cases: self.of(reasoner).count(),
            time_ratio: ratio(reasoner, Record::seconds),
            memory_ratio: ratio(reasoner, Record::mebibytes),
        };
        reasoners.iter().map(score).collect()
    }

    /// The verdict, a row for each record, and a row for each reasoner.
    pub fn text(&self) -> String {
        let decimal =
            |value: Option<f64>, places: usize| value.map_or("-".into(), |value| format!("{value:.places$}"));
        let count = |value: Option<u64>| value.map_or("-".into(), |value| value.to_string());
        let records = self.records.iter().map(|record| {
            let effort = record.outcome.effort;
            let flag = record.flag.map(|flag| format!(" {}", word(&flag).to_uppercase())).unwrap_or_default();
            [
                record.case.name.clone(),
                record.reasoner.clone(),
                record.outcome.result() + &flag,
                decimal(record.seconds(), 3),
                decimal(effort.reasoning_seconds, 3),
                decimal(record.mebibytes(), 1),
                count(effort.letters),
                count(effort.positions),
                count(effort.rounds),
            ]
        });
        let scores = self.scores().into_iter().map(|score| {
            let solved = format!("{} of {}", score.solved, score.cases);
            [score.reasoner.into(), solved, decimal(score.time_ratio, 2), decimal(score.memory_ratio, 2)]
        });
        let heads =
            ["case", "reasoner", "result", "seconds", "reasoning", "MiB", "letters", "positions", "rounds"];
        let totals = ["reasoner", "solved", "time ratio", "memory ratio"];
        format!("{}\n\n{}\n{}", self.verdict(), aligned(heads, records, 3), aligned(totals, scores, 1))
    }

    /// One object, with the limits that the runs had.
    pub fn json(&self, limits: Limits) -> Value {
        let record = |record| COLUMNS.iter().map(|&(name, field)| (name, field(record))).collect::<Value>();
        let score = |Score { reasoner, solved, cases, time_ratio, memory_ratio }| {
            json!({
                "reasoner": reasoner,
                "solved": solved,
                "cases": cases,
                "time_ratio": time_ratio,
                "memory_ratio": memory_ratio,
            })
        };
        json!({
            "verdict": self.verdict(),
            "version": env!("CARGO_PKG_VERSION"),
            "limits": { "seconds": limits.time.as_secs_f64(), "memory_bytes": limits.memory },
            "records": self.records.iter().map(record).collect::<Value>(),
            "summary": self.scores().into_iter().map(score).collect::<Value>(),
        })
    }

    /// A header, and a row for each record.
    pub fn csv(&self) -> io::Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(COLUMNS.map(|(name, _)| name))?;
        for record in &self.records {
            writer.write_record(COLUMNS.map(|(_, field)| cell(field(record))))?;
        }
        writer.into_inner().map_err(|error| error.into_error())
    }
}

/// A cell of the CSV. Text that a spreadsheet would take for a formula gets an apostrophe before it.
fn cell(value: Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => spreadsheet_cell(&text),
        number => number.to_string(),
    }
}

/// A table whose first `texts` columns are flush left, and the others flush right.
fn aligned<const N: usize>(
    heads: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
    texts: usize,
) -> String {
    let rows = [heads.map(String::from)].into_iter().chain(rows);
    let rows = rows.map(|row| row.map(|cell| printable(&cell).into_owned())).collect_vec();
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    let pad = |(column, (cell, width)): (usize, (&String, usize))| {
        if column < texts { format!("{cell:<width$}") } else { format!("{cell:>width$}") }
    };
    rows.iter().map(|row| row.iter().zip(widths).enumerate().map(pad).join("  ") + "\n").collect()
}
