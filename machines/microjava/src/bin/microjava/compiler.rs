//! Runs someone's compiler on a copy of a source, so that it can neither harm the folder nor pass on an old file.

use std::path::Path;
use std::time::Duration;
use std::{env, fs, io};

use hack_process::{Call, CommandLine, Scratch, Snapshot};
use hack_source::Diagnostic;
use hack_source::files::{self, Disk, Files, has_extension, reason};
use microjava::{Dialect, Program};

pub(crate) fn compile(
    command: &CommandLine,
    source: &Path,
    time_limit: Duration,
    dialect: Option<Dialect>,
) -> Result<Program, Diagnostic> {
    let failed = |error: io::Error| Diagnostic::error(reason(&error));
    let scratch = Scratch::new().map_err(failed)?;
    let copy = scratch.path().join(files::name(source));
    fs::write(&copy, Disk.load_bytes(source)?).map_err(failed)?;
    let before = Snapshot::of(vec![scratch.path().to_owned()]);

    let output = copy.with_extension("obj").display().to_string();
    let command = CommandLine::new(
        command
            .words()
            .iter()
            .map(|word| word.replace("{out}", &output))
            .collect(),
    );
    let words = command.with_path(&copy);
    let folder = env::current_dir().unwrap_or_else(|_| ".".into());
    let call = Call {
        words: &words,
        folder: &folder,
        stdin: &[],
    };
    let ran = command.run(call, time_limit).map_err(failed)?;

    let with_log = |error: Diagnostic| match scratch.hidden_in(&ran.last_lines()) {
        log if log.is_empty() => error,
        log => error.note(format!("the compiler printed:\n{log}")),
    };
    if let Some(complaint) = &ran.complaint {
        return Err(with_log(Diagnostic::error(format!("the compiler {complaint}"))));
    }
    let Some(written) = before
        .written_since()
        .into_iter()
        .find(|path| has_extension(path, "obj"))
    else {
        let error = Diagnostic::error("the compiler wrote no .obj file beside its input");
        return Err(with_log(error).help("if it takes the object file's path too, end the command with `{} {out}`"));
    };
    let name = format!("{} from your compiler", source.with_extension("obj").display());
    Program::from_bytes(&name, &Disk.load_bytes(&written)?, dialect).map_err(with_log)
}
