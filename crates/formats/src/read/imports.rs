//! Finds the local file for an imported IRI. Nothing here touches the network.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use percent_encoding::percent_decode_str;
use rustc_hash::FxHashMap;

use super::catalog::{Catalogs, Listed, local_path};
use super::document::Document;
use super::document::trimmed;
use super::error::ReadError;
use super::options::ReadOptions;

/// The catalog that Protégé keeps beside an ontology.
const CATALOG: &str = "catalog-v001.xml";
/// The extensions of the files that are opened to see which ontology they hold.
#[rustfmt::skip]
const EXTENSIONS: [&str; 15] =
    ["owl", "rdf", "rdfs", "xml", "ttl", "nt", "n3", "trig", "nq", "jsonld", "ofn", "owx", "omn", "obo", "dl"];

/// What the IRIs of one ontology have in common. An OBO ontology `x.owl` is also imported as `x.obo`.
pub(super) fn identity(iri: &str) -> String {
    let iri = trimmed(iri);
    match iri.strip_suffix(".obo").or(iri.strip_suffix(".obo.owl")) {
        Some(stem) => format!("{stem}.owl"),
        None => iri.into(),
    }
}

/// The outcome of looking for an import. Each reason goes on from "the import".
pub(super) enum Found {
    File(PathBuf),
    /// The likeliest file, with the reason for doubt.
    Likely(PathBuf, String),
    /// No file, with the reason.
    Missing(String),
    /// Several different files that claim the IRI.
    Ambiguous(String),
}

/// The catalogs and files that have been looked into.
#[derive(Default)]
pub(super) struct Finder {
    catalogs: Catalogs,
    /// The IRIs that each file gives itself, or nothing if it cannot be read.
    headers: FxHashMap<PathBuf, Option<Vec<String>>>,
}

impl Finder {
    /// The file for `iri`, imported by a file in the first of `folders`. `header` tells a document's own IRIs.
    ///
    /// The catalogs of `options` are asked first, then those in `folders`. After that `iri` is tried as a path, and
    /// then the files in `folders` are looked into.
    pub fn find(
        &mut self,
        iri: &str,
        folders: &[&Path],
        options: &ReadOptions,
        header: impl Fn(Document) -> Option<Vec<String>>,
    ) -> Result<Found, ReadError> {
        let exists = |path: &PathBuf| options.files.canonical(path).is_some();
        let beside = folders.iter().map(|folder| folder.join(CATALOG)).filter(exists);
        match self.catalogs.look_up(iri, options.catalogs.iter().cloned().chain(beside).collect(), options)? {
            Listed::Files(files) => return Ok(choose(iri, files, options)),
            Listed::Gone { catalog, file } => {
                let (catalog, file) = (catalog.display(), file.display());
                return Ok(Found::Missing(format!(
                    "is not found: {catalog} names {file}, which does not exist"
                )));
            }
            Listed::Nowhere => {}
        }
        Ok(match folders.first().and_then(|folder| local_path(folder, iri)).filter(exists) {
            Some(path) => Found::File(path),
            None => self.among_neighbours(iri, folders, options, header),
        })
    }

    fn among_neighbours(
        &mut self,
        iri: &str,
        folders: &[&Path],
        options: &ReadOptions,
        header: impl Fn(Document) -> Option<Vec<String>>,
    ) -> Found {
        let (segment, wanted) = (last_segment(iri), identity(iri));
        let is_namesake = |path: &Path| stem(&file_name(path)) == stem(&segment);
        let neighbours = folders.iter().flat_map(|folder| options.files.list(folder));
        let neighbours = neighbours.filter(|path| is_namesake(path) || has_known_extension(path));
        let neighbours = neighbours.sorted_by_cached_key(|path| (!is_namesake(path), path.clone()));
        let (mut claimants, mut fallback) = (Vec::new(), None);
        for path in neighbours.unique_by(|path| options.files.canonical(path)) {
            if !self.headers.contains_key(&path) {
                let document = Document::from_file(&path, options).ok();
                // Once there is a claimant, a file that never spells the name is not worth parsing.
                let mentions = |document: &Document| document.text.contains(stem(&segment));
                if !claimants.is_empty() && !document.as_ref().is_some_and(mentions) {
                    continue;
                }
                self.headers.insert(path.clone(), document.and_then(&header));
            }
            match &self.headers[&path] {
                Some(own) if own.iter().any(|own| identity(own) == wanted) => claimants.push(path),
                // The IRI of an OBO file comes from its `ontology` tag, wherever it is published.
                Some(own) if segment.ends_with(".obo") && file_name(&path) == segment && !own.is_empty() => {
                    let doubt = format!("is read from {}, whose own IRI is <{}>", path.display(), own[0]);
                    fallback = Some(Found::Likely(path, doubt));
                }
                Some(own) if !own.is_empty() => {}
                // A namesake that cannot be read is returned so that its fault is reported.
                _ if is_namesake(&path) && has_known_extension(&path) => {
                    fallback = fallback.or(Some(Found::File(path)))
                }
                _ => {}
            }
        }
        match fallback {
            Some(fallback) if claimants.is_empty() => fallback,
            _ => choose(iri, claimants, options),
        }
    }
}

/// The one of `claimants` that is meant: the only one, apart from copies, or else the only one named like `iri`.
fn choose(iri: &str, mut claimants: Vec<PathBuf>, options: &ReadOptions) -> Found {
    if claimants.len() > 1 {
        claimants = claimants.into_iter().unique_by(|path| options.files.read(path).ok()).collect();
    }
    let segment = last_segment(iri);
    let named = |fits: &dyn Fn(&str) -> bool| {
        claimants.iter().filter(|path| fits(&file_name(path))).exactly_one().ok()
    };
    let namesake = named(&|name| name == segment).or_else(|| named(&|name| stem(name) == stem(&segment)));
    let all = claimants.iter().map(|path| path.display()).join(" and ");
    match (&claimants[..], namesake) {
        ([], _) => Found::Missing("is not found, and nothing is ever downloaded".into()),
        ([only], _) => Found::File(only.clone()),
        (_, Some(path)) => {
            Found::Likely(path.clone(), format!("is claimed by {all}; {} is read", path.display()))
        }
        (_, None) => Found::Ambiguous(format!("is ambiguous: {all} have that IRI")),
    }
}

fn last_segment(iri: &str) -> String {
    percent_decode_str(trimmed(iri).rsplit(['/', ':']).next().unwrap_or(iri)).decode_utf8_lossy().into()
}

fn file_name(path: &Path) -> std::borrow::Cow<'_, str> {
    path.file_name().unwrap_or_default().to_string_lossy()
}

/// A file's name without `.gz` and a known extension.
fn stem(name: &str) -> &str {
    let name = name.strip_suffix(".gz").unwrap_or(name);
    let is_known = |extension: &str| EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(extension));
    name.rsplit_once('.').filter(|(_, extension)| is_known(extension)).map_or(name, |(stem, _)| stem)
}

fn has_known_extension(path: &Path) -> bool {
    let name = file_name(path);
    stem(&name).len() < name.trim_end_matches(".gz").len()
}
