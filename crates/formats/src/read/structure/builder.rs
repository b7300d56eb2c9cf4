//! Builds class expressions, property expressions, data ranges, individuals and literals.

use super::cursor::{Cursor, Leaf, Next};
use crate::read::ReadError;
use crate::read::sink::Sink;
use syntax::{
    Bound, Concept, ConceptNode, DataProperty, DataRange, DataRangeNode, Datatype, Individual, Literal, Role,
    Terms,
};

/// Reads the axioms at a cursor.
pub(in crate::read) struct Builder<'b, C> {
    pub cursor: C,
    pub(super) terms: &'b mut Terms,
    pub(super) sink: &'b mut Sink,
    depth: usize,
    /// Why the axiom that is being read has no meaning here.
    pub(super) unsupported: Option<&'static str>,
}

impl<'a, 'b, C: Cursor<'a>> Builder<'b, C> {
    /// A builder at the first import, annotation or axiom of an ontology.
    pub fn new(cursor: C, terms: &'b mut Terms, sink: &'b mut Sink) -> Self {
        Self { cursor, terms, sink, depth: 0, unsupported: None }
    }

    /// The remaining parts of a construct, of which there must be `least` or more.
    pub(super) fn list<T>(
        &mut self,
        least: usize,
        part: impl Fn(&mut Self) -> Result<T, ReadError>,
    ) -> Result<Box<[T]>, ReadError> {
        // Most lists have two parts, and then need not be shrunk.
        let mut parts = Vec::with_capacity(2);
        while parts.len() < least || self.cursor.next() != Next::Close {
            parts.push(part(self)?);
        }
        Ok(parts.into())
    }

    /// The construct here, whose parts `inside` reads.
    pub(super) fn within<T>(
        &mut self,
        inside: impl FnOnce(&mut Self) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        self.cursor.open()?;
        self.rest(inside)
    }

    /// The rest of a construct that has been entered.
    pub(super) fn rest<T>(
        &mut self,
        inside: impl FnOnce(&mut Self) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        self.depth += 1;
        if self.depth > self.cursor.document().max_nesting + 1 {
            return Err(self.cursor.document().too_deep(self.cursor.span()));
        }
        let found = inside(self)?;
        self.depth -= 1;
        self.cursor.close().map(|()| found)
    }

    pub(super) fn concept(&mut self) -> Result<Concept, ReadError> {
        let Next::Open(keyword) = self.cursor.next() else {
            return Ok(self.terms.named_concept(self.cursor.name(Leaf::Class)?));
        };
        let node = match keyword {
            "ObjectSomeValuesFrom" => self.within(|b| Ok(ConceptNode::Exists(b.role()?, b.concept()?))),
            "ObjectAllValuesFrom" => self.within(|b| Ok(ConceptNode::ForAll(b.role()?, b.concept()?))),
            "ObjectIntersectionOf" => {
                return self.within(|b| b.list(1, Self::concept)).map(|parts| self.terms.and(parts));
            }
            "ObjectUnionOf" => {
                return self.within(|b| b.list(1, Self::concept)).map(|parts| self.terms.or(parts));
            }
            "ObjectComplementOf" => self.within(Self::concept).map(ConceptNode::Not),
            "ObjectOneOf" => self.within(|b| b.list(1, Self::individual)).map(ConceptNode::OneOf),
            "ObjectHasValue" => self.within(|b| {
                let (role, value) = (b.role()?, b.individual()?);
                Ok(ConceptNode::Exists(role, b.terms.nominal(value)))
            }),
            "ObjectHasSelf" => self.within(Self::role).map(ConceptNode::HasSelf),
            "ObjectMinCardinality" => self.count(Bound::AtLeast),
            "ObjectMaxCardinality" => self.count(Bound::AtMost),
            "ObjectExactCardinality" => self.count(Bound::Exactly),
            "DataSomeValuesFrom" => {
                self.within(|b| Ok(ConceptNode::DataExists(b.data_property()?, b.unary_range()?)))
            }
            "DataAllValuesFrom" => {
                self.within(|b| Ok(ConceptNode::DataForAll(b.data_property()?, b.unary_range()?)))
            }
            "DataHasValue" => self.within(|b| {
                let (property, value) = (b.data_property()?, b.literal()?);
                Ok(ConceptNode::DataExists(
                    property,
                    b.terms.ranges.intern(DataRangeNode::OneOf([value].into())),
                ))
            }),
            "DataMinCardinality" => self.data_count(Bound::AtLeast),
            "DataMaxCardinality" => self.data_count(Bound::AtMost),
            "DataExactCardinality" => self.data_count(Bound::Exactly),
            _ => Err(self.cursor.expected(Leaf::Class.description())),
        }?;
        Ok(self.terms.concept(node))
    }

    fn count(&mut self, bound: Bound) -> Result<ConceptNode, ReadError> {
        let number = self.cursor.open_counted()?;
        self.rest(|b| {
            let role = b.role()?;
            let filler = if b.cursor.next() == Next::Close { Concept::TOP } else { b.concept()? };
            Ok(ConceptNode::Count(bound, number, role, filler))
        })
    }

    fn data_count(&mut self, bound: Bound) -> Result<ConceptNode, ReadError> {
        let number = self.cursor.open_counted()?;
        self.rest(|b| {
            let property = b.data_property()?;
            let range = if b.cursor.next() == Next::Close { DataRange::ANY } else { b.range()? };
            Ok(ConceptNode::DataCount(bound, number, property, range))
        })
    }

    /// The range of a quantifier over data. The grammar allows further properties before it.
    fn unary_range(&mut self) -> Result<DataRange, ReadError> {
        loop {
            if self.cursor.next() == Next::DataName {
                self.data_property()?;
            } else {
                let range = self.range()?;
                if !matches!(self.cursor.next(), Next::Name | Next::Open(_)) {
                    return Ok(range);
                }
            }
            self.unsupported = Some("OWL 2 has no data range over several data properties");
        }
    }

    pub(super) fn role(&mut self) -> Result<Role, ReadError> {
        if self.cursor.next() == Next::Open("ObjectInverseOf") {
            return self.within(Self::role).map(|role| self.terms.inverse(role));
        }
        Ok(self.terms.named_role(self.cursor.name(Leaf::Property)?))
    }

    pub(super) fn data_property(&mut self) -> Result<DataProperty, ReadError> {
        Ok(self.terms.data_properties.intern(self.cursor.name(Leaf::DataProperty)?))
    }

    pub(super) fn datatype(&mut self) -> Result<Datatype, ReadError> {
        Ok(self.terms.datatypes.intern(self.cursor.name(Leaf::Datatype)?))
    }

    pub(super) fn range(&mut self) -> Result<DataRange, ReadError> {
        let Next::Open(keyword) = self.cursor.next() else {
            return Ok(self.terms.named_range(self.cursor.name(Leaf::Datatype)?));
        };
        let node = match keyword {
            "DataIntersectionOf" => self.within(|b| b.list(1, Self::range)).map(DataRangeNode::And),
            "DataUnionOf" => self.within(|b| b.list(1, Self::range)).map(DataRangeNode::Or),
            "DataComplementOf" => self.within(Self::range).map(DataRangeNode::Not),
            "DataOneOf" => self.within(|b| b.list(1, Self::literal)).map(DataRangeNode::OneOf),
            "DatatypeRestriction" => {
                self.within(|b| Ok(DataRangeNode::Restricted(b.datatype()?, b.list(1, Self::facet)?)))
            }
            _ => Err(self.cursor.expected(Leaf::Datatype.description())),
        }?;
        Ok(self.terms.ranges.intern(node))
    }

    fn facet(&mut self) -> Result<(Box<str>, Literal), ReadError> {
        let (facet, value) = self.cursor.facet()?;
        Ok((facet, value.intern(self.terms)))
    }

    pub(super) fn individual(&mut self) -> Result<Individual, ReadError> {
        if self.cursor.next() == Next::Anonymous {
            return Ok(self.sink.anonymous(self.terms, &self.cursor.anonymous()?));
        }
        Ok(self.terms.individuals.intern(self.cursor.name(Leaf::Individual)?))
    }

    pub(super) fn literal(&mut self) -> Result<Literal, ReadError> {
        Ok(self.cursor.literal()?.intern(self.terms))
    }
}
