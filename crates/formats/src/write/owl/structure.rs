//! Axioms as trees of the constructs of "OWL 2 Structural Specification and Functional-Style Syntax".
//!
//! Names are IRIs here, and the operands that are a set are sorted. So two axioms are structurally equivalent
//! just when their trees are equal, whichever knowledge bases they come from.

use std::borrow::Cow;

use base::index::Id;
use itertools::Itertools;
use syntax::vocabulary::{BOTTOM_PROPERTY, LITERAL, NOTHING, PLAIN_LITERAL, STRING, THING, TOP_PROPERTY};
use syntax::{
    Annotated, AnnotationAxiom, AnnotationValue, Annotations, Argument, Axiom, Bound, Concept, ConceptNode,
    DataArgument, DataProperty, DataRange, DataRangeNode, Entity, EntityKind, Individual, Literal, Role,
    RoleNode, RuleAtom, Terms, Text, Trait,
};

use super::names::as_iri;
use crate::write::spelling::is_language_tag;

macro_rules! keywords {
    ($($keyword:ident)*) => {
        /// The name of a construct. Axioms come first, in the order in which they are written.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Keyword { $($keyword),* }

        impl Keyword {
            pub fn name(self) -> &'static str {
                match self { $(Self::$keyword => stringify!($keyword)),* }
            }
        }
    };
}

keywords! {
    Declaration AnnotationAssertion SubAnnotationPropertyOf AnnotationPropertyDomain AnnotationPropertyRange
    EquivalentClasses SubClassOf DisjointClasses DisjointUnion HasKey
    EquivalentObjectProperties SubObjectPropertyOf InverseObjectProperties DisjointObjectProperties
    FunctionalObjectProperty InverseFunctionalObjectProperty SymmetricObjectProperty AsymmetricObjectProperty
    TransitiveObjectProperty ReflexiveObjectProperty IrreflexiveObjectProperty ObjectPropertyDomain ObjectPropertyRange
    EquivalentDataProperties SubDataPropertyOf DisjointDataProperties FunctionalDataProperty DataPropertyDomain
    DataPropertyRange DatatypeDefinition
    ClassAssertion ObjectPropertyAssertion DataPropertyAssertion NegativeObjectPropertyAssertion
    NegativeDataPropertyAssertion SameIndividual DifferentIndividuals DLSafeRule

    ObjectIntersectionOf ObjectUnionOf ObjectComplementOf ObjectOneOf ObjectSomeValuesFrom ObjectAllValuesFrom
    ObjectHasValue ObjectMinCardinality ObjectExactCardinality ObjectMaxCardinality ObjectHasSelf
    DataSomeValuesFrom DataAllValuesFrom DataHasValue DataMinCardinality DataExactCardinality DataMaxCardinality
    ObjectInverseOf ObjectPropertyChain KeyProperties
    DataIntersectionOf DataUnionOf DataComplementOf DataOneOf DatatypeRestriction FacetRestriction
    Body Head Variable ClassAtom DataRangeAtom ObjectPropertyAtom DataPropertyAtom BuiltInAtom SameIndividualAtom
    DifferentIndividualsAtom
}

/// The keyword of each trait of a role.
pub const TRAITS: [(Trait, Keyword); 7] = [
    (Trait::Functional, Keyword::FunctionalObjectProperty),
    (Trait::InverseFunctional, Keyword::InverseFunctionalObjectProperty),
    (Trait::Symmetric, Keyword::SymmetricObjectProperty),
    (Trait::Asymmetric, Keyword::AsymmetricObjectProperty),
    (Trait::Transitive, Keyword::TransitiveObjectProperty),
    (Trait::Reflexive, Keyword::ReflexiveObjectProperty),
    (Trait::Irreflexive, Keyword::IrreflexiveObjectProperty),
];

/// What follows the text of a literal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Suffix<'a> {
    /// Nothing, for an `xsd:string`.
    Plain,
    Language(&'a str),
    Datatype(Cow<'a, str>),
}

/// A part of an axiom.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Element<'a> {
    Entity(EntityKind, Cow<'a, str>),
    Iri(Cow<'a, str>),
    Anonymous(usize),
    Literal(Cow<'a, str>, Suffix<'a>),
    Number(u64),
    Construct(Keyword, Vec<Element<'a>>),
}

impl<'a> Element<'a> {
    /// The IRI of an entity, or a bare IRI.
    pub fn iri(&self) -> Option<&str> {
        if let Self::Entity(_, iri) | Self::Iri(iri) = self { Some(iri) } else { None }
    }

    /// The keyword and the parts of a construct.
    pub fn construct(&self) -> Option<(Keyword, &[Self])> {
        if let Self::Construct(keyword, parts) = self { Some((*keyword, parts)) } else { None }
    }

    /// The parts of a construct. Anything else has none.
    pub fn parts(&self) -> &[Self] {
        self.construct().map_or(&[], |(_, parts)| parts)
    }

    /// A literal in a language, which becomes an `rdf:PlainLiteral` if that is no well-formed tag.
    fn tagged(text: &'a str, language: &'a str) -> Self {
        if is_language_tag(language) {
            Self::Literal(text.into(), Suffix::Language(language))
        } else {
            Self::Literal(format!("{text}@{language}").into(), Suffix::Datatype(PLAIN_LITERAL.into()))
        }
    }

    fn typed(text: &'a str, datatype: &'a str) -> Self {
        Self::Literal(
            text.into(),
            if datatype == STRING { Suffix::Plain } else { Suffix::Datatype(as_iri(datatype)) },
        )
    }
}

/// An annotation.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct OwlAnnotation<'a> {
    pub property: Cow<'a, str>,
    pub value: Element<'a>,
    pub annotations: Vec<OwlAnnotation<'a>>,
}

/// An axiom, with its parts in the order of functional syntax.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct OwlAxiom<'a> {
    pub keyword: Keyword,
    pub parts: Vec<Element<'a>>,
    pub annotations: Vec<OwlAnnotation<'a>>,
}

impl<'a> OwlAxiom<'a> {
    /// An axiom without annotations.
    pub fn new(keyword: Keyword, parts: Vec<Element<'a>>) -> Self {
        Self { keyword, parts, annotations: Vec::new() }
    }
}

/// Why OWL cannot express an axiom.
pub type Obstacle<'a> = &'a str;

type Built<'a> = Result<Element<'a>, Obstacle<'a>>;

/// Builds the trees for the terms of one knowledge base.
#[derive(Clone, Copy)]
pub struct Structure<'a>(pub &'a Terms);

fn entity(kind: EntityKind, name: &str) -> Element<'_> {
    Element::Entity(kind, as_iri(name))
}

/// The construct over the set `operands`.
fn set(keyword: Keyword, mut operands: Vec<Element>) -> Element {
    operands.sort();
    operands.dedup();
    Element::Construct(keyword, operands)
}

/// An intersection or a union, or its one operand.
fn junction(keyword: Keyword, operands: Vec<Element>) -> Element {
    match set(keyword, operands) {
        Element::Construct(_, mut operands) if operands.len() == 1 => operands.remove(0),
        construct => construct,
    }
}

/// The axioms that say `keyword` of all pairs of `members`. OWL takes them for a set, so a member that is
/// listed twice gets an axiom of its own, and a list of one says nothing.
fn pairwise(keyword: Keyword, mut members: Vec<Element>) -> Vec<OwlAxiom> {
    members.sort();
    let repeats = members.windows(2).filter(|pair| pair[0] == pair[1]);
    let mut axioms = repeats.map(|pair| OwlAxiom::new(keyword, pair.to_vec())).collect_vec();
    members.dedup();
    axioms.extend((members.len() > 1).then(|| OwlAxiom::new(keyword, members)));
    axioms
}

impl<'a> Structure<'a> {
    /// The axioms of OWL that say what `annotated` does.
    pub fn axioms(self, annotated: &'a Annotated<Axiom>) -> Result<Vec<OwlAxiom<'a>>, Obstacle<'a>> {
        let mut axioms = self.plain_axioms(&annotated.axiom)?;
        axioms.iter_mut().for_each(|axiom| axiom.annotations = self.annotations(annotated.annotations));
        Ok(axioms)
    }

    fn plain_axioms(self, axiom: &'a Axiom) -> Result<Vec<OwlAxiom<'a>>, Obstacle<'a>> {
        use Keyword::*;
        let data = |properties: &[DataProperty]| {
            properties.iter().map(|&property| self.data_property(property)).collect()
        };
        let individuals =
            |members: &[Individual]| members.iter().map(|&member| self.individual(member)).collect();
        let (keyword, parts) = match *axiom {
            Axiom::Declare(entity) => (Declaration, vec![self.entity(entity)]),
            Axiom::SubClass(sub, sup) => (SubClassOf, vec![self.concept(sub)?, self.concept(sup)?]),
            Axiom::EquivalentClasses(ref all) => return Ok(pairwise(EquivalentClasses, self.concepts(all)?)),
            Axiom::DisjointClasses(ref all) => return Ok(pairwise(DisjointClasses, self.concepts(all)?)),
            Axiom::DisjointUnion(whole, ref parts) => {
                let (whole, parts) =
                    (self.concept(whole)?, self.concepts(parts)?.into_iter().sorted().collect_vec());
                if whole.iri().is_none() || parts.len() < 2 || parts.windows(2).any(|pair| pair[0] == pair[1])
                {
                    let union = junction(ObjectUnionOf, parts.clone());
                    return Ok([
                        pairwise(EquivalentClasses, vec![whole, union]),
                        pairwise(DisjointClasses, parts),
                    ]
                    .concat());
                }
                (DisjointUnion, [vec![whole], parts].concat())
            }

            Axiom::SubRole(sub, sup) => (SubObjectPropertyOf, vec![self.role(sub)?, self.role(sup)?]),
            Axiom::Chain(ref links, sup) => (
                SubObjectPropertyOf,
                vec![Element::Construct(ObjectPropertyChain, self.roles(links)?), self.role(sup)?],
            ),
            Axiom::EquivalentRoles(ref all) => {
                return Ok(pairwise(EquivalentObjectProperties, self.roles(all)?));
            }
            Axiom::DisjointRoles(ref all) => return Ok(pairwise(DisjointObjectProperties, self.roles(all)?)),
            Axiom::InverseRoles(first, second) => (InverseObjectProperties, self.roles(&[first, second])?),
            Axiom::Domain(role, concept) => {
                (ObjectPropertyDomain, vec![self.role(role)?, self.concept(concept)?])
            }
            Axiom::Range(role, concept) => {
                (ObjectPropertyRange, vec![self.role(role)?, self.concept(concept)?])
            }
            Axiom::RoleTrait(which, role) => {
                let keyword = TRAITS.iter().find(|(own, _)| *own == which).map(|&(_, keyword)| keyword);
                (keyword.ok_or("OWL has no such characteristic")?, vec![self.role(role)?])
            }
            Axiom::Product(..) => return Err("OWL has no products of concepts"),

            Axiom::SubDataProperty(sub, sup) => (SubDataPropertyOf, data(&[sub, sup])),
            Axiom::EquivalentDataProperties(ref all) => {
                return Ok(pairwise(EquivalentDataProperties, data(all)));
            }
            Axiom::DisjointDataProperties(ref all) => return Ok(pairwise(DisjointDataProperties, data(all))),
            Axiom::DataDomain(property, concept) => {
                (DataPropertyDomain, vec![self.data_property(property), self.concept(concept)?])
            }
            Axiom::DataRange(property, range) => {
                (DataPropertyRange, vec![self.data_property(property), self.range(range)])
            }
            Axiom::FunctionalData(property) => (FunctionalDataProperty, data(&[property])),
            Axiom::DefineDatatype(datatype, range) => {
                (DatatypeDefinition, vec![self.entity(Entity::Datatype(datatype)), self.range(range)])
            }

            Axiom::Key(concept, ref roles, ref properties) => (
                HasKey,
                vec![
                    self.concept(concept)?,
                    set(KeyProperties, self.roles(roles)?),
                    set(KeyProperties, data(properties)),
                ],
            ),
            Axiom::Rule { ref body, ref head } => {
                let atoms = |keyword, atoms: &'a [RuleAtom]| -> Built<'a> {
                    Ok(Element::Construct(keyword, atoms.iter().map(|atom| self.atom(atom)).try_collect()?))
                };
                (DLSafeRule, vec![atoms(Body, body)?, atoms(Head, head)?])
            }

            Axiom::Instance(individual, concept) => {
                (ClassAssertion, vec![self.concept(concept)?, self.individual(individual)])
            }
            Axiom::Related(from, role, to) => {
                let (keyword, role) = match self.0[role] {
                    RoleNode::Not(role) => (NegativeObjectPropertyAssertion, role),
                    _ => (ObjectPropertyAssertion, role),
                };
                (keyword, vec![self.role(role)?, self.individual(from), self.individual(to)])
            }
            Axiom::HasValue(from, property, value) | Axiom::LacksValue(from, property, value) => {
                let keyword = if matches!(axiom, Axiom::HasValue(..)) {
                    DataPropertyAssertion
                } else {
                    NegativeDataPropertyAssertion
                };
                (keyword, vec![self.data_property(property), self.individual(from), self.literal(value)])
            }
            Axiom::Same(ref all) => return Ok(pairwise(SameIndividual, individuals(all))),
            Axiom::Different(ref all) => return Ok(pairwise(DifferentIndividuals, individuals(all))),
            Axiom::Unsupported { ref cause, .. } => return Err(cause),
        };
        Ok(vec![OwlAxiom::new(keyword, parts)])
    }

    /// The tree of an axiom without logical meaning.
    pub fn annotation_axiom(self, annotated: &Annotated<AnnotationAxiom>) -> OwlAxiom<'a> {
        let property = |property: Text| entity(EntityKind::AnnotationProperty, &self.0[property]);
        let iri = |iri| self.value(AnnotationValue::Iri(iri));
        let (keyword, parts) = match annotated.axiom {
            AnnotationAxiom::Declare(own) => (Keyword::Declaration, vec![property(own)]),
            AnnotationAxiom::Assertion(subject, own, value) => {
                (Keyword::AnnotationAssertion, vec![property(own), self.value(subject), self.value(value)])
            }
            AnnotationAxiom::SubProperty(sub, sup) => {
                (Keyword::SubAnnotationPropertyOf, vec![property(sub), property(sup)])
            }
            AnnotationAxiom::Domain(own, domain) => {
                (Keyword::AnnotationPropertyDomain, vec![property(own), iri(domain)])
            }
            AnnotationAxiom::Range(own, range) => {
                (Keyword::AnnotationPropertyRange, vec![property(own), iri(range)])
            }
        };
        OwlAxiom { keyword, parts, annotations: self.annotations(annotated.annotations) }
    }

    /// The members of a set of annotations, sorted.
    pub fn annotations(self, set: Annotations) -> Vec<OwlAnnotation<'a>> {
        let members = self.0[set].iter().map(|annotation| OwlAnnotation {
            property: as_iri(&self.0[annotation.property]),
            value: self.value(annotation.value),
            annotations: self.annotations(annotation.annotations),
        });
        let mut members = members.collect_vec();
        members.sort();
        members
    }

    /// The subject or value of an annotation.
    pub fn value(self, value: AnnotationValue) -> Element<'a> {
        match value {
            AnnotationValue::Iri(iri) => Element::Iri(as_iri(&self.0[iri])),
            AnnotationValue::Anonymous(individual) => Element::Anonymous(individual.index()),
            AnnotationValue::Typed(text, datatype) => Element::typed(&self.0[text], &self.0[datatype]),
            AnnotationValue::Tagged(text, language) => Element::tagged(&self.0[text], &self.0[language]),
        }
    }

    /// A name of any kind.
    pub fn entity(self, own: Entity) -> Element<'a> {
        let kind = match own {
            Entity::Class(_) => EntityKind::Class,
            Entity::Property(_) => EntityKind::Property,
            Entity::DataProperty(_) => EntityKind::DataProperty,
            Entity::Datatype(_) => EntityKind::Datatype,
            Entity::Individual(own) if self.0.individuals.is_hidden(own) => {
                return Element::Anonymous(own.index());
            }
            Entity::Individual(_) => EntityKind::Individual,
        };
        entity(kind, self.0.name_of(own))
    }

    fn individual(self, individual: Individual) -> Element<'a> {
        self.entity(Entity::Individual(individual))
    }

    fn data_property(self, property: DataProperty) -> Element<'a> {
        self.entity(Entity::DataProperty(property))
    }

    fn literal(self, literal: Literal) -> Element<'a> {
        let literal = &self.0[literal];
        match &literal.language {
            Some(language) => Element::tagged(&literal.lexical, language),
            None => Element::typed(&literal.lexical, &self.0[literal.datatype]),
        }
    }

    fn roles(self, roles: &[Role]) -> Result<Vec<Element<'a>>, Obstacle<'a>> {
        roles.iter().map(|&role| self.role(role)).collect()
    }

    fn role(self, role: Role) -> Built<'a> {
        match self.0[role] {
            RoleNode::Universal => Ok(entity(EntityKind::Property, TOP_PROPERTY)),
            RoleNode::Empty => Ok(entity(EntityKind::Property, BOTTOM_PROPERTY)),
            RoleNode::Basic(role) => {
                let property = self.entity(Entity::Property(role.property()));
                Ok(if role.is_inverse() {
                    Element::Construct(Keyword::ObjectInverseOf, vec![property])
                } else {
                    property
                })
            }
            RoleNode::Not(_) | RoleNode::And(_) | RoleNode::Or(_) => {
                Err("OWL has no Boolean operators on roles")
            }
        }
    }

    fn concepts(self, concepts: &[Concept]) -> Result<Vec<Element<'a>>, Obstacle<'a>> {
        concepts.iter().map(|&concept| self.concept(concept)).collect()
    }

    fn concept(self, concept: Concept) -> Built<'a> {
        use Keyword::*;
        let pick = |bound, [at_least, at_most, exactly]: [Keyword; 3]| match bound {
            Bound::AtLeast => at_least,
            Bound::AtMost => at_most,
            Bound::Exactly => exactly,
        };
        let (keyword, parts) = match self.0[concept] {
            ConceptNode::Top => return Ok(entity(EntityKind::Class, THING)),
            ConceptNode::Bottom => return Ok(entity(EntityKind::Class, NOTHING)),
            ConceptNode::Class(class) => return Ok(self.entity(Entity::Class(class))),
            ConceptNode::OneOf(ref members) => {
                return Ok(set(ObjectOneOf, members.iter().map(|&member| self.individual(member)).collect()));
            }
            ConceptNode::And(ref parts) => return Ok(junction(ObjectIntersectionOf, self.concepts(parts)?)),
            ConceptNode::Or(ref parts) => return Ok(junction(ObjectUnionOf, self.concepts(parts)?)),
            ConceptNode::Not(part) => (ObjectComplementOf, vec![self.concept(part)?]),
            ConceptNode::Exists(role, filler) => match self.concept(filler)? {
                Element::Construct(ObjectOneOf, mut value) if value.len() == 1 => {
                    (ObjectHasValue, vec![self.role(role)?, value.remove(0)])
                }
                filler => (ObjectSomeValuesFrom, vec![self.role(role)?, filler]),
            },
            ConceptNode::ForAll(role, filler) => {
                (ObjectAllValuesFrom, vec![self.role(role)?, self.concept(filler)?])
            }
            ConceptNode::HasSelf(role) => (ObjectHasSelf, vec![self.role(role)?]),
            ConceptNode::Count(bound, number, role, filler) => {
                let filler = Some(self.concept(filler)?).filter(|filler| filler.iri() != Some(THING));
                let parts = [Element::Number(number), self.role(role)?].into_iter().chain(filler).collect();
                (pick(bound, [ObjectMinCardinality, ObjectMaxCardinality, ObjectExactCardinality]), parts)
            }
            ConceptNode::DataExists(property, range) => match self.range(range) {
                Element::Construct(DataOneOf, mut value) if value.len() == 1 => {
                    (DataHasValue, vec![self.data_property(property), value.remove(0)])
                }
                range => (DataSomeValuesFrom, vec![self.data_property(property), range]),
            },
            ConceptNode::DataForAll(property, range) => {
                (DataAllValuesFrom, vec![self.data_property(property), self.range(range)])
            }
            ConceptNode::DataCount(bound, number, property, range) => {
                let range = Some(self.range(range)).filter(|range| range.iri() != Some(LITERAL));
                let parts = [Element::Number(number), self.data_property(property)]
                    .into_iter()
                    .chain(range)
                    .collect();
                (pick(bound, [DataMinCardinality, DataMaxCardinality, DataExactCardinality]), parts)
            }
        };
        Ok(Element::Construct(keyword, parts))
    }

    fn range(self, range: DataRange) -> Element<'a> {
        let ranges = |parts: &[DataRange]| parts.iter().map(|&part| self.range(part)).collect();
        match &self.0[range] {
            DataRangeNode::Any => entity(EntityKind::Datatype, LITERAL),
            DataRangeNode::Datatype(datatype) => self.entity(Entity::Datatype(*datatype)),
            DataRangeNode::Restricted(datatype, facets) => {
                let facet = |(facet, value): &'a (Box<str>, Literal)| {
                    Element::Construct(
                        Keyword::FacetRestriction,
                        vec![Element::Iri(as_iri(facet)), self.literal(*value)],
                    )
                };
                set(
                    Keyword::DatatypeRestriction,
                    facets.iter().map(facet).chain([self.entity(Entity::Datatype(*datatype))]).collect(),
                )
            }
            DataRangeNode::OneOf(values) => {
                set(Keyword::DataOneOf, values.iter().map(|&value| self.literal(value)).collect())
            }
            DataRangeNode::Not(part) => Element::Construct(Keyword::DataComplementOf, ranges(&[*part])),
            DataRangeNode::And(parts) => junction(Keyword::DataIntersectionOf, ranges(parts)),
            DataRangeNode::Or(parts) => junction(Keyword::DataUnionOf, ranges(parts)),
        }
    }

    /// A variable. In RDF nothing but its IRI tells it from an individual.
    fn variable(self, variable: syntax::Variable) -> Element<'a> {
        let mut name = Cow::from(&self.0[variable]);
        while self.0.individuals.find(&name).is_some() {
            name = format!("variable/{name}").into();
        }
        Element::Construct(Keyword::Variable, vec![Element::Iri(as_iri(&name).into_owned().into())])
    }

    fn atom(self, atom: &'a RuleAtom) -> Built<'a> {
        use Keyword::*;
        let element = |argument: Argument| match argument {
            Argument::Variable(variable) => self.variable(variable),
            Argument::Individual(individual) => self.individual(individual),
        };
        let value = |argument: DataArgument| match argument {
            DataArgument::Variable(variable) => self.variable(variable),
            DataArgument::Literal(literal) => self.literal(literal),
        };
        let (keyword, parts) = match *atom {
            RuleAtom::Concept(concept, only) => (ClassAtom, vec![self.concept(concept)?, element(only)]),
            RuleAtom::Role(role, from, to) => {
                (ObjectPropertyAtom, vec![self.role(role)?, element(from), element(to)])
            }
            RuleAtom::Data(property, from, to) => {
                (DataPropertyAtom, vec![self.data_property(property), element(from), value(to)])
            }
            RuleAtom::Range(range, only) => (DataRangeAtom, vec![self.range(range), value(only)]),
            RuleAtom::Same(first, second) => (SameIndividualAtom, vec![element(first), element(second)]),
            RuleAtom::Different(first, second) => {
                (DifferentIndividualsAtom, vec![element(first), element(second)])
            }
            RuleAtom::BuiltIn(ref iri, ref arguments) => (
                BuiltInAtom,
                [Element::Iri(as_iri(iri))].into_iter().chain(arguments.iter().copied().map(value)).collect(),
            ),
        };
        Ok(Element::Construct(keyword, parts))
    }
}
