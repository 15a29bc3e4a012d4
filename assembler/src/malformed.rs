//! Says what is wrong with a line that is no instruction.

use hack_source::{Diagnostic, Source, Span, nearest, quote};

use crate::spelling::{fields, is_symbol_character};
use crate::{Comp, Dest, Jump, codes};

/// `rest` is what follows the `(`.
pub(crate) fn unclosed_label(rest: &str, source: &Source, line: Span) -> Diagnostic {
    let error = codes::UNCLOSED_LABEL.error("this label has no closing `)`");
    if rest.is_empty() || !rest.chars().all(is_symbol_character) {
        return error;
    }
    let end = line.range().end;
    error.fixed_by(source, Span::new(end, end), ")")
}

/// Why `code`, which is of `line` and has no blanks, is no C-instruction.
pub(crate) fn explain(code: &str, source: &Source, line: Span) -> Diagnostic {
    let blame = |culprit: &str, error: Diagnostic| error.at(source, narrowed(source, line, culprit));
    if let Some(odd) = code.chars().find(|character| !character.is_ascii_graphic()) {
        let error = codes::BAD_CHARACTER.error(format!("{} cannot be part of an instruction", describe(odd)));
        return blame(odd.encode_utf8(&mut [0; 4]), error)
            .help("type it again in plain ASCII; a comment starts with `//`");
    }
    let (dest, comp, jump) = fields(code);
    if let Some(dest) = dest.filter(|dest| Dest::parse(dest.to_ascii_uppercase().as_bytes()).is_none()) {
        let error = codes::UNKNOWN_DEST.error(format!("{} is not a destination", quote(dest)));
        return blame(dest, error)
            .help("a result goes to `A`, `D` or `M`; to store in a variable, write `@name` and then `M=D`");
    }
    if Comp::parse(&comp.to_ascii_uppercase()).is_some() {
        let error = codes::UNKNOWN_JUMP.error(format!("{} is not a jump", quote(jump)));
        return blame(jump, error).help("the jumps are JGT, JEQ, JGE, JLT, JNE, JLE and JMP");
    }
    if comp.is_empty() {
        let error = codes::MALFORMED_INSTRUCTION.error("the computation is missing");
        return blame(code, error).help("an instruction is `dest=comp;jump`, as in `D=M` or `0;JMP`");
    }
    unknown_comp(comp, code, source, narrowed(source, line, comp))
}

fn unknown_comp(comp: &str, code: &str, source: &Source, span: Span) -> Diagnostic {
    let noun = if comp == code {
        "an instruction"
    } else {
        "a computation of the Hack ALU"
    };
    let error = codes::UNKNOWN_COMP
        .error(format!("{} is not {noun}", quote(comp)))
        .at(source, span);
    // Where blanks hide the computation, the span is its whole line.
    let is_exact = source.slice(span).replace([' ', '\t'], "") == comp;
    let write = |error: Diagnostic, text: Option<String>| match text.filter(|_| is_exact) {
        Some(text) => error.fixed_by(source, span, text),
        None => error,
    };
    let upper = comp.to_ascii_uppercase();
    let is_register = |text: &str| ["A", "D", "M"].contains(&text);
    let operands: Vec<_> = upper
        .split(['+', '-', '&', '|', '*', '/'])
        .filter(|it| !it.is_empty())
        .collect();
    match operands[..] {
        [_] if comp == code && comp.len() == 16 && comp.bytes().all(|digit| b"01".contains(&digit)) => {
            error.help("this looks like machine code; `assembler --disassemble` reads a `.hack` file")
        }
        [_] if comp == code && comp.ends_with(':') => {
            let label = format!("({})", &comp[..comp.len() - 1]);
            write(error.help(format!("a label is written `{label}`")), Some(label))
        }
        [jump] if Jump::parse(jump.as_bytes()).is_some() => {
            error.help(format!("a jump tests a computation, as in `D;{jump}`"))
        }
        [x, y] if is_register(x) && is_register(y) && upper.contains(['*', '/']) => {
            error.help("the ALU cannot multiply or divide; that takes a loop")
        }
        [x, y] if is_register(x) && is_register(y) => {
            error.help("the ALU combines D with either A or M; copy one operand into D first")
        }
        [.., number] if number.parse::<u16>().is_ok() => error.help(format!(
            "the only constants are 0, 1 and -1; write `@{number}` first, and use A"
        )),
        _ if comp == code && comp.starts_with(['#', '/']) => {
            let comment = source.slice(span).get(1..).map(|words| format!("//{words}"));
            write(error.help("a comment starts with `//`"), comment)
        }
        _ => {
            let usual = Comp::ALL_MNEMONICS.iter().filter(|it| !it.ends_with(['<', '>']));
            let near = nearest(comp, usual.copied());
            write(error.suggest(near), near.map(String::from))
        }
    }
}

/// The place of `culprit` in `span`, or all of it if blanks have hidden that.
pub(crate) fn narrowed(source: &Source, span: Span, culprit: &str) -> Span {
    let start = source
        .slice(span)
        .rfind(culprit)
        .filter(|_| !culprit.is_empty())
        .map(|at| span.range().start + at);
    start.map_or(span, |start| Span::new(start, start + culprit.len()))
}

pub(crate) fn describe(character: char) -> String {
    if character.is_ascii_graphic() {
        format!("`{character}`")
    } else {
        format!("`{character}` (U+{:04X})", character as u32)
    }
}
