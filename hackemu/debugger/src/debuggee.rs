//! What the debugger needs of a machine beyond running it.

use hack_hardware::Computer;
use hack_machine::{Cpu, Machine, Vm, writes_m};

pub(crate) trait Debuggee: Machine {
    fn registers(&self) -> Vec<(&'static str, u16)> {
        Vec::new()
    }

    /// The cell that the next step writes, if that is known. Where it is not, only a change counts as a write.
    fn next_write(&self) -> Option<u16> {
        None
    }
}

impl Debuggee for Cpu {
    fn registers(&self) -> Vec<(&'static str, u16)> {
        vec![("PC", self.state().pc), ("A", self.state().a), ("D", self.state().d)]
    }

    fn next_write(&self) -> Option<u16> {
        let word = *self.program()?.words().get(self.position())?;
        writes_m(word).then_some(self.state().a)
    }
}

impl Debuggee for Vm {}

impl Debuggee for Computer {
    fn registers(&self) -> Vec<(&'static str, u16)> {
        Computer::registers(self)
    }
}
