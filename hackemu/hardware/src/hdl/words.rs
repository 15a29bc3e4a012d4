//! What one word may be: a name, a pin with its width, or a pin with some of its bits.

use hack_source::{Diagnostic, Severity, quote};

use crate::Edition;

/// The most bits of a pin.
pub(crate) const WIDEST: usize = 16;

/// The lowest bit and the highest.
pub(super) type Bits = (usize, usize);

pub(super) fn check_name(name: &str, edition: Edition) -> Result<(), Diagnostic> {
    let refusal = |why: &str| Diagnostic::error(format!("{} is not a name: {why}", quote(name)));
    match name {
        "0" => Err(refusal("HDL has no numbers").help("write `false`")),
        "1" => Err(refusal("HDL has no numbers").help("write `true`, which sets every bit that it is connected to")),
        "" => Err(Diagnostic::error("there is no name before this bracket").help("take out the blank")),
        _ if name.contains('_') => {
            Err(refusal("the official simulator allows no `_`").help(format!("write {}", quote(&camel_case(name)))))
        }
        _ if name.starts_with(|first: char| first.is_ascii_digit() || "-.".contains(first)) => {
            Err(refusal("it must begin with a letter"))
        }
        _ if edition == Edition::Web && !name.chars().all(|it| it.is_alphabetic() || it.is_ascii_digit()) => {
            Err(refusal("the web IDE allows only letters and digits"))
        }
        _ => Ok(()),
    }
}

fn camel_case(name: &str) -> String {
    let mut pieces = name.split('_').filter(|piece| !piece.is_empty());
    let first = pieces.next().unwrap_or("pin").to_owned();
    pieces.fold(first, |joined, piece| {
        let (initial, rest) = piece.split_at(piece.ceil_char_boundary(1));
        joined + &initial.to_uppercase() + rest
    })
}

/// `in` or `in[16]`.
pub(super) fn pin(word: &str, edition: Edition) -> Result<(&str, usize), Diagnostic> {
    let (name, inside) = split(word, edition)?;
    match inside.map(str::parse) {
        None => Ok((name, 1)),
        Some(Ok(width @ 1..=WIDEST)) => Ok((name, width)),
        Some(_) => Err(
            Diagnostic::error(format!("{} has no width from 1 to {WIDEST}", quote(word))).help(format!(
                "for example: `{name}[16]`. A wider bus is written as several pins"
            )),
        ),
    }
}

/// Both official simulators load such a pin.
pub(super) fn is_too_wide(pin: &str) -> bool {
    let width = pin
        .split(['[', ']'])
        .nth(1)
        .and_then(|inside| inside.parse::<usize>().ok());
    width.is_some_and(|width| width > WIDEST)
}

/// `in`, `in[3]` or `in[0..7]`.
pub(super) fn slice(word: &str, edition: Edition) -> Result<(&str, Option<Bits>), Diagnostic> {
    let (name, Some(inside)) = split(word, edition)? else {
        return Ok((word, None));
    };
    let (low, high) = inside.split_once("..").unwrap_or((inside, inside));
    match (low.parse::<u16>(), high.parse::<u16>()) {
        (Ok(low), Ok(high)) if low <= high => Ok((name, Some((low.into(), high.into())))),
        (Ok(low), Ok(high)) => Err(Diagnostic::error(format!("{} has its higher bit first", quote(word)))
            .help(format!("write `{name}[{high}..{low}]`; bit 0 is the lowest"))),
        _ => Err(Diagnostic::error(format!("{} names no bits", quote(word)))
            .help(format!("one bit is `{name}[3]`, and several are `{name}[0..7]`"))),
    }
}

/// The name, and what stands in the brackets after it.
fn split(word: &str, edition: Edition) -> Result<(&str, Option<&str>), Diagnostic> {
    let Some((name, rest)) = word.split_once('[') else {
        return check_name(word, edition).map(|()| (word, None));
    };
    check_name(name, edition)?;
    let (inside, _) = rest
        .split_once(']')
        .ok_or_else(|| Diagnostic::error(format!("{} lacks its `]`", quote(word))))?;
    Ok((name, Some(inside)))
}

/// The official simulator passes over what follows a `]`.
pub(super) fn dropped_tail(word: &str) -> Option<Diagnostic> {
    let (_, tail) = word.split_once('[')?.1.split_once(']')?;
    let message = || format!("{} after the bracket has no effect", quote(tail));
    (!tail.is_empty()).then(|| Diagnostic::new(Severity::Advice, message()))
}
