//! One thread's part in the game: Builder's move at one node.

use std::sync::Arc;
use std::sync::atomic::Ordering::Acquire;

use super::fact::{Fact, Lemma};
use super::graph::{Graph, NodeId, Outcome, Subject};
use super::letters::Letters;
use super::position::{Letter, Position};
use super::root::Root;
use super::transition::{Memory, Plan, Site};
use crate::compile::{Atom, Element, Program};
use base::budget::{Budget, Unknown};

/// What all workers see during a round.
#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    pub program: &'a Arc<Program>,
    pub root: &'a Root,
    pub graph: &'a Graph,
    /// What the workers have learned about all positions, each with its finder; `None` if there is one worker.
    pub lemmas: Option<&'a boxcar::Vec<(usize, Lemma)>>,
    pub budget: &'a Budget,
}

/// A worker's own state.
#[derive(Default)]
pub(super) struct Worker {
    pub number: usize,
    /// Made at the first position, so that an idle worker costs nothing.
    pub letters: Option<Letters>,
    lemmas_read: usize,
    pub memory: Memory,
    /// What the root must learn, because an individual has no move.
    pub root_lemmas: Vec<Lemma>,
    /// Global facts that moves have read: a flag, or `TOP` of an individual for all about it.
    pub readers: Vec<(Fact, (NodeId, u32))>,
    pub moves: u64,
    pub lemmas_found: u64,
}

impl Worker {
    /// The worker with this number.
    pub fn new(number: usize) -> Self {
        Self { number, ..Self::default() }
    }

    /// Moves at `node`, which this worker has marked busy. Returns whether there is a move.
    pub fn play(&mut self, table: Table, node: NodeId, previous: Outcome) -> Result<bool, Unknown> {
        self.moves += 1;
        let moved = match (&table.graph[node].subject, &previous) {
            (Subject::Position(position), Outcome::Letter(letter)) => {
                self.play_position(table, node, position, Some(letter))
            }
            (Subject::Position(position), _) => self.play_position(table, node, position, None),
            (&Subject::Individual(element), _) => self.play_individual(table, node, element),
        };
        if !matches!(moved, Ok(true)) {
            table.graph.withdraw(node);
        }
        moved
    }

    fn play_individual(&mut self, table: Table, node: NodeId, element: Element) -> Result<bool, Unknown> {
        let board = &table.root.board;
        if board.representative(element) != element {
            table.graph.publish(node, Outcome::Open, &[]);
            return Ok(true);
        }
        let atoms: smallvec::SmallVec<[_; 32]> = board.atoms_of(element).collect();
        let site = Site::new(table, board, element, &atoms, board.edges_of(element));
        match site.plan(&mut self.memory)? {
            Plan::Move(successors, _) => {
                table.graph.publish(node, Outcome::Open, &successors);
                Ok(true)
            }
            Plan::Refuted(mut lemmas) => {
                lemmas.iter_mut().flatten().for_each(|claim| *claim = claim.moved(Element::HERE, element));
                self.lemmas_found += lemmas.len() as u64;
                self.root_lemmas.append(&mut lemmas);
                Ok(false)
            }
        }
    }

    /// Tries letters, learning from each that has no successors, until one has or none is left.
    fn play_position(
        &mut self,
        table: Table,
        node: NodeId,
        position: &Position,
        previous: Option<&Letter>,
    ) -> Result<bool, Unknown> {
        let letters = self.letters.get_or_insert_with(|| Letters::new(table.program, table.root));
        letters.begin(position, previous, table.root);
        while let Some((finder, lemma)) = table.lemmas.and_then(|lemmas| lemmas.get(self.lemmas_read)) {
            self.lemmas_read += 1;
            if *finder != self.number {
                letters.board.forbid(lemma);
            }
        }
        loop {
            if let Some(core) = letters.solve(table.root, table.budget)? {
                table.graph.publish(node, Outcome::Lost(core.into()), &[]);
                return Ok(true);
            }
            let site = Site::new(
                table,
                &letters.board,
                Element::HERE,
                &letters.atoms,
                letters.edges.iter().copied(),
            );
            match site.plan(&mut self.memory)? {
                Plan::Move(successors, reliance) => {
                    let letter = Arc::new(letters.letter(reliance, previous));
                    table.graph.publish(node, Outcome::Letter(Arc::clone(&letter)), &successors);
                    self.memory.lenders.remember(node, &letter);
                    self.note_readers(table, node, &letter);
                    return Ok(true);
                }
                Plan::Refuted(lemmas) => {
                    table.budget.check()?;
                    self.lemmas_found += lemmas.len() as u64;
                    for lemma in lemmas {
                        letters.board.forbid(&lemma);
                        if let Some(shared) = table.lemmas {
                            shared.push((self.number, lemma));
                        }
                    }
                }
            }
        }
    }

    fn note_readers(&mut self, table: Table, node: NodeId, letter: &Letter) {
        let reader = (node, table.graph[node].version.load(Acquire));
        let linked = letter.edges().map(|edge| edge.0).filter(|other| other.is_individual());
        self.readers.extend(linked.map(|other| (Fact::Is(other, Atom::TOP), reader)));
        if !table.program.flags_near.is_empty() {
            let flags =
                letter.atoms.iter().chain([&Atom::TOP]).flat_map(|&atom| &table.program.flags_near[atom]);
            self.readers.extend(flags.map(|&flag| (Fact::Is(Element::WORLD, flag), reader)));
        }
    }
}
