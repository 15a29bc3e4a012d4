//! From a path to a program that a machine can load. What needs building is built in memory.

use std::path::{Path, PathBuf};

use assembler::memory::{SP, STACK};
use assembler::{Dialect, Program};
use hack_source::files::{self, Files, folder_of, has_extension};
use hack_source::{Diagnostic, Failed, Report, Source};
use vmtranslator::{Translation, project};

use crate::{Cpu, CpuOptions, Machine, Vm, codes};

/// Machine code for a `.hack`, `.asm`, `.vm` or `.jack` file, or for a project folder.
pub fn for_cpu(
    files: &dyn Files,
    path: &Path,
    options: &vmtranslator::Options,
    report: &mut Report,
) -> Result<Program, Failed> {
    Ok(with_translation(files, path, options, report)?.0)
}

/// A ready-made program has no translation.
fn with_translation(
    files: &dyn Files,
    path: &Path,
    options: &vmtranslator::Options,
    report: &mut Report,
) -> Result<(Program, Option<Translation>), Failed> {
    if let Some(file) = ready_made(files, path).map_err(|error| report.fail(error))? {
        let source = files.load(&file).map_err(|error| report.fail(error))?;
        return Ok((machine_code(&source, options.dialect, report)?, None));
    }
    let translation = vmtranslator::translate(&project::read(files, path, report)?, options, report)?;
    let program = machine_code(&as_source(&translation, files, path), options.dialect, report)?;
    Ok((program, Some(translation)))
}

/// The linked VM code of a `.vm` file or a project folder.
pub fn for_vm(
    files: &dyn Files,
    path: &Path,
    options: &vmtranslator::Options,
    report: &mut Report,
) -> Result<vmtranslator::vm::Program, Failed> {
    vmtranslator::vm::link(&project::read(files, path, report)?, options, report)
}

/// A CPU that is ready to run a program. VM code without a bootstrap gets a stack, as on the VM emulator.
pub fn ready_cpu(
    files: &dyn Files,
    path: &Path,
    options: &vmtranslator::Options,
    cpu: CpuOptions,
    report: &mut Report,
) -> Result<Cpu, Failed> {
    let mut cpu = Cpu::new(cpu);
    match with_translation(files, path, options, report)? {
        (program, Some(translation)) => cpu.load_with(program, Some(translation.debug_info())),
        (program, None) => cpu.load(program),
    }
    cpu.stop_at_end();
    if cpu.is_translated() {
        cpu.ram_mut()[usize::from(SP)] = STACK;
        check_start(&cpu, files, path).map_err(|error| report.fail(error))?;
    }
    Ok(cpu)
}

/// A VM emulator that is ready to run a program.
pub fn ready_vm(
    files: &dyn Files,
    path: &Path,
    options: &vmtranslator::Options,
    report: &mut Report,
) -> Result<Vm, Failed> {
    let mut vm = Vm::new(options.dialect);
    vm.load(for_vm(files, path, options, report)?);
    vm.bootstrap();
    check_start(&vm, files, path).map_err(|error| report.fail(error))?;
    Ok(vm)
}

/// VM code may begin at its first command, and Jack may not.
fn check_start(machine: &impl Machine, files: &dyn Files, path: &Path) -> Result<(), Diagnostic> {
    let has_start = ["Sys.init", "Main.main"]
        .iter()
        .any(|name| machine.function_entry(name).is_some());
    let is_jack = || {
        project::source_paths(files, path)
            .iter()
            .flatten()
            .any(|path| has_extension(path, "jack"))
    };
    if has_start || !is_jack() {
        return Ok(());
    }
    let error = codes::NO_PROGRAM.error(format!(
        "{} has no `Main.main`, where a Jack program starts",
        files::shown(path)
    ));
    Err(if files.is_folder(path) {
        error
    } else {
        error.help("a program of several classes is given as their folder")
    })
}

/// Translates a `.vm` file or a folder.
pub(crate) fn assembly(
    files: &dyn Files,
    path: &Path,
    options: &vmtranslator::Options,
    report: &mut Report,
) -> Result<Source, Failed> {
    let translation = vmtranslator::translate(&project::read(files, path, report)?, options, report)?;
    Ok(as_source(&translation, files, path))
}

/// It is named so that no message sends anyone to a file on the disk.
fn as_source(translation: &Translation, files: &dyn Files, path: &Path) -> Source {
    let name = format!("{} (built in memory)", project::assembly_path(files, path).display());
    Source::new(name, translation.assembly())
}

/// Reads a `.hack` file, or assembles anything else, as leniently as the official emulator does.
pub fn machine_code(source: &Source, dialect: Dialect, report: &mut Report) -> Result<Program, Failed> {
    let read = if has_extension(source.path(), "hack") {
        assembler::read_binary
    } else {
        assembler::assemble
    };
    read(source, assembler::Options::new(dialect, true), report)
}

/// The `.asm` or `.hack` file to run, unless there is VM code to translate.
fn ready_made(files: &dyn Files, path: &Path) -> Result<Option<PathBuf>, Diagnostic> {
    if !files.is_folder(path) {
        if has_extension(path, "asm") || has_extension(path, "hack") || !files.is_file(path) {
            return Ok(Some(path.to_owned()));
        }
        let error = codes::NO_PROGRAM
            .error(format!("{} is not a program", path.display()))
            .help("a program is a .hack, .asm, .vm or .jack file, or a folder");
        return if project::is_source(path) { Ok(None) } else { Err(error) };
    }
    if project::source_paths(files, path).is_ok() {
        return Ok(None);
    }
    for extension in ["asm", "hack"] {
        let mut found = files.list_kind(path, extension)?;
        let own = files.find(&project::assembly_path(files, path).with_extension(extension));
        if own.is_some() || found.len() == 1 {
            return Ok(own.or(found.pop()));
        }
        if let Some(first) = found.first() {
            let error = codes::NO_PROGRAM.error(format!("the folder {} has several programs", files::shown(path)));
            return Err(error.help(format!("name one, such as {}", first.display())));
        }
    }
    Err(codes::NO_PROGRAM.error(format!("the folder {} has no program in it", files::shown(path))))
}

/// What a `.hack` or `.asm` file is made from: a `.asm` file, a `.vm` file, or the folder that holds it.
pub fn source_of(path: &Path, files: &dyn Files) -> Option<PathBuf> {
    let assembly = has_extension(path, "hack")
        .then(|| files.find(&path.with_extension("asm")))
        .flatten();
    assembly.or_else(|| vm_source_of(path, files))
}

/// A lone file if it has the program's name and no `Sys.vm` stands beside it, or else the folder.
pub fn vm_source_of(path: &Path, files: &dyn Files) -> Option<PathBuf> {
    let folder = folder_of(path);
    let has_own_folder =
        files::name(&project::assembly_path(files, folder)) == files::name(&path.with_extension("asm"));
    let is_one_of_many = files.find(&folder.join("Sys.vm")).is_some()
        || (has_own_folder && project::source_paths(files, folder).ok()?.len() > 1);
    let file = files.find(&path.with_extension("vm")).filter(|_| !is_one_of_many);
    file.or_else(|| project::source_paths(files, folder).is_ok().then(|| folder.to_owned()))
}
