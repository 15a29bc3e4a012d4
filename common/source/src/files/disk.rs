//! The real file system.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::{Drafts, Files, MAX_FILE_BYTES, hash, is_clutter, reason};
use crate::paths::or_current;
use crate::{Code, Diagnostic, terminal};

pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let too_large = || io::Error::other(format!("it is over the limit of {} MiB", MAX_FILE_BYTES >> 20));
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        if size > MAX_FILE_BYTES {
            return Err(too_large());
        }
        // A pipe or a device does not tell its size beforehand.
        let mut bytes = Vec::with_capacity(size as usize + 1);
        if file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_FILE_BYTES {
            return Err(too_large());
        }
        Ok(bytes)
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let mut paths = Vec::new();
        for entry in fs::read_dir(or_current(folder))? {
            let entry = entry?;
            // The folder knows the kind of each entry, so only a link needs a look of its own.
            if entry.file_type().is_ok_and(|kind| kind.is_file()) || entry.path().is_file() {
                paths.push(folder.join(entry.file_name()));
            }
        }
        Ok(paths)
    }

    fn list_below(&self, folder: &Path) -> Vec<PathBuf> {
        let inner = |path: &PathBuf| Some(folder.join(path.strip_prefix(or_current(folder)).ok()?));
        walk(or_current(folder))
            .unwrap_or_default()
            .iter()
            .filter_map(inner)
            .collect()
    }

    fn is_file(&self, path: &Path) -> bool {
        path.is_file()
    }

    fn is_folder(&self, path: &Path) -> bool {
        or_current(path).is_dir()
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        or_current(path).canonicalize().ok()
    }

    fn is_newer(&self, path: &Path, other: &Path) -> bool {
        let modified = |path: &Path| fs::metadata(path).and_then(|metadata| metadata.modified()).ok();
        modified(path)
            .zip(modified(other))
            .is_some_and(|(one, other)| one > other + Duration::from_millis(500))
    }

    fn stamp(&self, path: &Path) -> Option<u64> {
        let metadata = fs::metadata(path).ok()?;
        Some(hash((metadata.modified().ok()?, metadata.len())))
    }
}

/// Every file at or below `root`, sorted, without clutter. Links to folders are not followed.
pub fn walk(root: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    let entries = walkdir::WalkDir::new(root).sort_by_file_name().into_iter();
    let mut paths = Vec::new();
    for entry in entries.filter_entry(|entry| entry.depth() == 0 || !is_clutter(entry.path())) {
        let entry = entry.map_err(|error| {
            let why = error.io_error().map_or_else(|| error.to_string(), reason);
            Code::UNREADABLE.error(format!("cannot read {}: {why}", error.path().unwrap_or(root).display()))
        })?;
        paths.extend(Some(entry.into_path()).filter(|path| path.is_file()));
    }
    Ok(paths)
}

/// Fails if writing `output` would destroy one of the `inputs`.
pub fn refuse_to_replace<'a>(output: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result<(), Diagnostic> {
    let Ok(target) = output.canonicalize() else {
        return Ok(());
    };
    // To resolve a path takes a look at each of its parts, and its size only one.
    let size = |path: &Path| fs::metadata(path).map(|metadata| metadata.len()).ok();
    let target_size = size(&target);
    let mut alike = inputs.into_iter().filter(|input| size(input) == target_size);
    match alike.find(|input| input.canonicalize().is_ok_and(|input| input == target)) {
        Some(input) => Err(Code::UNWRITABLE.error(format!("the output would replace the input {}", input.display()))),
        None => Ok(()),
    }
}

/// Replaces a file whole or not at all. `-` is standard output.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Diagnostic> {
    if path == Path::new("-") {
        return terminal::print_bytes(contents.as_ref());
    }
    write_with(path, |file| file.write_all(contents.as_ref()))
}

/// As [`write()`], unless that would destroy one of the `inputs`.
#[doc(hidden)]
pub fn write_made_from(inputs: &[&Path], path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Diagnostic> {
    refuse_to_replace(path, inputs.iter().copied())?;
    write(path, contents)
}

/// As [`write()`], for contents that are made bit by bit.
pub fn write_with(path: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> Result<(), Diagnostic> {
    let mut drafts = Drafts::default();
    drafts.add(path, fill)?;
    drafts.publish()
}
