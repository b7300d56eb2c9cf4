//! Tells a document's syntax from its content.

use super::document::Document;

/// A syntax that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Dl,
    Functional,
}

impl Format {
    /// The syntax of `document`.
    pub fn of(document: &Document) -> Self {
        let mut lines = document.text.lines().map(str::trim_start);
        let first = lines.find(|line| !line.is_empty() && !line.starts_with('#')).unwrap_or_default();
        if first.starts_with("Prefix(") || first.starts_with("Ontology(") {
            Self::Functional
        } else {
            Self::Dl
        }
    }
}
