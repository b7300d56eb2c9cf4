//! The clauses of OBO that have no logical meaning.

use std::borrow::Cow;

use rustc_hash::FxHashSet;
use syntax::vocabulary::{BOOLEAN, COMMENT, DEPRECATED, LABEL};
use syntax::{Annotation, AnnotationAxiom, Annotations, EntityKind, Terms};

use super::clause::{Clause, Qualifiers, Scanner, Xref};
use crate::obo::{
    self, Identifiers, LOGICAL_QUALIFIERS, OBSOLESCENCE_REASON, REPLACED_BY, SCOPES, TERMS_MERGED,
};
use crate::read::sink::{Sink, Written};

/// Turns clauses into annotations.
pub(super) struct Annotator<'a> {
    pub identifiers: &'a Identifiers,
    pub terms: &'a mut Terms,
    pub sink: &'a mut Sink,
    /// The labels of the properties of the tags that have been used.
    pub labelled: FxHashSet<&'static str>,
}

/// The value of an annotation.
enum Value<'a> {
    Iri(String),
    String(Cow<'a, str>),
    Typed(Cow<'a, str>, Cow<'static, str>),
}

impl Value<'_> {
    fn written(&self) -> Written<'_> {
        match self {
            Self::Iri(iri) => Written::Iri(iri),
            Self::String(text) => Written::string(text),
            Self::Typed(text, datatype) => Written::literal(text, "", Some(datatype)),
        }
    }
}

impl Annotator<'_> {
    /// The property of `tag`, which gets its label at its first use.
    fn property(&mut self, tag: &str) -> Cow<'static, str> {
        let property = obo::property_of(tag);
        if let Some(label) = obo::label_of(tag).filter(|&label| self.labelled.insert(label)) {
            self.assert(&property, LABEL, Written::string(label));
        }
        property
    }

    fn assert(&mut self, subject: &str, property: &str, value: Written) {
        self.sink.annotate(self.terms, Written::Iri(subject), property, value, Annotations::NONE);
    }

    /// Says of `subject` what a clause `tag: text` would.
    pub fn imply(&mut self, subject: &str, tag: &str, text: &str) {
        let property = self.property(tag);
        self.assert(subject, &property, Written::string(text));
    }

    fn annotation(&mut self, tag: &str, value: Written, annotations: Annotations) -> Annotation {
        let property = if tag.contains(':') { self.identifiers.iri(tag).into() } else { self.property(tag) };
        self.sink.annotation(self.terms, &property, value, annotations)
    }

    /// The annotations `own`, and those that `qualifiers` make.
    pub fn set(&mut self, mut own: Vec<Annotation>, qualifiers: &Qualifiers) -> Annotations {
        if !self.sink.keeps_annotations {
            return Annotations::NONE;
        }
        for (key, value) in qualifiers.iter().filter(|(key, _)| !LOGICAL_QUALIFIERS.contains(&&**key)) {
            own.push(self.annotation(key, Written::string(value), Annotations::NONE));
        }
        self.terms.annotations(own)
    }

    fn description(&mut self, description: Option<Cow<str>>) -> Vec<Annotation> {
        description
            .iter()
            .map(|text| self.annotation("name", Written::string(text), Annotations::NONE))
            .collect()
    }

    fn xrefs(&mut self, xrefs: Vec<Xref>) -> Vec<Annotation> {
        let annotate = |(id, description): Xref| {
            let description = self.description(description);
            let description = self.terms.annotations(description);
            self.annotation("xref", Written::string(&id), description)
        };
        xrefs.into_iter().map(annotate).collect()
    }

    /// The property, the value and the annotations of what `clause` says.
    fn read<'c>(&mut self, clause: &Clause<'c>) -> (Cow<'static, str>, Value<'c>, Annotations) {
        let (mut scanner, mut own) = (clause.scanner(), Vec::new());
        let (property, value) = self.structured(clause.tag, &mut scanner, &mut own).unwrap_or_else(|| {
            scanner = clause.scanner();
            let text = scanner.text();
            let is_truth = obo::is_boolean(clause.tag) && matches!(&*text, "true" | "false");
            (
                self.property(clause.tag),
                if is_truth { Value::Typed(text, BOOLEAN.into()) } else { Value::String(text) },
            )
        });
        (property, value, self.set(own, &scanner.qualifiers().unwrap_or_default()))
    }

    /// The property and the value of a clause that is more than free text. Its parts annotate it, in `own`.
    fn structured<'c>(
        &mut self,
        tag: &str,
        scanner: &mut Scanner<'c>,
        own: &mut Vec<Annotation>,
    ) -> Option<(Cow<'static, str>, Value<'c>)> {
        Some(match tag {
            "xref" => {
                let (id, description) = scanner.xref(false);
                *own = self.description(description);
                (self.property(tag), Value::String(id))
            }
            "synonym" | "exact_synonym" | "narrow_synonym" | "broad_synonym" | "related_synonym" => {
                let (text, words) = (scanner.quoted()?, [scanner.word(), scanner.word()]);
                *own = self.xrefs(scanner.xrefs());
                let mut scope = tag.strip_suffix("_synonym").unwrap_or("related").to_ascii_uppercase();
                for word in words.into_iter().flatten() {
                    if SCOPES.contains(&&*word) {
                        scope = word.into();
                    } else {
                        let synonym_type = self.identifiers.iri(&word);
                        own.push(self.annotation(
                            "has_synonym_type",
                            Written::Iri(&synonym_type),
                            Annotations::NONE,
                        ));
                    }
                }
                (self.property(&scope), Value::String(text))
            }
            "subset" => (self.property(tag), Value::Iri(self.identifiers.iri(&scanner.text()))),
            "remark" => (COMMENT.into(), Value::String(scanner.text())),
            "property_value" => {
                let property = self.identifiers.iri(&scanner.quoted().or_else(|| scanner.word())?);
                let value = match (scanner.quoted(), scanner.word(), scanner.word()) {
                    (Some(text), Some(datatype), _) | (None, Some(text), Some(datatype)) => {
                        Value::Typed(text, self.identifiers.iri(&datatype).into())
                    }
                    (Some(text), None, _) => Value::String(text),
                    (None, id, _) => Value::Iri(self.identifiers.iri(&id?)),
                };
                (property.into(), value)
            }
            _ if obo::is_definition(tag) => {
                let text = scanner.quoted()?;
                *own = self.xrefs(scanner.xrefs());
                (self.property(tag), Value::String(text))
            }
            _ => return None,
        })
    }

    /// Takes in a clause in the stanza of `subject`.
    pub fn clause(&mut self, subject: &str, kind: EntityKind, clause: &Clause) {
        if !self.sink.keeps_annotations {
            match clause.tag {
                "name" => self.sink.label(subject, &clause.text(), ""),
                "is_obsolete" => self.assert(subject, DEPRECATED, Written::Typed(&clause.text(), BOOLEAN)),
                _ => self.sink.dropped_annotations |= clause.tag != "id",
            }
            return;
        }
        if clause.tag == "alt_id" && matches!(kind, EntityKind::Class | EntityKind::Property) {
            let merged = self.identifiers.iri(&clause.text());
            self.sink.declare(self.terms, kind, &merged, Annotations::NONE, clause.line);
            self.assert(&merged, DEPRECATED, Written::Typed("true", BOOLEAN));
            self.assert(&merged, REPLACED_BY, Written::Iri(subject));
            self.assert(&merged, OBSOLESCENCE_REASON, Written::Iri(TERMS_MERGED));
            if kind == EntityKind::Property {
                return;
            }
        }
        let (property, value, annotations) = self.read(clause);
        self.sink.annotate(self.terms, Written::Iri(subject), &property, value.written(), annotations);
    }

    /// Takes in a clause of the header.
    pub fn header(&mut self, clause: &Clause) {
        if !self.sink.keeps_annotations {
            self.sink.dropped_annotations |= clause.tag != "format-version";
            return;
        }
        let mut scanner = clause.scanner();
        if let ("subsetdef" | "synonymtypedef", Some(id)) = (clause.tag, scanner.word()) {
            let (own, parent) = (self.identifiers.iri(&id), self.property(clause.tag));
            if let Some(text) = scanner.quoted() {
                self.imply(&own, if clause.tag == "subsetdef" { "comment" } else { "name" }, &text);
            }
            if let Some(scope) = scanner.word() {
                let (property, scope) = (self.property("scope"), self.property(&scope));
                self.assert(&own, &property, Written::Iri(&scope));
            }
            let annotations = self.set(Vec::new(), &scanner.qualifiers().unwrap_or_default());
            self.sink.declare(
                self.terms,
                EntityKind::AnnotationProperty,
                &own,
                Annotations::NONE,
                clause.line,
            );
            return self.sub_property(&own, &parent, annotations);
        }
        let (property, value, annotations) = self.read(clause);
        let annotation = self.sink.annotation(self.terms, &property, value.written(), annotations);
        self.sink.header.push(annotation);
    }

    /// Puts one annotation property below another.
    pub fn sub_property(&mut self, own: &str, parent: &str, annotations: Annotations) {
        self.sink.dropped_annotations = true;
        if self.sink.keeps_annotations {
            let axiom =
                AnnotationAxiom::SubProperty(self.terms.texts.intern(own), self.terms.texts.intern(parent));
            self.sink.keep(self.terms, axiom, annotations);
        }
    }
}
