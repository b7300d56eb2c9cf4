//! Writes RDF/XML.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use syntax::EntityKind;
use syntax::vocabulary::{OWL, RDFS, SWRL};

use super::Serializer;
use super::mapping::{Description, Properties, Resource, TYPE};
use crate::write::error::WriteError;
use crate::write::owl::layout::{Layout, Section};
use crate::write::owl::output::{new_line, push_xml};
use crate::write::owl::structure::Suffix;

type Written = Result<(), WriteError>;

/// RDF/XML, with one property on each line.
#[derive(Clone)]
pub struct RdfXml<'a> {
    /// Each prefix with its namespace. Every property has one.
    prefixes: Vec<(Cow<'a, str>, &'a str)>,
    /// The element for each IRI that has been written as one: its name, and any declaration of a namespace.
    elements: FxHashMap<String, (String, String)>,
}

/// The usual prefixes of the namespaces whose last segment is no good name.
const USUAL_PREFIXES: [(&str, &str); 4] = [
    ("dc", "http://purl.org/dc/elements/1.1/"),
    ("dcterms", "http://purl.org/dc/terms/"),
    ("foaf", "http://xmlns.com/foaf/0.1/"),
    ("skos", "http://www.w3.org/2004/02/skos/core#"),
];

/// The namespace of `iri`, and the longest XML name that it ends with.
fn split(iri: &str) -> Option<(&str, &str)> {
    let tail =
        &iri[iri.trim_end_matches(|next: char| next.is_alphanumeric() || "_-.".contains(next)).len()..];
    let local = tail.trim_start_matches(|next: char| !next.is_alphabetic() && next != '_');
    (!local.is_empty()).then(|| iri.split_at(iri.len() - local.len()))
}

impl<'a> RdfXml<'a> {
    /// Gives the namespaces of properties that have no prefix one, after their last segment.
    pub fn new(layout: &'a Layout) -> Self {
        use EntityKind::{AnnotationProperty, DataProperty, Property};
        let mut prefixes = layout.prefixes.0.clone();
        let properties = layout.frames.iter().filter(|frame| {
            matches!(frame.section, Section::Entities(AnnotationProperty | Property | DataProperty))
        });
        for (namespace, _) in properties.filter_map(|frame| split(&frame.iri)) {
            if prefixes.iter().all(|(_, known)| *known != namespace) {
                let is_name = |word: &&str| {
                    word.starts_with(char::is_alphabetic) && !word.to_ascii_lowercase().starts_with("xml")
                };
                let word = namespace
                    .rsplit(|next: char| !next.is_ascii_alphanumeric())
                    .find(is_name)
                    .unwrap_or("ns");
                let word = USUAL_PREFIXES
                    .iter()
                    .find(|(_, own)| *own == namespace)
                    .map_or(word, |(prefix, _)| prefix);
                let mut names =
                    std::iter::once(word.to_owned()).chain((2..).map(|number| format!("{word}{number}")));
                let name = names.find(|name| prefixes.iter().all(|(known, _)| known != name));
                prefixes.push((name.unwrap_or_default().into(), namespace));
            }
        }
        prefixes.sort();
        Self { prefixes, elements: FxHashMap::default() }
    }

    /// Appends the start tag for `iri` without its `>`, or its end tag.
    fn tag(&mut self, text: &mut String, iri: &str, is_end: bool) -> Written {
        let (name, declaration) = match self.elements.get(iri) {
            Some(known) => known,
            None => {
                let fault = || {
                    WriteError::text(
                        iri,
                        "in RDF/XML the IRI of a property must end in an XML name; in Turtle it need not",
                    )
                };
                let (namespace, local) = split(iri).ok_or_else(fault)?;
                let element = match self.prefixes.iter().find(|(_, known)| *known == namespace) {
                    Some((prefix, _)) if prefix.is_empty() => (local.into(), String::new()),
                    Some((prefix, _)) => (format!("{prefix}:{local}"), String::new()),
                    None => {
                        let mut declaration = String::new();
                        attribute(&mut declaration, "xmlns:_", namespace)?;
                        (format!("_:{local}"), declaration)
                    }
                };
                self.elements.entry(iri.into()).or_insert(element)
            }
        };
        text.extend(if is_end { ["</", name, ">"] } else { ["<", name, declaration] });
        Ok(())
    }

    fn node(
        &mut self,
        text: &mut String,
        subject: Option<&Resource>,
        properties: &[(&str, Resource)],
        depth: usize,
    ) -> Written {
        let is_reserved = |class: &str| {
            [OWL, RDFS, SWRL].iter().any(|namespace| class.starts_with(namespace)) && split(class).is_some()
        };
        let (class, properties) = match properties {
            [(TYPE, Resource::Iri(class)), rest @ ..] if is_reserved(class) => (*class, rest),
            _ => ("http://www.w3.org/1999/02/22-rdf-syntax-ns#Description", properties),
        };
        new_line(text, depth);
        self.tag(text, class, false)?;
        match subject {
            Some(Resource::Iri(iri)) => attribute(text, "rdf:about", iri)?,
            Some(Resource::Labelled(label)) => attribute(text, "rdf:nodeID", label)?,
            _ => {}
        }
        if properties.is_empty() {
            *text += "/>";
            return Ok(());
        }
        text.push('>');
        properties
            .iter()
            .try_for_each(|(predicate, object)| self.property(text, predicate, object, depth + 1))?;
        new_line(text, depth);
        self.tag(text, class, true)
    }

    fn property(&mut self, text: &mut String, predicate: &str, object: &Resource, depth: usize) -> Written {
        new_line(text, depth);
        self.tag(text, predicate, false)?;
        match object {
            Resource::Iri(iri) => return attribute(text, "rdf:resource", iri).map(|()| *text += "/>"),
            Resource::Labelled(label) => return attribute(text, "rdf:nodeID", label).map(|()| *text += "/>"),
            Resource::Literal(raw, suffix) => {
                match suffix {
                    Suffix::Plain => {}
                    Suffix::Language(language) => attribute(text, "xml:lang", language)?,
                    Suffix::Datatype(datatype) => attribute(text, "rdf:datatype", datatype)?,
                }
                text.push('>');
                push_xml(text, raw)?;
                return self.tag(text, predicate, true);
            }
            Resource::Blank(properties) => {
                text.push('>');
                self.node(text, None, properties, depth + 1)?;
            }
            Resource::List(members)
                if members.iter().any(|member| matches!(member, Resource::Literal(..))) =>
            {
                text.push('>');
                self.cells(text, members, depth + 1)?;
            }
            Resource::List(members) => {
                *text += " rdf:parseType=\"Collection\">";
                for member in members {
                    let properties: &Properties =
                        if let Resource::Blank(properties) = member { properties } else { &Vec::new() };
                    self.node(text, Some(member), properties, depth + 1)?;
                }
            }
        }
        new_line(text, depth);
        self.tag(text, predicate, true)
    }

    /// Appends a list with literals, for which there is no short form.
    fn cells(&mut self, text: &mut String, members: &[Resource], depth: usize) -> Written {
        for (index, member) in members.iter().enumerate() {
            new_line(text, depth);
            *text += "<rdf:Description>";
            self.property(text, super::mapping::FIRST, member, depth + 1)?;
            new_line(text, depth + 1);
            if index + 1 < members.len() {
                *text += "<rdf:rest>";
            } else {
                text.extend(["<rdf:rest rdf:resource=\"", super::mapping::NIL, "\"/>"]);
            }
        }
        for index in 0..members.len() {
            new_line(text, depth);
            *text += if index == 0 { "</rdf:Description>" } else { "</rdf:rest></rdf:Description>" };
        }
        Ok(())
    }
}

fn attribute(text: &mut String, name: &str, value: &str) -> Written {
    text.extend([" ", name, "=\""]);
    push_xml(text, value).map(|()| text.push('"'))
}

impl Serializer for RdfXml<'_> {
    fn start(&mut self, text: &mut String) -> Written {
        *text += "<?xml version=\"1.0\"?>\n<rdf:RDF";
        for (index, (prefix, namespace)) in self.prefixes.iter().enumerate() {
            text.extend((index > 0).then_some("\n    "));
            attribute(
                text,
                &["xmlns", if prefix.is_empty() { "" } else { ":" }, prefix].concat(),
                namespace,
            )?;
        }
        text.push('>');
        Ok(())
    }

    fn section(&self, text: &mut String, title: &str) {
        const RULE: &str =
            "    ///////////////////////////////////////////////////////////////////////////////////////\n";
        text.extend(["\n\n    <!--\n", RULE, "    // ", title, "\n", RULE, "    -->"]);
    }

    fn frame(&mut self, text: &mut String, iri: &str, _: u64) {
        if !iri.is_empty() {
            // A comment may not hold two hyphens in a row.
            text.extend(["\n\n    <!-- ", &iri.replace("--", "%2D%2D"), " -->\n"]);
        }
    }

    fn description(&mut self, text: &mut String, description: &Description) -> Written {
        self.node(text, Some(&description.subject), &description.properties, 1)
    }

    fn end(&self) -> &'static str {
        "\n</rdf:RDF>\n"
    }
}
