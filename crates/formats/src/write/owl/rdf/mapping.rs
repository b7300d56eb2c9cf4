//! From axioms to triples, after "OWL 2 Web Ontology Language: Mapping to RDF Graphs", section 2.
//!
//! As in the files of the OWL API, the node that annotates an axiom has its own copy of an expression. So blank
//! nodes need no labels, which would change all over a file with each edit.

use std::borrow::Cow;
use std::collections::BTreeSet;

use syntax::EntityKind;

use crate::write::owl::layout::Header;
use crate::write::owl::structure::{Element, Keyword, OwlAnnotation, OwlAxiom, Suffix};

macro_rules! iri {
    (owl:$local:ident) => {
        concat!("http://www.w3.org/2002/07/owl#", stringify!($local))
    };
    (rdf:$local:ident) => {
        concat!("http://www.w3.org/1999/02/22-rdf-syntax-ns#", stringify!($local))
    };
    (rdfs:$local:ident) => {
        concat!("http://www.w3.org/2000/01/rdf-schema#", stringify!($local))
    };
    (swrl:$local:ident) => {
        concat!("http://www.w3.org/2003/11/swrl#", stringify!($local))
    };
    (xsd:$local:ident) => {
        concat!("http://www.w3.org/2001/XMLSchema#", stringify!($local))
    };
}

pub const TYPE: &str = iri!(rdf:type);
pub const FIRST: &str = iri!(rdf:first);
pub const REST: &str = iri!(rdf:rest);
pub const NIL: &str = iri!(rdf:nil);

/// The predicates and objects of one subject.
pub type Properties<'a> = Vec<(&'a str, Resource<'a>)>;

/// A subject or an object.
#[derive(Clone, PartialEq)]
pub enum Resource<'a> {
    Iri(&'a str),
    /// A blank node that is referred to by its label.
    Labelled(String),
    Literal(Cow<'a, str>, Suffix<'a>),
    /// A blank node with all that is said of it.
    Blank(Properties<'a>),
    List(Vec<Resource<'a>>),
}

/// A subject with its properties. The subject is an IRI, a labelled node or a [`Resource::Blank`] without properties.
pub struct Description<'a> {
    pub subject: Resource<'a>,
    pub properties: Properties<'a>,
}

impl<'a> Description<'a> {
    fn new(subject: Resource<'a>, properties: Properties<'a>) -> Self {
        match subject {
            Resource::Blank(mut own) => {
                own.extend(properties);
                Self { subject: Resource::Blank(Vec::new()), properties: own }
            }
            subject => Self { subject, properties },
        }
    }
}

fn is_a(class: &str) -> (&str, Resource<'_>) {
    (TYPE, Resource::Iri(class))
}

fn list<'a>(members: &'a [Element]) -> Resource<'a> {
    Resource::List(members.iter().map(resource).collect())
}

fn resource<'a>(element: &'a Element) -> Resource<'a> {
    match element {
        Element::Entity(_, iri) | Element::Iri(iri) => Resource::Iri(iri),
        Element::Anonymous(number) => Resource::Labelled(format!("b{number}")),
        Element::Literal(text, suffix) => Resource::Literal(Cow::Borrowed(text), suffix.clone()),
        Element::Number(number) => Resource::Literal(
            number.to_string().into(),
            Suffix::Datatype(iri!(xsd:nonNegativeInteger).into()),
        ),
        Element::Construct(keyword, parts) => construct(*keyword, parts),
    }
}

fn construct<'a>(keyword: Keyword, parts: &'a [Element]) -> Resource<'a> {
    use Keyword::*;
    let part = |index: usize| resource(&parts[index]);
    let class = |predicate, object| vec![is_a(iri!(owl:Class)), (predicate, object)];
    let range = |predicate, object| vec![is_a(iri!(rdfs:Datatype)), (predicate, object)];
    let restriction = |predicate, object| {
        vec![is_a(iri!(owl:Restriction)), (iri!(owl:onProperty), part(0)), (predicate, object)]
    };
    let count = |plain, qualified| {
        let on = if keyword.name().starts_with("Data") { iri!(owl:onDataRange) } else { iri!(owl:onClass) };
        let number = (if parts.len() > 2 { qualified } else { plain }, part(0));
        let own = [is_a(iri!(owl:Restriction)), (iri!(owl:onProperty), part(1)), number];
        own.into_iter().chain(parts.get(2).map(|filler| (on, resource(filler)))).collect()
    };
    let atom = |class, predicates: &[&'static str]| {
        [is_a(class)].into_iter().chain(predicates.iter().copied().zip(parts.iter().map(resource))).collect()
    };
    let (first, second) = (iri!(swrl:argument1), iri!(swrl:argument2));
    Resource::Blank(match keyword {
        ObjectIntersectionOf => class(iri!(owl:intersectionOf), list(parts)),
        ObjectUnionOf => class(iri!(owl:unionOf), list(parts)),
        ObjectComplementOf => class(iri!(owl:complementOf), part(0)),
        ObjectOneOf => class(iri!(owl:oneOf), list(parts)),
        ObjectSomeValuesFrom | DataSomeValuesFrom => restriction(iri!(owl:someValuesFrom), part(1)),
        ObjectAllValuesFrom | DataAllValuesFrom => restriction(iri!(owl:allValuesFrom), part(1)),
        ObjectHasValue | DataHasValue => restriction(iri!(owl:hasValue), part(1)),
        ObjectHasSelf => restriction(
            iri!(owl:hasSelf),
            Resource::Literal("true".into(), Suffix::Datatype(iri!(xsd:boolean).into())),
        ),
        ObjectMinCardinality | DataMinCardinality => {
            count(iri!(owl:minCardinality), iri!(owl:minQualifiedCardinality))
        }
        ObjectMaxCardinality | DataMaxCardinality => {
            count(iri!(owl:maxCardinality), iri!(owl:maxQualifiedCardinality))
        }
        ObjectExactCardinality | DataExactCardinality => {
            count(iri!(owl:cardinality), iri!(owl:qualifiedCardinality))
        }
        ObjectInverseOf => vec![(iri!(owl:inverseOf), part(0))],
        DataIntersectionOf => range(iri!(owl:intersectionOf), list(parts)),
        DataUnionOf => range(iri!(owl:unionOf), list(parts)),
        DataComplementOf => range(iri!(owl:datatypeComplementOf), part(0)),
        DataOneOf => range(iri!(owl:oneOf), list(parts)),
        DatatypeRestriction => {
            [range(iri!(owl:onDatatype), part(0)), vec![(iri!(owl:withRestrictions), list(&parts[1..]))]]
                .concat()
        }
        FacetRestriction => vec![(parts[0].iri().unwrap_or_default(), part(1))],
        Variable => return part(0),
        ClassAtom => atom(iri!(swrl:ClassAtom), &[iri!(swrl:classPredicate), first]),
        DataRangeAtom => atom(iri!(swrl:DataRangeAtom), &[iri!(swrl:dataRange), first]),
        ObjectPropertyAtom => {
            atom(iri!(swrl:IndividualPropertyAtom), &[iri!(swrl:propertyPredicate), first, second])
        }
        DataPropertyAtom => {
            atom(iri!(swrl:DatavaluedPropertyAtom), &[iri!(swrl:propertyPredicate), first, second])
        }
        SameIndividualAtom => atom(iri!(swrl:SameIndividualAtom), &[first, second]),
        DifferentIndividualsAtom => atom(iri!(swrl:DifferentIndividualsAtom), &[first, second]),
        BuiltInAtom => vec![
            is_a(iri!(swrl:BuiltinAtom)),
            (iri!(swrl:builtin), part(0)),
            (iri!(swrl:arguments), list(&parts[1..])),
        ],
        _ => return list(parts),
    })
}

/// The type that an axiom with one part gives to it.
fn type_of(axiom: &OwlAxiom) -> &'static str {
    use Keyword::*;
    match (axiom.keyword, &axiom.parts[0]) {
        (FunctionalObjectProperty | FunctionalDataProperty, _) => iri!(owl:FunctionalProperty),
        (InverseFunctionalObjectProperty, _) => iri!(owl:InverseFunctionalProperty),
        (SymmetricObjectProperty, _) => iri!(owl:SymmetricProperty),
        (AsymmetricObjectProperty, _) => iri!(owl:AsymmetricProperty),
        (TransitiveObjectProperty, _) => iri!(owl:TransitiveProperty),
        (ReflexiveObjectProperty, _) => iri!(owl:ReflexiveProperty),
        (IrreflexiveObjectProperty, _) => iri!(owl:IrreflexiveProperty),
        (_, Element::Entity(EntityKind::AnnotationProperty, _)) => iri!(owl:AnnotationProperty),
        (_, Element::Entity(EntityKind::Datatype, _)) => iri!(rdfs:Datatype),
        (_, Element::Entity(EntityKind::Property, _)) => iri!(owl:ObjectProperty),
        (_, Element::Entity(EntityKind::DataProperty, _)) => iri!(owl:DatatypeProperty),
        (_, Element::Entity(EntityKind::Class, _)) => iri!(owl:Class),
        _ => iri!(owl:NamedIndividual),
    }
}

/// The descriptions of one frame.
pub struct Mapping<'a> {
    descriptions: Vec<Description<'a>>,
    /// How many nodes have got a label because an annotation of theirs is annotated.
    labels: usize,
    /// The number of the frame, which is part of those labels.
    key: u64,
    variables: BTreeSet<&'a str>,
}

impl<'a> Mapping<'a> {
    pub fn new(key: u64) -> Self {
        Self { descriptions: Vec::new(), labels: 0, key, variables: BTreeSet::new() }
    }

    /// The descriptions of an ontology's header.
    pub fn header(mut self, header: &'a Header) -> Vec<Description<'a>> {
        let version = header.version_iri.iter().map(|iri| (iri!(owl:versionIRI), Resource::Iri(iri)));
        let imports = header.imports.iter().map(|iri| (iri!(owl:imports), Resource::Iri(iri)));
        let properties = [is_a(iri!(owl:Ontology))].into_iter().chain(version).chain(imports).collect();
        self.node(header.iri.as_deref().map(Resource::Iri), properties, &header.annotations);
        self.descriptions
    }

    /// The descriptions of the axioms of one frame. That of its subject comes first, with its annotations last.
    pub fn frame(mut self, axioms: &'a [OwlAxiom]) -> Vec<Description<'a>> {
        for is_annotation in [false, true] {
            axioms
                .iter()
                .filter(|axiom| (axiom.keyword == Keyword::AnnotationAssertion) == is_annotation)
                .for_each(|axiom| self.axiom(axiom));
        }
        let variables = self
            .variables
            .into_iter()
            .map(|iri| Description::new(Resource::Iri(iri), vec![is_a(iri!(swrl:Variable))]));
        self.descriptions.splice(..0, variables);
        self.descriptions
    }

    fn axiom(&mut self, axiom: &'a OwlAxiom) {
        use Keyword::*;
        let (parts, annotations) = (&axiom.parts[..], &axiom.annotations[..]);
        let part = |index: usize| resource(&parts[index]);
        let group = |class, predicate| vec![is_a(class), (predicate, list(parts))];
        let predicate = match (axiom.keyword, parts) {
            (_, [only]) => {
                return self.triple(resource(only), TYPE, Resource::Iri(type_of(axiom)), annotations);
            }
            (DisjointClasses, [_, _, _, ..]) => {
                return self.node(None, group(iri!(owl:AllDisjointClasses), iri!(owl:members)), annotations);
            }
            (DisjointObjectProperties | DisjointDataProperties, [_, _, _, ..]) => {
                return self.node(
                    None,
                    group(iri!(owl:AllDisjointProperties), iri!(owl:members)),
                    annotations,
                );
            }
            (DifferentIndividuals, [_, _, _, ..]) => {
                return self.node(
                    None,
                    group(iri!(owl:AllDifferent), iri!(owl:distinctMembers)),
                    annotations,
                );
            }
            (DisjointUnion, _) => {
                return self.triple(part(0), iri!(owl:disjointUnionOf), list(&parts[1..]), annotations);
            }
            (HasKey, [_, roles, data]) => {
                let key = Resource::List(roles.parts().iter().chain(data.parts()).map(resource).collect());
                return self.triple(part(0), iri!(owl:hasKey), key, annotations);
            }
            (SubObjectPropertyOf, [Element::Construct(ObjectPropertyChain, _), _]) => {
                return self.triple(part(1), iri!(owl:propertyChainAxiom), part(0), annotations);
            }
            // A blank subject of `owl:inverseOf` is an expression, so an inverse on the left is moved across.
            (InverseObjectProperties, [Element::Construct(_, first), second]) => {
                let (first, second) = match second.parts() {
                    [inverted] => (resource(&first[0]), resource(inverted)),
                    _ => (part(1), part(0)),
                };
                return self.triple(first, iri!(owl:inverseOf), second, annotations);
            }
            (ClassAssertion, _) => return self.triple(part(1), TYPE, part(0), annotations),
            (AnnotationAssertion | ObjectPropertyAssertion | DataPropertyAssertion, [property, ..]) => {
                let (property, from, to) =
                    property.parts().first().map_or((property, 1, 2), |inverted| (inverted, 2, 1));
                return self.triple(part(from), property.iri().unwrap_or_default(), part(to), annotations);
            }
            (NegativeObjectPropertyAssertion | NegativeDataPropertyAssertion, _) => {
                let target = if axiom.keyword == NegativeDataPropertyAssertion {
                    iri!(owl:targetValue)
                } else {
                    iri!(owl:targetIndividual)
                };
                let (source, property) =
                    ((iri!(owl:sourceIndividual), part(1)), (iri!(owl:assertionProperty), part(0)));
                return self.node(
                    None,
                    vec![is_a(iri!(owl:NegativePropertyAssertion)), source, property, (target, part(2))],
                    annotations,
                );
            }
            (DLSafeRule, _) => {
                let arguments = parts
                    .iter()
                    .flat_map(Element::parts)
                    .flat_map(Element::parts)
                    .filter_map(Element::construct);
                self.variables.extend(
                    arguments
                        .filter(|(keyword, _)| *keyword == Variable)
                        .filter_map(|(_, name)| name[0].iri()),
                );
                return self.node(
                    None,
                    vec![is_a(iri!(swrl:Imp)), (iri!(swrl:body), part(0)), (iri!(swrl:head), part(1))],
                    annotations,
                );
            }
            (SubClassOf, _) => iri!(rdfs:subClassOf),
            (EquivalentClasses | DatatypeDefinition, _) => iri!(owl:equivalentClass),
            (DisjointClasses, _) => iri!(owl:disjointWith),
            (SubObjectPropertyOf | SubDataPropertyOf | SubAnnotationPropertyOf, _) => {
                iri!(rdfs:subPropertyOf)
            }
            (EquivalentObjectProperties | EquivalentDataProperties, _) => iri!(owl:equivalentProperty),
            (DisjointObjectProperties | DisjointDataProperties, _) => iri!(owl:propertyDisjointWith),
            (InverseObjectProperties, _) => iri!(owl:inverseOf),
            (ObjectPropertyDomain | DataPropertyDomain | AnnotationPropertyDomain, _) => iri!(rdfs:domain),
            (ObjectPropertyRange | DataPropertyRange | AnnotationPropertyRange, _) => iri!(rdfs:range),
            (SameIndividual, _) => iri!(owl:sameAs),
            (DifferentIndividuals, _) => iri!(owl:differentFrom),
            (keyword, _) => unreachable!("{} is no axiom", keyword.name()),
        };
        parts
            .windows(2)
            .for_each(|pair| self.triple(resource(&pair[0]), predicate, resource(&pair[1]), annotations));
    }

    /// Adds a triple, and the node that annotates it.
    fn triple(
        &mut self,
        subject: Resource<'a>,
        predicate: &'a str,
        object: Resource<'a>,
        annotations: &'a [OwlAnnotation],
    ) {
        let reified = (!annotations.is_empty()).then(|| (subject.clone(), object.clone()));
        match (subject, reified) {
            // An expression is the subject of one axiom only, so the triple stands inside its annotation.
            (Resource::Blank(mut own), Some((_, target))) => {
                own.push((predicate, object));
                self.reify(iri!(owl:Axiom), Resource::Blank(own), predicate, target, annotations);
            }
            (subject, reified) => {
                match self.descriptions.first_mut().filter(|first| first.subject == subject) {
                    Some(first)
                        if first
                            .properties
                            .last()
                            .is_some_and(|last| last.0 == predicate && last.1 == object) => {}
                    Some(first) => first.properties.push((predicate, object)),
                    None => self.descriptions.push(Description::new(subject, vec![(predicate, object)])),
                }
                if let Some((source, target)) = reified {
                    self.reify(iri!(owl:Axiom), source, predicate, target, annotations);
                }
            }
        }
    }

    fn reify(
        &mut self,
        class: &'a str,
        source: Resource<'a>,
        predicate: &'a str,
        target: Resource<'a>,
        annotations: &'a [OwlAnnotation],
    ) {
        let mut properties = Vec::with_capacity(4 + annotations.len());
        properties.extend([is_a(class), (iri!(owl:annotatedSource), source)]);
        properties.extend([
            (iri!(owl:annotatedProperty), Resource::Iri(predicate)),
            (iri!(owl:annotatedTarget), target),
        ]);
        self.node(None, properties, annotations);
    }

    /// Adds a node that carries its own annotations.
    fn node(
        &mut self,
        name: Option<Resource<'a>>,
        mut properties: Properties<'a>,
        annotations: &'a [OwlAnnotation],
    ) {
        let nested = || annotations.iter().filter(|annotation| !annotation.annotations.is_empty());
        let subject = name.unwrap_or_else(|| match nested().next() {
            None => Resource::Blank(Vec::new()),
            Some(_) => {
                self.labels += 1;
                Resource::Labelled(format!("a{}x{}", self.key, self.labels))
            }
        });
        properties.extend(
            annotations.iter().map(|annotation| (&*annotation.property, resource(&annotation.value))),
        );
        self.descriptions.push(Description { subject: subject.clone(), properties });
        for OwlAnnotation { property, value, annotations } in nested() {
            self.reify(iri!(owl:Annotation), subject.clone(), property, resource(value), annotations);
        }
    }
}
