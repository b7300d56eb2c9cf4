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

/// The words of a [`Tile`]: few enough for wide vector registers to hold.
pub(crate) const TILE: usize = 64;

/// A set of letters among some that are consecutive.
pub(crate) type Tile = [Block; TILE];

const WORD: usize = Block::BITS as usize;

/// A table with a row for each letter, stored by column.
#[derive(Clone, Debug)]
pub struct LetterTable {
    letters: usize,
    columns: Vec<Vec<Aligned>>,
}

/// A tile that takes up as few cache lines as it can.
#[derive(Clone, Debug)]
#[repr(align(64))]
struct Aligned(Tile);

impl LetterTable {
    /// The table in which column `c` holds for the letters in `columns[c]`.
    ///
    /// # Panics
    /// If a column does not have one bit for each letter.
    pub fn new(letters: usize, columns: &[FixedBitSet]) -> Self {
        assert!(columns.iter().all(|column| column.len() == letters), "a column has one bit for each letter");
        let tiles = |column: &FixedBitSet| column.as_slice().chunks(TILE).map(padded).map(Aligned).collect();
        Self { letters, columns: columns.iter().map(tiles).collect() }
    }

    /// The alphabet.
    pub fn letters(&self) -> impl ExactSizeIterator<Item = Letter> + use<> {
        (0..self.letters).map(Letter)
    }

    /// Whether `letter` has the property `column`.
    pub fn has(&self, Letter(letter): Letter, column: Column) -> bool {
        self.columns[column.0][letter / WORD / TILE].0[letter / WORD % TILE] >> (letter % WORD) & 1 == 1
    }

    /// Whether `letter` is one of those that `pattern` describes.
    pub fn matches(&self, letter: Letter, pattern: &[(Column, bool)]) -> bool {
        pattern.iter().all(|&(column, value)| self.has(letter, column) == value)
    }

    /// The letters of `among` that match `pattern`.
    pub fn select(&self, among: &FixedBitSet, pattern: &[(Column, bool)]) -> FixedBitSet {
        let mut selected = among.clone();
        for (tile, words) in selected.as_mut_slice().chunks_mut(TILE).enumerate() {
            let matching = self.narrow(tile, padded(words), pattern);
            words.copy_from_slice(&matching[..words.len()]);
        }
        selected
    }

    /// Those `letters` of a tile that match `pattern`.
    #[inline(always)]
    pub(crate) fn narrow(&self, tile: usize, mut letters: Tile, pattern: &[(Column, bool)]) -> Tile {
        for &(column, value) in pattern {
            let (Aligned(column), flip) = (&self.columns[column.0][tile], Block::from(value).wrapping_sub(1));
            for word in 0..TILE {
                letters[word] &= column[word] ^ flip;
            }
        }
        letters
    }
}

/// `words` as a tile. Only the last of a set can be short.
#[inline(always)]
pub(crate) fn padded(words: &[Block]) -> Tile {
    let mut tile = [0; TILE];
    tile[..words.len()].copy_from_slice(words);
    tile
}
