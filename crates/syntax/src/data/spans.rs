//! A coarse order on all data values, and an index that finds the sets near a value without trying each.
//!
//! Invariant: every member of a set has its rank within one of the set's spans. The converse does not hold, so
//! spans can only show that two sets are disjoint.

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::intervals::Cut;
use super::region::Region;
use super::value::Space;
use super::{Value, ValueSet};

/// A place in the coarse order: a line, and a rounded key on it.
type Rank = (u8, u64);

/// The ranks from `first` to `last`, with both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    first: Rank,
    last: Rank,
}

impl Span {
    const ALL: Self = Self { first: (0, 0), last: (u8::MAX, u64::MAX) };

    /// The span of one value.
    pub fn of(value: &Value) -> Self {
        let prefix = |text: &str| {
            text.bytes().chain(std::iter::repeat(0)).take(8).fold(0, |key, byte| key << 8 | u64::from(byte))
        };
        let key = value.key().map_or_else(|| value.text().map_or(0, prefix), |key| rounded(&key));
        Self::on_line(value.space, key, key)
    }

    fn on_line(space: Space, first: u64, last: u64) -> Self {
        let line = match space {
            Space::Integer | Space::Decimal | Space::Fraction | Space::Irrational => 0,
            Space::Float => 1,
            Space::Double => 2,
            Space::Months | Space::Duration => 3,
            Space::String => 4,
            Space::Time(calendar, _) => 6 + calendar as u8,
            _ => 5,
        };
        Self { first: (line, first), last: (line, last) }
    }

    /// Whether the spans share a rank.
    pub fn meets(self, other: Self) -> bool {
        self.first <= other.last && other.first <= self.last
    }

    fn join(self, other: Self) -> Self {
        Self { first: self.first.min(other.first), last: self.last.max(other.last) }
    }
}

/// The nearest floating-point number, as bits that keep its order.
fn rounded(key: &BigRational) -> u64 {
    let bits = (key.to_f64().unwrap_or(0.0) + 0.0).to_bits();
    if bits >> 63 == 0 { bits | 1 << 63 } else { !bits }
}

impl ValueSet {
    fn unsorted_spans(&self) -> Vec<Span> {
        let Some((regions, values)) = self.cover() else { return vec![Span::ALL] };
        let mut spans = values.iter().map(Span::of).collect_vec();
        let key = |cut: &Cut| if let Cut::At(key, _) = cut { rounded(key) } else { 0 };
        for (space, region) in regions {
            match region {
                Region::Line(keys) => spans.extend(
                    keys.spans().map(|(from, to)| Span::on_line(*space, key(from), to.map_or(u64::MAX, key))),
                ),
                Region::Words(_) | Region::Tagged(_) => spans.push(Span::on_line(*space, 0, u64::MAX)),
            }
        }
        spans
    }

    /// Disjoint spans that hold all members.
    pub fn spans(&self) -> Vec<Span> {
        let merge = |one: Span, other| if one.meets(other) { Ok(one.join(other)) } else { Err((one, other)) };
        self.unsorted_spans().into_iter().sorted_unstable().coalesce(merge).collect()
    }

    /// One span that holds all members.
    pub(super) fn hull(&self) -> Span {
        self.unsorted_spans().into_iter().reduce(Span::join).unwrap_or(Span::ALL)
    }
}

/// Numbered sets, as an interval tree over their spans.
#[derive(Clone, Debug, Default)]
pub struct SpanIndex {
    /// Sorted. The middle of each slice is the root of its tree.
    entries: Vec<(Span, usize)>,
    /// For each entry, the last rank in its tree.
    reach: Vec<Rank>,
}

impl SpanIndex {
    /// Indexes `sets`, each with its number.
    pub fn new(sets: impl IntoIterator<Item = (usize, ValueSet)>) -> Self {
        fn fill(entries: &[(Span, usize)], reach: &mut [Rank]) -> Rank {
            let middle = entries.len() / 2;
            let Some(root) = entries.get(middle) else { return (0, 0) };
            let below = fill(&entries[..middle], &mut reach[..middle]);
            reach[middle] =
                root.0.last.max(below).max(fill(&entries[middle + 1..], &mut reach[middle + 1..]));
            reach[middle]
        }
        let numbered =
            |(number, set): (usize, ValueSet)| set.spans().into_iter().map(move |span| (span, number));
        let entries = sets.into_iter().flat_map(numbered).sorted_unstable().collect_vec();
        let mut reach = vec![(0, 0); entries.len()];
        fill(&entries, &mut reach);
        Self { entries, reach }
    }

    /// Whether no set has a member.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The numbers of the sets that may have a member within `spans`, sorted.
    pub fn near(&self, spans: &[Span]) -> Vec<usize> {
        let mut found = Vec::new();
        spans.iter().for_each(|&span| self.search(0..self.entries.len(), span, &mut found));
        found.sort_unstable();
        found.dedup();
        found
    }

    fn search(&self, tree: std::ops::Range<usize>, span: Span, found: &mut Vec<usize>) {
        let middle = tree.start + tree.len() / 2;
        if tree.is_empty() || self.reach[middle] < span.first || span.last < self.entries[tree.start].0.first
        {
            return;
        }
        let (own, number) = self.entries[middle];
        found.extend(own.meets(span).then_some(number));
        self.search(tree.start..middle, span, found);
        self.search(middle + 1..tree.end, span, found);
    }
}
