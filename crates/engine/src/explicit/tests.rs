use super::relaxation::Relaxations;
use super::*;
use checker::check;
use testing::kb;

fn consistent(kb: &Kb) -> bool {
    let model = decide(kb, &Budget::default()).unwrap().model;
    model.inspect(|model| check(kb, model).unwrap()).is_some()
}

/// Asserts that the lines of `text` have no model, and that they have one without the last.
fn last_line_clashes(text: &str) -> [Kb; 2] {
    let both = [text, text.rsplit_once('\n').map_or("", |split| split.0)].map(kb);
    assert_eq!(both.each_ref().map(consistent), [false, true], "{text}");
    both
}

#[test]
fn the_automaton_and_the_engine_mend_the_paper() {
    for text in [
        "top <= exists r.A\nA <= bottom",
        "a : atleast 2 r.A\nA <= {o}",
        "a : exists r.{a} and exists s.{a}\na : forall (r and s).bottom",
        "a : exists r.({o} and exists s.top)\no : forall s.bottom",
        "a : atleast 2 r.top and atmost 2 r.top\na : atmost 1 r.top",
        "a : atmost 1 r.top\n(a, a) : r\n(a, b) : r\na != b",
    ] {
        for (kb, expected) in last_line_clashes(text).iter().zip([false, true]) {
            let Relaxations { automaton, symbols, states } =
                Relaxations::new(&Construction::new(kb, &Budget::default()).unwrap()).unwrap();
            assert_eq!((symbols.len(), states.len()), (automaton.letters().len(), automaton.states().len()));
            let tree = automaton.accepted_tree(1 << 26).unwrap();
            assert_eq!(tree.map(|tree| automaton.accepts(&tree)), expected.then_some(true), "{text}");
        }
    }
}

#[test]
fn a_universal_restriction_follows_a_transitive_subrole_to_any_depth() {
    last_line_clashes(
        "role t <= r\na : forall r.C and exists t.exists t.exists t.exists t.not C\ntransitive t",
    );
    last_line_clashes(
        "role t <= r\ntop <= atmost 0 r.C or D\na : not D and exists t.exists t.exists t.C\ntransitive t",
    );
}

#[test]
fn conjuncts_meet_at_nominals_only() {
    last_line_clashes("a : exists t.exists t.{b} and exists r.{b} and forall (r and t).bottom\ntransitive t");
    let paths = "transitive t\ntransitive u\na : forall (t and u).bottom and exists t.exists t.B and exists u.exists u.B";
    last_line_clashes(&format!("{paths}\nB <= {{b}}"));
    last_line_clashes("a : exists t.exists t.{b}\n(a, b) : not t\ntransitive t");
}

#[test]
fn numbers_stay_in_binary() {
    last_line_clashes(
        "a : atleast 3000000000000 r.A and atleast 3000000000000 r.B and atmost 5999999999999 r.top\nA <= not B",
    );
}

#[test]
fn names_are_unique_on_request() {
    let mut kb = kb("functional r\n(a, b) : r\n(a, c) : r");
    assert!(consistent(&kb));
    kb.unique_names = true;
    assert!(!consistent(&kb));
}

#[test]
fn each_fallen_letter_has_a_round_and_a_reason() {
    let budget = Budget::default();
    let construction =
        Construction::new(&kb("A <= exists r.B\nB <= exists r.C\nC <= bottom"), &budget).unwrap();
    let mut game = construction.start();
    construction.eliminate(&mut game, &budget).unwrap();
    assert_eq!(game.falls().iter().map(|fall| fall.round).collect::<Vec<_>>(), [1, 2]);
    for letter in construction.alphabet.table.letters() {
        assert_ne!(game.living()[letter.0], game.fall(letter).is_some());
    }
}

#[test]
fn other_logics_are_refused_with_construct_and_place() {
    for (text, construct) in [
        ("A <= exists inv(r).B", "an inverse role"),
        ("A <= forall (not r).B", "a negated role"),
        ("role r / s <= u", "a role chain"),
        ("A * B <= r", "a concept product"),
        ("A <= atmost 1 t.B", "a non-simple role under a number restriction"),
    ] {
        let refusal = decide(&kb(&format!("transitive t\n{text}")), &Budget::default()).unwrap_err();
        assert_eq!(refusal, Unknown::Unsupported(format!("test.dl:2: {construct} lies outside SHOQ⊓")));
    }
}

#[test]
fn large_alphabets_are_refused() {
    for classes in [40, 100, 2000] {
        let text: String = (0..classes).map(|index| format!("A{index} <= exists r.top\n")).collect();
        assert!(matches!(decide(&kb(&text), &Budget::default()), Err(Unknown::Limit(_))));
    }
}
