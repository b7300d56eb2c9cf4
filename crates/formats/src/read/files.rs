//! Where the readers get files from. They open none themselves.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::io;
use std::path::{Component, Path, PathBuf};

/// A place that holds files, such as a disk.
pub trait Files: Debug + Send + Sync {
    /// The content of a file, or of standard input for `-`.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;
    /// The one path that all paths to this file have in common, or `None` if there is no such file.
    fn canonical(&self, path: &Path) -> Option<PathBuf>;
    /// The path from the root, which gives a document its base IRI.
    fn absolute(&self, path: &Path) -> PathBuf;
    /// The paths of the files in `folder`, each of which starts with `folder`.
    fn list(&self, folder: &Path) -> Vec<PathBuf>;
}

/// Files that are held in memory.
#[derive(Clone, Debug, Default)]
pub struct MemoryFiles(BTreeMap<PathBuf, Vec<u8>>);

impl MemoryFiles {
    /// Adds a file, or replaces it.
    pub fn insert(&mut self, path: impl AsRef<Path>, content: impl Into<Vec<u8>>) {
        self.0.insert(self.absolute(path.as_ref()), content.into());
    }
}

impl Files for MemoryFiles {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.0.get(&self.absolute(path)).cloned().ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        Some(self.absolute(path)).filter(|path| self.0.contains_key(path))
    }

    fn absolute(&self, path: &Path) -> PathBuf {
        let mut absolute = PathBuf::from("/");
        for component in path.components() {
            match component {
                Component::ParentDir => _ = absolute.pop(),
                Component::Normal(name) => absolute.push(name),
                _ => {}
            }
        }
        absolute
    }

    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        let absolute = self.absolute(folder);
        let inside = self.0.keys().filter(|path| path.parent() == Some(&absolute));
        inside.filter_map(|path| Some(folder.join(path.file_name()?))).collect()
    }
}
