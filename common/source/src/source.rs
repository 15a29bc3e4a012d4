//! Decoded text with a name, and positions in it.

use std::borrow::Cow;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crate::typed::{Landmarks, Position};
use crate::{decode, paths};

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self {
            start: start as u32,
            end: end as u32,
        }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Self {
        Self {
            start: self.start,
            end: last.end,
        }
    }
}

/// The text of one file, with `\n` as its only line end. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Source(Arc<Contents>);

#[derive(Clone, Debug)]
struct Contents {
    path: PathBuf,
    text: String,
    /// The text before it was made plain, if that may differ.
    typed: Option<String>,
    /// Built on first use: only an editor asks.
    landmarks: OnceLock<Landmarks>,
    /// Built on first use: most runs never ask for a line number.
    line_starts: OnceLock<Vec<u32>>,
    /// What the text was compiled from, and the line there for each of its own.
    original: Option<(Source, Vec<Option<usize>>)>,
}

impl Source {
    /// Wraps text, making its line ends and unusual blanks plain.
    pub fn new(path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        let path = path.into();
        let given = text.into();
        let (text, typed) = match decode::plain(&given) {
            Cow::Owned(plain) => (plain, Some(given)),
            Cow::Borrowed(_) => (given, None),
        };
        Self(Arc::new(Contents {
            path,
            text,
            typed,
            landmarks: OnceLock::new(),
            line_starts: OnceLock::new(),
            original: None,
        }))
    }

    /// The same text, for a file that is only in memory. Diagnostics then point at lines of `original`.
    #[doc(hidden)]
    pub fn compiled_from(&self, original: &Source, line_there: impl Fn(usize) -> Option<usize>) -> Self {
        let original = Some((
            original.clone(),
            (1..=self.line_starts().len()).map(line_there).collect(),
        ));
        Self(Arc::new(Contents {
            original,
            ..Contents::clone(&self.0)
        }))
    }

    /// The text with `//` for each `/*` that nothing closes, if it has any. All spans stay where they are.
    #[doc(hidden)]
    pub fn with_comments_ended(&self) -> Option<Self> {
        let text = self.text();
        let mut start = text.find("/*")?;
        while let Some(length) = text[start + 2..].find("*/") {
            let end = start + length + 4;
            start = end + text[end..].find("/*")?;
        }
        let (closed, open) = text.split_at(start);
        Some(Self::new(self.path(), closed.to_owned() + &open.replace("/*", "//")))
    }

    pub(crate) fn original_of(&self, span: Span) -> Option<(&Source, Span)> {
        let (original, lines) = self.0.original.as_ref()?;
        Some((original, original.code_on_line(lines[self.line_number(span) - 1]?)?))
    }

    /// Whether both are clones of one source, and not merely alike.
    #[doc(hidden)]
    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The lines with `//` comments that come before all code, each with its offset.
    #[doc(hidden)]
    pub fn opening_comments(&self) -> impl Iterator<Item = (usize, &str)> {
        let mut rest = self.text().trim_start();
        std::iter::from_fn(move || {
            while let Some(inside) = rest.strip_prefix("/*") {
                rest = inside.split_once("*/")?.1.trim_start();
            }
            let line = rest.lines().next().filter(|line| line.starts_with("//"))?;
            let offset = self.text().len() - rest.len();
            rest = rest[line.len()..].trim_start();
            Some((offset, line))
        })
    }

    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// The last part of the path.
    pub fn file_name(&self) -> String {
        paths::name(self.path())
    }

    /// The file name without its extension.
    pub fn stem(&self) -> String {
        paths::stem(self.path())
    }

    pub fn text(&self) -> &str {
        &self.0.text
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text()[span.range()]
    }

    /// The line on which `span` starts, counted from 1.
    pub fn line_number(&self, span: Span) -> usize {
        self.line_starts().partition_point(|&start| start <= span.start)
    }

    /// A line without its line end, counted from 1.
    pub fn line(&self, number: usize) -> Option<Span> {
        let starts = self.line_starts();
        let start = *starts.get(number.checked_sub(1)?)?;
        Some(Span {
            start,
            end: starts.get(number).map_or(self.text().len() as u32, |next| next - 1),
        })
    }

    /// A line without the blanks around it.
    pub fn code_on_line(&self, number: usize) -> Option<Span> {
        let line = self.line(number)?;
        let text = self.slice(line);
        let end = line.range().end;
        let start = end - text.trim_start().len();
        Some(Span::new(start, start + text.trim().len()))
    }

    /// A line end, and the blanks that begin the line on which `span` starts.
    #[doc(hidden)]
    pub fn line_break(&self, span: Span) -> String {
        let line = self.slice(self.line(self.line_number(span)).unwrap_or_default());
        format!("\n{}", &line[..line.len() - line.trim_start().len()])
    }

    /// Where an editor has `span`, in the text that [`Source::new`] was given.
    #[doc(hidden)]
    pub fn typed_range(&self, span: Span) -> Range<Position> {
        self.landmarks().range(self.text(), span.range())
    }

    /// The offset that an editor means by a position. One past the end of a line, or of the text, means that end.
    #[doc(hidden)]
    pub fn offset_at(&self, position: Position) -> usize {
        self.landmarks().offset(self.text(), position)
    }

    fn landmarks(&self) -> &Landmarks {
        let typed = self.0.typed.as_deref().unwrap_or(self.text());
        self.0.landmarks.get_or_init(|| Landmarks::new(typed, self.text()))
    }

    fn line_starts(&self) -> &[u32] {
        self.0.line_starts.get_or_init(|| {
            let line_ends = memchr::memchr_iter(b'\n', self.text().as_bytes());
            std::iter::once(0).chain(line_ends.map(|at| at as u32 + 1)).collect()
        })
    }
}
