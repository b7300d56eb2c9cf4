//! How one reasoner did on one case, as it is stored.

use serde::{Deserialize, Serialize};

const MEBIBYTE: f64 = (1 << 20) as f64;

/// How a run ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Status {
    Solved,
    Timeout,
    Memory,
    /// The reasoner said that it does not know.
    Unknown,
    /// It did not start, crashed, refused the input, or gave no answer.
    Failed,
    /// It was not asked, because it lacks the task or the logic.
    #[default]
    Skipped,
}

/// What is amiss with an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Flag {
    /// It contradicts the expected verdict.
    Wrong,
    /// It contradicts another run, and it is not known which is right.
    Disputed,
}

/// A row of the results. A field that is added later must be optional, so that older files still load.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Record {
    pub case: String,
    /// The family and the answer of a generated case.
    pub series: Option<String>,
    pub size: Option<u64>,
    pub seed: Option<u64>,
    pub task: String,
    pub reasoner: String,
    pub status: Status,
    pub verdict: Option<String>,
    pub expected: Option<String>,
    pub flag: Option<Flag>,
    pub seconds: Option<f64>,
    pub reading_seconds: Option<f64>,
    pub reasoning_seconds: Option<f64>,
    pub peak_memory_bytes: Option<u64>,
    pub letters: Option<u64>,
    pub positions: Option<u64>,
    pub rounds: Option<u64>,
    /// Why there is no answer, or how the answer differs from another.
    pub reason: Option<String>,
    /// The arguments of `autodl gen`.
    pub recipe: Option<String>,
    /// In user and system mode, on all cores.
    pub cpu_seconds: Option<f64>,
    /// The reasoner's.
    pub version: Option<String>,
}

impl Record {
    /// The fields, in the order of the columns of the CSV.
    #[rustfmt::skip]
    pub const COLUMNS: [&str; 21] = [
        "case", "series", "size", "seed", "task", "reasoner", "status", "verdict", "expected", "flag", "seconds",
        "reading_seconds", "reasoning_seconds", "peak_memory_bytes", "letters", "positions", "rounds", "reason",
        "recipe", "cpu_seconds", "version",
    ];

    /// What the records of different reasoners on one case have in common.
    pub fn key(&self) -> (&str, &str) {
        (&self.case, &self.task)
    }

    /// An answer that is wrong or disputed solves nothing.
    pub fn is_solved(&self) -> bool {
        self.status == Status::Solved && self.flag.is_none()
    }

    pub fn mebibytes(&self) -> Option<f64> {
        self.peak_memory_bytes.map(|bytes| bytes as f64 / MEBIBYTE)
    }
}
