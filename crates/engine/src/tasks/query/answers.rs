//! What variables stand for, and the rows that answer a query.

use std::borrow::Cow;

use checker::NodeId;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use syntax::vocabulary::STRING;
use syntax::{Individual, Kb, Literal, LiteralNode, Union};

/// What a variable may stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Binding {
    /// A named or an anonymous individual.
    Individual(Individual),
    /// The value of a literal.
    Value(Literal),
    /// An element of a model that no individual denotes. It is in no answer.
    Unnamed(NodeId),
}

impl Binding {
    /// The full name of an individual, or a literal in quotes with its language or its full datatype.
    pub fn text(self, kb: &Kb) -> Cow<'_, str> {
        let LiteralNode { lexical, datatype, language } = match self {
            Self::Individual(individual) => return kb.terms[individual].into(),
            Self::Value(literal) => &kb.terms[literal],
            Self::Unnamed(_) => unreachable!("the head of a rule ranges over names"),
        };
        let quoted = format!("\"{}\"", lexical.replace('\\', "\\\\").replace('"', "\\\""));
        match (language, &kb.terms[*datatype]) {
            (Some(language), _) => format!("{quoted}@{language}").into(),
            (None, STRING) => quoted.into(),
            (None, datatype) => format!("{quoted}^^{datatype}").into(),
        }
    }
}

/// What the head of a rule stands for.
pub(super) type Tuple = SmallVec<[Binding; 3]>;

/// An answer, with a cell for each column. A column that the answer's rule lacks is empty.
pub type Row = SmallVec<[Option<Binding>; 3]>;

/// What is known of the answers to a query.
#[derive(Default)]
pub struct Answers {
    /// The certain answers. An entailed Boolean query has one, without cells.
    pub rows: FxHashSet<Row>,
    /// The rows that were neither confirmed nor refuted, each with the cause.
    pub(super) undecided: Vec<(Row, String)>,
}

impl Answers {
    /// Why there may be more answers, if there may.
    pub fn gap(&self) -> Option<&str> {
        self.undecided.iter().find(|(row, _)| !self.rows.contains(row)).map(|(_, cause)| &**cause)
    }
}

/// The cells of `tuple` in the columns of the query that `union` is a part of.
pub(super) fn row(union: &Union, tuple: &[Binding]) -> Row {
    union.places.iter().map(|place| place.map(|place| tuple[place])).collect()
}
