//! Writes Turtle.

use super::Serializer;
use super::mapping::{Description, Properties, Resource, TYPE};
use crate::write::error::WriteError;
use crate::write::owl::functional::push_suffix;
use crate::write::owl::names::Prefixes;
use crate::write::owl::output::{new_line, push_escaped};
use crate::write::spelling::is_control;

/// Turtle, with one object on each line.
#[derive(Clone)]
pub struct Turtle<'a>(pub &'a Prefixes<'a>);

/// Appends a string of Turtle, which is one of N-Triples and of JSON too.
pub(super) fn push_string(text: &mut String, raw: &str) {
    text.push('"');
    push_escaped(
        text,
        raw,
        |byte| matches!(byte, b'"' | b'\\' | 0..b' ' | 0x7f..),
        |next| match next {
            '"' | '\\' | '\n' | '\r' | '\t' => Some(next.escape_default().to_string()),
            _ => is_control(next).then(|| format!("\\u{:04X}", u32::from(next))),
        },
    );
    text.push('"');
}

/// Appends a string with its line ends and tabs as they are, since the OWL API does not undo their escapes.
fn push_lines(text: &mut String, raw: &str) {
    if !raw.contains(['\n', '\t']) {
        return push_string(text, raw);
    }
    *text += "\"\"\"";
    for part in raw.split_inclusive(['\n', '\t']) {
        let (mut quoted, plain) = (String::new(), part.trim_end_matches(['\n', '\t']));
        push_string(&mut quoted, plain);
        text.extend([&quoted[1..quoted.len() - 1], &part[plain.len()..]]);
    }
    *text += "\"\"\"";
}

impl Serializer for Turtle<'_> {
    fn start(&mut self, text: &mut String) -> Result<(), WriteError> {
        self.0
            .0
            .iter()
            .for_each(|(prefix, namespace)| text.extend(["@prefix ", prefix, ": <", namespace, "> .\n"]));
        Ok(())
    }

    fn section(&self, text: &mut String, title: &str) {
        const RULE: &str = "#################################################################\n";
        text.extend(["\n", RULE, "#    ", title, "\n", RULE]);
    }

    fn frame(&mut self, text: &mut String, iri: &str, _: u64) {
        if !iri.is_empty() {
            text.extend(["\n###  ", iri]);
        }
    }

    fn description(&mut self, text: &mut String, description: &Description) -> Result<(), WriteError> {
        text.push('\n');
        self.resource(text, &description.subject, 0);
        self.properties(text, &description.properties, 1);
        *text += " .\n";
        Ok(())
    }
}

impl Turtle<'_> {
    fn properties(&self, text: &mut String, properties: &Properties, depth: usize) {
        for (index, (predicate, object)) in properties.iter().enumerate() {
            if index > 0 {
                *text += " ;";
            }
            new_line(text, depth);
            if *predicate == TYPE {
                text.push('a')
            } else {
                self.0.push(text, predicate)
            }
            text.push(' ');
            self.resource(text, object, depth);
        }
    }

    fn resource(&self, text: &mut String, resource: &Resource, depth: usize) {
        match resource {
            Resource::Iri(iri) => self.0.push(text, iri),
            Resource::Labelled(label) => text.extend(["_:", label]),
            Resource::Literal(raw, suffix) => {
                push_lines(text, raw);
                push_suffix(text, suffix, self.0);
            }
            Resource::Blank(properties) if properties.is_empty() => *text += "[]",
            Resource::Blank(properties) => {
                text.push('[');
                self.properties(text, properties, depth + 1);
                new_line(text, depth);
                text.push(']');
            }
            Resource::List(members) => {
                text.push('(');
                for member in members {
                    new_line(text, depth + 1);
                    self.resource(text, member, depth + 1);
                }
                new_line(text, depth);
                text.push(')');
            }
        }
    }
}
