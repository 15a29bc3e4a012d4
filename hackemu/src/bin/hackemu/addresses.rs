//! RAM addresses and values on the command line.

use std::ops::RangeInclusive;

use assembler::memory::{KBD, PREDEFINED};
use hack_source::arguments::count;

fn number(text: &str) -> Option<i32> {
    let magnitude = |digits| i32::try_from(count(digits).ok()?).ok();
    match text.strip_prefix('-') {
        // `0,1` is a list, and not the number 1.
        _ if text.contains(',') => None,
        Some(digits) => Some(-magnitude(digits)?),
        None => magnitude(text),
    }
}

fn address(text: &str) -> Result<u16, String> {
    let named = PREDEFINED
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(text))
        .map(|&(_, address)| address);
    let address = named
        .or_else(|| number(text)?.try_into().ok())
        .filter(|&address| address <= KBD);
    address.ok_or_else(|| format!("an address is a number from 0 to {KBD}, or a name such as SP, R5 or SCREEN"))
}

pub(crate) fn setting(text: &str) -> Result<(u16, u16), String> {
    let (cell, value) = text.split_once('=').ok_or("expected ADDRESS=VALUE, as in 0=256")?;
    let value = number(value)
        .filter(|value| (-32768..=65535).contains(value))
        .ok_or("a value is a number from -32768 to 65535")?;
    Ok((address(cell)?, value as u16))
}

pub(crate) fn range(text: &str) -> Result<RangeInclusive<u16>, String> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    Some(address(first)?..=address(last)?)
        .filter(|range| !range.is_empty())
        .ok_or_else(|| "the lower address comes first".into())
}
