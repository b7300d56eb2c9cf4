//! Refuting by counting. Clause learning needs exponential time to see that n + 1 choices cannot be met from
//! n groups of options that exclude each other. Nominals and number restrictions often ask just that.
//!
//! So when a call has had many conflicts, the options of the open choices are split into cliques under
//! propagation, and the choices are matched to cliques. By Hall's theorem, if that fails then some choices
//! reach fewer cliques than they need.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::{ASSUMED, Lit, Reason, Solver, Value};

/// The most options that one attempt tries.
const MOST_OPTIONS: usize = 4096;

/// A choice and its clause.
struct Need {
    clause: Vec<Lit>,
    /// Its open options, by their indexes in the list of all options.
    options: std::ops::Range<usize>,
}

impl Solver {
    /// A core, if the open choices cannot all be met. The trail must end with the propagated assumptions.
    pub(super) fn find_crowding(&mut self) -> Option<Vec<Lit>> {
        let (needs, options) = self.disjoint_needs();
        let (excluded, givens): (Vec<FixedBitSet>, Vec<Vec<Lit>>) =
            options.iter().map(|&option| self.rivals_of(option, &options)).unzip();

        let mut cliques: Vec<Vec<usize>> = Vec::new();
        let mut clique_of = Vec::new();
        for option in 0..options.len() {
            let fits = |clique: &Vec<usize>| {
                clique
                    .iter()
                    .all(|&other| excluded[option].contains(other) || excluded[other].contains(option))
            };
            let at = cliques.iter().position(fits).unwrap_or(cliques.len());
            cliques.resize_with(cliques.len().max(at + 1), Vec::new);
            cliques[at].push(option);
            clique_of.push(at);
        }

        let reach = needs.iter().map(|need| &clique_of[need.options.clone()]).collect_vec();
        let mut owners = vec![None; cliques.len()];
        let crowd = (0..needs.len()).find_map(|need| {
            let mut visited = FixedBitSet::with_capacity(cliques.len());
            let is_matched = augment(need, &reach, &mut owners, &mut visited);
            (!is_matched)
                .then(|| visited.ones().filter_map(|clique| owners[clique]).chain([need]).collect_vec())
        })?;

        let mut core = Vec::new();
        for need in crowd.into_iter().map(|at| &needs[at]) {
            let ruled_out =
                need.clause.iter().copied().filter(|&lit| self.values[lit] == Value::False).collect_vec();
            core.extend(self.givens_behind(&ruled_out));
            core.extend(givens[need.options.clone()].iter().flatten());
        }
        Some(core.into_iter().sorted().dedup().collect())
    }

    /// Unsatisfied choices that share no open option, the longest first, and their options.
    fn disjoint_needs(&self) -> (Vec<Need>, Vec<Lit>) {
        let (mut needs, mut options) = (Vec::new(), indexmap::IndexSet::new());
        let unsatisfied = self
            .agenda
            .triggered()
            .filter(|clause| clause.iter().all(|&lit| self.values[lit] != Value::True));
        for clause in unsatisfied.sorted_by_key(|clause| std::cmp::Reverse(clause.len())) {
            let open = clause.iter().copied().filter(|&lit| self.values[lit] == Value::Open);
            if options.len() + clause.len() <= MOST_OPTIONS && !open.clone().any(|lit| options.contains(&lit))
            {
                let first = options.len();
                options.extend(open);
                needs.push(Need { clause: clause.to_vec(), options: first..options.len() });
            }
        }
        (needs, options.into_iter().collect())
    }

    /// The indexes of the `options` that `option` makes false, and the inputs and assumptions that this takes.
    /// Propagation that ends in a conflict is sound as far as it got.
    fn rivals_of(&mut self, option: Lit, options: &[Lit]) -> (FixedBitSet, Vec<Lit>) {
        self.open_level();
        self.assign(option, Reason::Given);
        self.propagate();
        let rivals: FixedBitSet =
            options.iter().positions(|&other| self.values[other] == Value::False).collect();
        let mut givens = self.givens_behind(&rivals.ones().map(|at| options[at]).collect_vec());
        givens.retain(|&given| given != option);
        self.backtrack(ASSUMED);
        (rivals, givens)
    }
}

/// Finds a clique for `need`, moving other needs along an augmenting path.
fn augment(need: usize, reach: &[&[usize]], owners: &mut [Option<usize>], visited: &mut FixedBitSet) -> bool {
    for &clique in reach[need] {
        if !visited.put(clique) && owners[clique].is_none_or(|owner| augment(owner, reach, owners, visited)) {
            owners[clique] = Some(need);
            return true;
        }
    }
    false
}
