//! The names of a knowledge base. Each kind has a table of its own, so one IRI may name several things.

use std::ops::{Index, Range};

use fixedbitset::FixedBitSet;
use hashbrown::HashTable;

use base::index::{Id, ids, short_hash, spread};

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
pub struct Names<I> {
    /// All names, one after another, and where each ends. Reading a large file is mostly looking names up, and
    /// this layout costs the fewest cache misses.
    text: String,
    ends: Vec<usize>,
    table: HashTable<Entry<I>>,
    hidden: FixedBitSet,
}

/// A name in the table, with part of its hash so that growing the table need not read it.
#[derive(Clone, Debug)]
struct Entry<I> {
    span: Range<usize>,
    hash: u32,
    id: I,
}

impl<I: Id> Names<I> {
    /// The id of `name`, new if it has none yet.
    pub fn intern(&mut self, name: &str) -> I {
        let hash = short_hash(name);
        self.find_hashed(name, hash).unwrap_or_else(|| {
            let (id, start) = (I::new(self.len()), self.text.len());
            self.text.push_str(name);
            self.ends.push(self.text.len());
            self.table.insert_unique(
                spread(hash),
                Entry { span: start..self.text.len(), hash, id },
                |entry| spread(entry.hash),
            );
            id
        })
    }

    /// The id of `name`, if it has one.
    pub fn find(&self, name: &str) -> Option<I> {
        if self.ends.is_empty() { None } else { self.find_hashed(name, short_hash(name)) }
    }

    fn find_hashed(&self, name: &str, hash: u32) -> Option<I> {
        let is_match = |entry: &Entry<I>| {
            entry.hash == hash && self.text.as_bytes()[entry.span.clone()] == *name.as_bytes()
        };
        self.table.find(spread(hash), is_match).map(|entry| entry.id)
    }

    /// A hidden name that starts with `hint` and differs from all others.
    pub fn fresh(&mut self, hint: &str) -> I {
        let mut number = self.len();
        let mut name = format!("{hint}{number}");
        while self.find(&name).is_some() {
            number += 1;
            name = format!("{hint}{number}");
        }
        let id = self.intern(&name);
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
        self.ends.len()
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
        Self { text: String::new(), ends: Vec::new(), table: HashTable::new(), hidden: FixedBitSet::new() }
    }
}

impl<I: Id> Index<I> for Names<I> {
    type Output = str;

    fn index(&self, id: I) -> &str {
        let start = id.index().checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[id.index()]]
    }
}
