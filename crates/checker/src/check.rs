//! Checks that the unravelling of a [`Model`] satisfies the user's axioms. It shares no code with the engines.
//!
//! The unravelling is infinite, so concepts are evaluated on *states*, each of which stands for many elements.
//! These can differ in what lies above their parent, so a concept may be neither surely true nor surely false
//! in a state, and an axiom passes only where it is surely true. A wrong model therefore never passes.

mod roles;
mod states;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use self::roles::Roles;
use self::states::States;
use super::Model;
use syntax::{Argument, Axiom, Bound, Concept, ConceptNode, Individual, Kb, Role, RuleAtom, Trait};

/// Checks that `model` is well formed and that its unravelling satisfies `kb`, or says what fails.
///
/// A model has no data values, so axioms that mention data are skipped. Two elements are joined by the roles
/// that the model lists and those that follow from inclusions, transitivity, chains and products, and by no
/// others: a model whose unsafe Boolean roles need edges that it does not list is rejected.
pub fn check(kb: &Kb, model: &Model) -> Result<(), String> {
    let states = States::new(kb, model)?;
    let mut checker =
        Checker { kb, model, states: &states, roles: Roles::new(kb, &states)?, known: FxHashMap::default() };
    checker.add_products();
    for statement in &kb.statements {
        if !checker.mentions_data(&statement.axiom) && !checker.satisfies(&statement.axiom) {
            return Err(format!("{}: the model does not satisfy this axiom", kb.place(statement.origin)));
        }
    }
    if kb.unique_names
        && !kb.terms.individuals.visible().map(|individual| model.individuals[individual]).all_unique()
    {
        return Err("two individuals denote one element, although names are unique".into());
    }
    Ok(())
}

struct Checker<'a> {
    kb: &'a Kb,
    model: &'a Model,
    states: &'a States<'a>,
    roles: Roles<'a>,
    /// The results of [`Self::surely`].
    known: FxHashMap<(Concept, bool), FixedBitSet>,
}

impl Checker<'_> {
    /// Joins all that may be `C` to all that may be `D`, for each `C × D ⊑ r`, until that changes nothing.
    fn add_products(&mut self) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for axiom in self.kb.axioms() {
                let (sources, targets, role) = match *axiom {
                    Axiom::Product(sources, targets, role) if !self.mentions_data(axiom) => {
                        (sources, targets, role)
                    }
                    Axiom::SubRole(Role::UNIVERSAL, role) => (Concept::TOP, Concept::TOP, role),
                    _ => continue,
                };
                let (sources, targets) = (self.possibly(sources, true), self.possibly(targets, true));
                if self.roles.add_product(&sources, &targets, role) {
                    self.known.clear();
                    changed = true;
                }
            }
        }
    }

    fn satisfies(&mut self, axiom: &Axiom) -> bool {
        let is = |role, value| vec![(role, false, value)];
        match *axiom {
            Axiom::SubClass(sub, sup) => self.includes(sub, sup),
            Axiom::EquivalentClasses(ref all) => ordered_pairs(all).all(|(sub, sup)| self.includes(sub, sup)),
            Axiom::DisjointClasses(ref all) => self.disjoint(all),
            Axiom::DisjointUnion(whole, ref parts) => {
                let mut covered = self.surely(whole, false);
                parts.iter().for_each(|&part| covered.union_with(&self.surely(part, true)));
                covered.is_full()
                    && self.disjoint(parts)
                    && parts.iter().all(|&part| self.includes(part, whole))
            }

            Axiom::SubRole(sub, sup) => self.role_includes(sub, false, sup),
            Axiom::EquivalentRoles(ref all) => {
                ordered_pairs(all).all(|(sub, sup)| self.role_includes(sub, false, sup))
            }
            Axiom::InverseRoles(one, other) => {
                self.role_includes(one, true, other) && self.role_includes(other, true, one)
            }
            Axiom::RoleTrait(Trait::Symmetric, role) => self.role_includes(role, true, role),
            Axiom::RoleTrait(Trait::Asymmetric, role) => {
                self.never(&[(role, false, true), (role, true, true)])
            }
            Axiom::DisjointRoles(ref all) => {
                ordered_pairs(all).all(|(one, other)| self.never(&[(one, false, true), (other, false, true)]))
            }
            // These define the edges that the model does not list.
            Axiom::Chain(..) | Axiom::RoleTrait(Trait::Transitive, _) => true,
            Axiom::RoleTrait(which @ (Trait::Reflexive | Trait::Irreflexive), role) => {
                self.loops(role, which == Trait::Reflexive).is_full()
            }
            Axiom::RoleTrait(which @ (Trait::Functional | Trait::InverseFunctional), role) => {
                let path = [(role, which == Trait::InverseFunctional, true)];
                self.roles.at_most(1, &path, &self.states.all()).is_full()
            }
            Axiom::Domain(role, concept) => (&self.roles.at_most(0, &is(role, true), &self.states.all())
                | &self.surely(concept, true))
                .is_full(),
            Axiom::Range(role, concept) => {
                let outside = self.possibly(concept, false);
                self.roles.at_most(0, &is(role, true), &outside).is_full()
            }
            Axiom::Product(sources, targets, role) => {
                let (sources, targets) = (self.possibly(sources, true), self.possibly(targets, true));
                self.roles.is_basic(role)
                    || sources.is_subset(&self.roles.at_most(0, &is(role, false), &targets))
            }

            Axiom::Instance(individual, concept) => {
                self.surely(concept, true).contains(self.state(individual))
            }
            Axiom::Related(source, role, target) => {
                self.roles.joins(role, true, self.state(source), self.state(target))
            }
            Axiom::Same(ref all) => all.iter().map(|&individual| self.state(individual)).all_equal(),
            Axiom::Different(ref all) => all.iter().map(|&individual| self.state(individual)).all_unique(),
            Axiom::Key(concept, ref roles, _) => {
                let (named, members) = (self.named(), self.possibly(concept, true));
                let members = named.iter().copied().filter(|&state| members.contains(state)).collect_vec();
                let shared = |role, pair: [usize; 2]| {
                    named
                        .iter()
                        .any(|&value| pair.iter().all(|&from| !self.roles.joins(role, false, from, value)))
                };
                !ordered_pairs(&members).any(|pair| roles.iter().all(|&role| shared(role, pair.into())))
            }
            Axiom::Rule { ref body, ref head } => self.satisfies_rule(body, head),
            Axiom::Declare(_) => true,
            _ => false,
        }
    }

    fn includes(&mut self, sub: Concept, sup: Concept) -> bool {
        self.possibly(sub, true).is_subset(&self.surely(sup, true))
    }

    fn disjoint(&mut self, all: &[Concept]) -> bool {
        ordered_pairs(all).all(|(one, other)| self.possibly(one, true).is_subset(&self.surely(other, false)))
    }

    /// Whether `sup` includes `sub`, or the inverse of `sub`. Between properties that is so by construction.
    fn role_includes(&self, sub: Role, inverted: bool, sup: Role) -> bool {
        let derived = self.roles.is_basic(sub) && self.roles.is_basic(sup);
        derived || self.never(&[(sub, inverted, true), (sup, false, false)])
    }

    fn never(&self, test: &roles::Test) -> bool {
        self.roles.at_most(0, test, &self.states.all()).is_full()
    }

    fn satisfies_rule(&mut self, body: &[RuleAtom], head: &[RuleAtom]) -> bool {
        let arguments = |atom: &RuleAtom| match *atom {
            RuleAtom::Concept(_, only) => vec![only],
            RuleAtom::Role(_, one, other) | RuleAtom::Same(one, other) | RuleAtom::Different(one, other) => {
                vec![one, other]
            }
            _ => Vec::new(),
        };
        let arguments = body.iter().chain(head).flat_map(arguments).unique().collect_vec();
        let values = |argument: &Argument| match *argument {
            Argument::Variable(_) => self.named(),
            Argument::Individual(individual) => vec![self.state(individual)],
        };
        arguments.iter().map(values).collect_vec().into_iter().multi_cartesian_product().all(|values| {
            let at: FxHashMap<_, _> = arguments.iter().zip(values).collect();
            let mut surely = |atom: &RuleAtom, value| match atom {
                RuleAtom::Concept(concept, only) => self.surely(*concept, value).contains(at[only]),
                RuleAtom::Role(role, source, target) => {
                    self.roles.joins(*role, value, at[source], at[target])
                }
                RuleAtom::Same(one, other) => (at[one] == at[other]) == value,
                RuleAtom::Different(one, other) => (at[one] != at[other]) == value,
                _ => false,
            };
            body.iter().any(|atom| surely(atom, false))
                || (!head.is_empty() && head.iter().all(|atom| surely(atom, true)))
        })
    }

    fn state(&self, individual: Individual) -> usize {
        self.states.of_root(self.model.individuals[individual])
    }

    fn named(&self) -> Vec<usize> {
        self.kb.terms.individuals.visible().map(|individual| self.state(individual)).unique().collect()
    }

    /// The states in which `concept` may have `value` for some element.
    fn possibly(&mut self, concept: Concept, value: bool) -> FixedBitSet {
        let mut states = self.surely(concept, !value);
        states.toggle_range(..);
        states
    }

    /// The states in which `concept` is known to have `value` for every element.
    fn surely(&mut self, concept: Concept, value: bool) -> FixedBitSet {
        if let Some(known) = self.known.get(&(concept, value)) {
            return known.clone();
        }
        let (states, node) = (self.states, &self.kb.terms[concept]);
        let result = match *node {
            ConceptNode::Top => states.select(|_| value),
            ConceptNode::Bottom => states.select(|_| !value),
            ConceptNode::Class(class) => {
                states.select(|state| states.node(state).classes.contains(&class) == value)
            }
            ConceptNode::OneOf(ref all) => {
                states.select(|state| all.iter().any(|&one| self.state(one) == state) == value)
            }
            ConceptNode::Not(inner) => self.surely(inner, !value),
            ConceptNode::And(ref parts) | ConceptNode::Or(ref parts) => {
                let needs_all = matches!(node, ConceptNode::And(_)) == value;
                let parts = parts.iter().map(|&part| self.surely(part, value));
                parts.fold(states.select(|_| needs_all), |so_far, part| {
                    if needs_all { &so_far & &part } else { &so_far | &part }
                })
            }
            ConceptNode::Exists(role, filler) => self.at_least(1, role, (filler, true), value),
            ConceptNode::ForAll(role, filler) => self.at_least(1, role, (filler, false), !value),
            ConceptNode::Count(bound, number, role, filler) => {
                let mut reaches = |number, value| self.at_least(number, role, (filler, true), value);
                let number = u128::from(number);
                match bound {
                    Bound::AtLeast => reaches(number, value),
                    Bound::AtMost => reaches(number + 1, !value),
                    Bound::Exactly if value => &reaches(number, true) & &reaches(number + 1, false),
                    Bound::Exactly => &reaches(number, false) | &reaches(number + 1, true),
                }
            }
            ConceptNode::HasSelf(role) => self.loops(role, value),
            ConceptNode::DataExists(..) | ConceptNode::DataForAll(..) | ConceptNode::DataCount(..) => {
                states.select(|_| false)
            }
        };
        self.known.insert((concept, value), result.clone());
        result
    }

    /// Where it is known to be `value` that `number` successors give the filler the truth value beside it.
    fn at_least(
        &mut self,
        number: u128,
        role: Role,
        (filler, sign): (Concept, bool),
        value: bool,
    ) -> FixedBitSet {
        if number == 0 {
            self.states.select(|_| value)
        } else if value {
            let targets = self.surely(filler, sign);
            self.roles.at_least(number, role, &targets)
        } else {
            let targets = self.possibly(filler, sign);
            self.roles.at_most(number - 1, &[(role, false, true)], &targets)
        }
    }

    fn loops(&self, role: Role, value: bool) -> FixedBitSet {
        self.states.select(|state| self.roles.joins(role, value, state, state))
    }

    fn mentions_data(&self, axiom: &Axiom) -> bool {
        let mut pending = match *axiom {
            Axiom::SubClass(one, other) | Axiom::Product(one, other, _) => vec![one, other],
            Axiom::EquivalentClasses(ref all) | Axiom::DisjointClasses(ref all) => all.to_vec(),
            Axiom::DisjointUnion(whole, ref parts) => [&[whole], &**parts].concat(),
            Axiom::Domain(_, concept) | Axiom::Range(_, concept) | Axiom::Instance(_, concept) => {
                vec![concept]
            }
            Axiom::Key(concept, _, ref data) if data.is_empty() => vec![concept],
            Axiom::Rule { ref body, ref head } => {
                let mut concepts = Vec::new();
                for atom in body.iter().chain(head) {
                    match *atom {
                        RuleAtom::Concept(concept, _) => concepts.push(concept),
                        RuleAtom::Data(..) | RuleAtom::Range(..) | RuleAtom::BuiltIn(..) => return true,
                        RuleAtom::Role(..) | RuleAtom::Same(..) | RuleAtom::Different(..) => {}
                    }
                }
                concepts
            }
            Axiom::Key(..)
            | Axiom::SubDataProperty(..)
            | Axiom::EquivalentDataProperties(_)
            | Axiom::DisjointDataProperties(_)
            | Axiom::DataDomain(..)
            | Axiom::DataRange(..)
            | Axiom::FunctionalData(_)
            | Axiom::DefineDatatype(..)
            | Axiom::HasValue(..)
            | Axiom::LacksValue(..) => return true,
            _ => Vec::new(),
        };
        while let Some(concept) = pending.pop() {
            match self.kb.terms[concept] {
                ConceptNode::DataExists(..) | ConceptNode::DataForAll(..) | ConceptNode::DataCount(..) => {
                    return true;
                }
                ConceptNode::And(ref parts) | ConceptNode::Or(ref parts) => pending.extend(parts),
                ConceptNode::Not(inner)
                | ConceptNode::Exists(_, inner)
                | ConceptNode::ForAll(_, inner)
                | ConceptNode::Count(_, _, _, inner) => pending.push(inner),
                _ => {}
            }
        }
        false
    }
}

/// The pairs of items at different places in `items`, in both orders.
fn ordered_pairs<T: Copy>(items: &[T]) -> impl Iterator<Item = (T, T)> {
    items.iter().copied().permutations(2).map(|pair| (pair[0], pair[1]))
}
