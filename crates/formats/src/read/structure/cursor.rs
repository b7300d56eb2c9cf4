//! What the builder needs of a syntax.

use std::borrow::Cow;
use std::ops::Range;

use syntax::{Literal, Terms};

use crate::read::document::Document;
use crate::read::error::ReadError;
use crate::read::sink::{Sink, Written};

/// What stands at a cursor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::read) enum Next<'a> {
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
pub(in crate::read) enum Leaf {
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
pub(in crate::read) struct Value<'a> {
    pub text: Cow<'a, str>,
    pub language: Cow<'a, str>,
    pub datatype: Option<Cow<'a, str>>,
}

impl Value<'_> {
    pub fn written(&self) -> Written<'_> {
        Written::literal(&self.text, &self.language, self.datatype.as_deref())
    }

    pub fn intern(&self, terms: &mut Terms) -> Literal {
        match &self.datatype {
            Some(datatype) if self.language.is_empty() => terms.typed_literal(&self.text, datatype),
            _ => terms.text_literal(&self.text, &self.language),
        }
    }
}

/// A position in a document. Each method that can fail also moves past what it reads.
pub(in crate::read) trait Cursor<'a> {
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
