//! The readers for `.dl` and for Manchester syntax.
//!
//! `r <= s` may be about concepts, roles or data properties, and any line of any input may settle which. So
//! all files are parsed into untyped trees first, then the sorts of names are found, and then axioms are built.

mod axioms;
mod expressions;
mod hints;
mod lexer;
mod manchester;
mod parser;
pub(super) mod query;
mod scope;
mod sorts;
mod terms;
mod tree;

use parser::Parser;
pub(super) use scope::Scope;
use sorts::Sorts;
use terms::{FirstUses, Interpreter};
use tree::{Name, Sentence};

use super::ReadError;
use super::document::Document;
use super::sink::Sink;
use base::index::Interner;
use rustc_hash::FxHashMap;
use syntax::EntityKind;
use syntax::{Annotations, Source, Terms};

/// The `.dl` files that have been parsed.
#[derive(Default)]
pub(super) struct Files<'a> {
    files: Vec<File<'a>>,
    names: Interner<Name, Box<str>>,
}

struct File<'a> {
    document: Document<'a>,
    source: Source,
    sentences: Vec<(Sentence, u32)>,
    /// The annotations of the sentences that have any, by index.
    annotations: FxHashMap<usize, Annotations>,
}

impl<'a> Files<'a> {
    /// Parses one more file. A conclusion has a `scope`.
    pub fn parse(
        &mut self,
        document: Document<'a>,
        scope: Option<Scope>,
        sink: &mut Sink,
    ) -> Result<(), ReadError> {
        let sentences = Parser::parse(&document, &mut self.names, scope, sink)?;
        self.files.push(File { document, source: sink.source, sentences, annotations: FxHashMap::default() });
        Ok(())
    }

    /// Parses one more file, in Manchester syntax.
    pub fn parse_manchester(
        &mut self,
        document: Document<'a>,
        terms: &mut Terms,
        sink: &mut Sink,
    ) -> Result<(), ReadError> {
        let (sentences, annotations) = manchester::parse(&document, &mut self.names, terms, sink)?;
        self.files.push(File { document, source: sink.source, sentences, annotations });
        Ok(())
    }

    /// Enters the declared properties and datatypes into `terms` ahead of their axioms, for RDF to rely on.
    pub fn share_declarations(&self, terms: &mut Terms) {
        for (sentence, _) in self.files.iter().flat_map(|file| &file.sentences) {
            let Sentence::Declare(kind, names) = sentence else { continue };
            for name in names.iter().filter_map(|name| name.name()).map(|name| &*self.names[name]) {
                match kind {
                    EntityKind::Property => _ = terms.named_role(name),
                    EntityKind::DataProperty => _ = terms.data_properties.intern(name),
                    EntityKind::Datatype => _ = terms.named_range(name),
                    EntityKind::Individual => _ = terms.individuals.intern(name),
                    _ => {}
                }
            }
        }
    }

    /// Builds the axioms of each file, and puts them into its one of `sinks`.
    pub fn interpret<'s>(
        self,
        terms: &mut Terms,
        sinks: impl Iterator<Item = &'s mut Sink>,
    ) -> Result<(), ReadError> {
        let sentences = self.files.iter().flat_map(|file| &file.sentences).map(|(sentence, _)| sentence);
        let sorts = Sorts::infer(sentences, &self.names, terms);
        let mut first_uses = FirstUses::default();
        for sink in sinks {
            let Some(file) = self.files.iter().find(|file| file.source == sink.source) else { continue };
            let (document, names, sorts) = (&file.document, &self.names, &sorts);
            let mut interpreter = Interpreter {
                document,
                names,
                sorts,
                terms,
                sink,
                first_uses: &mut first_uses,
                inferred: false,
            };
            for (index, (sentence, line)) in file.sentences.iter().enumerate() {
                interpreter.sentence(
                    sentence,
                    file.annotations.get(&index).copied().unwrap_or_default(),
                    *line,
                )?;
            }
        }
        Ok(())
    }
}
