//! What is said about a test besides its verdict.

use hack_explain::blame_translation;
use hack_machine::build::vm_source_of;
use hack_machine::codes;
use hack_source::files::{self, Files, folder_of};
use hack_source::{Diagnostic, Report};
use vmtranslator::{Os, project};

use super::plan::{Assembly, Plan};
use crate::script::{Script, Settings, Target};

/// Project 12 has `MathTest` and the like, which pass on the built-in OS whatever the student has written.
pub(super) fn untested_class(files: &dyn Files, script: &Script, plan: &Plan) -> Option<Diagnostic> {
    let path = script.source().path();
    let folder = folder_of(script.source().path());
    let class = jackc::os::CLASSES
        .into_iter()
        .find(|class| files::stem(path) == format!("{class}Test"))?;
    let has = |name: &str| {
        ["jack", "vm"]
            .iter()
            .any(|kind| files.find(&folder.join(format!("{name}.{kind}"))).is_some())
    };
    (matches!(plan.settings.os, Os::BuiltIn) && script.target() == Target::Vm && has("Main") && !has(class)).then(
        || {
            codes::UNTESTED_CLASS
                .warning(format!("this tests the built-in {class}"))
                .help(format!(
                    "to test your own, copy {class}.jack into {}",
                    files::shown(folder)
                ))
        },
    )
}

/// The command that the user's translator gets wrong, if that can be found.
pub(super) fn culprit(files: &dyn Files, script: &Script, plan: &Plan, settings: &Settings) -> Option<Diagnostic> {
    let (path, translation) = settings.substitutes.first().filter(|_| plan.translator().is_some())?;
    let vm_code = project::read(files, &vm_source_of(path, files)?, &mut Report::new()).ok()?;
    blame_translation(&vm_code, translation, &script.setup(), settings.cpu).map(|blame| blame.diagnostic)
}

/// Where to turn when someone's own translation has failed.
pub(super) fn hint(files: &dyn Files, script: &Script, plan: &Plan) -> Option<String> {
    match plan.assembly {
        Assembly::AsFound if script.target() == Target::Cpu => {
            let vm_code = script
                .programs(files)
                .iter()
                .filter(|path| files.find(path).is_some())
                .find_map(|path| vm_source_of(path, files))?;
            Some(format!(
                "`hackemu explain {}` looks for the VM command that is translated wrongly",
                files::shown(&vm_code)
            ))
        }
        Assembly::TranslatedBy(..) | Assembly::TranslatedWith(_) => {
            Some("`hackgrade check --translator COMMAND` finds the mistake in a few VM lines".into())
        }
        _ => None,
    }
}
