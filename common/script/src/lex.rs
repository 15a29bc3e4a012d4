//! A script's text as tokens.

use hack_source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Word,
    Quoted,
    /// A terminator, a brace or a comparison.
    Mark,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub(crate) kind: Kind,
    pub(crate) text: String,
    pub(crate) span: Span,
    pub(crate) starts_line: bool,
}

impl Token {
    /// Without any quotes.
    pub(crate) fn inner_span(&self, script: &str) -> Span {
        let written = &script[self.span.range()];
        let opened = written.trim_start_matches(['"', '“']);
        let start = self.span.range().end - opened.len();
        Span::new(start, start + opened.trim_end_matches(['"', '”']).len())
    }
}

const MARKS: [&str; 13] = ["<>", "<=", ">=", "==", "!=", "<", ">", "=", ",", ";", "!", "{", "}"];

pub(crate) fn tokens(text: &str) -> impl Iterator<Item = Token> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = skip_layout(text, at);
        let rest = &text[start..];
        let (kind, length, content) = if let Some(mark) = MARKS.iter().find(|mark| rest.starts_with(**mark)) {
            (Kind::Mark, mark.len(), mark.to_string())
        } else if rest.starts_with(['"', '“']) {
            quoted(rest)
        } else {
            let ends_word = |(at, character): &(usize, char)| {
                *character <= ' '
                    || "<>=,;!{}\"".contains(*character)
                    || rest[*at..].starts_with("//")
                    || rest[*at..].starts_with("/*")
            };
            let length = rest.char_indices().find(ends_word).map_or(rest.len(), |(at, _)| at);
            (Kind::Word, length, rest[..length].to_owned())
        };
        let starts_line = text[at..start].contains('\n');
        at = start + length;
        (length > 0).then(|| Token {
            kind,
            text: content,
            span: Span::new(start, at),
            starts_line,
        })
    })
}

/// Skips blanks and comments. As in the official tools, an unclosed comment runs to the end, and so does `/ ` to the
/// end of its line.
fn skip_layout(text: &str, mut at: usize) -> usize {
    loop {
        let rest = text[at..].trim_start_matches(|character| character <= ' ');
        at = text.len() - rest.len();
        at += match rest.as_bytes() {
            [b'/', b'*', ..] => rest[2..].find("*/").map_or(rest.len(), |end| end + 4),
            [b'/', b'/' | b' ' | b'\n', ..] => rest.find('\n').unwrap_or(rest.len()),
            _ => return at,
        };
    }
}

/// Up to the closing quote or the end of the line. Word processors make the quotes curly.
fn quoted(rest: &str) -> (Kind, usize, String) {
    let closing = if rest.starts_with('"') { '"' } else { '”' };
    let mut content = String::new();
    let mut characters = rest.char_indices().skip(1);
    while let Some((at, character)) = characters.next() {
        match character {
            '\n' => return (Kind::Quoted, at, content),
            '\\' => content.extend(characters.next().map(|(_, escaped)| escaped)),
            _ if character == closing => return (Kind::Quoted, at + closing.len_utf8(), content),
            _ => content.push(character),
        }
    }
    (Kind::Quoted, rest.len(), content)
}
