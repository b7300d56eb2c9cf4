//! Catalogs, after OASIS's "XML Catalogs 1.1", section 7.2. Entries that point at the network are passed over.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;
use quick_xml::Reader;
use quick_xml::events::Event;
use rustc_hash::{FxHashMap, FxHashSet};

use super::document::{Document, trimmed};
use super::error::ReadError;
use super::options::ReadOptions;
use super::xml;

/// How an entry matches an IRI, in the order in which entries are tried.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rule {
    Exact,
    /// The start of the IRI is replaced.
    Rewrite,
    Suffix,
    /// Protégé found the IRI in several files, and lists each after `duplicate:`.
    Duplicate,
    /// Another catalog is asked about the IRIs with this start.
    Delegate,
    Next,
}

struct Entry {
    rule: Rule,
    pattern: String,
    target: PathBuf,
}

/// What the catalogs say of an IRI.
pub(super) enum Listed {
    Nowhere,
    /// The files that it may be. There are several only where Protégé could not choose.
    Files(Vec<PathBuf>),
    /// A catalog names a file that does not exist.
    Gone {
        catalog: PathBuf,
        file: PathBuf,
    },
}

/// The catalogs that have been read.
#[derive(Default)]
pub(super) struct Catalogs(FxHashMap<PathBuf, Vec<Entry>>);

impl Catalogs {
    /// Asks `catalogs` in turn, and those that they refer to.
    pub fn look_up(
        &mut self,
        iri: &str,
        mut catalogs: Vec<PathBuf>,
        options: &ReadOptions,
    ) -> Result<Listed, ReadError> {
        let exists = |path: &Path| options.files.canonical(path).is_some();
        let (mut asked, mut listed) = (FxHashSet::default(), Listed::Nowhere);
        catalogs.reverse();
        while let Some(catalog) = catalogs.pop() {
            if options.files.canonical(&catalog).is_some_and(|path| !asked.insert(path)) {
                continue;
            }
            if !self.0.contains_key(&catalog) {
                self.0.insert(catalog.clone(), read(&catalog, options)?);
            }
            let mut matches: Vec<_> =
                self.0[&catalog].iter().filter_map(|entry| Some((entry, entry.apply(iri)?))).collect();
            matches.sort_by_key(|(entry, _)| (entry.rule, Reverse(entry.pattern.len())));
            let (mut duplicates, mut further) = (Vec::new(), Vec::new());
            for (entry, file) in matches {
                match (entry.rule, exists(&file)) {
                    (Rule::Duplicate, true) => duplicates.push(file),
                    (Rule::Delegate | Rule::Next, true) => further.push(file),
                    (Rule::Duplicate | Rule::Next, false) => {}
                    (_, true) => return Ok(Listed::Files(vec![file])),
                    (_, false) if matches!(listed, Listed::Nowhere) => {
                        listed = Listed::Gone { catalog: catalog.clone(), file }
                    }
                    (_, false) => {}
                }
            }
            if !duplicates.is_empty() {
                return Ok(Listed::Files(duplicates));
            }
            catalogs.extend(further.into_iter().rev());
        }
        Ok(listed)
    }
}

impl Entry {
    /// The file or catalog that the entry gives for `iri`, if it matches.
    fn apply(&self, iri: &str) -> Option<PathBuf> {
        let matches = match self.rule {
            Rule::Exact | Rule::Duplicate => trimmed(&self.pattern) == trimmed(iri),
            Rule::Suffix => iri.ends_with(&self.pattern),
            Rule::Delegate | Rule::Next => iri.starts_with(&self.pattern),
            Rule::Rewrite => {
                let rest = percent_decode_str(iri.strip_prefix(&self.pattern)?).decode_utf8_lossy();
                let mut path = self.target.clone().into_os_string();
                path.push(&*rest);
                return Some(path.into());
            }
        };
        matches.then(|| self.target.clone())
    }
}

/// The path that a relative reference or a `file:` IRI without a host stands for.
pub(super) fn local_path(folder: &Path, reference: &str) -> Option<PathBuf> {
    let path = match reference.split_once(':') {
        Some(("file", path)) => path
            .strip_prefix("//localhost")
            .or(path.strip_prefix("//").filter(|path| path.starts_with('/')))
            .unwrap_or(path),
        Some((scheme, _)) if !scheme.contains('/') => return None,
        _ => reference,
    };
    let path = percent_decode_str(path).decode_utf8_lossy();
    (!path.starts_with("//") && !path.starts_with("\\\\")).then(|| folder.join(&*path))
}

fn read(path: &Path, options: &ReadOptions) -> Result<Vec<Entry>, ReadError> {
    let mut document = Document::from_file(path, options)?;
    xml::prepare(&mut document)?;
    let mut reader = Reader::from_str(&document.text);
    reader.config_mut().expand_empty_elements = true;
    let mut entries = Vec::new();
    // The folder that each open element's references start from, unless its base is remote.
    let mut bases = vec![path.parent().map(Path::to_owned)];
    loop {
        let start = reader.buffer_position() as usize;
        let fault = |cause: quick_xml::Error| document.error(start..start + 1, cause.to_string());
        let tag = match reader.read_event().map_err(fault)? {
            Event::Start(tag) => tag,
            Event::End(_) => {
                bases.pop();
                continue;
            }
            Event::Eof => return Ok(entries),
            _ => continue,
        };
        let attribute = |name| xml::attribute(&tag, name).map_err(fault);
        let mut base = bases.last().cloned().flatten();
        if let Some(own) = attribute("xml:base")? {
            base = rebased(base, &own, options);
        }
        if let Some((rule, pattern, target)) =
            attributes_of(tag.name().0.rsplit(':').next().unwrap_or_default())
        {
            let pattern = if rule == Rule::Next { Some(String::new()) } else { attribute(pattern)? };
            let target = attribute(target)?.and_then(|target| rebased_file(base.as_deref(), &target));
            entries.extend(pattern.zip(target).map(|(pattern, target)| {
                match pattern.strip_prefix("duplicate:") {
                    Some(iri) => Entry { rule: Rule::Duplicate, pattern: iri.into(), target },
                    None => Entry { rule, pattern, target },
                }
            }));
        }
        bases.push(base);
    }
}

/// The file that `reference` names. Under a remote base only a `file:` IRI names one.
fn rebased_file(base: Option<&Path>, reference: &str) -> Option<PathBuf> {
    local_path(base.or(reference.starts_with("file:").then_some(Path::new("")))?, reference)
}

/// The folder that an `xml:base` stands for. Its last segment counts only if it is a folder, as people mean it.
fn rebased(base: Option<PathBuf>, own: &str, options: &ReadOptions) -> Option<PathBuf> {
    let path = rebased_file(base.as_deref(), own)?;
    if options.files.canonical(&path).is_some() { path.parent().map(Path::to_owned) } else { Some(path) }
}

/// The rule of an element, with the attributes that hold its pattern and its target.
fn attributes_of(element: &str) -> Option<(Rule, &'static str, &'static str)> {
    Some(match element {
        "uri" => (Rule::Exact, "name", "uri"),
        "system" => (Rule::Exact, "systemId", "uri"),
        "rewriteURI" => (Rule::Rewrite, "uriStartString", "rewritePrefix"),
        "rewriteSystem" => (Rule::Rewrite, "systemIdStartString", "rewritePrefix"),
        "uriSuffix" => (Rule::Suffix, "uriSuffix", "uri"),
        "systemSuffix" => (Rule::Suffix, "systemIdSuffix", "uri"),
        "delegateURI" => (Rule::Delegate, "uriStartString", "catalog"),
        "delegateSystem" => (Rule::Delegate, "systemIdStartString", "catalog"),
        "nextCatalog" => (Rule::Next, "", "catalog"),
        _ => return None,
    })
}
