//! Restrictions on data properties. Data values have no successors, so they need no positions: the
//! restrictions of one letter are a counting problem of their own.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::form::{Atom, AtomLit, Meaning};
use super::opaque::{Lens, Opaque};
use super::{Normaliser, Refusal};
use base::index::{Id, IdVec};
use base::literal::Signed;
use syntax::data::{Span, SpanIndex, Value, ValueSet};
use syntax::{Axiom, Bound, ConceptNode, DataProperty, DataRange, DataRangeNode, Individual, Literal};

/// `guard ⊑ ∀property.values`, or with a count `guard ⊑ ≥count property.values` or `≤count`.
#[derive(Clone)]
pub struct DataRestriction {
    /// The literal that switches it on.
    pub guard: AtomLit,
    /// 0 for a universal restriction.
    pub count: u64,
    /// What it restricts.
    pub property: DataProperty,
    /// The members of its range.
    pub values: ValueSet,
    /// The range, if it names an unknown datatype. `values` is then one of its many readings.
    pub opaque: Option<Opaque>,
}

/// The most universal restrictions with a positive guard that each asserted value is compared with. Past that,
/// it is cheaper to go by the atoms of the value's owner.
const FEW_GUARDED: usize = 16;

/// The restrictions from above on one data property.
#[derive(Clone, Default)]
pub struct PropertyForm {
    /// The property and all above it.
    pub supers: Vec<DataProperty>,
    /// The properties that share no value with it.
    pub disjoint: Vec<DataProperty>,
    /// The universal restrictions, except for the exclusions.
    pub universals: Vec<DataRestriction>,
    /// For each value `v`, the guards of `∀property.¬{v}`. There may be one for each literal of the ABox.
    pub exclusions: FxHashMap<Value, Vec<AtomLit>>,
    /// The at-most restrictions.
    pub at_mosts: Vec<DataRestriction>,
    /// The universal restrictions with a negative guard, by the values that they forbid.
    forbidding: SpanIndex,
    /// The restrictions that are tried one by one: those that bind every element, and the opaque ones.
    unindexed: Vec<UpperBound>,
}

/// A restriction from above, by its place in a [`PropertyForm`].
#[derive(Clone, Copy)]
enum UpperBound {
    Universal(usize),
    AtMost(usize),
}

/// How a restriction speaks of its values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quantifier {
    /// There are `count` of them or more.
    AtLeast,
    /// There are `count` of them or fewer.
    AtMost,
    /// There are no others.
    All,
}

/// All restrictions on data properties.
#[derive(Clone, Default)]
pub struct DataForm {
    /// The at-least restrictions, by their guards.
    pub at_leasts: FxHashMap<Atom, DataRestriction>,
    /// The restrictions from above.
    pub properties: IdVec<DataProperty, PropertyForm>,
    /// How opaque ranges are read.
    pub lens: Lens,
    /// The restrictions from above that a true atom switches on.
    guarded: FxHashMap<Atom, Vec<(DataProperty, UpperBound)>>,
}

impl PropertyForm {
    fn get(&self, bound: UpperBound) -> (Quantifier, &DataRestriction) {
        match bound {
            UpperBound::Universal(at) => (Quantifier::All, &self.universals[at]),
            UpperBound::AtMost(at) => (Quantifier::AtMost, &self.at_mosts[at]),
        }
    }

    /// The restrictions that neither [`Self::forbidding`] nor [`DataForm::guarded_by`] finds.
    pub fn unindexed(&self) -> impl Iterator<Item = (Quantifier, &DataRestriction)> {
        self.unindexed.iter().map(|&bound| self.get(bound))
    }

    /// The universal restrictions with a negative guard that may forbid a value within `spans`.
    pub fn forbidding(&self, spans: &[Span]) -> impl Iterator<Item = &DataRestriction> + use<'_> {
        self.forbidding.near(spans).into_iter().map(|at| &self.universals[at])
    }
}

impl DataRestriction {
    /// `guard ⊑ ∀property.values`
    pub(super) fn universal(guard: AtomLit, property: DataProperty, values: ValueSet) -> Self {
        Self { guard, count: 0, property, values, opaque: None }
    }

    /// Whether this universal restriction forbids `value`, however unknown datatypes are read.
    pub fn forbids(&self, value: &Value) -> bool {
        self.opaque.is_none() && !self.values.contains(value)
    }

    fn is_guarded(&self) -> bool {
        self.guard.is_positive() && self.guard.id() != Atom::TOP && self.opaque.is_none()
    }
}

impl DataForm {
    /// The forms of `property` and of the properties above it.
    pub fn above(&self, property: DataProperty) -> impl Iterator<Item = &PropertyForm> + Clone {
        self.properties[property].supers.iter().map(|&sup| &self.properties[sup])
    }

    /// The restrictions from above that `atom` switches on, without the exclusions and the opaque ones.
    pub fn guarded_by(&self, atom: Atom) -> impl Iterator<Item = (Quantifier, &DataRestriction)> {
        self.guarded
            .get(&atom)
            .into_iter()
            .flatten()
            .map(|&(property, bound)| self.properties[property].get(bound))
    }

    /// The guards under which `property` cannot have `value`, except for those of [`Self::guarded_by`].
    pub fn guards_against(&self, property: DataProperty, value: &Value) -> SmallVec<[AtomLit; 4]> {
        let mut guards = SmallVec::new();
        for form in self.above(property) {
            let unindexed = form.unindexed().filter(|entry| entry.0 == Quantifier::All).map(|entry| entry.1);
            let span = (!form.forbidding.is_empty()).then(|| Span::of(value));
            let near = unindexed.chain(form.forbidding(span.as_slice()));
            guards.extend(near.filter(|rule| rule.forbids(value)).map(|rule| rule.guard));
            guards.extend(form.exclusions.get(value).into_iter().flatten().copied());
        }
        guards
    }

    /// Adds a universal restriction.
    pub(super) fn add_universal(&mut self, rule: DataRestriction) {
        let form = &mut self.properties[rule.property];
        match rule.values.complement().as_singleton() {
            Some(value) if rule.opaque.is_none() => {
                form.exclusions.entry(value.clone()).or_default().push(rule.guard)
            }
            _ => form.universals.push(rule),
        }
    }

    /// Indexes the restrictions from above, once all are known.
    fn index(&mut self) {
        for form in self.properties.values_mut() {
            let universals = (0..form.universals.len()).map(UpperBound::Universal);
            let mut forbidden = Vec::new();
            for bound in universals.chain((0..form.at_mosts.len()).map(UpperBound::AtMost)) {
                match (bound, form.get(bound).1) {
                    (_, rule) if rule.is_guarded() => {
                        self.guarded.entry(rule.guard.id()).or_default().push((rule.property, bound));
                    }
                    (UpperBound::Universal(at), rule)
                        if !rule.guard.is_positive() && rule.opaque.is_none() =>
                    {
                        forbidden.push((at, rule.values.complement()));
                    }
                    _ => form.unindexed.push(bound),
                }
            }
            form.forbidding = SpanIndex::new(forbidden);
        }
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
        while let DataRangeNode::Not(inner) = self.terms[range.id()] {
            range = !range.map(|_| inner);
        }
        let values = self.datatypes.set(self.terms, range.id()).map_err(|error| error.to_string())?;
        let values = if range.is_positive() { values } else { values.complement() };
        let opaque = self.opaque(range)?;
        if opaque.is_some() && self.is_top(property) {
            return Err("owl:topDataProperty is restricted to an unknown datatype".to_string().into());
        }
        Ok(DataRestriction { guard, count, property, values, opaque })
    }

    /// Whether `property` joins every element to every value. A restriction on it holds everywhere or nowhere.
    pub(super) fn is_top(&self, property: DataProperty) -> bool {
        &self.terms[property] == DataProperty::TOP_IRI
    }

    /// Adds `guard ⊑ ∀property.range`.
    pub(super) fn data_universal(
        &mut self,
        guard: AtomLit,
        property: DataProperty,
        range: Signed<DataRange>,
    ) -> Result<(), Refusal> {
        let rule = self.restriction(guard, 0, property, range)?;
        if !self.is_top(property) {
            self.form.data.add_universal(rule);
        } else if !rule.values.complement().is_empty() {
            self.form.clause(&[!guard]);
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
        if self.is_top(property) {
            let size = restriction.values.size();
            if if bound == Bound::AtMost { size > count } else { size < count } {
                self.form.clause(&[Signed::negative(guard)]);
            }
        } else if bound == Bound::AtMost {
            self.form.data.properties[property].at_mosts.push(restriction);
        } else {
            self.form.atoms[guard] = Meaning::Data;
            self.form.data.at_leasts.insert(guard, restriction);
        }
        Ok(())
    }

    /// Adds an inclusion, an equivalence or a disjointness of data properties.
    pub(super) fn data_property_axiom(&mut self, axiom: &Axiom) -> Result<(), Refusal> {
        match axiom {
            &Axiom::SubDataProperty(_, sup) if self.is_top(sup) => {}
            &Axiom::SubDataProperty(sub, _) if self.is_top(sub) => {
                return Err("OWL 2 DL puts no other property above owl:topDataProperty".to_string().into());
            }
            &Axiom::SubDataProperty(sub, sup) => self.form.data.properties[sub].supers.push(sup),
            Axiom::EquivalentDataProperties(members) => {
                for (&sub, &sup) in members.iter().zip(members.iter().cycle().skip(1)) {
                    self.data_property_axiom(&Axiom::SubDataProperty(sub, sup))?;
                }
            }
            Axiom::DisjointDataProperties(members) => {
                for (at, &member) in members.iter().enumerate() {
                    for &other in members[..at].iter().chain(&members[at + 1..]) {
                        if self.is_top(other) {
                            let nothing = Signed::negative(DataRange::ANY);
                            self.data_universal(Signed::positive(Atom::TOP), member, nothing)?;
                        } else if !self.is_top(member) {
                            self.form.data.properties[member].disjoint.push(other);
                        }
                    }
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
        let value = self.datatypes.value(self.terms, literal).map_err(|error| error.to_string())?;
        if !self.is_top(property) {
            self.asserted_values.push((individual, property, literal, value));
        }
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
            self.form.data.add_universal(DataRestriction::universal(guard, bottom, values));
        }
    }

    /// Adds the data assertions. Each is compared with the universal restrictions here, once. One that no count can
    /// see then needs no atom.
    pub(super) fn add_asserted_values(&mut self) -> Result<(), Refusal> {
        self.form.data.index();
        let data = &self.form.data;
        // For each property whose values need no atom, the restrictions that `guards_against` leaves out.
        let few_guarded = |property: DataProperty| {
            let universals = data.above(property).flat_map(|form| &form.universals);
            let guarded =
                universals.clone().filter(|rule| rule.is_guarded()).take(FEW_GUARDED + 1).collect_vec();
            let is_free =
                data.above(property).all(|form| form.at_mosts.is_empty() && form.disjoint.is_empty())
                    && universals.clone().all(|rule| rule.opaque.is_none())
                    && guarded.len() <= FEW_GUARDED;
            is_free.then(|| guarded.into_iter().cloned().collect_vec())
        };
        let free = data.properties.ids().map(few_guarded).collect_vec();
        let lone = self.lone_literals(self.asserted_values.iter().map(|asserted| asserted.2));
        for (individual, property, literal, value) in std::mem::take(&mut self.asserted_values) {
            let (element, free) = (self.form.element_of[individual], &free[property.index()]);
            if !self.datatypes.is_unknown_literal(self.terms, literal) {
                let mut guards = self.form.data.guards_against(property, &value);
                guards
                    .extend(free.iter().flatten().filter(|rule| rule.forbids(&value)).map(|rule| rule.guard));
                self.form.assertions.extend(guards.into_iter().map(|guard| (element, !guard)));
                if free.is_some() {
                    continue;
                }
            }
            let has = if lone.contains(&literal) {
                self.terms.concept(ConceptNode::DataExists(property, DataRange::ANY))
            } else {
                self.terms.has_value(property, literal)
            };
            self.assert(individual, Signed::positive(has))?;
        }
        Ok(())
    }
}
