//! A tool that needs neither a disk nor a process.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

use hack_process::Ran;
use hack_source::files::{Files, Memory};

use crate::callable::{Callable, Run};
use crate::invocation::{Invocation, Order};

pub struct InMemory<F> {
    /// The command, for messages.
    name: String,
    /// What its author has written on how to call it.
    pub manual: String,
    work: F,
}

impl<F: Fn(&Invocation) -> Effect + Sync> InMemory<F> {
    pub fn new(name: &str, work: F) -> Self {
        Self {
            name: name.to_owned(),
            manual: String::new(),
            work,
        }
    }
}

/// What a tool writes and prints.
#[derive(Default)]
pub struct Effect {
    /// A path may be relative to the working folder.
    pub written: BTreeMap<PathBuf, Vec<u8>>,
    pub ran: Ran,
}

impl<F: Fn(&Invocation) -> Effect + Sync> Callable for InMemory<F> {
    fn run(&self, order: Order) -> io::Result<Run> {
        let invocation = order.laid_out(Path::new("/scratch"), Path::new("/tool"));
        let effect = (self.work)(&invocation);
        let mut files = Memory::new();
        let mut written = Vec::new();
        for (path, bytes) in effect.written {
            let path = invocation.folder.join(path);
            files = files.with(&path, bytes);
            written.push(path);
        }
        written.sort();
        let command = [&self.name].into_iter().chain(&invocation.options).map(OsString::from);
        Ok(Run {
            words: command.chain(invocation.arguments.clone()).collect(),
            invocation,
            ran: effect.ran,
            written,
            read: Box::new(move |path| files.read(path)),
        })
    }

    fn usage(&self) -> io::Result<String> {
        Ok(self.manual.clone())
    }
}
