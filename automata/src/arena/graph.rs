//! The positions that are known so far, with Builder's current moves. All workers share them.
//!
//! Invariant: a node's move was checked against the outcomes that its successors have now, or the node is marked
//! to be played again. A node whose outcome changes marks its parents; a new parent compares revisions. No thread
//! holds two locks.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{Acquire, Release};
use std::sync::{Arc, OnceLock};

use fixedbitset::FixedBitSet;
use parking_lot::Mutex;

use super::Move;
use crate::{Game, Player, Position};

/// A node of a [`Graph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

impl NodeId {
    /// The node that was added after `index` others.
    #[inline]
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// The number of nodes that were added before this one.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Counts the changes of a node's outcome that a parent can notice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Revision(u32);

/// One of the moves that Builder makes at a node in the course of play.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MoveId {
    /// Where it is made.
    pub node: NodeId,
    version: u32,
}

/// An edge of a move.
#[derive(Clone, Copy, Debug)]
pub struct Successor<E> {
    /// Where it leads.
    pub node: NodeId,
    /// The revision of the outcome there that the move was checked against.
    pub revision: Revision,
    /// What the move says about the edge.
    pub edge: E,
}

/// How a position stands.
pub enum Outcome<M, R> {
    /// Nobody has moved yet. Parents take it for won.
    Open,
    /// Won, for as long as the successors of this move are.
    Move(Arc<M>),
    /// Lost, for this reason.
    Lost(R),
}

impl<M, R: Clone> Clone for Outcome<M, R> {
    fn clone(&self) -> Self {
        match self {
            Self::Open => Self::Open,
            Self::Move(chosen) => Self::Move(Arc::clone(chosen)),
            Self::Lost(reason) => Self::Lost(reason.clone()),
        }
    }
}

/// Whether a node's move still stands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Validity {
    Valid,
    /// A successor has a new move. The other successors are still worth exploring first.
    Unchecked,
    /// There is no move, or a successor is lost.
    Invalid,
}

/// What changes about a node.
pub(super) struct State<M: Move, R> {
    pub outcome: Outcome<M, R>,
    revision: Revision,
    pub validity: Validity,
    /// The move stands in for that of another position, whose parents notice any change of it.
    is_shared: bool,
    /// A worker is finding a move.
    pub is_busy: bool,
    pub successors: Box<[Successor<M::Edge>]>,
    /// The moves that have this node as a successor. Some may have been replaced since.
    parents: Vec<MoveId>,
}

impl<M: Move, R> State<M, R> {
    /// Reserves the node for the caller, who must publish or withdraw. Returns its last move.
    pub fn acquire(&mut self) -> Option<Arc<M>> {
        (self.validity, self.is_busy) = (Validity::Valid, true);
        if let Outcome::Move(previous) = &self.outcome { Some(Arc::clone(previous)) } else { None }
    }
}

/// A position with all that is known of it.
pub struct Node<P, M: Move, R> {
    position: P,
    pub(super) state: Mutex<State<M, R>>,
    /// It counts the node's moves.
    version: AtomicU32,
    /// The last round that explored everything below the node, or [`WON`].
    pub(super) explored: AtomicU32,
    /// The move and its revision, once nothing can change them. Workers then only read the node's memory.
    final_move: OnceLock<(Arc<M>, Revision)>,
}

impl<P, M: Move, R> Node<P, M, R> {
    fn open(position: P) -> Self {
        let (revision, is_shared, is_busy, successors, parents) = Default::default();
        let (outcome, validity) = (Outcome::Open, Validity::Invalid);
        let state =
            Mutex::new(State { outcome, revision, validity, is_shared, is_busy, successors, parents });
        let (version, explored, final_move) = Default::default();
        Self { position, state, version, explored, final_move }
    }
}

/// The node and everything below it have valid moves. Only [`Graph::reopen`] can change that.
const WON: u32 = u32::MAX;

/// Positions `P` with their moves `M`, or the reasons `R` why they have none.
pub struct Graph<P, M: Move, R> {
    nodes: boxcar::Vec<Node<P, M, R>>,
    /// Whether the rules may change so that a won position must be played again.
    may_reopen: bool,
}

impl<P, M: Move, R> std::ops::Index<NodeId> for Graph<P, M, R> {
    type Output = Node<P, M, R>;

    #[inline]
    fn index(&self, id: NodeId) -> &Node<P, M, R> {
        &self.nodes[id.index()]
    }
}

impl<P, M: Move, R: Clone> Graph<P, M, R> {
    /// An empty graph. Unless `may_reopen`, only nodes without parents may be given to [`Self::reopen`].
    pub fn new(may_reopen: bool) -> Self {
        Self { nodes: boxcar::Vec::new(), may_reopen }
    }

    /// Adds an open node. It is for the arena to give each position only one.
    pub fn add(&self, position: P) -> NodeId {
        NodeId::new(self.nodes.push(Node::open(position)))
    }

    /// Puts `position` in the place of that of `node`, which no move may lead to unless by [`Self::share`]. If it has
    /// been shared, it stays, and a new node is added instead. Returns the open node.
    pub fn recycle(&mut self, node: NodeId, position: P) -> NodeId {
        let Some(old) = self.nodes.get_mut(node.index()).filter(|old| !old.state.lock().is_shared) else {
            return self.add(position);
        };
        *old = Node { version: (*old.version.get_mut() + 1).into(), ..Node::open(position) };
        node
    }

    /// All nodes. No node may be added meanwhile.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = NodeId> + use<P, M, R> {
        (0..self.nodes.count()).map(NodeId::new)
    }

    /// The position of `node`.
    #[inline]
    pub fn position(&self, node: NodeId) -> &P {
        &self[node].position
    }

    /// Whether Builder has been shown to win from `node`.
    #[inline]
    pub fn is_won(&self, node: NodeId) -> bool {
        self[node].explored.load(Acquire) == WON
    }

    /// Whether Builder has given up at `node`.
    pub fn is_lost(&self, node: NodeId) -> bool {
        matches!(self[node].state.lock().outcome, Outcome::Lost(_))
    }

    /// The nodes from which Builder has been shown to win.
    pub fn region(&self) -> FixedBitSet {
        let mut region = FixedBitSet::with_capacity(self.nodes().len());
        region.extend(self.nodes().filter(|&node| self.is_won(node)).map(NodeId::index));
        region
    }

    /// The successors of the current move at `node`. On the winning region, they are Builder's strategy.
    pub fn successors(&self, node: NodeId) -> Box<[Successor<M::Edge>]> {
        self[node].state.lock().successors.clone()
    }

    /// The outcome of `node` and its revision. A loss whose reason no longer `holds` is taken back.
    pub fn read(&self, node: NodeId, holds: impl FnOnce(&R) -> bool) -> (Outcome<M, R>, Revision) {
        let mut state = self[node].state.lock();
        if self.may_reopen && matches!(&state.outcome, Outcome::Lost(reason) if !holds(reason)) {
            (state.outcome, state.validity) = (Outcome::Open, Validity::Invalid);
            state.revision.0 += 1;
            self[node].explored.store(0, Release);
        }
        (state.outcome.clone(), state.revision)
    }

    /// The move at `node` and its revision, if they are final. Unlike [`Self::read`], it seldom takes a lock.
    #[inline]
    pub fn final_move(&self, id: NodeId) -> Option<&(Arc<M>, Revision)> {
        let node = &self[id];
        if node.final_move.get().is_none() && !self.may_reopen && self.is_won(id) {
            let state = node.state.lock();
            if let Outcome::Move(chosen) = &state.outcome {
                node.final_move.get_or_init(|| (Arc::clone(chosen), state.revision));
            }
        }
        node.final_move.get()
    }

    /// The move at `node` and its revision, if it `suits` another position, so that `node` may stand in for that one.
    pub fn share(&self, node: NodeId, suits: impl FnOnce(&M) -> bool) -> Option<(Arc<M>, Revision)> {
        let mut state = self[node].state.lock();
        let Outcome::Move(chosen) = &state.outcome else { return None };
        let chosen = suits(chosen).then(|| Arc::clone(chosen))?;
        state.is_shared = true;
        Some((chosen, state.revision))
    }

    /// The id that the move will have which the caller is finding at `node`.
    pub fn next_move(&self, node: NodeId) -> MoveId {
        MoveId { node, version: self.current_move(node).version + 1 }
    }

    pub(super) fn current_move(&self, node: NodeId) -> MoveId {
        MoveId { node, version: self[node].version.load(Acquire) }
    }

    /// Whether a move has not been replaced.
    pub fn is_current(&self, id: MoveId) -> bool {
        self.current_move(id.node) == id
    }

    /// Makes the move at `start` invalid, because the rules have changed. The nodes above it no longer count as
    /// won, and `reopened` is called for each that did.
    pub fn reopen(&self, start: NodeId, mut reopened: impl FnMut(NodeId)) {
        self.mark(start, Validity::Invalid);
        let mut todo = vec![start];
        while let Some(id) = todo.pop() {
            if self.is_won(id) {
                self[id].explored.store(0, Release);
                reopened(id);
                let parents = &self[id].state.lock().parents;
                todo.extend(
                    parents.iter().filter(|&&parent| self.is_current(parent)).map(|parent| parent.node),
                );
            }
        }
    }

    /// The current moves as a game that is written out. Its first positions are the nodes. Builder has his one move
    /// at each, and none where he has no valid move.
    pub fn to_game(&self) -> Game {
        let mut game = Game::default();
        let own: Vec<Position> = self.nodes().map(|_| game.add_position(Player::Builder)).collect();
        for node in self.nodes().filter(|&node| !self.needs_move(node) && !self.is_lost(node)) {
            let chosen = game.add_position(Player::Spoiler);
            game.add_move(own[node.index()], chosen);
            self.successors(node)
                .iter()
                .for_each(|successor| game.add_move(chosen, own[successor.node.index()]));
        }
        game
    }

    /// Whether `node` is neither lost nor has a valid move.
    pub(super) fn needs_move(&self, node: NodeId) -> bool {
        let state = self[node].state.lock();
        state.validity != Validity::Valid && !matches!(state.outcome, Outcome::Lost(_))
    }

    pub(super) fn mark_won(&self, node: NodeId) {
        self[node].explored.store(WON, Release);
    }

    /// Records the outcome of an acquired node, and marks the parents that can notice the change.
    pub(super) fn publish(&self, id: NodeId, outcome: Outcome<M, R>, successors: &[Successor<M::Edge>]) {
        let node = &self[id];
        let mut state = node.state.lock();
        let of_parents = match (&state.outcome, &outcome) {
            (_, Outcome::Lost(_)) => Validity::Invalid,
            (Outcome::Move(old), Outcome::Move(new)) if new.repeats(old) => Validity::Valid,
            (_, Outcome::Move(new)) if state.is_shared || new.concerns_parents() => Validity::Unchecked,
            _ => Validity::Valid,
        };
        (state.outcome, state.successors) = (outcome, successors.into());
        let published = MoveId { node: id, version: node.version.fetch_add(1, Release) + 1 };
        let mut parents = Vec::new();
        if of_parents != Validity::Valid {
            state.revision.0 += 1;
            state.parents.retain(|&parent| self.is_current(parent));
            parents.clone_from(&state.parents);
        }
        drop(state);

        parents.into_iter().for_each(|parent| self.mark(parent.node, of_parents));
        let own = successors.iter().map(|successor| self.add_parent(published, successor)).max();
        let mut state = node.state.lock();
        state.validity = state.validity.max(own.unwrap_or(Validity::Valid));
        state.is_busy = false;
    }

    /// Releases an acquired node without a move.
    pub(super) fn withdraw(&self, id: NodeId) {
        let mut state = self[id].state.lock();
        self[id].version.fetch_add(1, Release);
        (state.successors, state.validity, state.is_busy) = (Box::default(), Validity::Invalid, false);
    }

    fn mark(&self, node: NodeId, validity: Validity) {
        let mut state = self[node].state.lock();
        state.validity = state.validity.max(validity);
    }

    /// Makes `parent` a parent of `successor`. Returns what the changes since it was checked mean for it.
    fn add_parent(&self, parent: MoveId, successor: &Successor<M::Edge>) -> Validity {
        let node = &self[successor.node];
        if node.final_move.get().is_some_and(|&(_, revision)| revision == successor.revision) {
            return Validity::Valid;
        }
        let mut state = node.state.lock();
        if self.may_reopen || !self.is_won(successor.node) {
            if state.parents.len() == state.parents.capacity() {
                state.parents.retain(|&parent| self.is_current(parent));
                let kept = state.parents.len();
                state.parents.reserve(kept);
            }
            state.parents.push(parent);
        }
        match state.outcome {
            _ if state.revision == successor.revision => Validity::Valid,
            Outcome::Lost(_) => Validity::Invalid,
            _ => Validity::Unchecked,
        }
    }
}
