//! Words for a place where the grammar could not go on.

use hack_source::{Diagnostic, Source, Span, quote};
use pest::error::{Error, ErrorVariant, InputLocation};

use super::grammar::Rule;
use crate::{Edition, codes};

/// What may follow a list of pins.
const SECTIONS: [&str; 3] = ["OUT", "PARTS:", "BUILTIN"];

/// The error's own position counts from `offset`.
pub(super) fn unexpected(error: &Error<Rule>, offset: usize, source: &Source, edition: Edition) -> Diagnostic {
    let (InputLocation::Pos(position) | InputLocation::Span((position, _))) = error.location;
    let start = offset + position;
    let expected = match &error.variant {
        ErrorVariant::ParsingError { positives, .. } => positives.as_slice(),
        ErrorVariant::CustomError { .. } => &[],
    };
    let (before, rest) = source.text().split_at(start);
    let found = first_token(rest);
    let mut names: Vec<_> = expected.iter().filter_map(|&rule| name(rule)).collect();
    names.dedup();
    let instead = match found {
        "" => "the file ends".to_owned(),
        _ => format!("found {}", quote(found)),
    };
    let is_semicolon_due =
        expected == [Rule::semicolon] || expected.contains(&Rule::semicolon) && SECTIONS.contains(&found);
    let code = if is_semicolon_due {
        codes::MISSING_SEMICOLON
    } else {
        codes::SYNTAX
    };
    let error = code.error(format!("expected {}, but {instead}", names.join(" or ")));
    let error = match end_of_previous_line(before) {
        Some(end) if expected.contains(&Rule::semicolon) => {
            error.labelled(source, Span::new(end, end), "a `;` may be missing here")
        }
        _ => error.at(source, Span::new(start, start + found.len())),
    };
    let edit = if is_semicolon_due {
        semicolon_after(before, found)
    } else {
        edit(expected, before, rest)
    };
    let error = match edit {
        Some((span, text)) => error.fixed_by(source, span, text),
        None => error,
    };
    match advice(expected, before, found, edition) {
        Some(advice) => error.help(advice),
        None => error,
    }
}

fn semicolon_after(before: &str, found: &str) -> Option<(Span, &'static str)> {
    let end = end_of_previous_line(before).unwrap_or(before.trim_end().len());
    let code = &before[..end];
    let is_in_comment = code.rfind("/*") > code.rfind("*/") || code.rfind("//") > code.rfind('\n');
    match found {
        "," => Some((Span::new(before.len(), before.len() + 1), ";")),
        _ if is_in_comment || !found.chars().all(|it| it.is_alphanumeric() || ":}".contains(it)) => None,
        _ => Some((Span::new(end, end), ";")),
    }
}

/// Respells a keyword, or takes out the comma before a `)`.
fn edit(expected: &[Rule], before: &str, rest: &str) -> Option<(Span, &'static str)> {
    let found = first_token(rest);
    let at_start = |length: usize| Span::new(before.len(), before.len() + length);
    let expects = |rules: &[Rule]| rules.iter().any(|rule| expected.contains(rule));
    let expects_parts = expects(&[Rule::parts, Rule::parts_word]);
    Some(match found.to_ascii_uppercase().as_str() {
        "CHIP" if expects(&[Rule::chip_word]) => (at_start(found.len()), "CHIP"),
        "IN" if expects(&[Rule::inputs, Rule::in_word]) => (at_start(found.len()), "IN"),
        "OUT" if expects(&[Rule::outputs, Rule::out_word]) => (at_start(found.len()), "OUT"),
        "PARTS" | "PARTS:" if expects_parts => {
            let colon = rest["PARTS".len()..].trim_start_matches(' ').strip_prefix(':');
            (
                at_start(colon.map_or(found.len(), |after| rest.len() - after.len())),
                "PARTS:",
            )
        }
        word if expects_parts && word.starts_with("PARTS:") => (at_start("PARTS:".len()), "PARTS: "),
        ")" if expects(&[Rule::word, Rule::connection]) => {
            let comma = before.trim_end().strip_suffix(',')?.len();
            (Span::new(comma, comma + 1), "")
        }
        _ => return None,
    })
}

fn first_token(text: &str) -> &str {
    let is_mark = |character: char| character <= ' ' || "{}(),;=/!~&|+".contains(character);
    let length = text.find(is_mark).unwrap_or(text.len());
    &text[..text.ceil_char_boundary(length.max(1))]
}

/// Where the code ends, if that is on an earlier line than the last of this text.
fn end_of_previous_line(text: &str) -> Option<usize> {
    let mut end = text.len();
    for (index, line) in text.rsplit('\n').enumerate() {
        let start = end - line.len();
        let code = line.split('/').next().unwrap_or_default().trim_end();
        if !code.is_empty() {
            return (index > 0).then_some(start + code.len());
        }
        end = start.checked_sub(1)?;
    }
    None
}

fn name(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::chip_word => "`CHIP`",
        Rule::inputs | Rule::in_word => "`IN`",
        Rule::outputs | Rule::out_word => "`OUT`",
        Rule::parts | Rule::parts_word => "`PARTS:`",
        Rule::word | Rule::connection => "a name",
        Rule::part => "a part",
        Rule::open_brace => "`{`",
        Rule::close_brace => "`}`",
        Rule::open => "`(`",
        Rule::close => "`)`",
        Rule::comma => "`,`",
        Rule::semicolon => "`;`",
        Rule::equals => "`=`",
        Rule::EOI => "the end of the file",
        _ => return None,
    })
}

fn advice(expected: &[Rule], before: &str, found: &str, edition: Edition) -> Option<&'static str> {
    let expects = |rules: &[Rule]| rules.iter().any(|rule| expected.contains(rule));
    let last_word = before.trim_end().rsplit(['=', '(', ' ', '\n', '\t']).next()?;
    let is_in_brackets = last_word.contains('[') && !last_word.contains(']');
    let is_keyword = ["CHIP", "IN", "OUT", "BUILTIN", "CLOCKED"].contains(&found);
    let expects_section = expects(&[Rule::chip_word, Rule::parts, Rule::parts_word]);
    let is_web = edition == Edition::Web;
    Some(match found {
        _ if before.contains('\u{1b}') => "the file has a terminal's colour codes in it",
        "/" if is_web => "a comment runs from `//` to the end of its line, or from `/*` to `*/`",
        _ if is_web && last_word == "BUILTIN" => "the web IDE takes a bare `BUILTIN;`, and goes by the chip's name",
        _ if is_web && is_in_brackets => "bits are written as in `in[3]` and `in[0..7]`, with no blank after the dots",
        _ if is_web && expects_section && found.to_uppercase().starts_with("PARTS") => {
            "`PARTS:` is one word in capitals"
        }
        _ if is_in_brackets || !is_web && found.starts_with('[') => {
            "brackets have no blank before them or inside them, as in `in[3]` and `in[0..7]`"
        }
        _ if expects_section && found.to_uppercase().starts_with("PARTS") => {
            "`PARTS:` is one word in capitals, and needs a blank after it"
        }
        "IN" if expects_section => "there is one `IN`, and it comes before `OUT`",
        _ if expects_section && !is_keyword && ["chip", "in", "out"].contains(&found.to_lowercase().as_str()) => {
            "keywords are written in capitals"
        }
        _ if is_keyword && expects(&[Rule::word, Rule::connection]) && !expects(&[Rule::semicolon]) => {
            "that is a keyword; names are case-sensitive, and pins are mostly in small letters"
        }
        ")" if !is_web && last_word.ends_with(',') => "the desktop simulator allows no comma after the last connection",
        "!" | "~" | "&" | "|" | "+" => "HDL has no operators; use a part such as `Not`, `And` or `Or`",
        _ if expects(&[Rule::equals]) => "a connection is `pin=wire`, with the part's pin on the left",
        _ if expects(&[Rule::EOI]) => "a file holds one chip",
        _ => return None,
    })
}
