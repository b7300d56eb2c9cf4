//! The clauses that say what an axiom does, where OBO has any.

use std::cell::{Cell, RefCell};

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::EntityKind;
use syntax::vocabulary::{BOOLEAN, LABEL, NOTHING, THING, XSD};

use super::ids::Ids;
use crate::obo::{self, LOGICAL_QUALIFIERS, OBO_IN_OWL, REVERSIBLE_CHAIN, SCOPES, TAGS};
use crate::write::owl::output::push_escaped;
use crate::write::owl::structure::{self, Element, Keyword, OwlAnnotation, OwlAxiom, Suffix};

/// A tag with all that follows it on its line.
pub(super) type Clause<'a> = (&'a str, String);

/// The keys and values in braces.
type Qualifiers = Vec<(String, String)>;

/// `raw` with a backslash before each of `marks`, and before what would end a line.
pub(super) fn escaped(raw: &str, marks: &str) -> String {
    let mut text = String::with_capacity(raw.len() + 2);
    push_escaped(
        &mut text,
        raw,
        |byte| byte == b'\\' || byte < b' ' || marks.as_bytes().contains(&byte),
        |next| match next {
            '\n' | '\r' => Some("\\n".to_owned()),
            '\t' => Some("\\t".to_owned()),
            _ => (next == '\\' || marks.contains(next)).then(|| format!("\\{next}")),
        },
    );
    text
}

pub(super) fn quoted(raw: &str) -> String {
    ["\"", &escaped(raw, "\""), "\""].concat()
}

/// `raw` as free text, unless a reader would trim it.
pub(super) fn unquoted(raw: &str) -> Option<String> {
    (!raw.is_empty() && raw.trim() == raw).then(|| escaped(raw, "!{}"))
}

/// The tag of an annotation property.
pub(super) fn tag_of(property: &str) -> Option<&str> {
    let is_tag = |tag: &&str| {
        !tag.is_empty()
            && tag.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte))
            && obo::property_of(tag) == property
    };
    let listed = TAGS.iter().find(|(_, iri, _)| *iri == property).map(|&(tag, ..)| tag);
    listed.or_else(|| property.strip_prefix(OBO_IN_OWL).filter(is_tag))
}

/// The text of a string without a language.
pub(super) fn plain<'a>(value: &'a Element) -> Option<&'a str> {
    if let Element::Literal(text, Suffix::Plain) = value { Some(text) } else { None }
}

/// Makes the clauses of one document.
pub(super) struct Clauses<'a> {
    pub ids: Ids<'a>,
    pub labels: FxHashMap<&'a str, &'a str>,
    /// The relations that join classes taken as individuals.
    pub class_level: FxHashSet<&'a str>,
    /// The labels that a reader gives to the properties of the tags that have been written.
    pub implied_labels: RefCell<FxHashSet<&'static str>>,
    /// How many strings have been written without their `@en`.
    pub untagged: Cell<usize>,
}

impl Clauses<'_> {
    /// Notes that `tag` is written.
    pub fn note(&self, tag: &str) {
        self.implied_labels.borrow_mut().extend(obo::label_of(tag));
    }

    /// The identifier of a name, as it is written.
    pub fn id(&self, element: &Element) -> Option<String> {
        self.id_of(element.iri().filter(|&iri| iri != THING && iri != NOTHING)?)
    }

    pub fn id_of(&self, iri: &str) -> Option<String> {
        self.ids.of(iri).filter(|id| !id.starts_with(['[', '"'])).map(|id| escaped(&id, "!{"))
    }

    /// `value` with `own` qualifiers and those for `annotations`.
    pub fn qualified<'e>(
        &self,
        mut value: String,
        mut own: Qualifiers,
        annotations: impl IntoIterator<Item = &'e OwlAnnotation<'e>>,
    ) -> Option<String> {
        let logical = own.len();
        for OwlAnnotation { property, value, annotations } in annotations {
            let tag = tag_of(property).filter(|tag| !LOGICAL_QUALIFIERS.contains(tag));
            let key =
                tag.map(str::to_owned).or_else(|| self.ids.of(property).filter(|id| id.contains(':')))?;
            own.push((escaped(&key, "={},"), plain(value).filter(|_| annotations.is_empty())?.into()));
        }
        own[logical..].iter().for_each(|(key, _)| self.note(key));
        if !own.is_empty() {
            value += &format!(
                " {{{}}}",
                own.iter().map(|(key, value)| format!("{key}={}", quoted(value))).join(", ")
            );
        }
        Some(value)
    }

    /// A clause that names `names`, with their labels in a comment.
    fn link<'t>(
        &self,
        tag: &'t str,
        names: &[&Element],
        own: Qualifiers,
        annotations: &[OwlAnnotation],
    ) -> Option<Clause<'t>> {
        let ids: Option<Vec<_>> = names.iter().map(|name| self.id(name)).collect();
        let mut value = self.qualified(ids?.join(" "), own, annotations)?;
        if let Some(label) = names.last().and_then(|name| self.labels.get(name.iri()?)) {
            value.extend([" ! ", &escaped(label, "")]);
        }
        Some((tag, value))
    }

    /// The names and the qualifiers of a class or of a restriction.
    fn operand<'e>(&self, concept: &'e Element<'e>) -> Option<(Vec<&'e Element<'e>>, Qualifiers)> {
        use Keyword::*;
        let Some((keyword, parts)) = concept.construct() else { return Some((vec![concept], Vec::new())) };
        let is_class_level =
            parts.first().and_then(Element::iri).is_some_and(|iri| self.class_level.contains(iri));
        let one = |key: &str, value: &dyn ToString| vec![(key.to_owned(), value.to_string())];
        Some(match (keyword, parts) {
            (ObjectSomeValuesFrom, [role, filler]) if !is_class_level => (vec![role, filler], Vec::new()),
            (ObjectHasValue, [role, value]) if is_class_level => (vec![role, value], Vec::new()),
            (ObjectAllValuesFrom, [role, Element::Construct(ObjectComplementOf, filler)]) => {
                (vec![role, &filler[0]], one("cardinality", &0))
            }
            (ObjectAllValuesFrom, [role, filler]) => (vec![role, filler], one("all_only", &true)),
            (ObjectMinCardinality, [Element::Number(count @ 1..), role, filler]) => {
                (vec![role, filler], one("minCardinality", count))
            }
            (ObjectMaxCardinality, [Element::Number(count @ 1..), role, filler]) => {
                (vec![role, filler], one("maxCardinality", count))
            }
            (ObjectExactCardinality, [Element::Number(count @ 1..), role, filler]) => {
                (vec![role, filler], one("cardinality", count))
            }
            (
                ObjectIntersectionOf,
                [first @ Element::Construct(one_kind, _), second @ Element::Construct(other_kind, _)],
            ) => {
                let ((names, first), (others, second)) = (self.operand(first)?, self.operand(second)?);
                match (one_kind, other_kind) {
                    _ if names != others => return None,
                    (ObjectMinCardinality, ObjectMaxCardinality) => (names, [first, second].concat()),
                    (ObjectSomeValuesFrom, ObjectAllValuesFrom) if second[0].0 == "all_only" => {
                        (names, [one("all_some", &true), second].concat())
                    }
                    _ => return None,
                }
            }
            _ => return None,
        })
    }

    /// The class that a general axiom is about, with the qualifiers that narrow it.
    pub fn narrowed<'e>(&self, concept: &'e Element<'e>) -> Option<(&'e str, Qualifiers)> {
        match concept.construct() {
            None => Some((concept.iri()?, Vec::new())),
            Some((
                Keyword::ObjectIntersectionOf,
                [own, Element::Construct(Keyword::ObjectSomeValuesFrom, parts)],
            )) => {
                let id = |part: &Element| {
                    self.ids.of(part.iri().filter(|iri| *iri != THING && !self.class_level.contains(iri))?)
                };
                Some((
                    own.iri()?,
                    vec![("gci_filler".into(), id(&parts[1])?), ("gci_relation".into(), id(&parts[0])?)],
                ))
            }
            _ => None,
        }
    }

    /// The clauses of a logical axiom, or of one that orders annotation properties.
    pub fn logical(&self, axiom: &OwlAxiom) -> Option<Vec<Clause<'static>>> {
        use Keyword::*;
        let link = |tag, names: &[&Element]| self.link(tag, names, Vec::new(), &axiom.annotations);
        let clause = match (axiom.keyword, &axiom.parts[..]) {
            (SubClassOf, [own, other]) => {
                let (names, qualifiers) = self.operand(other)?;
                let tag = if names.len() == 1 { "is_a" } else { "relationship" };
                self.link(tag, &names, [qualifiers, self.narrowed(own)?.1].concat(), &axiom.annotations)
            }
            (
                EquivalentClasses,
                [_, Element::Construct(keyword @ (ObjectIntersectionOf | ObjectUnionOf), operands)],
            ) => {
                let tag = if *keyword == ObjectUnionOf { "union_of" } else { "intersection_of" };
                let clause = |operand| {
                    let (names, qualifiers) =
                        self.operand(operand).filter(|(names, _)| tag != "union_of" || names.len() == 1)?;
                    self.link(tag, &names, qualifiers, &axiom.annotations)
                };
                return operands.iter().map(clause).collect();
            }
            (EquivalentClasses | EquivalentObjectProperties, [_, other]) => link("equivalent_to", &[other]),
            (DisjointClasses | DisjointObjectProperties, [_, other]) => link("disjoint_from", &[other]),
            (SubObjectPropertyOf, [Element::Construct(ObjectPropertyChain, chain), own]) => {
                let is_mark = |annotation: &OwlAnnotation| {
                    annotation.property == REVERSIBLE_CHAIN
                        && plain(&annotation.value) == Some("true")
                        && annotation.annotations.is_empty()
                };
                let (marks, others): (Vec<_>, Vec<_>) = axiom.annotations.iter().cloned().partition(is_mark);
                match &chain[..] {
                    [first, second] if !marks.is_empty() => {
                        self.link("equivalent_to_chain", &[first, second], Vec::new(), &others)
                    }
                    [first, second] if first == own => link("transitive_over", &[second]),
                    [first, second] => link("holds_over_chain", &[first, second]),
                    _ => None,
                }
            }
            (SubObjectPropertyOf | SubAnnotationPropertyOf, [_, other]) => link("is_a", &[other]),
            (InverseObjectProperties, [_, other]) => link("inverse_of", &[other]),
            (ObjectPropertyDomain, [_, other]) => link("domain", &[other]),
            (ObjectPropertyRange, [_, other]) => link("range", &[other]),
            (keyword, _) => {
                let (which, _) = structure::TRAITS.iter().find(|(_, own)| *own == keyword)?;
                let (tag, _) = obo::TRAITS.iter().find(|(_, own)| own == which)?;
                Some((*tag, self.qualified("true".into(), Vec::new(), &axiom.annotations)?))
            }
        };
        clause.map(|clause| vec![clause])
    }

    /// A cross-reference with the description that `annotations` may be.
    fn xref<'e>(
        &self,
        id: &str,
        annotations: &'e [OwlAnnotation<'e>],
    ) -> Option<(String, Vec<&'e OwlAnnotation<'e>>)> {
        let mut text = (!id.is_empty() && id.trim() == id).then(|| escaped(id, "!{}\",]"))?;
        let mut others = annotations.iter().collect_vec();
        let is_description = |annotation: &&OwlAnnotation| {
            annotation.property == LABEL
                && plain(&annotation.value).is_some()
                && annotation.annotations.is_empty()
        };
        if let Some(at) = others.iter().position(is_description) {
            text.extend([" ", &quoted(plain(&others.remove(at).value)?)]);
        }
        Some((text, others))
    }

    /// A quoted string with its scope and type if it is a synonym, and with its cross-references.
    fn referenced(&self, text: &str, scope: Option<&str>, annotations: &[OwlAnnotation]) -> Option<String> {
        let (mut words, mut xrefs, mut others) = (vec![quoted(text)], Vec::new(), Vec::new());
        words.extend(scope.map(str::to_owned));
        for annotation in annotations {
            let (tag, value) = (tag_of(&annotation.property), &annotation.value);
            let xref =
                || self.xref(plain(value)?, &annotation.annotations).filter(|(_, rest)| rest.is_empty());
            let synonym_type =
                || self.id(value).filter(|id| annotation.annotations.is_empty() && !SCOPES.contains(&&**id));
            match tag {
                Some("xref") if let Some((xref, _)) = xref() => xrefs.push(xref),
                Some("has_synonym_type")
                    if words.len() == 2
                        && let Some(id) = synonym_type() =>
                {
                    words.push(id)
                }
                _ => others.push(annotation),
            }
        }
        let value =
            self.qualified(format!("{} [{}]", words.join(" "), xrefs.join(", ")), Vec::new(), others)?;
        xrefs.iter().take(1).for_each(|_| self.note("xref"));
        words.iter().skip(2).for_each(|_| self.note("has_synonym_type"));
        Some(value)
    }

    /// The clause of an annotation whose property has `tag`, in a stanza of this kind.
    pub fn tagged<'t>(
        &self,
        kind: EntityKind,
        tag: &'t str,
        value: &Element,
        annotations: &[OwlAnnotation],
    ) -> Option<Clause<'t>> {
        let is_term = kind == EntityKind::Class;
        let qualified = |value| self.qualified(value, Vec::new(), annotations);
        let (text, suffix) = match value {
            Element::Literal(text, suffix) => (&**text, suffix),
            _ => {
                return qualified(self.id(value).filter(|_| tag == "subset")?)
                    .map(|value| (tag, value))
                    .inspect(|_| self.note(tag));
            }
        };
        let is_prose = matches!(tag, "name" | "def" | "comment") || SCOPES.contains(&tag);
        let is_word = !text.contains(char::is_whitespace);
        let clause = match (tag, suffix) {
            (_, Suffix::Datatype(datatype)) => {
                let fits = match tag {
                    "is_obsolete" | "is_anonymous" | "builtin" => true,
                    "is_metadata_tag" => {
                        !is_term && (kind == EntityKind::AnnotationProperty || text == "false")
                    }
                    _ if obo::TRAITS.iter().any(|(own, _)| *own == tag) => {
                        kind == EntityKind::AnnotationProperty || (!is_term && text == "false")
                    }
                    _ => !is_term && obo::is_boolean(tag),
                };
                (fits && datatype == BOOLEAN && matches!(text, "true" | "false"))
                    .then(|| qualified(text.into()))??
            }
            (_, Suffix::Language(language)) if !is_prose || *language != "en" => return None,
            _ if SCOPES.contains(&tag) => self.referenced(text, Some(tag), annotations)?,
            _ if obo::is_definition(tag) && (tag == "def" || !is_term) => {
                self.referenced(text, None, annotations)?
            }
            ("xref", _) => self
                .xref(text, annotations)
                .and_then(|(xref, others)| self.qualified(xref, Vec::new(), others))?,
            ("name" | "comment", _) => qualified(unquoted(text)?)?,
            ("created_by", _) if is_term || is_word => qualified(unquoted(text)?)?,
            ("namespace" | "consider" | "replaced_by" | "creation_date", _) if is_word => {
                qualified(unquoted(text)?)?
            }
            ("alt_id", _) if is_term && is_word => qualified(unquoted(text)?)?,
            ("disjoint_over", _) if !is_term && is_word => qualified(unquoted(text)?)?,
            ("domain" | "range", _) if kind == EntityKind::AnnotationProperty && is_word => {
                qualified(unquoted(text)?)?
            }
            _ => return None,
        };
        self.note(tag);
        self.untagged.set(self.untagged.get() + usize::from(matches!(suffix, Suffix::Language(_))));
        Some((if SCOPES.contains(&tag) { "synonym" } else { tag }, clause))
    }

    /// The clause that any annotation without a language can be.
    pub fn property_value(
        &self,
        property: &str,
        value: &Element,
        annotations: &[OwlAnnotation],
    ) -> Option<Clause<'static>> {
        let value = match value {
            Element::Literal(text, Suffix::Plain) => format!("{} xsd:string", quoted(text)),
            Element::Literal(text, Suffix::Datatype(datatype)) => {
                let datatype = datatype
                    .strip_prefix(XSD)
                    .map(|local| format!("xsd:{}", escaped(local, "!")))
                    .or_else(|| self.id_of(datatype))?;
                format!("{} {datatype}", quoted(text))
            }
            _ => self.id_of(value.iri()?)?,
        };
        Some((
            "property_value",
            self.qualified(format!("{} {value}", self.id_of(property)?), Vec::new(), annotations)?,
        ))
    }
}
