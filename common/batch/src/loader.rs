//! How a test comes by its machine, its program and its input.

use std::path::{Path, PathBuf};

use hack_script::Language;
use hack_source::files::Files;
use hack_source::{Diagnostic, Failed, Report, Source};

use crate::console::Console;
use crate::emulator::Emulator;

/// The scripts of a machine with words of 32 bits. Each machine gives its own examples.
pub const LANGUAGE: Language = Language {
    steps: &["step"],
    loaders: &[],
    others: &[],
    mistakes: &[
        ("ticktock", "one instruction is `step`"),
        ("vmstep", "one instruction is `step`"),
    ],
    implies_files: false,
    word_bits: 32,
    limit_flag: "--max-steps",
    example_program: "Program",
    example_variable: "time",
};

/// Makes a machine ready for a test.
pub trait Loader: Sync {
    /// The name of the command.
    const NAME: &str;
    const LANGUAGE: &Language;
    /// The extensions of programs. If a test has several beside it, the first is taken.
    const PROGRAMS: &[&str];
    /// Those of other files that a script may load first, to set the machine up.
    const PARTS: &[&str] = &[];

    fn load(&self, request: Request, report: &mut Report) -> Result<Box<dyn Emulator>, Failed>;
}

pub struct Request<'a> {
    /// There is none if a script has loaded only parts so far.
    pub program: Option<&'a Path>,
    pub parts: &'a [PathBuf],
    /// How the script steps, if there is one.
    pub step_command: Option<&'static str>,
    pub console: Console,
    /// Where to say what is tested.
    pub tested: &'a mut Vec<String>,
}

/// The program that has a test's name.
pub(crate) fn own_program<L: Loader>(files: &dyn Files, test: &Path) -> Option<PathBuf> {
    L::PROGRAMS
        .iter()
        .find_map(|kind| files.find(&test.with_extension(kind)))
}

/// Its input is the `.in` file of a test's name, or else nothing.
pub(crate) fn console_for(files: &dyn Files, test: &Path) -> Result<Console, Diagnostic> {
    const BYTE_ORDER_MARKS: [&[u8]; 3] = [b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF"];
    let Some(path) = files.find(&test.with_extension("in")) else {
        return Ok(Console::default());
    };
    let bytes = files.load_bytes(&path)?;
    // Input is taken byte for byte, but such a mark is an editor's doing.
    if BYTE_ORDER_MARKS.iter().any(|mark| bytes.starts_with(mark)) {
        return Ok(Console::with_input(Source::decode(path, bytes)?.text()));
    }
    Ok(Console::with_input(bytes))
}
