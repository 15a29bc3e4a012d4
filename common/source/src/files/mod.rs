//! Reading and writing files. Libraries read through [`Files`], so they run on the disk and in memory alike.

mod disk;
mod drafts;
mod memory;
mod text;
mod tree;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::io;
use std::path::{Path, PathBuf};

#[doc(hidden)]
pub use disk::write_made_from;
pub use disk::{Disk, refuse_to_replace, walk, write, write_with};
#[doc(hidden)]
pub use drafts::Drafts;
pub use memory::Memory;
#[doc(hidden)]
pub use tree::Tree;

pub use crate::paths::{folder_of, has_extension, is_clutter, name, reason, shown, stem};
use crate::{Code, Diagnostic, Failed, Report, Source, nearest};

/// The largest file that is read: about a hundred times `Pong.asm`.
pub const MAX_FILE_BYTES: u64 = 16 << 20;

pub trait Files: Sync {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// The files directly in `folder`, in any order, each as `folder` joined with its name.
    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>>;

    /// The files in `folder` and in all folders below it, as far as they can be told.
    #[doc(hidden)]
    fn list_below(&self, folder: &Path) -> Vec<PathBuf> {
        self.list(folder).unwrap_or_default()
    }

    fn is_file(&self, path: &Path) -> bool;

    fn is_folder(&self, path: &Path) -> bool;

    /// The path without `.`, `..` and links, where there are such things.
    fn real_path(&self, _path: &Path) -> Option<PathBuf> {
        None
    }

    /// Whether a file was changed well after another. Unpacking a folder writes its files in any order, moments apart.
    fn is_newer(&self, _path: &Path, _other: &Path) -> bool {
        false
    }

    /// A number that changes when the file does.
    #[doc(hidden)]
    fn stamp(&self, path: &Path) -> Option<u64> {
        self.read(path).ok().map(hash)
    }

    /// Loads each file, and reports all that cannot be.
    fn load_all(&self, paths: &[PathBuf], report: &mut Report) -> Result<Vec<Source>, Failed> {
        report.gather(|report| {
            paths
                .iter()
                .filter_map(|path| self.load(path).map_err(|error| report.add(error)).ok())
                .collect()
        })
    }

    /// Reads and decodes a file.
    fn load(&self, path: &Path) -> Result<Source, Diagnostic> {
        Source::decode(path, self.load_bytes(path)?)
    }

    /// Reads a file, or says why not and which other may be meant.
    #[doc(hidden)]
    fn load_bytes(&self, path: &Path) -> Result<Vec<u8>, Diagnostic> {
        self.read(path).map_err(|error| {
            let failure = Code::UNREADABLE.error(format!("cannot read {}: {}", path.display(), reason(&error)));
            if error.kind() != io::ErrorKind::NotFound {
                return failure;
            }
            let neighbours: Vec<_> = self
                .list(folder_of(path))
                .unwrap_or_default()
                .iter()
                .map(|it| name(it))
                .collect();
            let wanted = name(path);
            // Windows hides the `.txt` that Notepad adds.
            let hidden_extension = neighbours
                .iter()
                .find(|it| it.eq_ignore_ascii_case(&format!("{wanted}.txt")));
            let same_kind = neighbours
                .iter()
                .filter(|it| Path::new(it).extension() == path.extension());
            failure.suggest(
                hidden_extension
                    .map(String::as_str)
                    .or(nearest(&wanted, same_kind.map(String::as_str))),
            )
        })
    }

    /// The files of one kind directly in `folder`, sorted, without clutter.
    fn list_kind(&self, folder: &Path, extension: &str) -> Result<Vec<PathBuf>, Diagnostic> {
        let mut paths = self
            .list(folder)
            .map_err(|error| Code::UNREADABLE.error(format!("cannot read {}: {}", folder.display(), reason(&error))))?;
        paths.retain(|path| has_extension(path, extension) && !is_clutter(path));
        paths.sort();
        Ok(paths)
    }

    /// `path` if that file exists, or else the only one beside it whose name differs just in letter case.
    fn find(&self, path: &Path) -> Option<PathBuf> {
        if self.is_file(path) {
            return Some(path.to_owned());
        }
        let wanted = name(path).to_lowercase();
        let mut matches = self.list(folder_of(path)).ok()?;
        matches.retain(|candidate| name(candidate).to_lowercase() == wanted);
        if matches.len() == 1 { matches.pop() } else { None }
    }
}

fn hash(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(value)
}
