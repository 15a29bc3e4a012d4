//! Standard output and standard error. Results go to the first and everything else to the second.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::paths::reason;
use crate::{Diagnostic, Failed, Report};

static HAS_LOST_READER: AtomicBool = AtomicBool::new(false);

/// Writes a result. A full disk is an error. A closed pipe is none: as in `… | head -1`, its reader has seen enough,
/// and the command still writes its files and gives its true status.
pub fn print(text: &str) -> Result<(), Diagnostic> {
    print_bytes(text.as_bytes())
}

#[doc(hidden)]
pub fn print_bytes(bytes: &[u8]) -> Result<(), Diagnostic> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Ok(()) => {}
        Err(error) if error.kind() == ErrorKind::BrokenPipe => HAS_LOST_READER.store(true, Ordering::Relaxed),
        Err(error) => {
            let message = format!("cannot write to standard output: {}", reason(&error));
            return Err(Diagnostic::error(message));
        }
    }
    Ok(())
}

/// Whether standard output was found to be a closed pipe. What would print for ever should then end.
#[doc(hidden)]
pub fn has_lost_reader() -> bool {
    HAS_LOST_READER.load(Ordering::Relaxed)
}

/// Writes to standard error. If that fails there is nowhere left to say so.
pub fn tell(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

pub fn show(report: &Report) {
    tell(&report.render(wants_colour(&io::stderr())));
}

pub fn wants_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Runs the body of a command, shows what it reported, and gives status 0 or 1.
pub fn command(body: impl FnOnce(&mut Report) -> Result<(), Failed>) -> ExitCode {
    let mut report = Report::new();
    let outcome = body(&mut report);
    show(&report);
    if outcome.is_ok() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}
