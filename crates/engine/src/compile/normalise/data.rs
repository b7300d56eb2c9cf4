//! Restrictions and axioms on data properties, with their ranges evaluated to sets of values.

use indexmap::IndexSet;
use itertools::Itertools;

use super::output::{Output, Refusal};
use crate::compile::form::{Atom, AtomLit, DataRestriction, Meaning, Opaque};
use base::literal::Signed;
use syntax::data::{Datatypes, ValueSet};
use syntax::{Axiom, Bound, DataProperty, DataRange, DataRangeNode};

/// Evaluates data ranges.
pub(super) struct DataNormaliser<'a> {
    pub datatypes: &'a Datatypes,
    /// The same under each reading, if some datatype is unknown.
    pub readings: Option<&'a [Datatypes; 3]>,
}

impl DataNormaliser<'_> {
    fn restriction(
        &self,
        out: &mut Output,
        guard: AtomLit,
        count: u64,
        property: DataProperty,
        mut range: Signed<DataRange>,
    ) -> Result<DataRestriction, Refusal> {
        while let DataRangeNode::Not(inner) = out.terms[range.id()] {
            range = !range.map(|_| inner);
        }
        let values = self.datatypes.set(out.terms, range.id()).map_err(|error| error.to_string())?;
        let values = if range.is_positive() { values } else { values.complement() };
        let opaque = self.opaque(out, range)?;
        if opaque.is_some() && out.is_top(property) {
            return Err("owl:topDataProperty is restricted to an unknown datatype".to_string().into());
        }
        Ok(DataRestriction { guard, count, property, values, range: Some(range), opaque })
    }

    /// `range` as an opaque one, if it is.
    pub fn opaque(&self, out: &Output, range: Signed<DataRange>) -> Result<Option<Opaque>, Refusal> {
        let Some(readings) = &self.readings else { return Ok(None) };
        if !self.datatypes.mentions_unknown(out.terms, range.id()) {
            return Ok(None);
        }
        let sets = readings.iter().map(|datatypes| datatypes.set(out.terms, range.id()));
        let signed = sets.map_ok(|values| if range.is_positive() { values } else { values.complement() });
        Ok(Some(Opaque { range, readings: signed.try_collect().map_err(|error| error.to_string())? }))
    }

    /// Adds `guard ⊑ ∀property.range`.
    pub fn data_universal(
        &self,
        out: &mut Output,
        guard: AtomLit,
        property: DataProperty,
        range: Signed<DataRange>,
    ) -> Result<(), Refusal> {
        let rule = self.restriction(out, guard, 0, property, range)?;
        if !out.is_top(property) {
            out.form.data.add_universal(rule);
        } else if !rule.values.complement().is_empty() {
            out.form.clause(&[!guard]);
        }
        Ok(())
    }

    /// Adds `guard ⊑ ≥count property.range` or `≤count`.
    pub fn data_restriction(
        &self,
        out: &mut Output,
        guard: Atom,
        bound: Bound,
        count: u64,
        property: DataProperty,
        range: Signed<DataRange>,
    ) -> Result<(), Refusal> {
        let restriction = self.restriction(out, Signed::positive(guard), count, property, range)?;
        if out.is_top(property) {
            let size = restriction.values.size();
            if if bound == Bound::AtMost { size > count } else { size < count } {
                out.form.clause(&[Signed::negative(guard)]);
            }
        } else if bound == Bound::AtMost {
            out.form.data.properties[property].at_mosts.push(restriction);
        } else {
            out.form.atoms[guard] = Meaning::Data;
            out.form.data.at_leasts.insert(guard, restriction);
        }
        Ok(())
    }

    /// Adds an inclusion, an equivalence or a disjointness of data properties.
    pub fn data_property_axiom(&self, out: &mut Output, axiom: &Axiom) -> Result<(), Refusal> {
        match axiom {
            &Axiom::SubDataProperty(_, sup) if out.is_top(sup) => {}
            &Axiom::SubDataProperty(sub, _) if out.is_top(sub) => {
                return Err("OWL 2 DL puts no other property above owl:topDataProperty".to_string().into());
            }
            &Axiom::SubDataProperty(sub, sup) => out.form.data.properties[sub].supers.push(sup),
            Axiom::EquivalentDataProperties(members) => {
                for (&sub, &sup) in members.iter().zip(members.iter().cycle().skip(1)) {
                    self.data_property_axiom(out, &Axiom::SubDataProperty(sub, sup))?;
                }
            }
            Axiom::DisjointDataProperties(members) => {
                for (at, &member) in members.iter().enumerate() {
                    for &other in members[..at].iter().chain(&members[at + 1..]) {
                        if out.is_top(other) {
                            let nothing = Signed::negative(DataRange::ANY);
                            self.data_universal(out, Signed::positive(Atom::TOP), member, nothing)?;
                        } else if !out.is_top(member) {
                            out.form.data.properties[member].disjoint.push(other);
                        }
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// Closes the hierarchy of data properties.
pub(super) fn close_data_properties(out: &mut Output) {
    let properties = &mut out.form.data.properties;
    for property in properties.ids() {
        let mut supers = IndexSet::from([property]);
        let mut next = 0;
        while let Some(&sub) = supers.get_index(next) {
            supers.extend(&properties[sub].supers);
            next += 1;
        }
        properties[property].supers = supers.into_iter().collect();
    }
    if let Some(bottom) = out.terms.data_properties.find(DataProperty::BOTTOM_IRI) {
        let (guard, values) = (Signed::positive(Atom::TOP), ValueSet::all().complement());
        out.form.data.add_universal(DataRestriction::universal(guard, bottom, values));
    }
}
