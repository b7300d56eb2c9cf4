//! Axioms, in the shapes that users write them, and where they stand.

use super::{
    Class, Concept, DataProperty, DataRange, Datatype, Individual, Literal, Property, Role, Variable,
};
use base::index::ids;

ids! {
    /// An input file.
    Source;
}

/// Where an axiom stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Origin {
    pub source: Source,
    /// Counted from 1; 0 where the syntax gives an axiom no line of its own.
    pub line: u32,
}

/// An axiom with its place. An axiom made by a reduction keeps the place of the one it came from, if any.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    pub axiom: Axiom,
    pub origin: Option<Origin>,
}

/// A name of any kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Entity {
    Class(Class),
    Property(Property),
    DataProperty(DataProperty),
    Individual(Individual),
    Datatype(Datatype),
}

/// What a name may be declared to be, in the order in which Protégé saves entities.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum EntityKind {
    /// An annotation property.
    AnnotationProperty,
    /// A datatype.
    Datatype,
    /// An object property.
    Property,
    /// A data property.
    DataProperty,
    /// A class.
    Class,
    /// A named individual.
    Individual,
}

impl EntityKind {
    /// All kinds, in order.
    pub const ALL: [Self; 6] = [
        Self::AnnotationProperty,
        Self::Datatype,
        Self::Property,
        Self::DataProperty,
        Self::Class,
        Self::Individual,
    ];

    /// The kind's keyword in functional syntax and OWL/XML.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::AnnotationProperty => "AnnotationProperty",
            Self::Datatype => "Datatype",
            Self::Property => "ObjectProperty",
            Self::DataProperty => "DataProperty",
            Self::Class => "Class",
            Self::Individual => "NamedIndividual",
        }
    }
}

/// A property that a role may be said to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Trait {
    Transitive,
    Functional,
    InverseFunctional,
    Symmetric,
    Asymmetric,
    Reflexive,
    Irreflexive,
}

/// An axiom of OWL 2, of a DL-safe rule, or of the logics with Boolean roles and concept products.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Axiom {
    Declare(Entity),

    SubClass(Concept, Concept),
    EquivalentClasses(Box<[Concept]>),
    DisjointClasses(Box<[Concept]>),
    /// The first concept is the union of the others, which are disjoint.
    DisjointUnion(Concept, Box<[Concept]>),

    SubRole(Role, Role),
    /// A composition of two or more roles is included in the last argument.
    Chain(Box<[Role]>, Role),
    EquivalentRoles(Box<[Role]>),
    DisjointRoles(Box<[Role]>),
    InverseRoles(Role, Role),
    Domain(Role, Concept),
    Range(Role, Concept),
    RoleTrait(Trait, Role),
    /// `C × D ⊑ r`
    Product(Concept, Concept, Role),

    SubDataProperty(DataProperty, DataProperty),
    EquivalentDataProperties(Box<[DataProperty]>),
    DisjointDataProperties(Box<[DataProperty]>),
    DataDomain(DataProperty, Concept),
    DataRange(DataProperty, DataRange),
    FunctionalData(DataProperty),
    DefineDatatype(Datatype, DataRange),

    Key(Concept, Box<[Role]>, Box<[DataProperty]>),
    /// A DL-safe rule. An empty head is false.
    Rule {
        body: Box<[RuleAtom]>,
        head: Box<[RuleAtom]>,
    },

    Instance(Individual, Concept),
    /// A negative assertion has a [`super::RoleNode::Not`] as its role.
    Related(Individual, Role, Individual),
    HasValue(Individual, DataProperty, Literal),
    LacksValue(Individual, DataProperty, Literal),
    Same(Box<[Individual]>),
    Different(Box<[Individual]>),

    /// An axiom that was read but has no meaning here, with its text and the cause. It is kept so that no
    /// answer ignores it silently.
    Unsupported {
        text: Box<str>,
        cause: Box<str>,
    },
}

/// An argument that stands for an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Argument {
    Variable(Variable),
    Individual(Individual),
}

/// An argument that stands for a data value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DataArgument {
    Variable(Variable),
    Literal(Literal),
}

/// An atom of a rule.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum RuleAtom {
    Concept(Concept, Argument),
    Role(Role, Argument, Argument),
    Data(DataProperty, Argument, DataArgument),
    Range(DataRange, DataArgument),
    Same(Argument, Argument),
    Different(Argument, Argument),
    /// A SWRL built-in, by its IRI.
    BuiltIn(Box<str>, Box<[DataArgument]>),
}
