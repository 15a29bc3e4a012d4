//! One student's result as Gradescope and GitHub Classroom want it, and as text.

use base64::Engine;
use hack_source::{indented, printable};
use serde_json::{Value, json};

use crate::results::{Graded, Marked, Outline, TestOutline};

const BALLAST: &str = "(no test: this line weighs the total below)";
const MOST_BALLAST: usize = 100;

fn tests<'a>(outline: &'a Outline, graded: &'a Graded) -> impl Iterator<Item = (&'a TestOutline, &'a Marked)> {
    outline.tests.iter().zip(&graded.tests)
}

/// The diagnosis comes first. It is empty for a pass.
fn explanation(marked: &Marked) -> String {
    if marked.passed {
        return String::new();
    }
    let hint = if marked.details.contains(&marked.hint) {
        ""
    } else {
        &marked.hint
    };
    let cause = marked.cause();
    let mut parts = vec![&cause, hint, &marked.message, marked.details.trim_end(), &marked.run];
    parts.retain(|part| !part.is_empty());
    parts.dedup();
    parts.join("\n")
}

/// `results.json`. Gradescope shows nothing of a result that has no score, so an ungraded one has 0, and says why.
pub(crate) fn gradescope(outline: &Outline, graded: &Graded) -> String {
    let test = |(index, (test, marked)): (usize, (&TestOutline, &Marked))| {
        json!({
            "name": test.name,
            "number": (index + 1).to_string(),
            "score": marked.score,
            "max_score": test.points,
            "output": explanation(marked),
            "status": if marked.passed { "passed" } else { "failed" },
            "visibility": if test.hidden { "after_published" } else { "visible" },
        })
    };
    let remark = |name: &str, output: String, visibility: &str| json!({ "name": name, "score": 0, "max_score": 0, "output": output, "status": "failed", "visibility": visibility });
    let ranking = |ranking| {
        let size = outline.size(ranking, graded)?;
        Some(json!({ "name": ranking.name, "value": size, "order": "asc" }))
    };
    let excuse =
        |why| format!("This has not been graded, so the 0 is not your score: {why}. Please tell your teacher.");
    let excuse = graded.ungraded.as_ref().map(excuse);

    let mut tests: Vec<_> = tests(outline, graded).enumerate().map(test).collect();
    tests.extend(excuse.clone().map(|excuse| remark("Not graded", excuse, "visible")));
    tests.extend(
        graded
            .attention()
            .map(|why| remark("For the teacher's attention", why, "hidden")),
    );
    let results = json!({
        "score": graded.score().unwrap_or(0.0),
        "output": excuse.unwrap_or_else(|| graded.notes.join("\n")),
        "tests": tests,
        "leaderboard": Value::from_iter(outline.rankings.iter().filter_map(ranking)),
        "extra_data": { "ungraded": graded.ungraded, "attention": graded.attention() },
        "output_format": "text",
        "test_output_format": "text",
        "test_name_format": "text",
        "stdout_visibility": "hidden",
    });
    format!("{results:#}\n")
}

/// The value of a workflow step's `result` output.
pub(crate) fn classroom(outline: &Outline, graded: &Graded) -> String {
    let entry = |name: &str, status: &str, score: f64, message: &str| {
        // For a failure the reporter prints only `test_code`, into a log that obeys `::` and `##[`.
        let quoted = indented(message.lines().map(printable), "| ").replace("##[", "## [");
        json!({
            "name": name,
            "status": status,
            "score": score,
            "message": message,
            "test_code": if status == "fail" { &quoted } else { "" },
            "filename": "",
            "line_no": 0,
            "duration": 0,
        })
    };
    let test = |(test, marked): (&TestOutline, &Marked)| {
        let message = if test.hidden {
            String::new()
        } else {
            explanation(marked)
        };
        entry(
            &test.name,
            if marked.passed { "pass" } else { "fail" },
            marked.score,
            &message,
        )
    };
    let mut tests: Vec<_> = tests(outline, graded).map(test).collect();
    tests.extend(
        graded
            .ungraded
            .iter()
            .map(|why| entry("grader", "error", 0.0, &printable(why).replace("##[", "## ["))),
    );
    let share = graded.score().unwrap_or_default() / outline.points();
    let (passes, failures) = ballast(graded, share, outline.points());
    tests.extend(std::iter::repeat_n(entry(BALLAST, "pass", 0.0, ""), passes));
    tests.extend(std::iter::repeat_n(entry(BALLAST, "fail", 0.0, ""), failures));
    let status = match &graded.ungraded {
        Some(_) => "error",
        None if graded.tests.iter().all(|test| test.passed) => "pass",
        None => "fail",
    };
    let result = json!({ "version": 1, "status": status, "max_score": outline.points(), "tests": tests });
    base64::engine::general_purpose::STANDARD.encode(result.to_string()) + "\n"
}

/// The reporter announces the sum of the scores, but its log has the share of the entries that pass. Returns how many
/// more entries must pass and fail for the two to agree, or to come nearest.
fn ballast(graded: &Graded, share: f64, points: f64) -> (usize, usize) {
    let tests = graded.tests.len();
    let passes = graded.tests.iter().filter(|test| test.passed).count();
    let with_entries = |more: usize| {
        let all = (tests + more) as f64;
        let more_passes = ((share * all).round() as usize).clamp(passes, passes + more) - passes;
        let shown = points * (passes + more_passes) as f64 / all;
        let hundredths_off = (100.0 * (shown - share * points)).abs().round() as u64;
        (hundredths_off, more, more_passes)
    };
    let (_, more, more_passes) = (0..=MOST_BALLAST).map(with_entries).min().unwrap_or_default();
    (more_passes, more - more_passes)
}

pub(crate) fn human(outline: &Outline, graded: &Graded) -> String {
    let mut text: String = graded.notes.iter().map(|note| printable(note) + "\n").collect();
    for (test, marked) in tests(outline, graded) {
        let verdict = if marked.passed { "PASS" } else { "FAIL" };
        text += &format!(
            "{verdict}  {}  {}/{}\n",
            printable(&test.name),
            marked.score,
            test.points
        );
        text += &indented(explanation(marked).lines().map(printable), "      ");
    }
    for why in &graded.attention {
        text += &format!("Attention: {}.\n", printable(why));
    }
    if let Some(score) = graded.score() {
        text += &format!("{score} of {} points\n", outline.points());
    }
    text
}
