//! Calls of `Sys.error`, by which the OS gives up, and of functions that are missing.

use assembler::memory::ARG;
use hack_script::Fault;
use hack_source::{Diagnostic, quote};
use vmtranslator::VmOrigin;

use crate::{Machine, codes, with_callers};

/// The position at which the function begins.
pub fn entry(machine: &impl Machine) -> Option<usize> {
    machine.function_entry("Sys.error")
}

/// The argument, for a machine that stands at the [`entry`]. Optimised code keeps it in no known place.
pub fn code(machine: &impl Machine) -> Option<i16> {
    let ram = machine.ram();
    machine.has_frames().then(|| {
        ram.get(usize::from(ram[usize::from(ARG)]))
            .map_or(0, |&code| code as i16)
    })
}

pub fn describe(code: i16) -> String {
    format!(
        "Sys.error({code}){}",
        jackc::os::error_meaning(code)
            .map(|it| format!(": {it}"))
            .unwrap_or_default()
    )
}

/// An error, if the machine has halted in the stand-in for a function that the program lacks.
pub fn missing_function(machine: &impl Machine) -> Option<Diagnostic> {
    let origin = machine.origin()?;
    let name = origin.missing_function()?;
    Some(codes::MISSING_FUNCTION.error(format!("the program called {}, which it lacks", quote(name))))
}

/// The same as a fault, with the call stack.
pub fn missing_function_fault(machine: &impl Machine) -> Option<Fault> {
    let error = with_callers(missing_function(machine)?, &machine.callers());
    Some(Fault::new(error.message().to_owned(), error))
}

/// The file and the line that the user wrote: the Jack, if that is known.
pub fn written_at(origin: &VmOrigin) -> (&str, usize) {
    origin
        .jack
        .as_ref()
        .map_or((&origin.file, origin.line), |(file, line)| (file, *line))
}

/// Whether a command belongs to a class of the OS, where a user's mistake only shows.
pub fn is_in_os(origin: &VmOrigin) -> bool {
    origin
        .file
        .strip_suffix(".vm")
        .is_some_and(|class| jackc::os::CLASSES.contains(&class))
}
