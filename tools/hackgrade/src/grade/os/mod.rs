//! Grades the classes of an operating system.

mod classes;
mod stand_ins;

use std::collections::BTreeSet;
use std::path::Path;

use hack_source::Source;
use hack_source::files::{self, has_extension};
use jackc::os::CLASSES;

use self::classes::{declares, empty_subroutines, official_refusal, wanted_classes};
use self::stand_ins::MarkedClasses;
use super::marking::{self, Rules};
use super::{Grading, Task, Ungraded, misnaming, missing, some_of, source};
use crate::assignment::Fixture;
use crate::cause::Cause;
use crate::results::Marked;
use crate::submissions::{Work, distance};

/// Further files of one class are not looked at.
const MOST_RIVALS: usize = 4;

/// A class, and the file that it is taken from.
type Choice<'a> = (String, &'a Path);

pub(super) fn grade(task: Task) -> Result<Grading, Ungraded> {
    let mut grading = Grading::default();
    for fixture in &task.assignment.tests {
        let mut marked = mark(task, fixture, &mut grading)?;
        if !marked.passed {
            flag_misnamed_classes(task.work, fixture, &mut marked, &mut grading);
        }
        grading.tests.push(marked);
    }
    if CLASSES.iter().all(|class| versions(task.work, class).is_empty()) {
        grading.flag(format!(
            "no class of the OS was found in {}",
            some_of(task.work.paths())
        ));
    }
    Ok(grading)
}

fn flag_misnamed_classes(work: &Work, fixture: &Fixture, marked: &mut Marked, grading: &mut Grading) {
    for class in &fixture.test.classes {
        let mut others = work.named_like(&format!("{class}.jack"));
        others.retain(|path| declares(work, path, class));
        if !others.is_empty() {
            marked.hint = misnaming(&format!("{class}.jack"), others.clone());
            grading.flag(format!(
                "the class {class} was not taken from {}, because of the name",
                some_of(others)
            ));
        }
    }
}

fn mark(task: Task, fixture: &Fixture, grading: &mut Grading) -> Result<Marked, Ungraded> {
    let work = task.work;
    let test = fixture.test.name();
    let first = |class: &str| Some((class.to_owned(), *versions(work, class).first()?));
    let mut chosen: Vec<Choice> = Vec::new();
    for class in &fixture.test.classes {
        match first(class) {
            Some(choice) => chosen.push(choice),
            None => return missing(&format!("{class}.jack"), work),
        }
    }
    if fixture.test.classes.is_empty() {
        chosen.extend(CLASSES.into_iter().filter_map(first));
    }
    if chosen.is_empty() {
        return missing("any class of the OS", work);
    }

    let classes = match load(work, fixture, &chosen) {
        Ok(classes) => classes,
        Err(marked) => return Ok(*marked),
    };
    let marked = marking::os(fixture, &classes, Rules::Ours, task.assignment);
    let trial = MarkedClasses {
        assignment: task.assignment,
        fixture,
        classes: &classes,
    };
    for (_, path) in chosen.iter().filter(|(_, path)| has_extension(path, "vm")) {
        grading.flag(format!(
            "{} was tested without its Jack source, and may be the course's own",
            path.display()
        ));
    }
    if marked.passed {
        if let Some(why) = official_failure(&trial) {
            grading.flag(format!("{test} passes here, but {why}"));
        }
        return Ok(marked);
    }
    if let Some(rival) = better_version(task, fixture, &chosen, &marked) {
        grading.flag(format!("{test} would score more with {}", rival.display()));
    }
    let skeleton = chosen.iter().find(|(_, path)| empty_subroutines(work, path) > 0);
    match (skeleton, &marked.cause) {
        (Some((class, _)), Cause::DoesNotCompile) => {
            let cause = Cause::UnfinishedClass(class.clone());
            return Ok(Marked { cause, ..marked });
        }
        (None, Cause::DoesNotCompile) => grading.flag(format!("{test} was not run: {}", marked.message)),
        (_, Cause::TooSlow) => {
            grading.flag(format!(
                "{test} would pass with more steps, and the built-in OS uses up some of them"
            ));
        }
        (None, _) if trial.passes_on_another_heap() => {
            grading.flag(format!(
                "{test} fails here, but passes if the heap is laid out otherwise"
            ));
        }
        _ => {}
    }
    Ok(marked)
}

/// Why a pass may be none with the official tools, to follow "but".
fn official_failure(trial: &MarkedClasses) -> Option<String> {
    let strict = marking::os(trial.fixture, trial.classes, Rules::Official, trial.assignment);
    let mut jack = trial.classes.iter().filter(|class| has_extension(class.path(), "jack"));
    if let Some(refusal) = jack.find_map(official_refusal) {
        let (source, span) = refusal.place()?;
        let line = source.line_number(span);
        Some(format!(
            "would not with the official compiler; see {}:{line}: {}",
            source.file_name(),
            refusal.message()
        ))
    } else if !strict.passed {
        Some(format!("the official VM emulator stops it: {}", strict.message))
    } else if trial.fails_among_official_classes() {
        Some("not among classes that start and call one another as the official OS's do".into())
    } else if !trial.bears_the_official_start() {
        Some("the official OS would not start, or its heap fails under the load of that start".into())
    } else {
        None
    }
}

fn load(work: &Work, fixture: &Fixture, chosen: &[Choice]) -> Result<Vec<Source>, Box<Marked>> {
    let load = |(class, path): &Choice| {
        let kind = if has_extension(path, "vm") { "vm" } else { "jack" };
        source(work, path, &format!("{class}.{kind}"))
    };
    with_helpers(work, fixture, chosen).iter().map(load).collect()
}

/// The files of a class, the likeliest first. Compiled classes lie in many a test folder, so they count only where
/// no Jack is finished.
fn versions<'a>(work: &'a Work, class: &str) -> Vec<&'a Path> {
    let mut paths = work.named(&format!("{class}.jack"));
    paths.sort_by_cached_key(|path| empty_subroutines(work, path));
    if paths.first().is_none_or(|path| empty_subroutines(work, path) > 0) {
        paths.extend(work.named(&format!("{class}.vm")));
    }
    paths
}

fn better_version<'a>(task: Task<'a>, fixture: &Fixture, chosen: &[Choice<'a>], marked: &Marked) -> Option<&'a Path> {
    chosen.iter().enumerate().find_map(|(index, (class, path))| {
        let mut seen = BTreeSet::from([&task.work.files[*path]]);
        let rivals = versions(task.work, class)
            .into_iter()
            .filter(|rival| seen.insert(&task.work.files[*rival]));
        rivals.take(MOST_RIVALS).find(|rival| {
            let mut other = chosen.to_vec();
            other[index].1 = rival;
            let score = |classes: Vec<_>| marking::os(fixture, &classes, Rules::Ours, task.assignment).score;
            load(task.work, fixture, &other).map_or(0.0, score) > marked.score
        })
    })
}

/// Adds the student's classes that are called and are not the book's, or have the function where the book's has not.
fn with_helpers<'a>(work: &'a Work, fixture: &Fixture, chosen: &[Choice<'a>]) -> Vec<Choice<'a>> {
    let mut classes = chosen.to_vec();
    let mut next = 0;
    while let Some(&(_, caller)) = classes.get(next) {
        next += 1;
        for class in &wanted_classes(work, caller) {
            let class = class.as_str();
            let is_there = classes.iter().any(|(known, _)| known == class)
                || (!CLASSES.contains(&class) && fixture.files.iter().any(|file| file.stem() == class));
            if !is_there && class != "Main" {
                classes.extend(nearest_version(work, class, caller).map(|path| (class.to_owned(), path)));
            }
        }
    }
    classes
}

fn nearest_version<'a>(work: &'a Work, class: &str, caller: &Path) -> Option<&'a Path> {
    let files = work.of_kinds(&["jack", "vm"]).filter(|path| files::stem(path) == class);
    files.min_by_key(|path| {
        (
            empty_subroutines(work, path),
            distance(path, caller),
            has_extension(path, "vm"),
        )
    })
}
