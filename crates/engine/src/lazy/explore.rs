//! One round of the fixpoint: walk Builder's strategy depth first, and move wherever it has a gap.
//!
//! Depth first, because the first lost successor makes its siblings pointless. A round that finds no gap
//! proves that everything it walked is won.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicUsize};

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use super::graph::{Node, NodeId, Outcome, Status};
use super::worker::{RoundContext, Worker};
use base::budget::Unknown;
use base::index::Id;

/// How many steps the first worker takes alone. Waking the others costs more than a short round does.
const SOLO_STEPS: usize = 2000;

/// The fewest unexplored nodes that are worth sharing. Along a single path, a second worker only gets in the way.
const SHARED_FROM: usize = 4;

/// A node on the path, and the successors that are still to be walked.
struct Frame {
    node: NodeId,
    /// The move that the successors are from.
    version: Option<u32>,
    /// They are `Explorer::waiting[first..]`, while this frame is the last.
    first: usize,
}

/// A worker and its walk.
#[derive(Default)]
pub(super) struct Explorer {
    pub worker: Worker,
    path: Vec<Frame>,
    on_path: FixedBitSet,
    waiting: Vec<NodeId>,
    /// The nodes of this round that are won if the round finds no gap.
    finished: Vec<NodeId>,
    found_gap: bool,
    steps_left: usize,
}

/// What the explorers of one round share.
struct Round<'a> {
    context: RoundContext<'a>,
    number: u32,
    failed: AtomicBool,
}

/// Plays round `number` from `starts`. Returns whether it found no gap; then all starts are settled or lost.
pub(super) fn play_round(
    explorers: &mut [Explorer],
    context: RoundContext,
    number: u32,
    starts: &[NodeId],
) -> Result<bool, Unknown> {
    let round = Round { context, number, failed: AtomicBool::new(false) };
    for explorer in explorers.iter_mut() {
        explorer.finished.clear();
        (explorer.found_gap, explorer.steps_left) = (false, usize::MAX);
    }
    if explorers.len() > 1 {
        explorers[0].steps_left = SOLO_STEPS;
    }
    let mut done = 0;
    while done < starts.len() && explorers[0].explore(&round, starts[done], starts.len() - done)? {
        done += 1;
    }
    if done < starts.len() {
        explorers[0].steps_left = usize::MAX;
        play_in_parallel(explorers, &round, &starts[done..])?;
    }
    let is_closed = explorers.iter().all(|explorer| !explorer.found_gap);
    if is_closed {
        for &node in explorers.iter().flat_map(|explorer| &explorer.finished) {
            context.graph[node].explored.store(Node::SETTLED, Release);
        }
    }
    Ok(is_closed)
}

/// The explorers share out the starts. One that runs out of them joins another below its start, where each
/// takes successors in an order of its own.
fn play_in_parallel(explorers: &mut [Explorer], round: &Round, starts: &[NodeId]) -> Result<(), Unknown> {
    let batch = (starts.len() / (64 * explorers.len())).clamp(1, 256);
    let next = AtomicUsize::new(0);
    let current: Vec<AtomicUsize> = explorers.iter().map(|_| AtomicUsize::new(0)).collect();
    explorers.par_iter_mut().zip(&current).try_for_each(|(explorer, own)| {
        let batches = std::iter::repeat_with(|| next.fetch_add(batch, Relaxed))
            .take_while(|&first| first < starts.len());
        let shared = batches
            .flat_map(|first| first..starts.len().min(first + batch))
            .inspect(|&at| own.store(at, Relaxed));
        let mut turns = shared.chain(current.iter().map(|other| other.load(Relaxed)));
        turns
            .try_for_each(|at| explorer.explore(round, starts[at], 1).map(drop))
            .inspect_err(|_| round.failed.store(true, Relaxed))
    })
}

impl Explorer {
    /// The explorer of the worker with this number.
    pub fn new(number: usize) -> Self {
        Self { worker: Worker::new(number), ..Self::default() }
    }

    /// Walks everything below `start`. Returns `false` if it ran out of steps with work to share: among
    /// the `starts` that are left, or below this one.
    fn explore(&mut self, round: &Round, start: NodeId, starts: usize) -> Result<bool, Unknown> {
        self.leave(0);
        self.enter(round, start);
        let mut until_review = 64;
        while !self.path.is_empty() {
            if self.steps_left == 0 && starts + self.waiting.len() < SHARED_FROM {
                self.steps_left = SOLO_STEPS;
            }
            if self.steps_left == 0 || round.failed.load(Relaxed) {
                return Ok(false);
            }
            self.steps_left -= 1;
            if self.steps_left.is_multiple_of(64) {
                round.context.budget.check()?;
            }
            if self.steps_left.is_multiple_of(4096) {
                round.context.budget.report(round.context.graph.len());
            }
            until_review -= 1;
            if until_review == 0 {
                self.leave_fallen_moves(round);
                until_review = 64 + self.path.len();
            }
            self.step(round)?;
        }
        Ok(true)
    }

    fn enter(&mut self, round: &Round, node: NodeId) {
        if round.context.graph[node].explored.load(Acquire) < round.number
            && !self.on_path.contains(node.index())
        {
            self.on_path.grow_and_insert(node.index());
            self.path.push(Frame { node, version: None, first: self.waiting.len() });
        }
    }

    /// Shortens the path to `len` frames.
    fn leave(&mut self, len: usize) {
        if let Some(frame) = self.path.get(len) {
            self.waiting.truncate(frame.first);
        }
        self.path.drain(len..).for_each(|frame| self.on_path.remove(frame.node.index()));
    }

    /// Another worker may have refuted a move on the path. Everything below it is then wasted work.
    fn leave_fallen_moves(&mut self, round: &Round) {
        let graph = round.context.graph;
        let has_fallen =
            |frame: &Frame| frame.version.is_some_and(|version| !graph.is_current((frame.node, version)));
        if let Some(at) = self.path.iter().position(has_fallen) {
            self.leave(at + 1);
        }
    }

    /// Works on the last node of the path: moves there, goes down to a successor, or goes back up.
    fn step(&mut self, round: &Round) -> Result<(), Unknown> {
        let graph = round.context.graph;
        let depth = self.path.len() - 1;
        let frame = &mut self.path[depth];
        let (id, node) = (frame.node, &graph[frame.node]);
        let mut state = node.state.lock();
        if node.is_settled() {
            self.leave(depth);
            return Ok(());
        } else if state.busy || matches!(state.outcome, Outcome::Lost(_)) {
            self.found_gap |= state.busy || depth > 0;
            self.leave(depth);
            return Ok(());
        }
        let version = node.version.load(Acquire);
        if frame.version.replace(version) != Some(version) {
            self.waiting.truncate(frame.first);
            let unexplored = state
                .successors
                .iter()
                .map(|successor| successor.node)
                .filter(|&next| graph[next].explored.load(Acquire) < round.number);
            self.waiting.extend(unexplored.rev());
            let own = &mut self.waiting[frame.first..];
            if own.len() > 1 {
                own.rotate_left((self.worker.number >> (depth % 4) | self.worker.number & 1) % own.len());
            }
        }

        let has_waiting = self.waiting.len() > frame.first;
        if state.status == Status::Broken || state.status == Status::Doubtful && !has_waiting {
            (state.status, state.busy, self.found_gap) = (Status::Valid, true, true);
            let previous = state.outcome.clone();
            drop(state);
            if !self.worker.play(round.context, id, previous)? {
                node.explored.store(round.number, Release);
                self.leave(depth);
            }
        } else if has_waiting {
            drop(state);
            if let Some(next) = self.waiting.pop() {
                self.enter(round, next);
            }
        } else if state
            .successors
            .iter()
            .all(|successor| successor.node == id || graph[successor.node].is_settled())
        {
            // A successor alarms its users before it can settle, and an alarm waits for this lock.
            node.explored.store(Node::SETTLED, Release);
            self.leave(depth);
        } else {
            node.explored.fetch_max(round.number, Release);
            self.finished.push(id);
            self.leave(depth);
        }
        Ok(())
    }
}
