//! Explains a call of `Sys.error`.

use std::path::Path;

use hack_source::files::{Disk, Files, folder_of};
use hack_source::{Diagnostic, Report};
use hackemu::idle::run_until_idle;
use hackemu::{Machine, build, os_error};

use crate::flags::InputFlags;

/// How long the VM emulator is given to come to the same call.
const LONGEST_REPLAY: u64 = 2_000_000_000;

/// A call of `Sys.error`, seen as that function begins.
pub(super) struct OsError {
    pub(super) code: Option<i16>,
    pub(super) diagnostic: Diagnostic,
}

/// Makes the machine stop there.
pub(super) fn watch(machine: &mut impl Machine) {
    let entry = os_error::entry(machine);
    machine.set_breakpoints(entry.as_slice());
}

/// `program` is the path that the machine's program came from.
pub(super) fn explain(machine: &impl Machine, program: &Path) -> OsError {
    let Some(code) = os_error::code(machine) else {
        let error = Diagnostic::error("the program called `Sys.error`")
            .help("optimised code has no frames to show; run it with `--vm` to see the code and the calls");
        return OsError { code: None, diagnostic: error };
    };
    let mut error = Diagnostic::error(os_error::describe(code));
    // The innermost call that is the user's own, rather than the OS's.
    let folder = if program.is_dir() { program } else { folder_of(program) };
    let callers = machine.callers();
    let own = callers
        .iter()
        .filter(|call| !jackc::os::CLASSES.iter().any(|class| call.file == format!("{class}.vm")))
        .chain(&callers)
        .find_map(|call| {
            let (file, line) = call.jack.clone().unwrap_or((call.file.clone(), call.line));
            let source = Disk.load(&folder.join(file)).ok()?;
            Some((source.code_on_line(line)?, source))
        });
    if let Some((span, source)) = own {
        error = error.at(&source, span);
    }
    OsError { code: Some(code), diagnostic: hackemu::with_callers(error, &callers) }
}

/// Without keys a program does the same on every machine, so the VM emulator can show what optimised code cannot.
pub(super) fn replay(program: &Path, options: &vmtranslator::Options, inputs: &InputFlags) -> Option<OsError> {
    let mut vm = build::ready_vm(&Disk, program, options, &mut Report::new()).ok()?;
    inputs.apply(&mut vm);
    watch(&mut vm);
    run_until_idle(&mut vm, LONGEST_REPLAY).err().filter(|fault| fault.is_breakpoint).map(|_| explain(&vm, program))
}
