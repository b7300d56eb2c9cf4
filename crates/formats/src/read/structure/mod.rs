//! The grammar of OWL 2's structural specification, which functional syntax and OWL/XML share.
//!
//! Both write a construct as a keyword with its parts in one fixed order. A [`Cursor`] hides how each of them
//! spells keywords, names and literals, and the [`Builder`] makes terms and axioms in a single pass.

mod axioms;
mod expressions;

use std::borrow::Cow;
use std::ops::Range;

use super::ReadError;
use super::document::Document;
use super::sink::{Sink, Written};
use syntax::{Literal, Terms};

/// What stands at a cursor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Next<'a> {
    /// The start of the construct with this keyword.
    Open(&'a str),
    /// The end of the innermost open construct.
    Close,
    Name,
    /// A name that is marked as that of a data property.
    DataName,
    Anonymous,
    Literal,
    Other,
}

/// What a name is expected to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Leaf {
    Class,
    Property,
    DataProperty,
    Individual,
    Datatype,
    Iri,
}

impl Leaf {
    /// What a message says was expected.
    pub fn description(self) -> &'static str {
        match self {
            Self::Class => "a class expression",
            Self::Property => "an object property",
            Self::DataProperty => "a data property",
            Self::Individual => "an individual",
            Self::Datatype => "a data range",
            Self::Iri => "an IRI",
        }
    }
}

/// A literal that is not yet a term.
pub(super) struct Value<'a> {
    pub text: Cow<'a, str>,
    pub language: Cow<'a, str>,
    pub datatype: Option<Cow<'a, str>>,
}

impl Value<'_> {
    fn written(&self) -> Written<'_> {
        Written::literal(&self.text, &self.language, self.datatype.as_deref())
    }

    fn intern(&self, terms: &mut Terms) -> Literal {
        match &self.datatype {
            Some(datatype) if self.language.is_empty() => terms.typed_literal(&self.text, datatype),
            _ => terms.text_literal(&self.text, &self.language),
        }
    }
}

/// A position in a document. Each method that can fail also moves past what it reads.
pub(super) trait Cursor<'a> {
    /// What stands here.
    fn next(&self) -> Next<'a>;
    /// Enters a construct.
    fn open(&mut self) -> Result<(), ReadError>;
    /// Enters a number restriction, and returns its number.
    fn open_counted(&mut self) -> Result<u64, ReadError>;
    /// Enters a variable or a built-in atom, and returns its IRI.
    fn open_named(&mut self) -> Result<Box<str>, ReadError>;
    /// Leaves a construct that has no more parts.
    fn close(&mut self) -> Result<(), ReadError>;
    /// Leaves a construct, whatever parts it still has.
    fn skip_rest(&mut self) -> Result<(), ReadError>;
    /// Passes a bracket around the properties of a key, if the syntax has such brackets.
    fn bracket(&mut self, opening: bool) -> Result<(), ReadError>;
    /// A full IRI.
    fn name(&mut self, leaf: Leaf) -> Result<&str, ReadError>;
    /// The label of an anonymous individual.
    fn anonymous(&mut self) -> Result<Cow<'a, str>, ReadError>;
    /// A literal.
    fn literal(&mut self) -> Result<Value<'_>, ReadError>;
    /// A facet's IRI and its value.
    fn facet(&mut self) -> Result<(Box<str>, Value<'_>), ReadError>;
    /// The keyword and the IRI inside a declaration.
    fn declared(&mut self) -> Result<(&'a str, Cow<'_, str>), ReadError>;
    /// Reads the construct here if it is an import or a prefix, and says whether it was.
    fn directive(&mut self, keyword: &str, sink: &mut Sink) -> Result<bool, ReadError>;
    /// The document that is being read.
    fn document(&self) -> &'a Document<'a>;
    /// The bytes of what stands here.
    fn span(&self) -> Range<usize>;
    /// The line of what stands here.
    fn line(&mut self) -> u32;

    /// The fault that something else was expected here.
    #[cold]
    fn expected(&self, expected: &str) -> ReadError {
        self.document().expected(self.span(), expected)
    }
}

/// Reads the axioms at a cursor.
pub(super) struct Builder<'b, C> {
    pub cursor: C,
    terms: &'b mut Terms,
    sink: &'b mut Sink,
    depth: usize,
    /// Why the axiom that is being read has no meaning here.
    unsupported: Option<&'static str>,
}

impl<'a, 'b, C: Cursor<'a>> Builder<'b, C> {
    /// A builder at the first import, annotation or axiom of an ontology.
    pub fn new(cursor: C, terms: &'b mut Terms, sink: &'b mut Sink) -> Self {
        Self { cursor, terms, sink, depth: 0, unsupported: None }
    }

    /// The remaining parts of a construct, of which there must be `least` or more.
    fn list<T>(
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
    fn within<T>(&mut self, inside: impl FnOnce(&mut Self) -> Result<T, ReadError>) -> Result<T, ReadError> {
        self.cursor.open()?;
        self.rest(inside)
    }

    /// The rest of a construct that has been entered.
    fn rest<T>(&mut self, inside: impl FnOnce(&mut Self) -> Result<T, ReadError>) -> Result<T, ReadError> {
        self.depth += 1;
        if self.depth > self.cursor.document().max_nesting + 1 {
            return Err(self.cursor.document().too_deep(self.cursor.span()));
        }
        let found = inside(self)?;
        self.depth -= 1;
        self.cursor.close().map(|()| found)
    }
}
