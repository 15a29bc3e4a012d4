//! Assembly text to statements. As in the official assembler, blanks count nowhere, not even inside a word.

use std::borrow::Cow;

use hack_source::{Diagnostic, Report, Severity, Source, Span};
use rustc_hash::FxHashMap;

use crate::malformed::{describe, explain, narrowed, unclosed_label};
use crate::site::Site;
use crate::spelling::{compute, is_symbol_character};
use crate::{Dialect, Instruction, Options, Statement, accident, codes};

pub(crate) type Parsed<'a> = Statement<Cow<'a, str>>;

/// Hands each statement to `emit` with the site of its symbol, and reports each line that holds none. Ends at a comment
/// that is never closed.
pub(crate) fn read<'a>(source: &'a Source, options: Options, report: &mut Report, emit: impl FnMut(Parsed<'a>, Site)) {
    let mut parser = Parser {
        source,
        options,
        report,
        emit,
        computations: FxHashMap::default(),
    };
    let text = source.text();
    let bytes = text.as_bytes();
    let mut at = 0;
    // The pieces of a line that a `/* */` comment has cut apart.
    let mut earlier: Option<(usize, String)> = None;
    while at < bytes.len() {
        let start = at;
        at = end_of_code(bytes, at);
        let end = at;
        let mut line_ends = true;
        if let [b'/', b'*', ..] = bytes[at..] {
            let Some(length) = text[at + 2..].find("*/") else {
                let error = codes::UNCLOSED_COMMENT
                    .error("this comment is never closed")
                    .at(source, Span::new(at, at + 2));
                return parser.report.add(error.help("end it with `*/`"));
            };
            at += length + 4;
            line_ends = text[end..at].contains('\n') || at == bytes.len();
        } else if bytes.get(at) == Some(&b'/') {
            at = text[at..].find('\n').map_or(bytes.len(), |length| at + length + 1);
        } else {
            at += 1;
        }
        if !line_ends {
            earlier.get_or_insert((start, String::new())).1 += &text[start..end];
        } else if let Some((first, code)) = earlier.take() {
            parser.line(
                without_blanks(&(code + &text[start..end])).into_owned().into(),
                trimmed(text, first, end),
            );
        } else {
            let span = trimmed(text, start, end);
            parser.whole_line(&text[span.range()], span);
        }
    }
}

/// Where the line ends or a comment begins.
fn end_of_code(bytes: &[u8], start: usize) -> usize {
    let ends_code = |&at: &usize| match bytes[at] {
        b'\n' => true,
        b'/' => matches!(bytes.get(at + 1), Some(b'/' | b'*')),
        _ => false,
    };
    (start..bytes.len()).find(ends_code).unwrap_or(bytes.len())
}

#[inline]
fn trimmed(text: &str, start: usize, end: usize) -> Span {
    let rest = text.as_bytes()[start..end].trim_ascii_start();
    let start = end - rest.len();
    Span::new(start, start + rest.trim_ascii_end().len())
}

fn without_blanks(code: &str) -> Cow<'_, str> {
    if code.bytes().any(|byte| byte <= b' ') {
        code.replace([' ', '\t'], "").into()
    } else {
        code.into()
    }
}

fn part<'a>(code: &Cow<'a, str>, range: std::ops::Range<usize>) -> Cow<'a, str> {
    match code {
        Cow::Borrowed(code) => code[range].into(),
        Cow::Owned(code) => code[range].to_owned().into(),
    }
}

struct Parser<'a, 'r, F> {
    source: &'a Source,
    options: Options,
    report: &'r mut Report,
    emit: F,
    /// Those met so far. A program repeats a few dozen, and to look one up is quicker than to parse it.
    computations: FxHashMap<&'a str, Instruction>,
}

impl<'a, F: FnMut(Parsed<'a>, Site)> Parser<'a, '_, F> {
    /// A short cut for the usual lines, which [`Parser::line`] would take too.
    fn whole_line(&mut self, code: &'a str, span: Span) {
        if let Some(operand) = code.strip_prefix('@') {
            self.load(without_blanks(operand), Site::start_of(span).after(1));
        } else if code.starts_with('(') {
            self.line(without_blanks(code), span);
        } else if let Some(&instruction) = self.computations.get(code) {
            self.instruction(instruction, span);
        } else {
            self.computations
                .extend(compute(code).map(|instruction| (code, instruction)));
            self.line(without_blanks(code), span);
        }
    }

    /// line = ("(" symbol ")")* ("@" operand | ".word" number | compute)?
    fn line(&mut self, code: Cow<'a, str>, span: Span) {
        let start = Site::start_of(span);
        let mut at = 0;
        while code[at..].starts_with('(') {
            let Some(length) = code[at..].find(')') else {
                let source = self.source;
                return self.error(span, || unclosed_label(&code[at + 1..], source, span));
            };
            let name = part(&code, at + 1..at + length);
            if self.check_symbol(&name, span) {
                (self.emit)(Statement::Label(name), start.after(at + 1));
            }
            at += length + 1;
        }
        let code = if at == 0 { code } else { part(&code, at..code.len()) };
        match code.as_bytes() {
            [] => {}
            [b'@', ..] => self.load(part(&code, 1..code.len()), start.after(at + 1)),
            [b'.', b'w', b'o', b'r', b'd', ..] => self.word(&code[5..], span),
            _ => match compute(&code) {
                Some(instruction) => self.instruction(instruction, span),
                None => self.unusual_compute(&code, start.after(at)),
            },
        }
    }

    fn load(&mut self, operand: Cow<'a, str>, site: Site) {
        let span = site.line;
        match operand.parse::<i16>() {
            Ok(value) => {
                if value < 0 {
                    accident::report(self.report, self.options, || {
                        accident::negative_constant(value, self.source, span)
                    });
                }
                (self.emit)(Statement::Instruction(Instruction::decode(value as u16)), site);
            }
            Err(_) if self.check_symbol(&operand, span) => (self.emit)(Statement::Load(operand), site),
            Err(_) => {}
        }
    }

    /// `.word` gives any 16 bits, so that the disassembler can spell words that have no mnemonic.
    fn word(&mut self, number: &str, span: Span) {
        let radix = [("0b", 2), ("0x", 16), ("", 10)];
        let value = radix
            .iter()
            .find_map(|&(mark, radix)| u16::from_str_radix(number.strip_prefix(mark)?, radix).ok());
        match value {
            Some(value) => (self.emit)(Statement::Instruction(Instruction::decode(value)), Site::start_of(span)),
            None => self.error(span, || {
                codes::BAD_NUMBER.error("`.word` takes a 16-bit number, such as `0x8000` or `0b101`")
            }),
        }
    }

    fn instruction(&mut self, instruction: Instruction, span: Span) {
        if matches!(instruction, Instruction::Compute { comp, .. } if comp.is_shift())
            && self.options.dialect != Dialect::Huji
        {
            self.error(span, || {
                codes::SHIFT
                    .error("the Hack CPU has no shift instruction")
                    .help(Dialect::SHIFT_HELP)
            });
        }
        (self.emit)(Statement::Instruction(instruction), Site::start_of(span));
    }

    /// Lower case, the shorthand `D=M[x]` for `@x` and `D=M`, an accident, or a fault.
    #[cold]
    fn unusual_compute(&mut self, code: &str, site: Site) {
        let span = site.line;
        let mut code = code.to_owned();
        if let Some((before, (operand, after))) = code.split_once('[').and_then(|(a, b)| Some((a, b.split_once(']')?)))
        {
            self.load(operand.to_owned().into(), site.after(before.len() + 1));
            code = format!("{before}{after}");
        }
        if let Some(instruction) = compute(&code.to_ascii_uppercase()) {
            self.instruction(instruction, span);
        } else if let Some(instruction) = accident::misread_compute(self.source.slice(span)) {
            accident::report(self.report, self.options, || {
                accident::malformed_compute(instruction, self.source, span)
            });
            self.instruction(instruction, span);
        } else {
            self.report
                .add_with(Severity::Error, || explain(&code, self.source, span));
        }
    }

    fn check_symbol(&mut self, name: &str, span: Span) -> bool {
        if name.is_empty() {
            self.error(span, || {
                codes::MISSING_SYMBOL.error("a name or a number is missing here")
            });
        } else if let Some(bad) = name.chars().find(|&character| !is_symbol_character(character)) {
            let place = narrowed(self.source, span, bad.encode_utf8(&mut [0; 4]));
            let kind = match bad {
                '/' | '\\' => codes::PATH_IN_SYMBOL,
                _ => codes::BAD_CHARACTER,
            };
            let error = kind
                .error(format!("{} cannot be part of a symbol", describe(bad)))
                .at(self.source, place)
                .help("a symbol is made of letters, digits and `_ . $ :`, and a comment starts with `//`");
            // To the official assembler, any one character is a name.
            if name.len() == bad.len_utf8() {
                accident::report(self.report, self.options, || error);
                return true;
            }
            self.report.add(error);
        } else {
            return true;
        }
        false
    }

    fn error(&mut self, span: Span, build: impl FnOnce() -> Diagnostic) {
        self.report.add_with(Severity::Error, || build().at(self.source, span));
    }
}
