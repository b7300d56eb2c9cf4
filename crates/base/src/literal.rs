//! An index with a sign, packed into 32 bits.

use std::marker::PhantomData;
use std::ops::Not;

use crate::index::Id;

/// `I` or its negation. Sorting puts the two signs of one index side by side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signed<I>(u32, PhantomData<I>);

impl<I: Id> Signed<I> {
    /// `id` if `positive`, and else its negation.
    #[inline]
    pub fn with_sign(id: I, positive: bool) -> Self {
        Self((id.index() as u32) << 1 | u32::from(!positive), PhantomData)
    }

    /// `id` itself.
    #[inline]
    pub fn positive(id: I) -> Self {
        Self::with_sign(id, true)
    }

    /// The negation of `id`.
    #[inline]
    pub fn negative(id: I) -> Self {
        Self::with_sign(id, false)
    }

    /// The index without its sign.
    #[inline]
    pub fn id(self) -> I {
        I::new((self.0 >> 1) as usize)
    }

    /// Whether the index is not negated.
    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// Another index with the same sign.
    #[inline]
    pub fn map<J: Id>(self, change: impl FnOnce(I) -> J) -> Signed<J> {
        Signed::with_sign(change(self.id()), self.is_positive())
    }
}

impl<I> Signed<I> {
    /// The index 0, not negated.
    pub const FIRST: Self = Self(0, PhantomData);
}

impl<I> Not for Signed<I> {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1, PhantomData)
    }
}

impl<I: Id> Id for Signed<I> {
    #[inline]
    fn new(index: usize) -> Self {
        Self(index as u32, PhantomData)
    }

    #[inline]
    fn index(self) -> usize {
        self.0 as usize
    }
}

/// Sorts `clause` and removes repeats. Returns whether it is a tautology.
pub fn tidy<I: Id>(clause: &mut Vec<Signed<I>>) -> bool {
    clause.sort_unstable();
    clause.dedup();
    clause.windows(2).any(|pair| pair[0] == !pair[1])
}
