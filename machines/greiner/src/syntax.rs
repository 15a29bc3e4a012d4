//! Both grammars, as one kind of tree.

use hack_source::{Diagnostic, Source, Span, quote};
use pest::error::InputLocation;
use pest::iterators::Pair;
use pest::{Parser, RuleType};

/// The tree of a file takes some hundred times its size.
const MOST_BYTES: usize = 4 << 20;

pub(crate) mod definitions {
    #[derive(pest_derive::Parser)]
    #[grammar = "tokens.pest"]
    #[grammar = "definitions.pest"]
    pub(crate) struct Grammar;
}

pub(crate) mod assembly {
    #[derive(pest_derive::Parser)]
    #[grammar = "tokens.pest"]
    #[grammar = "assembly.pest"]
    pub(crate) struct Grammar;
}

/// A stretch of a file.
#[derive(Clone, Debug)]
pub(crate) struct FileSpan {
    source: Source,
    span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Node<Rule> {
    pub(crate) rule: Rule,
    pub(crate) place: FileSpan,
    pub(crate) parts: Vec<Self>,
}

pub(crate) fn parse<Grammar: Parser<Rule>, Rule: RuleType>(
    file: Rule,
    source: &Source,
) -> Result<Vec<Node<Rule>>, Diagnostic> {
    if source.text().len() > MOST_BYTES {
        return Err(Diagnostic::error(format!(
            "{} is over the limit of {} MiB",
            source.path().display(),
            MOST_BYTES >> 20
        )));
    }
    let pairs = Grammar::parse(file, source.text()).map_err(|error| {
        let (InputLocation::Pos(start) | InputLocation::Span((start, _))) = error.location;
        let place = FileSpan {
            source: source.clone(),
            span: Span::new(start, start),
        };
        let example = "static public method add(register r, oct4 n) { opcode=0x3d; operand[0,2]=r; operand[0,3]=n; }";
        place
            .error("this definition goes wrong here, or a `;` or a bracket is missing before")
            .help(format!("a method is like `{example}`"))
    })?;
    Ok(pairs
        .flat_map(Pair::into_inner)
        .map(|pair| Node::of(pair, source))
        .collect())
}

impl<Rule: RuleType> Node<Rule> {
    fn of(pair: Pair<Rule>, source: &Source) -> Self {
        let rule = pair.as_rule();
        let start = pair.as_span().start();
        let text = pair.as_str();
        let parts: Vec<_> = pair.into_inner().map(|part| Self::of(part, source)).collect();
        // Pest takes in the blanks and comments after a rule that could have gone on.
        let own_end = parts
            .last()
            .map_or(text.len(), |last| last.place.span.range().end - start);
        let closing = text[own_end..].split('/').next().unwrap_or_default().trim_end();
        Self {
            rule,
            place: FileSpan {
                source: source.clone(),
                span: Span::new(start, start + own_end + closing.len()),
            },
            parts,
        }
    }

    pub(crate) fn text(&self) -> &str {
        self.place.text()
    }

    pub(crate) fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.place.error(message)
    }

    /// Decimal, hex, octal after a 0, or a character.
    pub(crate) fn integer(&self) -> Option<i128> {
        let text = self.text();
        if text.starts_with('\'') {
            return <[u8; 1]>::try_from(self.bytes().ok()?).ok().map(|[byte]| byte.into());
        }
        let digits = text.trim_start_matches('-');
        let magnitude = match digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
            Some(hex) => u64::from_str_radix(hex, 16),
            None => u64::from_str_radix(digits, if digits.starts_with('0') { 8 } else { 10 }),
        };
        Some(i128::from(magnitude.ok()?) * if digits == text { 1 } else { -1 })
    }

    pub(crate) fn integer_in(&self, range: std::ops::RangeInclusive<i128>) -> Result<i128, Diagnostic> {
        let value = self.integer().filter(|value| range.contains(value));
        value.ok_or_else(|| {
            self.error(format!(
                "this must be a whole number from {} to {}",
                range.start(),
                range.end()
            ))
        })
    }

    /// What stands between quotes.
    pub(crate) fn bytes(&self) -> Result<Vec<u8>, Diagnostic> {
        let text = self.text();
        let mut rest = text[1..text.len() - 1].bytes();
        let mut bytes = Vec::new();
        while let Some(byte) = rest.next() {
            bytes.push(match (byte, (byte == b'\\').then(|| rest.next()).flatten()) {
                (_, None) => byte,
                (_, Some(b'n')) => b'\n',
                (_, Some(b't')) => b'\t',
                (_, Some(b'0')) => 0,
                (_, Some(escaped @ (b'\\' | b'"' | b'\''))) => escaped,
                _ => return Err(self.error(r#"the escapes are \n, \t, \0, \\, \' and \""#)),
            });
        }
        Ok(bytes)
    }
}

impl FileSpan {
    pub(crate) fn text(&self) -> &str {
        self.source.slice(self.span)
    }

    pub(crate) fn source(&self) -> &Source {
        &self.source
    }

    pub(crate) fn line(&self) -> usize {
        self.source.line_number(self.span)
    }

    pub(crate) fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.label(Diagnostic::error(message), "")
    }

    pub(crate) fn label(&self, diagnostic: Diagnostic, words: &str) -> Diagnostic {
        diagnostic.labelled(&self.source, self.span, words)
    }

    pub(crate) fn defined_twice(&self) -> Diagnostic {
        self.error(format!("{} is defined twice", quote(self.text())))
    }
}
