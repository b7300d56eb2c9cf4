//! Builder's winning strategy, read off the graph.

use automata::arena::{NodeId, Outcome};
use indexmap::IndexSet;
use itertools::Itertools;

use super::Game;
use super::position::Subject;
use crate::compile::{Atom, Element};
use base::index::{Id, IdVec};
use checker::Model;
use syntax::BasicRole;

/// A node of the strategy: an individual, or a position with its letter.
pub(super) struct Vertex {
    /// The individual, if this is one.
    element: Option<Element>,
    /// Sorted.
    pub atoms: Vec<Atom>,
    loops: Vec<BasicRole>,
    /// The edges to other individuals, sorted.
    links: Vec<(Element, BasicRole)>,
    /// The index of each successor's vertex, with its number and its roles.
    children: Vec<(usize, u64, Vec<BasicRole>)>,
}

impl Vertex {
    /// Whether the strategy has an edge between all elements of the two vertices.
    pub fn is_joined_to(&self, other: &Self) -> bool {
        let links_to = |from: &Self, to: &Self| {
            to.element.is_some_and(|to| {
                from.element == Some(to) || from.links.binary_search_by_key(&to, |link| link.0).is_ok()
            })
        };
        links_to(self, other) || links_to(other, self)
    }
}

impl Game {
    /// The vertices of the strategy after a win, the individuals first and in order.
    pub(super) fn vertices(&self) -> Vec<Vertex> {
        let grounder = &self.root.grounder;
        let is_representative =
            |element: Element| element.is_individual() && grounder.representative(element) == element;
        let mut nodes: IndexSet<NodeId> = self
            .root
            .individuals()
            .filter(|&element| is_representative(element))
            .map(|element| self.node_of(element))
            .collect();
        let letter_of = |node: NodeId| match self.graph.read(node, |_| true).0 {
            Outcome::Move(letter) => Some(letter),
            _ => None,
        };
        let mut vertices = Vec::new();
        while let Some(&node) = nodes.get_index(vertices.len()) {
            let (element, atoms, edges) = match (self.graph.position(node), letter_of(node)) {
                (&Subject::Individual(element), _) => (
                    element,
                    grounder.atoms_of(element).sorted().collect(),
                    grounder.own_edges(element).collect_vec(),
                ),
                (_, letter) => {
                    let letter = letter.expect("a won position has a letter");
                    (Element::HERE, letter.atoms.to_vec(), letter.edges().collect())
                }
            };
            let successors = self.graph.successors(node);
            let children = successors.iter().map(|successor| {
                let completed =
                    letter_of(successor.node).map(|letter| letter.roles_from_parent().collect_vec());
                let roles =
                    self.program.label(successor.edge.label).roles().chain(completed.into_iter().flatten());
                (nodes.insert_full(successor.node).0, successor.edge.count, roles.sorted().dedup().collect())
            });
            vertices.push(Vertex {
                element: Some(element).filter(|element| element.is_individual()),
                atoms,
                loops: edges.iter().filter(|edge| edge.0 == element).map(|edge| edge.1).sorted().collect(),
                links: edges
                    .into_iter()
                    .filter(|edge| edge.0 != element && is_representative(edge.0))
                    .sorted()
                    .collect(),
                children: children.collect(),
            });
        }
        vertices
    }

    /// The model of the last win. It has only the first `properties` properties, which are the user's.
    pub fn model(&self, properties: usize) -> Model {
        let vertices = self.vertices();
        let roots = vertices.iter().map_while(|vertex| vertex.element).collect_vec();
        let root_of = |element| checker::NodeId::new(roots.partition_point(|&root| root < element));
        let own = |roles: &mut dyn Iterator<Item = BasicRole>| {
            roles.filter(|role| role.property().index() < properties).collect()
        };
        let node = |vertex: &Vertex| checker::Node {
            classes: vertex.atoms.iter().filter_map(|&atom| self.program.form.class_of(atom)).collect(),
            loops: own(&mut vertex.loops.iter().copied()),
            links: (vertex.links.chunk_by(|first, second| first.0 == second.0))
                .map(|link| checker::Link {
                    target: root_of(link[0].0),
                    roles: own(&mut link.iter().map(|edge| edge.1)),
                })
                .collect(),
            children: (vertex.children.iter())
                .map(|(target, count, roles)| checker::Child {
                    target: checker::NodeId::new(*target),
                    count: *count,
                    roles: own(&mut roles.iter().copied()),
                })
                .collect(),
        };
        let individuals = self
            .program
            .form
            .element_of
            .values()
            .iter()
            .map(|&element| root_of(self.root.grounder.representative(element)));
        Model {
            nodes: vertices.iter().map(node).collect(),
            roots: (0..roots.len()).map(checker::NodeId::new).collect(),
            individuals: individuals.collect::<IdVec<_, _>>(),
        }
    }
}
