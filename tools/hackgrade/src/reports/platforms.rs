//! One student's result as Gradescope and GitHub Classroom want it, and as text.

use base64::Engine;
use hack_source::{indented, printable};
use serde_json::json;

use crate::results::{Graded, Marked, Outline, TestOutline};

fn tests<'a>(outline: &'a Outline, graded: &'a Graded) -> impl Iterator<Item = (&'a TestOutline, &'a Marked)> {
    outline.tests.iter().zip(&graded.tests)
}

fn explanation(marked: &Marked) -> String {
    format!("{}\n{}", marked.message, marked.details).trim_end().to_owned()
}

/// `results.json`. Without a score Gradescope calls it the autograder's error, which an ungraded result is.
pub(crate) fn gradescope(outline: &Outline, graded: &Graded) -> String {
    let test = |(number, (test, marked)): (usize, (&TestOutline, &Marked))| {
        json!({
            "name": test.name, "number": (number + 1).to_string(), "score": marked.score, "max_score": test.points, "output": explanation(marked),
            "status": if marked.passed { "passed" } else { "failed" }, "visibility": if test.hidden { "after_published" } else { "visible" },
        })
    };
    let ranking =
        |ranking| Some(json!({ "value": outline.words(ranking, graded)?, "name": ranking.name, "order": "asc" }));
    let mut results = json!({
        "output": graded.ungraded.as_ref().map_or(graded.notes.join("\n"), |why| format!("This could not be graded, through no fault of yours: {why}. Please tell your teacher.")),
        "output_format": "text", "test_output_format": "text", "test_name_format": "text", "stdout_visibility": "hidden",
    });
    if let Some(score) = graded.score() {
        results["score"] = json!(score);
        results["tests"] = tests(outline, graded).enumerate().map(test).collect();
        results["leaderboard"] = outline.rankings.iter().filter_map(ranking).collect();
    }
    format!("{results:#}\n")
}

/// The value of a workflow step's `result` output.
pub(crate) fn classroom(outline: &Outline, graded: &Graded) -> String {
    let test = |(test, marked): (&TestOutline, &Marked)| {
        let message = if test.hidden { String::new() } else { explanation(marked) };
        json!({ "name": test.name, "status": if marked.passed { "pass" } else { "fail" }, "score": marked.score, "message": message, "test_code": "", "filename": "", "line_no": 0, "duration": 0 })
    };
    let (status, tests): (_, Vec<_>) = match &graded.ungraded {
        Some(why) => (
            "error",
            vec![
                json!({ "name": "grader", "status": "error", "score": 0, "message": why, "test_code": "", "filename": "", "line_no": 0, "duration": 0 }),
            ],
        ),
        None => (
            if graded.tests.iter().all(|test| test.passed) { "pass" } else { "fail" },
            tests(outline, graded).map(test).collect(),
        ),
    };
    base64::engine::general_purpose::STANDARD
        .encode(json!({ "version": 1, "status": status, "max_score": outline.points(), "tests": tests }).to_string())
        + "\n"
}

pub(crate) fn human(outline: &Outline, graded: &Graded) -> String {
    let test = |(test, marked): (&TestOutline, &Marked)| {
        let details = indented(explanation(marked).lines().map(printable), "      ");
        format!(
            "{}  {}  {}/{}\n{details}",
            if marked.passed { "PASS" } else { "FAIL" },
            printable(&test.name),
            marked.score,
            test.points
        )
    };
    let total = graded.score().map(|score| format!("{score} of {} points\n", outline.points()));
    graded
        .notes
        .iter()
        .map(|note| printable(note) + "\n")
        .chain(tests(outline, graded).map(test))
        .chain(total)
        .collect()
}
