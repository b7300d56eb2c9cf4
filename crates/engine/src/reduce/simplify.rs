//! The structural transformation, which the papers call simplifying or flattening.
//!
//! Afterwards every inclusion between concepts has one of these forms, where the letters are classes, nominals,
//! `⊤` or `⊥`, and every concept assertion is `a : A`.
//!
//! ```text
//! A₁ ⊓ … ⊓ Aₘ ⊑ B₁ ⊔ … ⊔ Bₙ     A ⊑ ∀R.B     A ⊑ ∃R.B     A ⊑ ≥n R.B     A ⊑ ≤n R.B     A ⊑ (¬)∃R.Self
//! ```
//!
//! No nominal is introduced. Each model of the input extends to one of the result, and those are models of the
//! input.

use rustc_hash::FxHashMap;

use super::links::as_chain;
use syntax::{Axiom, Bound, Concept, ConceptNode, Kb, Nnf, Origin, Part, Role, RoleNode, Trait};

/// `trigger ⊑ ∀role.filler`, where `role` is no union.
#[derive(Clone, Copy)]
pub struct ForAllInclusion {
    pub trigger: Concept,
    pub role: Role,
    pub filler: Concept,
    pub origin: Option<Origin>,
}

impl ForAllInclusion {
    /// Appends the inclusion to `kb`.
    pub fn add_to(self, kb: &mut Kb) {
        let all = kb.terms.for_all(self.role, self.filler);
        kb.add(Axiom::SubClass(self.trigger, all), self.origin);
    }
}

/// `kb`, which must not mention data, in simplified form. Its universal restrictions are kept apart.
pub fn simplify(kb: &Kb) -> (Kb, Vec<ForAllInclusion>) {
    let result = Kb { statements: Vec::new(), ..kb.clone() };
    let mut this =
        Simplifier { kb: result, universals: Vec::new(), names: FxHashMap::default(), origin: None };
    for statement in &kb.statements {
        this.origin = statement.origin;
        this.axiom(&statement.axiom);
    }
    (this.kb, this.universals)
}

/// Takes transitivity and all other chains out of `kb`.
pub fn drop_chains(kb: &mut Kb) {
    kb.statements.retain(|statement| as_chain(&statement.axiom).is_none());
}

struct Simplifier {
    kb: Kb,
    universals: Vec<ForAllInclusion>,
    /// The class below (`true`) or above each part.
    names: FxHashMap<(Part, bool), Concept>,
    origin: Option<Origin>,
}

impl Simplifier {
    fn axiom(&mut self, axiom: &Axiom) {
        let terms = &mut self.kb.terms;
        match *axiom {
            Axiom::SubClass(sub, sup) => self.clause(vec![Part::negative(sub), Part::positive(sup)]),
            Axiom::EquivalentClasses(ref all) => {
                for (&sub, &sup) in all.iter().zip(all.iter().cycle().skip(1)) {
                    self.axiom(&Axiom::SubClass(sub, sup));
                }
            }
            Axiom::DisjointClasses(ref all) => {
                let mut earlier = Concept::BOTTOM;
                for &concept in all {
                    self.clause(vec![Part::negative(earlier), Part::negative(concept)]);
                    earlier = if earlier == Concept::BOTTOM {
                        concept
                    } else {
                        self.kb.terms.or([earlier, concept])
                    };
                }
            }
            Axiom::DisjointUnion(whole, ref parts) => {
                let union = terms.or(parts.clone());
                self.axiom(&Axiom::EquivalentClasses([whole, union].into()));
                self.axiom(&Axiom::DisjointClasses(parts.clone()));
            }
            Axiom::Domain(role, concept) => {
                let some = terms.exists(role, Concept::TOP);
                self.axiom(&Axiom::SubClass(some, concept));
            }
            Axiom::Range(role, concept) => {
                let all = terms.for_all(role, concept);
                self.clause(vec![Part::positive(all)]);
            }
            Axiom::SubRole(role, Role::EMPTY) => self.axiom(&Axiom::Range(role, Concept::BOTTOM)),
            Axiom::EquivalentRoles(ref all) if all.contains(&Role::EMPTY) => {
                all.iter().for_each(|&role| self.axiom(&Axiom::SubRole(role, Role::EMPTY)));
            }
            Axiom::InverseRoles(role, Role::EMPTY) | Axiom::InverseRoles(Role::EMPTY, role) => {
                self.axiom(&Axiom::SubRole(role, Role::EMPTY));
            }
            Axiom::Chain(ref members, Role::EMPTY) => {
                let path = members.iter().rfold(Concept::TOP, |rest, &role| terms.exists(role, rest));
                self.clause(vec![Part::negative(path)]);
            }
            Axiom::RoleTrait(kind @ (Trait::Functional | Trait::InverseFunctional), role) => {
                let role = if kind == Trait::Functional { role } else { terms.inverse(role) };
                let one = terms.concept(ConceptNode::Count(Bound::AtMost, 1, role, Concept::TOP));
                self.clause(vec![Part::positive(one)]);
            }
            Axiom::Product(first, second, role) => {
                let [first, second] = [first, second].map(|side| self.name(Part::positive(side), false));
                self.kb.add(Axiom::Product(first, second, role), self.origin);
            }
            Axiom::Instance(individual, concept) => {
                let name = self.name(Part::positive(concept), true);
                self.kb.add(Axiom::Instance(individual, name), self.origin);
            }
            Axiom::Related(from, role, to) if let RoleNode::Not(absent) = terms[role] => {
                let marked = terms.fresh_class("Marked");
                let reaches = terms.exists(absent, marked);
                let misses = terms.not(reaches);
                self.axiom(&Axiom::Instance(to, marked));
                self.axiom(&Axiom::Instance(from, misses));
            }
            _ => self.kb.add(axiom.clone(), self.origin),
        }
    }

    /// Adds `⊤ ⊑ ⊔ pending`.
    fn clause(&mut self, mut pending: Vec<Part>) {
        let (mut body, mut head, mut complex) = (Vec::new(), Vec::new(), Vec::new());
        pending.reverse();
        while let Some(part) = pending.pop() {
            match self.kb.terms.nnf(part) {
                Nnf::Constant(true) => return,
                Nnf::Constant(false) => {}
                Nnf::Literal(literal) if literal.is_positive() => head.push(literal.id()),
                Nnf::Literal(literal) => body.push(literal.id()),
                Nnf::Or(parts) => pending.extend(parts.into_iter().rev()),
                Nnf::Abbreviation(part) => pending.push(self.kb.terms.spell_out(part)),
                _ => complex.push(part),
            }
        }
        if let ([] | [_], [], &[only]) = (&body[..], &head[..], &complex[..]) {
            return self.restrict(body.first().copied().unwrap_or(Concept::TOP), only);
        }
        head.extend(complex.into_iter().map(|part| self.name(part, true)));
        let axiom = Axiom::SubClass(self.kb.terms.and(body), self.kb.terms.or(head));
        self.kb.add(axiom, self.origin);
    }

    /// Adds `trigger ⊑ part`, for a conjunction or a restriction.
    fn restrict(&mut self, trigger: Concept, part: Part) {
        let node = match self.kb.terms.nnf(part) {
            Nnf::And(parts) => {
                return parts.into_iter().for_each(|part| self.clause(vec![Part::negative(trigger), part]));
            }
            Nnf::ForAll(role, filler) => {
                let filler = self.name(filler, true);
                return self.universal(trigger, role, filler);
            }
            Nnf::Exists(role, filler) => ConceptNode::Exists(role, self.name(filler, true)),
            Nnf::AtLeast(count, role, filler) => {
                ConceptNode::Count(Bound::AtLeast, count, role, self.name(Part::positive(filler), true))
            }
            Nnf::AtMost(count, role, counted) => {
                ConceptNode::Count(Bound::AtMost, count, role, self.name(Part::positive(counted), false))
            }
            _ => {
                let concept = self.kb.terms.signed(part);
                self.kb.terms[concept].clone()
            }
        };
        let restriction = self.kb.terms.concept(node);
        self.kb.add(Axiom::SubClass(trigger, restriction), self.origin);
    }

    fn universal(&mut self, trigger: Concept, role: Role, filler: Concept) {
        match self.kb.terms[role].clone() {
            RoleNode::Empty => {}
            RoleNode::Or(parts) => parts.iter().for_each(|&part| self.universal(trigger, part, filler)),
            _ => self.universals.push(ForAllInclusion { trigger, role, filler, origin: self.origin }),
        }
    }

    /// A class that is included in `part` if `below`, and that includes it otherwise.
    fn name(&mut self, part: Part, below: bool) -> Concept {
        match self.kb.terms.nnf(part) {
            Nnf::Constant(true) => return Concept::TOP,
            Nnf::Constant(false) => return Concept::BOTTOM,
            Nnf::Literal(literal) if literal.is_positive() => return literal.id(),
            _ => {}
        }
        if let Some(&known) = self.names.get(&(part, below)) {
            return known;
        }
        let name = self.kb.terms.fresh_class("X");
        self.names.insert((part, below), name);
        self.clause(vec![Part::with_sign(name, !below), if below { part } else { !part }]);
        name
    }
}
