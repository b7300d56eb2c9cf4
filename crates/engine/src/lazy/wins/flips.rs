//! Which atoms of a won letter can be flipped.
//!
//! The *flip* of an atom is a set of atoms: itself, and those that must change with it. Invariant: the letter with any
//! union of its flips applied is won. It holds because a flip is accepted only if
//!
//! - each clause in which it falsifies a literal has another that it makes true, or a true one that is in no flip; and
//! - whatever its new literals demand of a child, the child's letter has or can get by a flip of its own. What that flip
//!   demands in return becomes a further clause of the parent.
//!
//! No flip adds a number restriction, and edges are left as they are. Flips are proved when they are first needed.

use std::sync::Arc;

use automata::arena::NodeId;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::occurrences::Occurrences;
use crate::compile::{Atom, AtomLit, Element, Label, LabelId, Meaning, Program};
use crate::lazy::context::RoundContext;
use crate::lazy::fact::Fact;
use crate::lazy::position::{Letter, Subject};
use base::index::{Id, IdVec, ids};
use base::literal::Signed;
use syntax::BasicRole;

ids! {
    /// A won letter.
    WinId;
}

/// The most generations that one proof goes down.
const DEEPEST: usize = 256;
/// The most atoms that are tried for one flip.
const MOST_TRIES: usize = 256;

/// The literal that never holds.
fn never() -> AtomLit {
    Signed::negative(Atom::TOP)
}

/// What a proof looks at.
#[derive(Clone, Copy)]
pub(super) struct Surroundings<'a> {
    pub context: RoundContext<'a>,
    /// For each depth, the sorted obligations that all its positions have.
    pub common: &'a [Option<Vec<AtomLit>>],
}

/// What a parent asks of a child.
pub(super) struct Request<'a> {
    /// The child's obligations, sorted.
    pub own: &'a [AtomLit],
    pub label: &'a Label,
    pub parent_has: &'a dyn Fn(AtomLit) -> bool,
}

impl Request<'_> {
    /// Whether the child must not have `literal`.
    fn forbids(&self, program: &Program, literal: AtomLit) -> bool {
        let mut upward = program.upward[literal.id()].iter().filter(|_| literal.is_positive());
        self.own.binary_search(&!literal).is_ok()
            || upward.any(|rule| self.label.contains(rule.role.inverse()) && !(self.parent_has)(rule.target))
    }
}

/// Whether nothing counts an edge with `label`, and its roles leave no choice.
pub(super) fn is_plain(program: &Program, label: LabelId) -> bool {
    let label = program.label(label);
    !label.is_open && label.roles().all(|role| !program.is_counted(role))
}

/// The witness of one at-least restriction of a win.
#[derive(Clone, Copy)]
struct Child {
    win: WinId,
    label: LabelId,
    filler: AtomLit,
}

/// A won letter and its flips.
struct Win {
    node: NodeId,
    letter: Arc<Letter>,
    /// The flip of each atom that has been tried; `None` if it has none, or is being tried.
    flips: FxHashMap<Atom, Option<Arc<[Atom]>>>,
    /// The literals of the letter that a parent did not want, and that have no flip.
    pinned: Vec<AtomLit>,
    /// The atoms that are in some flip.
    variable: FxHashSet<Atom>,
    /// `None` until a flip is tried, and then `Some(None)` if the move allows none.
    children: Option<Option<Arc<[Child]>>>,
    /// The binary clauses that the children impose, under each of their literals.
    imposed: FxHashMap<AtomLit, SmallVec<[AtomLit; 2]>>,
}

impl Win {
    /// The literal of `atom` in the letter.
    fn literal(&self, atom: Atom) -> AtomLit {
        Signed::with_sign(atom, self.letter.satisfies(Signed::positive(atom)))
    }

    fn impose(&mut self, first: AtomLit, second: AtomLit) {
        for (literal, other) in [(first, second), (second, first)] {
            let others = self.imposed.entry(literal).or_default();
            if !others.contains(&other) {
                others.push(other);
            }
        }
    }
}

/// The wins that one worker has looked at.
pub(super) struct Flips {
    occurrences: Arc<Occurrences>,
    ids: FxHashMap<NodeId, WinId>,
    wins: IdVec<WinId, Win>,
    depth: usize,
    steps: usize,
}

impl Flips {
    pub fn new(occurrences: Occurrences) -> Self {
        Self {
            occurrences: Arc::new(occurrences),
            ids: FxHashMap::default(),
            wins: IdVec::default(),
            depth: 0,
            steps: 0,
        }
    }

    /// The work since the last call.
    pub fn take_steps(&mut self) -> usize {
        std::mem::take(&mut self.steps)
    }

    /// The atoms whose flips make the letter of `node` meet `request`, if it is won and there are such.
    pub fn fit(&mut self, around: Surroundings, node: NodeId, request: &Request) -> Option<Vec<Atom>> {
        self.steps += 1;
        let (id, program) = (self.win_of(around, node)?, around.context.program);
        let win = &self.wins[id];
        if win.pinned.iter().any(|&literal| request.forbids(program, literal)) {
            return None;
        }
        self.steps += request.own.len();
        let lacking =
            request.own.iter().filter(|&&literal| !win.letter.satisfies(literal)).map(|literal| literal.id());
        let unwanted = win
            .letter
            .upward
            .iter()
            .filter(|rule| request.label.contains(rule.role) && !(request.parent_has)(rule.target));
        let atoms: Vec<Atom> = lacking.chain(unwanted.map(|rule| rule.trigger)).collect();
        for &atom in &atoms {
            let Some(flip) = self.flip(around, id, atom) else {
                let literal = self.wins[id].literal(atom);
                self.wins[id].pinned.push(literal);
                return None;
            };
            if flip.iter().any(|&flipped| request.forbids(program, !self.wins[id].literal(flipped))) {
                return None;
            }
        }
        Some(atoms)
    }

    fn win_of(&mut self, around: Surroundings, node: NodeId) -> Option<WinId> {
        if let Some(&id) = self.ids.get(&node) {
            return Some(id);
        }
        let letter = Arc::clone(&around.context.graph.final_move(node)?.0);
        let (flips, pinned, variable, children, imposed) = Default::default();
        let id = self.wins.push(Win { node, letter, flips, pinned, variable, children, imposed });
        self.ids.insert(node, id);
        Some(id)
    }

    /// The flip of `atom`, if it has one.
    fn flip(&mut self, around: Surroundings, id: WinId, atom: Atom) -> Option<Arc<[Atom]>> {
        if let Some(known) = self.wins[id].flips.get(&atom) {
            return known.clone();
        } else if self.depth == DEEPEST || !self.may_flip(around.context.program, id, atom) {
            return None;
        }
        self.wins[id].flips.insert(atom, None);
        // On a cycle of the strategy, the letter may be met again while it is being changed. It then counts as fixed.
        self.depth += 1;
        let children = self.children(around, id);
        self.wins[id].children = Some(None);
        let (mut flip, mut tries) = (vec![atom], 0);
        let is_won = children
            .as_ref()
            .is_some_and(|children| self.complete(around, id, children, &mut flip, 0, &mut tries));
        self.depth -= 1;
        let win = &mut self.wins[id];
        win.children = Some(children);
        let flip: Arc<[Atom]> = is_won.then(|| flip.into())?;
        win.variable.extend(flip.iter());
        win.flips.insert(atom, Some(Arc::clone(&flip)));
        Some(flip)
    }

    /// Whether changing `atom` needs no new successor, edge or data value.
    fn may_flip(&self, program: &Program, id: WinId, atom: Atom) -> bool {
        match program.form.atoms[atom] {
            Meaning::Plain => atom != Atom::TOP,
            Meaning::AtLeast(_) => self.wins[id].literal(atom).is_positive(),
            _ => false,
        }
    }

    /// Adds atoms to `flip` until it keeps the letter won. Those before `done` need nothing further.
    fn complete(
        &mut self,
        around: Surroundings,
        id: WinId,
        children: &[Child],
        flip: &mut Vec<Atom>,
        mut done: usize,
        tries: &mut usize,
    ) -> bool {
        while let Some(&atom) = flip.get(done) {
            let falsified = self.wins[id].literal(atom);
            if !children.iter().all(|&child| self.pass_down(around, id, child, !falsified)) {
                return false;
            }
            let Some(repairs) = self.broken_clause(around, id, flip, falsified) else {
                done += 1;
                continue;
            };
            let len = flip.len();
            return repairs.into_iter().any(|repair| {
                *tries += 1;
                flip.truncate(len);
                flip.push(repair);
                *tries <= MOST_TRIES && self.complete(around, id, children, flip, done, tries)
            });
        }
        true
    }

    /// If `flip` breaks a clause that has `falsified`, the atoms that could mend it.
    fn broken_clause(
        &mut self,
        around: Surroundings,
        id: WinId,
        flip: &[Atom],
        falsified: AtomLit,
    ) -> Option<Vec<Atom>> {
        let (program, win) = (around.context.program, &self.wins[id]);
        let stands = |literal: &AtomLit| match win.letter.satisfies(*literal) {
            true => !flip.contains(&literal.id()) && !win.variable.contains(&literal.id()),
            false => flip.contains(&literal.id()),
        };
        let has_loop =
            |role: BasicRole| win.letter.support(Fact::edge(Element::HERE, role, Element::HERE)).is_some();
        let at_loops = self.occurrences.demands[!falsified]
            .iter()
            .filter(|demand| has_loop(demand.0))
            .map(|demand| &demand.1);
        let binary =
            win.imposed.get(&falsified).into_iter().flatten().chain(at_loops).map(std::slice::from_ref);
        let listed = &self.occurrences.clauses[falsified];
        self.steps += listed.len() + 1;
        let broken = binary
            .chain(listed.iter().map(|&clause| &program.form.clauses[clause]))
            .find(|clause| !clause.iter().any(stands))?;

        // An atom that parents care about should not change with another, or the flip would seldom fit.
        let Subject::Position(position) = around.context.graph.position(win.node) else {
            return Some(Vec::new());
        };
        let is_own_business = |&atom: &Atom| {
            let is_linked = |sign| !self.occurrences.demands[Signed::with_sign(atom, sign)].is_empty();
            let has = |literals: &[AtomLit]| literals.binary_search(&win.literal(atom)).is_ok();
            let common = around.common.get(position.depth as usize).and_then(Option::as_deref);
            !(has(&position.own) && (program.observed.contains(atom.index()) || common.is_none_or(has)))
                && (program.form.class_of(atom).is_none() || !is_linked(true) && !is_linked(false))
        };
        let repairs =
            broken.iter().filter(|&&literal| !win.letter.satisfies(literal)).map(|literal| literal.id());
        Some(repairs.filter(|&atom| self.may_flip(program, id, atom)).filter(is_own_business).collect())
    }

    /// Sees to it that `child` can meet what the new literal of its parent demands. Returns whether it can.
    fn pass_down(&mut self, around: Surroundings, id: WinId, child: Child, new: AtomLit) -> bool {
        let (occurrences, label) = (Arc::clone(&self.occurrences), around.context.program.label(child.label));
        let mut demanded = occurrences.demands[new].iter().filter(|demand| label.contains(demand.0));
        demanded.all(|&(_, literal)| {
            self.wins[child.win].letter.satisfies(literal) || self.use_flip(around, id, child, literal.id())
        })
    }

    /// Imposes on a parent what `child` demands whenever it is made to flip `atom`. Returns whether there is that flip.
    fn use_flip(&mut self, around: Surroundings, id: WinId, child: Child, atom: Atom) -> bool {
        let Some(flip) = self.flip(around, child.win, atom) else { return false };
        let label = around.context.program.label(child.label);
        // What the parent must have for the child to be allowed `literal`.
        let permits = |literal: AtomLit| {
            let back =
                self.occurrences.demands[literal].iter().filter(|demand| label.contains(demand.0.inverse()));
            back.map(|demand| demand.1).chain((literal == !child.filler).then(never))
        };
        let win = &self.wins[child.win];
        let for_flip: Vec<AtomLit> =
            flip.iter().flat_map(|&flipped| permits(!win.literal(flipped))).collect();
        for unflipped in permits(win.literal(atom)).collect::<Vec<_>>() {
            self.steps += for_flip.len();
            for_flip.iter().for_each(|&flipped| self.wins[id].impose(unflipped, flipped));
        }
        true
    }

    /// The witnesses of a win, with the clauses that they impose as they are. `None` if it allows no flip.
    fn children(&mut self, around: Surroundings, id: WinId) -> Option<Arc<[Child]>> {
        if let Some(known) = self.wins[id].children.replace(None) {
            return known;
        }
        let (program, letter) = (around.context.program, Arc::clone(&self.wins[id].letter));
        let successors = around.context.graph.successors(self.wins[id].node);
        let is_loop = |fact: Fact| matches!(fact, Fact::Edge(Element::HERE, _, Element::HERE));
        if !letter.facts.iter().all(|entry| is_loop(entry.0))
            || !successors.iter().all(|next| is_plain(program, next.edge.label))
        {
            return None;
        }
        let mut children = Vec::new();
        for &atom in &letter.atoms {
            let at_least = match program.form.atoms[atom] {
                Meaning::AtLeast(at_least) => at_least,
                Meaning::Data => return None,
                _ => continue,
            };
            let restriction = program.form.at_leasts[at_least];
            // Without a successor, the element is its own witness.
            let Some(successor) = successors.iter().find(|next| next.edge.serves == at_least) else {
                self.wins[id].impose(restriction.filler, never());
                continue;
            };
            let label = program.label(successor.edge.label);
            let rules =
                letter.atoms.iter().chain([&Atom::TOP]).flat_map(|&atom| &program.universals_of[atom]);
            let mut own: Vec<_> =
                rules.filter(|rule| label.contains(rule.role)).map(|rule| rule.target).collect();
            own.push(restriction.filler);
            own.sort_unstable();
            let request = Request { own: &own, label, parent_has: &|literal| letter.satisfies(literal) };
            let flipped = self.fit(around, successor.node, &request)?;
            let child = Child {
                win: self.win_of(around, successor.node)?,
                label: successor.edge.label,
                filler: restriction.filler,
            };
            if !flipped.into_iter().all(|atom| self.use_flip(around, id, child, atom)) {
                return None;
            }
            children.push(child);
        }
        Some(children.into())
    }
}
