//! The facts that the assertions force by Horn steps alone. They are most of a large ABox, and need neither
//! variables nor reasons, so they are derived in parallel before the root's first move.
//!
//! Individuals come in blocks. A block has one word for each literal, with a bit for each of its individuals, and
//! applies a clause to all of them at once. In a round, each block with messages derives all that it can, and sends
//! what its universal restrictions say of others to the next round. When no message is left, the game is asked what the
//! successors of the at-least restrictions so far force on their parents, and the rounds resume with those Horn lemmas.
//!
//! Invariant: an instance of a clause whose premises are all forced has a forced conclusion, or is a *residual* nogood,
//! which the root's grounder must take.

mod derivation;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use parking_lot::Mutex;
use rayon::prelude::*;

use self::derivation::Derivation;
use super::PARALLEL_FROM;
use super::fact::{Fact, GroundLit};
use crate::compile::{Atom, AtomLit, Element, Meaning, Program};
use base::budget::{Budget, Unknown};
use base::grouped::Grouped;
use base::index::{Id, ids};
use syntax::BasicRole;

ids! {
    /// The bit of an individual in the words of its block.
    Lane;
    /// A list of literals that cannot all hold.
    Residual;
}

/// A set of lanes.
type Lanes = u128;

const LANES: usize = Lanes::BITS as usize;

/// The fewest blocks that are worth a thread of their own.
const BLOCKS_AT_ONCE: usize = PARALLEL_FROM / LANES;

/// Each resumption visits all blocks. What a longer chain of lemmas forces is left to the root.
const MOST_RESUMPTIONS: usize = 8;

/// That an individual has a literal.
type Message = (Element, AtomLit);

/// Given the guards of at-least restrictions, it returns implications from them to other atoms.
pub(super) type Learn<'a> = dyn FnMut(&[Atom]) -> Result<Vec<(Atom, Atom)>, Unknown> + 'a;

/// The forced atoms and edges of all individuals.
#[derive(Default)]
pub(super) struct Forced {
    blocks: Vec<Block>,
}

/// The facts about the individuals of one block. Each list is sorted.
#[derive(Default)]
struct Block {
    atoms: Grouped<Lane, Atom>,
    edges: Grouped<Lane, (BasicRole, Element)>,
    /// The atoms that some of them has.
    all_atoms: Vec<Atom>,
    residuals: Grouped<Residual, GroundLit>,
}

fn block_of(element: Element) -> usize {
    element.index() / LANES
}

fn lane_of(element: Element) -> Lane {
    Lane::new(element.index() % LANES)
}

/// Plays rounds until no message is left.
fn exchange(
    derivations: &[Mutex<Derivation>],
    mut messages: Vec<Message>,
    budget: &Budget,
) -> Result<(), Unknown> {
    while !messages.is_empty() {
        messages.par_sort_unstable_by_key(|message| block_of(message.0));
        let inboxes = messages.chunk_by(|one, other| block_of(one.0) == block_of(other.0)).collect_vec();
        let derive = |inbox: &[Message]| derivations[block_of(inbox[0].0)].lock().derive(inbox, budget);
        let outboxes = inboxes.into_par_iter().with_min_len(BLOCKS_AT_ONCE).map(derive);
        messages = outboxes.collect::<Result<Vec<_>, _>>()?.concat();
    }
    Ok(())
}

impl Forced {
    /// Derives the facts in the current rayon pool.
    pub fn new(program: &Program, learn: &mut Learn, budget: &Budget) -> Result<Self, Unknown> {
        let form = &program.form;
        let end = |index: usize| match form.edges[index / 2] {
            (from, role, to) if index.is_multiple_of(2) => (from, to, role),
            (from, role, to) => (to, from, role.inverse()),
        };
        let mut ends: Vec<_> =
            (0..2 * form.edges.len()).into_par_iter().with_min_len(PARALLEL_FROM).map(end).collect();
        ends.par_sort_unstable_by_key(|end| (end.0.index() as u64) << 32 | end.1.index() as u64);
        let start = |block: usize| {
            let first_of = |block| ends.partition_point(|end| block_of(end.0) < block);
            Mutex::new(Derivation::new(program, block, &ends[first_of(block)..first_of(block + 1)]))
        };
        let blocks = (0..form.elements.div_ceil(LANES)).into_par_iter().with_min_len(BLOCKS_AT_ONCE);
        let derivations: Vec<_> = blocks.map(start).collect();

        // `TOP` is sent to every individual, so the first round reaches every block.
        let tops = form.individuals().dedup_by(|one, other| block_of(*one) == block_of(*other));
        let mut messages: Vec<Message> =
            tops.map(|element| (element, AtomLit::positive(Atom::TOP))).collect();
        messages.extend(&form.assertions);
        let (mut asked, mut lemmas) = (FixedBitSet::with_capacity(form.atoms.len()), Vec::new());
        for _ in 0..MOST_RESUMPTIONS {
            if messages.is_empty() {
                break;
            }
            exchange(&derivations, messages, budget)?;
            let atoms = derivations.iter().flat_map(|derivation| derivation.lock().atoms().collect_vec());
            let is_guard = |atom: &Atom| matches!(form.atoms[*atom], Meaning::AtLeast(_));
            lemmas.extend(learn(
                &atoms.filter(is_guard).filter(|guard| !asked.put(guard.index())).collect_vec(),
            )?);
            let by_premise: Grouped<Atom, Atom> = lemmas.iter().copied().collect();
            let resumed = derivations.par_iter().with_min_len(BLOCKS_AT_ONCE);
            messages = resumed.filter_map(|derivation| derivation.lock().resume(&by_premise)).collect();
        }
        exchange(&derivations, messages, budget)?;
        let derivations = derivations.into_par_iter().with_min_len(BLOCKS_AT_ONCE);
        Ok(Self { blocks: derivations.map(|derivation| derivation.into_inner().finish()).collect() })
    }

    /// The forced atoms of `element`, sorted, without `TOP`.
    #[inline]
    pub fn atoms(&self, element: Element) -> &[Atom] {
        self.blocks.get(block_of(element)).map_or(&[], |block| &block.atoms[lane_of(element)])
    }

    /// The forced edges from `element`, sorted.
    #[inline]
    pub fn edges(&self, element: Element) -> &[(BasicRole, Element)] {
        self.blocks.get(block_of(element)).map_or(&[], |block| &block.edges[lane_of(element)])
    }

    /// Whether `fact` is one of the forced facts.
    #[inline]
    pub fn contains(&self, fact: Fact) -> bool {
        match fact {
            Fact::Is(element, atom) => self.atoms(element).binary_search(&atom).is_ok(),
            Fact::Edge(from, property, to) => {
                self.edges(from).binary_search(&(BasicRole::forward(property), to)).is_ok()
            }
            _ => false,
        }
    }

    /// Adds the atoms that are forced of some individual to `atoms`.
    pub fn note_atoms(&self, atoms: &mut FixedBitSet) {
        atoms.extend(self.blocks.iter().flat_map(|block| &block.all_atoms).map(|atom| atom.index()));
    }

    /// The lists of literals that cannot all hold, given the forced facts.
    pub fn residuals(&self) -> impl Iterator<Item = &[GroundLit]> {
        self.blocks.iter().flat_map(|block| block.residuals.iter().map(|entry| entry.1))
    }
}
