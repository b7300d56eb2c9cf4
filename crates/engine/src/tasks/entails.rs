//! Whether the axioms of a conclusion follow. All of them are asked of one game.

use itertools::Itertools;

use super::explicit;
use super::faults::{Faults, Undecided};
use super::prepare::screen;
use super::session::Session;
use super::settings::{Engine, Log, Settings};
use crate::compile::{Atom, AtomLit, Element, Extras};
use crate::lazy::{Fact, GroundLit};
use crate::reduce::entailment::{self, Counterexample, Goal};
use base::budget::Unknown;
use syntax::restrictions::Violation;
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
) -> Result<Entailment, Undecided> {
    let premise = screen(kb, settings, log)?;
    let (goals, verdicts) = if settings.engine == Engine::Explicit {
        if explicit::decide(premise.kb, settings, log)?.is_none() {
            return Ok(Entailment::Vacuous);
        }
        let goals = entailment::reduce(&mut premise.kb.clone(), &premise.survey, conclusion).goals;
        let verdicts =
            goals.iter().map(|goal| explicit::follows(premise.kb, conclusion, goal, settings, log));
        let verdicts = verdicts.try_collect()?;
        (goals, verdicts)
    } else {
        let reduction = entailment::reduce(premise.kb, &premise.survey, conclusion);
        let extras =
            Extras { named: reduction.named, placeholders: reduction.placeholders, ..Extras::default() };
        let mut session = Session::on(premise, &reduction.definitions, &extras, settings, log)?;
        let verdicts = follow(&mut session, &reduction.goals)?;
        session.close(log);
        let Some(verdicts) = verdicts else { return Ok(Entailment::Vacuous) };
        (reduction.goals, verdicts)
    };

    let (mut failing, mut open) = (Vec::new(), Vec::new());
    for (goal, verdict) in goals.iter().zip(verdicts) {
        match verdict {
            Ok(true) => {}
            Ok(false) => failing.extend(&goal.statements),
            Err(cause) => open.push(Violation::new(kb.statements.len() + goal.statements[0], cause)),
        }
    }
    if !open.is_empty() {
        let faults = Faults::new(kb, conclusion, open);
        if failing.is_empty() {
            return Err(Undecided::Conclusion(faults));
        }
        log.open_conclusion = Some(faults);
    }
    failing.sort_unstable();
    Ok(Entailment::Failing(failing))
}

/// What `counterexample` assumes at the root.
pub(super) fn assumptions(session: &Session, counterexample: &Counterexample) -> Vec<GroundLit> {
    let has = |element, class| Fact::Is(element, Atom::of(class)).positive();
    match counterexample {
        Counterexample::Somewhere(class) => vec![has(Element::PROBE, *class)],
        Counterexample::At(all) => {
            all.iter().map(|&(individual, class)| has(session.element(individual), class)).collect()
        }
    }
}

/// For each goal whether it holds, or why that cannot be told. There is no list if the premise is inconsistent.
fn follow(session: &mut Session, goals: &[Goal]) -> Result<Option<Vec<Result<bool, String>>>, Unknown> {
    let is_complete = session.game.form().incompleteness.is_none();
    match session.is_consistent() {
        Ok(false) => return Ok(None),
        // If a win proves nothing, a loss still does.
        Err(Unknown::Unsupported(_)) if !is_complete => {}
        verdict => _ = verdict?,
    }
    session.budget.enter("checking the conclusion");
    // Counterexamples that need no individual are played side by side.
    let class_of =
        |case: &Counterexample| if let Counterexample::Somewhere(class) = *case { Some(class) } else { None };
    let mut known = rustc_hash::FxHashMap::default();
    if is_complete {
        let cases = goals.iter().flat_map(|goal| goal.counterexamples.iter().flatten());
        let classes = cases.filter_map(class_of).collect_vec();
        let questions = classes.iter().map(|&class| [AtomLit::positive(Atom::of(class))]).collect_vec();
        known.extend(classes.into_iter().zip(session.are_satisfiable(&questions)?));
    }
    let mut all_refuted = |cases: &[Counterexample]| {
        for case in cases {
            let verdict = class_of(case).and_then(|class| known.get(&class).copied());
            if verdict.map_or_else(|| session.admits(&assumptions(session, case)), Ok)? {
                return Ok(false);
            }
        }
        Ok(true)
    };
    let verdict = |goal: &Goal| match &goal.counterexamples {
        Ok(cases) => all_refuted(cases).map(Ok),
        Err(cause) => Ok(Err(cause.clone())),
    };
    goals.iter().map(verdict).try_collect().map(Some)
}
