//! The logics that reductions start from. Outside its logic a reduction would change the verdict.

use base::budget::Unknown;
use syntax::Construct::{self, *};
use syntax::{Kb, Logic, RBox};

/// What no logic of the papers has.
const BEYOND_SROIQ: &[Construct] = &[IrregularChain, ChainBelowChoice, Key, Rule, BuiltIn, Unsupported];

/// What SROIQ adds to SHOIQ.
pub(super) const R: &[Construct] =
    &[Chain, SelfRestriction, Reflexivity, Irreflexivity, Asymmetry, DisjointRoles, UniversalRole];

/// Number restrictions.
pub(super) const Q: &[Construct] = &[Functionality, Count, QualifiedCount];

/// Boolean roles other than conjunctions.
pub(super) const CHOICES: &[Construct] = &[RoleUnion, RoleNegation];

/// Says that `what`, in the statement with this index, lies outside `logic`.
pub(super) fn outside(kb: &Kb, statement: usize, what: &str, logic: &str) -> Unknown {
    let place = kb.place(kb.statements[statement].origin);
    Unknown::Unsupported(format!("{place}: this step is for {logic}, which does not allow {what}"))
}

/// Fails unless `kb` lies in `logic`: regular SROIQ with Boolean roles, products and data, less all of `lacking`.
pub fn require(kb: &Kb, logic: &str, lacking: &[&[Construct]]) -> Result<(), Unknown> {
    let used = Logic::of(kb, &RBox::new(kb));
    let is_lacking = |construct| lacking.iter().chain([&BEYOND_SROIQ]).any(|list| list.contains(construct));
    if let Some((construct, statement)) =
        used.constructs().iter().find(|(construct, _)| is_lacking(construct))
    {
        return Err(outside(kb, *statement, &construct.to_string(), logic));
    }
    used.first_misuse.map_or(Ok(()), |statement| Err(outside(kb, statement, "a non-simple role here", logic)))
}
