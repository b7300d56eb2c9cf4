//! The entities that a document declares for itself.

use rustc_hash::FxHashMap;

/// Entities may add this many bytes to a document, and [`GROWTH`] times its size on top.
const ALLOWANCE: usize = 16 << 20;
const GROWTH: usize = 20;
/// How deeply entities may refer to entities.
const MAX_DEPTH: usize = 32;

/// The declared entities, and how much more they may expand to.
pub(super) struct Entities<'a> {
    /// An external entity has no value.
    values: FxHashMap<&'a str, Option<&'a str>>,
    allowance: usize,
}

impl<'a> Entities<'a> {
    /// No entities, for a document of `size` bytes.
    pub fn new(size: usize) -> Self {
        Self { values: FxHashMap::default(), allowance: ALLOWANCE + GROWTH * size }
    }

    /// Learns the entities of the document type declaration that starts `text`, and returns its length.
    pub fn declare(&mut self, text: &'a str) -> Option<usize> {
        walk_doctype(text, |declaration| {
            let Some((name, rest)) = declaration.trim_start().split_once(char::is_whitespace) else { return };
            let rest = rest.trim_start();
            let quote = rest.chars().next().filter(|quote| matches!(quote, '"' | '\''));
            self.values.entry(name).or_insert(quote.and_then(|quote| rest[1..].split(quote).next()));
        })
    }

    /// Appends what the reference that starts `text` stands for, and returns the length of the reference.
    pub fn expand(&mut self, text: &str, out: &mut String) -> Result<usize, String> {
        self.expand_at(0, text, out)
    }

    fn expand_at(&mut self, depth: usize, text: &str, out: &mut String) -> Result<usize, String> {
        let length =
            text[1..].find([';', '&', '<', '"', ' ', '\n']).filter(|&at| text[1 + at..].starts_with(';'));
        let name = &text[1..=length.ok_or("`&` must be written `&amp;`")?];
        if name.starts_with('#') || matches!(name, "amp" | "lt" | "gt" | "quot" | "apos") {
            out.push_str(&text[..name.len() + 2]);
            return Ok(name.len() + 2);
        }
        let value = self.values.get(name).ok_or_else(|| format!("the entity `&{name};` is not declared"))?;
        let mut value =
            value.ok_or_else(|| format!("`&{name};` is an external entity, and those are never read"))?;
        self.allowance = self.allowance.saturating_sub(value.len() + 1);
        if self.allowance == 0 || depth == MAX_DEPTH {
            return Err(format!(
                "entities expand past the limit of {} MiB plus {GROWTH} times the file, or {MAX_DEPTH} levels",
                ALLOWANCE >> 20
            ));
        }
        // A quote in a value without markup must not end the attribute that the reference stands in.
        let marks: &[char] = if value.contains('<') { &['&'] } else { &['&', '"', '\''] };
        while let Some(at) = value.find(marks) {
            out.push_str(&value[..at]);
            let length = if value[at..].starts_with('&') {
                self.expand_at(depth + 1, &value[at..], out)?
            } else {
                out.push_str(&quick_xml::escape::escape(&value[at..=at]));
                1
            };
            value = &value[at + length..];
        }
        out.push_str(value);
        Ok(name.len() + 2)
    }
}

/// The length of the document type declaration that starts `text`.
pub(super) fn doctype_length(text: &str) -> Option<usize> {
    walk_doctype(text, |_| {})
}

/// Calls `entity` on the text after each `<!ENTITY` of a document type declaration, and returns its length.
fn walk_doctype<'a>(text: &'a str, mut entity: impl FnMut(&'a str)) -> Option<usize> {
    let (mut offset, mut depth) = (0, 0);
    loop {
        offset += text[offset..].find(['<', '>', '"', '\''])?;
        let (mark, rest) = text[offset..].split_at(1);
        match mark {
            "<" if rest.starts_with("!--") => offset += rest.find("-->")? + 3,
            "<" => {
                depth += 1;
                rest.strip_prefix("!ENTITY").map(&mut entity);
            }
            ">" if depth == 1 => return Some(offset + 1),
            ">" => depth -= 1,
            quote => offset += rest.find(quote)? + 1,
        }
        offset += 1;
    }
}
