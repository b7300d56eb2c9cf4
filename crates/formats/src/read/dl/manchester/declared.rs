//! The names that a document has frames for.
//!
//! The OWL API writes a name without its default prefix even where it then reads like a keyword, a datatype or a
//! literal. It gives every name a frame, and those settle what a token is.

use rustc_hash::FxHashSet;
use syntax::EntityKind;

use super::tokens::Tokens;
use crate::read::document::Document;

/// The kind of entity that a frame with this keyword is about.
pub(super) fn frame_kind(keyword: &str) -> Option<EntityKind> {
    Some(match keyword {
        "Class:" => EntityKind::Class,
        "ObjectProperty:" => EntityKind::Property,
        "DataProperty:" => EntityKind::DataProperty,
        "Individual:" => EntityKind::Individual,
        "Datatype:" => EntityKind::Datatype,
        "AnnotationProperty:" => EntityKind::AnnotationProperty,
        _ => return None,
    })
}

/// The subjects of all frames, as they are written.
#[derive(Default)]
pub(super) struct Declared<'a>(FxHashSet<(&'a str, EntityKind)>);

impl<'a> Declared<'a> {
    /// Looks through `document`.
    pub fn of(document: &'a Document<'a>) -> Self {
        let (mut tokens, mut declared) = (Tokens::new(document), Self::default());
        while !tokens.peek().is_empty() {
            let kind = frame_kind(tokens.peek());
            tokens.advance();
            if let Some(kind) = kind.filter(|_| tokens.second().is_empty() || tokens.second().ends_with(':'))
            {
                declared.0.insert((tokens.peek(), kind));
            }
        }
        declared
    }

    /// Whether `token` has a frame of this kind.
    pub fn is_a(&self, token: &str, kind: EntityKind) -> bool {
        self.0.contains(&(token, kind))
    }

    /// Whether `token` has any frame.
    pub fn contains(&self, token: &str) -> bool {
        EntityKind::ALL.into_iter().any(|kind| self.is_a(token, kind))
    }
}
