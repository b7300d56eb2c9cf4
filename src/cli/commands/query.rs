//! `autodl query`

use std::path::PathBuf;

use itertools::Itertools;
use serde_json::{Map, Value, json};

use crate::cli::context::Context;
use crate::cli::format::Format;
use crate::cli::names::label;
use crate::cli::report::{Body, Exit, Failure, Report};
use engine::tasks::query::{Answers, Binding, Row, answer, show};
use formats::read::{self, Input, read_query};
use formats::write::{printable, show_literal};
use syntax::vocabulary::STRING;
use syntax::{Entity, Kb, LiteralNode};

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  autodl query family.dl uncles.cq\n  autodl query schema.owl data.ttl students.rq --format tsv\n  autodl query family.dl --query 'q(?x) :- hasParent(?x, ?y), Doctor(?y)'"
)]
pub(in crate::cli) struct Query {
    /// The files of the knowledge base, and last the query in .cq or SPARQL, unless --query is given
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The text of the query, in place of its file
    #[arg(long, value_name = "TEXT")]
    query: Option<String>,
    /// Also print the stages of the rewriting, and the concepts that it ends in
    #[arg(long)]
    show_rewriting: bool,
}

impl Query {
    pub(super) fn run(mut self, context: &mut Context) -> Result<Report, Failure> {
        let format =
            context.format(&[Format::Text, Format::Json, Format::Tsv, Format::Csv, Format::SparqlJson])?;
        let missing = || Failure::Input("a query is needed: a second file, or --query".into());
        let (name, text) = match self.query {
            Some(text) => ("--query".into(), text),
            None => {
                let path = self.files.pop().filter(|_| !self.files.is_empty()).ok_or_else(missing)?;
                context.protect(&path)?;
                (path.display().to_string(), read::text(&path, &crate::disk::read_options())?)
            }
        };
        context.keeps_annotations = read::is_sparql(&text);
        let input = Input::Text { name, text };
        let kb = context.read(&self.files)?;
        let query = read_query(kb, &input, &crate::disk::read_options())?;
        context.log.warnings.append(&mut kb.warnings);
        let rewriting = self.show_rewriting.then(|| {
            show::rewriting(&mut kb.clone(), &query, teach::QUERY_NOTATION, &context.settings.budget)
        });
        let rewriting = rewriting.transpose()?;

        let answers = answer(kb, &query, &context.settings, &mut context.log)?;
        let mut report = match answers {
            None if query.columns.is_empty() => {
                context
                    .log
                    .warnings
                    .push("the knowledge base is inconsistent, so it entails everything".into());
                verdict(true, format)
            }
            None => return Err(Failure::Inconsistent),
            Some(answers) if !query.columns.is_empty() => table(kb, &query.columns, &answers, format),
            Some(answers) => match answers.gap() {
                Some(gap) => Report::unknown(&base::budget::Unknown::Unsupported(gap.into()), Some(format)),
                None => verdict(!answers.rows.is_empty(), format),
            },
        };
        match (rewriting, &mut report.body, format) {
            (None, ..) => {}
            (Some(lines), Body::Json(object), _) => object["rewriting"] = json!(lines),
            (Some(lines), Body::Text(text), Format::Text) => *text += &format!("\n{}\n", lines.join("\n")),
            (Some(lines), ..) => report.notes.push(format!("the rewriting\n{}", lines.join("\n"))),
        }
        Ok(report)
    }
}

fn verdict(is_entailed: bool, format: Format) -> Report {
    let verdict = if is_entailed { "entailed" } else { "not entailed" };
    let report = match format {
        Format::Json => Report::json(json!({ "verdict": verdict })),
        Format::SparqlJson => Report::text(format!("{:#}\n", json!({ "head": {}, "boolean": is_entailed }))),
        _ => Report::lines([verdict.into()]),
    };
    report.answering(is_entailed)
}

fn table(kb: &Kb, columns: &[String], answers: &Answers, format: Format) -> Report {
    let full = |row: &Row| {
        row.iter().map(|cell| cell.map(|binding| binding.text(kb)).unwrap_or_default()).collect_vec()
    };
    let sorted = || answers.rows.iter().sorted_by_cached_key(|row| full(row));
    let report = match format {
        Format::Tsv => {
            let rows = answers.rows.iter().map(full).collect_vec();
            Report::table(&rows, |row| [row.iter().map(|cell| &**cell)])
        }
        Format::Csv => {
            let cell = |cell: &Option<Binding>| match *cell {
                Some(Binding::Value(literal)) => kb.terms[literal].lexical.to_string(),
                other => other.map(|binding| binding.text(kb).into_owned()).unwrap_or_default(),
            };
            Report::spreadsheet(
                columns,
                answers.rows.iter().map(|row| row.iter().map(cell).collect()).collect(),
            )
        }
        Format::Json => {
            let cell = |cell: &Option<Binding>| match *cell {
                Some(Binding::Individual(individual)) => json!(&kb.terms[individual]),
                Some(binding) => term(kb, binding),
                None => Value::Null,
            };
            let rows: Value = sorted().map(|row| row.iter().map(cell).collect::<Value>()).collect();
            let verdict = if answers.gap().is_some() { "unknown" } else { "complete" };
            let mut object = json!({ "verdict": verdict, "variables": columns, "answers": rows });
            if let Some(gap) = answers.gap() {
                object["reason"] = gap.into();
            }
            Report::json(object)
        }
        Format::SparqlJson => {
            let solution = |row: &Row| -> Map<_, _> {
                columns
                    .iter()
                    .zip(row)
                    .filter_map(|(column, cell)| Some((column.clone(), term(kb, (*cell)?))))
                    .collect()
            };
            let bindings = sorted().map(solution).collect_vec();
            Report::text(format!(
                "{:#}\n",
                json!({ "head": { "vars": columns }, "results": { "bindings": bindings } })
            ))
        }
        _ => aligned(kb, columns, answers),
    };
    match answers.gap() {
        Some(gap) => Report { exit: Exit::Unknown, ..report }
            .noting(format!("these answers are certain, but there may be more: {gap}")),
        None => report,
    }
}

/// A table for people, with the variables above their columns.
fn aligned(kb: &Kb, columns: &[String], answers: &Answers) -> Report {
    let cell = |cell: &Option<Binding>| match *cell {
        Some(Binding::Individual(individual)) => label(kb, Entity::Individual(individual)),
        Some(Binding::Value(literal)) => show_literal(kb, literal),
        _ => String::new(),
    };
    let header = columns.iter().map(|column| format!("?{}", printable(column))).collect_vec();
    let rows = answers.rows.iter().map(|row| row.iter().map(cell).collect_vec()).sorted();
    let rows = [header].into_iter().chain(rows).collect_vec();
    let width = |at: usize| rows.iter().map(|row| row[at].chars().count()).max().unwrap_or(0).min(60);
    let widths = (0..columns.len()).map(width).collect_vec();
    let line = |row: &Vec<String>| {
        row.iter()
            .zip(&widths)
            .map(|(cell, &width)| format!("{cell:width$}"))
            .join("  ")
            .trim_end()
            .to_owned()
    };
    let report = Report::lines(rows.iter().map(line));
    if answers.rows.is_empty() { report.noting("no answer is certain") } else { report }
}

/// `binding` as in the SPARQL 1.1 Query Results JSON Format.
fn term(kb: &Kb, binding: Binding) -> Value {
    let literal = match binding {
        Binding::Value(literal) => literal,
        Binding::Individual(individual) if kb.terms.is_anonymous(individual) => {
            return json!({ "type": "bnode", "value": kb.terms[individual].trim_start_matches("_:") });
        }
        _ => return json!({ "type": "uri", "value": binding.text(kb) }),
    };
    let LiteralNode { lexical, datatype, language } = &kb.terms[literal];
    let mut term = json!({ "type": "literal", "value": lexical });
    match language {
        Some(language) => term["xml:lang"] = json!(language),
        None if &kb.terms[*datatype] != STRING => term["datatype"] = json!(&kb.terms[*datatype]),
        None => {}
    }
    term
}
