//! A model in the user's own names: as a table, as a graph, and as its tree relaxation.

use itertools::Itertools;

use super::notation::{self, edge};
use crate::drawing::{Drawing, Flow, Shape, Stroke, Vertex};
use base::index::{Id, IdVec};
use checker::{Model, NodeId};
use syntax::{BasicRole, Entity, Kb};

/// A model with a name for each node.
pub struct Portrait<'a> {
    kb: &'a Kb,
    model: &'a Model,
    names: IdVec<NodeId, String>,
    is_root: IdVec<NodeId, bool>,
    parents: IdVec<NodeId, Vec<NodeId>>,
}

impl<'a> Portrait<'a> {
    /// A node is named by its individuals, or else by a number.
    pub(super) fn new(kb: &'a Kb, model: &'a Model) -> Self {
        let named =
            kb.terms.individuals.visible().into_group_map_by(|&individual| model.individuals[individual]);
        let (mut is_root, mut parents) =
            (IdVec::filled(model.nodes.len(), false), IdVec::filled(model.nodes.len(), Vec::new()));
        model.roots.iter().for_each(|&root| is_root[root] = true);
        for (parent, node) in model.nodes.iter() {
            node.children.iter().for_each(|child| parents[child.target].push(parent));
        }
        let mut unnamed = 0;
        let name = |node| match named.get(&node) {
            Some(individuals) => {
                individuals.iter().map(|&one| notation::name(kb, Entity::Individual(one))).join(" = ")
            }
            None => {
                unnamed += 1;
                format!("{}#{unnamed}", if is_root[node] { "some element " } else { "" })
            }
        };
        Self { kb, model, names: model.nodes.ids().map(name).collect(), is_root, parents }
    }

    fn classes(&self, node: NodeId) -> String {
        let classes = &self.kb.terms.classes;
        let own = self.model.nodes[node].classes.iter().filter(|class| class.index() < classes.len());
        own.filter(|&&class| !classes.is_hidden(class))
            .map(|&class| notation::name(self.kb, Entity::Class(class)))
            .join(", ")
    }

    /// The labelled edges from `node`. One that both its ends list is given at the end that it leaves.
    fn edges(&self, from: NodeId) -> impl Iterator<Item = (NodeId, String)> {
        let node = &self.model.nodes[from];
        let label = move |count, roles: &[BasicRole], has_twin: bool| {
            let own = roles.iter().filter(|role| !(has_twin && role.is_inverse()));
            edge(count, own.map(|&role| notation::role(self.kb, role)))
        };
        let links = node.links.iter().map(move |link| {
            (link.target, label(1, &link.roles, self.is_root[from] || self.parents[from] == [link.target]))
        });
        let fixed =
            [(from, label(1, &node.loops, true))].into_iter().chain(links).filter(|edge| !edge.1.is_empty());
        let itself = move |(to, label): (NodeId, String)| {
            (to, if to == from && !self.is_root[from] { label + " (to itself)" } else { label })
        };
        let children = node.children.iter().map(move |child| {
            let is_linked_back = self.model.nodes[child.target].links.iter().any(|link| link.target == from);
            (child.target, label(child.count, &child.roles, is_linked_back))
        });
        fixed.map(itself).chain(children)
    }

    /// A node, its classes and its edges in each row.
    pub(super) fn rows(&self) -> impl Iterator<Item = [String; 3]> {
        self.names.iter().map(|(node, name)| {
            let new = |to| if self.is_root[to] { "" } else { "new " };
            let edges =
                self.edges(node).map(|(to, label)| format!("{label} → {}{}", new(to), self.names[to]));
            [name.clone(), self.classes(node), edges.format("; ").to_string()]
        })
    }

    /// A drawing with the nodes in order, and no edges.
    fn nodes(&self, mut drawing: Drawing) -> Drawing {
        for (node, name) in self.names.iter() {
            let shape = if self.is_root[node] { Shape::Square } else { Shape::Round };
            drawing.node(&[name, &self.classes(node)], shape, Stroke::Plain);
        }
        drawing
    }

    /// The graph. A square node is one element, and each arrow to a round node leads to new copies of it.
    pub fn drawing(&self) -> Drawing {
        let mut drawing = self.nodes(Drawing::new("A model", Flow::Down));
        for from in self.names.ids() {
            for (to, label) in self.edges(from) {
                drawing.edge(Vertex::new(from.index()), Vertex::new(to.index()), &label, Stroke::Plain);
            }
        }
        drawing
    }

    /// Whether some edge leads to a root, so that the relaxation has a representative.
    pub(super) fn has_links(&self) -> bool {
        self.names.ids().flat_map(|from| self.edges(from)).any(|(to, _)| self.is_root[to])
    }

    /// The tree that the automaton reads, without its dummies.
    pub fn relaxation(&self) -> Drawing {
        let mut drawing = Drawing::new("A tree relaxation", Flow::Down);
        let root = drawing.node(&["root"], Shape::Square, Stroke::Bold);
        let (mut drawing, vertex) = (self.nodes(drawing), |node: NodeId| Vertex::new(node.index() + 1));
        self.model.roots.iter().for_each(|&node| drawing.edge(root, vertex(node), "", Stroke::Plain));
        for from in self.names.ids() {
            for (to, label) in self.edges(from) {
                let lines = [format!("represents {}", self.names[to]), self.classes(to)];
                let to = if self.is_root[to] {
                    drawing.node(&lines, Shape::Square, Stroke::Dashed)
                } else {
                    vertex(to)
                };
                drawing.edge(vertex(from), to, &label, Stroke::Plain);
            }
        }
        drawing
    }
}
