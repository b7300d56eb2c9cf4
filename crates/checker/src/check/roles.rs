//! Which roles join two elements of an unravelling, and how many successors an element therefore has.
//!
//! The roles are the least that contain the listed edges and the products, and are closed under inclusions and
//! chains. For a role with no chain below it, that is known exactly. For the others there are two bounds, each
//! a relation between states that is closed under the chains: `always` and `sometimes`.
//!
//! `sometimes` forgets which element of a state a path ends in, so it would take two paths that never meet for
//! an edge of a conjunction. Where transitivity is the only chain and paths are unique, the roles are
//! therefore walked together.

use std::cell::OnceCell;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::states::{Neighbour, States};
use base::index::IdVec;
use syntax::{Axiom, BasicRole, Kb, Role, RoleNode, Terms, Trait};

/// A conjunction of conditions on a pair: a role, whether it is inverted, and the value that it must have.
pub(super) type Test = [(Role, bool, bool)];

/// For each state, a set of states.
type Relation = Vec<FixedBitSet>;

/// For each state, the sets of transitive roles that hold along some path to it.
type Paths = Vec<FxHashSet<Vec<BasicRole>>>;

/// What is known of one property or inverse.
#[derive(Clone, Default)]
struct Facts {
    /// The roles that it includes, itself among them.
    subs: Vec<BasicRole>,
    /// The states that products join in all pairs; empty if no product lies below the role.
    product: Relation,
    /// Each element of the first state has a successor in the second; empty if no chain lies below the role.
    always: Relation,
    /// Some element of the first state may have a successor in the second; empty when `always` is.
    sometimes: Relation,
    /// Whether its unlisted edges all come from transitivity, along paths that can be walked together.
    walkable: bool,
}

/// The roles of an unravelling.
pub(super) struct Roles<'a> {
    terms: &'a Terms,
    states: &'a States<'a>,
    facts: IdVec<BasicRole, Facts>,
    /// Each chain in both directions. `None` is the universal role.
    chains: Vec<(Vec<Option<BasicRole>>, BasicRole)>,
    transitive: Vec<BasicRole>,
}

/// Two elements, by their states.
#[derive(Clone, Copy)]
struct Pair<'a> {
    from: usize,
    to: usize,
    /// The roles that the model lists between them.
    listed: &'a [BasicRole],
    /// Whether walkable roles may join them in ways that neither `listed` nor `always` shows.
    detour: bool,
}

impl<'a> Roles<'a> {
    /// The roles before any product is added.
    pub fn new(kb: &'a Kb, states: &'a States) -> Result<Self, String> {
        let terms = &kb.terms;
        let basic = |role| if let RoleNode::Basic(basic) = terms[role] { Some(basic) } else { None };
        let mut direct_subs = IdVec::filled(2 * terms.properties.len(), Vec::new());
        let mut include = |sub: Option<BasicRole>, sup: Option<BasicRole>| {
            if let Some((sub, sup)) = sub.zip(sup) {
                direct_subs[sup].push(sub);
                direct_subs[sup.inverse()].push(sub.inverse());
            }
        };
        let mut chains = Vec::new();
        for statement in &kb.statements {
            let inverse = |role| basic(role).map(BasicRole::inverse);
            let (members, head) = match statement.axiom {
                Axiom::Chain(ref members, head) => (members.to_vec(), head),
                Axiom::RoleTrait(Trait::Transitive, role) => (vec![role, role], role),
                ref other => {
                    match *other {
                        Axiom::SubRole(sub, sup) => include(basic(sub), basic(sup)),
                        Axiom::RoleTrait(Trait::Symmetric, role) => include(inverse(role), basic(role)),
                        Axiom::InverseRoles(one, other) => {
                            include(inverse(one), basic(other));
                            include(inverse(other), basic(one));
                        }
                        Axiom::EquivalentRoles(ref all) => {
                            all.iter()
                                .cartesian_product(all)
                                .for_each(|(&sub, &sup)| include(basic(sub), basic(sup)));
                        }
                        _ => {}
                    }
                    continue;
                }
            };
            if head == Role::UNIVERSAL || members.contains(&Role::EMPTY) {
                continue;
            }
            let plain = members.iter().all(|&member| member == Role::UNIVERSAL || basic(member).is_some());
            let Some(head) = basic(head).filter(|_| plain) else {
                return Err(format!(
                    "{}: a chain of Boolean roles cannot be checked",
                    kb.place(statement.origin)
                ));
            };
            chains.push((members.iter().map(|&member| basic(member)).collect_vec(), head));
            chains.push((members.iter().rev().map(|&member| inverse(member)).collect(), head.inverse()));
        }

        let below = |role| {
            let mut subs = indexmap::IndexSet::from([role]);
            let mut done = 0;
            while let Some(&next) = subs.get_index(done) {
                subs.extend(&direct_subs[next]);
                done += 1;
            }
            Facts { subs: subs.into_iter().sorted().collect(), ..Facts::default() }
        };
        let transitive = chains
            .iter()
            .filter(|(members, head)| *members == [Some(*head); 2])
            .map(|chain| chain.1)
            .unique()
            .collect();
        let mut roles =
            Self { terms, states, facts: direct_subs.ids().map(below).collect(), chains, transitive };
        roles.close();
        Ok(roles)
    }

    /// Whether `role` is a property or the inverse of one.
    pub fn is_basic(&self, role: Role) -> bool {
        matches!(self.terms[role], RoleNode::Basic(_))
    }

    /// Joins all `sources` to all `targets` by `role`, if it is basic. Returns whether that added anything.
    pub fn add_product(&mut self, sources: &FixedBitSet, targets: &FixedBitSet, role: Role) -> bool {
        let RoleNode::Basic(role) = self.terms[role] else { return false };
        let (size, mut changed) = (self.states.len(), false);
        for (role, sources, targets) in [(role, sources, targets), (role.inverse(), targets, sources)] {
            for facts in self.facts.values_mut().iter_mut().filter(|facts| facts.subs.contains(&role)) {
                for source in sources.ones().filter(|_| !targets.is_clear()) {
                    facts.product.resize(size, FixedBitSet::with_capacity(size));
                    changed |= !targets.is_subset(&facts.product[source]);
                    facts.product[source].union_with(targets);
                }
            }
        }
        if changed {
            self.close();
        }
        changed
    }

    /// Works out everything that follows from chains.
    fn close(&mut self) {
        let [always, sometimes] = [true, false].map(|always| self.closed_relations(always));
        for ((role, always), sometimes) in self.facts.ids().zip(always).zip(sometimes) {
            let below = |head| self.facts[role].subs.contains(head);
            let only_transitivity =
                self.chains.iter().all(|(members, head)| !below(head) || *members == [Some(*head); 2]);
            let walkable =
                only_transitivity && self.facts[role].product.is_empty() && self.has_unique_paths(role);
            let facts = &mut self.facts[role];
            (facts.always, facts.sometimes, facts.walkable) = (always, sometimes, walkable);
        }
    }

    /// Whether paths along `role` are unique between the roots: because there are no long links, or because
    /// it leads only down the trees and into roots.
    fn has_unique_paths(&self, role: BasicRole) -> bool {
        let States { states, long_links, .. } = self.states;
        let climbs = |up: &Neighbour| !self.states.roots().contains(&up.to) && self.lists(&up.roles, role);
        let descends = |link: &Vec<_>| self.lists(link, role.inverse());
        long_links.is_empty()
            || !(long_links.iter().any(descends)
                || states.iter().flat_map(|state| &state.parents).any(climbs))
    }

    /// `always` or `sometimes` for each role.
    fn closed_relations(&self, always: bool) -> Vec<Relation> {
        let states = self.states;
        let direct = |role: BasicRole, from: usize| {
            let mut row = self.facts[role]
                .product
                .get(from)
                .cloned()
                .unwrap_or_else(|| FixedBitSet::with_capacity(states.len()));
            let state = &states.states[from];
            let parents = state.parents.iter().filter(|_| !always || state.parents.len() == 1);
            row.extend(
                state
                    .neighbours
                    .iter()
                    .chain(parents)
                    .filter(|edge| self.lists(&edge.roles, role))
                    .map(|edge| edge.to),
            );
            row.extend(self.lists(&states.node(from).loops, role).then_some(from));
            row
        };
        let composed =
            |role: BasicRole| self.chains.iter().any(|(_, head)| self.facts[role].subs.contains(head));
        let member = |role| self.chains.iter().any(|(members, _)| members.contains(&Some(role)));
        let start = |role| {
            (0..states.len())
                .take_while(|_| composed(role) || member(role))
                .map(|from| direct(role, from))
                .collect()
        };
        let mut relations: IdVec<BasicRole, Relation> = self.facts.ids().map(start).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for ((members, head), from) in self.chains.iter().cartesian_product(0..states.len()) {
                let reached = members.iter().fold(states.select(|state| state == from), |reached, member| {
                    let Some(role) = *member else { return states.select(|_| !reached.is_clear()) };
                    let mut next = FixedBitSet::with_capacity(states.len());
                    reached.ones().for_each(|state| next.union_with(&relations[role][state]));
                    next
                });
                if !reached.is_subset(&relations[*head][from]) {
                    changed = true;
                    for (role, _) in self.facts.iter().filter(|(_, facts)| facts.subs.contains(head)) {
                        relations[role][from].union_with(&reached);
                    }
                }
            }
        }
        relations
            .iter()
            .map(|(role, relation)| if composed(role) { relation.clone() } else { Vec::new() })
            .collect()
    }

    /// Whether an edge with the `listed` roles has `role`.
    fn lists(&self, listed: &[BasicRole], role: BasicRole) -> bool {
        listed.iter().any(|sub| self.facts[role].subs.binary_search(sub).is_ok())
    }

    /// Whether `role`, or its inverse, is known to have `value` on `pair`. The caller may promise that
    /// only the transitive roles in `path` join the pair by a detour.
    fn surely(&self, role: Role, inverse: bool, value: bool, pair: Pair, path: Option<&[BasicRole]>) -> bool {
        let part = |&part: &Role| self.surely(part, inverse, value, pair, path);
        match self.terms[role] {
            RoleNode::Universal => value,
            RoleNode::Empty => !value,
            RoleNode::Not(inner) => self.surely(inner, inverse, !value, pair, path),
            RoleNode::And(ref parts) if value => parts.iter().all(part),
            RoleNode::Or(ref parts) if !value => parts.iter().all(part),
            RoleNode::And(ref parts) | RoleNode::Or(ref parts) => parts.iter().any(part),
            RoleNode::Basic(basic) => {
                let role = if inverse { basic.inverse() } else { basic };
                let facts = &self.facts[role];
                let has =
                    |relation: &Relation| relation.get(pair.from).is_some_and(|row| row.contains(pair.to));
                let only_element = self.states.states[pair.to].population == 1;
                if self.lists(pair.listed, role)
                    || has(&facts.product)
                    || (only_element && has(&facts.always))
                {
                    return value;
                }
                let possible = has(&facts.sometimes)
                    && path.filter(|_| facts.walkable).is_none_or(|path| self.lists(path, role));
                !value && !possible
            }
        }
    }

    /// Whether `pair` may pass `test`. `paths` keeps the paths from its first state.
    fn may_pass(&self, test: &Test, pair: Pair, paths: &OnceCell<Paths>) -> bool {
        let along = |path: Option<&[BasicRole]>| {
            !test.iter().any(|&(role, inverse, value)| self.surely(role, inverse, !value, pair, path))
        };
        let by_detour =
            || paths.get_or_init(|| self.paths(pair.from))[pair.to].iter().any(|path| along(Some(path)));
        along(None) && (along(Some(&[])) || (pair.detour && by_detour()))
    }

    /// The pair that an element of `from` forms with a neighbour, or with itself. Only long links make detours,
    /// and no detour to a child or a root matters: it ends in the child's edge, or `always` has it.
    fn near<'p>(&self, from: usize, to: usize, listed: &'p [BasicRole], is_child: bool) -> Pair<'p> {
        let detour = !self.states.long_links.is_empty() && !is_child && !self.states.roots().contains(&to);
        Pair { from, to, listed, detour }
    }

    /// The roles from each element of `state` to itself. A transitive role to a neighbour and back is one.
    fn loops(&self, state: usize) -> Vec<BasicRole> {
        let both_ways = |role: &BasicRole| {
            self.states
                .edges(state)
                .any(|edge| self.lists(&edge.roles, *role) && self.lists(&edge.roles, role.inverse()))
        };
        self.states
            .node(state)
            .loops
            .iter()
            .copied()
            .chain(self.transitive.iter().copied().filter(both_ways))
            .collect()
    }

    /// Whether `role` is known to have `value` from one root to another, or from each element of a state to itself.
    pub fn joins(&self, role: Role, value: bool, from: usize, to: usize) -> bool {
        let link = || self.states.edges(from).find(|edge| edge.to == to).map(|edge| edge.roles.clone());
        let listed = if from == to { self.loops(from) } else { link().unwrap_or_default() };
        !self.may_pass(&[(role, false, !value)], self.near(from, to, &listed, false), &OnceCell::new())
    }

    /// The states whose elements are known to have at least `number` successors in `targets`.
    pub fn at_least(&self, number: u128, role: Role, targets: &FixedBitSet) -> FixedBitSet {
        let by_path = |from: usize| match self.terms[role] {
            RoleNode::Basic(role) => {
                self.facts[role].always.get(from).is_some_and(|row| !row.is_disjoint(targets))
            }
            _ => false,
        };
        self.states.select(|from| {
            let paths = OnceCell::new();
            let passes = |pair: Pair| !self.may_pass(&[(role, false, false)], pair, &paths);
            (number == 1 && by_path(from)) || self.counts(from, targets, passes).all(|count| count >= number)
        })
    }

    /// The states whose elements are known to pass `test` with at most `number` elements of `targets`.
    pub fn at_most(&self, number: u128, test: &Test, targets: &FixedBitSet) -> FixedBitSet {
        self.states.select(|from| {
            let paths = OnceCell::new();
            self.counts(from, targets, |pair| self.may_pass(test, pair, &paths)).all(|count| count <= number)
        })
    }

    /// How many `targets` an element of `from` passes with, for each state that its parent may have.
    fn counts(
        &self,
        from: usize,
        targets: &FixedBitSet,
        passes: impl Fn(Pair) -> bool,
    ) -> impl Iterator<Item = u128> {
        let itself =
            u128::from(targets.contains(from) && passes(self.near(from, from, &self.loops(from), false)));
        let far =
            targets.ones().filter(|&to| passes(Pair { from, to, listed: &[], detour: true })).collect_vec();
        self.states.surroundings(from).map(move |neighbours| {
            let near = neighbours.clone().filter(|edge| {
                targets.contains(edge.to) && passes(self.near(from, edge.to, &edge.roles, edge.is_child))
            });
            let strangers = far.iter().map(|&to| {
                let known = neighbours.clone().filter(|edge| edge.to == to).map(|edge| edge.count);
                known
                    .chain([u128::from(to == from)])
                    .fold(self.states.states[to].population, u128::saturating_sub)
            });
            near.map(|edge| edge.count).chain(strangers).fold(itself, u128::saturating_add)
        })
    }

    /// The paths from an element of `from`.
    fn paths(&self, from: usize) -> Paths {
        let mut paths = vec![FxHashSet::default(); self.states.len()];
        let mut pending = vec![(from, self.transitive.clone())];
        while let Some((state, roles)) = pending.pop() {
            let keep = |test: &dyn Fn(BasicRole) -> bool| {
                roles.iter().copied().filter(|&role| test(role)).collect_vec()
            };
            let steps =
                self.states.edges(state).map(|edge| (edge.to, keep(&|role| self.lists(&edge.roles, role))));
            // Each role may take a path of its own to a root.
            let jumps =
                self.states.roots().map(|root| (root, keep(&|role| self.facts[role].always[state][root])));
            for (to, roles) in steps.chain(jumps) {
                if !roles.is_empty() && paths[to].insert(roles.clone()) {
                    pending.push((to, roles));
                }
            }
        }
        paths
    }
}
