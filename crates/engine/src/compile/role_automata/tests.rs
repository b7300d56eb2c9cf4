use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rustc_hash::FxHashSet;

use super::*;
use testing::roles::{basic, role, rules};

const NAMES: [&str; 8] = ["a", "b", "c", "d", "A", "B", "C", "D"];

/// A path, with the roles on each of its edges as indexes into `NAMES`.
type Path = Vec<Vec<usize>>;

/// All `(from, role, to)` that `rules` derive on `path`, walking forwards only.
fn derive(rules: &[Vec<usize>], path: &Path) -> FxHashSet<(usize, usize, usize)> {
    let mirror = |rule: &Vec<usize>| {
        let (head, members) = rule.split_last().unwrap();
        members.iter().rev().chain([head]).map(|role| role ^ 4).collect_vec()
    };
    let rules = rules.iter().cloned().chain(rules.iter().map(mirror)).collect_vec();
    let edges = path.iter().enumerate().flat_map(|(at, roles)| roles.iter().map(move |&r| (at, r, at + 1)));
    let mut facts: FxHashSet<_> = edges.collect();
    loop {
        let known = facts.len();
        for (rule, from) in rules.iter().cartesian_product(0..path.len()) {
            let (&head, members) = rule.split_last().unwrap();
            let mut ends = vec![from];
            for &member in members {
                let step = |to: &usize| ends.iter().any(|&at| facts.contains(&(at, member, *to)));
                ends = (0..=path.len()).filter(step).collect();
            }
            facts.extend(ends.into_iter().map(|to| (from, head, to)));
        }
        if facts.len() == known {
            return facts;
        }
    }
}

fn automaton(text: &str, roles: &str) -> Result<Rc<RoleAutomaton>, Unknown> {
    let mut kb = rules(text);
    let roles = [role(&mut kb.terms, roles)];
    RoleAutomata::new(&kb, &RBox::new(&kb)).conjunction(&mut kb.terms, &roles)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn automata_accept_the_derivable_paths(
        axioms in prop::collection::vec(prop::collection::vec(prop_oneof![3 => 0..4usize, 1 => 4..8usize], 2..5), 1..5),
        paths in prop::collection::vec(prop::collection::vec(prop::collection::vec(0..8usize, 1..5), 1..7), 6),
        pair in [0..4usize, 0..8usize],
    ) {
        let mut kb = rules(&axioms.iter().map(|rule| rule.iter().map(|&r| NAMES[r]).join(" ")).join(","));
        let roles = NAMES.map(|name| role(&mut kb.terms, name));
        let rbox = RBox::new(&kb);
        let mut automata = RoleAutomata::new(&kb, &rbox);
        let derived = paths.iter().map(|path| derive(&axioms, path)).collect_vec();
        for asked in (0..8).map(|role| vec![role]).chain([pair.to_vec()]) {
            let parts = asked.iter().map(|&r| roles[r]).collect_vec();
            let Ok(automaton) = automata.conjunction(&mut kb.terms, &parts) else {
                prop_assert!(rbox.irregular().is_some());
                continue;
            };
            for (path, facts) in paths.iter().zip(&derived) {
                let mut states = vec![State::new(0)];
                for at in 0..path.len() {
                    let carried = |part| (0..8).any(|r| roles[r] == part && facts.contains(&(at, r, at + 1)));
                    let steps = states.iter().flat_map(|&state| &automaton.transitions[state]);
                    let open = steps.filter(|step| labels::conjuncts(&kb.terms, step.0).into_iter().all(carried));
                    states = open.map(|step| step.1).unique().collect();
                    let implied = asked.iter().all(|&r| facts.contains(&(0, r, at + 1)));
                    prop_assert_eq!(states.iter().any(|&state| automaton.accepts(state)), implied);
                }
            }
        }
    }
}

#[test]
fn automata_are_minimal() {
    for (text, role, states, transitions) in [
        ("r r r, s s s, s r, t s", "r", 2, 2),
        ("s s s, s r", "r", 3, 3),
        ("r r r, r R", "r", 2, 2),
        ("r r r, s s s", "r&s", 2, 2),
        ("r r r", "r&s", 2, 1),
        ("r r r", "r&*", 2, 2),
        ("r r r, s s s", "r|s", 3, 4),
    ] {
        let found = automaton(text, role).unwrap();
        assert_eq!((found.transitions.len(), found.size()), (states, states + transitions), "{text}: {role}");
    }
}

#[test]
fn boolean_members_are_labels_and_turn_with_the_chain() {
    let mut kb = rules("a&b * r");
    let (inverse, label) = (basic(&mut kb.terms, "R"), role(&mut kb.terms, "A&B"));
    let found = RoleAutomata::new(&kb, &RBox::new(&kb)).of(&mut kb.terms, inverse).unwrap();
    let first = found.transitions[State::new(0)].iter().find(|step| step.0 == Role::UNIVERSAL).unwrap();
    assert_eq!(found.transitions[first.1][0].0, label);
}

#[test]
fn what_has_no_automaton_is_unknown() {
    assert!(matches!(automaton("a r b r, r s", "S"), Err(Unknown::Unsupported(_))));
    assert!(matches!(automaton("a a a, a&b c r", "r"), Err(Unknown::Unsupported(_))));
    let widening = format!("{} s, {} t", "r ".repeat(1500), "s ".repeat(1500));
    assert!(matches!(automaton(&widening, "t"), Err(Unknown::Limit(_))));
}
