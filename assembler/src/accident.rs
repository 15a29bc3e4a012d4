//! What the official assembler takes by accident. It is an error, or with `lenient` a warning and the official bits.

use hack_source::{Diagnostic, Report, Severity, quote};

use crate::spelling::{compute, is_symbol_character};
use crate::{Instruction, Options, codes};

pub(crate) fn report(report: &mut Report, options: Options, build: impl FnOnce() -> Diagnostic) {
    if options.lenient {
        report.add_with(Severity::Warning, build);
    } else {
        report.add_with(Severity::Error, || {
            build().note("`--lenient` assembles it as the official assembler does")
        });
    }
}

pub(crate) fn negative_constant(value: i16) -> Diagnostic {
    let help = match value.checked_neg() {
        Some(size) => format!("write `@{size}` and then `A=-A`"),
        None => "write `@32767` and then `A=!A`".to_owned(),
    };
    codes::OUT_OF_RANGE
        .error(format!("`@{value}` is negative, but an A-instruction holds 0 to 32767"))
        .note("the official assembler emits its bits, which the CPU runs as a C-instruction")
        .help(help)
}

pub(crate) fn malformed_compute(reading: Instruction) -> Diagnostic {
    codes::MALFORMED_INSTRUCTION
        .error("this is not of the form `dest=comp;jump`")
        .help(format!("the official assembler reads it as `{reading}`"))
}

/// The fault in a name that is about to become a variable, but was surely meant as a number or a sum.
pub(crate) fn misread_variable(name: &str, is_defined: impl Fn(&str) -> bool) -> Option<Diagnostic> {
    let all = |text: &str, radix: u32| !text.is_empty() && text.chars().all(|digit| digit.is_digit(radix));
    let digits = name.strip_prefix(['+', '-']).unwrap_or(name);
    let in_radix = |mark: &str, radix: u32| {
        digits
            .to_ascii_lowercase()
            .strip_prefix(mark)
            .is_some_and(|it| all(it, radix))
    };
    let error = if all(digits, 10) {
        let error = codes::OUT_OF_RANGE.error(format!(
            "{} does not fit an A-instruction, which holds 0 to 32767",
            quote(name)
        ));
        match name.parse::<u16>() {
            Ok(value) => error.help(format!("for these 16 bits, write `@{}` and then `A=!A`", !value)),
            Err(_) => error,
        }
    } else if in_radix("0x", 16)
        || in_radix("0b", 2)
        || digits.split_once('.').is_some_and(|(a, b)| all(a, 10) && all(b, 10))
    {
        codes::BAD_NUMBER.error(format!("{} is not a whole decimal number", quote(name)))
    } else if name.contains('+')
        || name
            .rsplit_once('-')
            .is_some_and(|(a, b)| all(b, 10) && (all(a, 10) || is_defined(a)))
    {
        codes::SUM_IN_SYMBOL
            .error(format!("the assembler does not work out {}", quote(name)))
            .help("compute the address with instructions, as in `@SCREEN`, `D=A`, `@32`, `A=D+A`")
    } else {
        return None;
    };
    Some(error.note("the official assembler silently makes it a variable"))
}

/// The official assembler skips any one token after a computation that has no destination, and an `=` before it.
pub(crate) fn misread_compute(code: &str) -> Option<Instruction> {
    let code = code.replace(' ', "");
    let mut tokens = Vec::new();
    let mut rest = code.as_str();
    while let Some(first) = rest.chars().next() {
        let word = rest
            .find(|character| !is_symbol_character(character))
            .unwrap_or(rest.len());
        let (token, after) = rest.split_at(word.max(first.len_utf8()));
        tokens.extend((token != "\t").then_some(token));
        rest = after;
    }
    let (head, tail) = match tokens[..] {
        [dest, "=", comp, ref tail @ ..] => (format!("{dest}={comp}"), tail),
        ["=", comp, ref tail @ ..] => (comp.to_owned(), tail),
        [comp, skipped, ref tail @ ..] if skipped != "=" => (comp.to_owned(), tail),
        _ => return None,
    };
    match tail {
        [] | [";"] => compute(&head),
        [jump] | [";", jump] => compute(&format!("{head};{jump}")),
        _ => None,
    }
}
