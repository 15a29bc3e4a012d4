//! Translates the VM language of nand2tetris to Hack assembly.
//!
//! ```
//! use hack_source::{Report, Source};
//!
//! let files = [Source::new("Sum.vm", "push constant 7\npush constant 8\nadd\n")];
//! let translation = vmtranslator::translate(&files, &Default::default(), &mut Report::new()).unwrap();
//! assert!(translation.assembly().contains("// Sum.vm:3: add"));
//! ```

// The parser that pest derives names this crate.
extern crate alloc;

mod clock;
mod codegen;
#[doc(hidden)]
pub mod codes;
mod debug_info;
mod for_old_callers;
mod generator;
mod layout;
mod level;
mod optimiser;
mod options;
mod origin;
mod os;
pub mod project;
mod translation;
pub mod vm;

use assembler::memory::ROM_WORDS;
use hack_source::{Diagnostic, Failed, Report, Severity, Source, grouped};

pub use crate::clock::Clock;
#[doc(hidden)]
pub use crate::debug_info::DebugInfo;
pub use crate::for_old_callers::{level_of, origins};
use crate::generator::Generator;
use crate::layout::Layout;
#[doc(hidden)]
pub use crate::layout::static_addresses;
pub use crate::level::Level;
use crate::optimiser::Optimised;
pub use crate::options::{Bootstrap, Options, Pass};
pub use crate::origin::VmOrigin;
pub use crate::os::Os;
pub use crate::translation::Translation;
use crate::vm::{FunctionId, Program};

/// Translates the files of one program, reporting all of its faults.
pub fn translate(files: &[Source], options: &Options, report: &mut Report) -> Result<Translation, Failed> {
    let (mut program, layout) = report.gather(|report| {
        let program = vm::link_files(files, options, Severity::Warning, report);
        let layout = Layout::new(&program, options.dialect, report);
        (program, layout)
    })?;
    let entry = entry(&program, options.bootstrap).map_err(|error| report.fail(error))?;
    let (Optimised { code, printed }, level) = Generator {
        program: &program,
        layout: &layout,
        entry,
        options,
    }
    .choose(report);
    // The assembly's comments show the commands that were translated.
    if let Some(clock) = options.clock {
        program.set_ticks(clock.ticks(Some(level)));
    }
    let translation = Translation {
        program,
        code,
        level,
        printed,
    };
    if translation.words() > ROM_WORDS {
        let severity = if options.allow_oversize {
            Severity::Warning
        } else {
            Severity::Error
        };
        report.gather(|report| report.add_with(severity, || too_big(&translation)))?;
    }
    Ok(translation)
}

/// The function that the bootstrap calls, if there is to be one.
fn entry(program: &Program, bootstrap: Bootstrap) -> Result<Option<FunctionId>, Diagnostic> {
    match (bootstrap, program.function_named("Sys.init")) {
        (Bootstrap::Never, _) => Ok(None),
        (Bootstrap::Always, None) => Err(codes::NO_START
            .error("the bootstrap calls `Sys.init`, which is not defined")
            .help("define it, or leave out `--bootstrap always`")),
        (_, entry) => Ok(entry),
    }
}

fn too_big(translation: &Translation) -> Diagnostic {
    let words = grouped(translation.words());
    let level = translation.level;
    let biggest: Vec<_> = translation
        .words_by_function()
        .iter()
        .take(5)
        .map(|(name, size)| format!("{:>7}  {name}", grouped(size)))
        .collect();
    let error = codes::OVER_THE_ROM
        .error(format!(
            "the program takes {words} words at {level}, but the ROM holds {}",
            grouped(ROM_WORDS)
        ))
        .note(format!("its biggest functions:\n{}", biggest.join("\n")));
    let on_the_vm = "`hackemu run --vm` and `hackemu ui --vm` run VM code of any size";
    if level.has_frames() {
        error.help(format!(
            "-Os makes far smaller code, if the program is well behaved; {on_the_vm}"
        ))
    } else {
        error.help(on_the_vm)
    }
}
