//! How each machine loads the program that a script names.

use std::path::Path;

use hack_script::resolve;
use hack_source::files::{self, Files, has_extension};
use hack_source::{Diagnostic, Failed, Report};

use super::settings::Settings;
use super::survey::Target;
use crate::{Cpu, Machine, Vm, build, codes};

/// A machine that a script can run on.
pub trait Loadable: Machine {
    const TARGET: Target;
    const STEP_COMMAND: &str;

    /// The size of the program in ROM.
    fn words(&self) -> Option<usize> {
        None
    }

    fn load_path(
        &mut self,
        path: &Path,
        files: &dyn Files,
        settings: &Settings,
        report: &mut Report,
    ) -> Result<(), Failed>;
}

impl Loadable for Cpu {
    const TARGET: Target = Target::Cpu;
    const STEP_COMMAND: &str = "ticktock";

    fn words(&self) -> Option<usize> {
        self.program().map(|program| program.words().len())
    }

    fn load_path(
        &mut self,
        path: &Path,
        files: &dyn Files,
        settings: &Settings,
        report: &mut Report,
    ) -> Result<(), Failed> {
        let source = match settings.substitutes.iter().find(|(replaced, _)| replaced == path) {
            Some((_, source)) => source.clone(),
            None if !has_extension(path, "asm") && !has_extension(path, "hack") => {
                return Err(
                    report.fail(codes::NO_PROGRAM.error(format!("{} is not a .hack or .asm file", path.display())))
                );
            }
            None => files
                .load(&resolve(path, files, report))
                .map_err(|error| report.fail(with_build_hint(error, path, files)))?,
        };
        self.load(build::machine_code(&source, settings.cpu.dialect, report)?);
        Ok(())
    }
}

impl Loadable for Vm {
    const TARGET: Target = Target::Vm;
    const STEP_COMMAND: &str = "vmstep";

    fn load_path(
        &mut self,
        path: &Path,
        files: &dyn Files,
        settings: &Settings,
        report: &mut Report,
    ) -> Result<(), Failed> {
        let jack = files
            .find(&path.with_extension("jack"))
            .filter(|_| has_extension(path, "vm") && files.find(path).is_none());
        let sources =
            vmtranslator::project::read(files, &jack.unwrap_or_else(|| resolve(path, files, report)), report)?;
        let mut options = vmtranslator::Options::default();
        options.dialect = settings.cpu.dialect;
        options.os = settings.os.clone();
        self.load(vmtranslator::vm::link(&sources, &options, report)?);
        Ok(())
    }
}

fn with_build_hint(error: Diagnostic, path: &Path, files: &dyn Files) -> Diagnostic {
    match build::source_of(path, files).filter(|_| files.find(path).is_none()) {
        Some(source) => {
            let command = if has_extension(&source, "asm") {
                "assembler"
            } else {
                "vmtranslator"
            };
            error.help(format!(
                "`{command} {}` makes it; `hackemu test` does so by itself",
                files::shown(&source)
            ))
        }
        None => error,
    }
}
