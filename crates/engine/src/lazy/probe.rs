//! Questions about one unnamed element each. They leave the root's move as it is, so many are played at once.

use std::sync::Arc;

use automata::arena::{NodeId, Outcome};
use rayon::prelude::*;

use super::context::outcome;
use super::position::{Letter, Position};
use super::{Fact, Game, GroundLit, PARALLEL_FROM};
use crate::compile::{Atom, AtomLit, Element};
use base::budget::{Budget, Unknown};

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

impl Game {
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
