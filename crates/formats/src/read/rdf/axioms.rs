//! The axiom that each triple heads.

use super::expressions::is_facet;
use super::graph::{RdfTerm, Triple};
use super::mapper::{Liberty, Mapped, Mapper};
use super::rules::rule;
use super::sorts::Sort;
use super::words::Word;
use syntax::{Axiom, RoleNode, Trait};

/// What one triple comes to.
pub(super) enum Meaning {
    Axiom(Axiom),
    /// An annotation, or an axiom on annotation properties.
    Annotation,
    /// A declaration, a part of the header or a triple that always holds, none of which needs more work.
    Nothing,
    /// It is accounted for only if the construct that it belongs to is read.
    Part,
}

/// What `triple` comes to.
pub(super) fn meaning(
    mapper: &mut Mapper,
    &Triple { subject, predicate, object, .. }: &Triple,
) -> Mapped<Meaning> {
    use Word::*;
    let RdfTerm::Word(word) = predicate else { return assertion(mapper, subject, predicate, object) };
    let axiom = match word {
        Type => return typing(mapper, subject, object),
        Imports if mapper.graph.iri(object).is_none() => return Err("an import needs an IRI".into()),
        // The list of an annotated chain or key is often a copy that nothing else refers to.
        AnnotatedTarget if mapper.graph.object(object, First).is_some() => {
            return mapper.list(object, |_, _| Ok(())).map(|_| Meaning::Nothing);
        }
        Imports | VersionIri | AnnotatedSource | AnnotatedProperty | AnnotatedTarget => {
            return Ok(Meaning::Nothing);
        }
        _ if word.is_annotation() => return Ok(Meaning::Annotation),
        _ if word.is_constructor() && !subject.is_blank() => definition(mapper, subject, word, object)?,
        SubClassOf if object == RdfTerm::Word(Resource) => return Ok(Meaning::Nothing),
        SubClassOf => syntax::Axiom::SubClass(mapper.concept(subject)?, mapper.concept(object)?),
        EquivalentClass => equivalence(mapper, subject, object)?,
        DisjointWith | DisjointUnionOf | HasKey | SameAs | DifferentFrom => {
            class_axiom(mapper, subject, word, object)?
        }
        // With a blank subject, this is the expression for an inverse.
        InverseOf if subject.is_blank() && mapper.graph.edges_by(subject, InverseOf).len() == 1 => {
            return mapper.role(subject).map(|_| Meaning::Nothing);
        }
        SubPropertyOf | Domain | Range if mapper.sort(subject).is_annotation() => {
            return Ok(Meaning::Annotation);
        }
        SubPropertyOf if mapper.sort(object).is_annotation() => return Ok(Meaning::Annotation),
        EquivalentProperty if mapper.sort(subject).is_annotation() && mapper.sort(object).is_annotation() => {
            return Ok(Meaning::Nothing);
        }
        SubPropertyOf | EquivalentProperty | PropertyDisjointWith | InverseOf | PropertyChainAxiom
        | Domain | Range => property_axiom(mapper, subject, word, object)?,
        _ => return Ok(Meaning::Part),
    };
    Ok(Meaning::Axiom(axiom))
}

/// The form of OWL 1 in which a name has a constructor of its own.
fn definition(mapper: &mut Mapper, name: RdfTerm, word: Word, object: RdfTerm) -> Mapped<Axiom> {
    if let Some(iri) =
        mapper.graph.iri(name).filter(|_| word == Word::OnDatatype || mapper.is_data_range(name))
    {
        let range = mapper.constructed_range(name, word, object)?;
        return Ok(Axiom::DefineDatatype(mapper.terms.datatypes.intern(iri), range));
    }
    Ok(Axiom::EquivalentClasses(
        [mapper.concept(name)?, mapper.constructed_concept(name, word, object)?].into(),
    ))
}

fn equivalence(mapper: &mut Mapper, first: RdfTerm, second: RdfTerm) -> Mapped<Axiom> {
    if !mapper.is_data_range(first) && !mapper.is_data_range(second) {
        return Ok(Axiom::EquivalentClasses([mapper.concept(first)?, mapper.concept(second)?].into()));
    }
    let (name_node, range) = if first.is_blank() { (second, first) } else { (first, second) };
    let name = mapper.graph.iri(name_node).filter(|name| !mapper.signature.is_class(name, mapper.terms));
    let name = name.ok_or("only the name of a datatype can be equivalent to a data range")?;
    Ok(Axiom::DefineDatatype(mapper.terms.datatypes.intern(name), mapper.range(range)?))
}

fn class_axiom(mapper: &mut Mapper, subject: RdfTerm, word: Word, object: RdfTerm) -> Mapped<Axiom> {
    Ok(match word {
        Word::SameAs => Axiom::Same([mapper.individual(subject)?, mapper.individual(object)?].into()),
        Word::DifferentFrom => {
            Axiom::Different([mapper.individual(subject)?, mapper.individual(object)?].into())
        }
        Word::DisjointWith => {
            Axiom::DisjointClasses([mapper.concept(subject)?, mapper.concept(object)?].into())
        }
        Word::DisjointUnionOf => {
            Axiom::DisjointUnion(mapper.concept(subject)?, members(mapper, object, Mapper::concept)?)
        }
        _ => {
            let (mut roles, mut properties) = (Vec::new(), Vec::new());
            for property in mapper.list(object, |_, property| Ok(property))? {
                match mapper.is_data(property) {
                    true => properties.push(mapper.data_property(property)?),
                    false => roles.push(mapper.role(property)?),
                }
            }
            Axiom::Key(mapper.concept(subject)?, roles.into(), properties.into())
        }
    })
}

fn property_axiom(mapper: &mut Mapper, subject: RdfTerm, word: Word, object: RdfTerm) -> Mapped<Axiom> {
    use Word::{
        Domain, EquivalentProperty, InverseOf, PropertyChainAxiom, PropertyDisjointWith, Range, SubPropertyOf,
    };
    let is_data = mapper.is_data(subject)
        || (mapper.sort(subject).data
            && if word == Range { mapper.is_data_range(object) } else { mapper.is_data(object) });
    if is_data && !matches!(word, InverseOf | PropertyChainAxiom) {
        let property = mapper.data_property(subject)?;
        return Ok(match word {
            SubPropertyOf => Axiom::SubDataProperty(property, mapper.data_property(object)?),
            EquivalentProperty => {
                Axiom::EquivalentDataProperties([property, mapper.data_property(object)?].into())
            }
            PropertyDisjointWith => {
                Axiom::DisjointDataProperties([property, mapper.data_property(object)?].into())
            }
            Domain => Axiom::DataDomain(property, mapper.concept(object)?),
            _ if is_class(mapper, object) => {
                Axiom::Range(mapper.role_or_namesake(subject)?, mapper.concept(object)?)
            }
            _ => Axiom::DataRange(property, mapper.range(object)?),
        });
    }
    let role = mapper.role(subject)?;
    Ok(match word {
        SubPropertyOf => Axiom::SubRole(role, mapper.role(object)?),
        EquivalentProperty => Axiom::EquivalentRoles([role, mapper.role(object)?].into()),
        PropertyDisjointWith => Axiom::DisjointRoles([role, mapper.role(object)?].into()),
        InverseOf => Axiom::InverseRoles(role, mapper.role(object)?),
        PropertyChainAxiom => {
            let chain = members(mapper, object, Mapper::role)?;
            if let [only] = *chain { Axiom::SubRole(only, role) } else { Axiom::Chain(chain, role) }
        }
        Domain => Axiom::Domain(role, mapper.concept(object)?),
        _ => Axiom::Range(role, mapper.concept(object)?),
    })
}

/// Whether `node` is said to be a class, and is no data range.
fn is_class(mapper: &Mapper, node: RdfTerm) -> bool {
    let is_named = mapper.graph.iri(node).is_some_and(|iri| mapper.signature.is_class(iri, mapper.terms));
    (is_named || mapper.graph.is_a(node, Word::Class)) && !mapper.is_data_range(node)
}

/// A list that must not be empty.
fn members<'a, T>(
    mapper: &mut Mapper<'a>,
    list: RdfTerm,
    member: impl Fn(&mut Mapper<'a>, RdfTerm) -> Mapped<T>,
) -> Mapped<Box<[T]>> {
    if list == RdfTerm::Word(Word::Nil) { Err("the list is empty".into()) } else { mapper.list(list, member) }
}

/// What `subject rdf:type class` comes to.
fn typing(mapper: &mut Mapper, subject: RdfTerm, class: RdfTerm) -> Mapped<Meaning> {
    let word = match class {
        RdfTerm::Word(Word::Resource) => return Ok(Meaning::Nothing),
        // OWL has no `owl:Datatype`. Files that use it are read as if it were a class of their own.
        RdfTerm::Word(word) if word != Word::OwlDatatype => word,
        RdfTerm::Iri(iri) if mapper.known[iri].concept.is_none() && mapper.graph.is_reserved(class) => {
            return Ok(Meaning::Part);
        }
        _ => return Ok(Meaning::Axiom(Axiom::Instance(mapper.individual(subject)?, mapper.concept(class)?))),
    };
    let which = match word {
        Word::FunctionalProperty if mapper.is_data(subject) => {
            return Ok(Meaning::Axiom(Axiom::FunctionalData(mapper.data_property(subject)?)));
        }
        Word::FunctionalProperty if mapper.sort(subject).is_annotation() => return Ok(Meaning::Nothing),
        Word::FunctionalProperty => Trait::Functional,
        Word::InverseFunctionalProperty => Trait::InverseFunctional,
        Word::TransitiveProperty => Trait::Transitive,
        Word::SymmetricProperty => Trait::Symmetric,
        Word::AsymmetricProperty => Trait::Asymmetric,
        Word::ReflexiveProperty => Trait::Reflexive,
        Word::IrreflexiveProperty => Trait::Irreflexive,
        Word::AllDifferent | Word::AllDisjointClasses | Word::AllDisjointProperties => {
            return group(mapper, subject, word);
        }
        Word::NegativePropertyAssertion => return negative_assertion(mapper, subject).map(Meaning::Axiom),
        Word::Imp => return rule(mapper, subject).map(Meaning::Axiom),
        Word::DeprecatedClass | Word::DeprecatedProperty => return Ok(Meaning::Annotation),
        _ if word.names_class() => return Ok(Meaning::Nothing),
        _ => return Err(format!("{} is no class", word.prefixed())),
    };
    Ok(Meaning::Axiom(Axiom::RoleTrait(which, mapper.role(subject)?)))
}

/// The axiom of a node that lists its members.
fn group(mapper: &mut Mapper, node: RdfTerm, word: Word) -> Mapped<Meaning> {
    let list = match mapper.optional(node, Word::DistinctMembers)? {
        Some(list) => list,
        None => mapper.required(node, Word::Members)?,
    };
    if mapper.graph.object(list, Word::First).is_none() {
        return mapper.list(list, |_, _| Ok(())).map(|_| Meaning::Nothing);
    }
    Ok(Meaning::Axiom(match word {
        Word::AllDifferent => Axiom::Different(mapper.list(list, Mapper::individual)?),
        Word::AllDisjointClasses => Axiom::DisjointClasses(mapper.list(list, Mapper::concept)?),
        _ if mapper.graph.members(list).any(|member| mapper.is_data(member)) => {
            Axiom::DisjointDataProperties(mapper.list(list, Mapper::data_property)?)
        }
        _ => Axiom::DisjointRoles(mapper.list(list, Mapper::role)?),
    }))
}

fn negative_assertion(mapper: &mut Mapper, node: RdfTerm) -> Mapped<Axiom> {
    let source = mapper.required(node, Word::SourceIndividual)?;
    let (source, property) = (mapper.individual(source)?, mapper.required(node, Word::AssertionProperty)?);
    if let Some(value) = mapper.optional(node, Word::TargetValue)? {
        return Ok(Axiom::LacksValue(source, mapper.data_property(property)?, mapper.literal(value)?));
    }
    let (role, target) = (mapper.role(property)?, mapper.required(node, Word::TargetIndividual)?);
    Ok(Axiom::Related(source, mapper.terms.roles.intern(RoleNode::Not(role)), mapper.individual(target)?))
}

/// What a triple with a predicate of the user's comes to.
fn assertion(mapper: &mut Mapper, subject: RdfTerm, predicate: RdfTerm, object: RdfTerm) -> Mapped<Meaning> {
    let sort = mapper.sort(predicate);
    let fits = if object.is_literal() { sort.data } else { sort.object };
    if fits {
        if mapper.graph.is_construct(subject) {
            return Ok(Meaning::Annotation);
        }
    } else if sort.annotation {
        return Ok(Meaning::Annotation);
    } else if sort != Sort::UNKNOWN
        || mapper.graph.is_reserved(predicate)
        || mapper.graph.iri(predicate).is_some_and(is_facet)
    {
        return Ok(Meaning::Part);
    } else if mapper.graph.is_construct(subject) || is_vocabulary(mapper, subject) {
        return Ok(Meaning::Annotation);
    } else {
        mapper.liberties.insert((Liberty::Undeclared, predicate));
    }
    let subject = mapper.individual(subject)?;
    Ok(Meaning::Axiom(match object {
        RdfTerm::Literal(_) => {
            Axiom::HasValue(subject, mapper.data_property(predicate)?, mapper.literal(object)?)
        }
        _ => Axiom::Related(subject, mapper.role(predicate)?, mapper.individual(object)?),
    }))
}

/// Whether `node` is a class, a property or a datatype, and is not declared to be an individual as well.
fn is_vocabulary(mapper: &mut Mapper, node: RdfTerm) -> bool {
    let graph = mapper.graph;
    let Some(iri) = graph.iri(node) else {
        let is_typed =
            matches!(graph.object(node, Word::Type), Some(RdfTerm::Word(word)) if word != Word::Resource);
        return (is_typed || graph.object(node, Word::SubClassOf).is_some())
            && !graph.is_a(node, Word::NamedIndividual);
    };
    !mapper.signature.is_individual(iri, mapper.terms)
        && (mapper.sort(node) != Sort::UNKNOWN || mapper.signature.is_vocabulary(iri, mapper.terms))
}
