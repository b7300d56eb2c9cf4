//! The promised verdicts are held against the reasoner, at sizes that it decides at once.

use clap::ValueEnum;
use itertools::{Itertools, iproduct};

use super::dice::Dice;
use super::{Answer, Dialect, Family, Knobs, Recipe, expected_verdict};
use engine::tasks::{Settings, check};
use formats::write::Syntax;
use syntax::Axiom;
use testing::{axioms, kb as parse};

fn recipe(family: Family, size: u64, seed: u64, answer: Option<Answer>) -> Recipe {
    Recipe { family, size, seed, answer, knobs: Knobs::default() }
}

fn text(recipe: Recipe) -> String {
    recipe.generate().and_then(|instance| instance.text(Syntax::Dl)).unwrap()
}

#[track_caller]
fn verdict(text: &str) -> &'static str {
    let (mut kb, settings) = (parse(text), Settings { budget: testing::budget(120), ..Settings::default() });
    match testing::on_threads(1, || check::is_consistent(&mut kb, &settings, &mut Default::default())) {
        Ok(true) => "consistent",
        Ok(false) => "inconsistent",
        Err(unknown) => panic!("{unknown}:\n{text}"),
    }
}

#[track_caller]
fn assert_as_expected(recipe: Recipe) {
    let text = text(recipe);
    assert_eq!(Some(verdict(&text)), expected_verdict(&text), "{recipe}");
}

#[test]
fn constructions_have_their_verdicts() {
    let families: [(Family, &[u64], &[f64]); 20] = [
        (Family::Counter, &[1, 2, 5], &[]),
        (Family::Numbers, &[1, 2, 7, 1_000_000_001], &[2.0, 3.0, 4.0]),
        (Family::Pigeonhole, &[1, 2, 4], &[]),
        (Family::PigeonholeNominals, &[1, 2, 4], &[]),
        (Family::Conjunctions, &[1, 2, 3], &[2.0, 5.0]),
        (Family::Turing, &[1, 2], &[]),
        (Family::University, &[10, 3000], &[0.0, 0.5]),
        (Family::Firm, &[1, 2], &[1.0, 2.0]),
        (Family::Council, &[1, 4], &[2.0, 3.0]),
        (Family::Roster, &[2, 3], &[1.0, 2.0]),
        (Family::Sudoku, &[2], &[0.0, 0.5, 1.0]),
        (Family::Residents, &[1, 9], &[2.0, 7.0]),
        (Family::Records, &[1, 120], &[1.0, 3.0]),
        (Family::Aliases, &[1, 20], &[]),
        (Family::Kin, &[2, 40], &[]),
        (Family::Grades, &[1, 30], &[1.0, 10.0]),
        (Family::Menus, &[1, 10], &[]),
        (Family::Sizes, &[2, 9], &[]),
        (Family::Molecules, &[1, 4], &[]),
        (Family::Tree, &[1, 5], &[]),
    ];
    for (family, sizes, hardnesses) in families {
        let hardnesses = hardnesses.iter().copied().map(Some).pad_using(1, |_| None);
        for (&size, hardness, answer, seed) in iproduct!(sizes, hardnesses, [Answer::Yes, Answer::No], 1..=2)
        {
            let knobs = Knobs { hardness, ..Knobs::default() };
            assert_as_expected(Recipe { knobs, ..recipe(family, size, seed, Some(answer)) });
        }
    }
    assert_as_expected(recipe(Family::Terminology, 100, 1, None));
}

#[test]
fn a_counter_has_no_shortcut() {
    let kb = text(recipe(Family::Counter, 3, 1, None));
    let reaches_the_end = |steps| verdict(&format!("{kb}a : {}E", "exists v.".repeat(steps))) == "consistent";
    assert_eq!((0..10).filter(|&steps| reaches_the_end(steps)).collect_vec(), [7]);
}

/// The 4 × 4 grid is given by name, which spares the reasoner the search for it.
#[test]
fn tiles_fit_a_tree_always_and_a_grid_only_as_promised() {
    let square = |x: usize, y: usize| if x + y == 0 { "origin".into() } else { format!("square{x}{y}") };
    let steps =
        iproduct!(0..3, 0..4).flat_map(|(a, b)| [(a, b, square(a + 1, b), 1), (b, a, square(b, a + 1), 2)]);
    let edge = |(x, y, to, i): (usize, usize, String, u8)| match (x + y) % 2 {
        0 => format!("({}, {to}) : r{i}e\n", square(x, y)),
        _ => format!("({to}, {}) : r{i}o\n", square(x, y)),
    };
    let grid: String = steps.map(edge).collect();
    for answer in [Answer::Yes, Answer::No] {
        let kb = text(recipe(Family::Tiling, 1, 1, Some(answer)));
        assert_eq!(Some(verdict(&format!("{kb}{grid}"))), expected_verdict(&kb));
        assert_eq!(verdict(&kb.replace("{corner}", "top")), "consistent");
        assert_eq!(verdict(&kb.replace("{corner}", "bottom")), "inconsistent");
    }
}

#[test]
fn a_planted_model_makes_dense_axioms_consistent() {
    let dialects = Dialect::value_variants().iter().map(|&logic| (Family::Random, Some(logic), None));
    for (family, logic, depth) in dialects.chain([(Family::Modal, None, Some(1))]) {
        let knobs = Knobs { logic, depth, hardness: Some(if logic.is_some() { 20.0 } else { 100.0 }) };
        let with = |answer, seed| Recipe { knobs, ..recipe(family, 4, seed, answer) };
        assert_as_expected(with(Some(Answer::Yes), 1));
        assert_eq!(expected_verdict(&text(with(None, 1))), None);
        assert!((1..10).any(|seed| verdict(&text(with(None, seed))) == "inconsistent"), "{}", with(None, 1));
    }
}

#[test]
fn sizes_are_exact() {
    for size in [100, 777, 20_000] {
        assert_eq!(
            parse(&text(recipe(Family::Terminology, size, 1, None))).terms.classes.len(),
            size as usize
        );
        let kb = parse(&text(recipe(Family::University, size, 1, Some(Answer::No))));
        let assertions =
            kb.axioms().filter(|axiom| matches!(axiom, Axiom::Instance(..) | Axiom::Related(..)));
        assert_eq!(assertions.count(), size as usize);
    }
}

#[test]
fn a_third_of_a_terminology_is_defined() {
    let defined = text(recipe(Family::Terminology, 30_000, 1, None)).matches("==").count();
    assert!((9000..11_000).contains(&defined), "{defined}");
}

#[test]
fn functional_syntax_keeps_the_axioms_and_the_verdict() {
    for family in [Family::Counter, Family::Terminology, Family::Query] {
        let instance = recipe(family, 100, 1, None).generate().unwrap();
        let [dl, owl] = [Syntax::Dl, Syntax::Functional].map(|syntax| instance.text(syntax).unwrap());
        // The writer sorts axioms and their operands, so the two are compared as it writes them.
        let written = |text: &str| {
            let mut bytes = Vec::new();
            formats::write::write(&parse(text), Syntax::Functional, &mut bytes).unwrap();
            String::from_utf8(bytes).unwrap()
        };
        assert_eq!(axioms(&parse(&owl)).len(), axioms(&parse(&dl)).len());
        assert_eq!((written(&owl), expected_verdict(&owl)), (written(&dl), expected_verdict(&dl)));
    }
}

/// The first block of ChaCha8 under the zero key starts with the bytes 3e 00 ef 2f 89 5f 40 d6.
#[test]
fn the_dice_follow_the_chacha_stream() {
    assert_eq!(Dice::new(0).below(1 << 16), 0xd640);
}

/// Published figures name only a recipe, so its text must never change.
#[test]
fn a_recipe_always_gives_the_same_text() {
    let fingerprint = |family: &Family| {
        let mut checksum = flate2::Crc::new();
        checksum.update(text(recipe(*family, family.spec().default_size, 7, None)).as_bytes());
        checksum.sum()
    };
    let expected: [u32; 25] = [
        1434764729, 55872656, 1605074271, 1157416732, 3734400150, 2304411346, 3467992698, 3736844967,
        390354980, 3949406035, 2284051011, 3743450651, 362772192, 615206655, 2721783339, 3235855670,
        1893362104, 2243226723, 4230886511, 1075779238, 326432696, 1165855162, 1492156203, 2596256202,
        2638584454,
    ];
    assert_eq!(Family::value_variants().iter().map(fingerprint).collect_vec(), expected);
}
