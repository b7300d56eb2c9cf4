//! Whether the axioms of a conclusion follow. All of them are asked of one game.

use itertools::Itertools;

use super::{Log, Session, Settings};
use crate::compile::{Atom, AtomLit, Element, Extras};
use crate::lazy::{Fact, GroundLit};
use crate::reduce::entailment::{self, Counterexample, Goal};
use base::budget::Unknown;
use formats::write::{NameStyle, show_axiom};
use syntax::{Kb, Statement};

/// How a conclusion stands.
pub enum Entailment {
    /// The knowledge base is inconsistent, so everything follows.
    Vacuous,
    /// The indexes of the axioms that do not follow.
    Failing(Vec<usize>),
}

impl Entailment {
    /// Whether the whole conclusion follows.
    pub fn holds(&self) -> bool {
        !matches!(self, Self::Failing(failing) if !failing.is_empty())
    }
}

/// Decides which axioms of `conclusion` follow from `kb`.
pub fn entails(
    kb: &mut Kb,
    conclusion: &[Statement],
    settings: &Settings,
    log: &mut Log,
) -> Result<Entailment, Unknown> {
    let reduction = entailment::reduce(kb, conclusion);
    let extras = Extras { named: reduction.named, placeholders: reduction.placeholders, ..Extras::default() };
    let mut session = Session::open(kb, &reduction.definitions, &extras, settings, log)?;
    // If a win proves nothing, a loss still does.
    let is_consistent = match session.is_consistent() {
        Err(Unknown::Unsupported(_)) if session.game.form().incompleteness.is_some() => true,
        verdict => verdict?,
    };
    if !is_consistent {
        return Ok(Entailment::Vacuous);
    }
    session.budget.enter("checking the conclusion");
    let verdicts = session.settle_goals(&reduction.goals)?;
    session.close(log);

    let (mut failing, mut undecided) = (Vec::new(), Vec::new());
    for (goal, verdict) in reduction.goals.iter().zip(verdicts) {
        let Statement { axiom, origin } = &conclusion[goal.statements[0]];
        match verdict {
            Ok(true) => {}
            Ok(false) => failing.extend(&goal.statements),
            Err(cause) => undecided.push(format!(
                "{}: {}\n  {cause}",
                kb.place(*origin),
                show_axiom(kb, axiom, NameStyle::Prefixed)
            )),
        }
    }
    if !undecided.is_empty() {
        let message = format!("these axioms of the conclusion cannot be decided\n{}", undecided.join("\n"));
        if failing.is_empty() {
            return Err(Unknown::Unsupported(message));
        }
        log.warnings.push(message);
    }
    failing.sort_unstable();
    Ok(Entailment::Failing(failing))
}

impl Session {
    /// The claims that `counterexample` makes at the root.
    pub(super) fn claims_of(&self, counterexample: &Counterexample) -> Vec<GroundLit> {
        match counterexample {
            Counterexample::Somewhere(class) => vec![Fact::Is(Element::PROBE, Atom::of(*class)).positive()],
            Counterexample::At(all) => all
                .iter()
                .map(|&(individual, class)| Fact::Is(self.element(individual), Atom::of(class)).positive())
                .collect(),
        }
    }

    /// For each goal whether it holds, or why that cannot be told.
    fn settle_goals(&mut self, goals: &[Goal]) -> Result<Vec<Result<bool, String>>, Unknown> {
        // Counterexamples that need no individual are played side by side.
        let all = goals.iter().flat_map(|goal| goal.counterexamples.iter().flatten());
        let classes = all
            .filter_map(|case| if let Counterexample::Somewhere(class) = *case { Some(class) } else { None })
            .collect_vec();
        let mut known = rustc_hash::FxHashMap::default();
        if self.game.form().incompleteness.is_none() {
            let questions = classes.iter().map(|&class| [AtomLit::positive(Atom::of(class))]).collect_vec();
            known.extend(classes.into_iter().zip(self.are_satisfiable(&questions)?));
        }
        let mut any_satisfiable = |cases: &[Counterexample]| {
            for case in cases {
                let verdict = if let Counterexample::Somewhere(class) = case {
                    known.get(class).copied()
                } else {
                    None
                };
                if verdict.map_or_else(|| self.admits(&self.claims_of(case)), Ok)? {
                    return Ok(true);
                }
            }
            Ok(false)
        };
        let verdict = |goal: &Goal| match &goal.counterexamples {
            Ok(cases) => Ok(Ok(!any_satisfiable(cases)?)),
            Err(cause) => Ok(Err(cause.clone())),
        };
        goals.iter().map(verdict).collect()
    }
}
