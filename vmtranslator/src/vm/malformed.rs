//! Says what is wrong with a line that is no command.

use assembler::memory::MAX_CONSTANT;
use hack_source::{Code, Diagnostic, Source, Span, nearest, quote};

use super::{Binary, Segment, Unary};
use crate::codes;

/// Each command that takes operands, with what they are and an example.
const FORMS: [(&str, &[&str], &str); 7] = [
    ("push", &["a segment", "an index"], "push local 0"),
    ("pop", &["a segment", "an index"], "pop local 0"),
    ("label", &["a label"], "label LOOP"),
    ("goto", &["a label"], "goto LOOP"),
    ("if-goto", &["a label"], "if-goto LOOP"),
    ("function", &["a name", "the number of locals"], "function Main.main 0"),
    ("call", &["a name", "the number of arguments"], "call Math.multiply 2"),
];

pub(super) fn explain(source: &Source, words: &[Span]) -> Diagnostic {
    let word = |index: usize| source.slice(words[index]);
    let error_at = |index: usize, code: Code, message: String| code.error(message).at(source, words[index]);
    let keyword = word(0);
    let without_operands = || {
        Unary::KEYWORDS
            .iter()
            .chain(Binary::KEYWORDS)
            .chain(&["return"])
            .copied()
    };
    let (operands, example) = match FORMS.iter().find(|form| form.0 == keyword) {
        Some(&(_, operands, example)) => (operands, example),
        None if without_operands().any(|known| known == keyword) => (&[][..], keyword),
        None => {
            let error = error_at(
                0,
                codes::UNKNOWN_COMMAND,
                format!("{} is not a VM command", quote(keyword)),
            );
            return with_fix(
                error,
                source,
                words[0],
                without_operands().chain(FORMS.map(|form| form.0)),
            );
        }
    };
    if matches!(keyword, "push" | "pop") && words.len() > 1 {
        if Segment::parse(word(1)).is_none() {
            let error = error_at(
                1,
                codes::UNKNOWN_SEGMENT,
                format!("{} is not a segment", quote(word(1))),
            );
            let error = error.help(format!("the segments are {}", Segment::KEYWORDS.join(", ")));
            return with_fix(error, source, words[1], Segment::KEYWORDS.iter().copied());
        }
        if (keyword, word(1)) == ("pop", "constant") {
            return error_at(
                1,
                codes::POP_CONSTANT,
                "`pop constant` has nowhere to store its value".into(),
            )
            .help("to throw the value away, write `pop temp 0`");
        }
    }
    if let Some(missing) = operands.get(words.len() - 1) {
        return error_at(
            words.len() - 1,
            codes::MISSING_OPERAND,
            format!("`{keyword}` needs {missing}"),
        )
        .help(format!("for example: `{example}`"));
    }
    if operands.len() == 2 && !word(2).parse::<u16>().is_ok_and(|number| number <= MAX_CONSTANT) {
        return bad_number(source, words[2], word(1));
    }
    let surplus = words[(operands.len() + 1).min(words.len() - 1)].to(words[words.len() - 1]);
    codes::SURPLUS_WORDS
        .error(format!(
            "{} follows a complete `{keyword}` command",
            quote(source.slice(surplus))
        ))
        .at(source, surplus)
        .help("each command has a line of its own, and a comment starts with `//`")
}

fn bad_number(source: &Source, span: Span, segment: &str) -> Diagnostic {
    let word = source.slice(span);
    let message = format!("{} is not a number from 0 to {MAX_CONSTANT}", quote(word));
    let error = codes::BAD_NUMBER.error(message).at(source, span);
    let (advice, constant, then) = match word.parse::<i32>() {
        Ok(value @ -32767..0) if segment == "constant" => ("write", -value as u16, "neg"),
        Ok(value @ (-32768 | 32768..65536)) if segment == "constant" => {
            ("for these 16 bits, write", !(value as u16), "not")
        }
        _ if word.ends_with([';', ',']) => {
            let error = error.help("a VM command ends with its line, without punctuation");
            return error.fixed_by(source, span, word.trim_end_matches([';', ',']));
        }
        _ => return error,
    };
    error
        .help(format!("{advice} `push constant {constant}` and then `{then}`"))
        .fixed_by(source, span, format!("{constant}{}{then}", source.line_break(span)))
}

fn with_fix<'a>(
    error: Diagnostic,
    source: &Source,
    span: Span,
    known: impl Iterator<Item = &'a str> + Clone,
) -> Diagnostic {
    let word = source.slice(span);
    let abbreviated = known.clone().find(|known| word.len() >= 3 && known.starts_with(word));
    let fix = nearest(word, known).or(abbreviated);
    match (fix, word.chars().find(|character| !character.is_ascii_graphic())) {
        (Some(fix), _) if fix.eq_ignore_ascii_case(word) => error
            .help(format!("keywords are in lower case: write `{fix}`"))
            .fixed_by(source, span, fix),
        (_, Some(odd)) => error
            .note(format!("`{odd}` (U+{:04X}) is not a plain ASCII character", odd as u32))
            .respell(source, span, fix),
        _ if word.starts_with(['@', '(']) || word.contains('=') => {
            error.help("this looks like assembly, which `assembler` reads")
        }
        _ if matches!(word, "class" | "let" | "var" | "do") => {
            error.help("this looks like Jack, which belongs in a .jack file")
        }
        _ if word.starts_with(['#', ';', '/']) => {
            error
                .help("a comment starts with `//`")
                .fixed_by(source, span, format!("//{}", &word[1..]))
        }
        _ => error.respell(source, span, fix),
    }
}
