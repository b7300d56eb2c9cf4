//! Which cubes are finite in every model.
//!
//! A marker is finite. A cube is finite if each of its elements needs an edge that some finite cube counts with an
//! at-most restriction. A refutation may use an at-least row only if each edge in it has a finite end.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::kinds::{Arc, Cube, KindId, cube};
use super::oracle::Oracle;
use super::pricing::Pricer;
use super::problem::{Count, Premises};
use super::signature::Restriction;
use super::stop::Stop;
use crate::compile::AtomLit;
use base::literal::Signed;

/// A finite cube, and the proof of that.
type Finite = (Cube, Premises);

/// The cubes that are known to be finite.
#[derive(Default)]
pub(super) struct Finiteness {
    cubes: Vec<Finite>,
    /// The kinds that are being tried, and those that were tried in vain since the last success.
    open: Vec<KindId>,
    failed: FxHashSet<KindId>,
}

impl Finiteness {
    /// The proof that each edge of `restriction` at `context` has a finite end, if there is one.
    pub fn has_finite_ends(
        &mut self,
        oracle: &mut Oracle,
        pricer: &mut Pricer,
        restriction: &Restriction,
        context: &Cube,
    ) -> Result<Option<Premises>, Stop> {
        let is_marker = |literal: &AtomLit| literal.is_positive() && oracle.signature.is_marker(literal.id());
        if context.iter().chain([&restriction.filler]).any(is_marker) {
            return Ok(Some(Premises::default()));
        }
        self.cover(oracle, pricer, restriction, context, |own, oracle, pricer, arc| {
            if let Some((near, premises)) = own.around(oracle, pricer, arc.near)? {
                return Ok(Some((Count::between(&near, arc.family, &Cube::new()), premises)));
            }
            let far = own.around(oracle, pricer, arc.far)?;
            Ok(far.map(|(far, premises)| (Count::between(&Cube::new(), arc.family, &far), premises)))
        })
    }

    /// A finite cube that `kind` has, if one is found.
    pub fn around(
        &mut self,
        oracle: &mut Oracle,
        pricer: &mut Pricer,
        kind: KindId,
    ) -> Result<Option<Finite>, Stop> {
        if let Some(known) = self.cubes.iter().find(|finite| oracle.kinds.has(kind, &finite.0)) {
            return Ok(Some(known.clone()));
        } else if !self.open.contains(&kind) && self.failed.insert(kind) {
            self.open.push(kind);
            let found = self.derive(oracle, pricer, kind);
            self.open.pop();
            if let Some(finite) = found? {
                self.cubes.push(finite.clone());
                self.failed.clear();
                return Ok(Some(finite));
            }
        }
        let marker = oracle.kinds.markers(kind).first();
        Ok(marker.map(|&marker| (vec![AtomLit::positive(marker)], Premises::default())))
    }

    /// Tries each at-least restriction of `kind`: with its guard alone, with the qualifiers that `kind` has for the
    /// other end, and with all its atoms.
    fn derive(
        &mut self,
        oracle: &mut Oracle,
        pricer: &mut Pricer,
        kind: KindId,
    ) -> Result<Option<Finite>, Stop> {
        let (signature, atoms) = (&oracle.signature, oracle.kinds.atoms(kind));
        let all = cube(atoms.iter().copied().map(AtomLit::positive));
        let at_mosts = signature.restrictions.values().iter().filter(|other| other.is_at_most);
        let mut attempts = Vec::new();
        for (_, restriction) in signature.restrictions_of(atoms).filter(|entry| !entry.1.is_at_most) {
            let (guard, back) =
                (AtomLit::positive(restriction.guard), signature.family(restriction.role.inverse()));
            let opposite =
                at_mosts.clone().filter(|other| signature.family(other.role) == back).collect_vec();
            let qualifiers = opposite.iter().map(|other| other.filler).filter(|filler| all.contains(filler));
            let contexts = [cube([guard]), cube(qualifiers.chain([guard])), all.clone()].into_iter().dedup();
            attempts.extend(
                contexts.filter(|_| !opposite.is_empty()).map(|context| (restriction.clone(), context)),
            );
        }
        attempts.sort_by_key(|(restriction, context)| (context.len(), restriction.count));
        for (restriction, context) in attempts {
            if let Some(mut premises) =
                self.cover(oracle, pricer, &restriction, &context, Self::counted_by_far_end)?
            {
                premises.conditions.extend(oracle.open(restriction.conditions));
                return Ok(Some((context, premises)));
            }
        }
        Ok(None)
    }

    /// Edges like `arc` that are finitely many, because a finite cube at the far end counts them.
    fn counted_by_far_end(
        &mut self,
        oracle: &mut Oracle,
        pricer: &mut Pricer,
        arc: &Arc,
    ) -> Result<Option<(Count, Premises)>, Stop> {
        let counts = |at_most: &&Restriction| {
            at_most.is_at_most
                && arc.roles.contains(&at_most.role.inverse())
                && oracle.kinds.has(arc.near, &[at_most.filler])
        };
        let restrictions = oracle.signature.restrictions_of(oracle.kinds.atoms(arc.far));
        let Some(at_most) = restrictions.map(|entry| entry.1).find(counts).cloned() else { return Ok(None) };
        Ok(self.around(oracle, pricer, arc.far)?.map(|(far, premises)| {
            let (near, roles) = (cube([at_most.filler]), vec![Signed::positive(at_most.role.inverse())]);
            let far = cube(far.into_iter().chain([AtomLit::positive(at_most.guard)]));
            (Count::Edges { near, family: arc.family, roles, far }, premises)
        }))
    }

    /// Covers the edges of `restriction` at `context` with the counts that `generalise` makes of single edges.
    fn cover(
        &mut self,
        oracle: &mut Oracle,
        pricer: &mut Pricer,
        restriction: &Restriction,
        context: &Cube,
        generalise: impl Fn(&mut Self, &mut Oracle, &mut Pricer, &Arc) -> Result<Option<(Count, Premises)>, Stop>,
    ) -> Result<Option<Premises>, Stop> {
        let edges = Count::seen_by(restriction, context.clone(), &oracle.signature);
        let (mut covered, mut premises) = (Vec::new(), Premises::default());
        loop {
            match pricer.uncovered(oracle, &edges, &covered)? {
                Ok(arc) => {
                    let Some((count, own)) = generalise(self, oracle, pricer, &arc)? else { return Ok(None) };
                    covered.push(count);
                    premises.include(&own);
                }
                Err(proof) => {
                    premises.pricings.insert(proof);
                    return Ok(Some(premises));
                }
            }
        }
    }
}
