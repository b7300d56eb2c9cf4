//! A module keeps all that follows of its names, and the steps of a release change nothing that follows.

use itertools::Itertools;
use proptest::prelude::*;
use syntax::locality::Method;
use syntax::{Axiom, Entity, Kb, Ontology, Statement};
use testing::data;

use super::generate::{Case, Logic, cases_of_size};
use super::{patient, tested_on};
use crate::tasks::entails::entails;
use crate::tasks::inferred::{Inclusion, Selection, Term};
use crate::tasks::release::{self, Generator, ReasonOptions, RelaxOptions};
use crate::tasks::{Log, classify, module};

fn cases() -> impl Strategy<Value = Case> {
    let cases = prop_oneof![
        cases_of_size(Logic::SROIQ, 5),
        cases_of_size(Logic::SHIQ, 6),
        data::mixed_with(cases_of_size(Logic::ALC, 4), 3)
    ];
    cases.prop_map(|case| Case { unique_names: false, ..case })
}

/// `kb` with the axioms of `ontology` in place of its own.
fn with_axioms(kb: &Kb, ontology: &Ontology) -> Kb {
    let statements = ontology.axioms.iter().map(|own| Statement { axiom: own.axiom.clone(), origin: None });
    Kb { statements: statements.collect(), ..kb.clone() }
}

/// The subsumptions among `names`, or `None` if `kb` is inconsistent.
fn subsumptions(kb: &mut Kb, names: &[Entity]) -> Result<Option<Vec<(String, String)>>, TestCaseError> {
    let Some(hierarchy) = classify::classes(kb, &patient(), &mut Log::default())? else { return Ok(None) };
    let is_wanted = |term| !matches!(term, Term::Name(name) if !names.contains(&name));
    let all = Selection { indirect: true, only_new: false }.inclusions(kb, &[hierarchy]);
    let wanted = all.into_iter().filter(|own| is_wanted(own.sub) && is_wanted(own.sup));
    Ok(Some(wanted.map(|Inclusion { sub, sup }| (sub.iri(kb).into(), sup.iri(kb).into())).sorted().collect()))
}

#[test]
fn a_module_has_the_subsumptions_among_its_names() {
    let methods = prop::sample::select(&[Method::Bottom, Method::Top, Method::Star][..]);
    tested_on(25, 400, (cases(), methods), |(case, method)| {
        let mut kb = case.kb();
        let seeds = kb.terms.classes.visible().take(2).map(Entity::Class).collect_vec();
        let Some(expected) = subsumptions(&mut kb, &seeds)? else { return Ok(false) };
        let module = module::extract(&kb.terms, &kb.as_ontology(), &seeds, method);
        prop_assert_eq!(subsumptions(&mut with_axioms(&kb, &module), &seeds)?, Some(expected));
        let logical = |ontology: &Ontology| {
            ontology.axioms.iter().filter(|own| !matches!(own.axiom, Axiom::Declare(_))).count()
        };
        Ok(logical(&module) < logical(&kb.as_ontology()))
    });
}

#[test]
fn a_release_says_what_its_source_does() {
    tested_on(25, 150, cases(), |case| {
        let (mut kb, settings, log) = (case.kb(), &patient(), &mut Log::default());
        let (source, mut ontology) = (kb.statements.clone(), kb.as_ontology());
        let generators = Generator::ALL.iter().map(|&(generator, _)| generator).collect();
        let options = ReasonOptions { generators, remove_redundant: true, ..ReasonOptions::default() };
        if release::reason(&mut kb, &mut ontology, &options, settings, log)?.is_some() {
            return Ok(false);
        }
        let roles = kb
            .terms
            .properties
            .visible()
            .take(1)
            .collect_vec()
            .into_iter()
            .map(|own| kb.terms.role(own))
            .collect_vec();
        release::materialize(&mut kb, &mut ontology, &roles, settings, log)?;
        release::relax(&mut kb.terms, &mut ontology, RelaxOptions { named_classes: true, inclusions: true });
        release::reduce(&mut kb, &mut ontology, &[], false, settings, log)?;
        let mut released = with_axioms(&kb, &ontology);
        let new = released
            .statements
            .iter()
            .filter(|own| source.iter().all(|old| old.axiom != own.axiom))
            .cloned()
            .collect_vec();
        prop_assert!(entails(&mut kb, &new, settings, log)?.holds());
        let gone = source
            .into_iter()
            .filter(|old| ontology.axioms.iter().all(|own| own.axiom != old.axiom))
            .collect_vec();
        prop_assert!(entails(&mut released, &gone, settings, log)?.holds());
        Ok(true)
    });
}
