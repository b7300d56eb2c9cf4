//! What is written is read back as the same axioms.

mod documents;

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::Union;
use proptest::test_runner::{Config, RngSeed};

use super::{Syntax, WriteError, write};
use crate::read::read_more;
use crate::read::tests::{axioms, input, parse};
use syntax::{Axiom, Kb, Statement};

type Text = BoxedStrategy<String>;

fn written(kb: &Kb, syntax: Syntax) -> String {
    let mut text = Vec::new();
    write(kb, syntax, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

fn one_of(choices: &'static [&'static str]) -> Text {
    select(choices).prop_map(str::to_owned).boxed()
}

/// One of `templates`, with each `$` and letter replaced by a value of the strategy that `holes` gives.
fn filled(templates: &[&'static str], holes: impl Fn(char) -> Text) -> Text {
    let fill = |template: &&'static str| {
        let pieces: Vec<_> = template.split('$').collect();
        let values: Vec<_> = pieces[1..].iter().map(|piece| holes(char::from(piece.as_bytes()[0]))).collect();
        let join = move |values: Vec<String>| {
            values
                .iter()
                .zip(&pieces[1..])
                .fold(pieces[0].to_owned(), |text, (value, piece)| text + value + &piece[1..])
        };
        values.prop_map(join).boxed()
    };
    Union::new(templates.iter().map(fill)).boxed()
}

/// Names that are keywords, need quoting or are puns, and literals that need escapes.
fn leaf(hole: char) -> Text {
    one_of(match hole {
        'C' => &["A", "`top`", "`a.b`", "range", "ex:1", "Größe'", "<urn:pun>", "top", "bottom"],
        'r' => &["r", "`self`", "label", "ex:r", "<urn:pun>", "universal", "bottom"],
        'R' => &["r", "inv(r)", "inv(ex:r)", "<urn:pun>", "universal"],
        'p' => &["p", "ex:p", "key", "owl:topDataProperty"],
        'a' => &["a", "A", "ex:a", "`7`", "rule"],
        'v' => {
            &["1", "-2.50", "1.0e3", "true", r#""""#, r#""a\"\\u{41}\n\t#)""#, r#""x"@en-gb"#, r#""1"^^T"#]
        }
        'x' => &["?<urn:x>", "?ex:y", "a"],
        'y' => &["?<urn:v>", "5"],
        'n' => &["0", "2", "18446744073709551615"],
        _ => &[
            "xsd:int",
            "rdfs:Literal",
            "T",
            "xsd:integer[> 1, <= 5]",
            r#"xsd:string[length 2, langRange "en"]"#,
        ],
    })
}

fn statement(syntax: Syntax) -> Text {
    let role = match syntax {
        Syntax::Dl => leaf('R')
            .prop_recursive(2, 4, 2, |inner| {
                filled(&["(not $R)", "($R and $R)", "($R or $R)"], |_| inner.clone())
            })
            .boxed(),
        _ => leaf('R'),
    };
    let range = leaf('D').prop_recursive(2, 4, 2, |inner| {
        let shapes = ["not $D", "($D and $D)", "($D or $D)", "{$v}", "{$v, $v}"];
        filled(&shapes, |hole| if hole == 'D' { inner.clone() } else { leaf(hole) })
    });
    let range = range.boxed();
    let holes = move |concept: &Text, hole| match hole {
        'C' => concept.clone(),
        'R' => role.clone(),
        'D' => range.clone(),
        _ => leaf(hole),
    };
    let inner_holes = holes.clone();
    #[rustfmt::skip]
    let concept = leaf('C').prop_recursive(3, 8, 2, move |inner| filled(&[
        "not $C", "($C and $C)", "($C or $C or $C)", "{$a}", "{$a, $a}", "exists $R.$C", "forall $R.$C", "exists $R.self",
        "atleast $n $R.$C", "atmost $n $R.$C", "exactly $n $R.$C", "exists $p.$D", "forall $p.$D",
        "atleast $n $p.$D", "atmost $n $p.$D", "exactly $n $p.$D",
    ], |hole| inner_holes(&inner, hole))).boxed();
    #[rustfmt::skip]
    let mut templates = vec![
        "concept $C <= $C", "concept $C == $C", "disjoint concept $C, $C", "disjoint concept $C, $C, $C", "partition A : $C, $C",
        "role $R <= $R", "role $R / $R / $R <= $R", "role $R == $R", "disjoint role $R, $R", "disjoint role $R, $R, $R",
        "inverse $r, $R", "domain $R : $C", "range $R : $C", "transitive $R", "functional $R", "inverse functional $R",
        "symmetric $R", "asymmetric $R", "reflexive $R", "irreflexive $R",
        "data $p <= $p", "data $p == $p", "disjoint data $p, $p", "disjoint data $p, $p, $p", "domain $p : $C", "range $p : $D",
        "functional $p", "datatype T == $D", "key $C : $R, $p", "key $C : $p", "key $C : $R",
        "rule ($C)($x), $R($x, $x), $p($x, $y) -> $x = $x, $x != $x", "rule -> A($x)",
        "rule $p($x, ?<urn:v>), (xsd:int and $D)($y), builtin ex:less($y, $y) -> bottom",
        "$a : $C", "($a, $a) : $r", "($a, $a) : not $R", "($a, $v) : $p", "($a, $v) : not $p",
        "$a = $a", "$a != $a", "different $a, $a, $a",
    ];
    if syntax != Syntax::Turtle {
        templates.extend([
            "concept $C == $C == $C",
            "role $R == $R == $R",
            "$a = $a = $a",
            "($a, $a) : $R",
            "inverse $R, $R",
        ]);
    }
    if syntax == Syntax::Dl {
        templates.extend([
            "$C * $C <= $R",
            "partition $C : $C",
            "`\\u{60}\\u{1b} \\u{5c}u{41}` : <\\u{31}\\u{3e}>",
        ]);
    }
    filled(&templates, |hole| holes(&concept, hole))
}

const HEADER: &str =
    "prefix : <http://e.org/>\nprefix ex: <urn:ex:>\ndata p, ex:p, key\ndatatype T\nlabel A \"an \\\"A\\\"\"";

/// Reads the written text into the same terms, where equal axioms are equal values.
fn check_round_trip(statements: &[String], syntax: Syntax) -> Result<(), TestCaseError> {
    let mut kb = parse(&format!("{HEADER}\n{}", statements.join("\n")));
    let text = written(&kb, syntax);
    let alone = parse(&text);
    prop_assert_eq!(alone.labels.values().collect::<Vec<_>>(), kb.labels.values().collect::<Vec<_>>());

    prop_assert!(alone.warnings.is_empty(), "{:?}", alone.warnings);
    let logical = |statements: Vec<Statement>| {
        let axioms = statements.into_iter().map(|statement| statement.axiom);
        axioms.filter(|axiom| !matches!(axiom, Axiom::Declare(_))).unique().collect_vec()
    };
    let back = read_more(&mut kb, &input(&text), &Default::default()).unwrap();
    prop_assert_eq!(logical(back), logical(kb.statements.clone()), "{}", text);
    // Without the first reading's help, each name must still get its sort.
    let (mut alone, mut first) = (alone, kb);
    (alone.prefixes, first.prefixes) = Default::default();
    let distinct = |kb| axioms(kb).into_iter().unique().collect_vec();
    prop_assert_eq!(distinct(&alone), distinct(&first), "{}", text);
    Ok(())
}

proptest! {
    #![proptest_config(Config { cases: 400, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn dl_is_read_back(statements in vec(statement(Syntax::Dl), 1..6)) {
        check_round_trip(&statements, Syntax::Dl)?;
    }
}

#[test]
fn turtle_regroups_what_rdf_has_no_shape_for() {
    let kb = parse(
        "A == B == C\n(a, _:x) : inv(r)\ninverse inv(r), s\npartition not A : B, C\nrule A(?a) -> B(a)",
    );
    let back = axioms(&parse(&written(&kb, Syntax::Turtle)));
    let rule = "rule A(?<urn:autodl:kb#variable/a>) -> B(a)";
    let expected =
        ["inverse s, inv(r)", "A == B", "B == C", "disjoint B, C", "(_:b1, a) : r", "B or C == not A", rule];
    assert_eq!(back.iter().sorted().collect_vec(), expected.iter().sorted().collect_vec());
}

#[test]
fn owl_output_declares_every_name_in_a_namespace() {
    let text = written(&parse("`big cat` <= exists eats.{rex} and exists age.xsd:int"), Syntax::Functional);
    for declared in [
        "Class(<urn:autodl:kb#big%20cat>)",
        "ObjectProperty(:eats)",
        "DataProperty(:age)",
        "NamedIndividual(:rex)",
    ] {
        assert!(text.contains(&format!("Declaration({declared})")), "{text}");
    }
}

#[test]
fn an_axiom_that_owl_lacks_is_named_and_nothing_is_written() {
    for (text, syntax) in [("A <= exists (r and s).B", Syntax::Functional), ("A * B <= r", Syntax::Turtle)] {
        let mut out = Vec::new();
        let fault = write(&parse(&format!("A <= B\n{text}")), syntax, &mut out).unwrap_err();
        assert!(
            matches!(&fault, WriteError::Inexpressible { axiom, place, .. } if axiom == text && place == "test:2")
        );
        assert!(out.is_empty());
    }
}

#[test]
fn a_language_that_is_no_tag_stays_text() {
    for language in ["en_US", "e.", "1", "en-", "a@b", "en) SubClassOf(owl:Thing owl:Nothing"] {
        let mut kb = parse(&format!(
            "<Ontology><DataPropertyAssertion><DataProperty IRI='u:p'/><NamedIndividual IRI='u:a'/>
             <Literal xml:lang='{language}'>x</Literal></DataPropertyAssertion></Ontology>"
        ));
        for syntax in [Syntax::Dl, Syntax::Functional, Syntax::Turtle, Syntax::RdfXml, Syntax::Manchester] {
            let text = written(&kb, syntax);
            let mut back = read_more(&mut kb, &input(&text), &Default::default()).unwrap();
            back.retain(|statement| !matches!(statement.axiom, Axiom::Declare(_)));
            assert!(matches!(&back[..], [only] if only.axiom == kb.statements[0].axiom), "{text}");
        }
    }
}
