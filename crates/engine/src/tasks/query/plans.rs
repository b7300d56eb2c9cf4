//! The rules of a union, and the plans that the game has been given for them.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::Thing;
use super::facts::Schema;
use super::join::Relation;
use super::values::{Values, literals_in};
use crate::compile::Extras;
use crate::reduce::rewriting::{Definitions, Dialect, Kind, Part, Pattern};
use crate::tasks::{Log, Session, Settings};
use base::budget::Unknown;
use syntax::{Concept, ConceptNode, DataRange, Individual, Kb, RBox, RuleAtom, Terms, Union};

/// A set of patterns, in the order in which they were found.
pub(super) type Patterns = IndexSet<Pattern, FxBuildHasher>;

/// A rule that may have matches of which no plan knows.
pub(super) struct OpenRule {
    pub pattern: Pattern,
    /// The plan for its matches among the individuals.
    pub plan: Pattern,
    /// A pattern that has a match in the graph of each model in which the rule has one.
    pub relaxed: Pattern,
    /// Why its rewritings may miss a match, if they may.
    pub gap: Option<&'static str>,
}

/// A union as the game sees it.
pub(super) struct Plans {
    pub dialect: Dialect,
    pub definitions: Definitions,
    pub schema: Schema,
    /// A hidden individual, of which all that holds "somewhere" is said.
    pub anchor: Individual,
    pub plans: Patterns,
    pub open_rules: Vec<OpenRule>,
}

impl Plans {
    /// Rolls up what it can of each rule of `union`, and makes the first plans.
    pub fn new(kb: &mut Kb, union: &Union, values: &Values) -> Result<Self, Unknown> {
        let (rbox, mut definitions) = (RBox::new(kb), Definitions::default());
        for atom in union.rules.iter().flat_map(|rule| &rule.body) {
            if let RuleAtom::Concept(concept, _) = *atom {
                definitions.define(concept, &rbox, &mut kb.terms);
            }
        }
        // The concepts of the query count towards the logic.
        let own = kb.statements.len();
        kb.statements.extend_from_slice(&definitions.statements);
        let dialect = Dialect::new(kb, rbox);
        kb.statements.truncate(own);

        let (anchor, (schema, plans, open_rules)) =
            (kb.terms.individuals.fresh("anchor"), Default::default());
        let mut this = Self { dialect, definitions, schema, anchor, plans, open_rules };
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
            let plan = this.rolled(pattern.on_individuals(), &mut kb.terms);
            let is_open = gap.is_some() || !pattern.inner().is_empty();
            // Listing a non-simple role slows the whole game, so that waits until a model calls for it.
            let is_costly =
                |part: &Part| matches!(*part, Part::Role(_, role, _) if !this.dialect.rbox.is_simple(role));
            if !is_open || !plan.parts.iter().any(is_costly) {
                this.gain(kb, [plan.clone()]);
            }
            if is_open {
                [&pattern, &relaxed].into_iter().for_each(|pattern| this.ask_for(pattern, &mut kb.terms));
                this.open_rules.push(OpenRule { pattern, plan, relaxed, gap });
            }
        }
        this.list_values(kb, values)?;
        Ok(this)
    }

    /// `pattern`, rolled up as far as it goes.
    pub fn rolled(&self, pattern: Pattern, terms: &mut Terms) -> Pattern {
        pattern.rolled(&self.dialect, self.anchor, terms)
    }

    /// Sees to it that there will be tables for the atoms of `pattern`.
    fn ask_for(&mut self, pattern: &Pattern, terms: &mut Terms) {
        for &part in &pattern.parts {
            if let Part::Concept(_, concept) = part
                && concept != Concept::TOP
            {
                self.definitions.define(concept, &self.dialect.rbox, terms);
            }
            self.schema.relations.insert(Relation::of(part, &self.definitions));
        }
    }

    /// Adds `plans`, from the next session on.
    pub fn gain(&mut self, kb: &mut Kb, plans: impl IntoIterator<Item = Pattern>) {
        for plan in plans {
            debug_assert!(plan.inner().is_empty(), "a plan is about individuals");
            self.ask_for(&plan, &mut kb.terms);
            for part in &plan.parts {
                if let Part::Role(_, property, _) = *part
                    && !self.schema.listed.contains(&property)
                {
                    self.schema.listed.push(property);
                }
            }
            self.plans.insert(plan);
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
                        literals_in(kb, range)?.into_iter().map(|literal| [Thing::Value(literal); 2]);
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

    /// The game of `kb` with the plans so far.
    pub fn open(&self, kb: &mut Kb, settings: &Settings, log: &mut Log) -> Result<Session, Unknown> {
        let listed = self.schema.listed.iter().map(|&property| kb.terms.role(property)).collect_vec();
        Session::open(
            kb,
            &self.definitions.statements,
            &Extras { listed, ..Extras::default() },
            settings,
            log,
        )
    }
}

/// Tables hold only the values of literals. So if a variable outside the head may stand for another value, all
/// that can be asked of its owners is that they have some value.
fn without_unnamed_values(pattern: &Pattern, values: &Values, terms: &mut Terms) -> Pattern {
    let mut relaxed = pattern.clone();
    for var in pattern.vars().filter(|&var| pattern.kind(var) == Kind::Value && !pattern.head.contains(&var))
    {
        let owners = pattern.parts.iter().filter_map(|part| match *part {
            Part::Data(owner, property, value) if value == var => Some((owner, property)),
            _ => None,
        });
        if owners.clone().all(|(_, property)| values.is_derived(property)) {
            relaxed.parts.retain(|part| !part.ends().contains(&var));
            relaxed.parts.extend(owners.map(|(owner, property)| {
                Part::Concept(owner, terms.concept(ConceptNode::DataExists(property, DataRange::ANY)))
            }));
        }
    }
    relaxed
}
