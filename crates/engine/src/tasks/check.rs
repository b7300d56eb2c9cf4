//! Consistency, and the classes that can have no members.

use itertools::Itertools;

use super::{Engine, Log, Session, Settings};
use crate::compile::{Atom, AtomLit, Element};
use crate::explicit;
use crate::lazy::{GroundLit, Probe, Statistics};
use base::budget::Unknown;
use syntax::{Class, Kb};

/// Whether `kb` has a model, by the engine of `settings`.
pub fn is_consistent(kb: &mut Kb, settings: &Settings, log: &mut Log) -> Result<bool, Unknown> {
    if settings.engine == Engine::Explicit {
        super::session::screen(kb, settings, log)?;
        let outcome = explicit::decide(kb, &settings.budget)?;
        let [letters, positions, rounds] =
            [outcome.letters, outcome.positions, outcome.rounds].map(|count| count as u64);
        log.statistics += Statistics { letters, positions, rounds, ..Statistics::default() };
        return Ok(outcome.model.is_some());
    }
    let mut session = Session::plain(kb, settings, log)?;
    let verdict = session.is_consistent();
    session.close(log);
    verdict
}

/// A model of `kb` if it has one, by the lazy engine on threads of its own.
#[cfg(test)]
pub fn decide(kb: &Kb, settings: &Settings) -> Result<Option<checker::Model>, Unknown> {
    settings.pool()?.install(|| {
        let mut session = Session::plain(&mut kb.clone(), settings, &mut Log::default())?;
        Ok(session.is_consistent()?.then(|| session.game.model(kb.terms.properties.len())))
    })
}

impl Session {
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

/// The claims that the probe has `literals`.
pub(super) fn of_probe(literals: &[AtomLit]) -> Vec<GroundLit> {
    literals.iter().map(|&literal| GroundLit::is(Element::PROBE, literal)).collect()
}
