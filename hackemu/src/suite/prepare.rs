//! Takes the assembly under test from where the plan says.

use std::fs;
use std::path::Path;

use hack_machine::build;
use hack_machine::scripts::Target;
use hack_machine::scripts::prepare::{self, Prepared, describe};
use hack_process::calling::{Caller, Given, Job, OwnTool};
use hack_source::files::{self, Disk, Files, folder_of, reason};
use hack_source::{Diagnostic, Failed, Report, Source};
use vmtranslator::project;

use super::{Assembly, Plan};

/// What is tested for a `load` of `path`.
pub(super) fn program(path: &Path, target: Target, plan: &Plan, report: &mut Report) -> Result<Prepared, Failed> {
    let vm_code = || build::vm_source_of(path, &Disk).filter(|_| target != Target::Vm);
    match &plan.assembly {
        Assembly::TranslatedBy(command, time_limit) if let Some(vm_code) = vm_code() => {
            let translator = plan.translators.get(command, *time_limit);
            translate_with(&translator, &vm_code, path).map_err(|error| report.fail(error))
        }
        Assembly::Translated if let Some(vm_code) = vm_code() => {
            prepare::translated(&vm_code, &plan.translation, report)
        }
        _ => prepare::as_found(path, target, &plan.translation, report),
    }
}

/// Runs the tool on a copy, so that it can neither harm the folder nor pass on an old `.asm`.
fn translate_with(translator: &Caller<OwnTool>, vm: &Path, wanted: &Path) -> Result<Prepared, Diagnostic> {
    let read = |path: &std::path::PathBuf| {
        let bytes = fs::read(path)
            .map_err(|error| Diagnostic::error(format!("cannot read {}: {}", path.display(), reason(&error))))?;
        Ok((files::name(path), bytes))
    };
    let inputs = project::source_paths(&Disk, vm)?
        .iter()
        .map(read)
        .collect::<Result<Vec<_>, Diagnostic>>()?;
    let given = if Disk.is_folder(vm) { Given::Folder } else { Given::File };
    let job = Job {
        name: &files::stem(wanted),
        files: &inputs,
        given,
        is_given_fixed: false,
        arguments: &[],
    };
    let attempt = translator
        .call(&job)
        .map_err(|error| Diagnostic::error(reason(&error)))?;
    let translation = attempt.result.as_ref().map_err(|why| {
        let error = Diagnostic::error(format!("the translator {why}")).note(attempt.transcript());
        let printed = attempt.ran.last_lines();
        if printed.is_empty() {
            error
        } else {
            error.note(format!("it printed:\n{printed}"))
        }
    })?;
    let mut description = format!("your translation of {}", describe(vm));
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
