//! The steps of `explain --steps`, in words.

use itertools::Itertools;
use serde_json::{Value, json};

use super::report::Failure;
use crate::certificates::{self, Fault};
use engine::certify::{Said, outline};
use engine::tasks::Settings;
use formats::write::{NameStyle, show_atom, show_axiom};
use syntax::{Axiom, Concept, Kb, RuleAtom};

/// A line of a proof. One without premises is an axiom, or needs none.
pub(super) struct ProofLine {
    statement: String,
    is_given: bool,
    /// The numbers of earlier lines, from 1.
    premises: Vec<usize>,
}

/// The proof of `conclusion`, or of a contradiction, from the statements of `kb` with the indexes `axioms`.
pub(super) fn proof(
    kb: &Kb,
    axioms: &[usize],
    conclusion: Option<&Axiom>,
    style: NameStyle,
    settings: &Settings,
) -> Result<Vec<ProofLine>, Failure> {
    let mut kb =
        Kb { statements: axioms.iter().map(|&at| kb.statements[at].clone()).collect(), ..kb.clone() };
    let lines = outline(&mut kb, conclusion, settings).map_err(|uncertified| {
        match certificates::fault(&kb, uncertified) {
            Fault::Unknown(unknown) => Failure::Unknown(unknown),
            _ => unreachable!("an outline is not written to a file or read from one"),
        }
    })?;
    let atoms =
        |atoms: &[RuleAtom], between| atoms.iter().map(|atom| show_atom(&kb, atom, style)).join(between);
    let statement = |said: &Said| match said {
        &Said::Axiom(at) => {
            kb.statements.get(at).map_or("names are unique".into(), |own| show_axiom(&kb, &own.axiom, style))
        }
        Said::Derived(Axiom::SubClass(Concept::TOP, Concept::BOTTOM)) => "a contradiction".into(),
        Said::Derived(axiom) => show_axiom(&kb, axiom, style),
        Said::Clause(body, head) => match (&body[..], &head[..]) {
            ([], []) => "a contradiction".into(),
            ([], _) => atoms(head, " or "),
            (_, []) => format!("never {}", atoms(body, " and ")),
            _ => format!("if {} then {}", atoms(body, " and "), atoms(head, " or ")),
        },
    };
    let in_words = |line: &engine::certify::Line| ProofLine {
        statement: statement(&line.said),
        is_given: matches!(line.said, Said::Axiom(_)),
        premises: line.premises.iter().map(|premise| premise + 1).collect(),
    };
    Ok(lines.iter().map(in_words).collect())
}

impl ProofLine {
    /// The line with the index `at`, for people.
    pub fn text(&self, at: usize) -> String {
        let reason = match self.premises[..] {
            _ if self.is_given => "given".into(),
            [] => "always".into(),
            _ => format!("from {}", self.premises.iter().join(", ")),
        };
        format!("  {:>3}. {}   [{reason}]", at + 1, self.statement)
    }

    pub fn json(&self) -> Value {
        json!({ "statement": self.statement, "given": self.is_given, "from": self.premises })
    }
}
