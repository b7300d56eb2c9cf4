//! The reader for OWL/XML.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};
use std::ops::Range;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;

use crate::read::ReadError;
use crate::read::document::{Document, LineCounter, trimmed};
use crate::read::sink::{Import, Sink};
use crate::read::structure::{Builder, Cursor, Leaf, Next, Value};
use syntax::Terms;
use syntax::vocabulary::{OWL, STANDARD_PREFIXES};

/// Reads a whole document that has been prepared.
pub(in crate::read) fn read(
    document: &Document,
    terms: &mut Terms,
    sink: &mut Sink,
) -> Result<(), ReadError> {
    let mut reader = Reader::from_str(&document.text);
    reader.config_mut().expand_empty_elements = true;
    let mut tags = Tags {
        document,
        reader,
        event: Event::Eof,
        keyword: "",
        span: 0..0,
        passed_text: "",
        base: document.base_iri(),
        is_base_cut_off: true,
        inner_bases: Vec::new(),
        has_inner_bases: false,
        depth: 0,
        doubtful: OnceCell::new(),
        is_draft: Cell::new(false),
        prefixes: STANDARD_PREFIXES.into_iter().map(|(prefix, iri)| (prefix.into(), iri.into())).collect(),
        name: String::new(),
        lines: LineCounter::default(),
    };
    tags.advance()?;
    sink.iris.extend(tags.attribute("ontologyIRI")?.into_iter().chain(tags.attribute("versionIRI")?));
    let own = sink.iris.first().map(String::as_str);
    if let Some(base) = tags.attribute("xml:base")?.or_else(|| own.map(str::to_owned)) {
        tags.base = base;
    }
    tags.is_base_cut_off = trimmed(&tags.base) == trimmed(own.unwrap_or(OWL));
    tags.has_inner_bases =
        memchr::memmem::find(document.text[tags.span.end..].as_bytes(), b"xml:base").is_some();
    tags.open()?;
    let mut builder = Builder::new(tags, terms, sink);
    builder.axioms()?;
    let tags = builder.cursor;
    if !matches!(tags.event, Event::Eof) {
        return Err(tags.expected("nothing after `</Ontology>`"));
    }
    sink.warnings.extend(tags.doubtful.into_inner());
    sink.warnings.extend(
        tags.is_draft.get().then(|| "the words of the OWL drafts are read under their final names".into()),
    );
    Ok(())
}

/// The final name of an element or attribute that the drafts of OWL 2 named otherwise, with that draft name.
const DRAFT_NAMES: [(&str, &str); 12] = [
    ("Class", "OWLClass"),
    ("NamedIndividual", "Individual"),
    ("Literal", "Constant"),
    ("Import", "Imports"),
    ("SameIndividual", "SameIndividuals"),
    ("ObjectPropertyChain", "SubObjectPropertyChain"),
    ("ObjectPropertyChain", "PropertyChain"),
    ("ObjectInverseOf", "InverseObjectProperty"),
    ("ObjectHasSelf", "ObjectExistsSelf"),
    ("IRI", "URI"),
    ("ontologyIRI", "URI"),
    ("datatypeIRI", "datatypeURI"),
];

/// A position at a start tag, at an end tag or at the end of the document.
struct Tags<'a> {
    document: &'a Document<'a>,
    reader: Reader<&'a [u8]>,
    event: Event<'a>,
    /// The local name of a start tag.
    keyword: &'a str,
    span: Range<usize>,
    /// The raw text before the tag.
    passed_text: &'a str,
    /// The base of the root element.
    base: String,
    /// Whether that is the ontology's IRI, which the OWL API cuts off every IRI that starts with it.
    is_base_cut_off: bool,
    /// Each further `xml:base` around the last start tag, with the depth of its element.
    inner_bases: Vec<(usize, String)>,
    has_inner_bases: bool,
    depth: usize,
    /// The warning for the first relative IRI that could be read in two ways.
    doubtful: OnceCell<String>,
    /// Whether a name of the drafts has been met.
    is_draft: Cell<bool>,
    prefixes: FxHashMap<String, String>,
    /// The last IRI that was read.
    name: String,
    lines: LineCounter,
}

impl<'a> Tags<'a> {
    fn advance(&mut self) -> Result<(), ReadError> {
        let text = &*self.document.text;
        let text_start = self.reader.buffer_position() as usize;
        loop {
            let start = self.reader.buffer_position() as usize;
            let event = self.reader.read_event();
            self.span = start..self.reader.buffer_position() as usize;
            self.event = event.map_err(|cause| self.malformed(cause))?;
            match &self.event {
                Event::Start(tag) => {
                    let name = &text[start + 1..][..tag.name().0.len()];
                    self.keyword = name.rsplit(':').next().unwrap_or(name);
                    self.enter()?;
                }
                Event::End(_) => self.depth = self.depth.saturating_sub(1),
                Event::Eof => {}
                _ => continue,
            }
            self.passed_text = &text[text_start..start];
            return Ok(());
        }
    }

    /// Takes in the start tag that has just been read.
    fn enter(&mut self) -> Result<(), ReadError> {
        if let Some((name, _)) = DRAFT_NAMES.iter().find(|(_, draft)| *draft == self.keyword) {
            self.keyword = name;
            self.is_draft.set(true);
        }
        self.depth += 1;
        if self.has_inner_bases {
            self.inner_bases.retain(|&(depth, _)| depth < self.depth);
            let own = self.attribute("xml:base")?;
            self.inner_bases.extend(own.map(|base| (self.depth, base)));
        }
        Ok(())
    }

    fn malformed(&self, cause: impl std::fmt::Display) -> ReadError {
        self.document.error(self.span(), cause.to_string())
    }

    fn tag(&self) -> Result<&BytesStart<'a>, ReadError> {
        if let Event::Start(tag) = &self.event { Ok(tag) } else { Err(self.expected("an element")) }
    }

    fn attribute(&self, name: &str) -> Result<Option<String>, ReadError> {
        let tag = self.tag()?;
        let find = |name| super::attribute(tag, name).map_err(|cause| self.malformed(cause));
        let found = find(name)?;
        match DRAFT_NAMES.iter().find(|(last, _)| found.is_none() && *last == name) {
            Some((_, draft)) => Ok(find(draft)?.inspect(|_| self.is_draft.set(true))),
            None => Ok(found),
        }
    }

    fn required(&self, name: &str) -> Result<String, ReadError> {
        self.attribute(name)?.ok_or_else(|| self.malformed(format!("the attribute `{name}` is missing")))
    }

    /// Passes an element that holds text alone, and returns the text.
    fn content(&mut self) -> Result<Cow<'a, str>, ReadError> {
        let text = self.inner_text()?;
        self.close().map(|()| text)
    }

    /// Enters an element, and returns its text up to the next tag.
    fn inner_text(&mut self) -> Result<Cow<'a, str>, ReadError> {
        self.advance()?;
        quick_xml::escape::unescape(self.passed_text).map_err(|cause| self.malformed(cause))
    }

    /// The full form of an IRI that may be relative. What the OWL API may have written is appended to the base,
    /// as the OWL API reads it. Anything else is resolved by RFC 3986.
    fn absolute(&self, iri: String) -> String {
        if super::has_scheme(&iri) {
            return iri;
        }
        let inner = self.inner_bases.last().map(|(_, base)| base);
        let base = inner.unwrap_or(&self.base);
        if iri.starts_with('#') {
            return format!("{}{iri}", base.split('#').next().unwrap_or_default());
        }
        let is_appended = base.ends_with('#')
            || (self.is_base_cut_off && inner.is_none() && !iri.starts_with("./") && !iri.starts_with("../"));
        if !is_appended {
            return super::resolve(base, &iri);
        }
        let appended = format!("{base}{iri}");
        if iri.starts_with(char::is_alphanumeric) && !base.ends_with(['/', '#']) {
            self.doubtful.get_or_init(|| {
                let resolved = super::resolve(base, &iri);
                format!("the relative IRI `{iri}` is read as Protégé reads it, as <{appended}>, and not as <{resolved}>")
            });
        }
        appended
    }

    fn expanded(&self, abbreviated: &str) -> Result<String, ReadError> {
        let (prefix, local) = abbreviated.split_once(':').unwrap_or(("", abbreviated));
        let namespace = self.prefixes.get(prefix);
        let namespace =
            namespace.ok_or_else(|| self.malformed(format!("the prefix `{prefix}:` is not declared")))?;
        Ok([namespace, local].concat())
    }

    /// The IRI in the attributes of the tag.
    fn iri_attribute(&self) -> Result<String, ReadError> {
        match self.attribute("IRI")? {
            Some(iri) => Ok(self.absolute(iri)),
            None => self.expanded(&self.required("abbreviatedIRI")?),
        }
    }
}

impl<'a> Cursor<'a> for Tags<'a> {
    fn next(&self) -> Next<'a> {
        match (&self.event, self.keyword) {
            (Event::End(_), _) => Next::Close,
            (Event::Eof, _) => Next::Other,
            (_, "Class" | "ObjectProperty" | "NamedIndividual" | "Datatype" | "AnnotationProperty") => {
                Next::Name
            }
            (_, "IRI" | "AbbreviatedIRI") => Next::Name,
            (_, "DataProperty") => Next::DataName,
            (_, "AnonymousIndividual") => Next::Anonymous,
            (_, "Literal") => Next::Literal,
            (_, keyword) => Next::Open(keyword),
        }
    }

    fn open(&mut self) -> Result<(), ReadError> {
        self.advance()
    }

    fn open_counted(&mut self) -> Result<u64, ReadError> {
        let number = self.required("cardinality")?.trim().parse();
        let number = number.map_err(|_| self.malformed("expected a cardinality from 0 to 2^64 - 1"))?;
        self.advance().map(|()| number)
    }

    fn open_named(&mut self) -> Result<Box<str>, ReadError> {
        let iri = self.iri_attribute()?;
        self.advance().map(|()| iri.into())
    }

    fn close(&mut self) -> Result<(), ReadError> {
        if self.next() == Next::Close { self.advance() } else { Err(self.expected("an end tag")) }
    }

    fn skip_rest(&mut self) -> Result<(), ReadError> {
        let mut depth = 1_usize;
        while depth > 0 {
            match self.event {
                Event::Start(_) => depth += 1,
                Event::End(_) => depth -= 1,
                _ => return Err(self.expected("an end tag")),
            }
            self.advance()?;
        }
        Ok(())
    }

    fn bracket(&mut self, _: bool) -> Result<(), ReadError> {
        Ok(())
    }

    fn name(&mut self, leaf: Leaf) -> Result<&str, ReadError> {
        let keyword = if matches!(self.next(), Next::Name | Next::DataName) { self.keyword } else { "" };
        self.name = match (leaf, keyword) {
            (Leaf::Iri, "IRI") => {
                let iri = self.inner_text().map(|iri| self.absolute(iri.trim().into()))?;
                self.close().map(|()| iri)?
            }
            (Leaf::Iri, "AbbreviatedIRI") => self.content().and_then(|name| self.expanded(name.trim()))?,
            (Leaf::Class | Leaf::Iri, "Class")
            | (Leaf::Property | Leaf::Iri, "ObjectProperty")
            | (Leaf::DataProperty | Leaf::Iri, "DataProperty")
            | (Leaf::Individual | Leaf::Iri, "NamedIndividual")
            | (Leaf::Datatype | Leaf::Iri, "Datatype")
            | (Leaf::Iri, "AnnotationProperty") => {
                let iri = self.iri_attribute()?;
                self.content().map(|_| iri)?
            }
            _ => return Err(self.expected(leaf.description())),
        };
        Ok(&self.name)
    }

    fn anonymous(&mut self) -> Result<Cow<'a, str>, ReadError> {
        let label = self.required("nodeID")?;
        self.content().map(|_| label.into())
    }

    fn literal(&mut self) -> Result<Value<'_>, ReadError> {
        if self.next() != Next::Literal {
            return Err(self.expected("a literal"));
        }
        let language = self.attribute("xml:lang")?.unwrap_or_default().into();
        // Here the text of a plain literal has no `@` and tag at its end.
        let datatype = self.attribute("datatypeIRI")?.filter(|datatype| !datatype.ends_with("#PlainLiteral"));
        let datatype = datatype.map(|datatype| self.absolute(datatype).into());
        Ok(Value { text: self.content()?, language, datatype })
    }

    fn facet(&mut self) -> Result<(Box<str>, Value<'_>), ReadError> {
        if self.next() != Next::Open("FacetRestriction") {
            return Err(self.expected("`FacetRestriction`"));
        }
        let facet = self.absolute(self.required("facet")?);
        self.advance()?;
        let Value { text, language, datatype } = self.literal()?;
        let own = |text: Cow<str>| Cow::Owned(text.into_owned());
        let value = Value { text: own(text), language: own(language), datatype: datatype.map(own) };
        self.close().map(|()| (facet.into(), value))
    }

    fn declared(&mut self) -> Result<(&'a str, Cow<'_, str>), ReadError> {
        Ok((self.keyword, self.name(Leaf::Iri)?.into()))
    }

    fn directive(&mut self, keyword: &str, sink: &mut Sink) -> Result<bool, ReadError> {
        match keyword {
            "Prefix" => {
                let (prefix, iri) = (self.required("name")?, self.absolute(self.required("IRI")?));
                self.prefixes.insert(prefix.clone(), iri.clone());
                sink.prefixes.push((prefix, iri));
                self.content()?;
            }
            "Import" => {
                let place = Some(self.document.excerpt(self.span()));
                sink.imports.push(Import { iri: self.content()?.trim().into(), place });
            }
            "EntityAnnotation" => {
                sink.warnings.clear();
                sink.warnings.push("the `EntityAnnotation`s of the OWL drafts are left out".into());
                self.open()?;
                self.skip_rest()?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn document(&self) -> &'a Document<'a> {
        self.document
    }

    fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    fn line(&mut self) -> u32 {
        self.lines.line(&self.document.text, self.span.start)
    }
}
