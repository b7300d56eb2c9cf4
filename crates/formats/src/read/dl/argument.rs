//! Axioms as a user types them on the command line: in `.dl`, in Manchester syntax or in functional syntax.
//!
//! Valid `.dl` is read as `.dl`. The one exception is a keyword of another syntax at the start, as in `Transitive: r`
//! or `TransitiveObjectProperty(r)`, which in `.dl` would be a name that the knowledge base does not have.

use syntax::Terms;

use super::manchester::{self, Tokens};
use super::parser::Parser;
use super::scope::{Pending, Scope};
use super::tree::Sentences;
use crate::read::document::Document;
use crate::read::sink::Sink;
use crate::read::{ReadError, functional};

/// Whether the first word of `document` is a keyword by `is_keyword`, and no name in `scope`.
fn starts_with(document: &Document, scope: &Scope, names: &Pending, is_keyword: fn(&str) -> bool) -> bool {
    let first = Tokens::new(document).peek();
    is_keyword(first) && scope.find(first.trim_end_matches(':'), names) == Ok(None)
}

/// If `document` holds axioms in functional syntax, a whole ontology of them with all names in full.
pub(super) fn as_functional(
    document: &Document,
    scope: &Scope,
    names: &Pending,
) -> Result<Option<String>, ReadError> {
    let mut tokens = Tokens::new(document);
    if tokens.second() != "(" || !starts_with(document, scope, names, functional::starts_axiom) {
        return Ok(None);
    }
    let (mut text, mut copied) = (String::from("Ontology("), 0);
    while !tokens.peek().is_empty() {
        let (token, span) = (tokens.peek(), tokens.span.clone());
        // A name stands before a bracket only in a key, and there a space is between them.
        let is_keyword =
            document.text[span.end..].starts_with('(') || copied == 0 && functional::starts_axiom(token);
        let is_word = token.starts_with(|first: char| first.is_alphanumeric() || "_:'".contains(first));
        if is_word && !is_keyword && !token.starts_with("_:") && token.parse::<u128>().is_err() {
            let name = scope.full_name(token, names).map_err(|fault| document.error(span.clone(), fault))?;
            text.extend([&document.text[copied..span.start], "<", &name, ">"]);
            copied = span.end;
        }
        tokens.advance();
    }
    Ok(Some(text + &document.text[copied..] + "\n)"))
}

/// Parses `document` as `.dl`, or else as axioms in Manchester syntax.
pub(super) fn parse(
    document: &Document,
    scope: &Scope,
    names: &mut Pending,
    sink: &mut Sink,
) -> Result<Sentences, ReadError> {
    let mut dl_fault = None;
    if !starts_with(document, scope, names, manchester::is_characteristic) {
        match Parser::parse(document, names, scope, sink) {
            Ok(sentences) => return Ok((sentences, Default::default())),
            Err(fault) => dl_fault = Some(fault).filter(|_| !manchester::has_axiom_keyword(document)),
        }
    }
    manchester::parse(document, names, Some(scope), &mut Terms::default(), sink)
        .map_err(|fault| dl_fault.unwrap_or(fault))
}
