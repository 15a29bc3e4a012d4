//! Reads `.hack` files.

use hack_source::{Failed, Report, Severity, Source, Span};

use crate::{Options, Program, codes};

/// Reads a `.hack` file: a binary number on each line. Blanks and `//` comments are allowed.
pub fn read_binary(source: &Source, options: Options, report: &mut Report) -> Result<Program, Failed> {
    let text = source.text();
    // The official tools load an empty line as `@0`. They refuse a file with comments, where it is surely just layout.
    let empty_lines_count = !text.contains("//");
    let end_of_code = text.trim_end().len();
    report.gather(|report| {
        let mut program = Program::empty(source);
        let mut start = 0;
        for line in text.lines() {
            let span = Span::new(start, start + line.len());
            let is_trailing = start >= end_of_code;
            match digits(line) {
                Err(at) => report.add_with(Severity::Error, || {
                    codes::BAD_BINARY
                        .error("a line of a .hack file holds only the digits 0 and 1")
                        .at(source, Span::new(start + at, start + line.len()))
                }),
                Ok((_, 0)) if !line.is_empty() || !empty_lines_count || (is_trailing && !options.lenient) => {}
                Ok((word, length)) => {
                    if length != 16 && !is_trailing {
                        report.add_with(Severity::Advice, || {
                            let message =
                                format!("this line has {length} digits instead of 16, and loads as {word:016b}");
                            codes::BAD_BINARY.warning(message).at(source, span)
                        });
                    }
                    program.push(word, span);
                }
            }
            start += line.len() + 1;
        }
        program.check_size(report);
        program
    })
}

/// The last 16 digits and how many there were, or the offset of something else.
fn digits(line: &str) -> Result<(u16, usize), usize> {
    let mut word = 0u16;
    let mut length = 0;
    for (at, byte) in line.bytes().enumerate() {
        match byte {
            b'0' | b'1' => (word, length) = (word << 1 | u16::from(byte - b'0'), length + 1),
            b' ' | b'\t' => {}
            b'/' if line[at..].starts_with("//") => break,
            _ => return Err(at),
        }
    }
    Ok((word, length))
}
