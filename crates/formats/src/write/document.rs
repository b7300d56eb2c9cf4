//! Whole documents, in any syntax.

use std::io;

use itertools::Itertools;
use syntax::{Annotated, Annotations, Axiom, Entity, Extractor, Kb, Ontology, Statement};

use super::error::WriteError;
use super::owl::layout::Layout;
use super::owl::structure::Structure;
use super::owl::{functional, manchester, obo, rdf, xml};
use super::{declarable, dl, inexpressible, labels};

/// A syntax that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    /// The `.dl` syntax, which can express every logical axiom, and of annotations only labels.
    Dl,
    /// OWL 2 functional syntax.
    Functional,
    /// Functional syntax as a plain list: no comments, and declarations in the order of the input.
    FunctionalListing,
    /// OWL/XML.
    OwlXml,
    /// Manchester syntax.
    Manchester,
    /// OWL 2 as Turtle.
    Turtle,
    /// OWL 2 as RDF/XML.
    RdfXml,
    /// OWL 2 as N-Triples.
    NTriples,
    /// OWL 2 as JSON-LD.
    JsonLd,
    /// The OBO flat file format.
    Obo,
}

const ONLY_LABELS: &str = "of the annotations, only one label for each name is written";

/// Writes the statements of `kb` as one document, with the annotations of all its inputs and imports if it has
/// kept those, and else with its labels. Returns warnings on what the syntax could not hold.
pub fn write(kb: &Kb, syntax: Syntax, out: &mut dyn io::Write) -> Result<Vec<String>, WriteError> {
    let is_partial =
        kb.dropped_annotations || (syntax == Syntax::Dl && kb.ontologies.iter().any(has_annotations));
    let mut warnings = if syntax == Syntax::Dl {
        out.write_all(dl::document(kb)?.as_bytes()).map(|()| Vec::new())?
    } else {
        let mut ontology = kb.as_ontology();
        ontology.axioms.extend(declarable(&kb.terms).map(Axiom::Declare).map(Annotated::from));
        let labelled =
            labels(kb).map(|(entity, _)| entity).take_while(|_| kb.ontologies.is_empty()).collect_vec();
        write_owl(kb, &ontology, &labelled, syntax, out)?
    };
    warnings.extend(is_partial.then(|| ONLY_LABELS.into()));
    Ok(warnings)
}

/// Writes `ontology`, which is in the terms of `kb`, and returns warnings on what the syntax could not hold.
///
/// An axiom that OWL lacks is found before anything is written. A string that XML cannot hold is found on the way.
pub fn write_ontology(
    kb: &Kb,
    ontology: &Ontology,
    syntax: Syntax,
    out: &mut dyn io::Write,
) -> Result<Vec<String>, WriteError> {
    if syntax != Syntax::Dl {
        return write_owl(kb, ontology, &[], syntax, out);
    }
    let mut extractor = Extractor::new(kb);
    for Annotated { axiom, .. } in &ontology.axioms {
        let copy = extractor.statement(&Statement { axiom: axiom.clone(), origin: None });
        extractor.kb.statements.push(copy);
    }
    let mut copy = extractor.kb;
    let label = |entity| {
        kb.terms.entities_named(copy.terms.name_of(entity)).find_map(|own| kb.labels.get(&own)).cloned()
    };
    copy.labels = copy.terms.visible_entities().filter_map(|entity| Some((entity, label(entity)?))).collect();
    (copy.prefixes, copy.iri, copy.dropped_annotations) =
        (kb.prefixes.clone(), ontology.iri.clone(), has_annotations(ontology));
    let mut text = Vec::new();
    let warnings = write(&copy, syntax, &mut text)?;
    out.write_all(&text)?;
    ontology.imports.iter().try_for_each(|iri| out.write_all(dl::import(kb, iri).as_bytes()))?;
    Ok(warnings)
}

/// A text that two axioms, of one knowledge base or of two, share just when they differ at most in the order of
/// operands that are a set.
pub fn structural_key(kb: &Kb, axiom: &Axiom) -> String {
    let annotated = Annotated::from(axiom.clone());
    match Structure(&kb.terms).axioms(&annotated) {
        Ok(trees) => format!("{trees:?}"),
        Err(_) => super::show_axiom(kb, axiom, super::NameStyle::Prefixed),
    }
}

fn has_annotations(ontology: &Ontology) -> bool {
    let mut sets = ontology.axioms.iter().map(|axiom| axiom.annotations).chain([ontology.annotations]);
    !ontology.annotation_axioms.is_empty() || sets.any(|set| set != Annotations::NONE)
}

fn write_owl(
    kb: &Kb,
    ontology: &Ontology,
    labelled: &[Entity],
    syntax: Syntax,
    out: &mut dyn io::Write,
) -> Result<Vec<String>, WriteError> {
    let layout = Layout::new(kb, ontology, labelled).map_err(|(axiom, cause)| {
        let statement = kb.statements.iter().find(|statement| statement.axiom == *axiom);
        inexpressible(kb, axiom, statement.and_then(|statement| statement.origin), cause)
    })?;
    match syntax {
        Syntax::Manchester => return manchester::write(&layout, out),
        Syntax::Obo => return Ok(obo::write(&layout, out)?),
        Syntax::Functional | Syntax::Dl => functional::write(&layout, out)?,
        Syntax::FunctionalListing => {
            let entities = declarable(&kb.terms).map(|entity| Structure(&kb.terms).entity(entity));
            functional::write_listing(&layout, entities, out)?
        }
        Syntax::OwlXml => xml::write(&layout, out)?,
        Syntax::Turtle => rdf::write(&layout, rdf::Turtle(&layout.prefixes), out)?,
        Syntax::RdfXml => rdf::write(&layout, rdf::RdfXml::new(&layout), out)?,
        Syntax::NTriples => rdf::write(&layout, rdf::NTriples::default(), out)?,
        Syntax::JsonLd => rdf::write(&layout, rdf::JsonLd::default(), out)?,
    }
    Ok(Vec::new())
}
