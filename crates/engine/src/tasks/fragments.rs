//! Where the polynomial fragments do without role automata.
//!
//! | Input                                              | Why there are no automata        |
//! |----------------------------------------------------|----------------------------------|
//! | EL++ with irregular chains                         | none exists                      |
//! | EL++ whose automata are large                      | they can be exponential          |
//! | DLP that conjoins or counts non-simple roles       | each conjunct has its own path   |
//!
//! The chains below those roles are replaced by [`links::compose`]. All other chains keep their automata, which
//! cost nothing for each pair of elements.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::compile::role_automata::RoleAutomata;
use crate::compile::{self, Extras, Normalised};
use crate::reduce::links::{self, Targets};
use crate::reduce::witnesses;
use base::budget::{Budget, Unknown};
use syntax::{Axiom, BasicRole, Forward, Kb, Logic, RBox, Role, Statement};

/// The most states and transitions of an automaton in EL++. Each restriction on its role gets a copy.
const LARGEST_AUTOMATON: usize = 1000;

/// Which roles get their links composed.
pub(super) struct Plan {
    pub roles: Vec<Role>,
    pub targets: Targets,
    /// The fragment, if the question leaves it.
    pub left: Option<&'static str>,
}

impl Plan {
    /// The plan for `kb`, which breaks no restriction, with `definitions`. It is `None` if automata serve.
    pub fn new(kb: &mut Kb, rbox: &RBox, definitions: &[Statement]) -> Option<Self> {
        Self::for_el(kb, rbox, definitions).or_else(|| Self::for_dlp(kb, rbox, definitions))
    }

    fn for_el(kb: &mut Kb, rbox: &RBox, definitions: &[Statement]) -> Option<Self> {
        let mut roles = rbox.irregular_chains().map(|chain| chain.head).collect_vec();
        let suspects = possibly_large(kb, rbox);
        let mut forward = Forward::new(&kb.terms, rbox);
        if (roles.is_empty() && suspects.is_empty()) || !kb.axioms().all(|axiom| forward.admits(axiom)) {
            return None;
        }
        let stays = definitions.iter().all(|definition| forward.admits(&definition.axiom));
        if stays {
            // Lower roles come first, so no automaton is built from one that is already too large.
            let mut automata = RoleAutomata::new(kb, rbox);
            let is_small = |role: &BasicRole| {
                automata.of(&mut kb.terms, *role).is_ok_and(|automaton| automaton.size() <= LARGEST_AUTOMATON)
            };
            roles.extend(suspects.into_iter().skip_while(is_small));
        }
        let roles = roles.into_iter().map(|role| kb.terms.basic_role(role)).collect_vec();
        (!roles.is_empty()).then(|| Self {
            roles,
            targets: Targets::Fillers,
            left: (!stays).then_some("EL++"),
        })
    }

    fn for_dlp(kb: &Kb, rbox: &RBox, definitions: &[Statement]) -> Option<Self> {
        let roles = witnesses::roles_to_close(kb, rbox);
        let logic = (!roles.is_empty()).then(|| Logic::of(kb, rbox)).filter(Logic::is_dlp)?;
        let stays = definitions.iter().all(|new| witnesses::keeps_edges_named(&kb.terms, &new.axiom));
        let plan = Self { roles, targets: Targets::Individuals, left: (!stays).then_some("DLP") };
        (stays || logic.first_misuse.is_some()).then_some(plan)
    }

    /// The normal form of `kb` with the links composed. Its statements are left as they were.
    pub fn normalise(&self, kb: &mut Kb, extras: &Extras, budget: &Budget) -> Result<Normalised, Unknown> {
        let composition = links::compose(kb, &self.roles, self.targets, budget)?;
        // An empty list of equivalent classes says nothing, and keeps the other indexes.
        let blank = |&index: &usize| {
            std::mem::replace(&mut kb.statements[index].axiom, Axiom::EquivalentClasses([].into()))
        };
        let chains = composition.replaced.iter().map(blank).collect_vec();
        let before = kb.statements.len();
        kb.statements.extend(composition.added);
        let extras = Extras { steps: composition.steps, ..extras.clone() };
        let normalised = compile::normalise(kb, &RBox::new(kb), &extras, budget);
        kb.statements.truncate(before);
        for (index, chain) in composition.replaced.into_iter().zip(chains) {
            kb.statements[index].axiom = chain;
        }
        let mut normalised = normalised?;
        if let Some((_, cause)) = normalised.refused.iter().find(|refused| refused.0 >= before) {
            return Err(Unknown::Unsupported(cause.clone()));
        }
        if let Some(fragment) = self.left {
            normalised.form.incompleteness = Some(format!(
                "the role axioms can be decided only in {fragment}, and the question lies outside it"
            ));
        }
        Ok(normalised)
    }
}

/// The properties fed by chains whose automata may be too large, by rising bound on their size.
fn possibly_large(kb: &Kb, rbox: &RBox) -> Vec<BasicRole> {
    let mut known = FxHashMap::default();
    let fed = kb.terms.properties.ids().filter(|&property| rbox.has_chains(property)).map(BasicRole::forward);
    let sized = fed.map(|role| (size_bound(rbox, role, &mut known), role));
    let large = sized.filter(|&(size, _)| size > LARGEST_AUTOMATON as f64);
    large.sorted_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, role)| role).collect()
}

/// About how large the automaton of `role` is before it is minimised. It has a copy of each lower role's.
fn size_bound(rbox: &RBox, role: BasicRole, known: &mut FxHashMap<BasicRole, f64>) -> f64 {
    let group = rbox.group(role);
    if let Some(&size) = known.get(&group[0]) {
        return size;
    }
    let mut size = 2.0 * group.len() as f64;
    for &head in group {
        let members =
            rbox.chains(head).iter().flat_map(|chain| &chain.members).filter_map(|member| member.basic());
        let subs = rbox.direct_subs(head).filter(|sub| !rbox.is_simple(sub.property()));
        for part in members.chain(subs).filter(|part| group.binary_search(part).is_err()) {
            size += if rbox.is_simple(part.property()) { 2.0 } else { size_bound(rbox, part, known) };
        }
    }
    known.insert(group[0], size);
    size
}
