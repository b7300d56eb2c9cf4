//! One thread's part in the game: Builder's move at one node.

use std::sync::Arc;
use std::sync::atomic::Ordering::Acquire;

use super::fact::{Fact, Nogood};
use super::graph::{Graph, NodeId, Outcome, Subject};
use super::letters::LetterSolver;
use super::position::{Letter, Position};
use super::root::Root;
use super::transition::{Expanded, Expansion, ExpansionCache};
use crate::compile::{Atom, Element, Program};
use base::budget::{Budget, Unknown};

/// What all workers see during a round.
#[derive(Clone, Copy)]
pub(super) struct RoundContext<'a> {
    pub program: &'a Arc<Program>,
    pub root: &'a Root,
    pub graph: &'a Graph,
    /// What the workers have learned about all positions, each with its finder; `None` if there is one worker.
    pub nogoods: Option<&'a boxcar::Vec<(usize, Nogood)>>,
    pub budget: &'a Budget,
}

/// A worker's own state.
#[derive(Default)]
pub(super) struct Worker {
    pub number: usize,
    /// Made at the first position, so that an idle worker costs nothing.
    pub letters: Option<LetterSolver>,
    nogoods_read: usize,
    pub cache: ExpansionCache,
    /// What the root must learn, because an individual has no move.
    pub root_nogoods: Vec<Nogood>,
    /// Global facts that moves have read: a flag, or `TOP` of an individual for all about it.
    pub readers: Vec<(Fact, (NodeId, u32))>,
    pub moves: u64,
    pub nogoods_found: u64,
}

impl Worker {
    /// The worker with this number.
    pub fn new(number: usize) -> Self {
        Self { number, ..Self::default() }
    }

    /// Moves at `node`, which this worker has marked busy. Returns whether there is a move.
    pub fn play(&mut self, context: RoundContext, node: NodeId, previous: Outcome) -> Result<bool, Unknown> {
        self.moves += 1;
        let substituted = match (&context.graph[node].subject, &previous) {
            (Subject::Position(position), Outcome::Letter(letter)) => {
                self.play_position(context, node, position, Some(letter))
            }
            (Subject::Position(position), _) => self.play_position(context, node, position, None),
            (&Subject::Individual(element), _) => self.play_individual(context, node, element),
        };
        if !matches!(substituted, Ok(true)) {
            context.graph.withdraw(node);
        }
        substituted
    }

    fn play_individual(
        &mut self,
        context: RoundContext,
        node: NodeId,
        element: Element,
    ) -> Result<bool, Unknown> {
        let grounder = &context.root.grounder;
        if grounder.representative(element) != element {
            context.graph.publish(node, Outcome::Open, &[]);
            return Ok(true);
        }
        let atoms: smallvec::SmallVec<[_; 32]> = grounder.atoms_of(element).collect();
        let expansion = Expansion::new(context, grounder, element, &atoms, grounder.edges_of(element));
        match expansion.expand(&mut self.cache)? {
            Expanded::Move(successors, _) => {
                context.graph.publish(node, Outcome::Open, &successors);
                Ok(true)
            }
            Expanded::Refuted(mut nogoods) => {
                nogoods
                    .iter_mut()
                    .flatten()
                    .for_each(|literal| *literal = literal.substituted(Element::HERE, element));
                self.nogoods_found += nogoods.len() as u64;
                self.root_nogoods.append(&mut nogoods);
                Ok(false)
            }
        }
    }

    /// Tries letters, learning from each that has no successors, until one has or none is left.
    fn play_position(
        &mut self,
        context: RoundContext,
        node: NodeId,
        position: &Position,
        previous: Option<&Letter>,
    ) -> Result<bool, Unknown> {
        let letters = self.letters.get_or_insert_with(|| LetterSolver::new(context.program, context.root));
        letters.begin(position, previous, context.root);
        while let Some((finder, nogood)) = context.nogoods.and_then(|nogoods| nogoods.get(self.nogoods_read))
        {
            self.nogoods_read += 1;
            if *finder != self.number {
                letters.grounder.add_nogood(nogood);
            }
        }
        loop {
            if let Some(core) = letters.solve(context.root, context.budget)? {
                context.graph.publish(node, Outcome::Lost(core.into()), &[]);
                return Ok(true);
            }
            let expansion = Expansion::new(
                context,
                &letters.grounder,
                Element::HERE,
                &letters.atoms,
                letters.edges.iter().copied(),
            );
            match expansion.expand(&mut self.cache)? {
                Expanded::Move(successors, assumed) => {
                    let letter = Arc::new(letters.letter(assumed, previous));
                    context.graph.publish(node, Outcome::Letter(Arc::clone(&letter)), &successors);
                    self.cache.blockers.remember(node, &letter);
                    self.note_readers(context, node, &letter);
                    return Ok(true);
                }
                Expanded::Refuted(nogoods) => {
                    context.budget.check()?;
                    self.nogoods_found += nogoods.len() as u64;
                    for nogood in nogoods {
                        letters.grounder.add_nogood(&nogood);
                        if let Some(shared) = context.nogoods {
                            shared.push((self.number, nogood));
                        }
                    }
                }
            }
        }
    }

    fn note_readers(&mut self, context: RoundContext, node: NodeId, letter: &Letter) {
        let reader = (node, context.graph[node].version.load(Acquire));
        let linked = letter.edges().map(|edge| edge.0).filter(|other| other.is_individual());
        self.readers.extend(linked.map(|other| (Fact::Is(other, Atom::TOP), reader)));
        if !context.program.flags_near.is_empty() {
            let flags =
                letter.atoms.iter().chain([&Atom::TOP]).flat_map(|&atom| &context.program.flags_near[atom]);
            self.readers.extend(flags.map(|&flag| (Fact::Is(Element::WORLD, flag), reader)));
        }
    }
}
