//! Finds the first VM command that someone's assembly carries out wrongly.

use std::path::{Path, PathBuf};

use assembler::Dialect;
use assembler::memory::{ARG, LCL, SP, STACK, THAT, THIS};
pub use hack_explain::*;
use hack_machine::{build, codes};
use hack_source::files::{self, Files, folder_of, has_extension};
use hack_source::{Diagnostic, Failed, Report};
use vmtranslator::{DebugInfo, Options, Os, project};

use crate::script::{Script, Target};

/// Where the segments lie if no script says, as in the course's own tests.
const USUAL_SETUP: [(u16, i16); 5] = [(SP, STACK as i16), (LCL, 300), (ARG, 400), (THIS, 3000), (THAT, 3010)];

/// What [`explain`] needs.
#[doc(hidden)]
pub struct Translation {
    pub program: vmtranslator::vm::Program,
    pub assembly: assembler::Program,
    pub assembly_path: PathBuf,
    pub setup: Vec<(u16, i16)>,
}

impl Translation {
    /// For a folder or a `.vm` file with a translation beside it, or for that `.asm` file. The `os` is asked for only if
    /// the translation is ours.
    pub fn find(
        files: &dyn Files,
        path: &Path,
        dialect: Dialect,
        os: impl FnOnce(&mut Report) -> Result<Os, Failed>,
        report: &mut Report,
    ) -> Result<Self, Failed> {
        let (vm_path, assembly_path) = paths(files, path).map_err(|error| report.fail(error))?;
        let mut options = Options::default();
        options.dialect = dialect;
        let assembly = build::for_cpu(files, &assembly_path, &options, report)?;
        let our_level = DebugInfo::read(&assembly).map(|info| info.level());
        if our_level.is_some_and(|level| !level.has_frames()) {
            return Err(report.fail(
                codes::UNFIT_OPTION
                    .error("cannot tell: this assembly is optimised, and does not keep the book's stack"),
            ));
        }
        // Someone else's translator has linked nothing but the folder.
        options.os = if our_level.is_some() { os(report)? } else { Os::None };
        let program = build::for_vm(files, &vm_path, &options, report)?;
        let has_bootstrap = program.function_named("Sys.init").is_some();
        let setup = setup(files, &assembly_path).unwrap_or(if has_bootstrap {
            Vec::new()
        } else {
            USUAL_SETUP.to_vec()
        });
        Ok(Self {
            program,
            assembly,
            assembly_path,
            setup,
        })
    }
}

/// The VM code and its translation.
fn paths(files: &dyn Files, program: &Path) -> Result<(PathBuf, PathBuf), Diagnostic> {
    if has_extension(program, "asm") {
        let vm = build::source_of(program, files)
            .ok_or_else(|| codes::NO_PROGRAM.error(format!("there is no VM code beside {}", program.display())))?;
        return Ok((vm, program.to_owned()));
    }
    project::source_paths(files, program)?;
    let usual = project::assembly_path(files, program);
    let only = files
        .list_kind(program, "asm")
        .ok()
        .filter(|found| found.len() == 1)
        .and_then(|mut found| found.pop());
    let missing = || {
        codes::NO_PROGRAM
            .error(format!("there is no {}", usual.display()))
            .help(format!("run your translator on {} first", files::shown(program)))
    };
    Ok((program.to_owned(), files.find(&usual).or(only).ok_or_else(missing)?))
}

/// What the first script that tests this assembly puts into RAM.
fn setup(files: &dyn Files, assembly: &Path) -> Option<Vec<(u16, i16)>> {
    let scripts = files.list_kind(folder_of(assembly), "tst").ok()?;
    let mut parsed = scripts
        .iter()
        .filter_map(|path| Script::parse(&files.load(path).ok()?, &mut Report::new()).ok());
    let tests_it = |script: &Script| {
        script
            .programs(files)
            .iter()
            .any(|path| files::stem(path).eq_ignore_ascii_case(&files::stem(assembly)))
    };
    parsed
        .find(|script| script.target() == Target::Cpu && tests_it(script))
        .map(|script| script.setup())
}
