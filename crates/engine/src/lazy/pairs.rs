//! Axioms about all pairs of elements: unsafe Boolean roles, and concept products that can be counted.
//!
//! Two elements that the strategy does not join still need a label: one that meets the role clauses and their
//! universal restrictions, and that no at-most restriction counts. If there is none, let α and β be the few
//! literals of the two letters that are to blame.
//!
//! - If no label fits at all, then α and β are not both inhabited.
//! - Otherwise every pair in α × β is counted at one of its ends. With `n` the sum of the numbers involved,
//!   `|α|·|β| ≤ n·max(|α|, |β|)`, so one side has at most `n` elements. They get fresh nominals, and both
//!   sides get listed edges to those.
//!
//! Either consequence is added to the normal form. It rules out that α and β come back, and it adds no atom
//! that could be blamed, so this ends.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::position::satisfies;
use super::strategy::Vertex;
use crate::compile::{Atom, AtomLit, Meaning, NormalForm, Program};
use base::budget::{Budget, Unknown};
use base::index::Id;
use base::literal::Signed;
use solvers::sat::{Lit, Solver, Step, Var};
use syntax::BasicRole;

/// The most fresh nominals for one pair of letters.
const MOST_NOMINALS: u64 = 1000;

/// Why a pair cannot have a role, or has no label.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Blame {
    /// The literals at the first element, and at the second.
    sides: [Vec<AtomLit>; 2],
    /// The sum of the numbers of the at-most restrictions involved.
    counted: u64,
}

/// The normal form with what `vertices` show to be missing, or `None` if all their pairs have labels.
pub(super) fn repair(
    program: &Program,
    pair_role: BasicRole,
    vertices: &[Vertex],
    budget: &Budget,
) -> Result<Option<NormalForm>, Unknown> {
    let mut labels = Solver::default();
    labels.new_vars(program.form.roles);
    for (_, clause) in program.form.role_clauses.iter() {
        labels.add_clause(&clause.iter().map(|lit| lit.map(var)).collect_vec());
        labels.add_clause(&clause.iter().map(|lit| lit.map(|role| var(role.inverse()))).collect_vec());
    }
    labels.add_clause(&[Lit::positive(var(pair_role))]);

    let letters = vertices
        .iter()
        .into_group_map_by(|vertex| &vertex.atoms[..])
        .into_iter()
        .sorted_by_key(|entry| entry.0)
        .collect_vec();
    let mut blames = indexmap::IndexSet::new();
    for (at, (first, owners)) in letters.iter().enumerate() {
        for (second, others) in &letters[..=at] {
            budget.check()?;
            let is_blamed = |blame: &Blame| blame.fits([first, second]) || blame.fits([second, first]);
            if blames.iter().any(is_blamed) {
                continue;
            }
            let mut blame = search(program, &mut labels, [first, second], false, budget)?;
            if blame.is_none()
                && owners.iter().cartesian_product(others).any(|(first, second)| !first.is_joined_to(second))
            {
                blame = search(program, &mut labels, [first, second], true, budget)?;
            }
            blames.extend(blame);
        }
    }
    if blames.is_empty() {
        return Ok(None);
    }
    let mut form = program.form.clone();
    // Names are dear, since the root must tell which are equal. Other blames often go away with the cheapest.
    let (free, counted): (Vec<_>, Vec<_>) = blames.iter().partition(|blame| blame.counted == 0);
    let cheapest = counted.into_iter().min_by_key(|blame| (blame.counted, blame.sides.concat().len()));
    for blame in free.iter().chain(&cheapest.filter(|_| free.is_empty())) {
        blame.add_consequence(&mut form, pair_role)?;
    }
    Ok(Some(form))
}

fn var(role: BasicRole) -> Var {
    Var::new(role.index())
}

/// Looks for a label between two letters, an uncounted one if `is_uncounted`. Returns why there is none.
fn search(
    program: &Program,
    labels: &mut Solver,
    letters: [&[Atom]; 2],
    is_uncounted: bool,
    budget: &Budget,
) -> Result<Option<Blame>, Unknown> {
    let mut barred: FxHashMap<Lit, Blame> = FxHashMap::default();
    for (near, far) in [(0, 1), (1, 0)] {
        let mut bar = |role: BasicRole, trigger: Atom, at_far: AtomLit, counted: u64| {
            if satisfies(letters[near], Signed::positive(trigger)) && satisfies(letters[far], at_far) {
                let mut blame = Blame { counted, ..Blame::default() };
                blame.sides[near].push(Signed::positive(trigger));
                blame.sides[far].push(at_far);
                let known = barred
                    .entry(Lit::negative(var(if near == 0 { role } else { role.inverse() })))
                    .or_insert_with(|| blame.clone());
                if counted < known.counted {
                    *known = blame;
                }
            }
        };
        for rule in letters[near].iter().chain([&Atom::TOP]).flat_map(|&atom| &program.universals_of[atom]) {
            bar(rule.role, rule.trigger, !rule.target, 0);
        }
        for at_most in program.form.at_mosts.values().iter().filter(|_| is_uncounted) {
            bar(at_most.role, at_most.guard, Signed::positive(at_most.qualifier), at_most.count);
        }
    }
    let assumptions = barred.keys().copied().sorted().collect_vec();
    labels.begin();
    let core = loop {
        match labels.run(&assumptions, budget)? {
            Step::Unseen => while labels.next_unseen().is_some() {},
            Step::Satisfied => return Ok(None),
            Step::Refuted(core) => break core,
        }
    };
    let side = |side: usize| {
        core.iter().flat_map(|lit| &barred[lit].sides[side]).copied().sorted().dedup().collect()
    };
    Ok(Some(Blame {
        sides: [side(0), side(1)],
        counted: core.iter().fold(0, |sum, lit| barred[lit].counted.saturating_add(sum)),
    }))
}

impl Blame {
    fn fits(&self, letters: [&[Atom]; 2]) -> bool {
        self.sides
            .iter()
            .zip(letters)
            .all(|(side, letter)| side.iter().all(|&literal| satisfies(letter, literal)))
    }

    fn add_consequence(&self, form: &mut NormalForm, pair_role: BasicRole) -> Result<(), Unknown> {
        if self.counted > MOST_NOMINALS {
            return Err(Unknown::Limit(format!(
                "counting along a role that joins all pairs needs more than {MOST_NOMINALS} new names"
            )));
        }
        let names = (0..self.counted).map(|_| form.element()).collect_vec();
        let nominals = names.iter().map(|&name| Signed::positive(form.nominal(name))).collect_vec();
        let links = names
            .iter()
            .map(|&name| Signed::positive(form.atom(Meaning::Link(pair_role, name))))
            .collect_vec();
        // The flag tells which side is small, or with no names, empty.
        let flag = form.atom(Meaning::Flag);
        for (side, is_large) in self.sides.iter().zip([Signed::positive(flag), Signed::negative(flag)]) {
            let outside = side.iter().map(|&literal| !literal).collect_vec();
            form.clause(&[&outside[..], &[is_large], &nominals].concat());
            links.iter().for_each(|&link| form.clause(&[&outside[..], &[link]].concat()));
        }
        Ok(())
    }
}
