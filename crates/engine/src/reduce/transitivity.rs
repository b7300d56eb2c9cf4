//! From SHOQ⊓ to ALCHOQ⊓: Definition 11 of Glimm, Horrocks and Sattler, *Unions of Conjunctive Queries in
//! SHOQ*.
//!
//! The result is consistent exactly if the input is. Closing the transitive roles in a forest-shaped model of
//! the result gives a model of the input.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::internalise::{as_concept, extremes, least_conjuncts, require_shoq};
use base::budget::Unknown;
use syntax::{
    Axiom, BasicRole, Bound, Concept, ConceptNode, Individual, Kb, Origin, RBox, Role, RoleNode, Terms, Trait,
};

/// A conjunction may have exponentially many conjunctions of transitive roles below it.
const MAX_CHOICES: usize = 1 << 12;

/// The axioms of `kb` without transitivity, followed by those that stand in for it.
pub fn eliminate_transitivity(kb: &Kb) -> Result<Kb, Unknown> {
    let rbox = RBox::new(kb);
    require_shoq(kb, &rbox)?;
    let mut result = kb.clone();
    result.statements.retain(|statement| !matches!(statement.axiom, Axiom::RoleTrait(Trait::Transitive, _)));
    let transitive = kb
        .terms
        .properties
        .ids()
        .map(BasicRole::forward)
        .filter(|&role| rbox.is_transitive(role))
        .collect_vec();
    // A path along a transitive role is also one along the transitive roles above it, so the greatest suffice.
    let below = |role| {
        let candidates = transitive.iter().copied().filter(|&sub| rbox.implies(sub, role)).collect();
        extremes(candidates, |sup, sub| rbox.implies(sub, sup))
    };

    let mut added = FxHashSet::default();
    let mut in_conjunctions = IndexSet::new();
    for ForAllUse { role, filler, origin } in Uses::of(&mut result).universals {
        let choices = least_conjuncts(&result.terms, &rbox, role).into_iter().map(below).collect_vec();
        if choices.len() > 1 {
            in_conjunctions.extend(choices.iter().flatten().copied());
        }
        if choices.iter().fold(1, |count, choice| choice.len().saturating_mul(count)) > MAX_CHOICES {
            let place = kb.place(origin);
            return Err(Unknown::Limit(format!(
                "{place}: a role conjunction has too many transitive subroles"
            )));
        }
        for choice in choices.into_iter().multi_cartesian_product() {
            // ∀R.C ⊑ ∀T.∀T.C. The paper stops there, but ∀T.C is new and needs the same axiom.
            let path = conjunction(&mut result.terms, choice);
            let one_step = result.terms.for_all(path, filler);
            let two_steps = result.terms.for_all(path, one_step);
            for premise in [result.terms.for_all(role, filler), one_step] {
                if added.insert((premise, two_steps)) {
                    result.add(Axiom::SubClass(premise, two_steps), origin);
                }
            }
        }
    }

    // ∃t.∃t.{o} ⊑ ∃t.{o}. Conjuncts may reach a nominal by different paths, so each needs its own shortcut.
    for (role, individual) in
        in_conjunctions.into_iter().cartesian_product(Uses::of(&mut result).targets.into_iter().collect_vec())
    {
        let (role, nominal) = (result.terms.basic_role(role), result.terms.nominal(individual));
        let one_step = result.terms.exists(role, nominal);
        let two_steps = result.terms.exists(role, one_step);
        result.add(Axiom::SubClass(two_steps, one_step), None);
    }
    Ok(result)
}

fn conjunction(terms: &mut Terms, roles: Vec<BasicRole>) -> Role {
    let parts: Box<[Role]> = roles.into_iter().sorted().dedup().map(|role| terms.basic_role(role)).collect();
    if let [only] = *parts { only } else { terms.roles.intern(RoleNode::And(parts)) }
}

/// `∀role.filler`, with the place of an axiom that uses it.
struct ForAllUse {
    role: Role,
    filler: Concept,
    origin: Option<Origin>,
}

/// What the negation normal form of the axioms contains.
#[derive(Default)]
struct Uses {
    universals: Vec<ForAllUse>,
    /// The nominals that occur positively. No edge has to lead to another one, since a copy would do.
    targets: IndexSet<Individual>,
}

impl Uses {
    fn of(kb: &mut Kb) -> Self {
        let Kb { terms, statements, .. } = kb;
        let mut uses = Self::default();
        let mut seen = FxHashSet::default();
        for statement in &*statements {
            let mut pending =
                Vec::from_iter(as_concept(terms, &statement.axiom).map(|concept| (concept, true)));
            while let Some((concept, positive)) = pending.pop() {
                if !seen.insert((concept, positive)) {
                    continue;
                }
                let mut universal =
                    |role, filler| uses.universals.push(ForAllUse { role, filler, origin: statement.origin });
                match terms[concept].clone() {
                    ConceptNode::OneOf(individuals) if positive => uses.targets.extend(individuals),
                    ConceptNode::Not(inner) => pending.push((inner, !positive)),
                    ConceptNode::And(parts) | ConceptNode::Or(parts) => {
                        pending.extend(parts.iter().map(|&part| (part, positive)));
                    }
                    ConceptNode::ForAll(role, filler) if positive => {
                        universal(role, filler);
                        pending.push((filler, true));
                    }
                    ConceptNode::Exists(role, filler)
                    | ConceptNode::Count(Bound::AtLeast, 1, role, filler)
                        if !positive =>
                    {
                        universal(role, terms.not(filler));
                        pending.push((filler, false));
                    }
                    ConceptNode::Count(Bound::AtMost | Bound::Exactly, 0, role, filler) => {
                        pending.push((terms.exists(role, filler), !positive));
                    }
                    ConceptNode::ForAll(_, filler)
                    | ConceptNode::Exists(_, filler)
                    | ConceptNode::Count(Bound::AtLeast, _, _, filler) => pending.push((filler, positive)),
                    ConceptNode::Count(Bound::AtMost, _, _, filler) => pending.push((filler, !positive)),
                    ConceptNode::Count(Bound::Exactly, _, _, filler) => {
                        pending.extend([(filler, true), (filler, false)])
                    }
                    _ => {}
                }
            }
        }
        uses
    }
}
