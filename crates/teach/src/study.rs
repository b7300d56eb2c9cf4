//! A knowledge base whose game has been played, by the explicit engine if it can and else by the lazy one.

use super::arena::Arena;
use super::explicit::Explicit;
use super::lazy::Lazy;
use super::lesson::{Block, Lesson};
use super::letters;
use super::model::Portrait;
use super::notation::{self, counted};
use crate::drawing::Drawing;
use base::budget::Unknown;
use checker::Model;
use engine::tasks::{Engine, Settings, Undecided, explain};
use syntax::{Axiom, Concept, Kb, Logic, RBox};

/// With more concepts a lesson does not ask the checker of models, whose time is quadratic in their number.
const MOST_CHECKED_CONCEPTS: usize = 2000;

/// All that the engines found out about a knowledge base.
pub struct Study<'a> {
    kb: &'a Kb,
    /// For the lazy engine.
    settings: Settings,
    method: Method,
    model: Option<Model>,
}

enum Method {
    Explicit(Box<(Explicit, Arena)>),
    /// With the reason why the explicit engine was not used.
    Lazy(Box<Lazy>, String),
}

/// The logic and the sizes of `kb`, as a sentence.
pub fn summary(kb: &Kb) -> String {
    let terms = &kb.terms;
    format!(
        "The knowledge base lies in {}, and has {} about {}, {} and {}.",
        Logic::of(kb, &RBox::new(kb)).name(),
        counted(axioms(kb).count(), "axiom"),
        counted(terms.classes.visible().count(), "class"),
        counted(terms.properties.visible().count(), "role"),
        counted(terms.individuals.visible().count(), "individual"),
    )
}

fn axioms(kb: &Kb) -> impl Iterator<Item = &Axiom> {
    kb.axioms().filter(|axiom| !matches!(axiom, Axiom::Declare(_)))
}

impl<'a> Study<'a> {
    /// Plays the game of `kb` in the current rayon pool. On one thread the result is always the same.
    pub fn new(kb: &'a Kb, settings: &Settings) -> Result<Self, Undecided> {
        let explicit = || {
            let explicit = Explicit::new(kb, &settings.budget)?;
            let (arena, model) = letters::game(&explicit, &settings.budget)?;
            Ok((Method::Explicit(Box::new((explicit, arena))), model))
        };
        let lazy_settings = Settings { engine: Engine::Lazy, ..settings.clone() };
        let lazy = |reason| {
            Lazy::new(kb, &lazy_settings).map(|(lazy, model)| (Method::Lazy(Box::new(lazy), reason), model))
        };
        let (method, model) = match settings.engine {
            Engine::Explicit => explicit().map_err(Undecided::Unknown),
            Engine::Lazy => lazy("--engine lazy was given".into()),
            Engine::Auto => explicit().or_else(|refusal| match refusal {
                Unknown::Limit(reason) | Unknown::Unsupported(reason) => lazy(reason),
                stop => Err(stop.into()),
            }),
        }?;
        Ok(Self { kb, settings: lazy_settings, method, model })
    }

    /// Why the game offers Builder only the lazy engine's own moves, if it does.
    pub fn why_lazy(&self) -> Option<&str> {
        if let Method::Lazy(_, reason) = &self.method { Some(reason) } else { None }
    }

    /// The solved game.
    pub fn arena(self) -> Result<Arena, Undecided> {
        match self.method {
            Method::Explicit(explicit) => Ok(explicit.1),
            Method::Lazy(lazy, _) => Ok(lazy.arena()?),
        }
    }

    /// The model, unless the knowledge base is inconsistent.
    pub fn portrait(&self) -> Option<Portrait<'_>> {
        self.model.as_ref().map(|model| Portrait::new(self.kb, model))
    }

    /// The automaton for tree relaxations if it can be written out, and else that of the normal form.
    pub fn automaton(&self) -> Result<Drawing, Undecided> {
        match &self.method {
            Method::Lazy(lazy, _) => Ok(lazy.automaton()),
            Method::Explicit(explicit) => (explicit.0.automaton().map(|(automaton, _)| automaton.drawing()))
                .or_else(|_| Ok(Lazy::new(self.kb, &self.settings)?.0.automaton())),
        }
    }

    /// Adds all steps from the axioms to the answer to `lesson`.
    pub fn teach(self, lesson: &mut Lesson) -> Result<(), Undecided> {
        let Self { kb, settings, method, model } = self;
        lesson
            .section("The knowledge base", summary(kb))
            .lines(axioms(kb).map(|axiom| notation::axiom(kb, axiom)));
        let mut refutation = Vec::new();
        match method {
            Method::Explicit(explicit) => {
                let (explicit, arena) = *explicit;
                explicit.teach(kb, lesson);
                refutation.extend(model.is_none().then(|| arena.refutation()).into_iter().flatten());
                lesson.section("The game", arena.rules).add(Block::Game(arena));
                explicit.teach_elimination(lesson, &settings.budget)?;
            }
            Method::Lazy(lazy, reason) => {
                lesson.prose(format!(
                    "This lesson follows the lazy engine and not the explicit one ({reason})."
                ));
                lazy.teach(lesson);
                match lazy.arena() {
                    Ok(arena) => lesson.section("The game", arena.rules).add(Block::Game(arena)),
                    Err(refusal) => lesson.section("The game", format!("Its {refusal}.")),
                };
            }
        }
        match model {
            Some(model) => teach_model(kb, &model, lesson),
            None => teach_refutation(kb, refutation, &settings, lesson)?,
        }
        Ok(())
    }
}

fn teach_model(kb: &Kb, model: &Model, lesson: &mut Lesson) {
    let portrait = Portrait::new(kb, model);
    let prose = "The knowledge base is consistent, and Builder's strategy is a model. An individual is one element. \
        An edge to a new element, which is drawn round, leads to a fresh copy each time, so a cycle stands for an \
        infinite path. Edges that follow from transitivity, chains or products are not listed.";
    lesson.section("The model", prose).table(["Element", "Classes", "Edges"], portrait.rows());
    lesson.add(Block::Picture(portrait.drawing()));
    if portrait.has_links() {
        lesson.prose(
            "In the tree relaxation of this model, which `autodl draw relaxation` draws, each edge to an \
            individual ends in a representative.",
        );
        lesson.add(Block::Picture(portrait.relaxation()));
    }
    if kb.terms.concepts.len() <= MOST_CHECKED_CONCEPTS {
        lesson.prose(match checker::check(kb, model) {
            Ok(()) => "A checker that shares no code with the engines finds each axiom about classes and roles true here.".into(),
            Err(flaw) => format!("A checker that shares no code with the engines does not accept this model: {flaw}."),
        });
    }
}

fn teach_refutation(
    kb: &Kb,
    strategy: Vec<String>,
    settings: &Settings,
    lesson: &mut Lesson,
) -> Result<(), Undecided> {
    let prose =
        "The knowledge base is inconsistent: whatever Builder does, Spoiler can leave him without a move.";
    lesson.section("Spoiler's refutation", prose).lines(strategy);
    let needed = explain::explain(&mut kb.clone(), &[explain::emptiness(Concept::TOP)], 1, settings)?
        .concat()
        .concat();
    lesson.prose("These axioms are enough for that, and none of them can be left out:");
    lesson.lines(needed.iter().map(|&index| notation::axiom(kb, &kb.statements[index].axiom)));
    Ok(())
}
