//! Links the bare names of `.dl` files to the ontologies that are read beside them.
//!
//! Without a default prefix, `IceCream` is no IRI. Beside an ontology it stands for the one IRI that ends in it or has
//! it as its label. Otherwise the file would quietly speak of other classes than the ontology does.

use base::index::IdVec;
use itertools::Itertools;
use syntax::{Entity, Kb, Source};

use super::scope::{Pending, Scope};
use super::tree::{Name, Sentence};
use crate::read::labels::Label;

/// What is known of one name.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Link {
    Unseen,
    /// A file declares it, so it may well be new.
    Intended,
    /// It stands for this name, which may be itself.
    Settled(Name),
}

/// The bare names of one file that match nothing in the ontologies.
pub(in crate::read) struct Unlinked {
    pub source: Source,
    pub names: Vec<Box<str>>,
    /// What to say of those that match several names.
    pub ambiguities: Vec<String>,
}

/// Replaces the bare names in `files`, each given by its source and its sentences.
pub(super) fn link(
    files: &mut [(Source, &mut Vec<(Sentence, u32)>)],
    names: &mut Pending,
    kb: &Kb,
    labels: Vec<&Label>,
) -> Vec<Unlinked> {
    let is_unprefixed = |names: &Pending, name: Name| {
        !names[name].contains(':') && !["true", "false"].contains(&&*names[name])
    };
    let mut links = IdVec::filled(names.len(), Link::Unseen);
    let mut has_ontology = kb.terms.visible_entities().any(|entity| !matches!(entity, Entity::Datatype(_)));
    for (_, sentences) in files.iter_mut() {
        let (mut has_names, mut has_bare_names) = (false, false);
        for (sentence, _) in sentences.iter_mut() {
            let is_declaration = matches!(sentence, Sentence::Declare(..));
            sentence.visit_names(&mut |&mut name, is_bare| {
                has_names = true;
                has_bare_names |= is_bare && is_unprefixed(names, name);
                if !is_bare || !is_unprefixed(names, name) {
                    links[name] = Link::Settled(name);
                } else if is_declaration && links[name] == Link::Unseen {
                    links[name] = Link::Intended;
                }
            });
        }
        has_ontology |= has_names && !has_bare_names;
    }
    if !has_ontology || links.values().iter().all(|link| matches!(link, Link::Settled(_))) {
        return Vec::new();
    }

    let scope = Scope::new(kb, labels, names);
    let link_file = |(source, sentences): &mut (Source, &mut Vec<(Sentence, u32)>)| {
        let mut unlinked = Unlinked { source: *source, names: Vec::new(), ambiguities: Vec::new() };
        let mut resolve = |name: Name, link: Link| {
            let word = names[name].clone();
            match scope.find_elsewhere(&word, names) {
                _ if kb.terms.entities_named(&word).next().is_some() => {}
                Ok(Some(iri)) => return names.intern(iri.into()),
                Ok(None) => unlinked.names.extend((link != Link::Intended).then_some(word)),
                Err(fault) => unlinked.ambiguities.push(format!("{fault}; here it is a name of its own")),
            }
            name
        };
        for (sentence, _) in sentences.iter_mut() {
            sentence.visit_names(&mut |name, _| {
                let linked = match links[*name] {
                    Link::Settled(linked) => linked,
                    link => resolve(*name, link),
                };
                links[std::mem::replace(name, linked)] = Link::Settled(linked);
            });
        }
        unlinked
    };
    files.iter_mut().map(link_file).collect_vec()
}
