//! Counting at nominals by arithmetic: the last part of the root's move.
//!
//! A position stands for any number of elements, so play cannot tell whether an individual counts too many of them.
//! Play ignores that, and if the strategy that it finds has a counted position, the root must also name a
//! *population* for each kind of element and a number of edges for each two kinds. That is an integer problem. Its
//! columns come from play, and its rows from the number restrictions. A solution that can be laid out is a win, and
//! an infeasible problem gives the root a nogood. Where neither is found, fresh nominals take over.
//!
//! `papers-notes/populations.md` has the method and its proof.

mod advice;
mod branching;
mod finiteness;
mod fractions;
mod kinds;
mod layout;
mod markers;
mod oracle;
mod pricing;
mod problem;
mod reach;
mod rows;
mod search;
mod signature;
mod stop;
#[cfg(test)]
mod tests;

pub(super) use self::layout::Populations;
use self::markers::Goal;
use self::oracle::Oracle;
pub(super) use self::reach::Reach;
use self::search::Finding;
use self::signature::Signature;
use self::stop::Stop;
use super::fact::Nogood;
use super::{Game, GroundLit};
use base::budget::{Budget, Unknown};

/// How hard arithmetic tries before fresh nominals take over.
struct Patience {
    /// The work that each goal gets in turn. A million takes some tens of milliseconds.
    work: &'static [u64],
    /// How many moves of the root it refutes for one question.
    refutations: u32,
}

/// If no number is above the first, fresh nominals are a better bet than a long search. If those of the at-most
/// restrictions multiply to the second at most, they are a better bet than any search.
const SMALL: (u64, u64) = (8, 1024);
const FOR_FEW_ELEMENTS: Patience = Patience { work: &[25_000], refutations: 2 };
const FOR_SMALL_NUMBERS: Patience = Patience { work: &[300_000, 1_000_000], refutations: 16 };
const FOR_LARGE_NUMBERS: Patience = Patience { work: &[300_000, 3_000_000, 30_000_000], refutations: 1_000 };

/// How often the root takes advice for one question: first on atoms alone, and then on edges too.
const MOST_ADVICE: u32 = 2;

/// What arithmetic has done for one question.
#[derive(Default)]
pub(super) struct Attempts {
    advised: u32,
    refuted: u32,
}

/// What arithmetic makes of the root's move.
pub(super) enum Counted {
    /// The strategy is a model as it stands.
    Needless,
    Won(Box<Populations>),
    /// The root must move again, and avoid these.
    Refuted(Vec<Nogood>),
    /// Another move of the root might win.
    Advised(Vec<GroundLit>),
    Undecided,
}

/// Counts the elements of the won strategy of `game`. `for_pairs` says that it has pairs whose labels are all
/// counted.
pub(super) fn count(
    game: &mut Game,
    for_pairs: bool,
    attempts: &mut Attempts,
    budget: &Budget,
) -> Result<Counted, Unknown> {
    let mut reach = Reach::default();
    reach.visit(game, game.representatives().map(|individual| game.node_of(individual)));

    if reach.roles.is_clear() && !for_pairs {
        return Ok(Counted::Needless);
    }
    let individuals = game.individual_vertices();
    let unjoined = super::pairs::unjoined_individuals(&game.program, &individuals, budget)?;
    if !unjoined.is_empty() {
        return Ok(Counted::Refuted(unjoined));
    }

    let signature = Signature::new(game, &reach.roles);
    let restrictions = || signature.restrictions.values().iter();
    let product =
        restrictions().filter(|one| one.is_at_most).fold(1, |product, one| one.count.saturating_mul(product));
    let patience = match restrictions().all(|one| one.count <= SMALL.0) {
        true if product <= SMALL.1 => FOR_FEW_ELEMENTS,
        true => FOR_SMALL_NUMBERS,
        false => FOR_LARGE_NUMBERS,
    };
    let mut goals = vec![Goal::Model, Goal::Refutation, Goal::Advice, Goal::RefutationOfMove];
    if attempts.refuted >= patience.refutations {
        goals.truncate(1);
    }
    for &work in patience.work {
        let mut at = 0;
        while let Some(&goal) = goals.get(at) {
            let found =
                Oracle::new(game, &mut reach, &individuals, (goal, work), budget).and_then(search::run);
            match found {
                Ok(Finding::Model(populations)) => return Ok(Counted::Won(populations)),
                Ok(Finding::Refutation(nogood)) => {
                    debug_assert!(nogood.iter().all(|&literal| game.root.satisfies(literal)), "{nogood:?}");
                    attempts.refuted += 1;
                    return Ok(Counted::Refuted(vec![nogood]));
                }
                Ok(Finding::Advice(mut advice)) if attempts.advised < MOST_ADVICE => {
                    advice.atoms.extend(advice.edges.into_iter().filter(|_| attempts.advised > 0));
                    attempts.advised += 1;
                    return Ok(Counted::Advised(advice.atoms));
                }
                Err(Stop::Unknown(unknown)) => return Err(unknown),
                Err(Stop::MoreIndividuals) => return Ok(Counted::Refuted(Vec::new())),
                Err(Stop::MoreRoles) => {}
                Err(Stop::OutOfWork) => at += 1,
                Ok(Finding::Advice(_)) | Err(Stop::Inconclusive) => drop(goals.remove(at)),
            }
        }
    }
    Ok(Counted::Undecided)
}
