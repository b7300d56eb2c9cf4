//! Finding the matches of a pattern in tables of facts, by indexed joins.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Thing, Tuple};
use crate::reduce::rewriting::{Definitions, Kind, Part, Pattern, Var};
use base::budget::{Budget, Unknown};
use base::index::IdVec;
use syntax::{Class, Concept, DataProperty, DataRange, Property, Terms};

/// The fewest steps of a search whose result is worth keeping.
const KEPT_FROM: u64 = 16;

/// What a table lists. A set is listed as pairs of a thing with itself.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Relation {
    Everything,
    Class(Class),
    Role(Property),
    Data(DataProperty),
    Range(DataRange),
    Same,
}

impl Relation {
    /// The relation that `part` asks for.
    pub fn of(part: Part, definitions: &Definitions) -> Self {
        match part {
            Part::Concept(_, Concept::TOP) => Self::Everything,
            Part::Concept(_, concept) => Self::Class(definitions.class_of(concept)),
            Part::Role(_, property, _) => Self::Role(property),
            Part::Data(_, property, _) => Self::Data(property),
            Part::Range(_, range) => Self::Range(range),
            Part::Same(..) => Self::Same,
        }
    }
}

/// Two things in a relation.
pub(super) type Pair = [Thing; 2];

/// The pairs of a relation, sorted by their first things and by their second.
type Table = [Vec<Pair>; 2];

/// What each variable stands for.
pub(super) type Bindings = IdVec<Var, Option<Thing>>;

/// Facts to match patterns in.
pub(super) struct Tables {
    tables: FxHashMap<Relation, Table>,
    /// Whether every role joins all pairs.
    joins_all: bool,
}

/// What a join needs besides its tables.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub terms: &'a Terms,
    pub definitions: &'a Definitions,
    pub budget: &'a Budget,
}

impl Tables {
    /// Indexes the pairs of each relation.
    pub fn new(pairs: FxHashMap<Relation, Vec<Pair>>, joins_all: bool) -> Self {
        let table = |mut pairs: Vec<Pair>| {
            pairs.sort_unstable();
            let mut by_second = pairs.clone();
            by_second.sort_by_key(|pair| pair[1]);
            [pairs, by_second]
        };
        Self {
            tables: pairs.into_iter().map(|(relation, pairs)| (relation, table(pairs))).collect(),
            joins_all,
        }
    }

    /// The number of facts.
    pub fn len(&self) -> usize {
        self.tables.values().map(|table| table[0].len()).sum()
    }

    /// Calls `found` on each way of binding the `wanted` variables in a match of `pattern`, until it returns false.
    /// Other variables may be unbound. `head` binds the variables of the head, if it is not empty.
    pub fn search(
        &self,
        setting: Setting,
        pattern: &Pattern,
        head: &[Thing],
        wanted: &[Var],
        mut found: impl FnMut(&Bindings) -> bool,
    ) -> Result<(), Unknown> {
        let constant = |var| match pattern.kind(var) {
            Kind::Individual(individual) => Some(Thing::Individual(individual)),
            Kind::Literal(literal) => Some(Thing::Value(literal)),
            _ => None,
        };
        let bindings = pattern.vars().map(constant).collect();
        let ((seen, known, is_over, steps), found) = (Default::default(), &mut found);
        let mut join = Join { setting, pattern, wanted, bindings, seen, known, found, is_over, steps };
        if !pattern.head.iter().zip(head).all(|(&var, &thing)| join.bind(var, thing)) {
            return Ok(());
        }
        let mut goals = Vec::new();
        for &part in &pattern.parts {
            let relations = match part {
                Part::Role(from, _, to) if self.joins_all => {
                    [from, to].map(|end| (Relation::Everything, [end; 2])).into()
                }
                _ => vec![(Relation::of(part, setting.definitions), part.ends())],
            };
            for (relation, ends) in relations {
                let Some(table) = self.tables.get(&relation) else { return Ok(()) };
                goals.push(Goal { number: goals.len(), table, ends });
            }
        }
        join.extend(&mut goals).map(drop)
    }

    /// Whether `pattern` has a match for `head`.
    pub fn has_match(&self, setting: Setting, pattern: &Pattern, head: &[Thing]) -> Result<bool, Unknown> {
        let mut has_match = false;
        self.search(setting, pattern, head, &[], |_| !std::mem::replace(&mut has_match, true))?;
        Ok(has_match)
    }

    /// Calls `found` on the head of each match of `pattern`.
    pub fn heads(
        &self,
        setting: Setting,
        pattern: &Pattern,
        mut found: impl FnMut(Tuple),
    ) -> Result<(), Unknown> {
        self.search(setting, pattern, &[], &pattern.head, |bindings| {
            found(pattern.head.iter().filter_map(|&var| bindings[var]).collect());
            true
        })
    }
}

#[derive(Clone, Copy)]
struct Goal<'a> {
    number: usize,
    table: &'a Table,
    ends: [Var; 2],
}

/// All that matters to the rest of a search.
#[derive(PartialEq, Eq, Hash)]
struct Rest {
    /// The number of each goal that is left, and what its ends stand for.
    goals: Vec<(usize, [Option<Thing>; 2])>,
    /// What the wanted variables stand for, while some are free.
    wanted: Vec<Option<Thing>>,
}

/// One backtracking search.
struct Join<'a> {
    setting: Setting<'a>,
    pattern: &'a Pattern,
    wanted: &'a [Var],
    bindings: Bindings,
    /// The bindings of the wanted variables that have been reported.
    seen: FxHashSet<Tuple>,
    /// Whether each rest has a match. With this, a search is exponential only in the width of the pattern.
    known: FxHashMap<Rest, bool>,
    found: &'a mut dyn FnMut(&Bindings) -> bool,
    is_over: bool,
    steps: u64,
}

impl Join<'_> {
    /// Lets `var` stand for `thing`, if it can.
    fn bind(&mut self, var: Var, thing: Thing) -> bool {
        let is_allowed = match (self.pattern.kind(var), thing) {
            (Kind::Named, Thing::Individual(individual)) => {
                !self.setting.terms.individuals.is_hidden(individual)
            }
            (Kind::Any | Kind::Root | Kind::Individual(_), Thing::Individual(_))
            | (Kind::Any | Kind::Unnamed, Thing::Unnamed(_))
            | (Kind::Value | Kind::Literal(_), Thing::Value(_)) => true,
            _ => false,
        };
        is_allowed && *self.bindings[var].get_or_insert(thing) == thing
    }

    /// The pairs of `goal` that agree with the bindings.
    fn candidates<'t>(&self, goal: Goal<'t>) -> &'t [Pair] {
        let narrow = |pairs: &'t [Pair], side: usize, thing: Thing| {
            let pairs = &pairs[pairs.partition_point(|pair| pair[side] < thing)..];
            &pairs[..pairs.partition_point(|pair| pair[side] == thing)]
        };
        // Unnamed elements are sorted last.
        let of_kind = |pairs: &'t [Pair], side: usize| {
            let named = || pairs.partition_point(|pair| !matches!(pair[side], Thing::Unnamed(_)));
            match self.pattern.kind(goal.ends[side]) {
                Kind::Any => pairs,
                Kind::Unnamed => &pairs[named()..],
                _ => &pairs[..named()],
            }
        };
        match goal.ends.map(|end| self.bindings[end]) {
            [Some(first), Some(second)] => narrow(narrow(&goal.table[0], 0, first), 1, second),
            [Some(first), None] => of_kind(narrow(&goal.table[0], 0, first), 1),
            [None, Some(second)] => of_kind(narrow(&goal.table[1], 1, second), 0),
            [None, None] => {
                std::cmp::min_by_key(of_kind(&goal.table[0], 0), of_kind(&goal.table[1], 1), |pairs| {
                    pairs.len()
                })
            }
        }
    }

    /// Matches `goals`, the one with the fewest candidates first. Returns whether the bindings so far lead to a
    /// match, or need not be extended because they have led to one before.
    fn extend<'t>(&mut self, goals: &mut Vec<Goal<'t>>) -> Result<bool, Unknown> {
        self.steps += 1;
        if self.steps % 1024 == 1 {
            self.setting.budget.check()?;
        }
        let wanted: Option<Tuple> = self.wanted.iter().map(|&var| self.bindings[var]).collect();
        if wanted.as_ref().is_some_and(|wanted| self.seen.contains(wanted)) {
            return Ok(true);
        }
        let options = goals.iter().map(|&goal| self.candidates(goal)).enumerate();
        let Some((at, candidates)) = options.min_by_key(|option| option.1.len()) else {
            self.report(wanted);
            return Ok(true);
        };
        let forks = candidates.len() > 1;
        if forks
            && !self.known.is_empty()
            && let Some(&has_match) = self.known.get(&self.rest(goals))
        {
            if has_match && wanted.is_some() {
                self.report(wanted);
            }
            return Ok(has_match);
        }
        let start = self.steps;
        let goal = goals.remove(at);
        let before = goal.ends.map(|end| self.bindings[end]);
        let mut has_match = false;
        for &[first, second] in candidates {
            has_match |=
                self.bind(goal.ends[0], first) && self.bind(goal.ends[1], second) && self.extend(goals)?;
            goal.ends.into_iter().zip(before).for_each(|(end, before)| self.bindings[end] = before);
            if self.is_over || has_match && wanted.is_some() {
                break;
            }
        }
        goals.insert(at, goal);
        if forks && self.steps - start >= KEPT_FROM {
            self.known.insert(self.rest(goals), has_match);
        }
        Ok(has_match)
    }

    fn rest(&self, goals: &[Goal]) -> Rest {
        let goals = goals.iter().map(|goal| (goal.number, goal.ends.map(|end| self.bindings[end])));
        let wanted = self.wanted.iter().map(|&var| self.bindings[var]);
        let is_open = wanted.clone().any(|thing| thing.is_none());
        Rest { goals: goals.collect(), wanted: wanted.filter(|_| is_open).collect() }
    }

    fn report(&mut self, wanted: Option<Tuple>) {
        self.seen.extend(wanted);
        self.is_over = !(self.found)(&self.bindings);
    }
}
