//! Generators and oracles for property tests, and the properties that tie the engines together.
//!
//! `PROPTEST_CASES` sets the number of cases of each property, and `PROPTEST_RNG_SEED` the seed.

mod conclusions;
pub(crate) mod finite;
pub(crate) mod fragments;
pub(crate) mod generate;
mod opaque;
mod properties;
mod properties_data;
mod properties_lazy;
mod properties_tasks;
mod sizes;

use std::time::Duration;

use proptest::test_runner::{Config, RngSeed};

use crate::budget::Budget;
use crate::read::{Input, ReadOptions, read};
use crate::syntax::Kb;
use crate::tasks::Settings;

/// The knowledge base that `text` spells.
pub(crate) fn kb(text: &str) -> Kb {
    let input = Input::Text { name: "test.dl".into(), text: text.into() };
    read(&[input], &ReadOptions::default()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// A run of `cases` cases from a fixed seed, unless the environment asks for another.
pub(crate) fn seeded(cases: u32) -> Config {
    let asked = Config::default();
    Config {
        cases: if std::env::var_os("PROPTEST_CASES").is_some() { asked.cases } else { cases },
        rng_seed: if asked.rng_seed == RngSeed::Random { RngSeed::Fixed(1) } else { asked.rng_seed },
        max_shrink_iters: 2000,
        max_shrink_time: 60_000,
        failure_persistence: None,
        ..asked
    }
}

/// Settings with far more time than any case needs, so that a search without end fails and does not hang.
pub(crate) fn patient() -> Settings {
    let budget = Budget::new(Some(Duration::from_secs(20)), None, Default::default());
    Settings { budget, ..Settings::default() }
}
