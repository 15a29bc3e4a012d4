//! Finds brackets that nest too deeply, and what is never closed, since the parser would blame something far away.

use hack_source::{Diagnostic, Source, Span};

use crate::codes;

/// Parsing and compiling recurse once for each level.
const DEEPEST_NESTING: usize = 100;

/// Each with its offset.
#[derive(Clone, Copy)]
pub(super) enum Fault {
    OpenComment(usize),
    OpenString(usize),
    OpenBrace(usize),
    SpareBrace(usize),
    TooDeep(usize),
}

impl Fault {
    pub(super) fn diagnostic(self, source: &Source) -> Diagnostic {
        let unbalanced = |message| codes::UNBALANCED.error(message);
        let (at, error) = match self {
            Self::OpenComment(at) => (at, unbalanced("this comment is never closed")),
            Self::OpenString(at) => (at, unbalanced("this string is not closed on its line")),
            Self::OpenBrace(last) => (
                likely_unclosed(source).unwrap_or(last),
                unbalanced("this `{` is never closed"),
            ),
            Self::SpareBrace(at) => (at, unbalanced("this `}` closes nothing")),
            Self::TooDeep(at) => {
                let message = format!("brackets may be nested at most {DEEPEST_NESTING} deep");
                (at, codes::TOO_BIG.error(message))
            }
        };
        error.at(source, Span::new(at, at + 1))
    }
}

pub(super) fn check(text: &str) -> Result<(), Fault> {
    let bytes = text.as_bytes();
    let find = |from: usize, mark: &str| text[from..].find(mark).map(|found| from + found + mark.len());
    let mut braces = Vec::new();
    let mut brackets = 0usize;
    let mut at = 0;
    while at < bytes.len() {
        at = match bytes[at..] {
            [b'/', b'/', ..] => find(at, "\n").unwrap_or(bytes.len()),
            [b'/', b'*', ..] => find(at + 2, "*/").ok_or(Fault::OpenComment(at))?,
            [b'"', ..] => string_end(bytes, at).ok_or(Fault::OpenString(at))?,
            _ => {
                match bytes[at] {
                    b'{' => braces.push(at),
                    b'}' => _ = braces.pop().ok_or(Fault::SpareBrace(at))?,
                    b'(' | b'[' => brackets += 1,
                    b')' | b']' => brackets = brackets.saturating_sub(1),
                    b';' => brackets = 0,
                    _ => {}
                }
                if braces.len() + brackets > DEEPEST_NESTING {
                    return Err(Fault::TooDeep(at));
                }
                at + 1
            }
        };
    }
    braces.pop().map_or(Ok(()), |last| Err(Fault::OpenBrace(last)))
}

fn string_end(text: &[u8], start: usize) -> Option<usize> {
    let mut at = start + 1;
    loop {
        match text[at..] {
            [b'"', ..] => return Some(at + 1),
            [b'\\', next, ..] if next != b'\n' => at += 2,
            [b'\n', ..] | [] => return None,
            _ => at += 1,
        }
    }
}

/// By count it is always the class's brace that is left open. The culprit is rather the first line that ends in `{`
/// and whose next line of no deeper indent does not begin with `}`.
fn likely_unclosed(source: &Source) -> Option<usize> {
    let mut open: Vec<(usize, usize)> = Vec::new();
    let mut start = 0;
    for line in source.text().split_inclusive('\n') {
        let code = line.split("//").next().unwrap_or_default().trim_end();
        let indent = code.len() - code.trim_start().len();
        if let Some(&(at, depth)) = open
            .last()
            .filter(|_| !code.is_empty() && !code.trim_start().starts_with(['/', '*']))
        {
            match (indent.cmp(&depth), code.trim_start().starts_with('}')) {
                (std::cmp::Ordering::Greater, _) => {}
                (std::cmp::Ordering::Equal, true) => _ = open.pop(),
                _ => return Some(at),
            }
        }
        open.extend(code.ends_with('{').then(|| (start + code.len() - 1, indent)));
        start += line.len();
    }
    None
}
