//! What work counts on from the computer that it was written on: names that match in any letter case, `\` between
//! folders, and empty folders, which a zip or a repository drops. They are supplied only to a tool that fails without.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io;
use std::path::{Component, Path, PathBuf};

use hack_source::files::{self, folder_of, has_extension};

use super::recipes::{LANGUAGES, is_source};
use crate::code::{imported_words, literals};
use crate::grade::some_of;
use crate::submissions::Work;

/// In a line of a log that names something missing, in lower case.
const MISSING: [&str; 13] = [
    "no such file",
    "not found",
    "notfound",
    "not exist",
    "no module named",
    "no rule to make",
    "cannot find",
    "cannot load",
    "cannot open",
    "can't open",
    "could not find",
    "could not open",
    "unable to open",
];
/// A string that is one of these is taken for a folder, even without a slash.
const USUAL_FOLDERS: [&str; 9] = [
    "out",
    "output",
    "outputs",
    "result",
    "results",
    "bin",
    "build",
    "dist",
    "generated",
];
const MOST_FOLDERS: usize = 16;
const MOST_ALIASES: usize = 200;

#[derive(Clone, Default, PartialEq)]
pub(super) struct Fittings {
    /// Each other spelling, with the file or the folder of the work that it means.
    aliases: BTreeMap<PathBuf, PathBuf>,
    /// From the tool's own folder, or from that of its input.
    folders: BTreeSet<PathBuf>,
    /// It joins its input's folder and file with `\`.
    has_backslashes: bool,
}

impl Fittings {
    /// A compiler or `make` names what it misses, one thing at a time. `home` is the folder in which it ran.
    pub(super) fn add_for_build(&mut self, work: &Work, home: &Path, log: &str) {
        let before = self.clone();
        self.add_from_log(work, home, log);
        if *self != before || log.contains('\\') {
            self.add_from_sources(work, |_| {});
        }
    }

    /// A student's tool may say nothing of what it misses, so its sources are always read.
    pub(super) fn add_for_run(&mut self, work: &Work, home: &Path, log: &str) {
        self.add_from_log(work, home, log);
        let mut strings = Vec::new();
        self.add_from_sources(work, |literal| strings.push(literal.replace("\\\\", "\\")));
        for string in strings {
            self.has_backslashes |= string == "\\" || string.starts_with("\\*.") || string.contains("}\\");
            let is_usual = USUAL_FOLDERS.contains(&string.to_lowercase().as_str());
            let path = if is_usual { string + "/" } else { string };
            self.add_folder_of(work, home, &path);
        }
    }

    fn add_from_log(&mut self, work: &Work, home: &Path, log: &str) {
        let names = Names::of(work);
        let tells_of_a_lack = |line: &&str| MISSING.iter().any(|words| line.to_lowercase().contains(words));
        let is_gap = |it: char| it.is_whitespace() || "'\"`‘’:,()<>".contains(it);
        for word in log.lines().filter(tells_of_a_lack).flat_map(|line| line.split(is_gap)) {
            let word = word.trim_end_matches('.');
            self.add_aliases(&names, word);
            // The log has `…` for the temporary folders. The inputs lie two folders down in theirs.
            let path = match word.strip_prefix("…/") {
                Some(inner) if inner.starts_with("given/") => inner.splitn(3, '/').nth(2),
                Some(inner) => Path::new(inner).strip_prefix(home).ok().and_then(Path::to_str),
                None => Some(word).filter(|word| !word.starts_with('/')),
            };
            let is_usual = USUAL_FOLDERS.contains(&word);
            let path = path.unwrap_or_default().to_owned() + if is_usual { "/" } else { "" };
            self.add_folder_of(work, home, &path);
        }
    }

    /// Adds the aliases, and hands on each string that brings in no other source.
    fn add_from_sources(&mut self, work: &Work, mut on_string: impl FnMut(&str)) {
        let names = Names::of(work);
        for source in work.paths().filter(|path| is_source(path)) {
            for line in work.text(source).lines() {
                imported_words(line).for_each(|word| self.add_aliases(&names, word));
                for literal in literals(line) {
                    self.add_aliases(&names, literal);
                    self.add_backslashed(work, source, &literal.replace("\\\\", "\\"));
                    if imported_words(line).next().is_none() {
                        on_string(literal);
                    }
                }
            }
        }
    }

    fn add_aliases(&mut self, names: &Names, mention: &str) {
        for part in mention.split(['/', '\\']).filter(|part| !part.is_empty()) {
            for (alias, meant) in names.meant_by(part) {
                if self.aliases.len() < MOST_ALIASES {
                    self.aliases.insert(alias, meant);
                }
            }
        }
    }

    /// Here `lib\code.h` is one name, so a file of that name will do.
    fn add_backslashed(&mut self, work: &Work, source: &Path, mention: &str) {
        if !mention.contains('\\') || mention.contains('/') || self.aliases.len() >= MOST_ALIASES {
            return;
        }
        let Some(wanted) = inside_the_work(folder_of(source), mention.replace('\\', "/").as_ref()) else {
            return;
        };
        if let Some(meant) = work.paths().find(|path| path.as_os_str().eq_ignore_ascii_case(&wanted)) {
            self.aliases.insert(folder_of(source).join(mention), meant.to_owned());
        }
    }

    fn add_folder_of(&mut self, work: &Work, home: &Path, path: &str) {
        let Some((folder, _)) = path.rsplit_once('/') else {
            return;
        };
        // What stands for the input's folder, as in `{folder}/out/`, is left out.
        let is_name = |part: &&str| part.chars().all(|it| it.is_alphanumeric() || "._-".contains(it));
        let mut parts: Vec<_> = folder.rsplit('/').take_while(is_name).collect();
        parts.retain(|part| !["", "."].contains(part));
        let folder = PathBuf::from_iter(parts.into_iter().rev());
        let Some(place) = inside_the_work(home, &folder) else {
            return;
        };
        let is_there = work.paths().any(|path| path.starts_with(&place));
        if !is_there && folder.file_name().is_some() && self.folders.len() < MOST_FOLDERS {
            self.folders.insert(folder);
        }
    }

    /// Into a fresh copy of the work. What cannot be made is left out, as an alias is where letter case does not count.
    pub(super) fn install(&self, copy: &Path, home: &Path) {
        for (alias, meant) in &self.aliases {
            let _ = link(&copy.join(meant), &copy.join(alias));
        }
        for place in self.folders.iter().filter_map(|folder| inside_the_work(home, folder)) {
            let _ = fs::create_dir_all(copy.join(place));
        }
    }

    /// The links among the inputs lead to what the tool has written, so none is followed.
    pub(super) fn furnish(&self, inputs: &Path) {
        let is_free = |folder: &&PathBuf| {
            let top = folder.iter().next().unwrap_or_default();
            inputs.join(top).symlink_metadata().is_err() && folder.iter().all(|part| part != "..")
        };
        for folder in self.folders.iter().filter(is_free) {
            let _ = fs::create_dir_all(inputs.join(folder));
        }
        if !self.has_backslashes || cfg!(windows) {
            return;
        }
        // A tool may also join its working folder and its input's so.
        let above = folder_of(inputs);
        let _ = link(
            inputs,
            &above.with_file_name(format!("{}\\{}", files::name(above), files::name(inputs))),
        );
        let entries = fs::read_dir(inputs).into_iter().flatten().flatten();
        for entry in entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file())) {
            let twin = format!("{}\\{}", files::name(inputs), files::name(&entry.path()));
            let copy = || {
                io::copy(
                    &mut File::open(entry.path())?,
                    &mut File::create_new(inputs.with_file_name(twin))?,
                )
            };
            let _ = copy();
        }
    }

    /// A sentence for the student, if there is anything to say.
    pub(super) fn note(&self) -> Option<String> {
        let mut given = Vec::new();
        if !self.aliases.is_empty() {
            let meant = BTreeSet::from_iter(self.aliases.values().map(PathBuf::as_path));
            given.push(format!("{} under another spelling", some_of(meant)));
        }
        if !self.folders.is_empty() {
            let folders = some_of(self.folders.iter().map(PathBuf::as_path));
            given.push(format!("the empty folder {folders}"));
        }
        if self.has_backslashes {
            given.push("paths with `\\`".into());
        }
        (!given.is_empty()).then(|| format!("To run as on its own computer, it was given {}.", given.join("; ")))
    }
}

/// The files and folders of some work, by their stems in lower case.
struct Names<'a>(BTreeMap<String, BTreeSet<&'a Path>>);

impl<'a> Names<'a> {
    fn of(work: &'a Work) -> Self {
        let mut names = BTreeMap::<_, BTreeSet<_>>::new();
        for path in work.paths().flat_map(Path::ancestors) {
            names.entry(files::stem(path).to_lowercase()).or_default().insert(path);
        }
        Self(names)
    }

    /// What a name would find but for its letter case, each with the path that it needs.
    fn meant_by(&self, name: &str) -> Vec<(PathBuf, PathBuf)> {
        let stem = files::stem(name.as_ref());
        let is_object = has_extension(name.as_ref(), "o");
        let needed_name = |path: &Path| {
            let own = files::name(path);
            let extension = own.get(stem.len()..).unwrap_or_default();
            // Scripts import each other without the extension, and `make` finds the source of an object file.
            let is_by_stem = if is_object {
                is_compiled_alone(path)
            } else {
                name == stem && is_script(path)
            };
            if own.to_lowercase() == name.to_lowercase() {
                Some(name.to_owned())
            } else {
                is_by_stem.then(|| format!("{stem}{extension}"))
            }
        };
        let namesakes = self.0.get(&stem.to_lowercase()).into_iter().flatten();
        let alias = |path: &&Path| Some((path.with_file_name(needed_name(path)?), path.to_path_buf()));
        let is_new = |(alias, _): &(PathBuf, PathBuf)| namesakes.clone().all(|path| path != alias);
        namesakes.clone().filter_map(alias).filter(is_new).collect()
    }
}

fn is_script(path: &Path) -> bool {
    LANGUAGES
        .iter()
        .any(|language| language.is_script && language.has(path))
}

fn is_compiled_alone(path: &Path) -> bool {
    ["c", "cpp", "cc"].iter().any(|kind| has_extension(path, kind))
}

/// Where a relative path leads from a folder of the work, unless that is out of it.
fn inside_the_work(folder: &Path, relative: &Path) -> Option<PathBuf> {
    let mut place = folder.to_owned();
    for part in relative.components() {
        match part {
            Component::Normal(name) => place.push(name),
            Component::CurDir => {}
            Component::ParentDir if place.pop() => {}
            _ => return None,
        }
    }
    Some(place)
}

#[cfg(unix)]
fn link(original: &Path, link: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(original, link)
}

/// Windows takes any letter case, and `\`.
#[cfg(not(unix))]
fn link(_original: &Path, _link: &Path) -> io::Result<()> {
    Ok(())
}
