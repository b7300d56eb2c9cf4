//! The certain answers to a query.
//!
//! The game sees a query as *plans*: patterns over individuals alone, with classes for all that was rolled up.
//! A match that needed no decision is an answer. For any other tuple the game is asked for a model in which no
//! plan has a match; each such model settles all tuples that it refutes.
//!
//! A rule with a cycle, or with a tree between several individuals, has too many plans to list. It only
//! gains those rewritings that have a match in the graph of a supposed countermodel. When it has none to
//! gain, the unravelling of that graph is a true countermodel.

mod facts;
mod join;
mod plans;
mod round;
pub mod show;
#[cfg(test)]
mod tests;
mod values;

use std::borrow::Cow;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use self::plans::Plans;
use self::round::Round;
use self::values::Values;
use super::{Log, Settings};
use base::budget::Unknown;
use checker::NodeId;
use syntax::vocabulary::STRING;
use syntax::{Individual, Kb, Literal, LiteralNode, Query};

/// What a variable may stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Thing {
    Individual(Individual),
    Value(Literal),
    /// It is in no answer.
    Unnamed(NodeId),
}

impl Thing {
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
type Tuple = SmallVec<[Thing; 3]>;

/// An answer, with a cell for each column. A column that the answer's rule lacks is empty.
pub type Row = SmallVec<[Option<Thing>; 3]>;

/// What is known of the answers to a query.
#[derive(Default)]
pub struct Answers {
    /// The certain answers. An entailed Boolean query has one, without cells.
    pub rows: FxHashSet<Row>,
    /// The rows that were neither confirmed nor refuted, each with the cause.
    undecided: Vec<(Row, String)>,
}

impl Answers {
    /// Why there may be more answers, if there may.
    pub fn gap(&self) -> Option<&str> {
        self.undecided.iter().find(|(row, _)| !self.rows.contains(row)).map(|(_, cause)| &**cause)
    }
}

/// The answers to `query`, or `None` if `kb` is inconsistent.
pub fn answer(
    kb: &mut Kb,
    query: &Query,
    settings: &Settings,
    log: &mut Log,
) -> Result<Option<Answers>, Unknown> {
    let (values, mut answers) = (Values::new(kb), Answers::default());
    for union in &query.unions {
        let mut plans = Plans::new(kb, union, &values)?;
        let mut pending = None;
        while pending.as_ref().is_none_or(|pending: &Vec<_>| !pending.is_empty()) {
            let mut session = plans.open(kb, settings, log)?;
            if !session.is_consistent()? {
                session.close(log);
                return Ok(None);
            }
            session.budget.enter("answering the query");
            let mut round = Round::new(kb, &mut session, &plans, union, &mut answers);
            let open = round.bound(pending)?;
            round.refute(open)?;
            let (gained, waiting) = round.finish();
            session.close(log);
            plans.gain(kb, gained);
            pending = Some(waiting);
        }
    }
    Ok(Some(answers))
}
