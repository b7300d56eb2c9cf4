//! Decides whether a property joins individuals, leads to data or annotates.
//!
//! A declaration in any input decides. For a property without one, the evidence is, in this order: its place
//! in an axiom, the properties that axioms link it with, and the objects that it is asserted to have.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Graph, Node, Triple};
use super::words::Word;
use crate::read::sink::Sink;
use syntax::vocabulary::{BOTTOM_PROPERTY, TOP_PROPERTY, is_standard_datatype};
use syntax::{DataProperty, Terms};

/// What a property is. It may be several things, or unknown.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Sort {
    pub object: bool,
    pub data: bool,
    pub annotation: bool,
}

impl Sort {
    pub const UNKNOWN: Self = Self { object: false, data: false, annotation: false };

    fn logical(data: bool) -> Self {
        Self { object: !data, data, annotation: false }
    }

    /// Whether the property only annotates.
    pub fn is_annotation(self) -> bool {
        self.annotation && !self.object && !self.data
    }
}

/// The sorts of the properties of all inputs.
#[derive(Default)]
pub(super) struct Sorts(FxHashMap<Box<str>, Sort>);

impl Sorts {
    /// Weighs `graphs`, and what all inputs have declared in `terms` and `sinks`.
    pub fn infer<'a>(graphs: &[&Graph], terms: &Terms, sinks: impl Iterator<Item = &'a Sink>) -> Self {
        let mut sorts = Self::default();
        for name in terms.properties.ids().map(|id| &terms[id]).chain([TOP_PROPERTY, BOTTOM_PROPERTY]) {
            sorts.0.entry(name.into()).or_default().object = true;
        }
        let constants = [DataProperty::TOP_IRI, DataProperty::BOTTOM_IRI];
        for name in terms.data_properties.ids().map(|id| &terms[id]).chain(constants) {
            sorts.0.entry(name.into()).or_default().data = true;
        }
        for name in sinks.flat_map(|sink| &sink.annotation_properties) {
            sorts.0.entry(name.clone()).or_default().annotation = true;
        }

        let mut links = FxHashMap::<&str, Vec<&str>>::default();
        let mut constrained = FxHashSet::default();
        for graph in graphs {
            for triple in graph.triples.values() {
                sorts.weigh(graph, triple, terms, &mut links, &mut constrained);
            }
        }
        sorts.spread(&links);
        constrained.extend(links.keys());
        constrained.retain(|name| !sorts.0.contains_key(*name));
        if !constrained.is_empty() {
            for graph in graphs {
                for triple in graph.triples.values() {
                    if graph.iri(triple.predicate).is_some_and(|name| constrained.contains(name)) {
                        sorts.suggest(graph, triple.predicate, Sort::logical(triple.object.is_literal()));
                    }
                }
            }
            sorts.spread(&links);
        }
        for name in constrained {
            sorts.0.entry(name.into()).or_insert(Sort::logical(false));
        }
        sorts
    }

    /// The sort of the property `node`.
    pub fn of(&self, graph: &Graph, node: Node) -> Sort {
        match node {
            Node::Word(word) => Sort { annotation: word.is_annotation(), ..Sort::UNKNOWN },
            Node::Iri(iri) => self.0.get(graph.text(iri)).copied().unwrap_or_default(),
            _ => Sort::logical(false),
        }
    }

    fn suggest(&mut self, graph: &Graph, property: Node, sort: Sort) {
        if let Node::Iri(iri) = property
            && !self.0.contains_key(graph.text(iri))
        {
            self.0.insert(graph.text(iri).into(), sort);
        }
    }

    /// Takes the evidence of one triple. Properties that it constrains without showing their sort are noted.
    fn weigh<'g>(
        &mut self,
        graph: &'g Graph,
        &Triple { subject, predicate, object, .. }: &Triple,
        terms: &Terms,
        links: &mut FxHashMap<&'g str, Vec<&'g str>>,
        constrained: &mut FxHashSet<&'g str>,
    ) {
        use Word::*;
        let Node::Word(word) = predicate else { return };
        let leads_to =
            |filler: Node| Sort::logical(filler.is_literal() || is_data_range(graph, terms, filler));
        match (word, object) {
            (Type, Node::Word(FunctionalProperty)) | (Domain, _) | (Range, Node::Word(Resource)) => {
                constrained.extend(graph.iri(subject));
            }
            (Type, Node::Word(which))
                if (InverseFunctionalProperty..=IrreflexiveProperty).contains(&which) =>
            {
                self.suggest(graph, subject, Sort::logical(false));
            }
            (Range, _) => self.suggest(graph, subject, leads_to(object)),
            (InverseOf | PropertyChainAxiom, _) => {
                for property in [subject, object].into_iter().chain(members(graph, object)) {
                    self.suggest(graph, property, Sort::logical(false));
                }
            }
            (OnProperty | AssertionProperty, _) => {
                let fillers = [
                    SomeValuesFrom,
                    AllValuesFrom,
                    HasValue,
                    OnClass,
                    OnDataRange,
                    TargetIndividual,
                    TargetValue,
                ];
                match fillers.into_iter().find_map(|word| graph.object(subject, word)) {
                    Some(filler) => self.suggest(graph, object, leads_to(filler)),
                    None => constrained.extend(graph.iri(object)),
                }
            }
            (PropertyPredicate, _) => {
                self.suggest(graph, object, Sort::logical(graph.is_a(subject, DatavaluedPropertyAtom)));
            }
            (HasKey, _) => constrained.extend(members(graph, object).filter_map(|member| graph.iri(member))),
            (SubPropertyOf | EquivalentProperty | PropertyDisjointWith, _) => {
                self.link(graph, subject, object, links)
            }
            (Members, _) if graph.is_a(subject, AllDisjointProperties) => {
                for (first, second) in members(graph, object).zip(members(graph, object).skip(1)) {
                    self.link(graph, first, second, links);
                }
            }
            _ => {}
        }
    }

    fn link<'g>(
        &mut self,
        graph: &'g Graph,
        first: Node,
        second: Node,
        links: &mut FxHashMap<&'g str, Vec<&'g str>>,
    ) {
        for (from, to) in [(first, second), (second, first)] {
            match (from, to) {
                (Node::Iri(from), Node::Iri(to)) => {
                    links.entry(graph.text(from)).or_default().push(graph.text(to))
                }
                _ if self.of(graph, from) != Sort::UNKNOWN => self.suggest(graph, to, self.of(graph, from)),
                _ => {}
            }
        }
    }

    /// Gives each property without a sort that of one it is linked with.
    fn spread(&mut self, links: &FxHashMap<&str, Vec<&str>>) {
        let mut pending: Vec<&str> =
            links.keys().copied().filter(|&name| self.0.contains_key(name)).collect();
        // Logical sorts go first, so that a link with an annotation property hides no axiom.
        pending.sort_by_key(|&name| (!self.0[name].is_annotation(), name));
        while let Some(name) = pending.pop() {
            for &other in &links[name] {
                if !self.0.contains_key(other) {
                    self.0.insert(other.into(), self.0[name]);
                    pending.push(other);
                }
            }
        }
    }
}

/// The members of a list, as far as it is well formed.
fn members(graph: &Graph, list: Node) -> impl Iterator<Item = Node> {
    let cells = std::iter::successors(Some(list), |&cell| graph.object(cell, Word::Rest));
    cells.take(graph.resource_count()).map_while(|cell| graph.object(cell, Word::First))
}

/// Whether `node` is a data range rather than a class expression. Without a type, its first operand decides.
pub(super) fn is_data_range(graph: &Graph, terms: &Terms, mut node: Node) -> bool {
    use Word::*;
    const LOOK_AHEAD: usize = 16;
    for _ in 0..LOOK_AHEAD {
        if let Some(iri) = graph.iri(node) {
            return is_standard_datatype(iri)
                || (terms.datatypes.find(iri).is_some() && terms.classes.find(iri).is_none());
        }
        let has = |word| graph.object(node, word).is_some();
        if node.is_literal() || graph.is_a(node, Datatype) || graph.is_a(node, DataRange) {
            return true;
        }
        if has(OnDatatype) || has(DatatypeComplementOf) {
            return true;
        }
        let list = [IntersectionOf, UnionOf, OneOf].into_iter().find_map(|word| graph.object(node, word));
        match list.and_then(|list| graph.object(list, First)) {
            Some(first) => node = first,
            None => break,
        }
    }
    false
}
