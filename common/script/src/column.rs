//! One column of an `output-list`, and how it writes its header and its values.

use hack_source::{Diagnostic, Span, quote};

use crate::codes;
use crate::language::Language;
use crate::machine::Value;
use crate::name::Name;

const WIDEST: usize = 1000;

#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub(crate) name: Name,
    format: Option<Format>,
    word_bits: u32,
    /// Of the variable.
    bits: usize,
}

/// `%Fl.w.r`
#[derive(Clone, Copy, Debug)]
struct Format {
    style: u8,
    left: usize,
    width: usize,
    right: usize,
}

impl Format {
    fn parse(text: &str) -> Option<Self> {
        let style = text.bytes().next()?.to_ascii_uppercase();
        if !b"DXBS".contains(&style) {
            return None;
        }
        let sizes: Vec<usize> = text[1..]
            .split('.')
            .map(|size| size.parse().ok())
            .collect::<Option<_>>()?;
        let [left @ ..=WIDEST, width @ 1..=WIDEST, right @ ..=WIDEST] = sizes[..] else {
            return None;
        };
        Some(Self {
            style,
            left,
            width,
            right,
        })
    }
}

impl Column {
    pub(crate) fn parse(text: &str, span: Span, language: &Language) -> Result<Self, Diagnostic> {
        let malformed = || {
            codes::MALFORMED_COLUMN
                .error(format!("{} is not a column", quote(text)))
                .help(format!(
                    "for example: `{}%D1.6.1`. After `%` come D, X, B or S, the blanks on the left, \
                 the width (1 to {WIDEST}) and the blanks on the right",
                    language.example_variable
                ))
        };
        let (name, format) = match text.split_once('%') {
            Some((name, format)) => (name, Some(Format::parse(format).ok_or_else(malformed)?)),
            None => (text, None),
        };
        let word_bits = language.word_bits;
        Ok(Self {
            name: Name::new(name, span, word_bits),
            format,
            word_bits,
            bits: word_bits as usize,
        })
    }

    /// For a variable that has fewer bits than a word.
    pub(crate) fn sized(&self, bits: Option<usize>) -> Self {
        Self {
            bits: bits.unwrap_or(self.bits),
            ..self.clone()
        }
    }

    /// The number in a cell of this column.
    pub(crate) fn read(&self, cell: &str, is_web_edition: bool) -> Option<i64> {
        let radix = match self.format(is_web_edition).style {
            b'B' => 2,
            b'X' => 16,
            _ => 10,
        };
        i64::from_str_radix(cell.trim(), radix).ok()
    }

    /// The two editions differ on a column without a format.
    fn format(&self, is_web_edition: bool) -> Format {
        let (style, width) = match is_web_edition {
            true if self.name.text == "time" => (b'S', 7),
            true => (b'B', self.bits),
            false => (b'B', 1),
        };
        self.format.unwrap_or(Format {
            style,
            left: 1,
            width,
            right: 1,
        })
    }

    fn header(&self, is_web_edition: bool) -> String {
        let Format { left, width, right, .. } = self.format(is_web_edition);
        let room = left + width + right;
        format!("{:^room$.room$}", self.name.text)
    }

    fn cell(&self, value: Value, is_web_edition: bool) -> String {
        let Format {
            style,
            left,
            width,
            right,
        } = self.format(is_web_edition);
        let bits = self.word_bits as usize;
        let word = |number: i64| number & ((1 << bits) - 1);
        let text = match (value, style) {
            (Value::Text(text), _) => text,
            (Value::Number(number), b'X') => format!("{:01$x}", word(number), bits / 4),
            (Value::Number(number), b'B') => format!("{:0bits$b}", word(number)),
            (Value::Number(number), _) => number.to_string(),
        };
        let kept = text
            .char_indices()
            .nth_back(width - 1)
            .map_or(&*text, |(start, _)| &text[start..]);
        if style == b'S' {
            format!("{:left$}{kept:<width$}{:right$}", "", "")
        } else {
            format!("{:left$}{kept:>width$}{:right$}", "", "")
        }
    }
}

/// The line that names the columns.
pub(crate) fn header(columns: &[Column], is_web_edition: bool) -> String {
    join(columns.iter().map(|column| column.header(is_web_edition)))
}

/// The line that has a value for each column.
pub(crate) fn row(columns: &[Column], values: Vec<Value>, is_web_edition: bool) -> String {
    join(
        columns
            .iter()
            .zip(values)
            .map(|(column, value)| column.cell(value, is_web_edition)),
    )
}

fn join(cells: impl Iterator<Item = String>) -> String {
    cells.fold("|".to_owned(), |line, cell| line + &cell + "|")
}
