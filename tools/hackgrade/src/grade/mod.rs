//! Grades one student's work.

mod chips;
mod marking;
mod os;
mod ready;
mod rubric_help;
mod tool;

use std::path::Path;

use hack_process::sandbox::Sandbox;
use hack_source::Source;
use hack_source::files::{self, has_extension};

use self::marking::failed;
use crate::assignment::{Assignment, Commands};
use crate::cause::Cause;
use crate::results::Marked;
use crate::rubric::Project;
use crate::submissions::Work;

#[derive(Default)]
pub(crate) struct Grading {
    /// In the order of the rubric.
    pub(crate) tests: Vec<Marked>,
    /// How the work was understood.
    pub(crate) notes: Vec<String>,
    /// Why a person should look.
    pub(crate) attention: Vec<String>,
    /// A tool's output was handed in, and nothing that could be a tool.
    pub(crate) is_output_only: bool,
}

/// Why there is no grade, in a sentence for the teacher.
pub(crate) struct Ungraded(pub(crate) String);

impl From<std::io::Error> for Ungraded {
    fn from(error: std::io::Error) -> Self {
        Self(files::reason(&error))
    }
}

/// All that grading one student takes.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub(crate) assignment: &'a Assignment,
    pub(crate) work: &'a Work,
    /// The rubric's, for this student.
    pub(crate) commands: Option<&'a Commands>,
    /// `None` if students' code may not be run.
    pub(crate) sandbox: Option<&'a Sandbox>,
}

pub(crate) fn grade(task: Task) -> Result<Grading, Ungraded> {
    if task.work.is_empty() {
        let cause = Cause::NothingHandedIn;
        let mut grading = Grading::all_failed(task, &failed(cause.clone(), cause.to_string(), ""));
        grading.flag("the submission is empty, which may be a failed upload".into());
        return Ok(grading);
    }
    match task.assignment.rubric.project {
        Project::Gates | Project::Arithmetic | Project::Memory | Project::Computer => chips::grade(task),
        Project::Os => os::grade(task),
        Project::Assembly => ready::grade(task),
        Project::Assembler | Project::StackTranslator | Project::Translator | Project::Analyzer | Project::Compiler => {
            tool::grade(task)
        }
    }
}

impl Grading {
    /// Every test fails in the same way.
    fn all_failed(task: Task, marked: &Marked) -> Self {
        Self {
            tests: vec![marked.clone(); task.assignment.tests.len()],
            ..Self::default()
        }
    }

    fn passes(&self) -> usize {
        self.tests.iter().filter(|test| test.passed).count()
    }

    fn is_perfect(&self) -> bool {
        self.passes() == self.tests.len()
    }

    fn points(&self) -> f64 {
        self.tests.iter().map(|test| test.score).sum()
    }

    fn flag(&mut self, why: String) {
        if !self.attention.contains(&why) {
            self.attention.push(why);
        }
    }
}

/// A file of the work under the name that a test knows it by, or the mark for one that is no text.
fn source(work: &Work, path: &Path, name: &str) -> Result<Source, Box<Marked>> {
    let bytes = &work.files[path];
    if bytes.len() as u64 > files::MAX_FILE_BYTES {
        return Err(failed(
            Cause::NotText,
            format!("{name} is over {} MiB", files::MAX_FILE_BYTES >> 20),
            "",
        )
        .into());
    }
    Source::decode(name, bytes.clone()).map_err(|error| failed(Cause::NotText, error.message(), "").into())
}

/// What is missing may be inside an archive of another kind, or behind a link, which only a person can look at.
fn missing(what: &str, work: &Work) -> Result<Marked, Ungraded> {
    let is_link = |path: &&Path| has_extension(path, "html") && work.files.len() == 1;
    match work
        .other_archive()
        .or_else(|| work.paths().find(is_link).map(files::name))
    {
        Some(name) => Err(Ungraded(format!(
            "{name} is not a zip archive; unpack it or fetch the work by hand"
        ))),
        None => Ok(Marked {
            hint: misnaming(what, work.may_be_meant_as(what)),
            ..failed(
                Cause::Missing(what.to_owned()),
                format!("the submission lacks {what}"),
                "",
            )
        }),
    }
}

/// A hint for the student, if there are files that may be meant as one of a name.
fn misnaming<'a>(name: &str, others: impl IntoIterator<Item = &'a Path>) -> String {
    let mut others = others.into_iter().peekable();
    if others.peek().is_none() {
        return String::new();
    }
    format!(
        "you handed in {}; only a file that is called {name} is tested",
        some_of(others)
    )
}

/// The first few of some files, for a sentence.
fn some_of<'a>(paths: impl IntoIterator<Item = &'a Path>) -> String {
    let paths: Vec<_> = paths
        .into_iter()
        .take(4)
        .map(|path| path.display().to_string())
        .collect();
    match paths.len() {
        0 => "no file".into(),
        1..=3 => paths.join(", "),
        _ => paths[..3].join(", ") + " and more",
    }
}
