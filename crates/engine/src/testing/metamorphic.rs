//! Changes to a knowledge base that never change an answer.

use formats::read::{Input, ReadOptions, read};
use formats::write::{Syntax, WriteError, write};
use itertools::Itertools;
use proptest::prelude::*;
use testing::data;

use super::generate::{Case, Logic, cases_of_size, with_twin};
use super::{patient, seeded, tested_on};
use crate::tasks::inferred::Selection;
use crate::tasks::{Log, Session, classify};
use base::index::Id;
use syntax::{Class, Kb};

/// Each syntax that can be written, with the extension of its files.
const SYNTAXES: [(Syntax, &str); 9] = [
    (Syntax::Dl, "dl"),
    (Syntax::Functional, "ofn"),
    (Syntax::Turtle, "ttl"),
    (Syntax::RdfXml, "rdf"),
    (Syntax::NTriples, "nt"),
    (Syntax::JsonLd, "jsonld"),
    (Syntax::OwlXml, "owx"),
    (Syntax::Manchester, "omn"),
    (Syntax::Obo, "obo"),
];

fn cases() -> impl Strategy<Value = Case> {
    prop_oneof![data::cases(9), data::mixed_with(cases_of_size(Logic::SROIQ, 6), 5)]
}

/// All subsumptions and types, sorted, or `None` if `kb` is inconsistent.
fn answers(mut kb: Kb) -> Result<Option<Vec<(String, String)>>, TestCaseError> {
    let mut session = Session::plain(&mut kb, &patient(), &mut Log::default())?;
    if !session.is_consistent()? {
        return Ok(None);
    }
    let hierarchy = classify::among(&mut session, &kb, &kb.terms.classes.visible().collect_vec())?;
    let inclusions = Selection { indirect: true, only_new: false }.inclusions(&kb, &[hierarchy]);
    let mut rows = inclusions.iter().map(|found| (found.sub.iri(&kb), found.sup.iri(&kb))).collect_vec();
    for (individual, types) in session.types(&kb)?.iter() {
        rows.extend(types.iter().map(|class| (&kb.terms[individual], &kb.terms[Class::new(class as usize)])));
    }
    Ok(Some(rows.into_iter().map(|(first, second)| (first.into(), second.into())).sorted().collect()))
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn other_names_change_nothing((case, twin) in with_twin(cases())) {
        prop_assert_eq!(answers(case.kb())?.map(|rows| rows.len()), answers(twin.kb())?.map(|rows| rows.len()));
    }

    #[test]
    fn the_order_of_axioms_changes_nothing(case in cases(), keys in prop::collection::vec(any::<u8>(), 64).no_shrink()) {
        let axioms = case.axioms.iter().zip(keys).sorted_by_key(|pair| pair.1).map(|pair| pair.0.clone()).collect();
        prop_assert_eq!(answers(case.kb())?, answers(Case { axioms, ..case }.kb())?);
    }

    #[test]
    fn an_unrelated_axiom_changes_nothing(mut case in cases(), unrelated in prop::sample::select(&UNRELATED[..])) {
        let before = answers(case.kb())?;
        case.axioms.push(unrelated.into());
        prop_assert_eq!(before, answers(case.kb())?);
    }
}

/// Each holds if its own properties are empty.
const UNRELATED: [&str; 5] = [
    "range w : {0, 1, 2, 3, 4, 5, 0.5, \"\"}",
    "exists w.xsd:integer[> 0, < 9] <= exists w.{7}",
    "key top : data w",
    "rule w(?x, ?v), w(?y, 4) -> w(?y, ?v)",
    "role v / inv(v) <= v2",
];

#[test]
fn a_round_trip_through_each_syntax_changes_nothing() {
    for (syntax, extension) in SYNTAXES {
        tested_on(50, 40, cases(), |mut case| {
            case.axioms.insert(0, "prefix : <http://example.org/t#>".into());
            let (kb, mut text) = (case.kb(), Vec::new());
            match write(&kb, syntax, &mut text) {
                Err(WriteError::Inexpressible { .. }) => return Ok(false),
                written => _ = written?,
            }
            let input = Input::Text { name: format!("test.{extension}"), text: String::from_utf8(text)? };
            let again = Kb { unique_names: case.unique_names, ..read(&[input], &ReadOptions::default())? };
            prop_assert_eq!(answers(kb)?, answers(again)?);
            Ok(true)
        });
    }
}
