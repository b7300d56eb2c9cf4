//! The axiom that each triple heads.

use super::expressions::is_facet;
use super::graph::{RdfTerm, Triple};
use super::mapper::{Liberty, Mapped, Mapper, Meaning};
use super::sorts::Sort;
use super::words::Word;
use syntax::{Axiom, RoleNode, Trait};

impl Mapper<'_> {
    /// What `triple` comes to.
    pub fn meaning(&mut self, &Triple { subject, predicate, object, .. }: &Triple) -> Mapped<Meaning> {
        use Word::*;
        let RdfTerm::Word(word) = predicate else { return self.assertion(subject, predicate, object) };
        let axiom = match word {
            Type => return self.typing(subject, object),
            Imports if self.graph.iri(object).is_none() => return Err("an import needs an IRI".into()),
            // The list of an annotated chain or key is often a copy that nothing else refers to.
            AnnotatedTarget if self.graph.object(object, First).is_some() => {
                return self.list(object, |_, _| Ok(())).map(|_| Meaning::Nothing);
            }
            Imports | VersionIri | AnnotatedSource | AnnotatedProperty | AnnotatedTarget => {
                return Ok(Meaning::Nothing);
            }
            _ if word.is_annotation() => return Ok(Meaning::Annotation),
            _ if word.is_constructor() && !subject.is_blank() => self.definition(subject, word, object)?,
            SubClassOf if object == RdfTerm::Word(Resource) => return Ok(Meaning::Nothing),
            SubClassOf => syntax::Axiom::SubClass(self.concept(subject)?, self.concept(object)?),
            EquivalentClass => self.equivalence(subject, object)?,
            DisjointWith | DisjointUnionOf | HasKey | SameAs | DifferentFrom => {
                self.class_axiom(subject, word, object)?
            }
            // With a blank subject, this is the expression for an inverse.
            InverseOf if subject.is_blank() && self.graph.edges_by(subject, InverseOf).len() == 1 => {
                return self.role(subject).map(|_| Meaning::Nothing);
            }
            SubPropertyOf | Domain | Range if self.sort(subject).is_annotation() => {
                return Ok(Meaning::Annotation);
            }
            SubPropertyOf if self.sort(object).is_annotation() => return Ok(Meaning::Annotation),
            EquivalentProperty if self.sort(subject).is_annotation() && self.sort(object).is_annotation() => {
                return Ok(Meaning::Nothing);
            }
            SubPropertyOf | EquivalentProperty | PropertyDisjointWith | InverseOf | PropertyChainAxiom
            | Domain | Range => self.property_axiom(subject, word, object)?,
            _ => return Ok(Meaning::Part),
        };
        Ok(Meaning::Axiom(axiom))
    }

    /// The form of OWL 1 in which a name has a constructor of its own.
    fn definition(&mut self, name: RdfTerm, word: Word, object: RdfTerm) -> Mapped<Axiom> {
        if let Some(iri) =
            self.graph.iri(name).filter(|_| word == Word::OnDatatype || self.is_data_range(name))
        {
            let range = self.constructed_range(name, word, object)?;
            return Ok(Axiom::DefineDatatype(self.terms.datatypes.intern(iri), range));
        }
        Ok(Axiom::EquivalentClasses(
            [self.concept(name)?, self.constructed_concept(name, word, object)?].into(),
        ))
    }

    fn equivalence(&mut self, first: RdfTerm, second: RdfTerm) -> Mapped<Axiom> {
        if !self.is_data_range(first) && !self.is_data_range(second) {
            return Ok(Axiom::EquivalentClasses([self.concept(first)?, self.concept(second)?].into()));
        }
        let (name_node, range) = if first.is_blank() { (second, first) } else { (first, second) };
        let name = self.graph.iri(name_node).filter(|name| !self.signature.is_class(name, self.terms));
        let name = name.ok_or("only the name of a datatype can be equivalent to a data range")?;
        Ok(Axiom::DefineDatatype(self.terms.datatypes.intern(name), self.range(range)?))
    }

    fn class_axiom(&mut self, subject: RdfTerm, word: Word, object: RdfTerm) -> Mapped<Axiom> {
        Ok(match word {
            Word::SameAs => Axiom::Same([self.individual(subject)?, self.individual(object)?].into()),
            Word::DifferentFrom => {
                Axiom::Different([self.individual(subject)?, self.individual(object)?].into())
            }
            Word::DisjointWith => {
                Axiom::DisjointClasses([self.concept(subject)?, self.concept(object)?].into())
            }
            Word::DisjointUnionOf => {
                Axiom::DisjointUnion(self.concept(subject)?, self.members(object, Self::concept)?)
            }
            _ => {
                let (mut roles, mut properties) = (Vec::new(), Vec::new());
                for property in self.list(object, |_, property| Ok(property))? {
                    match self.is_data(property) {
                        true => properties.push(self.data_property(property)?),
                        false => roles.push(self.role(property)?),
                    }
                }
                Axiom::Key(self.concept(subject)?, roles.into(), properties.into())
            }
        })
    }

    fn property_axiom(&mut self, subject: RdfTerm, word: Word, object: RdfTerm) -> Mapped<Axiom> {
        use Word::{
            Domain, EquivalentProperty, InverseOf, PropertyChainAxiom, PropertyDisjointWith, Range,
            SubPropertyOf,
        };
        let is_data = self.is_data(subject)
            || (self.sort(subject).data
                && if word == Range { self.is_data_range(object) } else { self.is_data(object) });
        if is_data && !matches!(word, InverseOf | PropertyChainAxiom) {
            let property = self.data_property(subject)?;
            return Ok(match word {
                SubPropertyOf => Axiom::SubDataProperty(property, self.data_property(object)?),
                EquivalentProperty => {
                    Axiom::EquivalentDataProperties([property, self.data_property(object)?].into())
                }
                PropertyDisjointWith => {
                    Axiom::DisjointDataProperties([property, self.data_property(object)?].into())
                }
                Domain => Axiom::DataDomain(property, self.concept(object)?),
                _ if self.is_class(object) => {
                    Axiom::Range(self.role_or_namesake(subject)?, self.concept(object)?)
                }
                _ => Axiom::DataRange(property, self.range(object)?),
            });
        }
        let role = self.role(subject)?;
        Ok(match word {
            SubPropertyOf => Axiom::SubRole(role, self.role(object)?),
            EquivalentProperty => Axiom::EquivalentRoles([role, self.role(object)?].into()),
            PropertyDisjointWith => Axiom::DisjointRoles([role, self.role(object)?].into()),
            InverseOf => Axiom::InverseRoles(role, self.role(object)?),
            PropertyChainAxiom => {
                let chain = self.members(object, Self::role)?;
                if let [only] = *chain { Axiom::SubRole(only, role) } else { Axiom::Chain(chain, role) }
            }
            Domain => Axiom::Domain(role, self.concept(object)?),
            _ => Axiom::Range(role, self.concept(object)?),
        })
    }

    /// Whether `node` is said to be a class, and is no data range.
    fn is_class(&self, node: RdfTerm) -> bool {
        let is_named = self.graph.iri(node).is_some_and(|iri| self.signature.is_class(iri, self.terms));
        (is_named || self.graph.is_a(node, Word::Class)) && !self.is_data_range(node)
    }

    /// A list that must not be empty.
    fn members<T>(
        &mut self,
        list: RdfTerm,
        member: impl Fn(&mut Self, RdfTerm) -> Mapped<T>,
    ) -> Mapped<Box<[T]>> {
        if list == RdfTerm::Word(Word::Nil) {
            Err("the list is empty".into())
        } else {
            self.list(list, member)
        }
    }

    /// What `subject rdf:type class` comes to.
    fn typing(&mut self, subject: RdfTerm, class: RdfTerm) -> Mapped<Meaning> {
        let word = match class {
            RdfTerm::Word(Word::Resource) => return Ok(Meaning::Nothing),
            // OWL has no `owl:Datatype`. Files that use it are read as if it were a class of their own.
            RdfTerm::Word(word) if word != Word::OwlDatatype => word,
            RdfTerm::Iri(iri) if self.known[iri].concept.is_none() && self.graph.is_reserved(class) => {
                return Ok(Meaning::Part);
            }
            _ => return Ok(Meaning::Axiom(Axiom::Instance(self.individual(subject)?, self.concept(class)?))),
        };
        let which = match word {
            Word::FunctionalProperty if self.is_data(subject) => {
                return Ok(Meaning::Axiom(Axiom::FunctionalData(self.data_property(subject)?)));
            }
            Word::FunctionalProperty if self.sort(subject).is_annotation() => return Ok(Meaning::Nothing),
            Word::FunctionalProperty => Trait::Functional,
            Word::InverseFunctionalProperty => Trait::InverseFunctional,
            Word::TransitiveProperty => Trait::Transitive,
            Word::SymmetricProperty => Trait::Symmetric,
            Word::AsymmetricProperty => Trait::Asymmetric,
            Word::ReflexiveProperty => Trait::Reflexive,
            Word::IrreflexiveProperty => Trait::Irreflexive,
            Word::AllDifferent | Word::AllDisjointClasses | Word::AllDisjointProperties => {
                return self.group(subject, word);
            }
            Word::NegativePropertyAssertion => return self.negative_assertion(subject).map(Meaning::Axiom),
            Word::Imp => return self.rule(subject).map(Meaning::Axiom),
            Word::DeprecatedClass | Word::DeprecatedProperty => return Ok(Meaning::Annotation),
            _ if word.names_class() => return Ok(Meaning::Nothing),
            _ => return Err(format!("{} is no class", word.prefixed())),
        };
        Ok(Meaning::Axiom(Axiom::RoleTrait(which, self.role(subject)?)))
    }

    /// The axiom of a node that lists its members.
    fn group(&mut self, node: RdfTerm, word: Word) -> Mapped<Meaning> {
        let list = match self.optional(node, Word::DistinctMembers)? {
            Some(list) => list,
            None => self.required(node, Word::Members)?,
        };
        if self.graph.object(list, Word::First).is_none() {
            return self.list(list, |_, _| Ok(())).map(|_| Meaning::Nothing);
        }
        Ok(Meaning::Axiom(match word {
            Word::AllDifferent => Axiom::Different(self.list(list, Self::individual)?),
            Word::AllDisjointClasses => Axiom::DisjointClasses(self.list(list, Self::concept)?),
            _ if self.graph.members(list).any(|member| self.is_data(member)) => {
                Axiom::DisjointDataProperties(self.list(list, Self::data_property)?)
            }
            _ => Axiom::DisjointRoles(self.list(list, Self::role)?),
        }))
    }

    fn negative_assertion(&mut self, node: RdfTerm) -> Mapped<Axiom> {
        let source = self.required(node, Word::SourceIndividual)?;
        let (source, property) = (self.individual(source)?, self.required(node, Word::AssertionProperty)?);
        if let Some(value) = self.optional(node, Word::TargetValue)? {
            return Ok(Axiom::LacksValue(source, self.data_property(property)?, self.literal(value)?));
        }
        let (role, target) = (self.role(property)?, self.required(node, Word::TargetIndividual)?);
        Ok(Axiom::Related(source, self.terms.roles.intern(RoleNode::Not(role)), self.individual(target)?))
    }

    /// What a triple with a predicate of the user's comes to.
    fn assertion(&mut self, subject: RdfTerm, predicate: RdfTerm, object: RdfTerm) -> Mapped<Meaning> {
        let sort = self.sort(predicate);
        let fits = if object.is_literal() { sort.data } else { sort.object };
        if fits {
            if self.graph.is_construct(subject) {
                return Ok(Meaning::Annotation);
            }
        } else if sort.annotation {
            return Ok(Meaning::Annotation);
        } else if sort != Sort::UNKNOWN
            || self.graph.is_reserved(predicate)
            || self.graph.iri(predicate).is_some_and(is_facet)
        {
            return Ok(Meaning::Part);
        } else if self.graph.is_construct(subject) || self.is_vocabulary(subject) {
            return Ok(Meaning::Annotation);
        } else {
            self.liberties.insert((Liberty::Undeclared, predicate));
        }
        let subject = self.individual(subject)?;
        Ok(Meaning::Axiom(match object {
            RdfTerm::Literal(_) => {
                Axiom::HasValue(subject, self.data_property(predicate)?, self.literal(object)?)
            }
            _ => Axiom::Related(subject, self.role(predicate)?, self.individual(object)?),
        }))
    }

    /// Whether `node` is a class, a property or a datatype, and is not declared to be an individual as well.
    fn is_vocabulary(&mut self, node: RdfTerm) -> bool {
        let graph = self.graph;
        let Some(iri) = graph.iri(node) else {
            let is_typed =
                matches!(graph.object(node, Word::Type), Some(RdfTerm::Word(word)) if word != Word::Resource);
            return (is_typed || graph.object(node, Word::SubClassOf).is_some())
                && !graph.is_a(node, Word::NamedIndividual);
        };
        !self.signature.is_individual(iri, self.terms)
            && (self.sort(node) != Sort::UNKNOWN || self.signature.is_vocabulary(iri, self.terms))
    }
}
