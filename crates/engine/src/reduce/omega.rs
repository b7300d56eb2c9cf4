//! Ω, which takes transitivity out of SHIQb_s and SHOIQ×: Definition 5 of Rudolph, Krötzsch and Hitzler, "Cheap
//! Boolean Role Constructors for Description Logics", and Definition 15 of their "All Elephants are Bigger than
//! All Mice".

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::scope::{R, require};
use super::simplify::{ForAllInclusion, drop_chains, simplify};
use base::budget::Unknown;
use syntax::Construct::{Data, NonSimpleConjunction};
use syntax::{Axiom, BasicRole, Kb, RBox, RoleNode};

/// `kb` without transitivity, and with `∀R.B ⊑ ∀S.∀S.B` for each `∀R.B` in it and each transitive `S ⊑ R`.
pub fn omega(kb: &Kb) -> Result<Kb, Unknown> {
    require(kb, "SHOIQ with products and Boolean simple roles", &[R, &[NonSimpleConjunction, Data]])?;
    let (mut result, universals) = simplify(kb);
    let rbox = RBox::new(&result);
    drop_chains(&mut result);
    let transitive = transitive_roles(&result, &rbox);
    let mut added = FxHashSet::default();
    for universal @ ForAllInclusion { role, filler, origin, .. } in universals {
        universal.add_to(&mut result);
        let RoleNode::Basic(basic) = result.terms[role] else { continue };
        for &below in transitive.iter().filter(|&&below| rbox.implies(below, basic)) {
            let below = result.terms.basic_role(below);
            let one_step = result.terms.for_all(below, filler);
            let two_steps = result.terms.for_all(below, one_step);
            for premise in [result.terms.for_all(role, filler), one_step] {
                if added.insert((premise, two_steps)) {
                    result.add(Axiom::SubClass(premise, two_steps), origin);
                }
            }
        }
    }
    Ok(result)
}

/// The transitive properties and their inverses.
pub(super) fn transitive_roles(kb: &Kb, rbox: &RBox) -> Vec<BasicRole> {
    let roles = kb.terms.properties.ids().map(BasicRole::forward).flat_map(|role| [role, role.inverse()]);
    roles.filter(|&role| rbox.is_transitive(role)).collect_vec()
}
