//! One run of a tool in one way, and what came of it.

use std::fs::{self, File};
use std::io;
use std::path::PathBuf;
use std::time::SystemTime;

use hack_source::Source;
use hack_source::files;

use super::output::{self, OutputLocation, Search};
use super::stage::Stage;
use super::way::{Subject, Way};
use super::{Job, Kind, Launcher};
use crate::{Call, Ran, Snapshot};

const MOST_FILES_NAMED: usize = 6;
/// A compiler may leave tokens, a tree and more beside each result.
const MOST_OPENED_FOR_EACH: usize = 8;

/// Where a result is looked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    TheBooksPlace,
    AnyFile,
    AnyFileOrStdout,
}

#[derive(Clone, Debug)]
pub struct Attempt {
    /// As a shell would take it.
    pub command: String,
    /// The names of the files that were written.
    pub written: Vec<String>,
    pub ran: Ran,
    /// What the tool made, or why there is nothing, to follow the tool's name in a sentence.
    pub result: Result<Source, String>,
    pub(super) place: OutputLocation,
}

impl Attempt {
    pub(super) fn make(launcher: &dyn Launcher, kind: &Kind, job: &Job, way: &Way, reach: Reach) -> io::Result<Self> {
        // The stage is laid out with our own rights, from what lies in the tool's folder.
        if let Some(copy) = launcher.private_copy()
            && !launcher.home().canonicalize()?.starts_with(copy.canonicalize()?)
        {
            return Err(io::Error::other("the tool has replaced its own folder with a link"));
        }
        let stage = Stage::new(launcher.command(), launcher.home(), kind, job, way)?;
        launcher.furnish(&stage.inputs);
        let watched = [stage.scratch.path()].into_iter().chain(launcher.private_copy());
        let before = Snapshot::of(watched.map(PathBuf::from).collect());
        let call = Call {
            words: &stage.words,
            folder: &stage.folder,
            stdin: &stage.stdin,
        };
        let mut ran = launcher.launch(call, stage.scratch.path(), &stage.inputs)?;
        let stdout = std::mem::take(&mut ran.stdout);
        ran.log = stage.scratch.hidden_in(&ran.log);

        let mut written = before.written_since();
        written.retain(|path| !job.files.iter().any(|(name, _)| *path == stage.inputs.join(name)));
        let search = Search {
            kind,
            stage: &stage,
            written: &written,
        };
        let is_one_file = matches!(way.subject, Subject::File | Subject::Stem);
        let found = match kind.is_output_of {
            Some(is_output_of) => {
                let inputs = &job.files[..if is_one_file { 1 } else { job.files.len() }];
                Some(find_each(&search, inputs, is_output_of, &stdout, reach))
            }
            None => find(&search, &stdout, reach),
        };
        let (result, place) = found.unwrap_or_else(|| {
            let place = if way.subject == Subject::Folder {
                "in the folder"
            } else {
                "beside its input"
            };
            (
                Err(format!("wrote no {} {place}", files::name(&stage.output))),
                OutputLocation::default(),
            )
        });
        // What is left in a private copy must not be taken for the next run's, or be added to by it.
        for path in written.iter().filter(|path| search.is_of_the_kind(path)) {
            // Some tools can write only to a file that is there.
            let empty = || File::create(path)?.set_modified(SystemTime::UNIX_EPOCH);
            let _ = if before.has(path) {
                empty()
            } else {
                fs::remove_file(path)
            };
        }
        let name = files::name(&stage.output);
        Ok(Self {
            command: stage.command_line(way, job),
            written: written
                .iter()
                .map(|path| stage.scratch.unnamed_in(&files::name(path)))
                .collect(),
            ran,
            result: result.map(|source| Source::new(name, stage.scratch.unnamed_in(source.text()))),
            place,
        })
    }

    /// Takes the way in which the tool ended for the reason that there is no result.
    pub(super) fn minding_status(mut self) -> Self {
        if let Some(complaint) = &self.ran.complaint {
            self.result = Err(complaint.clone());
        }
        self
    }

    /// The command and the files that it wrote, for a student to repeat.
    pub fn transcript(&self) -> String {
        let mut names = self.written[..self.written.len().min(MOST_FILES_NAMED)].join(", ");
        if self.written.is_empty() {
            names = "no file".into();
        } else if self.written.len() > MOST_FILES_NAMED {
            names += &format!(" and {} more", self.written.len() - MOST_FILES_NAMED);
        }
        format!("$ {}\nIt wrote {names}.", self.command)
    }
}

fn find(search: &Search, stdout: &[u8], reach: Reach) -> Option<(Result<Source, String>, OutputLocation)> {
    let read = |path| output::read(path).map_err(|why| format!("wrote no text: {why}"));
    if let Some(path) = search.in_the_books_place() {
        return Some((read(path), OutputLocation::AsInTheBook));
    }
    if let Some(path) = search.elsewhere().filter(|_| reach != Reach::TheBooksPlace) {
        return Some((read(path), search.place_of(path, &files::stem(&search.stage.output))));
    }
    let printed = search.printed(stdout).filter(|_| reach == Reach::AnyFileOrStdout)?;
    Some((Ok(printed), OutputLocation::Printed))
}

/// A file for each input: the one in the book's place, or else one whose text is for that input.
fn find_each(
    search: &Search,
    inputs: &[(String, Vec<u8>)],
    is_output_of: fn(&str, &str) -> bool,
    stdout: &[u8],
    reach: Reach,
) -> (Result<Source, String>, OutputLocation) {
    let opened = search.written.iter().take(MOST_OPENED_FOR_EACH * inputs.len());
    let outputs: Vec<_> = opened
        .filter_map(|path| Some((path, output::read(path).ok()?)))
        .collect();
    let mut chosen: Vec<&Source> = Vec::new();
    let mut place = OutputLocation::AsInTheBook;
    for (name, _) in inputs {
        let wanted = search.stage.inputs.join(name).with_extension(search.kind.output);
        let stem = files::stem(&wanted);
        let in_place = outputs
            .iter()
            .find(|(path, _)| path.as_os_str().eq_ignore_ascii_case(&wanted));
        let mut meant = outputs
            .iter()
            .filter(|(_, source)| reach != Reach::TheBooksPlace && is_output_of(source.text(), &stem));
        let found = in_place
            .filter(|(_, source)| is_output_of(source.text(), &stem))
            .or_else(|| meant.next())
            .or(in_place);
        let Some((path, source)) = found else {
            return match search.printed(stdout).filter(|_| reach == Reach::AnyFileOrStdout) {
                Some(printed) => (Ok(printed), OutputLocation::Printed),
                None => (
                    Err(format!("wrote no {}", files::name(&wanted))),
                    OutputLocation::default(),
                ),
            };
        };
        if **path != wanted {
            place = search.place_of(path, &stem);
        }
        // One file may hold the output for all.
        if !chosen.iter().any(|other| std::ptr::eq(*other, source)) {
            chosen.push(source);
        }
    }
    let texts: Vec<_> = chosen.iter().map(|source| source.text()).collect();
    (Ok(Source::new(&search.stage.output, texts.join("\n"))), place)
}
