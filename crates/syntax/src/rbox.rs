//! What the role axioms imply: the hierarchy, which roles are simple, and whether the chains are regular.
//!
//! Invariant: every inclusion and chain is stored with its mirror image, so `r⁻` has whatever `r` has.

mod graph;
mod regularity;

use std::collections::VecDeque;
use std::sync::OnceLock;

use itertools::Itertools;

use self::graph::{Component, Graph};
pub use self::regularity::Recursion;
use super::{Axiom, BasicRole, Property, Role, RoleNode, Terms, Theory, Trait};
use base::index::{Id, IdVec};

/// One role of a chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChainRole {
    /// A property or its inverse.
    Basic(BasicRole),
    /// The universal role or a Boolean expression, to be read backwards if `inverted`.
    Other {
        /// The expression as written.
        role: Role,
        /// Whether it stands in the mirror image of its chain.
        inverted: bool,
    },
}

impl ChainRole {
    fn inverse(self) -> Self {
        match self {
            Self::Basic(role) => Self::Basic(role.inverse()),
            Self::Other { role, inverted } => Self::Other { role, inverted: !inverted },
        }
    }

    /// The member, if it is a property or the inverse of one.
    pub fn basic(self) -> Option<BasicRole> {
        match self {
            Self::Basic(role) => Some(role),
            Self::Other { .. } => None,
        }
    }
}

/// `members[0] ∘ members[1] ∘ … ⊑ head`. Transitivity is the chain `r ∘ r ⊑ r`.
#[derive(Clone, Debug)]
pub struct Chain {
    pub members: Box<[ChainRole]>,
    pub head: BasicRole,
    /// An index into [`crate::Kb::statements`].
    pub statement: usize,
}

/// The last step of the shortest line of axioms from a chain up to a property.
#[derive(Clone, Copy, Debug)]
struct Reason {
    statement: usize,
    below: Option<Property>,
}

/// The role axioms of a knowledge base, indexed. A property that is named later counts as simple.
#[derive(Clone, Debug)]
pub struct RBox {
    /// An edge from `r` to `s` for each `r ⊑ s`.
    hierarchy: Graph,
    /// Equivalent roles share a class.
    classes: IdVec<BasicRole, Component>,
    /// Filled on demand, since a deep hierarchy has a quadratic closure.
    supers: IdVec<BasicRole, OnceLock<Box<[BasicRole]>>>,
    chains: IdVec<BasicRole, Vec<Chain>>,
    transitive: IdVec<Component, bool>,
    non_simple: IdVec<Property, Option<Reason>>,
    fed_by_chain: IdVec<Property, Option<Reason>>,
    groups: regularity::Groups,
}

impl RBox {
    /// Indexes the role axioms of `kb`, in time linear in their size.
    pub fn new(kb: &impl Theory) -> Self {
        let Collector { hierarchy, chains, feeds, .. } = Collector::read(kb);
        let classes = hierarchy.components();
        let is_transitivity = |chain: &&Chain| {
            let is_head =
                |member: &ChainRole| member.basic().is_some_and(|r| classes[r] == classes[chain.head]);
            chain.members.len() == 2 && chain.members.iter().all(is_head)
        };
        let all = || chains.values().iter().flatten();
        let mut transitive = IdVec::filled(classes.len(), false);
        for chain in all().filter(is_transitivity) {
            transitive[classes[chain.head]] = true;
        }
        Self {
            supers: IdVec::filled(classes.len(), OnceLock::new()),
            non_simple: spread(&feeds, all()),
            fed_by_chain: spread(&feeds, all().filter(|chain| !is_transitivity(chain))),
            groups: regularity::Groups::new(&hierarchy, &classes, &chains),
            hierarchy,
            classes,
            chains,
            transitive,
        }
    }

    /// Whether no chain and no transitive role lies at or below `property`.
    pub fn is_simple(&self, property: Property) -> bool {
        self.non_simple.get(property).is_none_or(Option::is_none)
    }

    /// The first property in `role` that is not simple.
    pub fn non_simple_part(&self, terms: &Terms, role: Role) -> Option<Property> {
        match &terms[role] {
            RoleNode::Universal | RoleNode::Empty => None,
            RoleNode::Basic(basic) => Some(basic.property()).filter(|&property| !self.is_simple(property)),
            RoleNode::Not(inner) => self.non_simple_part(terms, *inner),
            RoleNode::And(parts) | RoleNode::Or(parts) => {
                parts.iter().find_map(|&part| self.non_simple_part(terms, part))
            }
        }
    }

    /// The roles that include `role`, itself among them, sorted. Its property must be older than `self`.
    pub fn supers(&self, role: BasicRole) -> &[BasicRole] {
        self.supers[role].get_or_init(|| self.hierarchy.reachable(role))
    }

    /// Whether the hierarchy gives `sub ⊑ sup`.
    pub fn implies(&self, sub: BasicRole, sup: BasicRole) -> bool {
        sub == sup || (sub.index() < self.supers.len() && self.supers(sub).binary_search(&sup).is_ok())
    }

    /// The roles that an axiom puts directly below `role`.
    pub fn direct_subs(&self, role: BasicRole) -> impl Iterator<Item = BasicRole> {
        self.hierarchy.predecessors(role)
    }

    /// The chains whose head is `role`.
    pub fn chains(&self, role: BasicRole) -> &[Chain] {
        &self.chains[role]
    }

    /// Whether `role`, its inverse or a role equivalent to one of them is said to be transitive.
    pub fn is_transitive(&self, role: BasicRole) -> bool {
        self.classes.get(role).is_some_and(|&class| self.transitive[class])
    }

    /// Whether a chain other than transitivity lies at or below `property`.
    pub fn has_chains(&self, property: Property) -> bool {
        self.fed_by_chain.get(property).is_some_and(Option::is_some)
    }

    /// A shortest line of statements that makes `property` non-simple: a chain or a transitivity axiom, then
    /// the inclusions that lead up from it. It is empty for a simple property.
    pub fn why_non_simple(&self, property: Property) -> Vec<usize> {
        let reason = |property| self.non_simple.get(property).copied().flatten();
        let steps = std::iter::successors(reason(property), |step| reason(step.below?));
        let mut line = steps.map(|step| step.statement).dedup().collect_vec();
        line.reverse();
        line
    }
}

/// For each property, those that an inclusion lets it flow into, with that inclusion's statement.
type Feeds = IdVec<Property, Vec<(Property, usize)>>;

/// Marks the properties at or above the heads of `chains`, breadth first so that reasons are shortest.
fn spread<'a>(feeds: &Feeds, chains: impl Iterator<Item = &'a Chain>) -> IdVec<Property, Option<Reason>> {
    let mut reasons = IdVec::filled(feeds.len(), None);
    let mut pending: VecDeque<_> = chains
        .map(|chain| (chain.head.property(), Reason { statement: chain.statement, below: None }))
        .collect();
    while let Some((property, reason)) = pending.pop_front() {
        if reasons[property].is_none() {
            reasons[property] = Some(reason);
            let below = Some(property);
            pending.extend(feeds[property].iter().map(|&(up, statement)| (up, Reason { statement, below })));
        }
    }
    reasons
}

/// Turns every kind of role axiom into inclusions and chains.
struct Collector<'a> {
    terms: &'a Terms,
    statement: usize,
    hierarchy: Graph,
    chains: IdVec<BasicRole, Vec<Chain>>,
    feeds: Feeds,
}

impl<'a> Collector<'a> {
    fn read(kb: &'a impl Theory) -> Self {
        let properties = kb.terms().properties.len();
        let mut this = Self {
            terms: kb.terms(),
            statement: 0,
            hierarchy: Graph::new(2 * properties),
            chains: IdVec::filled(2 * properties, Vec::new()),
            feeds: IdVec::filled(properties, Vec::new()),
        };
        for (statement, axiom) in kb.numbered() {
            this.statement = statement;
            match *axiom {
                Axiom::SubRole(sub, sup) => this.include(sub, sup, false),
                Axiom::EquivalentRoles(ref roles) => {
                    for pair in roles.windows(2) {
                        this.include(pair[0], pair[1], false);
                        this.include(pair[1], pair[0], false);
                    }
                }
                Axiom::InverseRoles(one, other) => {
                    this.include(one, other, true);
                    this.include(other, one, true);
                }
                Axiom::RoleTrait(Trait::Symmetric, role) => this.include(role, role, true),
                Axiom::RoleTrait(Trait::Transitive, role) => this.compose(&[role, role], role),
                Axiom::Chain(ref members, head) => this.compose(members, head),
                _ => {}
            }
        }
        this
    }

    /// `sub ⊑ sup`, or `sub ⊑ sup⁻` if `inverted`.
    fn include(&mut self, sub: Role, sup: Role, inverted: bool) {
        let terms = self.terms;
        match (&terms[sub], &terms[sup]) {
            (RoleNode::Or(parts), _) => parts.iter().for_each(|&part| self.include(part, sup, inverted)),
            (_, RoleNode::And(parts)) => parts.iter().for_each(|&part| self.include(sub, part, inverted)),
            (&RoleNode::Basic(sub), &RoleNode::Basic(sup)) => {
                let sup = if inverted { sup.inverse() } else { sup };
                self.hierarchy.add(sub, sup, self.statement);
                self.hierarchy.add(sub.inverse(), sup.inverse(), self.statement);
                self.feeds[sub.property()].push((sup.property(), self.statement));
            }
            _ => {
                let targets = unnegated(terms, sup, true);
                for source in unnegated(terms, sub, true) {
                    self.feeds[source].extend(targets.iter().map(|&target| (target, self.statement)));
                }
            }
        }
    }

    /// `members ⊑ head`. Only the conjuncts of `head` that are basic roles gain paths.
    fn compose(&mut self, members: &[Role], head: Role) {
        let terms = self.terms;
        match terms[head] {
            RoleNode::And(ref parts) => parts.iter().for_each(|&part| self.compose(members, part)),
            RoleNode::Basic(head) if !members.contains(&Role::EMPTY) => {
                let members = members.iter().map(|&role| match terms[role] {
                    RoleNode::Basic(basic) => ChainRole::Basic(basic),
                    _ => ChainRole::Other { role, inverted: false },
                });
                let mirrored = members.clone().rev().map(ChainRole::inverse).collect();
                for (members, head) in [(members.collect(), head), (mirrored, head.inverse())] {
                    self.chains[head].push(Chain { members, head, statement: self.statement });
                }
            }
            _ => {}
        }
    }
}

/// The properties in `role` under an even number of negations, or under an odd number if not `even`.
fn unnegated(terms: &Terms, role: Role, even: bool) -> Vec<Property> {
    match &terms[role] {
        RoleNode::Basic(basic) if even => vec![basic.property()],
        RoleNode::Universal | RoleNode::Empty | RoleNode::Basic(_) => Vec::new(),
        RoleNode::Not(inner) => unnegated(terms, *inner, !even),
        RoleNode::And(parts) | RoleNode::Or(parts) => {
            parts.iter().flat_map(|&part| unnegated(terms, part, even)).collect()
        }
    }
}
