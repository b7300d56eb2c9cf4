//! From a knowledge base to a game that is ready for questions.

use std::time::{Duration, Instant};

use itertools::Itertools;

use super::fragments::Plan;
use super::{Engine, Settings};
use crate::compile::{self, Element, Extras};
use crate::lazy::{Answer, Game, GroundLit, Statistics};
use base::budget::{Budget, Unknown};
use formats::write::{NameStyle, show_axiom};
use syntax::data::Datatypes;
use syntax::{Individual, Kb, RBox, Statement, restrictions};

/// The most unsupported axioms that one message lists.
const MOST_LISTED: usize = 20;

/// What a task has to say besides its answer.
#[derive(Default)]
pub struct Log {
    pub warnings: Vec<String>,
    pub statistics: Statistics,
    /// The axioms that were left out, each with its place and the cause.
    pub left_out: Vec<String>,
    /// The time spent on making games from knowledge bases.
    pub compiling: Duration,
    /// Whether the process ends after the task, so that freeing a game would only keep the user waiting.
    pub is_last_word: bool,
}

/// One game, and the budget for questions to it.
pub struct Session {
    pub game: Game,
    pub budget: Budget,
}

/// An axiom that cannot be decided, with the other axioms that are to blame.
pub fn describe(kb: &Kb, statement: usize, cause: &str, because: &[usize]) -> String {
    let show = |index: usize| {
        let Statement { axiom, origin } = &kb.statements[index];
        format!("{}: {}", kb.place(*origin), show_axiom(kb, axiom, NameStyle::Prefixed))
    };
    let reasons = because.iter().map(|&index| format!("\n    because of {}", show(index)));
    format!("{}\n  {cause}{}", show(statement), reasons.format(""))
}

/// Fails with the `faults` of `kb`, or with `--ignore-unsupported` takes their axioms out of it.
fn refuse(
    kb: &mut Kb,
    faults: Vec<(usize, String)>,
    settings: &Settings,
    log: &mut Log,
) -> Result<(), Unknown> {
    if !settings.ignore_unsupported {
        let more = faults
            .len()
            .checked_sub(MOST_LISTED + 1)
            .map(|more| format!("\nand {} more", more + 1))
            .unwrap_or_default();
        let listed = faults.iter().take(MOST_LISTED).map(|fault| &fault.1).join("\n");
        return Err(Unknown::Unsupported(format!(
            "the input lies outside what can be decided (--ignore-unsupported goes on without these axioms)\n{listed}{more}"
        )));
    }
    let refused: rustc_hash::FxHashSet<usize> = faults.iter().map(|fault| fault.0).collect();
    let mut indexes = 0..;
    kb.statements.retain(|_| indexes.next().is_some_and(|index| !refused.contains(&index)));
    log.left_out.extend(faults.into_iter().map(|fault| fault.1));
    Ok(())
}

/// Checks that `kb` lies within what can be decided, or makes it so.
pub fn screen(kb: &mut Kb, settings: &Settings, log: &mut Log) -> Result<RBox, Unknown> {
    loop {
        let rbox = RBox::new(kb);
        let datatypes = Datatypes::new(kb);
        let mut faults = datatypes
            .faults(kb)
            .map(|(index, error)| (index, describe(kb, index, &error.to_string(), &[])))
            .collect_vec();
        let violations = restrictions::violations(kb, &rbox).into_iter();
        faults.extend(
            violations
                .map(|fault| (fault.statement, describe(kb, fault.statement, &fault.cause, &fault.because))),
        );
        if faults.is_empty() {
            let unknown =
                datatypes.unknown(&kb.terms).into_iter().map(|datatype| &kb.terms[datatype]).join(", ");
            let warning =
                format!("these datatypes are not known, so their values are unconstrained: {unknown}");
            if !unknown.is_empty() && !log.warnings.contains(&warning) {
                log.warnings.push(warning);
            }
            return Ok(rbox);
        }
        faults.sort();
        refuse(kb, faults, settings, log)?;
    }
}

impl Session {
    /// Compiles `kb` together with `definitions`, which give meaning to fresh names.
    pub fn open(
        kb: &mut Kb,
        definitions: &[Statement],
        extras: &Extras,
        settings: &Settings,
        log: &mut Log,
    ) -> Result<Self, Unknown> {
        if settings.engine == Engine::Explicit {
            return Err(Unknown::Unsupported(
                "the explicit engine answers only whether a knowledge base is consistent".into(),
            ));
        }
        settings.budget.enter("compiling");
        let started = Instant::now();
        loop {
            let mut rbox = screen(kb, settings, log)?;
            let plan = Plan::new(kb, &rbox, definitions);
            let own = kb.statements.len();
            if !definitions.is_empty() {
                kb.statements.extend_from_slice(definitions);
                rbox = RBox::new(kb);
            }
            let normalised = match plan {
                Some(plan) => plan.normalise(kb, extras, &settings.budget),
                None => compile::normalise(kb, &rbox, extras, &settings.budget),
            };
            let refused = normalised.iter().flat_map(|normalised| &normalised.refused);
            let faults =
                refused.map(|(index, cause)| (*index, describe(kb, *index, cause, &[]))).collect_vec();
            kb.statements.truncate(own);
            let form = normalised?.form;
            match faults.iter().find(|fault| fault.0 >= own) {
                Some((_, fault)) => {
                    return Err(Unknown::Unsupported(format!("the question cannot be decided\n{fault}")));
                }
                None if faults.is_empty() => {
                    let game = Game::new(form);
                    log.compiling += started.elapsed();
                    return Ok(Self { game, budget: settings.budget.clone() });
                }
                None => refuse(kb, faults, settings, log)?,
            }
        }
    }

    /// Compiles `kb` alone.
    pub fn plain(kb: &mut Kb, settings: &Settings, log: &mut Log) -> Result<Self, Unknown> {
        Self::open(kb, &[], &Extras::default(), settings, log)
    }

    /// Whether some model satisfies `claims`.
    pub fn admits(&mut self, claims: &[GroundLit]) -> Result<bool, Unknown> {
        Ok(matches!(self.game.ask(claims, &self.budget)?, Answer::Won))
    }

    /// Whether the knowledge base has a model.
    pub fn is_consistent(&mut self) -> Result<bool, Unknown> {
        self.budget.enter("checking consistency");
        self.admits(&[])
    }

    /// Ends the session, and adds its work to `log`.
    pub fn close(self, log: &mut Log) {
        log.statistics += self.game.statistics();
        if log.is_last_word {
            std::mem::forget(self);
        }
    }

    /// The element of `individual`.
    pub fn element(&self, individual: Individual) -> Element {
        self.game.form().element_of[individual]
    }
}
