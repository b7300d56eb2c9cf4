//! Gives equal positions one node of the graph. All workers share the table.

use std::hash::BuildHasher;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{Acquire, Release};

use automata::arena::NodeId;
use hashbrown::HashTable;
use parking_lot::{Mutex, MutexGuard};
use rustc_hash::FxBuildHasher;

use super::position::{Graph, Position, Subject};
use base::index::{Id, spread};

const SHARDS: usize = 64;

/// 32 bits of the hash of a position, so that growing a table need not read the positions, and its node.
type Entry = (u32, NodeId);

/// The node of each position.
pub(super) struct PositionTable {
    shards: Box<[Mutex<HashTable<Entry>>]>,
    /// For each atom, one more than the node of the position that has it alone, or 0. It spares the lock.
    singles: Box<[AtomicU32]>,
}

impl PositionTable {
    /// An empty table for positions over this many atoms.
    pub fn new(atoms: usize) -> Self {
        Self {
            shards: (0..SHARDS).map(|_| Mutex::default()).collect(),
            singles: (0..atoms).map(|_| AtomicU32::new(0)).collect(),
        }
    }

    /// The node of `position`, new if it has none.
    pub fn intern(&self, graph: &Graph, position: &Position) -> NodeId {
        let add = || graph.add(Subject::Position(position.clone()));
        if let ([only], []) = (&position.own[..], &position.context[..])
            && only.is_positive()
        {
            let slot = &self.singles[only.id().index()];
            // The loser of a race leaves a node that nobody refers to.
            if slot.load(Acquire) == 0 {
                let _ = slot.compare_exchange(0, add().index() as u32 + 1, Release, Acquire);
            }
            return NodeId::new(slot.load(Acquire) as usize - 1);
        }
        let (mut shard, hash) = self.shard(position);
        let entry = shard.entry(spread(hash), is_entry_of(graph, hash, position), |entry| spread(entry.0));
        entry.or_insert_with(|| (hash, add())).get().1
    }

    /// The node of `position`, which is more than one atom, if it has one.
    pub fn find(&self, graph: &Graph, position: &Position) -> Option<NodeId> {
        let (shard, hash) = self.shard(position);
        shard.find(spread(hash), is_entry_of(graph, hash, position)).map(|entry| entry.1)
    }

    fn shard(&self, position: &Position) -> (MutexGuard<'_, HashTable<Entry>>, u32) {
        let hash = FxBuildHasher.hash_one(position);
        (self.shards[(hash >> 32) as usize % SHARDS].lock(), hash as u32)
    }
}

fn is_entry_of(graph: &Graph, hash: u32, position: &Position) -> impl Fn(&Entry) -> bool {
    move |entry| {
        entry.0 == hash && matches!(graph.position(entry.1), Subject::Position(known) if known == position)
    }
}
