//! A program that is spread over subfolders.

use std::io;
use std::path::{Path, PathBuf};

use super::Files;

/// Files among which a folder is taken to hold all that lies below it.
#[derive(Clone, Copy)]
pub struct Tree<'a>(pub &'a dyn Files);

impl Files for Tree<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.0.read(path)
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        // For the reason, if the folder cannot be read.
        self.0.list(folder)?;
        Ok(self.0.list_below(folder))
    }

    fn is_file(&self, path: &Path) -> bool {
        self.0.is_file(path)
    }

    fn is_folder(&self, path: &Path) -> bool {
        self.0.is_folder(path)
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        self.0.real_path(path)
    }

    fn is_newer(&self, path: &Path, other: &Path) -> bool {
        self.0.is_newer(path, other)
    }

    fn stamp(&self, path: &Path) -> Option<u64> {
        self.0.stamp(path)
    }
}
