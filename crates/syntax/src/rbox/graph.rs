//! Directed graphs over basic roles, whose edges remember the statement that made them. Nothing here
//! recurses, so a hierarchy may be as deep as it is large.

use std::collections::VecDeque;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::BasicRole;
use base::index::{Id, IdVec, ids};

ids! {
    /// A strongly connected component. There are at most as many as roles.
    Component;
}

#[derive(Clone, Debug)]
pub(super) struct Graph {
    successors: IdVec<BasicRole, Vec<(BasicRole, usize)>>,
    predecessors: IdVec<BasicRole, Vec<BasicRole>>,
}

impl Graph {
    pub fn new(roles: usize) -> Self {
        Self { successors: IdVec::filled(roles, Vec::new()), predecessors: IdVec::filled(roles, Vec::new()) }
    }

    pub fn add(&mut self, from: BasicRole, to: BasicRole, statement: usize) {
        self.successors[from].push((to, statement));
        self.predecessors[to].push(from);
    }

    pub fn predecessors(&self, role: BasicRole) -> impl Iterator<Item = BasicRole> {
        self.predecessors[role].iter().copied()
    }

    /// The roles that `start` reaches in zero or more steps, sorted.
    pub fn reachable(&self, start: BasicRole) -> Box<[BasicRole]> {
        let mut seen = FxHashSet::from_iter([start]);
        let mut pending = vec![start];
        while let Some(role) = pending.pop() {
            pending.extend(self.successors[role].iter().map(|edge| edge.0).filter(|&next| seen.insert(next)));
        }
        seen.into_iter().sorted_unstable().collect()
    }

    /// The statements along a shortest path; none if there is no path.
    pub fn path(&self, from: BasicRole, to: BasicRole) -> Vec<usize> {
        let mut arrivals = FxHashMap::from_iter([(from, None)]);
        let mut pending = VecDeque::from([from]);
        while let Some(role) = pending.pop_front().filter(|&role| role != to) {
            for &(next, statement) in &self.successors[role] {
                arrivals.entry(next).or_insert_with(|| {
                    pending.push_back(next);
                    Some((role, statement))
                });
            }
        }
        let arrival = |role| arrivals.get(&role).copied().flatten();
        let mut path =
            std::iter::successors(arrival(to), |step| arrival(step.0)).map(|step| step.1).collect_vec();
        path.reverse();
        path
    }

    /// The component of each role, by Kosaraju's two passes.
    pub fn components(&self) -> IdVec<BasicRole, Component> {
        let mut unplaced = IdVec::filled(self.successors.len(), false);
        let mut finished = Vec::new();
        let mut stack = Vec::new();
        for root in self.successors.ids() {
            if !std::mem::replace(&mut unplaced[root], true) {
                stack.push((root, self.successors[root].iter()));
            }
            while let Some((role, edges)) = stack.last_mut() {
                if let Some(&(next, _)) = edges.find(|edge| !unplaced[edge.0]) {
                    unplaced[next] = true;
                    stack.push((next, self.successors[next].iter()));
                } else {
                    finished.push(*role);
                    stack.pop();
                }
            }
        }
        let mut components = IdVec::filled(finished.len(), Component::new(0));
        let mut pending = Vec::new();
        for &root in finished.iter().rev() {
            pending.push(root);
            while let Some(role) = pending.pop() {
                if std::mem::take(&mut unplaced[role]) {
                    components[role] = Component::new(root.index());
                    pending.extend(self.predecessors(role));
                }
            }
        }
        components
    }
}
