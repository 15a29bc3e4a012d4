//! Temporary folders, and what a command has written in them.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// A temporary folder. Its name has no dot and no chance letters, since tools cut paths at `.` and replace `vm` in them.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> io::Result<Self> {
        let name = format!("scratch{:020}", fastrand::u64(..));
        let mut builder = tempfile::Builder::new();
        builder.prefix(&name).rand_bytes(0);
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        builder.tempdir().map(Self)
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// A message without this folder's path, which differs from run to run.
    pub fn hidden_in(&self, text: &str) -> String {
        without_path(text, self.path())
    }

    /// Makes every file executable. Archives lose that mark, and the sandbox ignores `chmod`.
    pub fn open_up(&self) {
        #[cfg(unix)]
        for entry in walkdir::WalkDir::new(self.path())
            .into_iter()
            .flatten()
            .filter(|entry| !entry.path_is_symlink())
        {
            let _ = std::fs::set_permissions(entry.path(), std::os::unix::fs::PermissionsExt::from_mode(0o700));
        }
    }
}

/// A message without the path of a scratch folder.
pub fn without_path(text: &str, folder: &Path) -> String {
    without_name(&text.replace(&*folder.to_string_lossy(), "…"), folder)
}

/// A text without the random part of a scratch folder's name.
pub fn without_name(text: &str, folder: &Path) -> String {
    text.replace(&hack_source::files::name(folder), "scratch")
}

/// The plain files below some folders. A link could lead to the answers and a pipe would never end, so neither counts.
pub struct Snapshot {
    folders: Vec<PathBuf>,
    files: BTreeMap<PathBuf, (u64, Option<SystemTime>)>,
}

impl Snapshot {
    pub fn of(folders: Vec<PathBuf>) -> Self {
        let mut files = BTreeMap::new();
        for entry in folders.iter().flat_map(walkdir::WalkDir::new).flatten() {
            if let Some(metadata) = entry.metadata().ok().filter(|metadata| metadata.is_file()) {
                files.insert(entry.into_path(), (metadata.len(), metadata.modified().ok()));
            }
        }
        Self { folders, files }
    }

    pub fn has(&self, path: &Path) -> bool {
        self.files.contains_key(path)
    }

    /// The files that have been made or changed since, sorted.
    pub fn written_since(&self) -> Vec<PathBuf> {
        let now = Self::of(self.folders.clone()).files;
        now.into_iter()
            .filter(|(path, state)| self.files.get(path) != Some(state))
            .map(|(path, _)| path)
            .collect()
    }
}
