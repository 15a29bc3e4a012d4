//! What the class overview and each student's page share. They load nothing and run nothing.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::results::Marked;

pub(super) fn head(title: &str) -> Markup {
    html! {
        (DOCTYPE)
        meta charset="utf-8";
        meta name="viewport" content="width=device-width, initial-scale=1";
        meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
        title { (title) }
        style { (PreEscaped(include_str!("report.css"))) }
    }
}

pub(super) fn colour(marked: &Marked) -> &'static str {
    if marked.passed {
        "pass"
    } else if marked.score > 0.0 {
        "part"
    } else {
        "fail"
    }
}

/// A message, with what stands between backticks set as code.
pub(super) fn prose(text: &str) -> Markup {
    html! {
        @for (index, part) in text.split('`').enumerate() {
            @if index % 2 == 1 { code { (part) } } @else { (part) }
        }
    }
}
