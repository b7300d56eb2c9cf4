//! Data ranges that name an unknown datatype, or one of its literals.
//!
//! The game plays under one *lens* at a time. A win counts under a [`Reading`], and a loss counts if its lemmas
//! hold however the ranges are read. Where such a name cannot matter, it is dropped here, and no lens is needed.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::data::DataForm;
use super::{Normaliser, Refusal};
use base::literal::Signed;
use syntax::data::{Reading, ValueSet};
use syntax::{DataRange, DataRangeNode, Literal};

/// A range whose values are not known.
#[derive(Clone)]
pub struct Opaque {
    /// As written, without the negations around it.
    pub range: Signed<DataRange>,
    /// Its values under each of [`Reading::ALL`].
    readings: Arc<[ValueSet]>,
}

/// How the game sees opaque ranges.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lens {
    Reading(Reading),
    /// Each element reads them as it likes. All lemmas are sound, but a win need not be a model.
    Lenient,
}

impl Default for Lens {
    fn default() -> Self {
        Self::Reading(Reading::default())
    }
}

impl Lens {
    /// The number of lenses.
    pub const COUNT: usize = Reading::ALL.len() + 1;

    /// The lens to try after this one. They form a ring.
    fn next(self) -> Self {
        match self {
            Self::Reading(reading) => {
                Reading::ALL.get(reading as usize + 1).copied().map_or(Self::Lenient, Self::Reading)
            }
            Self::Lenient => Self::default(),
        }
    }
}

impl DataForm {
    /// Turns to the next lens.
    pub fn turn_lens(&mut self) {
        self.lens = self.lens.next();
        let Lens::Reading(reading) = self.lens else { return };
        let bounds = self
            .properties
            .values_mut()
            .iter_mut()
            .flat_map(|form| form.universals.iter_mut().chain(&mut form.at_mosts));
        for rule in self.at_leasts.values_mut().chain(bounds) {
            if let Some(values) =
                rule.opaque.as_ref().and_then(|opaque| opaque.readings.get(reading as usize))
            {
                rule.values = values.clone();
            }
        }
    }
}

impl Normaliser<'_> {
    /// `range` as an opaque one, if it is.
    pub(super) fn opaque(&self, range: Signed<DataRange>) -> Result<Option<Opaque>, Refusal> {
        let Some(readings) = &self.readings else { return Ok(None) };
        if !self.datatypes.mentions_unknown(self.terms, range.id()) {
            return Ok(None);
        }
        let sets = readings.iter().map(|datatypes| datatypes.set(self.terms, range.id()));
        let signed = sets.map_ok(|values| if range.is_positive() { values } else { values.complement() });
        Ok(Some(Opaque { range, readings: signed.try_collect().map_err(|error| error.to_string())? }))
    }

    /// Keys and rules know each value under the first reading only.
    pub(super) fn keep_first_reading(&mut self) {
        let data = &mut self.form.data;
        let bounds = data
            .properties
            .values_mut()
            .iter_mut()
            .flat_map(|form| form.universals.iter_mut().chain(&mut form.at_mosts));
        for opaque in data.at_leasts.values_mut().chain(bounds).flat_map(|rule| &mut rule.opaque) {
            opaque.readings = opaque.readings[..1].into();
        }
    }

    /// The literals of unknown datatypes that stand in one of `asserted` and nowhere else. Such an assertion says
    /// only that there is a value.
    pub(super) fn lone_literals(&self, asserted: impl Iterator<Item = Literal>) -> FxHashSet<Literal> {
        if self.readings.is_none() || self.form.rules.values.len() > 0 {
            return FxHashSet::default();
        }
        let unknown = asserted.filter(|&literal| self.datatypes.is_unknown_literal(self.terms, literal));
        let mut lone: FxHashSet<_> =
            unknown.counts().into_iter().filter(|entry| entry.1 == 1).map(|entry| entry.0).collect();
        for (_, node) in self.terms.ranges.iter() {
            if let DataRangeNode::OneOf(literals) = node {
                literals.iter().for_each(|literal| _ = lone.remove(literal));
            }
        }
        lone
    }

    /// An unknown datatype that only ever admits values loses no model by admitting all of them.
    pub(super) fn widen_unknown_datatypes(&mut self) {
        let is_widened = |opaque: &Opaque| match self.terms[opaque.range.id()] {
            DataRangeNode::Datatype(datatype) => {
                opaque.range.is_positive() && !self.defined_datatypes.contains(&datatype)
            }
            _ => false,
        };
        let data = &mut self.form.data;
        let forms = data.properties.values();
        let mut admitting = data
            .at_leasts
            .values()
            .chain(forms.iter().flat_map(|form| &form.universals))
            .flat_map(|rule| &rule.opaque);
        let is_literal = |opaque: &Opaque| matches!(self.terms[opaque.range.id()], DataRangeNode::OneOf(_));
        if forms.iter().flat_map(|form| &form.at_mosts).any(|at_most| at_most.opaque.is_some())
            || !admitting.all(|opaque| is_widened(opaque) || is_literal(opaque))
        {
            return;
        }
        let universals = data.properties.values_mut().iter_mut().flat_map(|form| &mut form.universals);
        for rule in data
            .at_leasts
            .values_mut()
            .chain(universals)
            .filter(|rule| rule.opaque.as_ref().is_some_and(is_widened))
        {
            (rule.values, rule.opaque) = (ValueSet::all(), None);
        }
    }
}
