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

use crate::compile::Reduced;
use crate::compile::role_automata::RoleAutomata;
use crate::reduce::links::{self, Targets};
use crate::reduce::witnesses;
use base::budget::{Budget, Unknown};
use syntax::{BasicRole, Edited, Forward, RBox, Role, Statement, Survey, Theory};

/// The most states and transitions of an automaton in EL++. Each restriction on its role gets a copy.
const LARGEST_AUTOMATON: usize = 1000;

/// The roles whose chains are replaced by composed links.
pub(super) struct ChainElimination {
    roles: Vec<Role>,
    targets: Targets,
    /// The fragment, if the question leaves it.
    left: Option<&'static str>,
}

impl ChainElimination {
    /// What must be eliminated from `kb`, which breaks no restriction, with `definitions`. It is `None` if automata serve.
    pub fn needed(kb: &mut Edited, survey: &Survey, definitions: &[Statement]) -> Option<Self> {
        Self::for_el(kb, &survey.rbox, definitions).or_else(|| Self::for_dlp(kb, survey, definitions))
    }

    fn for_el(kb: &mut Edited, rbox: &RBox, definitions: &[Statement]) -> Option<Self> {
        let mut roles = rbox.irregular_chains().map(|chain| chain.head).collect_vec();
        let suspects = possibly_large(kb, rbox);
        let mut forward = Forward::new(kb.terms, rbox);
        if (roles.is_empty() && suspects.is_empty()) || !kb.numbered().all(|(_, axiom)| forward.admits(axiom))
        {
            return None;
        }
        let stays = definitions.iter().all(|definition| forward.admits(&definition.axiom));
        if stays {
            // Lower roles come first, so no automaton is built from one that is already too large.
            let mut automata = RoleAutomata::new(kb, rbox);
            let is_small = |role: &BasicRole| {
                automata.of(kb.terms, *role).is_ok_and(|automaton| automaton.size() <= LARGEST_AUTOMATON)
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

    fn for_dlp(kb: &Edited, Survey { rbox, logic, .. }: &Survey, definitions: &[Statement]) -> Option<Self> {
        let roles =
            logic.is_dlp().then(|| witnesses::roles_to_close(kb, rbox)).filter(|roles| !roles.is_empty())?;
        let stays = definitions.iter().all(|new| witnesses::keeps_edges_named(kb.terms, &new.axiom));
        let elimination = Self { roles, targets: Targets::Individuals, left: (!stays).then_some("DLP") };
        (stays || logic.first_misuse.is_some()).then_some(elimination)
    }

    /// `kb` with the chains replaced.
    pub fn apply<'a>(self, mut kb: Edited<'a>, budget: &Budget) -> Result<Reduced<'a>, Unknown> {
        let composition = links::compose(&mut kb, &self.roles, self.targets, budget)?;
        kb.statements.omit(composition.replaced);
        kb.statements.add(composition.added);
        let incompleteness = self.left.map(|fragment| {
            format!("the role axioms can be decided only in {fragment}, and the question lies outside it")
        });
        let survey = Survey::of(&kb);
        Ok(Reduced { steps: composition.steps, incompleteness, ..Reduced::new(kb, survey) })
    }
}

/// The properties fed by chains whose automata may be too large, by rising bound on their size.
fn possibly_large(kb: &Edited, rbox: &RBox) -> Vec<BasicRole> {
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
