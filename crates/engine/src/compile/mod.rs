//! From knowledge bases to the automaton that the lazy engine plays on.

mod axioms;
mod concepts;
mod data;
mod definitions;
mod form;
mod label;
mod opaque;
mod program;
pub mod role_automata;
mod roles;
mod rule_values;
mod rules;
mod selectors;
mod shortcuts;
mod unfolding;

use rustc_hash::{FxHashMap, FxHashSet};

use self::concepts::{Lean, Part};
pub use self::data::{DataForm, DataRestriction, Quantifier};
pub use self::definitions::{Definition, Definitions, RoleDefinition};
pub use self::form::{AtLeastId, AtMost, AtMostId, Atom, AtomLit, Element, Meaning, NormalForm, Universal};
pub use self::label::Label;
pub use self::opaque::Lens;
pub use self::program::{LabelId, Program};
use self::role_automata::RoleAutomata;
pub use self::rules::{Goal, Rule, Slot, Term, ValueId};
pub use self::selectors::Selector;
use base::budget::{Budget, Unknown};
use base::index::{Id, IdVec};
use base::literal::Signed;
use syntax::data::{Datatypes, Value};
use syntax::restrictions::Violation;
use syntax::{
    Axiom, BasicRole, Construct, DataProperty, Datatype, Edited, Individual, Literal, RBox, Role, Statement,
    Statements, Survey, Terms,
};

/// The largest number in a number restriction.
pub const LARGEST_NUMBER: u64 = 1_000_000_000_000_000_000;

/// Why an axiom has no clauses.
enum Refusal {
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

/// What some tasks need in the normal form besides the axioms.
#[derive(Clone, Default)]
pub struct Extras {
    /// Hidden individuals that keys and rules apply to.
    pub named: Vec<Individual>,
    /// Roles whose edges between individuals are all to be listed, implied ones too.
    pub listed: Vec<Role>,
    /// This many statements from the first on get selectors, where they can have one.
    pub selected: usize,
    /// Literals that stand for the values beside them.
    pub placeholders: Vec<(Literal, Value)>,
    /// Whether a proof is wanted. Fresh names then get their [`Definitions`], and the game keeps a log.
    pub proves: bool,
}

/// What is normalised: a screened knowledge base after the reductions.
pub(crate) struct Reduced<'a> {
    pub kb: Edited<'a>,
    pub survey: Survey,
    /// Properties, each with a fresh one that is to have its edges, except for those of products.
    pub steps: Vec<(BasicRole, BasicRole)>,
    /// Why a model of `kb` may be none of the original.
    pub incompleteness: Option<String>,
}

/// The normal form of a knowledge base, less the axioms that were refused.
pub(crate) struct Normalised {
    pub form: NormalForm,
    /// Some of their consequences may be in the form.
    pub refused: Vec<Violation>,
}

/// The state of one normalisation.
struct Normaliser<'a> {
    terms: &'a mut Terms,
    rbox: &'a RBox,
    automata: RoleAutomata,
    datatypes: &'a Datatypes,
    /// The same under each reading, if some datatype is unknown.
    readings: Option<[Datatypes; 3]>,
    form: NormalForm,

    /// The name of each part, positive (`true`) or negative.
    names: FxHashMap<(Part, bool), AtomLit>,
    leans: IdVec<Part, Option<Lean>>,
    /// The name below (`true`) or above each Boolean role.
    role_names: FxHashMap<(Role, bool), BasicRole>,
    listed_roles: FxHashMap<Role, BasicRole>,
    nominals: FxHashMap<Element, Atom>,
    loops: FxHashMap<BasicRole, Atom>,
    broadcasts: FxHashMap<(Vec<Atom>, AtomLit), Atom>,
    unfoldings: FxHashMap<(Role, AtomLit), AtomLit>,

    /// The literal that excuses an element from the axiom at hand.
    unless: Option<AtomLit>,

    /// What is added once all axioms are known.
    products: Vec<(Atom, BasicRole, Atom)>,
    conjoined: Vec<BasicRole>,
    asserted_values: Vec<(Individual, DataProperty, Literal, Value)>,
    defined_datatypes: FxHashSet<Datatype>,

    /// The number of basic roles before any was made here.
    user_roles: usize,
    /// Whether even simple roles may have edges that are not listed, and whether a rule took it that none has.
    has_unlisted_pairs: bool,
    reads_listed_edges: bool,
    has_nominals: bool,
    has_inverses: bool,
}

/// Brings `reduced` into normal form. New terms and hidden names are added to it.
pub(crate) fn normalise(reduced: Reduced, extras: &Extras, budget: &Budget) -> Result<Normalised, Unknown> {
    let Reduced { mut kb, mut survey, steps, incompleteness } = reduced;
    survey.datatypes.placeholders.extend(extras.placeholders.iter().cloned());
    let has_inverses = survey.logic.uses(Construct::Inverse);
    let user_roles = 2 * kb.terms.properties.len();
    let mut attempt = |has_unlisted_pairs| {
        let (mut normaliser, statements, unique_names) = Normaliser::new(&mut kb, &survey);
        normaliser.user_roles = user_roles;
        normaliser.form.definitions = extras.proves.then(Default::default);
        (normaliser.has_inverses, normaliser.has_unlisted_pairs) = (has_inverses, has_unlisted_pairs);
        normaliser.place_individuals(statements, unique_names);
        let refused = normaliser.add_all(statements, extras, budget)?;
        let has_products = !normaliser.products.is_empty();
        match normaliser.finish(extras, &steps) {
            Ok(()) => {}
            Err(Refusal::Axiom(cause)) => return Err(Unknown::Unsupported(cause)),
            Err(Refusal::Stopped(unknown)) => return Err(unknown),
        }
        normaliser.form.incompleteness = incompleteness.clone().or(normaliser.form.incompleteness);
        let misses_edges =
            normaliser.reads_listed_edges && (has_products || normaliser.form.pair_role.is_some());
        Ok((Normalised { form: normaliser.form, refused }, misses_edges))
    };
    // Whether edges are implied between arbitrary pairs shows only at the end. It is rare, so start over then.
    match attempt(false)? {
        (_, true) => Ok(attempt(true)?.0),
        (normalised, false) => Ok(normalised),
    }
}

impl<'a> Normaliser<'a> {
    /// A normaliser that holds the terms of `kb`, with the statements of `kb` and whether its names are unique.
    fn new<'k>(kb: &'a mut Edited<'k>, survey: &'a Survey) -> (Self, &'a Statements<'k>, bool) {
        let defined = |axiom: &Axiom| {
            if let Axiom::DefineDatatype(datatype, _) = *axiom { Some(datatype) } else { None }
        };
        let mut form = NormalForm {
            atoms: IdVec::filled(1 + kb.terms.classes.len(), Meaning::Plain),
            classes: kb.terms.classes.len(),
            elements: Element::PROBE.index() + 1,
            ..NormalForm::default()
        };
        form.data.properties.grow(kb.terms.data_properties.len(), Default::default);
        let Survey { rbox, datatypes, .. } = survey;
        let normaliser = Self {
            rbox,
            automata: RoleAutomata::new(kb, rbox),
            readings: datatypes.readings(kb),
            datatypes,
            form,
            names: FxHashMap::default(),
            leans: IdVec::default(),
            role_names: FxHashMap::default(),
            listed_roles: FxHashMap::default(),
            nominals: FxHashMap::default(),
            loops: FxHashMap::default(),
            broadcasts: FxHashMap::default(),
            unfoldings: FxHashMap::default(),
            unless: None,
            products: Vec::new(),
            conjoined: Vec::new(),
            asserted_values: Vec::new(),
            defined_datatypes: kb
                .statements
                .iter()
                .filter_map(|(_, statement)| defined(&statement.axiom))
                .collect(),
            user_roles: 0,
            has_unlisted_pairs: false,
            reads_listed_edges: false,
            has_nominals: false,
            has_inverses: false,
            terms: kb.terms,
        };
        (normaliser, &kb.statements, kb.unique_names)
    }

    /// Adds `statements`, and returns those that were refused.
    fn add_all(
        &mut self,
        statements: &Statements,
        extras: &Extras,
        budget: &Budget,
    ) -> Result<Vec<Violation>, Unknown> {
        self.form
            .named
            .extend(extras.named.iter().map(|&individual| self.form.element_of[individual].index()));
        let mut refused = Vec::new();
        for (index, Statement { axiom, .. }) in statements.iter() {
            if index % 1024 == 0 {
                budget.check()?;
            }
            let added = if index < extras.selected && Selector::exists_for(self.terms, axiom) {
                self.selectable(axiom).map(|selector| self.form.selectors.push((index, selector)))
            } else {
                self.axiom(axiom)
            };
            match added {
                Ok(()) => {}
                Err(Refusal::Axiom(cause)) => refused.push(Violation::new(index, cause)),
                Err(Refusal::Stopped(unknown)) => return Err(unknown),
            }
        }
        Ok(refused)
    }

    fn finish(&mut self, extras: &Extras, steps: &[(BasicRole, BasicRole)]) -> Result<(), Refusal> {
        self.form.listed = extras
            .listed
            .iter()
            .map(|&role| self.role_between_individuals(role))
            .collect::<Result<_, _>>()?;
        self.close_data_properties();
        self.widen_unknown_datatypes();
        self.name_rule_values()?;
        self.add_asserted_values()?;
        if self.form.rules.values.len() > 0 {
            self.keep_first_reading();
        }
        self.close_transitive_roles();
        self.add_products();
        for &(role, step) in steps {
            self.role_clause(vec![Signed::negative(role), Signed::positive(step)]);
        }
        self.cover_edges();
        self.form.roles = 2 * self.terms.properties.len();
        Ok(())
    }
}
