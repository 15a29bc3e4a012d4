//! What the class overview and each student's page share. They load nothing.

use base64::Engine;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use sha2::{Digest, Sha256};

use crate::results::{Marked, TestOutline};

/// The page may run the `script`, and nothing else.
pub(super) fn head(title: &str, script: Option<&str>) -> Markup {
    let mut policy = String::from("default-src 'none'; style-src 'unsafe-inline'");
    if let Some(script) = script {
        let digest = base64::engine::general_purpose::STANDARD.encode(Sha256::digest(script));
        policy += &format!("; script-src 'sha256-{digest}'");
    }
    html! {
        (DOCTYPE)
        html lang="en";
        meta charset="utf-8";
        meta name="viewport" content="width=device-width, initial-scale=1";
        meta http-equiv="Content-Security-Policy" content=(policy);
        title { (title) }
        style { (PreEscaped(include_str!("../../page/report.css"))) }
        @if let Some(script) = script { script type="module" { (PreEscaped(script)) } }
    }
}

pub(super) fn mark(test: &TestOutline, marked: &Marked) -> Markup {
    html! {
        header class=(colour(marked)) {
            span { @if marked.passed { "✓ " } @else { "✗ " } (test.name) }
            span { (marked.score) " / " (test.points) }
        }
    }
}

/// What is known of one test. The hint comes first and wraps, and is not repeated at the end of the details.
pub(super) fn evidence(marked: &Marked) -> Markup {
    let is_the_hint = |line: &str| !marked.hint.is_empty() && line.ends_with(&marked.hint);
    let details = Vec::from_iter(marked.details.lines().filter(|line| !is_the_hint(line))).join("\n");
    html! {
        @if !marked.passed {
            p { b { (prose(&marked.cause())) } }
            @if !marked.hint.is_empty() { p { (prose(&marked.hint)) } }
            @if marked.message != marked.cause() { p.faint { (prose(&marked.message)) } }
        }
        @if !details.is_empty() { pre tabindex="0" { (details) } }
        @if !marked.run.is_empty() { pre.faint.wrapped { (marked.run) } }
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
