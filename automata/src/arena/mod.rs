//! Safety games that are given by their rules, and built as they are played.
//!
//! At a position of an [`Arena`], Builder gives a move with its successors, or a reason why he has none. Spoiler
//! picks a successor. Builder wins every infinite play, so a position counts as won until it is shown lost, and
//! the winning region is a greatest fixpoint. The positions that are known so far form a [`Graph`].
//!
//! A [`Solver`] finds the fixpoint by one of two [`Method`]s.

mod global;
mod graph;
mod listed;
mod on_the_fly;

use std::sync::Arc;

use rayon::prelude::*;

pub use self::graph::{Graph, MoveId, NodeId, Outcome, Revision, Successor};
use self::on_the_fly::Search;

/// The rules of a safety game.
pub trait Arena: Sync {
    /// Where Builder is to move.
    type Position: Send + Sync;
    /// What Builder chooses at a position, besides its successors.
    type Move: Move;
    /// Why Builder has no move.
    type Reason: Clone + Send;
    /// What one thread keeps from move to move.
    type Worker: Send;
    /// Why play must stop.
    type Error: Send;

    /// Builder's reply at `node`, where his last move was `previous`.
    ///
    /// A move may have any successors that [`Graph::read`] does not show lost, and may add them to `graph`. He
    /// may give up only if every move has a lost successor.
    ///
    /// # Errors
    /// Whatever stops play. The graph stays sound, and a later call of the solver goes on from it.
    fn play(
        &self,
        worker: &mut Self::Worker,
        graph: &GraphOf<Self>,
        node: NodeId,
        previous: Option<&Self::Move>,
    ) -> Result<Reply<Self::Move, Self::Reason>, Self::Error>;

    /// Called every few steps of the solver.
    ///
    /// # Errors
    /// Whatever stops play.
    fn poll(&self, _graph: &GraphOf<Self>) -> Result<(), Self::Error> {
        Ok(())
    }
}

/// The graph of an arena.
pub type GraphOf<A> = Graph<<A as Arena>::Position, <A as Arena>::Move, <A as Arena>::Reason>;

/// What parents can see of Builder's move. With inverse roles, the validity of a move depends on the moves at its
/// successors, and not only on their being won.
pub trait Move: Send + Sync {
    /// What a move says about the edge to a successor.
    type Edge: Copy + Send;

    /// Whether no parent can tell this move from `earlier`.
    fn repeats(&self, _earlier: &Self) -> bool {
        true
    }

    /// Whether some parent of the position might not accept this move.
    fn concerns_parents(&self) -> bool {
        false
    }
}

impl Move for () {
    type Edge = ();
}

/// What Builder does at a position.
pub enum Reply<M: Move, R> {
    /// He moves, and Spoiler picks one of the successors.
    Move(Arc<M>, Vec<Successor<M::Edge>>),
    /// He has no move.
    Lost(R),
    /// The rules must change before he can reply. The solver returns after this round.
    Deferred,
}

/// How the fixpoint is found. The winner does not depend on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    /// Follow Builder's strategy depth first from the starts, and play only the positions that it reaches (Liu and
    /// Smolka, "Simple Linear-Time Algorithms for Minimal Fixed Points").
    #[default]
    OnTheFly,
    /// Play every position of the graph, in parallel rounds over a bitset.
    Global,
}

/// What one round of a solver found.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Progress {
    /// Every move that it met is valid.
    #[default]
    Fixpoint,
    /// Builder had to move somewhere.
    Moved,
    /// A reply was deferred.
    Deferred,
}

/// Solves arenas whose workers are `W`, with one thread of the current rayon pool for each worker.
pub struct Solver<W> {
    method: Method,
    searches: Vec<Search<W>>,
    rounds: u32,
}

impl<W: Send> Solver<W> {
    /// A solver with at least one of `workers`.
    ///
    /// # Panics
    /// If there is no worker.
    pub fn new(method: Method, workers: impl IntoIterator<Item = W>) -> Self {
        let searches: Vec<_> = workers.into_iter().enumerate().map(Search::new).collect();
        assert!(!searches.is_empty(), "a solver needs a worker");
        Self { method, searches, rounds: 0 }
    }

    /// Plays rounds until each of `starts` is won or lost, and removes those that are won. Returns `false` if it
    /// ended early because a reply was deferred. A solver must always be given the same graph.
    ///
    /// # Errors
    /// An error of the arena.
    pub fn solve<A: Arena<Worker = W>>(
        &mut self,
        arena: &A,
        graph: &GraphOf<A>,
        starts: &mut Vec<NodeId>,
    ) -> Result<bool, A::Error> {
        loop {
            self.rounds += 1;
            let progress = match self.method {
                Method::OnTheFly => on_the_fly::round(arena, graph, &mut self.searches, self.rounds, starts),
                Method::Global => global::round(arena, graph, self.workers_mut().collect()),
            };
            *starts =
                starts.par_iter().with_min_len(1024).copied().filter(|&node| !graph.is_won(node)).collect();
            match progress? {
                Progress::Fixpoint => return Ok(true),
                Progress::Deferred => return Ok(false),
                Progress::Moved => {}
            }
        }
    }

    /// The number of rounds so far.
    pub fn rounds(&self) -> u32 {
        self.rounds
    }

    /// The workers.
    pub fn workers(&self) -> impl ExactSizeIterator<Item = &W> + Clone {
        self.searches.iter().map(|search| &search.worker)
    }

    /// The workers, for changing.
    pub fn workers_mut(&mut self) -> impl Iterator<Item = &mut W> {
        self.searches.iter_mut().map(|search| &mut search.worker)
    }
}

/// Asks for Builder's reply at `node`, which the caller has acquired, and records it.
fn play<A: Arena>(
    arena: &A,
    worker: &mut A::Worker,
    graph: &GraphOf<A>,
    node: NodeId,
    previous: Option<Arc<A::Move>>,
) -> Result<Progress, A::Error> {
    match arena.play(worker, graph, node, previous.as_deref()).inspect_err(|_| graph.withdraw(node))? {
        Reply::Move(chosen, successors) => graph.publish(node, Outcome::Move(chosen), &successors),
        Reply::Lost(reason) => graph.publish(node, Outcome::Lost(reason), &[]),
        Reply::Deferred => {
            graph.withdraw(node);
            return Ok(Progress::Deferred);
        }
    }
    Ok(Progress::Moved)
}
