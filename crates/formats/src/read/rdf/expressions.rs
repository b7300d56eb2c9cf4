//! Class expressions, property expressions, data ranges, individuals and literals from triples.

use itertools::Itertools;

use super::graph::{RdfTerm, Resource};
use super::mapper::{Extent, Liberty, Mapped, Mapper};
use super::words::Word;
use syntax::vocabulary::{NOTHING, RDF, THING, XSD, local_name};
use syntax::{
    Bound, Concept, ConceptNode, DataProperty, DataRange, DataRangeNode, Individual, Literal, Role,
};

/// How many parts an expression may have beyond one for each triple, which only shared blank nodes can give it.
const MOST_COPIES: usize = 1_000_000;

impl<'a> Mapper<'a> {
    fn misplaced<T>(&self, node: RdfTerm, expected: &str) -> Mapped<T> {
        Err(format!("{} stands where {expected} must", self.graph.show_node(node, 1)))
    }

    /// The expression of a blank node: `cached`, or else what `read` makes of it. Blank nodes may be shared
    /// or form cycles, so the outcome and the extent of each are kept.
    fn nested<T>(
        &mut self,
        blank: Resource,
        cached: Option<T>,
        read: impl FnOnce(&mut Self) -> Mapped<T>,
    ) -> Mapped<T> {
        let limit = self.graph.max_nesting;
        let too_deep = || format!("expressions are nested more than {limit} deep");
        let expression = match cached {
            Some(expression) => expression,
            None if self.known[blank].open => return Err("an expression contains itself".into()),
            None if self.operands.len() > limit => return Err(too_deep()),
            None if self.broken.contains_key(&blank) => return Err(self.broken[&blank].clone()),
            None => {
                self.known[blank].open = true;
                self.operands.push(Extent::default());
                let mut outcome = read(self);
                let Extent { height, size } = self.operands.pop().unwrap_or_default();
                self.known[blank].open = false;
                self.known[blank].extent = Extent { height: height + 1, size: size.saturating_add(1) };
                if height as usize >= limit {
                    outcome = Err(too_deep());
                } else if size as usize > self.graph.triples.len() + MOST_COPIES {
                    outcome = Err(format!("shared blank nodes unfold to more than {MOST_COPIES} parts"));
                }
                outcome.inspect_err(|cause| drop(self.broken.insert(blank, cause.clone())))?
            }
        };
        if let Some(sum) = self.operands.last_mut() {
            let Extent { height, size } = self.known[blank].extent;
            *sum = Extent { height: sum.height.max(height), size: sum.size.saturating_add(size) };
        }
        Ok(expression)
    }

    /// The one predicate that says which kind of expression a blank node is, and its object.
    fn constructor(&mut self, node: RdfTerm) -> Mapped<(Word, RdfTerm)> {
        let words = self.graph.edges(node).iter().filter_map(|edge| match edge.predicate {
            RdfTerm::Word(word) if word.is_constructor() => Some(word),
            _ => None,
        });
        match words.dedup().at_most_one() {
            Ok(Some(word)) => Ok((word, self.required(node, word)?)),
            Ok(None) => Err("a blank node is used as an expression, but nothing says which".into()),
            Err(words) => Err(format!("one expression has {}", words.map(Word::prefixed).join(" and "))),
        }
    }

    pub fn concept(&mut self, node: RdfTerm) -> Mapped<Concept> {
        let (resource, concept) = match node {
            RdfTerm::Word(Word::Resource) => return Ok(Concept::TOP),
            RdfTerm::Word(word) => return self.reserved_class(node, word.names_class()),
            RdfTerm::Iri(iri) => match self.known[iri].concept {
                Some(concept) => return Ok(concept),
                None if self.is_data_range(node) => return self.misplaced(node, "a class"),
                None if self.graph.is_reserved(node) => {
                    return self.reserved_class(
                        node,
                        local_name(self.graph.text(iri)).starts_with(char::is_uppercase),
                    );
                }
                None => (iri, self.terms.named_concept(self.graph.text(iri))),
            },
            RdfTerm::Blank(blank) => {
                let read = |this: &mut Self| {
                    let (word, object) = this.constructor(node)?;
                    this.constructed_concept(node, word, object)
                };
                (blank, self.nested(blank, self.known[blank].concept, read)?)
            }
            _ => return self.misplaced(node, "a class"),
        };
        self.known[resource].concept = Some(concept);
        Ok(concept)
    }

    /// A name such as `rdf:List`, which widely used vocabularies give as a domain or a range.
    fn reserved_class(&mut self, node: RdfTerm, names_class: bool) -> Mapped<Concept> {
        let Some(iri) = self.graph.iri(node).filter(|_| names_class) else {
            return self.misplaced(node, "a class");
        };
        self.liberties.insert((Liberty::ReservedClass, node));
        Ok(self.terms.named_concept(iri))
    }

    /// The class expression that the triple `node word object` heads.
    pub fn constructed_concept(&mut self, node: RdfTerm, word: Word, object: RdfTerm) -> Mapped<Concept> {
        let concept = match word {
            Word::IntersectionOf => {
                return self.list(object, Self::concept).map(|parts| self.terms.and(parts));
            }
            Word::UnionOf => return self.list(object, Self::concept).map(|parts| self.terms.or(parts)),
            Word::ComplementOf => ConceptNode::Not(self.concept(object)?),
            Word::OneOf if object == RdfTerm::Word(Word::Nil) => ConceptNode::Bottom,
            Word::OneOf => ConceptNode::OneOf(self.list(object, Self::individual)?),
            _ if word.is_constraint() => self.restriction(node, word, object)?,
            _ => return self.misplaced(node, "a class"),
        };
        Ok(self.terms.concept(concept))
    }

    fn restriction(&mut self, node: RdfTerm, word: Word, object: RdfTerm) -> Mapped<ConceptNode> {
        use Word::*;
        let property = match self.optional(node, OnProperties)? {
            None => self.required(node, OnProperty)?,
            Some(list) => match *self.list(list, |_, property| Ok(property))? {
                [only] => only,
                _ => return Err("OWL 2 has no data range over several data properties".into()),
            },
        };
        let is_data = |this: &mut Self, filler| {
            this.is_data(property) || (this.sort(property).data && this.is_data_range(filler))
        };
        let bound = match word {
            MinCardinality | MinQualifiedCardinality => Bound::AtLeast,
            MaxCardinality | MaxQualifiedCardinality => Bound::AtMost,
            Cardinality | QualifiedCardinality => Bound::Exactly,
            HasSelf if matches!(self.lexical(object), "true" | "1") => {
                return self.role(property).map(ConceptNode::HasSelf);
            }
            HasSelf => return self.misplaced(object, "`true`"),
            HasValue if object.is_literal() => {
                let value = DataRangeNode::OneOf([self.literal(object)?].into());
                return Ok(ConceptNode::DataExists(
                    self.data_property(property)?,
                    self.terms.ranges.intern(value),
                ));
            }
            HasValue => {
                let (role, value) = (self.role(property)?, self.individual(object)?);
                return Ok(ConceptNode::Exists(role, self.terms.nominal(value)));
            }
            _ if is_data(self, object) => {
                let quantifier =
                    if word == SomeValuesFrom { ConceptNode::DataExists } else { ConceptNode::DataForAll };
                return Ok(quantifier(self.data_property(property)?, self.range(object)?));
            }
            _ => {
                let quantifier =
                    if word == SomeValuesFrom { ConceptNode::Exists } else { ConceptNode::ForAll };
                return Ok(quantifier(self.role(property)?, self.concept(object)?));
            }
        };
        let number = self
            .lexical(object)
            .parse()
            .or_else(|_| self.misplaced(object, "a number from 0 to 2^64 - 1"))?;
        let filler = match (self.optional(node, OnClass)?, self.optional(node, OnDataRange)?) {
            (Some(_), Some(_)) => return Err("one restriction has owl:onClass and owl:onDataRange".into()),
            (None, None) if word >= MinQualifiedCardinality => return Err("owl:onClass is missing".into()),
            (class, range) => class.or(range),
        };
        Ok(if is_data(self, filler.unwrap_or(property)) {
            let range = filler.map_or(Ok(syntax::DataRange::ANY), |filler| self.range(filler))?;
            ConceptNode::DataCount(bound, number, self.data_property(property)?, range)
        } else {
            let concept = filler.map_or(Ok(Concept::TOP), |filler| self.concept(filler))?;
            ConceptNode::Count(bound, number, self.role(property)?, concept)
        })
    }

    /// The text of a literal without the blanks around it, or nothing.
    fn lexical(&self, node: RdfTerm) -> &'a str {
        if let RdfTerm::Literal(value) = node { self.graph.values[value].value().trim() } else { "" }
    }

    pub fn role(&mut self, node: RdfTerm) -> Mapped<Role> {
        let (resource, role) = match node {
            RdfTerm::Iri(iri) => match (self.known[iri].role, self.sort(node)) {
                (Some(role), _) => return Ok(role),
                (_, sort) if sort.data && !sort.object => {
                    return Err(format!(
                        "the data property {} is used as an object property",
                        self.graph.show_node(node, 0)
                    ));
                }
                (_, sort) if sort.is_annotation() => {
                    return Err(format!(
                        "the annotation property {} is used as an object property",
                        self.graph.show_node(node, 0)
                    ));
                }
                _ => (iri, self.terms.named_role(self.graph.text(iri))),
            },
            RdfTerm::Blank(blank) => {
                let read = |this: &mut Self| {
                    let inverted = this.required(node, Word::InverseOf)?;
                    this.role_or_namesake(inverted).map(|role| this.terms.inverse(role))
                };
                (blank, self.nested(blank, self.known[blank].role, read)?)
            }
            _ => return self.misplaced(node, "an object property"),
        };
        self.known[resource].role = Some(role);
        Ok(role)
    }

    /// A role. For a data property it is an object property of the same name.
    pub fn role_or_namesake(&mut self, node: RdfTerm) -> Mapped<Role> {
        let Some(iri) = self.graph.iri(node).filter(|_| self.is_data(node)) else { return self.role(node) };
        self.liberties.insert((Liberty::SecondProperty, node));
        Ok(self.terms.named_role(iri))
    }

    pub fn data_property(&mut self, node: RdfTerm) -> Mapped<DataProperty> {
        let sort = self.sort(node);
        match node {
            RdfTerm::Iri(iri) if sort.data || !(sort.object || sort.annotation) => {
                Ok(self.terms.data_properties.intern(self.graph.text(iri)))
            }
            _ => self.misplaced(node, "a data property"),
        }
    }

    pub fn range(&mut self, node: RdfTerm) -> Mapped<DataRange> {
        match node {
            RdfTerm::Word(Word::Resource) => Ok(DataRange::ANY),
            RdfTerm::Iri(iri) => {
                let iri = self.graph.text(iri);
                if matches!(iri, THING | NOTHING) || self.signature.is_class(iri, self.terms) {
                    return self.misplaced(node, "a data range");
                }
                Ok(self.terms.named_range(iri))
            }
            RdfTerm::Blank(blank) => {
                let range = self.nested(blank, self.ranges.get(&blank).copied(), |this| {
                    let (word, object) = this.constructor(node)?;
                    this.constructed_range(node, word, object)
                })?;
                self.ranges.insert(blank, range);
                Ok(range)
            }
            _ => self.misplaced(node, "a data range"),
        }
    }

    /// The data range that the triple `node word object` heads.
    pub fn constructed_range(&mut self, node: RdfTerm, word: Word, object: RdfTerm) -> Mapped<DataRange> {
        let range = match (word, object) {
            (Word::IntersectionOf, RdfTerm::Word(Word::Nil)) => DataRangeNode::Any,
            (Word::UnionOf | Word::OneOf, RdfTerm::Word(Word::Nil)) => DataRangeNode::Not(DataRange::ANY),
            (Word::IntersectionOf, _) => DataRangeNode::And(self.list(object, Self::range)?),
            (Word::UnionOf, _) => DataRangeNode::Or(self.list(object, Self::range)?),
            (Word::OneOf, _) => DataRangeNode::OneOf(self.list(object, Self::literal)?),
            (Word::DatatypeComplementOf | Word::ComplementOf, _) => DataRangeNode::Not(self.range(object)?),
            (Word::OnDatatype, RdfTerm::Iri(datatype)) => {
                let facets = match self.optional(node, Word::WithRestrictions)? {
                    Some(list) => self.list(list, Self::facets)?.concat(),
                    // The drafts put the facets on the range itself.
                    None => self.facets(node).map_err(|_| "owl:withRestrictions is missing")?,
                };
                if facets.is_empty() {
                    return self.range(object);
                }
                DataRangeNode::Restricted(
                    self.terms.datatypes.intern(self.graph.text(datatype)),
                    facets.into(),
                )
            }
            _ => return self.misplaced(node, "a data range"),
        };
        Ok(self.terms.ranges.intern(range))
    }

    fn facets(&mut self, node: RdfTerm) -> Mapped<Vec<(Box<str>, Literal)>> {
        let graph = self.graph;
        let facets = graph.edges(node).iter().filter_map(|edge| {
            let iri = graph.iri(edge.predicate).filter(|iri| is_facet(iri))?;
            self.consume(std::slice::from_ref(edge));
            Some(self.literal(edge.object).map(|value| (iri.into(), value)))
        });
        let facets: Vec<_> = facets.try_collect()?;
        if facets.is_empty() { self.misplaced(node, "a facet") } else { Ok(facets) }
    }

    pub fn individual(&mut self, node: RdfTerm) -> Mapped<Individual> {
        let Some(resource) = node.resource() else { return self.misplaced(node, "an individual") };
        Ok(*self.known[resource].individual.get_or_insert_with(|| match self.graph.iri(node) {
            Some(iri) => self.terms.individuals.intern(iri),
            None => self.sink.anonymous(self.terms, self.graph.text(resource)),
        }))
    }

    pub fn literal(&mut self, node: RdfTerm) -> Mapped<Literal> {
        let RdfTerm::Literal(value) = node else { return self.misplaced(node, "a literal") };
        let value = &self.graph.values[value];
        Ok(match value.language() {
            Some(language) => self.terms.text_literal(value.value(), language),
            None => self.terms.typed_literal(value.value(), value.datatype().as_str()),
        })
    }
}

/// Whether the predicate `iri` narrows a datatype.
pub(super) fn is_facet(iri: &str) -> bool {
    iri.starts_with(XSD) || iri.strip_prefix(RDF) == Some("langRange")
}
