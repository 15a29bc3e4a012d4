//! What went wrong in the class: every cause of every student, the costliest first.

use std::collections::BTreeMap;

use hack_source::count;
use maud::{Markup, html};

use super::link;
use crate::reports::Results;
use crate::reports::html::prose;
use crate::results::rounded;

/// A cause with more students than this has them folded away.
const MOST_SHOWN: usize = 12;

#[derive(Default)]
struct Group {
    points: f64,
    students: Vec<Markup>,
}

pub(super) fn causes(results: &Results) -> Markup {
    let mut groups: BTreeMap<String, Group> = BTreeMap::new();
    for graded in results.students_by_name().filter(|graded| graded.given_score.is_none()) {
        for loss in graded.losses(results.outline()) {
            let group = groups.entry(loss.cause).or_default();
            group.points += loss.points;
            let student = html! { span.student { (link(&graded)) " " span.faint { "−" (rounded(loss.points)) } } " " };
            group.students.push(student);
        }
    }
    let mut groups = Vec::from_iter(groups);
    groups.sort_by(|(_, one), (_, other)| other.points.total_cmp(&one.points));
    let most = groups.first().map_or(0.0, |(_, group)| group.points);
    html! {
        @if !groups.is_empty() {
            h2 { "Why points were lost" }
            @for (cause, group) in &groups { (row(cause, group, most)) }
        }
    }
}

fn row(cause: &str, group: &Group, most: f64) -> Markup {
    let width = (100.0 * group.points / most.max(0.01)).round();
    let points = rounded(group.points);
    let students = html! { @for student in &group.students { (student) } };
    html! {
        .cause {
            .cost {
                b { (points) } @if points == 1.0 { " point" } @else { " points" }
                .bar { div style={ "width:" (width) "%" } {} }
            }
            div {
                b { (prose(cause)) }
                " " span.faint.count { "· " (count(group.students.len(), "student")) }
                @if group.students.len() <= MOST_SHOWN {
                    div { (students) }
                } @else {
                    details { summary { "Who" } (students) }
                }
            }
        }
    }
}
