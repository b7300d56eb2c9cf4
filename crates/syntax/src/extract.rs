//! Copying a few axioms into a knowledge base of their own, so that work on them costs only their size.

use rustc_hash::FxHashMap;

use super::{
    Argument, Axiom, BasicRole, Concept, ConceptNode, DataArgument, DataProperty, DataRange, DataRangeNode,
    Entity, Individual, Kb, Literal, LiteralNode, Names, Role, RoleNode, RuleAtom, Statement, Terms,
    Variable,
};
use base::index::Id;

/// Copies axioms from one knowledge base to another, which gets only the names and terms that they use.
pub struct Extractor<'a> {
    from: &'a Terms,
    /// The copy.
    pub kb: Kb,
    concepts: FxHashMap<Concept, Concept>,
}

fn copy_name<I: Id>(from: &Names<I>, to: &mut Names<I>, id: I) -> I {
    let copy = to.intern(&from[id]);
    if from.is_hidden(id) {
        to.hide(copy);
    }
    copy
}

impl<'a> Extractor<'a> {
    /// Starts an empty copy of `kb`.
    pub fn new(kb: &'a Kb) -> Self {
        let mut copy = Kb { sources: kb.sources.clone(), unique_names: kb.unique_names, ..Kb::default() };
        // Unique names say something of each individual, even of one that no copied axiom mentions.
        if kb.unique_names {
            for individual in kb.terms.individuals.visible() {
                copy.terms.individuals.intern(&kb.terms[individual]);
            }
        }
        Self { from: &kb.terms, kb: copy, concepts: FxHashMap::default() }
    }

    /// `statement` in the terms of the copy. It is not added to the copy's axioms.
    pub fn statement(&mut self, statement: &Statement) -> Statement {
        Statement { axiom: self.axiom(&statement.axiom), origin: statement.origin }
    }

    /// The copy, with what else of `original` decides how its names are written: the prefixes, and the names
    /// of other kinds that share an IRI with one of its own.
    pub fn for_display(mut self, original: &Kb) -> Kb {
        let names = self.kb.terms.visible_entities().map(|entity| self.kb.terms.name_of(entity));
        for namesake in Vec::from_iter(names.flat_map(|name| self.from.entities_named(name))) {
            self.entity(namesake);
        }
        Kb { prefixes: original.prefixes.clone(), ..self.kb }
    }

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
            A::DefineDatatype(datatype, range) => A::DefineDatatype(
                copy_name(&self.from.datatypes, &mut self.kb.terms.datatypes, datatype),
                self.range(range),
            ),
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
        let (from, to) = (self.from, &mut self.kb.terms);
        match entity {
            Entity::Class(id) => Entity::Class(copy_name(&from.classes, &mut to.classes, id)),
            Entity::Property(id) => Entity::Property(copy_name(&from.properties, &mut to.properties, id)),
            Entity::Datatype(id) => Entity::Datatype(copy_name(&from.datatypes, &mut to.datatypes, id)),
            Entity::DataProperty(id) => Entity::DataProperty(self.data(id)),
            Entity::Individual(id) => Entity::Individual(self.individual(id)),
        }
    }

    fn individual(&mut self, individual: Individual) -> Individual {
        copy_name(&self.from.individuals, &mut self.kb.terms.individuals, individual)
    }

    fn data(&mut self, property: DataProperty) -> DataProperty {
        copy_name(&self.from.data_properties, &mut self.kb.terms.data_properties, property)
    }

    fn variable(&mut self, variable: Variable) -> Variable {
        copy_name(&self.from.variables, &mut self.kb.terms.variables, variable)
    }

    fn concept(&mut self, concept: Concept) -> Concept {
        use ConceptNode as N;
        if let Some(&known) = self.concepts.get(&concept) {
            return known;
        }
        let node = match self.from[concept] {
            N::Top | N::Bottom => return concept,
            N::Class(class) => N::Class(copy_name(&self.from.classes, &mut self.kb.terms.classes, class)),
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
        };
        let copy = self.kb.terms.concept(node);
        self.concepts.insert(concept, copy);
        copy
    }

    fn role(&mut self, role: Role) -> Role {
        let node = match self.from[role] {
            RoleNode::Universal | RoleNode::Empty => return role,
            RoleNode::Basic(basic) => {
                let forward = BasicRole::forward(copy_name(
                    &self.from.properties,
                    &mut self.kb.terms.properties,
                    basic.property(),
                ));
                RoleNode::Basic(if basic.is_inverse() { forward.inverse() } else { forward })
            }
            RoleNode::Not(inner) => RoleNode::Not(self.role(inner)),
            RoleNode::And(ref parts) => RoleNode::And(self.each(parts, Self::role)),
            RoleNode::Or(ref parts) => RoleNode::Or(self.each(parts, Self::role)),
        };
        self.kb.terms.roles.intern(node)
    }

    fn range(&mut self, range: DataRange) -> DataRange {
        use DataRangeNode as N;
        let from = self.from;
        let mut datatype = |datatype| copy_name(&from.datatypes, &mut self.kb.terms.datatypes, datatype);
        let node = match from[range] {
            N::Any => return range,
            N::Datatype(name) => N::Datatype(datatype(name)),
            N::Restricted(name, ref facets) => N::Restricted(
                datatype(name),
                facets.iter().map(|(facet, value)| (facet.clone(), self.literal(*value))).collect(),
            ),
            N::OneOf(ref members) => N::OneOf(self.each(members, Self::literal)),
            N::Not(inner) => N::Not(self.range(inner)),
            N::And(ref parts) => N::And(self.each(parts, Self::range)),
            N::Or(ref parts) => N::Or(self.each(parts, Self::range)),
        };
        self.kb.terms.ranges.intern(node)
    }

    fn literal(&mut self, literal: Literal) -> Literal {
        let node = self.from[literal].clone();
        let datatype = copy_name(&self.from.datatypes, &mut self.kb.terms.datatypes, node.datatype);
        self.kb.terms.literals.intern(LiteralNode { datatype, ..node })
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
