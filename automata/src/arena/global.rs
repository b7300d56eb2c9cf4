//! One round of the global fixpoint: Builder moves anew at every position of the graph that has no valid move.
//!
//! If there is no such position, each position that is not lost has a move whose successors are not lost either.
//! Those positions are the greatest fixpoint.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use fixedbitset::{Block, FixedBitSet};
use rayon::prelude::*;

use super::{Arena, GraphOf, NodeId, Progress, play};

/// Plays one round. The workers share out the words of the bitset of positions to play.
pub(super) fn round<A: Arena>(
    arena: &A,
    graph: &GraphOf<A>,
    workers: Vec<&mut A::Worker>,
) -> Result<Progress, A::Error> {
    let pending: FixedBitSet =
        graph.nodes().filter(|&node| graph.needs_move(node)).map(NodeId::index).collect();
    if pending.is_clear() {
        graph.nodes().filter(|&node| !graph.is_lost(node)).for_each(|node| graph.mark_won(node));
        return Ok(Progress::Fixpoint);
    }
    let next_word = AtomicUsize::new(0);
    let work = |worker: &mut A::Worker| {
        let mut progress = Progress::Moved;
        let words = std::iter::repeat_with(|| next_word.fetch_add(1, Relaxed) * Block::BITS as usize);
        for first in words.take_while(|&first| first < pending.len()) {
            arena.poll(graph)?;
            for node in
                (first..first + Block::BITS as usize).filter(|&at| pending.contains(at)).map(NodeId::new)
            {
                let previous = graph[node].state.lock().acquire();
                progress = progress.max(play(arena, worker, graph, node, previous)?);
            }
        }
        Ok(progress)
    };
    workers.into_par_iter().map(work).try_reduce(Progress::default, |one, other| Ok(one.max(other)))
}
