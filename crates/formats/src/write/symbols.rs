//! Names for provers and rule engines, which want short ASCII words that start in lower case.

use rustc_hash::{FxHashMap, FxHashSet};

use syntax::vocabulary::local_name;
use syntax::{Entity, Terms};

/// A different word for each class, property and individual: `c_Elephant`, `r_eats`, `i_dumbo`.
pub(super) struct Symbols(FxHashMap<Entity, String>);

impl Symbols {
    pub fn new(terms: &Terms) -> Self {
        let classes = terms.classes.ids().map(|id| ('c', Entity::Class(id)));
        let properties = terms.properties.ids().map(|id| ('r', Entity::Property(id)));
        let individuals = terms.individuals.ids().map(|id| ('i', Entity::Individual(id)));
        let (mut words, mut taken) = (FxHashMap::default(), FxHashSet::default());
        for (kind, entity) in classes.chain(properties).chain(individuals) {
            let plain = local_name(terms.name_of(entity)).replace(|c: char| !c.is_ascii_alphanumeric(), "_");
            let mut word = format!("{kind}_{plain}");
            if !taken.insert(word.clone()) {
                word = format!("{kind}{}_{plain}", words.len());
            }
            words.insert(entity, word);
        }
        Self(words)
    }

    pub fn of(&self, entity: Entity) -> &str {
        &self.0[&entity]
    }
}
