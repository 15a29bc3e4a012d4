//! What starts a tool.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::run::run_apart;
use crate::{Call, CommandLine, Ran, Scratch};

pub trait Launcher: Sync {
    fn command(&self) -> &CommandLine;

    /// The folder in which the command is meant to be run.
    fn home(&self) -> &Path;

    /// The folder around the home, if that is a private copy. A result may then be taken from there.
    fn private_copy(&self) -> Option<&Path> {
        None
    }

    /// What its author has written on how to call it, apart from what the tool prints itself.
    fn manual(&self) -> &str {
        ""
    }

    /// Adds what the tool counts on finding in and beside the folder of its inputs.
    fn furnish(&self, _inputs: &Path) {}

    /// The tool may write in `scratch`, where `inputs` lies. Fails if the fault is not the tool's.
    fn launch(&self, call: Call, scratch: &Path, inputs: &Path) -> io::Result<Ran>;
}

/// The user's own tool, which runs in the current folder and with the user's rights.
pub struct OwnTool {
    command: CommandLine,
    home: PathBuf,
    time_limit: Duration,
}

impl OwnTool {
    pub fn new(command: CommandLine, time_limit: Duration) -> Self {
        Self {
            command,
            home: std::env::current_dir().unwrap_or_else(|_| ".".into()),
            time_limit,
        }
    }
}

impl Launcher for OwnTool {
    fn command(&self) -> &CommandLine {
        &self.command
    }

    fn home(&self) -> &Path {
        &self.home
    }

    fn launch(&self, call: Call, _scratch: &Path, _inputs: &Path) -> io::Result<Ran> {
        let private = Scratch::new()?;
        run_apart(call.command(), call.input_kept_in(private.path())?, self.time_limit).map_err(|error| {
            let name = &self.command.words()[0];
            io::Error::other(format!(
                "cannot start `{name}`: {}",
                self.command.why_not_started(&error)
            ))
        })
    }
}
