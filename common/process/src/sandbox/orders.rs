//! What the grader and its warden tell each other.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// Time spent waiting for a processor does not count, but a run is given up after so many times its limit.
pub(super) const PATIENCE: u32 = 5;

/// For each run of a command.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Limits {
    pub seconds: u32,
    pub memory_mb: u32,
    /// Threads count too.
    pub processes: u32,
    pub disk_mb: u32,
}

/// What a warden is told.
#[derive(Deserialize, Serialize)]
pub(super) struct Orders {
    /// The version of Landlock. With 0 the file system is open.
    pub(super) landlock: u8,
    pub(super) readable: Vec<PathBuf>,
    pub(super) writable: Vec<PathBuf>,
    /// The process to outlive by no more than a moment. It may be gone before the warden can ask for its parent.
    pub(super) grader: u32,
    pub(super) limits: Limits,
    /// Where to say how the command ended, unless it exited. The command cannot write there.
    pub(super) verdict: PathBuf,
}

#[derive(Deserialize, Serialize)]
pub(super) enum Verdict {
    OutOfTime,
    OverLimit(String),
    Failed(String),
    /// The machine or the sandbox has failed the command.
    NotItsFault(String),
}
