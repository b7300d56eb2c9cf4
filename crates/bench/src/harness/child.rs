//! Runs a process under limits on time and memory.
//!
//! The limits cover the processes that it starts, since a reasoner often hides behind a script. They all stay in
//! our process group, so that an interrupt from the terminal reaches them too.

use std::fmt::Display;
use std::io;
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};
use wait_timeout::ChildExt;

/// How often memory is measured. The end of a process is noticed at once.
const TICK: Duration = Duration::from_millis(5);
/// How often descendants are looked for, which means listing all processes.
const CENSUS: Duration = Duration::from_millis(200);

/// What one run may use.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The wall time after which the process is killed.
    pub time: Duration,
    /// Resident bytes.
    pub memory: Option<u64>,
}

/// Why a process ended.
pub(super) enum End {
    Exited(ExitStatus),
    Timeout,
    Memory,
}

/// A process that has ended.
pub(super) struct Finished {
    pub end: End,
    pub time: Duration,
    /// Its own and that of the descendants that it waited for, where the system tells.
    pub cpu_time: Option<Duration>,
    /// `None` if it ended before it could be measured.
    pub peak_memory: Option<u64>,
}

/// Runs `command`, and ends it and its descendants at a limit.
pub(super) fn supervise(command: &mut Command, limits: Limits) -> io::Result<Finished> {
    let system = System::new().map_err(|error| io::Error::other(error.to_string()))?;
    let (cpu_before, started) = (cpu_time_of_children(), Instant::now());
    let mut child = command.spawn()?;
    let mut tree = Tree { system, root: Pid::from_u32(child.id()), descendants: Vec::new() };
    let (mut peak_memory, mut next_census) = (None, CENSUS);
    let end = loop {
        match child.wait_timeout(TICK) {
            Ok(None) => {}
            Ok(Some(status)) => break Ok(End::Exited(status)),
            Err(error) => break Err(error),
        }
        if started.elapsed() >= limits.time {
            break Ok(End::Timeout);
        }
        if started.elapsed() >= next_census {
            tree.find_descendants();
            next_census += CENSUS;
        }
        peak_memory = peak_memory.max(tree.memory());
        if limits.memory.is_some_and(|limit| peak_memory > Some(limit)) {
            break Ok(End::Memory);
        }
    };
    let time = started.elapsed();
    if !matches!(end, Ok(End::Exited(_))) {
        tree.find_descendants();
        child.kill()?;
        child.wait()?;
    }
    tree.kill_descendants();
    let cpu_time = cpu_time_of_children().zip(cpu_before).map(|(after, before)| after.saturating_sub(before));
    Ok(Finished { end: end?, time, cpu_time, peak_memory })
}

/// The processor time of all children that have ended. Only one runs at a time, so a difference is one run's.
#[cfg(unix)]
fn cpu_time_of_children() -> Option<Duration> {
    use nix::sys::resource::{UsageWho, getrusage};
    use nix::sys::time::TimeValLike;
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN).ok()?;
    Some(Duration::from_micros((usage.user_time() + usage.system_time()).num_microseconds().try_into().ok()?))
}

#[cfg(not(unix))]
fn cpu_time_of_children() -> Option<Duration> {
    None
}

/// The most resident bytes that a process has held, where the system tells. `process` is its id, or `self`.
pub fn high_water_mark(process: impl Display) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}

/// A process and those that it started.
struct Tree {
    system: System,
    root: Pid,
    /// One that has ended is forgotten at the next tick, long before its id can be another's.
    descendants: Vec<Pid>,
}

impl Tree {
    fn members(&self) -> Vec<Pid> {
        [&[self.root], &self.descendants[..]].concat()
    }

    fn refresh(&mut self, processes: ProcessesToUpdate) {
        let wanted = ProcessRefreshKind::nothing().without_tasks().with_memory();
        self.system.refresh_processes_specifics(processes, true, wanted);
        self.descendants.retain(|&id| self.system.process(id).is_some());
    }

    fn find_descendants(&mut self) {
        self.refresh(ProcessesToUpdate::All);
        let mut parents = self.members();
        while let Some(parent) = parents.pop() {
            for (&id, process) in self.system.processes() {
                if process.parent() == Some(parent) && id != self.root && !self.descendants.contains(&id) {
                    self.descendants.push(id);
                    parents.push(id);
                }
            }
        }
    }

    /// What all hold now, or the root's peak if that is more.
    fn memory(&mut self) -> Option<u64> {
        let members = self.members();
        self.refresh(ProcessesToUpdate::Some(&members));
        let now: u64 = members.iter().filter_map(|&id| Some(self.system.process(id)?.memory())).sum();
        (now > 0).then_some(now).max(high_water_mark(self.root))
    }

    fn kill_descendants(&self) {
        for process in self.descendants.iter().filter_map(|&id| self.system.process(id)) {
            process.kill();
        }
    }
}
