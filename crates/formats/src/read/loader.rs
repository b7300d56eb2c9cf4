//! Brings documents of all syntaxes, and all that they import, together in one knowledge base.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::document::Document;
use super::format::Format;
use super::imports::{Finder, trimmed};
use super::rdf::{Graphs, RdfFormat};
use super::sink::{Import, Sink};
use super::{Input, ReadError, ReadOptions, dl, functional, obo, xml};
use crate::write::printable;
use syntax::{Kb, Source, Statement};

/// The documents that have been scanned so far.
pub(super) struct Loader<'a> {
    kb: &'a mut Kb,
    options: &'a ReadOptions,
    /// What each document says. The premises come first.
    sinks: Vec<Sink>,
    /// How many of the documents are premises, once all of those have been scanned.
    premises: Option<usize>,
    dl: dl::Files<'a>,
    graphs: Graphs,
    /// The imports that are still to be followed, each with its document and that document's folder.
    imports: VecDeque<(Import, Source, Option<PathBuf>)>,
    finder: Finder,
    /// The folders of the user's own files.
    folders: Vec<PathBuf>,
    /// The IRIs of the ontologies that need not be looked for again.
    settled: FxHashSet<String>,
    /// The canonical paths of the documents.
    paths: FxHashSet<PathBuf>,
}

impl<'a> Loader<'a> {
    /// A loader that adds to `kb`.
    pub fn new(kb: &'a mut Kb, options: &'a ReadOptions) -> Self {
        let (sinks, dl, graphs, imports, finder, folders, settled, paths) = Default::default();
        Self { kb, options, sinks, premises: None, dl, graphs, imports, finder, folders, settled, paths }
    }

    /// Adds the axioms of `premises` to the knowledge base, and returns those of `conclusions`.
    pub fn load(
        mut self,
        premises: &'a [Input],
        conclusions: &'a [Input],
    ) -> Result<Vec<Statement>, ReadError> {
        self.scan_with_imports(premises)?;
        self.premises = Some(self.sinks.len());
        self.scan_with_imports(conclusions)?;
        self.interpret_graphs();
        self.finish()
    }

    fn scan_with_imports(&mut self, inputs: &'a [Input]) -> Result<(), ReadError> {
        for input in inputs {
            let document = Document::open(input)?;
            self.folders.extend(document.path.as_deref().and_then(Path::parent).map(Path::to_owned));
            self.scan(document)?;
        }
        while let Some((import, source, folder)) = self.imports.pop_front() {
            self.follow(import, source, folder.as_deref())?;
        }
        Ok(())
    }

    /// Reads what `document` says on its own.
    fn scan(&mut self, mut document: Document<'a>) -> Result<(), ReadError> {
        let format = Format::of(&document)?;
        if matches!(format, Format::OwlXml | Format::RdfXml) {
            xml::prepare(&mut document)?;
        }
        let path = document.path.clone();
        let mut sink = Sink::new(self.kb, &document.name);
        let terms = &mut self.kb.terms;
        match format {
            Format::Functional => functional::read(&document, terms, &mut sink)?,
            Format::OwlXml => xml::owl::read(&document, terms, &mut sink)?,
            Format::Obo => obo::read(&document, terms, &mut sink)?,
            Format::RdfXml => self.graphs.parse(&document, RdfFormat::RdfXml, terms, &mut sink)?,
            Format::Turtle => self.graphs.parse(&document, RdfFormat::Turtle, terms, &mut sink)?,
            Format::Manchester => self.dl.parse_manchester(document, &mut sink)?,
            Format::Dl if self.premises.is_none() => self.dl.parse(document, None, &mut sink)?,
            Format::Dl => {
                // A conclusion may call a name by its local part or label, so all names must be known.
                self.interpret_graphs();
                let labels = self.sinks.iter().flat_map(|sink| &sink.labels).collect();
                self.dl.parse(document, Some(dl::Scope::new(self.kb, labels)), &mut sink)?;
            }
        }
        if self.premises.is_none() {
            self.kb.iri = self.kb.iri.take().or_else(|| sink.iris.first().cloned());
            let mut known: FxHashSet<_> = self.kb.prefixes.iter().map(|(prefix, _)| prefix.clone()).collect();
            self.kb
                .prefixes
                .extend(sink.prefixes.drain(..).filter(|(prefix, _)| known.insert(prefix.clone())));
        }
        let folder = path.as_deref().and_then(Path::parent);
        self.imports
            .extend(sink.imports.drain(..).map(|import| (import, sink.source, folder.map(Path::to_owned))));
        self.settled.extend(sink.iris.iter().map(|iri| trimmed(iri).to_owned()));
        self.paths.extend(path.and_then(|path| path.canonicalize().ok()));
        self.sinks.push(sink);
        Ok(())
    }

    /// Scans the document that `source`, which lies in `folder`, imports.
    fn follow(
        &mut self,
        Import { iri, place }: Import,
        source: Source,
        folder: Option<&Path>,
    ) -> Result<(), ReadError> {
        // What a relative path means depends on the importing file.
        if iri.contains(':') && !self.settled.insert(trimmed(&iri).into()) {
            return Ok(());
        }
        let folders =
            folder.into_iter().chain(self.folders.iter().map(PathBuf::as_path)).unique().collect_vec();
        let importer = &self.kb.sources[source];
        match self.finder.find(&iri, &self.options.catalogs, &folders, own_iris)? {
            Some(path) if path.canonicalize().is_ok_and(|path| self.paths.contains(&path)) => Ok(()),
            Some(path) => self.scan(Document::from_file(&path)?),
            None if self.options.ignore_missing_imports => {
                let warning =
                    format!("{importer}: the import <{iri}> is not found, so its axioms are left out");
                self.kb.warnings.push(printable(&warning).into());
                Ok(())
            }
            None => {
                let message = format!("the import <{iri}> is not found, and nothing is ever downloaded");
                let fault = match place {
                    Some(place) => ReadError::at(place, message),
                    None => ReadError::in_file(importer, message),
                };
                Err(fault.help(
                    "put its file beside this one, add it to the inputs, list it in catalog-v001.xml or a \
                     --catalog, or pass --ignore-missing-imports",
                ))
            }
        }
    }

    fn interpret_graphs(&mut self) {
        if !self.graphs.is_empty() {
            self.dl.share_declarations(&mut self.kb.terms);
            self.graphs.interpret(self.kb, &mut self.sinks);
        }
    }

    fn finish(self) -> Result<Vec<Statement>, ReadError> {
        let Self { kb, mut sinks, premises, dl, .. } = self;
        dl.interpret(&mut kb.terms, sinks.iter_mut())?;
        let (mut conclusion, mut labels) = (Vec::new(), Vec::new());
        for (index, mut sink) in sinks.into_iter().enumerate() {
            let statements = if Some(index) < premises { &mut kb.statements } else { &mut conclusion };
            if statements.is_empty() {
                *statements = sink.statements;
            } else {
                statements.append(&mut sink.statements);
            }
            labels.push(sink.labels);
        }
        kb.labels.reserve(labels.iter().map(Vec::len).sum());
        for is_preferred in [true, false] {
            for label in labels.iter().flatten().filter(|label| label.preferred == is_preferred) {
                for entity in kb.terms.entities_named(&label.name) {
                    kb.labels.entry(entity).or_insert_with(|| label.text.clone());
                }
            }
        }
        Ok(conclusion)
    }
}

/// The IRIs that the ontology in a file gives itself, if the file can be read.
fn own_iris(path: &Path) -> Option<Vec<String>> {
    let (mut kb, options) = (Kb::default(), ReadOptions::default());
    let mut loader = Loader::new(&mut kb, &options);
    loader.scan(Document::from_file(path).ok()?).ok()?;
    loader.sinks.pop().map(|sink| sink.iris)
}

/// Reads `input` without its imports, so that no file is opened. `None` if it is in none of `formats`.
pub fn read_alone(input: &Input, formats: &[Format]) -> Option<Result<Kb, ReadError>> {
    let document = Document::open(input).ok()?;
    Format::of(&document).ok().filter(|format| formats.contains(format))?;
    let (mut kb, options) = (Kb::default(), ReadOptions::default());
    let mut loader = Loader::new(&mut kb, &options);
    let outcome = loader.scan(document).and_then(|()| {
        loader.imports.clear();
        loader.load(&[], &[])
    });
    Some(outcome.map(|_| kb))
}
