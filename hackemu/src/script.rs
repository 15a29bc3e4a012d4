//! The course's test scripts, in both editions.

use std::path::PathBuf;

use hack_hardware::script as hardware;
use hack_machine::scripts::{self, LANGUAGE};
pub use hack_machine::scripts::{Edition, Settings, Target};
use hack_machine::{Cpu, Vm};
use hack_script::Fault;
pub use hack_script::{Limits, Mismatch, Outcome, Verdict};
use hack_source::files::Files;
use hack_source::{Report, Source};

/// A script for one of the Hack machines.
#[derive(Clone, Debug)]
pub struct Script(hack_script::Script);

impl Script {
    /// Reports every syntax error. The fault that is returned is the first of them.
    pub fn parse(source: &Source, report: &mut Report) -> Result<Self, Fault> {
        let script = hack_script::Script::parse(source, &LANGUAGE, report)?;
        if scripts::target(&script) == Target::Hardware {
            return hack_script::Script::parse(source, &hardware::LANGUAGE, report).map(Self);
        }
        Ok(Self(script))
    }

    /// Runs the script on the machine that it is for. Nothing is written: the outcome holds the `.out` files.
    pub fn run(&self, files: &dyn Files, settings: &Settings, report: &mut Report) -> Outcome {
        match self.target() {
            Target::Hardware => hardware::run(&self.0, files, settings, report),
            Target::Vm => {
                let mut vm = Vm::with_options(settings.cpu);
                scripts::run(&self.0, &mut vm, &mut |_| {}, files, settings, report)
            }
            _ => {
                let mut cpu = Cpu::new(settings.cpu);
                scripts::run(&self.0, &mut cpu, &mut |_| {}, files, settings, report)
            }
        }
    }

    #[doc(hidden)]
    pub fn inner(&self) -> &hack_script::Script {
        &self.0
    }

    pub fn source(&self) -> &Source {
        self.0.source()
    }

    pub fn target(&self) -> Target {
        scripts::target(&self.0)
    }

    /// Whether the script comes to a `repeat` without a count, with no `!` to stop it.
    pub fn never_ends(&self) -> bool {
        self.0.never_ends()
    }

    /// The names of the `.cmp` files.
    pub fn comparisons(&self) -> Vec<&str> {
        self.0.comparisons().collect()
    }

    pub(crate) fn is_foreign(&self, files: &dyn Files) -> bool {
        self.0.step_command().is_none() && self.0.is_foreign(&["asm", "hack", "vm", "jack", "hdl"], files)
    }

    /// The words of RAM that the script sets before its first step.
    pub fn setup(&self) -> Vec<(u16, i16)> {
        scripts::setup(&self.0)
    }

    /// The files and folders that the script loads, whether they exist or not.
    pub fn programs(&self, files: &dyn Files) -> Vec<PathBuf> {
        scripts::programs(&self.0, files)
    }
}
