//! What has come of trying one candidate.

use crate::grade::Grading;

pub(super) enum Trial {
    /// A program came out of it for some test.
    Works(Grading),
    /// None did, or it ended with an error on every test and passed none. With the reason.
    Fails(Grading, String),
    /// The grading machine lacks something.
    Lacks(String),
    /// A Makefile that builds something else.
    NoTool,
}

/// A trial, and how far it came.
pub(super) struct Progress {
    pub(super) trial: Trial,
    pub(super) stage: Stage,
    /// What was said where the build failed, or where no program came out.
    pub(super) log: String,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    NotStarted,
    BuildFailed,
    /// So many tests got a program out of it.
    Ran(usize),
}
