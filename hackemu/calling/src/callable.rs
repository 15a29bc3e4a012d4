//! What is asked of a tool, whatever runs it.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hack_process::Ran;

use crate::invocation::{Invocation, Order};

/// Turns files and arguments into files and printed text. Its methods fail only if the fault is not the tool's.
pub trait Callable: Sync {
    /// Lays the order out in an empty folder of its choice, and carries it out.
    fn run(&self, order: Order) -> io::Result<Run>;

    /// What the tool and its author say on how to call it.
    fn usage(&self) -> io::Result<String>;

    /// Whether the user has said where among its arguments the path goes, which leaves no other way to tell it.
    fn takes_only_arguments(&self) -> bool {
        false
    }
}

/// What a tool has done.
pub struct Run {
    pub invocation: Invocation,
    /// The command with its arguments.
    pub words: Vec<OsString>,
    pub ran: Ran,
    /// The files that it has made or changed, sorted.
    pub written: Vec<PathBuf>,
    /// Reads one of those. Few are read, since a tool may write any number.
    pub read: Reader,
}

type Reader = Box<dyn Fn(&Path) -> io::Result<Vec<u8>>>;

/// A tool of any type.
pub type Shared = Arc<dyn Callable + Send>;

impl Callable for Shared {
    fn run(&self, order: Order) -> io::Result<Run> {
        self.as_ref().run(order)
    }

    fn usage(&self) -> io::Result<String> {
        self.as_ref().usage()
    }

    fn takes_only_arguments(&self) -> bool {
        self.as_ref().takes_only_arguments()
    }
}
