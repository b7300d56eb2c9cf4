//! Merging the terms of parts of a document that were read apart.

use base::index::{Id, IdVec};

use super::mapping::Mapping;
use super::{
    Axiom, Class, Concept, ConceptNode, DataProperty, DataRange, Datatype, Individual, Literal, LiteralNode,
    Names, Property, Role, Terms, Variable,
};

/// The ids that the terms of a part have got in the whole.
#[derive(Default)]
pub struct Renumbering {
    classes: IdVec<Class, Class>,
    properties: IdVec<Property, Property>,
    data_properties: IdVec<DataProperty, DataProperty>,
    individuals: IdVec<Individual, Individual>,
    datatypes: IdVec<Datatype, Datatype>,
    variables: IdVec<Variable, Variable>,
    concepts: IdVec<Concept, Concept>,
    roles: IdVec<Role, Role>,
    ranges: IdVec<DataRange, DataRange>,
    literals: IdVec<Literal, Literal>,
}

impl Terms {
    /// Adds the names and terms of `part`, which has no hidden names and no annotations. They get the ids that they
    /// would have got if the part had been read into these terms.
    pub fn merge(&mut self, part: &Self) -> Renumbering {
        fn names<I: Id>(whole: &mut Names<I>, part: &Names<I>) -> IdVec<I, I> {
            part.ids().map(|id| whole.intern(&part[id])).collect()
        }
        let mut ids = Renumbering {
            classes: names(&mut self.classes, &part.classes),
            properties: names(&mut self.properties, &part.properties),
            data_properties: names(&mut self.data_properties, &part.data_properties),
            individuals: names(&mut self.individuals, &part.individuals),
            datatypes: names(&mut self.datatypes, &part.datatypes),
            variables: names(&mut self.variables, &part.variables),
            ..Renumbering::default()
        };
        for (_, node) in part.literals.iter() {
            ids.literals.push(
                self.literals.intern(LiteralNode { datatype: ids.datatypes[node.datatype], ..node.clone() }),
            );
        }
        for (_, node) in part.ranges.iter() {
            ids.ranges.push(self.ranges.intern((&ids).range_node(node)));
        }
        for (_, node) in part.roles.iter() {
            ids.roles.push(self.roles.intern((&ids).role_node(node)));
        }
        for (_, node) in part.concepts.iter() {
            ids.concepts.push(match (&ids).concept_node(node) {
                ConceptNode::Class(class) => self.class(class),
                node => self.concept(node),
            });
        }
        ids
    }
}

impl Renumbering {
    /// An `axiom` of the part in the terms of the whole.
    pub fn apply(&self, axiom: &Axiom) -> Axiom {
        { self }.axiom(axiom)
    }
}

impl Mapping for &Renumbering {
    fn class(&mut self, id: Class) -> Class {
        self.classes[id]
    }

    fn property(&mut self, id: Property) -> Property {
        self.properties[id]
    }

    fn data(&mut self, id: DataProperty) -> DataProperty {
        self.data_properties[id]
    }

    fn individual(&mut self, id: Individual) -> Individual {
        self.individuals[id]
    }

    fn datatype(&mut self, id: Datatype) -> Datatype {
        self.datatypes[id]
    }

    fn variable(&mut self, id: Variable) -> Variable {
        self.variables[id]
    }

    fn concept(&mut self, id: Concept) -> Concept {
        self.concepts[id]
    }

    fn role(&mut self, id: Role) -> Role {
        self.roles[id]
    }

    fn range(&mut self, id: DataRange) -> DataRange {
        self.ranges[id]
    }

    fn literal(&mut self, id: Literal) -> Literal {
        self.literals[id]
    }
}
