//! The successors of existential restrictions that nothing else at the parent bears on.
//!
//! Without at-most restrictions, and without a universal restriction that reaches down, the position of a witness
//! depends on its restriction alone. Once the move there is final, all that is left to check at another parent is that
//! it has what the edge and the child's letter say of it. In a terminology that is nearly all of the work.

use base::index::{Id, IdVec};

use super::here::Here;
use super::successor::Witnesses;
use crate::compile::{AtLeastId, AtomLit};
use crate::lazy::position::Successor;

/// A final successor, and the span in `Memo::needed` of the literals that it needs its parent to have.
type Entry = (Successor, [u32; 2]);

/// What one worker remembers.
#[derive(Default)]
pub(super) struct Memo {
    /// For each restriction, one more than the index of its entry, or 0.
    numbers: IdVec<AtLeastId, u32>,
    entries: Vec<Entry>,
    needed: Vec<AtomLit>,
}

impl Memo {
    /// The successor for `at_least`, if it is known and fits `here`.
    #[inline]
    pub fn get(&self, here: Here, at_least: AtLeastId) -> Option<Successor> {
        let (successor, [start, end]) = self.entries[self.numbers.get(at_least)?.checked_sub(1)? as usize];
        self.needed[start as usize..end as usize]
            .iter()
            .all(|&literal| here.has(literal))
            .then_some(successor)
    }

    /// Remembers the child of `member`, if that suits any parent which has certain literals.
    pub fn insert(&mut self, here: Here, member: &Witnesses) {
        let (&[at_least], Some(child)) = (&member.kind.serves[..], &member.child) else { return };
        if self.numbers.get(at_least).is_some_and(|&number| number > 0) {
            return;
        }
        let Some(letter) = child.final_letter(here).filter(|letter| !letter.bears_on_counting()) else {
            return;
        };
        let (label, start) = (here.program.label(member.label), self.needed.len() as u32);
        let upward = letter.upward.iter().filter(|universal| label.contains(universal.role));
        self.needed.extend(
            label.domains.iter().map(|domain| domain.0).chain(upward.map(|universal| universal.target)),
        );
        self.entries.push((child.successor(member.count), [start, self.needed.len() as u32]));
        self.numbers.grow(at_least.index() + 1, || 0);
        self.numbers[at_least] = self.entries.len() as u32;
    }
}
