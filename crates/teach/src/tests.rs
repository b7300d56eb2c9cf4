//! The games that are shown, held against the engines, and played to the end.

use automata::{Player, verify};
use proptest::prelude::*;

use super::arena::Arena;
use super::catalogue::{LESSONS, counter};
use super::explicit::Explicit;
use super::lazy::Lazy;
use super::letters;
use super::notation::{self, textbook};
use super::play::play;
use super::study::Study;
use crate::automaton_syntax;
use base::budget::{Budget, Unknown};
use checker::check;
use engine::tasks::check::is_consistent;
use engine::tasks::{Log, Settings};
use formats::write::{NameStyle, show_axiom};
use testing::generate::{Logic, cases, cases_of_size};
use testing::{kb, seeded, tested_on};

/// Tries every sequence of moves that starts with `typed`, and counts the plays that the student wins and loses.
fn all_plays(arena: &Arena, student: Player, typed: &str) -> [usize; 2] {
    let mut output = Vec::new();
    if let Some(winner) = play(arena, student, typed.as_bytes(), &mut output).unwrap() {
        return if winner == student { [1, 0] } else { [0, 1] };
    }
    let output = String::from_utf8(output).unwrap();
    let offered =
        output.rsplit("\nAt ").next().unwrap().lines().filter(|line| line.starts_with("  ")).count();
    let plays = (1..=offered).map(|number| all_plays(arena, student, &format!("{typed}{number}\n")));
    plays.fold([0, 0], |sum, plays| [sum[0] + plays[0], sum[1] + plays[1]])
}

#[test]
fn in_each_lesson_one_side_can_win_and_the_other_always_loses() {
    for entry in LESSONS {
        let arena = match automaton_syntax::read(entry.name, entry.source) {
            Ok(automaton) => automaton.emptiness().unwrap().arena,
            Err(_) => Study::new(&kb(entry.source), &Settings::default()).unwrap().arena().unwrap(),
        };
        for student in [Player::Builder, Player::Spoiler] {
            let [won, lost] = all_plays(&arena, student, "");
            assert!(won + lost > 0);
            assert_eq!(won > 0, student == arena.winner(), "{} as {student:?}", entry.name);
        }
    }
}

#[test]
fn the_counter_lesson_is_the_first_of_its_family() {
    assert!(include_str!("lessons/counter.dl").ends_with(&counter(2)));
}

#[test]
fn symbols_replace_keywords_but_not_parts_of_names() {
    let ascii =
        r#"order and not `a or \` b` <= exists inv(<x:top/or>).(ex:and or atmost 2 d.int[<= 3]) or {"not "}"#;
    assert_eq!(
        textbook(ascii),
        r#"order ⊓ ¬`a or \` b` ⊑ ∃<x:top/or>⁻.(ex:and ⊔ ≤2 d.int[<= 3]) ⊔ {"not "}"#
    );
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_textbook_spelling_reads_back_as_the_same_axioms(case in cases(Logic::SROIQ_BOOLEAN)) {
        let original = case.kb();
        let again = kb(&original.axioms().map(|axiom| notation::axiom(&original, axiom) + "\n").collect::<String>());
        let [original, again] = [&original, &again]
            .map(|kb| kb.axioms().map(|axiom| show_axiom(kb, axiom, NameStyle::Labels)).collect::<Vec<_>>());
        prop_assert_eq!(original, again);
    }
}

#[test]
fn the_game_of_letters_has_the_winner_of_the_explicit_engine() {
    let small = prop_oneof![
        cases_of_size(Logic::ALC, 8),
        cases_of_size(Logic::SHQ, 7),
        cases_of_size(Logic::SHOQ_CONJ, 7)
    ];
    tested_on(50, 150, small, |case| {
        let (kb, budget) = (case.kb(), Budget::default());
        let games = Explicit::new(&kb, &budget).and_then(|explicit| {
            Ok((explicit.construction.play(&budget)?, letters::game(&explicit, &budget)?))
        });
        if matches!(&games, Err(Unknown::Limit(cause)) if !cause.contains("strategy")) {
            return Ok(false);
        }
        let (outcome, (arena, model)) = games?;
        verify(&arena.game, &arena.solution)?;
        prop_assert_eq!(arena.winner() == Player::Builder, outcome.model.is_some());
        prop_assert_eq!(model.is_some(), outcome.model.is_some());
        model.iter().try_for_each(|model| check(&kb, model))?;
        Ok(true)
    });
}

#[test]
fn the_trace_has_the_winner_of_the_lazy_engine() {
    tested_on(90, 150, prop_oneof![cases(Logic::SHOIQ_PRODUCT), cases(Logic::SROIQ)], |case| {
        let (kb, settings) = (case.kb(), Settings::default());
        let (lazy, model) = match Lazy::new(&kb, &settings) {
            Err(undecided) if !undecided.is_unsupported() => return Ok(false),
            played => played?,
        };
        let verdict = is_consistent(&mut kb.clone(), &settings, &mut Log::default())?;
        prop_assert_eq!((lazy.arena()?.winner() == Player::Builder, model.is_some()), (verdict, verdict));
        model.iter().try_for_each(|model| check(&kb, model))?;
        Ok(true)
    });
}
