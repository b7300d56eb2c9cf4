//! The writers of RDF. [`mapping`] turns each frame into nested descriptions, and each syntax spells those.

mod json_ld;
mod mapping;
mod n_triples;
mod rdf_xml;
mod turtle;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io;

pub use json_ld::JsonLd;
use mapping::{Description, Mapping};
pub use n_triples::NTriples;
use rayon::prelude::*;
pub use rdf_xml::RdfXml;
pub use turtle::Turtle;

use super::layout::{Frame, Layout};
use crate::write::error::WriteError;

/// How many frames one thread spells at a time.
const BATCH: usize = 256;

/// A syntax of RDF. Each method appends to `text`. After the header, copies work side by side on different frames.
pub trait Serializer: Clone + Send + Sync {
    /// What comes before the first description.
    fn start(&mut self, _text: &mut String) -> Result<(), WriteError> {
        Ok(())
    }
    /// The heading of a section.
    fn section(&self, _text: &mut String, _title: &str) {}
    /// The start of a frame: the IRI of its subject, which may be empty, and a number that no other frame has.
    fn frame(&mut self, _text: &mut String, _iri: &str, _key: u64) {}
    /// One subject with all that is said of it.
    fn description(&mut self, text: &mut String, description: &Description) -> Result<(), WriteError>;
    /// What comes after the last description.
    fn end(&self) -> &'static str {
        ""
    }
}

/// Writes the header and then each frame.
pub fn write(
    layout: &Layout,
    mut serializer: impl Serializer,
    out: &mut dyn io::Write,
) -> Result<(), WriteError> {
    let mut text = String::new();
    serializer.start(&mut text)?;
    for description in Mapping::new(0).header(&layout.header) {
        serializer.description(&mut text, &description)?;
    }
    // One round is written while the next is spelt.
    let mut ready = vec![text];
    for section in layout.frames.chunk_by(|first, next| first.section.title() == next.section.title()) {
        let mut title = Some(section[0].section.title());
        for round in section.chunks(4 * BATCH * rayon::current_num_threads()) {
            let mut spelt: Result<Vec<String>, WriteError> = Ok(Vec::new());
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| {
                    spelt = round
                        .par_chunks(BATCH)
                        .map(|frames| spell(layout, frames, serializer.clone()))
                        .collect()
                });
                ready.drain(..).try_for_each(|text| out.write_all(text.as_bytes()))
            })?;
            ready = spelt?;
            if let Some(title) = title.take_if(|_| ready.iter().any(|text| !text.is_empty())) {
                let mut heading = String::new();
                serializer.section(&mut heading, title);
                ready.insert(0, heading);
            }
        }
    }
    ready.push(serializer.end().into());
    Ok(ready.iter().try_for_each(|text| out.write_all(text.as_bytes()))?)
}

fn spell<'a>(
    layout: &Layout<'a>,
    frames: &[Frame<'a>],
    mut serializer: impl Serializer,
) -> Result<String, WriteError> {
    let mut text = String::new();
    for frame in frames {
        let axioms = layout.axioms(frame);
        if !axioms.is_empty() {
            // Labels of blank nodes come from the subject, so that an edit changes those of no other frame.
            let key = BuildHasherDefault::<DefaultHasher>::default().hash_one((frame.section, &frame.iri));
            serializer.frame(&mut text, &frame.iri, key);
            Mapping::new(key)
                .frame(&axioms)
                .iter()
                .try_for_each(|description| serializer.description(&mut text, description))?;
        }
    }
    Ok(text)
}
