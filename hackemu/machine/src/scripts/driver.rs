//! Stands between the script runner and a Hack machine. It skips idle time, and keeps what a diagnosis needs.

use std::path::Path;

use assembler::memory::KBD;
use hack_script::{Bounds, Fault, Name, Outcome, Refusal, Script, Stepping, Value, Verdict};
use hack_source::files::Files;
use hack_source::{Diagnostic, Failed, Report, Severity, Span};

use super::diagnose::{LastRun, diagnose};
use super::load::Loadable;
use super::settings::Settings;
use super::survey::{self, Target};
use crate::idle::{Checkpoint, run_skipping};
use crate::os_error;
use crate::variables::named;

/// A checkpoint copies all of RAM, which a script that loops a great deal would feel.
const MOST_CHECKPOINTS: u64 = 1_000_000;
const MOST_SETTINGS_KEPT: usize = 1000;

/// Leaves the machine as the script did. `after_setup` sees it before each step that follows a `load` or a `set`.
pub fn run<M: Loadable>(
    script: &Script,
    machine: &mut M,
    after_setup: &mut dyn FnMut(&M),
    files: &dyn Files,
    settings: &Settings,
    report: &mut Report,
) -> Outcome {
    let may_diagnose = !settings.skip_diagnosis && script.comparisons().next().is_some();
    let mut driver = Driver {
        script,
        machine,
        after_setup,
        was_set: true,
        files,
        settings,
        checkpoints_left: if may_diagnose { MOST_CHECKPOINTS } else { 0 },
        last_run: None,
    };
    let bounds = Bounds {
        limits: settings.limits,
        step_budget: settings.step_budget,
    };
    let mut outcome = script.run(&mut driver, files, bounds, report);
    if let (Verdict::Mismatch(mismatch), Some(last_run)) = (&mut outcome.verdict, driver.last_run) {
        let end = Checkpoint::of(machine);
        diagnose(mismatch, machine, &last_run, script.source());
        end.restore(machine);
    }
    outcome.words = machine.words();
    outcome
}

struct Driver<'a, M: Loadable> {
    script: &'a Script,
    machine: &'a mut M,
    after_setup: &'a mut dyn FnMut(&M),
    was_set: bool,
    files: &'a dyn Files,
    settings: &'a Settings,
    checkpoints_left: u64,
    last_run: Option<LastRun<M>>,
}

impl<M: Loadable> Driver<'_, M> {
    /// With no `load`, and no program of the script's name, the official emulator runs its empty ROM.
    fn runs_empty_rom(&self, program: &Path) -> bool {
        let is_substituted = self
            .settings
            .substitutes
            .iter()
            .any(|(replaced, _)| replaced == program);
        let is_there = is_substituted || self.files.find(program).is_some();
        let is_web_test = self.script.is_web_edition() && self.script.comparisons().next().is_some();
        M::TARGET == Target::Cpu && !is_there && !is_web_test
    }
}

impl<M: Loadable> hack_script::Machine for Driver<'_, M> {
    fn stepping(&self) -> Stepping {
        Stepping {
            command: M::STEP_COMMAND,
            noun: M::STEP,
        }
    }

    fn load(&mut self, name: Option<&str>, report: &mut Report) -> Result<(), Failed> {
        let path = survey::program(self.script, name, self.files);
        if name.is_none() && self.script.lacks_load() {
            if survey::fills_rom(self.script) {
                return Ok(());
            }
            if self.runs_empty_rom(&path) {
                let message = format!(
                    "the script loads no program and there is no {}, so the ROM is empty",
                    path.display()
                );
                report.add(Diagnostic::new(Severity::Advice, message).coded(crate::codes::NO_PROGRAM));
                return Ok(());
            }
        }
        self.was_set = true;
        self.last_run = None;
        self.machine.warn(report);
        self.machine.load_path(&path, self.files, self.settings, report)
    }

    #[inline]
    fn step(&mut self, steps: u64, repeat: Option<Span>) -> Result<(), Fault> {
        self.last_run = None;
        if let Some(span) = repeat
            && self.checkpoints_left > 0
        {
            self.checkpoints_left -= 1;
            let start = Checkpoint::of(self.machine);
            self.last_run = Some(LastRun {
                start,
                steps,
                span,
                settings: Vec::new(),
            });
        }
        if std::mem::take(&mut self.was_set) {
            (self.after_setup)(self.machine);
        }
        run_skipping(self.machine, steps)
    }

    fn get(&self, name: &Name) -> Result<Value, Refusal> {
        let variable = named::<M>(name).ok_or(Refusal::Unknown)?;
        self.machine.get(variable).map_err(Refusal::Because)
    }

    fn set(&mut self, name: &Name, value: i64) -> Result<(), Refusal> {
        self.was_set = true;
        let variable = named::<M>(name).ok_or(Refusal::Unknown)?;
        self.machine.set(variable, value).map_err(Refusal::Because)?;
        self.last_run.take_if(|run| run.settings.len() > MOST_SETTINGS_KEPT);
        if let Some(run) = &mut self.last_run {
            run.settings.push((variable, value));
        }
        Ok(())
    }

    fn variables(&self) -> String {
        M::VARIABLES.to_owned()
    }

    /// `resetRam` is the only one.
    fn obey(&mut self, _command: &str) -> Result<(), Fault> {
        self.was_set = true;
        self.last_run = None;
        self.machine.ram_mut()[..usize::from(KBD)].fill(0);
        Ok(())
    }

    fn finish(&mut self, report: &mut Report) -> Result<(), Fault> {
        self.machine.warn(report);
        os_error::missing_function_fault(self.machine).map_or(Ok(()), Err)
    }
}
