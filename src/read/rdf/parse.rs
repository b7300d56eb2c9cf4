//! From RDF/XML and Turtle to triples with their lines.

use std::cell::Cell;
use std::io::{self, Read};

use oxrdfio::{RdfFormat, RdfParseError, RdfParser};

use super::graph::Graph;
use crate::read::ReadError;
use crate::read::document::{Document, LineCounter};
use crate::read::sink::Sink;

/// Parses `document` into an indexed graph. Its prefixes go to `sink`.
pub(super) fn parse(document: &Document, format: RdfFormat, sink: &mut Sink) -> Result<Graph, ReadError> {
    let tidied = (format == RdfFormat::Turtle && document.text.contains('\u{a0}'))
        .then(|| with_plain_spaces(&document.text));
    let text = tidied.as_deref().unwrap_or(&document.text);
    // Strict parsing refuses what Protégé accepts, such as a repeated `rdf:ID` or a space in an IRI.
    let parser = RdfParser::from_format(format).lenient().with_base_iri(document.base_iri());
    let parser =
        parser.map_err(|cause| ReadError::in_file(&document.name, format!("its path is no IRI: {cause}")))?;
    let line_start = Cell::new(0);
    let mut quads =
        parser.for_reader(Lines { text: text.as_bytes(), offset: 0, line_start: &line_start, format });
    let (mut graph, mut lines) = (Graph::new(), LineCounter::default());
    // The prefixes of RDF/XML are gone once its root element is closed.
    let mut wants_prefixes = format == RdfFormat::RdfXml;
    while let Some(quad) = quads.next() {
        let quad = quad.map_err(|cause| fault(document, line_start.get(), &cause))?;
        graph.insert(quad, lines.line(text, line_start.get()));
        if std::mem::take(&mut wants_prefixes) {
            sink.prefixes.extend(quads.prefixes().map(|(prefix, iri)| (prefix.into(), iri.into())));
        }
    }
    sink.prefixes.extend(quads.prefixes().map(|(prefix, iri)| (prefix.into(), iri.into())));
    sink.prefixes.retain(|(_, iri)| !iri.is_empty());
    sink.prefixes.sort();
    graph.index();
    Ok(graph)
}

fn fault(document: &Document, line_start: usize, cause: &RdfParseError) -> ReadError {
    let message = cause.to_string();
    if let RdfParseError::Syntax(cause) = cause
        && let Some(place) = cause.location()
    {
        let message = message.split_once(": ").map_or(&*message, |(_, cause)| cause);
        let end = document.text.trim_end().len();
        return document.error((place.start.offset as usize).min(end)..place.end.offset as usize, message);
    }
    let line = document.text.get(line_start..).and_then(|rest| rest.lines().next()).unwrap_or_default();
    document.error(line_start + line.len() - line.trim_start().len()..line_start + line.len(), message)
}

/// Hands a text to the parser line by line, so that the line of each triple and fault is known.
struct Lines<'a> {
    text: &'a [u8],
    offset: usize,
    /// Where the last piece that was handed over starts.
    line_start: &'a Cell<usize>,
    format: RdfFormat,
}

impl Read for Lines<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let rest = &self.text[self.offset..];
        let rest = &rest[..rest.len().min(buffer.len())];
        let line_end =
            |from: usize| memchr::memchr(b'\n', &rest[from..]).map_or(rest.len(), |at| from + at + 1);
        let mut length = line_end(0);
        // Turtle's lexer starts a token anew with each piece, so a string of many lines goes over in one.
        if self.format == RdfFormat::Turtle && memchr::memchr(b'"', &rest[..length]).is_some() {
            let mut quotes = memchr::memmem::find_iter(&rest[..length], b"\"\"\"");
            if quotes.next().is_some() && quotes.next().is_none() {
                length = memchr::memmem::find(&rest[length..], b"\"\"\"")
                    .map_or(rest.len(), |at| line_end(length + at));
            }
        }
        buffer[..length].copy_from_slice(&rest[..length]);
        if length > 0 {
            self.line_start.set(self.offset);
        }
        self.offset += length;
        Ok(length)
    }
}

/// Turtle with two spaces, which have as many bytes, for each non-breaking one outside strings and IRIs.
fn with_plain_spaces(mut text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    while let Some(at) = text.find(['\u{a0}', '"', '\'', '<', '#', '\\']) {
        plain += &text[..at];
        text = &text[at..];
        if let Some(rest) = text.strip_prefix('\u{a0}') {
            plain += "  ";
            text = rest;
            continue;
        }
        let pairs = [("\"\"\"", "\"\"\""), ("'''", "'''"), ("\"", "\""), ("'", "'"), ("<", ">"), ("#", "\n")];
        let length = match pairs.into_iter().find(|(opener, _)| text.starts_with(opener)) {
            None => text.ceil_char_boundary(2),
            Some((opener, closer)) => {
                let mut end = opener.len();
                while end < text.len() && !text.as_bytes()[end..].starts_with(closer.as_bytes()) {
                    end += if text.as_bytes()[end] == b'\\' && opener != "#" { 2 } else { 1 };
                }
                text.len().min(end + closer.len())
            }
        };
        plain += &text[..length];
        text = &text[length..];
    }
    plain + text
}
