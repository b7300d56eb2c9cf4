//! What the game has found, for showing it to people. Nothing here changes the game.

use indexmap::IndexSet;
use itertools::Itertools;

use super::graph::{NodeId, Outcome, Subject};
use super::{Fact, Game, GroundLit};
use crate::compile::Element;
use base::index::Id;
use syntax::BasicRole;

/// An individual or a position, as play left it.
pub struct Visit {
    /// The individual, or `HERE` for a position.
    pub element: Element,
    pub obligations: Vec<GroundLit>,
    /// The true facts of Builder's move, or the core of his loss.
    pub outcome: Result<Vec<Fact>, Vec<GroundLit>>,
    /// The index of each successor's visit, with its number and its roles.
    pub successors: Vec<(usize, u64, Vec<BasicRole>)>,
}

impl Game {
    /// The lost positions, after the whole strategy if the last question was won. Positions that play left
    /// open or has given up are neither.
    pub fn trace(&self, is_won: bool) -> Vec<Visit> {
        let grounder = &self.root.grounder;
        let roots =
            self.root.individuals().filter(|&element| is_won && grounder.representative(element) == element);
        let is_lost = |node: &NodeId| matches!(self.graph[*node].state.lock().outcome, Outcome::Lost(_));
        let mut nodes: IndexSet<NodeId> = roots.map(|element| self.node_of(element)).collect();
        let mut visits = Vec::new();
        while let Some(&node) = nodes.get_index(visits.len()) {
            visits.push(self.visit(node, &mut nodes));
        }
        let lost = (0..self.graph.len()).map(NodeId::new).filter(is_lost);
        visits.extend(lost.map(|node| self.visit(node, &mut nodes)));
        visits
    }

    fn visit(&self, node: NodeId, reached: &mut IndexSet<NodeId>) -> Visit {
        let (element, obligations) = match &self.graph[node].subject {
            &Subject::Individual(element) => (element, Vec::new()),
            Subject::Position(position) => {
                let own = position.own.iter().map(|&literal| GroundLit::is(Element::HERE, literal));
                (Element::HERE, own.chain(position.context.iter().copied()).collect())
            }
        };
        let state = self.graph[node].state.lock();
        let (atoms, edges) = match &state.outcome {
            Outcome::Lost(core) => {
                return Visit { element, obligations, outcome: Err(core.to_vec()), successors: Vec::new() };
            }
            Outcome::Letter(letter) => (letter.atoms.to_vec(), letter.edges().collect_vec()),
            Outcome::Open => (self.atoms_of(element).sorted().collect(), self.edges_of(element).collect()),
        };
        let atoms = atoms.into_iter().map(|atom| Fact::Is(element, atom));
        let edges = edges.into_iter().map(|(other, role)| Fact::edge(element, role, other)).unique();
        let successors = state.successors.iter().map(|successor| {
            let roles = self.program.label(successor.label).roles().collect();
            (reached.insert_full(successor.node).0, successor.count, roles)
        });
        Visit {
            element,
            obligations,
            outcome: Ok(atoms.chain(edges).collect()),
            successors: successors.collect(),
        }
    }
}
