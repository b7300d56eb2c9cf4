//! Union-find that can be undone, latest union first. There is no path compression, so the caller keeps the trees
//! shallow by linking the smaller below the larger.

use base::index::{Id, IdVec};

#[derive(Clone, Copy)]
struct Entry<I> {
    parent: I,
    /// The members of a class form a ring.
    next: I,
    /// The size of the subtree.
    size: u32,
}

/// Classes of indexes as trees. At first, each index is alone.
pub struct Forest<I> {
    entries: IdVec<I, Entry<I>>,
}

impl<I> Default for Forest<I> {
    fn default() -> Self {
        Self { entries: IdVec::default() }
    }
}

impl<I: Id> Forest<I> {
    /// Whether no two indexes have ever been linked.
    #[inline]
    pub fn is_trivial(&self) -> bool {
        self.entries.values().is_empty()
    }

    /// The index that `member` is linked to, unless it is a root.
    #[inline]
    pub fn parent(&self, member: I) -> Option<I> {
        self.entries.get(member).map(|entry| entry.parent).filter(|&parent| parent != member)
    }

    /// The links from `member` up to its root.
    pub fn path(&self, member: I) -> impl Iterator<Item = (I, I)> + Clone {
        let link = |child: I| Some((child, self.parent(child)?));
        std::iter::successors(link(member), move |&(_, parent)| link(parent))
    }

    /// The root of the tree of `member`.
    #[inline]
    pub fn root(&self, mut member: I) -> I {
        while let Some(parent) = self.parent(member) {
            member = parent;
        }
        member
    }

    /// The size of the class of `root`.
    pub fn size(&self, root: I) -> usize {
        self.entries.get(root).map_or(1, |entry| entry.size as usize)
    }

    /// The members of the class of `member`, starting with itself.
    pub fn members(&self, member: I) -> impl Iterator<Item = I> + Clone {
        let next = move |&current: &I| Some(self.entries.get(current)?.next).filter(|&next| next != member);
        std::iter::successors(Some(member), next)
    }

    /// Links the root `child` below the root `parent`.
    pub fn link(&mut self, child: I, parent: I) {
        for index in (self.entries.len()..=child.max(parent).index()).map(I::new) {
            self.entries.push(Entry { parent: index, next: index, size: 1 });
        }
        self.entries[child].parent = parent;
        self.entries[parent].size += self.entries[child].size;
        self.splice(child, parent);
    }

    /// Undoes the latest link that still stands, which must be that of `child`.
    pub fn unlink(&mut self, child: I) {
        let parent = std::mem::replace(&mut self.entries[child].parent, child);
        self.entries[parent].size -= self.entries[child].size;
        self.splice(child, parent);
    }

    /// Makes one ring of two, or the two of that one again.
    fn splice(&mut self, first: I, second: I) {
        (self.entries[first].next, self.entries[second].next) =
            (self.entries[second].next, self.entries[first].next);
    }
}
