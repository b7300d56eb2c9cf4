//! One round of the on-the-fly fixpoint: follow Builder's strategy depth first, and let him move wherever it has
//! no valid move.
//!
//! Depth first, because the first lost successor makes its siblings pointless. A round in which he need not move
//! proves that every node it visited is won.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicUsize};

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use super::graph::Validity;
use super::{Arena, GraphOf, MoveId, NodeId, Outcome, Progress, play};

/// How many steps the first worker takes alone. Waking the others costs more than a short round does.
const SOLO_STEPS: usize = 2000;

/// The fewest unexplored nodes that are worth sharing. Along a single path, a second worker only gets in the way.
const SHARED_FROM: usize = 4;

/// A node on the path, and the successors that are still to be visited.
struct Frame {
    node: NodeId,
    /// The move that the successors are from.
    chosen: Option<MoveId>,
    /// They are `Search::waiting[first..]`, while this frame is the last.
    first: usize,
}

/// A worker and its depth-first search.
pub(super) struct Search<W> {
    pub worker: W,
    number: usize,
    path: Vec<Frame>,
    on_path: FixedBitSet,
    waiting: Vec<NodeId>,
    /// The nodes of this round that are won if it reaches the fixpoint.
    finished: Vec<NodeId>,
    progress: Progress,
    steps_left: usize,
}

/// What the searches of one round share.
struct Round<'a, A: Arena> {
    arena: &'a A,
    graph: &'a GraphOf<A>,
    number: u32,
    has_failed: AtomicBool,
}

/// Plays round `number` from `starts`.
pub(super) fn round<A: Arena>(
    arena: &A,
    graph: &GraphOf<A>,
    searches: &mut [Search<A::Worker>],
    number: u32,
    starts: &[NodeId],
) -> Result<Progress, A::Error> {
    let round = Round { arena, graph, number, has_failed: AtomicBool::new(false) };
    for search in searches.iter_mut() {
        search.finished.clear();
        (search.progress, search.steps_left) = (Progress::Fixpoint, usize::MAX);
    }
    if searches.len() > 1 {
        searches[0].steps_left = SOLO_STEPS;
    }
    let mut done = 0;
    while done < starts.len() && searches[0].explore(&round, starts[done], starts.len() - done)? {
        done += 1;
    }
    if done < starts.len() {
        searches[0].steps_left = usize::MAX;
        explore_in_parallel(searches, &round, &starts[done..])?;
    }
    let progress = searches.iter().map(|search| search.progress).max().unwrap_or_default();
    if progress == Progress::Fixpoint {
        searches.iter().flat_map(|search| &search.finished).for_each(|&node| graph.mark_won(node));
    }
    Ok(progress)
}

/// The searches share out the starts. One that runs out of them joins another below its start, where each takes
/// successors in an order of its own.
fn explore_in_parallel<A: Arena>(
    searches: &mut [Search<A::Worker>],
    round: &Round<A>,
    starts: &[NodeId],
) -> Result<(), A::Error> {
    let batch = (starts.len() / (64 * searches.len())).clamp(1, 256);
    let next = AtomicUsize::new(0);
    let current: Vec<AtomicUsize> = searches.iter().map(|_| AtomicUsize::new(0)).collect();
    searches.par_iter_mut().zip(&current).try_for_each(|(search, own)| {
        let batches = std::iter::repeat_with(|| next.fetch_add(batch, Relaxed))
            .take_while(|&first| first < starts.len());
        let shared = batches
            .flat_map(|first| first..starts.len().min(first + batch))
            .inspect(|&at| own.store(at, Relaxed));
        let mut turns = shared.chain(current.iter().map(|other| other.load(Relaxed)));
        turns
            .try_for_each(|at| search.explore(round, starts[at], 1).map(drop))
            .inspect_err(|_| round.has_failed.store(true, Relaxed))
    })
}

impl<W> Search<W> {
    pub fn new((number, worker): (usize, W)) -> Self {
        let (path, on_path, waiting, finished, progress, steps_left) = Default::default();
        Self { worker, number, path, on_path, waiting, finished, progress, steps_left }
    }

    /// Visits everything below `start`. Returns `false` if it ran out of steps with work to share: among the
    /// `starts` that are left, or below this one.
    fn explore<A: Arena<Worker = W>>(
        &mut self,
        round: &Round<A>,
        start: NodeId,
        starts: usize,
    ) -> Result<bool, A::Error> {
        self.leave(0);
        self.enter(round, start);
        let mut until_review = 64;
        while !self.path.is_empty() {
            if self.steps_left == 0 && starts + self.waiting.len() < SHARED_FROM {
                self.steps_left = SOLO_STEPS;
            }
            if self.steps_left == 0 || round.has_failed.load(Relaxed) {
                return Ok(false);
            }
            self.steps_left -= 1;
            if self.steps_left.is_multiple_of(64) {
                round.arena.poll(round.graph)?;
            }
            until_review -= 1;
            if until_review == 0 {
                self.leave_replaced_moves(round);
                until_review = 64 + self.path.len();
            }
            self.step(round)?;
        }
        Ok(true)
    }

    /// Works on the last node of the path: moves there, goes down to a successor, or goes back up.
    fn step<A: Arena<Worker = W>>(&mut self, round: &Round<A>) -> Result<(), A::Error> {
        let (graph, depth) = (round.graph, self.path.len() - 1);
        let node = self.path[depth].node;
        let mut state = graph[node].state.lock();
        if graph.is_won(node) {
            self.leave(depth);
            return Ok(());
        } else if state.is_busy || matches!(state.outcome, Outcome::Lost(_)) {
            if state.is_busy || depth > 0 {
                self.progress = self.progress.max(Progress::Moved);
            }
            self.leave(depth);
            return Ok(());
        }
        let successors = || state.successors.iter().map(|successor| successor.node);
        let has_waiting = self.follow_move(round, successors());
        if state.validity == Validity::Invalid || state.validity == Validity::Unchecked && !has_waiting {
            let previous = state.acquire();
            drop(state);
            let progress = play(round.arena, &mut self.worker, graph, node, previous)?;
            self.progress = self.progress.max(progress);
            if progress == Progress::Deferred {
                graph[node].explored.store(round.number, Release);
                self.leave(depth);
            }
        } else if let Some(next) = self.waiting.pop_if(|_| has_waiting) {
            drop(state);
            self.enter(round, next);
        } else if successors().all(|successor| successor == node || graph.is_won(successor)) {
            // Parents are marked before a child counts as won, and marking this node waits for its lock.
            graph.mark_won(node);
            self.leave(depth);
        } else {
            graph[node].explored.fetch_max(round.number, Release);
            self.finished.push(node);
            self.leave(depth);
        }
        Ok(())
    }

    /// Queues the unexplored `successors` of the last node if its move is new. Returns whether any is still queued.
    fn follow_move<A: Arena>(
        &mut self,
        round: &Round<A>,
        successors: impl DoubleEndedIterator<Item = NodeId>,
    ) -> bool {
        let depth = self.path.len() - 1;
        let frame = &mut self.path[depth];
        let current = round.graph.current_move(frame.node);
        if frame.chosen.replace(current) != Some(current) {
            self.waiting.truncate(frame.first);
            self.waiting.extend(successors.rev().filter(|&next| round.is_unexplored(next)));
            let own = &mut self.waiting[frame.first..];
            if own.len() > 1 {
                own.rotate_left((self.number >> (depth % 4) | self.number & 1) % own.len());
            }
        }
        self.waiting.len() > frame.first
    }

    fn enter<A: Arena>(&mut self, round: &Round<A>, node: NodeId) {
        if round.is_unexplored(node) && !self.on_path.contains(node.index()) {
            self.on_path.grow_and_insert(node.index());
            self.path.push(Frame { node, chosen: None, first: self.waiting.len() });
        }
    }

    /// Shortens the path to `len` frames.
    fn leave(&mut self, len: usize) {
        if let Some(frame) = self.path.get(len) {
            self.waiting.truncate(frame.first);
        }
        self.path.drain(len..).for_each(|frame| self.on_path.remove(frame.node.index()));
    }

    /// Another worker may have replaced a move on the path. Everything below it is then wasted work.
    fn leave_replaced_moves<A: Arena>(&mut self, round: &Round<A>) {
        let is_replaced = |frame: &Frame| frame.chosen.is_some_and(|chosen| !round.graph.is_current(chosen));
        if let Some(at) = self.path.iter().position(is_replaced) {
            self.leave(at + 1);
        }
    }
}

impl<A: Arena> Round<'_, A> {
    fn is_unexplored(&self, node: NodeId) -> bool {
        self.graph[node].explored.load(Acquire) < self.number
    }
}
