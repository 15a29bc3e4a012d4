//! Grades projects 1, 2, 3 and 5. Each chip is tested by itself over built-in parts, so one mistake costs once.

mod parts;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use hack_hardware::script::run_with;
use hack_hardware::{Chip, Edition, Finding, Library, Refused, USUAL_DEPTH, lesson, nand_gates, prove};
use hack_source::files::{self, Memory, folder_of};
use hack_source::{Diagnostic, Report, Source};
use hackemu::script::{Settings, Verdict};

use self::parts::{Kit, candidates};
use super::marking::{self, failed, in_memory};
use super::{Grading, Task, Ungraded, misnaming, missing, some_of, source};
use crate::assignment::{Fixture, Subject};
use crate::cause::{Cause, ChipFault};
use crate::results::Marked;

/// Over built-in parts, a RAM16K that is made of single registers has less than half of this.
const MOST_GATES: u64 = 2_000_000;
/// Gates times cycles in one test, which is some seconds of work.
const MOST_WORK: u64 = 5_000_000_000;
/// Further files of one name are not looked at.
const MOST_RIVALS: usize = 4;

pub(super) fn grade(task: Task) -> Result<Grading, Ungraded> {
    let mut grading = Grading::default();
    let mut debts = Vec::new();
    for fixture in &task.assignment.tests {
        let trial = best_trial(task, fixture, &mut grading)?;
        if trial.marked.passed {
            debts.extend(trial.later_parts.into_iter().map(|part| (chip_of(fixture), part)));
        }
        trial.doubts.into_iter().for_each(|doubt| grading.flag(doubt));
        grading.tests.push(trial.marked);
    }
    for (chip, part) in debts {
        let mut tests = task.assignment.tests.iter().zip(&grading.tests);
        if !tests.any(|(fixture, marked)| chip_of(fixture) == part && marked.passed) {
            grading.flag(format!(
                "{chip} passes over the built-in {part}, which the course does not build before it, \
                 and the student's own has passed no test"
            ));
        }
    }
    if grading.is_perfect()
        && let Some(test) = failure_as_a_whole(task)
    {
        grading.flag(format!(
            "each chip passes by itself, but {test} fails over the student's own CPU and Memory"
        ));
    }
    Ok(grading)
}

/// The parts of a computer may each pass and still not fit together, as when they form a loop.
fn failure_as_a_whole(task: Task) -> Option<String> {
    let path = *candidates(task, "Computer").first()?;
    let is_own = |name: &str| lesson(name).is_none_or(|lesson| !lesson.is_built_in);
    let mut tests = task
        .assignment
        .tests
        .iter()
        .filter(|fixture| chip_of(fixture) == "Computer");
    let failing = tests.find(|fixture| passes_over_own_parts(task, fixture, path, is_own) == Some(false))?;
    Some(failing.test.name())
}

#[derive(Default)]
struct ChipRun {
    marked: Marked,
    stage: Stage,
    /// The built-in chips it stands on that the course does not build before it.
    later_parts: Vec<String>,
    doubts: Vec<String>,
}

/// How far a chip has come.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    /// Its file is missing, or is not made of the parts that are allowed.
    #[default]
    TurnedAway,
    Admitted,
    Loaded,
}

fn chip_of(fixture: &Fixture) -> String {
    let Subject::Script(_, chip) = &fixture.subject else {
        unreachable!("only project 6 has no scripts")
    };
    files::stem(chip)
}

fn best_trial(task: Task, fixture: &Fixture, grading: &mut Grading) -> Result<ChipRun, Ungraded> {
    let name = chip_of(fixture);
    let file_name = format!("{name}.hdl");
    let paths = candidates(task, &name);
    let mut trial = match paths.first() {
        Some(path) => try_file(task, fixture, path),
        None => ChipRun {
            marked: missing(&file_name, task.work)?,
            ..ChipRun::default()
        },
    };
    if !trial.marked.passed {
        let strays = parts::strays(task, &name);
        if !strays.is_empty() {
            trial.marked.hint = misnaming(&file_name, strays.iter().copied());
            grading.flag(format!("{name} does not pass, and may be meant by {}", some_of(strays)));
        }
    }
    if paths.is_empty() && task.work.of_kinds(&["hdl"]).next().is_none() {
        grading.flag(format!(
            "there is no .hdl file, but there is {}",
            some_of(task.work.paths())
        ));
    }
    let is_rival = |path: &&&Path| task.work.files[**path] != task.work.files[paths[0]];
    for rival in paths.iter().filter(is_rival).take(MOST_RIVALS) {
        let other = try_file(task, fixture, rival).marked.score;
        let is_equal = parts::standing(task, rival) == parts::standing(task, paths[0]);
        if other > trial.marked.score || (is_equal && other != trial.marked.score) {
            let (path, rival) = (paths[0].display(), rival.display());
            grading.flag(format!(
                "{path} was graded and gets {}, and {rival} would get {other}",
                trial.marked.score
            ));
        }
    }
    Ok(trial)
}

fn try_file(task: Task, fixture: &Fixture, path: &Path) -> ChipRun {
    let edition = task.assignment.rubric.edition;
    let mut trial = try_in_edition(task, fixture, path, edition);
    if trial.marked.passed {
        return trial;
    }
    let name = chip_of(fixture);
    let is_too_long = |path: &&Path| task.work.files[*path].len() as u64 > files::MAX_FILE_BYTES;
    if let Some(long) = task.work.of_kinds(&["hdl"]).find(is_too_long) {
        trial.doubts.push(format!("{} is too long to be read", long.display()));
    }
    if trial.stage >= Stage::Admitted && passes_over_own_parts(task, fixture, path, |_| true) == Some(true) {
        trial.doubts.push(format!(
            "{name} fails over built-in parts, but passes over the student's own"
        ));
    }
    // A run that has met a limit would take as long again.
    if trial.doubts.is_empty() || trial.stage < Stage::Loaded {
        compare_editions(
            &mut trial,
            &try_in_edition(task, fixture, path, edition.other()),
            &name,
            edition,
        );
    }
    trial
}

/// The student may have worked with the other edition's tools, and seen no fault there.
fn compare_editions(trial: &mut ChipRun, other: &ChipRun, name: &str, edition: Edition) {
    let [used, unused] = [edition, edition.other()].map(Edition::simulator);
    let does_there = if other.marked.passed {
        "passes"
    } else if other.marked.score > trial.marked.score {
        "passes more rows"
    } else if other.stage == Stage::Loaded && trial.stage < Stage::Loaded {
        "loads"
    } else {
        return;
    };
    trial.doubts.push(format!(
        "{name} {does_there} by the rules of {unused}, and would get {} with `edition = \"{}\"`",
        other.marked.score,
        edition.other()
    ));
    trial.marked.details +=
        &format!("\nnote: it {does_there} by the rules of {unused}, but those of {used} count here\n");
}

fn try_in_edition(task: Task, fixture: &Fixture, path: &Path, edition: Edition) -> ChipRun {
    match Kit::gather(task, fixture, edition, &chip_of(fixture), path) {
        Ok(kit) => ChipRun {
            later_parts: kit.later_parts,
            ..test(task, fixture, &kit.sources, edition)
        },
        Err(marked) => ChipRun {
            marked: *marked,
            ..ChipRun::default()
        },
    }
}

/// As the student would have run it, with the files of its folder. `None` if the chip's has another name.
fn passes_over_own_parts(task: Task, fixture: &Fixture, path: &Path, is_taken: fn(&str) -> bool) -> Option<bool> {
    let beside = task
        .work
        .of_kinds(&["hdl"])
        .filter(|other| folder_of(other) == folder_of(path) && is_taken(&files::stem(other)));
    let sources: Vec<_> = beside
        .filter_map(|other| source(task.work, other, &files::name(other)).ok())
        .collect();
    let is_there = sources.iter().any(|source| source.stem() == chip_of(fixture));
    is_there.then(|| {
        test(task, fixture, &sources, task.assignment.rubric.edition)
            .marked
            .passed
    })
}

fn test(task: Task, fixture: &Fixture, chips: &[Source], edition: Edition) -> ChipRun {
    let Subject::Script(script, _) = &fixture.subject else {
        unreachable!("only project 6 has no scripts")
    };
    let files: Memory = in_memory(fixture.files.iter().chain(chips));
    let mut library = Library::new(&files, vec![PathBuf::new()], edition);
    library.has_whole_course = true;
    library.most_gates = MOST_GATES;
    let mut report = Report::new();
    let chip = match library.chip(&chip_of(fixture), &mut report) {
        Ok(chip) => chip,
        Err(refused) => return unloaded(&chip_of(fixture), refused, &report),
    };
    let mut doubts = Vec::new();
    let mut settings = Settings::default();
    settings.step_budget = fixture.test.cycles;
    settings.limits.steps = MOST_WORK / chip.gates().max(100);
    settings.limits.passes = settings.limits.passes.min(100 * settings.limits.steps);
    let outcome = run_with(script.inner(), library, &files, &settings, &mut report);
    if matches!(outcome.verdict, Verdict::Limit(_)) {
        doubts.push(format!("the test of {} ran into a limit", chip.name()));
    }
    let marked = marking::of_outcome(fixture, outcome, report, None, task.assignment);
    if marked.passed && chip.has_race() {
        doubts.push(format!(
            "{} passes with an input that has two sources, and may not on the official simulator",
            chip.name()
        ));
    }
    let wants_proof = fixture.test.prove.unwrap_or(task.assignment.rubric.prove);
    let refuted = (marked.passed && wants_proof)
        .then(|| refutation(&chip, &mut doubts))
        .flatten();
    let marked = Marked {
        gates: Some(nand_gates(&chip) as usize),
        ..refuted.unwrap_or(marked)
    };
    ChipRun {
        marked,
        stage: Stage::Loaded,
        later_parts: Vec::new(),
        doubts,
    }
}

fn unloaded(name: &str, refused: Refused, report: &Report) -> ChipRun {
    let why = report.first_error().map_or("", Diagnostic::message);
    let doubt = format!("{name} does not load here, and may on the official simulator: {why}");
    ChipRun {
        marked: marking::refused(Cause::Chip(name.to_owned(), ChipFault::DoesNotLoad), report),
        stage: Stage::Admitted,
        doubts: Vec::from_iter((refused == Refused::ByUs).then_some(doubt)),
        later_parts: Vec::new(),
    }
}

fn refutation(chip: &Arc<Chip>, doubts: &mut Vec<String>) -> Option<Marked> {
    let cause = Cause::Chip(chip.name().to_owned(), ChipFault::Refuted);
    match prove(chip, USUAL_DEPTH) {
        Ok(proof) => match proof.finding {
            Finding::Equal { .. } => {}
            Finding::EqualFor(cycles) => doubts.push(format!(
                "{} was not proved, but is right for {cycles} cycles",
                chip.name()
            )),
            Finding::Differs(_) => return Some(failed(cause.clone(), cause.to_string(), proof.to_string())),
        },
        Err(error) => doubts.push(error.message().to_owned()),
    }
    None
}
