//! Makes a role automaton small without changing the paths that it accepts.
//!
//! Every state becomes an atom under each `∀` of the role, and every transition a clause, so both count.

use std::collections::VecDeque;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::labels::Order;
use super::nfa::Numbering;
use super::{RoleAutomaton, State};
use base::index::{Id, IdVec, Interner, ids};
use syntax::{RBox, Role, Terms};

ids! {
    /// A set of states that have not been told apart.
    Block;
}

/// The subset construction is given up once it has grown by this factor.
const MAX_GROWTH: usize = 16;

/// Merging is given up after visiting this many states and transitions, since it can take a round for each state.
/// An automaton that is too large for a few rounds stays as it is.
const MAX_VISITS: usize = 1_000_000;
const FEWEST_ROUNDS: usize = 16;

/// The smaller of the merged automaton and the merged subset automaton.
pub(super) fn minimise(automaton: &RoleAutomaton, terms: &Terms, rbox: &RBox) -> RoleAutomaton {
    if automaton.size() > MAX_VISITS / FEWEST_ROUNDS {
        return automaton.clone();
    }
    let labels = automaton.transitions.values().iter().flatten().map(|step| step.0);
    let order = Order::new(terms, rbox, labels);
    let mut canonical = FxHashMap::default();
    let mut automaton = automaton.clone();
    for (label, _) in automaton.transitions.values_mut().iter_mut().flatten() {
        *label = *canonical.entry(*label).or_insert_with(|| order.canonical(*label));
    }
    let merged = merge(&automaton, &order);
    match determinise(&merged, &order).map(|subsets| merge(&subsets, &order)) {
        Some(deterministic) if deterministic.size() <= merged.size() => deterministic,
        _ => merged,
    }
}

/// The subset construction, in which a label also takes the transitions of the labels above it.
fn determinise(automaton: &RoleAutomaton, order: &Order) -> Option<RoleAutomaton> {
    let mut result = RoleAutomaton::default();
    let mut subsets = Numbering::starting_with(vec![State::new(0)]);
    let mut room = MAX_GROWTH * automaton.size();
    while let Some(subset) = subsets.next() {
        let steps = subset.iter().flat_map(|&state| &automaton.transitions[state]);
        let steps = steps.sorted_unstable().dedup().collect_vec();
        let mut transitions = Vec::new();
        for label in steps.iter().map(|step| step.0).dedup() {
            let targets = steps.iter().filter(|step| order.implies(label, step.0)).map(|step| step.1);
            transitions.push((label, subsets.state(targets.sorted_unstable().dedup().collect())));
        }
        room = room.checked_sub(1 + transitions.len())?;
        result.push(transitions, subset.iter().any(|&state| automaton.accepts(state)));
    }
    Some(result)
}

/// Drops useless states and transitions, and merges bisimilar states by Moore's refinement.
fn merge(automaton: &RoleAutomaton, order: &Order) -> RoleAutomaton {
    // Starting from distances, not just from acceptance, saves a round for each step of a long chain.
    let mut blocks = distances(automaton);
    let (mut count, mut rounds) = (0, 0..MAX_VISITS / automaton.size());
    loop {
        if rounds.next().is_none() {
            return automaton.clone();
        }
        let mut signatures = Interner::<Block, _>::default();
        let refine = |(state, steps): (State, &Vec<_>)| {
            Some(signatures.intern((blocks[state]?, signature(steps, &blocks, order))))
        };
        blocks = automaton.transitions.iter().map(refine).collect();
        if std::mem::replace(&mut count, signatures.len()) == count {
            break;
        }
    }
    let members: FxHashMap<_, _> = blocks.iter().map(|(state, &block)| (block, state)).collect();
    let mut result = RoleAutomaton::default();
    let mut states = Numbering::starting_with(blocks[State::new(0)]);
    while let Some(block) = states.next() {
        let steps = signature(&automaton.transitions[members[&block]], &blocks, order);
        let steps = steps.into_iter().map(|(target, label)| (label, states.state(Some(target))));
        result.push(steps.collect(), automaton.accepts(members[&block]));
    }
    result
}

/// The transitions into blocks, without those that a wider label has too.
fn signature(
    steps: &[(Role, State)],
    blocks: &IdVec<State, Option<Block>>,
    order: &Order,
) -> Vec<(Block, Role)> {
    let steps = steps.iter().filter_map(|&(label, target)| Some((blocks[target]?, label)));
    let steps = steps.sorted_unstable().dedup().collect_vec();
    let mut kept = Vec::new();
    for parallel in steps.chunk_by(|a, b| a.0 == b.0) {
        let covered = |label| parallel.iter().any(|wide| wide.1 != label && order.implies(label, wide.1));
        kept.extend(parallel.iter().filter(|step| !covered(step.1)));
    }
    kept
}

/// Groups states by the length of the shortest word that they accept; `None` if they accept none.
fn distances(automaton: &RoleAutomaton) -> IdVec<State, Option<Block>> {
    let mut sources = IdVec::filled(automaton.transitions.len(), Vec::new());
    for (state, steps) in automaton.transitions.iter() {
        steps.iter().for_each(|step| sources[step.1].push(state));
    }
    let mut distances = IdVec::filled(sources.len(), None);
    let mut pending: VecDeque<_> = automaton.accepting.ones().map(|state| (State::new(state), 0)).collect();
    while let Some((state, distance)) = pending.pop_front() {
        if distances[state].is_none() {
            distances[state] = Some(Block::new(distance));
            pending.extend(sources[state].iter().map(|&source| (source, distance + 1)));
        }
    }
    distances
}
