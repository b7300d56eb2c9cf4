//! Each kind of axiom in terms of inclusions, role clauses and assertions.
//!
//! ```text
//! C ⊑ D               ⊤ ⊑ ¬C ⊔ D                 functional r        ⊤ ⊑ ≤1 r.⊤
//! C ≡ D               C ⊑ D,  D ⊑ C              symmetric r         r⁻ ⊑ r
//! disjoint C, D       ⊤ ⊑ ¬C ⊔ ¬D                asymmetric r        disjoint r, r⁻
//! range r : C         ⊤ ⊑ ∀r.C                   reflexive r         ⊤ ⊑ ∃r.Self
//! domain r : C        ⊤ ⊑ ∀r⁻.C                  irreflexive r       ∃r.Self ⊑ ⊥
//! (a, b) : ¬r         a : ¬∃r.{b}                r ∘ s ⊑ t           read by the automaton of t
//! ```

use itertools::Itertools;

use super::assertions::AssertedValue;
use super::concepts::ConceptNormaliser;
use super::output::{Output, Refusal};
use super::rules::RuleNormaliser;
use crate::compile::form::{Atom, Definition, Element, Meaning, Selector};
use base::literal::Signed;
use syntax::{
    Axiom, BasicRole, Bound, Concept, ConceptNode, DataProperty, DataRange, Individual, Literal, Part, Role,
    RoleNode, Trait,
};

/// Past this many disjoint concepts, a tree of names takes the place of a clause for each pair.
const PAIRWISE_UP_TO: usize = 12;

/// Takes axioms apart, and hands the parts on.
pub(super) struct AxiomNormaliser<'a> {
    pub concepts: ConceptNormaliser<'a>,
    pub rules: RuleNormaliser,
    /// Each `C × D ⊑ r` and each data assertion. They are added once all other axioms are known.
    pub products: Vec<(Atom, BasicRole, Atom)>,
    pub asserted_values: Vec<AssertedValue>,
}

impl AxiomNormaliser<'_> {
    /// Adds the clauses of `axiom`.
    pub fn axiom(&mut self, out: &mut Output, axiom: &Axiom) -> Result<(), Refusal> {
        match *axiom {
            Axiom::Declare(_) | Axiom::Same(_) | Axiom::DefineDatatype(..) => {}
            Axiom::Unsupported { ref cause, .. } => return Err(cause.to_string().into()),

            Axiom::SubClass(sub, sup) => self.include(out, sub, sup)?,
            Axiom::EquivalentClasses(ref concepts) => {
                let is_class = |&&concept: &&Concept| matches!(out.terms[concept], ConceptNode::Class(_));
                if let Some(&hub) = concepts.iter().find(is_class).or(concepts.first()) {
                    for &other in concepts.iter().filter(|&&other| other != hub) {
                        self.include(out, hub, other)?;
                        self.include(out, other, hub)?;
                    }
                }
            }
            Axiom::DisjointClasses(ref concepts) => self.disjoint(out, concepts)?,
            Axiom::DisjointUnion(whole, ref parts) => {
                let union = out.terms.or(parts.clone());
                self.axiom(out, &Axiom::EquivalentClasses([whole, union].into()))?;
                self.disjoint(out, parts)?;
            }

            Axiom::SubRole(sub, sup) => self.include_role(out, sub, sup)?,
            Axiom::EquivalentRoles(ref roles) => {
                for (&sub, &sup) in roles.iter().zip(roles.iter().cycle().skip(1)) {
                    self.include_role(out, sub, sup)?;
                }
            }
            Axiom::InverseRoles(first, second) => {
                out.has_inverses = true;
                let inverse = out.terms.inverse(second);
                self.axiom(out, &Axiom::EquivalentRoles([first, inverse].into()))?;
            }
            Axiom::DisjointRoles(ref roles) => {
                for (at, &first) in roles.iter().enumerate() {
                    self.concepts.roles.expect_listed(out, Signed::negative(first))?;
                    for &second in &roles[..at] {
                        self.concepts.roles.require_roles(out, &[], &[first, second].map(Signed::negative));
                    }
                }
            }
            Axiom::Chain(ref members, head) => match out.terms[head] {
                // The role automata read these.
                RoleNode::Basic(_) | RoleNode::Universal => {}
                RoleNode::Empty => {
                    let path = members.iter().rfold(Concept::TOP, |rest, &role| out.terms.exists(role, rest));
                    self.include(out, path, Concept::BOTTOM)?;
                }
                _ => return Err("a role chain must be included in a property".to_string().into()),
            },
            Axiom::Domain(role, concept) => {
                let inverse = out.terms.inverse(role);
                self.axiom(out, &Axiom::Range(inverse, concept))?;
            }
            Axiom::Range(role, concept) => {
                self.everywhere(out, ConceptNode::ForAll(role, concept))?;
            }
            Axiom::RoleTrait(role_trait, role) => self.role_trait(out, role_trait, role)?,
            Axiom::Product(first, second, role) => {
                let [first, second] = [first, second]
                    .map(|concept| self.concepts.negative_name(out, Signed::negative(concept)));
                let product = (first?.id(), self.concepts.roles.role_below(out, role)?, second?.id());
                self.products.push(product);
            }

            Axiom::SubDataProperty(..)
            | Axiom::EquivalentDataProperties(_)
            | Axiom::DisjointDataProperties(_) => {
                self.concepts.data.data_property_axiom(out, axiom)?;
            }
            Axiom::DataDomain(property, concept) => {
                let some = out.terms.concept(ConceptNode::DataExists(property, DataRange::ANY));
                self.include(out, some, concept)?;
            }
            Axiom::DataRange(property, range) => {
                self.everywhere(out, ConceptNode::DataForAll(property, range))?
            }
            Axiom::FunctionalData(property) => {
                self.everywhere(out, ConceptNode::DataCount(Bound::AtMost, 1, property, DataRange::ANY))?;
            }
            Axiom::Key(concept, ref roles, ref properties) => {
                self.rules.key(out, &mut self.concepts, concept, roles, properties)?
            }
            Axiom::Rule { ref body, ref head } => self.rules.rule(out, &mut self.concepts, body, head)?,

            Axiom::Instance(individual, concept) => {
                self.concepts.assert(out, individual, Signed::positive(concept))?
            }
            Axiom::Related(from, role, to) => match out.terms[role] {
                RoleNode::Not(absent) => {
                    let target = out.terms.nominal(to);
                    let related = out.terms.exists(absent, target);
                    self.concepts.assert(out, from, Signed::negative(related))?;
                }
                _ => {
                    let edge = (
                        out.form.element_of[from],
                        self.concepts.roles.role_below(out, role)?,
                        out.form.element_of[to],
                    );
                    out.form.edges.push(edge);
                }
            },
            Axiom::HasValue(individual, property, literal) => {
                self.assert_value(out, individual, property, literal)?
            }
            Axiom::LacksValue(individual, property, literal) => {
                let has = out.terms.has_value(property, literal);
                self.concepts.assert(out, individual, Signed::negative(has))?;
            }
            Axiom::Different(ref members) => {
                let elements = members.iter().map(|&member| out.form.element_of[member]).collect_vec();
                if !elements.iter().all_unique() {
                    out.form.clause(&[]);
                }
                out.form.different.push(elements);
            }
        }
        Ok(())
    }

    /// Adds `axiom`, which can have a selector, switched off.
    pub fn selectable(&mut self, out: &mut Output, axiom: &Axiom) -> Result<Selector, Refusal> {
        match *axiom {
            Axiom::Related(from, role, to) => Ok(Selector::Edge(
                out.form.element_of[from],
                self.concepts.roles.role_below(out, role)?,
                out.form.element_of[to],
            )),
            Axiom::Instance(individual, concept) => Ok(Selector::Is(
                out.form.element_of[individual],
                self.concepts.name(out, Signed::positive(concept))?,
            )),
            Axiom::HasValue(individual, property, literal) => {
                let has = out.terms.has_value(property, literal);
                self.selectable(out, &Axiom::Instance(individual, has))
            }
            _ => {
                let flag = out.form.atom(Meaning::Flag);
                self.concepts.unless = Some(Signed::negative(flag));
                let added = self.axiom(out, axiom);
                self.concepts.unless = None;
                added.map(|()| Selector::Is(Element::WORLD, Signed::positive(flag)))
            }
        }
    }

    fn include(&mut self, out: &mut Output, sub: Concept, sup: Concept) -> Result<(), Refusal> {
        self.state(out, &[Signed::negative(sub), Signed::positive(sup)])
    }

    /// Adds `⊤ ⊑ parts` as part of the axiom at hand.
    fn state(&mut self, out: &mut Output, parts: &[Part]) -> Result<(), Refusal> {
        let unless = self.concepts.unless;
        self.concepts.require(out, unless.as_slice(), parts)
    }

    fn everywhere(&mut self, out: &mut Output, node: ConceptNode) -> Result<(), Refusal> {
        let concept = out.terms.concept(node);
        self.state(out, &[Signed::positive(concept)])
    }

    fn disjoint(&mut self, out: &mut Output, concepts: &[Concept]) -> Result<(), Refusal> {
        if concepts.len() <= PAIRWISE_UP_TO {
            for (at, &first) in concepts.iter().enumerate() {
                concepts[..at]
                    .iter()
                    .try_for_each(|&second| self.state(out, &[first, second].map(Signed::negative)))?;
            }
            return Ok(());
        }
        // Each member raises its own path in a binary tree of names, where siblings exclude each other.
        let mut layer: Vec<Atom> = concepts
            .iter()
            .map(|&concept| self.concepts.negative_name(out, Signed::negative(concept)).map(Signed::id))
            .try_collect()?;
        while layer.len() > 1 {
            let parents = layer.chunks(2).map(|siblings| match *siblings {
                [left, right] => {
                    let parent = out.form.atom(Meaning::Plain);
                    out.form.define(Signed::positive(parent), || {
                        Definition::Any([left, right].map(Signed::positive).into())
                    });
                    out.form.clause(
                        &[&[left, right].map(Signed::negative), self.concepts.unless.as_slice()].concat(),
                    );
                    siblings.iter().for_each(|&child| out.form.imply(child, Signed::positive(parent)));
                    parent
                }
                _ => siblings[0],
            });
            layer = parents.collect();
        }
        Ok(())
    }

    fn include_role(&mut self, out: &mut Output, sub: Role, sup: Role) -> Result<(), Refusal> {
        match (out.terms[sub].clone(), out.terms[sup].clone()) {
            (RoleNode::Or(parts), _) => {
                return parts.iter().try_for_each(|&part| self.include_role(out, part, sup));
            }
            (_, RoleNode::And(parts)) => {
                return parts.iter().try_for_each(|&part| self.include_role(out, sub, part));
            }
            (_, RoleNode::Universal) => return Ok(()),
            (_, RoleNode::Empty) => {
                return self.concepts.universal(out, Atom::TOP, sub, Signed::negative(Atom::TOP));
            }
            (RoleNode::Universal, RoleNode::Basic(role)) => {
                self.products.push((Atom::TOP, role, Atom::TOP));
                return Ok(());
            }
            (RoleNode::Basic(_), RoleNode::Basic(_)) => {}
            _ => {
                self.concepts.roles.expect_listed(out, Signed::negative(sub))?;
                self.concepts.roles.expect_listed(out, Signed::positive(sup))?;
            }
        }
        self.concepts.roles.require_roles(out, &[], &[Signed::negative(sub), Signed::positive(sup)]);
        Ok(())
    }

    fn role_trait(&mut self, out: &mut Output, role_trait: Trait, role: Role) -> Result<(), Refusal> {
        let inverse = out.terms.inverse(role);
        out.has_inverses |= !matches!(role_trait, Trait::Transitive | Trait::Functional);
        match role_trait {
            Trait::Transitive => self.axiom(out, &Axiom::Chain([role, role].into(), role)),
            Trait::Functional => {
                self.everywhere(out, ConceptNode::Count(Bound::AtMost, 1, role, Concept::TOP))
            }
            Trait::InverseFunctional => self.role_trait(out, Trait::Functional, inverse),
            Trait::Symmetric => self.include_role(out, inverse, role),
            Trait::Asymmetric => self.axiom(out, &Axiom::DisjointRoles([role, inverse].into())),
            Trait::Reflexive => self.everywhere(out, ConceptNode::HasSelf(role)),
            Trait::Irreflexive => {
                let has_loop = out.terms.concept(ConceptNode::HasSelf(role));
                self.include(out, has_loop, Concept::BOTTOM)
            }
        }
    }

    /// Notes an assertion for [`super::assertions::add_asserted_values`].
    fn assert_value(
        &mut self,
        out: &mut Output,
        individual: Individual,
        property: DataProperty,
        literal: Literal,
    ) -> Result<(), Refusal> {
        let value =
            self.concepts.data.datatypes.value(out.terms, literal).map_err(|error| error.to_string())?;
        if !out.is_top(property) {
            self.asserted_values.push((individual, property, literal, value));
        }
        Ok(())
    }
}
