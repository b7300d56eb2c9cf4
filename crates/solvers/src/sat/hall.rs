//! Refuting by counting. Clause learning needs exponential time to see that n + 1 choices cannot be met from
//! n groups of options that exclude each other. Nominals and number restrictions often ask just that.
//!
//! So when a call has had many conflicts, the options of the open choices are split into cliques under
//! propagation, and the choices are matched to cliques. By Hall's theorem, if that fails then some choices
//! reach fewer cliques than they need.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::{ASSUMED, Entry, Lit, Reason, Solver, Value};

/// The most options that one attempt tries.
const MOST_OPTIONS: usize = 4096;

type Options = indexmap::IndexSet<Lit, rustc_hash::FxBuildHasher>;

/// A choice and its clause.
struct OpenChoice {
    clause: Vec<Lit>,
    /// Its open options, by their indexes in the list of all options.
    options: std::ops::Range<usize>,
}

impl Solver {
    /// A core, if the open choices cannot all be met. The trail must end with the propagated assumptions.
    pub(super) fn find_hall_violator(&mut self) -> Option<Vec<Lit>> {
        let (choices, options) = self.disjoint_choices();
        let (mut excluded, givens): (Vec<_>, Vec<_>) =
            options.iter().map(|&option| self.excluded_by(option, &options)).unzip();
        for option in 0..options.len() {
            excluded[option].clone().into_iter().for_each(|other| excluded[other].push(option));
        }

        // Each option joins the first clique of which it excludes all members.
        let (mut clique_of, mut sizes) = (Vec::<usize>::new(), Vec::new());
        for (option, excluded) in excluded.into_iter().enumerate() {
            let near = excluded
                .into_iter()
                .filter(|&other| other < option)
                .unique()
                .map(|other| clique_of[other])
                .sorted();
            let clique = near
                .dedup_with_count()
                .find(|&(count, clique)| count == sizes[clique])
                .map_or(sizes.len(), |found| found.1);
            sizes.resize(sizes.len().max(clique + 1), 0);
            sizes[clique] += 1;
            clique_of.push(clique);
        }

        let reach = choices.iter().map(|choice| &clique_of[choice.options.clone()]).collect_vec();
        let mut owners = vec![None; sizes.len()];
        let violator = (0..choices.len()).find_map(|choice| {
            let mut visited = FixedBitSet::with_capacity(sizes.len());
            let is_matched = augment(choice, &reach, &mut owners, &mut visited);
            (!is_matched)
                .then(|| visited.ones().filter_map(|clique| owners[clique]).chain([choice]).collect_vec())
        })?;

        if self.log.is_some() {
            let crowded = || violator.iter().map(|&at| choices[at].options.clone());
            crowded().for_each(|own| self.note(Entry::Pigeon, &own.map(|at| options[at]).collect_vec()));
            let holes = crowded().flatten().map(|at| (clique_of[at], options[at])).into_group_map();
            holes.into_iter().sorted().for_each(|(_, hole)| self.note(Entry::Hole, &hole));
        }
        let mut core = Vec::new();
        for choice in violator.into_iter().map(|at| &choices[at]) {
            let ruled_out =
                choice.clause.iter().copied().filter(|&lit| self.values[lit] == Value::False).collect_vec();
            core.extend(self.givens_behind(&ruled_out));
            core.extend(givens[choice.options.clone()].iter().flatten());
        }
        Some(core.into_iter().sorted().dedup().collect())
    }

    /// Unsatisfied choices that share no open option, the longest first, and their options.
    fn disjoint_choices(&self) -> (Vec<OpenChoice>, Options) {
        let (mut choices, mut options) = (Vec::new(), Options::default());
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
                choices.push(OpenChoice { clause: clause.to_vec(), options: first..options.len() });
            }
        }
        (choices, options)
    }

    /// The indexes of the `options` that `option` makes false, and the inputs and assumptions that this takes.
    /// Propagation that ends in a conflict is sound as far as it got.
    fn excluded_by(&mut self, option: Lit, options: &Options) -> (Vec<usize>, Vec<Lit>) {
        let start = self.trail.len();
        self.open_level();
        self.assign(option, Reason::Given);
        self.propagate();
        let excluded =
            self.trail[start..].iter().filter_map(|&lit| options.get_index_of(&!lit)).collect_vec();
        let mut givens = self.givens_behind(&excluded.iter().map(|&at| options[at]).collect_vec());
        givens.retain(|&given| given != option);
        self.backtrack(ASSUMED);
        (excluded, givens)
    }
}

/// Finds a clique for `choice`, moving other choices along an augmenting path.
fn augment(
    choice: usize,
    reach: &[&[usize]],
    owners: &mut [Option<usize>],
    visited: &mut FixedBitSet,
) -> bool {
    for &clique in reach[choice] {
        if !visited.put(clique) && owners[clique].is_none_or(|owner| augment(owner, reach, owners, visited)) {
            owners[clique] = Some(choice);
            return true;
        }
    }
    false
}
