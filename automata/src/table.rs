//! An alphabet stored bit-sliced: one bitset of letters for each property that a letter may have.
//!
//! One machine word then tests a property of 64 letters.

use fixedbitset::{Block, FixedBitSet};

use crate::Letter;

/// A property of letters, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Column(pub usize);

/// The letters that have the given value in each of some columns.
pub type Pattern = Vec<(Column, bool)>;

/// A table with a row for each letter, stored by column.
#[derive(Clone, Debug)]
pub struct LetterTable {
    letters: usize,
    columns: Vec<FixedBitSet>,
}

impl LetterTable {
    /// The table in which column `c` holds for the letters in `columns[c]`.
    ///
    /// # Panics
    /// If a column does not have one bit for each letter.
    pub fn new(letters: usize, columns: Vec<FixedBitSet>) -> Self {
        assert!(columns.iter().all(|column| column.len() == letters), "a column has one bit for each letter");
        Self { letters, columns }
    }

    /// The alphabet.
    pub fn letters(&self) -> impl ExactSizeIterator<Item = Letter> + use<> {
        (0..self.letters).map(Letter)
    }

    /// Whether `letter` has the property `column`.
    pub fn has(&self, letter: Letter, column: Column) -> bool {
        self.columns[column.0].contains(letter.0)
    }

    /// Whether `letter` is one of those that `pattern` describes.
    pub fn matches(&self, letter: Letter, pattern: &[(Column, bool)]) -> bool {
        pattern.iter().all(|&(column, value)| self.has(letter, column) == value)
    }

    /// The letters of `among` that match `pattern`.
    pub fn select(&self, among: &FixedBitSet, pattern: &[(Column, bool)]) -> FixedBitSet {
        let mut selected = among.clone();
        self.narrow(selected.as_mut_slice(), 0, pattern);
        selected
    }

    /// Keeps the letters that match `pattern` in `words`, which are part of a set from its word `offset` on.
    /// Returns whether any is left.
    #[inline]
    pub(crate) fn narrow(&self, words: &mut [Block], offset: usize, pattern: &[(Column, bool)]) -> bool {
        for &(column, value) in pattern {
            let flip = if value { 0 } else { Block::MAX };
            let mut left = 0;
            for (word, bits) in words.iter_mut().zip(&self.columns[column.0].as_slice()[offset..]) {
                *word &= bits ^ flip;
                left |= *word;
            }
            if left == 0 {
                return false;
            }
        }
        true
    }
}
