//! A knowledge base with some statements left out and others added, without a copy of the rest.

use std::ops::Index;

use fixedbitset::FixedBitSet;

use super::{Axiom, Kb, Source, Statement, Terms};
use base::index::IdVec;

/// Numbered axioms over shared terms: a [`Kb`], or an [`Edited`] one.
pub trait Theory {
    /// The names and terms that the axioms are built from.
    fn terms(&self) -> &Terms;
    /// Each axiom with the index of its statement, in order.
    fn numbered(&self) -> impl Iterator<Item = (usize, &Axiom)>;
    /// Where the statement with this index stands, as [`Kb::place`] writes it.
    fn place_of(&self, statement: usize) -> String;
}

impl Theory for Kb {
    fn terms(&self) -> &Terms {
        &self.terms
    }

    fn numbered(&self) -> impl Iterator<Item = (usize, &Axiom)> {
        self.axioms().enumerate()
    }

    fn place_of(&self, statement: usize) -> String {
        self.place(self.statements[statement].origin)
    }
}

/// What reductions work on. The statements of the [`Kb`] stay as they are; only its terms may grow.
pub struct Edited<'a> {
    /// The terms of the knowledge base, to which fresh names may be added.
    pub terms: &'a mut Terms,
    /// Its statements with the changes.
    pub statements: Statements<'a>,
    /// See [`Kb::unique_names`].
    pub unique_names: bool,
    sources: &'a IdVec<Source, String>,
}

/// The statements of an [`Edited`] knowledge base. Each keeps its index, and added ones are numbered on from there.
pub struct Statements<'a> {
    original: &'a [Statement],
    added: Vec<Statement>,
    omitted: FixedBitSet,
}

impl<'a> Edited<'a> {
    /// `kb` with no change yet.
    pub fn new(kb: &'a mut Kb) -> Self {
        let statements =
            Statements { original: &kb.statements, added: Vec::new(), omitted: FixedBitSet::new() };
        Self { terms: &mut kb.terms, statements, unique_names: kb.unique_names, sources: &kb.sources }
    }
}

impl Statements<'_> {
    /// Appends `statements`.
    pub fn add(&mut self, statements: impl IntoIterator<Item = Statement>) {
        self.added.extend(statements);
    }

    /// Leaves out the statements with these indexes.
    pub fn omit(&mut self, indexes: impl IntoIterator<Item = usize>) {
        self.omitted.extend(indexes);
    }

    /// Whether anything has been added or left out.
    pub fn are_changed(&self) -> bool {
        !self.added.is_empty() || !self.omitted.is_empty()
    }

    /// The statements that are not left out, each with its index.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &Statement)> {
        self.original.iter().chain(&self.added).enumerate().filter(|entry| !self.omitted.contains(entry.0))
    }
}

impl Index<usize> for Statements<'_> {
    type Output = Statement;

    fn index(&self, index: usize) -> &Statement {
        self.original.get(index).unwrap_or_else(|| &self.added[index - self.original.len()])
    }
}

impl Theory for Edited<'_> {
    fn terms(&self) -> &Terms {
        self.terms
    }

    fn numbered(&self) -> impl Iterator<Item = (usize, &Axiom)> {
        self.statements.iter().map(|(index, statement)| (index, &statement.axiom))
    }

    fn place_of(&self, statement: usize) -> String {
        super::kb::place(self.sources, self.statements[statement].origin)
    }
}
