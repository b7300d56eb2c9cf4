//! Chooses the one label that each name is shown by.

use rustc_hash::FxHashMap;
use syntax::Kb;

/// An `rdfs:label`.
pub(super) struct Label {
    pub name: Box<str>,
    pub text: Box<str>,
    /// Empty if the label has none.
    pub language: Box<str>,
}

impl Label {
    /// How far the label is from the `wanted` language: that one, a variety of it, English or none, any other.
    fn distance(&self, wanted: Option<&str>) -> u8 {
        let primary = |tag: &'_ str| tag.split('-').next().unwrap_or_default().to_ascii_lowercase();
        match wanted {
            Some(wanted) if wanted.eq_ignore_ascii_case(&self.language) => 0,
            Some(wanted) if primary(wanted) == primary(&self.language) => 1,
            _ if self.language.is_empty() || primary(&self.language) == "en" => 2,
            _ => 3,
        }
    }
}

/// Gives each name of `kb` without a label the nearest one to `language`. Among equals the alphabet decides, so
/// that the order of a file does not matter. Returns whether any of `labels`, or its language, is left out.
pub(super) fn choose(kb: &mut Kb, labels: Vec<Label>, language: Option<&str>) -> bool {
    let mut best = FxHashMap::with_capacity_and_hasher(labels.len(), Default::default());
    for label in &labels {
        let rank = (label.distance(language), &*label.text);
        for entity in kb.terms.entities_named(&label.name) {
            best.entry(entity).and_modify(|best| *best = rank.min(*best)).or_insert(rank);
        }
    }
    let is_partial = best.len() < labels.len() || labels.iter().any(|label| !label.language.is_empty());
    kb.labels.reserve(best.len());
    for (entity, (_, text)) in best {
        kb.labels.entry(entity).or_insert_with(|| text.into());
    }
    is_partial
}
