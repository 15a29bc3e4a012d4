//! Finds or builds the program that a script loads.

use std::path::Path;

use hack_source::files::{self, Files, has_extension};
use hack_source::{Diagnostic, Failed, Report, Source};
use vmtranslator::{Options, project};

use super::survey::Target;
use crate::build;
use crate::codes;

pub struct Prepared {
    /// What is tested, and where it came from.
    pub description: String,
    /// The text to load, if that is not the file that the script names.
    pub substitute: Option<Source>,
}

/// The file that is there, which is the student's work. It is built only if it is missing.
pub fn as_found(
    files: &dyn Files,
    path: &Path,
    target: Target,
    options: &Options,
    report: &mut Report,
) -> Result<Prepared, Failed> {
    if target == Target::Vm {
        let description = format!("{} on the VM emulator", describe(files, path));
        return Ok(Prepared {
            description,
            substitute: None,
        });
    }
    if let Some(found) = files.find(path) {
        warn_if_stale(files, &found, report);
        return Ok(Prepared {
            description: files::name(&found),
            substitute: None,
        });
    }
    match build::source_of(path, files) {
        Some(assembly) if has_extension(&assembly, "asm") && files.is_file(&assembly) => {
            warn_if_stale(files, &assembly, report);
            let source = files.load(&assembly).map_err(|error| report.fail(error))?;
            Ok(Prepared {
                description: files::name(&assembly),
                substitute: Some(source),
            })
        }
        Some(vm_code) => translated(files, &vm_code, options, report),
        None => Err(report.fail(missing(files, path))),
    }
}

/// Our translation of a `.vm` file or a folder.
pub fn translated(
    files: &dyn Files,
    vm_code: &Path,
    options: &Options,
    report: &mut Report,
) -> Result<Prepared, Failed> {
    Ok(Prepared {
        description: format!("our translation of {}", describe(files, vm_code)),
        substitute: Some(build::assembly(files, vm_code, options, report)?),
    })
}

fn missing(files: &dyn Files, path: &Path) -> Diagnostic {
    let error = files.load(&path.with_extension("asm")).err();
    let error = error.unwrap_or_else(|| codes::NO_PROGRAM.error("the program is missing"));
    error.note(format!(
        "the script loads {}, and there is nothing to build that from",
        files::name(path)
    ))
}

/// How a result speaks of a program's source.
pub fn describe(files: &dyn Files, path: &Path) -> String {
    if files.is_folder(path) {
        "the folder".into()
    } else {
        files::name(path)
    }
}

fn warn_if_stale(files: &dyn Files, program: &Path, report: &mut Report) {
    let sources =
        build::source_of(program, files).map(|source| project::source_paths(files, &source).unwrap_or(vec![source]));
    if let Some(newer) = sources.iter().flatten().find(|source| files.is_newer(source, program)) {
        let help = if has_extension(newer, "asm") {
            "assemble it again"
        } else {
            "translate it again, or test with `--translate`"
        };
        report.add_grave(|| {
            codes::STALE_PROGRAM
                .warning(format!("{} is older than {}", program.display(), files::name(newer)))
                .help(help)
        });
    }
}
