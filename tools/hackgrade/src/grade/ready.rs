//! Grades `.asm` and `.hack` files as they were handed in.

use std::path::Path;

use hack_source::files::{self, folder_of};

use super::{Grading, Task, Ungraded, marking, misnaming, missing, some_of, source};
use crate::assignment::{Fixture, Subject};
use crate::results::Marked;
use crate::submissions::{Work, project_of};

/// Further files of one name are not looked at.
const MOST_RIVALS: usize = 4;

pub(super) fn grade(task: Task) -> Result<Grading, Ungraded> {
    let mut grading = Grading::default();
    for fixture in &task.assignment.tests {
        let marked = mark(task, fixture, &mut grading)?;
        grading.tests.push(marked);
    }
    Ok(grading)
}

/// Whether the work has a ready file for any test.
pub(super) fn has_any(task: Task) -> bool {
    task.assignment
        .tests
        .iter()
        .any(|fixture| !candidates(task, fixture).is_empty())
}

fn mark(task: Task, fixture: &Fixture, grading: &mut Grading) -> Result<Marked, Ungraded> {
    let candidates = candidates(task, fixture);
    let Some(((path, name), rivals)) = candidates.split_first() else {
        let wanted = &names(fixture)[0];
        let strays = strays(task);
        // Where a tool is asked for, ready files have a flag of their own.
        if !strays.is_empty() && !task.assignment.rubric.project.has_tool() {
            grading.flag(format!(
                "there is no {wanted}, but there is {}",
                some_of(strays.clone())
            ));
            return Ok(Marked {
                hint: misnaming(wanted, strays),
                ..missing(wanted, task.work)?
            });
        }
        return missing(wanted, task.work);
    };
    let mark_file = |path: &Path, name: &str| match source(task.work, path, name) {
        Ok(program) => marking::program(fixture, &program, task.assignment),
        Err(marked) => *marked,
    };
    let mut marked = mark_file(path, name);
    if !marked.passed {
        let is_skeleton = is_blank(task.work, path);
        if is_skeleton && task.work.other_archive().is_some() {
            return missing(name, task.work);
        }
        let others = if is_skeleton {
            strays(task)
        } else {
            task.work.named_like(name)
        };
        if !others.is_empty() {
            marked.hint = misnaming(name, others.clone());
            grading.flag(format!(
                "{} was graded, but there is also {}",
                path.display(),
                some_of(others)
            ));
        }
    }
    let is_rival = |(other, other_name): &&(&Path, String)| {
        other_name == name && task.work.files[*other] != task.work.files[*path]
    };
    for (rival, _) in rivals.iter().filter(is_rival).take(MOST_RIVALS) {
        let other = mark_file(rival, name);
        let is_equal = standing(task, rival) == standing(task, path);
        if other.score > marked.score || is_equal {
            let path = path.display();
            let rival = rival.display();
            grading.flag(format!(
                "{path} was graded and gets {}, and {rival} would get {}",
                marked.score, other.score
            ));
        }
    }
    Ok(marked)
}

/// The names that a test's program may have, the better first.
fn names(fixture: &Fixture) -> Vec<String> {
    let (path, kinds) = match &fixture.subject {
        Subject::Script(_, program) => (program.as_path(), &["asm", "hack"][..]),
        Subject::Binary(_) => (fixture.files[0].path(), &["hack"][..]),
        Subject::Trees(_) | Subject::Behaviour(..) => {
            unreachable!("no ready file stands in for a tool that reads Jack")
        }
    };
    kinds
        .iter()
        .map(|kind| files::name(&path.with_extension(kind)))
        .collect()
}

/// The files for a test, the likeliest first, each with the name that it stands for.
fn candidates<'a>(task: Task<'a>, fixture: &Fixture) -> Vec<(&'a Path, String)> {
    let mut found = Vec::new();
    for name in names(fixture) {
        let mut paths = task.work.named(&name);
        if paths.len() > 1 {
            paths.sort_by_cached_key(|path| standing(task, path));
        }
        found.extend(paths.into_iter().map(|path| (path, name.clone())));
    }
    found
}

/// The less, the likelier it is that a file is the one that was meant.
fn standing(task: Task, path: &Path) -> (bool, bool, bool, usize) {
    // The course keeps `Mult.asm` in `mult`.
    let is_in_its_folder = files::name(folder_of(path)).eq_ignore_ascii_case(&files::stem(path));
    (
        is_blank(task.work, path),
        is_for_another_project(task, path),
        !is_in_its_folder,
        path.iter().count(),
    )
}

fn is_for_another_project(task: Task, path: &Path) -> bool {
    project_of(path).is_some_and(|number| number != u8::from(task.assignment.rubric.project))
}

/// The course's skeletons have only comments.
fn is_blank(work: &Work, path: &Path) -> bool {
    work.text(path)
        .lines()
        .map(str::trim)
        .all(|line| line.is_empty() || line.starts_with("//"))
}

/// Files that no test has taken, and that may be a program under another name.
fn strays<'a>(task: Task<'a>) -> Vec<&'a Path> {
    let taken: Vec<_> = task
        .assignment
        .tests
        .iter()
        .flat_map(|fixture| candidates(task, fixture))
        .collect();
    let is_stray = |path: &&Path| taken.iter().all(|(other, _)| other != path) && !is_for_another_project(task, path);
    if taken.is_empty() {
        task.work.paths().collect()
    } else {
        task.work.of_kinds(&["asm", "hack"]).filter(is_stray).collect()
    }
}
