//! A hierarchy as a list of inclusions between names, and as axioms.

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::hierarchy::{Group, Hierarchy, Ordered};
use crate::lazy::PARALLEL_FROM;
use base::index::Id;
use syntax::vocabulary::{BOTTOM_PROPERTY, NOTHING, THING, TOP_PROPERTY};
use syntax::{Axiom, Concept, ConceptNode, DataProperty, Entity, Kb, Role, RoleNode, Statement};

/// A name, or an end of a hierarchy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// A class or a property.
    Name(Entity),
    /// The greatest element, such as `owl:Thing`.
    Top(Ordered),
    /// The least element, such as `owl:Nothing`.
    Bottom(Ordered),
}

/// `sub ⊑ sup`
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Inclusion {
    /// The more specific side.
    pub sub: Term,
    /// The more general side.
    pub sup: Term,
}

/// Which inclusions of a hierarchy to list. The direct ones always are, with both directions of an equivalence.
#[derive(Clone, Copy, Default)]
pub struct Selection {
    /// Whether to list also those that follow from two others.
    pub indirect: bool,
    /// Whether to leave out those that one axiom states.
    pub only_new: bool,
}

impl Term {
    /// The full IRI.
    pub fn iri(self, kb: &Kb) -> &str {
        match self {
            Self::Name(entity) => kb.terms.name_of(entity),
            Self::Top(Ordered::Classes) => THING,
            Self::Top(Ordered::ObjectProperties) => TOP_PROPERTY,
            Self::Top(Ordered::DataProperties) => DataProperty::TOP_IRI,
            Self::Bottom(Ordered::Classes) => NOTHING,
            Self::Bottom(Ordered::ObjectProperties) => BOTTOM_PROPERTY,
            Self::Bottom(Ordered::DataProperties) => DataProperty::BOTTOM_IRI,
        }
    }
}

impl Hierarchy {
    /// The members of `group`, with the top element if it is one.
    pub fn terms(&self, group: Group) -> impl Iterator<Item = Term> + Clone {
        (group == Group::TOP)
            .then_some(Term::Top(self.kind))
            .into_iter()
            .chain(self.members[group].iter().copied().map(Term::Name))
    }
}

impl Selection {
    /// The selected inclusions. None has a top element on its right.
    pub fn inclusions(self, kb: &Kb, hierarchies: &[Hierarchy]) -> Vec<Inclusion> {
        let mut inclusions = Vec::new();
        for hierarchy in hierarchies {
            let groups = (0..hierarchy.parents.len()).into_par_iter().with_min_len(PARALLEL_FROM);
            inclusions.par_extend(groups.flat_map_iter(|group| self.of_group(hierarchy, Group::new(group))));
            inclusions.extend(
                hierarchy
                    .unsatisfiable
                    .iter()
                    .map(|&name| Inclusion { sub: Term::Name(name), sup: Term::Bottom(hierarchy.kind) }),
            );
        }
        if self.only_new {
            let asserted = asserted(kb);
            inclusions.retain(|inclusion| !asserted.contains(inclusion));
        }
        inclusions
    }

    /// The selected inclusions with a member of `group` on the left.
    fn of_group(self, hierarchy: &Hierarchy, group: Group) -> impl Iterator<Item = Inclusion> {
        let mut above = hierarchy.parents[group].clone();
        if self.indirect {
            above = hierarchy.ancestors(group).collect();
        } else {
            // That a class is below one that equals the top element follows from the row that says so.
            above.retain(|parent| *parent != Group::TOP);
        }
        let supers = above.into_iter().chain([group]).flat_map(|sup| &hierarchy.members[sup]).copied();
        let pairs = supers.map(Term::Name).cartesian_product(hierarchy.terms(group));
        pairs.filter(|(sup, sub)| sup != sub).map(|(sup, sub)| Inclusion { sub, sup })
    }
}

/// The inclusions between names that one axiom states outright.
fn asserted(kb: &Kb) -> FxHashSet<Inclusion> {
    let class = |concept: Concept| match kb.terms[concept] {
        ConceptNode::Class(class) => Some(Term::Name(Entity::Class(class))),
        ConceptNode::Top => Some(Term::Top(Ordered::Classes)),
        ConceptNode::Bottom => Some(Term::Bottom(Ordered::Classes)),
        _ => None,
    };
    let property = |role: Role| match kb.terms[role] {
        RoleNode::Basic(role) if !role.is_inverse() => Some(Term::Name(Entity::Property(role.property()))),
        RoleNode::Empty => Some(Term::Bottom(Ordered::ObjectProperties)),
        _ => None,
    };
    let data = |property: DataProperty| Some(Term::Name(Entity::DataProperty(property)));
    let mut asserted = FxHashSet::default();
    for axiom in kb.axioms() {
        let (members, is_mutual) = match axiom {
            Axiom::SubClass(sub, sup) => (vec![class(*sub), class(*sup)], false),
            Axiom::SubRole(sub, sup) => (vec![property(*sub), property(*sup)], false),
            Axiom::SubDataProperty(sub, sup) => (vec![data(*sub), data(*sup)], false),
            Axiom::EquivalentClasses(all) => (all.iter().copied().map(class).collect(), true),
            Axiom::EquivalentRoles(all) => (all.iter().copied().map(property).collect(), true),
            Axiom::EquivalentDataProperties(all) => (all.iter().copied().map(data).collect(), true),
            _ => continue,
        };
        let members = members.into_iter().flatten().collect_vec();
        for (at, &sub) in members.iter().enumerate() {
            asserted
                .extend(members[if is_mutual { 0 } else { at }..].iter().map(|&sup| Inclusion { sub, sup }));
        }
    }
    asserted
}

/// Makes `kb` an ontology of `inclusions` alone, with its names, labels and prefixes.
pub fn replace_axioms(kb: &mut Kb, mut inclusions: Vec<Inclusion>) -> &Kb {
    inclusions.sort_by_key(|inclusion| (inclusion.sub.iri(kb), inclusion.sup.iri(kb)));
    let axioms = inclusions.into_iter().map(|inclusion| inclusion.axiom(kb)).collect_vec();
    let declarations = kb
        .terms
        .visible_entities()
        .filter(|entity| !matches!(entity, Entity::Datatype(_)))
        .map(Axiom::Declare);
    kb.statements = declarations.chain(axioms).map(|axiom| Statement { axiom, origin: None }).collect();
    // An editor cannot hold two ontologies of one IRI.
    kb.iri = kb.iri.take().map(|iri| format!("{}/inferred", iri.trim_end_matches(['/', '#'])));
    kb
}

impl Inclusion {
    fn axiom(self, kb: &mut Kb) -> Axiom {
        let [sub, sup] = [self.sub, self.sup].map(|term| term.iri(kb).to_owned());
        let terms = &mut kb.terms;
        match self.sup {
            Term::Name(Entity::Property(_)) | Term::Bottom(Ordered::ObjectProperties) => {
                Axiom::SubRole(terms.named_role(&sub), terms.named_role(&sup))
            }
            Term::Name(Entity::DataProperty(_)) | Term::Bottom(Ordered::DataProperties) => {
                Axiom::SubDataProperty(terms.data_properties.intern(&sub), terms.data_properties.intern(&sup))
            }
            _ => Axiom::SubClass(terms.named_concept(&sub), terms.named_concept(&sup)),
        }
    }
}
