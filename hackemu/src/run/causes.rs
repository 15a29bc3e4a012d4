//! Says why a run has ended badly, in terms of the user's own code.

use std::path::Path;

use hack_machine::idle::run_until_idle;
use hack_machine::{Machine, Vm, build, codes, os_error, with_callers};
use hack_script::Fault;
use hack_source::files::{Files, folder_of, has_extension};
use hack_source::{Diagnostic, Report};

use super::outcome::Ending;
use super::plan::RunPlan;

/// How long the VM emulator is given to come to the same point.
const LONGEST_REPLAY: u64 = 2_000_000_000;

/// Where a program comes from.
#[derive(Clone, Copy)]
pub(super) struct Project<'a> {
    pub(super) files: &'a dyn Files,
    pub(super) path: &'a Path,
}

/// Makes the machine stop at `Sys.error`.
pub(super) fn watch(machine: &mut impl Machine) {
    let entry = os_error::entry(machine);
    machine.set_breakpoints(entry.as_slice());
}

/// For a call of `Sys.error`, seen as that function begins.
pub(super) fn os_error(machine: &impl Machine, project: Project) -> Ending {
    let Some(code) = os_error::code(machine) else {
        let error = codes::OS_ERROR
            .error("the program called `Sys.error`")
            .help("optimised code has no frames to show; run it with `--vm` to see the code and the calls");
        return Ending::OsError {
            code: None,
            diagnostic: error,
        };
    };
    Ending::OsError {
        code: Some(code),
        diagnostic: at_own_call(codes::OS_ERROR.error(os_error::describe(code)), machine, project),
    }
}

/// For a program that has halted, an error if it did so in the stand-in for a function that it lacks.
pub(super) fn missing_function(machine: &impl Machine, project: Project) -> Option<Diagnostic> {
    Some(at_own_call(os_error::missing_function(machine)?, machine, project))
}

/// Points at the innermost call that is the user's own, rather than the OS's.
fn at_own_call(mut error: Diagnostic, machine: &impl Machine, project: Project) -> Diagnostic {
    let Project { files, path: program } = project;
    let folder = if files.is_folder(program) {
        program
    } else {
        folder_of(program)
    };
    let listed = files.list(folder).unwrap_or_default();
    let callers = machine.callers();
    let own = callers
        .iter()
        .filter(|call| !os_error::is_in_os(call))
        .chain(&callers)
        .find_map(|call| {
            let (file, line) = os_error::written_at(call);
            let source = files.load(listed.iter().find(|path| path.ends_with(file))?).ok()?;
            Some((source.code_on_line(line)?, source))
        });
    match own {
        Some((_, source)) if has_extension(program, "asm") && files.is_newer(source.path(), program) => {
            error = error.note(format!("{} has changed since it was translated", source.file_name()));
        }
        Some((span, source)) => error = error.at(&source, span),
        None => {}
    }
    with_callers(error, &callers)
}

/// Where the VM emulator stops. Without keys a program does the same on every machine, and that one has frames, and
/// notices a null pointer or a full stack at once.
pub(super) fn replay(project: Project, plan: &RunPlan) -> Option<(Vm, Fault)> {
    let mut vm = build::ready_vm(project.files, project.path, &plan.setup.translation, &mut Report::new()).ok()?;
    plan.preset(&mut vm);
    watch(&mut vm);
    let fault = run_until_idle(&mut vm, LONGEST_REPLAY).err()?;
    Some((vm, fault))
}
