//! The two solvers against each other, on the arenas of random knowledge bases.

use automata::LetterArena;
use automata::arena::{Method, Solver};
use fixedbitset::FixedBitSet;
use proptest::prelude::*;

use super::{Answer, Game};
use crate::explicit::Construction;
use crate::explicit::moves::TransitionTest;
use crate::tasks::{Log, Session};
use crate::testing::generate::{Case, Logic, cases, cases_of_size};
use crate::testing::{patient, seeded};

fn any_case() -> impl Strategy<Value = Case> {
    prop_oneof![cases(Logic::SHIQ), cases(Logic::SHOI), cases(Logic::SHOQ_CONJ), cases(Logic::SROIQ)]
}

/// The game of `case` after `method` has solved it, and whether Builder won.
fn solved(case: &Case, method: Method) -> Result<(Game, bool), TestCaseError> {
    let session = Session::plain(&mut case.kb(), &patient(), &mut Log::default())?;
    let mut game = Game::solved_by(method, session.game.form().clone());
    let answer = game.ask(&[], &patient().budget)?;
    Ok((game, matches!(answer, Answer::Won)))
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn both_solvers_give_one_verdict_on_the_lazy_arena(case in any_case()) {
        prop_assert_eq!(solved(&case, Method::OnTheFly)?.1, solved(&case, Method::Global)?.1);
    }

    #[test]
    fn the_graph_of_lazy_play_solved_globally_has_the_reported_region(case in any_case()) {
        let (game, is_won) = solved(&case, Method::OnTheFly)?;
        let listed = game.graph.to_game();
        let solution = automata::solve(&listed);
        prop_assert_eq!(automata::verify(&listed, &solution), Ok(()));
        for node in game.graph.nodes() {
            prop_assert!(!game.graph.is_won(node) || solution.region[node.index()]);
            prop_assert!(!game.graph.is_lost(node) || !solution.region[node.index()]);
        }
        prop_assert!(!is_won || game.individuals.iter().all(|&node| game.graph.is_won(node)));
    }

    #[test]
    fn both_solvers_give_one_region_on_the_explicit_arena(case in cases_of_size(Logic::SHOQ_CONJ, 2)) {
        let budget = patient().budget;
        let construction = Construction::new(&case.kb(), &budget).ok();
        let construction = construction.filter(|built| built.alphabet.table.letters().len() <= 4096);
        let Some(construction) = construction else { return Err(TestCaseError::reject("too many letters")) };
        let mut elimination = construction.start();
        construction.eliminate(&mut elimination, &budget)?;

        let test_for = |living: &FixedBitSet| {
            let test = TransitionTest::new(&construction, living, &budget);
            move |condition, letter| test.run(condition, letter)
        };
        let arena = LetterArena::new(&construction.alphabet.table, construction.conditions.len(), test_for);
        for method in [Method::OnTheFly, Method::Global] {
            let graph = arena.graph();
            Solver::new(method, [arena.worker(), arena.worker()]).solve(&arena, &graph, &mut graph.nodes().collect())?;
            prop_assert_eq!(&graph.region(), elimination.living());
        }
    }
}
