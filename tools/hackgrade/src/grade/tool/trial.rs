//! Builds one candidate, by one recipe after another, and hands it to a session.

use hack_process::Ran;
use hack_process::sandbox::Sandbox;

use super::candidates::Candidate;
use super::fittings::Fittings;
use super::lacks;
use super::progress::{Progress, Stage, Trial};
use super::recipes::Recipe;
use super::session::Session;
use super::workshop::Workshop;
use crate::cause::Cause;
use crate::grade::marking::failed;
use crate::grade::{Grading, Task, Ungraded};

/// A build stops at the first thing that it misses, and so may need several.
const MOST_FITTINGS: usize = 3;
const NO_SANDBOX: &str = "this system has no sandbox (Linux with Landlock) for students' programs; `--no-sandbox` runs them with your own rights";

pub(super) fn try_out(task: Task, candidate: &Candidate) -> Result<Trial, Ungraded> {
    let sandbox = task.sandbox.ok_or_else(|| Ungraded(NO_SANDBOX.into()))?;
    let mut worst = Trial::NoTool;
    let mut built: Vec<&Recipe> = Vec::new();
    for recipe in &candidate.recipes {
        // Other ways to build it would give the same program.
        if built.iter().any(|other| other.target == recipe.target) {
            continue;
        }
        let Progress { trial, stage, .. } = follow_with_fittings(task, recipe, sandbox)?;
        let is_first_built = built.is_empty() && recipe.build.is_some() && stage >= Stage::Ran(0);
        worst = match (worst, trial) {
            (_, works @ Trial::Works(_)) => return Ok(works),
            (first, Trial::Lacks(_)) if recipe.is_a_guess => first,
            (lacks @ Trial::Lacks(_), _) | (_, lacks @ Trial::Lacks(_)) => lacks,
            (Trial::NoTool, trial) => trial,
            (_, trial) if is_first_built => trial,
            (first, _) => first,
        };
        built.extend((recipe.build.is_some() && stage >= Stage::Ran(0)).then_some(recipe));
    }
    Ok(worst)
}

/// Fittings are kept if more programs come out with them. Whether those are right plays no part.
fn follow_with_fittings(task: Task, recipe: &Recipe, sandbox: &Sandbox) -> Result<Progress, Ungraded> {
    let mut fittings = Fittings::default();
    let mut best = follow(task, recipe, &fittings, sandbox)?;
    let mut stage = best.stage;
    let mut log = std::mem::take(&mut best.log);
    for _ in 0..MOST_FITTINGS {
        let before = fittings.clone();
        match stage {
            Stage::NotStarted => {}
            Stage::BuildFailed => fittings.add_for_build(task.work, &recipe.folder, &log),
            Stage::Ran(programs) if programs == task.assignment.tests.len() => {}
            Stage::Ran(_) => fittings.add_for_run(task.work, &recipe.folder, &log),
        }
        if fittings == before {
            break;
        }
        let mut next = follow(task, recipe, &fittings, sandbox)?;
        stage = next.stage;
        log = std::mem::take(&mut next.log);
        if next.stage > best.stage {
            best = next;
        }
    }
    Ok(best)
}

fn follow(task: Task, recipe: &Recipe, fittings: &Fittings, sandbox: &Sandbox) -> Result<Progress, Ungraded> {
    let not_started = |trial| Progress {
        trial,
        stage: Stage::NotStarted,
        log: String::new(),
    };
    if let Some(why) = lack_for(task, recipe) {
        return Ok(not_started(Trial::Lacks(why)));
    }
    let workshop = Workshop::new(task, recipe, fittings, sandbox)?;
    let build = recipe.build.as_ref().map(|words| workshop.build(words)).transpose()?;
    if let Some(ran) = build
        .as_ref()
        .map(|build| &build.ran)
        .filter(|ran| ran.complaint.is_some())
        && (!recipe.may_complain || ran.stop.is_some() || lacks::version(&ran.log).is_some())
    {
        return Ok(Progress {
            trial: failed_build(task, recipe, ran, sandbox),
            stage: Stage::BuildFailed,
            log: ran.log.clone(),
        });
    }
    let Some(tool) = workshop.into_tool(recipe, build.as_ref()) else {
        return Ok(not_started(Trial::NoTool));
    };
    let mut grading = Grading::default();
    grading.notes.push(format!("It was run {}.", recipe.how));
    grading.notes.extend(fittings.note());
    Session::new(task, tool, sandbox, grading).run(recipe.doubt)
}

/// What can be told before anything runs.
fn lack_for(task: Task, recipe: &Recipe) -> Option<String> {
    let mut commands = recipe.build.iter().chain([&recipe.run]);
    commands.find_map(|words| lacks::command(words)).or_else(|| {
        let script = recipe.folder.join(recipe.run.first()?.trim_start_matches("./"));
        lacks::interpreter(&task.work.text(&script))
    })
}

fn failed_build(task: Task, recipe: &Recipe, ran: &Ran, sandbox: &Sandbox) -> Trial {
    if let Some(why) = lacks::behind(ran, task.work, sandbox) {
        return Trial::Lacks(why);
    }
    let message = format!("the build {}", ran.complaint.as_deref().unwrap_or_default());
    let first_error = ran
        .log
        .lines()
        .position(|line| line.contains("error") || line.contains("undefined"))
        .unwrap_or(0);
    let lines: Vec<_> = ran.log.lines().skip(first_error).take(20).collect();
    let mut marked = failed(Cause::BuildFails, &message, lines.join("\n"));
    marked.run = format!("$ {}", recipe.build.as_deref().unwrap_or_default().join(" "));
    let mut grading = Grading::all_failed(task, &marked);
    grading.notes.push(format!("It was to be run {}.", recipe.how));
    Trial::Fails(grading, message)
}
