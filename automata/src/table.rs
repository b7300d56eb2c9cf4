//! An alphabet stored bit-sliced: one bitset of letters for each property that a letter may have.
//!
//! One machine word then tests a property of 64 letters.

use fixedbitset::{Block, FixedBitSet};
use rustc_hash::FxHashMap;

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
    columns: usize,
    /// Each distinct tile once. Letters that are listed in order give constant and periodic columns, whose few
    /// tiles stay in the cache.
    distinct: Vec<Aligned>,
    /// Where the first tile of each column is, then the second, and so on.
    places: Vec<usize>,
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
        let words = letters.div_ceil(WORD);
        let (mut distinct, mut places, mut known) = (Vec::new(), Vec::new(), FxHashMap::default());
        for first in (0..words).step_by(TILE) {
            for column in columns {
                let tile = &column.as_slice()[first..words.min(first + TILE)];
                places.push(*known.entry(tile).or_insert_with(|| {
                    distinct.push(Aligned(padded(tile)));
                    distinct.len() - 1
                }));
            }
        }
        Self { letters, columns: columns.len(), distinct, places }
    }

    /// The alphabet.
    pub fn letters(&self) -> impl ExactSizeIterator<Item = Letter> + use<> {
        (0..self.letters).map(Letter)
    }

    /// Whether `letter` has the property `column`.
    pub fn has(&self, Letter(letter): Letter, column: Column) -> bool {
        self.tile(letter / WORD / TILE, column)[letter / WORD % TILE] >> (letter % WORD) & 1 == 1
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

    #[inline(always)]
    fn tile(&self, tile: usize, column: Column) -> &Tile {
        &self.distinct[self.places[tile * self.columns..][..self.columns][column.0]].0
    }

    /// Those `letters` of a tile that match `pattern`.
    #[inline(always)]
    pub(crate) fn narrow(&self, tile: usize, mut letters: Tile, pattern: &[(Column, bool)]) -> Tile {
        for &(column, value) in pattern {
            let (column, flip) = (self.tile(tile, column), Block::from(value).wrapping_sub(1));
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
