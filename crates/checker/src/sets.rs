//! Unary predicates as sets of data values, by the datatype library.

use rustc_hash::FxHashMap;
use syntax::Terms;
use syntax::data::{Datatypes, Value, ValueSet};

use crate::logic::{Logic, Term, TermForm, Unary, UnaryForm, UnaryId};

/// The members of data ranges.
pub struct Sets<'a> {
    terms: &'a Terms,
    datatypes: Datatypes,
    /// Whether `datatypes` gives the unknown datatypes their meaning. A model may choose one, and a proof may not.
    reads_unknown: bool,
    known: FxHashMap<UnaryId, Option<ValueSet>>,
}

impl<'a> Sets<'a> {
    pub(crate) fn new(terms: &'a Terms, datatypes: Datatypes, reads_unknown: bool) -> Self {
        Self { terms, datatypes, reads_unknown, known: FxHashMap::default() }
    }

    /// The value that `term` denotes, if that is known.
    pub fn value(&self, logic: &Logic, term: Term) -> Option<Value> {
        match &logic[term] {
            TermForm::Value(value) => Some(value.clone()),
            &TermForm::Literal(literal) if self.reads_unknown => {
                self.datatypes.value(self.terms, literal).ok()
            }
            _ => None,
        }
    }

    /// The data values of which `range` holds, if that is known.
    pub fn members(&mut self, logic: &Logic, range: Unary) -> Option<ValueSet> {
        if !self.known.contains_key(&range.id()) {
            let members = self.compute(logic, range.id());
            self.known.insert(range.id(), members);
        }
        let members = self.known[&range.id()].as_ref()?;
        Some(if range.is_positive() { members.clone() } else { members.complement() })
    }

    fn compute(&mut self, logic: &Logic, range: UnaryId) -> Option<ValueSet> {
        match logic[range] {
            UnaryForm::Range(range)
                if self.reads_unknown || !self.datatypes.mentions_unknown(self.terms, range) =>
            {
                self.datatypes.set(self.terms, range).ok()
            }
            UnaryForm::Is(term) => self.value(logic, term).map(ValueSet::singleton),
            UnaryForm::All(ref parts) => {
                // An enumeration is the complement of such a conjunction, so its values are taken out all at once.
                let (mut members, mut excluded) = (ValueSet::all(), Vec::new());
                for &part in parts {
                    match logic[part.id()] {
                        UnaryForm::Is(term) if !part.is_positive() => excluded.push(self.value(logic, term)?),
                        _ => members = members.intersect(&self.members(logic, part)?).ok()?,
                    }
                }
                members.intersect(&ValueSet::from_iter(excluded).complement()).ok()
            }
            _ => None,
        }
    }
}
