//! `autodl explain`

use std::num::NonZeroUsize;
use std::path::PathBuf;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::cli::context::{Context, axiom_inputs};
use crate::cli::format::Format;
use crate::cli::names::{axiom_line, axiom_object, iris, label, labels, shorten};
use crate::cli::proof::{ProofLine, proof};
use crate::cli::report::{Failure, Report};
use engine::tasks::explain::{self, Diagnosis, Explanation};
use engine::tasks::{Session, Settings};
use formats::write::{NameStyle, show_axiom};
use syntax::{Axiom, Class, Concept, Entity, Kb, Statement};

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  autodl explain pizza.owl\n  autodl explain pizza.owl --axiom 'Margherita <= CheeseyPizza' --max 3"
)]
pub(in crate::cli) struct Explain {
    /// The files of the knowledge base; - is standard input
    #[arg(required = true, value_name = "KB")]
    files: Vec<PathBuf>,
    /// The axiom to explain, in .dl, Manchester or functional syntax
    #[arg(long)]
    axiom: Vec<String>,
    /// Show up to N different sets for each claim
    #[arg(long, value_name = "N", default_value = "1")]
    max: NonZeroUsize,
    /// Also show the steps of a checked proof from each set
    #[arg(long)]
    steps: bool,
}

/// One thing that is explained.
struct Section {
    heading: String,
    /// What JSON says besides the explanations.
    object: Value,
    explanations: Vec<Explanation>,
    /// What follows from each explanation, unless it is a contradiction.
    conclusion: Option<Axiom>,
    /// The proof from each, if it was asked for.
    proofs: Vec<Vec<ProofLine>>,
}

impl Explain {
    pub(super) fn run(self, context: &mut Context) -> Result<Report, Failure> {
        let format = context.format(&[Format::Text, Format::Json])?;
        let (kb, mut claims) = context.read_with_conclusion(&self.files, &axiom_inputs(&self.axiom))?;
        claims.retain(|claim| !matches!(claim.axiom, Axiom::Declare(_)));
        let mut session = Session::plain(kb, &context.settings, &mut context.log)?;
        let is_consistent = session.is_consistent()?;
        let classes = if is_consistent && claims.is_empty() {
            kb.terms.classes.visible().collect_vec()
        } else {
            Vec::new()
        };
        let empty = if classes.is_empty() { classes } else { session.unsatisfiable(&classes)? };
        session.close(&mut context.log);
        if !is_consistent && !claims.is_empty() {
            context.log.warnings.push("the knowledge base is inconsistent, so it entails everything".into());
        }

        if format == Format::Text {
            shorten(kb);
        }
        let (settings, most) = (context.settings.clone(), self.max.get());
        let (verdict, mut sections): (_, Vec<Section>) =
            crate::host::pool(1)?.install(|| -> Result<_, Failure> {
                Ok(if !claims.is_empty() {
                    let all = explain::explain(kb, &claims, most, &settings)?;
                    let verdict = if all.iter().any(Vec::is_empty) { "not entailed" } else { "entailed" };
                    (
                        verdict,
                        claims
                            .iter()
                            .zip(all)
                            .map(|(claim, explanations)| Section::of_claim(kb, claim, explanations))
                            .collect(),
                    )
                } else if !is_consistent {
                    let explanations =
                        explain::explain(kb, &[explain::emptiness(Concept::TOP)], most, &settings)?.concat();
                    (
                        "inconsistent",
                        vec![Section {
                            heading: "These axioms contradict each other".into(),
                            object: json!({}),
                            explanations,
                            conclusion: None,
                            proofs: Vec::new(),
                        }],
                    )
                } else if empty.is_empty() {
                    ("consistent", Vec::new())
                } else {
                    (
                        "incoherent",
                        explain::diagnose(kb, &empty, most, &settings)?
                            .into_iter()
                            .map(|diagnosis| Section::of_class(kb, diagnosis))
                            .collect(),
                    )
                })
            })?;

        for section in sections.iter_mut().filter(|_| self.steps) {
            let style = if format == Format::Json { NameStyle::Prefixed } else { NameStyle::Labels };
            let prove = |explanation: &Explanation| {
                proof(kb, explanation, section.conclusion.as_ref(), style, &settings)
            };
            section.proofs = section.explanations.iter().map(prove).try_collect()?;
        }
        let report = match format {
            Format::Json => Report::json(
                json!({ "verdict": verdict, "claims": sections.iter().map(|section| section.json(kb)).collect::<Value>() }),
            ),
            _ => Report::lines(
                [verdict.into()].into_iter().chain(sections.iter().flat_map(|section| section.lines(kb))),
            ),
        };
        Ok(match verdict {
            "consistent" => {
                report.answering(false).noting("there is nothing to explain: every class can have members")
            }
            _ => report.answering(verdict != "not entailed"),
        })
    }
}

/// The lines that explain why `classes`, which are unsatisfiable, are so: the root causes in full, and then the
/// names of the others.
pub(super) fn root_causes(
    kb: &mut Kb,
    classes: &[Class],
    settings: &Settings,
) -> Result<Vec<String>, Failure> {
    let diagnoses = crate::host::pool(1)?.install(|| explain::diagnose(kb, classes, 1, settings))?;
    let (roots, others): (Vec<_>, Vec<_>) =
        diagnoses.into_iter().partition(|diagnosis| diagnosis.inherited_from.is_empty());
    let mut lines =
        roots.into_iter().flat_map(|diagnosis| Section::of_class(kb, diagnosis).lines(kb)).collect_vec();
    lines.extend((!others.is_empty()).then(String::new));
    lines.extend(others.into_iter().map(|diagnosis| Section::of_class(kb, diagnosis).heading).sorted());
    Ok(lines)
}

/// The lines that explain each of `claims`, which follow, under its heading.
pub(super) fn reasons(
    kb: &mut Kb,
    claims: Vec<(String, Axiom)>,
    settings: &Settings,
) -> Result<Vec<String>, Failure> {
    let (headings, claims): (Vec<_>, Vec<_>) =
        claims.into_iter().map(|(heading, axiom)| (heading, Statement { axiom, origin: None })).unzip();
    let all = crate::host::pool(1)?.install(|| explain::explain(kb, &claims, 1, settings))?;
    let section = |(heading, explanations)| Section {
        heading,
        object: Value::Null,
        explanations,
        conclusion: None,
        proofs: Vec::new(),
    };
    Ok(headings.into_iter().zip(all).flat_map(|own| section(own).lines(kb)).collect())
}

impl Section {
    fn of_claim(kb: &Kb, claim: &Statement, explanations: Vec<Explanation>) -> Self {
        let follows = if explanations.is_empty() { "does not follow" } else { "follows" };
        let heading = format!("{} {follows}", show_axiom(kb, &claim.axiom, NameStyle::Labels));
        Self {
            heading,
            object: json!({ "axiom": show_axiom(kb, &claim.axiom, NameStyle::Prefixed) }),
            explanations,
            conclusion: Some(claim.axiom.clone()),
            proofs: Vec::new(),
        }
    }

    fn of_class(kb: &mut Kb, Diagnosis { class, explanations, inherited_from }: Diagnosis) -> Self {
        let sources = inherited_from.iter().copied().map(Entity::Class);
        let name = label(kb, Entity::Class(class));
        let heading = match inherited_from[..] {
            [] => format!("{name} is unsatisfiable (root cause)"),
            _ => {
                format!("{name} is unsatisfiable (inherited from {})", labels(kb, sources.clone()).join(", "))
            }
        };
        Self {
            heading,
            object: json!({ "class": &kb.terms[class], "inherited_from": iris(kb, sources) }),
            explanations,
            conclusion: Some(Axiom::SubClass(kb.terms.class(class), Concept::BOTTOM)),
            proofs: Vec::new(),
        }
    }

    fn lines(&self, kb: &Kb) -> Vec<String> {
        let mut lines = vec![String::new(), self.heading.clone()];
        for (number, explanation) in (1..).zip(&self.explanations) {
            if self.explanations.len() > 1 {
                lines.push(format!(" explanation {number} of {}", self.explanations.len()));
            }
            if explanation.is_empty() {
                lines.push("  no axiom is needed".into());
            }
            lines.extend(explanation.iter().map(|&index| axiom_line(kb, &kb.statements[index])));
            if let Some(proof) = self.proofs.get(number - 1) {
                lines.push(String::new());
                lines.extend(proof.iter().enumerate().map(|(at, line)| line.text(at)));
            }
        }
        lines
    }

    fn json(&self, kb: &Kb) -> Value {
        let axioms = |explanation: &Explanation| {
            explanation.iter().map(|&index| axiom_object(kb, &kb.statements[index])).collect::<Value>()
        };
        let mut object = self.object.clone();
        object["explanations"] = self.explanations.iter().map(axioms).collect();
        if !self.proofs.is_empty() {
            object["steps"] = self
                .proofs
                .iter()
                .map(|proof| proof.iter().map(ProofLine::json).collect::<Value>())
                .collect();
        }
        object
    }
}
