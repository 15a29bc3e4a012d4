//! From a student's program to the mark for one test.

use std::path::Path;

use hack_source::files::{self, Memory};
use hack_source::{Report, Source, count, grouped};
use hackemu::explain::blame_translation;
use hackemu::script::{Script, Settings};
use hackemu::suite::TestResult;

use crate::assignment::{Assignment, Fixture, Subject};
use crate::binary::compare_binary;
use crate::results::{Marked, rounded};

/// A student's input could otherwise make a report of any size.
const LONGEST_DETAILS: usize = 6000;

pub(super) fn failed(message: String, details: String) -> Marked {
    let cut = |text: String, most: usize| {
        text.char_indices().nth(most).map_or(text.clone(), |(end, _)| format!("{}…", &text[..end]))
    };
    Marked { message: cut(message, 300), details: cut(details, LONGEST_DETAILS), ..Marked::default() }
}

/// `share` is how much of the test went right.
fn marked(fixture: &Fixture, share: f64, failure: Option<(String, String)>, words: Option<usize>) -> Marked {
    let test = &fixture.test;
    match (failure, words.zip(test.max_words).filter(|(words, most)| words > most)) {
        (_, Some((words, most))) => Marked {
            words: Some(words),
            ..failed(
                format!("the program has {}, and at most {} are allowed", count(words, "word"), grouped(most)),
                String::new(),
            )
        },
        (None, None) => Marked { passed: true, score: test.points, words, ..Marked::default() },
        (Some((message, details)), None) => Marked {
            score: if test.by_row { rounded(test.points * share) } else { 0.0 },
            words,
            ..failed(message, details)
        },
    }
}

pub(super) fn program(fixture: &Fixture, program: &Source, assignment: &Assignment) -> Marked {
    match &fixture.subject {
        Subject::Script(script, path) => run(fixture, script, &[], Some((path, program)), assignment),
        Subject::Binary(expected) => match compare_binary(expected, program) {
            Ok(()) => marked(fixture, 1.0, None, None),
            Err((share, details)) => {
                marked(fixture, share, Some((format!("{} differs", program.file_name()), details)), None)
            }
        },
    }
}

/// The student's classes replace those of the test's folder, and the built-in OS supplies the rest.
pub(super) fn os(fixture: &Fixture, classes: &[Source], assignment: &Assignment) -> Marked {
    let Subject::Script(script, _) = &fixture.subject else { unreachable!("only project 6 has no scripts") };
    run(fixture, script, classes, None, assignment)
}

fn run(
    fixture: &Fixture,
    script: &Script,
    classes: &[Source],
    program: Option<(&Path, &Source)>,
    assignment: &Assignment,
) -> Marked {
    let is_replaced = |file: &&Source| {
        classes.iter().any(|class| class.stem() == file.stem()) && !files::has_extension(file.path(), "cmp")
    };
    let files = fixture
        .files
        .iter()
        .filter(|file| !is_replaced(file))
        .chain(classes)
        .fold(Memory::new(), |files, file| files.with(file.path(), file.text()));
    let mut settings = Settings::default();
    (settings.cpu.dialect, settings.cpu.jump_to_new_a) = (assignment.dialect(), assignment.rubric.jump_to_new_a);
    settings.step_budget = fixture.test.cycles;
    settings.substitutes.extend(program.map(|(path, source)| (path.to_owned(), source.clone())));
    let mut report = Report::new();
    let outcome = script.run(&files, &settings, &mut report);
    let (words, (matched, rows)) = (outcome.words, outcome.rows);
    let is_passed = outcome.verdict.is_success();
    let culprit = program
        .filter(|(_, program)| !is_passed && files::has_extension(program.path(), "asm"))
        .and_then(|(_, program)| blame_translation(&fixture.files, program, &script.setup(), settings.cpu));
    let result = TestResult::of(String::new(), outcome, report);
    marked(
        fixture,
        matched as f64 / rows.max(1) as f64,
        (!is_passed).then(|| {
            (result.message.clone(), result.details(false) + &culprit.map(|it| format!("{it}\n")).unwrap_or_default())
        }),
        words,
    )
}
