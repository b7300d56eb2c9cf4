//! Number restrictions that differ only in their numbers, ordered by clauses.
//!
//! ```text
//! ≥m r.C ⊑ ≥n r.C   and   ≤n r.C ⊑ ≤m r.C   and   ≥m r.C ⊓ ≤n r.C ⊑ ⊥        for n < m
//! ```
//!
//! The game would find these out pair by pair, each by an integer problem. They matter only for restrictions that
//! some clause offers as a choice, so each restriction is tied just to the nearest of those.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use crate::compile::form::{Atom, NormalForm};
use base::index::Id;
use base::literal::Signed;
use syntax::{Concept, Role};

/// `guard ⊑ ≥count role.filler`, or with `is_at_most` the same with `≤`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct NamedBound {
    pub role: Role,
    pub filler: Signed<Concept>,
    pub count: u64,
    pub is_at_most: bool,
    pub guard: Atom,
}

/// Adds the clauses that order `bounds`.
pub(super) fn order(form: &mut NormalForm, mut bounds: Vec<NamedBound>) {
    if !bounds.iter().any(|bound| bound.is_at_most || bound.count > 1) {
        return;
    }
    let mut options = FixedBitSet::with_capacity(form.atoms.len());
    for (_, clause) in form.clauses.iter() {
        let positive = clause.iter().filter(|literal| literal.is_positive());
        options.extend(
            positive
                .clone()
                .filter(|_| positive.clone().nth(1).is_some())
                .map(|literal| literal.id().index()),
        );
    }
    bounds.sort_unstable();
    for series in bounds.chunk_by(|first, second| (first.role, first.filler) == (second.role, second.filler))
    {
        // Going up, each at-least restriction meets what it implies and excludes. Going down, each at-most one does.
        for (series, is_at_most) in
            [(series.iter().collect_vec(), false), (series.iter().rev().collect(), true)]
        {
            let (mut implied, mut excluded) = (None, None);
            for bound in series {
                let is_option = options.contains(bound.guard.index());
                if bound.is_at_most == is_at_most {
                    // Between two options, the way up has said all that is excluded.
                    let excluded = excluded.filter(|_| !(is_at_most && is_option));
                    implied.into_iter().chain(excluded).for_each(|literal| form.imply(bound.guard, literal));
                    implied = if is_option { Some(Signed::positive(bound.guard)) } else { implied };
                } else if is_option {
                    excluded = Some(Signed::negative(bound.guard));
                }
            }
        }
    }
}
