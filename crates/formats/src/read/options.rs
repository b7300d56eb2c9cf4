//! What to read, and how.

use std::path::PathBuf;
use std::sync::Arc;

use super::files::{Files, MemoryFiles};

/// How deeply expressions may ever be nested. Code that recurses over terms relies on this limit.
pub const MAX_NESTING: usize = 100_000;

/// Something to read.
#[derive(Clone, Debug)]
pub enum Input {
    /// One of [`ReadOptions::files`], or standard input if the path is `-`.
    Path(PathBuf),
    /// Text that is at hand.
    Text {
        /// What messages call it.
        name: String,
        /// The document.
        text: String,
    },
}

/// Where files and imports are found, and what is kept of them.
#[derive(Clone, Debug)]
pub struct ReadOptions {
    /// Where paths lead. By default there are no files.
    pub files: Arc<dyn Files>,
    /// XML catalogs, which are asked before the `catalog-v001.xml` beside the importing file.
    pub catalogs: Vec<PathBuf>,
    /// Whether an import that is not found gives a warning in place of an error.
    pub ignore_missing_imports: bool,
    /// Whether each document is kept as a whole, in [`syntax::Kb::ontologies`].
    pub keep_annotations: bool,
    /// Whether the caller shows no labels. They are then read only if another input may refer to them.
    pub skip_labels: bool,
    /// The language whose labels are preferred to those in English or in none.
    pub language: Option<String>,
    /// How deeply expressions may be nested, if the stack is too small for [`MAX_NESTING`].
    pub max_nesting: Option<usize>,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self::with_files(MemoryFiles::default())
    }
}

impl ReadOptions {
    /// The default options, with paths that lead into `files`.
    pub fn with_files(files: impl Files + 'static) -> Self {
        Self {
            files: Arc::new(files),
            catalogs: Vec::new(),
            ignore_missing_imports: false,
            keep_annotations: false,
            skip_labels: false,
            language: None,
            max_nesting: None,
        }
    }
}
