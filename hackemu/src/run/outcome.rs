//! What came of a run.

use hack_machine::Ram;
use hack_source::Diagnostic;

pub struct Run {
    pub ending: Ending,
    /// The steps that were taken, and what one is called.
    pub time: u64,
    pub step: &'static str,
    pub ram: Box<Ram>,
    /// What is on the screen, if the plan asks.
    pub text: Option<String>,
    /// After an error, where the VM emulator stops the same program.
    pub likely_cause: Option<Diagnostic>,
}

/// A `time` is that from which the program was idle.
#[derive(Debug)]
pub enum Ending {
    /// It has run past its last instruction.
    Finished {
        time: u64,
    },
    /// It is in a loop that changes nothing.
    Halted {
        time: u64,
        waits_for_key: bool,
    },
    Limit,
    Fault(Diagnostic),
    /// It has called `Sys.error`. Optimised code does not show with which code.
    OsError {
        code: Option<i16>,
        diagnostic: Diagnostic,
    },
}

impl Ending {
    pub fn error(&self) -> Option<&Diagnostic> {
        match self {
            Self::Fault(diagnostic) | Self::OsError { diagnostic, .. } => Some(diagnostic),
            Self::Finished { .. } | Self::Halted { .. } | Self::Limit => None,
        }
    }

    pub fn halted_at(&self) -> Option<u64> {
        match self {
            Self::Finished { time } | Self::Halted { time, .. } => Some(*time),
            Self::Limit | Self::Fault(_) | Self::OsError { .. } => None,
        }
    }
}
