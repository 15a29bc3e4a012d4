//! Runs a script as a test: finds or builds its program, and writes nothing.

mod advice;
mod prepare;
mod translators;

use std::path::Path;
use std::time::{Duration, Instant};

use hack_hardware::script::chips;
use hack_hardware::{Edition, lesson_in};
use hack_machine::build::vm_source_of;
pub use hack_script::suite::{Status, TestResult, human, json, junit, summary, tap};
use hack_source::files::{self, Disk, Files};
use hack_source::{Failed, Report};

use self::translators::Translators;
use crate::external::CommandLine;
use crate::script::{Script, Settings, Target, Verdict};

/// Where the assembly under test comes from.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Assembly {
    /// The file that is there, which is the student's work. It is built only if it is missing.
    #[default]
    AsFound,
    /// Our translation of the VM code.
    Translated,
    /// This command's translation of a copy of the VM code, within a time limit.
    TranslatedBy(CommandLine, Duration),
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Plan {
    pub assembly: Assembly,
    pub translation: vmtranslator::Options,
    pub settings: Settings,
    /// Pass over the scripts that are for the hardware simulator.
    pub skip_hardware: bool,
    pub(crate) translators: Translators,
}

/// Runs the script at `path`.
pub fn test(path: &Path, plan: &Plan) -> TestResult {
    let start = Instant::now();
    let mut result = TestResult::attempt(path.display().to_string(), |result| run(path, plan, result));
    result.duration = start.elapsed();
    result
}

fn run(path: &Path, plan: &Plan, result: &mut TestResult) -> Result<(), Failed> {
    let report = &mut result.report;
    let source = Disk.load(path).map_err(|error| report.fail(error))?;
    let script = Script::parse(&source, report).map_err(|_| Failed)?;
    if let Some(reason) = reason_to_skip(&script, plan) {
        result.skip(reason);
        return Ok(());
    }
    if script.target() == Target::Hardware {
        result.tested = chips(script.inner(), &Disk)
            .iter()
            .map(|path| describe_chip(path, plan.settings.edition))
            .collect();
        let outcome = script.run(&Disk, &plan.settings, report);
        result.conclude(outcome);
        return Ok(());
    }
    let settings = settings_for(&script, plan, &mut result.tested, report)?;
    let mut outcome = script.run(&Disk, &settings, report);
    let has_gone_wrong = matches!(outcome.verdict, Verdict::Mismatch(_) | Verdict::Fault(_));
    let hint = has_gone_wrong.then(|| advice::hint(&script, plan)).flatten();
    let culprit = has_gone_wrong
        .then(|| advice::culprit(&script, plan, &settings))
        .flatten();
    if let (Some(_), Verdict::Mismatch(mismatch)) = (&culprit, &mut outcome.verdict)
        && mismatch.steps_needed.is_none()
    {
        // The last instruction to touch a cell is mostly innocent.
        mismatch.causes.clear();
    }
    advice::untested_class(&script, plan)
        .into_iter()
        .chain(culprit)
        .for_each(|advice| report.add(advice));
    result.hint = hint;
    result.conclude(outcome);
    Ok(())
}

fn describe_chip(path: &Path, edition: Edition) -> String {
    match Disk.find(path) {
        Some(found) => files::name(&found),
        None if lesson_in(edition, &files::stem(path)).is_some_and(|lesson| lesson.is_built_in) => {
            format!("the built-in {}", files::stem(path))
        }
        None => files::name(path),
    }
}

/// Builds what the script loads, where that is needed, and adds to `tested` what each program is.
fn settings_for(
    script: &Script,
    plan: &Plan,
    tested: &mut Vec<String>,
    report: &mut Report,
) -> Result<Settings, Failed> {
    let mut settings = plan.settings.clone();
    for path in script.programs(&Disk) {
        let prepared = prepare::program(&path, script.target(), plan, report)?;
        tested.push(prepared.description);
        settings
            .substitutes
            .extend(prepared.substitute.map(|source| (path, source)));
    }
    Ok(settings)
}

fn reason_to_skip(script: &Script, plan: &Plan) -> Option<&'static str> {
    let programs = script.programs(&Disk);
    let is_theirs = matches!(plan.assembly, Assembly::TranslatedBy(..));
    if script.target() == Target::Hardware && (plan.skip_hardware || is_theirs) {
        Some("it is for the hardware simulator")
    } else if script.is_foreign(&Disk) {
        Some("it is for another machine")
    } else if script.never_ends() {
        Some("it never ends: its `repeat` has no count")
    } else if is_theirs
        && (script.target() == Target::Vm || programs.iter().all(|path| vm_source_of(path, &Disk).is_none()))
    {
        Some("it does not test a translation")
    } else {
        None
    }
}
