//! The gradebook, JSON and JUnit.

use std::io::{self, Write};

use hack_script::suite::{self, Status, TestResult};
use hack_source::{Diagnostic, printable};
use serde_json::{Value, json};

use super::Results;
use crate::results::{FORMAT, Graded, Marked, TestOutline};
use crate::rubric::Ranking;

/// A spreadsheet would work out a cell that begins like a formula.
pub(super) fn text_cell(text: &str) -> String {
    let text = printable(text);
    if text
        .trim_start()
        .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
        || text.starts_with('\t')
    {
        format!("'{text}")
    } else {
        text
    }
}

pub(super) fn gradebook(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let outline = results.outline();
    let mut table = csv::Writer::from_writer(out);
    let mut header = Vec::from(["id", "name", "status", "late", "score", "max"].map(String::from));
    header.extend(outline.tests.iter().map(|test| text_cell(&test.name)));
    for ranking in &outline.rankings {
        header.extend([outline.unit(), "rank"].map(|what| text_cell(&format!("{} {what}", ranking.name))));
    }
    header.extend(["note", "attention", "cause", "feedback"].map(String::from));
    table.write_record(header)?;
    results
        .students()
        .try_for_each(|graded| table.write_record(gradebook_row(results, &graded)))?;
    table.flush()
}

fn gradebook_row(results: &Results, graded: &Graded) -> Vec<String> {
    let number = |number: Option<f64>| number.map(|number| number.to_string()).unwrap_or_default();
    let text = |text: Option<&str>| text_cell(text.unwrap_or_default());
    let status = if graded.ungraded.is_some() {
        "ungraded"
    } else {
        "graded"
    };
    let late = if graded.late { "late" } else { "" };
    let mut row = vec![
        text_cell(&graded.id),
        text_cell(&graded.name),
        status.into(),
        late.into(),
    ];
    row.extend([graded.score(), Some(results.outline().points())].map(number));
    row.extend((0..results.outline().tests.len()).map(|index| number(graded.tests.get(index).map(|test| test.score))));
    for place in results.places(graded) {
        row.extend(
            place
                .map(|(size, rank)| [size.to_string(), rank.to_string()])
                .unwrap_or_default(),
        );
    }
    row.extend(
        [
            graded.ungraded.as_deref(),
            graded.attention().as_deref(),
            graded.main_cause(results.outline()).as_deref(),
        ]
        .map(text),
    );
    row.push(graded.page());
    row
}

pub(super) fn json(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let outline = results.outline();
    let assignment = json!({ "name": outline.name, "max": outline.points(), "tests": outline.tests });
    write!(
        out,
        "{{\"format\": {FORMAT}, \"assignment\": {assignment}, \"students\": ["
    )?;
    for (index, graded) in results.students().enumerate() {
        let comma = if index == 0 { "" } else { "," };
        write!(out, "{comma}\n{}", student_json(results, &graded))?;
    }
    writeln!(out, "\n]}}")
}

fn student_json(results: &Results, graded: &Graded) -> Value {
    let test = |(test, marked): (&TestOutline, &Marked)| {
        json!({
            "name": test.name,
            "passed": marked.passed,
            "score": marked.score,
            "message": marked.message,
            "cause": marked.cause(),
            "hint": marked.hint,
            "details": marked.details,
            "run": marked.run,
            "words": marked.words,
            "gates": marked.gates,
        })
    };
    let outline = results.outline();
    let ranking = |(ranking, place): (&Ranking, Option<(usize, usize)>)| {
        let (size, rank) = place.unzip();
        json!({ "name": ranking.name, outline.unit(): size, "rank": rank })
    };
    json!({
        "id": graded.id,
        "name": graded.name,
        "late": graded.late,
        "score": graded.score(),
        "ungraded": graded.ungraded,
        "attention": graded.attention(),
        "cause": graded.main_cause(results.outline()),
        "feedback": graded.page(),
        "notes": graded.notes,
        "tests": Value::from_iter(outline.tests.iter().zip(&graded.tests).map(test)),
        "rankings": Value::from_iter(outline.rankings.iter().zip(results.places(graded)).map(ranking)),
    })
}

pub(super) fn junit(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let suite = |graded: Graded| {
        let case = |(index, test): (usize, &TestOutline)| match graded.tests.get(index) {
            None => TestResult::new(&test.name, Status::Skipped, graded.ungraded.clone().unwrap_or_default()),
            Some(marked) if marked.passed => TestResult::new(&test.name, Status::Passed, ""),
            Some(marked) => {
                let mut result = TestResult::new(&test.name, Status::Failed, &marked.message);
                result
                    .report
                    .add(Diagnostic::error(&marked.message).note(&marked.details));
                result
            }
        };
        let name = if graded.id == graded.name {
            graded.id.clone()
        } else {
            format!("{} ({})", graded.name, graded.id)
        };
        (
            name,
            results.outline().tests.iter().enumerate().map(case).collect::<Vec<_>>(),
        )
    };
    suite::junit(results.students().map(suite), out)
}
