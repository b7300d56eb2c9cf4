//! Applying keys and DL-safe rules to the root's move, by indexed joins.

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::fact::{Fact, GroundLit, Nogood};
use super::grounder::Grounder;
use crate::compile::{Atom, Element, Goal, NormalForm, Rule, Slot, Term, ValueId};
use base::budget::{Budget, Unknown};
use base::grouped::Grouped;
use base::index::{Id, IdVec};
use syntax::DataProperty;

/// The instances of rules that the move on `grounder` violates.
pub(super) fn violations(grounder: &Grounder, budget: &Budget) -> Result<Vec<Nogood>, Unknown> {
    let form = &grounder.program.form;
    if form.rules.rules.is_empty() {
        return Ok(Vec::new());
    }
    // Equal individuals match alike, so one name of each class will do.
    let named = form
        .named
        .ones()
        .map(Element::new)
        .unique_by(|&element| grounder.representative(element))
        .collect_vec();
    let mut join = Join {
        grounder,
        form,
        budget,
        named: named.iter().map(|element| element.index()).collect(),
        equated: None,
        holders: named
            .iter()
            .flat_map(|&element| {
                grounder.atoms_of(element).chain([Atom::TOP]).map(move |atom| (atom, element))
            })
            .collect(),
        values: form.rules.has.iter().map(|(&key, &atom)| (atom, key)).collect(),
        bindings: IdVec::default(),
        premises: Vec::new(),
        nogoods: Vec::new(),
        steps: 0,
    };
    for rule in &form.rules.rules {
        (join.bindings, join.equated) = (IdVec::filled(rule.slots, None), None);
        join.extend(rule, &mut rule.body.iter().collect())?;
    }
    Ok(join.nogoods)
}

/// A search for the matches of one rule after another.
struct Join<'a> {
    grounder: &'a Grounder,
    form: &'a NormalForm,
    budget: &'a Budget,
    /// The individuals that variables range over.
    named: FixedBitSet,
    /// A variable with the individual that the rule has just made equal to another. Its further matches wait for the
    /// next move, so that `n` individuals with one key give `n` nogoods, and not one for each pair.
    equated: Option<(Slot, Option<usize>)>,
    /// Those of `named` that have each atom.
    holders: Grouped<Atom, Element>,
    values: FxHashMap<Atom, (DataProperty, ValueId)>,
    /// The index of the element or value that each variable stands for.
    bindings: IdVec<Slot, Option<usize>>,
    premises: Vec<GroundLit>,
    nogoods: Vec<Nogood>,
    steps: u32,
}

impl Join<'_> {
    fn get<T: Id>(&self, term: Term<T>) -> Option<T> {
        match term {
            Term::Fixed(constant) => Some(constant),
            Term::Slot(slot) => self.bindings[slot].map(T::new),
        }
    }

    fn value(&self, slot: Slot) -> Option<ValueId> {
        self.get(Term::Slot(slot))
    }

    fn free<T: Id>(&self, term: Term<T>) -> Option<Slot> {
        if let (Term::Slot(slot), None) = (term, self.get(term)) { Some(slot) } else { None }
    }

    /// Matches `goals`, the most constrained first, and checks the head for each match.
    fn extend<'r>(&mut self, rule: &'r Rule, goals: &mut Vec<&'r Goal>) -> Result<(), Unknown> {
        self.steps += 1;
        if self.steps.is_multiple_of(1024) {
            self.budget.check()?;
        }
        let best = (0..goals.len()).min_by_key(|&at| self.cost(goals[at]));
        let Some(goal) = best.map(|at| goals[at]).or(rule.head.as_ref()) else {
            self.nogoods.push(self.premises.clone());
            return Ok(());
        };
        if let Some((slot, candidates)) = self.candidates(goal, best.is_some()) {
            for candidate in candidates {
                self.bindings[slot] = Some(candidate);
                self.extend(rule, goals)?;
                if self.equated.is_some_and(|(other, bound)| other != slot && self.bindings[other] == bound) {
                    break;
                }
            }
            self.bindings[slot] = None;
            return Ok(());
        }
        let literal = self.ground_lit(goal, best.is_some());
        let holds = self.grounder.holds(literal.fact) == literal.holds;
        match best {
            Some(at) if holds => {
                goals.remove(at);
                self.premises.push(literal);
                self.extend(rule, goals)?;
                self.premises.pop();
                goals.insert(at, goal);
            }
            None if !holds => {
                self.nogoods.push([&self.premises[..], &[!literal]].concat());
                if let Goal::Same(Term::Slot(slot), _, true) = *goal {
                    self.equated = Some((slot, self.bindings[slot]));
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// A guess at how many ways there are to go on with `goal`.
    fn cost(&self, goal: &Goal) -> usize {
        let everyone = self.holders[Atom::TOP].len() + 2;
        let by_bound_ends = |first: Option<Slot>, second: Option<Slot>| match (first, second) {
            (None, None) => 0,
            (Some(_), Some(_)) => everyone,
            _ => 1,
        };
        match *goal {
            Goal::Is(term, literal) => self.free(term).map_or(0, |_| self.holders[literal.id()].len() + 1),
            Goal::Edge(from, _, to) | Goal::Same(from, to, true) => {
                by_bound_ends(self.free(from), self.free(to))
            }
            Goal::Value(owner, _, value) => {
                by_bound_ends(self.free(owner), self.value(value).is_none().then_some(value))
            }
            Goal::Same(first, second, false) => {
                self.free(first).or(self.free(second)).map_or(0, |_| everyone + 1)
            }
            Goal::InRange(value, ..) => self.value(value).map_or(everyone + 1, |_| 0),
        }
    }

    /// A free variable of `goal` and what it may stand for. An atom of the head narrows nothing.
    fn candidates(&self, goal: &Goal, in_body: bool) -> Option<(Slot, Vec<usize>)> {
        let named = |elements: &mut dyn Iterator<Item = Element>| {
            elements.map(Id::index).filter(|&index| self.named.contains(index)).collect()
        };
        let holders = |atom: Atom| self.holders[atom].iter().map(|element| element.index()).collect();

        let far_end = |from: Term<Element>, to: Term<Element>| {
            Some((self.get(from).filter(|_| in_body)?, self.free(to)?))
        };
        let anyone = |term: Term<Element>| Some((self.free(term)?, holders(Atom::TOP)));
        let any_value = |slot: Slot| {
            self.value(slot).is_none().then(|| (slot, (0..self.form.rules.values.len()).collect()))
        };
        match *goal {
            Goal::Is(term, literal) => {
                Some((self.free(term)?, holders(if in_body { literal.id() } else { Atom::TOP })))
            }
            Goal::Edge(from, role, to) => {
                let along = |from, role, to| {
                    let (from, slot) = far_end(from, to)?;
                    Some((
                        slot,
                        named(
                            &mut self
                                .grounder
                                .edges_of(from)
                                .filter(|edge| edge.1 == role)
                                .map(|edge| edge.0),
                        ),
                    ))
                };
                along(from, role, to)
                    .or_else(|| along(to, role.inverse(), from))
                    .or_else(|| anyone(from))
                    .or_else(|| anyone(to))
            }
            Goal::Same(first, second, holds) => match far_end(first, second).or(far_end(second, first)) {
                Some((known, slot)) if holds => {
                    Some((slot, named(&mut self.grounder.equals_of(known).chain([known]))))
                }
                _ => anyone(first).or_else(|| anyone(second)),
            },
            Goal::Value(owner, property, value) => match (self.get(owner), self.value(value)) {
                (Some(owner), None) if in_body => {
                    let held = self
                        .grounder
                        .atoms_of(owner)
                        .filter_map(|atom| self.values.get(&atom))
                        .filter(|held| held.0 == property);
                    Some((value, held.map(|held| held.1.index()).collect()))
                }
                (None, Some(value)) if in_body => {
                    Some((self.free(owner)?, holders(self.form.rules.has[&(property, value)])))
                }
                _ => anyone(owner).or_else(|| any_value(value)),
            },
            Goal::InRange(value, ..) => any_value(value),
        }
    }

    /// `goal`, whose variables are all bound, as a literal.
    fn ground_lit(&self, goal: &Goal, in_body: bool) -> GroundLit {
        fn bound<T>(term: Option<T>) -> T {
            term.expect("a goal without candidates has no free variable")
        }
        let rules = &self.form.rules;
        match *goal {
            Goal::Is(term, literal) => GroundLit::is(bound(self.get(term)), literal),
            Goal::Edge(from, role, to) => {
                Fact::edge(bound(self.get(from)), role, bound(self.get(to))).positive()
            }
            Goal::Same(first, second, holds) => {
                GroundLit { fact: Fact::same(bound(self.get(first)), bound(self.get(second))), holds }
            }
            Goal::Value(owner, property, value) => {
                let atoms = if in_body { &rules.has } else { &rules.gives };
                Fact::Is(bound(self.get(owner)), atoms[&(property, bound(self.value(value)))]).positive()
            }
            Goal::InRange(value, _, ref values) => GroundLit {
                fact: Fact::TRUE,
                holds: values.contains(&rules.values[bound(self.value(value))]),
            },
        }
    }
}
