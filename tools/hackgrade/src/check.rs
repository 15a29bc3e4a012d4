//! Tests someone's tool, and boils each failure down to a few lines.
//!
//! The checks run here on all cores, and on a tool that may be a process.

use std::sync::Arc;
use std::time::Duration;

use hack_calling::process::OwnTool;
pub use hack_check::{CheckOptions, Checked, Finding, Input, Tool};
use hack_check::{Learning, Workers};
use hack_process::CommandLine;
use rayon::prelude::*;

pub fn check_assembler(tool: &dyn Tool, options: &CheckOptions) -> Checked {
    hack_check::check_assembler(tool, options, &AllCores)
}

pub fn check_translator(tool: &dyn Tool, options: &CheckOptions) -> Checked {
    hack_check::check_translator(tool, options, &AllCores)
}

pub fn check_analyzer(tool: &dyn Tool, options: &CheckOptions) -> Checked {
    hack_check::check_analyzer(tool, options, &AllCores)
}

pub fn check_compiler(tool: &dyn Tool, options: &CheckOptions) -> Checked {
    hack_check::check_compiler(tool, options, &AllCores)
}

struct AllCores;

impl Workers for AllCores {
    fn map<T: Sync, R: Send>(&self, items: &[T], work: impl Fn(&T) -> R + Sync + Send) -> Vec<R> {
        items.par_iter().map(work).collect()
    }
}

/// A command, run on files in a temporary folder.
pub struct External {
    pub command: CommandLine,
    pub time_limit: Duration,
}

impl External {
    /// The same tool, which finds out only once how the command wants to be called.
    pub fn learning(&self) -> impl Tool + use<> {
        Learning::new(Arc::new(OwnTool::new(self.command.clone(), self.time_limit)))
    }
}

impl Tool for External {
    fn run(&self, input: Input) -> Result<String, String> {
        self.learning().run(input)
    }
}
