//! One student's files, in memory. Nothing is unpacked to a path that a student chose, and no link is followed.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs::File;
use std::io::{Cursor, Read, Seek};
use std::path::{Component, Path, PathBuf};

use hack_source::files::{self, has_extension, is_clutter, reason};
use sha2::{Digest, Sha256};
use zip::ZipArchive;

use crate::results::hex;

/// For all that one submission unpacks to, the archives inside it included.
const MOST_BYTES: u64 = 128 << 20;
const MOST_ENTRIES: usize = 20_000;
const DEEPEST_ARCHIVE: usize = 3;

#[derive(Clone, Default)]
pub(crate) struct Work {
    pub(crate) files: BTreeMap<PathBuf, Vec<u8>>,
    bytes: u64,
    entries: usize,
}

/// Where an archive's entry belongs, unless it is a folder, a link or clutter. What would lead out of the archive's
/// own folder is dropped from the path.
pub(super) fn entry_path(archive: &mut ZipArchive<impl Read + Seek>, index: usize) -> Option<PathBuf> {
    let entry = archive.by_index_raw(index).ok().filter(|entry| entry.is_file())?;
    let name = entry.name().ok()?.replace('\\', "/").replace(['\0', ':'], "_");
    let path: PathBuf = Path::new(&name).components().filter(|part| matches!(part, Component::Normal(_))).collect();
    (!name.ends_with('/') && path.file_name().is_some() && !path.iter().any(|part| is_clutter(part.as_ref())))
        .then_some(path)
}

impl Work {
    pub(super) fn add_from_disk(&mut self, source: &Path, path: &Path) -> Result<(), String> {
        for entry in walkdir::WalkDir::new(source)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(|entry| entry.depth() == 0 || !is_clutter(entry.path()))
        {
            let entry = entry.map_err(|error| format!("it cannot be read: {error}"))?;
            if entry.file_type().is_file() {
                let inner = path
                    .components()
                    .chain(entry.path().strip_prefix(source).unwrap_or(Path::new("")).components())
                    .collect();
                self.add(
                    inner,
                    File::open(entry.path())
                        .map_err(|error| format!("{} cannot be read: {}", files::name(entry.path()), reason(&error)))?,
                    0,
                )?;
            }
        }
        Ok(())
    }

    pub(super) fn add_entry(
        &mut self,
        archive: &mut ZipArchive<impl Read + Seek>,
        index: usize,
        path: &Path,
        depth: usize,
    ) -> Result<(), String> {
        let entry =
            archive.by_index(index).map_err(|error| format!("{} cannot be unpacked: {error}", files::name(path)))?;
        self.add(path.to_owned(), entry, depth)
    }

    fn add(&mut self, path: PathBuf, contents: impl Read, depth: usize) -> Result<(), String> {
        let mut bytes = Vec::new();
        contents
            .take(MOST_BYTES - self.bytes + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| format!("{} cannot be read: {}", files::name(&path), reason(&error)))?;
        (self.bytes, self.entries) = (self.bytes + bytes.len() as u64, self.entries + 1);
        if self.bytes > MOST_BYTES || self.entries > MOST_ENTRIES || depth > DEEPEST_ARCHIVE {
            return Err(format!(
                "it unpacks to more than {} MiB, {MOST_ENTRIES} files or {DEEPEST_ARCHIVE} archives in one another",
                MOST_BYTES >> 20
            ));
        }
        if !has_extension(&path, "zip") {
            self.files.insert(path, bytes);
            return Ok(());
        }
        let mut archive = ZipArchive::new(Cursor::new(bytes))
            .map_err(|error| format!("{} cannot be unpacked: {error}", files::name(&path)))?;
        for index in 0..archive.len() {
            if let Some(inner) = entry_path(&mut archive, index) {
                self.add_entry(&mut archive, index, &files::folder_of(&path).join(inner), depth + 1)?;
            }
        }
        Ok(())
    }

    pub(crate) fn fingerprint(&self) -> String {
        let mut digest = Sha256::new();
        for (path, bytes) in &self.files {
            digest.update(format!("{}\0{}\0", path.display(), bytes.len()));
            digest.update(bytes);
        }
        hex(&digest.finalize())
    }

    /// The file of a name that lies least deep. Letter case and blanks do not count, nor a `.txt` after the name.
    pub(crate) fn find(&self, name: &str) -> Option<(&Path, &[u8])> {
        let plain = |name: &str| name.to_lowercase().replace([' ', '-', '_'], "");
        let is_named = |path: &&PathBuf| [plain(name), plain(name) + ".txt"].contains(&plain(&files::name(path)));
        let path = self
            .files
            .keys()
            .filter(is_named)
            .min_by_key(|path| (path.components().count(), files::name(path) != name))?;
        Some((path, &self.files[path]))
    }

    /// Without the folders of other projects, if there is one for this. Some hand in their whole course.
    pub(crate) fn for_project(&self, project: u8) -> Cow<'_, Self> {
        let number = |folder: &OsStr| {
            folder.to_str()?.to_lowercase().trim_start_matches("project").trim_matches([' ', '-', '_']).parse().ok()
        };
        let project_of = |path: &Path| files::folder_of(path).iter().rev().find_map(number).filter(|it: &u8| *it <= 12);
        let is_other = |path: &Path| project_of(path).is_some_and(|other| other != project);
        let has_own = self.files.keys().any(|path| project_of(path) == Some(project));
        if !has_own || !self.files.keys().any(|path| is_other(path)) {
            return Cow::Borrowed(self);
        }
        let mut own = self.clone();
        own.files.retain(|path, _| !is_other(path));
        Cow::Owned(own)
    }

    /// An archive of a kind that is not unpacked.
    pub(crate) fn other_archive(&self) -> Option<String> {
        self.files
            .keys()
            .find(|path| ["rar", "7z", "tar", "gz", "tgz", "bz2", "xz"].iter().any(|kind| has_extension(path, kind)))
            .map(|path| files::name(path))
    }
}
