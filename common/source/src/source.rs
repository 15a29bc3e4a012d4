//! Decoded text with a name, and positions in it.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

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
    /// Built on first use: most runs never ask for a line number.
    line_starts: OnceLock<Vec<u32>>,
    /// What the text was compiled from, and the line there for each of its own.
    original: Option<(Source, Vec<Option<usize>>)>,
}

impl Source {
    /// Wraps text, making its line ends and unusual blanks plain.
    pub fn new(path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        let path = path.into();
        let text = decode::plain(text.into());
        Self(Arc::new(Contents {
            path,
            text,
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

    pub(crate) fn original_of(&self, span: Span) -> Option<(&Source, Span)> {
        let (original, lines) = self.0.original.as_ref()?;
        Some((original, original.code_on_line(lines[self.line_number(span) - 1]?)?))
    }

    /// Whether both are clones of one source, and not merely alike.
    #[doc(hidden)]
    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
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

    fn line_starts(&self) -> &[u32] {
        self.0.line_starts.get_or_init(|| {
            let line_ends = memchr::memchr_iter(b'\n', self.text().as_bytes());
            std::iter::once(0).chain(line_ends.map(|at| at as u32 + 1)).collect()
        })
    }
}
