//! All Hintikka sets: the choices of atoms under which every axiom holds, seen as a Boolean formula.
//!
//! A parent sees only a letter's *profile*: the restrictions whose filler it has, and its nominals. Letters
//! are sorted by profile, so that word-wide operations tell whether a profile still has a living letter.

use std::ops::Range;

use automata::{Letter, LetterTable};
use fixedbitset::{Block, FixedBitSet};
use itertools::Itertools;
use rayon::prelude::*;

use super::closure::{Atoms, Closure, ClosureConcept, SignedColumn, bits};
use base::budget::{Budget, Unknown};

/// The most letters that are listed.
const MAX_LETTERS: usize = 1 << 22;

/// The most bits in the table of letters.
const MAX_BITS: usize = 1 << 31;

/// How many letters are evaluated at once.
const WIDTH: usize = Block::BITS as usize;

/// The letters of a [`Closure`].
#[derive(Debug)]
pub struct Alphabet {
    /// One column for each member of the closure.
    pub table: LetterTable,
    /// Each letter's profile and atoms.
    rows: Vec<(Atoms, Atoms)>,
    /// The runs of letters that share a profile.
    runs: Vec<Range<usize>>,
}

impl Alphabet {
    /// Lists the letters, or refuses as soon as they are too many.
    pub fn new(closure: &Closure, budget: &Budget) -> Result<Self, Unknown> {
        let profiled = |chunk: &[Atoms]| {
            let values = evaluate(closure, chunk);
            let mut fillers = [0; 64];
            for (atom, word) in fillers.iter_mut().enumerate().take(closure.atoms.len()) {
                *word = closure.filler(atom).map_or(0, |filler| value(&values, filler));
            }
            transpose(fillers).into_iter().zip(chunk.to_vec())
        };
        let mut rows: Vec<_> =
            hintikka_sets(closure, budget)?.par_chunks(WIDTH).flat_map_iter(profiled).collect();
        rows.par_sort_unstable();
        budget.check()?;

        let slices: Vec<_> = rows
            .par_chunks(WIDTH)
            .map(|chunk| evaluate(closure, &chunk.iter().map(|row| row.1).collect_vec()))
            .collect();
        let column = |member: usize| {
            FixedBitSet::with_capacity_and_blocks(
                rows.len(),
                slices.iter().map(|slice| slice[member] as Block),
            )
        };
        let columns: Vec<_> = (0..closure.concepts.len()).into_par_iter().map(column).collect();
        let table = LetterTable::new(rows.len(), &columns);
        let ends = rows.chunk_by(|left, right| left.0 == right.0).scan(0, |end, run| {
            *end += run.len();
            Some(*end - run.len()..*end)
        });
        Ok(Self { table, runs: ends.collect(), rows })
    }

    /// The atoms that `letter` contains.
    pub fn atoms(&self, letter: Letter) -> Atoms {
        self.rows[letter.0].1
    }

    /// The atoms that `letter` counts for as a successor, if the edge has their roles.
    pub fn profile(&self, letter: Letter) -> Atoms {
        self.rows[letter.0].0
    }

    /// The first living letter of each profile that has one.
    pub fn representatives(&self, living: &FixedBitSet) -> Vec<Letter> {
        let words = living.as_slice();
        let first = |run: &Range<usize>| {
            let start = run.start / WIDTH;
            let mask = |index| if index == start { Block::MAX << (run.start % WIDTH) } else { Block::MAX };
            let index = (start..run.end.div_ceil(WIDTH)).find(|&index| words[index] & mask(index) != 0)?;
            let letter = index * WIDTH + (words[index] & mask(index)).trailing_zeros() as usize;
            run.contains(&letter).then_some(Letter(letter))
        };
        self.runs.par_iter().with_min_len(WIDTH).filter_map(first).collect()
    }
}

/// Adds one atom at a time, and applies each axiom as soon as all its atoms are there.
fn hintikka_sets(closure: &Closure, budget: &Budget) -> Result<Vec<Atoms>, Unknown> {
    let most = MAX_LETTERS.min(MAX_BITS / closure.concepts.len());
    let mut supports: Vec<Atoms> = Vec::new();
    let mut atoms = (0..closure.atoms.len()).map(|atom| 1 << atom);
    for member in &closure.concepts {
        supports.push(match member {
            ClosureConcept::And(parts) => {
                parts.iter().fold(0, |support, part| support | supports[part.column.0])
            }
            _ => atoms.next().unwrap_or_default(),
        });
    }
    let all = supports.iter().fold(0, |all, support| all | support);
    let mut waiting = closure.axioms.clone();
    let mut chosen: Atoms = 0;
    let mut sets = vec![0];
    loop {
        budget.check()?;
        let missing = |axiom: &SignedColumn| supports[axiom.column.0] & !chosen;
        let ready = waiting.extract_if(.., |axiom| missing(axiom) == 0).collect_vec();
        if !ready.is_empty() {
            let satisfying = |chunk| satisfying(closure, &ready, chunk);
            sets = sets.par_chunks(WIDTH).flat_map_iter(satisfying).collect();
        }
        if sets.len() > most {
            return Err(Unknown::Limit(format!("the explicit engine lists at most {most} letters")));
        }
        let nearest = waiting.iter().map(missing).min_by_key(|atoms| atoms.count_ones());
        let Some(atom) = bits(nearest.unwrap_or(all & !chosen)).next() else { return Ok(sets) };
        chosen |= 1 << atom;
        let without = sets.len();
        sets.extend_from_within(..);
        sets[without..].iter_mut().for_each(|set| *set |= 1 << atom);
    }
}

fn satisfying<'a>(
    closure: &Closure,
    axioms: &[SignedColumn],
    sets: &'a [Atoms],
) -> impl Iterator<Item = Atoms> + use<'a> {
    let values = evaluate(closure, sets);
    let kept = axioms.iter().fold(values[0], |kept, &axiom| kept & value(&values, axiom));
    bits(kept).map(|index| sets[index])
}

/// For each member of the closure, a word whose bit `i` is its value under `sets[i]`, and whose other bits are 0.
fn evaluate(closure: &Closure, sets: &[Atoms]) -> Vec<u64> {
    let mut rows = [0; 64];
    rows[..sets.len()].copy_from_slice(sets);
    let mut atoms = transpose(rows).into_iter();
    let everywhere = u64::MAX >> (64 - sets.len());
    let mut values = Vec::with_capacity(closure.concepts.len());
    for member in &closure.concepts {
        values.push(match member {
            ClosureConcept::And(parts) => {
                parts.iter().fold(everywhere, |all, &part| all & value(&values, part))
            }
            _ => atoms.next().unwrap_or_default(),
        });
    }
    values
}

fn value(values: &[u64], signed: SignedColumn) -> u64 {
    if signed.positive { values[signed.column.0] } else { !values[signed.column.0] }
}

/// Mirrors a square of bits by swapping its off-diagonal blocks, at six scales.
fn transpose(mut square: [u64; 64]) -> [u64; 64] {
    let mut mask = u64::from(u32::MAX);
    for size in [32, 16, 8, 4, 2, 1] {
        for block in square.chunks_exact_mut(2 * size) {
            let (upper, lower) = block.split_at_mut(size);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let difference = ((*upper >> size) ^ *lower) & mask;
                *upper ^= difference << size;
                *lower ^= difference;
            }
        }
        mask ^= mask << (size / 2);
    }
    square
}
