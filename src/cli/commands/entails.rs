//! `autodl entails`

use std::path::PathBuf;

use serde_json::{Value, json};

use crate::cli::certificate::Evidence;
use crate::cli::context::{Context, axiom_inputs};
use crate::cli::format::Format;
use crate::cli::names::{axiom_line, axiom_object};
use crate::cli::report::{Failure, Report};
use checker::claim::Claim;
use engine::tasks::entails::{Entailment, entails};
use formats::read::Input;
use formats::write::{NameStyle, show_axiom};
use syntax::Statement;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  autodl entails zoo.dl conclusion.dl\n  autodl entails pizza.owl --axiom 'Margherita <= VegetarianPizza'"
)]
pub(in crate::cli) struct Entails {
    /// The files of the knowledge base, and last the conclusion, unless --axiom is given
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// An axiom of the conclusion, in .dl, Manchester or functional syntax
    #[arg(long)]
    axiom: Vec<String>,
    #[command(flatten)]
    evidence: Evidence,
}

impl Entails {
    pub(super) fn run(mut self, context: &mut Context) -> Result<Report, Failure> {
        let format = context.format(&[Format::Text, Format::Json, Format::Tsv, Format::Csv])?;
        let mut inputs = axiom_inputs(&self.axiom);
        if inputs.is_empty() {
            inputs.extend(self.files.pop().map(Input::Path));
        }
        if self.files.is_empty() {
            return Err(Failure::Input("a conclusion is needed: a second file, or --axiom".into()));
        }
        let (kb, conclusion) = context.read_with_conclusion(&self.files, &inputs)?;
        let certifier = self.evidence.certifier(kb, &[], context)?;
        let failing = match entails(kb, &conclusion, &context.settings, &mut context.log)? {
            Entailment::Failing(failing) => failing,
            Entailment::Vacuous => {
                context
                    .log
                    .warnings
                    .push("the knowledge base is inconsistent, so it entails everything".into());
                Vec::new()
            }
        };
        if let Some(certifier) = certifier {
            let claim = if failing.is_empty() { Claim::Entailed } else { Claim::NotEntailed };
            certifier.certify((claim, &conclusion, &[]), context)?;
        }
        let verdict = if failing.is_empty() { "entailed" } else { "not entailed" };
        let statements = failing.iter().map(|&index| &conclusion[index]);
        let report = match format {
            Format::Json => Report::json(
                json!({ "verdict": verdict, "failing": statements.map(|failed| axiom_object(kb, failed)).collect::<Value>() }),
            ),
            Format::Csv => {
                let row = |failed: &Statement| {
                    vec![kb.place(failed.origin), show_axiom(kb, &failed.axiom, NameStyle::Labels)]
                };
                Report::spreadsheet(&[verdict], statements.map(row).collect())
            }
            _ => Report::lines(
                [verdict.into()].into_iter().chain(statements.map(|failed| axiom_line(kb, failed))),
            ),
        };
        Ok(report.answering(failing.is_empty()))
    }
}
