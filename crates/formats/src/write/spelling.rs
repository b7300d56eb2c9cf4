//! How `.dl` spells names and strings.

use std::borrow::Cow;

/// The words that are never bare names.
#[rustfmt::skip]
pub const RESERVED_WORDS: [&str; 14] = [
    "top", "bottom", "universal", "not", "and", "or", "exists", "forall", "atleast", "atmost", "exactly", "inv",
    "self", "Self",
];

/// Whether a bare name may start with `character`.
pub fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

/// Whether a bare name may go on with `character`.
pub fn continues_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '-' | '\'')
}

/// Whether `text` is read back as itself after a prefix and its colon.
pub(super) fn is_local_name(text: &str) -> bool {
    !text.is_empty() && text.chars().all(continues_name) && unicode_normalization::is_nfc(text)
}

/// Whether `text` is read back as a bare name.
pub(super) fn is_word(text: &str) -> bool {
    text.starts_with(starts_name) && is_local_name(text) && !RESERVED_WORDS.contains(&text)
}

/// Whether every syntax reads `tag` back after the `@` of a string. XML allows any text as a language.
pub(super) fn is_language_tag(tag: &str) -> bool {
    let is_made_of = |part: &str, test: fn(&u8) -> bool| !part.is_empty() && part.as_bytes().iter().all(test);
    let mut parts = tag.split('-');
    parts.next().is_some_and(|first| is_made_of(first, u8::is_ascii_alphabetic))
        && parts.all(|part| is_made_of(part, u8::is_ascii_alphanumeric))
}

/// Whether `character` could move a terminal's cursor, end a row or reorder the text around it.
pub(super) fn is_control(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` with each control character written as `\u{..}`.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_plain = text.bytes().fold(true, |is_plain, byte| is_plain & matches!(byte, b' '..=b'~'));
    if is_plain || !text.contains(is_control) {
        return text.into();
    }
    let mut shown = String::new();
    for character in text.chars() {
        if is_control(character) { shown.extend(character.escape_unicode()) } else { shown.push(character) }
    }
    shown.into()
}

/// `rows` as CSV that a spreadsheet shows as it is: a cell that it would take for a formula gets an apostrophe first.
pub fn spreadsheet(rows: impl IntoIterator<Item: IntoIterator<Item = String>>) -> String {
    let cell = |text: String| {
        let is_formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        format!("{}{}", if is_formula { "'" } else { "" }, printable(&text))
    };
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    for row in rows {
        writer.write_record(row.into_iter().map(cell)).expect("memory takes any record");
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into()
}

/// Appends `text` between two delimiters, escaped so that it is read back as itself.
pub(super) fn push_delimited(out: &mut String, opener: char, text: &str, closer: char) {
    out.push(opener);
    for (offset, character) in text.char_indices() {
        let looks_escaped = text[offset..].starts_with("\\u{");
        // After `<`, these would make a comparison.
        let misleads = opener == '<' && offset == 0 && !character.is_alphabetic();
        match character {
            '"' | '\\' if closer == '"' => out.extend(['\\', character]),
            '\n' if closer == '"' => out.push_str("\\n"),
            _ if character == closer || is_control(character) || looks_escaped || misleads => {
                out.extend(character.escape_unicode());
            }
            _ => out.push(character),
        }
    }
    out.push(closer);
}
