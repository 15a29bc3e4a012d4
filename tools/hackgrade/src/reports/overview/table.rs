//! Every score, in a table that the page's script sorts and searches. Each row has a cell for each heading.

use maud::{Markup, html};

use super::link;
use crate::reports::Results;
use crate::reports::html::{colour, prose};
use crate::results::Graded;

pub(super) fn search() -> Markup {
    html! {
        h2 { "Students" }
        .search {
            input #search type="search" placeholder="Search by name, id or cause" aria-label="Search the students";
            span #matches .faint role="status" {}
        }
    }
}

pub(super) fn header(results: &Results) -> Markup {
    html! {
        thead {
            tr {
                th { button { "Name" } }
                th { button { "Score" } }
                @for test in &results.outline().tests { th.test { button { span { (test.name) } } } }
                @for ranking in &results.outline().rankings { th { button { (ranking.name) } } }
                th.why { button { "Main cause" } }
            }
        }
    }
}

pub(super) fn row(results: &Results, graded: &Graded) -> Markup {
    let outline = results.outline();
    html! {
        tr {
            td {
                (link(graded))
                @if graded.id != graded.name { span.faint { " " (graded.id) } }
                @if graded.late { span.part { " late" } }
            }
            td.score data-value=[graded.score()] {
                @if let Some(why) = graded.attention() { span.part title=(why) { "⚑ " } }
                @if let Some(score) = graded.score() { b { (score) } } @else { span.fail { "none" } }
            }
            @for index in 0..outline.tests.len() {
                @if let Some(marked) = graded.tests.get(index) {
                    td class=(colour(marked)) data-value=(marked.score) title=(marked.cause()) { (marked.score) }
                } @else {
                    td {}
                }
            }
            @for place in results.places(graded) {
                td data-value=[place.map(|(size, _)| size)] {
                    @if let Some((size, rank)) = place { span.faint { (size) " " (outline.unit()) " " } "#" (rank) }
                }
            }
            td.why { (prose(&graded.ungraded.clone().or(graded.main_cause(outline)).unwrap_or_default())) }
        }
    }
}
