//! Text on its way to a writer.

use std::io;

use crate::write::error::WriteError;

/// How much text is gathered before it is handed on.
const PIECE: usize = 1 << 16;
/// Deeper nesting is not indented further, so that the text stays linear in the ontology.
const DEEPEST_INDENT: usize = 80;

/// Hands `text` to `out` once there is enough of it.
pub(super) fn drain(text: &mut String, out: &mut dyn io::Write) -> io::Result<()> {
    if text.len() >= PIECE {
        out.write_all(text.as_bytes())?;
        text.clear();
    }
    Ok(())
}

/// Starts a line at nesting `depth`.
pub(super) fn new_line(text: &mut String, depth: usize) {
    const BLANKS: &str = "\n                                                                                ";
    text.push_str(&BLANKS[..=DEEPEST_INDENT.min(4 * depth)]);
}

/// Appends `raw`, with each character for which `escape` has a replacement replaced. Only the bytes for which
/// `is_suspect` holds can start such a character.
pub(super) fn push_escaped<E: AsRef<str>>(
    text: &mut String,
    mut raw: &str,
    is_suspect: impl Fn(u8) -> bool,
    escape: impl Fn(char) -> Option<E>,
) {
    if !raw.bytes().fold(false, |found, byte| found | is_suspect(byte)) {
        return text.push_str(raw);
    }
    while let Some((at, character, escaped)) =
        raw.char_indices().find_map(|(at, next)| Some((at, next, escape(next)?)))
    {
        text.extend([&raw[..at], escaped.as_ref()]);
        raw = &raw[at + character.len_utf8()..];
    }
    text.push_str(raw);
}

/// Appends a string of functional or Manchester syntax.
pub(super) fn push_quoted(text: &mut String, raw: &str) {
    text.push('"');
    push_escaped(
        text,
        raw,
        |byte| matches!(byte, b'"' | b'\\'),
        |next| match next {
            '"' => Some("\\\""),
            '\\' => Some("\\\\"),
            _ => None,
        },
    );
    text.push('"');
}

/// Appends the text of an XML element, or that of an attribute if it holds no quotes.
pub(super) fn push_xml(text: &mut String, raw: &str) -> Result<(), WriteError> {
    let is_suspect = |byte| matches!(byte, b'&' | b'<' | b'>' | 0..b' ' | 0xc2 | 0xef);
    if !raw.bytes().fold(false, |found, byte| found | is_suspect(byte)) {
        text.push_str(raw);
        return Ok(());
    }
    if raw.contains(
        |next| matches!(next, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}'),
    ) {
        return Err(WriteError::text(raw, "XML has no control characters; Turtle has"));
    }
    push_escaped(text, raw, is_suspect, |next| match next {
        '&' => Some("&amp;"),
        '<' => Some("&lt;"),
        '>' => Some("&gt;"),
        '\r' => Some("&#13;"),
        '\u{a0}' => Some("&#160;"),
        _ => None,
    });
    Ok(())
}
