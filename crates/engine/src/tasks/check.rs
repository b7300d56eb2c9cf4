//! Consistency, and the classes that can have no members.

use itertools::Itertools;

use super::explicit;
use super::faults::Undecided;
use super::prepare::screen;
use super::session::Session;
use super::settings::{Engine, Log, Settings};
use syntax::{Class, Kb};

/// Whether `kb` has a model.
pub fn is_consistent(kb: &mut Kb, settings: &Settings, log: &mut Log) -> Result<bool, Undecided> {
    if settings.engine == Engine::Explicit {
        return Ok(explicit::decide(screen(kb, settings, log)?.kb, settings, log)?.is_some());
    }
    let mut session = Session::plain(kb, settings, log)?;
    let verdict = session.is_consistent();
    session.close(log);
    Ok(verdict?)
}

/// The visible classes that are empty in every model of `kb`, or `None` if it has no model.
pub fn unsatisfiable(
    kb: &mut Kb,
    settings: &Settings,
    log: &mut Log,
) -> Result<Option<Vec<Class>>, Undecided> {
    let classes = kb.terms.classes.visible().collect_vec();
    if settings.engine == Engine::Explicit {
        let subsumers = explicit::subsumers(screen(kb, settings, log)?.kb, &[], &classes, settings, log)?;
        let empty = |all: Vec<Option<_>>| {
            classes.iter().zip(all).filter(|own| own.1.is_none()).map(|own| *own.0).collect()
        };
        return Ok(subsumers.map(empty));
    }
    let mut session = Session::plain(kb, settings, log)?;
    let empty = session.is_consistent()?.then(|| session.unsatisfiable(&classes)).transpose()?;
    session.close(log);
    Ok(empty)
}

/// A model of `kb` if it has one, by the lazy engine on this many threads.
#[cfg(test)]
pub fn decide(kb: &Kb, threads: usize) -> Result<Option<checker::Model>, Undecided> {
    testing::on_threads(threads, || {
        let mut session = Session::plain(&mut kb.clone(), &crate::testing::patient(), &mut Log::default())?;
        session.game.list_models();
        Ok(session
            .is_consistent()?
            .then(|| session.game.whole_model(kb, &[], Default::default(), &session.budget))
            .transpose()?)
    })
}
