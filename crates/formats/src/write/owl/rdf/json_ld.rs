//! Writes JSON-LD in expanded form, which needs no context.

use itertools::Itertools;

use super::Serializer;
use super::mapping::{Description, Properties, Resource, TYPE};
use super::turtle::push_string;
use crate::write::error::WriteError;
use crate::write::owl::output::new_line;
use crate::write::owl::structure::Suffix;

/// JSON-LD, with one value on each line.
#[derive(Clone, Default)]
pub struct JsonLd {
    has_started: bool,
}

impl Serializer for JsonLd {
    fn description(
        &mut self,
        text: &mut String,
        Description { subject, properties }: &Description,
    ) -> Result<(), WriteError> {
        text.push(if std::mem::replace(&mut self.has_started, true) { ',' } else { '[' });
        new_line(text, 1);
        node(text, id(subject).as_deref(), properties, 1);
        Ok(())
    }

    fn end(&self) -> &'static str {
        "\n]\n"
    }
}

fn id(resource: &Resource) -> Option<String> {
    match resource {
        Resource::Iri(iri) => Some((*iri).into()),
        Resource::Labelled(label) => Some(format!("_:{label}")),
        _ => None,
    }
}

fn member(text: &mut String, key: &str, value: &str) {
    text.extend(["\"", key, "\": "]);
    push_string(text, value);
}

fn node(text: &mut String, own: Option<&str>, properties: &Properties, depth: usize) {
    let key = |&(predicate, ref object): &(&'_ str, Resource)| {
        if predicate == TYPE && matches!(object, Resource::Iri(_)) {
            "@type".to_owned()
        } else {
            predicate.to_owned()
        }
    };
    text.push('{');
    if let Some(own) = own {
        new_line(text, depth + 1);
        member(text, "@id", own);
    }
    for (index, (key, group)) in properties
        .iter()
        .sorted_by_cached_key(|pair| key(pair))
        .chunk_by(|pair| key(pair))
        .into_iter()
        .enumerate()
    {
        text.extend((index > 0 || own.is_some()).then_some(','));
        new_line(text, depth + 1);
        push_string(text, &key);
        *text += ": ";
        array(text, group.map(|(_, object)| object), key == "@type", depth + 1);
    }
    new_line(text, depth);
    text.push('}');
}

fn array<'a>(
    text: &mut String,
    values: impl Iterator<Item = &'a Resource<'a>>,
    are_types: bool,
    depth: usize,
) {
    text.push('[');
    for (index, resource) in values.enumerate() {
        text.extend((index > 0).then_some(','));
        new_line(text, depth + 1);
        match resource {
            Resource::Iri(iri) if are_types => push_string(text, iri),
            _ => value(text, resource, depth + 1),
        }
    }
    new_line(text, depth);
    text.push(']');
}

fn value(text: &mut String, resource: &Resource, depth: usize) {
    if let Resource::Blank(properties) = resource {
        return node(text, None, properties, depth);
    }
    text.push('{');
    match resource {
        Resource::Literal(raw, suffix) => {
            member(text, "@value", raw);
            text.extend((*suffix != Suffix::Plain).then_some(", "));
            match suffix {
                Suffix::Plain => {}
                Suffix::Language(language) => member(text, "@language", language),
                Suffix::Datatype(datatype) => member(text, "@type", datatype),
            }
        }
        Resource::List(members) => {
            *text += "\"@list\": ";
            array(text, members.iter(), false, depth);
        }
        _ => member(text, "@id", &id(resource).unwrap_or_default()),
    }
    text.push('}');
}
