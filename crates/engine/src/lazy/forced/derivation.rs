//! The Horn steps within one block of individuals.

use std::collections::VecDeque;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::{Block, LANES, Lane, Lanes, Message, block_of, lane_of};
use crate::compile::{Atom, AtomLit, Element, Meaning, Program};
use crate::lazy::fact::{Fact, GroundLit};
use base::budget::{Budget, Unknown};
use base::grouped::Grouped;
use base::index::Id;
use syntax::BasicRole;

fn each(lanes: Lanes) -> impl Iterator<Item = Lane> {
    let rests = std::iter::successors(Some(lanes), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| Lane(rest.trailing_zeros()))
}

/// Who in a block has a literal.
#[derive(Default)]
struct Column {
    /// Those for whom the rules have been applied, and the others.
    known: Lanes,
    pending: Lanes,
}

/// A block while its facts are derived.
pub(super) struct Derivation<'a> {
    program: &'a Program,
    number: usize,
    block: Block,
    columns: IndexMap<AtomLit, Column, FxBuildHasher>,
    /// The literals whose columns have pending lanes.
    queue: VecDeque<AtomLit>,
    /// The triggered clauses that are not definite. A later fact may yet satisfy them.
    choices: Vec<(&'a [AtomLit], Lanes)>,
}

impl<'a> Derivation<'a> {
    /// Block `number` with its asserted edges, which are given from both `ends`, sorted by their elements.
    pub fn new(program: &'a Program, number: usize, ends: &[(Element, Element, BasicRole)]) -> Self {
        let (block, columns, queue, choices) = Default::default();
        let mut this = Self { program, number, block, columns, queue, choices };
        let individuals = (0..LANES).map(Lane::new).filter(|&lane| {
            this.element(lane).is_individual() && this.element(lane).index() < program.form.elements
        });
        let everyone = individuals.fold(0, |lanes, lane| lanes | 1 << lane.0);
        this.add(AtomLit::positive(Atom::TOP), everyone);

        let mut edges = Vec::new();
        for pair in ends.chunk_by(|one, other| (one.0, one.1) == (other.0, other.1)) {
            let (from, to, _) = pair[0];
            let mut roles: SmallVec<[BasicRole; 4]> = pair.iter().map(|end| end.2).collect();
            roles.sort_unstable();
            roles.dedup();
            let label = program.label(program.label_for(&roles));
            if from == to || label.is_open || label.clash.is_some() {
                for &role in roles.iter().filter(|role| !role.is_inverse()) {
                    this.block.residuals.push([!Fact::edge(from, role, to).positive()]);
                }
                continue;
            }
            edges.extend(label.roles().map(|role| (lane_of(from), (role, to))));
            label.domains.iter().for_each(|&(domain, _)| this.add(domain, 1 << lane_of(from).0));
        }
        this.block.edges = edges.into_iter().collect::<Grouped<_, _>>().sorted();
        this
    }

    fn element(&self, lane: Lane) -> Element {
        Element::new(self.number * LANES + lane.index())
    }

    fn known(&self, atom: Atom) -> Lanes {
        self.columns.get(&AtomLit::positive(atom)).map_or(0, |column| column.known)
    }

    fn add(&mut self, literal: AtomLit, lanes: Lanes) {
        let column = self.columns.entry(literal).or_default();
        let new = lanes & !column.known;
        if column.pending == 0 && new != 0 {
            self.queue.push_back(literal);
        }
        column.pending |= new;
    }

    /// Derives all that follows from `inbox` in this block. Returns the messages for other blocks.
    pub fn derive(&mut self, inbox: &[Message], budget: &Budget) -> Result<Vec<Message>, Unknown> {
        for &(element, literal) in inbox {
            if element.is_individual() {
                self.add(literal, 1 << lane_of(element).0);
            } else {
                self.block.residuals.push([!GroundLit::is(element, literal)]);
            }
        }
        let (mut outbox, mut steps) = (Vec::new(), 0u32);
        while let Some(literal) = self.queue.pop_front() {
            if steps.is_multiple_of(1024) {
                budget.check()?;
            }
            steps += 1;
            let column = &mut self.columns[&literal];
            let lanes = std::mem::take(&mut column.pending);
            column.known |= lanes;
            let meaning = self.program.form.atoms[literal.id()];
            if !literal.is_positive() {
                self.leave(lanes, |element| [GroundLit::is(element, !literal)]);
                continue;
            } else if matches!(meaning, Meaning::Nominal(_) | Meaning::Loop(_) | Meaning::Link(..)) {
                self.leave(lanes, |element| Fact::denoted_by(element, meaning).map(|fact| !fact.positive()));
            }
            self.apply_clauses(literal.id(), lanes);
            if literal.id() != Atom::TOP {
                self.apply_universals(literal.id(), lanes, &mut outbox);
            }
        }
        Ok(outbox)
    }

    /// The atoms that some individual of the block has.
    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        self.columns.keys().filter(|literal| literal.is_positive()).map(|literal| literal.id())
    }

    /// Applies `lemmas` to the facts so far. If that adds any, returns a message that makes the next round go on here.
    pub fn resume(&mut self, lemmas: &Grouped<Atom, Atom>) -> Option<Message> {
        for premise in self.atoms().filter(|&atom| !lemmas[atom].is_empty()).collect_vec() {
            let lanes = self.known(premise);
            lemmas[premise].iter().for_each(|&conclusion| self.add(AtomLit::positive(conclusion), lanes));
        }
        let &literal = self.queue.front()?;
        Some((self.element(each(self.columns[&literal].pending).next()?), literal))
    }

    /// Leaves the grounder a nogood for each of `lanes`, unless it is trivial.
    fn leave<L: IntoIterator<Item = GroundLit>>(&mut self, lanes: Lanes, nogood: impl Fn(Element) -> L) {
        for lane in each(lanes) {
            let nogood: SmallVec<[GroundLit; 4]> = nogood(self.element(lane)).into_iter().collect();
            if !nogood.contains(&!Fact::TRUE.positive()) {
                self.block.residuals.push(nogood);
            }
        }
    }

    /// The node clauses of which `atom` was the last premise to be known at some of `lanes`.
    fn apply_clauses(&mut self, atom: Atom, lanes: Lanes) {
        let program = self.program;
        program.implied[atom].iter().for_each(|&implied| self.add(AtomLit::positive(implied), lanes));
        let entries = &program.clauses_with[atom];
        if program.is_rare(atom, self.columns.len()) {
            entries.iter().for_each(|&(_, clause)| self.apply(&program.form.clauses[clause], lanes));
            return;
        }
        for at in 0..self.columns.len() {
            if let Some((other, column)) = self.columns.get_index(at)
                && other.is_positive()
                && column.known & lanes != 0
            {
                program.clauses_with_both(atom, other.id()).for_each(|clause| self.apply(clause, lanes));
            }
        }
    }

    fn apply(&mut self, clause: &'a [AtomLit], mut lanes: Lanes) {
        for premise in clause.iter().filter(|lit| !lit.is_positive()) {
            lanes &= self.known(premise.id());
            if lanes == 0 {
                return;
            }
        }
        match clause.iter().filter(|lit| lit.is_positive()).exactly_one() {
            Ok(&flag) if self.program.form.atoms[flag.id()] == Meaning::Flag => {
                self.block.residuals.push([!GroundLit::is(Element::WORLD, flag)]);
            }
            Ok(&only) => self.add(only, lanes),
            Err(_) => self.choices.push((clause, lanes)),
        }
    }

    /// The universal restrictions that `atom` triggers. Those of `TOP` are in the labels of the edges.
    fn apply_universals(&mut self, atom: Atom, lanes: Lanes, outbox: &mut Vec<Message>) {
        let sent = outbox.len();
        for (rule, lane) in
            self.program.universals_of[atom].iter().flat_map(|rule| each(lanes).map(move |lane| (rule, lane)))
        {
            let edges = &self.block.edges[lane];
            let along = edges[edges.partition_point(|edge| edge.0 < rule.role)..].iter();
            outbox.extend(along.take_while(|edge| edge.0 == rule.role).map(|edge| (edge.1, rule.target)));
        }
        let number = self.number;
        for (element, literal) in outbox.extract_if(sent.., |messages| block_of(messages.0) == number) {
            self.add(literal, 1 << lane_of(element).0);
        }
    }

    /// The facts, once no message is left.
    pub fn finish(mut self) -> Block {
        let form = &self.program.form;
        for (clause, lanes) in std::mem::take(&mut self.choices) {
            let options = clause.iter().filter(|lit| lit.is_positive());
            let open = options.clone().fold(lanes, |open, option| open & !self.known(option.id()));
            self.leave(open, |element| {
                options.clone().map(move |&option| !GroundLit::in_clause(form, element, option))
            });
        }
        self.columns.retain(|literal, _| literal.is_positive() && literal.id() != Atom::TOP);
        self.columns.sort_unstable_keys();
        let holders = self
            .columns
            .iter()
            .flat_map(|(literal, column)| each(column.known).map(|lane| (lane, literal.id())));
        let all_atoms = self.columns.keys().map(|literal| literal.id()).collect();
        Block { atoms: holders.collect(), all_atoms, ..self.block }
    }
}
