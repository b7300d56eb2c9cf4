//! Classes of indexes that only ever grow together: union-find.

use base::index::{Id, IdVec};

/// A partition of all indexes of one kind. At first, each is alone.
pub struct Partition<I> {
    parents: IdVec<I, I>,
}

impl<I: Id> Default for Partition<I> {
    fn default() -> Self {
        Self::new()
    }
}

impl<I: Id> Partition<I> {
    /// The partition in which no two indexes are joined.
    pub fn new() -> Self {
        Self { parents: IdVec::default() }
    }

    /// The least index in the class of `member`.
    pub fn leader(&mut self, mut member: I) -> I {
        while let Some(&parent) = self.parents.get(member).filter(|&&parent| parent != member) {
            self.parents[member] = self.parents[parent];
            member = self.parents[member];
        }
        member
    }

    /// Makes one class of those of `first` and `second`.
    pub fn join(&mut self, first: I, second: I) {
        let (first, second) = (self.leader(first), self.leader(second));
        let (least, other) = (first.min(second), first.max(second));
        for index in self.parents.len()..=other.index() {
            self.parents.push(I::new(index));
        }
        self.parents[other] = least;
    }
}
