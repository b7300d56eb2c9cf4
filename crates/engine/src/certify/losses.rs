//! Proofs: the game is played again with a log, and the log is elaborated.

use base::budget::Unknown;
use base::index::Id;
use checker::claim::{Evidence, Name, Row};
use checker::logic::{Clause, Lit, TRUE, Unary};
use checker::proof::{Step, StepId};
use itertools::Itertools;
use syntax::{Class, Kb};

use super::elaborate::Elaborator;
use super::meanings::Meanings;
use super::output::{Output, Uncertified};
use super::questions::{Question, Spelling};
use super::steps::Steps;
use crate::compile::{Atom, AtomLit, Element, Extras};
use crate::lazy::{Fact, GroundLit, Probe};
use crate::tasks::{Log, Session, Settings};

pub(super) fn unsupported(cause: &str) -> Uncertified {
    Unknown::Unsupported(cause.into()).into()
}

/// The assumptions at the root that make the goal of `question` fail.
pub(super) fn assumptions(session: &Session, question: &Question) -> Vec<GroundLit> {
    let assumption =
        |&(individual, class): &(_, Class)| Fact::Is(session.element(individual), Atom::of(class)).positive();
    question.assertions.iter().map(assumption).collect()
}

/// The literals that an element has if it is in `sub` and in none of `sups`.
pub(super) fn outside(sub: Name, sups: impl IntoIterator<Item = Name>) -> Vec<AtomLit> {
    let literal = |name, is_inside| match name {
        Name::Top => AtomLit::with_sign(Atom::TOP, is_inside),
        Name::Bottom => AtomLit::with_sign(Atom::TOP, !is_inside),
        Name::Class(class) => AtomLit::with_sign(Atom::of(class), is_inside),
    };
    let all = sups.into_iter().map(|sup| literal(sup, false)).chain([literal(sub, true)]);
    all.filter(|&literal| literal != AtomLit::positive(Atom::TOP)).collect()
}

/// Fails unless the game is lost under `assumptions`.
fn refute(session: &mut Session, assumptions: &[GroundLit]) -> Result<(), Uncertified> {
    if session.admits(assumptions)? {
        Err(unsupported("the second game did not confirm the answer"))
    } else {
        Ok(())
    }
}

/// A game with a log, on a copy of a knowledge base with the names of some questions.
struct Replay {
    kb: Kb,
    session: Session,
    classes: Vec<(Class, Unary)>,
    context: Vec<Lit>,
}

impl Replay {
    /// Writes the proofs of `goals`, whose negations the game has refuted, and returns their steps.
    fn write(&self, kb: &Kb, goals: &[Clause], output: &mut Output) -> Result<Vec<StepId>, Uncertified> {
        let (game, budget, written) =
            (&self.session.game, &self.session.budget, output.verifier.clauses().len());
        budget.enter("writing the proof");
        let calculus = &mut output.verifier.calculus;
        let meanings = Meanings::new(game, &self.kb.terms, kb, &self.classes, &mut calculus.translator);
        let mut elaborator = Elaborator::new(
            Steps::new(calculus),
            meanings,
            game.log().collect(),
            self.context.clone(),
            budget,
        )?;
        let goals: Vec<_> = goals.iter().map(|goal| elaborator.goal(goal)).try_collect()?;
        let (steps, goals) =
            elaborator.finish()?.trimmed(&goals).ok_or_else(|| unsupported("a step has no proof"))?;
        let shifted = |step: StepId| StepId::new(written + step.index());
        for mut step in steps {
            step.premises().into_iter().for_each(|premise| *premise = shifted(*premise));
            output.put(&Evidence::Step(step))?;
        }
        Ok(goals.into_iter().map(shifted).collect())
    }
}

/// Proves the goals of the verifier.
pub(super) fn prove_goals(kb: &Kb, settings: &Settings, output: &mut Output) -> Result<(), Uncertified> {
    let goals = output.verifier.goals.clone();
    let mut proofs = vec![None; goals.len()];
    let mut work = kb.clone();
    let mut questions = Vec::new();
    for (at, goal) in goals.iter().enumerate() {
        let told = output.verifier.calculus.statement_of(goal).map(|_| Step::Axiom(goal.clone()));
        if let Some(step) =
            told.or_else(|| goal.contains(&TRUE).then(|| Step::Resolve(goal.clone(), Vec::new())))
        {
            proofs[at] = Some(StepId::new(output.verifier.clauses().len()));
            output.put(&Evidence::Step(step))?;
        }
    }
    let mut spelling = Spelling::new(&mut work.terms, &mut output.verifier.calculus.translator);
    for (at, goal) in goals.iter().enumerate().filter(|entry| proofs[entry.0].is_none()) {
        // A goal that cannot be asked still follows if the knowledge base is inconsistent.
        questions.push((at, spelling.question(goal).unwrap_or_default()));
    }
    let Spelling { definitions, classes, .. } = spelling;
    // Keys and rules see the individuals of a question in all questions of its game.
    for (named, group) in questions
        .into_iter()
        .into_group_map_by(|entry| entry.1.named.clone())
        .into_iter()
        .sorted_by_key(|entry| entry.1[0].0)
    {
        let (named, context) = named.into_iter().unzip();
        let mut own = work.clone();
        let mut session = Session::open(
            &mut own,
            &definitions,
            &Extras { named, proves: true, ..Extras::default() },
            settings,
            &mut Log::default(),
        )?;
        for (_, question) in &group {
            let assumptions = assumptions(&session, question);
            refute(&mut session, &assumptions)?;
        }
        let replay = Replay { kb: own, session, classes: classes.clone(), context };
        let steps =
            replay.write(kb, &group.iter().map(|entry| goals[entry.0].clone()).collect_vec(), output)?;
        group.iter().zip(steps).for_each(|(entry, step)| proofs[entry.0] = Some(step));
    }
    proofs.into_iter().flatten().try_for_each(|step| output.put(&Evidence::Goal(step)))
}

/// Proves `rows` of a consistent knowledge base.
pub(super) fn prove_rows(
    kb: &Kb,
    rows: &[Row],
    settings: &Settings,
    output: &mut Output,
) -> Result<(), Uncertified> {
    let mut own = kb.clone();
    let mut session = Session::open(
        &mut own,
        &[],
        &Extras { proves: true, ..Extras::default() },
        settings,
        &mut Log::default(),
    )?;
    session.is_consistent()?;
    let (mut subsumptions, mut denials) = (Vec::new(), Vec::new());
    for &row in rows {
        match row {
            Row::Subclass(sub, sup) => subsumptions.push(outside(sub, [sup])),
            Row::Instance(individual, class) => {
                let element = session.element(individual);
                denials.extend(
                    outside(Name::Top, [class]).into_iter().map(|literal| GroundLit::is(element, literal)),
                );
            }
        }
    }
    denials.retain(
        |denial| !matches!(denial.fact, Fact::Is(element, atom) if session.game.has_logged(element, atom)),
    );
    let probes = session.game.probe(&subsumptions, &session.budget)?;
    for (literals, _) in subsumptions.iter().zip(probes).filter(|entry| !matches!(entry.1, Probe::Lost(_))) {
        refute(
            &mut session,
            &literals.iter().map(|&literal| GroundLit::is(Element::PROBE, literal)).collect_vec(),
        )?;
    }
    denials.into_iter().try_for_each(|denial| refute(&mut session, &[denial]))?;
    let goals = rows.iter().map(|&row| output.verifier.clause_of(row)).collect_vec();
    let steps =
        Replay { kb: own, session, classes: Vec::new(), context: Vec::new() }.write(kb, &goals, output)?;
    rows.iter().zip(steps).try_for_each(|(&row, step)| output.put(&Evidence::Row(row, step)))
}
