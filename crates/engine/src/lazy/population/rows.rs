//! Row generation: the linear inequalities that a solution breaks.
//!
//! | For | Row |
//! |---|---|
//! | `G ⊑ ≥n r.F` and a cube `C` with `G` | `edges(C, r, F) ≥ n·|C|` |
//! | `G ⊑ ≤n r.F` and a cube `C` with `G` | `edges(C, r, F) ≤ n·|C|` |
//! | A marker `W` of `k` elements, and any cube `D` | `|W| ≤ k` and `edges(W, D) ≤ k·|D|` |

use std::collections::BTreeMap;

use itertools::Itertools;
use num_traits::Signed as _;

use super::finiteness::Finiteness;
use super::kinds::{Cube, KindId, cube};
use super::markers::Goal;
use super::oracle::Oracle;
use super::pricing::Pricer;
use super::problem::{Count, Inequality, Premises, Tally};
use super::signature::{Family, RestrictionId};
use super::stop::Stop;
use crate::compile::AtomLit;
use base::literal::Signed;
use solvers::linear::Int;
use syntax::BasicRole;

/// What a solution breaks.
#[derive(Default)]
pub(super) struct Violations {
    pub rows: Vec<(Inequality, Premises)>,
    /// Kinds that lack witnesses in a family, but may be infinite, so that no row can say so.
    pub unserved: Vec<(KindId, Family)>,
}

/// The rows that `tally` breaks.
pub(super) fn violations(
    oracle: &mut Oracle,
    pricer: &mut Pricer,
    finiteness: &mut Finiteness,
    tally: &Tally,
) -> Result<Violations, Stop> {
    let mut found = Violations::default();
    found.rows.extend(of_markers(oracle, tally).into_iter().map(|row| (row, Premises::default())));
    for (id, excesses) in excesses(oracle, tally) {
        let restriction = oracle.signature.restrictions[id].clone();
        let (guard, mut contexts) = (AtomLit::positive(restriction.guard), Vec::<Cube>::new());
        for &(kind, _) in excesses.iter().filter(|entry| entry.1.is_positive()) {
            if contexts.iter().any(|context| oracle.kinds.has(kind, context)) {
                continue;
            }
            let mut context = oracle.kinds.separate(kind, cube([guard]), excesses.clone());
            let mut premises = Premises::of(oracle.open(restriction.conditions.iter().copied()));
            if oracle.goal != Goal::Model && !restriction.is_at_most {
                if let Some(proof) = finiteness.has_finite_ends(oracle, pricer, &restriction, &context)? {
                    premises.include(&proof);
                } else if let Some((finite, proof)) = finiteness.around(oracle, pricer, kind)? {
                    context = oracle.kinds.separate(
                        kind,
                        cube(finite.into_iter().chain([guard])),
                        excesses.clone(),
                    );
                    premises.include(&proof);
                } else {
                    found.unserved.push((kind, oracle.signature.family(restriction.role)));
                    continue;
                }
            }
            let row = Inequality::of([
                (Count::seen_by(&restriction, context.clone(), &oracle.signature), Int::ONE),
                (Count::Given(context.clone(), id), Int::from(oracle.goal == Goal::Model)),
                (Count::Elements(context.clone()), -Int::from(restriction.count)),
            ]);
            found.rows.push((if restriction.is_at_most { row.reversed() } else { row }, premises));
            contexts.push(context);
        }
    }
    Ok(found)
}

/// For each restriction, by how much each kind breaks it.
fn excesses(oracle: &Oracle, tally: &Tally) -> BTreeMap<RestrictionId, Vec<(KindId, Int)>> {
    let (kinds, mut excesses) = (&oracle.kinds, BTreeMap::<_, Vec<_>>::new());
    for kind in tally.kinds() {
        let arcs = tally.arcs().filter(|entry| entry.0.near == kind).collect_vec();
        for (id, restriction) in oracle.signature.restrictions_of(kinds.atoms(kind)) {
            let seen = arcs.iter().filter(|(arc, _)| {
                arc.roles.contains(&restriction.role) && kinds.has(arc.far, &[restriction.filler])
            });
            let needed = (Int::from(restriction.count) - kinds.given(kind, id)) * tally.size(kind);
            let surplus = seen.fold(Int::ZERO, |sum, entry| sum + entry.1) - needed;
            excesses
                .entry(id)
                .or_default()
                .push((kind, if restriction.is_at_most { surplus } else { -surplus }));
        }
    }
    excesses
}

/// The rows about markers that `tally` breaks.
fn of_markers(oracle: &Oracle, tally: &Tally) -> Vec<Inequality> {
    let (kinds, used, mut rows) = (&oracle.kinds, tally.kinds(), Vec::new());
    for &marker in used.iter().flat_map(|&kind| kinds.markers(kind)).unique() {
        let (size, marked) = (Int::from(oracle.markers[&marker].size()), vec![AtomLit::positive(marker)]);
        if tally.value(&Count::marked(marker), kinds) > &size * &tally.denominator {
            rows.push(Inequality::at_most(Count::marked(marker), size.clone()));
        }
        let arcs = tally.arcs().filter(|entry| kinds.has(entry.0.near, &marked)).collect_vec();
        let has_loop_atom =
            |role: &BasicRole| oracle.game.program.loops.contains_key(&BasicRole::forward(role.property()));
        let views = arcs.iter().flat_map(|(arc, _)| {
            arc.roles
                .iter()
                .copied()
                .filter(has_loop_atom)
                .map(Some)
                .chain([None])
                .map(|role| (arc.family, role))
        });
        for (family, role) in views.unique() {
            // The marked elements that have no loop of the role have one pair less.
            let loopless = role.map(|role| {
                let has_loop = oracle.game.program.loops[&BasicRole::forward(role.property())];
                cube([marked[0], AtomLit::negative(has_loop)])
            });
            let row = |far: Cube| {
                let roles = role.into_iter().map(Signed::positive).collect();
                let edges = Count::Edges { near: marked.clone(), family, roles, far: far.clone() };
                let unused =
                    loopless.iter().map(|loopless| Count::Elements(cube([&far[..], loopless].concat())));
                let terms = unused.chain([edges]).map(|count| (count, Int::NEG_ONE)).collect_vec();
                Inequality::of(terms.into_iter().chain([(Count::Elements(far), size.clone())]))
            };
            let excess = |&far: &KindId| {
                let edges = arcs.iter().filter(|(arc, _)| {
                    arc.family == family
                        && arc.far == far
                        && role.is_none_or(|role| arc.roles.contains(&role))
                });
                let unused = loopless.as_ref().is_some_and(|loopless| kinds.has(far, loopless));
                (
                    far,
                    edges.fold(Int::ZERO, |sum, entry| sum + entry.1)
                        - (&size - u8::from(unused)) * tally.size(far),
                )
            };
            let (excesses, mut targets) = (used.iter().map(excess).collect_vec(), Vec::<Cube>::new());
            for &(far, _) in excesses.iter().filter(|entry| entry.1.is_positive()) {
                if !targets.iter().any(|target| kinds.has(far, target)) {
                    targets.push(kinds.separate(far, Cube::new(), excesses.clone()));
                }
            }
            rows.extend(targets.into_iter().map(row));
        }
    }
    rows
}
