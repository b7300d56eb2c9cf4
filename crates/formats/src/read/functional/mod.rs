//! The reader for OWL 2 functional syntax, with the rules of Glimm et al., "A Syntax for Rules in OWL 2".

mod lexer;

use std::borrow::Cow;
use std::ops::Range;

pub(super) use lexer::quoted_length;
use lexer::{Lexer, Token};
use rustc_hash::FxHashMap;

use super::ReadError;
use super::document::{Document, LineCounter};
use super::parts;
use super::sink::{Import, Sink};
use super::structure::{Builder, Cursor, Leaf, Next, Value};
use syntax::Terms;
use syntax::vocabulary::STANDARD_PREFIXES;

/// Reads a whole document.
pub(super) fn read(document: &Document, terms: &mut Terms, sink: &mut Sink) -> Result<(), ReadError> {
    let mut header = Tokens::at(document, 0, STANDARD_PREFIXES.into_iter().collect());
    header.header(sink)?;
    let tokens_at = |offset| Tokens::at(document, offset, header.prefixes.clone());
    let is_axiom = |line: &str| {
        let keyword = &line[..line.find(|next: char| !next.is_ascii_alphabetic()).unwrap_or(line.len())];
        starts_axiom(keyword) || keyword == "AnnotationAssertion"
    };
    let ranges = parts::split(&document.text, header.span().start, is_axiom);
    let reached = parts::read_axioms(&ranges, terms, sink, |range, terms, sink| {
        let mut builder = Builder::new(tokens_at(range.start), terms, sink);
        builder.axioms_before(range.end).map(|()| builder.cursor.span().start)
    })?;
    let mut builder = Builder::new(tokens_at(reached), terms, sink);
    builder.axioms()?;
    builder.cursor.take(Token::End, "nothing after the `)` that closes `Ontology(`")
}

/// Whether `word` is the keyword of a logical axiom or of a declaration.
pub(super) fn starts_axiom(word: &str) -> bool {
    word == "Declaration" || Builder::<Tokens>::logical(word).is_some()
}

struct Tokens<'a> {
    document: &'a Document<'a>,
    lexer: Lexer<'a>,
    prefixes: FxHashMap<&'a str, &'a str>,
    /// The IRI of the last prefixed name.
    expanded: String,
    /// Its prefix, and the length of that prefix's namespace.
    last_prefix: Option<(&'a str, usize)>,
    lines: LineCounter,
}

impl<'a> Tokens<'a> {
    /// The tokens of `document` from the byte `offset` on.
    fn at(document: &'a Document<'a>, offset: usize, prefixes: FxHashMap<&'a str, &'a str>) -> Self {
        let (lexer, (expanded, last_prefix, lines)) =
            (Lexer::new(&document.text, offset), Default::default());
        Self { document, lexer, prefixes, expanded, last_prefix, lines }
    }

    #[inline]
    fn take(&mut self, token: Token, expected: &str) -> Result<(), ReadError> {
        if self.lexer.token != token {
            return Err(self.expected(expected));
        }
        self.lexer.advance();
        Ok(())
    }

    /// Starts the next expanded name with the namespace of `prefix`.
    fn turn_to(&mut self, prefix: &'a str) -> Result<(), ReadError> {
        let Some(&namespace) = self.prefixes.get(prefix) else {
            let fault = self.document.error(self.span(), format!("the prefix `{prefix}:` is not declared"));
            return Err(fault.help(format!("add `Prefix({prefix}:=<...>)` before `Ontology(`")));
        };
        namespace.clone_into(&mut self.expanded);
        self.last_prefix = Some((prefix, namespace.len()));
        Ok(())
    }

    /// Reads everything before the first annotation or axiom.
    fn header(&mut self, sink: &mut Sink) -> Result<(), ReadError> {
        while self.next() == Next::Open("Prefix") {
            self.open()?;
            let Some(prefix) = self.lexer.slice().strip_suffix(':') else {
                return Err(self.expected("a prefix that ends in `:`"));
            };
            self.lexer.advance();
            self.take(Token::Equals, "`=`")?;
            if self.lexer.token != Token::Iri {
                return Err(self.expected("an IRI in `<` and `>`"));
            }
            self.prefixes.insert(prefix, self.lexer.inside());
            sink.prefixes.push((prefix.into(), self.lexer.inside().into()));
            self.lexer.advance();
            self.close()?;
        }
        if self.next() != Next::Open("Ontology") {
            return Err(self.expected("`Prefix(` or `Ontology(`"));
        }
        self.open()?;
        while self.next() == Next::Name && sink.iris.len() < 2 {
            sink.iris.push(self.name(Leaf::Iri)?.into());
        }
        Ok(())
    }
}

impl<'a> Cursor<'a> for Tokens<'a> {
    #[inline]
    fn next(&self) -> Next<'a> {
        match self.lexer.token {
            Token::Word => Next::Open(self.lexer.slice()),
            Token::Prefixed if self.lexer.prefix_and_local().0 == "_" => Next::Anonymous,
            Token::Prefixed | Token::Iri => Next::Name,
            Token::Quoted => Next::Literal,
            Token::Close => Next::Close,
            _ => Next::Other,
        }
    }

    #[inline]
    fn open(&mut self) -> Result<(), ReadError> {
        self.lexer.advance();
        self.take(Token::Open, "`(`")
    }

    #[inline]
    fn close(&mut self) -> Result<(), ReadError> {
        self.take(Token::Close, "`)`")
    }

    #[inline]
    fn name(&mut self, leaf: Leaf) -> Result<&str, ReadError> {
        let name = match self.next() {
            Next::Name if self.lexer.token == Token::Iri => self.lexer.inside(),
            Next::Name => {
                let (prefix, local) = self.lexer.prefix_and_local();
                match self.last_prefix {
                    Some((last, length)) if last.bytes().eq(prefix.bytes()) => self.expanded.truncate(length),
                    _ => self.turn_to(prefix)?,
                }
                self.expanded.push_str(local);
                &self.expanded
            }
            _ => return Err(self.expected(leaf.description())),
        };
        self.lexer.advance();
        Ok(name)
    }

    fn anonymous(&mut self) -> Result<Cow<'a, str>, ReadError> {
        let label = self.lexer.slice();
        self.lexer.advance();
        Ok(label.into())
    }

    fn literal(&mut self) -> Result<Value<'_>, ReadError> {
        if self.lexer.token != Token::Quoted {
            return Err(self.expected("a literal"));
        }
        let text = unescape(self.lexer.inside());
        self.lexer.advance();
        let (mut language, mut datatype) = ("", None);
        if self.lexer.token == Token::Language {
            language = &self.lexer.slice()[1..];
            self.lexer.advance();
        } else if self.lexer.token == Token::Carets {
            self.lexer.advance();
            datatype = Some(self.name(Leaf::Datatype)?.into());
        }
        Ok(Value { text, language: language.into(), datatype })
    }

    fn open_counted(&mut self) -> Result<u64, ReadError> {
        self.open()?;
        let number = self.lexer.slice().parse().map_err(|_| self.expected("a number from 0 to 2^64 - 1"))?;
        self.lexer.advance();
        Ok(number)
    }

    fn open_named(&mut self) -> Result<Box<str>, ReadError> {
        self.open()?;
        self.name(Leaf::Iri).map(Box::from)
    }

    fn facet(&mut self) -> Result<(Box<str>, Value<'_>), ReadError> {
        Ok((self.name(Leaf::Iri)?.into(), self.literal()?))
    }

    fn declared(&mut self) -> Result<(&'a str, Cow<'_, str>), ReadError> {
        let Next::Open(keyword) = self.next() else {
            return Err(self.expected("a kind of name, such as `Class`"));
        };
        self.open()?;
        let full = (self.lexer.token == Token::Iri).then(|| self.lexer.inside());
        self.name(Leaf::Iri)?;
        self.close()?;
        Ok((keyword, full.unwrap_or(&self.expanded).into()))
    }

    fn directive(&mut self, keyword: &str, sink: &mut Sink) -> Result<bool, ReadError> {
        if keyword != "Import" {
            return Ok(false);
        }
        self.open()?;
        let place = Some(self.document.excerpt(self.span()));
        sink.imports.push(Import { iri: self.name(Leaf::Iri)?.into(), place });
        self.close().map(|()| true)
    }

    fn bracket(&mut self, opening: bool) -> Result<(), ReadError> {
        if opening { self.take(Token::Open, "`(`") } else { self.close() }
    }

    fn skip_rest(&mut self) -> Result<(), ReadError> {
        let mut depth = 1_usize;
        while depth > 0 {
            match self.lexer.token {
                Token::Open => depth += 1,
                Token::Close => depth -= 1,
                Token::End | Token::Invalid => return Err(self.expected("`)`")),
                _ => {}
            }
            self.lexer.advance();
        }
        Ok(())
    }

    fn document(&self) -> &'a Document<'a> {
        self.document
    }

    #[inline]
    fn span(&self) -> Range<usize> {
        self.lexer.span.clone()
    }

    #[inline]
    fn line(&mut self) -> u32 {
        self.lines.line(&self.document.text, self.lexer.span.start)
    }
}

/// Undoes the two escapes of the syntax, `\"` and `\\`.
pub(super) fn unescape(quoted: &str) -> Cow<'_, str> {
    if !quoted.contains('\\') {
        return quoted.into();
    }
    let mut characters = quoted.chars().peekable();
    let mut text = String::with_capacity(quoted.len());
    while let Some(character) = characters.next() {
        let escaped = characters.next_if(|next| character == '\\' && matches!(next, '"' | '\\'));
        text.push(escaped.unwrap_or(character));
    }
    text.into()
}
