//! Modal formulas whose smallest tree models are exponential.

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;

use super::{kb, patient, tested_on};
use crate::lazy::Statistics;
use crate::tasks::{Log, Session};

/// A quantified Boolean formula: for each variable whether it is universal, and clauses of variables with signs.
#[derive(Clone, Debug)]
struct Qbf {
    prefix: Vec<bool>,
    clauses: Vec<Vec<(usize, bool)>>,
}

fn literal((variable, sign): (usize, bool)) -> String {
    format!("{}V{variable}", if sign { "" } else { "not " })
}

fn boxes(count: usize) -> String {
    "forall r.".repeat(count)
}

impl Qbf {
    fn is_true(&self, values: &mut Vec<bool>) -> bool {
        let Some(&is_universal) = self.prefix.get(values.len()) else {
            return self
                .clauses
                .iter()
                .all(|clause| clause.iter().any(|&(variable, sign)| values[variable] == sign));
        };
        let branches = [false, true].map(|value| {
            values.push(value);
            let holds = self.is_true(values);
            values.pop();
            holds
        });
        if is_universal { branches == [true; 2] } else { branches != [false; 2] }
    }

    fn branch(&self, at: usize, next: &str) -> String {
        match self.prefix[at] {
            true => format!("exists r.({next} and V{at}) and exists r.({next} and not V{at})"),
            false => format!("exists r.{next}"),
        }
    }

    /// A terminology with a class for each level, in which values are passed down to the leaves (Ladner).
    fn by_levels(&self) -> String {
        let level = |at: usize| {
            let kept = (0..at).map(|old| {
                format!("L{at} and V{old} <= forall r.V{old}\nL{at} <= V{old} or forall r.not V{old}\n")
            });
            format!("L{at} <= {}\n{}", self.branch(at, &format!("L{}", at + 1)), kept.format(""))
        };
        let clauses = self
            .clauses
            .iter()
            .map(|clause| format!("({})", clause.iter().copied().map(literal).format(" or ")));
        format!(
            "w : L0\n{}L{} <= {}",
            (0..self.prefix.len()).map(level).format(""),
            self.prefix.len(),
            clauses.format(" and ")
        )
    }

    /// One concept, in which each clause is passed down until it is satisfied (Schmidt-Schauß and Smolka).
    fn by_clauses(&self) -> String {
        let tree = (0..self.prefix.len()).map(|at| format!("{}({})", boxes(at), self.branch(at, "top")));
        let clause = |clause: &Vec<(usize, bool)>| {
            let (mut text, mut depth) = (String::new(), 0);
            for &(variable, sign) in clause.iter().sorted() {
                text += &format!("{}({} or ", boxes(variable + 1 - depth), literal((variable, sign)));
                depth = variable + 1;
            }
            format!("{text}bottom{}", ")".repeat(clause.len()))
        };
        format!("w : {}", tree.chain(self.clauses.iter().map(clause)).format(" and "))
    }
}

fn decide(text: &str) -> (bool, Statistics) {
    let mut session = Session::plain(&mut kb(text), &patient(), &mut Log::default()).unwrap();
    (session.is_consistent().unwrap(), session.game.statistics())
}

#[test]
fn quantified_formulas_get_their_truth_values_from_shared_wins() {
    let clauses = vec(vec((0..9usize, any::<bool>()), 3..5), 4..16);
    let formulas = (vec(any::<bool>(), 9), clauses).prop_map(|(prefix, clauses)| Qbf { prefix, clauses });
    tested_on(50, 100, formulas, |formula| {
        let (is_true, mut has_shared) = (formula.is_true(&mut Vec::new()), false);
        for text in [formula.by_levels(), formula.by_clauses()] {
            let (verdict, work) = decide(&text);
            prop_assert_eq!(verdict, is_true, "{}", text);
            has_shared |= work.shared_wins > 0;
        }
        Ok(has_shared)
    });
}

#[test]
fn a_tree_with_a_billion_different_leaves_needs_few_positions() {
    let mut formula = Qbf { prefix: vec![true; 30], clauses: vec![vec![(3, true), (3, false)]] };
    let (verdict, work) = decide(&formula.by_levels());
    assert!(verdict && work.positions < 5000, "{work:?}");
    formula.clauses.push((0..30).map(|variable| (variable, variable % 3 == 0)).collect());
    let (verdict, work) = decide(&formula.by_levels());
    assert!(!verdict && work.positions < 5000, "{work:?}");
}

/// The negation of the formula `md_n` of Balsiger, Heuerding and Schwendimann, "A Benchmark Method for the
/// Propositional Modal Logics K, KT, S4".
fn modal_depth(size: usize, is_s4: bool) -> String {
    let diamonds = |count: usize, inner: String| {
        (0..count).fold(inner, |inner, _| format!("(exists r.{inner}{})", if is_s4 { " or P2" } else { "" }))
    };
    let path =
        |at: usize, inner: String| diamonds(at - 1, format!("forall r.{}", diamonds(size - at, inner)));
    let core = format!("(not P1 and exists r.{})", path(1, "P1".into()));
    let nested = (1..size).map(|last| (2..=last).fold(core.clone(), |inner, at| path(at, inner)));
    format!(
        "reflexive r\n{}w : not (P1 or {})",
        if is_s4 { "transitive r\n" } else { "" },
        nested.format(" or ")
    )
}

#[test]
fn deep_formulas_over_a_reflexive_role_get_small_models() {
    for is_s4 in [false, true] {
        let (verdict, work) = decide(&modal_depth(10, is_s4));
        assert!(verdict && work.positions < 1000, "{work:?}");
    }
}
