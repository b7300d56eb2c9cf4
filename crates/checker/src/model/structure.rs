//! A regular model in the user's own names.
//!
//! The graph stands for its unravelling. Each *root* is one element. Each [`Child`] of an element stands for `count`
//! new elements, *copies* of its target, which is never a root. The roles are the least that have the listed edges and
//! are closed under the inclusions between properties, the chains and the concept products.

use base::index::{IdVec, ids};
use syntax::data::{Reading, Value};
use syntax::{BasicRole, Class, DataProperty, Individual};

ids! {
    /// A node of a [`Model`].
    NodeId;
}

/// A finite graph whose unravelling is a model.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// The roots come first.
    pub nodes: IdVec<NodeId, Node>,
    /// The nodes that stand for exactly one element, in order. There is at least one.
    pub roots: Vec<NodeId>,
    /// The root that each individual denotes.
    pub individuals: IdVec<Individual, NodeId>,
    /// The roles between the copies of two nodes, the lesser first, where they have no edge. Two copies of one node
    /// have them in one of the two directions. A list, even an empty one, says that the products may be listed too.
    pub pairs: Option<Vec<(NodeId, NodeId, Vec<BasicRole>)>>,
    /// What the unknown datatypes mean.
    pub reading: Reading,
}

/// An element, or all the copies of one. All lists of names are sorted.
#[derive(Clone, Debug, Default)]
pub struct Node {
    /// Its classes.
    pub classes: Vec<Class>,
    /// The roles from each copy to itself, in both directions.
    pub loops: Vec<BasicRole>,
    /// The edges to other roots, one for each. An edge between two roots is listed at both ends. Where a
    /// copy's parent is a root that it also links to, both entries describe the same edge and have the same
    /// roles, seen from opposite ends.
    pub links: Vec<Link>,
    /// The edges to new elements.
    pub children: Vec<Child>,
    /// Its data values, each with every property that has it.
    pub values: Vec<(Value, DataProperty)>,
}

/// An edge to a root.
#[derive(Clone, Debug)]
pub struct Link {
    /// The root.
    pub target: NodeId,
    /// The roles from the owner of the link to `target`.
    pub roles: Vec<BasicRole>,
}

/// Edges to new elements.
#[derive(Clone, Debug)]
pub struct Child {
    /// The node that they are copies of.
    pub target: NodeId,
    /// How many there are.
    pub count: u64,
    /// The roles from the parent to each of the new elements.
    pub roles: Vec<BasicRole>,
}
