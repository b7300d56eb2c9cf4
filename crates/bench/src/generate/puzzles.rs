//! Small constructions, each of which is hard for one part of a reasoner. A single change flips the verdict.

use itertools::Itertools;

use super::dice::Dice;

/// An element with `number` successors of each of `kinds` kinds. No successor is of three kinds, so it takes
/// `⌈kinds · number / 2⌉` of them.
pub(super) fn numbers(number: u64, kinds: usize, is_consistent: bool) -> String {
    let mut out = String::new();
    for (first, second) in (0..kinds).flat_map(|second| (0..second).map(move |first| (first, second))) {
        (second + 1..kinds).for_each(|third| say!(out, "A{first} and A{second} and A{third} <= bottom"));
    }
    (0..kinds).for_each(|kind| say!(out, "a : atleast {number} r.A{kind}"));
    say!(out, "a : atmost {} r", (kinds as u64 * number).div_ceil(2) - u64::from(!is_consistent));
    out
}

/// The pigeonhole principle as clauses in random order. Its refutations by resolution are exponential.
pub(super) fn pigeonhole(holes: usize, is_consistent: bool, dice: &mut Dice) -> String {
    let pigeons = holes + usize::from(!is_consistent);
    let sits = |pigeon, hole| format!("Pigeon{pigeon}In{hole}");
    let somewhere = |pigeon| format!("a : {}\n", (0..holes).map(|hole| sits(pigeon, hole)).join(" or "));
    let mut clauses = (0..pigeons).map(somewhere).collect_vec();
    for (hole, second) in (0..holes).cartesian_product(0..pigeons) {
        clauses.extend(
            (0..second).map(|first| format!("disjoint {}, {}\n", sits(first, hole), sits(second, hole))),
        );
    }
    dice.shuffle(&mut clauses);
    clauses.concat()
}

/// The pigeonhole principle through nominals and an inverse-functional role.
pub(super) fn pigeonhole_with_nominals(holes: usize, is_consistent: bool) -> String {
    let pigeons =
        (0..holes + usize::from(!is_consistent)).map(|pigeon| format!("pigeon{pigeon}")).collect_vec();
    let mut out = String::new();
    say!(out, "inverse functional sitsIn");
    say!(out, "Pigeon <= exists sitsIn.{{{}}}", (0..holes).map(|hole| format!("hole{hole}")).join(", "));
    pigeons.iter().for_each(|pigeon| say!(out, "{pigeon} : Pigeon"));
    if pigeons.len() > 1 {
        say!(out, "different {}", pigeons.join(", "));
    }
    out
}

/// A path whose ends must not be joined by all of the roles `r0`, `r1`, ... Each has two transitive subroles, so
/// there are `2^conjuncts` ways to join them. A role joins the ends if one of its subroles holds at every step.
pub(super) fn conjunctions(conjuncts: usize, steps: usize, is_consistent: bool, dice: &mut Dice) -> String {
    let mut out = String::new();
    let mut path = vec![Vec::new(); steps];
    let broken = dice.below(conjuncts);
    for role in 0..conjuncts {
        let (gaps, whole) = (dice.distinct(2, steps), dice.below(2));
        for (side, gap) in gaps.into_iter().enumerate() {
            say!(out, "transitive t{role}_{side}\nrole t{role}_{side} <= r{role}");
            let has_gap = side != whole || (is_consistent && role == broken);
            for step in (0..steps).filter(|&step| !has_gap || step != gap) {
                path[step].push(format!("t{role}_{side}"));
            }
        }
    }
    for (step, roles) in path.iter().enumerate() {
        say!(out, "At{step} <= exists ({}).At{}", roles.join(" and "), step + 1);
    }
    let all = (0..conjuncts).map(|role| format!("r{role}")).join(" and ");
    say!(out, "a : At0 and forall ({all}).not At{steps}");
    out
}

/// A path of `length` elements from a red to a blue one, half named and half anonymous, and then a tail of
/// `tail` more. If all are red or blue, some red one is followed by a blue one, though it is not known which.
/// If one may be green, that need not happen.
pub(super) fn colouring(length: usize, tail: usize, is_entailed: bool, dice: &mut Dice) -> String {
    let mut out = String::new();
    let (named, last, loose) = (length / 2, length - 1, dice.between(1, length - 2));
    say!(out, "role next <= later\ntransitive later");
    say!(out, "At0 <= Red\nAt{last} <= Blue\nAt{} <= End", last + tail);
    for place in 1..last {
        let green = if place == loose && !is_entailed { " or Green" } else { "" };
        say!(out, "At{place} <= Red or Blue{green}");
    }
    (named - 1..last + tail).for_each(|place| say!(out, "At{place} <= exists next.At{}", place + 1));
    (0..named).for_each(|place| say!(out, "a{place} : At{place}"));
    (1..named).for_each(|place| say!(out, "(a{}, a{place}) : next", place - 1));
    out
}

/// The query for [`colouring`]: a red element, a blue one next to it, and `tail` later ones that close a cycle.
pub(super) fn colouring_query(tail: usize) -> String {
    let path = (0..tail).map(|step| format!("later(?y{step}, ?y{})", step + 1)).join(", ");
    format!("q() :- Red(?x), next(?x, ?y0), Blue(?y0), {path}, End(?y{tail}), later(?x, ?y{tail})\n")
}
