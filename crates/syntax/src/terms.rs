//! Hash-consed concepts, roles, data ranges and literals.
//!
//! Invariant: equal nodes have one id, and a node's parts have smaller ids than the node. Terms keep the
//! shape that the user wrote, so that they can be printed back.

use std::ops::Index;

use super::{
    Annotation, Annotations, Class, DataProperty, Datatype, Individual, Names, Property, Text, Variable,
};
use base::index::{Id, IdVec, Interner, ids};

ids! {
    /// A concept expression.
    Concept;
    /// A role expression.
    Role;
    /// A set of data values.
    DataRange;
    /// A data value as written.
    Literal;
    /// A property or its inverse.
    BasicRole;
}

impl Concept {
    /// `⊤`
    pub const TOP: Self = Self(0);
    /// `⊥`
    pub const BOTTOM: Self = Self(1);
}

impl Role {
    /// The role that joins all pairs.
    pub const UNIVERSAL: Self = Self(0);
    /// The role that joins none.
    pub const EMPTY: Self = Self(1);
}

impl DataRange {
    /// `rdfs:Literal`
    pub const ANY: Self = Self(0);
}

impl DataProperty {
    /// The IRI of the data property that joins every element to every value.
    pub const TOP_IRI: &str = "http://www.w3.org/2002/07/owl#topDataProperty";
    /// The IRI of the empty data property.
    pub const BOTTOM_IRI: &str = "http://www.w3.org/2002/07/owl#bottomDataProperty";
}

impl BasicRole {
    /// The property itself.
    pub fn forward(property: Property) -> Self {
        Self::new(2 * property.index())
    }

    /// The same property in the other direction.
    pub fn inverse(self) -> Self {
        Self(self.0 ^ 1)
    }

    /// Whether this is the inverse of its property.
    pub fn is_inverse(self) -> bool {
        self.0 & 1 == 1
    }

    /// The property, without its direction.
    pub fn property(self) -> Property {
        Property::new(self.index() / 2)
    }
}

/// How a number restriction compares its count with its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bound {
    /// `≥n`
    AtLeast,
    /// `≤n`
    AtMost,
    /// `=n`
    Exactly,
}

/// The outermost constructor of a concept. OWL's `HasValue` is `Exists` of a one-member `OneOf`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ConceptNode {
    /// `⊤`
    Top,
    /// `⊥`
    Bottom,
    /// A concept name.
    Class(Class),
    /// `{a₁, …, aₙ}`
    OneOf(Box<[Individual]>),
    /// `¬C`
    Not(Concept),
    /// `C₁ ⊓ … ⊓ Cₙ`
    And(Box<[Concept]>),
    /// `C₁ ⊔ … ⊔ Cₙ`
    Or(Box<[Concept]>),
    /// `∃r.C`
    Exists(Role, Concept),
    /// `∀r.C`
    ForAll(Role, Concept),
    /// `≥n r.C`, `≤n r.C` or `=n r.C`. An unqualified one has `⊤` as its filler.
    Count(Bound, u64, Role, Concept),
    /// `∃r.Self`
    HasSelf(Role),
    /// `∃p.D`
    DataExists(DataProperty, DataRange),
    /// `∀p.D`
    DataForAll(DataProperty, DataRange),
    /// `≥n p.D`, `≤n p.D` or `=n p.D`
    DataCount(Bound, u64, DataProperty, DataRange),
}

impl ConceptNode {
    /// The concepts that this one is built from.
    pub fn operands(&self) -> &[Concept] {
        match self {
            Self::And(parts) | Self::Or(parts) => parts,
            Self::Not(inner) | Self::Exists(_, inner) | Self::ForAll(_, inner) | Self::Count(.., inner) => {
                std::slice::from_ref(inner)
            }
            _ => &[],
        }
    }
}

/// The outermost constructor of a role. Inverses stand on properties only.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum RoleNode {
    /// All pairs of elements.
    Universal,
    /// No pair.
    Empty,
    /// A property or its inverse.
    Basic(BasicRole),
    /// The pairs that the role does not join.
    Not(Role),
    /// The pairs that all the roles join.
    And(Box<[Role]>),
    /// The pairs that any of them joins.
    Or(Box<[Role]>),
}

/// The outermost constructor of a data range.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum DataRangeNode {
    /// `rdfs:Literal`, which is never a [`Datatype`] here.
    Any,
    /// The value space of a datatype.
    Datatype(Datatype),
    /// A datatype narrowed by facets, each a full IRI with its value.
    Restricted(Datatype, Box<[(Box<str>, Literal)]>),
    /// The values of these literals.
    OneOf(Box<[Literal]>),
    /// All other data values, of any datatype.
    Not(DataRange),
    /// The intersection.
    And(Box<[DataRange]>),
    /// The union.
    Or(Box<[DataRange]>),
}

/// A literal as written. A plain one has the type `xsd:string`, a tagged one `rdf:langString`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LiteralNode {
    /// The text between the quotes, without escapes. It may be ill-typed.
    pub lexical: Box<str>,
    /// The datatype that maps the text to a value.
    pub datatype: Datatype,
    /// The language tag, without its `@`.
    pub language: Option<Box<str>>,
}

/// All names and terms of a knowledge base and of the questions put to it.
#[derive(Clone, Debug)]
pub struct Terms {
    /// The concept names, without `owl:Thing` and `owl:Nothing`.
    pub classes: Names<Class>,
    /// The object properties, without the top and the bottom one.
    pub properties: Names<Property>,
    /// The data properties, with the top and the bottom one if they are used.
    pub data_properties: Names<DataProperty>,
    /// The individuals. Anonymous ones are hidden.
    pub individuals: Names<Individual>,
    /// The datatypes that are mentioned, built in or not.
    pub datatypes: Names<Datatype>,
    /// The variables of all rules and queries.
    pub variables: Names<Variable>,
    /// The concept expressions, from `⊤` and `⊥` on.
    pub concepts: Interner<Concept, ConceptNode>,
    /// The role expressions, from the universal and the empty role on.
    pub roles: Interner<Role, RoleNode>,
    /// The data ranges, from `rdfs:Literal` on.
    pub ranges: Interner<DataRange, DataRangeNode>,
    /// The literals as written; two of them may have one value.
    pub literals: Interner<Literal, LiteralNode>,
    /// The IRIs and strings of annotations.
    pub texts: Names<Text>,
    /// Each set of annotations, sorted.
    annotation_sets: Interner<Annotations, Box<[Annotation]>>,
    /// The concept of each class that has been asked for, which spares hashing it again.
    class_concepts: IdVec<Class, Option<Concept>>,
}

impl Default for Terms {
    fn default() -> Self {
        let mut terms = Self {
            classes: Names::default(),
            properties: Names::default(),
            data_properties: Names::default(),
            individuals: Names::default(),
            datatypes: Names::default(),
            variables: Names::default(),
            concepts: Interner::default(),
            roles: Interner::default(),
            ranges: Interner::default(),
            literals: Interner::default(),
            texts: Names::default(),
            annotation_sets: Interner::default(),
            class_concepts: IdVec::default(),
        };
        terms.annotation_sets.intern(Box::default());
        terms.concept(ConceptNode::Top);
        terms.concept(ConceptNode::Bottom);
        terms.roles.intern(RoleNode::Universal);
        terms.roles.intern(RoleNode::Empty);
        terms.ranges.intern(DataRangeNode::Any);
        terms
    }
}

impl Terms {
    /// The concept with this outermost constructor.
    pub fn concept(&mut self, node: ConceptNode) -> Concept {
        self.concepts.intern(node)
    }

    /// The set of these annotations.
    pub fn annotations(&mut self, mut members: Vec<Annotation>) -> Annotations {
        if members.is_empty() {
            return Annotations::NONE;
        }
        members.sort_unstable();
        members.dedup();
        self.annotation_sets.intern(members.into())
    }

    /// A class as a concept.
    pub fn class(&mut self, class: Class) -> Concept {
        self.class_concepts.grow(class.index() + 1, || None);
        *self.class_concepts[class].get_or_insert_with(|| self.concepts.intern(ConceptNode::Class(class)))
    }

    /// A new hidden class as a concept.
    pub fn fresh_class(&mut self, hint: &str) -> Concept {
        let class = self.classes.fresh(hint);
        self.class(class)
    }

    /// `{individual}`
    pub fn nominal(&mut self, individual: Individual) -> Concept {
        self.concept(ConceptNode::OneOf([individual].into()))
    }

    /// `¬concept`
    pub fn not(&mut self, concept: Concept) -> Concept {
        self.concept(ConceptNode::Not(concept))
    }

    /// The conjunction of `parts`: `⊤` of none, and the part itself of one.
    pub fn and(&mut self, parts: impl Into<Box<[Concept]>>) -> Concept {
        let parts = parts.into();
        match *parts {
            [] => Concept::TOP,
            [only] => only,
            _ => self.concept(ConceptNode::And(parts)),
        }
    }

    /// The disjunction of `parts`: `⊥` of none, and the part itself of one.
    pub fn or(&mut self, parts: impl Into<Box<[Concept]>>) -> Concept {
        let parts = parts.into();
        match *parts {
            [] => Concept::BOTTOM,
            [only] => only,
            _ => self.concept(ConceptNode::Or(parts)),
        }
    }

    /// `∃role.filler`
    pub fn exists(&mut self, role: Role, filler: Concept) -> Concept {
        self.concept(ConceptNode::Exists(role, filler))
    }

    /// `∀role.filler`
    pub fn for_all(&mut self, role: Role, filler: Concept) -> Concept {
        self.concept(ConceptNode::ForAll(role, filler))
    }

    /// `∃property.{literal}`
    pub fn has_value(&mut self, property: DataProperty, literal: Literal) -> Concept {
        let range = self.ranges.intern(DataRangeNode::OneOf([literal].into()));
        self.concept(ConceptNode::DataExists(property, range))
    }

    /// A property or its inverse as a role.
    pub fn basic_role(&mut self, role: BasicRole) -> Role {
        self.roles.intern(RoleNode::Basic(role))
    }

    /// A property as a role.
    pub fn role(&mut self, property: Property) -> Role {
        self.basic_role(BasicRole::forward(property))
    }

    /// The inverse of `role`, pushed down to its properties.
    pub fn inverse(&mut self, role: Role) -> Role {
        let node = match self[role].clone() {
            RoleNode::Universal | RoleNode::Empty => return role,
            RoleNode::Basic(basic) => RoleNode::Basic(basic.inverse()),
            RoleNode::Not(inner) => RoleNode::Not(self.inverse(inner)),
            RoleNode::And(parts) => RoleNode::And(parts.iter().map(|&part| self.inverse(part)).collect()),
            RoleNode::Or(parts) => RoleNode::Or(parts.iter().map(|&part| self.inverse(part)).collect()),
        };
        self.roles.intern(node)
    }
}

macro_rules! index_terms {
    ($($id:ty => $field:ident: $output:ty,)*) => {$(
        impl Index<$id> for Terms {
            type Output = $output;

            #[inline]
            fn index(&self, id: $id) -> &$output {
                &self.$field[id]
            }
        }
    )*};
}

index_terms! {
    Concept => concepts: ConceptNode,
    Role => roles: RoleNode,
    DataRange => ranges: DataRangeNode,
    Literal => literals: LiteralNode,
    Class => classes: str,
    Property => properties: str,
    DataProperty => data_properties: str,
    Individual => individuals: str,
    Datatype => datatypes: str,
    Variable => variables: str,
    Text => texts: str,
    Annotations => annotation_sets: [Annotation],
}
