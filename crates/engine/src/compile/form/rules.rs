//! Keys and DL-safe rules. Their variables range over named individuals and over all data values. The root of the
//! game applies them, so what they ask of an individual must be visible there.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::ids::{Atom, AtomLit, Element};
use base::index::{Interner, ids};
use syntax::data::{Value, ValueSet};
use syntax::{BasicRole, DataProperty, DataRange, DataRangeNode, Terms};

ids! {
    /// A data value that a rule may bind.
    ValueId;
    /// A variable, numbered within its rule.
    Slot;
}

/// The most data values that are listed for keys and rules without being written out.
pub(in crate::compile) const MOST_VALUES: usize = 1_000_000;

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
    pub(in crate::compile) fn reads(&self, slot: Slot) -> Vec<(Term<Element>, DataProperty)> {
        let read = |goal: &Goal| match *goal {
            Goal::Value(owner, property, value) if value == slot => Some((owner, property)),
            _ => None,
        };
        self.body.iter().filter_map(read).collect()
    }

    /// The property to which the head gives the value of `slot`.
    pub(in crate::compile) fn write(&self, slot: Slot) -> Option<DataProperty> {
        match self.head {
            Some(Goal::Value(_, property, value)) if value == slot => Some(property),
            _ => None,
        }
    }

    /// Takes the ranges of `slot` out of the rule, and returns the values for which it is left with anything to say.
    pub(in crate::compile) fn take_ranges(&mut self, slot: Slot, terms: &mut Terms) -> DataRange {
        let is_range = |goal: &mut Goal| matches!(*goal, Goal::InRange(own, ..) if own == slot);
        let range = |goal: Goal| if let Goal::InRange(_, range, _) = goal { Some(range) } else { None };
        let allowed = self.head.take_if(is_range).and_then(range);
        let mut parts = self.body.extract_if(.., is_range).filter_map(range).collect_vec();
        parts.extend(allowed.map(|allowed| terms.ranges.intern(DataRangeNode::Not(allowed))));
        if parts.is_empty() { DataRange::ANY } else { terms.ranges.intern(DataRangeNode::And(parts.into())) }
    }
}
