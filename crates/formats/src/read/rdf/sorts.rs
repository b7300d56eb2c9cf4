//! Decides whether a property joins individuals, leads to data or annotates.
//!
//! A declaration in any input decides. For a property without one, the evidence is, in this order: its place
//! in an axiom, the properties that axioms link it with, and the objects that it is asserted to have.
//! Evidence of one rank adds up, so a property that is used in two ways has both sorts.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Graph, RdfTerm, Triple};
use super::signature::Signature;
use super::words::Word;
use crate::read::sink::Sink;
use syntax::vocabulary::{BOTTOM_PROPERTY, TOP_PROPERTY};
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
pub(super) struct Sorts {
    settled: FxHashMap<Box<str>, Sort>,
    /// The evidence of the rank that is being weighed.
    suggested: FxHashMap<Box<str>, Sort>,
    /// The undeclared properties that are used both with individuals and with data.
    pub mixed: FxHashSet<Box<str>>,
}

impl Sorts {
    /// Weighs `graphs`, and what all inputs have declared in `terms` and `sinks`.
    pub fn infer<'a>(
        graphs: &[&Graph],
        signature: &Signature,
        terms: &Terms,
        sinks: impl Iterator<Item = &'a Sink>,
    ) -> Self {
        let mut sorts = Self::default();
        for name in terms.properties.ids().map(|id| &terms[id]).chain([TOP_PROPERTY, BOTTOM_PROPERTY]) {
            sorts.settled.entry(name.into()).or_default().object = true;
        }
        let constants = [DataProperty::TOP_IRI, DataProperty::BOTTOM_IRI];
        for name in terms.data_properties.ids().map(|id| &terms[id]).chain(constants) {
            sorts.settled.entry(name.into()).or_default().data = true;
        }
        for name in sinks.flat_map(|sink| &sink.annotation_properties) {
            sorts.settled.entry(name.clone()).or_default().annotation = true;
        }

        let mut links = FxHashMap::<&str, Vec<&str>>::default();
        let mut constrained = FxHashSet::default();
        for graph in graphs {
            for triple in graph.triples.values() {
                sorts.weigh(graph, triple, signature, &mut links, &mut constrained);
            }
        }
        sorts.spread(&links);
        constrained.extend(links.keys());
        constrained.retain(|name| !sorts.settled.contains_key(*name));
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
            sorts.settled.entry(name.into()).or_insert(Sort::logical(false));
        }
        sorts
    }

    /// The sort of the property `node`.
    pub fn of(&self, graph: &Graph, node: RdfTerm) -> Sort {
        match node {
            RdfTerm::Word(word) => Sort { annotation: word.is_annotation(), ..Sort::UNKNOWN },
            RdfTerm::Iri(iri) => self.settled.get(graph.text(iri)).copied().unwrap_or_default(),
            _ => Sort::logical(false),
        }
    }

    fn suggest(&mut self, graph: &Graph, property: RdfTerm, sort: Sort) {
        if let RdfTerm::Iri(iri) = property
            && !self.settled.contains_key(graph.text(iri))
        {
            let sum = self.suggested.entry(graph.text(iri).into()).or_default();
            sum.object |= sort.object;
            sum.data |= sort.data;
            sum.annotation |= sort.annotation;
        }
    }

    /// Takes the evidence of one triple. Properties that it constrains without showing their sort are noted.
    fn weigh<'g>(
        &mut self,
        graph: &'g Graph,
        &Triple { subject, predicate, object, .. }: &Triple,
        signature: &Signature,
        links: &mut FxHashMap<&'g str, Vec<&'g str>>,
        constrained: &mut FxHashSet<&'g str>,
    ) {
        use Word::*;
        let RdfTerm::Word(word) = predicate else { return };
        let leads_to =
            |filler: RdfTerm| Sort::logical(filler.is_literal() || signature.is_data_range(graph, filler));
        match (word, object) {
            (Type, RdfTerm::Word(FunctionalProperty)) | (Domain, _) | (Range, RdfTerm::Word(Resource)) => {
                constrained.extend(graph.iri(subject));
            }
            (Type, RdfTerm::Word(which))
                if (InverseFunctionalProperty..=IrreflexiveProperty).contains(&which) =>
            {
                self.suggest(graph, subject, Sort::logical(false));
            }
            (Range, _) => self.suggest(graph, subject, leads_to(object)),
            (InverseOf | PropertyChainAxiom, _) => {
                for property in [subject, object].into_iter().chain(graph.members(object)) {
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
            (HasKey, _) => constrained.extend(graph.members(object).filter_map(|member| graph.iri(member))),
            (SubPropertyOf | EquivalentProperty | PropertyDisjointWith, _) => {
                self.link(graph, subject, object, links)
            }
            (Members, _) if graph.is_a(subject, AllDisjointProperties) => {
                for (first, second) in graph.members(object).zip(graph.members(object).skip(1)) {
                    self.link(graph, first, second, links);
                }
            }
            _ => {}
        }
    }

    fn link<'g>(
        &mut self,
        graph: &'g Graph,
        first: RdfTerm,
        second: RdfTerm,
        links: &mut FxHashMap<&'g str, Vec<&'g str>>,
    ) {
        for (from, to) in [(first, second), (second, first)] {
            match (from, to) {
                (RdfTerm::Iri(from), RdfTerm::Iri(to)) => {
                    links.entry(graph.text(from)).or_default().push(graph.text(to))
                }
                _ if self.of(graph, from) != Sort::UNKNOWN => self.suggest(graph, to, self.of(graph, from)),
                _ => {}
            }
        }
    }

    /// Settles what has been suggested, and gives each property without a sort that of one it is linked with.
    fn spread(&mut self, links: &FxHashMap<&str, Vec<&str>>) {
        self.mixed.extend(
            self.suggested.iter().filter(|(_, sort)| sort.object && sort.data).map(|(name, _)| name.clone()),
        );
        self.settled.extend(self.suggested.drain());
        let mut pending: Vec<&str> =
            links.keys().copied().filter(|&name| self.settled.contains_key(name)).collect();
        // Logical sorts go first, so that a link with an annotation property hides no axiom.
        pending.sort_by_key(|&name| (!self.settled[name].is_annotation(), name));
        while let Some(name) = pending.pop() {
            for &other in links[name].iter().sorted() {
                if !self.settled.contains_key(other) {
                    self.settled.insert(other.into(), self.settled[name]);
                    pending.push(other);
                }
            }
        }
    }
}
