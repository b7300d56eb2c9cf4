//! Writes Manchester syntax, after "OWL 2 Web Ontology Language: Manchester Syntax".

use std::collections::BTreeSet;
use std::io;

use syntax::EntityKind;
use syntax::vocabulary::{COMPARISONS, RDF, XSD};

use super::functional;
use super::layout::{Frame, Layout, Section};
use super::output::{drain, new_line};
use super::structure::{Element, Keyword, OwlAnnotation, OwlAxiom, Suffix, TRAITS};
use crate::write::error::WriteError;

/// The words that the OWL API takes for keywords in any case, so that no name is written as one of them.
const KEYWORDS: &str = "and or not that some only onlysome value min max exactly self inverse inv o xor true false integer \
    decimal float string double length minlength maxlength pattern langrange class objectproperty dataproperty \
    annotationproperty datatype individual individuals ontology import prefix namespace rule annotations subclassof \
    superclassof equivalentto equivalentclasses equivalentproperties disjointwith disjointclasses disjointproperties \
    disjointunionof subpropertyof superpropertyof subpropertychain haskey facts sameas sameindividual differentfrom \
    differentindividuals type types domain range characteristics inverseof functional inversefunctional symmetric \
    asymmetric antisymmetric transitive reflexive irreflexive valuepartition";

/// Writes one frame for each entity, and returns what the syntax could not say as it stands.
pub fn write(layout: &Layout, out: &mut dyn io::Write) -> Result<Vec<String>, WriteError> {
    let leaves = functional::Printer { prefixes: &layout.prefixes, text: String::new() };
    let mut printer =
        Printer { leaves, keywords: KEYWORDS.split_whitespace().collect(), warnings: BTreeSet::new() };
    printer.header(layout);
    for frame in &layout.frames {
        printer.frame(frame, &layout.axioms(frame))?;
        drain(&mut printer.leaves.text, out)?;
    }
    out.write_all(printer.leaves.text.as_bytes())?;
    Ok(printer.warnings.into_iter().collect())
}

/// Where an axiom goes.
enum Place<'a> {
    /// In a section of the frame of an entity or an expression, with the parts that stand there.
    Section(EntityKind, &'a Element<'a>, &'static str, &'a [Element<'a>]),
    /// After a keyword of its own.
    Alone(&'static str),
}

fn place<'a>(axiom: &'a OwlAxiom) -> Place<'a> {
    use EntityKind::{AnnotationProperty, Class, DataProperty, Datatype, Individual, Property};
    use Keyword::*;
    let parts = &axiom.parts[..];
    let is_pair = parts.len() == 2 && parts[0].construct().is_none();
    let second = |kind, section| Place::Section(kind, &parts[1], section, &parts[..1]);
    let (kind, section) = match axiom.keyword {
        EquivalentClasses if !is_pair => return Place::Alone("EquivalentClasses"),
        DisjointClasses if !is_pair => return Place::Alone("DisjointClasses"),
        EquivalentObjectProperties | EquivalentDataProperties if !is_pair => {
            return Place::Alone("EquivalentProperties");
        }
        DisjointObjectProperties | DisjointDataProperties if !is_pair => {
            return Place::Alone("DisjointProperties");
        }
        SameIndividual if !is_pair => return Place::Alone("SameIndividual"),
        DifferentIndividuals if !is_pair => return Place::Alone("DifferentIndividuals"),
        SubClassOf if !is_pair && parts[1].iri().is_some() => return second(Class, "SuperClassOf"),
        SubObjectPropertyOf if matches!(parts[0], Element::Construct(ObjectPropertyChain, _)) => {
            return second(Property, "SubPropertyChain");
        }
        ClassAssertion => return second(Individual, "Types"),
        AnnotationAssertion => return second(AnnotationProperty, "Annotations"),
        ObjectPropertyAssertion
        | DataPropertyAssertion
        | NegativeObjectPropertyAssertion
        | NegativeDataPropertyAssertion => {
            return second(Individual, "Facts");
        }
        EquivalentClasses => (Class, "EquivalentTo"),
        SubClassOf => (Class, "SubClassOf"),
        DisjointClasses => (Class, "DisjointWith"),
        DisjointUnion => (Class, "DisjointUnionOf"),
        HasKey => (Class, "HasKey"),
        SubAnnotationPropertyOf => (AnnotationProperty, "SubPropertyOf"),
        AnnotationPropertyDomain => (AnnotationProperty, "Domain"),
        AnnotationPropertyRange => (AnnotationProperty, "Range"),
        EquivalentObjectProperties => (Property, "EquivalentTo"),
        SubObjectPropertyOf => (Property, "SubPropertyOf"),
        InverseObjectProperties => (Property, "InverseOf"),
        DisjointObjectProperties => (Property, "DisjointWith"),
        ObjectPropertyDomain => (Property, "Domain"),
        ObjectPropertyRange => (Property, "Range"),
        EquivalentDataProperties => (DataProperty, "EquivalentTo"),
        SubDataPropertyOf => (DataProperty, "SubPropertyOf"),
        DisjointDataProperties => (DataProperty, "DisjointWith"),
        FunctionalDataProperty => (DataProperty, "Characteristics"),
        DataPropertyDomain => (DataProperty, "Domain"),
        DataPropertyRange => (DataProperty, "Range"),
        DatatypeDefinition => (Datatype, "EquivalentTo"),
        SameIndividual => (Individual, "SameAs"),
        DifferentIndividuals => (Individual, "DifferentFrom"),
        keyword if TRAITS.iter().any(|&(_, own)| own == keyword) => (Property, "Characteristics"),
        _ => return Place::Alone("Rule"),
    };
    Place::Section(kind, &parts[0], section, &parts[1..])
}

struct Printer<'a> {
    leaves: functional::Printer<'a>,
    keywords: BTreeSet<&'static str>,
    warnings: BTreeSet<String>,
}

impl Printer<'_> {
    fn put(&mut self, text: &str) {
        self.leaves.text += text;
    }

    fn extension(&mut self, what: &str) {
        self.warnings.insert(format!(
            "Manchester syntax has no {what}; they are written in a form that Protégé may not read"
        ));
    }

    fn header(&mut self, Layout { prefixes, header, .. }: &Layout) {
        prefixes
            .0
            .iter()
            .for_each(|(prefix, namespace)| self.put(&format!("Prefix: {prefix}: <{namespace}>\n")));
        self.put("\nOntology:");
        header.iri.iter().chain(&header.version_iri).for_each(|iri| self.put(&format!(" <{iri}>")));
        header.imports.iter().for_each(|iri| self.put(&format!("\nImport: <{iri}>")));
        self.put("\n");
        if !header.annotations.is_empty() {
            self.put("\n");
            self.annotations(&header.annotations, 0);
        }
    }

    /// Appends the head of a frame.
    fn open(&mut self, kind: EntityKind, annotations: &[OwlAnnotation], subject: &Element) {
        self.put("\n");
        self.put(if kind == EntityKind::Individual { "Individual" } else { kind.keyword() });
        self.put(": ");
        if !annotations.is_empty() {
            self.extension("annotations on declarations");
            self.annotations(annotations, 1);
        }
        if subject.construct().is_some() {
            self.extension("axioms whose subject is an expression");
        }
        self.element(subject);
        self.put("\n");
    }

    fn frame(&mut self, frame: &Frame, axioms: &[OwlAxiom]) -> Result<(), WriteError> {
        let (declarations, axioms) =
            axioms.split_at(axioms.partition_point(|axiom| axiom.keyword == Keyword::Declaration));
        let own = match frame.section {
            Section::Entities(kind) => Some((kind, Element::Entity(kind, frame.iri.clone()))),
            Section::Anonymous(number) => Some((EntityKind::Individual, Element::Anonymous(number))),
            Section::Annotations => {
                self.warnings.insert("Manchester syntax annotates entities only, so other annotated IRIs are declared as annotation properties".into());
                Some((
                    EntityKind::AnnotationProperty,
                    Element::Entity(EntityKind::AnnotationProperty, frame.iri.clone()),
                ))
            }
            Section::General | Section::Rules => None,
        };
        if let Some((kind, subject)) = &own {
            declarations.iter().for_each(|declaration| self.open(*kind, &declaration.annotations, subject));
            if declarations.is_empty() {
                self.open(*kind, &[], subject);
            }
        }
        let mut last = "";
        for axiom in axioms {
            let Place::Section(kind, subject, section, parts) = place(axiom) else { continue };
            if own.is_none() {
                self.open(kind, &[], subject);
            }
            let is_list =
                own.is_some() && !matches!(section, "DisjointUnionOf" | "HasKey" | "SubPropertyChain");
            if std::mem::replace(&mut last, section) == section && is_list {
                self.leaves.text.pop();
                self.put(",");
            } else {
                self.put(&format!("\n    {section}:"));
            }
            new_line(&mut self.leaves.text, 2);
            self.annotations(&axiom.annotations, 2);
            self.item(axiom, parts)?;
            self.put("\n");
        }
        for axiom in axioms {
            let Place::Alone(keyword) = place(axiom) else { continue };
            if keyword == "Rule" && !axiom.annotations.is_empty() {
                self.extension("annotations on rules");
            }
            self.put(&format!("\n{keyword}:\n    "));
            self.annotations(&axiom.annotations, 1);
            self.list(&axiom.parts, if keyword == "Rule" { " -> " } else { ", " }, Self::element);
            self.put("\n");
        }
        Ok(())
    }

    /// Appends what `axiom` says of its subject.
    fn item(&mut self, axiom: &OwlAxiom, parts: &[Element]) -> Result<(), WriteError> {
        use Keyword::*;
        match (axiom.keyword, &axiom.parts[..]) {
            (HasKey, [concept, roles, data]) => {
                let properties = [roles.parts(), data.parts()].concat();
                if properties.is_empty() {
                    return Err(WriteError::text(
                        concept.iri().unwrap_or("HasKey"),
                        "Manchester syntax has no key without properties",
                    ));
                }
                self.list(&properties, ", ", Self::element);
            }
            (keyword, [property, _, value]) if keyword != DisjointUnion => {
                self.put(
                    if matches!(keyword, NegativeObjectPropertyAssertion | NegativeDataPropertyAssertion) {
                        "not "
                    } else {
                        ""
                    },
                );
                self.element(property);
                self.put(" ");
                self.element(value);
            }
            (keyword, [_]) => {
                self.put(keyword.name().trim_end_matches("ObjectProperty").trim_end_matches("DataProperty"))
            }
            _ => self.list(parts, ", ", Self::element),
        }
        Ok(())
    }

    /// Appends `annotations`, if there are any, and starts a new line at `depth`.
    fn annotations(&mut self, annotations: &[OwlAnnotation], depth: usize) {
        for (index, OwlAnnotation { property, value, annotations }) in annotations.iter().enumerate() {
            self.put(if index == 0 { "Annotations:" } else { "," });
            new_line(&mut self.leaves.text, depth + 1);
            self.annotations(annotations, depth + 1);
            self.name(property);
            self.put(" ");
            self.element(value);
        }
        if !annotations.is_empty() {
            new_line(&mut self.leaves.text, depth);
        }
    }

    fn list(&mut self, parts: &[Element], separator: &str, write: fn(&mut Self, &Element)) {
        for (index, part) in parts.iter().enumerate() {
            self.put(if index == 0 { "" } else { separator });
            write(self, part);
        }
    }

    fn enclosed(&mut self, opener: &str, parts: &[Element], closer: &str) {
        self.put(opener);
        self.list(parts, ", ", Self::element);
        self.put(closer);
    }

    fn name(&mut self, iri: &str) {
        let is_word = |local: &str| {
            local.starts_with(char::is_alphabetic) && !self.keywords.contains(&*local.to_ascii_lowercase())
        };
        match self.leaves.prefixes.split(iri) {
            Some(("", local)) if is_word(local) => self.put(local),
            Some(("", _)) | None => self.leaves.text.extend(["<", iri, ">"]),
            Some((prefix, local)) => self.leaves.text.extend([prefix, ":", local]),
        }
    }

    /// Appends `element`, in parentheses unless it has an end of its own.
    fn operand(&mut self, element: &Element) {
        use Keyword::{DataOneOf, DatatypeRestriction, ObjectInverseOf, ObjectOneOf};
        match element.construct() {
            None | Some((ObjectOneOf | DataOneOf | DatatypeRestriction | ObjectInverseOf, _)) => {
                self.element(element)
            }
            _ => self.enclosed("(", std::slice::from_ref(element), ")"),
        }
    }

    fn element(&mut self, element: &Element) {
        let is_integer = |text: &str| text.parse::<i32>().is_ok_and(|number| number.to_string() == text);
        match element {
            Element::Entity(_, iri) => self.name(iri),
            Element::Iri(iri) => self.leaves.text.extend(["<", iri, ">"]),
            Element::Literal(text, Suffix::Datatype(datatype))
                if datatype.strip_prefix(XSD) == Some("integer") && is_integer(text) =>
            {
                self.put(text)
            }
            Element::Literal(text, Suffix::Datatype(datatype)) => {
                self.leaves.element(&Element::Literal(text.clone(), Suffix::Plain));
                self.put("^^");
                self.name(datatype);
            }
            Element::Construct(keyword, parts) => self.construct(*keyword, parts),
            _ => self.leaves.element(element),
        }
    }

    fn construct(&mut self, keyword: Keyword, parts: &[Element]) {
        use Keyword::*;
        match keyword {
            ObjectIntersectionOf | DataIntersectionOf => self.list(parts, " and ", Self::operand),
            ObjectUnionOf | DataUnionOf => self.list(parts, " or ", Self::operand),
            ObjectComplementOf | DataComplementOf => {
                self.put("not ");
                self.operand(&parts[0]);
            }
            ObjectOneOf | DataOneOf => self.enclosed("{", parts, "}"),
            ObjectSomeValuesFrom | DataSomeValuesFrom => self.list(parts, " some ", Self::operand),
            ObjectAllValuesFrom | DataAllValuesFrom => self.list(parts, " only ", Self::operand),
            ObjectHasValue | DataHasValue => self.list(parts, " value ", Self::operand),
            ObjectHasSelf => self.enclosed("", parts, " Self"),
            ObjectMinCardinality | DataMinCardinality => self.count(" min ", keyword, parts),
            ObjectMaxCardinality | DataMaxCardinality => self.count(" max ", keyword, parts),
            ObjectExactCardinality | DataExactCardinality => self.count(" exactly ", keyword, parts),
            ObjectInverseOf => self.enclosed("inverse (", parts, ")"),
            ObjectPropertyChain => self.list(parts, " o ", Self::element),
            DatatypeRestriction => {
                self.element(&parts[0]);
                self.enclosed("[", &parts[1..], "]");
            }
            FacetRestriction => {
                let iri = parts[0].iri().unwrap_or_default();
                let local = iri.strip_prefix(XSD).filter(|local| {
                    local.chars().all(char::is_alphabetic) && !matches!(*local, "" | "langRange")
                });
                match local.or(iri.strip_prefix(RDF).filter(|&local| local == "langRange")) {
                    Some(local) => self.put(
                        COMPARISONS.iter().find(|(_, name)| *name == local).map_or(local, |(sign, _)| sign),
                    ),
                    None => self.element(&parts[0]),
                }
                self.enclosed(" ", &parts[1..], "");
            }
            Variable => self.enclosed("?", parts, ""),
            SameIndividualAtom => self.enclosed("SameAs(", parts, ")"),
            DifferentIndividualsAtom => self.enclosed("DifferentFrom(", parts, ")"),
            ClassAtom | DataRangeAtom | ObjectPropertyAtom | DataPropertyAtom | BuiltInAtom => {
                self.operand(&parts[0]);
                self.enclosed("(", &parts[1..], ")");
            }
            _ => self.enclosed("", parts, ""),
        }
    }

    fn count(&mut self, word: &str, keyword: Keyword, parts: &[Element]) {
        self.element(&parts[1]);
        self.enclosed(word, &parts[..1], " ");
        match parts.get(2) {
            Some(filler) => self.operand(filler),
            None => self.put(if keyword.name().starts_with("Data") { "rdfs:Literal" } else { "owl:Thing" }),
        }
    }
}
