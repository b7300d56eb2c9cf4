//! Finds the local file for an imported IRI. Nothing here touches the network.

use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;
use quick_xml::Reader;
use quick_xml::events::Event;
use rustc_hash::FxHashMap;

use super::document::Document;
use super::{ReadError, xml};

/// The catalog that Protégé keeps beside an ontology.
const CATALOG: &str = "catalog-v001.xml";
/// The extensions of the files that are opened to see which ontology they hold.
const EXTENSIONS: [&str; 12] =
    ["owl", "rdf", "rdfs", "xml", "ttl", "nt", "n3", "ofn", "owx", "omn", "obo", "dl"];

/// An IRI without the final `#` or `/` on which an import and the ontology that it means often differ.
pub(super) fn trimmed(iri: &str) -> &str {
    iri.trim_end_matches(['#', '/'])
}

/// The catalogs and files that have been looked into.
#[derive(Default)]
pub(super) struct Finder {
    catalogs: FxHashMap<PathBuf, Vec<Entry>>,
    /// The IRIs that each file gives itself, or nothing if it cannot be read.
    headers: FxHashMap<PathBuf, Option<Vec<String>>>,
}

/// An entry of an OASIS XML catalog.
#[derive(Clone)]
enum Entry {
    Exact(String, PathBuf),
    /// The start of an IRI, and what replaces it.
    Rewrite(String, PathBuf),
    Next(PathBuf),
}

impl Finder {
    /// The file for `iri`, imported by a file in the first of `folders`. `header` tells a file's own IRIs.
    ///
    /// The given `catalogs` are asked first, then those in `folders`. After that `iri` is tried as a path, and
    /// then the files in `folders` are looked into.
    pub fn find(
        &mut self,
        iri: &str,
        catalogs: &[PathBuf],
        folders: &[&Path],
        header: impl Fn(&Path) -> Option<Vec<String>>,
    ) -> Result<Option<PathBuf>, ReadError> {
        let beside = folders.iter().map(|folder| folder.join(CATALOG)).filter(|catalog| catalog.is_file());
        if let Some(path) = self.look_up(iri, catalogs.iter().cloned().chain(beside).collect())? {
            return Ok(Some(path));
        }
        if let Some(path) =
            folders.first().and_then(|folder| local_path(folder, iri)).filter(|path| path.is_file())
        {
            return Ok(Some(path));
        }
        let last_segment =
            percent_decode_str(trimmed(iri).rsplit(['/', ':']).next().unwrap_or(iri)).decode_utf8_lossy();
        let is_namesake = |path: &Path| {
            stem(&path.file_name().unwrap_or_default().to_string_lossy()) == stem(&last_segment)
        };
        let siblings = folders
            .iter()
            .filter_map(|folder| folder.join(".").read_dir().ok().map(|entries| (folder, entries)));
        let siblings = siblings
            .flat_map(|(folder, entries)| entries.flatten().map(|entry| folder.join(entry.file_name())));
        let mut siblings: Vec<_> = siblings
            .filter(|path| (is_namesake(path) || has_known_extension(path)) && path.is_file())
            .collect();
        siblings.sort_by_cached_key(|path| (!is_namesake(path), path.clone()));
        let mut nameless = None;
        for path in siblings {
            match self.headers.entry(path.clone()).or_insert_with(|| header(&path)) {
                Some(own) if own.iter().any(|own| trimmed(own) == trimmed(iri)) => return Ok(Some(path)),
                Some(own) if !own.is_empty() => {}
                // A namesake that cannot be read is returned so that its fault is reported.
                _ if is_namesake(&path) && has_known_extension(&path) => nameless = nameless.or(Some(path)),
                _ => {}
            }
        }
        Ok(nameless)
    }

    fn look_up(&mut self, iri: &str, mut catalogs: Vec<PathBuf>) -> Result<Option<PathBuf>, ReadError> {
        let mut asked = 0;
        while let Some(catalog) = catalogs.get(asked).cloned() {
            asked += 1;
            if !self.catalogs.contains_key(&catalog) {
                self.catalogs.insert(catalog.clone(), read_catalog(&catalog)?);
            }
            let (mut exact, mut rewritten, mut next) = (Vec::new(), Vec::new(), Vec::new());
            for entry in &self.catalogs[&catalog] {
                match entry {
                    Entry::Exact(name, path) if trimmed(name) == trimmed(iri) => exact.push(path.clone()),
                    Entry::Rewrite(start, path) if iri.starts_with(start) => {
                        let mut path = path.clone().into_os_string();
                        path.push(&*percent_decode_str(&iri[start.len()..]).decode_utf8_lossy());
                        rewritten.push((std::cmp::Reverse(start.len()), PathBuf::from(path)));
                    }
                    Entry::Next(path) => {
                        next.extend(path.canonicalize().ok().filter(|path| !catalogs.contains(path)))
                    }
                    _ => {}
                }
            }
            catalogs.splice(asked..asked, next);
            rewritten.sort();
            let mut candidates = exact.into_iter().chain(rewritten.into_iter().map(|(_, path)| path));
            if let Some(path) = candidates.find(|path| path.is_file()) {
                return Ok(Some(path));
            }
        }
        Ok(None)
    }
}

/// A file's name without `.gz` and a known extension.
fn stem(name: &str) -> &str {
    let name = name.strip_suffix(".gz").unwrap_or(name);
    let is_known = |extension: &str| EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(extension));
    name.rsplit_once('.').filter(|(_, extension)| is_known(extension)).map_or(name, |(stem, _)| stem)
}

fn has_known_extension(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    stem(&name).len() < name.trim_end_matches(".gz").len()
}

/// The path that a relative reference or a `file:` IRI without a host stands for.
fn local_path(folder: &Path, reference: &str) -> Option<PathBuf> {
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

fn read_catalog(path: &Path) -> Result<Vec<Entry>, ReadError> {
    let mut document = Document::from_file(path)?;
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
            base = base.and_then(|base| local_path(&base, &own));
        }
        let target = |name| attribute(name).map(|reference| local_path(base.as_deref()?, &reference?));
        entries.extend(match tag.name().0.rsplit(':').next() {
            Some("uri") => {
                attribute("name")?.zip(target("uri")?).map(|(name, path)| Entry::Exact(name, path))
            }
            Some("system") => {
                attribute("systemId")?.zip(target("uri")?).map(|(name, path)| Entry::Exact(name, path))
            }
            Some("rewriteURI") => attribute("uriStartString")?
                .zip(target("rewritePrefix")?)
                .map(|(start, path)| Entry::Rewrite(start, path)),
            Some("nextCatalog") => target("catalog")?.map(Entry::Next),
            _ => None,
        });
        bases.push(base);
    }
}
