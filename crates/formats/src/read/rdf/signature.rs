//! Which names are classes, datatypes, individuals and variables.
//!
//! All of it is settled from all inputs before any triple is mapped, so that no reading depends on the order of
//! triples or on the file that a declaration stands in.

use std::cell::OnceCell;

use base::index::Id;
use rustc_hash::FxHashSet;
use syntax::Terms;
use syntax::vocabulary::is_standard_datatype;

use super::graph::{Graph, RdfTerm, Triple};
use super::words::Word;

/// What the inputs say that their names are.
pub(super) struct Signature<'g> {
    graphs: &'g [&'g Graph],
    /// How many classes and individuals were known before the mapping. Those are declared, or used in another syntax.
    known_classes: usize,
    known_individuals: usize,
    /// The datatypes that no standard has.
    datatypes: FxHashSet<Box<str>>,
    variables: FxHashSet<&'g str>,
    /// Only a graph that lacks declarations needs these.
    uses: OnceCell<Uses>,
}

/// The names that stand in certain places.
#[derive(Default)]
struct Uses {
    classes: NameSet,
    /// Predicates, and the names with a reserved type such as `rdf:Property`.
    vocabulary: NameSet,
}

#[derive(Default)]
struct NameSet(FxHashSet<Box<str>>);

impl NameSet {
    fn extend<'a>(&mut self, names: impl IntoIterator<Item = &'a str>) {
        for name in names {
            if !self.0.contains(name) {
                self.0.insert(name.into());
            }
        }
    }
}

impl<'g> Signature<'g> {
    /// The signature of `graphs`, whose declarations are in `terms`.
    pub fn new(graphs: &'g [&'g Graph], terms: &Terms) -> Self {
        let mut signature = Self {
            graphs,
            known_classes: terms.classes.len(),
            known_individuals: terms.individuals.len(),
            datatypes: FxHashSet::default(),
            variables: FxHashSet::default(),
            uses: OnceCell::new(),
        };
        for datatype in terms.datatypes.ids() {
            signature.add_datatype(Some(&terms[datatype]), terms);
        }
        let mut equivalences = Vec::new();
        for graph in graphs {
            for value in graph.values.values() {
                signature.add_datatype(Some(value.datatype().as_str()), terms);
            }
            for &Triple { subject, predicate, object, .. } in graph.triples.values() {
                let RdfTerm::Word(word) = predicate else { continue };
                match word {
                    Word::Type if object == RdfTerm::Word(Word::Variable) => {
                        signature.variables.extend(graph.iri(subject))
                    }
                    Word::OnDatatype | Word::DatatypeComplementOf | Word::OnDataRange => {
                        signature.add_datatype(graph.iri(object), terms);
                        signature
                            .add_datatype(graph.iri(subject).filter(|_| word != Word::OnDataRange), terms);
                    }
                    Word::EquivalentClass => {
                        equivalences.extend([(graph, subject, object), (graph, object, subject)])
                    }
                    _ => {}
                }
            }
        }
        equivalences
            .retain(|(graph, name, _)| graph.iri(*name).is_some_and(|iri| terms.classes.find(iri).is_none()));
        while let found @ [_, ..] = &equivalences
            .extract_if(.., |(graph, _, range)| signature.is_data_range(graph, *range))
            .collect::<Vec<_>>()[..]
        {
            found.iter().for_each(|(graph, name, _)| signature.add_datatype(graph.iri(*name), terms));
        }
        signature
    }

    fn add_datatype(&mut self, iri: Option<&str>, terms: &Terms) {
        let is_new = |iri: &&str| !self.is_datatype(iri) && terms.classes.find(iri).is_none();
        self.datatypes.extend(iri.filter(is_new).map(Box::from));
    }

    fn is_datatype(&self, iri: &str) -> bool {
        is_standard_datatype(iri) || self.datatypes.contains(iri)
    }

    /// Whether `iri` is declared or used as a class, and is no datatype.
    pub fn is_class(&self, iri: &str, terms: &Terms) -> bool {
        let is_known = terms.classes.find(iri).is_some_and(|class| class.index() < self.known_classes);
        !self.is_datatype(iri) && (is_known || self.uses().classes.0.contains(iri))
    }

    /// Whether `iri` is declared as an individual.
    pub fn is_individual(&self, iri: &str, terms: &Terms) -> bool {
        terms.individuals.find(iri).is_some_and(|individual| individual.index() < self.known_individuals)
    }

    /// Whether `iri` is a class, a datatype or a predicate, or has a reserved type.
    pub fn is_vocabulary(&self, iri: &str, terms: &Terms) -> bool {
        self.is_datatype(iri) || self.is_class(iri, terms) || self.uses().vocabulary.0.contains(iri)
    }

    /// Whether `node` is a variable of a rule.
    pub fn is_variable(&self, graph: &Graph, node: RdfTerm) -> bool {
        graph.iri(node).map_or_else(|| graph.is_a(node, Word::Variable), |iri| self.variables.contains(iri))
    }

    /// Whether `node` is a data range rather than a class expression. Without a type, its first operand decides.
    pub fn is_data_range(&self, graph: &Graph, mut node: RdfTerm) -> bool {
        use Word::*;
        const LOOK_AHEAD: usize = 16;
        for _ in 0..LOOK_AHEAD {
            if let Some(iri) = graph.iri(node) {
                return self.is_datatype(iri);
            }
            let has = |word| graph.object(node, word).is_some();
            let is_typed = graph.is_a(node, Datatype) || graph.is_a(node, DataRange);
            if node.is_literal() || is_typed || has(OnDatatype) || has(DatatypeComplementOf) {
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

    fn uses(&self) -> &Uses {
        self.uses.get_or_init(|| {
            let mut uses = Uses::default();
            for graph in self.graphs {
                graph.triples.values().iter().for_each(|triple| uses.note(graph, triple));
            }
            uses
        })
    }
}

impl Uses {
    fn note(&mut self, graph: &Graph, &Triple { subject, predicate, object, .. }: &Triple) {
        use Word::*;
        match (predicate, object) {
            (RdfTerm::Word(Type), RdfTerm::Word(Resource | NamedIndividual)) => {}
            (RdfTerm::Word(Type), RdfTerm::Word(_)) => self.vocabulary.extend(graph.iri(subject)),
            (RdfTerm::Word(SubClassOf | DisjointWith | EquivalentClass | ComplementOf), _) => {
                self.classes.extend([subject, object].into_iter().filter_map(|node| graph.iri(node)));
            }
            (RdfTerm::Word(Type | Domain | OnClass | ClassPredicate), _) => {
                self.classes.extend(graph.iri(object))
            }
            (RdfTerm::Word(Range | SomeValuesFrom | AllValuesFrom), _) => {
                self.vocabulary.extend(graph.iri(object))
            }
            (RdfTerm::Word(IntersectionOf | UnionOf | DisjointUnionOf), _) => {
                self.vocabulary
                    .extend(graph.members(object).chain([subject]).filter_map(|node| graph.iri(node)));
            }
            (RdfTerm::Iri(iri), _) => self.vocabulary.extend([graph.text(iri)]),
            _ => {}
        }
    }
}
