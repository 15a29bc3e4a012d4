//! Numbers as either assembler reads them.

use crate::quoted::{codes, unquoted};

/// Decimal, `0x` or `#` for hex, `0b`, a leading 0 for octal, or a character. Ontko's negative hex is `0x-3`,
/// and goJASM takes `1_000`.
pub(crate) fn number(text: &str) -> Option<i64> {
    if text.starts_with('\'') {
        return character(text);
    }
    let (sign, digits) = match text.strip_prefix('-') {
        Some(digits) => (-1, digits),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    };
    if digits.split('_').any(str::is_empty) {
        return None;
    }
    let lower = digits.replace('_', "").to_ascii_lowercase();
    let bases = [("0x", 16), ("#", 16), ("0b", 2), ("0o", 8), ("0", 8), ("", 10)];
    let in_base = |(prefix, base)| Some((lower.strip_prefix(prefix).filter(|rest| !rest.is_empty())?, base));
    let (digits, base) = bases.into_iter().find_map(in_base)?;
    i64::from_str_radix(digits, base).ok()?.checked_mul(sign)
}

/// The closing quote may be missing.
fn character(quoted: &str) -> Option<i64> {
    let mut characters = quoted[1..].chars();
    let code = match (characters.next()?, characters.as_str()) {
        (character, "" | "'") => character.into(),
        ('\\', rest) if rest.ends_with('\'') => match Vec::from_iter(codes(&unquoted(quoted)?))[..] {
            [code] => code,
            _ => return None,
        },
        _ => return None,
    };
    Some(code.into())
}
