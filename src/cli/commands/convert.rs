//! `autodl convert`

use std::path::PathBuf;

use crate::cli::context::Context;
use syntax::Ontology;

use crate::cli::document;
use crate::cli::format::Format;
use crate::cli::report::{Failure, Report};

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  autodl convert pizza.owl\n  autodl convert zoo.dl -o zoo.ttl\n  autodl convert go-edit.obo --keep-imports -o go-edit.rdf"
)]
pub(in crate::cli) struct Convert {
    /// The files of the knowledge base; - is standard input
    #[arg(required = true, value_name = "KB")]
    files: Vec<PathBuf>,
    /// Leave the imports as imports, and do not write their axioms
    #[arg(long)]
    keep_imports: bool,
}

impl Convert {
    pub(super) fn run(self, context: &mut Context) -> Result<Report, Failure> {
        let format = context.format(&Format::SYNTAXES)?;
        context.keeps_annotations = format != Format::Dl || self.keep_imports;
        let kb = context.read(&self.files)?;
        if !context.keeps_annotations {
            return document::of_kb(kb, format, context);
        }
        let ontologies = std::mem::take(&mut kb.ontologies);
        let mut ontology =
            if self.keep_imports { Ontology::merge_inputs(ontologies) } else { Ontology::merge(ontologies) };
        ontology.iri = ontology.iri.or(kb.iri.take().filter(|_| !self.keep_imports));
        document::of_ontology(kb, &ontology, format, context)
    }
}
