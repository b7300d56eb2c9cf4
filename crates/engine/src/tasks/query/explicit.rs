//! Query answering as in Glimm, Horrocks and Sattler, "Unions of Conjunctive Queries in SHOQ", Theorem 9.
//!
//! Each rewriting of the query is grounded and rolled up into concepts `C₁ … Cₙ`, and has a match if each of them
//! has a member. An *extended knowledge base* adds `⊤ ⊑ ¬Cᵢ` for one concept of every rewriting. The query is entailed
//! if all extended knowledge bases are inconsistent, which the explicit engine decides by the emptiness game of their
//! relaxation automata.
//!
//! Each axiom can double the alphabet. So the extended knowledge bases are built one axiom at a time, and only for
//! a rewriting that has a match in the last model.

use base::budget::Unknown;
use itertools::Itertools;
use syntax::{Axiom, Concept, ConceptNode, Individual, Kb, RBox, Role, RoleNode, Statement, Terms, Union};

use super::answers::{Answers, Binding, Tuple, row};
use super::facts::Schema;
use super::join::{JoinContext, Relation, Tables};
use crate::reduce::rewriting::{Definitions, Dialect, Pattern, QueryAtom, Rewriting, VarSort};
use crate::tasks::{Log, Settings, Undecided, explicit, screen};

/// Adds the answers to `union`, and returns whether `kb` is consistent.
pub(super) fn answer(
    kb: &mut Kb,
    union: &Union,
    answers: &mut Answers,
    settings: &Settings,
    log: &mut Log,
) -> Result<bool, Undecided> {
    let rbox = screen(kb, settings, log)?.survey.rbox;
    let mut search = Search::new(kb.clone(), rbox, union, settings, log)?;
    let Some(graph) = search.model()? else { return Ok(false) };
    let mut candidates: Vec<Tuple> = Vec::new();
    for rule in &search.rules {
        graph.heads(search.context(), rule, |tuple| candidates.push(tuple))?;
    }
    for tuple in candidates.into_iter().unique() {
        let row = row(union, &tuple);
        if !answers.rows.contains(&row) && !search.has_countermodel(&graph, &tuple)? {
            answers.rows.insert(row);
        }
    }
    Ok(true)
}

/// A depth-first search for a consistent extended knowledge base.
struct Search<'a> {
    kb: Kb,
    union: &'a Union,
    rules: Vec<Pattern>,
    dialect: Dialect,
    definitions: Definitions,
    schema: Schema,
    /// The rewritings that the current extended knowledge base denies, each with the concept that it makes empty.
    denied: Vec<(Pattern, Concept)>,
    settings: &'a Settings,
    log: &'a mut Log,
}

impl<'a> Search<'a> {
    fn new(
        mut kb: Kb,
        rbox: RBox,
        union: &'a Union,
        settings: &'a Settings,
        log: &'a mut Log,
    ) -> Result<Self, Unknown> {
        let rules = union.rules.iter().map(|rule| Pattern::new(rule, &kb.terms).0).collect_vec();
        let (mut definitions, mut schema) = (Definitions::default(), Schema::default());
        for &atom in rules.iter().flat_map(|rule| &rule.atoms) {
            match atom {
                QueryAtom::Data(..) | QueryAtom::Range(..) => {
                    return Err(Unknown::Unsupported("a query about data lies outside SHOQ⊓".into()));
                }
                QueryAtom::Concept(_, concept) if concept != Concept::TOP => {
                    definitions.define(concept, &rbox, &mut kb.terms);
                }
                _ => {}
            }
            schema.relations.insert(Relation::of(atom, &definitions));
        }
        // A rewriting may use any transitive role below those of the query.
        schema
            .relations
            .extend(kb.terms.properties.ids().filter(|&role| !rbox.is_simple(role)).map(Relation::Role));
        if kb.terms.individuals.is_empty() {
            kb.terms.individuals.fresh("anchor");
        }
        let dialect = Dialect::new(&kb, rbox);
        Ok(Self { kb, union, rules, dialect, definitions, schema, denied: Vec::new(), settings, log })
    }

    fn context(&self) -> JoinContext<'_> {
        let (terms, answers_anonymous) = (&self.kb.terms, self.union.answers_anonymous);
        JoinContext {
            terms,
            definitions: &self.definitions,
            budget: &self.settings.budget,
            answers_anonymous,
        }
    }

    /// Whether some extension of the current knowledge base, which has a model with `graph`, denies all matches for
    /// `tuple` and is consistent.
    fn has_countermodel(&mut self, graph: &Tables, tuple: &[Binding]) -> Result<bool, Unknown> {
        let Some(rewriting) = self.matching_rewriting(graph, tuple)? else { return Ok(true) };
        for concept in self.roll_up(rewriting.clone()) {
            self.denied.push((rewriting.clone(), concept));
            let is_found = match self.model()? {
                Some(graph) => self.has_countermodel(&graph, tuple)?,
                None => false,
            };
            self.denied.pop();
            if is_found {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The graph of a model of the current extended knowledge base, if its automaton accepts any tree.
    fn model(&mut self) -> Result<Option<Tables>, Unknown> {
        let mut extended = self.kb.clone();
        extended.statements.extend_from_slice(&self.definitions.statements);
        for &(_, concept) in &self.denied {
            let axiom = Axiom::SubClass(Concept::TOP, extended.terms.not(concept));
            extended.statements.push(Statement { axiom, origin: None });
        }
        explicit::decide(&extended, self.settings, self.log)?
            .map(|model| self.schema.in_graph(model, &self.dialect, &self.settings.budget))
            .transpose()
    }

    /// A grounded forest that has a match for `tuple` in `graph`, and is not denied yet.
    fn matching_rewriting(&self, graph: &Tables, tuple: &[Binding]) -> Result<Option<Pattern>, Unknown> {
        for rule in &self.rules {
            let mut rewriting = Rewriting::new(&self.dialect, rule);
            while let Some(forest) =
                rewriting.next(|pattern| graph.has_match(self.context(), pattern, tuple))?
            {
                let ends = forest.atoms.iter().flat_map(|atom| atom.ends());
                let roots = ends.filter(|&var| !forest.is_inner(var)).unique().collect_vec();
                let groundings = graph.groundings(self.context(), &forest, tuple, &roots, usize::MAX)?;
                let is_new = |ground: &Pattern| self.denied.iter().all(|(denied, _)| denied != ground);
                if let Some(ground) = groundings.into_iter().find(is_new) {
                    return Ok(Some(ground));
                }
            }
        }
        Ok(None)
    }

    /// The concepts that all have a member exactly if the grounded forest has a match.
    fn roll_up(&mut self, forest: Pattern) -> Vec<Concept> {
        let terms = &mut self.kb.terms;
        let anchor = terms.individuals.ids().next().expect("the search made sure of one individual");
        let rolled = forest.rolled(&self.dialect, anchor, terms);
        let individual = |var| match rolled.sort(var) {
            VarSort::Individual(individual) => individual,
            _ => unreachable!("a grounded forest rolls up into atoms over individuals"),
        };
        let concept = |&atom: &QueryAtom| {
            let [first, second] = atom.ends().map(individual);
            let concept = as_concept(terms, atom, first, second);
            if has_inverse(terms, concept) {
                let class = self.definitions.define(concept, &self.dialect.rbox, terms);
                return terms.class(class);
            }
            concept
        };
        rolled.atoms.iter().map(concept).unique().collect()
    }
}

/// The concept that has a member exactly if `atom` holds of the individuals `first` and `second`.
fn as_concept(terms: &mut Terms, atom: QueryAtom, first: Individual, second: Individual) -> Concept {
    let [own, other] = [first, second].map(|individual| terms.nominal(individual));
    let said = match atom {
        QueryAtom::Concept(_, concept) => match terms[concept] {
            ConceptNode::Exists(Role::UNIVERSAL, anywhere) => return anywhere,
            _ => concept,
        },
        QueryAtom::Role(_, property, _) => {
            let role = terms.role(property);
            terms.exists(role, other)
        }
        _ => other,
    };
    terms.and([own, said])
}

/// Whether rolling up has gone against the direction of some edge, which takes a definition to stay in SHOQ⊓.
fn has_inverse(terms: &Terms, concept: Concept) -> bool {
    let is_inverse = |&role: &Role| matches!(terms[role], RoleNode::Basic(role) if role.is_inverse());
    let is_backward = match terms[concept] {
        ConceptNode::Exists(role, _) => match &terms[role] {
            RoleNode::And(conjuncts) => conjuncts.iter().any(is_inverse),
            _ => is_inverse(&role),
        },
        _ => false,
    };
    is_backward || terms[concept].operands().iter().any(|&operand| has_inverse(terms, operand))
}
