//! Many cheap questions at once: about one unnamed element each, which leaves the root's move as it is, or about one
//! fact each, by propagation alone.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use automata::arena::{NodeId, Outcome};
use rayon::prelude::*;

use super::context::outcome;
use super::population::Reach;
use super::position::{Core, Letter, Position, Subject};
use super::{Fact, Game, GroundLit, PARALLEL_FROM};
use crate::compile::{Atom, AtomLit, Element};
use base::budget::{Budget, Unknown};
use base::index::Id;
use solvers::sat::Search;

/// Whether some model has an element with a list of literals.
pub enum Probe {
    /// Some element of some model has the literals, and this is its letter.
    Won(Witness),
    /// No element has these of the literals.
    Lost(Vec<AtomLit>),
    /// No unnamed element has them under the root's current move. [`Game::ask`] can tell.
    Undecided,
}

/// The letter of an element of a model.
pub struct Witness {
    letter: Arc<Letter>,
    pub(super) node: NodeId,
}

impl Witness {
    /// The true atoms, sorted.
    pub fn atoms(&self) -> &[Atom] {
        &self.letter.atoms
    }

    /// Those of the atoms that an element with the probed literals might lack.
    pub fn chosen(&self) -> &[Atom] {
        &self.letter.chosen
    }
}

/// How many assignments [`Game::failed_literals`] may make for each fact, beside a few passes over the root's move.
const ASSIGNMENTS_PER_FACT: usize = 64;

/// The fewest elements for which [`Game::horn_lemmas`] finds any.
const LEMMAS_FROM: usize = if cfg!(test) { 7 } else { 1 << 12 };

fn position_of(literals: &[AtomLit]) -> Position {
    let mut position = Position { own: literals.into(), ..Position::default() };
    position.own.sort_unstable();
    position
}

impl Game {
    /// Takes those of `facts` whose negation unit propagation refutes at the root, so that they hold in every model.
    /// It costs little for each fact, and may leave some untried. The model of the last win is gone afterwards.
    pub fn failed_literals(&mut self, facts: &mut Vec<Fact>, budget: &Budget) -> Result<Vec<Fact>, Unknown> {
        let (mut entailed, mut open) = (Vec::new(), Vec::new());
        let mut allowed = ASSIGNMENTS_PER_FACT * facts.len() + 4 * self.root.grounder.solver.trail().len();
        let is_sound = !self.leans_on_reading();
        while let Some(fact) = facts.pop_if(|_| is_sound && allowed > 0) {
            self.root.grounder.solver.begin();
            let denial = self.root.grounder.lit(!fact.positive());
            let before = self.root.grounder.solver.assignments;
            if self.root.solve(&[denial], Search::Propagation, budget)?.is_some() {
                self.root.grounder.add_nogood(&[!fact.positive()]);
                entailed.push(fact);
            } else {
                open.push(fact);
            }
            allowed = allowed.saturating_sub(self.root.grounder.solver.assignments - before);
        }
        facts.extend(open.into_iter().rev());
        Ok(entailed)
    }

    /// Plays one position for each list of literals, in parallel, under the root's move. The last call of
    /// [`Self::ask`] must have won.
    pub fn probe<L: AsRef<[AtomLit]> + Sync>(
        &mut self,
        questions: &[L],
        budget: &Budget,
    ) -> Result<Vec<Probe>, Unknown> {
        let node = |question: &L| self.positions.intern(&self.graph, &position_of(question.as_ref()));
        let starts: Vec<NodeId> = questions.par_iter().with_min_len(PARALLEL_FROM).map(node).collect();
        self.probe_nodes(&starts, budget)?.map_or_else(|| self.probe(questions, budget), Ok)
    }

    /// Like [`Self::probe`], for questions that are asked only once. Unless a restriction asks for the same, their
    /// positions get nodes that the next call uses again. So a long series needs little memory.
    pub fn probe_once<L: AsRef<[AtomLit]>>(
        &mut self,
        questions: &[L],
        budget: &Budget,
    ) -> Result<Vec<Probe>, Unknown> {
        let mut free = std::mem::take(&mut self.spare);
        let node = |question: &L| {
            let position = position_of(question.as_ref());
            if position.own.iter().all(|literal| self.program.observed.contains(literal.id().index())) {
                return self.positions.intern(&self.graph, &position);
            }
            let node = match free.pop() {
                Some(node) => self.graph.recycle(node, Subject::Position(position)),
                None => self.graph.add(Subject::Position(position)),
            };
            self.spare.push(node);
            node
        };
        let starts: Vec<NodeId> = questions.iter().map(node).collect();
        self.spare.append(&mut free);
        let probes = self.probe_nodes(&starts, budget)?;
        self.drop_read_nogoods();
        probes.map_or_else(|| self.probe_once(questions, budget), Ok)
    }

    /// The implications from each of `guards` to the atoms that its successors force on any element. It may come before
    /// the root's first move, and is worth the positions that it plays only for many individuals.
    pub(super) fn horn_lemmas(
        &mut self,
        guards: &[Atom],
        budget: &Budget,
    ) -> Result<Vec<(Atom, Atom)>, Unknown> {
        let form = self.form();
        if form.elements < LEMMAS_FROM
            || self.program.positions_read_root()
            || !form.data.at_leasts.is_empty()
        {
            return Ok(Vec::new());
        }
        let questions: Vec<_> = guards.iter().map(|&guard| [AtomLit::positive(guard)]).collect();
        let mut lemmas = Vec::new();
        for (&guard, probe) in guards.iter().zip(self.probe(&questions, budget)?) {
            let Probe::Won(witness) = probe else { continue };
            let forced =
                witness.atoms().iter().filter(|&atom| *atom != guard && !witness.chosen().contains(atom));
            lemmas.extend(forced.map(|&atom| (guard, atom)));
        }
        Ok(lemmas)
    }

    /// `None` if the root had to move, so that the questions must be asked again.
    fn probe_nodes(&mut self, starts: &[NodeId], budget: &Budget) -> Result<Option<Vec<Probe>>, Unknown> {
        let undecided = || Ok(Some(starts.iter().map(|_| Probe::Undecided).collect()));
        if self.program.form.pair_role.is_some() {
            return undecided();
        }
        // Reading a loss takes it back if the root has moved since.
        starts
            .par_iter()
            .with_min_len(PARALLEL_FROM)
            .for_each(|&node| _ = outcome(&self.graph, &self.root, node));
        self.play(&mut starts.to_vec(), budget)?;
        if self.leans_on_reading() {
            return undecided();
        }
        let own = |literal: &GroundLit| match literal.fact {
            Fact::Is(Element::HERE, atom) => Some(AtomLit::with_sign(atom, literal.holds)),
            _ => None,
        };
        // A letter may have an edge to a fresh nominal that the root has yet to give a letter.
        let is_root_whole = !self.root.has_inactive();
        // Only the root's move can tell whether there is room for an element that an individual counts.
        let reach = (is_root_whole && self.root.counts_positions.load(Relaxed)).then(|| {
            let mut reach = Reach::default();
            reach.visit(
                self,
                starts.iter().copied().filter(|&node| self.graph.is_won(node) && !self.graph.is_lost(node)),
            );
            reach
        });
        let is_free = |node| reach.as_ref().is_none_or(|reach| reach.is_free(node));
        let probe = |&node: &NodeId| match outcome(&self.graph, &self.root, node).0 {
            Outcome::Move(letter) if is_root_whole && is_free(node) => Probe::Won(Witness { letter, node }),
            Outcome::Lost(core) => {
                core.iter().map(own).collect::<Option<_>>().map_or(Probe::Undecided, Probe::Lost)
            }
            _ => Probe::Undecided,
        };
        let probes = starts.par_iter().with_min_len(PARALLEL_FROM).map(probe).collect();
        if is_root_whole {
            return Ok(Some(probes));
        }
        self.ask(&[], budget).map(|_| None)
    }

    /// Plays the position of `literals` under the root's move, which has won. Returns its node, or its core.
    pub(super) fn play_position(
        &mut self,
        literals: &[AtomLit],
        budget: &Budget,
    ) -> Result<Result<NodeId, Core>, Unknown> {
        let node = self.node_with(literals);
        self.play(&mut vec![node], budget)?;
        Ok(match outcome(&self.graph, &self.root, node).0 {
            Outcome::Lost(core) => Err(core),
            _ => Ok(node),
        })
    }

    /// The node of the position of `literals`. A loss there under another move of the root is taken back.
    fn node_with(&self, literals: &[AtomLit]) -> NodeId {
        let mut position = Position { own: literals.into(), ..Position::default() };
        position.own.sort_unstable();
        let node = self.positions.intern(&self.graph, &position);
        outcome(&self.graph, &self.root, node);
        node
    }
}
