//! The integer problem. A column is the population of a kind, or the number of edges of a label between two kinds.
//! A row is an inequality between *counts*, which are defined by cubes and so speak of columns that are not found yet.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Add;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::kinds::{Arc, Cube, KindId, Kinds, cube};
use super::signature::{Family, Restriction, RestrictionId, Signature};
use crate::compile::{Atom, AtomLit};
use crate::lazy::GroundLit;
use base::index::{Id, Interner, ids};
use base::literal::Signed;
use solvers::linear::{ColumnId, Int, Multipliers, RowId, Simplex, Solution};
use syntax::BasicRole;

ids! {
    /// A [`Count`] of a [`Problem`].
    CountId;
    /// A proof by pricing that no element, or no edge, has a positive weight.
    PricingId;
}

/// A number that each finite structure has.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Count {
    /// The elements that have a cube.
    Elements(Cube),
    /// The neighbours that they are given for a restriction.
    Given(Cube, RestrictionId),
    /// The ordered pairs of elements that have `near` and `far`, and a label in `family` that has `roles`.
    Edges { near: Cube, family: Family, roles: Vec<Signed<BasicRole>>, far: Cube },
}

/// An unknown.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Column {
    Elements(KindId),
    /// Edges as each of their ends sees them. Where both see the same and loops are allowed, a unit is one end.
    Edges(Vec<Arc>),
}

/// `constant + Σ factor · count ≥ 0`
#[derive(Clone, Debug)]
pub(super) struct Inequality {
    pub constant: Int,
    pub terms: Vec<(Count, Int)>,
}

/// What a row or a refutation rests on.
#[derive(Clone, Debug, Default)]
pub(super) struct Premises {
    pub rows: BTreeSet<RowId>,
    pub pricings: BTreeSet<PricingId>,
    /// Literals of the root's move.
    pub conditions: BTreeSet<GroundLit>,
}

/// The columns that a solution uses, each with the numerator of its value.
pub(super) struct Tally {
    pub columns: Vec<(Column, Int)>,
    pub denominator: Int,
    /// The same for the populations alone.
    pub sizes: BTreeMap<KindId, Int>,
}

/// The rows and columns so far.
#[derive(Default)]
pub(super) struct Problem {
    pub simplex: Simplex,
    pub counts: Interner<CountId, Count>,
    columns: IndexSet<Column, FxBuildHasher>,
    rows: FxHashMap<RowId, (Vec<(CountId, Int)>, Premises)>,
}

impl Count {
    /// The edges that `restriction` sees at the elements that have `context`.
    pub fn seen_by(restriction: &Restriction, context: Cube, signature: &Signature) -> Self {
        let (family, roles) = (signature.family(restriction.role), vec![Signed::positive(restriction.role)]);
        Self::Edges { near: context, family, roles, far: cube([restriction.filler]) }
    }

    /// The edges in `family` from `near` to `far`, whatever their label.
    pub fn between(near: &Cube, family: Family, far: &Cube) -> Self {
        Self::Edges { near: near.clone(), family, roles: Vec::new(), far: far.clone() }
    }

    /// The elements that have `marker`.
    pub fn marked(marker: Atom) -> Self {
        Self::Elements(vec![AtomLit::positive(marker)])
    }

    /// What one unit of `column` adds to this count.
    pub fn share(&self, column: &Column, kinds: &Kinds) -> u64 {
        match (self, column) {
            (Self::Elements(cube), &Column::Elements(kind)) => kinds.has(kind, cube).into(),
            (Self::Given(cube, id), &Column::Elements(kind)) if kinds.has(kind, cube) => {
                kinds.given(kind, *id)
            }
            (Self::Edges { near, family, roles, far }, Column::Edges(arcs)) => {
                let is_counted = |arc: &&Arc| {
                    arc.family == *family
                        && roles.iter().all(|role| arc.roles.contains(&role.id()) == role.is_positive())
                        && kinds.has(arc.near, near)
                        && kinds.has(arc.far, far)
                };
                arcs.iter().filter(is_counted).count() as u64
            }
            _ => 0,
        }
    }
}

impl Column {
    /// The arcs, if these are edges.
    pub fn arcs(&self) -> &[Arc] {
        if let Self::Edges(arcs) = self { arcs } else { &[] }
    }

    /// What one unit adds to `Σ factor · count`.
    pub fn weight<'a>(&self, terms: impl Iterator<Item = (&'a Count, &'a Int)>, kinds: &Kinds) -> Int {
        let shares = terms.map(|(count, factor)| (count.share(self, kinds), factor));
        shares.filter(|entry| entry.0 > 0).map(|(share, factor)| factor * share).fold(Int::ZERO, Add::add)
    }
}

impl Inequality {
    /// `count ≥ bound`
    pub fn at_least(count: Count, bound: Int) -> Self {
        Self { constant: -bound, terms: vec![(count, Int::ONE)] }
    }

    /// `count ≤ bound`
    pub fn at_most(count: Count, bound: Int) -> Self {
        Self { constant: bound, terms: vec![(count, Int::NEG_ONE)] }
    }

    /// `Σ factor · count ≥ 0`
    pub fn of(terms: impl IntoIterator<Item = (Count, Int)>) -> Self {
        Self { constant: Int::ZERO, terms: terms.into_iter().collect() }
    }

    /// The inequality with its sign turned round.
    pub fn reversed(self) -> Self {
        let terms = self.terms.into_iter().map(|(count, factor)| (count, -factor));
        Self { constant: -self.constant, terms: terms.collect() }
    }
}

impl Premises {
    /// The premises that are just `conditions`.
    pub fn of(conditions: Vec<GroundLit>) -> Self {
        Self { conditions: conditions.into_iter().collect(), ..Self::default() }
    }

    /// Adds those of `other`.
    pub fn include(&mut self, other: &Self) {
        self.rows.extend(&other.rows);
        self.pricings.extend(&other.pricings);
        self.conditions.extend(&other.conditions);
    }
}

impl Tally {
    /// The numerator of `count`.
    pub fn value(&self, count: &Count, kinds: &Kinds) -> Int {
        self.columns
            .iter()
            .map(|(column, value)| value * count.share(column, kinds))
            .fold(Int::ZERO, Add::add)
    }

    /// The numerator of the population of `kind`.
    pub fn size(&self, kind: KindId) -> Int {
        self.sizes.get(&kind).cloned().unwrap_or_default()
    }

    /// Both ends of all edges.
    pub fn arcs(&self) -> impl Iterator<Item = (&Arc, &Int)> + Clone {
        self.columns.iter().flat_map(|(column, value)| column.arcs().iter().map(move |arc| (arc, value)))
    }

    /// The kinds that have elements or edges.
    pub fn kinds(&self) -> Vec<KindId> {
        self.sizes.keys().copied().chain(self.arcs().map(|entry| entry.0.near)).sorted().dedup().collect()
    }
}

impl Problem {
    /// Adds a row.
    pub fn add_row(&mut self, inequality: Inequality, premises: Premises, kinds: &Kinds) -> RowId {
        let terms = || inequality.terms.iter().map(|(count, factor)| (count, factor));
        let coefficients =
            self.columns().map(|(id, column)| (id, column.weight(terms(), kinds))).collect_vec();
        let row = self.simplex.add_row(inequality.constant, coefficients.into_iter());
        let terms = inequality.terms.into_iter().map(|(count, factor)| (self.counts.intern(count), factor));
        self.rows.insert(row, (terms.collect(), premises));
        row
    }

    /// Adds `column` unless it is there, and the populations at its ends.
    pub fn add_column(&mut self, column: Column, kinds: &Kinds) {
        column.arcs().iter().for_each(|arc| self.add_column(Column::Elements(arc.near), kinds));
        if !self.has(&column) {
            let terms = |row| self.rows[&row].0.iter().map(|(count, factor)| (&self.counts[*count], factor));
            self.simplex.add_column(|row| column.weight(terms(row), kinds));
            self.columns.insert(column);
        }
    }

    /// About how many numbers a round of the search has looked at since the last call.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.simplex.work) + 8 * (1 + self.columns.len() + self.counts.len())
    }

    /// Whether `column` is there.
    pub fn has(&self, column: &Column) -> bool {
        self.columns.contains(column)
    }

    /// All columns.
    pub fn columns(&self) -> impl Iterator<Item = (ColumnId, &Column)> + Clone {
        self.columns.iter().enumerate().map(|(index, column)| (ColumnId::new(index), column))
    }

    /// The column with this id.
    pub fn column(&self, id: ColumnId) -> &Column {
        &self.columns[id.index()]
    }

    /// The kinds that have a column.
    pub fn kinds(&self) -> impl Iterator<Item = KindId> + Clone {
        self.columns
            .iter()
            .filter_map(|column| if let Column::Elements(kind) = *column { Some(kind) } else { None })
    }

    /// The factor of each count in the sum of the rows with these `multipliers`, and what that sum rests on.
    pub fn combine(&self, multipliers: &Multipliers) -> (Vec<(Count, Int)>, Premises) {
        let (mut factors, mut premises) = (BTreeMap::<CountId, Int>::new(), Premises::default());
        for (row, multiplier) in multipliers {
            let (terms, own) = &self.rows[row];
            terms
                .iter()
                .for_each(|(count, factor)| *factors.entry(*count).or_default() += factor * multiplier);
            premises.include(own);
            premises.rows.insert(*row);
        }
        let factors = factors.into_iter().filter(|entry| !entry.1.is_zero());
        (factors.map(|(count, factor)| (self.counts[count].clone(), factor)).collect(), premises)
    }

    /// `solution` in terms of kinds.
    pub fn tally(&self, solution: &Solution) -> Tally {
        let columns = solution.numerators.iter().map(|(id, value)| (self.column(*id).clone(), value.clone()));
        let size =
            |(column, value)| if let Column::Elements(kind) = column { Some((kind, value)) } else { None };
        let sizes = columns.clone().filter_map(size).collect();
        Tally { columns: columns.collect(), denominator: solution.denominator.clone(), sizes }
    }
}
