//! Limits on time and memory, and the answer that is given when work must stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use parking_lot::Mutex;

/// Why a question has no answer. It never means "no".
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unknown {
    /// The time limit passed.
    #[error("the time limit was reached")]
    Timeout,
    /// The process grew past the memory limit.
    #[error("the memory limit was reached")]
    Memory,
    /// Another thread cancelled the work.
    #[error("the work was cancelled")]
    Cancelled,
    /// A built-in limit was reached; the text names it.
    #[error("{0}")]
    Limit(String),
    /// The input lies outside what can be decided; the text names the construct and its place.
    #[error("{0}")]
    Unsupported(String),
}

/// How a budget reads the time and the memory in use. The program at the top supplies both, so that the lower
/// crates need no operating system.
#[derive(Clone, Copy, Debug)]
pub struct Gauges {
    /// The time since some fixed moment. It never goes back.
    pub clock: fn() -> Duration,
    /// The resident size of the process in bytes, if the system tells it.
    pub memory: fn() -> Option<u64>,
}

/// What long work polls to learn whether it may go on. The default has no limits, and its clock stands still.
#[derive(Clone, Debug)]
pub struct Budget {
    gauges: Gauges,
    start: Duration,
    timeout: Option<Duration>,
    memory: Option<u64>,
    cancelled: Arc<AtomicBool>,
    /// When memory is next measured, in milliseconds after `start`; measuring costs a system call.
    next_measurement: Arc<AtomicU64>,
    /// What is being done, and how many positions its game has, for a display of progress.
    progress: Arc<Mutex<(&'static str, usize)>>,
}

impl Budget {
    const MEASURE_EVERY_MS: u64 = 20;

    /// A budget whose clock starts now. `memory` is the resident size of the process in bytes.
    pub fn new(
        timeout: Option<Duration>,
        memory: Option<u64>,
        cancelled: Arc<AtomicBool>,
        gauges: Gauges,
    ) -> Self {
        let (next_measurement, progress) = Default::default();
        Self { gauges, start: (gauges.clock)(), timeout, memory, cancelled, next_measurement, progress }
    }

    /// The time since the budget was made.
    pub fn elapsed(&self) -> Duration {
        (self.gauges.clock)().saturating_sub(self.start)
    }

    /// Notes that a phase of the work begins.
    pub fn enter(&self, phase: &'static str) {
        self.progress.lock().0 = phase;
    }

    /// Notes how many positions the game has.
    pub fn report(&self, positions: usize) {
        self.progress.lock().1 = positions;
    }

    /// The current phase, and the last number of positions.
    pub fn progress(&self) -> (&'static str, usize) {
        *self.progress.lock()
    }

    /// Fails once a limit is passed. It reads the clock, so call it every few microseconds at most.
    pub fn check(&self) -> Result<(), Unknown> {
        if self.cancelled.load(Relaxed) {
            return Err(Unknown::Cancelled);
        }
        if self.timeout.is_none() && self.memory.is_none() {
            return Ok(());
        }
        let elapsed = self.elapsed();
        if self.timeout.is_some_and(|timeout| elapsed >= timeout) {
            return Err(Unknown::Timeout);
        }
        let now = elapsed.as_millis() as u64;
        if let Some(limit) = self.memory
            && now >= self.next_measurement.load(Relaxed)
        {
            if (self.gauges.memory)().is_some_and(|used| used > limit) {
                return Err(Unknown::Memory);
            }
            self.next_measurement.store(now + Self::MEASURE_EVERY_MS, Relaxed);
        }
        Ok(())
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(None, None, Arc::default(), Gauges { clock: Duration::default, memory: || None })
    }
}
