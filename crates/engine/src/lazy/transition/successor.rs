//! From a kind of successor to its position, and the check of the edge between.
//!
//! A child starts from what the parent's true atoms force on it. If its letter then breaks an edge clause,
//! the position is *refined* by the missing obligation; if the letter had no choice, the parent learns at
//! once. This is how information flows up along inverse roles.

use std::borrow::Cow;
use std::sync::Arc;

use automata::arena::{NodeId, Outcome, Revision};
use smallvec::SmallVec;

use super::blocking::Blockers;
use super::here::Here;
use crate::compile::{
    AtLeastId, AtMost, AtMostId, Atom, AtomLit, Element, Label, LabelId, Program, Universal,
};
use crate::lazy::context::outcome;
use crate::lazy::fact::{Fact, GroundLit};
use crate::lazy::position::{Edge, Letter, Position, Subject, Successor, UpwardUniversal};
use crate::lazy::wins::Wins;
use base::literal::Signed;
use base::support::Support;
use syntax::BasicRole;

/// What a successor is for. [`Support`] count through `serves` and then through `avoids`.
#[derive(Clone, Default)]
pub(super) struct SuccessorKind {
    /// The at-least restrictions that it is a witness for.
    pub serves: SmallVec<[AtLeastId; 2]>,
    /// The at-most restrictions that must not count it.
    pub avoids: SmallVec<[AtMostId; 2]>,
}

/// While `conditions` hold, no element but the `exceptions` is of `kind`.
#[derive(Clone, Default)]
pub(super) struct FailedKind {
    pub kind: SuccessorKind,
    pub conditions: Vec<GroundLit>,
    pub exceptions: Vec<Element>,
}

/// A literal that the child must have, because of part of its kind and one literal of the parent.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Obligation {
    literal: AtomLit,
    condition: AtomLit,
    causes: Support,
}

/// A position with the reason for each obligation.
#[derive(Clone, Default)]
struct Obligations {
    own: SmallVec<[Obligation; 4]>,
    /// A literal about the parent is its own condition.
    context: Vec<(GroundLit, Support)>,
}

/// The position of a kind, while it is not lost.
pub(super) struct Child {
    node: NodeId,
    revision: Revision,
    pub label: LabelId,
    serves: AtLeastId,
    /// It may be left out unless it bears on counting.
    letter: Option<Arc<Letter>>,
    /// What the supports in the letter refer to; `None` if the letter is that of a blocker.
    obligations: Option<Obligations>,
}

/// `TOP` as a literal.
const ALWAYS: AtomLit = AtomLit::FIRST;

impl Obligations {
    fn oblige(&mut self, literal: AtomLit, condition: AtomLit, causes: Support) {
        if literal != ALWAYS {
            self.own.push(Obligation { literal, condition, causes });
        }
    }

    /// Tells the child something true about its parent.
    fn tell(&mut self, literal: GroundLit) {
        self.context.push((literal, Support::NONE));
    }

    fn len(&self) -> usize {
        self.own.len() + self.context.len()
    }

    fn position(&mut self, depth: u32) -> Position {
        self.own.sort_unstable();
        self.own.dedup_by_key(|obligation| obligation.literal);
        self.context.sort_unstable();
        self.context.dedup_by_key(|entry| entry.0);
        Position {
            own: self.own.iter().map(|obligation| obligation.literal).collect(),
            context: self.context.iter().map(|entry| entry.0).collect(),
            depth,
        }
    }

    /// Adds the conditions of the obligations whose indexes are `included`, and returns their causes.
    fn reasons(&self, included: impl Fn(usize) -> bool, conditions: &mut Vec<GroundLit>) -> Support {
        let mut causes = Support::NONE;
        for (_, obligation) in self.own.iter().enumerate().filter(|&(at, _)| included(at)) {
            causes |= obligation.causes;
            conditions.extend(
                (obligation.condition != ALWAYS)
                    .then_some(GroundLit::is(Element::HERE, obligation.condition)),
            );
        }
        for (_, &(literal, own)) in
            self.context.iter().enumerate().filter(|&(at, _)| included(self.own.len() + at))
        {
            causes |= own;
            conditions.extend(about_parent(literal));
        }
        causes
    }
}

/// A child's literal about its parent alone, as the parent says it.
fn about_parent(literal: GroundLit) -> Option<GroundLit> {
    matches!(literal.fact, Fact::Is(Element::PARENT, _) | Fact::Same(Element::PARENT, _))
        .then(|| literal.substituted(Element::PARENT, Element::HERE))
}

impl SuccessorKind {
    fn failure(&self, causes: Support, conditions: Vec<GroundLit>) -> FailedKind {
        let serves = self
            .serves
            .iter()
            .enumerate()
            .filter(|&(at, _)| causes.includes(at))
            .map(|(_, &at_least)| at_least);
        let avoids = self
            .avoids
            .iter()
            .enumerate()
            .filter(|&(at, _)| causes.includes(self.serves.len() + at))
            .map(|(_, &at_most)| at_most);
        FailedKind {
            kind: Self { serves: serves.collect(), avoids: avoids.collect() },
            conditions,
            exceptions: Vec::new(),
        }
    }
}

impl Child {
    /// The edge to `count` elements of this position.
    pub fn successor(&self, count: u64) -> Successor {
        Successor {
            node: self.node,
            revision: self.revision,
            edge: Edge { label: self.label, serves: self.serves, count },
        }
    }

    /// The letter, if it is final, and if the position has only what the kind and the label of the edge oblige it to.
    pub fn final_letter<'a>(&self, here: Here<'a>) -> Option<&'a Letter> {
        let is_plain = |obligations: &Obligations| {
            obligations.context.is_empty() && obligations.own.iter().all(|own| own.condition == ALWAYS)
        };
        self.obligations.as_ref().filter(|&obligations| is_plain(obligations))?;
        let (letter, revision) = here.context.graph.final_move(self.node)?;
        (*revision == self.revision).then_some(letter)
    }

    /// The roles from the parent, if the child's letter names them.
    pub fn completed_roles(&self) -> impl Iterator<Item = BasicRole> {
        self.letter.iter().flat_map(|letter| letter.roles_from_parent())
    }

    /// Whether `at_most` counts the child, as far as its letter is known.
    pub fn is_counted_by(&self, program: &Program, at_most: AtMost) -> bool {
        let has = |fact| self.letter.as_ref().is_some_and(|letter| letter.support(fact).is_some());
        (program.label(self.label).contains(at_most.role)
            || has(Fact::edge(Element::PARENT, at_most.role, Element::HERE)))
            && (at_most.qualifier == Atom::TOP || has(Fact::Is(Element::HERE, at_most.qualifier)))
    }

    /// Adds the conditions under which every element of the child's kind has `fact`, if there are such.
    pub fn forces(&self, fact: Fact, conditions: &mut Vec<GroundLit>) -> bool {
        let support = self
            .letter
            .as_ref()
            .and_then(|letter| letter.support(fact))
            .filter(|support| support.is_forced());
        support
            .zip(self.obligations.as_ref())
            .map(|(support, obligations)| obligations.reasons(|at| support.includes(at), conditions))
            .is_some()
    }
}

/// Successors that are wanted, and their position once it is found.
pub(super) struct Witnesses {
    pub kind: SuccessorKind,
    pub label: LabelId,
    pub count: u64,
    /// For a merged kind, why all its restrictions have the same witness.
    pub because: Vec<GroundLit>,
    pub child: Option<Child>,
}

impl Witnesses {
    /// `count` successors of `kind` for `here`.
    pub fn new(here: Here, kind: SuccessorKind, count: u64) -> Self {
        Self { label: here.label_for(&kind.serves), kind, count, because: Vec::new(), child: None }
    }
}

/// Finds the positions of the successors of one element.
pub(super) struct Children<'a> {
    here: Here<'a>,
    /// The true universal restrictions that can reach a successor.
    universals: Vec<Universal>,
}

impl<'a> Children<'a> {
    pub fn new(here: Here<'a>) -> Self {
        Self { here, universals: Vec::new() }
    }

    /// Must come before [`Self::find`]. An element without successors is spared it.
    pub fn collect_universals(&mut self) {
        if !self.here.program.downward.is_empty() {
            self.universals
                .extend(self.here.atoms.iter().flat_map(|&atom| &self.here.program.downward[atom]));
        }
    }

    /// Whether no universal restriction of the letter can reach a successor.
    pub fn is_unconstrained(&self) -> bool {
        self.universals.is_empty()
    }

    /// The position for `member`, or why there can be no such successor.
    pub fn find(
        &self,
        member: &Witnesses,
        blockers: &mut Blockers,
        mut wins: Option<&mut Wins>,
    ) -> Result<Child, Vec<FailedKind>> {
        let (kind, label) = (&member.kind, self.here.program.label(member.label));
        let mut obligations = self.first_obligations(kind, label)?;
        loop {
            let (position, graph) = (obligations.position(self.here.depth + 1), self.here.context.graph);
            let positions = self.here.context.positions;
            let is_small = position.own.len() < 2 && position.context.is_empty();
            let node = match if is_small {
                Some(positions.intern(graph, &position))
            } else {
                positions.find(graph, &position)
            } {
                Some(node) => node,
                None => match blockers
                    .find_blocker(&position, |blocker| {
                        self.blocked_by(member, &position, &obligations, blocker)
                    })
                    .or_else(|| self.generalised(member, &position, wins.as_deref_mut()?))
                {
                    Some(child) => return Ok(child),
                    None => positions.intern(graph, &position),
                },
            };
            let (letter, revision) = match graph.final_move(node) {
                Some((letter, revision)) => (Some(Cow::Borrowed(letter)), *revision),
                None => match outcome(graph, self.here.context.root, node) {
                    (Outcome::Lost(core), _) => return Err(vec![lost(kind, &obligations, &core)]),
                    (Outcome::Open, revision) => (None, revision),
                    (Outcome::Move(letter), revision) => (Some(Cow::Owned(letter)), revision),
                },
            };
            if letter.as_ref().map_or(Ok(true), |letter| self.check_edge(member, letter, &mut obligations))? {
                let letter = letter.filter(|letter| letter.bears_on_counting()).map(Cow::into_owned);
                return Ok(Child {
                    node,
                    revision,
                    label: member.label,
                    serves: member.kind.serves[0],
                    letter,
                    obligations: Some(obligations),
                });
            }
        }
    }

    /// Checks the edge to a child with `letter`. Returns whether it fits, and else has refined `obligations`.
    fn check_edge(
        &self,
        member: &Witnesses,
        letter: &Letter,
        obligations: &mut Obligations,
    ) -> Result<bool, Vec<FailedKind>> {
        let (before, label) = (obligations.len(), self.here.program.label(member.label));
        if obligations.context.is_empty() {
            self.check_free_edge(&member.kind, label, letter, obligations)?;
        } else {
            self.check_attached_edge(&member.kind, label, letter, obligations)?;
        }
        Ok(obligations.len() == before)
    }

    /// A child with the letter of `blocker`, if that meets the obligations of `position` and fits as it is.
    fn blocked_by(
        &self,
        member: &Witnesses,
        position: &Position,
        obligations: &Obligations,
        blocker: NodeId,
    ) -> Option<Child> {
        let graph = self.here.context.graph;
        if !matches!(graph.position(blocker), Subject::Position(other) if other.context == position.context) {
            return None;
        }
        let (letter, revision) =
            graph.share(blocker, |letter| position.own.iter().all(|&own| letter.satisfies(own)))?;
        // Being counted for an atom that it need not have could force decisions on Horn input.
        let is_harmless = letter.qualifiers.is_empty() || self.here.grounder.solver.decisions > 0;
        (is_harmless && matches!(self.check_edge(member, &letter, &mut obligations.clone()), Ok(true)))
            .then_some(Child {
                node: blocker,
                revision,
                label: member.label,
                serves: member.kind.serves[0],
                letter: Some(letter),
                obligations: None,
            })
    }

    /// A child from among the generalisations of a won letter.
    fn generalised(&self, member: &Witnesses, position: &Position, wins: &mut Wins) -> Option<Child> {
        let &[serves] = &member.kind.serves[..] else { return None };
        let node = wins.find(self.here.context, position, member.label, &|literal| self.here.has(literal))?;
        let revision = self.here.context.graph.final_move(node)?.1;
        Some(Child { node, revision, label: member.label, serves, letter: None, obligations: None })
    }

    fn first_obligations(&self, kind: &SuccessorKind, label: &Label) -> Result<Obligations, Vec<FailedKind>> {
        if let Some(causes) = label.clash {
            return Err(vec![kind.failure(causes, Vec::new())]);
        }
        let missing = label.domains.iter().filter(|&&(domain, _)| !self.here.has(domain));
        failed(
            missing
                .map(|&(domain, causes)| kind.failure(causes, vec![GroundLit::is(Element::HERE, !domain)]))
                .collect(),
        )?;

        let mut obligations = Obligations::default();
        for (at, &at_least) in kind.serves.iter().enumerate() {
            obligations.oblige(self.here.program.form.at_leasts[at_least].filler, ALWAYS, Support::of(at));
        }
        label.ranges.iter().for_each(|&(range, causes)| obligations.oblige(range, ALWAYS, causes));
        let program = self.here.program;
        let is_settled = |target| {
            kind.serves.iter().any(|&id| program.is_settled_by(target, program.form.at_leasts[id].filler))
        };
        for rule in &self.universals {
            if let Some(causes) = label.causes(rule.role)
                && !is_settled(rule.target)
            {
                obligations.oblige(rule.target, Signed::positive(rule.trigger), causes);
            }
        }
        for (at, &at_most) in kind.avoids.iter().enumerate() {
            let at_most = self.here.program.form.at_mosts[at_most];
            if let Some(causes) = label.causes(at_most.role) {
                obligations.oblige(
                    Signed::negative(at_most.qualifier),
                    ALWAYS,
                    causes | Support::of(kind.serves.len() + at),
                );
            }
        }
        if label.is_open {
            self.attach(kind, &mut obligations);
        }
        Ok(obligations)
    }

    /// Makes the edge part of the child's position, so that its letter can count the parent and add roles.
    fn attach(&self, kind: &SuccessorKind, obligations: &mut Obligations) {
        for (at, &at_least) in kind.serves.iter().enumerate() {
            let edge =
                Fact::edge(Element::PARENT, self.here.program.form.at_leasts[at_least].role, Element::HERE);
            obligations.context.push((edge.positive(), Support::of(at)));
        }
    }

    /// Checks a letter that knows nothing of its parent, and refines `obligations` where it does not fit.
    fn check_free_edge(
        &self,
        kind: &SuccessorKind,
        label: &Label,
        letter: &Letter,
        obligations: &mut Obligations,
    ) -> Result<(), Vec<FailedKind>> {
        let broken = letter
            .upward
            .iter()
            .filter(|universal| label.contains(universal.role) && !self.here.has(universal.target));
        let causes = |role| label.causes(role).unwrap_or(Support::ALL);
        if broken.clone().next().is_some() {
            let literal = |universal: &UpwardUniversal| {
                (universal.support, causes(universal.role), GroundLit::is(Element::HERE, universal.target))
            };
            refute_forced(kind, obligations, broken.clone().map(literal))?;
            broken.for_each(|universal| {
                obligations.oblige(
                    Signed::negative(universal.trigger),
                    !universal.target,
                    causes(universal.role),
                )
            });
            return Ok(());
        }
        let counts_parent = |&at_most: &AtMostId| {
            let at_most = self.here.program.form.at_mosts[at_most];
            label.contains(at_most.role.inverse()) && self.here.has(Signed::positive(at_most.qualifier))
        };
        if letter.assumed.tight.iter().any(counts_parent) || self.aliases_in(letter).next().is_some() {
            self.attach(kind, obligations);
        }
        Ok(())
    }

    /// The individuals that `letter` has an edge to, and that are this very element.
    fn aliases_in(&self, letter: &Letter) -> impl Iterator<Item = Element> {
        let is_alias =
            |&other: &Element| other.is_individual() && self.here.representative(other) == self.here.element;
        letter.edges().map(|edge| edge.0).filter(is_alias)
    }

    /// Checks a letter that has the edge to its parent, and tells the child what it got wrong about the parent.
    fn check_attached_edge(
        &self,
        kind: &SuccessorKind,
        label: &Label,
        letter: &Letter,
        obligations: &mut Obligations,
    ) -> Result<(), Vec<FailedKind>> {
        let literals = letter
            .facts
            .iter()
            .filter_map(|&(fact, support)| Some((fact, about_parent(fact.positive())?, support)));
        let wrong = literals.filter(|&(_, literal, _)| !self.here.satisfies(literal));
        refute_forced(
            kind,
            obligations,
            wrong.clone().map(|(_, literal, support)| (support, Support::NONE, literal)),
        )?;
        wrong.for_each(|(fact, _, _)| obligations.tell(!fact.positive()));

        let mut needed: Vec<Fact> =
            self.aliases_in(letter).map(|alias| Fact::same(Element::PARENT, alias)).collect();
        let read = letter.assumed.reads.iter().filter(|&&atom| self.here.satisfies(GroundLit::here(atom)));
        needed.extend(read.map(|&atom| Fact::Is(Element::PARENT, atom)));
        for role in letter.roles_from_parent().filter(|&role| !label.contains(role)) {
            let rules = self.here.atoms.iter().flat_map(|&atom| &self.here.program.universals_of[atom]);
            let broken = rules.filter(|rule| rule.role == role && !letter.satisfies(rule.target));
            needed.extend(broken.map(|rule| Fact::Is(Element::PARENT, rule.trigger)));
        }
        needed
            .into_iter()
            .filter(|&fact| letter.support(fact).is_none())
            .for_each(|fact| obligations.tell(fact.positive()));

        for (at, &id) in kind.avoids.iter().enumerate() {
            let at_most = self.here.program.form.at_mosts[id];
            if letter.roles_from_parent().any(|role| role == at_most.role)
                && letter.satisfies(Signed::positive(at_most.qualifier))
            {
                obligations.context.push((Fact::Avoids(id).positive(), Support::of(kind.serves.len() + at)));
            }
        }
        Ok(())
    }
}

fn failed(failures: Vec<FailedKind>) -> Result<(), Vec<FailedKind>> {
    if failures.is_empty() { Ok(()) } else { Err(failures) }
}

/// Each of `lacking` is a literal that the child makes and its parent lacks, with the obligations and the roles that
/// it rests on. Fails for each that they force.
fn refute_forced(
    kind: &SuccessorKind,
    obligations: &Obligations,
    lacking: impl Iterator<Item = (Support, Support, GroundLit)>,
) -> Result<(), Vec<FailedKind>> {
    let failure = |(support, causes, literal): (Support, Support, GroundLit)| {
        let mut conditions = vec![!literal];
        let causes = causes | obligations.reasons(|at| support.includes(at), &mut conditions);
        kind.failure(causes, conditions)
    };
    failed(lacking.filter(|entry| entry.0.is_forced()).map(failure).collect())
}

/// The core of a lost position, as its parent says it.
fn lost(kind: &SuccessorKind, obligations: &Obligations, core: &[GroundLit]) -> FailedKind {
    let in_core = |at: usize| match obligations.own.get(at) {
        Some(obligation) => core.contains(&GroundLit::is(Element::HERE, obligation.literal)),
        None => core.contains(&obligations.context[at - obligations.own.len()].0),
    };
    let mut conditions = Vec::new();
    let causes = obligations.reasons(in_core, &mut conditions);
    conditions.extend(core.iter().filter(|literal| literal.fact.is_global()));
    let mut failure = kind.failure(causes, conditions);
    for literal in core {
        if let Fact::Same(Element::HERE, other) = literal.fact {
            failure.exceptions.push(if other == Element::PARENT { Element::HERE } else { other });
        }
    }
    failure.exceptions.sort_unstable();
    failure
}
