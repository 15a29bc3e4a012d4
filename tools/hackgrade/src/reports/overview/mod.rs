//! The teacher's page: first whom to look at, then what went wrong in the class, then every score.

mod attention;
mod causes;
mod table;

use std::io::{self, Write};

use maud::{Markup, html};

use super::html::{evidence, head, mark};
use super::{BY_TEAMS, Results};
use crate::results::{Graded, Outline, rounded};

const SCRIPT: &str = include_str!("../../../page/report.js");

pub(super) fn write(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let outline = results.outline();
    let for_each_student = |out: &mut dyn Write, markup: &dyn Fn(&Graded) -> Markup| {
        let mut students = results.students_by_name();
        students.try_for_each(|graded| write!(out, "{}", markup(&graded).0))
    };
    writeln!(out, "{}", top(results).0)?;
    if results.flagged + results.ungraded() > 0 {
        writeln!(out, "<h2>For your attention</h2>")?;
        for_each_student(out, &|graded| attention::concern(outline, graded))?;
    }
    writeln!(out, "{}{}", causes::causes(results).0, charts(results).0)?;
    writeln!(out, "{}<div class=wide><table id=students>", table::search().0)?;
    writeln!(out, "{}<tbody>", table::header(results).0)?;
    for_each_student(out, &|graded| table::row(results, graded))?;
    writeln!(out, "</table></div>")?;
    let mut passes = outline.tests.iter().zip(&results.passes);
    if passes.any(|(test, &passes)| test.hidden && passes < results.scores.len()) {
        writeln!(out, "<h2>Hidden tests that failed</h2>")?;
        for_each_student(out, &|graded| hidden_failures(outline, graded))?;
    }
    Ok(())
}

fn top(results: &Results) -> Markup {
    let outline = results.outline();
    let scores = &results.scores;
    let median = scores
        .get(scores.len() / 2)
        .map(|upper| rounded((upper + scores[(scores.len() - 1) / 2]) / 2.0));
    html! {
        // A browser reads line ends as `\n` before it takes the script's digest.
        (head(&outline.name, Some(&SCRIPT.replace('\r', ""))))
        h1 { (outline.name) }
        .figures {
            div { b { (scores.len()) } "graded" }
            @if results.flagged > 0 { div { b.part { (results.flagged) } "of them to look at" } }
            @if results.ungraded() > 0 { div { b.fail { (results.ungraded()) } "not graded" } }
            @if let Some(median) = median {
                div { b { (results.mean()) } "mean, of " (outline.points()) }
                div { b { (median) } "median" }
            }
        }
        @if let Some(warning) = results.age_warning() {
            section.part { "Run again with " code { "--regrade" } ": " (warning) "." }
        }
        @if results.manifest.is_by_teams { p.faint { "There is no moodle.csv: " (BY_TEAMS) "." } }
        @if results.expects_output {
            p.faint { "Most students handed in a tool's output and no tool, and that output was graded." }
        }
    }
}

fn link(graded: &Graded) -> Markup {
    html! { a href=(graded.page()) { (graded.name) } }
}

/// What a student's own page leaves out.
fn hidden_failures(outline: &Outline, graded: &Graded) -> Markup {
    let tests = outline.tests.iter().zip(&graded.tests);
    let failures: Vec<_> = tests.filter(|(test, marked)| test.hidden && !marked.passed).collect();
    let names = Vec::from_iter(failures.iter().map(|(test, _)| test.name.as_str()));
    html! {
        @if !failures.is_empty() {
            details.hidden-tests {
                summary { (graded.name) span.faint { " " (names.join(", ")) } }
                @for (test, marked) in failures { section { (mark(test, marked)) (evidence(marked)) } }
            }
        }
    }
}

fn charts(results: &Results) -> Markup {
    let outline = results.outline();
    let scores = &results.scores;
    let band = |score: f64| ((10.0 * score / outline.points()) as usize).min(10);
    let in_band = |wanted: usize| scores.iter().filter(|&&score| band(score) == wanted).count();
    let bar = |label: &str, count: usize| {
        let width = 100 * count / scores.len().max(1);
        html! { tr { td { (label) } td.bar { @if count > 0 { div style={ "width:" (width) "%" } {} } } td { (count) } } }
    };
    html! {
        .columns {
            div {
                h2 { "Students who passed each test" }
                table { @for (test, &passes) in outline.tests.iter().zip(&results.passes) { (bar(&test.name, passes)) } }
            }
            div {
                h2 { "Scores" }
                table {
                    (bar("100%", in_band(10)))
                    @for band in (0..10).rev() { (bar(&format!("{}–{}%", 10 * band, 10 * band + 9), in_band(band))) }
                }
            }
        }
    }
}
