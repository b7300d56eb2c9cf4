//! From EL++(⊓) to EL++: Definition 8 of Rudolph, Krötzsch and Hitzler, "Cheap Boolean Role Constructors for
//! Description Logics".
//!
//! An unnamed successor is made for one role, so it has just the roles that follow from that one. Only an
//! individual can be reached by several roles at once.

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::conjunctions::role_below;
use super::scope::outside;
use base::budget::{Budget, Unknown};
use syntax::{Axiom, Concept, ConceptNode, Construct, Kb, Logic, RBox, Role, RoleNode, Statement};

/// `kb` without role conjunctions.
pub fn eliminate_conjunctions(kb: &Kb, budget: &Budget) -> Result<Kb, Unknown> {
    let logic = Logic::of(kb, &RBox::new(kb));
    let product = logic.constructs().iter().find(|used| used.0 == Construct::Product).map(|used| used.1);
    if let Some(statement) = logic.first_beyond_el.or(product) {
        return Err(outside(kb, statement, "this axiom", "EL++(⊓)"));
    }
    let result = Kb { statements: Vec::new(), ..kb.clone() };
    let mut namer = Namer { kb: result, conjunctions: IndexMap::new(), concepts: FxHashMap::default() };
    for Statement { axiom, origin } in &kb.statements {
        let axiom = namer.axiom(axiom);
        namer.kb.add(axiom, *origin);
    }
    let Namer { kb: mut result, conjunctions, .. } = namer;
    let rules = conjunctions.into_iter().map(|(role, name)| (result.terms.leaves(role), name)).collect_vec();

    let rbox = RBox::new(&result);
    for property in result.terms.properties.ids() {
        budget.check()?;
        let role = result.terms.role(property);
        let mut above = IndexSet::new();
        let mut gained = Some(role);
        while let Some(RoleNode::Basic(basic)) = gained.map(|gained| result.terms[gained].clone()) {
            above.extend(rbox.supers(basic).iter().map(|&sup| result.terms.basic_role(sup)));
            let fires = |(parts, name): &&(Vec<Role>, Role)| {
                !above.contains(name) && parts.iter().all(|part| above.contains(part))
            };
            gained = rules.iter().find(fires).map(|rule| rule.1);
            gained.into_iter().for_each(|name| result.add(Axiom::SubRole(role, name), None));
        }
    }
    // ∃r.{o} ⊓ ∃s.{o} ⊑ ∃both.{o}
    for ((parts, name), individual) in rules.iter().cartesian_product(result.terms.individuals.ids()) {
        budget.check()?;
        let nominal = result.terms.nominal(individual);
        let edges = parts.iter().map(|&part| result.terms.exists(part, nominal)).collect_vec();
        let axiom = Axiom::SubClass(result.terms.and(edges), result.terms.exists(*name, nominal));
        result.add(axiom, None);
    }
    Ok(result)
}

/// Puts a fresh role in the place of each conjunction, and includes it in the conjuncts.
struct Namer {
    kb: Kb,
    conjunctions: IndexMap<Role, Role>,
    concepts: FxHashMap<Concept, Concept>,
}

impl Namer {
    fn axiom(&mut self, axiom: &Axiom) -> Axiom {
        match *axiom {
            Axiom::SubClass(sub, sup) => Axiom::SubClass(self.concept(sub), self.concept(sup)),
            Axiom::EquivalentClasses(ref all) => Axiom::EquivalentClasses(self.each_concept(all)),
            Axiom::DisjointClasses(ref all) => Axiom::DisjointClasses(self.each_concept(all)),
            Axiom::SubRole(sub, sup) => Axiom::SubRole(self.role(sub), self.role(sup)),
            Axiom::EquivalentRoles(ref all) => Axiom::EquivalentRoles(self.each_role(all)),
            Axiom::Chain(ref members, head) => Axiom::Chain(self.each_role(members), head),
            Axiom::Domain(role, concept) => Axiom::Domain(self.role(role), self.concept(concept)),
            Axiom::Instance(individual, concept) => Axiom::Instance(individual, self.concept(concept)),
            Axiom::Related(from, role, to) => Axiom::Related(from, self.role(role), to),
            _ => axiom.clone(),
        }
    }

    fn each_concept(&mut self, concepts: &[Concept]) -> Box<[Concept]> {
        concepts.iter().map(|&concept| self.concept(concept)).collect()
    }

    fn each_role(&mut self, roles: &[Role]) -> Box<[Role]> {
        roles.iter().map(|&role| self.role(role)).collect()
    }

    fn concept(&mut self, concept: Concept) -> Concept {
        if let Some(&known) = self.concepts.get(&concept) {
            return known;
        }
        let node = match self.kb.terms[concept].clone() {
            ConceptNode::And(parts) => ConceptNode::And(self.each_concept(&parts)),
            ConceptNode::Exists(role, filler) => ConceptNode::Exists(self.role(role), self.concept(filler)),
            _ => return concept,
        };
        *self.concepts.entry(concept).or_insert(self.kb.terms.concept(node))
    }

    fn role(&mut self, role: Role) -> Role {
        match self.kb.terms[role] {
            RoleNode::And(_) => {
                *self.conjunctions.entry(role).or_insert_with(|| role_below(&mut self.kb, role))
            }
            RoleNode::Not(absent) => {
                let absent = self.role(absent);
                self.kb.terms.roles.intern(RoleNode::Not(absent))
            }
            _ => role,
        }
    }
}
