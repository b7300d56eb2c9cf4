//! `autodl extract`

use std::path::PathBuf;

use clap::{ArgAction, ValueEnum};
use itertools::Itertools;

use super::reason::truth;
use crate::cli::context::Context;
use crate::cli::document;
use crate::cli::format::Format;
use crate::cli::report::{Failure, Report};
use engine::tasks::module;
use formats::read;
use syntax::locality::Method;
use syntax::{Entity, Kb, Ontology};

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  autodl extract go.obo --method BOT --term GO:0005634 -o nucleus.owl\n  \
    autodl extract uberon.owl --term-file terms.txt -o imports/uberon_import.owl"
)]
pub(in crate::cli) struct Extract {
    /// The files of the knowledge base; - is standard input
    #[arg(required_unless_present = "input", value_name = "KB")]
    files: Vec<PathBuf>,
    /// The first file, as ROBOT names it
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// The kind of module
    #[arg(short, long, value_enum, ignore_case = true, default_value = "STAR")]
    method: ModuleKind,
    /// A name that the module is for
    #[arg(short, long, value_name = "NAME", required_unless_present = "term_file")]
    term: Vec<String>,
    /// A file with one name on each line; # starts a comment
    #[arg(short = 'T', long, value_name = "FILE")]
    term_file: Vec<PathBuf>,
    /// Whether the axioms of imports count
    #[arg(short = 'M', long, value_name = "WHICH", ignore_case = true, value_parser = ["include", "exclude"], default_value = "include")]
    imports: String,
    /// Keep the annotations of the ontology itself
    #[arg(short, long, value_name = "BOOL", action = ArgAction::Set, value_parser = truth(), default_value = "false")]
    copy_ontology_annotations: bool,
    /// Write a module even if none of the names is found
    #[arg(short, long, value_name = "BOOL", action = ArgAction::Set, value_parser = truth(), default_value = "false")]
    force: bool,
    /// The IRI of the module [default: that of the ontology]
    #[arg(short = 'O', long, value_name = "IRI")]
    output_iri: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
#[value(rename_all = "UPPER")]
enum ModuleKind {
    /// What lies between the names
    Star,
    /// All that lies above them
    Bot,
    /// All that lies below them
    Top,
}

impl Extract {
    pub(super) fn run(self, context: &mut Context) -> Result<Report, Failure> {
        let format = Format::for_release(context.options.format, context.options.output.as_deref())
            .map_err(Failure::Input)?;
        context.keeps_annotations = true;
        let kb = context.read(&self.input.iter().chain(&self.files).cloned().collect_vec())?;
        let seeds = self.seeds(kb, context)?;
        let ontologies = std::mem::take(&mut kb.ontologies);
        let whole = if self.imports.eq_ignore_ascii_case("exclude") {
            Ontology::merge_inputs(ontologies)
        } else {
            Ontology::merge(ontologies)
        };
        context.settings.budget.enter("extracting");
        let method = match self.method {
            ModuleKind::Star => Method::Star,
            ModuleKind::Bot => Method::Bottom,
            ModuleKind::Top => Method::Top,
        };
        let mut module = module::extract(&kb.terms, &whole, &seeds, method);
        module.iri = self.output_iri.or(whole.iri);
        if self.copy_ontology_annotations {
            module.annotations = whole.annotations;
        }
        document::of_ontology(kb, &module, format, context)
    }

    /// The entities that the terms name. One list often serves several ontologies, so a term may name none.
    fn seeds(&self, kb: &Kb, context: &mut Context) -> Result<Vec<Entity>, Failure> {
        let mut terms = self.term.clone();
        for path in &self.term_file {
            context.protect(path)?;
            let text = read::text(path, &crate::disk::read_options())?;
            let lines = text.lines().map(|line| {
                line.split(" #").next().unwrap_or_default().split('\t').next().unwrap_or_default().trim()
            });
            terms.extend(lines.filter(|line| !line.is_empty() && !line.starts_with('#')).map(String::from));
        }
        let (names, faults) = read::find_names(kb, &terms);
        let seeds = names.iter().flat_map(|name| kb.terms.entities_named(name)).collect_vec();
        if seeds.is_empty() && !self.force {
            let faults = faults.iter().map(|fault| format!("\n{fault}")).join("");
            return Err(Failure::Input(format!(
                "the ontology has none of the terms; --force true writes the module anyway{faults}"
            )));
        }
        context.log.warnings.extend(faults);
        Ok(seeds)
    }
}
