//! Runs what a student's compiler has written.

use hack_calling::samples::class_of;
use hack_machine::idle::run_until_idle;
use hack_machine::{Machine, Vm, codes, os_error, with_callers};
use hack_source::{Diagnostic, Failed, Report, Source};

use super::heap;

/// A VM emulator with the classes of some VM code, further sources and the built-in OS.
pub fn machine(vm_code: &str, others: &[Source], report: &mut Report) -> Result<Vm, Failed> {
    let mut sources = [&split_by_class(vm_code), others].concat();
    // This class calls the OS, so a program that calls none of it still gets a `Sys.halt` to end in.
    if !sources.iter().any(|source| source.stem() == "Memory") {
        sources.push(heap::MEMORY.clone());
    }
    let mut vm = Vm::new(Default::default());
    vm.load(vmtranslator::vm::link(&sources, &Default::default(), report)?);
    vm.bootstrap();
    Ok(vm)
}

/// A compiler's files from their text in a row. Each class has its own statics, so it needs its own file.
fn split_by_class(vm_code: &str) -> Vec<Source> {
    let mut files: Vec<(&str, String)> = Vec::new();
    let mut class = vm_code.lines().find_map(class_of).unwrap_or("Main");
    for line in vm_code.lines() {
        class = class_of(line).unwrap_or(class);
        match files.iter_mut().rfind(|(name, _)| *name == class) {
            Some((_, text)) => *text += &format!("{line}\n"),
            None => files.push((class, format!("{line}\n"))),
        }
    }
    files
        .into_iter()
        .map(|(class, text)| Source::new(format!("{class}.vm"), text))
        .collect()
}

pub enum Ending {
    Halted,
    /// It reads the keyboard. In a recording, the keys have run out.
    WantsKey,
    OutOfSteps,
    Fault(Diagnostic),
}

impl Ending {
    pub fn describe(&self) -> String {
        match self {
            Self::Halted => "comes to its end".into(),
            Self::WantsKey => "waits for more keys".into(),
            Self::OutOfSteps => "does not come to its end".into(),
            Self::Fault(error) => format!("is stopped: {}", error.message()),
        }
    }
}

/// Runs until the clock reads `end`, at most.
pub fn run_until_stop(vm: &mut Vm, end: u64) -> Ending {
    let [halt, error, key] = ["Sys.halt", "Sys.error", "Keyboard.keyPressed"].map(|name| vm.function_entry(name));
    vm.set_breakpoints(&Vec::from_iter([halt, error, key].into_iter().flatten()));
    let stopped = |error: Diagnostic, vm: &Vm| Ending::Fault(with_callers(error, &vm.callers()));
    // Most keys are read soon, and a look for an idle loop costs more than these steps.
    let soon = end.saturating_sub(vm.time()).min(100_000);
    match vm
        .run(soon)
        .and_then(|()| run_until_idle(vm, end.saturating_sub(vm.time())))
    {
        Ok(_) if let Some(error) = os_error::missing_function(vm) => stopped(error, vm),
        Ok(_) if vm.is_at_end() => Ending::Halted,
        Ok(_) => Ending::OutOfSteps,
        Err(fault) if !fault.is_breakpoint => Ending::Fault(fault.diagnostic),
        Err(_) if Some(vm.position()) == halt => Ending::Halted,
        Err(_) if Some(vm.position()) == key => Ending::WantsKey,
        Err(_) => stopped(
            codes::OS_ERROR.error(os_error::describe(os_error::code(vm).unwrap_or(0))),
            vm,
        ),
    }
}
