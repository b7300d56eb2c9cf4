//! Sorted TSV, written once and in parallel.
//!
//! A tab sorts before every character of a cell. So the items are sorted by their first cells, and only the rows that
//! share one are sorted as text.

use std::borrow::Cow;

use engine::lazy::PARALLEL_FROM;
use formats::write::printable;
use itertools::Itertools;
use rayon::prelude::*;

/// The lines of the `rows` of all `items`, sorted and without repeats. The rows of one item share their first cell.
pub(super) fn pages<'a, T: Sync, R: IntoIterator<Item: IntoIterator<Item = &'a str>>>(
    items: &'a [T],
    rows: impl Fn(&'a T) -> R + Sync,
) -> Vec<String> {
    let first_cell = |item: &'a T| Some(printable(rows(item).into_iter().next()?.into_iter().next()?));
    let order = sorted(items, first_cell);
    let page = |groups: &[&[(u128, &'a T)]]| {
        let (mut page, mut lines) = (String::new(), String::new());
        for group in groups {
            lines.clear();
            for row in group.iter().flat_map(|entry| rows(entry.1)) {
                for (column, cell) in row.into_iter().enumerate() {
                    lines.extend([if column == 0 { "" } else { "\t" }, &printable(cell)]);
                }
                lines.push('\n');
            }
            page.extend(lines.split_terminator('\n').sorted_unstable().dedup().flat_map(|line| [line, "\n"]));
        }
        page.shrink_to_fit();
        page
    };
    let is_tie = |one: &(u128, &'a T), other: &(u128, &'a T)| {
        one.0 == other.0 && first_cell(one.1) == first_cell(other.1)
    };
    let groups: Vec<_> = order.par_chunk_by(is_tie).collect();
    groups.par_chunks(PARALLEL_FROM).map(page).collect()
}

/// The items that have a `key`, in its order. Each comes with the 16 bytes after the prefix that all keys share, which
/// settle most comparisons without a look at the text.
fn sorted<'a, T: Sync>(
    items: &'a [T],
    key: impl Fn(&'a T) -> Option<Cow<'a, str>> + Sync,
) -> Vec<(u128, &'a T)> {
    let all = || items.par_iter().with_min_len(PARALLEL_FROM);
    let first = items.iter().find_map(&key).unwrap_or_default();
    let shared =
        |own: Cow<str>| own.bytes().zip(first.bytes()).take_while(|(one, other)| one == other).count();
    let prefix = all().filter_map(&key).map(shared).min().unwrap_or(0);
    let start = |item| {
        let (own, mut bytes) = (key(item)?, [0; 16]);
        bytes.iter_mut().zip(&own.as_bytes()[prefix..]).for_each(|(slot, &byte)| *slot = byte);
        Some((u128::from_be_bytes(bytes), item))
    };
    let mut order: Vec<_> = all().filter_map(start).collect();
    order.par_sort_unstable_by(|one, other| one.0.cmp(&other.0).then_with(|| key(one.1).cmp(&key(other.1))));
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_sorted_as_text() {
        let names =
            ["x:ab", "x:a", "x:a b", "x:a\u{1}", "x:é", "x:the-same-long-start-2", "x:the-same-long-start-1"];
        let items = names.into_iter().cartesian_product(names).chain([("x:a", "x:a")]).collect_vec();
        let lines = items.iter().map(|(one, other)| format!("{}\t{}", printable(one), printable(other)));
        assert_eq!(
            pages(&items, |&(one, other)| [[one, other]]).concat(),
            lines.sorted().dedup().join("\n") + "\n"
        );
    }
}
