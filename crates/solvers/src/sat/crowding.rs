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

type Options = indexmap::IndexSet<Lit, rustc_hash::FxBuildHasher>;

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
        let (mut rivals, givens): (Vec<_>, Vec<_>) =
            options.iter().map(|&option| self.rivals_of(option, &options)).unzip();
        for option in 0..options.len() {
            rivals[option].clone().into_iter().for_each(|rival| rivals[rival].push(option));
        }

        // Each option joins the first clique of which all members are its rivals.
        let (mut clique_of, mut sizes) = (Vec::<usize>::new(), Vec::new());
        for (option, rivals) in rivals.into_iter().enumerate() {
            let near = rivals
                .into_iter()
                .filter(|&rival| rival < option)
                .unique()
                .map(|rival| clique_of[rival])
                .sorted();
            let clique = near
                .dedup_with_count()
                .find(|&(count, clique)| count == sizes[clique])
                .map_or(sizes.len(), |found| found.1);
            sizes.resize(sizes.len().max(clique + 1), 0);
            sizes[clique] += 1;
            clique_of.push(clique);
        }

        let reach = needs.iter().map(|need| &clique_of[need.options.clone()]).collect_vec();
        let mut owners = vec![None; sizes.len()];
        let crowd = (0..needs.len()).find_map(|need| {
            let mut visited = FixedBitSet::with_capacity(sizes.len());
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
    fn disjoint_needs(&self) -> (Vec<Need>, Options) {
        let (mut needs, mut options) = (Vec::new(), Options::default());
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
        (needs, options)
    }

    /// The indexes of the `options` that `option` makes false, and the inputs and assumptions that this takes.
    /// Propagation that ends in a conflict is sound as far as it got.
    fn rivals_of(&mut self, option: Lit, options: &Options) -> (Vec<usize>, Vec<Lit>) {
        let start = self.trail.len();
        self.open_level();
        self.assign(option, Reason::Given);
        self.propagate();
        let rivals = self.trail[start..].iter().filter_map(|&lit| options.get_index_of(&!lit)).collect_vec();
        let mut givens = self.givens_behind(&rivals.iter().map(|&at| options[at]).collect_vec());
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
