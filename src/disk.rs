//! The files that the readers see.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use formats::read::{Files, ReadOptions};

/// The file system of this machine, and standard input.
#[derive(Debug)]
struct Disk;

/// The default options for reading from the disk.
pub(crate) fn read_options() -> ReadOptions {
    ReadOptions { max_nesting: Some(crate::host::max_nesting()), ..ReadOptions::with_files(Disk) }
}

impl Files for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if path.as_os_str() != "-" {
            return std::fs::read(path);
        }
        let mut bytes = Vec::new();
        io::stdin().lock().read_to_end(&mut bytes).map(|_| bytes)
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok().filter(|path| path.is_file())
    }

    fn absolute(&self, path: &Path) -> PathBuf {
        std::path::absolute(path).unwrap_or_else(|_| path.into())
    }

    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        let entries = folder.join(".").read_dir().into_iter().flatten().flatten();
        entries.map(|entry| folder.join(entry.file_name())).filter(|path| path.is_file()).collect()
    }
}
