//! Where an unknown datatype cannot matter, it is dropped, so that the game needs to try no other lens.

use rustc_hash::FxHashSet;

use super::output::Output;
use crate::compile::form::Opaque;
use syntax::data::ValueSet;
use syntax::{Axiom, DataRangeNode, Datatype, Statements};

/// Keys and rules know each value under the first reading only.
pub(super) fn keep_first_reading(out: &mut Output) {
    for opaque in out.form.data.restrictions_mut().flat_map(|rule| &mut rule.opaque) {
        opaque.readings = opaque.readings[..1].into();
    }
}

/// An unknown datatype that only ever admits values loses no model by admitting all of them.
pub(super) fn widen_unknown_datatypes(out: &mut Output, statements: &Statements) {
    let definition =
        |axiom: &Axiom| if let Axiom::DefineDatatype(datatype, _) = *axiom { Some(datatype) } else { None };
    let defined: FxHashSet<Datatype> =
        statements.iter().filter_map(|entry| definition(&entry.1.axiom)).collect();
    let is_widened = |opaque: &Opaque| match out.terms[opaque.range.id()] {
        DataRangeNode::Datatype(datatype) => opaque.range.is_positive() && !defined.contains(&datatype),
        _ => false,
    };
    let data = &mut out.form.data;
    let forms = data.properties.values();
    let mut admitting = data
        .at_leasts
        .values()
        .chain(forms.iter().flat_map(|form| &form.universals))
        .flat_map(|rule| &rule.opaque);
    let is_literal = |opaque: &Opaque| matches!(out.terms[opaque.range.id()], DataRangeNode::OneOf(_));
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
