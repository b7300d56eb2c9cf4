//! The game on the letters of a [`LetterTable`] as an [`Arena`], one letter at a time. An
//! [`Elimination`](crate::Elimination) finds the same region by whole sets of letters.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use crate::arena::{Arena, Graph, GraphOf, NodeId, Outcome, Reply, Successor};
use crate::{Letter, LetterTable, TestOutcome};

/// The letters of a table as positions. The reason for a loss is the condition that the letter cannot meet.
pub struct LetterArena<'t, F> {
    table: &'t LetterTable,
    conditions: usize,
    test_for: F,
}

/// The letters that a worker has not yet seen lost, and the transition test for them.
pub struct LetterWorker<T> {
    living: FixedBitSet,
    test: T,
}

impl<'t, F: Fn(&FixedBitSet) -> T, T> LetterArena<'t, F> {
    /// The arena with `conditions` conditions. `test_for` is as in [`Elimination::run`](crate::Elimination::run).
    pub fn new(table: &'t LetterTable, conditions: usize, test_for: F) -> Self {
        Self { table, conditions, test_for }
    }

    /// A graph with a node for each letter, in order.
    pub fn graph(&self) -> Graph<Letter, (), usize> {
        let graph = Graph::new(false);
        for letter in self.table.letters() {
            graph.add(letter);
        }
        graph
    }

    /// A worker that knows of no loss.
    pub fn worker(&self) -> LetterWorker<T> {
        let mut living = FixedBitSet::with_capacity(self.table.letters().len());
        living.insert_range(..);
        LetterWorker { test: (self.test_for)(&living), living }
    }
}

impl<F, T, E, X> Arena for LetterArena<'_, F>
where
    F: Fn(&FixedBitSet) -> T + Sync,
    T: Fn(usize, Letter) -> Result<TestOutcome<E>, X> + Send,
    X: Send,
{
    type Position = Letter;
    type Move = ();
    type Reason = usize;
    type Worker = LetterWorker<T>;
    type Error = X;

    fn play(
        &self,
        worker: &mut LetterWorker<T>,
        graph: &GraphOf<Self>,
        node: NodeId,
        _: Option<&()>,
    ) -> Result<Reply<(), usize>, X> {
        let (mut condition, mut successors) = (0, Vec::new());
        while condition < self.conditions {
            let Some(letters) = (worker.test)(condition, *graph.position(node))?.successors else {
                return Ok(Reply::Lost(condition));
            };
            let edge = |(letter, _): &(Letter, E)| match graph.read(NodeId::new(letter.0), |_| true) {
                (Outcome::Lost(_), _) => None,
                (_, revision) => Some(Successor { node: NodeId::new(letter.0), revision, edge: () }),
            };
            if let Some(edges) = letters.iter().map(edge).collect::<Option<Vec<_>>>() {
                successors.extend(edges);
                condition += 1;
            } else {
                graph
                    .nodes()
                    .filter(|&node| graph.is_lost(node))
                    .for_each(|lost| worker.living.remove(lost.index()));
                worker.test = (self.test_for)(&worker.living);
            }
        }
        Ok(Reply::Move(Arc::new(()), successors))
    }
}
