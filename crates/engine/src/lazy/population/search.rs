//! Branch, cut and price.

use num_integer::Integer;

use super::advice::Advice;
use super::branching::{self, Split};
use super::finiteness::Finiteness;
use super::fractions;
use super::kinds::Cube;
use super::layout::{Flaw, Populations};
use super::markers::{self, Goal};
use super::oracle::Oracle;
use super::pricing::Pricer;
use super::problem::{Column, Count, Inequality, Premises, Problem, Tally};
use super::rows;
use super::stop::Stop;
use crate::lazy::fact::Nogood;
use solvers::linear::{Int, RowId, Solution};

/// What a search found.
pub(super) enum Finding {
    Model(Box<Populations>),
    /// No model has these literals of the root's move.
    Refutation(Nogood),
    Advice(Advice),
}

/// How the cases that are being assumed stand.
enum Outcome {
    Feasible(Finding),
    Infeasible(Premises),
}

struct Search<'a> {
    oracle: Oracle<'a>,
    pricer: Pricer,
    finiteness: Finiteness,
    problem: Problem,
    /// The inequalities of the cases that are being assumed, and their rows.
    path: Vec<Inequality>,
    assumed: Vec<RowId>,
    /// How many of those cases come from splits on fractions.
    fractions: usize,
}

/// Looks for what the goal of `oracle` is.
pub(super) fn run(mut oracle: Oracle) -> Result<Finding, Stop> {
    let pricer = Pricer::new(&mut oracle)?;
    let (finiteness, problem, path, assumed, fractions) = Default::default();
    let mut search = Search { oracle, pricer, finiteness, problem, path, assumed, fractions };
    let Search { oracle, problem, .. } = &mut search;
    for (&marker, group) in oracle.markers.iter().filter(|entry| entry.1.is_required) {
        let different = if oracle.goal == Goal::Model {
            Vec::new()
        } else {
            markers::inequalities(oracle.game, &group.members)?
        };
        let row = Inequality::at_least(Count::marked(marker), group.size().into());
        problem.add_row(row, Premises::of(oracle.open(different)), &oracle.kinds);
    }
    match search.solve()? {
        Outcome::Feasible(finding) => Ok(finding),
        Outcome::Infeasible(_) if search.oracle.goal == Goal::Model => Err(Stop::Inconclusive),
        Outcome::Infeasible(premises) => {
            Ok(Finding::Refutation(search.pricer.conditions(&search.oracle, premises)?))
        }
    }
}

impl Search<'_> {
    fn solve(&mut self) -> Result<Outcome, Stop> {
        loop {
            let Self { oracle, pricer, finiteness, problem, path, .. } = self;
            oracle.spend(problem.take_work())?;
            let solution = match problem.simplex.solve(oracle.budget)? {
                Ok(solution) => solution,
                Err(multipliers) => {
                    let (terms, mut premises) = problem.combine(&multipliers);
                    let Some(proofs) = pricer.generate(oracle, problem, &terms)? else { continue };
                    premises.pricings.extend(proofs);
                    return Ok(Outcome::Infeasible(premises));
                }
            };
            let tally = problem.tally(&solution);
            let violations = rows::violations(oracle, pricer, finiteness, &tally)?;
            if !violations.rows.is_empty() {
                for (row, premises) in violations.rows {
                    problem.add_row(row, premises, &oracle.kinds);
                }
                continue;
            }
            let mut unserved = violations.unserved.into_iter();
            return match unserved
                .find_map(|(kind, family)| branching::on_representative(oracle, path, kind, family))
            {
                Some(split) => self.try_cases(split),
                None => self.split(&solution, &tally),
            };
        }
    }

    /// Goes on from a solution that breaks no row.
    fn split(&mut self, solution: &Solution, tally: &Tally) -> Result<Outcome, Stop> {
        if let Some(split) = branching::on_capacity(&mut self.oracle, tally, &self.path)? {
            return self.try_cases(split);
        } else if let Some(split) = branching::on_unjoined_pairs(&mut self.oracle, tally, &self.path)? {
            return self.try_cases(split);
        } else if let Some(split) =
            fractions::split(&self.oracle, &mut self.problem, solution, self.fractions)?
        {
            self.fractions += 1;
            let outcome = self.try_cases(split);
            self.fractions -= 1;
            return outcome;
        } else if self.oracle.goal == Goal::Advice {
            return Ok(Outcome::Feasible(Finding::Advice(Advice::new(&self.oracle, tally))));
        } else if self.oracle.goal != Goal::Model {
            return Err(Stop::Inconclusive);
        }
        match Populations::new(&self.oracle, tally) {
            Ok(populations) => Ok(Outcome::Feasible(Finding::Model(populations.into()))),
            Err(Flaw::Uneven(column, side)) => self.try_cases(self.on_degree(tally, &column, side)),
            Err(Flaw::Crowded) => Ok(Outcome::Infeasible(Premises {
                rows: self.assumed.iter().copied().collect(),
                ..Premises::default()
            })),
        }
    }

    /// Cases that leave out the uneven share that the elements at one end of `column` have of it. They leave out
    /// some models too, so they are no part of a refutation.
    fn on_degree(&self, tally: &Tally, column: &Column, side: usize) -> Split {
        let (kinds, kind) = (&self.oracle.kinds, column.arcs()[side].near);
        let (edges, owners): (Count, Cube) = (
            fractions::exactly(&self.oracle, &self.problem, column),
            kinds.single_out(kind, self.problem.kinds()),
        );
        let share = Int::from(edges.share(column, kinds));
        let below = (tally.value(&edges, kinds) / &share).div_floor(&tally.size(kind));
        let at_least = |degree: Int| {
            Inequality::of([(edges.clone(), Int::ONE), (Count::Elements(owners.clone()), -degree * &share)])
        };
        vec![vec![at_least(below.clone()).reversed()], vec![at_least(below + 1)]]
    }

    /// Solves each case. One that is infeasible without its own rows settles the others too.
    fn try_cases(&mut self, split: Split) -> Result<Outcome, Stop> {
        let (depth, mut all) = (self.path.len(), Premises::default());
        for case in split {
            for row in case {
                self.assumed.push(self.problem.add_row(row.clone(), Premises::default(), &self.oracle.kinds));
                self.path.push(row);
            }
            let outcome = self.solve()?;
            self.path.truncate(depth);
            let own = self.assumed.split_off(depth);
            own.iter().for_each(|&row| self.problem.simplex.remove_row(row));
            match outcome {
                Outcome::Infeasible(premises) if own.iter().any(|row| premises.rows.contains(row)) => {
                    all.include(&premises)
                }
                settled => return Ok(settled),
            }
        }
        Ok(Outcome::Infeasible(all))
    }
}
