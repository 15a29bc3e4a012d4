//! From a student's program to the mark for one test, with the cause of a failure.

use assembler::memory::{SP, STACK};
use hack_check::output::binary::compare_binary;
use hack_check::output::tree::compare_trees;
use hack_check::output::{self, Start};
use hack_explain::{Blame, blame_translation};
use hack_source::files::{self, Memory, has_extension};
use hack_source::{Diagnostic, Report, Source, count, grouped};
use hackemu::script::{Outcome, Script, Settings, Verdict};
use hackemu::suite::TestResult;
use jackc::xml::Tree;
use vmtranslator::vm::Command;

use super::rubric_help::name_keys_for_flags;
use crate::assignment::{Assignment, Fixture, Subject};
use crate::cause::{Cause, ChipFault, LONGEST_MESSAGE, cut};
use crate::jack::{Play, Recording};
use crate::os_tests;
use crate::results::{Marked, rounded};
use crate::rubric::Project;

/// How many times our own steps a compiled program may take.
const SLOWEST: u64 = 20;

const LONGEST_HINT: usize = 600;
const LONGEST_DETAILS: usize = 6000;

pub(super) fn failed(cause: Cause, message: impl AsRef<str>, details: impl AsRef<str>) -> Marked {
    Marked {
        cause,
        message: cut(message.as_ref(), LONGEST_MESSAGE),
        details: cut(details.as_ref(), LONGEST_DETAILS),
        ..Marked::default()
    }
}

fn failed_with(cause: Cause, error: &Diagnostic, details: String) -> Marked {
    Marked {
        hint: cut(error.help_text().unwrap_or_default(), LONGEST_HINT),
        ..failed(cause, error.message(), details)
    }
}

/// For work that could not be read, with the first of its errors.
pub(super) fn refused(cause: Cause, report: &Report) -> Marked {
    match report.first_error() {
        Some(error) => failed_with(cause, error, report.to_string()),
        None => failed(cause, "", report.to_string()),
    }
}

/// Marks what a tool has written, or a program that was handed in.
pub(super) fn program(fixture: &Fixture, program: &Source, assignment: &Assignment) -> Marked {
    let (script, path) = match &fixture.subject {
        Subject::Script(script, path) => (script, path),
        Subject::Binary(expected) => return binary(fixture, expected, program),
        Subject::Trees(trees) => return parse_trees(fixture, trees, program),
        Subject::Behaviour(play, expected) => return behaviour(fixture, play, expected, program),
    };
    let mut settings = settings(fixture, assignment);
    settings.substitutes.push((path.clone(), program.clone()));
    let mut report = Report::new();
    let outcome = script.run(&in_memory(&fixture.files), &settings, &mut report);
    let is_translation = assignment.rubric.project.has_tool() && has_extension(program.path(), "asm");
    let diagnosis = match outcome.verdict {
        Verdict::Mismatch(_) | Verdict::Fault(_) if is_translation => {
            let start = unwanted_start(fixture, script, program).map(|diagnostic| Blame {
                diagnostic,
                command: None,
            });
            start.or_else(|| blame_translation(&fixture.files, program, &script.setup(), settings.cpu))
        }
        _ => None,
    };
    of_outcome(fixture, outcome, report, diagnosis, assignment)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rules {
    Ours,
    /// All that the official VM emulator refuses is refused.
    Official,
}

/// The student's classes replace those of the test's folder, and the built-in OS supplies the rest.
pub(super) fn os(fixture: &Fixture, classes: &[Source], rules: Rules, assignment: &Assignment) -> Marked {
    let is_strict = rules == Rules::Official;
    let Subject::Script(script, _) = &fixture.subject else {
        unreachable!("only project 6 has no scripts")
    };
    let is_replaced =
        |file: &&Source| !has_extension(file.path(), "cmp") && classes.iter().any(|class| class.stem() == file.stem());
    let files = fixture.files.iter().filter(|file| !is_replaced(file)).chain(classes);
    let mut settings = settings(fixture, assignment);
    settings.cpu.strict = is_strict;
    settings.skip_diagnosis = fixture.test.built_in.is_some();
    let mut report = Report::new();
    let outcome = script.run(&in_memory(files), &settings, &mut report);
    // The official emulator loads no program that lacks a function, even one that is never called.
    let is_lack = |remark: &&Diagnostic| remark.code() == Some(vmtranslator::codes::MISSING_FUNCTION);
    if is_strict && let Some(lack) = report.diagnostics().iter().find(is_lack) {
        return failed(Cause::DoesNotCompile, lack.message(), "");
    }
    if let (Some(class), Verdict::Mismatch(mismatch)) = (&fixture.test.built_in, &outcome.verdict)
        && let Some((message, details)) = os_tests::explain(class, mismatch)
    {
        return failed(Cause::Described(format!("{class}: {message}")), message, details);
    }
    of_outcome(fixture, outcome, report, None, assignment)
}

fn binary(fixture: &Fixture, expected: &assembler::Program, actual: &Source) -> Marked {
    let Err(difference) = compare_binary(expected, actual) else {
        return passed(fixture);
    };
    let (cause, hint) = difference.fault.describe();
    let failure = Marked {
        hint: hint.into(),
        ..failed(
            Cause::Described(cause.into()),
            format!("{} differs", actual.file_name()),
            difference.details,
        )
    };
    partly(fixture, difference.share, failure)
}

fn parse_trees(fixture: &Fixture, trees: &[Tree], xml: &Source) -> Marked {
    let Err(difference) = compare_trees(trees, xml.text()) else {
        return passed(fixture);
    };
    let cause = Cause::WrongXml(difference.element.into());
    let failure = failed_with(cause, &difference.diagnostic, difference.diagnostic.to_string());
    partly(fixture, difference.share, failure)
}

fn behaviour(fixture: &Fixture, play: &Play, expected: &Recording, vm_code: &Source) -> Marked {
    let mut report = Report::new();
    let Ok(vm) = output::machine(vm_code.text(), &[], &mut report) else {
        return refused(Cause::NotVmCode, &report);
    };
    let most_steps = fixture.test.cycles.unwrap_or(SLOWEST * expected.steps + 1_000_000);
    match play.compare(expected, &play.record(vm, most_steps)) {
        Some((cause, message, details)) => failed(Cause::Described(cause.into()), message, details),
        None => passed(fixture),
    }
}

fn passed(fixture: &Fixture) -> Marked {
    Marked {
        passed: true,
        score: fixture.test.points,
        ..Marked::default()
    }
}

/// `share` is how much of the test went right.
fn partly(fixture: &Fixture, share: f64, failure: Marked) -> Marked {
    let score = if fixture.test.by_row {
        rounded(fixture.test.points * share)
    } else {
        0.0
    };
    Marked { score, ..failure }
}

fn settings(fixture: &Fixture, assignment: &Assignment) -> Settings {
    let mut settings = Settings::default();
    settings.cpu.dialect = assignment.dialect();
    settings.cpu.jump_to_new_a = assignment.rubric.jump_to_new_a;
    settings.step_budget = fixture.test.cycles;
    settings
}

pub(super) fn in_memory<'a>(files: impl IntoIterator<Item = &'a Source>) -> Memory {
    files
        .into_iter()
        .fold(Memory::new(), |memory, file| memory.with(file.path(), file.text()))
}

pub(super) fn of_outcome(
    fixture: &Fixture,
    mut outcome: Outcome,
    mut report: Report,
    diagnosis: Option<Blame>,
    assignment: &Assignment,
) -> Marked {
    let words = outcome.words;
    if let Some((words, most)) = words.zip(fixture.test.max_words).filter(|(words, most)| words > most) {
        let message = format!(
            "the program has {}, and at most {} are allowed",
            count(words, "word"),
            grouped(most)
        );
        return Marked {
            words: Some(words),
            ..failed(Cause::TooBig, message, "")
        };
    }
    if outcome.verdict.is_success() {
        return Marked {
            words,
            ..passed(fixture)
        };
    }
    let cause = cause_of(
        fixture,
        &outcome.verdict,
        diagnosis.as_ref(),
        &report,
        assignment.rubric.project,
    );
    let diagnosis = diagnosis.map(|blame| blame.diagnostic);
    if diagnosis.is_some() {
        outcome.verdict.drop_last_writes();
    }
    name_keys_for_flags(&mut report);
    let hint = hint_for(&outcome.verdict, diagnosis.as_ref().or(report.first_error()));
    let (matched, rows) = outcome.rows;
    let result = TestResult::of(String::new(), outcome, report);
    let details = diagnosis.map(|it| format!("{it}\n")).unwrap_or_default() + &result.details(false);
    let failure = Marked {
        words,
        hint: cut(&hint, LONGEST_HINT),
        ..failed(cause, &result.message, details)
    };
    partly(fixture, matched as f64 / rows.max(1) as f64, failure)
}

fn cause_of(
    fixture: &Fixture,
    verdict: &Verdict,
    diagnosis: Option<&Blame>,
    report: &Report,
    project: Project,
) -> Cause {
    let subject = match &fixture.subject {
        Subject::Script(_, chip) if project.has_chips() => files::stem(chip),
        _ => fixture.test.name(),
    };
    let difference = match verdict {
        Verdict::Mismatch(mismatch) if mismatch.steps_needed.is_some() => return Cause::TooSlow,
        Verdict::Mismatch(mismatch) => mismatch.first_difference(),
        _ => None,
    };
    if let Some(blame) = diagnosis {
        return match blame.command {
            Some(command) => Cause::WrongCommand(without_operand(command)),
            None => Cause::Described(blame.diagnostic.message().into()),
        };
    }
    // A translator's wrong cell says nothing of its mistake.
    if let Some([variable, ..]) = difference.filter(|_| !project.has_tool()) {
        let variable = variable.to_string();
        return Cause::WrongVariable { subject, variable };
    }
    let is_stopped = matches!(verdict, Verdict::Fault(_) | Verdict::Limit(_));
    let has = |code| report.diagnostics().iter().any(|it| it.code() == Some(code));
    match verdict {
        Verdict::BadInput(_) if project.has_chips() => Cause::Chip(subject, ChipFault::LacksVariable),
        _ if project.has_chips() && is_stopped => Cause::Chip(subject, ChipFault::NeverAnswers),
        _ if project.has_chips() => Cause::Chip(subject, ChipFault::WrongResult),
        Verdict::BadInput(_) if project == Project::Os => Cause::DoesNotCompile,
        Verdict::BadInput(_) => Cause::DoesNotAssemble {
            has_path_in_symbol: has(assembler::codes::PATH_IN_SYMBOL),
        },
        _ if is_stopped => Cause::EmulatorStops,
        _ => Cause::WrongResult,
    }
}

fn without_operand(command: Command) -> String {
    let text = command.map(|_| "f", |_| "l").to_string();
    let words = if matches!(command, Command::Push(..) | Command::Pop(..)) {
        2
    } else {
        1
    };
    Vec::from_iter(text.split(' ').take(words)).join(" ")
}

/// `error` is the best that is known of the cause.
fn hint_for(verdict: &Verdict, error: Option<&Diagnostic>) -> String {
    let difference = || match verdict {
        Verdict::Mismatch(mismatch) => {
            let [variable, expected, actual] = mismatch.first_difference()?;
            let line = mismatch.line;
            Some(format!(
                "`{variable}` should be {expected} and is {actual}, in line {line} of the test's table"
            ))
        }
        _ => None,
    };
    let fix = error.and_then(Diagnostic::help_text).map(String::from);
    fix.or_else(difference).unwrap_or_default()
}

/// Such a start spoils all that follows, so no command is to blame.
fn unwanted_start(fixture: &Fixture, script: &Script, translation: &Source) -> Option<Diagnostic> {
    if Start::wanted_for(&fixture.files) == Start::Bootstrap {
        return None;
    }
    let has_own_stack = script
        .setup()
        .iter()
        .any(|&(address, value)| address == SP && value != STACK as i16);
    let message = match Start::of(translation.text()) {
        Start::Bootstrap => "a bootstrap is written for a program that has no Sys.init",
        Start::SetsStack if has_own_stack => "a bootstrap sets SP in a program that has no Sys.init",
        _ => return None,
    };
    let error = Diagnostic::error(message).note("this test sets up the stack itself, and starts at the first command");
    Some(error.help("write the bootstrap only when there is a `Sys.init`. If a flag of the translator's turns it off, the test's `arguments` in the rubric can give that"))
}
