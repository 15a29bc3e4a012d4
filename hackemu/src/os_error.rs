//! Calls of `Sys.error`, by which the OS gives up.

use assembler::memory::ARG;

use crate::Machine;

/// The position at which the function begins.
pub fn entry(machine: &impl Machine) -> Option<usize> {
    machine.function_entry("Sys.error")
}

/// The argument, for a machine that stands at the [`entry`]. Optimised code keeps it in no known place.
pub fn code(machine: &impl Machine) -> Option<i16> {
    let ram = machine.ram();
    machine.has_frames().then(|| ram.get(usize::from(ram[usize::from(ARG)])).map_or(0, |&code| code as i16))
}

pub fn describe(code: i16) -> String {
    format!("Sys.error({code}){}", jackc::os::error_meaning(code).map(|it| format!(": {it}")).unwrap_or_default())
}
