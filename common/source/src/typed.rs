//! Between offsets in the plain text and positions in the text as it was typed.
//!
//! Relies on: [`plain`](crate::decode::plain) drops invisible characters and up to two `\r` before a `\n`, and gives
//! one character of the same length in UTF-16 for each other.

use std::ops::Range;

use crate::decode::is_invisible;

/// A place as an editor names it. Both parts count from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// `\n`, `\r\n` and `\r` each end one.
    pub line: u32,
    /// In UTF-16 units.
    pub column: u32,
}

/// The start of each line, and both sides of each invisible character. From one to the next the two texts keep step.
#[derive(Clone, Debug)]
pub(crate) struct Landmarks(Vec<Landmark>);

#[derive(Clone, Copy, Debug, Default)]
struct Landmark {
    offset: usize,
    position: Position,
}

impl Landmarks {
    pub(crate) fn new(typed: &str, plain: &str) -> Self {
        let mut plain = plain.chars();
        let mut here = Landmark::default();
        let mut landmarks = vec![here];
        for (at, character) in typed.char_indices() {
            if is_invisible(character) {
                landmarks.push(here);
                here.position.column += 1;
                landmarks.push(here);
            } else if typed[at..].starts_with("\r\r\n") {
                here.position.line += 1;
            } else if !typed[at..].starts_with("\r\n") {
                here.offset += plain.next().map_or(0, char::len_utf8);
                here.position.column += character.len_utf16() as u32;
                if matches!(character, '\n' | '\r') {
                    here.position.line += 1;
                    here.position.column = 0;
                    landmarks.push(here);
                }
            }
        }
        Self(landmarks)
    }

    /// Invisible characters at either end are left out.
    pub(crate) fn range(&self, plain: &str, offsets: Range<usize>) -> Range<Position> {
        let start = self.last_position(plain, offsets.start);
        let first_there = self.0.get(self.0.partition_point(|it| it.offset < offsets.end));
        match first_there.filter(|it| it.offset == offsets.end) {
            Some(end) => start..end.position.max(start),
            None => start..self.last_position(plain, offsets.end),
        }
    }

    fn last_position(&self, plain: &str, offset: usize) -> Position {
        let mut from = self.0[self.0.partition_point(|it| it.offset <= offset) - 1];
        from.position.column += plain[from.offset..offset].encode_utf16().count() as u32;
        from.position
    }

    pub(crate) fn offset(&self, plain: &str, position: Position) -> usize {
        let after = self.0.partition_point(|it| it.position <= position);
        let from = self.0[after - 1];
        let end = match self.0.get(after) {
            Some(next) if next.position.line > from.position.line => next.offset - "\n".len(),
            Some(next) => next.offset,
            None => plain.len(),
        };
        let mut reached = from.position;
        let mut characters = plain[from.offset..end].char_indices();
        let found = characters.find(|(_, character)| {
            reached.column += character.len_utf16() as u32;
            reached > position
        });
        found.map_or(end, |(at, _)| from.offset + at)
    }
}
