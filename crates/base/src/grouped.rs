//! A list for each index, stored in one block.

use std::marker::PhantomData;
use std::ops::Index;

use crate::index::Id;

/// An immutable map from `I` to lists of `T`. An index that it has never met has the empty list.
#[derive(Clone, Debug)]
pub struct Grouped<I, T> {
    starts: Vec<u32>,
    items: Vec<T>,
    id: PhantomData<fn(I)>,
}

impl<I: Id, T: Copy> FromIterator<(I, T)> for Grouped<I, T> {
    /// Each list keeps the order of `pairs`.
    fn from_iter<S: IntoIterator<Item = (I, T)>>(pairs: S) -> Self {
        let pairs = Vec::from_iter(pairs);
        let groups = pairs.iter().map(|(id, _)| id.index() + 1).max().unwrap_or(0);
        let mut starts = vec![0; groups + 1];
        for (id, _) in &pairs {
            starts[id.index()] += 1;
        }
        for group in 0..groups {
            starts[group + 1] += starts[group];
        }
        let mut items: Vec<T> = pairs.iter().map(|&(_, item)| item).collect();
        for &(id, item) in pairs.iter().rev() {
            starts[id.index()] -= 1;
            items[starts[id.index()] as usize] = item;
        }
        Self { starts, items, id: PhantomData }
    }
}

impl<I: Id, T> Grouped<I, T> {
    /// Appends the list of the next index, and returns that index.
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) -> I {
        self.items.extend(list);
        self.starts.push(self.items.len() as u32);
        I::new(self.starts.len() - 2)
    }

    /// Each index with its list.
    pub fn iter(&self) -> impl Iterator<Item = (I, &[T])> {
        (0..self.starts.len() - 1).map(|index| (I::new(index), &self[I::new(index)]))
    }

    /// The same lists with other types for the indexes and the items.
    pub fn renumbered<J: Id>(&self) -> Grouped<J, J>
    where
        T: Id,
    {
        let items = self.items.iter().map(|item| J::new(item.index())).collect();
        Grouped { starts: self.starts.clone(), items, id: PhantomData }
    }

    /// Whether all lists are empty.
    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// Sorts each list.
    pub fn sorted(mut self) -> Self
    where
        T: Ord,
    {
        for span in self.starts.windows(2) {
            self.items[span[0] as usize..span[1] as usize].sort_unstable();
        }
        self
    }
}

impl<I, T> Default for Grouped<I, T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new(), id: PhantomData }
    }
}

impl<I: Id, T> Index<I> for Grouped<I, T> {
    type Output = [T];

    #[inline]
    fn index(&self, id: I) -> &[T] {
        match self.starts.get(id.index()..id.index() + 2) {
            Some(&[start, end]) => &self.items[start as usize..end as usize],
            _ => &[],
        }
    }
}
