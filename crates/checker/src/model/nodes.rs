//! Sets of nodes. Most concepts hold of few nodes or of nearly all, so a set may be stored by its complement.

use base::index::Id;
use roaring::RoaringBitmap;

use super::structure::NodeId;

/// A set of nodes.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Nodes {
    bits: RoaringBitmap,
    complemented: bool,
}

impl Nodes {
    /// All nodes, or none.
    pub fn constant(all: bool) -> Self {
        Self { bits: RoaringBitmap::new(), complemented: all }
    }

    pub fn contains(&self, node: NodeId) -> bool {
        self.bits.contains(node.index() as u32) != self.complemented
    }

    /// The number of members, among `total` nodes.
    pub fn len(&self, total: usize) -> usize {
        if self.complemented { total - self.bits.len() as usize } else { self.bits.len() as usize }
    }

    /// The members, among `total` nodes.
    pub fn iter(&self, total: usize) -> impl Iterator<Item = NodeId> {
        let listed =
            self.bits.iter().take_while(|_| !self.complemented).map(|node| NodeId::new(node as usize));
        let others = (0..if self.complemented { total } else { 0 }).map(NodeId::new);
        listed.chain(others.filter(|&node| self.contains(node)))
    }

    /// The nodes that have each of `sets` as the Boolean beside it says.
    pub fn meet([(one, in_one), (other, in_other)]: [(&Self, bool); 2]) -> Self {
        let (bits, complemented) = match (one.complemented == in_one, other.complemented == in_other) {
            (false, false) => (&one.bits & &other.bits, false),
            (false, true) => (&one.bits - &other.bits, false),
            (true, false) => (&other.bits - &one.bits, false),
            (true, true) => (&one.bits | &other.bits, true),
        };
        Self { bits, complemented }
    }

    pub fn and(&self, other: &Self) -> Self {
        Self::meet([(self, true), (other, true)])
    }

    pub fn minus(&self, other: &Self) -> Self {
        Self::meet([(self, true), (other, false)])
    }

    /// Adds the members of `other`.
    pub fn add(&mut self, other: &Self) {
        if self.complemented || other.complemented {
            *self = !Self::meet([(self, false), (other, false)]);
        } else {
            self.bits |= &other.bits;
        }
    }
}

impl std::ops::Not for Nodes {
    type Output = Self;

    fn not(self) -> Self {
        Self { complemented: !self.complemented, ..self }
    }
}

impl FromIterator<NodeId> for Nodes {
    fn from_iter<I: IntoIterator<Item = NodeId>>(nodes: I) -> Self {
        let mut nodes: Vec<u32> = nodes.into_iter().map(|node| node.index() as u32).collect();
        nodes.sort_unstable();
        Self { bits: nodes.into_iter().collect(), complemented: false }
    }
}
