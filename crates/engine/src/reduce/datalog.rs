//! From DLP(⊓) to Datalog with equality: Section 7 of Rudolph, Krötzsch and Hitzler, "Cheap Boolean Role
//! Constructors for Description Logics". Subconcepts get names, so that no rule has more than three variables.

use rustc_hash::FxHashMap;

use super::links::as_chain;
use super::scope::outside;
use base::budget::Unknown;
use syntax::{
    Argument, Axiom, Concept, ConceptNode, Kb, Logic, Origin, RBox, Role, RoleNode, RuleAtom, Trait,
};

/// `kb` as rules with at most one atom in the head, over classes, `⊤`, `⊥`, basic roles and equality.
pub fn to_rules(kb: &Kb) -> Result<Kb, Unknown> {
    if let Some(statement) = Logic::of(kb, &RBox::new(kb)).first_beyond_dlp {
        return Err(outside(kb, statement, "this axiom", "DLP(⊓)"));
    }
    let mut result = Kb { statements: Vec::new(), ..kb.clone() };
    let variables = ["X", "Y", "Z"].map(|name| Argument::Variable(result.terms.variables.intern(name)));
    let mut translator = Translator { kb: result, variables, tests: FxHashMap::default(), origin: None };
    for statement in &kb.statements {
        translator.origin = statement.origin;
        translator.axiom(&statement.axiom);
    }
    Ok(translator.kb)
}

struct Translator {
    kb: Kb,
    variables: [Argument; 3],
    /// The class that holds wherever an existential restriction does.
    tests: FxHashMap<Concept, Concept>,
    origin: Option<Origin>,
}

impl Translator {
    fn axiom(&mut self, axiom: &Axiom) {
        let [x, y, z] = self.variables;
        if let Some((members, head)) = as_chain(axiom) {
            let body = [self.edge(members[0], x, y), self.edge(members[1], y, z)].concat();
            return self.connect(&body, head, x, z);
        }
        match *axiom {
            Axiom::SubClass(sub, sup) => {
                let body = self.test(sub, x);
                self.derive(&body, sup, x);
            }
            Axiom::EquivalentClasses(ref all) => {
                for (&sub, &sup) in all.iter().zip(all.iter().cycle().skip(1)) {
                    self.axiom(&Axiom::SubClass(sub, sup));
                }
            }
            Axiom::DisjointClasses(ref all) => self.disjoint(all),
            Axiom::SubRole(sub, sup) => self.connect(&self.edge(sub, x, y), sup, x, y),
            Axiom::EquivalentRoles(ref all) => {
                for (&sub, &sup) in all.iter().zip(all.iter().cycle().skip(1)) {
                    self.axiom(&Axiom::SubRole(sub, sup));
                }
            }
            Axiom::InverseRoles(one, other) => {
                self.connect(&self.edge(one, x, y), other, y, x);
                self.connect(&self.edge(other, x, y), one, y, x);
            }
            Axiom::Domain(role, concept) => self.derive(&self.edge(role, x, y), concept, x),
            Axiom::Range(role, concept) => self.derive(&self.edge(role, y, x), concept, x),
            Axiom::RoleTrait(Trait::Symmetric, role) => self.connect(&self.edge(role, x, y), role, y, x),
            Axiom::RoleTrait(Trait::Functional, role) => {
                self.rule(
                    &[self.edge(role, x, y), self.edge(role, x, z)].concat(),
                    Some(RuleAtom::Same(y, z)),
                );
            }
            Axiom::RoleTrait(Trait::InverseFunctional, role) => {
                self.rule(
                    &[self.edge(role, y, x), self.edge(role, z, x)].concat(),
                    Some(RuleAtom::Same(y, z)),
                );
            }
            Axiom::Instance(individual, concept) => {
                self.derive(&[], concept, Argument::Individual(individual))
            }
            Axiom::Related(from, role, to) => {
                let [from, to] = [from, to].map(Argument::Individual);
                match self.kb.terms[role] {
                    RoleNode::Not(absent) => self.rule(&self.edge(absent, from, to), None),
                    _ => self.connect(&[], role, from, to),
                }
            }
            Axiom::Same(ref all) => {
                for pair in all.windows(2) {
                    self.rule(
                        &[],
                        Some(RuleAtom::Same(Argument::Individual(pair[0]), Argument::Individual(pair[1]))),
                    );
                }
            }
            Axiom::Different(ref all) => {
                let nominals: Vec<_> = all.iter().map(|&member| self.kb.terms.nominal(member)).collect();
                self.disjoint(&nominals);
            }
            Axiom::Declare(_) => {}
            _ => unreachable!("DLP has no other axioms"),
        }
    }

    fn rule(&mut self, body: &[RuleAtom], head: Option<RuleAtom>) {
        self.kb.add(Axiom::Rule { body: body.into(), head: head.into_iter().collect() }, self.origin);
    }

    /// No concept meets a class that holds all those before it.
    fn disjoint(&mut self, concepts: &[Concept]) {
        let Some((&first, others)) = concepts.split_first() else { return };
        let mut earlier = first;
        for (at, &concept) in others.iter().enumerate() {
            let both = self.kb.terms.and([earlier, concept]);
            self.axiom(&Axiom::SubClass(both, Concept::BOTTOM));
            if at + 1 < others.len() {
                let union = self.kb.terms.fresh_class("Earlier");
                [earlier, concept].into_iter().for_each(|part| self.axiom(&Axiom::SubClass(part, union)));
                earlier = union;
            }
        }
    }

    /// One atom for each conjunct of `role`.
    fn edge(&self, role: Role, from: Argument, to: Argument) -> Vec<RuleAtom> {
        self.kb.terms.leaves(role).into_iter().map(|part| RuleAtom::Role(part, from, to)).collect()
    }

    fn connect(&mut self, body: &[RuleAtom], role: Role, from: Argument, to: Argument) {
        self.edge(role, from, to).into_iter().for_each(|atom| self.rule(body, Some(atom)));
    }

    /// Atoms that match where `at` has the body concept `concept`.
    fn test(&mut self, concept: Concept, at: Argument) -> Vec<RuleAtom> {
        let [x, y, _] = self.variables;
        let class = match self.kb.terms[concept].clone() {
            ConceptNode::And(parts) => return parts.iter().flat_map(|&part| self.test(part, at)).collect(),
            ConceptNode::OneOf(members) => match members.first() {
                Some(&member) => return vec![RuleAtom::Same(at, Argument::Individual(member))],
                None => Concept::BOTTOM,
            },
            ConceptNode::Exists(..) if let Some(&known) = self.tests.get(&concept) => known,
            ConceptNode::Exists(role, filler) => {
                let name = self.kb.terms.fresh_class("Some");
                self.tests.insert(concept, name);
                let body = [self.edge(role, x, y), self.test(filler, y)].concat();
                self.rule(&body, Some(RuleAtom::Concept(name, x)));
                name
            }
            _ => concept,
        };
        vec![RuleAtom::Concept(class, at)]
    }

    /// Adds rules that give `at` the head concept `concept` wherever `body` matches.
    fn derive(&mut self, body: &[RuleAtom], concept: Concept, at: Argument) {
        let [x, y, z] = self.variables;
        match self.kb.terms[concept].clone() {
            ConceptNode::Top => {}
            ConceptNode::Bottom => self.rule(body, None),
            ConceptNode::And(parts) => parts.iter().for_each(|&part| self.derive(body, part, at)),
            ConceptNode::OneOf(members) => {
                self.rule(
                    body,
                    members.first().map(|&member| RuleAtom::Same(at, Argument::Individual(member))),
                );
            }
            ConceptNode::ForAll(role, filler) => {
                let body = [self.named(body, at, y), self.edge(role, y, x)].concat();
                self.derive(&body, filler, x);
            }
            ConceptNode::Count(_, _, role, counted) => {
                let (first, second) = (self.test(counted, y), self.test(counted, z));
                let body =
                    [self.named(body, at, x), self.edge(role, x, y), first, self.edge(role, x, z), second];
                self.rule(&body.concat(), Some(RuleAtom::Same(y, z)));
            }
            _ => self.rule(body, Some(RuleAtom::Concept(concept, at))),
        }
    }

    /// One atom that says of `variable` what `body` says of `at`.
    fn named(&mut self, body: &[RuleAtom], at: Argument, variable: Argument) -> Vec<RuleAtom> {
        let class = match *body {
            [RuleAtom::Concept(class, of)] if of == at => class,
            _ => {
                let name = self.kb.terms.fresh_class("Subject");
                self.rule(body, Some(RuleAtom::Concept(name, at)));
                name
            }
        };
        vec![RuleAtom::Concept(class, variable)]
    }
}
