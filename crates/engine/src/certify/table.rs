//! The results of classification and realization as the rows of a certificate.

use base::index::{Id, IdVec};
use checker::claim::{Claim, Name, Row};
use itertools::Itertools;
use roaring::{MultiOps, RoaringBitmap};
use syntax::{Class, Entity, Individual, Kb};

use crate::tasks::inferred::{Selection, Term};
use crate::tasks::{Hierarchy, Log, Session, Settings, Undecided, classify};

fn name(term: Term) -> Name {
    match term {
        Term::Name(Entity::Class(class)) => Name::Class(class),
        Term::Bottom(_) => Name::Bottom,
        _ => Name::Top,
    }
}

/// The direct subsumptions of a hierarchy of classes.
pub fn subsumptions(kb: &Kb, hierarchy: &Hierarchy) -> Vec<Row> {
    let inclusions = Selection::default().inclusions(kb, std::slice::from_ref(hierarchy));
    inclusions.into_iter().map(|inclusion| Row::Subclass(name(inclusion.sub), name(inclusion.sup))).collect()
}

/// The most specific of all `types` of each individual, and the subsumptions of the `hierarchy` of those types.
pub fn types(kb: &Kb, types: &IdVec<Individual, RoaringBitmap>, hierarchy: &Hierarchy) -> Vec<Row> {
    let mut rows = subsumptions(kb, hierarchy);
    for (individual, own) in types.iter() {
        let all = own.iter().map(|class| Entity::Class(Class::new(class as usize)));
        rows.extend(
            hierarchy.most_specific(all).map(|class| Row::Instance(individual, name(Term::Name(class)))),
        );
    }
    rows
}

/// The rows for [`Claim::Types`], or else those for [`Claim::Hierarchy`]. `None` if `kb` is inconsistent.
pub fn table(kb: &Kb, claim: Claim, settings: &Settings) -> Result<Option<Vec<Row>>, Undecided> {
    let (kb, log) = (&mut kb.clone(), &mut Log::default());
    if claim != Claim::Types {
        return Ok(classify::classes(kb, settings, log)?.map(|hierarchy| subsumptions(kb, &hierarchy)));
    }
    let mut session = Session::plain(kb, settings, log)?;
    if !session.is_consistent()? {
        return Ok(None);
    }
    let all = session.types(kb)?;
    let used = all.values().union().into_iter().map(|class| Class::new(class as usize)).collect_vec();
    let hierarchy = classify::among(&mut session, kb, &used)?;
    Ok(Some(types(kb, &all, &hierarchy)))
}
