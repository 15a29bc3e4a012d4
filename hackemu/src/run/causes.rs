//! Says why a run has ended badly, in terms of the user's own code.

use hack_machine::idle::run_until_idle;
use hack_machine::{Machine, Vm, build, os_error};
use hack_script::Fault;
use hack_source::files::{Disk, Files, folder_of, has_extension};
use hack_source::{Diagnostic, Report};

use super::Arguments;

/// How long the VM emulator is given to come to the same point.
const LONGEST_REPLAY: u64 = 2_000_000_000;

/// A call of `Sys.error`, seen as that function begins.
pub(super) struct OsError {
    pub(super) code: Option<i16>,
    pub(super) diagnostic: Diagnostic,
}

/// Makes the machine stop at `Sys.error`.
pub(super) fn watch(machine: &mut impl Machine) {
    let entry = os_error::entry(machine);
    machine.set_breakpoints(entry.as_slice());
}

pub(super) fn os_error(machine: &impl Machine, arguments: &Arguments) -> OsError {
    let Some(code) = os_error::code(machine) else {
        let error = Diagnostic::error("the program called `Sys.error`")
            .help("optimised code has no frames to show; run it with `--vm` to see the code and the calls");
        return OsError {
            code: None,
            diagnostic: error,
        };
    };
    OsError {
        code: Some(code),
        diagnostic: at_own_call(Diagnostic::error(os_error::describe(code)), machine, arguments),
    }
}

/// For a program that has halted, an error if it did so in the stand-in for a function that it lacks.
pub(super) fn missing_function(machine: &impl Machine, arguments: &Arguments) -> Option<Diagnostic> {
    Some(at_own_call(os_error::missing_function(machine)?, machine, arguments))
}

/// Points at the innermost call that is the user's own, rather than the OS's.
fn at_own_call(mut error: Diagnostic, machine: &impl Machine, arguments: &Arguments) -> Diagnostic {
    let program = &arguments.program;
    let folder = if program.is_dir() { program } else { folder_of(program) };
    let listed = arguments.game.files().list(folder).unwrap_or_default();
    let callers = machine.callers();
    let own = callers
        .iter()
        .filter(|call| !os_error::is_in_os(call))
        .chain(&callers)
        .find_map(|call| {
            let (file, line) = os_error::written_at(call);
            let source = Disk.load(listed.iter().find(|path| path.ends_with(file))?).ok()?;
            Some((source.code_on_line(line)?, source))
        });
    match own {
        Some((_, source)) if has_extension(program, "asm") && Disk.is_newer(source.path(), program) => {
            error = error.note(format!("{} has changed since it was translated", source.file_name()));
        }
        Some((span, source)) => error = error.at(&source, span),
        None => {}
    }
    hackemu::with_callers(error, &callers)
}

/// Where the VM emulator stops. Without keys a program does the same on every machine, and that one has frames, and
/// notices a null pointer or a full stack at once.
pub(super) fn replay(arguments: &Arguments, options: &vmtranslator::Options) -> Option<(Vm, Fault)> {
    let mut vm = build::ready_vm(arguments.game.files(), &arguments.program, options, &mut Report::new()).ok()?;
    arguments.inputs.apply(&mut vm);
    watch(&mut vm);
    let fault = run_until_idle(&mut vm, LONGEST_REPLAY).err()?;
    Some((vm, fault))
}
