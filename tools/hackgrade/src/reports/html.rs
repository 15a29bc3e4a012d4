//! The class overview and each student's page. They load nothing and run nothing.

use std::io::{self, Write};

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::Results;
use crate::results::{Graded, Marked, file_stem, rounded};

fn head(title: &str) -> Markup {
    html! {
        (DOCTYPE)
        meta charset="utf-8";
        meta name="viewport" content="width=device-width, initial-scale=1";
        meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
        title { (title) }
        style { (PreEscaped(include_str!("report.css"))) }
    }
}

fn colour(marked: &Marked) -> &'static str {
    if marked.passed {
        "pass"
    } else if marked.score > 0.0 {
        "part"
    } else {
        "fail"
    }
}

fn bar(label: &str, count: usize, of: usize) -> Markup {
    html! { tr { td { (label) } td.bar { div style={ "width:" (100 * count / of.max(1)) "%" } {} } td { (count) } } }
}

pub(super) fn overview(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let (outline, scores) = (results.outline(), &results.scores);
    let (points, ungraded) = (outline.points(), results.manifest.students.len() - scores.len());
    let median = scores.get(scores.len() / 2).map(|upper| rounded((upper + scores[(scores.len() - 1) / 2]) / 2.0));
    let in_band = |band: usize| scores.iter().filter(|&&score| (10.0 * score / points) as usize == band).count();
    let top = html! {
        (head(&outline.name))
        h1 { (outline.name) }
        .figures {
            div { b { (scores.len()) } "graded" }
            @if ungraded > 0 { div { b.fail { (ungraded) } "for your attention" } }
            @if let Some(median) = median {
                div { b { (rounded(scores.iter().sum::<f64>() / scores.len() as f64)) } "mean, of " (points) }
                div { b { (median) } "median" }
            }
        }
        .columns {
            div {
                h2 { "Students who passed each test" }
                table { @for (test, &passes) in outline.tests.iter().zip(&results.passes) { (bar(&test.name, passes, scores.len())) } }
            }
            div {
                h2 { "Scores" }
                table {
                    (bar("100%", in_band(10), scores.len()))
                    @for band in (0..10).rev() { (bar(&format!("{}–{}%", 10 * band, 10 * band + 9), in_band(band), scores.len())) }
                }
            }
        }
        h2 { "Students" }
    };
    let header = html! {
        tr {
            th { "Name" } th { "Score" }
            @for test in &outline.tests { th.test { span { (test.name) } } }
            @for ranking in &outline.rankings { th { (ranking.name) } }
        }
    };
    writeln!(out, "{}<div class=wide><table>{}", top.0, header.0)?;
    results.students().try_for_each(|graded| writeln!(out, "{}", row(results, &graded).0))?;
    writeln!(out, "</table></div>")
}

fn row(results: &Results, graded: &Graded) -> Markup {
    html! {
        tr {
            td {
                a href={ "feedback/" (file_stem(&graded.id)) ".html" } { (graded.name) }
                @if graded.id != graded.name { span.faint { " " (graded.id) } }
                @if graded.late { span.part { " late" } }
            }
            @if let Some(why) = &graded.ungraded {
                td.fail colspan=(1 + results.outline().tests.len() + results.rankings.len()) { "Not graded: " (why) }
            } @else {
                td { b { (graded.score().unwrap_or_default()) } }
                @for marked in &graded.tests { td class=(colour(marked)) title=(marked.message) { (marked.score) } }
                @for place in results.places(graded) { td { @if let Some((words, rank)) = place { span.faint { (words) " words " } "#" (rank) } } }
            }
        }
    }
}

/// It can be handed to the student: it has nothing of the others, and of a hidden test only the mark.
pub(super) fn feedback(results: &Results, graded: &Graded) -> String {
    let outline = results.outline();
    let page = html! {
        (head(&format!("{}: {}", outline.name, graded.name)))
        h1 { (graded.name) }
        .faint { (outline.name) @for note in &graded.notes { ". " (note.trim_end_matches('.')) } }
        @if let Some(why) = &graded.ungraded { section { p { "This has not been graded yet: " (why) "." } } }
        @if let Some(score) = graded.score() {
            .figures {
                div { b { (score) } "of " (outline.points()) " points" }
                @for ((ranking, place), all) in outline.rankings.iter().zip(results.places(graded)).zip(&results.rankings) {
                    @if let Some((words, rank)) = place { div { b { "#" (rank) " of " (all.len()) } (ranking.name) ": " (words) " words" } }
                }
            }
            h2 { "Tests" }
        }
        @for (test, marked) in outline.tests.iter().zip(&graded.tests) {
            section {
                header class=(colour(marked)) { span { @if marked.passed { "✓ " } @else { "✗ " } (test.name) } span { (marked.score) " / " (test.points) } }
                @if !marked.passed && test.hidden { p.faint { "This test is hidden." } }
                @if !marked.passed && !test.hidden { p { (marked.message) } @if !marked.details.is_empty() { pre { (marked.details) } } }
            }
        }
    };
    page.0
}
