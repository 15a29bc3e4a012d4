//! Where a symbol stands. Blanks and comments may lie inside one, so its span is worked out only when it is wanted.

use hack_source::{Source, Span};

#[derive(Clone, Copy)]
pub(crate) struct Site {
    /// The code of its line.
    pub(crate) line: Span,
    /// How many bytes of that come first, not counting blanks and comments.
    skipped: u32,
}

impl Site {
    #[inline]
    pub(crate) fn start_of(line: Span) -> Self {
        Self { line, skipped: 0 }
    }

    #[inline]
    pub(crate) fn after(mut self, bytes: usize) -> Self {
        self.skipped += bytes as u32;
        self
    }

    pub(crate) fn span_of(self, symbol: &str, source: &Source) -> Span {
        let mut offsets = code_offsets(source, self.line)
            .skip(self.skipped as usize)
            .take(symbol.len());
        match offsets.next() {
            Some(first) => Span::new(first, offsets.last().unwrap_or(first) + 1),
            None => self.line,
        }
    }
}

fn code_offsets(source: &Source, line: Span) -> impl Iterator<Item = usize> {
    let text = source.text();
    let mut end_of_comment = 0;
    line.range().filter(move |&at| {
        if at >= end_of_comment && text.as_bytes()[at..].starts_with(b"/*") {
            end_of_comment = text[at + 2..].find("*/").map_or(text.len(), |length| at + length + 4);
        }
        at >= end_of_comment && !b" \t".contains(&text.as_bytes()[at])
    })
}
