//! The names of a knowledge base. Each kind has a table of its own, so one IRI may name several things.

use std::ops::Index;

use fixedbitset::FixedBitSet;

use crate::index::{Id, Interner, ids};

ids! {
    /// A concept name other than `owl:Thing` and `owl:Nothing`.
    Class;
    /// An object property other than the top and the bottom property.
    Property;
    /// A data property, the top and the bottom one included.
    DataProperty;
    /// A named or anonymous individual.
    Individual;
    /// A datatype, built in or not.
    Datatype;
    /// A variable of a rule.
    Variable;
}

/// The names of one kind: full IRIs, or the bare names of a `.dl` file without a default prefix.
#[derive(Clone, Debug)]
pub(crate) struct Names<I> {
    table: Interner<I, Box<str>>,
    hidden: FixedBitSet,
}

impl<I: Id> Names<I> {
    /// The id of `name`, new if it has none yet.
    pub fn intern(&mut self, name: &str) -> I {
        self.find(name).unwrap_or_else(|| self.table.intern(name.into()))
    }

    /// The id of `name`, if it has one.
    pub fn find(&self, name: &str) -> Option<I> {
        self.table.find(name)
    }

    /// A hidden name that starts with `hint` and differs from all others.
    pub fn fresh(&mut self, hint: &str) -> I {
        let mut number = self.len();
        let mut name = format!("{hint}{number}");
        while self.find(&name).is_some() {
            number += 1;
            name = format!("{hint}{number}");
        }
        let id = self.table.intern(name.into());
        self.hide(id);
        id
    }

    /// Makes a name hidden.
    pub fn hide(&mut self, id: I) {
        self.hidden.grow_and_insert(id.index());
    }

    /// Makes a hidden name visible.
    pub fn reveal(&mut self, id: I) {
        self.hidden.remove(id.index());
    }

    /// Whether `id` came from [`Self::fresh`]: a name made by a reduction, or an anonymous individual.
    ///
    /// Hidden names appear in no answer. Hidden individuals are exempt from unique names, keys and rules.
    pub fn is_hidden(&self, id: I) -> bool {
        self.hidden.contains(id.index())
    }

    /// The number of names, hidden ones included.
    pub fn len(&self) -> usize {
        self.table.len()
    }

    /// All ids, hidden ones included.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + Clone + use<I> {
        (0..self.len()).map(I::new)
    }

    /// The ids of the user's own names.
    pub fn visible(&self) -> impl Iterator<Item = I> {
        self.ids().filter(|&id| !self.is_hidden(id))
    }
}

impl<I> Default for Names<I> {
    fn default() -> Self {
        Self { table: Interner::default(), hidden: FixedBitSet::new() }
    }
}

impl<I: Id> Index<I> for Names<I> {
    type Output = str;

    fn index(&self, id: I) -> &str {
        &self.table[id]
    }
}
