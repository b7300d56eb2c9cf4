//! Data ranges that name an unknown datatype, or one of its literals.
//!
//! The game plays under one *lens* at a time. A win counts under a [`Reading`], and a loss counts if its nogoods
//! hold however the ranges are read.

use std::sync::Arc;

use base::literal::Signed;
use syntax::DataRange;
use syntax::data::{Reading, ValueSet};

/// A range whose values are not known.
#[derive(Clone)]
pub struct Opaque {
    /// As written, without the negations around it.
    pub range: Signed<DataRange>,
    /// Its values under each of [`Reading::ALL`].
    pub(in crate::compile) readings: Arc<[ValueSet]>,
}

/// How the game sees opaque ranges.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lens {
    Reading(Reading),
    /// Each element reads them as it likes. All nogoods are sound, but a win need not be a model.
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
    pub(super) fn next(self) -> Self {
        match self {
            Self::Reading(reading) => {
                Reading::ALL.get(reading as usize + 1).copied().map_or(Self::Lenient, Self::Reading)
            }
            Self::Lenient => Self::default(),
        }
    }
}
