//! Grades one student's work.

mod convention;
mod marking;
mod student_tool;

use std::path::Path;

use hack_source::Source;
use hack_source::files::{self, has_extension};

use self::convention::Convention;
use self::marking::failed;
use self::student_tool::StudentTool;
use crate::assignment::{Assignment, Fixture, Subject};
use crate::results::Marked;
use crate::rubric::Project;
use crate::sandbox::Sandbox;
use crate::submissions::Work;

/// Why a test could not be run.
#[derive(Clone)]
pub(crate) enum Blame {
    /// With a sentence, and what the student's tool printed.
    Student(String, String),
    /// The student gets no grade, rather than a 0.
    Grader(String),
}

impl From<std::io::Error> for Blame {
    fn from(error: std::io::Error) -> Self {
        Self::Grader(files::reason(&error))
    }
}

/// The marks, and notes on how the work was understood. Fails with a sentence for the teacher.
/// `sandbox` is `None` if students' code may not be run.
pub(crate) fn grade(
    assignment: &Assignment,
    work: &Work,
    sandbox: Option<&Sandbox>,
) -> Result<(Vec<Marked>, Vec<String>), String> {
    let rubric = &assignment.rubric;
    let ready = assignment.tests.iter().filter(|fixture| ready_name(fixture, work).is_ok()).count();
    // A file or two is left over from a try, and no reason to pass a tool by.
    let prefers_ready = rubric.ready_files && 2 * ready >= assignment.tests.len();
    let find = |work: &Work| Convention::of(work, assignment, prefers_ready);
    let convention = rubric
        .project
        .has_tool()
        .then(|| find(&work.for_project(rubric.project.into())).or_else(|| find(work)))
        .flatten();
    let notes = match &convention {
        None if rubric.project.has_tool() && rubric.ready_files && ready > 0 => {
            vec!["No program was run: the files that were handed in were tested as they are.".into()]
        }
        _ => convention.iter().flatten().map(|convention| convention.note.clone()).collect(),
    };
    let tool = convention.map(|convention| StudentTool::build(work, convention?, assignment, sandbox));
    let mark = |fixture: &Fixture| match assignment.rubric.project {
        Project::Os => Ok(marking::os(fixture, &os_classes(fixture, work)?, assignment)),
        _ => match &tool {
            Some(tool) => mark_tool(tool.as_ref().map_err(Blame::clone)?, fixture, assignment),
            None if assignment.rubric.project.has_tool() && !assignment.rubric.ready_files => Err(missing(
                "a program that can be run: a main file such as `main.py`, a `lang.txt`, or a run-file",
                work,
            )),
            None => Ok(marking::program(fixture, &ready_file(fixture, work)?, assignment)),
        },
    };
    let marks = assignment.tests.iter().map(|fixture| match mark(fixture) {
        Ok(marked) => Ok(marked),
        Err(Blame::Student(message, details)) => Ok(failed(message, details)),
        Err(Blame::Grader(why)) => Err(why),
    });
    Ok((marks.collect::<Result<_, _>>()?, notes))
}

/// Editions of the course differ in their line ends, and a tool need only read the ones that its author had.
fn mark_tool(tool: &StudentTool, fixture: &Fixture, assignment: &Assignment) -> Result<Marked, Blame> {
    let mark = |line_end| tool.run(fixture, line_end).map(|program| marking::program(fixture, &program, assignment));
    match mark("\n") {
        first @ (Ok(Marked { passed: true, .. }) | Err(Blame::Grader(_))) => first,
        first if tool.has_timed_out() => first,
        first => mark("\r\n").ok().filter(|marked| marked.passed).map_or(first, Ok),
    }
}

fn ready_file(fixture: &Fixture, work: &Work) -> Result<Source, Blame> {
    let (Ok(name) | Err(name)) = ready_name(fixture, work);
    source(work, &name).unwrap_or_else(|| Err(missing(&name, work)))
}

/// The name of the ready file that the work has for a test, or else of the one that it should have.
fn ready_name(fixture: &Fixture, work: &Work) -> Result<String, String> {
    let (name, kinds) = match &fixture.subject {
        Subject::Script(_, program) => (program.as_path(), &["asm", "hack"][..]),
        Subject::Binary(_) => (fixture.files[0].path(), &["hack"][..]),
    };
    let names: Vec<_> = kinds.iter().map(|kind| files::name(&name.with_extension(kind))).collect();
    names.iter().find(|name| work.find(name).is_some()).cloned().ok_or_else(|| names[0].clone())
}

/// The classes that the rubric names, or else every OS class that was handed in.
fn os_classes(fixture: &Fixture, work: &Work) -> Result<Vec<Source>, Blame> {
    let class = |name: &str| ["jack", "vm"].into_iter().find_map(|kind| source(work, &format!("{name}.{kind}")));
    match &fixture.test.classes[..] {
        [] => Some(jackc::os::CLASSES.into_iter().filter_map(class).collect::<Result<Vec<_>, _>>()?)
            .filter(|found| !found.is_empty())
            .ok_or_else(|| missing("any class of the OS", work)),
        names => names
            .iter()
            .map(|name| class(name).unwrap_or_else(|| Err(missing(&format!("{name}.jack"), work))))
            .collect(),
    }
}

fn source(work: &Work, name: &str) -> Option<Result<Source, Blame>> {
    let (_, bytes) = work.find(name)?;
    Some(decoded(name, bytes.to_vec()))
}

fn decoded(name: impl AsRef<Path>, bytes: Vec<u8>) -> Result<Source, Blame> {
    if bytes.len() as u64 > files::MAX_FILE_BYTES {
        return Err(Blame::Student(
            format!("{} is over {} MiB", name.as_ref().display(), files::MAX_FILE_BYTES >> 20),
            String::new(),
        ));
    }
    Source::decode(name.as_ref(), bytes).map_err(|error| Blame::Student(error.message().to_owned(), String::new()))
}

/// What is missing may be inside an archive of another kind, or behind a link, which only a person can look at.
fn missing(what: &str, work: &Work) -> Blame {
    let is_link = |path: &&std::path::PathBuf| has_extension(path, "html") && work.files.len() == 1;
    match work.other_archive().or_else(|| work.files.keys().find(is_link).map(|path| files::name(path))) {
        Some(name) => Blame::Grader(format!("{name} is not a zip archive; unpack it or fetch the work by hand")),
        None => Blame::Student(format!("the submission lacks {what}"), String::new()),
    }
}
