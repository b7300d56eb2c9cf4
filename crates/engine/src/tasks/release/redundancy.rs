//! Removes the inclusions that other inclusions imply.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::{Annotated, Annotations, Axiom, Concept, ConceptNode, Kb, Ontology, Statement};

use super::generators::not_entailed;
use crate::tasks::faults::Undecided;
use crate::tasks::hierarchy::Group;
use crate::tasks::settings::{Log, Settings};
use crate::tasks::taxonomy::Taxonomy;

/// Removes `C ⊑ D` from `ontology` if another stated superclass of `C` is strictly below `D`.
///
/// Definitions are not used, so that a tool which follows only inclusions loses nothing. An inclusion stays if it
/// would no longer follow. `imported` are the axioms of the other documents, and `kb` has the terms of all.
pub fn reduce(
    kb: &mut Kb,
    ontology: &mut Ontology,
    imported: &[Axiom],
    preserve_annotated: bool,
    settings: &Settings,
    log: &mut Log,
) -> Result<(), Undecided> {
    let original = std::mem::take(&mut kb.statements);
    let is_candidate = |own: &Annotated<Axiom>| !preserve_annotated || own.annotations == Annotations::NONE;
    let outcome = redundant(kb, ontology, imported, settings, log);
    kb.statements = original;
    let redundant = outcome?;
    ontology.axioms.retain(|own| !is_candidate(own) || !redundant.contains(&own.axiom));
    Ok(())
}

fn redundant(
    kb: &mut Kb,
    ontology: &Ontology,
    imported: &[Axiom],
    settings: &Settings,
    log: &mut Log,
) -> Result<FxHashSet<Axiom>, Undecided> {
    let own = || ontology.axioms.iter().map(|own| &own.axiom);
    let statements = |axioms: &mut dyn Iterator<Item = &Axiom>| {
        let used = axioms.filter(|axiom| !matches!(axiom, Axiom::EquivalentClasses(_)));
        used.map(|axiom| Statement { axiom: axiom.clone(), origin: None }).collect()
    };
    let inclusion =
        |axiom: &Axiom| if let Axiom::SubClass(sub, sup) = *axiom { Some((sub, sup)) } else { None };
    let mut stated = FxHashMap::<Concept, Vec<Concept>>::default();
    own()
        .chain(imported)
        .filter_map(inclusion)
        .for_each(|(sub, sup)| stated.entry(sub).or_default().push(sup));
    let is_general = |sub: Concept| !matches!(kb.terms[sub], ConceptNode::Class(_));
    let subs: Vec<(Concept, bool)> =
        own().filter_map(inclusion).map(|(sub, _)| (sub, is_general(sub))).unique().collect();
    let subs =
        subs.into_iter().filter(|(sub, is_general)| *is_general || stated[sub].len() > 1).collect_vec();
    let expressions = subs.iter().flat_map(|(sub, _)| stated[sub].iter().chain([sub])).copied().collect_vec();

    kb.statements = statements(&mut own().chain(imported));
    let Some(taxonomy) = Taxonomy::new(kb, &expressions, settings, log)? else {
        return Ok(FxHashSet::default());
    };
    let mut candidates = Vec::new();
    for (sub, is_general) in subs {
        // An expression also inherits from the classes that it is found to be below.
        let inherited = taxonomy
            .group(sub)
            .filter(|_| is_general)
            .map_or(Vec::new(), |group| taxonomy.above(group, false));
        let inherited = inherited
            .into_iter()
            .filter(|&group| taxonomy.members[group].iter().any(|member| stated.contains_key(member)));
        let nearer = stated[&sub].iter().filter_map(|&sup| taxonomy.group(sup)).chain(inherited);
        let covered: FxHashSet<Group> = nearer.flat_map(|group| taxonomy.above(group, false)).collect();
        let supers = stated[&sub]
            .iter()
            .filter(|&&sup| taxonomy.group(sup).is_some_and(|group| covered.contains(&group)));
        candidates.extend(supers.map(|&sup| Axiom::SubClass(sub, sup)));
    }

    let mut removed: FxHashSet<Axiom> = candidates.iter().cloned().collect();
    if !removed.is_empty() {
        kb.statements = statements(&mut own().filter(|axiom| !removed.contains(axiom)).chain(imported));
        not_entailed(kb, &candidates, settings, log)?
            .into_iter()
            .for_each(|index| _ = removed.remove(&candidates[index]));
    }
    Ok(removed)
}
