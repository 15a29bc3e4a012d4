//! Runs a program by itself until it halts, and says why it has stopped.

mod causes;
mod outcome;
mod plan;

use std::path::Path;

use assembler::memory::KBD;
use hack_hardware::Computer;
use hack_machine::idle::{run_skipping, run_until_idle, waits_for_key};
use hack_machine::{Machine, build, codes};
use hack_script::Fault;
use hack_source::files::{Files, Tree, has_extension};
use hack_source::{Failed, Report};
use vmtranslator::project;

use self::causes::Project;
pub use self::outcome::{Ending, Run};
pub use self::plan::RunPlan;
use crate::keys::{self, KeyEvent};
use crate::text::Font;

/// Some seconds of work on the CPU's native engine.
const DEFAULT_LIMIT: u64 = 10_000_000_000;

/// The same on a computer of chips.
const CHIPS_LIMIT: u64 = 100_000_000;

const STEPS_AFTER_ERROR: u64 = 5_000_000;

/// Fails only on bad input. A program that goes wrong has an [`Ending`] that says so.
pub fn run(files: &dyn Files, path: &Path, plan: &RunPlan, report: &mut Report) -> Result<Run, Failed> {
    let setup = &plan.setup;
    if setup.translation.clock.is_some() && ["asm", "hack"].iter().any(|kind| has_extension(path, kind)) {
        report.add(codes::UNFIT_OPTION.warning("`--clock` cannot change a program that is translated already"));
    }
    let project = Project {
        files: if setup.subfolders { &Tree(files) } else { files },
        path,
    };
    if setup.on_vm {
        let mut vm = build::ready_vm(project.files, path, &setup.translation, report)?;
        vm.set_strict(setup.cpu.strict);
        return run_on(vm, project, plan, report);
    }
    let cpu = build::ready_cpu(project.files, path, &setup.translation, setup.cpu, report)?;
    if setup.chips.is_empty() {
        return run_on(cpu, project, plan, report);
    }
    let computer = Computer::new(cpu, files, &setup.chips, setup.edition, setup.every_gate, report)?;
    run_on(computer, project, plan, report)
}

fn run_on<M: Machine>(mut machine: M, project: Project, plan: &RunPlan, report: &mut Report) -> Result<Run, Failed> {
    let keys = match &plan.keys {
        Some(path) => keys::load(project.files, path, report)?,
        None => Vec::new(),
    };
    plan.preset(&mut machine);
    causes::watch(&mut machine);
    let played = play(&mut machine, &keys, plan);
    let replayed = (played.is_err() && machine.is_translated() && keys.is_empty())
        .then(|| causes::replay(project, plan))
        .flatten();
    let ending = match played {
        Ok(Some(time)) => {
            causes::missing_function(&machine, project).map_or_else(|| halt(&mut machine, time), Ending::Fault)
        }
        Ok(None) => Ending::Limit,
        Err(fault) if fault.is_breakpoint => {
            let ending = match &replayed {
                Some((vm, fault)) if fault.is_breakpoint && !machine.has_frames() => causes::os_error(vm, project),
                _ => causes::os_error(&machine, project),
            };
            print_error_code(&mut machine, plan);
            ending
        }
        Err(fault) => Ending::Fault(fault.diagnostic),
    };
    machine.warn(report);
    let sources = || project::read(project.files, project.path, &mut Report::new()).unwrap_or_default();
    let font = plan
        .reads_text
        .then(|| Font::of(&sources(), &plan.setup.translation, report))
        .transpose()?;
    let note = "the VM emulator, which checks more, stops the program here; this may be the cause";
    let stopped = replayed.map(|(_, fault)| fault).filter(|fault| !fault.is_breakpoint);
    Ok(Run {
        ending,
        time: machine.time(),
        step: M::STEP,
        ram: Box::new(*machine.ram()),
        text: font.map(|font| font.read(machine.ram())),
        likely_cause: stopped.map(|fault| fault.diagnostic.note(note)),
    })
}

/// Returns the time from which the program was idle, if it was by the end.
fn play<M: Machine>(machine: &mut M, keys: &[KeyEvent], plan: &RunPlan) -> Result<Option<u64>, Fault> {
    let limit = if plan.setup.chips.is_empty() {
        DEFAULT_LIMIT
    } else {
        CHIPS_LIMIT
    };
    let end = plan
        .steps
        .unwrap_or(limit + keys.last().map_or(0, |key| key.time.min(1 << 62)));
    for key in keys.iter().take_while(|key| key.time <= end) {
        run_skipping(machine, key.time - machine.time())?;
        machine.ram_mut()[usize::from(KBD)] = key.code;
    }
    let halted_at = run_until_idle(machine, end - machine.time())?.then(|| machine.time());
    if plan.steps.is_some() {
        run_skipping(machine, end - machine.time())?;
    }
    Ok(halted_at)
}

fn halt(machine: &mut impl Machine, time: u64) -> Ending {
    let waits_for_key = waits_for_key(machine);
    if machine.is_at_end() {
        Ending::Finished { time }
    } else {
        Ending::Halted { time, waits_for_key }
    }
}

/// The OS goes on to print the code, which belongs in a screenshot. Whatever else it does is beside the point.
fn print_error_code(machine: &mut impl Machine, plan: &RunPlan) {
    machine.set_breakpoints(&[]);
    let steps_left = plan.steps.map_or(u64::MAX, |end| end - machine.time());
    let _ = run_until_idle(machine, STEPS_AFTER_ERROR.min(steps_left));
}
