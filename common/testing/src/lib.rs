//! What the toolchain's own tests share.

use std::ops::Range;

/// The seeds of a property test. `HACK_SEEDS` asks for another count, and `HACK_FIRST_SEED` for another start.
pub fn seeds(usual_count: u64) -> Range<u64> {
    let first = number("HACK_FIRST_SEED").unwrap_or(0);
    first..first + number("HACK_SEEDS").unwrap_or(usual_count)
}

fn number(variable: &str) -> Option<u64> {
    let text = std::env::var(variable).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("{variable} is not a number")))
}
