//! Draws a diagnostic with its source lines.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::diagnostic::Underline;
use crate::{Diagnostic, Severity, printable};

/// How much of a line is drawn after the start of a fault. A file without line ends can be one huge line.
const LONGEST_TAIL: usize = 200;

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&render(self, false))
    }
}

impl std::error::Error for Diagnostic {}

pub(crate) fn render(diagnostic: &Diagnostic, colour: bool) -> String {
    let parts = &diagnostic.0;
    let level = match parts.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning | Severity::Advice => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let lines = |text: &str| text.lines().map(printable).collect::<Vec<_>>().join("\n");
    let group = Group::with_title(level.primary_title(printable(&parts.message)))
        .elements(
            parts
                .places
                .iter()
                .enumerate()
                .map(|(index, place)| snippet(place, index == 0)),
        )
        .elements(parts.notes.iter().map(|note| Level::NOTE.message(lines(note))))
        .elements(parts.help.iter().map(|help| Level::HELP.message(lines(help))));
    if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
}

fn snippet(place: &Underline, primary: bool) -> Snippet<'_, annotate_snippets::Annotation<'_>> {
    let Underline { source, span, label } = place;
    let number = source.line_number(*span);
    let line = source.line(number).unwrap_or_default().range();
    let text = &source.text()[line.clone()];
    let start = span.range().start - line.start;
    let shown = text[start..]
        .char_indices()
        .nth(LONGEST_TAIL)
        .map_or(text.len(), |(at, _)| start + at);
    let kind = if primary {
        AnnotationKind::Primary
    } else {
        AnnotationKind::Context
    };
    let underline = kind.span(start..shown.min(span.range().end - line.start));
    Snippet::source(&text[..shown])
        .line_start(number)
        .path(printable(&source.path().to_string_lossy()))
        .annotation(underline.label((!label.is_empty()).then(|| printable(label))))
}
