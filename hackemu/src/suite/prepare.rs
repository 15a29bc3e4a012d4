//! Finds or builds the program that a script loads.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use hack_source::files::{self, Disk, Files, folder_of, has_extension, reason};
use hack_source::{Diagnostic, Failed, Report, Source};
use vmtranslator::project;

use super::{Assembly, Plan};
use crate::build;
use crate::external::{self, CommandLine};
use crate::script::Target;

/// Says what is tested for a `load` of `path`, and gives the text to load instead if that is not the file itself.
pub(super) fn program(
    path: &Path,
    target: Target,
    plan: &Plan,
    report: &mut Report,
) -> Result<(String, Option<Source>), Failed> {
    if target == Target::Vm {
        return Ok((format!("{} on the VM emulator", describe(path)), None));
    }
    let assembly = has_extension(path, "hack").then(|| Disk.find(&path.with_extension("asm"))).flatten();
    match (&plan.assembly, Disk.find(path), assembly, build::vm_source_of(path, &Disk)) {
        (Assembly::TranslatedBy(command, time_limit), _, _, Some(vm)) => {
            let source = translate_with(command, *time_limit, &vm, path).map_err(|error| report.fail(error))?;
            Ok((format!("your translation of {}", describe(&vm)), Some(source)))
        }
        (Assembly::Translated, _, _, Some(vm)) | (_, None, None, Some(vm)) => Ok((
            format!("our translation of {}", describe(&vm)),
            Some(build::assembly(&Disk, &vm, &plan.translation, report)?),
        )),
        (_, None, Some(assembly), _) => {
            warn_if_stale(&assembly, report);
            Ok((files::name(&assembly), Some(Disk.load(&assembly).map_err(|error| report.fail(error))?)))
        }
        (_, Some(found), ..) => {
            warn_if_stale(&found, report);
            Ok((files::name(&found), None))
        }
        (_, None, None, None) => {
            let error = Disk
                .load(&path.with_extension("asm"))
                .err()
                .unwrap_or_else(|| Diagnostic::error("the program is missing"));
            Err(report.fail(
                error.note(format!("the script loads {}, and there is nothing to build that from", files::name(path))),
            ))
        }
    }
}

fn describe(path: &Path) -> String {
    if Disk.is_folder(path) { "the folder".into() } else { files::name(path) }
}

fn warn_if_stale(program: &Path, report: &mut Report) {
    let sources =
        build::source_of(program, &Disk).map(|source| project::source_paths(&Disk, &source).unwrap_or(vec![source]));
    if let Some(newer) = sources.iter().flatten().find(|source| Disk.is_newer(source, program)) {
        let help = if has_extension(newer, "asm") {
            "assemble it again"
        } else {
            "translate it again, or test with `--translate`"
        };
        report
            .add(Diagnostic::warning(format!("{} is older than {}", program.display(), files::name(newer))).help(help));
    }
}

/// Runs the command on a copy, so that it can neither harm the folder nor pass on an old `.asm`.
fn translate_with(command: &CommandLine, time_limit: Duration, vm: &Path, wanted: &Path) -> Result<Source, Diagnostic> {
    let io_error =
        |error: std::io::Error| Diagnostic::error(format!("cannot copy {}: {}", files::shown(vm), reason(&error)));
    let scratch = tempfile::Builder::new().prefix("hackemu").tempdir().map_err(io_error)?;
    let folder = scratch.path().join(wanted.file_stem().unwrap_or_default());
    fs::create_dir(&folder).map_err(io_error)?;
    for part in project::source_paths(&Disk, vm)? {
        fs::read(&part)
            .and_then(|bytes| fs::write(folder.join(part.file_name().unwrap_or_default()), bytes))
            .map_err(io_error)?;
    }
    let input = if Disk.is_folder(vm) { folder } else { folder.join(vm.file_name().unwrap_or_default()) };

    let words = command.with_path(&input);
    let mut process = Command::new(&words[0]);
    process.args(&words[1..]);
    let finished = external::run(process, time_limit).map_err(|error| {
        Diagnostic::error(format!("cannot start `{}`: {}", command.words()[0], command.why_not_started(&error)))
    })?;
    let failure = |what: String| {
        let error = Diagnostic::error(format!("the translator {what}"));
        let printed = finished.last_lines().replace(&*scratch.path().to_string_lossy(), "…");
        if printed.is_empty() { error } else { error.note(format!("it printed:\n{printed}")) }
    };
    if let Some(complaint) = finished.complaint() {
        return Err(failure(complaint));
    }
    let expected = project::assembly_path(&Disk, &input);
    let Some(written) = Disk.find(&expected) else {
        let place =
            if Disk.is_folder(vm) { "in the folder that it was given" } else { "beside the file that it was given" };
        return Err(failure(format!("wrote no {} {place}", files::name(&expected))));
    };
    let name = format!("{} (from your translator)", folder_of(wanted).join(files::name(&written)).display());
    Ok(Source::new(name, Disk.load(&written)?.text()))
}
