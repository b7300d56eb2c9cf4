//! The tokens of Manchester syntax, as slices of the text.

use std::ops::Range;

use crate::read::ReadError;
use crate::read::dl::scope::quoted_label;
use crate::read::document::Document;

/// The words that end a class expression or go on with one.
#[rustfmt::skip]
const OPERATORS: [&str; 11] = ["and", "or", "that", "some", "only", "value", "Self", "min", "max", "exactly", "->"];

/// A position in a document, and the token that stands there.
#[derive(Clone)]
pub(in crate::read::dl) struct Tokens<'a> {
    pub document: &'a Document<'a>,
    pub span: Range<usize>,
    /// Where the token before this one ends.
    pub previous_end: usize,
}

impl<'a> Tokens<'a> {
    /// The first token of `document`.
    pub fn new(document: &'a Document<'a>) -> Self {
        let mut tokens = Self { document, span: 0..0, previous_end: 0 };
        tokens.advance();
        tokens
    }

    /// The token, which is empty at the end of the document.
    pub fn peek(&self) -> &'a str {
        &self.document.text[self.span.clone()]
    }

    /// The token after this one.
    pub fn second(&self) -> &'a str {
        self.next().peek()
    }

    /// The position after this token.
    pub fn next(&self) -> Self {
        let mut next = self.clone();
        next.advance();
        next
    }

    /// Whether an expression may start here, unless a name is spelt like an operator.
    pub fn at_operand(&self) -> bool {
        self.at_name() || matches!(self.peek(), "(" | "{")
    }

    /// The IRI, if the token is one in angle brackets.
    pub fn full_iri(&self) -> Option<&'a str> {
        self.peek().strip_prefix('<')?.strip_suffix('>')
    }

    /// Whether the token is a name, `not` or `inverse`.
    pub fn at_name(&self) -> bool {
        let token = self.peek();
        let is_word =
            token.starts_with(|first: char| first.is_alphanumeric() || matches!(first, '_' | ':' | '\''));
        self.full_iri().is_some() || (is_word && !token.ends_with(':') && !OPERATORS.contains(&token))
    }

    /// Moves past `token` if it stands here.
    pub fn take(&mut self, token: &str) -> bool {
        let found = self.peek() == token;
        if found {
            self.advance();
        }
        found
    }

    /// Moves past `token`, which must stand here.
    pub fn expect(&mut self, token: &str) -> Result<(), ReadError> {
        if self.take(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    /// The fault that something else was expected here.
    pub fn expected(&self, expected: &str) -> ReadError {
        self.document.expected(self.span.clone(), expected)
    }

    /// Moves to the next token.
    pub fn advance(&mut self) {
        let text = &*self.document.text;
        let rest = crate::read::format::skip_comments(&text[self.span.end..]);
        let start = text.len() - rest.len();
        let ends_word = |next: char| next.is_whitespace() || "()[]{},<>\"^@?".contains(next);
        let length = match rest.as_bytes() {
            [] => 0,
            [b'<' | b'>', b'=', ..] | [b'^', b'^', ..] | [b'-', b'>', ..] => 2,
            [b'<', second, ..]
                if second.is_ascii_alphabetic() || matches!(second, b'#' | b'/' | b'.' | b'>') =>
            {
                rest.find(['>', '\n']).map_or(1, |end| end + 1)
            }
            [b'"', ..] => crate::read::functional::quoted_length(rest).unwrap_or(1),
            [b'\'', ..] => quoted_label(rest).map_or(1, |(_, length)| length),
            [b'@', ..] => 1 + rest[1..].find(ends_word).unwrap_or(rest.len() - 1),
            _ => rest.find(ends_word).unwrap_or(rest.len()).max(1),
        };
        self.previous_end = self.span.end;
        self.span = start..start + length;
    }
}
