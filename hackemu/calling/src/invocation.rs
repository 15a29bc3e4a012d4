//! Lays out a scratch folder for one run of a tool.
//!
//! The inputs lie in `given/Name`. For a relative path the tool must run there or just above, and yet find its own
//! files. So that working folder also gets a link to everything in the tool's own folder.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::path::{MAIN_SEPARATOR_STR, Path, PathBuf};
use std::time::SystemTime;

use hack_source::files::{self, folder_of, has_extension};

use super::way::{Channel, Spelling, Subject, Way};
use super::{Job, Kind};
use crate::{CommandLine, Scratch};

/// More than any project has, and few enough that a command which is started in a huge folder is not slow.
const MOST_LINKS: usize = 2000;

pub(super) struct Stage {
    pub(super) scratch: Scratch,
    /// The folder of the inputs.
    pub(super) inputs: PathBuf,
    /// The working folder.
    pub(super) folder: PathBuf,
    /// Where the book has the output.
    pub(super) output: PathBuf,
    pub(super) words: Vec<OsString>,
    pub(super) stdin: Vec<u8>,
}

impl Stage {
    pub(super) fn new(command: &CommandLine, home: &Path, kind: &Kind, job: &Job, way: &Way) -> io::Result<Self> {
        let scratch = Scratch::new()?;
        let inputs = scratch.path().join("given").join(job.name);
        fs::create_dir_all(&inputs)?;
        for (name, bytes) in job.files {
            fs::write(inputs.join(name), bytes)?;
        }
        let paths = paths(&inputs, job, way.subject);
        let output = match way.subject {
            Subject::File | Subject::Stem => inputs.join(&job.files[0].0).with_extension(kind.output),
            _ => inputs.join(format!("{}.{}", job.name, kind.output)),
        };
        let folder = match way.spelling {
            _ if way.is_at_home() => home,
            Spelling::Absolute => scratch.path(),
            Spelling::Name => folder_of(&paths[0]),
            Spelling::Relative => folder_of(folder_of(&paths[0])),
        };
        let mut stage = Self {
            folder: folder.to_owned(),
            scratch,
            inputs,
            output,
            words: Vec::new(),
            stdin: Vec::new(),
        };
        let mut words = [command.words(), job.arguments].concat();
        if !way.is_at_home() {
            stage.link_to(home, kind);
            words.iter_mut().for_each(|word| stage.anchor(word, home));
        }
        let arguments = stage.tell(way, &paths, job);
        stage.words = CommandLine::new(words).with_arguments(&arguments);
        Ok(stage)
    }

    /// Fills standard input, and returns the arguments.
    fn tell(&mut self, way: &Way, paths: &[PathBuf], job: &Job) -> Vec<OsString> {
        let spelt = |path: &Path| match way.spelling {
            Spelling::Absolute => OsString::from(path),
            _ => path.strip_prefix(&self.folder).unwrap_or(path).into(),
        };
        let mut input: Vec<_> = paths.iter().map(|path| spelt(path)).collect();
        if way.subject == Subject::FolderAndSlash {
            input[0].push(MAIN_SEPARATOR_STR);
        }
        let output = spelt(&self.output);
        // The last, empty line is for "press Enter to close".
        let answers = |lines: &[&OsString]| {
            let lines: String = lines.iter().map(|line| format!("{}\n", line.display())).collect();
            (lines + "\n").into_bytes()
        };
        let flagged_output = || {
            way.words
                .before_output
                .iter()
                .map(OsString::from)
                .chain([output.clone()])
        };
        let mut arguments = Vec::from_iter(way.words.first.iter().map(OsString::from));
        match way.channel {
            Channel::Argument => arguments.extend(input),
            Channel::TwoArguments => arguments.extend(input.into_iter().chain(flagged_output())),
            Channel::OutputFirst => arguments.extend(flagged_output().chain(input)),
            Channel::Answer => self.stdin = answers(&[&input[0]]),
            Channel::TwoAnswers => self.stdin = answers(&[&input[0], &output]),
            Channel::Pipe => self.stdin = job.files[0].1.clone(),
        }
        arguments.extend(way.words.last.iter().map(OsString::from));
        arguments
    }

    /// What cannot be linked is left out, and the tool may then fail in this way of being called.
    fn link_to(&self, home: &Path, kind: &Kind) {
        for entry in fs::read_dir(home).into_iter().flatten().flatten().take(MOST_LINKS) {
            let original = entry.path();
            let link = self.folder.join(entry.file_name());
            let is_old_output = files::name(&original).eq_ignore_ascii_case(&files::name(&self.output));
            if is_old_output || has_extension(&original, kind.input) || link.exists() {
                continue;
            }
            // It may be a template to read or an `out.asm` to replace, and a link would be written through.
            let _ = if has_extension(&original, kind.output) {
                copy(&original, &link)
            } else {
                symlink(&original, &link)
            };
        }
    }

    /// Makes a word that names a file from the tool's own folder, such as `../tool.py`, name it from here too.
    fn anchor(&self, word: &mut String, home: &Path) {
        let is_lost = word.starts_with("..") || !self.folder.join(&*word).exists();
        if is_lost && home.join(&*word).exists() {
            *word = home.join(&*word).to_string_lossy().into_owned();
        }
    }

    /// The command as a shell would take it.
    pub(super) fn command_line(&self, way: &Way, job: &Job) -> String {
        let shown = |word: &OsString| {
            let word = self.scratch.hidden_in(&word.to_string_lossy());
            if word.contains([' ', '"', '$', ';']) {
                format!("'{word}'")
            } else {
                word
            }
        };
        let line = self.words.iter().map(shown).collect::<Vec<_>>().join(" ");
        match way.channel {
            Channel::Pipe => format!("{line} < {}", job.files[0].0),
            _ if way.uses_stdin() => {
                let answers = self.scratch.hidden_in(&String::from_utf8_lossy(&self.stdin));
                format!("printf '{}\\n' | {line}", answers.trim_end().replace('\n', "\\n"))
            }
            _ => line,
        }
    }
}

fn paths(inputs: &Path, job: &Job, subject: Subject) -> Vec<PathBuf> {
    let first = inputs.join(&job.files[0].0);
    match subject {
        Subject::File => vec![first],
        Subject::Stem => vec![first.with_extension("")],
        Subject::Folder | Subject::FolderAndSlash => vec![inputs.to_owned()],
        Subject::EachFile => job.files.iter().map(|(name, _)| inputs.join(name)).collect(),
    }
}

/// The copy is dated far back, so that a change to it shows however soon it comes.
fn copy(original: &Path, copy: &Path) -> io::Result<()> {
    // A link that the tool has made could lead to the answers.
    if !original.symlink_metadata()?.is_file() {
        return Ok(());
    }
    let mut file = File::create_new(copy)?;
    io::copy(&mut File::open(original)?, &mut file)?;
    file.set_modified(SystemTime::UNIX_EPOCH)
}

#[cfg(unix)]
fn symlink(original: &Path, link: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(original, link)
}

/// Symbolic links need a privilege here, so only files are linked.
#[cfg(not(unix))]
fn symlink(original: &Path, link: &Path) -> io::Result<()> {
    fs::hard_link(original, link)
}
