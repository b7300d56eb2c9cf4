//! Writes OWL/XML, after "OWL 2 Web Ontology Language: XML Serialization".

use std::io;

use syntax::EntityKind;
use syntax::vocabulary::{OWL, PLAIN_LITERAL};

use super::layout::Layout;
use super::names::Prefixes;
use super::output::{drain, new_line, push_xml};
use super::structure::{Element, Keyword, OwlAnnotation, OwlAxiom, Suffix};
use crate::write::error::WriteError;

type Written = Result<(), WriteError>;

/// Writes the declarations, and then the other axioms of each entity.
pub fn write(layout: &Layout, out: &mut dyn io::Write) -> Written {
    let header = &layout.header;
    let mut printer =
        Printer { prefixes: &layout.prefixes, text: "<?xml version=\"1.0\"?>".into(), depth: 0 };
    let names = [("ontologyIRI", &header.iri), ("versionIRI", &header.version_iri)];
    let names = names.into_iter().filter_map(|(name, iri)| Some((name, iri.as_deref()?)));
    printer.nest("Ontology", &[("xmlns", OWL)].into_iter().chain(names).collect::<Vec<_>>(), |printer| {
        for (prefix, namespace) in &layout.prefixes.0 {
            printer.leaf("Prefix", &[("name", prefix), ("IRI", namespace)], None)?;
        }
        header.imports.iter().try_for_each(|iri| printer.leaf("Import", &[], Some(iri)))?;
        printer.annotations(&header.annotations)?;
        let declarations = layout.frames.iter().flat_map(|frame| layout.declarations(frame));
        let others = layout.frames.iter().flat_map(|frame| layout.axioms(frame));
        for OwlAxiom { keyword, parts, annotations } in
            declarations.chain(others.filter(|axiom| axiom.keyword != Keyword::Declaration))
        {
            printer.nest(keyword.name(), &[], |printer| {
                printer.annotations(&annotations).and_then(|()| printer.parts(&parts))
            })?;
            drain(&mut printer.text, out)?;
        }
        Ok(())
    })?;
    Ok(out.write_all((printer.text + "\n").as_bytes())?)
}

struct Printer<'a> {
    prefixes: &'a Prefixes<'a>,
    text: String,
    depth: usize,
}

impl Printer<'_> {
    /// Appends a start tag without its `>`.
    fn start(&mut self, name: &str, attributes: &[(&str, &str)]) -> Written {
        new_line(&mut self.text, self.depth);
        self.text.extend(["<", name]);
        for (name, value) in attributes {
            self.text.extend([" ", name, "=\""]);
            for (index, part) in value.split('"').enumerate() {
                self.text.extend((index > 0).then_some("&quot;"));
                push_xml(&mut self.text, part)?;
            }
            self.text.push('"');
        }
        Ok(())
    }

    fn leaf(&mut self, name: &str, attributes: &[(&str, &str)], content: Option<&str>) -> Written {
        self.start(name, attributes)?;
        self.text += if content.is_some() { ">" } else { "/>" };
        content.map_or(Ok(()), |content| {
            push_xml(&mut self.text, content).map(|()| self.text.extend(["</", name, ">"]))
        })
    }

    fn nest(
        &mut self,
        name: &str,
        attributes: &[(&str, &str)],
        inside: impl FnOnce(&mut Self) -> Written,
    ) -> Written {
        self.start(name, attributes)?;
        self.text.push('>');
        self.depth += 1;
        inside(self)?;
        self.depth -= 1;
        new_line(&mut self.text, self.depth);
        self.text.extend(["</", name, ">"]);
        Ok(())
    }

    /// The prefixed name of `iri`. The OWL API does not expand the empty prefix everywhere.
    fn abbreviated(&self, iri: &str) -> Option<String> {
        self.prefixes
            .split(iri)
            .filter(|(prefix, _)| !prefix.is_empty())
            .map(|(prefix, local)| [prefix, ":", local].concat())
    }

    fn entity(&mut self, kind: EntityKind, iri: &str) -> Written {
        match self.abbreviated(iri) {
            Some(name) => self.leaf(kind.keyword(), &[("abbreviatedIRI", &name)], None),
            None => self.leaf(kind.keyword(), &[("IRI", iri)], None),
        }
    }

    fn annotations(&mut self, annotations: &[OwlAnnotation]) -> Written {
        annotations.iter().try_for_each(|OwlAnnotation { property, value, annotations }| {
            self.nest("Annotation", &[], |printer| {
                printer.annotations(annotations)?;
                printer.entity(EntityKind::AnnotationProperty, property)?;
                printer.element(value)
            })
        })
    }

    fn parts(&mut self, parts: &[Element]) -> Written {
        parts.iter().try_for_each(|part| self.element(part))
    }

    fn element(&mut self, element: &Element) -> Written {
        match element {
            Element::Entity(kind, iri) => self.entity(*kind, iri),
            Element::Iri(iri) => match self.abbreviated(iri) {
                Some(name) => self.leaf("AbbreviatedIRI", &[], Some(&name)),
                None => self.leaf("IRI", &[], Some(iri)),
            },
            Element::Anonymous(number) => {
                self.leaf("AnonymousIndividual", &[("nodeID", &format!("b{number}"))], None)
            }
            Element::Literal(text, Suffix::Plain) => self.leaf("Literal", &[], Some(text)),
            Element::Literal(text, Suffix::Language(language)) => {
                self.leaf("Literal", &[("xml:lang", language)], Some(text))
            }
            // Only a language that is no well-formed tag makes an `rdf:PlainLiteral`, and XML allows any.
            Element::Literal(text, Suffix::Datatype(datatype)) => {
                match text.rsplit_once('@').filter(|_| datatype == PLAIN_LITERAL) {
                    Some((text, language)) => self.leaf("Literal", &[("xml:lang", language)], Some(text)),
                    None => self.leaf("Literal", &[("datatypeIRI", datatype)], Some(text)),
                }
            }
            Element::Number(_) => Ok(()),
            Element::Construct(keyword, parts) => match (keyword, &parts[..]) {
                (Keyword::KeyProperties, _) => self.parts(parts),
                (Keyword::Variable, [Element::Iri(iri)]) => self.leaf("Variable", &[("IRI", iri)], None),
                (_, [Element::Iri(iri), rest @ ..]) => {
                    let attribute = if *keyword == Keyword::FacetRestriction { "facet" } else { "IRI" };
                    self.nest(keyword.name(), &[(attribute, iri)], |printer| printer.parts(rest))
                }
                (_, [Element::Number(number), rest @ ..]) => {
                    self.nest(keyword.name(), &[("cardinality", &number.to_string())], |printer| {
                        printer.parts(rest)
                    })
                }
                _ => self.nest(keyword.name(), &[], |printer| printer.parts(parts)),
            },
        }
    }
}
