//! The records of a benchmark, as a table for people, CSV and JSON.

use formats::write::{printable, spreadsheet};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::{Value, json};

use super::child::Limits;
use super::machine::Machine;
use super::record::Record;
use crate::generate::word;

/// A benchmark: where and how it ran, and a record for each case and reasoner.
#[derive(Deserialize)]
pub struct Results {
    /// That of the harness.
    version: String,
    /// Early releases did not record it.
    machine: Option<Machine>,
    limits: Value,
    pub(super) records: Vec<Record>,
}

/// How a reasoner did on all cases.
#[derive(serde::Serialize)]
struct Score<'a> {
    reasoner: &'a str,
    version: Option<&'a str>,
    solved: usize,
    cases: usize,
    /// Geometric means of its figure over the first reasoner's, on the cases that both solved.
    time_ratio: Option<f64>,
    cpu_ratio: Option<f64>,
    memory_ratio: Option<f64>,
}

impl Results {
    /// A benchmark that starts on this machine.
    pub fn new(limits: Limits) -> Self {
        let limits = json!({ "seconds": limits.time.as_secs_f64(), "memory_bytes": limits.memory });
        Self {
            version: env!("CARGO_PKG_VERSION").into(),
            machine: Some(Machine::here()),
            limits,
            records: Vec::new(),
        }
    }

    /// Reads what [`Self::json`] wrote, in this release or an earlier one.
    pub fn load(json: &str) -> serde_json::Result<Self> {
        serde_json::from_str(json)
    }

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
        let first =
            reasoners.iter().take(1).flat_map(|first| self.of(first)).filter(|record| record.is_solved());
        let baseline: FxHashMap<_, _> = first.map(|record| (record.key(), record)).collect();
        let ratio = |reasoner, figure: fn(&Record) -> Option<f64>| {
            let both = self.of(reasoner).filter(|own| own.is_solved());
            let both = both.filter_map(|own| Some((figure(own)? / figure(baseline.get(&own.key())?)?).ln()));
            let logs = both.filter(|log| log.is_finite()).collect_vec();
            (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
        };
        let score = |&reasoner| Score {
            reasoner,
            version: self.of(reasoner).find_map(|record| record.version.as_deref()),
            solved: self.of(reasoner).filter(|record| record.is_solved()).count(),
            cases: self.of(reasoner).count(),
            time_ratio: ratio(reasoner, |record| record.seconds),
            cpu_ratio: ratio(reasoner, |record| record.cpu_seconds),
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
            let flag = record.flag.map(|flag| format!(" {}", word(&flag).to_uppercase())).unwrap_or_default();
            [
                record.case.clone(),
                record.reasoner.clone(),
                record.verdict.clone().unwrap_or_else(|| word(&record.status)) + &flag,
                decimal(record.seconds, 3),
                decimal(record.reasoning_seconds, 3),
                decimal(record.mebibytes(), 1),
                count(record.letters),
                count(record.positions),
                count(record.rounds),
                decimal(record.cpu_seconds, 3),
            ]
        });
        let scores = self.scores().into_iter().map(|score| {
            let solved = format!("{} of {}", score.solved, score.cases);
            let [time, memory, cpu] =
                [score.time_ratio, score.memory_ratio, score.cpu_ratio].map(|ratio| decimal(ratio, 2));
            [score.reasoner.into(), solved, time, memory, cpu, score.version.unwrap_or("-").into()]
        });
        let heads = [
            "case",
            "reasoner",
            "result",
            "seconds",
            "reasoning",
            "MiB",
            "letters",
            "positions",
            "rounds",
            "CPU",
        ];
        let totals = ["reasoner", "solved", "time ratio", "memory ratio", "CPU ratio", "version"];
        let disputes = self.records.iter().filter(|record| record.flag.is_some()).filter_map(|record| {
            Some(format!("{}: {} {}", record.case, record.reasoner, record.reason.as_ref()?))
        });
        let notes = disputes.chain(self.machine.iter().map(|machine| format!("machine: {machine}")));
        let notes = notes.map(|note| format!("{}\n", printable(&note))).join("");
        format!(
            "{}\n\n{}\n{}\n{notes}",
            self.verdict(),
            aligned(heads, records, 3),
            aligned(totals, scores, 1)
        )
    }

    /// One object, with the machine and the limits that the runs had.
    pub fn json(&self) -> Value {
        json!({
            "verdict": self.verdict(),
            "version": self.version,
            "machine": self.machine,
            "limits": self.limits,
            "records": self.records,
            "summary": self.scores(),
        })
    }

    /// A header, and a row for each record.
    pub fn csv(&self) -> String {
        let row = |record: &Record| {
            let mut fields = json!(record);
            Record::COLUMNS.map(|name| match fields[name].take() {
                Value::Null => String::new(),
                Value::String(text) => text,
                number => number.to_string(),
            })
        };
        spreadsheet([Record::COLUMNS.map(String::from)].into_iter().chain(self.records.iter().map(row)))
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
