//! A thread beside the work. It ends the process when a limit is passed, whatever the work is doing, and it
//! shows progress on a terminal.

use std::cell::LazyCell;
use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressStyle};

use super::context::Context;
use super::memory;
use super::report::Report;

const TICK: Duration = Duration::from_millis(20);
/// Work that ends sooner shows nothing.
const QUIET_FOR: Duration = Duration::from_millis(500);

/// The watching thread, unless it could not be started.
pub(super) struct Watch(Option<(Sender<()>, JoinHandle<()>)>);

/// Starts watching the run of `context`.
pub(super) fn start(context: &Context) -> Watch {
    let shows_progress = std::io::stderr().is_terminal();
    let has_memory_limit = context.options.memory.is_some();
    let (budget, format, started) = (context.settings.budget.clone(), context.asked_format(), Instant::now());
    let (sender, receiver) = mpsc::channel();
    let watch = move || {
        let mut spinner: Option<ProgressBar> = None;
        let mut verdict = Ok(());
        // It is looked up at the first tick, so that a short run does not pay for that.
        let default_limit = LazyCell::new(|| if has_memory_limit { None } else { memory::default_limit() });
        while verdict.is_ok() && receiver.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
            verdict = budget.check().and_then(|()| default_limit.map_or(Ok(()), memory::check));
            match budget.progress() {
                _ if !shows_progress || started.elapsed() < QUIET_FOR => {}
                ("", _) => spinner.take().iter().for_each(ProgressBar::finish_and_clear),
                (phase, positions) => {
                    let size = if positions == 0 {
                        String::new()
                    } else {
                        format!(", {} positions", HumanCount(positions as u64))
                    };
                    let spinner = spinner.get_or_insert_with(|| {
                        ProgressBar::new_spinner().with_style(ProgressStyle::default_spinner())
                    });
                    spinner.set_message(format!("{phase}{size}, {} s", started.elapsed().as_secs()));
                }
            }
        }
        spinner.iter().for_each(ProgressBar::finish_and_clear);
        if let Err(unknown) = verdict {
            std::process::exit(Report::unknown(&unknown, format).deliver(None).into());
        }
    };
    Watch(thread::Builder::new().spawn(watch).ok().map(|thread| (sender, thread)))
}

impl Watch {
    /// Waits for the thread to end, so that it cannot print beside the result.
    pub fn stop(self) {
        if let Some((sender, thread)) = self.0 {
            drop(sender);
            let _ = thread.join();
        }
    }
}
