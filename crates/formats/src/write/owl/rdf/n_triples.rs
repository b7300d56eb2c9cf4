//! Writes N-Triples.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Serializer;
use super::mapping::{Description, FIRST, NIL, REST, Resource};
use super::turtle::push_string;
use crate::write::error::WriteError;
use crate::write::owl::functional::push_suffix;
use crate::write::owl::names::Prefixes;

/// N-Triples. Blank nodes are numbered within their frame, so that an edit changes the labels of no other.
#[derive(Default)]
pub struct NTriples {
    /// A number for the frame, from its IRI, and the numbers of those before it.
    frame: u32,
    frames: FxHashSet<u32>,
    blanks: usize,
}

impl Serializer for NTriples {
    fn frame(&mut self, _: &mut String, _: Option<&str>, iri: &str) {
        (self.frame, self.blanks) = (FxBuildHasher.hash_one(iri) as u32, 0);
        while self.frame == 0 || !self.frames.insert(self.frame) {
            self.frame =
                self.frame.wrapping_add(if iri.is_empty() { self.frames.len() as u32 } else { 0 } + 1);
        }
    }

    fn description(&mut self, text: &mut String, description: &Description) -> Result<(), WriteError> {
        let subject = self.term(text, &description.subject);
        description
            .properties
            .iter()
            .for_each(|(predicate, object)| self.triple(text, &subject, predicate, object));
        Ok(())
    }
}

impl NTriples {
    fn blank(&mut self) -> String {
        self.blanks += 1;
        format!("_:n{:08x}x{}", self.frame, self.blanks)
    }

    fn triple(&mut self, text: &mut String, subject: &str, predicate: &str, object: &Resource) {
        let object = self.term(text, object);
        text.extend([subject, " <", predicate, "> ", &object, " .\n"]);
    }

    /// The term for `resource`, after the triples that describe it.
    fn term(&mut self, text: &mut String, resource: &Resource) -> String {
        match resource {
            Resource::Iri(iri) => format!("<{iri}>"),
            Resource::Labelled(label) => format!("_:{label}"),
            Resource::Literal(raw, suffix) => {
                let mut term = String::new();
                push_string(&mut term, raw);
                push_suffix(&mut term, suffix, &Prefixes::default());
                term
            }
            Resource::Blank(properties) => {
                let blank = self.blank();
                properties
                    .iter()
                    .for_each(|(predicate, object)| self.triple(text, &blank, predicate, object));
                blank
            }
            Resource::List(members) => members.iter().rfold(format!("<{NIL}>"), |rest, member| {
                let cell = self.blank();
                self.triple(text, &cell, FIRST, member);
                text.extend([&cell, " <", REST, "> ", &rest, " .\n"]);
                cell
            }),
        }
    }
}
