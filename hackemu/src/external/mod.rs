//! Runs someone else's tool, with limits on its time and its output. Its children end with it.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "other.rs")]
mod group;

use std::ffi::OsString;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::str::FromStr;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use hack_source::files::reason;

/// How much of each end of a tool's output is kept, and how much it may write.
const OUTPUT_KEPT: usize = 16 << 10;
pub const MOST_OUTPUT: u64 = 64 << 20;

/// A command line, split into words as a shell would. No shell runs it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CommandLine(Vec<String>);

impl FromStr for CommandLine {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match shlex::split(text) {
            Some(words) if !words.is_empty() => Ok(Self(words)),
            Some(_) => Err("the command is empty".into()),
            None => Err("the command has a quote that is never closed".into()),
        }
    }
}

impl CommandLine {
    /// The first word is the command.
    pub fn new(words: Vec<String>) -> Self {
        assert!(!words.is_empty(), "a command line has a command");
        Self(words)
    }

    pub fn words(&self) -> &[String] {
        &self.0
    }

    /// Why the command could not be started, with the likely fix.
    #[doc(hidden)]
    pub fn why_not_started(&self, error: &io::Error) -> String {
        let command = &self.0[0];
        let interpreter = match Path::new(command).extension().and_then(|extension| extension.to_str()) {
            _ if !Path::new(command).is_file() => return reason(error),
            Some("py") => "python3 ",
            Some("js") => "node ",
            Some("java") => "java ",
            Some("jar") => "java -jar ",
            _ if error.kind() == io::ErrorKind::NotFound && !command.contains('/') => "./",
            _ => return reason(error),
        };
        format!("{}; try `{interpreter}{command}`", reason(error))
    }

    /// The words with `path` in place of each `{}`, or after them if there is none.
    pub fn with_path(&self, path: &Path) -> Vec<OsString> {
        let fill = |word: &String| word.split("{}").map(OsString::from).collect::<Vec<_>>().join(path.as_os_str());
        let appended = self.0.iter().all(|word| !word.contains("{}")).then(|| path.into());
        self.0.iter().map(fill).chain(appended).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    Exited(ExitStatus),
    OutOfTime,
    TooMuchOutput,
}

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
        let lines: Vec<_> = self.tail.lines().map(|line| line.chars().take(200).collect::<String>()).collect();
        lines[lines.len().saturating_sub(20)..].join("\n")
    }

    /// What went wrong, to follow the tool's name in a sentence.
    pub fn complaint(&self) -> Option<String> {
        match self.ending {
            Ending::Exited(status) if status.success() => None,
            Ending::Exited(status) => Some(
                status.code().map_or(format!("was killed ({status})"), |code| format!("exited with status {code}")),
            ),
            Ending::OutOfTime => Some("ran out of time".into()),
            Ending::TooMuchOutput => Some(format!("printed more than {} MiB", MOST_OUTPUT >> 20)),
        }
    }
}

/// Fails only if the command cannot be started.
pub fn run(mut command: Command, time_limit: Duration) -> io::Result<Finished> {
    let (mut reader, writer) = io::pipe()?;
    command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer);
    let mut group = group::Group::spawn(&mut command)?;
    // The command holds the pipe's writing end, which would keep the reader waiting.
    drop(command);

    let (kept, total) = (Arc::new(Mutex::new([Vec::new(), Vec::new()])), Arc::new(AtomicU64::new(0)));
    let (closed, has_closed) = std::sync::mpsc::channel::<()>();
    let shared = (Arc::clone(&kept), Arc::clone(&total));
    std::thread::spawn(move || {
        let mut buffer = vec![0; 1 << 16];
        while let Ok(length @ 1..) = reader.read(&mut buffer) {
            let [start, end] = &mut *shared.0.lock().expect("no holder panics");
            start.extend(&buffer[..length.min(OUTPUT_KEPT - start.len())]);
            end.extend(&buffer[..length]);
            end.drain(..end.len().saturating_sub(OUTPUT_KEPT));
            if shared.1.fetch_add(length as u64, Ordering::Relaxed) > MOST_OUTPUT {
                break;
            }
        }
        drop(closed);
    });

    let ending = wait(&mut group.child, time_limit, &total)?;
    drop(group);
    // A child that has left the group may hold the pipe open for ever.
    let _ = has_closed.recv_timeout(Duration::from_millis(200));
    let [output, tail] =
        kept.lock().expect("no holder panics").each_ref().map(|it| String::from_utf8_lossy(it).into_owned());
    // How much a tool gets out before it is stopped is chance, and results must not differ from run to run.
    let tail = if matches!(ending, Ending::Exited(_)) { tail } else { output.clone() };
    Ok(Finished { ending, output, tail })
}

fn wait(child: &mut Child, time_limit: Duration, output_bytes: &AtomicU64) -> io::Result<Ending> {
    let start = Instant::now();
    loop {
        let status = child.try_wait()?;
        if output_bytes.load(Ordering::Relaxed) > MOST_OUTPUT {
            return Ok(Ending::TooMuchOutput);
        }
        match status {
            Some(status) => return Ok(Ending::Exited(status)),
            None if start.elapsed() > time_limit => return Ok(Ending::OutOfTime),
            None => {
                std::thread::sleep((start.elapsed() / 16).clamp(Duration::from_micros(100), Duration::from_millis(20)))
            }
        }
    }
}
