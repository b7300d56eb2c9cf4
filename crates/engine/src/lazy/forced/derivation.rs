//! The Horn steps within one block of individuals.

use std::collections::VecDeque;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::{Block, News, SEATS, Seat, Seats, block_of, seat_of};
use crate::compile::{Atom, AtomLit, Element, Meaning, Program};
use crate::lazy::fact::{Claim, Fact};
use base::budget::{Budget, Unknown};
use base::grouped::Grouped;
use base::index::Id;
use syntax::BasicRole;

fn each(seats: Seats) -> impl Iterator<Item = Seat> {
    let rests = std::iter::successors(Some(seats), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| Seat(rest.trailing_zeros()))
}

/// Who in a block has a literal.
#[derive(Default)]
struct Column {
    /// Those for whom the rules have been applied, and the others.
    known: Seats,
    pending: Seats,
}

/// A block while its facts are derived.
pub(super) struct Derivation<'a> {
    program: &'a Program,
    number: usize,
    block: Block,
    columns: IndexMap<AtomLit, Column, FxBuildHasher>,
    /// The literals whose columns have pending seats.
    queue: VecDeque<AtomLit>,
    /// The triggered clauses that are not definite. A later fact may yet satisfy them.
    choices: Vec<(&'a [AtomLit], Seats)>,
}

impl<'a> Derivation<'a> {
    /// Block `number` with its asserted edges, which are given from both `ends`, sorted by their elements.
    pub fn new(program: &'a Program, number: usize, ends: &[(Element, Element, BasicRole)]) -> Self {
        let (block, columns, queue, choices) = Default::default();
        let mut this = Self { program, number, block, columns, queue, choices };
        let individuals = (0..SEATS).map(Seat::new).filter(|&seat| {
            this.element(seat).is_individual() && this.element(seat).index() < program.form.elements
        });
        let everyone = individuals.fold(0, |seats, seat| seats | 1 << seat.0);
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
                    this.block.leftovers.push([!Fact::edge(from, role, to).claim()]);
                }
                continue;
            }
            edges.extend(label.roles().map(|role| (seat_of(from), (role, to))));
            label.domains.iter().for_each(|&(domain, _)| this.add(domain, 1 << seat_of(from).0));
        }
        this.block.edges = edges.into_iter().collect::<Grouped<_, _>>().sorted();
        this
    }

    fn element(&self, seat: Seat) -> Element {
        Element::new(self.number * SEATS + seat.index())
    }

    fn known(&self, atom: Atom) -> Seats {
        self.columns.get(&AtomLit::positive(atom)).map_or(0, |column| column.known)
    }

    fn add(&mut self, literal: AtomLit, seats: Seats) {
        let column = self.columns.entry(literal).or_default();
        let new = seats & !column.known;
        if column.pending == 0 && new != 0 {
            self.queue.push_back(literal);
        }
        column.pending |= new;
    }

    /// Derives all that follows from `inbox` in this block. Returns the news for other blocks.
    pub fn derive(&mut self, inbox: &[News], budget: &Budget) -> Result<Vec<News>, Unknown> {
        for &(element, literal) in inbox {
            if element.is_individual() {
                self.add(literal, 1 << seat_of(element).0);
            } else {
                self.block.leftovers.push([!Claim::is(element, literal)]);
            }
        }
        let (mut outbox, mut steps) = (Vec::new(), 0u32);
        while let Some(literal) = self.queue.pop_front() {
            if steps.is_multiple_of(1024) {
                budget.check()?;
            }
            steps += 1;
            let column = &mut self.columns[&literal];
            let seats = std::mem::take(&mut column.pending);
            column.known |= seats;
            let meaning = self.program.form.atoms[literal.id()];
            if !literal.is_positive() {
                self.leave(seats, |element| [Claim::is(element, !literal)]);
                continue;
            } else if matches!(meaning, Meaning::Nominal(_) | Meaning::Loop(_) | Meaning::Link(..)) {
                self.leave(seats, |element| Fact::meant(element, meaning).map(|fact| !fact.claim()));
            }
            self.apply_clauses(literal.id(), seats);
            if literal.id() != Atom::TOP {
                self.apply_universals(literal.id(), seats, &mut outbox);
            }
        }
        Ok(outbox)
    }

    /// Leaves the board a lemma for each of `seats`, unless it is trivial.
    fn leave<L: IntoIterator<Item = Claim>>(&mut self, seats: Seats, lemma: impl Fn(Element) -> L) {
        for seat in each(seats) {
            let lemma: SmallVec<[Claim; 4]> = lemma(self.element(seat)).into_iter().collect();
            if !lemma.contains(&!Fact::TRUE.claim()) {
                self.block.leftovers.push(lemma);
            }
        }
    }

    /// The node clauses of which `atom` was the last premise to be known at some of `seats`.
    fn apply_clauses(&mut self, atom: Atom, seats: Seats) {
        let program = self.program;
        program.implied[atom].iter().for_each(|&implied| self.add(AtomLit::positive(implied), seats));
        let entries = &program.clauses_with[atom];
        if program.is_rare(atom, self.columns.len()) {
            entries.iter().for_each(|&(_, clause)| self.apply(&program.form.clauses[clause], seats));
            return;
        }
        for at in 0..self.columns.len() {
            if let Some((other, column)) = self.columns.get_index(at)
                && other.is_positive()
                && column.known & seats != 0
            {
                program.clauses_with_both(atom, other.id()).for_each(|clause| self.apply(clause, seats));
            }
        }
    }

    fn apply(&mut self, clause: &'a [AtomLit], mut seats: Seats) {
        for premise in clause.iter().filter(|lit| !lit.is_positive()) {
            seats &= self.known(premise.id());
            if seats == 0 {
                return;
            }
        }
        match clause.iter().filter(|lit| lit.is_positive()).exactly_one() {
            Ok(&flag) if self.program.form.atoms[flag.id()] == Meaning::Flag => {
                self.block.leftovers.push([!Claim::is(Element::WORLD, flag)]);
            }
            Ok(&only) => self.add(only, seats),
            Err(_) => self.choices.push((clause, seats)),
        }
    }

    /// The universal restrictions that `atom` triggers. Those of `TOP` are in the labels of the edges.
    fn apply_universals(&mut self, atom: Atom, seats: Seats, outbox: &mut Vec<News>) {
        let sent = outbox.len();
        for (rule, seat) in
            self.program.universals_of[atom].iter().flat_map(|rule| each(seats).map(move |seat| (rule, seat)))
        {
            let edges = &self.block.edges[seat];
            let along = edges[edges.partition_point(|edge| edge.0 < rule.role)..].iter();
            outbox.extend(along.take_while(|edge| edge.0 == rule.role).map(|edge| (edge.1, rule.target)));
        }
        let number = self.number;
        for (element, literal) in outbox.extract_if(sent.., |news| block_of(news.0) == number) {
            self.add(literal, 1 << seat_of(element).0);
        }
    }

    /// The facts, once no news is left.
    pub fn finish(mut self) -> Block {
        let form = &self.program.form;
        for (clause, seats) in std::mem::take(&mut self.choices) {
            let options = clause.iter().filter(|lit| lit.is_positive());
            let open = options.clone().fold(seats, |open, option| open & !self.known(option.id()));
            self.leave(open, |element| {
                options.clone().map(move |&option| !Claim::in_clause(form, element, option))
            });
        }
        self.columns.retain(|literal, _| literal.is_positive() && literal.id() != Atom::TOP);
        self.columns.sort_unstable_keys();
        let holders = self
            .columns
            .iter()
            .flat_map(|(literal, column)| each(column.known).map(|seat| (seat, literal.id())));
        let all_atoms = self.columns.keys().map(|literal| literal.id()).collect();
        Block { atoms: holders.collect(), all_atoms, ..self.block }
    }
}
