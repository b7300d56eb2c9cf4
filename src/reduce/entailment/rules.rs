//! Keys and rules as conclusions. Their variables become fresh individuals that count as named.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Counterexample, Reducer};
use crate::syntax::{
    Argument, Axiom, Concept, ConceptNode, DataArgument, DataProperty, DataRange, Individual, Literal,
    LiteralNode, Role, RoleNode, RuleAtom, Variable,
};

/// Values of several kinds, tried as the one that two individuals share.
const SAMPLES: [(&str, &str); 7] = [
    ("shared", "string"),
    ("1", "integer"),
    ("true", "boolean"),
    ("1", "double"),
    ("1", "float"),
    ("2000-01-01T00:00:00Z", "dateTime"),
    ("urn:shared", "anyURI"),
];

impl Reducer<'_> {
    fn fresh_named(&mut self) -> Individual {
        let individual = self.terms.individuals.fresh("some");
        self.reduction.named.push(individual);
        individual
    }

    /// Two different members of `concept` that agree on the properties of a key.
    ///
    /// No concept says that two individuals share an unknown data value. So the counterexample only gives
    /// each some value and applies the premise's keys as if those were shared, and the witnesses try samples.
    pub(super) fn twins(
        &mut self,
        concept: Concept,
        roles: &[Role],
        properties: &[DataProperty],
    ) -> Counterexample {
        let twins = [self.fresh_named(), self.fresh_named()];
        let (marked, unmarked) = self.marker();
        let mut common = vec![concept];
        for &role in roles {
            let shared = self.fresh_named();
            let shared = self.terms.nominal(shared);
            common.push(self.terms.exists(role, shared));
        }
        let with = |this: &mut Self, extra: Vec<Concept>| {
            let [first, second] =
                [marked, unmarked].map(|mark| this.terms.and([&common[..], &extra, &[mark]].concat()));
            this.at(&[(twins[0], first), (twins[1], second)])
        };
        if properties.is_empty() {
            return with(self, Vec::new());
        }

        let mut samples: Vec<Literal> =
            self.terms.literals.iter().map(|(literal, _)| literal).take(8).collect();
        for (lexical, datatype) in SAMPLES {
            let datatype =
                self.terms.datatypes.intern(&format!("http://www.w3.org/2001/XMLSchema#{datatype}"));
            samples.push(self.terms.literals.intern(LiteralNode {
                lexical: lexical.into(),
                datatype,
                language: None,
            }));
        }
        let choices =
            properties.iter().map(|_| samples.clone()).multi_cartesian_product().take(256).collect_vec();
        let witnesses = choices.into_iter().map(|values| {
            let has = properties
                .iter()
                .zip(values)
                .map(|(&property, value)| self.has_value(property, value))
                .collect();
            with(self, has)
        });
        self.witnesses = Some(witnesses.collect());

        let sharing = self.terms.fresh_class("Sharing");
        for statement in self.premise {
            if let Axiom::Key(keyed, roles, data) = &statement.axiom
                && data
                    .iter()
                    .all(|&sup| properties.iter().any(|&sub| self.is_told_below(sub, sup, &mut Vec::new())))
            {
                let keyed = self.terms.and([*keyed, sharing]);
                self.define(Axiom::Key(keyed, roles.clone(), [].into()));
            }
        }
        let valued = properties
            .iter()
            .map(|&property| self.terms.concept(ConceptNode::DataExists(property, DataRange::ANY)));
        let extra = valued.chain([sharing]).collect();
        with(self, extra)
    }

    fn is_told_below(&self, sub: DataProperty, sup: DataProperty, visited: &mut Vec<DataProperty>) -> bool {
        if sub == sup || visited.contains(&sub) {
            return sub == sup;
        }
        visited.push(sub);
        self.premise.iter().any(|statement| match statement.axiom {
            Axiom::SubDataProperty(below, above) => below == sub && self.is_told_below(above, sup, visited),
            Axiom::EquivalentDataProperties(ref all) => {
                all.contains(&sub) && all.iter().any(|&other| self.is_told_below(other, sup, visited))
            }
            _ => false,
        })
    }

    /// For each atom of the head, individuals that satisfy the body and not that atom.
    pub(super) fn misfires(
        &mut self,
        rule: &Axiom,
        body: &[RuleAtom],
        head: &[RuleAtom],
    ) -> Result<Vec<Counterexample>, String> {
        if self.premise.iter().any(|statement| statement.axiom == *rule) {
            return Ok(Vec::new());
        }
        let mut individuals = FxHashMap::default();
        let mut premises = Vec::new();
        for atom in body {
            let opposite = match self.assertion(atom, &mut individuals)? {
                Axiom::Instance(individual, concept) => Axiom::Instance(individual, self.terms.not(concept)),
                Axiom::Related(from, role, to) => {
                    Axiom::Related(from, self.terms.roles.intern(RoleNode::Not(role)), to)
                }
                Axiom::HasValue(owner, property, value) => Axiom::LacksValue(owner, property, value),
                Axiom::Same(pair) => Axiom::Different(pair),
                Axiom::Different(pair) => Axiom::Same(pair),
                other => other,
            };
            premises.extend(self.denial(&opposite));
        }
        if head.is_empty() {
            return Ok(vec![self.at(&premises)]);
        }
        let misfire = |atom| {
            let conclusion = self.assertion(atom, &mut individuals)?;
            let denial = self.denial(&conclusion);
            Ok(self.at(&[&premises[..], &denial].concat()))
        };
        head.iter().map(misfire).collect()
    }

    fn assertion(
        &mut self,
        atom: &RuleAtom,
        individuals: &mut FxHashMap<Variable, Individual>,
    ) -> Result<Axiom, String> {
        let mut individual = |argument| match argument {
            Argument::Individual(individual) => individual,
            Argument::Variable(variable) => {
                *individuals.entry(variable).or_insert_with(|| self.fresh_named())
            }
        };
        Ok(match *atom {
            RuleAtom::Concept(concept, argument) => Axiom::Instance(individual(argument), concept),
            RuleAtom::Role(role, from, to) => Axiom::Related(individual(from), role, individual(to)),
            RuleAtom::Same(first, second) => Axiom::Same([individual(first), individual(second)].into()),
            RuleAtom::Different(first, second) => {
                Axiom::Different([individual(first), individual(second)].into())
            }
            RuleAtom::Data(property, owner, DataArgument::Literal(value)) => {
                Axiom::HasValue(individual(owner), property, value)
            }
            _ => return Err("a rule with data variables or built-ins cannot be a conclusion".into()),
        })
    }
}
