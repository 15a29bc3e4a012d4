//! Finds a tool's result among all that it has written and printed.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use hack_source::Source;
use hack_source::files::{self, MAX_FILE_BYTES, folder_of};

use super::Kind;
use super::stage::Stage;

/// So many files are opened to see whether they hold a program.
const MOST_OPENED: usize = 8;

/// Where a result was.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) enum OutputLocation {
    #[default]
    AsInTheBook,
    /// With the words for it.
    Elsewhere(String),
    Printed,
}

pub(super) struct Search<'a> {
    pub(super) kind: &'a Kind,
    pub(super) stage: &'a Stage,
    /// The files that were written, without the inputs.
    pub(super) written: &'a [PathBuf],
}

impl Search<'_> {
    pub(super) fn in_the_books_place(&self) -> Option<&PathBuf> {
        let is_same = |path: &&PathBuf| path.as_os_str().eq_ignore_ascii_case(&self.stage.output);
        self.written.iter().find(is_same)
    }

    /// The one file that is meant as the result, whatever it is called.
    pub(super) fn elsewhere(&self) -> Option<&PathBuf> {
        let name = files::name(&self.stage.output);
        let is_named = |path: &&PathBuf| files::name(path).eq_ignore_ascii_case(&name);
        let is_of_the_kind = |path: &&PathBuf| self.is_of_the_kind(path);
        let is_program = |path: &&PathBuf| read(path).is_ok_and(|source| (self.kind.is_program)(source.text()));
        let programs = || self.written.iter().take(MOST_OPENED).filter(is_program);
        (self.written.iter().find(is_named))
            .or_else(|| only(self.written.iter().filter(is_of_the_kind)))
            .or_else(|| only(programs().filter(is_of_the_kind)))
            .or_else(|| only(programs()))
    }

    /// A tool that writes a file may also print it, and then the file is what counts.
    pub(super) fn printed(&self, stdout: &[u8]) -> Option<Source> {
        if self.written.iter().any(|path| self.is_of_the_kind(path)) {
            return None;
        }
        decode(&self.stage.output, stdout.to_vec()).ok()
    }

    /// A tool that has lost the name writes `.asm`, which has no extension.
    pub(super) fn is_of_the_kind(&self, path: &Path) -> bool {
        files::name(path)
            .rsplit_once('.')
            .is_some_and(|(_, end)| end.eq_ignore_ascii_case(self.kind.output))
    }

    pub(super) fn place_of(&self, path: &Path, stem: &str) -> OutputLocation {
        let folder = match folder_of(path) {
            folder if folder == self.stage.inputs => "beside its input",
            folder if folder == self.stage.folder => "in the working folder",
            _ => "in another folder",
        };
        OutputLocation::Elsewhere(format!("{} {folder}", files::name(path).replace(stem, "NAME")))
    }
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

/// Fails with a sentence.
pub(super) fn read(path: &Path) -> Result<Source, String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| format!("{} cannot be read: {}", files::name(path), files::reason(&error)))?;
    decode(path, bytes)
}

fn decode(path: &Path, bytes: Vec<u8>) -> Result<Source, String> {
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(format!("{} is over {} MiB", files::name(path), MAX_FILE_BYTES >> 20));
    }
    Source::decode(files::name(path), bytes).map_err(|error| error.message().to_owned())
}
