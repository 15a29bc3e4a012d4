//! The gradebook, JSON and JUnit.

use std::io::{self, Write};

use hack_source::{Diagnostic, printable};
use hackemu::suite::{self, Status, TestResult};
use serde_json::json;

use super::Results;
use crate::results::{FORMAT, Graded};

/// A spreadsheet would work out a cell that begins like a formula.
fn text_cell(text: &str) -> String {
    let text = printable(text);
    if text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) || text.starts_with('\t') {
        format!("'{text}")
    } else {
        text
    }
}

pub(super) fn gradebook(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let outline = results.outline();
    let mut table = csv::Writer::from_writer(out);
    let tests = outline.tests.iter().map(|test| text_cell(&test.name));
    let rankings = outline
        .rankings
        .iter()
        .flat_map(|ranking| ["words", "rank"].map(|what| text_cell(&format!("{} {what}", ranking.name))));
    table.write_record(
        ["id", "name", "status", "late", "score", "max"]
            .map(String::from)
            .into_iter()
            .chain(tests)
            .chain(rankings)
            .chain(["note".into()]),
    )?;
    let number = |number: Option<f64>| number.map(|number| number.to_string()).unwrap_or_default();
    for graded in results.students() {
        let status = if graded.ungraded.is_some() { "ungraded" } else { "graded" };
        let front = [
            text_cell(&graded.id),
            text_cell(&graded.name),
            status.into(),
            if graded.late { "late" } else { "" }.into(),
            number(graded.score()),
            outline.points().to_string(),
        ];
        let tests = (0..outline.tests.len()).map(|index| number(graded.tests.get(index).map(|test| test.score)));
        let places = results
            .places(&graded)
            .into_iter()
            .flat_map(|place| place.map(|(words, rank)| [words.to_string(), rank.to_string()]).unwrap_or_default());
        table.write_record(
            front
                .into_iter()
                .chain(tests)
                .chain(places)
                .chain([text_cell(graded.ungraded.as_deref().unwrap_or_default())]),
        )?;
    }
    table.flush()
}

pub(super) fn json(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let outline = results.outline();
    write!(
        out,
        "{{\"format\": {FORMAT}, \"assignment\": {}, \"students\": [",
        json!({ "name": outline.name, "max": outline.points(), "tests": outline.tests })
    )?;
    for (index, graded) in results.students().enumerate() {
        let tests = outline.tests.iter().zip(&graded.tests).map(|(test, marked)| {
            json!({ "name": test.name, "passed": marked.passed, "score": marked.score, "message": marked.message, "details": marked.details, "words": marked.words })
        });
        let places = outline.rankings.iter().zip(results.places(&graded)).map(|(ranking, place)| json!({ "name": ranking.name, "words": place.map(|it| it.0), "rank": place.map(|it| it.1) }));
        let student = json!({
            "id": graded.id, "name": graded.name, "late": graded.late, "score": graded.score(), "ungraded": graded.ungraded,
            "notes": graded.notes, "tests": tests.collect::<Vec<_>>(), "rankings": places.collect::<Vec<_>>(),
        });
        write!(out, "{}\n{student}", if index == 0 { "" } else { "," })?;
    }
    writeln!(out, "\n]}}")
}

pub(super) fn junit(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let suite = |graded: Graded| {
        let case = |(index, test): (usize, &crate::results::TestOutline)| match graded.tests.get(index) {
            None => TestResult::new(&test.name, Status::Skipped, graded.ungraded.clone().unwrap_or_default()),
            Some(marked) if marked.passed => TestResult::new(&test.name, Status::Passed, ""),
            Some(marked) => {
                let mut result = TestResult::new(&test.name, Status::Failed, &marked.message);
                result.report.add(Diagnostic::error(&marked.message).note(&marked.details));
                result
            }
        };
        let name =
            if graded.id == graded.name { graded.id.clone() } else { format!("{} ({})", graded.name, graded.id) };
        (name, results.outline().tests.iter().enumerate().map(case).collect::<Vec<_>>())
    };
    suite::junit(results.students().map(suite), out)
}
