//! Sets of words: regular languages, cut by lengths.
//!
//! A language is a complete deterministic automaton whose states each accept a set of *lengths*. That is closed
//! under Boolean operations, and keeps `maxLength 1000000` from costing a million states.

use std::collections::BTreeMap;

use itertools::Itertools;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::intervals::{Intervals, Operation};
use base::budget::Unknown;
use base::index::{Id, IdVec, Interner, ids};

ids! {
    /// A state of a [`Language`]. Words start at the first.
    State;
}

/// Counts saturate at this number, which also stands for infinity.
pub(super) const MANY: u128 = u128::MAX;
/// The most transitions that an automaton may have.
pub(super) const MAX_TRANSITIONS: usize = 1_000_000;
/// The most transitions that may be followed to count the words of one language.
const MAX_STEPS: usize = 20_000_000;

pub(super) fn too_large() -> Unknown {
    Unknown::Limit(format!("a string pattern needs more than {MAX_TRANSITIONS} transitions"))
}

#[derive(Clone, Debug)]
pub(super) struct Row {
    /// The successor for each letter.
    pub next: Vec<State>,
    pub lengths: Intervals<u64>,
}

#[derive(Clone, Debug)]
pub(super) struct Language {
    /// A partition of all characters.
    letters: Vec<ClassUnicode>,
    rows: IdVec<State, Row>,
    size: u128,
}

/// How many words of one length lead to each state.
type Layer = BTreeMap<State, u128>;

/// The characters from `first` to `last`.
pub(super) fn characters(ranges: &[(char, char)]) -> ClassUnicode {
    ClassUnicode::new(ranges.iter().map(|&(first, last)| ClassUnicodeRange::new(first, last)))
}

fn has(class: &ClassUnicode, character: char) -> bool {
    let place = class.ranges().partition_point(|range| range.end() < character);
    class.ranges().get(place).is_some_and(|range| range.start() <= character)
}

/// The number of characters in `class`; a range may span the surrogates, which are none.
fn weight(class: &ClassUnicode) -> u128 {
    class.iter().map(|range| (range.start()..=range.end()).count() as u128).sum()
}

impl Language {
    /// Fails if the words cannot be counted within [`MAX_STEPS`].
    pub fn new(letters: Vec<ClassUnicode>, rows: IdVec<State, Row>) -> Result<Self, Unknown> {
        let mut language = Self { letters, rows, size: MANY };
        if !language.is_infinite() {
            language.size = language.count()?;
        }
        Ok(language)
    }

    /// The words over `alphabet` with these lengths.
    pub fn over(alphabet: ClassUnicode, lengths: Intervals<u64>) -> Result<Self, Unknown> {
        let mut others = characters(&[('\0', char::MAX)]);
        others.difference(&alphabet);
        let (inside, outside) = (State::new(0), State::new(1));
        let rows = vec![
            Row { next: vec![inside, outside], lengths },
            Row { next: vec![outside, outside], lengths: Intervals::EMPTY },
        ];
        Self::new(vec![alphabet, others], rows.into())
    }

    pub fn size(&self) -> u128 {
        self.size
    }

    pub fn contains(&self, word: &str) -> bool {
        let end = word.chars().try_fold((State::new(0), 0), |(state, length), character| {
            let letter = self.letters.iter().position(|letter| has(letter, character))?;
            Some((self.rows[state].next[letter], length + 1))
        });
        end.is_some_and(|(state, length)| self.rows[state].lengths.contains(&length))
    }

    /// The product automaton.
    pub fn combine(&self, other: &Self, operation: Operation) -> Result<Self, Unknown> {
        let pairs = (0..self.letters.len()).cartesian_product(0..other.letters.len());
        let (letters, sources): (Vec<_>, Vec<_>) = pairs
            .filter_map(|(left, right)| {
                let mut common = self.letters[left].clone();
                common.intersect(&other.letters[right]);
                (weight(&common) > 0).then_some((common, (left, right)))
            })
            .unzip();
        let mut states = Interner::<State, _>::default();
        states.intern((State::new(0), State::new(0)));
        let mut rows = IdVec::default();
        while rows.len() < states.len() {
            if states.len() * letters.len() > MAX_TRANSITIONS {
                return Err(too_large());
            }
            let (left, right) = states[State::new(rows.len())];
            let (left, right) = (&self.rows[left], &other.rows[right]);
            let next = sources.iter().map(|&(a, b)| states.intern((left.next[a], right.next[b]))).collect();
            rows.push(Row { next, lengths: left.lengths.combine(&right.lengths, operation) });
        }
        Self::new(letters, rows)
    }

    /// Whether a state that accepts all great lengths lies on or after a cycle. Peeling off states without
    /// predecessors leaves exactly the states on or after cycles.
    fn is_infinite(&self) -> bool {
        let mut entries = IdVec::filled(self.rows.len(), 0usize);
        self.rows.values().iter().flat_map(|row| &row.next).for_each(|&next| entries[next] += 1);
        let mut pending = self.rows.ids().filter(|&state| entries[state] == 0).collect_vec();
        while let Some(state) = pending.pop() {
            for &next in &self.rows[state].next {
                entries[next] -= 1;
                pending.extend((entries[next] == 0).then_some(next));
            }
        }
        self.rows.iter().any(|(state, row)| entries[state] > 0 && row.lengths.is_unbounded())
    }

    /// For each state, a length from which no word through it is accepted.
    fn horizons(&self) -> IdVec<State, u64> {
        let mut sources = IdVec::filled(self.rows.len(), Vec::new());
        for (state, row) in self.rows.iter() {
            row.next.iter().for_each(|&next| sources[next].push(state));
        }
        let own = |row: &Row| match row.lengths.points() {
            _ if row.lengths.is_unbounded() => self.rows.len() as u64,
            points => points.last().copied().unwrap_or(0),
        };
        let mut horizons = IdVec::filled(self.rows.len(), 0);
        let mut pending = self.rows.iter().map(|(state, row)| (own(row), state)).sorted().collect_vec();
        while let Some((horizon, state)) = pending.pop() {
            if horizons[state] < horizon {
                horizons[state] = horizon;
                pending.extend(sources[state].iter().map(|&source| (horizon, source)));
            }
        }
        horizons
    }

    /// The layer of each length from zero, for as long as it matters. The language must be finite.
    fn layers(&self) -> impl Iterator<Item = (u64, Layer)> {
        let horizons = self.horizons();
        let weights = self.letters.iter().map(weight).collect_vec();
        std::iter::successors(Some((0, Layer::from([(State::new(0), 1)]))), move |(length, layer)| {
            let mut longer = Layer::new();
            for (&state, &words) in layer {
                for (&next, &weight) in self.rows[state].next.iter().zip(&weights) {
                    if length + 1 < horizons[next] {
                        let count = longer.entry(next).or_default();
                        *count = count.saturating_add(words.saturating_mul(weight));
                    }
                }
            }
            (!longer.is_empty()).then_some((length + 1, longer))
        })
    }

    fn count(&self) -> Result<u128, Unknown> {
        let (mut total, mut steps) = (0u128, 0);
        for (length, layer) in self.layers() {
            for (&state, &words) in &layer {
                let Row { next, lengths } = &self.rows[state];
                if lengths.contains(&length) {
                    total = total.saturating_add(words);
                }
                // A state with a loop keeps its words for every later length.
                let accepts_later = lengths.points().last().is_some_and(|&end| length < end);
                if total == MANY || (words == MANY && accepts_later && next.contains(&state)) {
                    return Ok(MANY);
                }
            }
            steps += layer.len() * self.letters.len();
            if steps > MAX_STEPS {
                let limit = format!("counting the strings of a pattern takes more than {MAX_STEPS} steps");
                return Err(Unknown::Limit(limit));
            }
        }
        Ok(total)
    }

    /// All words of a finite language.
    pub fn words(&self) -> Vec<String> {
        let layers = self.layers().map(|(_, layer)| layer.into_keys().collect_vec()).collect_vec();
        (1..=layers.len()).flat_map(|end| self.spell(&layers[..end], usize::MAX)).collect()
    }

    /// `count` of the shortest words, or all.
    pub fn shortest(&self, count: usize) -> Result<Vec<String>, Unknown> {
        let wanted = self.size.min(count as u128) as usize;
        let (mut words, mut layers, mut steps) = (Vec::new(), vec![vec![State::new(0)]], 0);
        while let Some(last) = layers.last().filter(|_| words.len() < wanted) {
            words.extend(self.spell(&layers, wanted - words.len()));
            steps += last.len() * self.letters.len();
            if steps > MAX_STEPS {
                return Err(Unknown::Limit(format!(
                    "finding a string of a pattern takes more than {MAX_STEPS} steps"
                )));
            }
            let has_characters = |&(letter, _): &(&ClassUnicode, &State)| !letter.ranges().is_empty();
            let moves = last.iter().flat_map(|&state| self.letters.iter().zip(&self.rows[state].next));
            layers.push(moves.filter(has_characters).map(|(_, &next)| next).sorted().dedup().collect());
        }
        Ok(words)
    }

    /// At most `most` words that end in the last of `layers`, which has the states that each length reaches.
    /// They are spelt backwards, so no step is in vain.
    fn spell(&self, layers: &[Vec<State>], most: usize) -> Vec<String> {
        let length = layers.len() - 1;
        let accepting =
            layers[length].iter().filter(|&&state| self.rows[state].lengths.contains(&(length as u64)));
        let mut pending = accepting.map(|&state| (length, state, None)).collect_vec();
        let (mut words, mut word) = (Vec::new(), vec!['\0'; if pending.is_empty() { 0 } else { length }]);
        while let Some((place, state, character)) = pending.pop().filter(|_| words.len() < most) {
            if let Some(character) = character {
                word[place] = character;
            }
            if place == 0 {
                words.push(word.iter().collect());
                continue;
            }
            let steps = layers[place - 1].iter().flat_map(|&source| {
                let letters = self.rows[source].next.iter().positions(move |&next| next == state);
                let ranges = letters.flat_map(|letter| self.letters[letter].iter());
                let characters = ranges.flat_map(|range| range.start()..=range.end());
                characters.map(move |character| (place - 1, source, Some(character)))
            });
            pending.extend(steps.take(most));
        }
        words
    }
}
