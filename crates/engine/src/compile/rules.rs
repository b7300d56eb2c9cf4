//! Keys and DL-safe rules. Their variables range over named individuals and data values, so the root of the
//! game applies them, and what they ask of an individual must be visible there.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::data::DataRestriction;
use super::form::{Atom, AtomLit, Element, Meaning};
use super::{Normaliser, Refusal};
use base::index::{Id, Interner, ids};
use base::literal::Signed;
use syntax::data::{Value, ValueSet, cells};
use syntax::{Argument, BasicRole, Concept, DataArgument, DataProperty, Role, RoleNode, RuleAtom, Variable};

ids! {
    /// A data value that a rule may bind.
    ValueId;
    /// A variable, numbered within its rule.
    Slot;
}

/// The most data values that are listed for keys.
const MOST_VALUES: u64 = 1_000_000;

/// A variable or a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term<T> {
    Slot(Slot),
    Fixed(T),
}

/// An atom of a rule, over the atoms and roles of the normal form.
#[derive(Clone)]
pub enum Goal {
    Is(Term<Element>, AtomLit),
    Edge(Term<Element>, BasicRole, Term<Element>),
    Same(Term<Element>, Term<Element>, bool),
    Value(Term<Element>, DataProperty, Term<ValueId>),
    InRange(Term<ValueId>, ValueSet),
}

/// A rule with one atom in its head, or with none.
#[derive(Clone)]
pub struct Rule {
    pub body: Vec<Goal>,
    pub head: Option<Goal>,
    pub slots: usize,
    /// A key compares any data values; a rule sees only those that some literal names.
    pub is_key: bool,
}

/// The rules, and the atoms through which they read and write data values.
#[derive(Clone, Default)]
pub struct RuleForm {
    pub rules: Vec<Rule>,
    /// The values of literals, and after the first `literals` of them, those of small value spaces.
    pub values: Interner<ValueId, Value>,
    pub literals: usize,
    /// `∃d.{v} ⊑ A`
    pub has: FxHashMap<(DataProperty, ValueId), Atom>,
    /// `A ⊑ ∃d.{v}`
    pub gives: FxHashMap<(DataProperty, ValueId), Atom>,
}

impl Normaliser<'_> {
    pub(super) fn key(
        &mut self,
        concept: Concept,
        roles: &[Role],
        properties: &[DataProperty],
    ) -> Result<(), Refusal> {
        let member = Signed::positive(self.negative_name(Signed::negative(concept))?.id());
        let pair = [0, 1].map(|slot| Term::Slot(Slot::new(slot)));
        let mut shared = (2..).map(Slot::new);
        let mut body = pair.map(|owner| Goal::Is(owner, member)).to_vec();
        for (&role, slot) in roles.iter().zip(&mut shared) {
            let role = self.role_between_individuals(role)?;
            body.extend(pair.map(|owner| Goal::Edge(owner, role, Term::Slot(slot))));
        }
        for (&property, slot) in properties.iter().zip(&mut shared) {
            self.expect_ordinary(property)?;
            body.extend(pair.map(|owner| Goal::Value(owner, property, Term::Slot(slot))));
        }
        let (head, slots) = (Some(Goal::Same(pair[0], pair[1], true)), 4 + roles.len() + properties.len());
        self.form.rules.rules.push(Rule { body, head, slots, is_key: true });
        Ok(())
    }

    pub(super) fn rule(&mut self, body: &[RuleAtom], head: &[RuleAtom]) -> Result<(), Refusal> {
        let mut variables = Interner::default();
        let body: Vec<Goal> = body.iter().map(|atom| self.goal(atom, false, &mut variables)).try_collect()?;
        let heads: Vec<Goal> = head.iter().map(|atom| self.goal(atom, true, &mut variables)).try_collect()?;
        let heads = if heads.is_empty() { vec![None] } else { heads.into_iter().map(Some).collect() };
        let rules = heads.into_iter().map(|head| Rule {
            body: body.clone(),
            head,
            slots: variables.len(),
            is_key: false,
        });
        self.form.rules.rules.extend(rules);
        Ok(())
    }

    fn goal(
        &mut self,
        atom: &RuleAtom,
        in_head: bool,
        slots: &mut Interner<Slot, (Variable, bool)>,
    ) -> Result<Goal, Refusal> {
        let element = |this: &Self, slots: &mut Interner<_, _>, argument| match argument {
            Argument::Variable(variable) => Term::Slot(slots.intern((variable, false))),
            Argument::Individual(individual) => Term::Fixed(this.form.element_of[individual]),
        };
        let value = |this: &mut Self, slots: &mut Interner<_, _>, argument| match argument {
            DataArgument::Variable(variable) => Ok(Term::Slot(slots.intern((variable, true)))),
            DataArgument::Literal(literal) => match this.datatypes.value(this.terms, literal) {
                Ok(value) => Ok(Term::Fixed(this.form.rules.values.intern(value))),
                Err(error) => Err(error.to_string()),
            },
        };
        Ok(match *atom {
            RuleAtom::Concept(concept, argument) => {
                let name = if in_head {
                    self.name(Signed::positive(concept))?
                } else {
                    !self.negative_name(Signed::negative(concept))?
                };
                Goal::Is(element(self, slots, argument), name)
            }
            RuleAtom::Role(role, from, to) => {
                let role =
                    if in_head { self.role_below(role)? } else { self.role_between_individuals(role)? };
                Goal::Edge(element(self, slots, from), role, element(self, slots, to))
            }
            RuleAtom::Same(first, second) => {
                Goal::Same(element(self, slots, first), element(self, slots, second), true)
            }
            RuleAtom::Different(first, second) => {
                Goal::Same(element(self, slots, first), element(self, slots, second), false)
            }
            RuleAtom::Data(property, owner, argument) => {
                self.expect_ordinary(property)?;
                Goal::Value(element(self, slots, owner), property, value(self, slots, argument)?)
            }
            RuleAtom::Range(range, _) if self.datatypes.mentions_unknown(self.terms, range) => {
                return Err("a rule tests for an unknown datatype".to_string().into());
            }
            RuleAtom::Range(range, argument) => {
                let values = self.datatypes.set(self.terms, range).map_err(|error| error.to_string())?;
                Goal::InRange(value(self, slots, argument)?, values)
            }
            RuleAtom::BuiltIn(ref name, _) => {
                return Err(format!("the SWRL built-in {name} is outside OWL 2 DL").into());
            }
        })
    }

    /// A basic role that lists all edges of `role` between individuals, implied ones too.
    pub(super) fn role_between_individuals(&mut self, role: Role) -> Result<BasicRole, Refusal> {
        if let RoleNode::Basic(basic) = self.terms[role]
            && self.is_simple(basic)
            && !self.has_unlisted_pairs
        {
            self.reads_listed_edges = true;
            return Ok(basic);
        }
        if let Some(&known) = self.listed_roles.get(&role) {
            return Ok(known);
        }
        // For each individual b: {b} ⊑ ∀role⁻.Y, and Y ⊑ ∃listed.{b} for the individuals.
        let individuals = self.form.element_of.values().iter().copied().unique().collect_vec();
        let (listed, inverse, marker) =
            (self.fresh_role(), self.terms.inverse(role), self.marker(individuals.iter().copied()));
        for target in individuals {
            let (reaches, link) =
                (self.form.atom(Meaning::Plain), self.form.atom(Meaning::Link(listed, target)));
            let start = self.nominal(target);
            self.universal(start, inverse, Signed::positive(reaches))?;
            self.form.clause(&[Signed::negative(reaches), Signed::negative(marker), Signed::positive(link)]);
        }
        self.listed_roles.insert(role, listed);
        Ok(listed)
    }

    /// Lists the data values that rules may bind, and gives each the atoms that read and write it.
    pub(super) fn name_rule_values(&mut self) -> Result<(), Refusal> {
        let property =
            |goal: &Goal| if let Goal::Value(_, property, _) = *goal { Some(property) } else { None };
        let rules = &self.form.rules.rules;
        let read = rules.iter().flat_map(|rule| &rule.body).filter_map(property).unique().collect_vec();
        let written = rules.iter().flat_map(|rule| &rule.head).filter_map(property).unique().collect_vec();
        if read.is_empty() && written.is_empty() {
            return Ok(());
        }
        for (literal, _) in self.terms.literals.iter() {
            if let Ok(value) = self.datatypes.value(self.terms, literal) {
                self.form.rules.values.intern(value);
            }
        }
        self.form.rules.literals = self.form.rules.values.len();
        if rules.iter().any(|rule| rule.is_key) {
            self.list_scarce_values(&read)?;
        }
        for (id, value) in self.form.rules.values.clone().iter() {
            for &property in &read {
                let atom = self.form.atom(Meaning::Plain);
                self.form.data.properties[property]
                    .exclusions
                    .entry(value.clone())
                    .or_default()
                    .push(Signed::negative(atom));
                self.form.rules.has.insert((property, id), atom);
            }
            for &property in &written {
                let (atom, values) = (self.form.atom(Meaning::Data), ValueSet::singleton(value.clone()));
                let at_least = DataRestriction {
                    guard: Signed::positive(atom),
                    count: 1,
                    property,
                    values,
                    opaque: None,
                };
                self.form.data.at_leasts.insert(atom, at_least);
                self.form.rules.gives.insert((property, id), atom);
            }
        }
        Ok(())
    }

    /// Individuals can avoid sharing an unnamed value unless the values of its kind are too few. Those are
    /// listed, so that keys can see them.
    fn list_scarce_values(&mut self, keyed: &[DataProperty]) -> Result<(), Refusal> {
        let data = &self.form.data;
        let mut related: FxHashSet<DataProperty> = keyed.iter().copied().collect();
        loop {
            let before = related.len();
            for (_, form) in data.properties.iter() {
                if form.supers.iter().chain(&form.disjoint).any(|other| related.contains(other)) {
                    related.extend(&form.supers);
                }
            }
            if related.len() == before {
                break;
            }
        }
        let is_open = |rule: &&DataRestriction| {
            related.contains(&rule.property) && rule.values.as_singleton().is_none()
        };
        let at_leasts =
            data.at_leasts.values().filter(is_open).sorted_by_key(|at_least| at_least.guard).collect_vec();
        let wanted = at_leasts.iter().fold(0u64, |sum, at_least| sum.saturating_add(at_least.count));
        let enough =
            wanted.saturating_mul(self.form.elements as u64).saturating_add(self.form.rules.literals as u64);
        let bounds = data
            .properties
            .values()
            .iter()
            .flat_map(|form| form.universals.iter().chain(&form.at_mosts))
            .filter(is_open);
        let sets = at_leasts.iter().copied().chain(bounds).map(|rule| &rule.values).collect_vec();
        for (cell, _) in cells(&sets, at_leasts.len())?.into_iter().filter(|(cell, _)| cell.size() < enough) {
            let members = cell.members(MOST_VALUES as usize);
            let members = members.ok_or_else(|| {
                format!("a key would have to compare more than {MOST_VALUES} unnamed values")
            })?;
            for member in members {
                self.form.rules.values.intern(member);
            }
        }
        Ok(())
    }
}
