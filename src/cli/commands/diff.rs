//! `autodl diff`

use std::path::PathBuf;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::cli::context::Context;
use crate::cli::format::Format;
use crate::cli::names::{axiom_line, axiom_object, shorten};
use crate::cli::report::{Exit, Failure, Report};
use engine::tasks::diff::{Subsumption, Version};
use formats::write::{NameStyle, printable, show_axiom, show_concept, structural_key};
use syntax::{Concept, Statement};

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  autodl diff old.owl new.owl\n  autodl diff main/edit.obo edit.obo -o comment.md"
)]
pub(in crate::cli) struct Diff {
    /// The ontology before the edit; - is standard input
    old: PathBuf,
    /// The ontology after it
    new: PathBuf,
    /// Also list the changes that follow from the direct ones
    #[arg(long)]
    indirect: bool,
    /// Find the causes of up to N gains and N losses
    #[arg(long, value_name = "N", default_value_t = 200)]
    causes: usize,
}

/// The subsumptions that one version has and the other lacks.
struct Changes<'a> {
    /// What is said of these subsumptions, and of the axioms that are their causes.
    words: [&'static str; 2],
    version: &'a Version<'a>,
    subsumptions: Vec<Subsumption>,
    /// For the first few of them, indexes of statements.
    causes: Vec<Vec<usize>>,
}

impl Diff {
    pub(super) fn run(self, context: &mut Context) -> Result<Report, Failure> {
        let format = context.format(&[Format::Text, Format::Markdown, Format::Json, Format::Tsv])?;
        let mut versions = Vec::new();
        for path in [&self.old, &self.new] {
            let kb = context.read(std::slice::from_ref(path))?;
            shorten(kb);
            let Some(version) = Version::new(kb, &context.settings, &mut context.log)? else {
                let reason = format!(
                    "{} has no hierarchy; `autodl explain` shows the axioms in it that contradict each other",
                    path.display()
                );
                return Ok(Report::bare(Exit::No, "inconsistent", reason, Some(format)));
            };
            versions.push(version);
        }
        let (settings, most) = (&context.settings, if format == Format::Tsv { 0 } else { self.causes });
        let find = |words, own: usize| -> Result<Changes, Failure> {
            let (version, other) = (&versions[own], &versions[1 - own]);
            let subsumptions = version.beyond(other, self.indirect);
            let explained = &subsumptions[..most.min(subsumptions.len())];
            let causes = crate::host::pool(1)?
                .install(|| version.causes(explained, other, structural_key, settings))?;
            Ok(Changes { words, version, subsumptions, causes })
        };
        let all = [find(["gained", "added"], 1)?, find(["lost", "removed"], 0)?];
        let is_same = all.iter().all(|changes| changes.subsumptions.is_empty());
        let verdict = if is_same { "unchanged" } else { "changed" };
        let report = match format {
            Format::Json => {
                Report::json(json!({ "verdict": verdict, "gained": all[0].json(), "lost": all[1].json() }))
            }
            Format::Tsv => Report::table(&all, |changes| {
                changes
                    .subsumptions
                    .iter()
                    .map(|own| [changes.words[0], changes.version.iri(own.sub), changes.version.iri(own.sup)])
            }),
            Format::Markdown => Report::lines(
                [format!("## The inferred hierarchy is {verdict}")]
                    .into_iter()
                    .chain(all.iter().flat_map(Changes::markdown)),
            ),
            _ => Report::lines([verdict.into()].into_iter().chain(all.iter().flat_map(Changes::lines))),
        };
        let is_cut = format != Format::Tsv
            && all.iter().any(|changes| changes.causes.len() < changes.subsumptions.len());
        let report = report.answering(is_same);
        Ok(if is_cut {
            report.noting(format!(
                "only the first {most} gains and losses have their causes; --causes sets that number"
            ))
        } else {
            report
        })
    }
}

/// `text` as code in Markdown, where no markup has an effect.
fn code(text: &str) -> String {
    let longest = text.split(|next| next != '`').map(str::len).max().unwrap_or(0);
    let (fence, gap) = ("`".repeat(longest + 1), if longest > 0 { " " } else { "" });
    format!("{fence}{gap}{}{gap}{fence}", printable(text))
}

impl Changes<'_> {
    /// Each subsumption with its causes.
    fn each(&self) -> impl Iterator<Item = (Subsumption, Vec<&Statement>)> {
        let causes = |place| {
            self.causes
                .get(place)
                .into_iter()
                .flatten()
                .map(|&index| &self.version.kb.statements[index])
                .collect()
        };
        self.subsumptions.iter().enumerate().map(move |(place, &own)| (own, causes(place)))
    }

    fn shown(&self, concept: Concept) -> String {
        show_concept(self.version.kb, concept, NameStyle::Labels)
    }

    fn lines(&self) -> Vec<String> {
        let [change, edit] = self.words;
        let lines = self.each().flat_map(|(Subsumption { sub, sup }, causes)| {
            let causes = causes
                .into_iter()
                .map(|cause| format!("  {edit} {}", axiom_line(self.version.kb, cause).trim_start()));
            [String::new(), format!("{change}: {} <= {}", self.shown(sub), self.shown(sup))]
                .into_iter()
                .chain(causes)
                .collect_vec()
        });
        lines.collect()
    }

    fn markdown(&self) -> Vec<String> {
        let ([change, edit], kb) = (self.words, &*self.version.kb);
        if self.subsumptions.is_empty() {
            return Vec::new();
        }
        let name = |concept| code(self.shown(concept).trim_matches('`'));
        let mut lines =
            vec![String::new(), format!("### {} {change}", self.subsumptions.len()), String::new()];
        for (Subsumption { sub, sup }, causes) in self.each() {
            lines.push(match sup {
                Concept::BOTTOM => format!("- {} is **unsatisfiable**", name(sub)),
                _ => format!("- {} is below {}", name(sub), name(sup)),
            });
            let cause = |cause: &Statement| {
                format!(
                    "  - {edit} {} at {}",
                    code(&show_axiom(kb, &cause.axiom, NameStyle::Labels)),
                    code(&kb.place(cause.origin))
                )
            };
            lines.extend(causes.into_iter().map(cause));
        }
        lines
    }

    fn json(&self) -> Value {
        let object = |(own, causes): (Subsumption, Vec<&Statement>)| {
            let causes: Value =
                causes.into_iter().map(|cause| axiom_object(self.version.kb, cause)).collect();
            json!({ "sub": self.version.iri(own.sub), "super": self.version.iri(own.sup), "causes": causes })
        };
        self.each().map(object).collect()
    }
}
