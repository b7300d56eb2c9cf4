//! What the game has found, for showing it to people. Nothing here changes the game.

use automata::arena::{NodeId, Outcome};
use indexmap::IndexSet;
use itertools::Itertools;

use super::position::Subject;
use super::{Fact, Game, GroundLit};
use crate::compile::Element;
use syntax::BasicRole;

/// An individual or a position, as play left it.
pub struct Visit {
    /// The individual, or `HERE` for a position.
    pub element: Element,
    /// What the position asks of its element.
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
        let mut nodes: IndexSet<NodeId> = roots.map(|element| self.node_of(element)).collect();
        let mut visits = Vec::new();
        while let Some(&node) = nodes.get_index(visits.len()) {
            visits.push(self.visit(node, &mut nodes));
        }
        let lost = self.graph.nodes().filter(|&node| self.graph.is_lost(node));
        visits.extend(lost.map(|node| self.visit(node, &mut nodes)));
        visits
    }

    fn visit(&self, node: NodeId, reached: &mut IndexSet<NodeId>) -> Visit {
        let (element, obligations) = match self.graph.position(node) {
            &Subject::Individual(element) => (element, Vec::new()),
            Subject::Position(position) => {
                let own = position.own.iter().map(|&literal| GroundLit::is(Element::HERE, literal));
                (Element::HERE, own.chain(position.context.iter().copied()).collect())
            }
        };
        let (atoms, edges) = match self.graph.read(node, |_| true).0 {
            Outcome::Lost(core) => {
                return Visit { element, obligations, outcome: Err(core.to_vec()), successors: Vec::new() };
            }
            Outcome::Move(letter) if element == Element::HERE => {
                (letter.atoms.to_vec(), letter.edges().collect_vec())
            }
            _ => (self.atoms_of(element).sorted().collect(), self.edges_of(element).collect()),
        };
        let atoms = atoms.into_iter().map(|atom| Fact::Is(element, atom));
        let edges = edges.into_iter().map(|(other, role)| Fact::edge(element, role, other)).unique();
        let successors = self.graph.successors(node).into_iter().map(|successor| {
            let roles = self.program.label(successor.edge.label).roles().collect();
            (reached.insert_full(successor.node).0, successor.edge.count, roles)
        });
        Visit {
            element,
            obligations,
            outcome: Ok(atoms.chain(edges).collect()),
            successors: successors.collect(),
        }
    }
}
