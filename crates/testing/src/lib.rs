//! Generators and oracles for the tests of all crates.
//!
//! `PROPTEST_CASES` sets the number of cases of each property, and `PROPTEST_RNG_SEED` the seed.

pub mod data;
pub mod finite;
pub mod generate;
pub mod roles;

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use base::budget::{Budget, Gauges};
use formats::read::{Input, ReadOptions, read};
use formats::write::{NameStyle, show_axiom};
use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestCaseError, TestRunner};
use syntax::{Axiom, Kb};

/// The knowledge base that `text` spells.
pub fn kb(text: &str) -> Kb {
    let input = Input::Text { name: "test.dl".into(), text: text.into() };
    read(&[input], &ReadOptions::default()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// A budget that runs out after this many seconds.
pub fn budget(seconds: u64) -> Budget {
    static EPOCH: LazyLock<Instant> = LazyLock::new(Instant::now);
    let gauges = Gauges { clock: || EPOCH.elapsed(), memory: || None };
    Budget::new(Some(Duration::from_secs(seconds)), None, Default::default(), gauges)
}

/// Does `work` on a pool of its own, with stacks as large as the program's.
pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(1 << 30).build().unwrap().install(work)
}

/// A run of `cases` cases from a fixed seed, unless the environment asks for another.
pub fn seeded(cases: u32) -> Config {
    let asked = Config::default();
    Config {
        cases: if std::env::var_os("PROPTEST_CASES").is_some() { asked.cases } else { cases },
        rng_seed: if asked.rng_seed == RngSeed::Random { RngSeed::Fixed(1) } else { asked.rng_seed },
        max_shrink_iters: 2000,
        max_shrink_time: 4_000,
        failure_persistence: None,
        ..asked
    }
}

/// Runs `property` on `cases` cases. It returns whether a case put it to the test, which one that ends at a limit does
/// not, and at least `percent` of the cases must.
#[track_caller]
pub fn tested_on<S: Strategy>(
    percent: u32,
    cases: u32,
    strategy: S,
    property: impl Fn(S::Value) -> Result<bool, TestCaseError>,
) {
    let (config, tested) = (seeded(cases), std::cell::Cell::new(0u64));
    let cases = u64::from(config.cases);
    let count = |case| property(case).map(|counts| tested.set(tested.get() + u64::from(counts)));
    if let Err(failure) = TestRunner::new(config).run(&strategy, count) {
        panic!("{failure}");
    }
    assert!(
        100 * tested.get() >= u64::from(percent) * cases,
        "only {} of {cases} cases were put to the test",
        tested.get()
    );
}

/// The axioms of `kb` other than declarations, as `.dl` shows them.
pub fn axioms(kb: &Kb) -> Vec<String> {
    let logical = kb.axioms().filter(|axiom| !matches!(axiom, Axiom::Declare(_)));
    logical.map(|axiom| show_axiom(kb, axiom, NameStyle::Prefixed)).collect()
}
