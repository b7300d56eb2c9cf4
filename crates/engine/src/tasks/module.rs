//! The part of an ontology that bears on some names.

use itertools::Itertools;
use rustc_hash::FxHashSet;
use syntax::locality::{Method, Modules};
use syntax::{
    Annotated, AnnotationAxiom, AnnotationValue, Annotations, Axiom, Entity, Extractor, Kb, Ontology,
    Operand, Statement, Terms, Text,
};

/// The module of `whole` for `seeds`, with the declarations and annotations of its names, and without a header.
pub fn extract(terms: &Terms, whole: &Ontology, seeds: &[Entity], method: Method) -> Ontology {
    let places = Modules::new(terms, whole.axioms.iter().map(|own| &own.axiom)).module(seeds, method);
    let mut axioms = places.into_iter().map(|place| whole.axioms[place].clone()).collect_vec();
    let names =
        axioms.iter().flat_map(|own| Operand::signature(&own.axiom, terms)).chain(seeds.iter().copied());
    let names: FxHashSet<Entity> = names.collect();
    let declarations = whole
        .axioms
        .iter()
        .filter(|own| matches!(own.axiom, Axiom::Declare(entity) if names.contains(&entity)));
    axioms.extend(declarations.cloned().chain(seeds.iter().map(|&seed| Axiom::Declare(seed).into())));
    let annotation_axioms = annotations_for(terms, &whole.annotation_axioms, &axioms);
    Ontology { axioms, annotation_axioms, ..Ontology::default() }
}

/// Those of `all` that are about the names in `axioms`, or about the annotation properties that this brings in.
pub(super) fn annotations_for(
    terms: &Terms,
    all: &[Annotated<AnnotationAxiom>],
    axioms: &[Annotated<Axiom>],
) -> Vec<Annotated<AnnotationAxiom>> {
    let subject = |axiom: AnnotationAxiom| match axiom {
        AnnotationAxiom::Assertion(subject, ..) => subject,
        AnnotationAxiom::Declare(own)
        | AnnotationAxiom::SubProperty(own, _)
        | AnnotationAxiom::Domain(own, _)
        | AnnotationAxiom::Range(own, _) => AnnotationValue::Iri(own),
    };
    let as_subject = |entity| match entity {
        Entity::Individual(own) if terms.individuals.is_hidden(own) => Some(AnnotationValue::Anonymous(own)),
        _ => terms.texts.find(terms.name_of(entity)).map(AnnotationValue::Iri),
    };
    let names = axioms.iter().flat_map(|own| Operand::signature(&own.axiom, terms)).filter_map(as_subject);
    let used = axioms.iter().flat_map(|own| properties_in(terms, own.annotations)).map(AnnotationValue::Iri);
    let mut subjects: FxHashSet<AnnotationValue> = names.chain(used).collect();
    loop {
        let chosen = all.iter().filter(|own| subjects.contains(&subject(own.axiom))).copied().collect_vec();
        let known = subjects.len();
        for Annotated { axiom, annotations } in &chosen {
            subjects.extend(properties_in(terms, *annotations).into_iter().map(AnnotationValue::Iri));
            if let AnnotationAxiom::Assertion(_, property, value) = *axiom {
                subjects.extend(
                    [AnnotationValue::Iri(property)]
                        .into_iter()
                        .chain(matches!(value, AnnotationValue::Anonymous(_)).then_some(value)),
                );
            }
        }
        if subjects.len() == known {
            return chosen;
        }
    }
}

fn properties_in(terms: &Terms, set: Annotations) -> Vec<Text> {
    terms[set]
        .iter()
        .flat_map(|annotation| {
            [vec![annotation.property], properties_in(terms, annotation.annotations)].concat()
        })
        .collect()
}

/// The ⊥-module of a knowledge base for some names, as a small knowledge base of its own. It has every minimal
/// explanation of why one of those names is below another class, or empty.
pub struct Excerpt {
    /// The module.
    pub kb: Kb,
    /// For each of its statements, the index in the whole.
    pub indexes: Vec<usize>,
}

impl Excerpt {
    /// The module of `kb` for `seeds`, and `claims` in its terms.
    pub fn new(kb: &Kb, seeds: &[Entity], claims: &[Statement]) -> (Self, Vec<Statement>) {
        let indexes = Modules::new(&kb.terms, kb.axioms()).module(seeds, Method::Bottom);
        let mut extractor = Extractor::new(kb);
        extractor.kb.statements =
            indexes.iter().map(|&index| extractor.statement(&kb.statements[index])).collect();
        let claims = claims.iter().map(|claim| extractor.statement(claim)).collect();
        let mut own = extractor.for_display(kb);
        let label = |entity| {
            kb.terms.entities_named(own.terms.name_of(entity)).find_map(|namesake| kb.labels.get(&namesake))
        };
        own.labels = own
            .terms
            .visible_entities()
            .filter_map(|entity| Some((entity, label(entity)?.clone())))
            .collect();
        (Self { kb: own, indexes }, claims)
    }
}
