//! The identifier of each IRI. Every one is held against what the reader would make of it.

use percent_encoding::percent_decode_str;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::EntityKind;
use syntax::vocabulary::STANDARD_PREFIXES;

use crate::obo::{self, Identifiers, OBO};
use crate::write::owl::layout::{Layout, Section};

/// The identifiers of one document.
pub(super) struct Ids<'a> {
    identifiers: Identifiers,
    /// The identifiers that the ontology states for itself, and those of its relations.
    chosen: FxHashMap<&'a str, String>,
    /// The prefixes that need an `idspace` clause, with their namespaces.
    pub idspaces: Vec<(String, String)>,
    /// The relations whose identifier is short for a cross-reference.
    pub shorthands: FxHashSet<&'a str>,
}

impl<'a> Ids<'a> {
    /// Chooses the identifiers. `identifiers` has learnt the header, and `is_relation` tells the `[Typedef]`s.
    pub fn new(
        layout: &'a Layout,
        identifiers: Identifiers,
        is_relation: impl Fn(EntityKind, &str) -> bool,
    ) -> Self {
        let mut ids = Self {
            identifiers,
            chosen: FxHashMap::default(),
            idspaces: Vec::new(),
            shorthands: FxHashSet::default(),
        };
        let (id, shorthand, xref) =
            (obo::property_of("id"), obo::property_of("shorthand"), obo::property_of("xref"));
        let entities = || {
            layout.frames.iter().filter_map(|frame| {
                if let Section::Entities(kind) = frame.section { Some((kind, frame)) } else { None }
            })
        };
        let stated: Vec<_> = entities()
            .filter_map(|(_, frame)| Some((&*frame.iri, *layout.texts(frame, &id).first()?)))
            .collect();
        // Older readers ignore `idspace`, so the prefixes of OWL inputs do not become any.
        for (prefix, namespace) in layout.prefixes.0.iter().filter(|_| layout.has_own_idspaces()) {
            if ![OBO, obo::OBO_IN_OWL].contains(namespace) {
                ids.learn_idspace(&format!("{namespace}1"), &format!("{prefix}:1"));
            }
        }
        stated.iter().for_each(|(iri, id)| ids.learn_idspace(iri, id));
        for (_, frame) in entities().filter(|(kind, frame)| is_relation(*kind, &frame.iri)) {
            let mut own = layout
                .texts(frame, &id)
                .into_iter()
                .chain(layout.texts(frame, &shorthand))
                .map(str::to_owned);
            let Some(own) = own
                .next()
                .or_else(|| ids.of(&frame.iri))
                .filter(|own| !ids.identifiers.shorthands.contains_key(own))
            else {
                continue;
            };
            let is_short = ids.identifiers.learn_relation(&own, &layout.texts(frame, &xref));
            if ids.stands_for(&own, &frame.iri) {
                ids.shorthands.extend(is_short.then_some(&*frame.iri));
                ids.chosen.insert(&frame.iri, own);
            } else {
                // An identifier without a prefix would be taken for a shorthand.
                ids.identifiers.shorthands.remove(&own);
                let long =
                    ids.of(&frame.iri).filter(|id| id.contains(':')).unwrap_or_else(|| frame.iri.to_string());
                ids.chosen.insert(&frame.iri, long);
            }
        }
        for (iri, id) in stated {
            if ids.of(iri).is_none_or(|usual| usual != id) && ids.stands_for(id, iri) {
                ids.chosen.entry(iri).or_insert_with(|| id.into());
            }
        }
        ids
    }

    /// Gives the prefix of `id` the namespace that makes it stand for `iri`, if it needs one.
    fn learn_idspace(&mut self, iri: &str, id: &str) {
        if let Some((prefix, local)) = id.split_once(':')
            && self.identifiers.iri(id) != iri
            && !obo::is_iri(id)
            && is_prefix(prefix)
            && !self.identifiers.idspaces.contains_key(prefix)
            && let Some(namespace) =
                iri.strip_suffix(local).filter(|namespace| !namespace.contains(['!', '{']))
        {
            self.identifiers.idspaces.insert(prefix.into(), namespace.into());
            self.idspaces.push((prefix.into(), namespace.into()));
            self.idspaces.sort();
        }
    }

    /// The IRI of `id`.
    pub fn iri(&self, id: &str) -> String {
        self.identifiers.iri(id)
    }

    fn stands_for(&self, id: &str, iri: &str) -> bool {
        !id.is_empty() && !id.contains(char::is_whitespace) && self.identifiers.iri(id) == iri
    }

    /// The identifier of `iri`, if it has one.
    pub fn of(&self, iri: &str) -> Option<String> {
        let decoded = |text: &str| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let canonical = || {
            let rest = iri.strip_prefix(OBO)?;
            let (prefix, local) = rest.split_once("#_").or_else(|| rest.rsplit_once('_'))?;
            // Older readers expand no standard prefix.
            (is_prefix(prefix) && STANDARD_PREFIXES.iter().all(|(standard, _)| *standard != prefix))
                .then(|| format!("{prefix}:{}", decoded(local)))
        };
        let spaced = || {
            self.idspaces
                .iter()
                .find_map(|(prefix, namespace)| Some(format!("{prefix}:{}", iri.strip_prefix(namespace)?)))
        };
        let short = || iri.strip_prefix(&self.identifiers.namespace).map(decoded);
        let candidates: [&dyn Fn() -> Option<String>; 5] =
            [&|| self.chosen.get(iri).cloned(), &canonical, &spaced, &short, &|| Some(iri.into())];
        candidates.into_iter().filter_map(|candidate| candidate()).find(|id| self.stands_for(id, iri))
    }
}

fn is_prefix(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
        && text.chars().all(|next| next.is_ascii_alphanumeric() || matches!(next, '_' | '-'))
}
