//! The tasks on the explicit engine's arena. Each is a series of emptiness tests on small copies.

#[cfg(test)]
mod tests;

use super::hierarchy::Places;
use itertools::Itertools;
use roaring::RoaringBitmap;

use super::settings::{Log, Settings};
use crate::explicit::{self, Construction, Outcome};
use crate::lazy::Statistics;
use crate::reduce::entailment::Goal;
use crate::reduce::refutation::refutation;
use automata::arena::Method;
use base::budget::Unknown;
use checker::Model;
use syntax::{Axiom, Class, Kb, Statement};

/// A model of `kb`, which has been screened, if it has one.
pub(super) fn decide(kb: &Kb, settings: &Settings, log: &mut Log) -> Result<Option<Model>, Unknown> {
    let outcome = explicit::decide(kb, &settings.budget)?;
    log.statistics.letters += outcome.letters as u64;
    Ok(record(outcome, log))
}

fn record(Outcome { model, positions, rounds, .. }: Outcome, log: &mut Log) -> Option<Model> {
    log.solver = Some(Method::Global);
    log.statistics +=
        Statistics { positions: positions as u64, rounds: rounds as u64, ..Statistics::default() };
    model
}

/// Whether `goal`, a part of `conclusion`, follows from `kb`, or why the engine cannot tell. Each goal gets an
/// alphabet of its own, since every fresh name doubles the letters.
pub(super) fn follows(
    kb: &Kb,
    conclusion: &[Statement],
    goal: &Goal,
    settings: &Settings,
    log: &mut Log,
) -> Result<Result<bool, String>, Unknown> {
    match &goal.counterexamples {
        Ok(cases) if cases.is_empty() => return Ok(Ok(true)),
        Ok(_) => {}
        Err(cause) => return Ok(Err(cause.clone())),
    }
    let axioms = goal.statements.iter().map(|&index| conclusion[index].clone()).collect_vec();
    match refutation(kb, &axioms).and_then(|refutation| decide(&refutation, settings, log)) {
        Err(Unknown::Unsupported(_)) => Ok(Err("its counterexamples lie outside SHOQ⊓".into())),
        model => Ok(Ok(model?.is_none())),
    }
}

/// For each of `classes`, and last for `owl:Thing`, the places of its subsumers in `kb` with `definitions`, or
/// `None` if it is unsatisfiable. There is no list if `kb` is inconsistent.
///
/// One alphabet serves all tests. A fresh individual is assumed to have the class and to lack one candidate, and
/// each model that is found rules out all the candidates that it lacks there.
pub(super) fn subsumers(
    kb: &Kb,
    definitions: &[Statement],
    classes: &[Class],
    settings: &Settings,
    log: &mut Log,
) -> Result<Option<Vec<Option<Places>>>, Unknown> {
    let (mut kb, budget) = (kb.clone(), &settings.budget);
    let probe = kb.terms.individuals.fresh("probe");
    kb.statements.extend_from_slice(definitions);
    // A class that no axiom mentions must be in the closure too.
    for &class in classes {
        let concept = kb.terms.class(class);
        kb.add(Axiom::SubClass(concept, concept), None);
    }
    let construction = Construction::new(&kb, budget)?;
    log.statistics.letters += construction.alphabet.table.letters().len() as u64;
    let mut solved = construction.start();
    construction.eliminate(&mut solved, budget)?;
    log.statistics.rounds += solved.rounds() as u64;

    let mut classes_of_probe = |assumed: &[(Class, bool)]| -> Result<Option<RoaringBitmap>, Unknown> {
        let mut game = solved.clone();
        assumed.iter().for_each(|&(class, holds)| construction.assume(&mut game, probe, class, holds));
        Ok(record(construction.play_from(game, budget)?, log).map(|model| {
            let own = &model.nodes[model.individuals[probe]].classes;
            classes.iter().positions(|class| own.contains(class)).map(|place| place as u32).collect()
        }))
    };
    let mut all = Vec::new();
    for own in classes.iter().map(|&class| vec![(class, true)]).chain([Vec::new()]) {
        let mut possible = classes_of_probe(&own)?;
        if let Some(possible) = &mut possible {
            for sup in possible.clone() {
                let denial = [&own[..], &[(classes[sup as usize], false)]].concat();
                if possible.contains(sup)
                    && let Some(counterexample) = classes_of_probe(&denial)?
                {
                    *possible &= counterexample;
                }
            }
        }
        all.push(possible.map(Places::from_iter));
    }
    Ok(all[classes.len()].is_some().then_some(all))
}
