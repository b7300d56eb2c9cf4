//! Finds the names of a knowledge base by what a question calls them.

use std::cell::OnceCell;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::tree::Name;
use crate::read::labels::Label;
use base::index::Interner;
use syntax::Kb;
use syntax::vocabulary::local_name;

/// The names that a conclusion may refer to.
pub(in crate::read) struct Scope<'a> {
    kb: &'a Kb,
    /// Labels that the knowledge base does not hold yet.
    labels: Vec<&'a Label>,
    /// The full names with each local name, and those with each label.
    indexes: OnceCell<[FxHashMap<String, Vec<String>>; 2]>,
}

impl<'a> Scope<'a> {
    /// The scope of a question to `kb`.
    pub fn new(kb: &'a Kb, labels: Vec<&'a Label>) -> Self {
        Self { kb, labels, indexes: OnceCell::new() }
    }

    pub(super) fn prefixes(&self) -> FxHashMap<String, String> {
        self.kb.prefixes.iter().cloned().collect()
    }

    /// What the bare name `word` stands for, if that is not `full`, its expansion by the default prefix.
    /// `pending` holds the names of `.dl` files that the knowledge base does not hold yet.
    pub(super) fn resolve(
        &self,
        word: &str,
        full: &str,
        pending: &Interner<Name, Box<str>>,
    ) -> Result<Option<String>, String> {
        let terms = &self.kb.terms;
        let is_known = |name| pending.find(name).is_some() || terms.entities_named(name).next().is_some();
        if is_known(full) {
            return Ok(None);
        }
        if is_known(word) {
            return Ok(Some(word.into()));
        }
        let indexes = self.indexes.get_or_init(|| {
            let names = terms.visible_entities().map(|entity| terms.name_of(entity));
            let names =
                names.chain(pending.iter().map(|(_, name)| &**name)).map(|name| (local_name(name), name));
            let labels = self.kb.labels.iter().map(|(&entity, text)| (&**text, terms.name_of(entity)));
            [index(names), index(labels.chain(self.labels.iter().map(|label| (&*label.text, &*label.name))))]
        });
        let Some(candidates) = indexes.iter().find_map(|index| index.get(word)) else { return Ok(None) };
        match candidates.iter().sorted().dedup().collect_vec()[..] {
            [only] => Ok(Some(only.clone())),
            ref several => {
                let shown = several.iter().take(5).map(|name| format!("<{name}>")).join(" or ");
                Err(format!("`{word}` is ambiguous: write {shown}"))
            }
        }
    }
}

fn index<'a>(pairs: impl Iterator<Item = (&'a str, &'a str)>) -> FxHashMap<String, Vec<String>> {
    let mut index = FxHashMap::<String, Vec<String>>::default();
    for (key, name) in pairs {
        index.entry(key.into()).or_default().push(name.into());
    }
    index
}
