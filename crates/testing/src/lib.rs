//! Generators and oracles for the tests of all crates.
//!
//! `PROPTEST_CASES` sets the number of cases of each property, and `PROPTEST_RNG_SEED` the seed.

pub mod finite;
pub mod generate;
pub mod roles;

use formats::read::{Input, ReadOptions, read};
use formats::write::{NameStyle, show_axiom};
use proptest::test_runner::{Config, RngSeed};
use syntax::{Axiom, Kb};

/// The knowledge base that `text` spells.
pub fn kb(text: &str) -> Kb {
    let input = Input::Text { name: "test.dl".into(), text: text.into() };
    read(&[input], &ReadOptions::default()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// A run of `cases` cases from a fixed seed, unless the environment asks for another.
pub fn seeded(cases: u32) -> Config {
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

/// The axioms of `kb` other than declarations, as `.dl` shows them.
pub fn axioms(kb: &Kb) -> Vec<String> {
    let logical = kb.axioms().filter(|axiom| !matches!(axiom, Axiom::Declare(_)));
    logical.map(|axiom| show_axiom(kb, axiom, NameStyle::Prefixed)).collect()
}
