//! Builder's winning strategy, read as a regular model in the user's own names.
//!
//! The graph stands for its unravelling. Each *root* is one element. Each [`Child`] of an element stands for
//! `count` new elements, copies of its target, which is never a root. The roles on edges are closed under
//! the inclusions between simple roles; edges that follow from transitivity, chains and concept products are
//! left to the reader of the model.

pub mod check;

use base::index::{IdVec, ids};
use syntax::{BasicRole, Class, Individual};

ids! {
    /// A node of a [`Model`].
    NodeId;
}

/// A finite graph whose unravelling is a model.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// The graph whose unravelling is the model.
    pub nodes: IdVec<NodeId, Node>,
    /// The nodes that stand for exactly one element. There is at least one.
    pub roots: Vec<NodeId>,
    /// The root that each individual denotes.
    pub individuals: IdVec<Individual, NodeId>,
}

/// An element, or all the copies of one. All lists of names are sorted.
#[derive(Clone, Debug, Default)]
pub struct Node {
    /// The classes of its elements, sorted.
    pub classes: Vec<Class>,
    /// The roles from each copy to itself, in both directions.
    pub loops: Vec<BasicRole>,
    /// The edges to other roots, one for each. An edge between two roots is listed at both ends. Where a
    /// copy's parent is a root that it also links to, both entries describe the same edge and have the same
    /// roles, seen from opposite ends.
    pub links: Vec<Link>,
    /// The fresh successors that each of its elements gets.
    pub children: Vec<Child>,
}

/// An edge to a root.
#[derive(Clone, Debug)]
pub struct Link {
    /// The root that the edge leads to.
    pub target: NodeId,
    /// The roles from the owner of the link to `target`.
    pub roles: Vec<BasicRole>,
}

/// Edges to new elements.
#[derive(Clone, Debug)]
pub struct Child {
    /// The node that the successors are copies of.
    pub target: NodeId,
    /// How many distinct copies there are.
    pub count: u64,
    /// The roles from the parent to each of the new elements.
    pub roles: Vec<BasicRole>,
}
