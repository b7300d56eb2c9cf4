//! Restrictions on data properties. Data values have no successors, so they need no positions: the
//! restrictions of one letter are a counting problem of their own.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::form::{Atom, AtomLit, Meaning};
use super::opaque::{Lens, Opaque};
use super::{Normaliser, Refusal};
use base::index::{Id, IdVec};
use base::literal::Signed;
use syntax::data::{Value, ValueSet};
use syntax::{Axiom, Bound, ConceptNode, DataProperty, DataRange, DataRangeNode, Individual, Literal};

/// `guard ⊑ ∀property.values`, or with a count `guard ⊑ ≥count property.values` or `≤count`.
#[derive(Clone)]
pub struct DataRestriction {
    pub guard: AtomLit,
    pub count: u64,
    pub property: DataProperty,
    pub values: ValueSet,
    /// The range, if it names an unknown datatype. `values` is then one of its many readings.
    pub opaque: Option<Opaque>,
}

/// The restrictions from above on one data property.
#[derive(Clone, Default)]
pub struct PropertyForm {
    /// The property and all above it.
    pub supers: Vec<DataProperty>,
    pub disjoint: Vec<DataProperty>,
    pub universals: Vec<DataRestriction>,
    /// For each value `v`, the guards of `∀property.¬{v}`. There may be one for each literal of the ABox.
    pub exclusions: FxHashMap<Value, Vec<AtomLit>>,
    pub at_mosts: Vec<DataRestriction>,
}

/// All restrictions on data properties.
#[derive(Clone, Default)]
pub struct DataForm {
    /// The at-least restrictions, by their guards.
    pub at_leasts: FxHashMap<Atom, DataRestriction>,
    pub properties: IdVec<DataProperty, PropertyForm>,
    pub lens: Lens,
}

impl DataForm {
    /// The forms of `property` and of the properties above it.
    pub fn above(&self, property: DataProperty) -> impl Iterator<Item = &PropertyForm> + Clone {
        self.properties[property].supers.iter().map(|&sup| &self.properties[sup])
    }

    /// The guards under which `property` cannot have `value`.
    pub fn guards_against<'a>(
        &'a self,
        property: DataProperty,
        value: &'a Value,
    ) -> impl Iterator<Item = AtomLit> {
        self.above(property).flat_map(move |form| {
            let violated = form
                .universals
                .iter()
                .filter(move |rule| rule.opaque.is_none() && !rule.values.contains(value));
            violated.map(|rule| rule.guard).chain(form.exclusions.get(value).into_iter().flatten().copied())
        })
    }
}

impl Normaliser<'_> {
    fn restriction(
        &mut self,
        guard: AtomLit,
        count: u64,
        property: DataProperty,
        mut range: Signed<DataRange>,
    ) -> Result<DataRestriction, Refusal> {
        self.expect_ordinary(property)?;
        while let DataRangeNode::Not(inner) = self.terms[range.id()] {
            range = !range.map(|_| inner);
        }
        let values = self.datatypes.set(self.terms, range.id()).map_err(|error| error.to_string())?;
        let values = if range.is_positive() { values } else { values.complement() };
        Ok(DataRestriction { guard, count, property, values, opaque: self.opaque(range)? })
    }

    pub(super) fn expect_ordinary(&self, property: DataProperty) -> Result<(), Refusal> {
        if &self.terms[property] == DataProperty::TOP_IRI {
            return Err("OWL 2 DL allows owl:topDataProperty only as a super-property".to_string().into());
        }
        Ok(())
    }

    /// Adds `guard ⊑ ∀property.range`.
    pub(super) fn data_universal(
        &mut self,
        guard: AtomLit,
        property: DataProperty,
        range: Signed<DataRange>,
    ) -> Result<(), Refusal> {
        let rule = self.restriction(guard, 0, property, range)?;
        let form = &mut self.form.data.properties[property];
        match rule.values.complement().as_singleton() {
            Some(value) if rule.opaque.is_none() => {
                form.exclusions.entry(value.clone()).or_default().push(guard)
            }
            _ => form.universals.push(rule),
        }
        Ok(())
    }

    /// Adds `guard ⊑ ≥count property.range` or `≤count`.
    pub(super) fn data_restriction(
        &mut self,
        guard: Atom,
        bound: Bound,
        count: u64,
        property: DataProperty,
        range: Signed<DataRange>,
    ) -> Result<(), Refusal> {
        let restriction = self.restriction(Signed::positive(guard), count, property, range)?;
        if bound == Bound::AtMost {
            self.form.data.properties[property].at_mosts.push(restriction);
        } else {
            self.form.atoms[guard] = Meaning::Data;
            self.form.data.at_leasts.insert(guard, restriction);
        }
        Ok(())
    }

    pub(super) fn data_property_axiom(&mut self, axiom: &Axiom) -> Result<(), Refusal> {
        match axiom {
            &Axiom::SubDataProperty(sub, sup) => {
                self.expect_ordinary(sub)?;
                self.form.data.properties[sub].supers.push(sup);
            }
            Axiom::EquivalentDataProperties(members) => {
                for (&sub, &sup) in members.iter().zip(members.iter().cycle().skip(1)) {
                    self.data_property_axiom(&Axiom::SubDataProperty(sub, sup))?;
                }
            }
            Axiom::DisjointDataProperties(members) => {
                for (at, &member) in members.iter().enumerate() {
                    self.expect_ordinary(member)?;
                    self.form.data.properties[member]
                        .disjoint
                        .extend(members[..at].iter().chain(&members[at + 1..]));
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Notes an assertion for [`Self::add_asserted_values`].
    pub(super) fn assert_value(
        &mut self,
        individual: Individual,
        property: DataProperty,
        literal: Literal,
    ) -> Result<(), Refusal> {
        self.expect_ordinary(property)?;
        let value = self.datatypes.value(self.terms, literal).map_err(|error| error.to_string())?;
        self.asserted_values.push((individual, property, literal, value));
        Ok(())
    }

    /// Closes the hierarchy of data properties.
    pub(super) fn close_data_properties(&mut self) {
        let properties = &mut self.form.data.properties;
        for property in properties.ids() {
            let mut supers = IndexSet::from([property]);
            let mut next = 0;
            while let Some(&sub) = supers.get_index(next) {
                supers.extend(&properties[sub].supers);
                next += 1;
            }
            properties[property].supers = supers.into_iter().collect();
        }
        if let Some(bottom) = self.terms.data_properties.find(DataProperty::BOTTOM_IRI) {
            let (guard, values) = (Signed::positive(Atom::TOP), ValueSet::all().complement());
            properties[bottom].universals.push(DataRestriction {
                guard,
                count: 0,
                property: bottom,
                values,
                opaque: None,
            });
        }
    }

    /// Adds the data assertions. One that no count can see is checked here, once, and needs no atom.
    pub(super) fn add_asserted_values(&mut self) -> Result<(), Refusal> {
        let data = &self.form.data;
        let is_free = |form: &PropertyForm| {
            form.at_mosts.is_empty()
                && form.disjoint.is_empty()
                && form.universals.iter().all(|rule| rule.opaque.is_none())
        };
        let free: Vec<bool> =
            data.properties.ids().map(|property| data.above(property).all(is_free)).collect();
        let lone = self.lone_literals(self.asserted_values.iter().map(|asserted| asserted.2));
        for (individual, property, literal, value) in std::mem::take(&mut self.asserted_values) {
            if free[property.index()] && !self.datatypes.is_unknown_literal(self.terms, literal) {
                let element = self.form.element_of[individual];
                let guards = self.form.data.guards_against(property, &value);
                self.form.assertions.extend(guards.map(|guard| (element, !guard)));
            } else if lone.contains(&literal) {
                let some = self.terms.concept(ConceptNode::DataExists(property, DataRange::ANY));
                self.assert(individual, Signed::positive(some))?;
            } else {
                let has = self.terms.has_value(property, literal);
                self.assert(individual, Signed::positive(has))?;
            }
        }
        Ok(())
    }
}
