//! `autodl ask`

use std::path::PathBuf;

use serde_json::json;

use crate::cli::context::Context;
use crate::cli::format::Format;
use crate::cli::names::{cells, iris, labels, shorten};
use crate::cli::report::{Failure, Report};
use engine::tasks::ask::{Question, ask};
use formats::read::read_concept;

#[derive(clap::Args)]
#[command(
    override_usage = "autodl ask [OPTIONS] <KB>... <EXPRESSION>",
    after_help = "Examples:\n  autodl ask pizza.owl 'Pizza and hasTopping some FishTopping' --subclasses\n  \
    autodl ask go.obo \"'part of' some nucleus\" --subclasses --direct"
)]
pub(in crate::cli) struct Ask {
    /// The files of the knowledge base, and last the expression, in .dl, Manchester or functional syntax
    #[arg(required = true, num_args = 1.., value_name = "KB")]
    arguments: Vec<PathBuf>,
    /// The classes strictly below the expression [default]
    #[arg(long, group = "question")]
    subclasses: bool,
    /// The classes strictly above it
    #[arg(long, group = "question")]
    superclasses: bool,
    /// The classes that are equivalent to it
    #[arg(long, group = "question")]
    equivalents: bool,
    /// Its instances
    #[arg(long, group = "question")]
    instances: bool,
    /// Only those with no class in between
    #[arg(long)]
    direct: bool,
}

impl Ask {
    pub(super) fn run(self, context: &mut Context) -> Result<Report, Failure> {
        let format = context.format(&[Format::Text, Format::Json, Format::Tsv, Format::Csv])?;
        let Some((text, files @ [_, ..])) = self.arguments.split_last() else {
            return Err(Failure::Input("give a class expression after the files".into()));
        };
        let kb = context.read(files)?;
        let concept =
            read_concept(kb, "the expression", &text.to_string_lossy(), &crate::disk::read_options())?;
        context.log.warnings.append(&mut kb.warnings);
        let asked = [
            (self.superclasses, Question::Superclasses),
            (self.equivalents, Question::Equivalents),
            (self.instances, Question::Instances),
        ];
        let question = asked
            .into_iter()
            .find(|&(is_asked, _)| is_asked)
            .map_or(Question::Subclasses, |(_, question)| question);
        let reply = ask(kb, concept, question, self.direct, &context.settings, &mut context.log)?
            .ok_or(Failure::Inconsistent)?;
        let names = reply.names.iter().copied();
        let report = match format {
            Format::Json => Report::json(
                json!({ "verdict": "consistent", "satisfiable": reply.is_satisfiable, "names": iris(kb, names) }),
            ),
            Format::Tsv => Report::table(&reply.names, |&name| [[kb.terms.name_of(name)]]),
            Format::Csv => {
                Report::spreadsheet(&["name", "label"], names.map(|name| cells(kb, name).into()).collect())
            }
            _ => {
                shorten(kb);
                Report::lines(labels(kb, names))
            }
        };
        Ok(if reply.is_satisfiable {
            report
        } else {
            report.noting("the expression is unsatisfiable: it can have no members")
        })
    }
}
