//! What the toolchain's own tests share.

use std::io::Write;
use std::ops::Range;

/// The seeds of a property test. `HACK_SEEDS` asks for another count, and `HACK_FIRST_SEED` for another start.
pub fn seeds(usual_count: u64) -> Range<u64> {
    let first = number("HACK_FIRST_SEED").unwrap_or(0);
    first..first + number("HACK_SEEDS").unwrap_or(usual_count)
}

/// Hands on `is_there`. If the thing is missing, says that the test is skipped for want of it.
pub fn has(thing: &str, is_there: bool) -> bool {
    if !is_there {
        let thread = std::thread::current();
        let test = thread.name().unwrap_or("a test");
        // Unlike `eprintln!`, this is not captured with the output of a test that passes.
        let line = format!("SKIPPED, in whole or in part: {test} needs {thing}\n");
        _ = std::io::stderr().write_all(line.as_bytes());
    }
    is_there
}

fn number(variable: &str) -> Option<u64> {
    let text = std::env::var(variable).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("{variable} is not a number")))
}
