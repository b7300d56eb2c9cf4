//! Prepares XML for its parsers, and reads OWL/XML.
//!
//! The parsers get elements, attributes and text alone. Entities are expanded here, within a limit and never
//! from outside the document, and comments and CDATA sections, which would split a text, are dissolved.

mod entities;
pub(super) mod owl;

use entities::Entities;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::ReadError;
use super::document::Document;

/// The name of the root element of `text`, or the one that its document type declares.
pub(super) fn root_name(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let closer = match text.as_bytes() {
            [b'<', b'?', ..] => "?>",
            [b'<', b'!', b'-', ..] => "-->",
            [b'<', b'!', ..] => {
                let doctype = text.split_whitespace().nth(1).unwrap_or_default();
                match entities::doctype_length(text) {
                    Some(length) if !doctype.to_ascii_lowercase().starts_with("html") => {
                        text = &text[length..]
                    }
                    Some(_) => return "html",
                    None => return "",
                }
                continue;
            }
            _ => break,
        };
        text = text.split_once(closer).map_or("", |(_, rest)| rest);
    }
    let name = text.strip_prefix('<').unwrap_or_default();
    name.split(|next: char| next.is_whitespace() || next == '>' || next == '/').next().unwrap_or_default()
}

/// The value of the attribute `name`, with its references resolved.
pub(super) fn attribute(element: &BytesStart, name: &str) -> Result<Option<String>, quick_xml::Error> {
    let Some(found) = element.try_get_attribute(name)? else { return Ok(None) };
    Ok(Some(found.normalized_value(XmlVersion::Explicit1_0)?.into_owned()))
}

/// Rewrites `document` to plain XML on the same lines, and checks that it is not cut short.
pub(super) fn prepare(document: &mut Document) -> Result<(), ReadError> {
    let text = &*document.text;
    let mut entities = Entities::new(text.len());
    let mut plain = String::with_capacity(text.len());
    let mut owed_lines = 0;
    let mut copied = 0;
    let bytes = text.as_bytes();
    for mark in memchr::memchr3_iter(b'!', b'?', b'&', bytes) {
        let start = if bytes[mark] == b'&' { mark } else { mark.saturating_sub(1) };
        if start < copied || !matches!(bytes[start], b'<' | b'&') || (bytes[start] == b'&' && start != mark) {
            continue;
        }
        push_paying_lines(&mut plain, &text[copied..start], &mut owed_lines);
        let rest = &text[start..];
        let fault = |message: String| document.error(start..mark + 1, message);
        let unclosed = || fault("this is never closed: the file may be cut short".into());
        let length_to = |closer: &str| rest.find(closer).map(|at| at + closer.len()).ok_or_else(unclosed);
        let length = if rest.starts_with('&') {
            entities.expand(rest, &mut plain).map_err(fault)?
        } else if rest.starts_with("<![CDATA[") {
            let length = length_to("]]>")?;
            plain += &quick_xml::escape::escape(&rest["<![CDATA[".len()..length - "]]>".len()]);
            length
        } else {
            let length = match rest.as_bytes() {
                [_, b'?', ..] => length_to("?>")?,
                [_, _, b'-', ..] => length_to("-->")?,
                _ => entities.declare(rest).ok_or_else(unclosed)?,
            };
            owed_lines += rest[..length].matches('\n').count();
            length
        };
        copied = start + length;
    }
    push_paying_lines(&mut plain, &text[copied..], &mut owed_lines);
    if plain.contains('\u{a0}') {
        plain = with_plain_spaces(&plain);
    }
    for attribute in ["rdf:ID=", "rdf:nodeID="] {
        plain = with_valid_ids(plain, attribute);
    }
    if !is_closed(&plain) {
        let end = text.trim_end().len();
        let message = format!("the file does not end with `</{}>`: it may be cut short", root_name(&plain));
        return Err(document.error(end..end, message));
    }
    document.text = plain.into();
    Ok(())
}

/// Makes each `xml:base` of a prepared document absolute. A relative one starts from the base around it.
pub(super) fn resolve_bases(document: &mut Document) -> Result<(), ReadError> {
    let text = &*document.text;
    let is_relative = |at: usize| !has_scheme(text[at..].split(['"', '\'']).nth(1).unwrap_or_default());
    if !memchr::memmem::find_iter(text.as_bytes(), "xml:base").any(is_relative) {
        return Ok(());
    }
    let (mut reader, mut bases) = (Reader::from_str(text), vec![document.base_iri()]);
    let (mut resolved, mut copied) = (String::new(), 0);
    loop {
        let start = reader.buffer_position() as usize;
        let fault = |cause: quick_xml::Error| document.error(start..start + 1, cause.to_string());
        let event = reader.read_event().map_err(fault)?;
        match &event {
            Event::Start(tag) | Event::Empty(tag) => {
                let mut base = bases.last().cloned().unwrap_or_default();
                if let Some(own) = tag.try_get_attribute("xml:base").map_err(|cause| fault(cause.into()))? {
                    base = resolve(&base, &own.normalized_value(XmlVersion::Explicit1_0).map_err(fault)?);
                    let offset = own.value.as_ptr().addr() - text.as_ptr().addr();
                    resolved.extend([&text[copied..offset], &quick_xml::escape::escape(&base)]);
                    copied = offset + own.value.len();
                }
                bases.extend(matches!(event, Event::Start(_)).then_some(base));
            }
            Event::End(_) => _ = bases.pop(),
            Event::Eof => break,
            _ => {}
        }
    }
    document.text = (resolved + &text[copied..]).into();
    Ok(())
}

fn has_scheme(iri: &str) -> bool {
    iri.find([':', '/', '#']).is_some_and(|at| iri[at..].starts_with(':'))
}

/// `reference` resolved against `base`, as RFC 3986 has it.
fn resolve(base: &str, reference: &str) -> String {
    oxiri::Iri::parse_unchecked(base).resolve_unchecked(reference).into_inner()
}

/// Appends `text`. The line ends of dropped comments go where they are no part of a literal: before a start
/// tag, or else inside an end tag.
fn push_paying_lines(plain: &mut String, text: &str, owed_lines: &mut usize) {
    let tag = if *owed_lines == 0 { None } else { text.find('<') };
    let place = tag.and_then(|tag| {
        if text[tag..].starts_with("</") { text[tag..].find('>').map(|end| tag + end) } else { Some(tag) }
    });
    let (before, after) = text.split_at(place.unwrap_or(0));
    plain.push_str(before);
    if place.is_some() {
        plain.extend(std::iter::repeat_n('\n', std::mem::take(owed_lines)));
    }
    plain.push_str(after);
}

/// Replaces the non-breaking spaces that indent tags or separate attributes.
fn with_plain_spaces(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut pieces = text.split_inclusive('<').peekable();
    while let Some(piece) = pieces.next() {
        let mut quote = None;
        let mut characters = piece.chars();
        if !plain.is_empty() {
            for character in characters.by_ref() {
                plain.push(if character == '\u{a0}' && quote.is_none() { ' ' } else { character });
                match (quote, character) {
                    (None, '>') => break,
                    (None, '"' | '\'') => quote = Some(character),
                    _ if quote == Some(character) => quote = None,
                    _ => {}
                }
            }
        }
        let content = characters.as_str();
        let opens = !piece.starts_with('/') && !plain.ends_with("/>");
        let is_literal =
            opens && pieces.peek().is_some_and(|next| next.starts_with('/')) && !content.contains('\n');
        if is_literal || !content.trim_end_matches('<').trim().is_empty() {
            plain += content;
        } else {
            plain += &content.replace('\u{a0}', " ");
        }
    }
    plain
}

/// Respells each value of `attribute` that is no XML name, such as `rdf:ID="1.0"`, keeping what it refers to.
fn with_valid_ids(text: String, attribute: &str) -> String {
    let is_name = |id: &str| {
        id.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
            && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-.".contains(&byte))
    };
    let (mut valid, mut copied, mut seen, mut is_in_tag) = (String::new(), 0, 0, false);
    for start in memchr::memmem::find_iter(text.as_bytes(), attribute) {
        let (passed, rest) = (&text[seen..start], &text[start + attribute.len()..]);
        is_in_tag = passed.rfind(['<', '>']).map_or(is_in_tag, |mark| passed[mark..].starts_with('<'));
        seen = start;
        let Some(quote) = rest.chars().next().filter(|quote| matches!(quote, '"' | '\'')) else { continue };
        let id = rest[1..].split(quote).next().unwrap_or_default();
        if start < copied || is_name(id) || !is_in_tag {
            continue;
        }
        valid += &text[copied..start];
        valid += &match attribute {
            "rdf:ID=" => format!("rdf:about={quote}#{id}"),
            _ => format!(
                "{attribute}{quote}_.{}",
                id.bytes().map(|byte| format!("{byte:02x}")).collect::<String>()
            ),
        };
        copied = start + attribute.len() + 1 + id.len();
    }
    if copied == 0 { text } else { valid + &text[copied..] }
}

/// Whether `plain` ends with the end of its root element.
fn is_closed(plain: &str) -> bool {
    let Some((before, tag)) = plain.trim_end().strip_suffix('>').and_then(|open| open.rsplit_once('<'))
    else {
        return false;
    };
    tag.strip_prefix('/')
        .map_or(tag.ends_with('/') && before.trim().is_empty(), |name| name.trim() == root_name(plain))
}
