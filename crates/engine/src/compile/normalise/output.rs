//! The normal form while it is being written, with the atoms that all axioms share.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::compile::form::{Atom, AtomLit, Definition, Element, Meaning, NormalForm};
use base::budget::Unknown;
use base::index::{Id, IdVec};
use base::literal::{Signed, tidy};
use syntax::{BasicRole, DataProperty, Role, Terms};

/// Why an axiom has no clauses.
pub(super) enum Refusal {
    /// It lies outside what can be decided; the other axioms can go on without it.
    Axiom(String),
    Stopped(Unknown),
}

impl From<String> for Refusal {
    fn from(cause: String) -> Self {
        Self::Axiom(cause)
    }
}

impl From<Unknown> for Refusal {
    fn from(unknown: Unknown) -> Self {
        Self::Stopped(unknown)
    }
}

impl From<Refusal> for Unknown {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Axiom(cause) => Self::Unsupported(cause),
            Refusal::Stopped(unknown) => unknown,
        }
    }
}

/// What every part of the normalisation writes to.
pub(super) struct Output<'a> {
    pub terms: &'a mut Terms,
    pub form: NormalForm,
    /// Whether some clause so far makes a nominal true, and whether one looks along an edge backwards.
    pub has_nominals: bool,
    pub has_inverses: bool,
    /// The atom for `∃r.Self` of each forward role.
    pub loops: FxHashMap<BasicRole, Atom>,
    nominals: FxHashMap<Element, Atom>,
    broadcasts: FxHashMap<(Vec<Atom>, AtomLit), Atom>,
}

impl<'a> Output<'a> {
    /// A form with an atom for each class of `terms`, and no clause.
    pub fn new(terms: &'a mut Terms, has_inverses: bool, keeps_definitions: bool) -> Self {
        let mut form = NormalForm {
            atoms: IdVec::filled(1 + terms.classes.len(), Meaning::Plain),
            classes: terms.classes.len(),
            elements: Element::PROBE.index() + 1,
            definitions: keeps_definitions.then(Default::default),
            ..NormalForm::default()
        };
        form.data.properties.grow(terms.data_properties.len(), Default::default);
        let (loops, nominals, broadcasts) = Default::default();
        Self { terms, form, has_nominals: false, has_inverses, loops, nominals, broadcasts }
    }

    /// The atom of `{element}`.
    pub fn nominal(&mut self, element: Element) -> Atom {
        *self.nominals.entry(element).or_insert_with(|| self.form.nominal(element))
    }

    /// An atom that holds of the elements in `members`, and of those equal to them.
    pub fn marker(&mut self, members: impl Iterator<Item = Element>) -> Atom {
        let marker = self.form.atom(Meaning::Plain);
        self.form.define(Signed::positive(marker), || Definition::Any(vec![Signed::positive(Atom::TOP)]));
        self.form.assertions.extend(members.map(|element| (element, Signed::positive(marker))));
        marker
    }

    /// The atom of `∃role.Self`.
    pub fn loop_atom(&mut self, role: BasicRole) -> Atom {
        let role = BasicRole::forward(role.property());
        *self.loops.entry(role).or_insert_with(|| self.form.atom(Meaning::Loop(role)))
    }

    /// If some element has all of `senders`, every element with all of `receivers` has `target`.
    ///
    /// ```text
    /// senders ⊑ F        F ⊓ receivers ⊑ target        for a flag F
    /// ```
    pub fn broadcast(&mut self, senders: &[Atom], receivers: &[Atom], target: AtomLit) {
        let unless =
            |atoms: &[Atom], last| atoms.iter().copied().map(Signed::negative).chain([last]).collect_vec();
        let flag = *self.broadcasts.entry((receivers.to_vec(), target)).or_insert_with(|| {
            let flag = self.form.atom(Meaning::Flag);
            self.form.define(Signed::positive(flag), || {
                Definition::ForAll(Role::UNIVERSAL, unless(receivers, target))
            });
            self.form.clause(&unless(&[receivers, &[flag]].concat(), target));
            flag
        });
        self.form.clause(&unless(senders, Signed::positive(flag)));
    }

    /// A new property.
    pub fn fresh_role(&mut self) -> BasicRole {
        BasicRole::forward(self.terms.properties.fresh("role"))
    }

    /// The role that joins all pairs.
    pub fn pair_role(&mut self) -> BasicRole {
        let role = self.form.pair_role.unwrap_or_else(|| self.fresh_role());
        *self.form.pair_role.insert(role)
    }

    /// Adds a clause over the roles of an edge. One that fails on a pair without roles binds all pairs.
    pub fn role_clause(&mut self, mut clause: Vec<Signed<BasicRole>>) {
        if clause.iter().all(|lit| lit.is_positive()) {
            clause.push(Signed::negative(self.pair_role()));
        }
        if !tidy(&mut clause.clone()) {
            self.form.role_clauses.push(clause.into_iter().unique());
        }
    }

    /// Makes every listed edge, and every loop, an edge of the pair role.
    pub fn cover_edges(&mut self) {
        let Some(pair) = self.form.pair_role else { return };
        for role in self.terms.properties.ids().map(BasicRole::forward) {
            self.role_clause(vec![Signed::negative(role.inverse()), Signed::positive(pair)]);
        }
        let has_loop = self.loop_atom(pair);
        self.form.imply(Atom::TOP, Signed::positive(has_loop));
    }

    /// Whether `property` joins every element to every value. A restriction on it holds everywhere or nowhere.
    pub fn is_top(&self, property: DataProperty) -> bool {
        &self.terms[property] == DataProperty::TOP_IRI
    }

    /// A new atom that stands for `definition`.
    pub fn defined(&mut self, definition: Definition) -> AtomLit {
        let literal = Signed::positive(self.form.atom(Meaning::Plain));
        self.form.define(literal, || definition);
        literal
    }
}
