//! Writes N-Triples.

use super::Serializer;
use super::mapping::{Description, FIRST, NIL, REST, Resource};
use super::turtle::push_string;
use crate::write::error::WriteError;
use crate::write::owl::functional::push_suffix;
use crate::write::owl::names::Prefixes;

/// N-Triples. Blank nodes are numbered within their frame.
#[derive(Clone, Default)]
pub struct NTriples {
    frame: u64,
    blanks: usize,
}

impl Serializer for NTriples {
    fn frame(&mut self, _: &mut String, _: &str, key: u64) {
        (self.frame, self.blanks) = (key, 0);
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
        format!("_:n{}x{}", self.frame, self.blanks)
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
