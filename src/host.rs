//! What the lower crates take from the operating system: threads, a clock and readings of memory.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use base::budget::{Budget, Gauges, Unknown};

/// Enough for recursion over the most deeply nested input. Only the part that is used takes memory.
const STACK_BYTES: usize = 1 << 30;

/// Starts the threads that tasks run on; 0 is one for each core.
pub(crate) fn pool(threads: usize) -> Result<rayon::ThreadPool, Unknown> {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES);
    builder.build().map_err(|error| Unknown::Limit(format!("threads could not be started: {error}")))
}

/// A budget that starts now.
pub(crate) fn budget(timeout: Option<Duration>, memory: Option<u64>, cancelled: Arc<AtomicBool>) -> Budget {
    static EPOCH: LazyLock<Instant> = LazyLock::new(Instant::now);
    Budget::new(timeout, memory, cancelled, Gauges { clock: || EPOCH.elapsed(), memory: resident_bytes })
}

/// The memory that the process holds now.
pub(crate) fn resident_bytes() -> Option<u64> {
    Some(memory_stats::memory_stats()?.physical_mem as u64)
}
