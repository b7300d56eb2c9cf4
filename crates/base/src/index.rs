//! Typed indexes, and the two containers that are addressed by them.

use std::hash::{BuildHasher, Hash};
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use hashbrown::HashTable;
use indexmap::Equivalent;
use rustc_hash::FxBuildHasher;

/// A number that addresses one kind of thing.
pub trait Id: Copy + Eq + Ord + Hash {
    /// The id with this number.
    fn new(index: usize) -> Self;
    /// The number of this id.
    fn index(self) -> usize;
}

/// Declares 32-bit index types.
#[macro_export]
macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $crate::index::Id for $name {
            #[inline]
            fn new(index: usize) -> Self {
                debug_assert!(index <= u32::MAX as usize);
                Self(index as u32)
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}
pub use ids;

/// 32 bits of the hash of `key`.
#[inline]
pub fn short_hash(key: &(impl Hash + ?Sized)) -> u32 {
    FxBuildHasher.hash_one(key) as u32
}

/// 32 bits of a hash, spread over the 64 that a hash table reads.
#[inline]
pub fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

/// A vector addressed by `I`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IdVec<I, T> {
    items: Vec<T>,
    id: PhantomData<fn(I)>,
}

impl<I: Id, T> IdVec<I, T> {
    /// Appends `item` and returns its id.
    pub fn push(&mut self, item: T) -> I {
        self.items.push(item);
        I::new(self.items.len() - 1)
    }

    /// A vector of `len` copies of `item`.
    pub fn filled(len: usize, item: T) -> Self
    where
        T: Clone,
    {
        vec![item; len].into()
    }

    /// Lengthens the vector to at least `len` items.
    pub fn grow(&mut self, len: usize, item: impl FnMut() -> T) {
        if len > self.items.len() {
            self.items.resize_with(len, item);
        }
    }

    /// The number of items.
    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// The item, if the vector reaches that far.
    pub fn get(&self, id: I) -> Option<&T> {
        self.items.get(id.index())
    }

    /// All ids, in order.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + Clone + use<I, T> {
        (0..self.items.len()).map(I::new)
    }

    /// All items with their ids, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (I, &T)> {
        self.items.iter().enumerate().map(|(index, item)| (I::new(index), item))
    }

    /// The items without their ids.
    pub fn values(&self) -> &[T] {
        &self.items
    }

    /// The items without their ids, for changing.
    pub fn values_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

impl<I, T> Default for IdVec<I, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<I, T> From<Vec<T>> for IdVec<I, T> {
    fn from(items: Vec<T>) -> Self {
        Self { items, id: PhantomData }
    }
}

impl<I, T> FromIterator<T> for IdVec<I, T> {
    fn from_iter<S: IntoIterator<Item = T>>(items: S) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<I: Id, T> Index<I> for IdVec<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        &self.items[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for IdVec<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.items[id.index()]
    }
}

/// Gives equal values one id, counting from zero in the order of first appearance.
#[derive(Clone, Debug)]
pub struct Interner<I, T> {
    items: Vec<T>,
    /// Each id with part of its item's hash, so that neither a miss nor growing the table reads the items.
    table: HashTable<(u32, I)>,
}

impl<I: Id, T: Hash + Eq> Interner<I, T> {
    /// The id of `item`, new if it has none yet.
    pub fn intern(&mut self, item: T) -> I {
        let (Self { items, table }, hash) = (self, short_hash(&item));
        let is_match = |&(known, id): &(u32, I)| known == hash && items[id.index()] == item;
        let entry = table.entry(spread(hash), is_match, |entry| spread(entry.0));
        let id = entry.or_insert((hash, I::new(items.len()))).get().1;
        if id.index() == items.len() {
            items.push(item);
        }
        id
    }

    /// The id of the item that equals `key`.
    pub fn find<K: Hash + Equivalent<T> + ?Sized>(&self, key: &K) -> Option<I> {
        let hash = short_hash(key);
        let is_match = |&(known, id): &(u32, I)| known == hash && key.equivalent(&self[id]);
        self.table.find(spread(hash), is_match).map(|entry| entry.1)
    }

    /// The number of distinct items.
    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// All items with their ids, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (I, &T)> {
        self.items.iter().enumerate().map(|(index, item)| (I::new(index), item))
    }
}

impl<I, T> Default for Interner<I, T> {
    fn default() -> Self {
        Self { items: Vec::new(), table: HashTable::new() }
    }
}

impl<I: Id, T> Index<I> for Interner<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        &self.items[id.index()]
    }
}
