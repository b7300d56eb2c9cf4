//! Decisions: the agenda of triggered choices, and activities for letters that are hard to find.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use super::{ASSUMED, Lit, Solver, Value, Var};
use crate::index::{Id, IdVec, ids};

ids! {
    /// A clause with several positive literals.
    Choice;
}

/// The choices, and which of them are triggered.
///
/// Invariant: a choice is in `open` if all its negative literals are false. Otherwise it waits in `guards`
/// for one that is not. The choices before `head` are satisfied.
#[derive(Default)]
pub(super) struct Agenda {
    literals: Vec<Lit>,
    /// Where each choice has its literals: the positive ones up to `.1`, in the order written.
    spans: IdVec<Choice, (Range<u32>, u32)>,
    guards: IdVec<Var, Vec<Choice>>,
    pub open: Vec<Choice>,
    pub head: usize,
}

impl Agenda {
    fn options(&self, choice: Choice) -> &[Lit] {
        let (span, split) = &self.spans[choice];
        &self.literals[span.start as usize..*split as usize]
    }

    fn conditions(&self, choice: Choice) -> &[Lit] {
        let (span, split) = &self.spans[choice];
        &self.literals[*split as usize..span.end as usize]
    }

    fn guard(&mut self, condition: Lit, choice: Choice) {
        self.guards.grow(condition.id().index() + 1, Vec::new);
        self.guards[condition.id()].push(choice);
    }
}

/// How often each variable took part in recent conflicts, with a heap of the *hot* ones: those that took
/// part in a conflict of the current call.
#[derive(Default)]
pub(super) struct Activity {
    scores: IdVec<Var, f64>,
    /// The logarithm of what a bump adds; it grows with each conflict, which ages the older bumps.
    age: f64,
    heap: Vec<Var>,
    /// One more than a variable's index in `heap`, or 0.
    slots: IdVec<Var, u32>,
    hot: FixedBitSet,
    hot_list: Vec<Var>,
    was_true: FixedBitSet,
    conflicts: u64,
    restarts: u64,
    next_restart: u64,
}

impl Activity {
    const RESTART_UNIT: u64 = 100;

    pub fn bump(&mut self, var: Var) {
        self.scores.grow(var.index() + 1, || 0.0);
        self.slots.grow(var.index() + 1, || 0);
        self.scores[var] += self.age + 1.0;
        if !self.hot.contains(var.index()) {
            self.hot.grow_and_insert(var.index());
            self.was_true.grow(self.hot.len());
            self.hot_list.push(var);
        }
        if self.slots[var] > 0 {
            self.sift_up(self.slots[var] as usize - 1);
        }
    }

    pub fn decay(&mut self) {
        self.conflicts += 1;
        self.age = (self.age + 1.0) / 0.95 - 1.0;
        if self.age > 1e100 {
            self.scores.values_mut().iter_mut().for_each(|score| *score /= self.age);
            self.age = 0.0;
        }
    }

    /// Notes that `lit` lost its value.
    #[inline]
    pub fn release(&mut self, lit: Lit) {
        let var = lit.id();
        if !self.hot_list.is_empty() && self.hot.contains(var.index()) {
            self.was_true.set(var.index(), lit.is_positive());
            if self.slots[var] == 0 {
                self.heap.push(var);
                self.sift_up(self.heap.len() - 1);
            }
        }
    }

    /// Starts a call: nothing is hot.
    pub fn cool(&mut self) {
        self.heap.clear();
        for var in self.hot_list.drain(..) {
            self.hot.remove(var.index());
            self.slots[var] = 0;
        }
        (self.conflicts, self.restarts, self.next_restart) = (0, 0, Self::RESTART_UNIT);
    }

    /// Whether to restart now, by the sequence of Luby, Sinclair and Zuckerman.
    fn restart_is_due(&mut self) -> bool {
        if self.conflicts < self.next_restart.max(Self::RESTART_UNIT) {
            return false;
        }
        self.restarts += 1;
        let mut index = self.restarts + 1;
        while !(index + 1).is_power_of_two() {
            index -= (1 << index.ilog2()) - 1;
        }
        self.next_restart = self.conflicts + Self::RESTART_UNIT * index.div_ceil(2);
        true
    }

    fn place(&mut self, at: usize, var: Var) {
        self.heap[at] = var;
        self.slots[var] = at as u32 + 1;
    }

    fn sift_up(&mut self, mut at: usize) {
        let var = self.heap[at];
        while at > 0 && self.scores[self.heap[(at - 1) / 2]] < self.scores[var] {
            self.place(at, self.heap[(at - 1) / 2]);
            at = (at - 1) / 2;
        }
        self.place(at, var);
    }

    fn pop(&mut self) -> Option<Var> {
        let top = *self.heap.first()?;
        let last = self.heap.pop()?;
        self.slots[top] = 0;
        if top != last {
            let mut at = 0;
            while let Some(larger) = (2 * at + 1..self.heap.len().min(2 * at + 3))
                .max_by(|&a, &b| self.scores[self.heap[a]].total_cmp(&self.scores[self.heap[b]]))
                .filter(|&child| self.scores[self.heap[child]] > self.scores[last])
            {
                self.place(at, self.heap[larger]);
                at = larger;
            }
            self.place(at, last);
        }
        Some(top)
    }
}

impl Solver {
    /// Registers a clause with several positive literals.
    pub(super) fn add_choice(&mut self, clause: &[Lit]) {
        let literals = &mut self.agenda.literals;
        let start = literals.len() as u32;
        for &option in clause.iter().filter(|lit| lit.is_positive()) {
            self.contested.insert(option.id().index());
            literals.push(option);
        }
        let split = literals.len() as u32;
        literals.extend(clause.iter().filter(|lit| !lit.is_positive()));
        let choice = self.agenda.spans.push((start..literals.len() as u32, split));

        let last = self.agenda.conditions(choice).iter().copied().max_by_key(|&lit| self.false_since(lit));
        if let Some(condition) = last {
            self.agenda.guard(condition, choice);
        }
        let triggered_at = last.map_or(0, |condition| self.false_since(condition));
        if triggered_at <= self.level() {
            self.backtrack(triggered_at);
            self.agenda.open.push(choice);
        }
    }

    /// Moves the choices that waited for `var` on to another condition, or to the agenda.
    #[inline]
    pub(super) fn wake_choices(&mut self, var: Var) {
        if self.agenda.guards.get(var).is_none_or(Vec::is_empty) {
            return;
        }
        let mut waiting = std::mem::take(&mut self.agenda.guards[var]);
        waiting.retain(|&choice| {
            let other =
                self.agenda.conditions(choice).iter().find(|&&lit| self.values[lit] != Value::False).copied();
            match other {
                Some(condition) => self.agenda.guard(condition, choice),
                None => self.agenda.open.push(choice),
            }
            other.is_none()
        });
        self.agenda.guards[var] = waiting;
    }

    /// The next decision, or `None` if every triggered choice is satisfied.
    pub(super) fn pick_decision(&mut self) -> Option<Lit> {
        if self.activity.restart_is_due() {
            self.backtrack(ASSUMED);
        }
        let option = self.first_open_option()?;
        // Ruling out a hot variable focuses the search on the conflicts, and never makes the letter larger.
        while let Some(var) = self.activity.pop() {
            if self.values[Lit::positive(var)] == Value::Open {
                return Some(Lit::negative(var));
            }
        }
        Some(option)
    }

    fn first_open_option(&mut self) -> Option<Lit> {
        while let Some(&choice) = self.agenda.open.get(self.agenda.head) {
            let options = self.agenda.options(choice);
            if !options.iter().any(|&lit| self.values[lit] == Value::True) {
                let mut open = options.iter().copied().filter(|&lit| self.values[lit] == Value::Open);
                let best = open
                    .clone()
                    .find(|lit| self.preferred.contains(lit.id().index()))
                    .or_else(|| open.next());
                return Some(best.expect("propagation leaves an unsatisfied choice two open literals"));
            }
            self.agenda.head += 1;
        }
        None
    }
}
