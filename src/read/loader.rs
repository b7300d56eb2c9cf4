//! Brings documents of all syntaxes together in one knowledge base.

use super::document::Document;
use super::format::Format;
use super::sink::Sink;
use super::{Input, ReadError, ReadOptions, dl, functional};
use crate::syntax::{Kb, Statement};

/// Whether a document's axioms are stated or asked.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Premise,
    Conclusion,
}

/// The documents that have been scanned so far.
pub(super) struct Loader<'a> {
    kb: &'a mut Kb,
    options: &'a ReadOptions,
    sinks: Vec<(Side, Sink)>,
    dl: dl::Files<'a>,
}

impl<'a> Loader<'a> {
    /// A loader that adds to `kb`.
    pub fn new(kb: &'a mut Kb, options: &'a ReadOptions) -> Self {
        Self { kb, options, sinks: Vec::new(), dl: dl::Files::default() }
    }

    /// Adds the axioms of `premises` to the knowledge base, and returns those of `conclusions`.
    pub fn load(
        mut self,
        premises: &'a [Input],
        conclusions: &'a [Input],
    ) -> Result<Vec<Statement>, ReadError> {
        for input in premises {
            self.scan(Document::open(input)?, Side::Premise)?;
        }
        for input in conclusions {
            self.scan(Document::open(input)?, Side::Conclusion)?;
        }
        self.finish()
    }

    fn scan(&mut self, document: Document<'a>, side: Side) -> Result<(), ReadError> {
        let mut sink = Sink::new(self.kb, &document.name);
        match Format::of(&document) {
            Format::Functional => functional::read(&document, &mut self.kb.terms, &mut sink)?,
            Format::Dl => {
                let labels = self.sinks.iter().flat_map(|(_, sink)| &sink.labels).collect();
                let asked_of = (side == Side::Conclusion).then(|| dl::Scope::new(self.kb, labels));
                self.dl.parse(document, asked_of, &mut sink)?;
            }
        }
        if let Some(import) = sink.imports.first().filter(|_| !self.options.ignore_missing_imports) {
            return Err(ReadError::in_file(
                &self.kb.sources[sink.source],
                format!("cannot import <{}>", import.iri),
            ));
        }
        if side == Side::Premise {
            self.kb.iri = self.kb.iri.take().or_else(|| sink.iris.first().cloned());
            for (prefix, iri) in sink.prefixes.drain(..) {
                if self.kb.prefixes.iter().all(|(known, _)| *known != prefix) {
                    self.kb.prefixes.push((prefix, iri));
                }
            }
        }
        self.sinks.push((side, sink));
        Ok(())
    }

    fn finish(self) -> Result<Vec<Statement>, ReadError> {
        let Self { kb, mut sinks, dl, .. } = self;
        dl.interpret(&mut kb.terms, sinks.iter_mut().map(|(_, sink)| sink))?;
        let (mut conclusion, mut labels) = (Vec::new(), Vec::new());
        for (side, mut sink) in sinks {
            let statements = if side == Side::Premise { &mut kb.statements } else { &mut conclusion };
            if statements.is_empty() {
                *statements = sink.statements;
            } else {
                statements.append(&mut sink.statements);
            }
            labels.append(&mut sink.labels);
        }
        labels.sort_by_key(|label| !label.preferred);
        for label in labels {
            for entity in kb.terms.entities_named(&label.name) {
                kb.labels.entry(entity).or_insert_with(|| label.text.clone());
            }
        }
        Ok(conclusion)
    }
}
