//! Writes OWL 2 functional syntax.

use std::io;

use syntax::EntityKind;
use syntax::vocabulary::{LABEL, STANDARD_PREFIXES};

use super::layout::{Header, Layout, Section};
use super::names::Prefixes;
use super::output::{drain, push_quoted};
use super::structure::{Element, Keyword, OwlAnnotation, OwlAxiom, Suffix};
use crate::write::spelling::printable;

/// Writes the declarations, and then the other axioms of each entity under a comment with its label.
pub fn write(layout: &Layout, out: &mut dyn io::Write) -> io::Result<()> {
    let mut printer = Printer { prefixes: &layout.prefixes, text: String::new() };
    printer.header(&layout.header);
    printer.text.push('\n');
    for frame in &layout.frames {
        layout.declarations(frame).iter().for_each(|axiom| printer.axiom(axiom));
        drain(&mut printer.text, out)?;
    }
    let mut title = "";
    for frame in &layout.frames {
        let mut axioms = layout.axioms(frame);
        axioms.retain(|axiom| axiom.keyword != Keyword::Declaration);
        if axioms.is_empty() {
            continue;
        }
        if std::mem::replace(&mut title, frame.section.title()) != title {
            printer.text.extend([
                "\n############################\n#   ",
                title,
                "\n############################\n",
            ]);
        }
        if let Section::Entities(kind) = frame.section {
            printer.text.extend(["\n# ", kind.keyword(), ": "]);
            layout.prefixes.push(&mut printer.text, &frame.iri);
            if let Some(label) = layout.texts(frame, LABEL).first() {
                printer.text.extend([" (", &printable(label), ")"]);
            }
            printer.text.push('\n');
        }
        printer.text.push('\n');
        for axiom in &axioms {
            printer.axiom(axiom);
            drain(&mut printer.text, out)?;
        }
    }
    out.write_all((printer.text + ")\n").as_bytes())
}

/// Writes the declarations of `entities` in their order, and then the other axioms, with no comments.
pub fn write_listing<'a>(
    layout: &Layout,
    entities: impl Iterator<Item = Element<'a>>,
    out: &mut dyn io::Write,
) -> io::Result<()> {
    let mut prefixes = layout.prefixes.clone();
    prefixes.0.sort_by_key(|(prefix, _)| STANDARD_PREFIXES.iter().all(|(standard, _)| standard != prefix));
    let mut printer = Printer { prefixes: &prefixes, text: String::new() };
    printer.header(&layout.header);
    entities.for_each(|entity| printer.axiom(&OwlAxiom::new(Keyword::Declaration, vec![entity])));
    for frame in &layout.frames {
        let is_declared = frame.section != Section::Entities(EntityKind::AnnotationProperty);
        for axiom in layout.axioms(frame) {
            if !(is_declared && axiom.keyword == Keyword::Declaration && axiom.annotations.is_empty()) {
                printer.axiom(&axiom);
            }
        }
        drain(&mut printer.text, out)?;
    }
    out.write_all((printer.text + ")\n").as_bytes())
}

/// Text that is being written.
pub(super) struct Printer<'a> {
    pub prefixes: &'a Prefixes<'a>,
    pub text: String,
}

impl Printer<'_> {
    /// Appends all that comes before the first axiom.
    pub fn header(&mut self, header: &Header) {
        for (prefix, namespace) in &self.prefixes.0 {
            self.text.extend(["Prefix(", prefix, ":=<", namespace, ">)\n"]);
        }
        self.text += "\nOntology(";
        header.iri.iter().chain(&header.version_iri).for_each(|iri| self.text.extend(["<", iri, ">\n"]));
        self.text.extend(header.iri.is_none().then_some('\n'));
        header.imports.iter().for_each(|iri| self.text.extend(["Import(<", iri, ">)\n"]));
        self.annotations(&header.annotations, '\n');
    }

    /// Appends an axiom and the end of its line.
    pub fn axiom(&mut self, axiom: &OwlAxiom) {
        self.text.extend([axiom.keyword.name(), "("]);
        self.annotations(&axiom.annotations, ' ');
        match &axiom.parts[..] {
            [Element::Entity(kind, _)] if axiom.keyword == Keyword::Declaration => {
                self.call(kind.keyword(), &axiom.parts)
            }
            parts => self.parts(parts),
        }
        self.text += ")\n";
    }

    fn annotations(&mut self, annotations: &[OwlAnnotation], separator: char) {
        for OwlAnnotation { property, value, annotations } in annotations {
            self.text += "Annotation(";
            self.annotations(annotations, ' ');
            self.prefixes.push(&mut self.text, property);
            self.text.push(' ');
            self.element(value);
            self.text.extend([')', separator]);
        }
    }

    fn call(&mut self, keyword: &str, parts: &[Element]) {
        self.text.extend([keyword, "("]);
        self.parts(parts);
        self.text.push(')');
    }

    fn parts(&mut self, parts: &[Element]) {
        for (index, part) in parts.iter().enumerate() {
            self.text.extend((index > 0).then_some(' '));
            self.element(part);
        }
    }

    /// Appends a part of an axiom. Manchester syntax spells its leaves in the same way.
    pub fn element(&mut self, element: &Element) {
        match element {
            Element::Entity(_, iri) | Element::Iri(iri) => self.prefixes.push(&mut self.text, iri),
            Element::Anonymous(number) => self.text += &format!("_:b{number}"),
            Element::Number(number) => self.text += &number.to_string(),
            Element::Literal(text, suffix) => {
                push_quoted(&mut self.text, text);
                push_suffix(&mut self.text, suffix, self.prefixes);
            }
            Element::Construct(Keyword::FacetRestriction, parts) => self.parts(parts),
            Element::Construct(Keyword::KeyProperties, parts) => self.call("", parts),
            Element::Construct(keyword, parts) => self.call(keyword.name(), parts),
        }
    }
}

/// Appends what follows the closing quote of a literal.
pub(super) fn push_suffix(text: &mut String, suffix: &Suffix, prefixes: &Prefixes) {
    match suffix {
        Suffix::Plain => {}
        Suffix::Language(language) => text.extend(["@", language]),
        Suffix::Datatype(datatype) => {
            *text += "^^";
            prefixes.push(text, datatype);
        }
    }
}
