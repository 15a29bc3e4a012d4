//! Finds a tool's result among all that it has written and printed.

use std::path::{Path, PathBuf};

use hack_source::Source;
use hack_source::files::{self, MAX_FILE_BYTES, folder_of};

use crate::callable::Run;
use crate::job::Kind;

/// So many files are opened to see whether they hold a program.
const MOST_OPENED: usize = 8;

/// Where a result was.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum OutputLocation {
    #[default]
    AsInTheBook,
    /// With the words for it.
    Elsewhere(String),
    Printed,
}

pub(crate) struct Search<'a> {
    pub(crate) kind: &'a Kind,
    /// Its inputs are not among what it has written.
    pub(crate) run: &'a Run,
}

impl Search<'_> {
    pub(crate) fn in_the_books_place(&self) -> Option<&PathBuf> {
        let is_same = |path: &&PathBuf| path.as_os_str().eq_ignore_ascii_case(&self.run.invocation.output);
        self.run.written.iter().find(is_same)
    }

    /// The one file that is meant as the result, whatever it is called.
    pub(crate) fn elsewhere(&self) -> Option<&PathBuf> {
        let name = files::name(&self.run.invocation.output);
        let is_named = |path: &&PathBuf| files::name(path).eq_ignore_ascii_case(&name);
        let is_of_the_kind = |path: &&PathBuf| self.kind.is_output(path);
        let is_program = |path: &&PathBuf| {
            self.read(path)
                .is_ok_and(|source| (self.kind.is_program)(source.text()))
        };
        let programs = || self.run.written.iter().take(MOST_OPENED).filter(is_program);
        (self.run.written.iter().find(is_named))
            .or_else(|| only(self.run.written.iter().filter(is_of_the_kind)))
            .or_else(|| only(programs().filter(is_of_the_kind)))
            .or_else(|| only(programs()))
    }

    /// A tool that writes a file may also print it, and then the file is what counts.
    pub(crate) fn printed(&self, stdout: &[u8]) -> Option<Source> {
        if self.run.written.iter().any(|path| self.kind.is_output(path)) {
            return None;
        }
        decode(&self.run.invocation.output, stdout.to_vec()).ok()
    }

    /// Fails with a sentence.
    pub(crate) fn read(&self, path: &Path) -> Result<Source, String> {
        let unreadable = |error| format!("{} cannot be read: {}", files::name(path), files::reason(&error));
        decode(path, (self.run.read)(path).map_err(unreadable)?)
    }

    pub(crate) fn place_of(&self, path: &Path, stem: &str) -> OutputLocation {
        let folder = match folder_of(path) {
            folder if folder == self.run.invocation.inputs => "beside its input",
            folder if folder == self.run.invocation.folder => "in the working folder",
            _ => "in another folder",
        };
        OutputLocation::Elsewhere(format!("{} {folder}", files::name(path).replace(stem, "NAME")))
    }
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

fn decode(path: &Path, bytes: Vec<u8>) -> Result<Source, String> {
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(format!("{} is over {} MiB", files::name(path), MAX_FILE_BYTES >> 20));
    }
    Source::decode(files::name(path), bytes).map_err(|error| error.message().to_owned())
}
