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

mod codegen;
mod layout;
mod optimiser;
mod options;
mod origin;
pub mod project;
mod translation;
pub mod vm;

use assembler::memory::ROM_WORDS;
use hack_source::{Diagnostic, Failed, Report, Severity, Source, grouped};

use crate::codegen::code::Code;
use crate::layout::Layout;
use crate::optimiser::{Optimised, Unfit};
pub use crate::options::{Bootstrap, Level, Options, Pass};
pub use crate::origin::{VmOrigin, is_translation, origins};
pub use crate::translation::Translation;
use crate::vm::{FunctionId, Program};

/// Translates the files of one program, reporting all of its faults.
pub fn translate(files: &[Source], options: &Options, report: &mut Report) -> Result<Translation, Failed> {
    let (program, layout) = report.gather(|report| {
        let program = vm::link_files(files, options.dialect, Severity::Warning, report);
        let layout = Layout::new(&program, options.dialect, report);
        (program, layout)
    })?;
    let entry = entry(&program, options.bootstrap).map_err(|error| report.fail(error))?;
    let mut generator =
        Generator { program: &program, layout: &layout, entry, print_after: options.print_after, printed: None };
    let (mut code, mut level) = generator.generate(options.level.unwrap_or(Level::O1), report);
    if options.level.is_none() && code.words() > ROM_WORDS {
        let plain_words = grouped(code.words());
        (code, level) = generator.generate(Level::Os, report);
        if code.words() <= ROM_WORDS {
            let message = format!(
                "the program takes {plain_words} words at -O1, too many for the ROM, so it was translated at -Os: {} words",
                grouped(code.words())
            );
            report.add(Diagnostic::remark(message));
        }
    }
    let translation = Translation { printed: generator.printed, program, code, level };
    if translation.words() > ROM_WORDS {
        let severity = if options.allow_oversize { Severity::Warning } else { Severity::Error };
        report.gather(|report| report.add_with(severity, || too_big(&translation)))?;
    }
    Ok(translation)
}

struct Generator<'a> {
    program: &'a Program,
    layout: &'a Layout,
    entry: Option<FunctionId>,
    print_after: Option<Pass>,
    printed: Option<String>,
}

impl Generator<'_> {
    /// The code, and the level that it really has.
    fn generate(&mut self, level: Level, report: &mut Report) -> (Code, Level) {
        let Self { program, layout, entry, .. } = *self;
        let optimised = match (level, entry) {
            (Level::O0, _) => return (codegen::book::generate(program, layout, entry), level),
            (Level::O1, _) => return (codegen::fused::generate(program, layout, entry), level),
            (_, Some(entry)) => optimiser::optimise(program, layout, entry, level, self.print_after),
            (_, None) => Err(Unfit { command: None, why: "without a bootstrap it is not a whole program" }),
        };
        match optimised {
            Ok(Optimised { code, printed }) => {
                self.printed = printed;
                (code, level)
            }
            Err(Unfit { command, why }) => {
                let remark = Diagnostic::remark(format!("the program was translated at -O1 instead of {level}: {why}"));
                report.add(
                    command
                        .map(|at| program.place(at))
                        .into_iter()
                        .fold(remark, |remark, (source, span)| remark.at(source, span)),
                );
                self.generate(Level::O1, report)
            }
        }
    }
}

/// The function that the bootstrap calls, if there is to be one.
fn entry(program: &Program, bootstrap: Bootstrap) -> Result<Option<FunctionId>, Diagnostic> {
    match (bootstrap, program.function_named("Sys.init")) {
        (Bootstrap::Never, _) => Ok(None),
        (Bootstrap::Always, None) => Err(Diagnostic::error("the bootstrap calls `Sys.init`, which is not defined")
            .help("define it, or leave out `--bootstrap always`")),
        (_, entry) => Ok(entry),
    }
}

fn too_big(translation: &Translation) -> Diagnostic {
    let (words, level) = (grouped(translation.words()), translation.level);
    let biggest: Vec<_> = translation
        .words_by_function()
        .iter()
        .take(5)
        .map(|(name, size)| format!("{:>7}  {name}", grouped(size)))
        .collect();
    let error = Diagnostic::error(format!(
        "the program takes {words} words at {level}, but the ROM holds {}",
        grouped(ROM_WORDS)
    ))
    .note(format!("its biggest functions:\n{}", biggest.join("\n")));
    if matches!(level, Level::O0 | Level::O1) {
        error.help("-Os makes far smaller code, if the program is well behaved")
    } else {
        error
    }
}
