//! Runs someone else's tool, with limits on its time and its output. Its children end with it.

mod capture;
mod ending;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "other.rs")]
mod group;

use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use hack_source::files::MAX_FILE_BYTES;

use self::capture::Capture;
use self::ending::OUTPUT_KEPT;
pub use self::ending::{Ending, MOST_OUTPUT};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finished {
    pub ending: Ending,
    /// The start of its standard output and standard error together.
    pub output: String,
    /// As much of the end.
    tail: String,
}

impl Finished {
    /// The end of the output, where a tool says why it failed.
    pub fn last_lines(&self) -> String {
        last_lines(&self.tail)
    }

    /// What went wrong, to follow the tool's name in a sentence.
    pub fn complaint(&self) -> Option<String> {
        complaint(self.ending)
    }
}

/// Fails only if the command cannot be started.
pub fn run(mut command: Command, time_limit: Duration) -> io::Result<Finished> {
    let (capture, writer) = Capture::start(OUTPUT_KEPT)?;
    command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer);
    let ending = run_to_end(command, time_limit, &[&capture])?;
    let (start, tail) = capture.finish(ending);
    Ok(Finished {
        ending,
        output: String::from_utf8_lossy(&start).into_owned(),
        tail,
    })
}

/// One run of a command.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub words: &'a [OsString],
    /// The working folder.
    pub folder: &'a Path,
    pub stdin: &'a [u8],
}

/// Why a command did not get to end by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Time,
    /// Memory, processes, disk or output.
    OtherLimit,
}

/// How a [`Call`] ended.
#[derive(Clone, Debug, Default)]
pub struct Ran {
    /// What went wrong, to follow the command's name in a sentence.
    pub complaint: Option<String>,
    pub stop: Option<Stop>,
    /// The end of its standard output, and then that of its standard error.
    pub log: String,
    /// Its standard output, as far as that could be a file.
    pub stdout: Vec<u8>,
}

impl Ran {
    /// The end of the log, where a tool says why it failed.
    pub fn last_lines(&self) -> String {
        last_lines(&self.log)
    }
}

/// As [`run`], with the two streams apart, since a tool may print its result.
pub(crate) fn run_apart(mut command: Command, stdin: Stdio, time_limit: Duration) -> io::Result<Ran> {
    let (output, output_writer) = Capture::start(MAX_FILE_BYTES as usize + 1)?;
    let (errors, error_writer) = Capture::start(OUTPUT_KEPT)?;
    command.stdin(stdin).stdout(output_writer).stderr(error_writer);
    let ending = run_to_end(command, time_limit, &[&output, &errors])?;
    let (stdout, mut log) = output.finish(ending);
    if !log.is_empty() && !log.ends_with('\n') {
        log.push('\n');
    }
    log += &errors.finish(ending).1;
    let stop = match ending {
        Ending::Exited(_) => None,
        Ending::OutOfTime => Some(Stop::Time),
        Ending::TooMuchOutput => Some(Stop::OtherLimit),
    };
    Ok(Ran {
        complaint: complaint(ending),
        stop,
        log,
        stdout,
    })
}

impl Call<'_> {
    /// A relative program lies in the working folder. Only some systems look for it there by themselves.
    pub(crate) fn command(&self) -> Command {
        let program = Path::new(&self.words[0]);
        let is_a_path = program.components().count() > 1;
        let mut command = match std::path::absolute(self.folder.join(program)) {
            Ok(path) if is_a_path => Command::new(path),
            _ => Command::new(program),
        };
        command.args(&self.words[1..]).current_dir(self.folder);
        command
    }

    /// A file needs no thread to feed it, and can be read twice. A tool can open it again as `/dev/stdin` if it may read
    /// the `folder`.
    pub(crate) fn input_kept_in(&self, folder: &Path) -> io::Result<Stdio> {
        if self.stdin.is_empty() {
            return Ok(Stdio::null());
        }
        let path = folder.join(".stdin");
        fs::write(&path, self.stdin)?;
        Ok(File::open(path)?.into())
    }
}

fn run_to_end(mut command: Command, time_limit: Duration, captures: &[&Capture]) -> io::Result<Ending> {
    let mut group = group::Group::spawn(&mut command)?;
    // The command holds the pipes' writing ends, which would keep their readers waiting.
    drop(command);
    let start = Instant::now();
    loop {
        let status = group.child.try_wait()?;
        if captures.iter().any(|capture| capture.bytes() > MOST_OUTPUT) {
            return Ok(Ending::TooMuchOutput);
        }
        if let Some(status) = status {
            return Ok(Ending::Exited(status));
        }
        if start.elapsed() > time_limit {
            return Ok(Ending::OutOfTime);
        }
        std::thread::sleep((start.elapsed() / 16).clamp(Duration::from_micros(100), Duration::from_millis(20)));
    }
}

fn last_lines(text: &str) -> String {
    let lines: Vec<_> = text
        .lines()
        .map(|line| line.chars().take(200).collect::<String>())
        .collect();
    lines[lines.len().saturating_sub(20)..].join("\n")
}

fn complaint(ending: Ending) -> Option<String> {
    match ending {
        Ending::Exited(status) if status.success() => None,
        Ending::Exited(status) => Some(match status.code() {
            Some(code) => format!("exited with status {code}"),
            None => group::cause_of_death(status),
        }),
        Ending::OutOfTime => Some("ran out of time".into()),
        Ending::TooMuchOutput => Some(format!("printed more than {} MiB", MOST_OUTPUT >> 20)),
    }
}

#[cfg(all(target_os = "linux", feature = "sandbox"))]
pub(crate) use group::cause_of_death;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_relative_program_is_looked_for_in_the_working_folder() {
        let folder = std::env::temp_dir();
        let program_for = |word: &str| {
            let call = Call {
                words: &[word.into()],
                folder: &folder,
                stdin: &[],
            };
            std::path::PathBuf::from(call.command().get_program())
        };
        assert_eq!(program_for("./tool"), folder.join("tool"));
        assert_eq!(program_for(".built/program"), folder.join(".built").join("program"));
        assert_eq!(program_for("python3"), Path::new("python3"));
    }
}
