//! Finding a letter for a position, under the root's current move.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::board::{Board, Scope};
use super::fact::{Claim, Fact};
use super::position::{Export, Letter, Position, Reliance};
use super::root::Root;
use crate::compile::{Atom, Element, Program, Universal};
use base::budget::{Budget, Unknown};
use base::index::{Id, IdVec};
use solvers::sat::{Lit, Step, Support, Var};
use syntax::BasicRole;

/// A worker's board for positions. The global facts on it are inputs, with the values that the root gives.
pub(super) struct Letters {
    pub board: Board,
    /// The true atoms of `HERE` and its true edges, after a successful [`Self::solve`].
    pub atoms: Vec<Atom>,
    pub edges: Vec<(Element, BasicRole)>,
    assumptions: Vec<Lit>,
    /// The true variables that are not inputs, each with its place on the trail.
    own: Vec<(usize, Var)>,
    supports: IdVec<Var, Support>,
    preferred: Vec<Var>,
    /// The elements whose true facts are copied from the root, because some letter had an edge to them.
    followed: IndexSet<Element, FxBuildHasher>,
    edges_followed: usize,
    epoch: u64,
}

impl Letters {
    pub fn new(program: &Arc<Program>, root: &Root) -> Self {
        let mut board = Board::new(Arc::clone(program), Scope::Position);
        board.activate(Element::HERE);
        let (atoms, edges, assumptions, own, supports, preferred, followed) = Default::default();
        let mut letters = Self {
            board,
            atoms,
            edges,
            assumptions,
            own,
            supports,
            preferred,
            followed,
            edges_followed: 0,
            epoch: root.epoch,
        };
        letters.follow(Element::WORLD, root);
        letters
    }

    /// Turns to `position`. The search tries `previous` first, so that a letter changes only for a reason.
    pub fn begin(&mut self, position: &Position, previous: Option<&Letter>, root: &Root) {
        let board = &mut self.board;
        board.solver.begin();
        self.assumptions.clear();
        self.assumptions.extend(position.own.iter().map(|lit| lit.map(|atom| Var::new(atom.index()))));
        self.assumptions.extend(position.context.iter().map(|&claim| board.lit(claim)));

        self.preferred.drain(..).for_each(|var| board.solver.preferred.remove(var.index()));
        if let Some(letter) = previous {
            let chosen = letter.chosen.iter().map(|&atom| Fact::Is(Element::HERE, atom));
            self.preferred
                .extend(chosen.chain(letter.facts.iter().map(|entry| entry.0)).map(|fact| board.var(fact)));
            board.solver.preferred.extend(self.preferred.iter().map(|var| var.index()));
        }
        if std::mem::replace(&mut self.epoch, root.epoch) != root.epoch {
            board.unread.extend(board.solver.inputs().iter().map(|input| input.id()));
            board.solver.clear_inputs();
            for element in std::mem::take(&mut self.followed) {
                self.follow(element, root);
            }
        }
    }

    fn follow(&mut self, element: Element, root: &Root) {
        if self.followed.insert(element) {
            let atoms = root.board.atoms_of(element).map(|atom| Fact::Is(element, atom));
            for fact in atoms.chain(root.board.equals_of(element).map(|equal| Fact::same(element, equal))) {
                self.board.var(fact);
            }
        }
    }

    /// Gives the new inputs their values. One that holds in every model becomes a fact.
    fn read_inputs(&mut self, root: &Root) {
        while let Some(&(_, other, _)) = self.board.seen(Element::HERE).edges.get(self.edges_followed) {
            self.edges_followed += 1;
            if other.is_individual() {
                self.follow(other, root);
            }
        }
        while let Some(var) = self.board.unread.pop() {
            let fact = self.board.fact(var);
            let input = Lit::with_sign(var, fact.is_global() && root.board.holds(fact));
            if fact.is_global() && root.level_of(fact) == Some(0) {
                self.board.solver.add_clause(&[input]);
            } else {
                self.board.solver.add_input(input);
            }
        }
    }

    /// Finds a letter, or else returns the obligations and inputs that allow none.
    pub fn solve(&mut self, root: &Root, budget: &Budget) -> Result<Option<Vec<Claim>>, Unknown> {
        loop {
            self.read_inputs(root);
            match self.board.solver.run(&self.assumptions, budget)? {
                Step::Unseen => self.board.ground(budget)?,
                Step::Refuted(core) => {
                    return Ok(Some(core.into_iter().map(|lit| self.board.claim(lit)).collect()));
                }
                Step::Satisfied => break,
            }
        }
        let kept = self.board.solver.take_low_water();
        self.own.truncate(self.own.partition_point(|entry| entry.0 < kept));
        let news = self.board.solver.trail().iter().enumerate().skip(kept);
        let is_own_fact = |fact: Fact| fact != Fact::TRUE && !self.board.is_input(fact);
        let is_own = |lit: &Lit| {
            lit.is_positive()
                && (self.board.atom(lit.id()).is_some() || is_own_fact(self.board.fact(lit.id())))
        };
        self.own.extend(news.filter(|(_, lit)| is_own(lit)).map(|(at, lit)| (at, lit.id())));
        self.atoms.clear();
        self.edges.clear();
        for &(_, var) in &self.own {
            match self.board.atom(var) {
                Some(atom) => self.atoms.push(atom),
                None => self.edges.extend(self.board.fact(var).edge_from(Element::HERE)),
            }
        }
        Ok(None)
    }

    /// The letter that [`Self::solve`] found.
    pub fn letter(&mut self, mut reliance: Reliance, previous: Option<&Letter>) -> Letter {
        let Board { program, solver, .. } = &self.board;
        solver.trace_supports(&self.assumptions, &mut self.supports);
        let (mut chosen, mut facts, mut exports, mut qualifiers) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let is_attached = self.edges.iter().any(|edge| edge.0 == Element::PARENT);
        for &(_, var) in &self.own {
            let support = solver.support(var, &self.supports);
            let Some(atom) = self.board.atom(var) else {
                facts.push((self.board.fact(var), support));
                continue;
            };
            if !support.is_forced() {
                chosen.push(atom);
            }
            if program.qualifiers.contains(atom.index()) {
                qualifiers.push((atom, support));
            }
            if !is_attached {
                let export = |rule: &Universal| Export {
                    role: rule.role.inverse(),
                    target: rule.target,
                    trigger: atom,
                    support,
                };
                exports.extend(program.upward[atom].iter().map(export));
            }
        }
        if is_attached {
            // The board has applied the rules to the parent: it claims positive targets, and relies on negative ones.
            let rules = self.atoms.iter().chain([&Atom::TOP]).flat_map(|&atom| &program.universals_of[atom]);
            let denials = rules.filter(|rule| {
                !rule.target.is_positive() && self.edges.contains(&(Element::PARENT, rule.role))
            });
            reliance.reads.extend(denials.map(|rule| rule.target.id()));
        }
        facts.sort_unstable_by_key(|entry| entry.0);
        let mut atoms: Box<[Atom]> = self.atoms[..].into();
        atoms.sort_unstable();
        let mut letter = Letter {
            atoms,
            chosen: chosen.into(),
            facts: facts.into(),
            exports: exports.into(),
            qualifiers: qualifiers.into(),
            reliance,
        };
        // For one letter, reliance only grows, so that parents and children cannot alarm each other for ever.
        let earlier = previous.filter(|previous| previous.agrees_with(&letter));
        letter.reliance.include(earlier.map_or(&Reliance::default(), |previous| &previous.reliance));
        letter
    }
}
