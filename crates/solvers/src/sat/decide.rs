//! Decisions, and the agenda of triggered choices that calls for them.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use super::{ASSUMED, Lit, Solver, Value, Var};
use base::index::{Id, IdVec, ids};

ids! {
    /// A clause with several positive literals, or a suggestion, which has one and need not be satisfied.
    Choice;
}

/// The choices, and which of them are triggered.
///
/// Invariant: a choice is in `open` if all its negative literals are false. Otherwise it waits in `guards`
/// for one that is not.
#[derive(Default)]
pub(super) struct Agenda {
    literals: Vec<Lit>,
    /// Where each choice has its literals: the positive ones up to `.1`, in the order written.
    spans: IdVec<Choice, (Range<u32>, u32)>,
    guards: IdVec<Var, Vec<Choice>>,
    /// The variables that have a suggestion, and those whose suggestion is not withdrawn.
    has_suggestion: FixedBitSet,
    is_suggested: FixedBitSet,
    pub open: Vec<Choice>,
    pub progress: Progress,
    /// Where the scan of the first choices starts. After a jump back to the assumptions it goes on from the
    /// choice that caused the conflict, so that many local conflicts do not each redo all decisions before them.
    pub rotation: usize,
}

/// How much of the agenda is known to be satisfied. The *first* choices are those that needed no decision.
#[derive(Clone, Copy, Default)]
pub(super) struct Progress {
    first: usize,
    later: usize,
}

impl Agenda {
    /// The clauses of the triggered choices.
    pub fn triggered(&self) -> impl Iterator<Item = &[Lit]> {
        self.open.iter().filter(|&&choice| self.options(choice).len() > 1).map(|&choice| {
            &self.literals[self.spans[choice].0.start as usize..self.spans[choice].0.end as usize]
        })
    }

    /// Goes back to an earlier state, which with `is_start` is one before any decision.
    pub fn undo(&mut self, len: usize, progress: Progress, is_start: bool) {
        self.open.truncate(len);
        if is_start {
            self.rotation += std::mem::take(&mut self.progress).first;
        } else {
            self.progress = progress;
        }
    }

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

impl Solver {
    /// From now on, decides `var` to be true whenever it is open and `condition` is true. A variable must always
    /// have the same condition. It takes effect after [`Self::restart`].
    pub fn suggest(&mut self, var: Var, condition: Var) {
        self.agenda.is_suggested.grow_and_insert(var.index());
        if !self.agenda.has_suggestion.contains(var.index()) {
            self.agenda.has_suggestion.grow_and_insert(var.index());
            self.add_choice(&[Lit::positive(var), Lit::negative(condition)]);
        }
    }

    /// Takes back the suggestion of `var`.
    pub fn withdraw(&mut self, var: Var) {
        if self.agenda.is_suggested.contains(var.index()) {
            self.agenda.is_suggested.remove(var.index());
        }
    }

    /// Undoes all decisions.
    pub fn restart(&mut self) {
        self.backjump(ASSUMED);
    }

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
        let option = self.first_open_option()?;
        // Ruling out a hot variable focuses the search on the conflicts, and never makes the letter larger.
        // It also disturbs an easy search, so only every other restart does it.
        while self.activity.restarts % 2 == 1
            && let Some(var) = self.activity.pop()
        {
            if self.values[Lit::positive(var)] == Value::Open {
                return Some(Lit::negative(var));
            }
        }
        Some(option)
    }

    /// The best option of the next unsatisfied choice. Choices that a decision triggered come first.
    fn first_open_option(&mut self) -> Option<Lit> {
        let agenda = &mut self.agenda;
        if self.starts.len() <= ASSUMED as usize {
            agenda.undo(agenda.open.len(), Progress::default(), true);
        }
        let first = self.starts.get(ASSUMED as usize).map_or(agenda.open.len(), |start| start.agenda);
        agenda.rotation %= first.max(1);
        loop {
            let Progress { first: first_done, later: later_done } = agenda.progress;
            let is_later = first + later_done < agenda.open.len();
            if !is_later && first_done == first {
                return None;
            }
            let options = agenda.options(
                agenda.open
                    [if is_later { first + later_done } else { (agenda.rotation + first_done) % first }],
            );
            if let [suggested] = *options {
                if self.values[suggested] == Value::Open
                    && !self.ignores_suggestions
                    && agenda.is_suggested.contains(suggested.id().index())
                {
                    return Some(suggested);
                }
            } else if !options.iter().any(|&lit| self.values[lit] == Value::True) {
                let mut open = options.iter().copied().filter(|&lit| self.values[lit] == Value::Open);
                let first_in = |set: &FixedBitSet| open.clone().find(|lit| set.contains(lit.id().index()));
                let best =
                    first_in(&self.preferred).or_else(|| first_in(&self.was_true)).or_else(|| open.next());
                return Some(best.expect("propagation leaves an unsatisfied choice two open literals"));
            }
            *if is_later { &mut agenda.progress.later } else { &mut agenda.progress.first } += 1;
        }
    }
}
