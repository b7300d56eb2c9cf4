//! Finding the matches of a pattern in tables of facts, by indexed joins.

use rustc_hash::{FxHashMap, FxHashSet};

use super::answers::{Binding, Tuple};
use crate::reduce::rewriting::{Definitions, Pattern, QueryAtom, Var, VarSort};
use base::budget::{Budget, Unknown};
use base::index::IdVec;
use syntax::{Class, Concept, DataProperty, DataRange, Property, Terms};

/// The fewest steps of a search whose result is worth keeping.
const KEPT_FROM: u64 = 16;

/// What a table lists. A set is listed as pairs of a binding with itself.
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
    /// The relation that `atom` asks for.
    pub fn of(atom: QueryAtom, definitions: &Definitions) -> Self {
        match atom {
            QueryAtom::Concept(_, Concept::TOP) => Self::Everything,
            QueryAtom::Concept(_, concept) => Self::Class(definitions.class_of(concept)),
            QueryAtom::Role(_, property, _) => Self::Role(property),
            QueryAtom::Data(_, property, _) => Self::Data(property),
            QueryAtom::Range(_, range) => Self::Range(range),
            QueryAtom::Same(..) => Self::Same,
        }
    }
}

/// A row of a table.
pub(super) type Pair = [Binding; 2];

/// The pairs of a relation, sorted by their first bindings and by their second.
type Table = [Vec<Pair>; 2];

/// What each variable stands for.
pub(super) type Bindings = IdVec<Var, Option<Binding>>;

/// Facts to match patterns in.
pub(super) struct Tables {
    tables: FxHashMap<Relation, Table>,
    /// Whether every role joins all pairs.
    joins_all: bool,
}

/// What a join needs besides its tables.
#[derive(Clone, Copy)]
pub(super) struct JoinContext<'a> {
    pub terms: &'a Terms,
    pub definitions: &'a Definitions,
    pub budget: &'a Budget,
    /// Whether a variable of the head may stand for an anonymous individual of the input.
    pub answers_anonymous: bool,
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
        context: JoinContext,
        pattern: &Pattern,
        head: &[Binding],
        wanted: &[Var],
        mut found: impl FnMut(&Bindings) -> bool,
    ) -> Result<(), Unknown> {
        let constant = |var| match pattern.sort(var) {
            VarSort::Individual(individual) => Some(Binding::Individual(individual)),
            VarSort::Literal(literal) => Some(Binding::Value(literal)),
            _ => None,
        };
        let bindings = pattern.vars().map(constant).collect();
        let ((seen, known, is_over, steps), found) = (Default::default(), &mut found);
        let mut join = Join { context, pattern, wanted, bindings, seen, known, found, is_over, steps };
        if !pattern.head.iter().zip(head).all(|(&var, &binding)| join.bind(var, binding)) {
            return Ok(());
        }
        let mut goals = Vec::new();
        for &atom in &pattern.atoms {
            let relations = match atom {
                QueryAtom::Role(from, _, to) if self.joins_all => {
                    [from, to].map(|end| (Relation::Everything, [end; 2])).into()
                }
                _ => vec![(Relation::of(atom, context.definitions), atom.ends())],
            };
            for (relation, ends) in relations {
                let Some(table) = self.tables.get(&relation) else { return Ok(()) };
                goals.push(Goal { number: goals.len(), table, ends });
            }
        }
        join.extend(&mut goals).map(drop)
    }

    /// Whether `pattern` has a match for `head`.
    pub fn has_match(
        &self,
        context: JoinContext,
        pattern: &Pattern,
        head: &[Binding],
    ) -> Result<bool, Unknown> {
        let mut has_match = false;
        self.search(context, pattern, head, &[], |_| !std::mem::replace(&mut has_match, true))?;
        Ok(has_match)
    }

    /// The ways to put constants for the `linked` variables of `forest` that have a match for `head`, at most `limit`.
    pub fn groundings(
        &self,
        context: JoinContext,
        forest: &Pattern,
        head: &[Binding],
        linked: &[Var],
        limit: usize,
    ) -> Result<Vec<Pattern>, Unknown> {
        let mut groundings = Vec::new();
        self.search(context, forest, head, linked, |bindings| {
            let mut ground = forest.clone();
            linked.iter().for_each(|&var| ground.set(var, constant(bindings[var])));
            groundings.push(ground);
            groundings.len() < limit
        })?;
        Ok(groundings)
    }

    /// Calls `found` on the head of each match of `pattern`.
    pub fn heads(
        &self,
        context: JoinContext,
        pattern: &Pattern,
        mut found: impl FnMut(Tuple),
    ) -> Result<(), Unknown> {
        self.search(context, pattern, &[], &pattern.head, |bindings| {
            found(pattern.head.iter().filter_map(|&var| bindings[var]).collect());
            true
        })
    }
}

fn constant(binding: Option<Binding>) -> VarSort {
    match binding {
        Some(Binding::Individual(individual)) => VarSort::Individual(individual),
        Some(Binding::Value(literal)) => VarSort::Literal(literal),
        _ => unreachable!("a linked variable is in an atom, and is a root or a value"),
    }
}

/// An atom that is still to be matched, with the table of its relation.
#[derive(Clone, Copy)]
struct Goal<'a> {
    number: usize,
    table: &'a Table,
    ends: [Var; 2],
}

/// All that matters to the rest of a search.
#[derive(PartialEq, Eq, Hash)]
struct Subproblem {
    /// The number of each goal that is left, and what its ends stand for.
    goals: Vec<(usize, [Option<Binding>; 2])>,
    /// What the wanted variables stand for, while some are free.
    wanted: Vec<Option<Binding>>,
}

/// One backtracking search.
struct Join<'a> {
    context: JoinContext<'a>,
    pattern: &'a Pattern,
    wanted: &'a [Var],
    bindings: Bindings,
    /// The bindings of the wanted variables that have been reported.
    seen: FxHashSet<Tuple>,
    /// Whether each subproblem has a match. With this, a search is exponential only in the width of the pattern.
    known: FxHashMap<Subproblem, bool>,
    found: &'a mut dyn FnMut(&Bindings) -> bool,
    is_over: bool,
    steps: u64,
}

impl Join<'_> {
    /// Lets `var` stand for `binding`, if it can.
    fn bind(&mut self, var: Var, binding: Binding) -> bool {
        let is_allowed = match (self.pattern.sort(var), binding) {
            (VarSort::Named, Binding::Individual(individual)) => {
                let JoinContext { terms, answers_anonymous, .. } = self.context;
                !terms.individuals.is_hidden(individual)
                    || answers_anonymous && terms.is_anonymous(individual)
            }
            (VarSort::Any | VarSort::Root | VarSort::Individual(_), Binding::Individual(_))
            | (VarSort::Any | VarSort::Unnamed, Binding::Unnamed(_))
            | (VarSort::Value | VarSort::Literal(_), Binding::Value(_)) => true,
            _ => false,
        };
        is_allowed && *self.bindings[var].get_or_insert(binding) == binding
    }

    /// The pairs of `goal` that agree with the bindings.
    fn candidates<'t>(&self, goal: Goal<'t>) -> &'t [Pair] {
        let narrow = |pairs: &'t [Pair], side: usize, binding: Binding| {
            let pairs = &pairs[pairs.partition_point(|pair| pair[side] < binding)..];
            &pairs[..pairs.partition_point(|pair| pair[side] == binding)]
        };
        // Unnamed elements are sorted last.
        let of_sort = |pairs: &'t [Pair], side: usize| {
            let named = || pairs.partition_point(|pair| !matches!(pair[side], Binding::Unnamed(_)));
            match self.pattern.sort(goal.ends[side]) {
                VarSort::Any => pairs,
                VarSort::Unnamed => &pairs[named()..],
                _ => &pairs[..named()],
            }
        };
        match goal.ends.map(|end| self.bindings[end]) {
            [Some(first), Some(second)] => narrow(narrow(&goal.table[0], 0, first), 1, second),
            [Some(first), None] => of_sort(narrow(&goal.table[0], 0, first), 1),
            [None, Some(second)] => of_sort(narrow(&goal.table[1], 1, second), 0),
            [None, None] => {
                std::cmp::min_by_key(of_sort(&goal.table[0], 0), of_sort(&goal.table[1], 1), |pairs| {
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
            self.context.budget.check()?;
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
            && let Some(&has_match) = self.known.get(&self.subproblem(goals))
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
            self.known.insert(self.subproblem(goals), has_match);
        }
        Ok(has_match)
    }

    fn subproblem(&self, goals: &[Goal]) -> Subproblem {
        let goals = goals.iter().map(|goal| (goal.number, goal.ends.map(|end| self.bindings[end])));
        let wanted = self.wanted.iter().map(|&var| self.bindings[var]);
        let is_open = wanted.clone().any(|binding| binding.is_none());
        Subproblem { goals: goals.collect(), wanted: wanted.filter(|_| is_open).collect() }
    }

    fn report(&mut self, wanted: Option<Tuple>) {
        self.seen.extend(wanted);
        self.is_over = !(self.found)(&self.bindings);
    }
}
