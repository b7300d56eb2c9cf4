//! The role hierarchy.

use itertools::Itertools;
use syntax::*;
use testing::roles::{basic, rules};

#[test]
fn supers_follow_inverses_and_split_boolean_sides() {
    let mut kb = rules("r S&t, s|v u, t&u w");
    let rbox = RBox::new(&kb);
    let mut roles = |text: &str| text.split(' ').map(|r| basic(&mut kb.terms, r)).sorted().collect_vec();
    assert_eq!(rbox.supers(roles("r")[0]), roles("r S t U"));
    assert_eq!(rbox.supers(roles("V")[0]), roles("V U"));
}

#[test]
fn non_simplicity_climbs_and_names_its_shortest_line() {
    let mut kb = rules("t a, a b, b p, t p, t t t, s&p q, s s c, s t, t E, E t");
    let rbox = RBox::new(&kb);
    let [s, p, q, c, e] = ["s", "p", "q", "c", "e"].map(|name| basic(&mut kb.terms, name));
    assert!(rbox.is_simple(s.property()) && rbox.why_non_simple(s.property()).is_empty());
    assert_eq!(rbox.why_non_simple(q.property()), [4, 3, 5]);
    assert!(rbox.is_transitive(e) && !rbox.is_transitive(p));
    assert!(rbox.has_chains(c.property()) && !rbox.has_chains(q.property()));
}

#[test]
fn regular_and_irregular_chains() {
    for regular in ["r s r, s r r, r r r", "r R, r s r", "r e, e r, e s r", "r s r r", "r s t, t r"] {
        assert_eq!(RBox::new(&rules(regular)).irregular(), None, "{regular}");
    }
    for (text, cycle) in [
        ("a b, s r s r", vec![1]),
        ("r s s, a b, s r r", vec![0, 2]),
        ("a r t, t u, x y, u b r", vec![0, 1, 3]),
        ("r R r", vec![0]),
    ] {
        let found = RBox::new(&rules(text)).irregular().map(|found| found.into_iter().sorted().collect());
        assert_eq!(found, Some(cycle), "{text}");
    }
}

#[test]
fn a_deep_hierarchy_needs_neither_stack_nor_closure() {
    let line = (0..100_000).map(|n| format!("r{n} r{}", n + 1)).join(",");
    let mut kb = rules(&format!("r0 r0 r0, {line}"));
    let top = basic(&mut kb.terms, "r100000");
    assert_eq!(RBox::new(&kb).why_non_simple(top.property()).len(), 100_001);
}
