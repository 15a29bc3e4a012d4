//! The files, the arguments and the standard input for one run of a tool.
//!
//! The inputs lie in `given/Name`. For a relative path the tool must run there or just above.

use std::ffi::OsString;
use std::path::{MAIN_SEPARATOR_STR, Path, PathBuf};

use hack_source::files::folder_of;

use crate::job::{Job, Kind};
use crate::way::{Channel, Spelling, Subject, Way};

/// A job, to be told to a tool in one way.
#[derive(Clone, Copy)]
pub struct Order<'a> {
    pub(crate) kind: &'a Kind,
    pub(crate) job: &'a Job<'a>,
    pub(crate) way: &'a Way,
    pub(crate) is_sample: bool,
}

pub struct Invocation {
    /// The folder that is there for this run alone.
    root: PathBuf,
    /// The folder of the inputs.
    pub(crate) inputs: PathBuf,
    /// The path and the bytes of each input.
    pub files: Vec<(PathBuf, Vec<u8>)>,
    /// The working folder.
    pub folder: PathBuf,
    /// Where the book has the output.
    pub(crate) output: PathBuf,
    /// The job's own words, which come before the arguments.
    pub options: Vec<String>,
    pub arguments: Vec<OsString>,
    pub stdin: Vec<u8>,
}

impl Order<'_> {
    /// With its files below `root`, for a tool whose own folder is `home`.
    pub fn laid_out(&self, root: &Path, home: &Path) -> Invocation {
        let Self { kind, job, way, .. } = *self;
        let inputs = root.join("given").join(job.name);
        let paths = paths(&inputs, job, way.subject);
        let output = match way.subject {
            Subject::File | Subject::Stem => inputs.join(&job.files[0].0).with_extension(kind.output),
            _ => inputs.join(format!("{}.{}", job.name, kind.output)),
        };
        let folder = match way.spelling {
            _ if way.is_at_home() => home,
            Spelling::Absolute => root,
            Spelling::Name => folder_of(&paths[0]),
            Spelling::Relative => folder_of(folder_of(&paths[0])),
        };
        let mut invocation = Invocation {
            root: root.to_owned(),
            files: Vec::from_iter(job.files.iter().map(|(name, bytes)| (inputs.join(name), bytes.clone()))),
            inputs,
            folder: folder.to_owned(),
            output,
            options: job.arguments.to_vec(),
            arguments: Vec::new(),
            stdin: Vec::new(),
        };
        invocation.arguments = invocation.tell(way, &paths, job);
        invocation
    }
}

impl Invocation {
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

    /// A message without the root's path, which differs from run to run.
    pub(crate) fn hidden_in(&self, text: &str) -> String {
        hack_process::without_path(text, &self.root)
    }

    /// A program without the random part of the root's name. Some tools copy their input's path into their output.
    pub(crate) fn unnamed_in(&self, text: &str) -> String {
        hack_process::without_name(text, &self.root)
    }

    /// The command as a shell would take it.
    pub(crate) fn command_line(&self, words: &[OsString], way: &Way, job: &Job) -> String {
        let shown = |word: &OsString| {
            let word = self.hidden_in(&word.to_string_lossy());
            if word.contains([' ', '"', '$', ';']) {
                format!("'{word}'")
            } else {
                word
            }
        };
        let line = words.iter().map(shown).collect::<Vec<_>>().join(" ");
        match way.channel {
            Channel::Pipe => format!("{line} < {}", job.files[0].0),
            _ if way.uses_stdin() => {
                let answers = self.hidden_in(&String::from_utf8_lossy(&self.stdin));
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
