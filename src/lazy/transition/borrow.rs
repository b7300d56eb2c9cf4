//! Shared wins: a position that is contained in a won letter need not be played.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::compile::AtomLit;
use crate::lazy::graph::{Graph, NodeId, Outcome, Subject};
use crate::lazy::position::{Letter, Position};

/// How many positions are remembered for one filler. A full subset index costs more than it saves.
const REMEMBERED: usize = 4;

/// The positions that a worker made last, by the filler of the restriction that each was made for.
#[derive(Default)]
pub(super) struct Lenders(FxHashMap<AtomLit, SmallVec<[NodeId; REMEMBERED]>>);

impl Lenders {
    /// Notes a new position.
    pub fn remember(&mut self, filler: AtomLit, node: NodeId) {
        let recent = self.0.entry(filler).or_default();
        recent.truncate(REMEMBERED - 1);
        recent.insert(0, node);
    }

    /// A settled node whose letter meets the obligations of `position` and `fits` the parent.
    pub fn find(
        &self,
        graph: &Graph,
        filler: AtomLit,
        position: &Position,
        fits: impl Fn(&Letter) -> bool,
    ) -> Option<NodeId> {
        self.0.get(&filler)?.iter().copied().filter(|&node| graph[node].is_settled()).find(|&node| {
            let (Subject::Position(lender), Outcome::Letter(letter)) =
                (&graph[node].subject, &graph[node].state.lock().outcome)
            else {
                return false;
            };
            // If the root can change the letter, only the lender's obligations are sure to stay in it.
            let meets = |&literal: &AtomLit| {
                if graph.reads_root {
                    lender.own.binary_search(&literal).is_ok()
                } else {
                    letter.satisfies(literal)
                }
            };
            position.own.iter().all(meets)
                && letter.facts.is_empty()
                && letter.qualifiers.is_empty()
                && letter.reliance.tight.is_empty()
                && fits(letter)
        })
    }
}
