//! Carries axioms and terms over from one [`super::Terms`] to another.

use super::{
    Argument, Axiom, BasicRole, Class, Concept, ConceptNode, DataArgument, DataProperty, DataRange,
    DataRangeNode, Datatype, Entity, Individual, Literal, Property, Role, RoleNode, RuleAtom, Variable,
};

/// Gives the new id for each old one. The provided methods rebuild what consists of ids.
pub(crate) trait Mapping: Sized {
    fn class(&mut self, class: Class) -> Class;
    fn property(&mut self, property: Property) -> Property;
    fn data(&mut self, property: DataProperty) -> DataProperty;
    fn individual(&mut self, individual: Individual) -> Individual;
    fn datatype(&mut self, datatype: Datatype) -> Datatype;
    fn variable(&mut self, variable: Variable) -> Variable;
    fn concept(&mut self, concept: Concept) -> Concept;
    fn role(&mut self, role: Role) -> Role;
    fn range(&mut self, range: DataRange) -> DataRange;
    fn literal(&mut self, literal: Literal) -> Literal;

    fn each<T: Copy>(&mut self, items: &[T], copy: fn(&mut Self, T) -> T) -> Box<[T]> {
        items.iter().map(|&item| copy(self, item)).collect()
    }

    fn axiom(&mut self, axiom: &Axiom) -> Axiom {
        use Axiom as A;
        match *axiom {
            A::Declare(entity) => A::Declare(self.entity(entity)),
            A::SubClass(sub, sup) => A::SubClass(self.concept(sub), self.concept(sup)),
            A::EquivalentClasses(ref all) => A::EquivalentClasses(self.each(all, Self::concept)),
            A::DisjointClasses(ref all) => A::DisjointClasses(self.each(all, Self::concept)),
            A::DisjointUnion(whole, ref parts) => {
                A::DisjointUnion(self.concept(whole), self.each(parts, Self::concept))
            }
            A::SubRole(sub, sup) => A::SubRole(self.role(sub), self.role(sup)),
            A::Chain(ref members, head) => A::Chain(self.each(members, Self::role), self.role(head)),
            A::EquivalentRoles(ref all) => A::EquivalentRoles(self.each(all, Self::role)),
            A::DisjointRoles(ref all) => A::DisjointRoles(self.each(all, Self::role)),
            A::InverseRoles(first, second) => A::InverseRoles(self.role(first), self.role(second)),
            A::Domain(role, concept) => A::Domain(self.role(role), self.concept(concept)),
            A::Range(role, concept) => A::Range(self.role(role), self.concept(concept)),
            A::RoleTrait(role_trait, role) => A::RoleTrait(role_trait, self.role(role)),
            A::Product(first, second, role) => {
                A::Product(self.concept(first), self.concept(second), self.role(role))
            }
            A::SubDataProperty(sub, sup) => A::SubDataProperty(self.data(sub), self.data(sup)),
            A::EquivalentDataProperties(ref all) => A::EquivalentDataProperties(self.each(all, Self::data)),
            A::DisjointDataProperties(ref all) => A::DisjointDataProperties(self.each(all, Self::data)),
            A::DataDomain(property, concept) => A::DataDomain(self.data(property), self.concept(concept)),
            A::DataRange(property, range) => A::DataRange(self.data(property), self.range(range)),
            A::FunctionalData(property) => A::FunctionalData(self.data(property)),
            A::DefineDatatype(datatype, range) => {
                A::DefineDatatype(self.datatype(datatype), self.range(range))
            }
            A::Key(concept, ref roles, ref data) => {
                A::Key(self.concept(concept), self.each(roles, Self::role), self.each(data, Self::data))
            }
            A::Rule { ref body, ref head } => {
                let [body, head] =
                    [body, head].map(|atoms| atoms.iter().map(|atom| self.atom(atom)).collect());
                A::Rule { body, head }
            }
            A::Instance(individual, concept) => {
                A::Instance(self.individual(individual), self.concept(concept))
            }
            A::Related(from, role, to) => {
                A::Related(self.individual(from), self.role(role), self.individual(to))
            }
            A::HasValue(owner, property, value) => {
                A::HasValue(self.individual(owner), self.data(property), self.literal(value))
            }
            A::LacksValue(owner, property, value) => {
                A::LacksValue(self.individual(owner), self.data(property), self.literal(value))
            }
            A::Same(ref all) => A::Same(self.each(all, Self::individual)),
            A::Different(ref all) => A::Different(self.each(all, Self::individual)),
            A::Unsupported { .. } => axiom.clone(),
        }
    }

    fn entity(&mut self, entity: Entity) -> Entity {
        match entity {
            Entity::Class(id) => Entity::Class(self.class(id)),
            Entity::Property(id) => Entity::Property(self.property(id)),
            Entity::Datatype(id) => Entity::Datatype(self.datatype(id)),
            Entity::DataProperty(id) => Entity::DataProperty(self.data(id)),
            Entity::Individual(id) => Entity::Individual(self.individual(id)),
        }
    }

    fn concept_node(&mut self, node: &ConceptNode) -> ConceptNode {
        use ConceptNode as N;
        match *node {
            N::Top | N::Bottom => node.clone(),
            N::Class(class) => N::Class(self.class(class)),
            N::OneOf(ref members) => N::OneOf(self.each(members, Self::individual)),
            N::Not(inner) => N::Not(self.concept(inner)),
            N::And(ref parts) => N::And(self.each(parts, Self::concept)),
            N::Or(ref parts) => N::Or(self.each(parts, Self::concept)),
            N::Exists(role, filler) => N::Exists(self.role(role), self.concept(filler)),
            N::ForAll(role, filler) => N::ForAll(self.role(role), self.concept(filler)),
            N::Count(bound, count, role, filler) => {
                N::Count(bound, count, self.role(role), self.concept(filler))
            }
            N::HasSelf(role) => N::HasSelf(self.role(role)),
            N::DataExists(property, range) => N::DataExists(self.data(property), self.range(range)),
            N::DataForAll(property, range) => N::DataForAll(self.data(property), self.range(range)),
            N::DataCount(bound, count, property, range) => {
                N::DataCount(bound, count, self.data(property), self.range(range))
            }
        }
    }

    fn role_node(&mut self, node: &RoleNode) -> RoleNode {
        match *node {
            RoleNode::Universal | RoleNode::Empty => node.clone(),
            RoleNode::Basic(basic) => {
                let forward = BasicRole::forward(self.property(basic.property()));
                RoleNode::Basic(if basic.is_inverse() { forward.inverse() } else { forward })
            }
            RoleNode::Not(inner) => RoleNode::Not(self.role(inner)),
            RoleNode::And(ref parts) => RoleNode::And(self.each(parts, Self::role)),
            RoleNode::Or(ref parts) => RoleNode::Or(self.each(parts, Self::role)),
        }
    }

    fn range_node(&mut self, node: &DataRangeNode) -> DataRangeNode {
        use DataRangeNode as N;
        match *node {
            N::Any => N::Any,
            N::Datatype(name) => N::Datatype(self.datatype(name)),
            N::Restricted(name, ref facets) => N::Restricted(
                self.datatype(name),
                facets.iter().map(|(facet, value)| (facet.clone(), self.literal(*value))).collect(),
            ),
            N::OneOf(ref members) => N::OneOf(self.each(members, Self::literal)),
            N::Not(inner) => N::Not(self.range(inner)),
            N::And(ref parts) => N::And(self.each(parts, Self::range)),
            N::Or(ref parts) => N::Or(self.each(parts, Self::range)),
        }
    }

    fn argument(&mut self, argument: Argument) -> Argument {
        match argument {
            Argument::Variable(variable) => Argument::Variable(self.variable(variable)),
            Argument::Individual(individual) => Argument::Individual(self.individual(individual)),
        }
    }

    fn data_argument(&mut self, argument: DataArgument) -> DataArgument {
        match argument {
            DataArgument::Variable(variable) => DataArgument::Variable(self.variable(variable)),
            DataArgument::Literal(literal) => DataArgument::Literal(self.literal(literal)),
        }
    }

    fn atom(&mut self, atom: &RuleAtom) -> RuleAtom {
        use RuleAtom as A;
        match *atom {
            A::Concept(concept, argument) => A::Concept(self.concept(concept), self.argument(argument)),
            A::Role(role, from, to) => A::Role(self.role(role), self.argument(from), self.argument(to)),
            A::Data(property, owner, value) => {
                A::Data(self.data(property), self.argument(owner), self.data_argument(value))
            }
            A::Range(range, value) => A::Range(self.range(range), self.data_argument(value)),
            A::Same(first, second) => A::Same(self.argument(first), self.argument(second)),
            A::Different(first, second) => A::Different(self.argument(first), self.argument(second)),
            A::BuiltIn(ref name, ref arguments) => {
                A::BuiltIn(name.clone(), self.each(arguments, Self::data_argument))
            }
        }
    }
}
