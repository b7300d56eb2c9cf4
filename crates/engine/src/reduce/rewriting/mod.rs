//! The query rewriting of Glimm, Horrocks and Sattler, "Unions of Conjunctive Queries in SHOQ".
//!
//! A query that SHOQ does not entail has a countermodel that is a forest: a tree below each individual, edges
//! from anywhere to the individuals, and what follows by transitivity. So the variables that stand for unnamed
//! elements can form a cycle only in ways that a *forest*, a query without such a cycle, spells out. Forests
//! roll up into concepts.
//!
//! The paper lists all collapsings and root choices. Here a guess is made only where a cycle calls for it, so a
//! query without cycles is its own only rewriting, and no rewriting is a mere special case of another's choice.
//!
//! Invariant: every rewriting implies its query, in any logic. In SHOQ⊓, each match in a forest model is a
//! match of some rewriting.

mod dialect;
mod pattern;
mod roll;

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashSet;

pub use self::dialect::Dialect;
pub use self::pattern::{Pattern, QueryAtom, Var, VarSort};
pub use self::roll::Definitions;
use base::budget::Unknown;

/// The most patterns that the rewriting of one rule may visit.
const MOST_PATTERNS: usize = 100_000;
/// The same beyond SHOQ⊓, where even the whole rewriting proves no tuple to be no answer.
const MOST_PATTERNS_BEYOND_SHOQ: usize = 5_000;

/// A kind of step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// A guess about where a variable lies. The atoms stay as they are.
    Placing,
    Collapsing,
    Nominal,
    Shortcut,
}

/// A depth-first search for the forests of one pattern.
pub struct Rewriting<'a> {
    dialect: &'a Dialect,
    /// Each with the number of steps before it.
    waiting: Vec<(usize, Stage, Pattern)>,
    seen: FxHashSet<Pattern>,
    visits: usize,
    /// The steps that led to the last forest.
    pub steps: Vec<(Stage, Pattern)>,
}

impl<'a> Rewriting<'a> {
    /// A search that has not begun.
    pub fn new(dialect: &'a Dialect, pattern: &Pattern) -> Self {
        let waiting = vec![(0, Stage::Placing, pattern.clone())];
        Self { dialect, waiting, seen: FxHashSet::default(), visits: 0, steps: Vec::new() }
    }

    /// The next forest. Patterns that are not `promising` are dropped with all their rewritings.
    pub fn next(
        &mut self,
        mut promising: impl FnMut(&Pattern) -> Result<bool, Unknown>,
    ) -> Result<Option<Pattern>, Unknown> {
        let most = if self.dialect.has_forest_models { MOST_PATTERNS } else { MOST_PATTERNS_BEYOND_SHOQ };
        while let Some((depth, stage, pattern)) = self.waiting.pop() {
            self.visits += 1;
            if self.visits > most {
                return Err(Unknown::Limit(format!("the rewriting takes more than {most} steps")));
            }
            if !pattern.has_order() || !self.seen.insert(pattern.clone()) || !promising(&pattern)? {
                continue;
            }
            self.steps.truncate(depth);
            self.steps.push((stage, pattern.clone()));
            let cycles = self.dialect.cycles(&pattern);
            if cycles.is_empty() {
                return Ok(Some(pattern));
            }
            let cases = [self.cases(&pattern, &cycles), self.cases_beyond_shoq(&pattern, &cycles)].concat();
            self.waiting.extend(cases.into_iter().rev().map(|(stage, case)| (depth + 1, stage, case)));
        }
        Ok(None)
    }

    /// The ways in which a forest model can match one fork of `cycles`, or one edge if they have no fork.
    fn cases(&self, pattern: &Pattern, cycles: &BTreeSet<Var>) -> Vec<(Stage, Pattern)> {
        let edges =
            pattern.edges().filter(|ends| ends.iter().all(|end| cycles.contains(end))).unique().collect_vec();
        let fork = edges.iter().enumerate().find_map(|(at, &first)| {
            edges[..at].iter().find(|second| second[1] == first[1]).map(|&second| [second, first])
        });
        let focus = fork.as_ref().map_or(&edges[..], |fork| &fork[..]);
        match (focus.iter().find(|&&[from, to]| !pattern.above.contains(&(from, to))), fork) {
            (Some(&[_, to]), _) if pattern.sort(to) == VarSort::Any => [VarSort::Unnamed, VarSort::Root]
                .map(|sort| (Stage::Placing, pattern.with(|case| case.set(to, sort))))
                .into(),
            // An edge to an unnamed element comes from above it, or is a path through the root of its tree.
            (Some(&[from, to]), _) => {
                let mut through_root = pattern.clone();
                let root = through_root.fresh(VarSort::Root);
                let downward = (Stage::Placing, pattern.with(|case| _ = case.above.insert((from, to))));
                let detours = self.detours(&through_root, from, root, to).into_iter();
                [downward].into_iter().chain(detours.map(|case| (Stage::Nominal, case))).collect()
            }
            // Two ancestors of one element are equal, or the path from one leads through the other.
            (None, Some([[first, to], [second, _]])) => {
                let through = |(upper, lower)| {
                    let ordered = pattern.with(|case| {
                        case.set(lower, VarSort::Unnamed);
                        case.above.insert((upper, lower));
                    });
                    self.detours(&ordered, upper, lower, to).into_iter().map(|case| (Stage::Shortcut, case))
                };
                let collapsed = (Stage::Collapsing, pattern.with(|case| case.merge(first, second)));
                [collapsed]
                    .into_iter()
                    .chain([(first, second), (second, first)].into_iter().flat_map(through))
                    .collect()
            }
            (None, None) => Vec::new(),
        }
    }

    /// Replaces each `r(from, to)` by `s(from, stop), s(stop, to)` for a transitive `s ⊑ r`, in all ways.
    fn detours(&self, pattern: &Pattern, from: Var, stop: Var, to: Var) -> Vec<Pattern> {
        let roles = pattern.roles(from, to).into_iter().filter(|role| !role.is_inverse()).collect_vec();
        let choices = roles.iter().map(|&role| self.dialect.transitive_below(role)).multi_cartesian_product();
        let detour = |transitive: Vec<_>| {
            pattern.with(|case| {
                roles.iter().for_each(|&role| _ = case.atoms.remove(&QueryAtom::edge(from, role, to)));
                let halves = |role| [QueryAtom::edge(from, role, stop), QueryAtom::edge(stop, role, to)];
                case.atoms.extend(transitive.into_iter().flat_map(halves));
            })
        };
        // If any are cut off, visiting the rest passes the limit.
        choices.take(MOST_PATTERNS + 1).map(detour).collect()
    }

    /// With inverse roles and loops, a cycle can also fold up against the direction of its edges. These cases
    /// find more certain answers, but not all.
    fn cases_beyond_shoq(&self, pattern: &Pattern, cycles: &BTreeSet<Var>) -> Vec<(Stage, Pattern)> {
        if self.dialect.has_forest_models || cycles.iter().any(|&var| pattern.sort(var) == VarSort::Unnamed) {
            return Vec::new();
        }
        let mut cases = Vec::new();
        for &var in cycles {
            cases.push((Stage::Placing, pattern.with(|case| case.set(var, VarSort::Root))));
            let own = pattern.neighbours(var);
            let is_near =
                |&&other: &&Var| own.contains(&other) || !own.is_disjoint(&pattern.neighbours(other));
            let near = cycles.range(..var).filter(is_near);
            cases.extend(near.map(|&other| (Stage::Collapsing, pattern.with(|case| case.merge(var, other)))));
        }
        cases
    }
}

impl Pattern {
    fn with(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut changed = self.clone();
        change(&mut changed);
        changed
    }

    /// Whether no variable lies above itself.
    fn has_order(&self) -> bool {
        let mut pairs = self.above.iter().collect_vec();
        while let Some(top) =
            pairs.iter().position(|(upper, _)| pairs.iter().all(|(_, lower)| lower != upper))
        {
            pairs.swap_remove(top);
        }
        pairs.is_empty()
    }
}
