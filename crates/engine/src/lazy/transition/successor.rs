//! From a kind of successor to its position, and the check of the edge between.
//!
//! A child starts from what the parent's true atoms force on it. If its letter then breaks an edge clause,
//! the position is *refined* by the missing obligation; if the letter had no choice, the parent learns at
//! once. This is how information flows up along inverse roles.

use std::borrow::Cow;
use std::sync::Arc;

use smallvec::SmallVec;

use super::{Member, Memory, Site, here};
use crate::compile::{AtMost, Atom, AtomLit, Causes, Demand, Element, Label, LabelId, Limit, Program};
use crate::lazy::fact::{Claim, Fact};
use crate::lazy::graph::{NodeId, Outcome};
use crate::lazy::position::{Export, Letter, Position, Successor};
use base::literal::Signed;
use solvers::sat::Support;
use syntax::BasicRole;

/// What a successor is for. [`Causes`] count through `serves` and then through `avoids`.
#[derive(Clone, Default)]
pub(super) struct Kind {
    /// The at-least restrictions that it is a witness for.
    pub serves: SmallVec<[Demand; 2]>,
    /// The at-most restrictions that must not count it.
    pub avoids: SmallVec<[Limit; 2]>,
}

/// While `conditions` hold, no element but the `escapes` is of `kind`.
#[derive(Clone, Default)]
pub(super) struct Nogood {
    pub kind: Kind,
    pub conditions: Vec<Claim>,
    pub escapes: Vec<Element>,
}

/// A literal that the child must have, because of part of its kind and one literal of the parent.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Obligation {
    literal: AtomLit,
    condition: AtomLit,
    causes: Causes,
}

/// A position with the reason for each obligation.
#[derive(Clone, Default)]
struct Draft {
    own: SmallVec<[Obligation; 4]>,
    /// A claim about the parent is its own condition.
    context: Vec<(Claim, Causes)>,
}

/// The position of a kind, while it is not lost.
pub(super) struct Child {
    node: NodeId,
    revision: u32,
    pub label: LabelId,
    /// It may be left out unless it bears on counting.
    letter: Option<Arc<Letter>>,
    /// What the supports in the letter refer to; `None` if the letter is borrowed.
    draft: Option<Draft>,
}

/// `TOP` as a literal.
const ALWAYS: AtomLit = AtomLit::FIRST;

impl Draft {
    fn oblige(&mut self, literal: AtomLit, condition: AtomLit, causes: Causes) {
        if literal != ALWAYS {
            self.own.push(Obligation { literal, condition, causes });
        }
    }

    /// Tells the child something true about its parent.
    fn tell(&mut self, claim: Claim) {
        self.context.push((claim, Causes::default()));
    }

    fn len(&self) -> usize {
        self.own.len() + self.context.len()
    }

    fn position(&mut self) -> Position {
        self.own.sort_unstable();
        self.own.dedup_by_key(|obligation| obligation.literal);
        self.context.sort_unstable();
        self.context.dedup_by_key(|entry| entry.0);
        Position {
            own: self.own.iter().map(|obligation| obligation.literal).collect(),
            context: self.context.iter().map(|entry| entry.0).collect(),
        }
    }

    /// Adds the conditions of the obligations whose indexes are `included`, and returns their causes.
    fn reasons(&self, included: impl Fn(usize) -> bool, conditions: &mut Vec<Claim>) -> Causes {
        let mut causes = Causes::default();
        for (_, obligation) in self.own.iter().enumerate().filter(|&(at, _)| included(at)) {
            causes |= obligation.causes;
            conditions.extend(
                (obligation.condition != ALWAYS).then_some(Claim::is(Element::HERE, obligation.condition)),
            );
        }
        for (_, &(claim, own)) in
            self.context.iter().enumerate().filter(|&(at, _)| included(self.own.len() + at))
        {
            causes |= own;
            conditions.extend(about_parent(claim));
        }
        causes
    }
}

/// A child's claim about its parent alone, as the parent says it.
fn about_parent(claim: Claim) -> Option<Claim> {
    matches!(claim.fact, Fact::Is(Element::PARENT, _) | Fact::Same(Element::PARENT, _))
        .then(|| claim.moved(Element::PARENT, Element::HERE))
}

impl Kind {
    fn nogood(&self, causes: Causes, conditions: Vec<Claim>) -> Nogood {
        let serves =
            self.serves.iter().enumerate().filter(|&(at, _)| causes.includes(at)).map(|(_, &demand)| demand);
        let avoids = self
            .avoids
            .iter()
            .enumerate()
            .filter(|&(at, _)| causes.includes(self.serves.len() + at))
            .map(|(_, &limit)| limit);
        Nogood {
            kind: Self { serves: serves.collect(), avoids: avoids.collect() },
            conditions,
            escapes: Vec::new(),
        }
    }
}

impl Child {
    /// The edge to `count` elements of this position.
    pub fn successor(&self, count: u64) -> Successor {
        Successor { node: self.node, revision: self.revision, label: self.label, count }
    }

    /// The roles from the parent, if the child's letter names them.
    pub fn completed_roles(&self) -> impl Iterator<Item = BasicRole> {
        self.letter.iter().flat_map(|letter| letter.roles_from_parent())
    }

    /// Whether `limit` counts the child, as far as its letter is known.
    pub fn is_counted_by(&self, program: &Program, limit: AtMost) -> bool {
        let has = |fact| self.letter.as_ref().is_some_and(|letter| letter.support(fact).is_some());
        (program.label(self.label).contains(limit.role)
            || has(Fact::edge(Element::PARENT, limit.role, Element::HERE)))
            && (limit.qualifier == Atom::TOP || has(Fact::Is(Element::HERE, limit.qualifier)))
    }

    /// Adds the conditions under which every element of the child's kind has `fact`, if there are such.
    pub fn forces(&self, fact: Fact, conditions: &mut Vec<Claim>) -> bool {
        let support = self
            .letter
            .as_ref()
            .and_then(|letter| letter.support(fact))
            .filter(|support| support.is_forced());
        support
            .zip(self.draft.as_ref())
            .map(|(support, draft)| draft.reasons(|at| support.includes(at), conditions))
            .is_some()
    }
}

impl Site<'_> {
    /// The label of the edge to a successor of `kind`.
    pub(super) fn label_of(&self, kind: &Kind) -> LabelId {
        let roles: SmallVec<[BasicRole; 4]> =
            kind.serves.iter().map(|&demand| self.program.form.demands[demand].role).collect();
        self.program.label_for(&roles)
    }

    /// The position for `member`, or why there can be no such successor.
    pub(super) fn child_for(&self, member: &Member, memory: &mut Memory) -> Result<Child, Vec<Nogood>> {
        let (kind, label) = (&member.kind, self.program.label(member.label));
        let mut draft = self.first_draft(kind, label)?;
        loop {
            let (position, graph) = (draft.position(), self.table.graph);
            let is_small = position.own.len() < 2 && position.context.is_empty();
            let node = match if is_small { Some(graph.node_of(&position)) } else { graph.find(&position) } {
                Some(node) => node,
                None => match memory
                    .lenders
                    .lend(&position, |lender| self.borrow(member, &position, &draft, lender))
                {
                    Some(child) => return Ok(child),
                    None => graph.node_of(&position),
                },
            };
            let (letter, revision) = match graph.final_letter(node) {
                Some((letter, revision)) => (Some(Cow::Borrowed(letter)), *revision),
                None => match graph.read(node, self.table.root) {
                    (Outcome::Lost(core), _) => return Err(vec![lost(kind, &draft, &core)]),
                    (Outcome::Open, revision) => (None, revision),
                    (Outcome::Letter(letter), revision) => (Some(Cow::Owned(letter)), revision),
                },
            };
            if letter.as_ref().map_or(Ok(true), |letter| self.check_edge(member, letter, &mut draft))? {
                let letter = letter.filter(|letter| letter.bears_on_counting()).map(Cow::into_owned);
                return Ok(Child { node, revision, label: member.label, letter, draft: Some(draft) });
            }
        }
    }

    /// Checks the edge to a child with `letter`. Returns whether it fits, and else has refined `draft`.
    fn check_edge(&self, member: &Member, letter: &Letter, draft: &mut Draft) -> Result<bool, Vec<Nogood>> {
        let (before, label) = (draft.len(), self.program.label(member.label));
        if draft.context.is_empty() {
            self.check_free_edge(&member.kind, label, letter, draft)?;
        } else {
            self.check_attached_edge(&member.kind, label, letter, draft)?;
        }
        Ok(draft.len() == before)
    }

    /// A child with the letter of `lender`, if that meets the obligations of `position` and fits as it is.
    fn borrow(&self, member: &Member, position: &Position, draft: &Draft, lender: NodeId) -> Option<Child> {
        let (letter, revision) = self.table.graph.borrow(lender, position)?;
        // Being counted for an atom that it need not have could force decisions on Horn input.
        let is_harmless = letter.qualifiers.is_empty() || self.board.solver.decisions > 0;
        (is_harmless && matches!(self.check_edge(member, &letter, &mut draft.clone()), Ok(true))).then_some(
            Child { node: lender, revision, label: member.label, letter: Some(letter), draft: None },
        )
    }

    fn first_draft(&self, kind: &Kind, label: &Label) -> Result<Draft, Vec<Nogood>> {
        if let Some(causes) = label.clash {
            return Err(vec![kind.nogood(causes, Vec::new())]);
        }
        let missing = label.domains.iter().filter(|&&(domain, _)| !self.has(domain));
        failed(
            missing
                .map(|&(domain, causes)| kind.nogood(causes, vec![Claim::is(Element::HERE, !domain)]))
                .collect(),
        )?;

        let mut draft = Draft::default();
        for (at, &demand) in kind.serves.iter().enumerate() {
            draft.oblige(self.program.form.demands[demand].filler, ALWAYS, Causes::of(at));
        }
        label.ranges.iter().for_each(|&(range, causes)| draft.oblige(range, ALWAYS, causes));
        for rule in &self.universals {
            if let Some(causes) = label.causes(rule.role) {
                draft.oblige(rule.target, Signed::positive(rule.trigger), causes);
            }
        }
        for (at, &limit) in kind.avoids.iter().enumerate() {
            let limit = self.program.form.limits[limit];
            if let Some(causes) = label.causes(limit.role) {
                draft.oblige(
                    Signed::negative(limit.qualifier),
                    ALWAYS,
                    causes | Causes::of(kind.serves.len() + at),
                );
            }
        }
        if label.is_open {
            self.attach(kind, &mut draft);
        }
        Ok(draft)
    }

    /// Makes the edge part of the child's position, so that its letter can count the parent and add roles.
    fn attach(&self, kind: &Kind, draft: &mut Draft) {
        for (at, &demand) in kind.serves.iter().enumerate() {
            let edge = Fact::edge(Element::PARENT, self.program.form.demands[demand].role, Element::HERE);
            draft.context.push((edge.claim(), Causes::of(at)));
        }
    }

    /// Checks a letter that knows nothing of its parent, and refines `draft` where it does not fit.
    fn check_free_edge(
        &self,
        kind: &Kind,
        label: &Label,
        letter: &Letter,
        draft: &mut Draft,
    ) -> Result<(), Vec<Nogood>> {
        let broken =
            letter.exports.iter().filter(|export| label.contains(export.role) && !self.has(export.target));
        let causes = |role| label.causes(role).unwrap_or(Causes::ALL);
        if broken.clone().next().is_some() {
            let claim = |export: &Export| {
                (export.support, causes(export.role), Claim::is(Element::HERE, export.target))
            };
            refute_forced(kind, draft, broken.clone().map(claim))?;
            broken.for_each(|export| {
                draft.oblige(Signed::negative(export.trigger), !export.target, causes(export.role))
            });
            return Ok(());
        }
        let counts_parent = |&limit: &Limit| {
            let limit = self.program.form.limits[limit];
            label.contains(limit.role.inverse()) && self.has(Signed::positive(limit.qualifier))
        };
        if letter.reliance.tight.iter().any(counts_parent) || self.aliases_in(letter).next().is_some() {
            self.attach(kind, draft);
        }
        Ok(())
    }

    /// The individuals that `letter` has an edge to, and that are this very element.
    fn aliases_in(&self, letter: &Letter) -> impl Iterator<Item = Element> {
        let is_alias = |&other: &Element| other.is_individual() && self.representative(other) == self.element;
        letter.edges().map(|edge| edge.0).filter(is_alias)
    }

    /// Checks a letter that has the edge to its parent, and tells the child what it got wrong about the parent.
    fn check_attached_edge(
        &self,
        kind: &Kind,
        label: &Label,
        letter: &Letter,
        draft: &mut Draft,
    ) -> Result<(), Vec<Nogood>> {
        let claims = letter
            .facts
            .iter()
            .filter_map(|&(fact, support)| Some((fact, about_parent(fact.claim())?, support)));
        let wrong = claims.filter(|&(_, claim, _)| !self.satisfies(claim));
        refute_forced(
            kind,
            draft,
            wrong.clone().map(|(_, claim, support)| (support, Causes::default(), claim)),
        )?;
        wrong.for_each(|(fact, _, _)| draft.tell(!fact.claim()));

        let mut needed: Vec<Fact> =
            self.aliases_in(letter).map(|alias| Fact::same(Element::PARENT, alias)).collect();
        let read = letter.reliance.reads.iter().filter(|&&atom| self.satisfies(here(atom)));
        needed.extend(read.map(|&atom| Fact::Is(Element::PARENT, atom)));
        for role in letter.roles_from_parent().filter(|&role| !label.contains(role)) {
            let rules = self.atoms.iter().flat_map(|&atom| &self.program.universals_of[atom]);
            let broken = rules.filter(|rule| rule.role == role && !letter.satisfies(rule.target));
            needed.extend(broken.map(|rule| Fact::Is(Element::PARENT, rule.trigger)));
        }
        needed
            .into_iter()
            .filter(|&fact| letter.support(fact).is_none())
            .for_each(|fact| draft.tell(fact.claim()));

        for (at, &id) in kind.avoids.iter().enumerate() {
            let limit = self.program.form.limits[id];
            if letter.roles_from_parent().any(|role| role == limit.role)
                && letter.satisfies(Signed::positive(limit.qualifier))
            {
                draft.context.push((Fact::Avoids(id).claim(), Causes::of(kind.serves.len() + at)));
            }
        }
        Ok(())
    }
}

fn failed(nogoods: Vec<Nogood>) -> Result<(), Vec<Nogood>> {
    if nogoods.is_empty() { Ok(()) } else { Err(nogoods) }
}

/// Each of `lacking` is a claim that the child makes and its parent lacks, with the obligations and the roles that
/// it rests on. Fails with a nogood for each that they force.
fn refute_forced(
    kind: &Kind,
    draft: &Draft,
    lacking: impl Iterator<Item = (Support, Causes, Claim)>,
) -> Result<(), Vec<Nogood>> {
    let nogood = |(support, causes, claim): (Support, Causes, Claim)| {
        let mut conditions = vec![!claim];
        let causes = causes | draft.reasons(|at| support.includes(at), &mut conditions);
        kind.nogood(causes, conditions)
    };
    failed(lacking.filter(|entry| entry.0.is_forced()).map(nogood).collect())
}

/// The core of a lost position, as its parent says it.
fn lost(kind: &Kind, draft: &Draft, core: &[Claim]) -> Nogood {
    let in_core = |at: usize| match draft.own.get(at) {
        Some(obligation) => core.contains(&Claim::is(Element::HERE, obligation.literal)),
        None => core.contains(&draft.context[at - draft.own.len()].0),
    };
    let mut conditions = Vec::new();
    let causes = draft.reasons(in_core, &mut conditions);
    conditions.extend(core.iter().filter(|claim| claim.fact.is_global()));
    let mut nogood = kind.nogood(causes, conditions);
    for claim in core {
        if let Fact::Same(Element::HERE, other) = claim.fact {
            nogood.escapes.push(if other == Element::PARENT { Element::HERE } else { other });
        }
    }
    nogood.escapes.sort_unstable();
    nogood
}
