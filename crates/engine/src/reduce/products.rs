//! Two ways to do without concept products, from Rudolph, Krötzsch and Hitzler, "All Elephants are Bigger than
//! All Mice". Both send the members of `C` and of `D` to one fresh individual, so that each pair in `C × D` is
//! joined by a path `left ∘ right⁻`.

use super::omega::transitive_roles;
use super::scope::{CHOICES, Q, R, outside, require};
use super::simplify::{ForAllInclusion, simplify};
use base::budget::Unknown;
use syntax::Construct::{Data, RoleConjunction};
use syntax::{Axiom, Concept, Kb, Logic, Origin, RBox, Role, RoleNode};

/// A product that has become a path.
struct Path {
    left: Role,
    right: Role,
    role: Role,
    origin: Option<Origin>,
}

/// Lemma 5: from SROIQ× to SROIQ, by the chain `left ∘ right⁻ ⊑ r`. That makes `r` non-simple.
pub fn to_sroiq(kb: &Kb) -> Result<Kb, Unknown> {
    const LOGIC: &str = "SROIQ×";
    require(kb, LOGIC, &[CHOICES, &[RoleConjunction]])?;
    let mut result = kb.clone();
    for Path { left, right, role, origin } in replace_products(&mut result) {
        let (first, second, head) = match result.terms[role] {
            RoleNode::Universal => continue,
            RoleNode::Basic(basic) if basic.is_inverse() => (right, left, result.terms.inverse(role)),
            _ => (left, right, role),
        };
        let back = result.terms.inverse(second);
        result.add(Axiom::Chain([first, back].into(), head), origin);
    }
    match Logic::of(&result, &RBox::new(&result)).first_misuse {
        Some(statement) => {
            Err(outside(&result, statement, "a product's role where a simple one must be", LOGIC))
        }
        None => Ok(result),
    }
}

/// Lemma 19: from SHOI× to SHOI. Each universal restriction that would see a product's edge follows its path.
pub fn to_shoi(kb: &Kb) -> Result<Kb, Unknown> {
    require(kb, "SHOI×", &[R, Q, CHOICES, &[RoleConjunction, Data]])?;
    let (mut result, mut universals) = simplify(kb);
    let rbox = RBox::new(&result);
    let transitive = transitive_roles(&result, &rbox);
    // A product's edge may be any step of a transitive path, so each step needs a restriction of its own.
    for universal in universals.clone() {
        let RoleNode::Basic(basic) = result.terms[universal.role] else { continue };
        for &below in transitive.iter().filter(|&&below| rbox.implies(below, basic)) {
            let (role, along) = (result.terms.basic_role(below), result.terms.fresh_class("Along"));
            let steps = [universal.trigger, along].map(|trigger| ForAllInclusion {
                trigger,
                role,
                filler: along,
                ..universal
            });
            universals.extend(steps);
            result.add(Axiom::SubClass(along, universal.filler), universal.origin);
        }
    }
    let mut paths = Vec::new();
    for Path { left, right, role, origin } in replace_products(&mut result) {
        let (left_back, right_back) = (result.terms.inverse(left), result.terms.inverse(right));
        match result.terms[role] {
            RoleNode::Basic(basic) => {
                paths.extend([(basic, left, right_back), (basic.inverse(), right, left_back)])
            }
            _ => {
                let no_pair = result.terms.for_all(right_back, Concept::BOTTOM);
                result.add(Axiom::Range(left, no_pair), origin);
            }
        }
    }
    for universal in universals {
        universal.add_to(&mut result);
        let RoleNode::Basic(basic) = result.terms[universal.role] else { continue };
        for &(_, role, back) in paths.iter().filter(|path| rbox.implies(path.0, basic)) {
            let filler = result.terms.for_all(back, universal.filler);
            ForAllInclusion { role, filler, ..universal }.add_to(&mut result);
        }
    }
    Ok(result)
}

/// Replaces each `C × D ⊑ r` by `C ⊑ ∃left.{o}` and `D ⊑ ∃right.{o}`.
fn replace_products(kb: &mut Kb) -> Vec<Path> {
    let mut paths = Vec::new();
    for statement in std::mem::take(&mut kb.statements) {
        let Axiom::Product(first, second, role) = statement.axiom else {
            kb.statements.push(statement);
            continue;
        };
        let hub = kb.terms.individuals.fresh("hub");
        let hub = kb.terms.nominal(hub);
        let [left, right] = [("left", first), ("right", second)].map(|(hint, side)| {
            let property = kb.terms.properties.fresh(hint);
            let role = kb.terms.role(property);
            let link = kb.terms.exists(role, hub);
            kb.add(Axiom::SubClass(side, link), statement.origin);
            role
        });
        paths.push(Path { left, right, role, origin: statement.origin });
    }
    paths
}
