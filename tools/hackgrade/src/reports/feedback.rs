//! A student's page. It can be handed out: it has nothing of the others, and of a hidden test only the mark.

use maud::{Markup, html};

use super::Results;
use super::html::{evidence, head, mark, prose};
use crate::results::{Graded, Marked, TestOutline};

pub(super) fn page(results: &Results, graded: &Graded) -> String {
    let outline = results.outline();
    let page = html! {
        (head(&format!("{}: {}", outline.name, graded.name), None))
        body.feedback {
            h1 { (graded.name) }
            .faint { (outline.name) }
            @if let Some(why) = &graded.ungraded { section { p { "This has not been graded yet: " (prose(why)) "." } } }
            @if let Some(score) = graded.score() {
                .figures {
                    div { b { (score) } "of " (outline.points()) " points" }
                    (places(results, graded))
                }
                (diagnosis(results, graded))
                h2 { "Tests" }
                @for note in &graded.notes { p.faint { (prose(note)) } }
            }
            @for (test, marked) in outline.tests.iter().zip(&graded.tests) { (section(test, marked)) }
        }
    };
    page.0
}

/// Each cause once, with what to do about it and the tests that it cost.
fn diagnosis(results: &Results, graded: &Graded) -> Markup {
    let mut causes: Vec<(&Marked, Vec<&str>)> = Vec::new();
    let tests = results.outline().tests.iter().zip(&graded.tests);
    for (test, marked) in tests.filter(|(test, marked)| !marked.passed && !test.hidden) {
        match causes.iter_mut().find(|(first, _)| first.cause() == marked.cause()) {
            Some((_, tests)) => tests.push(&test.name),
            None => causes.push((marked, vec![&test.name])),
        }
    }
    html! {
        @if !causes.is_empty() { h2 { "What went wrong" } }
        @for (first, tests) in causes {
            section.mistake {
                header { span { (prose(&first.cause())) } }
                @if !first.hint.is_empty() { p { (prose(&first.hint)) } }
                p.faint { "In " (tests.join(", ")) }
            }
        }
    }
}

fn places(results: &Results, graded: &Graded) -> Markup {
    let rankings = results.outline().rankings.iter().zip(&results.rankings);
    html! {
        @for ((ranking, all), place) in rankings.zip(results.places(graded)) {
            @if let Some((size, rank)) = place {
                div { b { "#" (rank) " of " (all.len()) } (ranking.name) ": " (size) " " (results.outline().unit()) }
            }
        }
    }
}

fn section(test: &TestOutline, marked: &Marked) -> Markup {
    html! {
        section {
            (mark(test, marked))
            @if !test.hidden {
                (evidence(marked))
            } @else if !marked.passed {
                p.faint { "This test is hidden." }
            }
        }
    }
}
