//! IRIs for all names, and their prefixed forms.

use std::borrow::Cow;

use percent_encoding::percent_encode_byte;
use syntax::vocabulary::STANDARD_PREFIXES;

use crate::write::spelling::is_control;

/// The namespace of names that have none.
pub const BARE_NAMESPACE: &str = "urn:autodl:kb#";

/// The prefixes that a document declares, each with its namespace.
#[derive(Clone, Default)]
pub struct Prefixes<'a>(pub Vec<(Cow<'a, str>, &'a str)>);

impl<'a> Prefixes<'a> {
    /// The standard prefixes and those of `own` that OWL allows, sorted. The first of each name counts.
    pub fn new(own: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        let is_valid = |&(prefix, namespace): &(&str, &str)| {
            (prefix.is_empty() || (is_plain(prefix) && prefix.starts_with(char::is_alphabetic)))
                && !prefix.to_ascii_lowercase().starts_with("xml")
                && as_iri(namespace) == namespace
                && oxiri::Iri::parse(format!("{namespace}x")).is_ok()
        };
        let all = STANDARD_PREFIXES.into_iter().chain(own.filter(is_valid));
        let mut all: Vec<_> = all.map(|(prefix, namespace)| (Cow::from(prefix), namespace)).collect();
        all.sort_by(|first, second| first.0.cmp(&second.0));
        all.dedup_by(|second, first| first.0 == second.0);
        Self(all)
    }

    /// The prefix and the local name of `iri`, if a prefix fits.
    pub fn split<'i>(&self, iri: &'i str) -> Option<(&str, &'i str)> {
        let fitting =
            self.0.iter().filter_map(|(prefix, namespace)| Some((&**prefix, iri.strip_prefix(namespace)?)));
        fitting.filter(|(_, local)| is_plain(local)).min_by_key(|(_, local)| local.len())
    }

    /// Appends `iri` with a prefix if one fits, and else in angle brackets.
    pub fn push(&self, text: &mut String, iri: &str) {
        match self.split(iri) {
            Some((prefix, local)) => text.extend([prefix, ":", local]),
            None => text.extend(["<", iri, ">"]),
        }
    }
}

/// Whether `text` may follow a prefix in every syntax of OWL.
fn is_plain(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphanumeric() || first == '_')
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-'))
}

fn is_bare(name: &str) -> bool {
    let scheme =
        name.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte)).count();
    !(name.starts_with(|first: char| first.is_ascii_alphabetic()) && name[scheme..].starts_with(':'))
}

/// `name` as an absolute IRI. Characters that no IRI may hold are percent-encoded.
pub fn as_iri(name: &str) -> Cow<'_, str> {
    if is_bare(name) {
        format!("{BARE_NAMESPACE}{}", encoded(name, &['%', '#', '[', ']'])).into()
    } else {
        as_reference(name)
    }
}

/// `name` as an IRI that may be relative.
pub fn as_reference(name: &str) -> Cow<'_, str> {
    let is_suspect = |byte| matches!(byte, 0..=b' ' | b'<' | b'>' | b'"' | b'^' | b'`' | b'\\' | b'{'..);
    if name.bytes().fold(false, |found, byte| found | is_suspect(byte)) {
        encoded(name, &[]).into()
    } else {
        name.into()
    }
}

fn encoded(name: &str, also: &[char]) -> String {
    let mut iri = String::new();
    for character in name.chars() {
        if " <>\"{}|^`\\".contains(character) || is_control(character) || also.contains(&character) {
            iri.extend(character.encode_utf8(&mut [0; 4]).bytes().map(percent_encode_byte));
        } else {
            iri.push(character);
        }
    }
    iri
}
