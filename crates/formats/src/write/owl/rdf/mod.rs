//! The writers of RDF. [`mapping`] turns each frame into nested descriptions, and each syntax spells those.

mod json_ld;
mod mapping;
mod n_triples;
mod rdf_xml;
mod turtle;

use std::io;

pub use json_ld::JsonLd;
use mapping::{Description, Mapping};
pub use n_triples::NTriples;
pub use rdf_xml::RdfXml;
pub use turtle::Turtle;

use super::layout::Layout;
use super::output::drain;
use crate::write::error::WriteError;

/// A syntax of RDF. Each method appends to `text`.
pub trait Serializer {
    /// What comes before the first description.
    fn start(&mut self, _text: &mut String) -> Result<(), WriteError> {
        Ok(())
    }
    /// The start of a frame: the title of its section if that is new, and the IRI of its subject, which may be empty.
    fn frame(&mut self, _text: &mut String, _title: Option<&str>, _iri: &str) {}
    /// One subject with all that is said of it.
    fn description(&mut self, text: &mut String, description: &Description) -> Result<(), WriteError>;
    /// What comes after the last description.
    fn end(&mut self, _text: &mut String) {}
}

/// Writes the header and then each frame.
pub fn write(
    layout: &Layout,
    mut serializer: impl Serializer,
    out: &mut dyn io::Write,
) -> Result<(), WriteError> {
    let (mut text, mut labels, mut title) = (String::new(), 0, "");
    serializer.start(&mut text)?;
    for description in Mapping::new(&mut labels).header(&layout.header) {
        serializer.description(&mut text, &description)?;
    }
    for frame in &layout.frames {
        let axioms = layout.axioms(frame);
        if axioms.is_empty() {
            continue;
        }
        let is_new = std::mem::replace(&mut title, frame.section.title()) != title;
        serializer.frame(&mut text, is_new.then_some(title), &frame.iri);
        for description in Mapping::new(&mut labels).frame(&axioms) {
            serializer.description(&mut text, &description)?;
            drain(&mut text, out)?;
        }
    }
    serializer.end(&mut text);
    Ok(out.write_all(text.as_bytes())?)
}
