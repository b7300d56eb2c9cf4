//! The restrictions of OWL 2 DL, after "OWL 2 Structural Specification", sections 5.8 and 11.

use rustc_hash::FxHashSet;

use crate::vocabulary::{OWL, RDF, RDFS, XSD, is_standard_datatype, local_name};
use crate::{
    Axiom, ConceptNode, DataProperty, Entity, Individual, Kb, Operand, RBox, Role, RoleNode, Terms, Trait,
};

/// The datatypes of OWL 2 in the namespace of XSD.
const XSD_TYPES: &str = "decimal integer nonNegativeInteger nonPositiveInteger positiveInteger negativeInteger long int short byte \
    unsignedLong unsignedInt unsignedShort unsignedByte double float string normalizedString token language Name NCName NMTOKEN \
    boolean hexBinary base64Binary anyURI dateTime dateTimeStamp";

/// Holds the statements of one knowledge base against the restrictions.
pub(super) struct Restrictions<'a> {
    kb: &'a Kb,
    rbox: &'a RBox,
    /// The names that are declared, or have been reported for lacking a declaration.
    declared: FxHashSet<Entity>,
    irregular: FxHashSet<usize>,
    /// The anonymous individuals of each tree that assertions have formed so far.
    trees: Vec<FxHashSet<Individual>>,
}

impl<'a> Restrictions<'a> {
    pub fn new(kb: &'a Kb, rbox: &'a RBox) -> Self {
        let declared = kb
            .axioms()
            .filter_map(|axiom| if let Axiom::Declare(entity) = axiom { Some(*entity) } else { None });
        let irregular = rbox.irregular_chains().map(|chain| chain.statement).collect();
        Self { kb, rbox, declared: declared.collect(), irregular, trees: Vec::new() }
    }

    /// Why the statement with this index breaks a restriction. Statements must come in order.
    pub fn cause(&mut self, index: usize) -> Option<String> {
        let (terms, statement) = (&self.kb.terms, &self.kb.statements[index]);
        let operands = Operand::within(&statement.axiom, terms);
        let is_strict =
            statement.origin.is_some_and(|origin| self.kb.strict_sources.contains(&origin.source));
        self.of_axiom(&statement.axiom)
            .or_else(|| self.irregular.contains(&index).then(|| "the property chain is not regular".into()))
            .or_else(|| operands.iter().find_map(|&operand| self.of_operand(operand, &statement.axiom)))
            .or_else(|| self.undeclared(&operands).filter(|_| is_strict))
    }

    fn simple(&self, role: Role, place: &str) -> Option<String> {
        let terms = &self.kb.terms;
        let name = match role {
            Role::UNIVERSAL => "topObjectProperty",
            _ => local_name(&terms[self.rbox.non_simple_part(terms, role)?]),
        };
        Some(format!("the non-simple property {name} {place}"))
    }

    fn of_axiom(&mut self, axiom: &Axiom) -> Option<String> {
        let terms = &self.kb.terms;
        let is_anonymous = |&individual: &Individual| terms.individuals.is_hidden(individual);
        let anonymous = || Some("an anonymous individual may not stand here".into());
        match *axiom {
            Axiom::Unsupported { ref cause, .. } => Some(cause.to_string()),
            Axiom::Product(..) => Some("OWL has no products of classes".into()),
            Axiom::RoleTrait(Trait::Transitive | Trait::Symmetric | Trait::Reflexive, _) => None,
            Axiom::RoleTrait(_, role) => self.simple(role, "may not have this characteristic"),
            Axiom::DisjointRoles(ref roles) => {
                roles.iter().find_map(|&role| self.simple(role, "may not be said to be disjoint"))
            }
            Axiom::DefineDatatype(datatype, _) if is_standard_datatype(&terms[datatype]) => {
                Some("a standard datatype may not be defined".into())
            }
            Axiom::Same(ref members) | Axiom::Different(ref members) if members.iter().any(is_anonymous) => {
                anonymous()
            }
            Axiom::LacksValue(own, ..) if is_anonymous(&own) => anonymous(),
            Axiom::Related(from, role, to)
                if matches!(terms[role], RoleNode::Not(_)) && [from, to].iter().any(is_anonymous) =>
            {
                anonymous()
            }
            Axiom::Related(from, _, to) if [from, to].iter().all(is_anonymous) => {
                let joined: Vec<_> =
                    self.trees.extract_if(.., |tree| tree.contains(&from) || tree.contains(&to)).collect();
                let is_cycle =
                    from == to || joined.iter().any(|tree| tree.contains(&from) && tree.contains(&to));
                self.trees.push(joined.into_iter().flatten().chain([from, to]).collect());
                is_cycle.then(|| "the anonymous individuals do not form a forest".into())
            }
            _ => None,
        }
    }

    fn of_operand(&self, operand: Operand, axiom: &Axiom) -> Option<String> {
        let terms = &self.kb.terms;
        match operand {
            Operand::Concept(concept) => match terms[concept] {
                ConceptNode::Count(.., role, _) => self.simple(role, "stands in a cardinality restriction"),
                ConceptNode::HasSelf(role) => self.simple(role, "stands in a Self restriction"),
                ConceptNode::OneOf(ref members)
                    if members.iter().any(|&member| terms.individuals.is_hidden(member)) =>
                {
                    Some("an anonymous individual may not stand in a class expression".into())
                }
                _ => None,
            },
            Operand::Role(role) => match (&terms[role], axiom) {
                (RoleNode::Not(_), Axiom::Related(_, own, _)) if *own == role => None,
                (RoleNode::Not(_) | RoleNode::And(_) | RoleNode::Or(_), _) => {
                    Some("OWL has no Boolean operators on properties".into())
                }
                _ => None,
            },
            Operand::Entity(entity) => misused(entity, axiom, terms),
            _ => None,
        }
    }

    /// The names among `operands` that need a declaration, lack one and have not been reported yet.
    fn undeclared(&mut self, operands: &[Operand]) -> Option<String> {
        let terms = &self.kb.terms;
        let needs_one = |entity: &Entity| {
            let name = terms.name_of(*entity);
            !matches!(entity, Entity::Individual(_)) && !is_standard_datatype(name) && !name.starts_with(OWL)
        };
        let entities = operands
            .iter()
            .filter_map(|&operand| if let Operand::Entity(entity) = operand { Some(entity) } else { None });
        let names: Vec<_> = entities
            .filter(needs_one)
            .filter(|&entity| self.declared.insert(entity))
            .map(|entity| local_name(terms.name_of(entity)))
            .collect();
        (!names.is_empty()).then(|| format!("no declaration is given for {}", names.join(", ")))
    }
}

/// Why `entity` may not be what it is, or stand in `axiom`.
fn misused(entity: Entity, axiom: &Axiom, terms: &Terms) -> Option<String> {
    let name = terms.name_of(entity);
    let fault = match entity {
        Entity::Datatype(_)
            if name
                .strip_prefix(XSD)
                .is_some_and(|local| !XSD_TYPES.split_whitespace().any(|known| known == local)) =>
        {
            "is no datatype of OWL 2"
        }
        Entity::Datatype(_) if !is_standard_datatype(name) && terms.classes.find(name).is_some() => {
            "is both a class and a datatype"
        }
        Entity::Datatype(_) => return None,
        Entity::DataProperty(own) if name == DataProperty::TOP_IRI => match *axiom {
            Axiom::Declare(_) => return None,
            Axiom::SubDataProperty(sub, _) if sub != own => return None,
            _ => "may only be a superproperty",
        },
        Entity::DataProperty(_) if name == DataProperty::BOTTOM_IRI => return None,
        Entity::DataProperty(_) if terms.properties.find(name).is_some() => {
            "is both an object property and a data property"
        }
        _ if [OWL, RDF, RDFS, XSD].iter().any(|namespace| name.starts_with(namespace)) => {
            "is of the reserved vocabulary"
        }
        _ => return None,
    };
    Some(format!("{} {fault}", local_name(name)))
}
