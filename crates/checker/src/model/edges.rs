//! Bounds on the number of successors along a role, from the edges that a model lists.

use base::index::IdVec;
use rustc_hash::FxHashMap;
use syntax::BasicRole;

use super::graph::{Arc, Degree, Graph, Label};
use super::nodes::Nodes;
use super::structure::NodeId;
use crate::flaw::Flaw;
use crate::logic::{ANY_PAIR, Binary, BinaryForm, Logic};

/// Whether `role` holds of a pair. `has` tells whether a basic role does, and is told whether that would help.
pub(super) fn holds(logic: &Logic, role: Binary, has: &impl Fn(BasicRole, bool) -> bool) -> bool {
    match &logic[role.id()] {
        BinaryForm::All(parts) if role.is_positive() => parts.iter().all(|&part| holds(logic, part, has)),
        BinaryForm::All(parts) => parts.iter().any(|&part| holds(logic, !part, has)),
        &BinaryForm::Basic(basic) => has(basic, role.is_positive()) == role.is_positive(),
        _ => unreachable!("the user's roles are built from properties"),
    }
}

/// What is asked of the label of an arc.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Test {
    /// A role holds, surely or else possibly.
    Holds(Binary, bool),
    Lists(BasicRole),
}

/// The graph, and which of its roles have edges that it does not list.
pub(super) struct Edges<'a> {
    pub graph: Graph<'a>,
    pub logic: &'a Logic,
    pub is_implied: IdVec<BasicRole, bool>,
    /// The labels that pass each test, and the number of their arcs.
    passing: FxHashMap<Test, (Vec<Label>, usize)>,
}

impl<'a> Edges<'a> {
    pub fn new(graph: Graph<'a>, logic: &'a Logic) -> Self {
        Self {
            is_implied: IdVec::filled(graph.supers.len(), false),
            graph,
            logic,
            passing: FxHashMap::default(),
        }
    }

    /// Notes that `role`, and so all above it, has edges that are not listed.
    pub fn imply(&mut self, role: BasicRole) {
        for &sup in &self.graph.supers[role] {
            (self.is_implied[sup], self.is_implied[sup.inverse()]) = (true, true);
        }
        self.passing.clear();
    }

    /// Whether `role` holds, `surely` or else possibly, of a pair with `label`, or with no listed role.
    pub fn passes(&self, role: Binary, surely: bool, label: Option<Label>) -> bool {
        holds(self.logic, role, &|basic, helps| {
            label.is_some_and(|label| self.graph.has(label, basic))
                || self.is_implied[basic] && helps != surely
        })
    }

    /// The nodes whose copies, `surely` or else possibly, have `count` successors along `role` among `targets`. For
    /// "possibly", `role` must not hold by an implied edge alone.
    pub fn at_least(
        &mut self,
        count: u64,
        role: Binary,
        targets: &Nodes,
        surely: bool,
    ) -> Result<Nodes, Flaw> {
        let total = self.graph.len();
        if role == ANY_PAIR && count == 1 {
            return Ok(Nodes::constant(targets.len(total) > 0));
        } else if !self.graph.is_total && self.passes(role, surely, None) {
            self.graph.join_all_pairs()?;
            self.passing.clear();
        }
        Ok(self.count(count, Test::Holds(role, surely), targets))
    }

    /// The nodes that may have a listed edge of `role` into `targets`.
    pub fn before(&mut self, role: BasicRole, targets: &Nodes) -> Nodes {
        self.count(1, Test::Lists(role), targets)
    }

    fn count(&mut self, count: u64, test: Test, targets: &Nodes) -> Nodes {
        if !self.passing.contains_key(&test) {
            let passes = |&label: &Label| match test {
                Test::Holds(role, surely) => self.passes(role, surely, Some(label)),
                Test::Lists(role) => self.graph.has(label, role),
            };
            let labels: Vec<_> = self.graph.labels.iter().map(|entry| entry.0).filter(passes).collect();
            let arcs = labels.iter().map(|&label| self.graph.labelled[label].len()).sum();
            self.passing.insert(test, (labels, arcs));
        }
        let (graph, surely, (labels, arcs)) =
            (&self.graph, matches!(test, Test::Holds(_, true)), &self.passing[&test]);
        let mut found: Vec<&Arc> = if targets.len(graph.len()) < *arcs {
            let into_targets = targets.iter(graph.len()).flat_map(|target| graph.arcs_into(target));
            into_targets.filter(|arc| labels.binary_search(&arc.label).is_ok()).collect()
        } else {
            let labelled =
                labels.iter().flat_map(|&label| &graph.labelled[label]).map(|&at| &graph.arcs[at as usize]);
            labelled.filter(|arc| targets.contains(arc.to)).collect()
        };
        found.sort_unstable_by_key(|arc| arc.from);
        let has_enough = |own: &[&Arc]| -> Option<NodeId> {
            let number = |arc: &&Arc| match arc.degree {
                Degree::Exactly(number) => number,
                Degree::UpTo(number) if !surely => number,
                _ => 0,
            };
            // The parent surely counts if each that the copy may have does, and possibly if one does.
            let parents = own.iter().filter(|arc| arc.degree == Degree::Parent).count() as u64;
            let has_parent = parents > 0 && (!surely || parents == graph.parents[own[0].from]);
            (own.iter().map(number).fold(has_parent.into(), u64::saturating_add) >= count)
                .then_some(own[0].from)
        };
        found.chunk_by(|one, other| one.from == other.from).filter_map(has_enough).collect()
    }
}
