//! What the true literals say of one data value.

use base::literal::Signed;
use checker::logic::{FactForm, Lit, Term, Unary, UnaryForm};
use checker::proof::{Step, StepId};
use syntax::data::ValueSet;

use super::steps::Steps;

/// The values that some literals leave for a term, and the ranges that say so.
pub(super) struct Cell {
    pub values: ValueSet,
    pub ranges: Vec<Unary>,
}

impl Cell {
    /// The cell that the literals of `trail` leave for `term`. Ranges without known members are passed over.
    pub fn of(term: Term, trail: &[Lit], steps: &mut Steps) -> Self {
        let (logic, sets) = (&mut steps.calculus.translator.logic, &mut steps.calculus.sets);
        let values = sets.value(logic, term).map_or_else(ValueSet::all, ValueSet::singleton);
        let mut cell = Self { values, ranges: Vec::new() };
        for &literal in trail {
            let range = match logic[literal.id()] {
                FactForm::Holds(own, range) if own == term => range,
                FactForm::Same(own, other) | FactForm::Same(other, own)
                    if own == term && sets.value(logic, other).is_some() =>
                {
                    logic.unary(UnaryForm::Is(other)).id()
                }
                _ => continue,
            };
            let range = Signed::with_sign(range, literal.is_positive());
            if let Some(narrowed) =
                sets.members(logic, range).and_then(|members| cell.values.intersect(&members).ok())
                && (narrowed.size() < cell.values.size() || narrowed.size() == u64::MAX)
            {
                cell.values = narrowed;
                cell.ranges.push(range);
            }
        }
        cell
    }

    /// The step that denies the ranges for `term`, if they leave no value.
    pub fn refutation(self, term: Term, steps: &mut Steps) -> Option<StepId> {
        let denials = self.ranges.into_iter().map(|range| !range).collect();
        self.values.is_empty().then(|| steps.add(Step::Range(term, denials)))?
    }
}
