//! The rules of a union as root queries: rewritings whose variables all stand for individuals or literals.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::answers::Binding;
use super::facts::Schema;
use super::join::Relation;
use super::values::{Values, literals_in};
use crate::compile::Extras;
use crate::reduce::rewriting::{Definitions, Dialect, Pattern, QueryAtom, VarSort};
use crate::tasks::{Log, Session, Settings, Undecided};
use base::budget::Unknown;
use syntax::{Concept, ConceptNode, DataRange, Edited, Individual, Kb, RBox, RuleAtom, Terms, Union};

/// A set of patterns, in the order in which they were found.
pub(super) type Patterns = IndexSet<Pattern, FxBuildHasher>;

/// A rule with variables for unnamed elements, so that it may have matches which no root query has yet.
pub(super) struct OpenRule {
    pub pattern: Pattern,
    /// The root query for its matches among the individuals.
    pub root_query: Pattern,
    /// A pattern that has a match in the graph of each model in which the rule has one.
    pub relaxed: Pattern,
    /// Why its rewritings may miss a match, if they may.
    pub gap: Option<&'static str>,
}

/// The root queries of a union, with the definitions and the tables that they need.
pub(super) struct RootQueries {
    pub dialect: Dialect,
    pub definitions: Definitions,
    pub schema: Schema,
    /// A hidden individual that carries `∃U.C` for each part of a rule that touches no individual.
    pub anchor: Individual,
    /// The root queries so far. A match of one is a match of the union.
    pub patterns: Patterns,
    pub open_rules: Vec<OpenRule>,
}

impl RootQueries {
    /// Rolls up what it can of each rule of `union`, and makes the first root queries.
    pub fn new(kb: &mut Kb, union: &Union, values: &Values) -> Result<Self, Unknown> {
        let (rbox, mut definitions) = (RBox::new(kb), Definitions::default());
        for atom in union.rules.iter().flat_map(|rule| &rule.body) {
            if let RuleAtom::Concept(concept, _) = *atom {
                definitions.define(concept, &rbox, &mut kb.terms);
            }
        }
        // The concepts of the query count towards the logic.
        let mut extended = Edited::new(kb);
        extended.statements.add(definitions.statements.iter().cloned());
        let dialect = Dialect::new(&extended, rbox);

        let (anchor, (schema, patterns, open_rules)) =
            (kb.terms.individuals.fresh("anchor"), Default::default());
        let mut this = Self { dialect, definitions, schema, anchor, patterns, open_rules };
        for rule in &union.rules {
            let pattern = this.rolled(Pattern::new(rule, &kb.terms).0, &mut kb.terms);
            let relaxed = without_unnamed_values(&pattern, values, &mut kb.terms);
            let gap = if relaxed != pattern {
                Some("two atoms share a data value that may have no literal")
            } else if !this.dialect.has_forest_models && !this.dialect.cycles(&pattern).is_empty() {
                Some("variables for unnamed elements form a cycle, and the knowledge base lies outside SHOQ⊓")
            } else {
                None
            };
            let root_query = this.rolled(pattern.on_individuals(), &mut kb.terms);
            let is_open = gap.is_some() || !pattern.inner().is_empty();
            // Listing a non-simple role slows the whole game, so that waits until a model calls for it.
            let is_costly = |atom: &QueryAtom| matches!(*atom, QueryAtom::Role(_, role, _) if !this.dialect.rbox.is_simple(role));
            if !is_open || !root_query.atoms.iter().any(is_costly) {
                this.add(kb, [root_query.clone()]);
            }
            if is_open {
                [&pattern, &relaxed].into_iter().for_each(|pattern| this.ask_for(pattern, &mut kb.terms));
                this.open_rules.push(OpenRule { pattern, root_query, relaxed, gap });
            }
        }
        this.list_values(kb, values)?;
        Ok(this)
    }

    /// `pattern`, rolled up as far as it goes.
    pub fn rolled(&self, pattern: Pattern, terms: &mut Terms) -> Pattern {
        pattern.rolled(&self.dialect, self.anchor, terms)
    }

    /// Requests tables for the atoms of `pattern`.
    fn ask_for(&mut self, pattern: &Pattern, terms: &mut Terms) {
        for &atom in &pattern.atoms {
            if let QueryAtom::Concept(_, concept) = atom
                && concept != Concept::TOP
            {
                self.definitions.define(concept, &self.dialect.rbox, terms);
            }
            self.schema.relations.insert(Relation::of(atom, &self.definitions));
        }
    }

    /// Adds `root queries`, from the next session on.
    pub fn add(&mut self, kb: &mut Kb, queries: impl IntoIterator<Item = Pattern>) {
        for root_query in queries {
            debug_assert!(root_query.inner().is_empty(), "a root_query is about individuals");
            self.ask_for(&root_query, &mut kb.terms);
            for atom in &root_query.atoms {
                if let QueryAtom::Role(_, property, _) = *atom
                    && !self.schema.listed.contains(&property)
                {
                    self.schema.listed.push(property);
                }
            }
            self.patterns.insert(root_query);
        }
    }

    /// Lists the literals that each data property and each range may hold.
    fn list_values(&mut self, kb: &mut Kb, values: &Values) -> Result<(), Unknown> {
        let mut properties = Vec::new();
        for &relation in &self.schema.relations {
            match relation {
                Relation::Data(property) => properties.push(property),
                Relation::Range(range) => {
                    let members =
                        literals_in(kb, range)?.into_iter().map(|literal| [Binding::Value(literal); 2]);
                    self.schema.ranges.insert(relation, members.collect());
                }
                _ => {}
            }
        }
        properties.sort_unstable();
        for (property, literal) in values.candidates(kb, &properties) {
            let concept = kb.terms.has_value(property, literal);
            let class = self.definitions.define(concept, &self.dialect.rbox, &mut kb.terms);
            self.schema.values.insert((property, literal), class);
        }
        Ok(())
    }

    /// The game of `kb` with the root queries so far.
    pub fn open(&self, kb: &mut Kb, settings: &Settings, log: &mut Log) -> Result<Session, Undecided> {
        let listed = self.schema.listed.iter().map(|&property| kb.terms.role(property)).collect_vec();
        let mut session = Session::open(
            kb,
            &self.definitions.statements,
            &Extras { listed, ..Extras::default() },
            settings,
            log,
        )?;
        session.game.list_models();
        Ok(session)
    }
}

/// Tables hold only the values of literals. So if a variable outside the head may stand for another value, all
/// that can be asked of its owners is that they have some value.
fn without_unnamed_values(pattern: &Pattern, values: &Values, terms: &mut Terms) -> Pattern {
    let mut relaxed = pattern.clone();
    for var in
        pattern.vars().filter(|&var| pattern.sort(var) == VarSort::Value && !pattern.head.contains(&var))
    {
        let owners = pattern.atoms.iter().filter_map(|atom| match *atom {
            QueryAtom::Data(owner, property, value) if value == var => Some((owner, property)),
            _ => None,
        });
        if owners.clone().all(|(_, property)| values.is_derived(property)) {
            relaxed.atoms.retain(|atom| !atom.ends().contains(&var));
            relaxed.atoms.extend(owners.map(|(owner, property)| {
                QueryAtom::Concept(owner, terms.concept(ConceptNode::DataExists(property, DataRange::ANY)))
            }));
        }
    }
    relaxed
}
