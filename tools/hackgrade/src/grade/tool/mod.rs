//! Grades a student's tool: finds it among the student's files, builds it, and runs it on each test.

mod candidates;
mod fittings;
mod inputs;
mod lacks;
mod progress;
mod recipes;
mod session;
mod standing;
mod switches;
mod trial;
mod workshop;

use std::path::Path;

use hack_source::count;
use hack_source::files::{self, has_extension};

use self::candidates::Candidate;
use self::progress::Trial;
use self::standing::Standing;
use self::trial::try_out;
use super::{Grading, Task, Ungraded, missing, ready, some_of};
use crate::cause::Cause;

/// Each may take a build and dozens of runs.
const MOST_CANDIDATES: usize = 6;
const MOST_RIVALS: usize = 3;

/// Extensions of files that are surely no tool.
const DATA: [&str; 19] = [
    "asm", "hack", "vm", "jack", "hdl", "tst", "cmp", "out", "xml", "txt", "md", "pdf", "doc", "docx", "rtf", "html",
    "png", "jpg", "gif",
];

pub(super) fn grade(task: Task) -> Result<Grading, Ungraded> {
    let candidates = candidates::find(task);
    let mut failures: Vec<(&Candidate, Trial)> = Vec::new();
    for (index, candidate) in candidates.iter().enumerate().take(MOST_CANDIDATES) {
        // Another project's tool does not stand in for one that is plainly this project's.
        if failures
            .iter()
            .any(|(failed, _)| failed.standing.overshadows(&candidate.standing))
        {
            break;
        }
        match try_out(task, candidate)? {
            Trial::Works(mut grading) => {
                failures.retain(|(failed, _)| !failed.is_built_by(candidate, task.work));
                flag_failures(&mut grading, candidate, &failures);
                flag_rivals(task, &mut grading, candidate, &candidates[index + 1..])?;
                return Ok(grading);
            }
            Trial::NoTool => {}
            failure => failures.push((candidate, failure)),
        }
    }
    without_a_working_tool(task, failures)
}

fn flag_failures(grading: &mut Grading, chosen: &Candidate, failures: &[(&Candidate, Trial)]) {
    for (candidate, trial) in failures {
        let why = match trial {
            Trial::Lacks(why) => why,
            Trial::Fails(_, why) => why,
            Trial::Works(_) | Trial::NoTool => continue,
        };
        // With full marks it cannot matter that a mere module or a script was tried first.
        if candidate.is_declared() || !grading.is_perfect() {
            grading.flag(format!(
                "{} was graded in place of {}: {why}",
                chosen.name(),
                candidate.name()
            ));
        }
    }
}

/// The score never decides between tools, but it does decide whether the choice is worth a look.
fn flag_rivals(task: Task, grading: &mut Grading, chosen: &Candidate, others: &[Candidate]) -> Result<(), Ungraded> {
    let is_perfect = grading.is_perfect();
    let is_equal = |rival: &Candidate| rival.standing.is_equal_to(&chosen.standing);
    let rivals = others
        .iter()
        .filter(|rival| rival.is_rival_of(chosen) && (is_equal(rival) || !is_perfect));
    for rival in rivals.take(MOST_RIVALS) {
        let outcome = match try_out(task, rival)? {
            Trial::Works(other) if other.points() == grading.points() => continue,
            Trial::Works(other) if is_equal(rival) || other.points() > grading.points() => {
                format!("passes {}", count(other.passes(), "test"))
            }
            Trial::Lacks(why) if is_equal(rival) && !is_perfect => format!("was not run: {why}"),
            _ => continue,
        };
        grading.flag(format!(
            "{} was graded, but there is also {}, which {outcome}",
            chosen.name(),
            rival.name()
        ));
    }
    Ok(())
}

fn without_a_working_tool(task: Task, failures: Vec<(&Candidate, Trial)>) -> Result<Grading, Ungraded> {
    let has_ready_files = task.assignment.rubric.takes_ready_files() && ready::has_any(task);
    for (index, (candidate, trial)) in failures.iter().enumerate() {
        if let Trial::Lacks(why) = trial
            && (index == 0 || candidate.standing.is_plain())
        {
            return Err(Ungraded(why.clone()));
        }
    }
    let first_failure = failures.into_iter().find_map(|(candidate, trial)| match trial {
        Trial::Fails(grading, why) => Some((candidate, grading, why)),
        _ => None,
    });
    let project = task.assignment.rubric.project;
    // A script among the tests is not the work, where a likelier tool has failed.
    let is_outranked = |path: &Path| {
        let place = Standing::of(path, project).place;
        first_failure
            .iter()
            .any(|(candidate, ..)| candidate.standing.place < place)
    };
    let foreign = candidates::in_another_language(task.work, project).filter(|path| !is_outranked(path));
    let foreign = foreign.map(files::name);
    let has_alternative = has_ready_files || foreign.is_some();
    match (first_failure, foreign) {
        (Some((candidate, mut grading, why)), _) if candidate.standing.is_plain() || !has_alternative => {
            grading.flag(format!("{}: {why}", candidate.name()));
            Ok(grading)
        }
        _ if has_ready_files => ready_files(task),
        (_, Some(name)) => Err(needs_a_command(&format!("{name} is in a language"))),
        _ => no_tool(task),
    }
}

fn needs_a_command(lead: &str) -> Ungraded {
    Ungraded(format!("{lead} that needs a Makefile or a `command` in the rubric"))
}

fn ready_files(task: Task) -> Result<Grading, Ungraded> {
    let mut grading = ready::grade(task)?;
    grading
        .notes
        .push("No program was run: the files that were handed in were tested as they are.".into());
    let is_data = |path: &Path| {
        let is_note = ["README", "AUTHORS", "LICENSE"].contains(&files::name(path).as_str());
        (is_note || DATA.iter().any(|kind| has_extension(path, kind))) && files::name(path) != "lang.txt"
    };
    let others: Vec<_> = task.work.paths().filter(|path| !is_data(path)).collect();
    grading.is_output_only = others.is_empty();
    if !others.is_empty() {
        grading.flag(format!(
            "old output was graded, since no tool could be run from {}",
            some_of(others)
        ));
    }
    Ok(grading)
}

fn no_tool(task: Task) -> Result<Grading, Ungraded> {
    if let Some(language) = candidates::unknown_language(task.work) {
        return Err(needs_a_command(&format!("its lang.txt says `{language}`, a language")));
    }
    let mut grading = if task.assignment.rubric.takes_ready_files() {
        ready::grade(task)?
    } else {
        let what = "a program that can be run: a main file such as `main.py`, a `lang.txt`, or a run-file";
        Grading::all_failed(task, &missing(what, task.work)?)
    };
    grading.tests.iter_mut().for_each(|test| test.cause = Cause::NoTool);
    grading.flag(format!("no tool was found in {}", some_of(task.work.paths())));
    Ok(grading)
}
