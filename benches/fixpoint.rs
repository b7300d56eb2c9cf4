//! The explicit engine's fixpoint, bit-sliced on one and on two threads, against the same rounds played letter
//! by letter.
//!
//! Both sides ask the same test, keep its outcomes between rounds, and skip a condition whose moves all
//! survived. They differ only in how letters are matched against outcomes: a column of 64 letters at a time,
//! or one letter with one mask and one comparison.
//!
//! The letters are the Hintikka sets of an ALC TBox over the classes `Ai` and the restrictions `∃r.Ai`.

use std::convert::Infallible;
use std::hint::black_box;
use std::time::Instant;

use automata::{Column, Elimination, Letter, LetterTable, TestOutcome};
use criterion::Criterion;
use fixedbitset::{Block, FixedBitSet};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

const CLASSES: usize = 13;
const TURNS: usize = 41;

/// Bit `i` of a letter is `∃r.Ai`, and bit `CLASSES + i` is `Ai`.
type Row = u32;

const RESTRICTIONS: Row = (1 << CLASSES) - 1;

/// `A0 ⊑ ∃r.A1`, `A1 ⊑ ∃r.A2`, `A2 ⊑ ∃r.A3` and `A3 ⊑ ⊥` make letters fall in several rounds. For the later
/// classes, `Ai ⊑ Ai+1 ⊔ Ai+2` gives each restriction several ways to be met or to fail.
fn is_letter(row: Row) -> bool {
    let (class, exists) = (|i: usize| row >> (CLASSES + i) & 1 == 1, |i: usize| row >> i & 1 == 1);
    !class(3)
        && (0..3).all(|i| !class(i) || exists(i + 1))
        && (4..CLASSES - 2).all(|i| !class(i) || class(i + 1) || class(i + 2))
}

/// The letters with `row & mask == value` meet a restriction by `successor`, or cannot meet it.
#[derive(Clone, Copy)]
struct Verdict {
    mask: Row,
    value: Row,
    stands: bool,
    successor: Option<usize>,
}

struct Alphabet {
    rows: Vec<Row>,
    table: LetterTable,
    /// Where each run of letters with the same classes starts, and where the last one ends.
    bounds: Vec<usize>,
}

impl Alphabet {
    fn new() -> Self {
        let rows: Vec<Row> = (0..1 << (2 * CLASSES)).filter(|&row| is_letter(row)).collect();
        let column = |bit: usize| {
            let mut column = FixedBitSet::with_capacity(rows.len());
            column.extend((0..rows.len()).filter(|&letter| rows[letter] >> bit & 1 == 1));
            column
        };
        let table = LetterTable::new(rows.len(), &(0..2 * CLASSES).map(column).collect::<Vec<_>>());
        let starts = (0..rows.len())
            .filter(|&letter| letter == 0 || (rows[letter] ^ rows[letter - 1]) >> CLASSES != 0);
        Self { bounds: starts.chain([rows.len()]).collect(), rows, table }
    }

    /// The classes and the number of one living letter for each set of classes.
    fn candidates(&self, living: &FixedBitSet) -> Vec<(Row, usize)> {
        const WORD: usize = Block::BITS as usize;
        let words = living.as_slice();
        let last = |run: &[usize]| {
            let inside = |word: usize| words[word] & Block::MAX >> ((word + 1) * WORD).saturating_sub(run[1]);
            let word = (run[0] / WORD..run[1].div_ceil(WORD)).rfind(|&word| inside(word) != 0)?;
            Some(word * WORD + inside(word).ilog2() as usize).filter(|&letter| letter >= run[0])
        };
        self.bounds
            .par_windows(2)
            .filter_map(last)
            .map(|letter| (self.rows[letter] >> CLASSES, letter))
            .collect()
    }

    /// `∃r.Ai` needs a successor that has `Ai`, and no `Aj` for which the letter lacks `∃r.Aj`.
    fn test(&self, candidates: &[(Row, usize)], restriction: usize, letter: usize) -> Verdict {
        let (row, demand) = (self.rows[letter], 1 << restriction);
        if row & demand == 0 {
            return Verdict { mask: demand, value: 0, stands: true, successor: None };
        }
        let find = |banned: Row| candidates.iter().find(|(classes, _)| classes & (banned | demand) == demand);
        let mut banned = !row & RESTRICTIONS;
        if let Some(&(classes, successor)) = find(banned) {
            return Verdict { mask: classes, value: classes, stands: true, successor: Some(successor) };
        }
        for bit in (0..CLASSES).map(|class| 1 << class) {
            if banned & bit != 0 && find(banned & !bit).is_none() {
                banned &= !bit;
            }
        }
        Verdict { mask: banned | demand, value: demand, stands: false, successor: None }
    }

    fn bit_sliced(&self) -> Elimination<'_, ()> {
        let mut elimination = Elimination::new(&self.table, CLASSES);
        let Ok(()) = elimination.run(|living| {
            let candidates = self.candidates(living);
            move |restriction, letter: Letter| {
                let Verdict { mask, value, stands, successor } =
                    self.test(&candidates, restriction, letter.0);
                let scope = (0..CLASSES)
                    .filter(|bit| mask >> bit & 1 == 1)
                    .map(|bit| (Column(bit), value >> bit & 1 == 1));
                let successors =
                    stands.then(|| successor.iter().map(|&letter| (Letter(letter), ())).collect());
                Ok::<_, Infallible>(TestOutcome { scope: scope.collect(), successors })
            }
        });
        elimination
    }

    fn letter_by_letter(&self) -> FixedBitSet {
        let mut living = FixedBitSet::with_capacity(self.rows.len());
        living.insert_range(..);
        let mut verdicts: Vec<Vec<Verdict>> = vec![Vec::new(); CLASSES];
        let mut unsettled: Vec<usize> = (0..CLASSES).collect();
        while !unsettled.is_empty() {
            let candidates = self.candidates(&living);
            for letter in living.clone().ones() {
                let row = self.rows[letter];
                let stands = unsettled.iter().all(|&restriction| {
                    let known = &mut verdicts[restriction];
                    known
                        .iter()
                        .find(|verdict| row & verdict.mask == verdict.value)
                        .map(|verdict| verdict.stands)
                        .unwrap_or_else(|| {
                            let verdict = self.test(&candidates, restriction, letter);
                            known.push(verdict);
                            verdict.stands
                        })
                });
                if !stands {
                    living.remove(letter);
                }
            }
            let survives = |verdict: &Verdict| verdict.successor.is_none_or(|successor| living[successor]);
            unsettled =
                (0..CLASSES).filter(|&restriction| !verdicts[restriction].iter().all(survives)).collect();
            verdicts.iter_mut().for_each(|known| known.retain(|verdict| verdict.stands && survives(verdict)));
        }
        living
    }
}

fn main() {
    let alphabet = Alphabet::new();
    let survivors = alphabet.bit_sliced().living().clone();
    assert_eq!(survivors, alphabet.letter_by_letter(), "both sides find the same winning region");
    println!("{} letters, of which {} stand", alphabet.rows.len(), survivors.count_ones(..));

    let pools = [1, 2].map(|threads| {
        ThreadPoolBuilder::new().num_threads(threads).build().expect("threads can be started")
    });
    let scalar = || drop(black_box(black_box(&alphabet).letter_by_letter()));
    let sliced = |pool: &ThreadPool| drop(black_box(pool.install(|| black_box(&alphabet).bit_sliced())));
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("fixpoint");
    group.sample_size(20);
    group.bench_function("letter by letter", |bencher| bencher.iter(|| pools[0].install(scalar)));
    for pool in &pools {
        let name = format!("bit-sliced, threads = {}", pool.current_num_threads());
        group.bench_function(name, |bencher| bencher.iter(|| sliced(pool)));
    }
    group.finish();
    criterion.final_summary();

    // A shared machine changes its speed within seconds, so the ratios come from turns taken side by side.
    let turn = |_| {
        let by_letter = seconds(1, || pools[0].install(scalar));
        let [one, two] = pools.each_ref().map(|pool| seconds(20, || sliced(pool)));
        (by_letter / one, one / two)
    };
    let (by_slicing, by_threads) = (0..TURNS).map(turn).unzip();
    println!(
        "median of {TURNS} turns: {:.1}x by slicing, {:.2}x more on two threads",
        median(by_slicing),
        median(by_threads)
    );
}

/// The mean time of `runs` runs of `work`.
fn seconds(runs: u32, work: impl Fn()) -> f64 {
    let start = Instant::now();
    (0..runs).for_each(|_| work());
    (start.elapsed() / runs).as_secs_f64()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
