//! For each role, a finite automaton of the paths that imply it.
//!
//! This is the construction of Horrocks, Kutz and Sattler, "The Even More Irresistible SROIQ", applied to
//! whole groups of mutually recursive roles. An edge carries all super-roles of its roles, so a transition
//! is also taken along any sub-role of its label, and simple sub-roles need no transitions of their own.

mod labels;
mod minimise;
mod nfa;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use self::nfa::{Nfa, Numbering};
use base::budget::Unknown;
use base::index::{Id, IdVec, ids};
use syntax::{BasicRole, ChainRole, RBox, Recursion, Role, RoleNode, Terms, Theory};

ids! {
    /// A state of a [`RoleAutomaton`].
    State;
}

/// An automaton over roles without ε-moves. It starts in state 0, which does not accept.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RoleAutomaton {
    pub transitions: IdVec<State, Vec<(Role, State)>>,
    pub accepting: FixedBitSet,
}

impl RoleAutomaton {
    fn one_step(label: Role) -> Self {
        let mut automaton = Self::default();
        automaton.push(vec![(label, State::new(1))], false);
        automaton.push(Vec::new(), true);
        automaton
    }

    fn push(&mut self, transitions: Vec<(Role, State)>, accepts: bool) {
        let state = self.transitions.push(transitions);
        self.accepting.grow(self.transitions.len());
        self.accepting.set(state.index(), accepts);
    }

    /// Whether a path may end in `state`.
    pub fn accepts(&self, state: State) -> bool {
        self.accepting.contains(state.index())
    }

    /// The number of states and transitions together.
    pub fn size(&self) -> usize {
        self.transitions.values().iter().map(|transitions| 1 + transitions.len()).sum()
    }
}

/// The most states and transitions together that an automaton may have before it is minimised. Regular
/// chains can need exponentially many.
const MAX_SIZE: usize = 2_000_000;

fn check_size(size: usize) -> Result<(), Unknown> {
    if size <= MAX_SIZE {
        return Ok(());
    }
    Err(Unknown::Limit(format!("a role automaton needs more than {MAX_SIZE} states and transitions")))
}

/// Builds automata on demand and remembers them.
pub struct RoleAutomata {
    rbox: RBox,
    /// The place of the chain to blame for each irregular group, which is named by its first role.
    irregular: FxHashMap<BasicRole, String>,
    basic: FxHashMap<BasicRole, Rc<RoleAutomaton>>,
    products: FxHashMap<Vec<Role>, Rc<RoleAutomaton>>,
}

impl RoleAutomata {
    /// Builds nothing yet.
    pub fn new(kb: &impl Theory, rbox: &RBox) -> Self {
        let mut irregular = FxHashMap::default();
        for chain in rbox.irregular_chains() {
            for head in [chain.head, chain.head.inverse()] {
                irregular.insert(rbox.group(head)[0], kb.place_of(chain.statement));
            }
        }
        Self { rbox: rbox.clone(), irregular, basic: FxHashMap::default(), products: FxHashMap::default() }
    }

    /// The automaton of the paths that imply `role` through inclusions of basic roles and chains.
    ///
    /// It fails on an irregular chain below `role`, on a chain with a non-simple Boolean member, and beyond
    /// [`MAX_SIZE`].
    pub fn of(&mut self, terms: &mut Terms, role: BasicRole) -> Result<Rc<RoleAutomaton>, Unknown> {
        let mut pending = vec![role];
        while let Some(&next) = pending.last() {
            if self.basic.contains_key(&next) {
                pending.pop();
            } else if self.rbox.is_simple(next.property()) {
                self.basic.insert(next, Rc::new(RoleAutomaton::one_step(terms.basic_role(next))));
            } else {
                let waiting = pending.len();
                pending.extend(self.parts(next).filter(|part| !self.basic.contains_key(part)));
                if pending.len() == waiting {
                    let automaton = self.build(terms, next)?;
                    self.basic.insert(next, Rc::new(automaton));
                }
            }
        }
        Ok(self.basic[&role].clone())
    }

    /// The roles of lower groups whose automata go into that of `role`.
    fn parts(&self, role: BasicRole) -> impl Iterator<Item = BasicRole> {
        let group = self.rbox.group(role);
        let parts = group.iter().flat_map(|&head| {
            let members = self.rbox.chains(head).iter().flat_map(|chain| &chain.members);
            self.non_simple_subs(head).chain(members.filter_map(|member| member.basic()))
        });
        parts.filter(|part| group.binary_search(part).is_err())
    }

    fn non_simple_subs(&self, role: BasicRole) -> impl Iterator<Item = BasicRole> {
        self.rbox.direct_subs(role).filter(|sub| !self.rbox.is_simple(sub.property())).unique()
    }

    /// Each role `r` of the group gets states `in(r)` and `out(r)`. With `r`, `s` and `t` in the group and
    /// `w` a word of lower roles:
    ///
    /// ```text
    /// w ⊑ r           in(r)  –w→ out(r)
    /// s ∘ w ⊑ r       out(s) –w→ out(r)     all roles share `in`
    /// w ∘ t ⊑ r       in(r)  –w→ in(t)      all roles share `out`
    /// s ∘ w ∘ t ⊑ r   out(s) –w→ in(t)      all roles share both
    /// ```
    fn build(&self, terms: &mut Terms, role: BasicRole) -> Result<RoleAutomaton, Unknown> {
        let group = self.rbox.group(role);
        let Some(recursion) = self.rbox.recursion(role) else {
            let place = &self.irregular[&group[0]];
            return Err(Unknown::Unsupported(format!("the role chain at {place} is not regular")));
        };
        let place = |role: BasicRole| group.binary_search(&role).ok();
        let entry = |place| State::new(if recursion == Recursion::Last { 2 * place } else { 0 });
        let exit = |place| State::new(if recursion == Recursion::First { 2 * place + 1 } else { 1 });
        let mut nfa = Nfa::with_states(2 * group.len());
        for (own, &head) in group.iter().enumerate() {
            nfa.step(entry(own), terms.basic_role(head), exit(own));
            for sub in self.non_simple_subs(head) {
                if let Some(sub) = place(sub) {
                    nfa.skip(entry(own), entry(sub));
                    nfa.skip(exit(sub), exit(own));
                } else {
                    nfa.embed(entry(own), &self.basic[&sub], exit(own))?;
                }
            }
            for chain in self.rbox.chains(head) {
                let recurring = |member: Option<&ChainRole>| place(member?.basic()?);
                let (first, last) = (recurring(chain.members.first()), recurring(chain.members.last()));
                let word = usize::from(first.is_some())..chain.members.len() - usize::from(last.is_some());
                let mut at = first.map_or(entry(own), exit);
                for &member in &chain.members[word] {
                    let next = nfa.state();
                    match member {
                        ChainRole::Basic(member) => nfa.embed(at, &self.basic[&member], next)?,
                        ChainRole::Other { role, inverted } => {
                            self.require_simple(terms, role, "in a Boolean member of a role chain")?;
                            nfa.step(at, if inverted { terms.inverse(role) } else { role }, next);
                        }
                    }
                    at = next;
                }
                nfa.skip(at, last.map_or(exit(own), entry));
            }
        }
        let own = group.partition_point(|&other| other < role);
        Ok(minimise::minimise(&nfa.finish(entry(own), exit(own))?, terms, &self.rbox))
    }

    fn require_simple(&self, terms: &Terms, role: Role, place: &str) -> Result<(), Unknown> {
        self.rbox.non_simple_part(terms, role).map_or(Ok(()), |property| {
            Err(Unknown::Unsupported(format!("the non-simple role {} stands {place}", &terms[property])))
        })
    }

    /// The automaton of the paths that imply all of `roles` at once. A simple part allows one step only,
    /// except the universal role, which is left out. A part may be a union or conjunction of non-simple roles.
    pub fn conjunction(&mut self, terms: &mut Terms, roles: &[Role]) -> Result<Rc<RoleAutomaton>, Unknown> {
        let conjuncts = roles.iter().flat_map(|&role| labels::conjuncts(terms, role));
        let parts = conjuncts.sorted().dedup().collect_vec();
        match parts[..] {
            [] => self.expression(terms, Role::UNIVERSAL),
            [only] => self.expression(terms, only),
            [first, ref others @ ..] => {
                if let Some(known) = self.products.get(&parts) {
                    return Ok(known.clone());
                }
                let mut product = self.expression(terms, first)?;
                for &other in others {
                    let factor = self.expression(terms, other)?;
                    product = Rc::new(self.product(terms, &product, &factor)?);
                }
                self.products.insert(parts, product.clone());
                Ok(product)
            }
        }
    }

    fn expression(&mut self, terms: &mut Terms, role: Role) -> Result<Rc<RoleAutomaton>, Unknown> {
        let is_simple = self.rbox.non_simple_part(terms, role).is_none();
        match terms[role].clone() {
            RoleNode::Basic(basic) => self.of(terms, basic),
            RoleNode::And(parts) if !is_simple => self.conjunction(terms, &parts),
            RoleNode::Or(parts) if !is_simple => {
                let (start, end) = (State::new(0), State::new(1));
                let mut nfa = Nfa::with_states(2);
                for part in parts {
                    nfa.embed(start, &*self.expression(terms, part)?, end)?;
                }
                Ok(Rc::new(minimise::minimise(&nfa.finish(start, end)?, terms, &self.rbox)))
            }
            _ => {
                self.require_simple(terms, role, "under a role negation")?;
                Ok(Rc::new(RoleAutomaton::one_step(role)))
            }
        }
    }

    fn product(
        &self,
        terms: &mut Terms,
        left: &RoleAutomaton,
        right: &RoleAutomaton,
    ) -> Result<RoleAutomaton, Unknown> {
        let mut product = RoleAutomaton::default();
        let mut pairs = Numbering::starting_with((State::new(0), State::new(0)));
        let mut size = 0;
        while let Some((p, q)) = pairs.next() {
            size += 1 + left.transitions[p].len() * right.transitions[q].len();
            check_size(size)?;
            let moves = left.transitions[p].iter().cartesian_product(&right.transitions[q]);
            let moves =
                moves.map(|(a, b)| (labels::both(terms, &self.rbox, a.0, b.0), pairs.state((a.1, b.1))));
            product.push(moves.collect(), left.accepts(p) && right.accepts(q));
        }
        Ok(minimise::minimise(&product, terms, &self.rbox))
    }
}
