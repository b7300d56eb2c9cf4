//! Subset blocking: a position that is contained in a live letter need not be played. Without this, general
//! axioms with many choices lead to ever new positions before play comes back to an old one.
//!
//! A full subset index costs more than it saves. Each worker keeps its last letters with a signature of their
//! atoms, and looks less often while looking does not pay.

use std::collections::VecDeque;

use automata::arena::NodeId;

use crate::compile::Atom;
use crate::lazy::position::{Letter, Position};
use base::index::Id;

const REMEMBERED: usize = 512;
/// The most letters that are tried for one position.
const TRIED: usize = 12;
/// After this many misses in a row, only one position in [`BACK_OFF_PERIOD`] looks for a letter.
const BACK_OFF_AFTER: u64 = 256;
const BACK_OFF_PERIOD: u64 = 32;

/// A set of atoms, folded into 256 bits.
#[derive(Clone, Copy, Default)]
struct Signature([u64; 4]);

impl Signature {
    fn of(atoms: impl Iterator<Item = Atom>) -> Self {
        let mut words = [0; 4];
        atoms.for_each(|atom| words[atom.index() / 64 % 4] |= 1 << (atom.index() % 64));
        Self(words)
    }

    fn may_contain(self, other: Self) -> bool {
        self.0.iter().zip(other.0).fold(0, |missing, (own, other)| missing | other & !own) == 0
    }
}

/// The letters that a worker found last.
#[derive(Default)]
pub(in crate::lazy) struct Blockers {
    recent: VecDeque<(Signature, NodeId)>,
    misses: u64,
    /// How many positions were blocked.
    pub blocked: u64,
}

impl Blockers {
    /// Notes the letter of `node`.
    pub fn remember(&mut self, node: NodeId, letter: &Letter) {
        if self.misses < BACK_OFF_AFTER || self.misses % BACK_OFF_PERIOD >= BACK_OFF_PERIOD - 4 {
            self.recent.truncate(REMEMBERED - 1);
            self.recent.push_front((Signature::of(letter.atoms.iter().copied()), node));
        }
    }

    /// The first thing that `accept` makes of a node whose letter may meet the obligations of `position`.
    pub(super) fn find_blocker<T>(
        &mut self,
        position: &Position,
        accept: impl FnMut(NodeId) -> Option<T>,
    ) -> Option<T> {
        self.misses += 1;
        if self.misses > BACK_OFF_AFTER && !self.misses.is_multiple_of(BACK_OFF_PERIOD) {
            return None;
        }
        let wanted = Signature::of(position.own.iter().filter(|lit| lit.is_positive()).map(|lit| lit.id()));
        let likely = self.recent.iter().filter(|entry| entry.0.may_contain(wanted)).map(|entry| entry.1);
        let found = likely.take(TRIED).find_map(accept)?;
        self.misses = 0;
        self.blocked += 1;
        Some(found)
    }
}
