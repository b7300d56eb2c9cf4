//! Unions of conjunctive queries.

use itertools::Itertools;

use super::{AnnotationValue, Argument, DataArgument, RuleAtom, Text, Variable};

/// A question whose answers are rows of individuals and literals.
#[derive(Clone, Debug)]
pub struct Query {
    /// The names of the answer variables. A Boolean query has none.
    pub columns: Vec<String>,
    /// The rows of all of these together are the answers. There are several only if the branches of a SPARQL
    /// `UNION` have different variables.
    pub unions: Vec<Union>,
}

/// Rules with heads of one length. A tuple is an answer if in each model some rule has a match for it.
#[derive(Clone, Debug)]
pub struct Union {
    /// The disjuncts.
    pub rules: Vec<Conjunction>,
    /// The asserted annotations that a match must also have.
    pub annotations: Vec<AnnotationAtom>,
    /// For each column of the query, its place among [`Self::variables`], unless it stays unbound.
    pub places: Vec<Option<usize>>,
    /// Whether the variables of the heads also range over the anonymous individuals of the input, as in SPARQL.
    pub answers_anonymous: bool,
}

/// A triple pattern that is matched against the annotation assertions of the input, as they are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AnnotationAtom {
    /// The IRI of the annotation property.
    pub property: Text,
    /// The subject and the value.
    pub ends: [AnnotationTerm; 2],
}

/// An end of an [`AnnotationAtom`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AnnotationTerm {
    /// It may stand for any IRI, anonymous individual or literal.
    Variable(Variable),
    /// An IRI or a literal.
    Constant(AnnotationValue),
}

impl AnnotationAtom {
    /// The variables at its ends.
    pub fn variables(self) -> impl Iterator<Item = Variable> {
        let variable = |end| if let AnnotationTerm::Variable(variable) = end { Some(variable) } else { None };
        self.ends.into_iter().filter_map(variable)
    }
}

impl Union {
    /// The head of the first rule, and then the variables that only the annotations have.
    pub fn variables(&self) -> Vec<Variable> {
        let mut variables = self.rules[0].head.clone();
        let others = self.annotations.iter().flat_map(|atom| atom.variables()).unique();
        variables.extend(others.filter(|variable| !self.rules[0].head.contains(variable)));
        variables
    }
}

/// One conjunctive query.
#[derive(Clone, Debug)]
pub struct Conjunction {
    /// The variables that range over named individuals and literals. The others range over everything.
    pub head: Vec<Variable>,
    /// Without inequalities and built-ins, and with no role but basic ones and the two constants.
    pub body: Vec<RuleAtom>,
}

impl Query {
    /// The most rules that a query may have.
    pub const MOST_RULES: usize = 256;
    /// The most atoms that a rule may have.
    pub const MOST_ATOMS: usize = 256;
}

impl Conjunction {
    /// The arguments that stand for elements. An equality may be about values, so its variables are left out.
    pub fn elements(&self) -> impl Iterator<Item = Argument> {
        let is_individual = |argument: &Argument| matches!(argument, Argument::Individual(_));
        self.body.iter().flat_map(move |atom| match *atom {
            RuleAtom::Concept(_, only) | RuleAtom::Data(_, only, _) => vec![only],
            RuleAtom::Role(_, from, to) => vec![from, to],
            RuleAtom::Same(first, second) => [first, second].into_iter().filter(is_individual).collect(),
            _ => Vec::new(),
        })
    }

    /// The variables that are the value of a data property, and those that are said to equal them.
    pub fn values(&self) -> Vec<Argument> {
        let value = |atom: &RuleAtom| match *atom {
            RuleAtom::Data(_, _, DataArgument::Variable(variable)) => Some(Argument::Variable(variable)),
            _ => None,
        };
        let mut values = self.body.iter().filter_map(value).unique().collect_vec();
        while let Some(equal) = self.body.iter().find_map(|atom| match *atom {
            RuleAtom::Same(first, second) if values.contains(&first) != values.contains(&second) => {
                Some(if values.contains(&first) { second } else { first })
            }
            _ => None,
        }) {
            values.push(equal);
        }
        values
    }
}
