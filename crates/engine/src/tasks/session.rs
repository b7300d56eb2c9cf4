//! A game of the lazy engine that is ready for questions.

use itertools::Itertools;

use super::faults::Undecided;
use super::prepare::{Screened, screen};
use super::settings::{Engine, Log, Settings};
use crate::compile::{Atom, AtomLit, Element, Extras};
use crate::lazy::{Answer, Game, GroundLit, Probe};
use automata::arena::Method;
use base::budget::{Budget, Unknown};
use syntax::{Class, Individual, Kb, Statement};

/// One game, and the budget for questions to it.
pub struct Session {
    /// The game, with all that earlier questions have taught it.
    pub game: Game,
    /// When to give up on a question.
    pub budget: Budget,
}

impl Session {
    /// The game of `kb` together with `definitions`, which give meaning to fresh names.
    pub fn open(
        kb: &mut Kb,
        definitions: &[Statement],
        extras: &Extras,
        settings: &Settings,
        log: &mut Log,
    ) -> Result<Self, Undecided> {
        Self::on(screen(kb, settings, log)?, definitions, extras, settings, log)
    }

    /// The game of `kb` alone.
    pub fn plain(kb: &mut Kb, settings: &Settings, log: &mut Log) -> Result<Self, Undecided> {
        Self::open(kb, &[], &Extras::default(), settings, log)
    }

    /// [`Self::open`] for a knowledge base that has been screened.
    pub(super) fn on(
        kb: Screened,
        definitions: &[Statement],
        extras: &Extras,
        settings: &Settings,
        log: &mut Log,
    ) -> Result<Self, Undecided> {
        if settings.engine == Engine::Explicit {
            let cause = "the explicit engine serves only check, entails, classify and query";
            return Err(Unknown::Unsupported(cause.into()).into());
        }
        let form = kb.compile(definitions, extras, settings, log)?;
        let (budget, started) = (settings.budget.clone(), settings.budget.elapsed());
        let game = Game::new(form);
        log.compiling += budget.elapsed() - started;
        log.solver = Some(Method::OnTheFly);
        Ok(Self { game, budget })
    }

    /// Ends the session, and adds its work to `log`.
    pub fn close(self, log: &mut Log) {
        log.statistics += self.game.statistics();
        if log.exits_afterwards {
            std::mem::forget(self);
        }
    }

    /// The element of `individual`.
    pub fn element(&self, individual: Individual) -> Element {
        self.game.form().element_of[individual]
    }

    /// Whether some model satisfies `assumptions`.
    pub fn admits(&mut self, assumptions: &[GroundLit]) -> Result<bool, Unknown> {
        Ok(matches!(self.game.ask(assumptions, &self.budget)?, Answer::Won))
    }

    /// Whether the knowledge base has a model.
    pub fn is_consistent(&mut self) -> Result<bool, Unknown> {
        self.budget.enter("checking consistency");
        self.admits(&[])
    }

    /// For each list of literals, whether some element of some model has them. The knowledge base must be
    /// consistent.
    pub fn are_satisfiable<L: AsRef<[AtomLit]> + Sync>(
        &mut self,
        questions: &[L],
    ) -> Result<Vec<bool>, Unknown> {
        self.admits(&[])?;
        let probes = self.game.probe(questions, &self.budget)?;
        let verdict = |(probe, question): (Probe, &L)| match probe {
            Probe::Won(_) => Ok(true),
            Probe::Lost(_) => Ok(false),
            Probe::Undecided => self.admits(&of_probe(question.as_ref())),
        };
        probes.into_iter().zip(questions).map(verdict).collect()
    }

    /// Those of `classes` that are empty in every model. The knowledge base must be consistent.
    pub fn unsatisfiable(&mut self, classes: &[Class]) -> Result<Vec<Class>, Unknown> {
        self.budget.enter("checking classes");
        let verdicts = self.are_satisfiable(
            &classes.iter().map(|&class| [AtomLit::positive(Atom::of(class))]).collect_vec(),
        )?;
        Ok(classes
            .iter()
            .zip(verdicts)
            .filter(|(_, is_satisfiable)| !is_satisfiable)
            .map(|(&class, _)| class)
            .collect())
    }
}

/// The assumptions that the probe has `literals`.
pub(super) fn of_probe(literals: &[AtomLit]) -> Vec<GroundLit> {
    literals.iter().map(|&literal| GroundLit::is(Element::PROBE, literal)).collect()
}
