//! Says what is wrong with a line that is no instruction.

use hack_source::{Diagnostic, Source, Span, nearest, quote};

use crate::spelling::fields;
use crate::{Comp, Dest, Jump, codes};

/// Why `code` is no C-instruction, and the part of it that is to blame.
pub(crate) fn explain(code: &str) -> (Diagnostic, &str) {
    if let Some((at, odd)) = code.char_indices().find(|(_, character)| !character.is_ascii_graphic()) {
        let error = codes::BAD_CHARACTER.error(format!("{} cannot be part of an instruction", describe(odd)));
        return (
            error.help("type it again in plain ASCII; a comment starts with `//`"),
            &code[at..at + odd.len_utf8()],
        );
    }
    let (dest, comp, jump) = fields(code);
    let upper = comp.to_ascii_uppercase();
    if let Some(dest) = dest.filter(|dest| Dest::parse(dest.to_ascii_uppercase().as_bytes()).is_none()) {
        let error = codes::UNKNOWN_DEST.error(format!("{} is not a destination", quote(dest)));
        return (
            error.help("a result goes to `A`, `D` or `M`; to store in a variable, write `@name` and then `M=D`"),
            dest,
        );
    }
    if Comp::parse(&upper).is_some() {
        let error = codes::UNKNOWN_JUMP.error(format!("{} is not a jump", quote(jump)));
        return (error.help("the jumps are JGT, JEQ, JGE, JLT, JNE, JLE and JMP"), jump);
    }
    if comp.is_empty() {
        return (
            codes::MALFORMED_INSTRUCTION
                .error("the computation is missing")
                .help("an instruction is `dest=comp;jump`, as in `D=M` or `0;JMP`"),
            code,
        );
    }
    let noun = if comp == code {
        "an instruction"
    } else {
        "a computation of the Hack ALU"
    };
    let error = codes::UNKNOWN_COMP.error(format!("{} is not {noun}", quote(comp)));
    let is_register = |text: &str| ["A", "D", "M"].contains(&text);
    let operands: Vec<_> = upper
        .split(['+', '-', '&', '|', '*', '/'])
        .filter(|it| !it.is_empty())
        .collect();
    let error = match operands[..] {
        [_] if comp == code && comp.len() == 16 && comp.bytes().all(|digit| b"01".contains(&digit)) => {
            error.help("this looks like machine code; `assembler --disassemble` reads a `.hack` file")
        }
        [_] if comp == code && comp.ends_with(':') => {
            error.help(format!("a label is written `({})`", &comp[..comp.len() - 1]))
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
        _ if comp == code && comp.starts_with(['#', '/']) => error.help("a comment starts with `//`"),
        _ => error.suggest(nearest(
            comp,
            Comp::ALL_MNEMONICS
                .iter()
                .copied()
                .filter(|it| !it.ends_with(['<', '>'])),
        )),
    };
    (error, comp)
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
