//! What one word may be: a name, a pin with its width, or a pin with some of its bits.

use hack_source::{Diagnostic, Severity, Source, Span, quote};

use super::tree::{Bits, beginning};
use crate::{Edition, codes};

/// The most bits of a pin.
pub(crate) const WIDEST: usize = 16;

pub(super) struct Written<'a> {
    /// Without blanks and comments.
    pub(super) text: &'a str,
    pub(super) source: &'a Source,
    pub(super) span: Span,
    pub(super) edition: Edition,
}

impl Written<'_> {
    /// What comes before any bracket.
    pub(super) fn name(&self) -> &str {
        self.text.split_once('[').map_or(self.text, |(name, _)| name)
    }

    /// The word begins with `name`.
    pub(super) fn check_name(&self, name: &str) -> Result<(), Diagnostic> {
        let refusal = |why: &str| codes::BAD_NAME.error(format!("{} is not a name: {why}", quote(name)));
        let instead = |why: &str, right: &str, remark: &str| {
            let error = refusal(why).help(format!("write {}{remark}", quote(right)));
            error.fixed_by(self.source, beginning(self.span, name), right)
        };
        Err(match name {
            "0" => instead("HDL has no numbers", "false", ""),
            "1" => instead(
                "HDL has no numbers",
                "true",
                ", which sets every bit that it is connected to",
            ),
            "" => codes::BAD_BRACKETS
                .error("there is no name before this bracket")
                .help("take out the blank"),
            _ if name.contains('_') => instead("the official simulator allows no `_`", &camel_case(name), ""),
            _ if name.starts_with(|first: char| first.is_ascii_digit() || "-.".contains(first)) => {
                refusal("it must begin with a letter")
            }
            _ if self.edition == Edition::Web && !name.chars().all(|it| it.is_alphabetic() || it.is_ascii_digit()) => {
                refusal("the web IDE allows only letters and digits")
            }
            _ => return Ok(()),
        })
    }

    /// Of `in` or `in[16]`.
    pub(super) fn width(&self) -> Result<usize, Diagnostic> {
        match self.in_brackets()?.map(str::parse) {
            None => Ok(1),
            Some(Ok(width @ 1..=WIDEST)) => Ok(width),
            Some(_) => {
                let help = format!(
                    "for example: `{}[16]`. A wider bus is written as several pins",
                    self.name()
                );
                Err(self
                    .bad_brackets(&format!("has no width from 1 to {WIDEST}"))
                    .help(help))
            }
        }
    }

    /// Of `in`, `in[3]` or `in[0..7]`.
    pub(super) fn bits(&self) -> Result<Option<Bits>, Diagnostic> {
        let Some(inside) = self.in_brackets()? else {
            return Ok(None);
        };
        let name = self.name();
        let (low, high) = inside.split_once("..").unwrap_or((inside, inside));
        match (low.parse::<u16>(), high.parse::<u16>()) {
            (Ok(low), Ok(high)) if low <= high => Ok(Some((low.into(), high.into()))),
            (Ok(low), Ok(high)) => {
                let right = format!("{name}[{high}..{low}]");
                let error = self
                    .bad_brackets("has its higher bit first")
                    .help(format!("write `{right}`; bit 0 is the lowest"));
                Err(error.fixed_by(self.source, self.span, right))
            }
            _ => Err(self
                .bad_brackets("names no bits")
                .help(format!("one bit is `{name}[3]`, and several are `{name}[0..7]`"))),
        }
    }

    fn in_brackets(&self) -> Result<Option<&str>, Diagnostic> {
        self.check_name(self.name())?;
        let Some((_, rest)) = self.text.split_once('[') else {
            return Ok(None);
        };
        if let Some((inside, _)) = rest.split_once(']') {
            return Ok(Some(inside));
        }
        let error = self.bad_brackets("lacks its `]`");
        if rest.ends_with(|last: char| last.is_ascii_digit()) {
            return Err(error.fixed_by(self.source, self.span, format!("{}]", self.text)));
        }
        Err(error)
    }

    /// The desktop simulator passes over what follows a `]`.
    pub(super) fn dropped_tail(&self) -> Option<Diagnostic> {
        let (_, tail) = self.text.split_once('[')?.1.split_once(']')?;
        let message = || format!("{} after the bracket has no effect", quote(tail));
        let is_dropped = !tail.is_empty() && self.edition == Edition::Desktop;
        is_dropped.then(|| Diagnostic::new(Severity::Advice, message()).coded(codes::BAD_BRACKETS))
    }

    fn bad_brackets(&self, fault: &str) -> Diagnostic {
        codes::BAD_BRACKETS.error(format!("{} {fault}", quote(self.text)))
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

/// Both official simulators load such a pin.
pub(super) fn is_too_wide(pin: &str) -> bool {
    let width = pin
        .split(['[', ']'])
        .nth(1)
        .and_then(|inside| inside.parse::<usize>().ok());
    width.is_some_and(|width| width > WIDEST)
}
