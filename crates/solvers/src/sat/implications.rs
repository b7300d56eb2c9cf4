//! Implications between variables that are added during the search, and followed forwards only. They are linked lists
//! in one block, which take a sixth of the memory of two watches.

use base::index::{Id, IdVec};

use super::Var;

/// One more than an index into `Implications::cells`, or 0 for the end of a list.
pub(super) type Link = u32;

/// The conclusions of each variable.
#[derive(Default)]
pub(super) struct Implications {
    heads: IdVec<Var, Link>,
    cells: Vec<(Var, Link)>,
}

impl Implications {
    /// Adds `premise → conclusion`.
    pub fn add(&mut self, premise: Var, conclusion: Var) {
        self.heads.grow(premise.index() + 1, || 0);
        self.cells.push((conclusion, self.heads[premise]));
        self.heads[premise] = self.cells.len() as Link;
    }

    /// The start of the list of `premise`.
    #[inline]
    pub fn of(&self, premise: Var) -> Link {
        self.heads.get(premise).copied().unwrap_or(0)
    }

    /// The conclusion at `link`, which moves on to the next.
    #[inline]
    pub fn next(&self, link: &mut Link) -> Option<Var> {
        let (conclusion, rest) = self.cells[link.checked_sub(1)? as usize];
        *link = rest;
        Some(conclusion)
    }
}
