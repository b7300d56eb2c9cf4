//! A move of the root that would fit a solution.
//!
//! The root gives individuals as few atoms as it can, so where the counts are tight they may take room without
//! serving anyone. Nogoods would mend that one atom at a time. A solution in which they may have more atoms tells at
//! once who should be what. The root is free to ignore it, so no verdict rests on it.

use itertools::Itertools;
use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::kinds::KindId;
use super::oracle::Oracle;
use super::problem::Tally;
use crate::compile::{Atom, AtomLit, Element};
use crate::lazy::{Fact, GroundLit};
use base::index::Id;

/// Literals about individuals.
#[derive(Default)]
pub(super) struct Advice {
    /// Their atoms.
    pub atoms: Vec<GroundLit>,
    /// The edges between them.
    pub edges: Vec<GroundLit>,
}

impl Advice {
    /// Deals the members of each group out to its kinds in `tally`, which is integral, and the edges out to them.
    pub fn new(oracle: &Oracle, tally: &Tally) -> Self {
        let mut advice = Self::default();
        let mut members = FxHashMap::<KindId, Vec<Element>>::default();
        for (&marker, group) in &oracle.markers {
            let mut left = group.members.iter().copied();
            for (&kind, size) in
                tally.sizes.iter().filter(|entry| oracle.kinds.markers(*entry.0).contains(&marker))
            {
                for member in left.by_ref().take(usize::try_from(size).unwrap_or(usize::MAX)) {
                    let has =
                        |atom| AtomLit::with_sign(atom, oracle.kinds.has(kind, &[AtomLit::positive(atom)]));
                    let literals = oracle.signature.atoms.ones().map(Atom::new).map(has);
                    advice.atoms.extend(literals.map(|literal| GroundLit::is(member, literal)));
                    members.entry(kind).or_default().push(member);
                }
            }
        }
        let mut dealt = FxHashMap::<_, usize>::default();
        for (column, count) in &tally.columns {
            let Some(arc) = column.arcs().first() else { continue };
            let (Some(near), Some(far)) = (members.get(&arc.near), members.get(&arc.far)) else { continue };
            let count = usize::try_from(count).unwrap_or(usize::MAX).min(near.len() * far.len());
            let ends = [(arc.near, arc.family), (arc.far, oracle.signature.inverse(arc.family))];
            let starts = ends.map(|end| dealt.get(&end).copied().unwrap_or(0));
            ends.into_iter().for_each(|end| *dealt.entry(end).or_default() += count);
            // Both ends go round in step, and one slips by a place whenever a pair would come again.
            let period = near.len().lcm(&far.len());
            for (at, &role) in (0..count).cartesian_product(&arc.roles) {
                let (from, to) =
                    (near[(starts[0] + at) % near.len()], far[(starts[1] + at + at / period) % far.len()]);
                advice.edges.push(Fact::edge(from, role, to).positive());
            }
        }
        advice
    }
}
