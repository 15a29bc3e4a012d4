//! Puts an emulator under a `.tst` script.

use std::path::{Path, PathBuf};

use hack_script::suite::TestResult;
use hack_script::{Bounds, Fault, Machine, Name, Refusal, Script, Stepping, Value, resolve};
use hack_source::files::{Files, has_extension};
use hack_source::{Diagnostic, Failed, Report, Span};

use crate::emulator::Emulator;
use crate::loader::{Loader, Request, console_for, own_program};

pub(crate) fn test<L: Loader>(
    files: &dyn Files,
    path: &Path,
    loader: &L,
    bounds: Bounds,
    result: &mut TestResult,
) -> Result<(), Failed> {
    let report = &mut result.report;
    let source = files.load(path).map_err(|error| report.fail(error))?;
    let script = Script::parse(&source, L::LANGUAGE, report).map_err(|_| Failed)?;
    if is_foreign::<L>(files, &script) {
        result.skip("it is for another machine");
        return Ok(());
    }
    let mut scripted = Scripted {
        files,
        script: &script,
        loader,
        parts: Vec::new(),
        emulator: None,
        tested: &mut result.tested,
    };
    let outcome = script.run(&mut scripted, files, bounds, report);
    result.conclude(outcome);
    Ok(())
}

fn is_foreign<L: Loader>(files: &dyn Files, script: &Script) -> bool {
    let kinds = [L::PROGRAMS, L::PARTS].concat();
    let is_ours = |name: &str| kinds.iter().any(|kind| has_extension(name.as_ref(), kind));
    let has_program =
        script.loads().flatten().any(is_ours) || own_program::<L>(files, script.source().path()).is_some();
    script.is_foreign(&kinds, files) || (!has_program && script.step_command().is_none())
}

struct Scripted<'a, L> {
    files: &'a dyn Files,
    script: &'a Script,
    loader: &'a L,
    parts: Vec<PathBuf>,
    emulator: Option<Box<dyn Emulator>>,
    tested: &'a mut Vec<String>,
}

const NO_PROGRAM: &str = "no program is loaded yet";

impl<L: Loader> Scripted<'_, L> {
    fn path_of(&self, name: Option<&str>, report: &mut Report) -> Result<PathBuf, Failed> {
        let own_path = self.script.source().path();
        match name {
            Some(name) => Ok(resolve(&self.script.beside(name), self.files, report)),
            None => own_program::<L>(self.files, own_path).ok_or_else(|| {
                let example = own_path.with_extension(L::PROGRAMS[0]);
                report.fail(Diagnostic::error(format!(
                    "the script names no program, and there is no {}",
                    example.display()
                )))
            }),
        }
    }
}

impl<L: Loader> Machine for Scripted<'_, L> {
    fn stepping(&self) -> Stepping {
        Stepping {
            command: self.script.step_command().unwrap_or(L::LANGUAGE.steps[0]),
            noun: self.emulator.as_ref().map_or("step", |emulator| emulator.step_name()),
        }
    }

    /// Each `load` starts afresh.
    fn load(&mut self, name: Option<&str>, report: &mut Report) -> Result<(), Failed> {
        let path = self.path_of(name, report)?;
        let is_part = L::PARTS.iter().any(|kind| has_extension(&path, kind));
        if is_part {
            self.parts.push(path.clone());
        }
        self.tested.clear();
        let request = Request {
            program: (!is_part).then_some(&path),
            parts: &self.parts,
            step_command: self.script.step_command(),
            console: console_for(self.files, self.script.source().path()).map_err(|error| report.fail(error))?,
            tested: self.tested,
        };
        self.emulator = Some(self.loader.load(request, report)?);
        Ok(())
    }

    fn step(&mut self, steps: u64, _repeat: Option<Span>) -> Result<(), Fault> {
        let fault = |error: Diagnostic| Fault::new(error.message().to_owned(), error);
        let emulator = self
            .emulator
            .as_mut()
            .ok_or_else(|| fault(Diagnostic::error(NO_PROGRAM)))?;
        emulator.run(steps).map_err(|stop| fault(stop.diagnostic))
    }

    fn get(&self, name: &Name) -> Result<Value, Refusal> {
        let emulator = self
            .emulator
            .as_ref()
            .ok_or_else(|| Refusal::Because(NO_PROGRAM.into()))?;
        match (name.stem(), name.index()) {
            ("time", None) => Ok(Value::Number(emulator.time() as i64)),
            ("halted", None) => Ok(Value::Number(emulator.has_halted().into())),
            ("printed", None) => {
                // A cell lies on one line, between bars.
                let text = emulator.console().printed().escape_ascii().to_string();
                Ok(Value::Text(text.replace('|', "\\x7c")))
            }
            _ => emulator.get(name),
        }
    }

    fn set(&mut self, name: &Name, value: i64) -> Result<(), Refusal> {
        let emulator = self
            .emulator
            .as_mut()
            .ok_or_else(|| Refusal::Because(NO_PROGRAM.into()))?;
        if matches!(name.stem(), "time" | "halted" | "printed") {
            return Err(Refusal::read_only());
        }
        if !(i32::MIN.into()..=u32::MAX.into()).contains(&value) {
            return Err(Refusal::Because("it does not fit in 32 bits".into()));
        }
        emulator.set(name, value as i32)
    }

    fn variables(&self) -> String {
        let own = self.emulator.as_ref().map_or("", |emulator| emulator.variables());
        format!("time, halted, printed, {own}")
    }
}
