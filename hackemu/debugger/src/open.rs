//! From a path to a debugger.

use std::path::Path;

use hack_hardware::Computer;
use hack_machine::idle::Checkpoint;
use hack_machine::scripts::{self, LANGUAGE, Loadable, Settings, Target, prepare};
use hack_machine::{Cpu, Setup, Vm, build, codes};
use hack_script::{Script, Verdict};
use hack_source::files::{Files, Tree, has_extension};
use hack_source::{Failed, Report};

use crate::control::Control;
use crate::debuggee::Debuggee;
use crate::debugger::Debugger;
use crate::map::{Language, Line, Map};
use crate::timeline::Timeline;

/// The most steps of a script that are kept as history. They are taken twice, the second time without skipping.
const LONGEST_REPLAY: u64 = 1_000_000_000;

/// A program is paused before its first step. A `.tst` script has run to its end, or to the row that fails.
pub fn open(files: &dyn Files, path: &Path, setup: &Setup, report: &mut Report) -> Result<Box<dyn Debugger>, Failed> {
    let project = if setup.subfolders { &Tree(files) } else { files };
    if has_extension(path, "tst") {
        return open_script(files, project, path, setup, report);
    }
    if setup.on_vm {
        let mut vm = build::ready_vm(project, path, &setup.translation, report)?;
        vm.set_strict(setup.cpu.strict);
        let map = Map::of_vm(&vm, project);
        return Ok(Box::new(Control::new(Timeline::new(vm), map)));
    }
    let cpu = build::ready_cpu(project, path, &setup.translation, setup.cpu, report)?;
    let map = map_of(&cpu, project, path, setup);
    if setup.chips.is_empty() {
        return Ok(Box::new(Control::new(Timeline::new(cpu), map)));
    }
    let computer = Computer::new(cpu, files, &setup.chips, setup.edition, setup.every_gate, report)?;
    Ok(Box::new(Control::new(Timeline::new(computer), map)))
}

fn map_of(cpu: &Cpu, files: &dyn Files, path: &Path, setup: &Setup) -> Map {
    let is_built = has_extension(path, "asm") || has_extension(path, "hack");
    let source = if is_built {
        build::vm_source_of(path, files)
    } else {
        Some(path.to_owned())
    };
    let vm_code = source.and_then(|source| build::for_vm(files, &source, &setup.translation, &mut Report::new()).ok());
    Map::of_cpu(cpu, vm_code, files)
}

/// What is missing is built from the `files`, as `hackemu test` does, and the rest is taken from the `project`.
fn open_script(
    files: &dyn Files,
    project: &dyn Files,
    path: &Path,
    setup: &Setup,
    report: &mut Report,
) -> Result<Box<dyn Debugger>, Failed> {
    let source = files.load(path).map_err(|error| report.fail(error))?;
    let script = Script::parse(&source, &LANGUAGE, report).map_err(|_| Failed)?;
    let target = scripts::target(&script);
    if target == Target::Hardware {
        let error = codes::UNFIT_OPTION.error("this script is for the hardware simulator");
        return Err(report.fail(error.help("`hackemu SCRIPT.tst --vcd FILE` writes its waveforms")));
    }
    if !setup.chips.is_empty() {
        return Err(report.fail(codes::UNFIT_OPTION.error("`--chips` is for a program, and not for a script")));
    }
    let mut settings = Settings::default();
    settings.cpu = setup.cpu;
    settings.os = setup.translation.os.clone();
    let programs = scripts::programs(&script, project);
    for path in &programs {
        if let Some(source) = prepare::as_found(files, path, target, &setup.translation, report)?.substitute {
            settings.substitutes.push((path.clone(), source));
        }
    }
    let program = programs.last().cloned().unwrap_or_default();
    let run = ScriptRun {
        script: &script,
        files: project,
        settings: &settings,
    };
    match target {
        Target::Vm => run.on(Vm::with_options(setup.cpu), |vm| Map::of_vm(vm, project), report),
        _ => run.on(Cpu::new(setup.cpu), |cpu| map_of(cpu, project, &program, setup), report),
    }
}

struct ScriptRun<'a> {
    script: &'a Script,
    files: &'a dyn Files,
    settings: &'a Settings,
}

impl ScriptRun<'_> {
    /// The history reaches back to the `set` commands that prepared the last steps.
    fn on<M: Debuggee + Loadable + 'static>(
        &self,
        mut machine: M,
        map_of: impl Fn(&M) -> Map,
        report: &mut Report,
    ) -> Result<Box<dyn Debugger>, Failed> {
        let mut prepared = None;
        let after_setup = &mut |machine: &M| prepared = Some(Checkpoint::of(machine));
        let outcome = scripts::run(
            self.script,
            &mut machine,
            after_setup,
            self.files,
            self.settings,
            report,
        );
        if let Verdict::BadInput(_) = outcome.verdict {
            return Err(Failed);
        }
        let mut map = map_of(&machine);
        let end = machine.time();
        let ram = machine.ram().to_vec();
        if let Some(start) = prepared.filter(|start| end.checked_sub(start.time).is_some_and(|it| it <= LONGEST_REPLAY))
        {
            start.restore(&mut machine);
        }
        let mut timeline = Timeline::new(machine);
        // The script has taken these steps without a fault. It may have set some cells after them.
        let _ = timeline.run_to(end, &[]);
        (0..).zip(ram).for_each(|(address, value)| timeline.set(address, value));

        map.add(self.script.source(), Language::Script);
        let mut message = outcome.verdict.summary();
        let mut failing_row = None;
        let mut failing_cells = Vec::new();
        if let Verdict::Mismatch(mismatch) = &outcome.verdict {
            let file = map.add(mismatch.place().0, Language::Script);
            failing_row = Some(Line {
                file,
                first: mismatch.line,
                last: mismatch.line,
            });
            failing_cells = mismatch.differing();
            message += &format!("\n{}", mismatch.table().trim_end());
            mismatch.causes.iter().for_each(|cause| report.add(cause.clone()));
        }
        let mut control = Control::new(timeline, map);
        control.message = Some(message);
        control.failing_row = failing_row;
        control.failing_cells = failing_cells;
        Ok(Box::new(control))
    }
}
