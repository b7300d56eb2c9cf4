//! Lexical forms that encode something else: octets and XML.

use std::fmt::Write;

use itertools::Itertools;
use quick_xml::escape::{escape, resolve_xml_entity};
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::{NamespaceResolver, ResolveResult};
use quick_xml::{NsReader, XmlVersion};

/// The octets, each as the character with its number.
pub(super) fn hex(text: &str) -> Option<String> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    text.as_bytes()
        .chunks(2)
        .map(|pair| char::from_u32(digit(pair[0])? * 16 + digit(*pair.get(1)?)?))
        .collect()
}

/// The octets, each as the character with its number.
pub(super) fn base64(text: &str) -> Option<String> {
    const DIGITS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let padded: String = text.split_ascii_whitespace().collect();
    let digits = padded.trim_end_matches('=');
    let (mut octets, mut bits, mut width) = (String::new(), 0, 0);
    for digit in digits.chars() {
        (bits, width) = (bits << 6 | DIGITS.find(digit)?, width + 6);
        if width >= 8 {
            width -= 8;
            octets.push(char::from((bits >> width) as u8));
            bits &= (1 << width) - 1;
        }
    }
    (bits == 0 && padded.len().is_multiple_of(4) && padded.len() - digits.len() <= 2).then_some(octets)
}

/// A text that two XML fragments share exactly if they have the same exclusive canonical form: attributes are
/// sorted, references resolved, empty elements expanded and unused namespace declarations dropped.
pub(super) fn canonical_xml(fragment: &str) -> Option<String> {
    let mut reader = NsReader::from_str(fragment);
    reader.config_mut().expand_empty_elements = true;
    let (mut canonical, mut depth) = (String::new(), 0usize);
    loop {
        let text = match reader.read_event().ok()? {
            Event::Start(tag) => {
                depth += 1;
                canonical += &start_tag(&tag, reader.resolver())?;
                continue;
            }
            Event::End(_) => {
                depth = depth.checked_sub(1)?;
                canonical += "</>";
                continue;
            }
            Event::Comment(comment) => {
                write!(canonical, "<!--{}-->", comment.xml10_content()).ok()?;
                continue;
            }
            Event::PI(instruction) => {
                write!(canonical, "<?{} {}?>", instruction.target(), instruction.content().trim_start())
                    .ok()?;
                continue;
            }
            Event::Text(text) => text.xml10_content(),
            Event::CData(text) => text.xml10_content(),
            Event::GeneralRef(reference) => match reference.resolve_char_ref().ok()? {
                Some(character) => character.to_string().into(),
                None => resolve_xml_entity(&reference)?.into(),
            },
            Event::Eof => return (depth == 0).then_some(canonical),
            Event::Empty(_) | Event::Decl(_) | Event::DocType(_) => return None,
        };
        canonical += &escape(text);
    }
}

fn start_tag(tag: &BytesStart, namespaces: &NamespaceResolver) -> Option<String> {
    let qualified = |namespace, name: &str| match namespace {
        ResolveResult::Bound(namespace) => Some(format!("{:?}{name}", namespace.0)),
        ResolveResult::Unbound => Some(name.to_owned()),
        ResolveResult::Unknown(_) => None,
    };
    let mut attributes = Vec::new();
    for attribute in tag.attributes() {
        let attribute = attribute.ok()?;
        if attribute.key.as_namespace_binding().is_none() {
            let name = qualified(namespaces.resolve_attribute(attribute.key).0, attribute.key.0)?;
            attributes
                .push(format!(" {name}={:?}", attribute.normalized_value(XmlVersion::Explicit1_0).ok()?));
        }
    }
    let name = qualified(namespaces.resolve_element(tag.name()).0, tag.name().0)?;
    Some(format!("<{name}{}>", attributes.iter().sorted().join("")))
}
