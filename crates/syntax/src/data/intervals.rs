//! Finite unions of intervals on a line.

use itertools::{EitherOrBoth, Itertools};
use num_rational::BigRational;

/// A Boolean operation on two sets, by whether it keeps a member of the left only, of both, or of the right
/// only. It never keeps a member of neither, so no operation needs to know the universe.
#[derive(Clone, Copy, Debug)]
pub(super) struct Operation {
    pub left: bool,
    pub both: bool,
    pub right: bool,
}

impl Operation {
    pub const INTERSECTION: Self = Self { left: false, both: true, right: false };
    pub const UNION: Self = Self { left: true, both: true, right: true };
    pub const DIFFERENCE: Self = Self { left: true, both: false, right: false };

    pub fn keeps(self, in_left: bool, in_right: bool) -> bool {
        match (in_left, in_right) {
            (true, false) => self.left,
            (true, true) => self.both,
            (false, true) => self.right,
            (false, false) => false,
        }
    }
}

/// A gap in the rational line.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Cut {
    /// Before all numbers.
    Start,
    At(BigRational, Side),
}

/// The side of a number on which a [`Cut`] lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Side {
    Below,
    Above,
}

/// The points at which membership changes, in strictly rising order. The set starts at the first, and is
/// unbounded if their number is odd.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Intervals<K>(Vec<K>);

impl<K: Clone + Ord> Intervals<K> {
    pub const EMPTY: Self = Self(Vec::new());

    /// The set that changes at `points`, which must not fall. Two equal points cancel.
    pub fn changing_at(points: impl IntoIterator<Item = K>) -> Self {
        let counted = points.into_iter().dedup_with_count();
        Self(counted.filter_map(|(count, point)| (count % 2 == 1).then_some(point)).collect())
    }

    pub fn points(&self) -> &[K] {
        &self.0
    }

    /// Each interval as its start and, if it has one, its end, which lies outside it.
    pub fn spans(&self) -> impl Iterator<Item = (&K, Option<&K>)> {
        self.0.chunks(2).map(|ends| (&ends[0], ends.get(1)))
    }

    pub fn is_unbounded(&self) -> bool {
        self.0.len() % 2 == 1
    }

    pub fn contains(&self, point: &K) -> bool {
        self.0.partition_point(|change| change <= point) % 2 == 1
    }

    pub fn combine(&self, other: &Self, operation: Operation) -> Self {
        let (mut in_left, mut in_right) = (false, false);
        let changes = self.0.iter().merge_join_by(&other.0, Ord::cmp).filter(|change| {
            let before = operation.keeps(in_left, in_right);
            in_left ^= change.has_left();
            in_right ^= change.has_right();
            before != operation.keeps(in_left, in_right)
        });
        Self(changes.map(EitherOrBoth::into_left).cloned().collect())
    }
}

/// One of `>`, `≥`, `<` and `≤`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Comparison {
    pub greater: bool,
    pub or_equal: bool,
}

impl Comparison {
    /// The numbers that compare so with `bound`.
    pub fn with(self, bound: BigRational) -> Intervals<Cut> {
        let cut = Cut::At(bound, self.side());
        Intervals::changing_at((!self.greater).then_some(Cut::Start).into_iter().chain([cut]))
    }

    /// The side of the bound on which the cut lies.
    pub fn side(self) -> Side {
        if self.greater == self.or_equal { Side::Below } else { Side::Above }
    }
}
