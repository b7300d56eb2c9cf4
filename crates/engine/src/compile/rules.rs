//! Keys and DL-safe rules. Their variables range over named individuals and over all data values. The root of the
//! game applies them, so what they ask of an individual must be visible there.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::definitions::{Definition, RoleDefinition};
use super::form::{Atom, AtomLit, Element, Meaning};
use super::{Normaliser, Refusal};

use base::index::{Id, Interner, ids};
use base::literal::Signed;
use syntax::data::{Value, ValueSet};
use syntax::{
    Argument, BasicRole, Concept, ConceptNode, DataArgument, DataProperty, DataRange, DataRangeNode, Role,
    RoleNode, RuleAtom, Terms, Variable,
};

ids! {
    /// A data value that a rule may bind.
    ValueId;
    /// A variable, numbered within its rule.
    Slot;
}

/// The most data values that are listed for keys and rules without being written out.
pub(super) const MOST_VALUES: usize = 1_000_000;
/// The most data variables of one rule that each stand in several atoms of its body.
const MOST_JOINS: usize = 12;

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
    Value(Term<Element>, DataProperty, Slot),
    InRange(Slot, DataRange, ValueSet),
}

/// A rule with one atom in its head, or with none.
#[derive(Clone)]
pub struct Rule {
    pub body: Vec<Goal>,
    pub head: Option<Goal>,
    pub slots: usize,
}

/// The rules, and the atoms through which they read and write data values.
#[derive(Clone, Default)]
pub struct RuleForm {
    pub rules: Vec<Rule>,
    /// The values that a variable is bound to. Any other value belongs to one individual alone.
    pub values: Interner<ValueId, Value>,

    /// `∃d.{v} ⊑ A`
    pub has: FxHashMap<(DataProperty, ValueId), Atom>,
    /// `A ⊑ ∃d.{v}`
    pub gives: FxHashMap<(DataProperty, ValueId), Atom>,
}

impl Rule {
    /// The owners and properties of the atoms of the body that have `slot` as their value.
    pub(super) fn reads(&self, slot: Slot) -> Vec<(Term<Element>, DataProperty)> {
        let read = |goal: &Goal| match *goal {
            Goal::Value(owner, property, value) if value == slot => Some((owner, property)),
            _ => None,
        };
        self.body.iter().filter_map(read).collect()
    }

    /// The property to which the head gives the value of `slot`.
    pub(super) fn write(&self, slot: Slot) -> Option<DataProperty> {
        match self.head {
            Some(Goal::Value(_, property, value)) if value == slot => Some(property),
            _ => None,
        }
    }

    /// Takes the ranges of `slot` out of the rule, and returns the values for which it is left with anything to say.
    fn take_ranges(&mut self, slot: Slot, terms: &mut Terms) -> DataRange {
        let is_range = |goal: &mut Goal| matches!(*goal, Goal::InRange(own, ..) if own == slot);
        let range = |goal: Goal| if let Goal::InRange(_, range, _) = goal { Some(range) } else { None };
        let allowed = self.head.take_if(is_range).and_then(range);
        let mut parts = self.body.extract_if(.., is_range).filter_map(range).collect_vec();
        parts.extend(allowed.map(|allowed| terms.ranges.intern(DataRangeNode::Not(allowed))));
        if parts.is_empty() { DataRange::ANY } else { terms.ranges.intern(DataRangeNode::And(parts.into())) }
    }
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
        for (&property, slot) in
            properties.iter().filter(|&&property| !self.is_top(property)).zip(&mut shared)
        {
            body.extend(pair.map(|owner| Goal::Value(owner, property, slot)));
        }
        let (head, slots) = (Some(Goal::Same(pair[0], pair[1], true)), 4 + roles.len() + properties.len());
        self.form.rules.rules.push(Rule { body, head, slots });
        Ok(())
    }

    pub(super) fn rule(&mut self, body: &[RuleAtom], head: &[RuleAtom]) -> Result<(), Refusal> {
        let mut variables = Interner::default();
        let body: Vec<Goal> = body.iter().map(|atom| self.goal(atom, false, &mut variables)).try_collect()?;
        let heads: Vec<Goal> = head.iter().map(|atom| self.goal(atom, true, &mut variables)).try_collect()?;
        let heads = if heads.is_empty() { vec![None] } else { heads.into_iter().map(Some).collect() };
        let slots = variables.len();
        let mut rules = heads.into_iter().map(|head| Rule { body: body.clone(), head, slots }).collect_vec();
        let values = variables.iter().filter(|(_, variable)| variable.1).map(|entry| entry.0).collect_vec();
        if rules
            .iter()
            .any(|rule| values.iter().filter(|&&slot| rule.reads(slot).len() > 1).count() > MOST_JOINS)
        {
            return Err(format!("a rule joins atoms on more than {MOST_JOINS} data variables").into());
        }
        for slot in values {
            rules = rules.into_iter().map(|rule| self.roll_up(rule, slot)).flatten_ok().try_collect()?;
        }
        self.form.rules.rules.extend(rules);
        Ok(())
    }

    /// Rules that say what `rule` does, although the data variable `slot` is bound to listed values only.
    ///
    /// `p(x, v), D(v)` becomes `(∃p.D)(x)` if `v` stands nowhere else. In `p(x, v), p(y, v), D(v)`, a value that is
    /// not listed has one owner, so a second rule with `(∃p.D)(x), x = y` covers those.
    fn roll_up(&mut self, mut rule: Rule, slot: Slot) -> Result<Vec<Rule>, Refusal> {
        let range = rule.take_ranges(slot, self.terms);
        let values = self.datatypes.set(self.terms, range).map_err(|error| error.to_string())?;
        let (reads, is_written) = (rule.reads(slot), rule.write(slot).is_some());
        let mut rules = Vec::new();
        if values.is_empty() {
            return Ok(rules);
        } else if is_written && reads.is_empty() {
            let cause = || format!("the head of a rule gives an individual more than {MOST_VALUES} values");
            for value in values.members(MOST_VALUES).ok_or_else(cause)? {
                self.form.rules.values.intern(value);
            }
        }
        if is_written || reads.len() > 1 {
            let mut joined = rule.clone();
            joined.body.push(Goal::InRange(slot, range, values));
            rules.push(joined);
        }
        if !is_written && reads.iter().map(|read| read.1).all_equal() {
            rule.body.retain(|goal| !matches!(*goal, Goal::Value(.., value) if value == slot));
            if let Some((&(owner, property), others)) = reads.split_first() {
                let some = self.terms.concept(ConceptNode::DataExists(property, range));
                let has = !self.negative_name(Signed::negative(some))?;
                rule.body.push(Goal::Is(owner, has));
                rule.body.extend(others.iter().map(|other| Goal::Same(owner, other.0, true)));
            }
            rules.push(rule);
        }
        Ok(rules)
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
            RuleAtom::Data(property, owner, DataArgument::Literal(literal)) => {
                let has = self.terms.has_value(property, literal);
                self.goal(&RuleAtom::Concept(has, owner), in_head, slots)?
            }
            RuleAtom::Data(property, owner, _) if self.is_top(property) => {
                Goal::Is(element(self, slots, owner), Signed::positive(Atom::TOP))
            }
            RuleAtom::Data(property, owner, DataArgument::Variable(variable)) => {
                Goal::Value(element(self, slots, owner), property, slots.intern((variable, true)))
            }
            RuleAtom::Range(range, _) if self.datatypes.mentions_unknown(self.terms, range) => {
                return Err("a rule tests for an unknown datatype".to_string().into());
            }
            RuleAtom::Range(range, argument) => {
                let values = self.datatypes.set(self.terms, range).map_err(|error| error.to_string())?;
                match argument {
                    DataArgument::Variable(variable) => {
                        Goal::InRange(slots.intern((variable, true)), range, values)
                    }
                    DataArgument::Literal(literal)
                        if self.datatypes.is_unknown_literal(self.terms, literal) =>
                    {
                        return Err("a rule tests a literal of an unknown datatype".to_string().into());
                    }
                    DataArgument::Literal(literal) => {
                        let value =
                            self.datatypes.value(self.terms, literal).map_err(|error| error.to_string())?;
                        let anyone = Term::Fixed(Element::PROBE);
                        Goal::Same(anyone, anyone, values.contains(&value))
                    }
                }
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
            self.form.define(Signed::positive(reaches), || Definition::Exists(role, Signed::positive(start)));
            self.universal(start, inverse, Signed::positive(reaches))?;
            self.form.clause(&[Signed::negative(reaches), Signed::negative(marker), Signed::positive(link)]);
        }
        self.listed_roles.insert(role, listed);
        self.form.define_role(listed, RoleDefinition::Role(Signed::positive(role)));
        Ok(listed)
    }
}
