//! Axioms, declarations, labels and rules.

use itertools::Itertools;

use super::builder::Builder;
use super::cursor::{Cursor, Leaf, Next};
use crate::read::ReadError;
use crate::read::sink::Written;
use syntax::EntityKind;
use syntax::vocabulary::{DEPRECATED, LABEL};
use syntax::{
    Annotation, AnnotationAxiom, AnnotationValue, Annotations, Argument, Axiom, DataArgument, RoleNode,
    RuleAtom, Text, Trait, Variable,
};

/// Reads the parts of one kind of construct.
type Parts<B, T> = fn(&mut B) -> Result<T, ReadError>;

impl<'a, C: Cursor<'a>> Builder<'_, C> {
    /// Reads up to and past the end of the ontology.
    pub fn axioms(&mut self) -> Result<(), ReadError> {
        self.axioms_before(usize::MAX)?;
        if self.cursor.next() != Next::Close {
            return Err(self.cursor.expected("an axiom or the end of the ontology"));
        }
        self.cursor.close()
    }

    /// Reads the axioms that start before the byte `end`.
    pub fn axioms_before(&mut self, end: usize) -> Result<(), ReadError> {
        while let Next::Open(keyword) = self.cursor.next()
            && self.cursor.span().start < end
        {
            let (line, span) = (self.cursor.line(), self.cursor.span());
            if let Some(parts) = Self::logical(keyword) {
                let (mut axiom, annotations) =
                    self.within(|b| b.annotations().and_then(|own| Ok((parts(b)?, own))))?;
                if let Some(cause) = self.unsupported.take() {
                    let text = &self.cursor.document().text[span.start..self.cursor.span().start];
                    axiom = Axiom::Unsupported {
                        text: text.split_whitespace().join(" ").into(),
                        cause: cause.into(),
                    };
                }
                self.sink.add_annotated(axiom, annotations, line);
                continue;
            }
            match keyword {
                "Declaration" => self.within(|b| b.declaration(line))?,
                "AnnotationAssertion" if !self.sink.keeps_annotations => self.within(Self::note_assertion)?,
                "Annotation"
                | "SubAnnotationPropertyOf"
                | "AnnotationPropertyDomain"
                | "AnnotationPropertyRange"
                    if !self.sink.keeps_annotations =>
                {
                    self.skip()?
                }
                "Annotation" => {
                    let annotation = self.annotation()?;
                    self.sink.header.push(annotation);
                }
                "AnnotationAssertion"
                | "SubAnnotationPropertyOf"
                | "AnnotationPropertyDomain"
                | "AnnotationPropertyRange" => {
                    self.within(|b| b.annotation_axiom(keyword))?;
                }
                _ if self.cursor.directive(keyword, self.sink)? => {}
                _ => return Err(self.cursor.expected("an axiom")),
            }
        }
        Ok(())
    }

    /// Passes a construct without logical meaning.
    fn skip(&mut self) -> Result<(), ReadError> {
        self.sink.dropped_annotations = true;
        self.cursor.open()?;
        self.cursor.skip_rest()
    }

    /// The annotations that stand here, if they are wanted.
    fn annotations(&mut self) -> Result<Annotations, ReadError> {
        let mut annotations = Vec::new();
        while self.cursor.next() == Next::Open("Annotation") {
            if self.sink.keeps_annotations { annotations.push(self.annotation()?) } else { self.skip()? }
        }
        Ok(self.terms.annotations(annotations))
    }

    fn annotation(&mut self) -> Result<Annotation, ReadError> {
        self.within(|b| {
            Ok(Annotation {
                annotations: b.annotations()?,
                property: b.text()?,
                value: b.annotation_value()?,
            })
        })
    }

    fn text(&mut self) -> Result<Text, ReadError> {
        Ok(self.terms.texts.intern(self.cursor.name(Leaf::Iri)?))
    }

    fn annotation_value(&mut self) -> Result<AnnotationValue, ReadError> {
        Ok(match self.cursor.next() {
            Next::Anonymous => AnnotationValue::Anonymous(self.individual()?),
            Next::Name => AnnotationValue::Iri(self.text()?),
            _ => self.sink.value(self.terms, self.cursor.literal()?.written()),
        })
    }

    fn annotation_axiom(&mut self, keyword: &str) -> Result<(), ReadError> {
        let (annotations, property) = (self.annotations()?, self.text()?);
        let axiom = match keyword {
            "SubAnnotationPropertyOf" => AnnotationAxiom::SubProperty(property, self.text()?),
            "AnnotationPropertyDomain" => AnnotationAxiom::Domain(property, self.text()?),
            "AnnotationPropertyRange" => AnnotationAxiom::Range(property, self.text()?),
            _ if self.cursor.next() == Next::Literal => return Err(self.cursor.expected("an IRI")),
            _ => AnnotationAxiom::Assertion(self.annotation_value()?, property, self.annotation_value()?),
        };
        self.sink.keep(self.terms, axiom, annotations);
        Ok(())
    }

    fn declaration(&mut self, line: u32) -> Result<(), ReadError> {
        let annotations = self.annotations()?;
        let (document, span) = (self.cursor.document(), self.cursor.span());
        let (keyword, name) = self.cursor.declared()?;
        let kind = EntityKind::ALL.into_iter().rev().find(|kind| kind.keyword() == keyword);
        let kind = kind.ok_or_else(|| document.expected(span, "a kind of name, such as `Class`"))?;
        self.sink.declare(self.terms, kind, &name, annotations, line);
        Ok(())
    }

    /// Notes a label or a deprecation. Any other assertion is checked for its shape alone, so that a lost bracket
    /// in it cannot hide the axioms that follow.
    fn note_assertion(&mut self) -> Result<(), ReadError> {
        self.annotations()?;
        let property = self.cursor.name(Leaf::Iri)?;
        let property = [LABEL, DEPRECATED].into_iter().find(|&noted| noted == property);
        let subject = match self.cursor.next() {
            Next::Anonymous => self.cursor.anonymous().map(|_| None)?,
            _ => Some(self.cursor.name(Leaf::Iri)?).filter(|_| property.is_some()).map(str::to_owned),
        };
        let value = match self.cursor.next() {
            Next::Anonymous => self.cursor.anonymous().map(|_| None)?,
            Next::Name => self.cursor.name(Leaf::Iri).map(|_| None)?,
            _ => Some(self.cursor.literal()?),
        };
        match (subject, property, value) {
            (Some(subject), Some(property), Some(value)) => {
                self.sink.note(Written::Iri(&subject), property, value.written())
            }
            _ => self.sink.dropped_annotations = true,
        }
        Ok(())
    }

    /// How to read the logical axiom with this keyword.
    pub fn logical(keyword: &str) -> Option<Parts<Self, Axiom>> {
        Some(match keyword {
            "SubClassOf" => |b| Ok(Axiom::SubClass(b.concept()?, b.concept()?)),
            "EquivalentClasses" => |b| b.list(1, Self::concept).map(Axiom::EquivalentClasses),
            "DisjointClasses" => |b| b.list(1, Self::concept).map(Axiom::DisjointClasses),
            "DisjointUnion" => |b| Ok(Axiom::DisjointUnion(b.concept()?, b.list(1, Self::concept)?)),

            "SubObjectPropertyOf" => Self::sub_role,
            "EquivalentObjectProperties" => |b| b.list(1, Self::role).map(Axiom::EquivalentRoles),
            "DisjointObjectProperties" => |b| b.list(1, Self::role).map(Axiom::DisjointRoles),
            "InverseObjectProperties" => |b| Ok(Axiom::InverseRoles(b.role()?, b.role()?)),
            "ObjectPropertyDomain" => |b| Ok(Axiom::Domain(b.role()?, b.concept()?)),
            "ObjectPropertyRange" => |b| Ok(Axiom::Range(b.role()?, b.concept()?)),
            "TransitiveObjectProperty" => |b| Ok(Axiom::RoleTrait(Trait::Transitive, b.role()?)),
            "FunctionalObjectProperty" => |b| Ok(Axiom::RoleTrait(Trait::Functional, b.role()?)),
            "InverseFunctionalObjectProperty" => {
                |b| Ok(Axiom::RoleTrait(Trait::InverseFunctional, b.role()?))
            }
            "SymmetricObjectProperty" => |b| Ok(Axiom::RoleTrait(Trait::Symmetric, b.role()?)),
            "AsymmetricObjectProperty" => |b| Ok(Axiom::RoleTrait(Trait::Asymmetric, b.role()?)),
            "ReflexiveObjectProperty" => |b| Ok(Axiom::RoleTrait(Trait::Reflexive, b.role()?)),
            "IrreflexiveObjectProperty" => |b| Ok(Axiom::RoleTrait(Trait::Irreflexive, b.role()?)),

            "SubDataPropertyOf" => |b| Ok(Axiom::SubDataProperty(b.data_property()?, b.data_property()?)),
            "EquivalentDataProperties" => {
                |b| b.list(1, Self::data_property).map(Axiom::EquivalentDataProperties)
            }
            "DisjointDataProperties" => |b| b.list(1, Self::data_property).map(Axiom::DisjointDataProperties),
            "DataPropertyDomain" => |b| Ok(Axiom::DataDomain(b.data_property()?, b.concept()?)),
            "DataPropertyRange" => |b| Ok(Axiom::DataRange(b.data_property()?, b.range()?)),
            "FunctionalDataProperty" => |b| b.data_property().map(Axiom::FunctionalData),
            "DatatypeDefinition" => |b| Ok(Axiom::DefineDatatype(b.datatype()?, b.range()?)),

            "HasKey" => Self::key,
            "DLSafeRule" => |b| Ok(Axiom::Rule { body: b.atoms("Body")?, head: b.atoms("Head")? }),

            "ClassAssertion" => |b| {
                let concept = b.concept()?;
                Ok(Axiom::Instance(b.individual()?, concept))
            },
            "ObjectPropertyAssertion" => |b| {
                let role = b.role()?;
                Ok(Axiom::Related(b.individual()?, role, b.individual()?))
            },
            "NegativeObjectPropertyAssertion" => |b| {
                let role = b.role()?;
                Ok(Axiom::Related(
                    b.individual()?,
                    b.terms.roles.intern(RoleNode::Not(role)),
                    b.individual()?,
                ))
            },
            "DataPropertyAssertion" => |b| {
                let property = b.data_property()?;
                Ok(Axiom::HasValue(b.individual()?, property, b.literal()?))
            },
            "NegativeDataPropertyAssertion" => |b| {
                let property = b.data_property()?;
                Ok(Axiom::LacksValue(b.individual()?, property, b.literal()?))
            },
            "SameIndividual" => |b| b.list(1, Self::individual).map(Axiom::Same),
            "DifferentIndividuals" => |b| b.list(1, Self::individual).map(Axiom::Different),
            _ => return None,
        })
    }

    fn sub_role(&mut self) -> Result<Axiom, ReadError> {
        if self.cursor.next() != Next::Open("ObjectPropertyChain") {
            return Ok(Axiom::SubRole(self.role()?, self.role()?));
        }
        let (chain, role) = (self.within(|b| b.list(1, Self::role))?, self.role()?);
        Ok(if let [only] = *chain { Axiom::SubRole(only, role) } else { Axiom::Chain(chain, role) })
    }

    fn key(&mut self) -> Result<Axiom, ReadError> {
        let concept = self.concept()?;
        let mut roles = Vec::new();
        self.cursor.bracket(true)?;
        while !matches!(self.cursor.next(), Next::Close | Next::DataName) {
            roles.push(self.role()?);
        }
        self.cursor.bracket(false)?;
        self.cursor.bracket(true)?;
        let properties = self.list(0, Self::data_property)?;
        self.cursor.bracket(false)?;
        Ok(Axiom::Key(concept, roles.into(), properties))
    }

    fn atoms(&mut self, keyword: &str) -> Result<Box<[RuleAtom]>, ReadError> {
        if self.cursor.next() != Next::Open(keyword) {
            return Err(self.cursor.expected(&format!("`{keyword}`")));
        }
        self.within(|b| b.list(0, Self::atom))
    }

    fn atom(&mut self) -> Result<RuleAtom, ReadError> {
        let parts: Parts<Self, RuleAtom> = match self.cursor.next() {
            Next::Open("ClassAtom") => |b| Ok(RuleAtom::Concept(b.concept()?, b.argument()?)),
            Next::Open("ObjectPropertyAtom") => {
                |b| Ok(RuleAtom::Role(b.role()?, b.argument()?, b.argument()?))
            }
            Next::Open("DataPropertyAtom") => {
                |b| Ok(RuleAtom::Data(b.data_property()?, b.argument()?, b.data_argument()?))
            }
            Next::Open("DataRangeAtom") => |b| Ok(RuleAtom::Range(b.range()?, b.data_argument()?)),
            Next::Open("SameIndividualAtom") => |b| Ok(RuleAtom::Same(b.argument()?, b.argument()?)),
            Next::Open("DifferentIndividualsAtom") => {
                |b| Ok(RuleAtom::Different(b.argument()?, b.argument()?))
            }
            Next::Open("BuiltInAtom") => {
                let iri = self.cursor.open_named()?;
                return self.rest(|b| Ok(RuleAtom::BuiltIn(iri, b.list(0, Self::data_argument)?)));
            }
            _ => return Err(self.cursor.expected("an atom of a rule")),
        };
        self.within(parts)
    }

    fn variable(&mut self) -> Result<Option<Variable>, ReadError> {
        if !matches!(self.cursor.next(), Next::Open("Variable" | "IndividualVariable" | "LiteralVariable")) {
            return Ok(None);
        }
        let iri = self.cursor.open_named()?;
        self.rest(|b| Ok(Some(b.terms.variables.intern(&iri))))
    }

    fn argument(&mut self) -> Result<Argument, ReadError> {
        match self.variable()? {
            Some(variable) => Ok(Argument::Variable(variable)),
            None => self.individual().map(Argument::Individual),
        }
    }

    fn data_argument(&mut self) -> Result<DataArgument, ReadError> {
        match self.variable()? {
            Some(variable) => Ok(DataArgument::Variable(variable)),
            None => self.literal().map(DataArgument::Literal),
        }
    }
}
