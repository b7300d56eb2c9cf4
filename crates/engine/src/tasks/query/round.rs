//! Settling tuples with one game, whose plans are fixed.

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::join::{Setting, Tables};
use super::plans::{OpenRule, Patterns, Plans};
use super::{Answers, Row, Thing, Tuple};
use crate::lazy::{Answer, Denial};
use crate::reduce::rewriting::{Kind, Pattern, Rewriting};
use crate::tasks::Session;
use base::budget::Unknown;
use base::index::Id;
use syntax::{Kb, Union};

/// How many matches of one plan are denied for a tuple before the game is asked again.
const MATCHES_AT_ONCE: usize = 64;
/// How many tuples are denied together at first. The number doubles after a win, and halves after a loss.
const FIRST_BATCH: usize = 1024;
/// How many plans each tuple may gain in a round, at least. Every plan makes the next game dearer.
const PLANS_AT_ONCE: usize = 4;
/// Listing a non-simple role makes the game track the paths to every individual, and a rewriting only those to its
/// constants. So a rule's plan among the individuals waits until there are this many others.
const LISTING_FROM: usize = 128;

/// Tuples, each known by its place.
pub(super) type Tuples = IndexSet<Tuple, FxBuildHasher>;

/// The work on one game.
pub(super) struct Round<'a> {
    kb: &'a mut Kb,
    session: &'a mut Session,
    plans: &'a Plans,
    union: &'a Union,
    answers: &'a mut Answers,
    /// The graph of the last model, once it has been needed.
    graph: Option<Tables>,
    /// The open rules whose rewriting has passed its limit, each with the message.
    given_up: FxHashMap<usize, String>,
    /// The plans for the next game, and the tuples that wait for it.
    gained: Patterns,
    waiting: Vec<Tuple>,
}

impl<'a> Round<'a> {
    /// A round on `session`, whose last question was consistency.
    pub fn new(
        kb: &'a mut Kb,
        session: &'a mut Session,
        plans: &'a Plans,
        union: &'a Union,
        answers: &'a mut Answers,
    ) -> Self {
        Self {
            kb,
            session,
            plans,
            union,
            answers,
            graph: None,
            given_up: FxHashMap::default(),
            gained: Patterns::default(),
            waiting: Vec::new(),
        }
    }

    /// The plans for the next game, and the tuples that wait for it.
    pub fn finish(self) -> (Patterns, Vec<Tuple>) {
        (self.gained, self.waiting)
    }

    fn setting(&self) -> Setting<'_> {
        Setting { terms: &self.kb.terms, definitions: &self.plans.definitions, budget: &self.session.budget }
    }

    fn row(&self, tuple: &Tuple) -> Row {
        self.union.places.iter().map(|place| place.map(|place| tuple[place])).collect()
    }

    fn is_answered(&self, tuple: &Tuple) -> bool {
        self.answers.rows.contains(&self.row(tuple))
    }

    /// Takes the lower bound as answers, and returns the rest of the upper bound: of `pending`, or in the first
    /// round of the tuples that have a match in the first model.
    pub fn bound(&mut self, pending: Option<Vec<Tuple>>) -> Result<Tuples, Unknown> {
        let Plans { schema, plans, open_rules, .. } = self.plans;
        let forced = schema.at_root(&self.session.game, true);
        let mut rows = std::mem::take(&mut self.answers.rows);
        for plan in plans {
            let shown = self.union.places.iter().flatten().map(|&place| plan.head[place]).collect_vec();
            forced.search(self.setting(), plan, &[], &shown, |bindings| {
                rows.insert(self.union.places.iter().map(|&place| bindings[plan.head[place?]]).collect());
                true
            })?;
        }
        self.answers.rows = rows;
        if let Some(pending) = pending {
            return Ok(pending.into_iter().filter(|tuple| !self.is_answered(tuple)).collect());
        }
        let mut open = Tuples::default();
        if self.union.places.is_empty() && !self.answers.rows.is_empty() {
            return Ok(open);
        }
        let graph = if open_rules.is_empty() { None } else { Some(self.take_graph()?) };
        let mut note = |tuple| _ = !self.is_answered(&tuple) && open.insert(tuple);
        let held = schema.at_root(&self.session.game, false);
        if held.len() > forced.len() {
            plans.iter().try_for_each(|plan| held.heads(self.setting(), plan, &mut note))?;
        }
        for (graph, rule) in graph.iter().cartesian_product(open_rules) {
            graph.heads(self.setting(), &rule.relaxed, &mut note)?;
        }
        self.graph = graph;
        Ok(open)
    }

    /// Looks for a model without a match for each of `tuples`. Those that have none are answers.
    pub fn refute(&mut self, tuples: Tuples) -> Result<(), Unknown> {
        let (mut open, mut batch) = ((0..tuples.len()).collect_vec(), FIRST_BATCH);
        // Together they may add a quarter to the plans, so that few rounds lead to many.
        let share = PLANS_AT_ONCE.max(self.plans.plans.len() / (4 * tuples.len().max(1)));
        while !open.is_empty() {
            // There is a new model. Each tuple that is left has a match in it, by the plans noted here.
            let held = self.plans.schema.at_root(&self.session.game, false);
            let mut matched: IndexMap<usize, Vec<&Pattern>, FxBuildHasher> =
                open.drain(..).map(|index| (index, Vec::new())).collect();
            for plan in &self.plans.plans {
                held.heads(self.setting(), plan, |tuple| {
                    let own = tuples.get_index_of(&tuple).and_then(|index| matched.get_mut(&index));
                    own.into_iter().for_each(|own| own.push(plan));
                })?;
            }
            for (&index, own) in &matched {
                if own.is_empty() { self.examine(&tuples[index], share)? } else { open.push(index) }
            }
            self.graph = None;

            while !open.is_empty() {
                let asked = open.split_off(open.len().saturating_sub(batch));
                let mut asked =
                    asked.into_iter().filter(|&index| !self.is_answered(&tuples[index])).collect_vec();
                if asked.is_empty() {
                    continue;
                }
                for index in &asked {
                    for plan in std::mem::take(&mut matched[index]) {
                        self.deny(Denial::new(*index), &held, plan, &tuples[*index])?;
                    }
                }
                let claims = asked.iter().map(|&index| Denial::new(index).positive()).collect_vec();
                let Answer::Lost(core) = self.session.game.ask(&claims, &self.session.budget)? else {
                    batch = batch.saturating_mul(2);
                    open.extend(asked);
                    break;
                };
                batch = asked.len().div_ceil(2);
                if asked.len() == 1 || core.len() == 1 {
                    let blamed = claims.iter().position(|claim| core.contains(claim)).unwrap_or(0);
                    let row = self.row(&tuples[asked.remove(blamed)]);
                    self.answers.rows.insert(row);
                }
                open.extend(asked);
            }
        }
        Ok(())
    }

    /// Adds matches of `plan` for `tuple` to `denial`.
    fn deny(&mut self, denial: Denial, held: &Tables, plan: &Pattern, tuple: &Tuple) -> Result<(), Unknown> {
        let all = plan.parts.iter().flat_map(|part| part.ends()).unique().collect_vec();
        let mut matches = Vec::new();
        held.search(self.setting(), plan, tuple, &all, |bindings| {
            matches.push(self.plans.schema.facts_of(
                &self.session.game,
                &self.plans.definitions,
                plan,
                bindings,
            ));
            matches.len() < MATCHES_AT_ONCE
        })?;
        matches.into_iter().for_each(|facts| self.session.game.deny(denial, facts));
        Ok(())
    }

    fn take_graph(&mut self) -> Result<Tables, Unknown> {
        self.graph.take().map(Ok).unwrap_or_else(|| {
            let model = self.session.game.model(self.kb.terms.properties.len());
            self.plans.schema.in_graph(model, &self.plans.dialect, &self.session.budget)
        })
    }

    /// No plan has a match for `tuple` in the last model. That refutes it, unless plans are missing: then it gains
    /// its `share` of them.
    fn examine(&mut self, tuple: &Tuple, share: usize) -> Result<(), Unknown> {
        if self.plans.open_rules.is_empty() || self.is_answered(tuple) {
            return Ok(());
        }
        let graph = self.take_graph()?;
        let (mut is_waiting, mut gap) = (false, None);
        for (index, rule) in self.plans.open_rules.iter().enumerate() {
            if !graph.has_match(self.setting(), &rule.relaxed, tuple)? {
                continue;
            }
            let lacks_plan = !self.plans.plans.contains(&rule.plan)
                && graph.has_match(self.setting(), &rule.pattern.on_individuals(), tuple)?;
            let is_due = rule.gap.is_some() || self.plans.plans.len() + self.gained.len() >= LISTING_FROM;
            if !(lacks_plan && is_due || self.given_up.contains_key(&index)) {
                let before = self.gained.len();
                match self.rewrite(&graph, rule, tuple, share) {
                    Err(Unknown::Limit(limit)) => {
                        self.given_up.insert(index, limit);
                        is_waiting |= self.gained.len() > before;
                    }
                    found => is_waiting |= found?,
                }
            }
            if lacks_plan && (is_due || self.given_up.contains_key(&index)) {
                self.gained.insert(rule.plan.clone());
                is_waiting = true;
            }
            gap = gap.or(rule.gap.map(String::from)).or_else(|| self.given_up.get(&index).cloned());
        }
        self.graph = Some(graph);
        if is_waiting {
            self.waiting.push(tuple.clone());
        } else if let Some(gap) = gap {
            self.answers.undecided.push((self.row(tuple), gap));
        }
        Ok(())
    }

    /// Gains about `wanted` plans of `rule` that have a match for `tuple` in `graph`. Returns whether the game lacks any.
    fn rewrite(
        &mut self,
        graph: &Tables,
        rule: &OpenRule,
        tuple: &Tuple,
        wanted: usize,
    ) -> Result<bool, Unknown> {
        let plans = self.plans;
        let mut rewriting = Rewriting::new(&plans.dialect, &rule.pattern);
        let mut found = 0;
        while found < wanted
            && let Some(forest) = rewriting.next(|pattern| graph.has_match(self.setting(), pattern, tuple))?
        {
            // Different groundings may roll up alike, so only a search that came to its end proves anything.
            let (linked, mut limit) = (forest.linked(&plans.dialect), wanted);
            loop {
                let mut groundings = Vec::new();
                graph.search(self.setting(), &forest, tuple, &linked, |bindings| {
                    let mut ground = forest.clone();
                    linked.iter().for_each(|&var| ground.set(var, constant(bindings[var])));
                    groundings.push(ground);
                    groundings.len() < limit
                })?;
                let is_whole = groundings.len() < limit;
                for ground in groundings {
                    let plan = plans.rolled(ground, &mut self.kb.terms);
                    if !plans.plans.contains(&plan) {
                        self.gained.insert(plan);
                        found += 1;
                    }
                }
                if is_whole || found > 0 {
                    break;
                }
                limit *= 4;
            }
        }
        Ok(found > 0)
    }
}

fn constant(thing: Option<Thing>) -> Kind {
    match thing {
        Some(Thing::Individual(individual)) => Kind::Individual(individual),
        Some(Thing::Value(literal)) => Kind::Literal(literal),
        _ => unreachable!("a linked variable is in an atom, and is a root or a value"),
    }
}
