//! Rules in the RDF form of "SWRL: A Semantic Web Rule Language Combining OWL and RuleML".

use super::graph::RdfTerm;
use super::mapper::{Mapped, Mapper};
use super::words::Word;
use syntax::{Argument, Axiom, DataArgument, RuleAtom, Variable};

/// The rule that `node` stands for.
pub(super) fn rule(mapper: &mut Mapper, node: RdfTerm) -> Mapped<Axiom> {
    let (body, head) = (mapper.required(node, Word::Body)?, mapper.required(node, Word::Head)?);
    Ok(Axiom::Rule { body: mapper.list(body, atom)?, head: mapper.list(head, atom)? })
}

/// The one object of `node` and `word`, read by `read`.
fn part<'a, T>(
    mapper: &mut Mapper<'a>,
    node: RdfTerm,
    word: Word,
    read: fn(&mut Mapper<'a>, RdfTerm) -> Mapped<T>,
) -> Mapped<T> {
    mapper.required(node, word).and_then(|object| read(mapper, object))
}

fn atom(mapper: &mut Mapper, node: RdfTerm) -> Mapped<RuleAtom> {
    let graph = mapper.graph;
    let first = |this: &mut Mapper| part(this, node, Word::Argument1, argument);
    let second = |this: &mut Mapper| part(this, node, Word::Argument2, argument);
    Ok(if graph.is_a(node, Word::ClassAtom) {
        RuleAtom::Concept(part(mapper, node, Word::ClassPredicate, Mapper::concept)?, first(mapper)?)
    } else if graph.is_a(node, Word::IndividualPropertyAtom) {
        RuleAtom::Role(
            part(mapper, node, Word::PropertyPredicate, Mapper::role)?,
            first(mapper)?,
            second(mapper)?,
        )
    } else if graph.is_a(node, Word::DatavaluedPropertyAtom) {
        let property = part(mapper, node, Word::PropertyPredicate, Mapper::data_property)?;
        RuleAtom::Data(property, first(mapper)?, part(mapper, node, Word::Argument2, data_argument)?)
    } else if graph.is_a(node, Word::DataRangeAtom) {
        let range = part(mapper, node, Word::RangePredicate, Mapper::range)?;
        RuleAtom::Range(range, part(mapper, node, Word::Argument1, data_argument)?)
    } else if graph.is_a(node, Word::SameIndividualAtom) {
        RuleAtom::Same(first(mapper)?, second(mapper)?)
    } else if graph.is_a(node, Word::DifferentIndividualsAtom) {
        RuleAtom::Different(first(mapper)?, second(mapper)?)
    } else if graph.is_a(node, Word::BuiltinAtom) {
        let name =
            graph.iri(mapper.required(node, Word::BuiltinPredicate)?).ok_or("a built-in needs an IRI")?;
        let arguments = mapper.required(node, Word::Arguments)?;
        RuleAtom::BuiltIn(name.into(), mapper.list(arguments, data_argument)?)
    } else {
        return Err("an atom of a rule has no type".into());
    })
}

fn variable(mapper: &mut Mapper, node: RdfTerm) -> Option<Variable> {
    let name = mapper.graph.text(node.resource()?);
    mapper.signature.is_variable(mapper.graph, node).then(|| mapper.terms.variables.intern(name))
}

fn argument(mapper: &mut Mapper, node: RdfTerm) -> Mapped<Argument> {
    match variable(mapper, node) {
        Some(variable) => Ok(Argument::Variable(variable)),
        None => mapper.individual(node).map(Argument::Individual),
    }
}

fn data_argument(mapper: &mut Mapper, node: RdfTerm) -> Mapped<DataArgument> {
    match variable(mapper, node) {
        Some(variable) => Ok(DataArgument::Variable(variable)),
        None => mapper.literal(node).map(DataArgument::Literal),
    }
}
