//! How a command ends, and the limits on what it prints.

use std::process::ExitStatus;

/// How much of each end of a tool's output is kept.
pub(super) const OUTPUT_KEPT: usize = 16 << 10;
/// How much a tool may print.
pub const MOST_OUTPUT: u64 = 64 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    Exited(ExitStatus),
    OutOfTime,
    TooMuchOutput,
}
