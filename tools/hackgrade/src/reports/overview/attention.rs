//! The scores that a person should look at, each with the block that settles it in the rubric.

use maud::{Markup, html};

use super::link;
use crate::reports::html::prose;
use crate::results::{Graded, Outline};

pub(super) fn concern(outline: &Outline, graded: &Graded) -> Markup {
    html! {
        @if graded.ungraded.is_some() || !graded.attention.is_empty() {
            section class=(if graded.ungraded.is_some() { "mistake" } else { "doubt" }) {
                header {
                    (link(graded))
                    @if let Some(score) = graded.score() {
                        span { (score) " / " (outline.points()) }
                    } @else {
                        span.fail { "not graded" }
                    }
                }
                @for why in graded.ungraded.iter().chain(&graded.attention) { p { (prose(why)) } }
                @if graded.given_score.is_none() {
                    details {
                        summary { "Settle it in the rubric" }
                        pre.wrapped { (block(outline, graded)) }
                        button.copy type="button" { "Copy" }
                    }
                }
            }
        }
    }
}

fn block(outline: &Outline, graded: &Graded) -> String {
    let id = toml::Value::from(graded.id.as_str());
    let score = graded.score().unwrap_or_default();
    let points = outline.points();
    let remark = if graded.ungraded.is_some() {
        "it has none yet, so put in yours"
    } else {
        "change it as you see fit"
    };
    format!(
        "\n[[student]]\nid = {id}\nscore = {score} # of {points}; {remark}\nreason = \"looked at by the teacher\"\n"
    )
}
