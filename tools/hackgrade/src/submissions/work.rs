//! One student's files, in memory.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use hack_source::files::{self, folder_of, has_extension};
use hack_source::nearest;
use sha2::{Digest, Sha256};

use crate::digest::hex;

/// What the launchers of the course's tools start.
const COURSES_CLASSES: [&str; 4] = [
    "Hack.Compiler.JackCompiler",
    "HackAssemblerMain",
    "CPUEmulatorMain",
    "VMEmulatorMain",
];

#[derive(Clone, Default)]
pub(crate) struct Work {
    pub(crate) files: BTreeMap<PathBuf, Vec<u8>>,
    /// A tool may count on an empty one to write into.
    pub(crate) folders: BTreeSet<PathBuf>,
}

impl Work {
    pub(crate) fn fingerprint(&self) -> String {
        let mut digest = Sha256::new();
        for (path, bytes) in &self.files {
            digest.update(format!("{}\0{}\0", path.display(), bytes.len()));
            digest.update(bytes);
        }
        hex(&digest.finalize())
    }

    /// It has no file, or none with anything in it.
    pub(crate) fn is_empty(&self) -> bool {
        self.files.values().all(|bytes| bytes.trim_ascii().is_empty())
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.keys().map(PathBuf::as_path)
    }

    pub(crate) fn of_kinds<'a>(&'a self, extensions: &[&str]) -> impl Iterator<Item = &'a Path> {
        self.paths()
            .filter(|path| extensions.iter().any(|extension| has_extension(path, extension)))
    }

    /// A file as text, for looking through.
    pub(crate) fn text(&self, path: &Path) -> String {
        let bytes = self.files.get(path).map_or(&[][..], Vec::as_slice);
        encoding_rs::UTF_8.decode(bytes).0.into_owned()
    }

    /// The files of a name, the shallowest first. Letter case and blanks do not count, nor a `.txt` after the name.
    pub(crate) fn named(&self, name: &str) -> Vec<&Path> {
        let wanted = plain(name);
        let is_named = |path: &&Path| matches!(plain(&files::name(path)).strip_prefix(&wanted), Some("" | ".txt"));
        let mut paths: Vec<_> = self.paths().filter(is_named).collect();
        paths.sort_by_key(|path| (path.components().count(), files::name(path) != name));
        paths
    }

    /// Files such as `Mult (1).asm` and `MyMult.asm`, for `Mult.asm`.
    pub(crate) fn named_like(&self, name: &str) -> Vec<&Path> {
        let wanted = plain(name);
        let (stem, kind) = wanted.rsplit_once('.').unwrap_or((&wanted, ""));
        let is_like = |path: &&Path| {
            let other = plain(&files::stem(path));
            has_extension(path, kind) && other != stem && other.contains(stem) && !other.contains("test")
        };
        self.paths().filter(is_like).collect()
    }

    /// Those, and files such as `Mlut.asm` and `Mult.docx`.
    pub(crate) fn may_be_meant_as(&self, name: &str) -> Vec<&Path> {
        let (stem, kind) = name.rsplit_once('.').unwrap_or((name, ""));
        let is_close = |path: &&Path| {
            let own = files::name(path);
            let own = own.split('.').next().unwrap_or_default();
            if has_extension(path, kind) {
                stem.len() > 3 && nearest(own, [stem]).is_some() && !own.contains(|it: char| it.is_ascii_digit())
            } else {
                own.eq_ignore_ascii_case(stem)
                    && !["tst", "cmp", "out", "vm", "xml"]
                        .iter()
                        .any(|it| has_extension(path, it))
            }
        };
        let mut paths = self.named_like(name);
        paths.extend(self.paths().filter(is_close));
        paths.sort();
        paths.dedup();
        paths
    }

    /// The nearest file of a name in a path's folder or above it.
    pub(crate) fn above(&self, path: &Path, name: &str) -> Option<&Path> {
        let found = folder_of(path)
            .ancestors()
            .find_map(|folder| self.files.get_key_value(&folder.join(name)));
        found.map(|(path, _)| path.as_path())
    }

    /// Many hand in the course's whole folder, whose assembler and OS would pass for their own.
    pub(super) fn drop_the_courses_tools(&mut self) {
        let is_launcher = |path: &&Path| has_extension(path, "sh") || has_extension(path, "bat");
        let is_the_courses = |path: &&Path| COURSES_CLASSES.iter().any(|class| self.text(path).contains(class));
        let mut theirs: Vec<_> = self
            .paths()
            .filter(is_launcher)
            .filter(is_the_courses)
            .map(PathBuf::from)
            .collect();
        for launcher in theirs.clone() {
            theirs
                .extend(["bin/classes", "bin/lib", "builtInVMCode", "OS"].map(|name| folder_of(&launcher).join(name)));
        }
        self.files
            .retain(|path, _| !theirs.iter().any(|other| path.starts_with(other)));
    }

    /// An archive of a kind that is not unpacked.
    pub(crate) fn other_archive(&self) -> Option<String> {
        self.of_kinds(&["rar", "7z", "gz", "bz2", "xz"]).next().map(files::name)
    }
}

/// A name in lower case, without blanks, `-` and `_`.
pub(crate) fn plain(name: &str) -> String {
    name.to_lowercase().replace([' ', '-', '_'], "")
}

/// The project that a file's folders name, such as `07`, `Project 8` or `ch6-assembler`.
pub(crate) fn project_of(path: &Path) -> Option<u8> {
    let number = |folder: &std::ffi::OsStr| {
        let name = plain(folder.to_str()?);
        let (word, rest) = name.split_at(name.find(|it: char| it.is_ascii_digit())?);
        let digits = rest.split(|it: char| !it.is_ascii_digit()).next()?;
        let words = ["", "project", "projects", "proj", "p", "chapter", "ch", "ex"];
        digits
            .parse()
            .ok()
            .filter(|number| words.contains(&word) && (1..=12).contains(number))
    };
    folder_of(path).iter().rev().find_map(number)
}

/// How many folders lie between two files.
pub(crate) fn distance(one: &Path, other: &Path) -> usize {
    let one = folder_of(one);
    let other = folder_of(other);
    let shared = one.iter().zip(other).take_while(|(a, b)| a == b).count();
    one.iter().count() + other.iter().count() - 2 * shared
}
