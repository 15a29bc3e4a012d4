//! Spares the grammar the lines that it has read before, which in compiled code are nine in ten.
//!
//! Relies on: in a file without `/*`, a line means the same wherever it stands, and holds at most one command.

use std::ops::Range;

use hack_source::{Source, Span};
use rustc_hash::FxHashMap;

use super::syntax::Line;

/// The lines of each source, from one call of `parse` on a text that has each distinct line once. `None` for a source
/// where that does not apply, and for all if `parse` gives none.
pub(super) fn parse_once(
    sources: &[Source],
    parse: impl FnOnce(&Source) -> Option<Vec<Line>>,
) -> Vec<Option<Vec<Line>>> {
    let mut distinct = Distinct::default();
    let numbers: Vec<_> = sources.iter().map(|source| distinct.add_file(source)).collect();
    let meanings = distinct.meanings(parse);
    let lines = |(source, numbers): (&Source, Option<Vec<u32>>)| Some(lines(source, &numbers?, meanings.as_ref()?));
    sources.iter().zip(numbers).map(lines).collect()
}

#[derive(Default)]
struct Distinct<'a> {
    text: String,
    /// Where each line is in the text, by its number.
    places: Vec<Range<usize>>,
    numbers: FxHashMap<&'a str, u32>,
}

impl<'a> Distinct<'a> {
    /// Returns the numbers of its lines.
    fn add_file(&mut self, source: &'a Source) -> Option<Vec<u32>> {
        let applies = !source.text().contains("/*");
        applies.then(|| spans(source).map(|span| self.add(source.slice(span))).collect())
    }

    fn add(&mut self, line: &'a str) -> u32 {
        *self.numbers.entry(line).or_insert_with(|| {
            let start = self.text.len();
            self.text.extend([line, "\n"]);
            self.places.push(start..self.text.len());
            self.places.len() as u32 - 1
        })
    }

    /// For each number the code on that line, if it has any, with spans that count from the line's start.
    fn meanings(self, parse: impl FnOnce(&Source) -> Option<Vec<Line>>) -> Option<Vec<Option<Line>>> {
        let mut parsed = parse(&Source::new("", self.text))?.into_iter().peekable();
        let meaning = |place: &Range<usize>| {
            let line = parsed.next_if(|line| place.contains(&line.span.range().start))?;
            Some(moved(&line, |offset| offset - place.start))
        };
        Some(self.places.iter().map(meaning).collect())
    }
}

fn spans(source: &Source) -> impl Iterator<Item = Span> {
    (1..).map_while(|number| source.line(number))
}

fn lines(source: &Source, numbers: &[u32], meanings: &[Option<Line>]) -> Vec<Line> {
    let mut lines = Vec::with_capacity(numbers.len());
    for (span, &number) in spans(source).zip(numbers) {
        if let Some(line) = &meanings[number as usize] {
            lines.push(moved(line, |offset| offset + span.range().start));
        }
    }
    lines
}

fn moved(line: &Line, to: impl Fn(usize) -> usize) -> Line {
    let moved = |span: Span| Span::new(to(span.range().start), to(span.range().end));
    Line {
        command: line.command.map(|command| command.map(moved, moved)),
        span: moved(line.span),
    }
}
