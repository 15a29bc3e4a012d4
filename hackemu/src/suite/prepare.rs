//! Takes the assembly under test from where the plan says.

use std::path::Path;

use hack_calling::{Caller, Given, Job, Shared};
use hack_machine::scripts::Target;
use hack_machine::scripts::prepare::{self, Prepared, describe};
use hack_machine::{build, codes};
use hack_source::files::{self, Files, folder_of, reason};
use hack_source::{Diagnostic, Failed, Report, Source};
use vmtranslator::project;

use super::plan::{Assembly, Plan};

/// What is tested for a `load` of `path`.
pub(super) fn program(
    files: &dyn Files,
    path: &Path,
    target: Target,
    plan: &Plan,
    report: &mut Report,
) -> Result<Prepared, Failed> {
    let vm_code = || build::vm_source_of(path, files).filter(|_| target != Target::Vm);
    if let Some(translator) = plan.translator()
        && let Some(vm_code) = vm_code()
    {
        return translate_with(files, &translator.0, &vm_code, path).map_err(|error| report.fail(error));
    }
    match &plan.assembly {
        Assembly::Translated if let Some(vm_code) = vm_code() => {
            prepare::translated(files, &vm_code, &plan.translation, report)
        }
        _ => prepare::as_found(files, path, target, &plan.translation, report),
    }
}

/// Runs the tool on a copy, so that it can neither harm the folder nor pass on an old `.asm`.
fn translate_with(
    files: &dyn Files,
    translator: &Caller<Shared>,
    vm: &Path,
    wanted: &Path,
) -> Result<Prepared, Diagnostic> {
    let read = |path: &std::path::PathBuf| {
        let bytes = files
            .read(path)
            .map_err(|error| codes::NO_PROGRAM.error(format!("cannot read {}: {}", path.display(), reason(&error))))?;
        Ok((files::name(path), bytes))
    };
    let inputs = project::source_paths(files, vm)?
        .iter()
        .map(read)
        .collect::<Result<Vec<_>, Diagnostic>>()?;
    let given = if files.is_folder(vm) {
        Given::Folder
    } else {
        Given::File
    };
    let job = Job {
        name: &files::stem(wanted),
        files: &inputs,
        given,
        is_given_fixed: false,
        arguments: &[],
    };
    let attempt = translator
        .call(&job)
        .map_err(|error| codes::TRANSLATOR_FAILS.error(reason(&error)))?;
    let translation = attempt.result.as_ref().map_err(|why| {
        let error = codes::TRANSLATOR_FAILS
            .error(format!("the translator {why}"))
            .note(attempt.transcript());
        let printed = attempt.ran.last_lines();
        if printed.is_empty() {
            error
        } else {
            error.note(format!("it printed:\n{printed}"))
        }
    })?;
    let mut description = format!("your translation of {}", describe(files, vm));
    if let Some(way) = translator.unusual_way(&job) {
        description += &format!("; the translator {way}");
    }
    let name = format!(
        "{} (from your translator)",
        folder_of(wanted).join(translation.file_name()).display()
    );
    Ok(Prepared {
        description,
        substitute: Some(Source::new(name, translation.text())),
    })
}
