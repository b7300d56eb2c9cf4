//! Instances of the normal form's clauses, made as they are needed.
//!
//! Invariant: an instance is in the solver once each of its negative literals has been false at some time.
//! So each is added exactly once, when the last of its premises is first true: semi-naive evaluation over
//! everything that has ever been true. The forced facts come first, and their instances are the residuals.

use std::sync::Arc;

use smallvec::SmallVec;

use super::fact::{Fact, GroundLit};
use super::grounder::{Grounder, Scope};
use crate::compile::{Atom, AtomLit, Element, Program, Universal};
use base::budget::{Budget, Unknown};
use base::index::Id;
use solvers::sat::{Lit, Var};
use syntax::BasicRole;

impl Grounder {
    /// Adds `element`, with the clauses that bind every element.
    pub fn activate(&mut self, element: Element) {
        self.seen_mut(element);
        self.node_clauses(&Arc::clone(&self.program), element, Atom::TOP);
    }

    /// Adds the instances for all facts that are true for the first time.
    pub fn ground(&mut self, budget: &Budget) -> Result<(), Unknown> {
        let program = Arc::clone(&self.program);
        let mut steps = 0u32;
        while let Some(var) = self.solver.next_unseen() {
            if self.scope == Scope::Root {
                self.occurrences.push(Lit::positive(var));
            }
            match self.fact(var) {
                Fact::Is(element, atom) => self.ground_atom(&program, var, element, atom),
                Fact::Edge(from, property, to) => {
                    self.ground_edge(&program, var, from, BasicRole::forward(property), to)
                }
                Fact::Same(Element::HERE, _) | Fact::Beyond(_) | Fact::Denied(_) | Fact::Advised(_) => {}
                Fact::Same(first, second) => self.ground_equality(var, first, second),
                Fact::Serves(element, at_least, witness) => {
                    let at_least = program.form.at_leasts[at_least];
                    self.imply(&[var], Fact::edge(element, at_least.role, witness).positive());
                    self.imply(&[var], GroundLit::is(witness, at_least.filler));
                }
                Fact::Avoids(at_most) => {
                    let at_most = program.form.at_mosts[at_most];
                    let edge = self.var(Fact::edge(Element::PARENT, at_most.role, Element::HERE));
                    self.imply(&[var, edge], !Fact::Is(Element::HERE, at_most.qualifier).positive());
                }
            }
            steps += 1;
            if steps.is_multiple_of(1024) {
                budget.check()?;
            }
        }
        Ok(())
    }

    fn imply(&mut self, premises: &[Var], conclusion: GroundLit) {
        let mut clause: SmallVec<[Lit; 4]> = premises.iter().copied().map(Lit::negative).collect();
        clause.push(self.clause_lit(conclusion));
        self.solver.add_clause(&clause);
    }

    fn is_seen(&self, fact: Fact) -> bool {
        self.find(fact).is_some_and(|var| self.solver.is_seen(var))
    }

    fn is_active(&self, element: Element) -> bool {
        if self.scope == Scope::Root { element.is_individual() } else { element == Element::HERE }
    }

    fn ground_atom(&mut self, program: &Program, var: Var, element: Element, atom: Atom) {
        self.seen_mut(element).atoms.push((atom, var));
        self.seen_atoms.insert(atom.index());
        if element == Element::WORLD {
            if program.clauses_with[atom].iter().any(|(other, _)| self.seen_atoms.contains(other.index())) {
                self.active().for_each(|element| self.node_clauses(program, element, atom));
            }
            return;
        }
        if self.is_active(element) {
            // In a grounder for positions, the propagator follows these itself.
            for &implied in program.implied[atom].iter().filter(|_| element != Element::HERE) {
                self.imply(&[var], Fact::Is(element, implied).positive());
            }
            self.node_clauses(program, element, atom);
            if let Some(denoted) = Fact::denoted_by(element, program.form.atoms[atom]) {
                self.imply(&[var], denoted.positive());
            }
        }
        for rule in &program.universals_of[atom] {
            let along: SmallVec<[_; 8]> =
                self.all_edges(element).filter(|edge| edge.0 == rule.role).collect();
            for (_, other, edge) in along {
                self.imply(&[var, edge], GroundLit::is(other, rule.target));
            }
        }
    }

    /// The node clauses at `element` of which `atom` was the last premise to be seen.
    fn node_clauses(&mut self, program: &Program, element: Element, atom: Atom) {
        if program.is_rare(atom, self.count_atoms(element)) {
            for &(other, clause) in &program.clauses_with[atom] {
                if self.seen_atoms.contains(other.index()) {
                    self.node_clause(program, element, &program.form.clauses[clause]);
                }
            }
            return;
        }
        // A common atom is in many clauses. It is cheaper to go by the atoms that this element has.
        let others = self.all_atoms(element).map(|entry| entry.0).chain([Atom::TOP]);
        for clause in others.flat_map(|other| program.clauses_with_both(atom, other)).collect::<Vec<_>>() {
            self.node_clause(program, element, clause);
        }
    }

    fn node_clause(&mut self, program: &Program, element: Element, clause: &[AtomLit]) {
        self.instance(clause.iter().map(|&literal| GroundLit::in_clause(&program.form, element, literal)));
    }

    /// Adds `clause` if all its premises have been seen.
    fn instance(&mut self, clause: impl Iterator<Item = GroundLit> + Clone) {
        let mut literals: SmallVec<[Lit; 8]> = SmallVec::new();
        for premise in clause.clone().filter(|literal| !literal.holds) {
            match self.find(premise.fact) {
                Some(var) if self.solver.is_seen(var) => literals.push(Lit::negative(var)),
                _ => return,
            }
        }
        for conclusion in clause.filter(|literal| literal.holds) {
            literals.push(self.clause_lit(conclusion));
        }
        self.solver.add_clause(&literals);
    }

    fn ground_edge(&mut self, program: &Program, var: Var, from: Element, role: BasicRole, to: Element) {
        for clause in program.role_clauses_with(role) {
            self.instance(
                clause
                    .map(|lit| GroundLit { fact: Fact::edge(from, lit.id(), to), holds: lit.is_positive() }),
            );
        }
        if from == to
            && let Some(&has_loop) = program.loops.get(&role)
        {
            self.imply(&[var], Fact::Is(from, has_loop).positive());
        }
        for (element, role, other) in [(from, role, to), (to, role.inverse(), from)] {
            self.seen_mut(element).edges.push((role, other, var));
            self.universals(program, element, role, other, var);
            for at in 0..if self.scope == Scope::Position { self.seen(element).equals.len() } else { 0 } {
                let (equal, same) = self.seen(element).equals[at];
                self.imply(&[var, same], Fact::edge(equal, role, other).positive());
            }
        }
    }

    /// The universal restrictions of `element` that a new edge carries to `other`.
    fn universals(
        &mut self,
        program: &Program,
        element: Element,
        role: BasicRole,
        other: Element,
        edge: Var,
    ) {
        let apply = |grounder: &mut Self, rule: &Universal| {
            let trigger = grounder.var(Fact::Is(element, rule.trigger));
            grounder.imply(&[trigger, edge], GroundLit::is(other, rule.target));
        };
        let rules = &program.universals_on[role];
        let own = self.count_atoms(element);
        let direct = if rules.len() <= own {
            rules.len()
        } else {
            rules.partition_point(|rule| rule.trigger == Atom::TOP)
        };
        for rule in &rules[..direct] {
            if self.is_seen(Fact::Is(element, rule.trigger)) {
                apply(self, rule);
            }
        }
        if direct < rules.len() {
            let triggered = self.all_atoms(element).flat_map(|entry| &program.universals_of[entry.0]);
            for rule in triggered.filter(|rule| rule.role == role).collect::<SmallVec<[_; 8]>>() {
                apply(self, rule);
            }
        }
    }

    /// A position has its edges to all that it knows to be equal. The root leaves equalities to its congruence.
    fn ground_equality(&mut self, var: Var, first: Element, second: Element) {
        for (element, equal) in [(first, second), (second, first)] {
            self.seen_mut(element).equals.push((equal, var));
            if self.scope == Scope::Position {
                for (role, other, edge) in self.all_edges(element).collect::<Vec<_>>() {
                    self.imply(&[var, edge], Fact::edge(equal, role, other).positive());
                }
            }
        }
        self.has_equalities = true;
    }
}
