//! Many cheap questions at once: about one unnamed element each, which leaves the root's move as it is, or about one
//! fact each, by propagation alone.

use std::sync::Arc;

use automata::arena::{NodeId, Outcome};
use rayon::prelude::*;

use super::context::outcome;
use super::position::{Letter, Position};
use super::{Fact, Game, GroundLit, PARALLEL_FROM};
use crate::compile::{Atom, AtomLit, Element};
use base::budget::{Budget, Unknown};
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
pub struct Witness(Arc<Letter>);

impl Witness {
    /// The true atoms, sorted.
    pub fn atoms(&self) -> &[Atom] {
        &self.0.atoms
    }

    /// Those of the atoms that an element with the probed literals might lack.
    pub fn chosen(&self) -> &[Atom] {
        &self.0.chosen
    }
}

/// How many assignments [`Game::failed_literals`] may make for each fact, beside a few passes over the root's move.
const ASSIGNMENTS_PER_FACT: usize = 64;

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
        let undecided = || Ok(questions.iter().map(|_| Probe::Undecided).collect());
        if self.program.form.pair_role.is_some() {
            return undecided();
        }
        let node = |question: &L| {
            let mut position = Position { own: question.as_ref().into(), context: Vec::new() };
            position.own.sort_unstable();
            let node = self.positions.intern(&self.graph, &position);
            outcome(&self.graph, &self.root, node);
            node
        };
        let starts: Vec<NodeId> = questions.par_iter().with_min_len(PARALLEL_FROM).map(node).collect();
        self.play(&mut starts.clone(), budget)?;
        if self.leans_on_reading() {
            return undecided();
        }
        let own = |literal: &GroundLit| match literal.fact {
            Fact::Is(Element::HERE, atom) => Some(AtomLit::with_sign(atom, literal.holds)),
            _ => None,
        };
        // A letter may have an edge to a fresh nominal that the root has yet to give a letter.
        let is_root_whole = !self.root.has_inactive();
        let probe = |node: NodeId| match outcome(&self.graph, &self.root, node).0 {
            Outcome::Move(letter) if is_root_whole => Probe::Won(Witness(letter)),
            Outcome::Lost(core) => {
                core.iter().map(own).collect::<Option<_>>().map_or(Probe::Undecided, Probe::Lost)
            }
            _ => Probe::Undecided,
        };
        let probes = starts.into_par_iter().with_min_len(PARALLEL_FROM).map(probe).collect();
        if is_root_whole {
            return Ok(probes);
        }
        self.ask(&[], budget)?;
        self.probe(questions, budget)
    }
}
