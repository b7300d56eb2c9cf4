//! The header of OBO.

use itertools::Itertools;
use syntax::vocabulary::{COMMENT, LABEL};

use super::clauses::{Clause, Clauses, escaped, plain, tag_of, unquoted};
use crate::obo::{self, OBO};
use crate::write::owl::functional::Printer;
use crate::write::owl::layout::{self, Layout};
use crate::write::owl::names::Prefixes;
use crate::write::owl::structure::{Element, Keyword, OwlAnnotation, OwlAxiom};

/// The order of the tags. Any other comes last.
#[rustfmt::skip]
const ORDER: [&str; 18] = [
    "format-version", "data-version", "date", "saved-by", "auto-generated-by", "subsetdef", "synonymtypedef",
    "default-namespace", "namespace-id-rule", "idspace", "treat-xrefs-as-equivalent", "treat-xrefs-as-genus-differentia",
    "treat-xrefs-as-relationship", "treat-xrefs-as-is_a", "remark", "import", "ontology", "property_value",
];

const VIEW: &str = "logical-definition-view-relation";

/// Whether a reader takes `tag: text` in the header for a plain annotation with the property of `tag`.
fn is_plain_tag(tag: &str) -> bool {
    let is_special = matches!(
        tag,
        "ontology"
            | "import"
            | "typeref"
            | "idspace"
            | "owl-axioms"
            | "remark"
            | "property_value"
            | "use_term"
            | "is_metadata"
    );
    let is_of_stanzas =
        ["xref", "synonym", "subset"].iter().any(|word| tag.starts_with(word) || tag.ends_with(word));
    !is_special && !is_of_stanzas && !obo::is_boolean(tag) && !obo::is_definition(tag)
}

/// The header of one document.
pub(super) struct Header<'a> {
    layout: &'a Layout<'a>,
    /// The value of the tag `ontology`.
    pub ontology: Option<String>,
    /// The annotations that have a tag, with that and their text.
    pub tagged: Vec<(&'a str, &'a str, &'a OwlAnnotation<'a>)>,
    others: Vec<&'a OwlAnnotation<'a>>,
}

impl<'a> Header<'a> {
    pub fn new(layout: &'a Layout<'a>) -> Self {
        let ontology = layout.header.iri.as_deref().map(|iri| {
            let short = iri.strip_prefix(OBO).and_then(|rest| rest.strip_suffix(".owl"));
            short
                .filter(|short| !short.is_empty() && obo::ontology_iri(short) == iri)
                .unwrap_or(iri)
                .to_owned()
        });
        let (tagged, others) = layout.header.annotations.iter().partition_map(|annotation| {
            let own = tag_of(&annotation.property)
                .filter(|&tag| is_plain_tag(tag) && (tag != "data-version" || ontology.is_none()));
            let tag = if annotation.property == COMMENT { Some("remark") } else { own };
            let text = plain(&annotation.value)
                .filter(|text| unquoted(text).is_some() && annotation.annotations.is_empty());
            tag.zip(text).map_or(itertools::Either::Right(annotation), |(tag, text)| {
                itertools::Either::Left((tag, text, annotation))
            })
        });
        Self { layout, ontology, tagged, others }
    }

    /// The text of the first clause with `tag`.
    pub fn value(&self, tag: &str) -> Option<&'a str> {
        self.tagged.iter().find(|(own, ..)| *own == tag).map(|&(_, text, _)| text)
    }

    /// The relation that a reader will wrap each definition in. If some definition is not so wrapped, its clause
    /// is taken out of the header.
    pub fn view(&mut self, clauses: &Clauses) -> Option<String> {
        let relation = clauses.ids.iri(self.value(VIEW)?);
        let mut axioms = self.layout.frames.iter().flat_map(|frame| self.layout.axioms(frame));
        if axioms.all(|mut axiom| unwrap_definition(&mut axiom, &relation)) {
            return Some(relation);
        }
        self.others
            .extend(self.tagged.extract_if(.., |(tag, ..)| *tag == VIEW).map(|(.., annotation)| annotation));
        None
    }

    /// The text of the header, with the further clauses `lines`, and with `rest` as its `owl-axioms`.
    pub fn text(
        self,
        clauses: &Clauses,
        mut lines: Vec<Clause<'a>>,
        mut rest: Vec<OwlAxiom>,
        warnings: &mut Vec<String>,
    ) -> String {
        let own = &self.layout.header;
        lines.extend(self.value("format-version").is_none().then(|| ("format-version", "1.2".into())));
        lines.extend(self.tagged.iter().filter_map(|&(tag, text, _)| Some((tag, unquoted(text)?))));
        lines.iter().for_each(|(tag, _)| clauses.note(tag));
        lines.extend(
            clauses
                .ids
                .idspaces
                .iter()
                .map(|(prefix, namespace)| ("idspace", format!("{prefix} {namespace}"))),
        );
        lines.extend(own.imports.iter().map(|iri| ("import", escaped(iri, "!"))));
        lines.extend(self.ontology.iter().map(|ontology| ("ontology", escaped(ontology, "!"))));
        if let Some((ontology, iri)) = self.ontology.as_deref().zip(own.version_iri.as_deref()) {
            let short = iri
                .strip_prefix(&format!("{OBO}{ontology}/"))
                .and_then(|rest| rest.strip_suffix(&format!("/{ontology}.owl")));
            let candidates = short
                .into_iter()
                .chain(iri.strip_prefix(ontology).map(|rest| rest.trim_start_matches('/')))
                .chain([iri]);
            match candidates
                .into_iter()
                .find(|version| !version.is_empty() && obo::version_iri(ontology, version) == iri)
            {
                Some(version) => lines.push(("data-version", escaped(version, "!"))),
                None => warnings.push(format!("OBO cannot hold the version IRI <{iri}>, so it is left out")),
            }
        }
        let mut embedded = layout::Header::default();
        for annotation in self.others {
            let clause =
                || clauses.property_value(&annotation.property, &annotation.value, &annotation.annotations);
            match (tag_of(&annotation.property) != Some(VIEW)).then(clause).flatten() {
                Some(clause) => lines.push(clause),
                None => embedded.annotations.push(annotation.clone()),
            }
        }
        rest.retain(|axiom| !is_implied_label(axiom, clauses));
        if !rest.is_empty() || !embedded.annotations.is_empty() {
            let mut printer = Printer { prefixes: &Prefixes::new(std::iter::empty()), text: String::new() };
            printer.header(&embedded);
            printer.text.push('\n');
            rest.iter().for_each(|axiom| printer.axiom(axiom));
            lines.push(("owl-axioms", escaped(&(printer.text + ")"), "!{}")));
            let logical =
                rest.iter().filter(|axiom| axiom.keyword > Keyword::AnnotationPropertyRange).count();
            warnings.extend((logical > 0).then(|| {
                format!("{logical} logical axiom(s) have no form in OBO; they stand in the header's `owl-axioms`, which not every tool reads")
            }));
        }
        lines.sort_by_key(|&(tag, _)| {
            (ORDER.iter().position(|&own| own == tag).unwrap_or(ORDER.len()), tag == "owl-axioms")
        });
        lines.iter().flat_map(|(tag, value)| [tag, ": ", value, "\n"]).collect()
    }
}

/// Whether `axiom` gives the property of a tag the label that a reader gives it anyway.
fn is_implied_label(axiom: &OwlAxiom, clauses: &Clauses) -> bool {
    let (Keyword::AnnotationAssertion, [property, subject, value], []) =
        (axiom.keyword, &axiom.parts[..], &axiom.annotations[..])
    else {
        return false;
    };
    let implied = subject
        .iri()
        .and_then(tag_of)
        .and_then(obo::label_of)
        .filter(|label| clauses.implied_labels.borrow().contains(label));
    property.iri() == Some(LABEL) && implied.is_some() && implied == plain(value)
}

/// Turns a definition `A ≡ ∃relation.C` into `A ≡ C`. Returns whether a reader that wraps it gets `axiom` back.
pub(super) fn unwrap_definition(axiom: &mut OwlAxiom, relation: &str) -> bool {
    if axiom.keyword != Keyword::EquivalentClasses
        || axiom.parts.iter().filter(|part| part.iri().is_some()).count() != 1
    {
        return true;
    }
    axiom.parts[1..].iter_mut().all(|side| match side.construct() {
        Some((Keyword::ObjectSomeValuesFrom, [role, filler @ Element::Construct(..)]))
            if role.iri() == Some(relation) =>
        {
            *side = filler.clone();
            true
        }
        _ => false,
    })
}
