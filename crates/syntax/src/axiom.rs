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
    /// The file, as an index into [`crate::Kb::sources`].
    pub source: Source,
    /// Counted from 1; 0 where the syntax gives an axiom no line of its own.
    pub line: u32,
}

/// An axiom with its place. An axiom made by a reduction keeps the place of the one it came from, if any.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    /// What is said.
    pub axiom: Axiom,
    /// Where, unless it was derived from no single axiom.
    pub origin: Option<Origin>,
}

/// A name of any kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Entity {
    /// A concept name.
    Class(Class),
    /// An object property.
    Property(Property),
    /// A property whose values are data.
    DataProperty(DataProperty),
    /// A named or anonymous individual.
    Individual(Individual),
    /// A datatype, built in or not.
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
    /// `r ∘ r ⊑ r`
    Transitive,
    /// `⊤ ⊑ ≤1 r.⊤`
    Functional,
    /// `⊤ ⊑ ≤1 r⁻.⊤`
    InverseFunctional,
    /// `r⁻ ⊑ r`
    Symmetric,
    /// `r` and `r⁻` are disjoint.
    Asymmetric,
    /// `⊤ ⊑ ∃r.Self`
    Reflexive,
    /// `∃r.Self ⊑ ⊥`
    Irreflexive,
}

/// An axiom of OWL 2, of a DL-safe rule, or of the logics with Boolean roles and concept products.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Axiom {
    /// The name exists. This has no logical meaning.
    Declare(Entity),

    /// `C ⊑ D`
    SubClass(Concept, Concept),
    /// All have the same members.
    EquivalentClasses(Box<[Concept]>),
    /// No two share a member.
    DisjointClasses(Box<[Concept]>),
    /// The first concept is the union of the others, which are disjoint.
    DisjointUnion(Concept, Box<[Concept]>),

    /// `r ⊑ s`
    SubRole(Role, Role),
    /// A composition of two or more roles is included in the last argument.
    Chain(Box<[Role]>, Role),
    /// All have the same edges.
    EquivalentRoles(Box<[Role]>),
    /// No two share an edge.
    DisjointRoles(Box<[Role]>),
    /// `r ≡ s⁻`
    InverseRoles(Role, Role),
    /// `∃r.⊤ ⊑ C`
    Domain(Role, Concept),
    /// `⊤ ⊑ ∀r.C`
    Range(Role, Concept),
    /// The role is transitive, functional or the like.
    RoleTrait(Trait, Role),
    /// `C × D ⊑ r`
    Product(Concept, Concept, Role),

    /// `p ⊑ q`
    SubDataProperty(DataProperty, DataProperty),
    /// All give each element the same values.
    EquivalentDataProperties(Box<[DataProperty]>),
    /// No two give an element the same value.
    DisjointDataProperties(Box<[DataProperty]>),
    /// Whatever has a value of the property is in the concept.
    DataDomain(DataProperty, Concept),
    /// All values of the property lie in the range.
    DataRange(DataProperty, DataRange),
    /// No element has two values of the property.
    FunctionalData(DataProperty),
    /// The datatype is a name for the range.
    DefineDatatype(Datatype, DataRange),

    /// Named members of the concept are equal if they share a named neighbour or a value for each role and property.
    Key(Concept, Box<[Role]>, Box<[DataProperty]>),
    /// A DL-safe rule. An empty head is false.
    Rule {
        /// The atoms that must all match.
        body: Box<[RuleAtom]>,
        /// The atoms that then all hold.
        head: Box<[RuleAtom]>,
    },

    /// `a : C`
    Instance(Individual, Concept),
    /// A negative assertion has a [`super::RoleNode::Not`] as its role.
    Related(Individual, Role, Individual),
    /// `(a, v) : p`
    HasValue(Individual, DataProperty, Literal),
    /// `(a, v) : ¬p`
    LacksValue(Individual, DataProperty, Literal),
    /// All denote one element.
    Same(Box<[Individual]>),
    /// No two denote one element.
    Different(Box<[Individual]>),

    /// An axiom that was read but has no meaning here, with its text and the cause. It is kept so that no
    /// answer ignores it silently.
    Unsupported {
        /// The axiom as it was written.
        text: Box<str>,
        /// Why it has no meaning here.
        cause: Box<str>,
    },
}

/// An argument that stands for an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Argument {
    /// In a rule it ranges over named individuals only.
    Variable(Variable),
    /// A constant.
    Individual(Individual),
}

/// An argument that stands for a data value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DataArgument {
    /// It ranges over data values.
    Variable(Variable),
    /// A constant.
    Literal(Literal),
}

/// An atom of a rule.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum RuleAtom {
    /// `C(x)`
    Concept(Concept, Argument),
    /// `r(x, y)`
    Role(Role, Argument, Argument),
    /// `p(x, v)`
    Data(DataProperty, Argument, DataArgument),
    /// `D(v)`
    Range(DataRange, DataArgument),
    /// `x = y`
    Same(Argument, Argument),
    /// `x ≠ y`
    Different(Argument, Argument),
    /// A SWRL built-in, by its IRI.
    BuiltIn(Box<str>, Box<[DataArgument]>),
}
