//! One run of a tool in one way, and what came of it.

use std::io;

use hack_process::Ran;
use hack_source::{Source, files};

use crate::callable::Callable;
use crate::invocation::Order;
use crate::output::{OutputLocation, Search};
use crate::way::Subject;

const MOST_FILES_NAMED: usize = 6;
/// A compiler may leave tokens, a tree and more beside each result.
const MOST_OPENED_FOR_EACH: usize = 8;

/// Where a result is looked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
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
    pub(crate) place: OutputLocation,
}

impl Attempt {
    pub(crate) fn make(tool: &dyn Callable, order: Order, reach: Reach) -> io::Result<Self> {
        let Order { kind, job, way, .. } = order;
        let mut run = tool.run(order)?;
        let stdout = std::mem::take(&mut run.ran.stdout);
        let invocation = &run.invocation;
        run.ran.log = invocation.hidden_in(&run.ran.log);
        run.written
            .retain(|path| !invocation.files.iter().any(|(input, _)| path == input));
        let search = Search { kind, run: &run };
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
                Err(format!("wrote no {} {place}", files::name(&invocation.output))),
                OutputLocation::default(),
            )
        });
        let name = files::name(&invocation.output);
        Ok(Self {
            command: invocation.command_line(&run.words, way, job),
            written: run
                .written
                .iter()
                .map(|path| invocation.unnamed_in(&files::name(path)))
                .collect(),
            ran: run.ran,
            result: result.map(|source| Source::new(name, invocation.unnamed_in(source.text()))),
            place,
        })
    }

    /// Takes the way in which the tool ended for the reason that there is no result.
    pub(crate) fn minding_status(mut self) -> Self {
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
    let read = |path| search.read(path).map_err(|why| format!("wrote no text: {why}"));
    if let Some(path) = search.in_the_books_place() {
        return Some((read(path), OutputLocation::AsInTheBook));
    }
    if let Some(path) = search.elsewhere().filter(|_| reach != Reach::TheBooksPlace) {
        return Some((
            read(path),
            search.place_of(path, &files::stem(&search.run.invocation.output)),
        ));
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
    let opened = search.run.written.iter().take(MOST_OPENED_FOR_EACH * inputs.len());
    let outputs: Vec<_> = opened
        .filter_map(|path| Some((path, search.read(path).ok()?)))
        .collect();
    let mut chosen: Vec<&Source> = Vec::new();
    let mut place = OutputLocation::AsInTheBook;
    for (name, _) in inputs {
        let wanted = search
            .run
            .invocation
            .inputs
            .join(name)
            .with_extension(search.kind.output);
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
    (Ok(Source::new(&search.run.invocation.output, texts.join("\n"))), place)
}
