//! How scripts write cycles and values. A counterexample is written so too.

pub(crate) const CYCLE: &str = "tick, tock";

/// Only a pin of 16 bits is ever negative.
pub(crate) fn signed(word: u16, width: usize) -> i64 {
    if width == 16 { (word as i16).into() } else { word.into() }
}
