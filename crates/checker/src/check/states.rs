//! The states of an unravelling: its roots, and the elements that one edge of the model creates below one root.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::{Model, Node, NodeId};
use base::index::Id;
use syntax::{BasicRole, Kb};

/// Stands for infinitely many, or for more than any number restriction can name.
const MANY: u128 = u128::MAX;

/// Each element of a state has `count` neighbours in the state `to`, joined to it by the listed `roles`.
#[derive(Clone, Debug)]
pub(super) struct Neighbour {
    pub to: usize,
    pub count: u128,
    pub roles: Vec<BasicRole>,
    pub is_child: bool,
}

/// A set of elements that are alike in everything but what lies above their parent.
#[derive(Clone, Debug)]
pub(super) struct State {
    node: NodeId,
    /// How many elements there are.
    pub population: u128,
    /// The neighbours other than the element itself and its parent.
    pub neighbours: Vec<Neighbour>,
    /// What the parent may be; exactly one of these is true of each element. A root has none.
    pub parents: Vec<Neighbour>,
}

/// All states. The roots come first.
pub(super) struct States<'a> {
    model: &'a Model,
    pub states: Vec<State>,
    roots: FxHashMap<NodeId, usize>,
    /// The roles of each edge from a state that is no root to a root that is not its parent.
    pub long_links: Vec<Vec<BasicRole>>,
}

/// The same edge, seen from its other end.
fn inverted(roles: &[BasicRole]) -> Vec<BasicRole> {
    roles.iter().map(|role| role.inverse()).sorted().collect()
}

impl<'a> States<'a> {
    /// Fails if `model` is not well formed.
    pub fn new(kb: &Kb, model: &'a Model) -> Result<Self, String> {
        let roots: FxHashMap<_, _> = model.roots.iter().copied().zip(0..).collect();
        well_formed(kb, model, &roots)?;
        let blank = |node| State { node, population: 1, neighbours: Vec::new(), parents: Vec::new() };
        let mut states = model.roots.iter().copied().map(blank).collect_vec();
        // For each state that is no root: the root above it, its parent's node, and which child of that it is.
        let mut edges: IndexSet<(usize, NodeId, usize)> = IndexSet::new();
        let mut from = 0;
        while from < states.len() {
            let root = from.checked_sub(roots.len()).map_or(from, |edge| edges[edge].0);
            let parent = states[from].node;
            for (index, child) in model.nodes[parent].children.iter().enumerate() {
                let to = roots.len() + edges.insert_full((root, parent, index)).0;
                if to == states.len() {
                    states.push(blank(child.target));
                }
                states[from].neighbours.push(Neighbour {
                    to,
                    count: child.count.into(),
                    roles: child.roles.clone(),
                    is_child: true,
                });
                states[to].parents.push(Neighbour {
                    to: from,
                    count: 1,
                    roles: inverted(&child.roles),
                    is_child: false,
                });
            }
            from += 1;
        }
        count_populations(&mut states, roots.len());

        let mut long_links = Vec::new();
        for from in 0..states.len() {
            for link in &model.nodes[states[from].node].links {
                let (to, roles) = (roots[&link.target], link.roles.clone());
                if let Some(parent) = states[from].parents.iter().find(|parent| parent.to == to) {
                    if parent.roles != roles {
                        return Err(format!("{:?} has two different edges to its parent", states[from].node));
                    }
                    continue;
                }
                if from >= roots.len() {
                    let back = Neighbour {
                        to: from,
                        count: states[from].population,
                        roles: inverted(&roles),
                        is_child: false,
                    };
                    states[to].neighbours.push(back);
                    long_links.push(roles.clone());
                }
                states[from].neighbours.push(Neighbour { to, count: 1, roles, is_child: false });
            }
        }
        Ok(Self { model, states, roots, long_links })
    }

    pub fn len(&self) -> usize {
        self.states.len()
    }

    /// The states that are roots.
    pub fn roots(&self) -> std::ops::Range<usize> {
        0..self.roots.len()
    }

    pub fn of_root(&self, root: NodeId) -> usize {
        self.roots[&root]
    }

    pub fn node(&self, state: usize) -> &'a Node {
        &self.model.nodes[self.states[state].node]
    }

    pub fn all(&self) -> FixedBitSet {
        self.select(|_| true)
    }

    pub fn select(&self, test: impl Fn(usize) -> bool) -> FixedBitSet {
        let mut selected = FixedBitSet::with_capacity(self.len());
        selected.extend((0..self.len()).filter(|&state| test(state)));
        selected
    }

    /// Every edge that an element of `state` may have to another element.
    pub fn edges(&self, state: usize) -> impl Iterator<Item = &Neighbour> {
        self.states[state].neighbours.iter().chain(&self.states[state].parents)
    }

    /// Each list of neighbours that an element of `state` may have.
    pub fn surroundings(
        &self,
        state: usize,
    ) -> impl Iterator<Item = impl Iterator<Item = &Neighbour> + Clone> {
        let State { neighbours, parents, .. } = &self.states[state];
        (0..parents.len().max(1)).map(move |parent| neighbours.iter().chain(parents.get(parent)))
    }
}

/// Counts from the roots down, while the only neighbours are children. What a cycle reaches is infinite.
fn count_populations(states: &mut [State], roots: usize) {
    let mut waiting = states.iter().map(|state| state.parents.len()).collect_vec();
    let mut sums = vec![0u128; states.len()];
    states[roots..].iter_mut().for_each(|state| state.population = MANY);
    let mut ready = (0..roots).collect_vec();
    while let Some(parent) = ready.pop() {
        for Neighbour { to, count, .. } in states[parent].neighbours.clone() {
            sums[to] = sums[to].saturating_add(count.saturating_mul(states[parent].population));
            waiting[to] -= 1;
            if waiting[to] == 0 {
                states[to].population = sums[to];
                ready.push(to);
            }
        }
    }
}

fn well_formed(kb: &Kb, model: &Model, roots: &FxHashMap<NodeId, usize>) -> Result<(), String> {
    let is_root = |node: &NodeId| roots.contains_key(node);
    if roots.is_empty()
        || roots.len() < model.roots.len()
        || model.roots.iter().any(|&root| model.nodes.get(root).is_none())
    {
        return Err("the roots must be different nodes, and at least one".into());
    }
    if !kb.terms.individuals.ids().all(|individual| model.individuals.get(individual).is_some_and(is_root)) {
        return Err("an individual denotes no root".into());
    }
    let listed = |roles: &[BasicRole]| {
        roles.is_sorted() && roles.iter().all(|role| role.property().index() < kb.terms.properties.len())
    };
    for (id, node) in model.nodes.iter() {
        let require = |holds: bool, flaw: &str| if holds { Ok(()) } else { Err(format!("{id:?}: {flaw}")) };
        require(node.classes.is_sorted(), "the classes are not sorted")?;
        require(
            listed(&node.loops) && node.loops == inverted(&node.loops),
            "the loops are not sorted, or go one way only",
        )?;
        require(node.links.iter().map(|link| link.target).all_unique(), "there are two links to one root")?;
        for link in &node.links {
            require(listed(&link.roles), "a link's roles are unknown or not sorted")?;
            require(is_root(&link.target) && link.target != id, "a link does not lead to another root")?;
            let mut back = model.nodes[link.target].links.iter().filter(|back| back.target == id);
            require(
                !is_root(&id) || back.any(|back| back.roles == inverted(&link.roles)),
                "the ends of a link differ",
            )?;
        }
        for child in &node.children {
            require(listed(&child.roles), "a child's roles are unknown or not sorted")?;
            let is_copy = model.nodes.get(child.target).is_some() && !is_root(&child.target);
            require(is_copy && child.count > 0, "a child is a root or no node, or has no copies")?;
        }
    }
    Ok(())
}
