//! One script, from its path to its result.

use std::path::Path;

use hack_hardware::script::chips;
use hack_hardware::{Edition, lesson_in};
use hack_machine::build::vm_source_of;
use hack_script::suite::TestResult;
use hack_source::files::{self, Files};
use hack_source::{Failed, Report};

use super::plan::Plan;
use super::{advice, prepare};
use crate::script::{Script, Settings, Target, Verdict};

/// Runs the script at `path`. The result's duration is left to a caller that has a clock.
pub fn test_in(files: &dyn Files, path: &Path, plan: &Plan) -> TestResult {
    TestResult::attempt(path.display().to_string(), |result| run(files, path, plan, result))
}

fn run(files: &dyn Files, path: &Path, plan: &Plan, result: &mut TestResult) -> Result<(), Failed> {
    let report = &mut result.report;
    let source = files.load(path).map_err(|error| report.fail(error))?;
    let script = Script::parse(&source, report).map_err(|_| Failed)?;
    if let Some(reason) = reason_to_skip(files, &script, plan) {
        result.skip(reason);
        return Ok(());
    }
    if script.target() == Target::Hardware {
        result.tested = chips(script.inner(), files)
            .iter()
            .map(|path| describe_chip(files, path, plan.settings.edition))
            .collect();
        let outcome = script.run(files, &plan.settings, report);
        result.conclude(outcome);
        return Ok(());
    }
    let settings = settings_for(files, &script, plan, &mut result.tested, report)?;
    let mut outcome = script.run(files, &settings, report);
    let has_gone_wrong = matches!(outcome.verdict, Verdict::Mismatch(_) | Verdict::Fault(_));
    let hint = has_gone_wrong.then(|| advice::hint(files, &script, plan)).flatten();
    let culprit = has_gone_wrong
        .then(|| advice::culprit(files, &script, plan, &settings))
        .flatten();
    if culprit.is_some() {
        outcome.verdict.drop_last_writes();
    }
    advice::untested_class(files, &script, plan)
        .into_iter()
        .chain(culprit)
        .for_each(|advice| report.add(advice));
    result.hint = hint;
    result.conclude(outcome);
    Ok(())
}

fn describe_chip(files: &dyn Files, path: &Path, edition: Edition) -> String {
    match files.find(path) {
        Some(found) => files::name(&found),
        None if lesson_in(edition, &files::stem(path)).is_some_and(|lesson| lesson.is_built_in) => {
            format!("the built-in {}", files::stem(path))
        }
        None => files::name(path),
    }
}

/// Builds what the script loads, where that is needed, and adds to `tested` what each program is.
fn settings_for(
    files: &dyn Files,
    script: &Script,
    plan: &Plan,
    tested: &mut Vec<String>,
    report: &mut Report,
) -> Result<Settings, Failed> {
    let mut settings = plan.settings.clone();
    for path in script.programs(files) {
        let prepared = prepare::program(files, &path, script.target(), plan, report)?;
        tested.push(prepared.description);
        settings
            .substitutes
            .extend(prepared.substitute.map(|source| (path, source)));
    }
    Ok(settings)
}

fn reason_to_skip(files: &dyn Files, script: &Script, plan: &Plan) -> Option<&'static str> {
    let programs = script.programs(files);
    let is_theirs = plan.translator().is_some();
    if script.target() == Target::Hardware && (plan.skip_hardware || is_theirs) {
        Some("it is for the hardware simulator")
    } else if script.is_foreign(files) {
        Some("it is for another machine")
    } else if script.never_ends() {
        Some("it never ends: its `repeat` has no count")
    } else if is_theirs
        && (script.target() == Target::Vm || programs.iter().all(|path| vm_source_of(path, files).is_none()))
    {
        Some("it does not test a translation")
    } else {
        None
    }
}
