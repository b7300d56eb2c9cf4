//! The stanzas of OBO.

use rustc_hash::FxHashMap;
use syntax::EntityKind;
use syntax::vocabulary::{BOOLEAN, DEPRECATED};

use super::clauses::{Clause, Clauses, plain, quoted, tag_of};
use super::header::unwrap_definition;
use crate::obo::{self, OBSOLESCENCE_REASON, REPLACED_BY, SCOPES, TERMS_MERGED};
use crate::write::owl::layout::{Frame, Layout, Section};
use crate::write::owl::structure::{Element, Keyword, OwlAxiom, Suffix};

/// The order of the tags in a stanza.
#[rustfmt::skip]
const ORDER: [&str; 41] = [
    "is_anonymous", "name", "namespace", "alt_id", "def", "comment", "subset", "synonym", "xref", "builtin", "domain", "range",
    "holds_over_chain", "is_anti_symmetric", "is_cyclic", "is_reflexive", "is_symmetric", "is_asymmetric", "is_transitive",
    "is_functional", "is_inverse_functional", "is_a", "intersection_of", "union_of", "equivalent_to", "disjoint_from",
    "inverse_of", "transitive_over", "equivalent_to_chain", "disjoint_over", "relationship", "property_value", "is_obsolete",
    "replaced_by", "consider", "created_by", "creation_date", "expand_assertion_to", "expand_expression_to", "is_metadata_tag",
    "is_class_level",
];

/// The body of a document, and what its header must hold.
pub(super) struct Stanzas<'a> {
    layout: &'a Layout<'a>,
    clauses: &'a Clauses<'a>,
    default_namespace: Option<&'a str>,
    view: Option<String>,
    /// The class that each alternative identifier belongs to.
    merged: FxHashMap<String, &'a str>,
    /// The clauses of general axioms, by the class that they narrow.
    general: FxHashMap<String, Vec<Clause<'static>>>,
    pub text: String,
    /// The clauses `subsetdef` and `synonymtypedef`.
    pub definitions: Vec<Clause<'static>>,
    /// The axioms without clauses.
    pub rest: Vec<OwlAxiom<'a>>,
}

/// The property and the value of an assertion without annotations.
fn bare_assertion<'e>(axiom: &'e OwlAxiom<'e>) -> Option<(&'e str, &'e Element<'e>)> {
    let is_bare = axiom.keyword == Keyword::AnnotationAssertion && axiom.annotations.is_empty();
    is_bare.then(|| (axiom.parts[0].iri().unwrap_or_default(), &axiom.parts[2]))
}

/// Whether `axiom` is one of the three that say that its subject is merged into a name that `is_target`.
fn says_merged(axiom: &OwlAxiom, is_target: impl Fn(&str) -> bool) -> bool {
    match bare_assertion(axiom) {
        Some((DEPRECATED, Element::Literal(text, Suffix::Datatype(datatype)))) => {
            text == "true" && datatype == BOOLEAN
        }
        Some((REPLACED_BY, Element::Iri(target))) => is_target(target),
        Some((OBSOLESCENCE_REASON, Element::Iri(reason))) => reason == TERMS_MERGED,
        _ => false,
    }
}

impl<'a> Stanzas<'a> {
    pub fn new(
        layout: &'a Layout<'a>,
        clauses: &'a Clauses<'a>,
        default_namespace: Option<&'a str>,
        view: Option<String>,
    ) -> Self {
        let (merged, general, text, definitions, rest) = Default::default();
        Self { layout, clauses, default_namespace, view, merged, general, text, definitions, rest }
    }

    /// Writes the terms, and then the relations.
    pub fn write(&mut self, is_relation: impl Fn(EntityKind, &str) -> bool) {
        let (layout, clauses) = (self.layout, self.clauses);
        let frames = |section| layout.frames.iter().filter(move |frame| frame.section == section);
        let has_id = |frame: &&Frame| !frame.is_built_in() && clauses.id_of(&frame.iri).is_some();
        let (classes, alt_id) = (Section::Entities(EntityKind::Class), obo::property_of("alt_id"));
        for frame in frames(classes).filter(has_id) {
            self.merged.extend(
                layout.texts(frame, &alt_id).into_iter().map(|id| (clauses.ids.iri(id), &*frame.iri)),
            );
        }
        for axiom in frames(Section::General).flat_map(|frame| layout.axioms(frame)) {
            let narrowed = clauses.narrowed(&axiom.parts[0]).filter(|_| axiom.keyword == Keyword::SubClassOf);
            let own =
                narrowed.map(|(own, _)| own).filter(|own| clauses.id(&Element::Iri((*own).into())).is_some());
            match own.and_then(|own| Some((own.to_owned(), clauses.logical(&axiom)?))) {
                Some((own, lines)) => self.general.entry(own).or_default().extend(lines),
                None => self.rest.push(axiom),
            }
        }
        for frame in frames(classes)
            .chain(layout.frames.iter().filter(|frame| ![classes, Section::General].contains(&frame.section)))
        {
            let mut axioms = layout.axioms(frame);
            if let Some(relation) = &self.view {
                axioms.iter_mut().for_each(|axiom| _ = unwrap_definition(axiom, relation));
            }
            match frame.section {
                Section::Entities(kind)
                    if has_id(&frame) && (kind == EntityKind::Class || is_relation(kind, &frame.iri)) =>
                {
                    self.stanza(kind, frame, &mut axioms);
                }
                Section::Entities(EntityKind::AnnotationProperty) => _ = self.definition(frame, &mut axioms),
                _ => {}
            }
            let is_needless = |axiom: &OwlAxiom| {
                axiom.keyword == Keyword::Declaration && axiom.annotations.is_empty() && frame.is_mentioned
            };
            self.rest.extend(axioms.into_iter().filter(|axiom| !is_needless(axiom)));
        }
    }

    /// Takes the axioms that a `subsetdef` or a `synonymtypedef` says out of `axioms`.
    fn definition(&mut self, frame: &Frame, axioms: &mut Vec<OwlAxiom>) -> Option<()> {
        let find = |is_it: &dyn Fn(&str, &Element) -> bool| {
            axioms.iter().position(|axiom| {
                bare_assertion(axiom)
                    .is_some_and(|(property, value)| tag_of(property).is_some_and(|tag| is_it(tag, value)))
            })
        };
        let (parent, tag) = axioms.iter().enumerate().find_map(|(at, axiom)| {
            let tag = tag_of(
                axiom.parts.get(1).filter(|_| axiom.keyword == Keyword::SubAnnotationPropertyOf)?.iri()?,
            )?;
            Some((at, ["subsetdef", "synonymtypedef"].into_iter().find(|&own| own == tag)?))
        })?;
        let described = if tag == "subsetdef" { "comment" } else { "name" };
        let description = find(&|tag, value| tag == described && plain(value).is_some())?;
        let scope_of =
            |value: &Element| SCOPES.into_iter().find(|scope| value.iri().and_then(tag_of) == Some(scope));
        let scope =
            find(&|own, value| tag == "synonymtypedef" && own == "scope" && scope_of(value).is_some());
        let mut value =
            format!("{} {}", self.clauses.id_of(&frame.iri)?, quoted(plain(&axioms[description].parts[2])?));
        let word = scope.and_then(|at| scope_of(&axioms[at].parts[2]));
        value.extend(word.into_iter().flat_map(|word| [" ", word]));
        self.definitions.push((tag, self.clauses.qualified(value, Vec::new(), &axioms[parent].annotations)?));
        word.into_iter().flat_map(|word| [word, "scope"]).for_each(|tag| self.clauses.note(tag));
        let mut index = 0..;
        axioms.retain(|_| ![Some(parent), Some(description), scope].contains(&index.next()));
        Some(())
    }

    /// Writes the stanza of `frame` if it needs one, and takes what that says out of `axioms`.
    fn stanza(&mut self, kind: EntityKind, frame: &Frame, axioms: &mut Vec<OwlAxiom>) {
        let Some((id, written_id)) = self.clauses.ids.of(&frame.iri).zip(self.clauses.id_of(&frame.iri))
        else {
            return;
        };
        let is_declaration =
            |axiom: &OwlAxiom| axiom.keyword == Keyword::Declaration && axiom.annotations.is_empty();
        let general = self.general.remove(&*frame.iri).unwrap_or_default();
        if general.is_empty()
            && axioms.len() == 4
            && axioms[1..].iter().all(|axiom| says_merged(axiom, |_| true))
        {
            // An `alt_id` says all of this. Without one, a stanza would say more.
            let target = self
                .merged
                .get(&*frame.iri)
                .filter(|_| kind == EntityKind::Class && is_declaration(&axioms[0]));
            if target.is_some_and(|target| {
                axioms[1..].iter().all(|axiom| says_merged(axiom, |own| own == *target))
            }) {
                axioms.clear();
            }
            return;
        }
        if general.is_empty() && frame.is_mentioned && axioms.iter().all(is_declaration) {
            return;
        }
        let namespaces = self.layout.texts(frame, &obo::property_of("namespace"));
        let is_implied = |axiom: &OwlAxiom| match bare_assertion(axiom)
            .and_then(|(property, value)| tag_of(property).zip(plain(value)))
        {
            Some(("id", own)) => own == id,
            Some(("shorthand", own)) => own == id && self.clauses.ids.shorthands.contains(&*frame.iri),
            Some(("namespace", own)) => Some(own) == self.default_namespace && namespaces.len() == 1,
            _ => is_declaration(axiom),
        };
        let all = std::mem::take(axioms);
        let mut lines: Vec<Clause> = general;
        let mut is_said = Vec::with_capacity(all.len());
        for axiom in &all {
            let own = if is_implied(axiom) { Some(Vec::new()) } else { self.clauses_of(kind, axiom, &lines) };
            is_said.push(own.map(|own| lines.extend(own)).is_some());
        }
        self.clauses.ids.shorthands.get(&*frame.iri).into_iter().for_each(|_| self.clauses.note("shorthand"));
        self.default_namespace.into_iter().for_each(|_| self.clauses.note("namespace"));
        lines.sort_by_cached_key(|&(tag, _)| ORDER.iter().position(|&own| own == tag));
        self.text.extend([
            if kind == EntityKind::Class { "\n[Term]\nid: " } else { "\n[Typedef]\nid: " },
            &written_id,
            "\n",
        ]);
        self.text.extend(lines.iter().flat_map(|(tag, value)| [tag, ": ", value, "\n"]));
        drop(lines);
        axioms.extend(all.into_iter().zip(is_said).filter(|(_, is_said)| !is_said).map(|(axiom, _)| axiom));
    }

    /// The clauses for `axiom` in a stanza that has `lines` so far. Some tags may make only one statement.
    fn clauses_of<'e>(
        &self,
        kind: EntityKind,
        axiom: &'e OwlAxiom,
        lines: &[Clause],
    ) -> Option<Vec<Clause<'e>>> {
        let is_taken = |tag: &str| {
            matches!(tag, "name" | "def" | "comment" | "namespace" | "intersection_of" | "union_of")
                && lines.iter().any(|(own, _)| *own == tag)
        };
        let (Keyword::AnnotationAssertion, [property, _, value]) = (axiom.keyword, &axiom.parts[..]) else {
            return self.clauses.logical(axiom).filter(|own| !is_taken(own[0].0));
        };
        let property = property.iri()?;
        let tagged = tag_of(property)
            .filter(|tag| !is_taken(tag))
            .and_then(|tag| self.clauses.tagged(kind, tag, value, &axiom.annotations));
        tagged
            .or_else(|| self.clauses.property_value(property, value, &axiom.annotations))
            .map(|clause| vec![clause])
    }
}
