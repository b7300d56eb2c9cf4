//! The parser for Manchester syntax, after "OWL 2 Web Ontology Language: Manchester Syntax", section 2.
//!
//! Like `.dl`, this syntax does not show whether a property leads to data, so it is parsed into the same trees.

mod descriptions;
mod tokens;

use tokens::Tokens;

use super::tree::{Atom, Expression, Name, Relation, Sentence, Shape, Sort};
use crate::read::ReadError;
use crate::read::document::{Document, LineCounter};
use crate::read::sink::{Import, Kind, Sink};
use base::index::Interner;
use syntax::Trait;
use syntax::vocabulary::{LABEL, STANDARD_PREFIXES};

const SWRL_BUILT_INS: &str = "http://www.w3.org/2003/11/swrlb#";

/// A position in a document, and the sentences before it.
struct Parser<'a> {
    tokens: Tokens<'a>,
    names: &'a mut Interner<Name, Box<str>>,
    prefixes: rustc_hash::FxHashMap<&'a str, &'a str>,
    sink: &'a mut Sink,
    sentences: Vec<(Sentence, u32)>,
    lines: LineCounter,
    depth: usize,
}

/// Parses a document into sentences with their lines. Prefixes, imports and labels go to `sink`.
pub(super) fn parse(
    document: &Document,
    names: &mut Interner<Name, Box<str>>,
    sink: &mut Sink,
) -> Result<Vec<(Sentence, u32)>, ReadError> {
    let (tokens, prefixes) = (Tokens::new(document), STANDARD_PREFIXES.into_iter().collect());
    let mut parser = Parser {
        tokens,
        names,
        prefixes,
        sink,
        sentences: Vec::new(),
        lines: LineCounter::default(),
        depth: 0,
    };
    while !parser.tokens.peek().is_empty() {
        parser.entry()?;
    }
    Ok(parser.sentences)
}

impl Parser<'_> {
    /// Adds the sentence that `read` finds here.
    fn add(&mut self, read: impl FnOnce(&mut Self) -> Result<Sentence, ReadError>) -> Result<(), ReadError> {
        let line = self.lines.line(&self.tokens.document.text, self.tokens.span.start);
        let sentence = read(self)?;
        self.sentences.push((sentence, line));
        Ok(())
    }

    /// Reads a frame, an axiom that stands in none, or a line of the header.
    fn entry(&mut self) -> Result<(), ReadError> {
        let (keyword, unknown) = (self.tokens.peek(), self.tokens.span.clone());
        self.tokens.advance();
        let whole: fn(Vec<Expression>) -> Sentence = match keyword {
            "Prefix:" => return self.prefix(),
            "Ontology:" => {
                while self.tokens.at_name() {
                    let iri = self.iri()?;
                    self.sink.iris.push(iri);
                }
                return Ok(());
            }
            "Import:" => {
                let (place, iri) =
                    (Some(self.tokens.document.excerpt(self.tokens.span.clone())), self.iri()?);
                self.sink.imports.push(Import { iri, place });
                return Ok(());
            }
            "Annotations:" => return self.annotations(None),
            "Class:" => return self.frame(Kind::Class),
            "ObjectProperty:" => return self.frame(Kind::Property),
            "DataProperty:" => return self.frame(Kind::DataProperty),
            "Individual:" => return self.frame(Kind::Individual),
            "Datatype:" => return self.frame(Kind::Datatype),
            "AnnotationProperty:" => return self.frame(Kind::AnnotationProperty),
            "Rule:" => return self.skip_annotations().and_then(|()| self.add(Self::rule)),
            "EquivalentClasses:" => |all| Sentence::Relate(Relation::Equivalent, Some(Sort::Concept), all),
            "DisjointClasses:" => |all| Sentence::Relate(Relation::Disjoint, Some(Sort::Concept), all),
            "EquivalentProperties:" => |all| Sentence::Relate(Relation::Equivalent, Some(Sort::Role), all),
            "DisjointProperties:" => |all| Sentence::Relate(Relation::Disjoint, Some(Sort::Role), all),
            "SameIndividual:" => |all| Sentence::Assert(Atom::Same(all)),
            "DifferentIndividuals:" => |all| Sentence::Assert(Atom::Different(all)),
            _ => {
                return Err(self
                    .tokens
                    .document
                    .expected(unknown, "a keyword that fits here, such as `Class:`"));
            }
        };
        self.skip_annotations()?;
        self.add(|parser| parser.separated(",", Self::description).map(whole))
    }

    fn prefix(&mut self) -> Result<(), ReadError> {
        let prefix = self
            .tokens
            .peek()
            .strip_suffix(':')
            .ok_or_else(|| self.tokens.expected("a prefix that ends in `:`"))?;
        self.tokens.advance();
        let namespace =
            self.tokens.full_iri().ok_or_else(|| self.tokens.expected("an IRI in `<` and `>`"))?;
        self.tokens.advance();
        self.prefixes.insert(prefix, namespace);
        self.sink.prefixes.push((prefix.into(), namespace.into()));
        Ok(())
    }

    /// Reads items between commas, each of which may have annotations before it.
    fn annotated_list(&mut self, item: impl Fn(&mut Self) -> Result<(), ReadError>) -> Result<(), ReadError> {
        self.separated(",", |parser| parser.skip_annotations().and_then(|()| item(parser))).map(drop)
    }

    fn skip_annotations(&mut self) -> Result<(), ReadError> {
        while self.tokens.take("Annotations:") {
            self.nested(|parser| parser.annotations(None))?;
        }
        Ok(())
    }

    /// Reads what follows `Annotations:`, and keeps the labels of `subject`.
    fn annotations(&mut self, subject: Option<Name>) -> Result<(), ReadError> {
        self.annotated_list(|parser| {
            let is_label = parser.iri()? == LABEL;
            if let (Shape::Literal(value), Some(subject)) =
                (parser.leaf()?.shape, subject.filter(|_| is_label))
            {
                parser.sink.label(&parser.names[subject], &value.text, &value.language);
            }
            Ok(())
        })
    }

    fn frame(&mut self, kind: Kind) -> Result<(), ReadError> {
        self.skip_annotations()?;
        let subject = self.description()?;
        match subject.name() {
            Some(name) if kind == Kind::AnnotationProperty => {
                self.sink.annotation_properties.insert(self.names[name].clone());
            }
            Some(_) => {
                let line = self.lines.line(&self.tokens.document.text, subject.span.start);
                self.sentences.push((Sentence::Declare(kind, vec![subject.clone()]), line));
            }
            None => {}
        }
        while self.section(kind, &subject)? {}
        Ok(())
    }

    /// Reads one section of the frame of `subject`, and says whether there was one.
    fn section(&mut self, kind: Kind, subject: &Expression) -> Result<bool, ReadError> {
        use Kind::{Class, DataProperty, Datatype, Individual, Property};
        let sort = Some(match kind {
            Property => Sort::Role,
            DataProperty => Sort::Data,
            _ => Sort::Concept,
        });
        let keyword = self.tokens.peek();
        let pair: fn(Option<Sort>, Expression, Expression) -> Sentence = match (keyword, kind) {
            ("SubClassOf:", Class) | ("SubPropertyOf:", Property | DataProperty) => {
                |sort, own, other| Sentence::Relate(Relation::Included, sort, vec![own, other])
            }
            ("SuperClassOf:", Class) | ("SuperPropertyOf:", Property | DataProperty) => {
                |sort, own, other| Sentence::Relate(Relation::Included, sort, vec![other, own])
            }
            ("EquivalentTo:", Class | Property | DataProperty) => {
                |sort, own, other| Sentence::Relate(Relation::Equivalent, sort, vec![own, other])
            }
            ("DisjointWith:", Class | Property | DataProperty) => {
                |sort, own, other| Sentence::Relate(Relation::Disjoint, sort, vec![own, other])
            }
            ("Domain:", Property | DataProperty) => Sentence::Domain,
            ("Range:", Property | DataProperty) => Sentence::Range,
            ("InverseOf:", Property) => |_, own, other| Sentence::Inverses(own, other),
            ("Types:", Individual) => |_, own, other| Sentence::Assert(Atom::Apply(other, vec![own])),
            ("SameAs:", Individual) => |_, own, other| Sentence::Assert(Atom::Same(vec![own, other])),
            ("DifferentFrom:", Individual) => {
                |_, own, other| Sentence::Assert(Atom::Different(vec![own, other]))
            }
            ("Annotations:", _)
            | ("SubPropertyOf:" | "Domain:" | "Range:", Kind::AnnotationProperty)
            | ("DisjointUnionOf:" | "HasKey:", Class)
            | ("Characteristics:", Property | DataProperty)
            | ("SubPropertyChain:", Property)
            | ("Facts:", Individual)
            | ("EquivalentTo:", Datatype) => {
                self.tokens.advance();
                return self.special_section(keyword, sort, subject).map(|()| true);
            }
            _ => return Ok(false),
        };
        self.tokens.advance();
        self.annotated_list(|parser| {
            parser.add(|parser| Ok(pair(sort, subject.clone(), parser.description()?)))
        })?;
        Ok(true)
    }

    /// Reads a section that is no plain list of partners for `subject`.
    fn special_section(
        &mut self,
        keyword: &str,
        sort: Option<Sort>,
        subject: &Expression,
    ) -> Result<(), ReadError> {
        let own = || subject.clone();
        match (keyword, subject.name()) {
            ("Annotations:", name) => self.annotations(name),
            ("Characteristics:", _) => self.annotated_list(|parser| {
                parser.add(|parser| Ok(Sentence::Trait(parser.characteristic(sort)?, sort, own())))
            }),
            ("Facts:", _) => self.annotated_list(|parser| {
                parser.add(|parser| {
                    Ok(Sentence::Assert(Atom::Apply(parser.negated_property()?, vec![own(), parser.leaf()?])))
                })
            }),
            ("EquivalentTo:", Some(name)) => self.annotated_list(|parser| {
                parser.add(|parser| Ok(Sentence::Define(name, parser.description()?)))
            }),
            ("DisjointUnionOf:", _) => {
                self.skip_annotations()?;
                self.add(|parser| Ok(Sentence::Partition(own(), parser.separated(",", Self::description)?)))
            }
            ("HasKey:", _) => {
                self.skip_annotations()?;
                self.add(|parser| Ok(Sentence::Key(parser.key()?, own())))
            }
            ("SubPropertyChain:", _) => {
                self.skip_annotations()?;
                self.add(|parser| {
                    let chain = parser.joined(&["o"], Self::property, Shape::Chain)?;
                    Ok(Sentence::Relate(Relation::Included, sort, vec![chain, own()]))
                })
            }
            ("EquivalentTo:", None) => Err(self.tokens.document.expected(subject.span.clone(), "a name")),
            _ => self.annotated_list(|parser| parser.iri().map(drop)),
        }
    }

    fn characteristic(&mut self, sort: Option<Sort>) -> Result<Trait, ReadError> {
        let which = match self.tokens.peek() {
            "Functional" => Trait::Functional,
            _ if sort == Some(Sort::Data) => return Err(self.tokens.expected("`Functional`")),
            "InverseFunctional" => Trait::InverseFunctional,
            "Transitive" => Trait::Transitive,
            "Symmetric" => Trait::Symmetric,
            "Asymmetric" => Trait::Asymmetric,
            "Reflexive" => Trait::Reflexive,
            "Irreflexive" => Trait::Irreflexive,
            _ => return Err(self.tokens.expected("a characteristic, such as `Transitive`")),
        };
        self.tokens.advance();
        Ok(which)
    }

    /// The properties of a key, with or without commas between them.
    fn key(&mut self) -> Result<Vec<(Option<Sort>, Expression)>, ReadError> {
        let mut properties = vec![(None, self.property()?)];
        while self.tokens.take(",") || self.tokens.at_name() {
            properties.push((None, self.property()?));
        }
        Ok(properties)
    }

    fn rule(&mut self) -> Result<Sentence, ReadError> {
        let body = if self.tokens.peek() == "->" { Vec::new() } else { self.separated(",", Self::atom)? };
        self.tokens.expect("->")?;
        let has_head = self.tokens.at_name() || matches!(self.tokens.peek(), "(" | "{");
        Ok(Sentence::Rule(body, if has_head { self.separated(",", Self::atom)? } else { Vec::new() }))
    }

    fn atom(&mut self) -> Result<Atom, ReadError> {
        let written = self.tokens.peek();
        let predicate = self.description()?;
        self.tokens.expect("(")?;
        let arguments = self.separated(",", Self::leaf)?;
        self.tokens.expect(")")?;
        let name = predicate.name().map(|name| &self.names[name]);
        Ok(match (written, arguments.len(), name) {
            ("SameAs" | "sameAs", 2, _) => Atom::Same(arguments),
            ("DifferentFrom" | "differentFrom", 2, _) => Atom::Different(arguments),
            (_, count, Some(iri)) if count > 2 || iri.starts_with(SWRL_BUILT_INS) => {
                Atom::BuiltIn(iri.clone(), arguments)
            }
            (_, 1 | 2, _) => Atom::Apply(predicate, arguments),
            _ => return Err(self.tokens.document.expected(predicate.span, "the name of a built-in")),
        })
    }
}
