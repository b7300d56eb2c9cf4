//! Rules in the RDF form of "SWRL: A Semantic Web Rule Language Combining OWL and RuleML".

use super::graph::RdfTerm;
use super::mapper::{Mapped, Mapper};
use super::words::Word;
use syntax::{Argument, Axiom, DataArgument, RuleAtom, Variable};

impl Mapper<'_> {
    /// The rule that `node` stands for.
    pub fn rule(&mut self, node: RdfTerm) -> Mapped<Axiom> {
        let (body, head) = (self.required(node, Word::Body)?, self.required(node, Word::Head)?);
        Ok(Axiom::Rule { body: self.list(body, Self::atom)?, head: self.list(head, Self::atom)? })
    }

    /// The one object of `node` and `word`, read by `read`.
    fn part<T>(&mut self, node: RdfTerm, word: Word, read: fn(&mut Self, RdfTerm) -> Mapped<T>) -> Mapped<T> {
        self.required(node, word).and_then(|object| read(self, object))
    }

    fn atom(&mut self, node: RdfTerm) -> Mapped<RuleAtom> {
        let graph = self.graph;
        let first = |this: &mut Self| this.part(node, Word::Argument1, Self::argument);
        let second = |this: &mut Self| this.part(node, Word::Argument2, Self::argument);
        Ok(if graph.is_a(node, Word::ClassAtom) {
            RuleAtom::Concept(self.part(node, Word::ClassPredicate, Self::concept)?, first(self)?)
        } else if graph.is_a(node, Word::IndividualPropertyAtom) {
            RuleAtom::Role(self.part(node, Word::PropertyPredicate, Self::role)?, first(self)?, second(self)?)
        } else if graph.is_a(node, Word::DatavaluedPropertyAtom) {
            let property = self.part(node, Word::PropertyPredicate, Self::data_property)?;
            RuleAtom::Data(property, first(self)?, self.part(node, Word::Argument2, Self::data_argument)?)
        } else if graph.is_a(node, Word::DataRangeAtom) {
            let range = self.part(node, Word::RangePredicate, Self::range)?;
            RuleAtom::Range(range, self.part(node, Word::Argument1, Self::data_argument)?)
        } else if graph.is_a(node, Word::SameIndividualAtom) {
            RuleAtom::Same(first(self)?, second(self)?)
        } else if graph.is_a(node, Word::DifferentIndividualsAtom) {
            RuleAtom::Different(first(self)?, second(self)?)
        } else if graph.is_a(node, Word::BuiltinAtom) {
            let name =
                graph.iri(self.required(node, Word::BuiltinPredicate)?).ok_or("a built-in needs an IRI")?;
            let arguments = self.required(node, Word::Arguments)?;
            RuleAtom::BuiltIn(name.into(), self.list(arguments, Self::data_argument)?)
        } else {
            return Err("an atom of a rule has no type".into());
        })
    }

    fn variable(&mut self, node: RdfTerm) -> Option<Variable> {
        let name = self.graph.text(node.resource()?);
        self.signature.is_variable(self.graph, node).then(|| self.terms.variables.intern(name))
    }

    fn argument(&mut self, node: RdfTerm) -> Mapped<Argument> {
        match self.variable(node) {
            Some(variable) => Ok(Argument::Variable(variable)),
            None => self.individual(node).map(Argument::Individual),
        }
    }

    fn data_argument(&mut self, node: RdfTerm) -> Mapped<DataArgument> {
        match self.variable(node) {
            Some(variable) => Ok(DataArgument::Variable(variable)),
            None => self.literal(node).map(DataArgument::Literal),
        }
    }
}
