//! The solvers against the checker, against each other, and against trees that are tried one by one.

use std::convert::Infallible;

use automata::arena::{Method, NodeId, Solver};
use automata::*;
use fixedbitset::FixedBitSet;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const LIMIT: usize = 1 << 28;

/// A fixed seed, unless `PROPTEST_RNG_SEED` gives another.
fn seeded() -> ProptestConfig {
    let config = ProptestConfig { failure_persistence: None, ..ProptestConfig::default() };
    if config.rng_seed == RngSeed::Random {
        ProptestConfig { rng_seed: RngSeed::Fixed(1), ..config }
    } else {
        config
    }
}

fn game_of(positions: &[(bool, Vec<usize>)]) -> Game {
    let mut game = Game::default();
    for (builder, moves) in positions {
        let from = game.add_position(if *builder { Player::Builder } else { Player::Spoiler });
        moves.iter().for_each(|to| game.add_move(from, Position(to % positions.len())));
    }
    game
}

fn games(size: usize) -> impl Strategy<Value = Game> {
    vec((any::<bool>(), vec(0..size, 0..4)), 1..size).prop_map(|positions| game_of(&positions))
}

/// Automata with three states, on binary trees over two letters.
fn automata() -> impl Strategy<Value = Automaton> {
    let formula = (0..3usize, 0..3usize).prop_map(Formula::Atom).prop_recursive(2, 6, 3, |part| {
        prop_oneof![vec(part.clone(), 0..4).prop_map(Formula::And), vec(part, 0..3).prop_map(Formula::Or)]
    });
    vec(prop_oneof![1 => Just(Formula::FALSE), 3 => formula], 6)
        .prop_map(|table| Automaton::explore(2, 2, 0, |&state, letter| table[2 * state + letter.0].clone()).0)
}

fn trees() -> impl Strategy<Value = RegularTree> {
    let node = (0..2usize, vec(0..3usize, 2))
        .prop_map(|(letter, children)| TreeNode { letter: Letter(letter), children });
    vec(node, 3).prop_map(|nodes| RegularTree { nodes })
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn solutions_pass_the_checker(game in prop_oneof![9 => games(12), 1 => games(5000)]) {
        prop_assert_eq!(verify(&game, &solve(&game)), Ok(()));
    }

    #[test]
    fn both_methods_find_the_region_of_a_listed_game(game in prop_oneof![9 => games(12), 1 => games(5000)], workers in 1..4usize) {
        let region = solve(&game).region;
        for method in [Method::OnTheFly, Method::Global] {
            let graph = game.graph();
            let Ok(is_solved) = Solver::new(method, vec![(); workers]).solve(&game, &graph, &mut graph.nodes().collect());
            prop_assert!(is_solved);
            prop_assert_eq!(&graph.region(), &region);
            prop_assert!(graph.nodes().all(|node| graph.is_lost(node) != graph.is_won(node)));
            let played = solve(&graph.to_game()).region;
            prop_assert!(graph.nodes().all(|node| played[node.index()] == region[node.index()]));
        }
    }

    #[test]
    fn on_the_fly_decides_its_start_and_nothing_wrongly(game in games(40), workers in 1..4usize) {
        let (region, graph, start) = (solve(&game).region, game.graph(), NodeId::new(0));
        let mut starts = vec![start];
        let Ok(_) = Solver::new(Method::OnTheFly, vec![(); workers]).solve(&game, &graph, &mut starts);
        prop_assert_eq!((starts.is_empty(), graph.is_lost(start)), (region[0], !region[0]));
        prop_assert!(graph.region().is_subset(&region));
        prop_assert!(graph.nodes().all(|node| !graph.is_lost(node) || !region[node.index()]));
    }

    #[test]
    fn no_strategy_passes_for_a_wrong_region(game in games(8), flipped in 0..8usize, moves in vec(0..4usize, 8), rounds in vec(1..9usize, 8)) {
        let mut solution = solve(&game);
        solution.region.toggle(flipped % game.positions().len());
        for position in game.positions() {
            let choices = game.moves(position);
            let guess = choices.get(moves[position.0] % choices.len().max(1)).copied();
            solution.strategy[position.0] = solution.strategy[position.0].or(guess);
            solution.rounds[position.0].get_or_insert(rounds[position.0]);
        }
        prop_assert!(verify(&game, &solution).is_err());
    }

    #[test]
    fn a_language_is_empty_or_has_an_accepted_witness(automaton in automata(), trees in vec(trees(), 20)) {
        match automaton.accepted_tree(LIMIT)? {
            Some(witness) => prop_assert!(automaton.accepts(&witness)),
            None => prop_assert!(!trees.iter().any(|tree| automaton.accepts(tree))),
        }
    }

    #[test]
    fn an_intersection_accepts_what_both_accept(left in automata(), right in automata(), tree in trees()) {
        let both = left.intersection(&right);
        prop_assert_eq!(both.accepts(&tree), left.accepts(&tree) && right.accepts(&tree));
        if let Some(witness) = both.accepted_tree(LIMIT)? {
            prop_assert!(left.accepts(&witness) && right.accepts(&witness));
        }
    }

    /// A letter is a number. Each condition reads three of its bits, and looks up the successors that would do.
    #[test]
    fn elimination_agrees_with_the_game(
        size in prop_oneof![9 => 1..200usize, 1 => 9000..10_000usize],
        conditions in vec((0..11usize, vec(vec(0..10_000usize, 0..5), 8)), 0..4),
    ) {
        let column = |bit: usize| {
            let mut column = FixedBitSet::with_capacity(size);
            column.extend((0..size).filter(|letter| letter >> bit & 1 == 1));
            column
        };
        let table = LetterTable::new(size, &(0..14).map(column).collect::<Vec<_>>());
        let options = |condition: usize, letter: usize| {
            let (shift, options) = &conditions[condition];
            options[letter >> shift & 7].iter().map(move |option| option % size)
        };
        let mut elimination = Elimination::new(&table, conditions.len());
        let Ok(()) = elimination.run(|living| {
            let (living, conditions, table) = (living.clone(), &conditions, &table);
            move |condition: usize, letter: Letter| {
                let columns = (conditions[condition].0..).take(3).map(Column);
                let scope = columns.map(|column| (column, table.has(letter, column))).collect();
                let successor = options(condition, letter.0).find(|&option| living[option]);
                Ok::<_, Infallible>(Ruling { scope, successors: successor.map(|option| vec![(Letter(option), ())]) })
            }
        });

        let count = conditions.len();
        let letters = (0..size).map(|letter| (false, (0..count).map(|index| size + letter * count + index).collect()));
        let choices = (0..size * count).map(|index| (true, options(index % count, index / count).collect()));
        let solution = solve(&game_of(&letters.chain(choices).collect::<Vec<_>>()));
        for letter in table.letters() {
            prop_assert_eq!(elimination.living()[letter.0], solution.region[letter.0]);
            prop_assert_eq!(elimination.fall(letter).map(|fall| 2 * fall.round), solution.rounds[letter.0]);
            for condition in (0..count).filter(|_| solution.region[letter.0]) {
                let successor = elimination.successors(letter, condition).unwrap()[0].0.0;
                prop_assert!(solution.region[successor] && options(condition, letter.0).any(|option| option == successor));
            }
        }
    }
}

#[test]
fn the_checker_names_each_kind_of_flaw() {
    // Builder stays at 0 or is stuck at 1. Spoiler, at 2, may loop for ever or go to 1.
    let game = game_of(&[(true, vec![0, 1]), (true, vec![]), (false, vec![2, 1])]);
    let flaw = |position: usize, to: usize| {
        let mut solution = solve(&game);
        solution.strategy[position] = Some(Position(to));
        verify(&game, &solution)
    };
    assert_eq!(flaw(0, 1), Err(Flaw::Escape(Position(0), Position(1))));
    assert_eq!(flaw(0, 2), Err(Flaw::NoMove(Position(0))));
    assert_eq!(flaw(2, 2), Err(Flaw::NoProgress(Position(2), Position(2))));
    assert_eq!(verify(&Game::default(), &solve(&game)), Err(Flaw::WrongSize));
}

#[test]
fn the_subset_construction_keeps_to_its_limit() {
    let (automaton, _) = Automaton::explore(1, 1, 0, |&state, _| Formula::Atom((1, (state + 1) % 10)));
    assert_eq!(automaton.accepted_tree(5), Err(TooLarge));
    assert_eq!(automaton.accepted_tree(10).unwrap().unwrap().nodes.len(), 10);
}
