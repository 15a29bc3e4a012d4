//! Runs someone else's tool, with limits on its time and its output. Its children end with it.

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::Command;
use std::str::FromStr;
use std::time::Duration;

pub use hack_process::{Ending, Finished, MOST_OUTPUT};

/// A command line, split into words as a shell would. No shell runs it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CommandLine(hack_process::CommandLine);

impl CommandLine {
    /// The first word is the command.
    pub fn new(words: Vec<String>) -> Self {
        Self(hack_process::CommandLine::new(words))
    }

    pub fn words(&self) -> &[String] {
        self.0.words()
    }

    /// The words with `path` in place of each `{}`, or after them if there is none.
    pub fn with_path(&self, path: &Path) -> Vec<OsString> {
        self.0.with_path(path)
    }

    #[doc(hidden)]
    pub fn inner(&self) -> &hack_process::CommandLine {
        &self.0
    }
}

impl FromStr for CommandLine {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        text.parse().map(Self)
    }
}

/// Fails only if the command cannot be started.
pub fn run(command: Command, time_limit: Duration) -> io::Result<Finished> {
    hack_process::run(command, time_limit)
}
