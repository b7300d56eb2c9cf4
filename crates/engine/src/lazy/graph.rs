//! The positions that play has reached, shared by all workers.
//!
//! Invariant: a node's move was checked against the letters that its successors have now, or the node is
//! marked for another look. A node that changes tells its users; a new user compares revisions. No thread
//! holds two locks.

use std::hash::BuildHasher;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{Acquire, Release};
use std::sync::{Arc, OnceLock};

use hashbrown::HashTable;
use parking_lot::{Mutex, MutexGuard};
use rustc_hash::FxBuildHasher;

use super::fact::GroundLit;
use super::position::{Letter, Position, Successor};
use super::root::Root;
use crate::compile::{Element, Program};
use base::index::{Id, ids, spread};

ids! {
    /// A node of the [`Graph`].
    NodeId;
}

/// Where Builder is to move.
pub(super) enum Subject {
    Position(Position),
    /// The root's move gives the letter; only the successors are to be found.
    Individual(Element),
}

/// How a position stands.
#[derive(Clone, Default)]
pub(super) enum Outcome {
    /// Nobody has moved yet. Parents take it for won.
    #[default]
    Open,
    /// Won, for as long as its successors are.
    Letter(Arc<Letter>),
    /// Lost for these obligations, under these global literals, unless it is one of these elements.
    Lost(Arc<[GroundLit]>),
}

/// Whether a node's move still stands.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Valid,
    /// A successor has a new letter. The other successors are still worth exploring first.
    Doubtful,
    /// There is no move, or a successor is lost.
    #[default]
    Broken,
}

/// What changes about a node.
#[derive(Default)]
pub(super) struct State {
    pub outcome: Outcome,
    /// It counts the changes of `outcome` that a parent can notice.
    revision: u32,
    pub status: Status,
    /// Some other position has borrowed the letter, and so notices any change of it.
    is_lent: bool,
    /// A worker is finding a move.
    pub busy: bool,
    pub successors: Box<[Successor]>,
    /// The nodes that have this one as a successor, each with the version of that move.
    users: Vec<(NodeId, u32)>,
}

/// A position or an individual.
pub(super) struct Node {
    pub subject: Subject,
    pub state: Mutex<State>,
    /// It counts the node's moves.
    pub version: AtomicU32,
    /// The last round that explored everything below the node, or [`Node::SETTLED`].
    pub explored: AtomicU32,
    /// The letter and its revision, once nothing can change them. Workers then only read the node's memory.
    last_word: OnceLock<(Arc<Letter>, u32)>,
}

impl Node {
    /// The node and everything below it have valid moves. Only a new move of the root can change that.
    pub const SETTLED: u32 = u32::MAX;

    pub fn is_settled(&self) -> bool {
        self.explored.load(Acquire) == Self::SETTLED
    }
}

/// Part of the table of positions: 32 bits of the hash of each, and its node.
type Shard = HashTable<(u32, NodeId)>;

/// All nodes, and a table that finds a position's node.
pub(super) struct Graph {
    nodes: boxcar::Vec<Node>,
    shards: Box<[Mutex<Shard>]>,
    /// For each atom, one more than the node of the position that has it alone, or 0. It spares the lock.
    singles: Box<[AtomicU32]>,
    /// Whether a move of the root can unsettle a position.
    reads_root: bool,
}

impl std::ops::Index<NodeId> for Graph {
    type Output = Node;

    #[inline]
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}

impl Graph {
    const SHARDS: usize = 64;

    pub fn new(program: &Program) -> Self {
        Self {
            nodes: boxcar::Vec::new(),
            shards: (0..Self::SHARDS).map(|_| Mutex::default()).collect(),
            singles: program.form.atoms.ids().map(|_| AtomicU32::new(0)).collect(),
            reads_root: !program.nominals.is_clear() || !program.flags_near.is_empty(),
        }
    }

    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.nodes.count()
    }

    /// Adds an open node.
    pub fn add(&self, subject: Subject) -> NodeId {
        let (state, version, explored, last_word) = Default::default();
        NodeId::new(self.nodes.push(Node { subject, state, version, explored, last_word }))
    }

    /// The node of `position`, new if it has none.
    pub fn node_of(&self, position: &Position) -> NodeId {
        let add = || self.add(Subject::Position(position.clone()));
        if let ([only], []) = (&position.own[..], &position.context[..])
            && only.is_positive()
        {
            let slot = &self.singles[only.id().index()];
            // The loser of a race leaves a node that nobody refers to.
            if slot.load(Acquire) == 0 {
                let _ = slot.compare_exchange(0, add().0 + 1, Release, Acquire);
            }
            return NodeId(slot.load(Acquire) - 1);
        }
        let (mut shard, hash) = self.shard(position);
        let entry = shard.entry(
            spread(hash),
            |entry| self.is_entry_of(entry, hash, position),
            |entry| spread(entry.0),
        );
        entry.or_insert_with(|| (hash, add())).get().1
    }

    /// The node of `position`, which is more than one atom, if it has one.
    pub fn find(&self, position: &Position) -> Option<NodeId> {
        let (shard, hash) = self.shard(position);
        shard.find(spread(hash), |entry| self.is_entry_of(entry, hash, position)).map(|entry| entry.1)
    }

    /// An entry keeps 32 bits of its hash, so that growing a table need not read the positions.
    fn shard(&self, position: &Position) -> (MutexGuard<'_, Shard>, u32) {
        let hash = FxBuildHasher.hash_one(position);
        (self.shards[(hash >> 32) as usize % Self::SHARDS].lock(), hash as u32)
    }

    fn is_entry_of(&self, entry: &(u32, NodeId), hash: u32, position: &Position) -> bool {
        entry.0 == hash && matches!(&self[entry.1].subject, Subject::Position(known) if known == position)
    }

    /// The outcome of `node` under the root's current move, and its revision.
    pub fn read(&self, node: NodeId, root: &Root) -> (Outcome, u32) {
        let mut state = self[node].state.lock();
        if let Outcome::Lost(core) = &state.outcome
            && self.reads_root
            && core.iter().any(|&literal| literal.fact.is_global() && !root.satisfies(literal))
        {
            (state.outcome, state.status) = (Outcome::Open, Status::Broken);
            state.revision += 1;
            self[node].explored.store(0, Release);
        }
        (state.outcome.clone(), state.revision)
    }

    /// The letter of `node` and its revision, if they are final. Unlike [`Self::read`], it seldom takes a lock.
    #[inline]
    pub fn final_letter(&self, node: NodeId) -> Option<&(Arc<Letter>, u32)> {
        let node = &self[node];
        if node.last_word.get().is_none() && !self.reads_root && node.is_settled() {
            let state = node.state.lock();
            if let Outcome::Letter(letter) = &state.outcome {
                node.last_word.get_or_init(|| (Arc::clone(letter), state.revision));
            }
        }
        node.last_word.get()
    }

    /// The letter of `node` and its revision, if the letter will do for `position` too.
    pub fn borrow(&self, node: NodeId, position: &Position) -> Option<(Arc<Letter>, u32)> {
        if !matches!(&self[node].subject, Subject::Position(blocker) if blocker.context == position.context) {
            return None;
        }
        let mut state = self[node].state.lock();
        let Outcome::Letter(letter) = &state.outcome else { return None };
        let letter =
            position.own.iter().all(|&literal| letter.satisfies(literal)).then(|| Arc::clone(letter))?;
        state.is_lent = true;
        Some((letter, state.revision))
    }

    /// Records the move of a busy node, and tells the users that can notice the change.
    pub fn publish(&self, id: NodeId, outcome: Outcome, successors: &[Successor]) {
        let node = &self[id];
        let mut state = node.state.lock();
        let alarm = match (&state.outcome, &outcome) {
            (_, Outcome::Lost(_)) => Status::Broken,
            (Outcome::Letter(old), Outcome::Letter(new))
                if old.agrees_with(new) && old.assumed == new.assumed =>
            {
                Status::Valid
            }
            (_, Outcome::Letter(new)) if state.is_lent || !new.is_silent() => Status::Doubtful,
            _ => Status::Valid,
        };
        (state.outcome, state.successors) = (outcome, successors.into());
        let version = node.version.fetch_add(1, Release) + 1;
        let mut users = Vec::new();
        if alarm != Status::Valid {
            state.revision += 1;
            state.users.retain(|&user| self.is_current(user));
            users.clone_from(&state.users);
        }
        drop(state);

        users.into_iter().for_each(|(user, _)| self.alarm(user, alarm));
        let missed = successors.iter().map(|successor| self.subscribe((id, version), successor)).max();
        let mut state = node.state.lock();
        state.status = state.status.max(missed.unwrap_or(Status::Valid));
        state.busy = false;
    }

    /// Takes the move of a busy node away.
    pub fn withdraw(&self, id: NodeId) {
        let mut state = self[id].state.lock();
        self[id].version.fetch_add(1, Release);
        (state.successors, state.status, state.busy) = (Box::default(), Status::Broken, false);
    }

    /// Whether `user` still has the move with that version.
    pub fn is_current(&self, (user, version): (NodeId, u32)) -> bool {
        self[user].version.load(Acquire) == version
    }

    fn alarm(&self, node: NodeId, status: Status) {
        let mut state = self[node].state.lock();
        state.status = state.status.max(status);
    }

    /// Makes `user` a user of `successor`. Returns the alarm that it missed by coming late.
    fn subscribe(&self, user: (NodeId, u32), successor: &Successor) -> Status {
        let node = &self[successor.node];
        if node.last_word.get().is_some_and(|&(_, revision)| revision == successor.revision) {
            return Status::Valid;
        }
        let mut state = node.state.lock();
        if self.reads_root || !node.is_settled() {
            if state.users.len() == state.users.capacity() {
                state.users.retain(|&user| self.is_current(user));
                let kept = state.users.len();
                state.users.reserve(kept);
            }
            state.users.push(user);
        }
        match state.outcome {
            _ if state.revision == successor.revision => Status::Valid,
            Outcome::Lost(_) => Status::Broken,
            _ => Status::Doubtful,
        }
    }

    /// Breaks the move of `start`, and unsettles all nodes above it. Calls `unsettled` for each individual
    /// that was settled.
    pub fn reopen(&self, start: NodeId, mut unsettled: impl FnMut(NodeId)) {
        self.alarm(start, Status::Broken);
        let mut todo = vec![start];
        while let Some(id) = todo.pop() {
            let node = &self[id];
            if node.is_settled() {
                node.explored.store(0, Release);
                match node.subject {
                    Subject::Individual(_) => unsettled(id),
                    Subject::Position(_) => {
                        todo.extend(
                            node.state
                                .lock()
                                .users
                                .iter()
                                .filter(|&&user| self.is_current(user))
                                .map(|user| user.0),
                        );
                    }
                }
            }
        }
    }
}
