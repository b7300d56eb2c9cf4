//! Each kind of axiom in terms of clauses.

use itertools::Itertools;

use super::concepts::Part;
use super::definitions::Definition;
use super::form::{Atom, Element, Meaning};
use super::{Normaliser, Refusal};
use base::index::Id;
use base::literal::Signed;
use solvers::partition::Partition;
use syntax::{Axiom, Bound, Concept, ConceptNode, DataRange, Individual, Role, RoleNode, Statements, Trait};

/// Past this many disjoint concepts, a tree of names takes the place of a clause for each pair.
const PAIRWISE_UP_TO: usize = 12;

impl Normaliser<'_> {
    /// Gives each individual an element, the same one for those that are asserted to be equal.
    pub(super) fn place_individuals(&mut self, statements: &Statements, unique_names: bool) {
        let mut equal = Partition::new();
        for (_, statement) in statements.iter() {
            if let Axiom::Same(members) = &statement.axiom {
                members.windows(2).for_each(|pair| equal.join(pair[0], pair[1]));
            }
        }
        self.form.named.grow(self.form.elements + self.terms.individuals.len());
        for individual in self.terms.individuals.ids() {
            let leader = equal.leader(individual);
            let element =
                if leader == individual { self.form.element() } else { self.form.element_of[leader] };
            self.form.element_of.push(element);
            if !self.terms.individuals.is_hidden(individual)
                && self.form.named.put(element.index())
                && unique_names
            {
                self.form.clause(&[]);
            }
        }
        if unique_names {
            self.form.unique = self.form.named.clone();
        }
    }

    /// Adds the clauses of `axiom`.
    pub(super) fn axiom(&mut self, axiom: &Axiom) -> Result<(), Refusal> {
        match *axiom {
            Axiom::Declare(_) | Axiom::Same(_) | Axiom::DefineDatatype(..) => {}
            Axiom::Unsupported { ref cause, .. } => return Err(cause.to_string().into()),

            Axiom::SubClass(sub, sup) => self.include(sub, sup)?,
            Axiom::EquivalentClasses(ref concepts) => {
                let is_class = |&&concept: &&Concept| matches!(self.terms[concept], ConceptNode::Class(_));
                if let Some(&hub) = concepts.iter().find(is_class).or(concepts.first()) {
                    for &other in concepts.iter().filter(|&&other| other != hub) {
                        self.include(hub, other)?;
                        self.include(other, hub)?;
                    }
                }
            }
            Axiom::DisjointClasses(ref concepts) => self.disjoint(concepts)?,
            Axiom::DisjointUnion(whole, ref parts) => {
                let union = self.terms.or(parts.clone());
                self.axiom(&Axiom::EquivalentClasses([whole, union].into()))?;
                self.disjoint(parts)?;
            }

            Axiom::SubRole(sub, sup) => self.include_role(sub, sup)?,
            Axiom::EquivalentRoles(ref roles) => {
                for (&sub, &sup) in roles.iter().zip(roles.iter().cycle().skip(1)) {
                    self.include_role(sub, sup)?;
                }
            }
            Axiom::InverseRoles(first, second) => {
                self.has_inverses = true;
                let inverse = self.terms.inverse(second);
                self.axiom(&Axiom::EquivalentRoles([first, inverse].into()))?;
            }
            Axiom::DisjointRoles(ref roles) => {
                for (at, &first) in roles.iter().enumerate() {
                    self.expect_listed(Signed::negative(first))?;
                    for &second in &roles[..at] {
                        self.require_roles(&[], &[first, second].map(Signed::negative));
                    }
                }
            }
            Axiom::Chain(ref members, head) => match self.terms[head] {
                // The role automata read these.
                RoleNode::Basic(_) | RoleNode::Universal => {}
                RoleNode::Empty => {
                    let path =
                        members.iter().rfold(Concept::TOP, |rest, &role| self.terms.exists(role, rest));
                    self.include(path, Concept::BOTTOM)?;
                }
                _ => return Err("a role chain must be included in a property".to_string().into()),
            },
            Axiom::Domain(role, concept) => {
                let inverse = self.terms.inverse(role);
                self.axiom(&Axiom::Range(inverse, concept))?;
            }
            Axiom::Range(role, concept) => {
                self.everywhere(ConceptNode::ForAll(role, concept))?;
            }
            Axiom::RoleTrait(role_trait, role) => self.role_trait(role_trait, role)?,
            Axiom::Product(first, second, role) => {
                let [first, second] =
                    [first, second].map(|concept| self.negative_name(Signed::negative(concept)));
                let product = (first?.id(), self.role_below(role)?, second?.id());
                self.products.push(product);
            }

            Axiom::SubDataProperty(..)
            | Axiom::EquivalentDataProperties(_)
            | Axiom::DisjointDataProperties(_) => {
                self.data_property_axiom(axiom)?;
            }
            Axiom::DataDomain(property, concept) => {
                let some = self.terms.concept(ConceptNode::DataExists(property, DataRange::ANY));
                self.include(some, concept)?;
            }
            Axiom::DataRange(property, range) => self.everywhere(ConceptNode::DataForAll(property, range))?,
            Axiom::FunctionalData(property) => {
                self.everywhere(ConceptNode::DataCount(Bound::AtMost, 1, property, DataRange::ANY))?;
            }
            Axiom::Key(concept, ref roles, ref properties) => self.key(concept, roles, properties)?,
            Axiom::Rule { ref body, ref head } => self.rule(body, head)?,

            Axiom::Instance(individual, concept) => self.assert(individual, Signed::positive(concept))?,
            Axiom::Related(from, role, to) => match self.terms[role] {
                RoleNode::Not(absent) => {
                    let target = self.terms.nominal(to);
                    let related = self.terms.exists(absent, target);
                    self.assert(from, Signed::negative(related))?;
                }
                _ => {
                    let edge = (self.form.element_of[from], self.role_below(role)?, self.form.element_of[to]);
                    self.form.edges.push(edge);
                }
            },
            Axiom::HasValue(individual, property, literal) => {
                self.assert_value(individual, property, literal)?
            }
            Axiom::LacksValue(individual, property, literal) => {
                let has = self.terms.has_value(property, literal);
                self.assert(individual, Signed::negative(has))?;
            }
            Axiom::Different(ref members) => {
                let elements = members.iter().map(|&member| self.form.element_of[member]).collect_vec();
                if !elements.iter().all_unique() {
                    self.form.clause(&[]);
                }
                self.form.different.push(elements);
            }
        }
        Ok(())
    }

    fn include(&mut self, sub: Concept, sup: Concept) -> Result<(), Refusal> {
        self.state(&[Signed::negative(sub), Signed::positive(sup)])
    }

    /// Adds `⊤ ⊑ parts` as part of the axiom at hand.
    fn state(&mut self, parts: &[Part]) -> Result<(), Refusal> {
        let unless = self.unless;
        self.require(unless.as_slice(), parts)
    }

    fn everywhere(&mut self, node: ConceptNode) -> Result<(), Refusal> {
        let concept = self.terms.concept(node);
        self.state(&[Signed::positive(concept)])
    }

    pub(super) fn assert(&mut self, individual: Individual, part: Part) -> Result<(), Refusal> {
        let name = self.name(part)?;
        self.form.assertions.push((self.form.element_of[individual], name));
        Ok(())
    }

    fn disjoint(&mut self, concepts: &[Concept]) -> Result<(), Refusal> {
        if concepts.len() <= PAIRWISE_UP_TO {
            for (at, &first) in concepts.iter().enumerate() {
                concepts[..at]
                    .iter()
                    .try_for_each(|&second| self.state(&[first, second].map(Signed::negative)))?;
            }
            return Ok(());
        }
        // Each member raises its own path in a binary tree of names, where siblings exclude each other.
        let mut layer: Vec<Atom> = concepts
            .iter()
            .map(|&concept| self.negative_name(Signed::negative(concept)).map(Signed::id))
            .try_collect()?;
        while layer.len() > 1 {
            let parents = layer.chunks(2).map(|siblings| match *siblings {
                [left, right] => {
                    let parent = self.form.atom(Meaning::Plain);
                    self.form.define(Signed::positive(parent), || {
                        Definition::Any([left, right].map(Signed::positive).into())
                    });
                    self.form
                        .clause(&[&[left, right].map(Signed::negative), self.unless.as_slice()].concat());
                    siblings.iter().for_each(|&child| self.form.imply(child, Signed::positive(parent)));
                    parent
                }
                _ => siblings[0],
            });
            layer = parents.collect();
        }
        Ok(())
    }

    fn include_role(&mut self, sub: Role, sup: Role) -> Result<(), Refusal> {
        match (self.terms[sub].clone(), self.terms[sup].clone()) {
            (RoleNode::Or(parts), _) => {
                return parts.iter().try_for_each(|&part| self.include_role(part, sup));
            }
            (_, RoleNode::And(parts)) => {
                return parts.iter().try_for_each(|&part| self.include_role(sub, part));
            }
            (_, RoleNode::Universal) => return Ok(()),
            (_, RoleNode::Empty) => return self.universal(Atom::TOP, sub, Signed::negative(Atom::TOP)),
            (RoleNode::Universal, RoleNode::Basic(role)) => {
                self.products.push((Atom::TOP, role, Atom::TOP));
                return Ok(());
            }
            (RoleNode::Basic(_), RoleNode::Basic(_)) => {}
            _ => {
                self.expect_listed(Signed::negative(sub))?;
                self.expect_listed(Signed::positive(sup))?;
            }
        }
        self.require_roles(&[], &[Signed::negative(sub), Signed::positive(sup)]);
        Ok(())
    }

    fn role_trait(&mut self, role_trait: Trait, role: Role) -> Result<(), Refusal> {
        let inverse = self.terms.inverse(role);
        self.has_inverses |= !matches!(role_trait, Trait::Transitive | Trait::Functional);
        match role_trait {
            Trait::Transitive => self.axiom(&Axiom::Chain([role, role].into(), role)),
            Trait::Functional => self.everywhere(ConceptNode::Count(Bound::AtMost, 1, role, Concept::TOP)),
            Trait::InverseFunctional => self.role_trait(Trait::Functional, inverse),
            Trait::Symmetric => self.include_role(inverse, role),
            Trait::Asymmetric => self.axiom(&Axiom::DisjointRoles([role, inverse].into())),
            Trait::Reflexive => self.everywhere(ConceptNode::HasSelf(role)),
            Trait::Irreflexive => {
                let has_loop = self.terms.concept(ConceptNode::HasSelf(role));
                self.include(has_loop, Concept::BOTTOM)
            }
        }
    }

    /// The atom of `{element}`.
    pub(super) fn nominal(&mut self, element: Element) -> Atom {
        *self.nominals.entry(element).or_insert_with(|| self.form.nominal(element))
    }
}
