//! The lazy arena: Builder's move at one position or individual.

use std::sync::Arc;

use automata::arena::{self, Arena, MoveId, NodeId};
use smallvec::SmallVec;

use super::context::RoundContext;
use super::fact::{Fact, Nogood};
use super::letters::LetterSolver;
use super::log::Source;
use super::position::{Core, Graph, Letter, Position, Subject};
use super::transition::{Expanded, ExpansionCache, Here, expand};
use crate::compile::{Atom, Element};
use base::budget::Unknown;

type Reply = arena::Reply<Letter, Core>;

impl Arena for RoundContext<'_> {
    type Position = Subject;
    type Move = Letter;
    type Reason = Core;
    type Worker = Worker;
    type Error = Unknown;

    fn play(
        &self,
        worker: &mut Worker,
        graph: &Graph,
        node: NodeId,
        previous: Option<&Letter>,
    ) -> Result<Reply, Unknown> {
        worker.moves += 1;
        match graph.position(node) {
            Subject::Position(position) => worker.play_position(*self, node, position, previous),
            &Subject::Individual(element) => worker.play_individual(*self, element),
        }
    }

    fn poll(&self, graph: &Graph) -> Result<(), Unknown> {
        self.budget.report(graph.nodes().len());
        self.budget.check()
    }
}

/// What one thread keeps from move to move.
#[derive(Default)]
pub(super) struct Worker {
    number: usize,
    /// Made at the first position, so that an idle worker costs nothing.
    pub letters: Option<LetterSolver>,
    /// The letter of the nodes of individuals.
    empty: Arc<Letter>,
    /// How many of the shared nogoods it has taken in.
    pub nogoods_read: usize,
    pub cache: ExpansionCache,
    /// What the root must learn, because an individual has no move.
    pub root_nogoods: Vec<Nogood>,
    /// Global facts that moves have read: a flag, or `TOP` of an individual for all about it.
    pub readers: Vec<(Fact, MoveId)>,
    pub moves: u64,
    pub nogoods_found: u64,
}

impl Worker {
    /// The worker with this number.
    pub fn new(number: usize) -> Self {
        Self { number, ..Self::default() }
    }

    /// Tries letters, learning from each that has no successors, until one has or none is left.
    fn play_position(
        &mut self,
        context: RoundContext,
        node: NodeId,
        position: &Position,
        previous: Option<&Letter>,
    ) -> Result<Reply, Unknown> {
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
                return Ok(Reply::Lost(core.into()));
            }
            let here = Here::new(context, &letters.grounder, Element::HERE, &letters.atoms, position.depth);
            match expand(here, letters.edges.iter().copied(), &mut self.cache)? {
                Expanded::Move(successors, assumed) => {
                    let letter = letters.letter(assumed, previous);
                    self.cache.blockers.remember(node, &letter);
                    if previous.is_none() {
                        self.cache.wins.remember(context, node, position);
                    }
                    self.note_readers(context, node, &letter);
                    return Ok(Reply::Move(Arc::new(letter), successors));
                }
                Expanded::Refuted(nogoods) => {
                    context.budget.check()?;
                    letters.grounder.append_to_log(Source::Expansion(Element::HERE), &nogoods);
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

    /// Finds successors for the letter that the root gives `element`. If there are none, the root must move again.
    fn play_individual(&mut self, context: RoundContext, element: Element) -> Result<Reply, Unknown> {
        let grounder = &context.root.grounder;
        if grounder.representative(element) != element {
            return Ok(Reply::Move(Arc::clone(&self.empty), Vec::new()));
        }
        let atoms: SmallVec<[_; 32]> = grounder.atoms_of(element).collect();
        match expand(
            Here::new(context, grounder, element, &atoms, 0),
            grounder.own_edges(element),
            &mut self.cache,
        )? {
            Expanded::Move(successors, _) => Ok(Reply::Move(Arc::clone(&self.empty), successors)),
            Expanded::Refuted(mut nogoods) => {
                grounder.append_to_log(Source::Expansion(element), &nogoods);
                for literal in nogoods.iter_mut().flatten() {
                    *literal = literal.substituted(Element::HERE, element);
                }
                self.nogoods_found += nogoods.len() as u64;
                self.root_nogoods.append(&mut nogoods);
                Ok(Reply::Deferred)
            }
        }
    }

    fn note_readers(&mut self, context: RoundContext, node: NodeId, letter: &Letter) {
        let reader = context.graph.next_move(node);
        let linked = letter.edges().map(|edge| edge.0).filter(|other| other.is_individual());
        self.readers.extend(linked.map(|other| (Fact::Is(other, Atom::TOP), reader)));
        if !context.program.flags_near.is_empty() {
            let flags =
                letter.atoms.iter().chain([&Atom::TOP]).flat_map(|&atom| &context.program.flags_near[atom]);
            self.readers.extend(flags.map(|&flag| (Fact::Is(Element::WORLD, flag), reader)));
        }
    }
}
