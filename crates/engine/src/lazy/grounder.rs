//! A propagator over ground facts, with the table of its variables. The root has one for all individuals, and each worker one for positions.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::fact::{Fact, GroundLit};
use super::forced::Forced;
use crate::compile::{Atom, Element, Program};
use base::budget::{Budget, Unknown};
use base::index::{Id, IdVec};
use solvers::partition::Partition;
use solvers::sat::{Lit, Solver, Var};
use syntax::BasicRole;

/// Which elements a grounder finds letters for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    /// All individuals.
    Root,
    /// `HERE`. Of its parent and of individuals, the grounder only asserts or reads facts.
    Position,
}

/// The facts about one element that have ever been true, apart from the forced ones.
#[derive(Default)]
pub(super) struct Seen {
    pub atoms: Vec<(Atom, Var)>,
    pub edges: Vec<(BasicRole, Element, Var)>,
    pub equals: Vec<(Element, Var)>,
    /// Those of `equals` along which facts are copied. They connect all that are equal.
    pub bridges: Vec<(Element, Var)>,
}

static NOTHING_SEEN: Seen =
    Seen { atoms: Vec::new(), edges: Vec::new(), equals: Vec::new(), bridges: Vec::new() };

/// A solver, and the facts that its variables stand for.
pub(super) struct Grounder {
    pub program: Arc<Program>,
    pub scope: Scope,
    pub solver: Solver,
    /// The facts that need no variable of their own. A grounder for positions has none.
    forced: Arc<Forced>,
    /// Most individuals of a large ABox have nothing here.
    seen: IdVec<Element, Option<Box<Seen>>>,
    /// The atoms that have ever been true of any element.
    pub seen_atoms: FixedBitSet,
    /// The elements that bridges connect in every model.
    pub bridged: Partition<Element>,
    /// The variables made since the owner last looked, for facts that this grounder cannot choose.
    pub unread: Vec<Var>,
    /// The first variables stand for the atoms of `HERE`, in order, and need no table. The very first is true.
    dense: usize,
    facts: Vec<Fact>,
    /// One small table for each block of elements. Work on one individual then stays in the cache.
    vars: Vec<FxHashMap<Fact, Var>>,
}

/// The index of the variable that is always true.
const TRUE: usize = 0;

/// The table that has `fact`.
#[inline]
fn block(fact: Fact) -> usize {
    let owner = match fact {
        Fact::Is(element, _) | Fact::Beyond(element) => element,
        Fact::Edge(first, _, second) | Fact::Same(first, second) | Fact::Serves(first, _, second) => {
            first.max(second)
        }
        Fact::Avoids(_) | Fact::Denied(_) => Element::WORLD,
    };
    owner.index() / 8
}

impl Grounder {
    /// A grounder with no element yet.
    pub fn new(program: Arc<Program>, scope: Scope) -> Self {
        let dense = if scope == Scope::Root { 1 } else { program.form.atoms.len() };
        let mut solver = Solver::default();
        let top = solver.new_vars(dense);
        if scope == Scope::Position {
            solver.implied = program.implied.renumbered();
        }
        solver.add_clause(&[Lit::positive(top)]);
        solver.next_unseen();
        let (forced, seen, unread, facts, vars) = Default::default();
        let mut seen_atoms = FixedBitSet::with_capacity(program.form.atoms.len());
        seen_atoms.insert(Atom::TOP.index());
        let bridged = Partition::new();
        Self { program, scope, solver, forced, seen, seen_atoms, bridged, unread, dense, facts, vars }
    }

    /// The root's grounder with the assertions, and all that follows from them without a decision.
    pub fn asserted(program: &Arc<Program>, budget: &Budget) -> Result<Self, Unknown> {
        let forced = Arc::new(Forced::new(program, budget)?);
        let mut grounder =
            Self { forced: Arc::clone(&forced), ..Self::new(Arc::clone(program), Scope::Root) };
        forced.note_atoms(&mut grounder.seen_atoms);
        for (at, nogood) in forced.residuals().enumerate() {
            grounder.add_nogood(nogood);
            // Following them to their consequences at once keeps the work local.
            if at % 64 == 63 {
                grounder.ground(budget)?;
                budget.check()?;
            }
        }
        Ok(grounder)
    }

    /// What has been seen of `element`.
    #[inline]
    pub fn seen(&self, element: Element) -> &Seen {
        self.seen.get(element).and_then(Option::as_deref).unwrap_or(&NOTHING_SEEN)
    }

    /// The same, for adding to it.
    #[inline]
    pub fn seen_mut(&mut self, element: Element) -> &mut Seen {
        self.seen.grow(element.index() + 1, || None);
        self.seen[element].get_or_insert_default()
    }

    /// The atoms that `element` has ever had, the forced ones first.
    #[inline]
    pub fn all_atoms(&self, element: Element) -> impl Iterator<Item = (Atom, Var)> + Clone {
        let forced = self.forced.atoms(element).iter().map(|&atom| (atom, Var::new(TRUE)));
        forced.chain(self.seen(element).atoms.iter().copied())
    }

    /// The edges that `element` has ever had, the forced ones first.
    #[inline]
    pub fn all_edges(&self, element: Element) -> impl Iterator<Item = (BasicRole, Element, Var)> + Clone {
        let forced = self.forced.edges(element).iter().map(|&(role, other)| (role, other, Var::new(TRUE)));
        forced.chain(self.seen(element).edges.iter().copied())
    }

    /// The number of [`Self::all_atoms`].
    #[inline]
    pub fn count_atoms(&self, element: Element) -> usize {
        self.forced.atoms(element).len() + self.seen(element).atoms.len()
    }

    /// The elements that have letters here.
    pub fn active(&self) -> impl Iterator<Item = Element> + use<> {
        let range = match self.scope {
            Scope::Root => Element::PROBE.index()..self.seen.len().max(self.program.form.elements),
            Scope::Position => Element::HERE.index()..Element::HERE.index() + 1,
        };
        range.map(Element::new)
    }

    /// Whether `fact` shares the variable that is always true.
    pub fn is_forced(&self, fact: Fact) -> bool {
        self.forced.contains(fact)
    }

    /// The variable of `fact`, if it has one.
    #[inline]
    pub fn find(&self, fact: Fact) -> Option<Var> {
        match fact {
            Fact::Is(element, atom) if element == Element::HERE || atom == Atom::TOP => {
                Some(Var::new(atom.index()))
            }
            _ if self.forced.contains(fact) => Some(Var::new(TRUE)),
            _ => self.vars.get(block(fact))?.get(&fact).copied(),
        }
    }

    /// The variable of `fact`, new if it has none.
    #[inline]
    pub fn var(&mut self, fact: Fact) -> Var {
        self.find(fact).unwrap_or_else(|| self.new_var(fact))
    }

    fn new_var(&mut self, fact: Fact) -> Var {
        let var = self.solver.new_vars(1);
        self.facts.push(fact);
        self.vars.resize_with(self.vars.len().max(block(fact) + 1), FxHashMap::default);
        self.vars[block(fact)].insert(fact, var);
        match fact {
            Fact::Same(first, second) if self.program.are_different(first, second) => {
                self.solver.add_clause(&[Lit::negative(var)])
            }
            _ if self.is_input(fact) => self.unread.push(var),
            _ => {}
        }
        var
    }

    /// Whether `fact` is given to this grounder. A position is never an individual, and never its own parent.
    pub fn is_input(&self, fact: Fact) -> bool {
        self.scope == Scope::Position && (fact.is_global() || matches!(fact, Fact::Same(Element::HERE, _)))
    }

    /// The propositional literal for `literal`.
    #[inline]
    pub fn lit(&mut self, literal: GroundLit) -> Lit {
        Lit::with_sign(self.var(literal.fact), literal.holds)
    }

    /// What `var` stands for.
    #[inline]
    pub fn fact(&self, var: Var) -> Fact {
        match var.index().checked_sub(self.dense) {
            Some(index) => self.facts[index],
            None => Fact::Is(Element::HERE, Atom::new(var.index())),
        }
    }

    /// The atom of `HERE` that `var` stands for, if any. It is quicker than [`Self::fact`].
    #[inline]
    pub fn atom(&self, var: Var) -> Option<Atom> {
        (1..self.dense).contains(&var.index()).then(|| Atom::new(var.index()))
    }

    /// What `lit` stands for.
    pub fn ground_lit(&self, lit: Lit) -> GroundLit {
        GroundLit { fact: self.fact(lit.id()), holds: lit.is_positive() }
    }

    /// Whether `fact` is true now.
    #[inline]
    pub fn holds(&self, fact: Fact) -> bool {
        self.find(fact).is_some_and(|var| self.solver.is_true(var))
    }

    /// Rules out that all of `nogood` hold.
    pub fn add_nogood(&mut self, nogood: &[GroundLit]) {
        let mut clause: SmallVec<[Lit; 8]> = nogood.iter().map(|&literal| self.lit(!literal)).collect();
        // Decisions try options in order, and more fresh nominals are the last resort.
        if nogood.iter().any(|literal| matches!(literal.fact, Fact::Beyond(_))) {
            clause.sort_by_key(|lit| matches!(self.fact(lit.id()), Fact::Beyond(_)));
        }
        // A long nogood seldom applies twice, and a position that misses it finds it again from the lost successor.
        if self.scope == Scope::Position && nogood.len() > 8 && nogood.iter().all(|literal| literal.holds) {
            self.solver.add_forgettable(&clause);
        } else {
            self.solver.add_clause(&clause);
        }
    }

    /// The true atoms of `element`, without `TOP`, each with its variable.
    pub fn letter_of(&self, element: Element) -> impl Iterator<Item = (Atom, Var)> + Clone {
        self.all_atoms(element).filter(|entry| self.solver.is_true(entry.1))
    }

    /// The true atoms of `element`, without `TOP`.
    pub fn atoms_of(&self, element: Element) -> impl Iterator<Item = Atom> + Clone {
        self.letter_of(element).map(|entry| entry.0)
    }

    /// The true edges from `element`.
    pub fn edges_of(&self, element: Element) -> impl Iterator<Item = (Element, BasicRole)> + Clone {
        self.all_edges(element)
            .filter(|entry| self.solver.is_true(entry.2))
            .map(|(role, other, _)| (other, role))
    }

    /// The other elements that are equal to `element`.
    pub fn equals_of(&self, element: Element) -> impl Iterator<Item = Element> + Clone {
        self.seen(element).equals.iter().filter(|(_, var)| self.solver.is_true(*var)).map(|entry| entry.0)
    }

    /// The element that speaks for all that are equal to `element`.
    pub fn representative(&self, element: Element) -> Element {
        self.equals_of(element).fold(element, Element::min)
    }
}
