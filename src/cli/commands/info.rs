//! `autodl info`

use std::path::PathBuf;

use serde_json::{Value, json};

use crate::cli::context::Context;
use crate::cli::format::Format;
use crate::cli::names::{axiom_line, axiom_object, shorten};
use crate::cli::report::{Failure, Report};
use crate::wording;
use formats::write::{NameStyle, printable, show_axiom};
use syntax::profile::Profile;
use syntax::{Axiom, Kb, Statement, Survey};

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  autodl info pizza.owl\n  autodl info go.obo --profile EL")]
pub(in crate::cli) struct Info {
    /// The files of the knowledge base; - is standard input
    #[arg(required = true, value_name = "KB")]
    files: Vec<PathBuf>,
    /// Tell instead whether it lies in this profile of OWL 2, and which axioms do not
    #[arg(long, value_enum, ignore_case = true)]
    profile: Option<ProfileName>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
#[value(rename_all = "UPPER")]
enum ProfileName {
    El,
    Ql,
    Rl,
    Dl,
}

impl ProfileName {
    /// The verdict, and each axiom outside the profile with its place and the cause.
    fn report(self, kb: &mut Kb, format: Format) -> Report {
        let violations = [Profile::El, Profile::Ql, Profile::Rl, Profile::Dl][self as usize].violations(kb);
        let verdict = if violations.is_empty() { "in profile" } else { "not in profile" };
        shorten(kb);
        let faults = violations.iter().map(|fault| (&kb.statements[fault.statement], &fault.cause));
        let row = |(statement, cause): (&Statement, &String)| {
            vec![
                kb.place(statement.origin),
                show_axiom(kb, &statement.axiom, NameStyle::Prefixed),
                cause.clone(),
            ]
        };
        let report = match format {
            Format::Json => {
                let object = |(statement, cause)| {
                    let mut object = axiom_object(kb, statement);
                    object["cause"] = json!(cause);
                    object
                };
                Report::json(
                    json!({ "verdict": verdict, "violations": faults.map(object).collect::<Value>() }),
                )
            }
            Format::Tsv => {
                let rows = faults.map(|fault| {
                    row(fault).iter().map(|cell| printable(cell)).collect::<Vec<_>>().join("\t")
                });
                Report::lines([verdict.into()].into_iter().chain(rows))
            }
            Format::Csv => Report::spreadsheet(&[verdict], faults.map(row).collect()),
            _ => {
                let lines = faults.flat_map(|(statement, cause)| {
                    [axiom_line(kb, statement), format!("    {}", printable(cause))]
                });
                Report::lines([verdict.into()].into_iter().chain(lines))
            }
        };
        report.answering(violations.is_empty())
    }
}

impl Info {
    pub(super) fn run(self, context: &mut Context) -> Result<Report, Failure> {
        let format = context.format(&[Format::Text, Format::Json, Format::Tsv, Format::Csv])?;
        let kb = context.read(&self.files)?;
        if let Some(profile) = self.profile {
            return Ok(profile.report(kb, format));
        }
        let survey = Survey::of(kb);
        let logic = &survey.logic;
        let (name, terms) = (logic.name(), &kb.terms);
        let sizes = [
            ("axioms", kb.axioms().filter(|axiom| !matches!(axiom, Axiom::Declare(_))).count()),
            ("classes", terms.classes.len()),
            ("object_properties", terms.properties.len()),
            ("data_properties", terms.data_properties.len()),
            ("individuals", terms.individuals.len()),
        ];
        let constructs = logic
            .constructs()
            .iter()
            .map(|&(construct, first)| (construct.to_string(), kb.place(kb.statements[first].origin)));
        let faults = survey.violations(kb).into_iter().map(|fault| wording::violation(kb, &fault));
        Ok(match format {
            Format::Json => Report::json(json!({
                "verdict": name,
                "logic": name,
                "complexity": logic.complexity(),
                "sizes": sizes.into_iter().collect::<Value>(),
                "constructs": constructs.map(|(construct, place)| json!({ "construct": construct, "first": place })).collect::<Value>(),
                "unsupported": faults.collect::<Value>(),
            })),
            Format::Tsv | Format::Csv => {
                let sizes = sizes.map(|(what, size)| (what, size.to_string()));
                let sizes = sizes.iter().map(|(what, size)| [*what, size]);
                let rows: Vec<_> =
                    sizes.chain([["logic", &name], ["complexity", logic.complexity()]]).collect();
                if format == Format::Tsv {
                    Report::table(&rows, |&row| [row])
                } else {
                    let rows = rows.iter().map(|row| row.map(String::from).into());
                    Report::spreadsheet(&["measure", "value"], rows.collect())
                }
            }
            _ => {
                let mut lines = vec![
                    format!("{:<19}{name}", "logic"),
                    format!("{:<19}{}", "complexity", logic.complexity()),
                ];
                lines.extend(sizes.map(|(what, size)| format!("{:<19}{size}", what.replace('_', " "))));
                lines.extend(constructs.map(|(construct, place)| {
                    format!("{:<19}{construct}, first at {}", "uses", printable(&place))
                }));
                context
                    .log
                    .warnings
                    .extend(faults.map(|fault| format!("this axiom cannot be decided\n{fault}")));
                Report::lines(lines)
            }
        })
    }
}
