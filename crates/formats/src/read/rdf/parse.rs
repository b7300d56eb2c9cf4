//! From each syntax of RDF to triples with their lines. The graphs of a dataset are read as one.
//!
//! The parsers tell no places but those of faults. So they get the text line by line.

use std::cell::Cell;
use std::io::{self, Read};

use oxrdfio::{RdfFormat, RdfParser};
use oxttl::{NQuadsParser, TriGParser};

use super::graph::Graph;
use crate::read::document::{Document, LineCounter};
use crate::read::sink::Sink;
use crate::read::{ReadError, decode};

/// How deeply the elements of RDF/XML may be nested. Its parser takes time in the square of the depth.
const DEEPEST_ELEMENTS: usize = 40_000;

/// Parses `document` into an indexed graph. Its prefixes go to `sink`.
///
/// The parsers are lenient, since Protégé accepts such things as a repeated `rdf:ID` or a space in an IRI.
pub(super) fn parse(document: &Document, format: RdfFormat, sink: &mut Sink) -> Result<Graph, ReadError> {
    let mut graph = match format {
        RdfFormat::RdfXml => rdf_xml(document, sink)?,
        RdfFormat::JsonLd { .. } => json_ld(document, format, sink)?,
        _ => n_quads(document, sink).unwrap_or_else(|| turtle(document, sink))?,
    };
    sink.prefixes.retain(|(_, iri)| !iri.is_empty());
    sink.prefixes.sort();
    graph.index();
    Ok(graph)
}

fn no_base(document: &Document, cause: impl std::fmt::Display) -> ReadError {
    ReadError::in_file(&document.name, format!("its path is no IRI: {cause}"))
}

fn new_graph(document: &Document, sink: &Sink) -> Graph {
    Graph::new(sink.keeps_annotations, document.max_nesting)
}

/// The graph of `document` if that keeps to N-Triples or N-Quads, whose parser is much faster than that of Turtle.
fn n_quads(document: &Document, sink: &Sink) -> Option<Result<Graph, ReadError>> {
    let text = &*document.text;
    let is_statement = |line: &str| !matches!(line.trim_ascii_start().bytes().next(), None | Some(b'#'));
    let mut lines = (1..).zip(text.lines()).filter(|(_, line)| is_statement(line));
    let (mut graph, mut has_graph_names) = (new_graph(document, sink), false);
    for quad in NQuadsParser::new().lenient().for_slice(text) {
        let quad = match quad {
            Ok(quad) => quad,
            Err(cause) => return has_graph_names.then(|| Err(malformed(document, &cause))),
        };
        has_graph_names |= !quad.graph_name.is_default_graph();
        graph.insert(quad.into(), lines.next()?.0);
    }
    let is_resolved = |iri: &str| {
        let scheme = iri.split_once(':').map_or("", |(scheme, _)| scheme);
        !scheme.is_empty() && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric()) && !iri.contains("/.")
    };
    let is_plain = lines.next().is_none() && graph.iris().all(is_resolved);
    (is_plain || has_graph_names).then_some(Ok(graph))
}

fn malformed(document: &Document, cause: &oxttl::TurtleSyntaxError) -> ReadError {
    let (place, end) = (cause.location(), document.text.trim_end().len());
    document.error((place.start.offset as usize).min(end)..place.end.offset as usize, cause.message())
}

/// The parser holds back the triples of an object until its end, so they have no lines.
fn json_ld(document: &Document, format: RdfFormat, sink: &mut Sink) -> Result<Graph, ReadError> {
    let parser = RdfParser::from_format(format).lenient().with_base_iri(document.base_iri());
    let mut quads = parser.map_err(|cause| no_base(document, cause))?.for_slice(&*document.text);
    let mut graph = new_graph(document, sink);
    while let Some(quad) = quads.next() {
        let quad = quad.map_err(|cause| match (cause.to_string(), cause.location()) {
            (message, _) if message.contains("remote context") => ReadError::in_file(
                &document.name,
                "the JSON-LD context is in another document, and nothing is ever downloaded",
            )
            .help("put the context itself in place of its address"),
            (message, Some(place)) => {
                document.error(place.start.offset as usize..place.end.offset as usize, message)
            }
            (message, None) => ReadError::in_file(&document.name, message),
        })?;
        graph.insert(quad.into(), 0);
        if graph.triples.len() == 1 {
            sink.prefixes.extend(quads.prefixes().map(|(prefix, iri)| (prefix.into(), iri.into())));
        }
    }
    Ok(graph)
}

fn turtle(document: &Document, sink: &mut Sink) -> Result<Graph, ReadError> {
    let text = decode::with_plain_spaces(&document.text);
    let parser = TriGParser::new().lenient().with_base_iri(document.base_iri());
    let mut parser = parser.map_err(|cause| no_base(document, cause))?.low_level();
    let (mut graph, mut rest, mut line) = (new_graph(document, sink), text.as_bytes(), 1u32);
    while !parser.is_end() {
        let (length, lines) = turtle_piece(rest);
        parser.extend_from_slice(&rest[..length]);
        rest = &rest[length..];
        if rest.is_empty() {
            parser.end();
        }
        while let Some(triple) = parser.parse_next() {
            graph.insert(triple.map_err(|cause| malformed(document, &cause))?.into(), line);
        }
        line = line.saturating_add(lines);
    }
    sink.prefixes.extend(parser.prefixes().map(|(prefix, iri)| (prefix.into(), iri.into())));
    Ok(graph)
}

/// The length of the first line of `text`.
fn line_length(text: &[u8]) -> usize {
    memchr::memchr(b'\n', text).map_or(text.len(), |at| at + 1)
}

/// How many bytes and lines of `text` to hand over next. The lexer starts a token anew with each piece, so a
/// string of many lines goes over in one.
fn turtle_piece(text: &[u8]) -> (usize, u32) {
    let length = line_length(text);
    let line = &text[..length];
    let quotes = memchr::memchr2_iter(b'"', b'\'', line).filter_map(|at| line.get(at..at + 3));
    let mut long = quotes.filter(|quotes| quotes[0] == quotes[1] && quotes[0] == quotes[2]);
    match long.next() {
        Some(opener) if long.next().is_none() && !line.trim_ascii_start().starts_with(b"#") => {
            let closer = memchr::memmem::find(&text[length..], opener).map_or(text.len(), |at| length + at);
            let end = closer + line_length(&text[closer..]);
            (end, memchr::memchr_iter(b'\n', &text[..end]).count() as u32)
        }
        _ => (length, 1),
    }
}

fn rdf_xml(document: &Document, sink: &mut Sink) -> Result<Graph, ReadError> {
    let text = &*document.text;
    if let Some(at) = too_deep(text) {
        let fault =
            document.error(at..at + 1, format!("elements are nested more than {DEEPEST_ELEMENTS} deep"));
        return Err(fault.help("Turtle and the syntaxes of OWL may be nested more deeply"));
    }
    let parser = RdfParser::from_format(RdfFormat::RdfXml).lenient().with_base_iri(document.base_iri());
    let line_start = Cell::new(0);
    let reader = Lines { text: text.as_bytes(), offset: 0, line_start: &line_start };
    let mut quads = parser.map_err(|cause| no_base(document, cause))?.for_reader(reader);
    let (mut graph, mut lines) = (new_graph(document, sink), LineCounter::default());
    while let Some(quad) = quads.next() {
        let start = line_start.get();
        let quad = quad.map_err(|cause| {
            let line = text.get(start..).and_then(|rest| rest.lines().next()).unwrap_or_default();
            document
                .error(start + line.len() - line.trim_start().len()..start + line.len(), cause.to_string())
        })?;
        graph.insert(quad.into(), lines.line(text, start));
        // The prefixes are gone once the root element is closed.
        if graph.triples.len() == 1 {
            sink.prefixes.extend(quads.prefixes().map(|(prefix, iri)| (prefix.into(), iri.into())));
        }
    }
    Ok(graph)
}

/// Where the first element past [`DEEPEST_ELEMENTS`] starts in `text`, which has no comments or CDATA sections.
fn too_deep(text: &str) -> Option<usize> {
    let (bytes, mut depth) = (text.as_bytes(), 0usize);
    memchr::memchr_iter(b'<', bytes).find(|&at| {
        depth = depth.saturating_sub(usize::from(bytes[..at].trim_ascii_end().ends_with(b"/>")));
        depth = if bytes.get(at + 1) == Some(&b'/') { depth.saturating_sub(1) } else { depth + 1 };
        depth > DEEPEST_ELEMENTS
    })
}

/// Hands a text to a parser line by line.
struct Lines<'a> {
    text: &'a [u8],
    offset: usize,
    /// Where the last piece that was handed over starts.
    line_start: &'a Cell<usize>,
}

impl Read for Lines<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let rest = &self.text[self.offset..];
        let length = line_length(&rest[..rest.len().min(buffer.len())]);
        buffer[..length].copy_from_slice(&rest[..length]);
        if length > 0 {
            self.line_start.set(self.offset);
        }
        self.offset += length;
        Ok(length)
    }
}
