//! Column generation: is there an element, or an edge, on which a sum of counts is positive?
//!
//! MaxSAT proposes the literals of the two ends and of the label. The oracle either has kinds for them, or gives
//! a nogood, which MaxSAT keeps for good. So "there is none" is proved by the weights and those nogoods alone.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use itertools::{Itertools, iproduct};
use num_traits::Signed as _;
use rustc_hash::FxHashSet;

use super::kinds::{Arc, Cube, KindId, cube};
use super::markers::Goal;
use super::oracle::{EmptyCube, Oracle};
use super::problem::{Column, Count, Premises, PricingId, Problem};
use super::signature::Family;
use super::stop::Stop;
use crate::compile::AtomLit;
use crate::lazy::GroundLit;
use base::index::{Id, IdVec, ids};
use base::literal::Signed;
use solvers::cubes::{WeightedCube, find_positive};
use solvers::linear::Int;
use syntax::BasicRole;

/// The most columns that one look at the known kinds adds.
const ADDED_AT_ONCE: usize = 4;

ids! {
    /// An atom of the near end of an edge, an atom of its far end, or a role. The index modulo 3 tells which.
    Feature;
}

type Features = Vec<Signed<Feature>>;

/// The literals of the two ends of an edge and of its label. Those of an element are the near end's.
#[derive(Clone, Default)]
struct Pattern {
    ends: [Cube; 2],
    roles: Vec<Signed<BasicRole>>,
}

/// Finds columns, and remembers why there were none.
#[derive(Default)]
pub(super) struct Pricer {
    /// What no element or edge has, each with the literals of the root that this takes.
    nogoods: Vec<(Features, Vec<GroundLit>)>,
    /// The weights of each pricing that found nothing.
    proofs: IdVec<PricingId, Vec<WeightedCube<Feature>>>,
    labels: IndexSet<(Family, Vec<BasicRole>)>,
    /// The kinds that the counts ask for in so many words, and the counts that have been asked.
    plain_kinds: IndexSet<KindId>,
    asked: FxHashSet<Count>,
}

impl Pattern {
    fn of(count: &Count) -> Self {
        match count.clone() {
            Count::Elements(near) | Count::Given(near, _) => {
                Self { ends: [near, Cube::new()], roles: Vec::new() }
            }
            Count::Edges { near, roles, far, .. } => Self { ends: [near, far], roles },
        }
    }

    /// The pattern as the far end sees it.
    fn turned(self) -> Self {
        let [near, far] = self.ends;
        Self {
            ends: [far, near],
            roles: self.roles.iter().map(|role| role.map(BasicRole::inverse)).collect(),
        }
    }

    fn features(&self) -> Features {
        let end = |side: usize| {
            self.ends[side].iter().map(move |lit| lit.map(|atom| Feature::new(3 * atom.index() + side)))
        };
        let roles = self.roles.iter().map(|lit| lit.map(|role| Feature::new(3 * role.index() + 2)));
        end(0).chain(end(1)).chain(roles).collect()
    }

    fn from_features(features: &[Signed<Feature>]) -> Self {
        fn part<I: Id>(features: &[Signed<Feature>], part: usize) -> Vec<Signed<I>> {
            let own = features.iter().filter(|lit| lit.id().index() % 3 == part);
            own.map(|lit| lit.map(|feature| I::new(feature.index() / 3))).sorted().collect()
        }
        Self { ends: [part(features, 0), part(features, 1)], roles: part(features, 2) }
    }
}

/// The family of the edges that `count` is about, if it is about edges.
fn family_of(count: &Count) -> Option<Family> {
    if let Count::Edges { family, .. } = *count { Some(family) } else { None }
}

/// The column of the edges that `arc` is one end of.
fn edges(oracle: &Oracle, arc: Arc) -> Column {
    let roles = arc.roles.iter().map(|role| role.inverse()).sorted().collect();
    let back = Arc { near: arc.far, family: oracle.signature.inverse(arc.family), roles, far: arc.near };
    let is_half =
        arc == back && oracle.goal != Goal::Model && oracle.missing_loop(arc.near, &arc.roles).is_none();
    Column::Edges([arc, back].into_iter().sorted().skip(is_half.into()).collect())
}

/// Whether `arc` would be a new edge between individuals, which only the root may make.
fn joins_individuals(oracle: &Oracle, arc: &Arc) -> Option<[AtomLit; 2]> {
    let group = |kind| {
        let mut markers = oracle.kinds.markers(kind).iter();
        markers.find(|marker| !oracle.markers[*marker].members.is_empty()).copied().map(AtomLit::positive)
    };
    Some([group(arc.near)?, group(arc.far)?]).filter(|_| oracle.goal == Goal::Model)
}

impl Pricer {
    /// A pricer that knows the kinds of the individuals if the goal is a model. No weight would ask for them, since
    /// they differ from unnamed elements only in the neighbours that they are given.
    pub fn new(oracle: &mut Oracle) -> Result<Self, Stop> {
        let mut pricer = Self::default();
        for marker in oracle.markers.keys().copied().filter(|_| oracle.goal == Goal::Model).collect_vec() {
            pricer.ask_plainly(oracle, &Count::marked(marker))?;
        }
        Ok(pricer)
    }

    /// Adds columns on which `Σ factor · count` is positive. If there are none, returns the proofs of that.
    pub fn generate(
        &mut self,
        oracle: &mut Oracle,
        problem: &mut Problem,
        terms: &[(Count, Int)],
    ) -> Result<Option<Vec<PricingId>>, Stop> {
        let wanted = || terms.iter().filter(|term| term.1.is_positive()).map(|term| &term.0);
        for count in wanted() {
            if self.asked.insert(count.clone()) {
                self.ask_plainly(oracle, count)?;
            }
        }
        let helps = |oracle: &Oracle, column: &Column| {
            let weight = || column.weight(terms.iter().map(|(count, factor)| (count, factor)), &oracle.kinds);
            !problem.has(column) && weight().is_positive()
        };
        let known = wanted().flat_map(|count| self.known_columns(oracle, problem, count)).unique();
        let size = |column: &Column| match column {
            Column::Elements(kind) => oracle.kinds.atoms(*kind).len(),
            Column::Edges(arcs) => {
                arcs.iter().map(|arc| oracle.kinds.atoms(arc.near).len() + arc.roles.len()).sum()
            }
        };
        let mut found =
            known.filter(|column| helps(oracle, column)).k_smallest_by_key(ADDED_AT_ONCE, size).collect_vec();

        let mut proofs = Vec::new();
        let canonical = |family: Family| family.min(oracle.signature.inverse(family));
        let families: BTreeSet<_> = wanted().map(|count| family_of(count).map(canonical)).collect();
        for family in families {
            if found.is_empty() {
                let inverse = family.map(|family| oracle.signature.inverse(family));
                let of = |family| {
                    terms.iter().filter(move |term| {
                        family_of(&term.0) == family && !matches!(term.0, Count::Given(..))
                    })
                };
                let back = of(inverse)
                    .filter(|_| family.is_some())
                    .map(|term| (Pattern::of(&term.0).turned(), &term.1));
                let cubes = of(family).map(|term| (Pattern::of(&term.0), &term.1)).chain(back);
                let column = |oracle: &Oracle, arc: Arc| {
                    if family.is_some() { edges(oracle, arc) } else { Column::Elements(arc.near) }
                };
                match self.find(oracle, weighted(cubes), family, |oracle, arc| {
                    helps(oracle, &column(oracle, arc.clone()))
                })? {
                    Ok(arc) => found.push(column(oracle, arc)),
                    Err(proof) => proofs.push(proof),
                }
            }
        }
        let proofs = found.is_empty().then_some(proofs);
        found.into_iter().for_each(|column| problem.add_column(column, &oracle.kinds));
        Ok(proofs)
    }

    /// An edge that is in `count` and in none of the counts `covered`, or the proof that there is none.
    pub fn uncovered(
        &mut self,
        oracle: &mut Oracle,
        count: &Count,
        covered: &[Count],
    ) -> Result<Result<Arc, PricingId>, Stop> {
        let (gain, loss) = (Int::ONE, Int::NEG_ONE);
        let cubes =
            covered.iter().map(|count| (Pattern::of(count), &loss)).chain([(Pattern::of(count), &gain)]);
        self.find(oracle, weighted(cubes), family_of(count), |_, _| true)
    }

    /// The literals of the root that `premises` rest on. Nogoods that the pricings can do without add none.
    pub fn conditions(&self, oracle: &Oracle, premises: Premises) -> Result<Vec<GroundLit>, Stop> {
        let mut conditions = premises.conditions;
        let mut is_used = vec![true; self.nogoods.len()];
        // Long lists of conditions are the first to go.
        for at in (0..self.nogoods.len()).sorted_by_key(|&at| std::cmp::Reverse(self.nogoods[at].1.len())) {
            let own = &self.nogoods[at].1;
            is_used[at] = own.iter().all(|literal| conditions.contains(literal));
            for &proof in &premises.pricings {
                let used =
                    self.nogoods.iter().zip(&is_used).filter(|entry| *entry.1).map(|entry| &entry.0.0[..]);
                is_used[at] =
                    is_used[at] || find_positive(&self.proofs[proof], used, oracle.budget)?.is_some();
            }
            conditions.extend(own.iter().filter(|_| is_used[at]));
        }
        Ok(conditions.into_iter().collect())
    }

    /// The columns in `count` that can be made of known kinds and labels.
    fn known_columns(&self, oracle: &Oracle, problem: &Problem, count: &Count) -> Vec<Column> {
        let Pattern { ends, roles } = Pattern::of(count);
        let kinds = || problem.kinds().chain(self.plain_kinds.iter().copied()).unique();
        let [near, far] = ends.map(|end| kinds().filter(|&kind| oracle.kinds.has(kind, &end)).collect_vec());
        let Some(family) = family_of(count) else { return near.into_iter().map(Column::Elements).collect() };
        let has_roles =
            |label: &[BasicRole]| roles.iter().all(|role| label.contains(&role.id()) == role.is_positive());
        let labels = self.labels.iter().filter(|label| label.0 == family && has_roles(&label.1));
        let arcs = iproduct!(labels, near, far).map(|(label, near, far)| Arc {
            near,
            family,
            roles: label.1.clone(),
            far,
        });
        let fits = |arc: &Arc| {
            joins_individuals(oracle, arc).is_none()
                && oracle.kinds.broken_rules(&oracle.game.program, arc).next().is_none()
        };
        arcs.filter(fits).map(|arc| edges(oracle, arc)).collect()
    }

    /// Looks for the least kinds and label in `count`. MaxSAT would rather put many counts on one element.
    fn ask_plainly(&mut self, oracle: &mut Oracle, count: &Count) -> Result<(), Stop> {
        let mut pattern = Pattern::of(count);
        while let Some(arc) = self.instantiate(oracle, &pattern, family_of(count))? {
            let broken = oracle.kinds.broken_rules(&oracle.game.program, &arc).collect_vec();
            if broken.is_empty() {
                self.plain_kinds.extend([arc.near, arc.far]);
                break;
            }
            for (side, rule) in broken {
                pattern.ends[1 - side] = cube(pattern.ends[1 - side].iter().copied().chain([rule.target]));
            }
            if pattern.ends.iter().flatten().any(|&literal| literal == !AtomLit::FIRST) {
                break;
            }
        }
        Ok(())
    }

    /// An edge in `family`, or with none an element as the near end, on which `cubes` weigh more than zero and which
    /// `is_new`. Otherwise the proof that there is none.
    fn find(
        &mut self,
        oracle: &mut Oracle,
        cubes: Vec<WeightedCube<Feature>>,
        family: Option<Family>,
        is_new: impl Fn(&Oracle, &Arc) -> bool,
    ) -> Result<Result<Arc, PricingId>, Stop> {
        let mut tried: Vec<Features> = Vec::new();
        loop {
            oracle.spend(8 * (cubes.len() + self.nogoods.len() + tried.len()))?;
            let nogoods = self.nogoods.iter().map(|nogood| &nogood.0).chain(&tried).map(Vec::as_slice);
            let Some(features) = find_positive(&cubes, nogoods, oracle.budget)? else {
                return Ok(Err(self.proofs.push(cubes)));
            };
            let Some(arc) = self.instantiate(oracle, &Pattern::from_features(&features), family)? else {
                continue;
            };
            if family.is_some() && self.learn_why_unfit(oracle, &arc) {
                continue;
            } else if is_new(oracle, &arc) {
                return Ok(Ok(arc));
            } else if oracle.goal != Goal::Model {
                return Err(Stop::Inconclusive);
            }
            // The weights leave out the given neighbours, so the search for a model may overrate a kind.
            let is_weighed = |lit: &Signed<Feature>| {
                cubes.iter().flat_map(|cube| &cube.literals).any(|other| other.id() == lit.id())
            };
            tried.push(features.into_iter().filter(is_weighed).collect());
        }
    }

    /// Kinds and a label that have `pattern`, whether or not they fit together. If there are none, learns why.
    fn instantiate(
        &mut self,
        oracle: &mut Oracle,
        pattern: &Pattern,
        family: Option<Family>,
    ) -> Result<Option<Arc>, Stop> {
        let Some(near) = self.kind_with(oracle, &pattern.ends[0])? else { return Ok(None) };
        let Some(family) = family else {
            return Ok(Some(Arc { near, family: Family(BasicRole::new(0)), roles: Vec::new(), far: near }));
        };
        let Some(far) = self.kind_with(oracle, &pattern.ends[1])? else { return Ok(None) };
        let own = pattern.roles.iter().copied().filter(|role| oracle.signature.family(role.id()) == family);
        match oracle.labels.complete(&own.collect_vec(), oracle.budget)? {
            Ok(roles) => {
                let back = roles.iter().map(|role| role.inverse()).sorted().collect();
                self.labels.extend([(family, roles.clone()), (oracle.signature.inverse(family), back)]);
                Ok(Some(Arc { near, family, roles, far }))
            }
            Err(roles) => {
                self.learn(Pattern { roles, ..Pattern::default() }, Vec::new());
                Ok(None)
            }
        }
    }

    fn kind_with(&mut self, oracle: &mut Oracle, literals: &[AtomLit]) -> Result<Option<KindId>, Stop> {
        let learn = |empty: EmptyCube| {
            self.learn(Pattern { ends: [empty.literals, Cube::new()], roles: Vec::new() }, empty.conditions);
        };
        Ok(oracle.kind_with(literals)?.map_err(learn).ok())
    }

    /// Whether `arc` is no edge. If so, learns why.
    fn learn_why_unfit(&mut self, oracle: &Oracle, arc: &Arc) -> bool {
        let known = self.nogoods.len();
        for (_, rule) in oracle.kinds.broken_rules(&oracle.game.program, arc) {
            let ends = [cube([AtomLit::positive(rule.trigger)]), cube([!rule.target])];
            self.learn(Pattern { ends, roles: vec![Signed::positive(rule.role)] }, Vec::new());
        }
        if let Some(groups) = joins_individuals(oracle, arc) {
            self.learn(Pattern { ends: groups.map(|group| vec![group]), roles: Vec::new() }, Vec::new());
        }
        self.nogoods.len() > known
    }

    fn learn(&mut self, nogood: Pattern, conditions: Vec<GroundLit>) {
        self.nogoods.push((nogood.features(), conditions.clone()));
        self.nogoods.push((nogood.turned().features(), conditions));
    }
}

fn weighted<'a>(patterns: impl Iterator<Item = (Pattern, &'a Int)>) -> Vec<WeightedCube<Feature>> {
    patterns
        .map(|(pattern, weight)| WeightedCube { literals: pattern.features(), weight: weight.clone() })
        .collect()
}
