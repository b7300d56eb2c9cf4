//! Which variables the recent conflicts were about, and when to restart.

use fixedbitset::FixedBitSet;

use super::{Lit, Var};
use base::index::{Id, IdVec};

/// How often each variable took part in recent conflicts, with a heap of the *hot* ones: those that took
/// part in a recent conflict of the current call.
#[derive(Default)]
pub(super) struct Activity {
    scores: IdVec<Var, f64>,
    /// One less than what a bump adds; it grows with each conflict, which ages the older bumps.
    age: f64,
    heap: Vec<Var>,
    /// One more than a variable's index in `heap`, or 0.
    slots: IdVec<Var, u32>,
    hot: FixedBitSet,
    hot_list: Vec<Var>,
    conflicts: u64,
    pub restarts: u64,
    next_restart: u64,
}

impl Activity {
    const RESTART_UNIT: u64 = 100;
    /// A variable cools when its score falls below this share of one bump.
    const COLD: f64 = 0.01;

    /// Notes that `var` is in a conflict.
    pub fn bump(&mut self, var: Var) {
        self.scores.grow(var.index() + 1, || 0.0);
        self.slots.grow(var.index() + 1, || 0);
        self.scores[var] += self.age + 1.0;
        if !self.hot.contains(var.index()) {
            self.hot.grow_and_insert(var.index());
            self.hot_list.push(var);
        }
        if self.slots[var] > 0 {
            self.sift_up(self.slots[var] as usize - 1);
        }
    }

    /// Notes that a conflict is over.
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
        if !self.hot_list.is_empty() && self.hot.contains(var.index()) && self.slots[var] == 0 {
            self.heap.push(var);
            self.sift_up(self.heap.len() - 1);
        }
    }

    /// Starts a call.
    pub fn begin(&mut self) {
        self.cool();
        (self.conflicts, self.restarts, self.next_restart) = (0, 0, 0);
    }

    /// Makes nothing hot.
    pub fn cool(&mut self) {
        self.heap.clear();
        for var in self.hot_list.drain(..) {
            self.hot.remove(var.index());
            self.slots[var] = 0;
        }
    }

    /// Whether to restart now, by the sequence of Luby, Sinclair and Zuckerman.
    pub fn restart_is_due(&mut self) -> bool {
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

    /// Takes the hottest variable off the heap.
    pub fn pop(&mut self) -> Option<Var> {
        let top = *self.heap.first().filter(|&&top| self.scores[top] >= Self::COLD * self.age)?;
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
