//! How a script ended.

use std::path::PathBuf;

use hack_source::printable;

use crate::machine::Fault;
use crate::mismatch::Mismatch;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    pub verdict: Verdict,
    /// Each `.out` file that the script named, with its contents.
    pub outputs: Vec<(PathBuf, String)>,
    /// The cycles or other steps that the script asked for.
    pub steps: u64,
    /// The size of the program that was loaded last, on a machine with a ROM.
    pub words: Option<usize>,
    /// How many rows of values matched the `.cmp` file, and how many it has. Headers are not counted.
    pub rows: (usize, usize),
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// It ended, and all of its output matched.
    Matched,
    /// It ended, and had nothing to compare to.
    Ended,
    /// It reached a `!`.
    Stopped,
    Mismatch(Box<Mismatch>),
    /// The script or its program is malformed or missing.
    BadInput(Fault),
    /// The program did what no machine can.
    Fault(Fault),
    /// One of the [`crate::Limits`] was reached.
    Limit(Fault),
}

impl Verdict {
    pub fn is_success(&self) -> bool {
        matches!(self, Self::Matched | Self::Ended | Self::Stopped)
    }

    /// For a caller that has found a better cause. The last instruction to touch a cell is mostly innocent.
    #[doc(hidden)]
    pub fn drop_last_writes(&mut self) {
        if let Self::Mismatch(mismatch) = self
            && mismatch.steps_needed.is_none()
        {
            mismatch.causes.clear();
        }
    }

    /// The line that the official tools print.
    pub fn summary(&self) -> String {
        match self {
            Self::Matched => "End of script - Comparison ended successfully".into(),
            Self::Ended => "End of script".into(),
            Self::Stopped => "Script reached a '!' terminator".into(),
            Self::Mismatch(mismatch) => format!("Comparison failure at line {}", mismatch.line),
            Self::BadInput(fault) | Self::Fault(fault) | Self::Limit(fault) => printable(&fault.summary),
        }
    }
}
