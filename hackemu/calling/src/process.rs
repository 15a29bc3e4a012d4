//! A tool that is a process, with a scratch folder for each run.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use hack_process::{Call, CommandLine, Ran, Scratch, Snapshot};
use hack_source::files::{self, MAX_FILE_BYTES, has_extension};

use crate::callable::{Callable, Run};
use crate::invocation::{Invocation, Order};
use crate::job::Kind;

/// More than any project has, and few enough that a command which is started in a huge folder is not slow.
const MOST_LINKS: usize = 2000;

/// What starts a process. That makes it [`Callable`].
pub trait Launcher: Sync {
    fn command(&self) -> &CommandLine;

    /// The folder in which the command is meant to be run.
    fn home(&self) -> &Path;

    /// The folder around the home, if that is a private copy. A result may then be taken from there.
    fn private_copy(&self) -> Option<&Path> {
        None
    }

    /// What its author has written on how to call it, apart from what the tool prints itself.
    fn manual(&self) -> &str {
        ""
    }

    /// Adds what the tool counts on finding in and beside the folder of its inputs.
    fn furnish(&self, _inputs: &Path) {}

    /// The tool may write in `scratch`, where `inputs` lies. Fails if the fault is not the tool's.
    fn launch(&self, call: Call, scratch: &Path, inputs: &Path) -> io::Result<Ran>;
}

/// The user's own tool, which runs in the current folder and with the user's rights.
pub struct OwnTool {
    command: CommandLine,
    home: PathBuf,
    time_limit: Duration,
}

impl OwnTool {
    pub fn new(command: CommandLine, time_limit: Duration) -> Self {
        Self {
            command,
            home: std::env::current_dir().unwrap_or_else(|_| ".".into()),
            time_limit,
        }
    }
}

impl Launcher for OwnTool {
    fn command(&self) -> &CommandLine {
        &self.command
    }

    fn home(&self) -> &Path {
        &self.home
    }

    fn launch(&self, call: Call, _scratch: &Path, _inputs: &Path) -> io::Result<Ran> {
        self.command.run(call, self.time_limit)
    }
}

impl<L: Launcher> Callable for L {
    fn run(&self, order: Order) -> io::Result<Run> {
        // A tool that writes to its working folder must leave no sample in the user's.
        let litter = self.home().join(format!("{}.{}", order.job.name, order.kind.output));
        let may_litter = order.is_sample && self.private_copy().is_none() && litter.symlink_metadata().is_err();
        let run = run_in_scratch(self, order);
        if may_litter {
            let _ = fs::remove_file(litter);
        }
        run
    }

    /// Most tools say how they are used when they are asked, or when they are given nothing.
    fn usage(&self) -> io::Result<String> {
        let mut text = self.manual().to_owned();
        for arguments in [&["--help".into()][..], &[]] {
            let scratch = Scratch::new()?;
            let words = self.command().with_arguments(arguments);
            let call = Call {
                words: &words,
                folder: self.home(),
                stdin: &[],
            };
            let ran = self.launch(call, scratch.path(), scratch.path())?;
            if ran.stop.is_some() {
                break;
            }
            text += &format!("\n{}", ran.log);
            // Given nothing, a tool may set to work on the current folder.
            if self.private_copy().is_none() {
                break;
            }
        }
        Ok(text)
    }

    fn takes_only_arguments(&self) -> bool {
        self.command().has_placeholder()
    }
}

fn run_in_scratch(launcher: &dyn Launcher, order: Order) -> io::Result<Run> {
    // The folder is laid out with our own rights, from what lies in the tool's.
    if let Some(copy) = launcher.private_copy()
        && !launcher.home().canonicalize()?.starts_with(copy.canonicalize()?)
    {
        return Err(io::Error::other("the tool has replaced its own folder with a link"));
    }
    let scratch = Scratch::new()?;
    let invocation = order.laid_out(scratch.path(), launcher.home());
    let words = stage(launcher, order, &invocation)?;
    let watched = [scratch.path()].into_iter().chain(launcher.private_copy());
    let before = Snapshot::of(watched.map(PathBuf::from).collect());
    let call = Call {
        words: &words,
        folder: &invocation.folder,
        stdin: &invocation.stdin,
    };
    let ran = launcher.launch(call, scratch.path(), &invocation.inputs)?;
    let written = before.written_since();
    let outputs = written.iter().filter(|path| order.kind.is_output(path));
    let leftovers = Leftovers {
        outputs: outputs.cloned().collect(),
        before,
        _scratch: scratch,
    };
    Ok(Run {
        invocation,
        words,
        ran,
        written,
        read: Box::new(move |path| leftovers.read(path)),
    })
}

/// Puts the files in their places, and returns the command with its arguments.
fn stage(launcher: &dyn Launcher, order: Order, invocation: &Invocation) -> io::Result<Vec<OsString>> {
    fs::create_dir_all(&invocation.inputs)?;
    for (path, bytes) in &invocation.files {
        fs::write(path, bytes)?;
    }
    let mut words = [launcher.command().words(), &invocation.options].concat();
    if !order.way.is_at_home() {
        link_to(launcher.home(), invocation, order.kind);
        words
            .iter_mut()
            .for_each(|word| anchor(word, &invocation.folder, launcher.home()));
    }
    launcher.furnish(&invocation.inputs);
    Ok(CommandLine::new(words).with_arguments(&invocation.arguments))
}

/// A tool that runs among its inputs must yet find its own files, so they are linked into the working folder.
/// What cannot be linked is left out, and the tool may then fail in this way of being called.
fn link_to(home: &Path, invocation: &Invocation, kind: &Kind) {
    for entry in fs::read_dir(home).into_iter().flatten().flatten().take(MOST_LINKS) {
        let original = entry.path();
        let link = invocation.folder.join(entry.file_name());
        let is_old_output = files::name(&original).eq_ignore_ascii_case(&files::name(&invocation.output));
        if is_old_output || has_extension(&original, kind.input) || link.exists() {
            continue;
        }
        // It may be a template to read or an `out.asm` to replace, and a link would be written through.
        let _ = if has_extension(&original, kind.output) {
            copy(&original, &link)
        } else {
            symlink(&original, &link)
        };
    }
}

/// Makes a word that names a file from the tool's own folder, such as `../tool.py`, name it from here too.
fn anchor(word: &mut String, folder: &Path, home: &Path) {
    let is_lost = word.starts_with("..") || !folder.join(&*word).exists();
    if is_lost && home.join(&*word).exists() {
        *word = home.join(&*word).to_string_lossy().into_owned();
    }
}

/// The copy is dated far back, so that a change to it shows however soon it comes.
fn copy(original: &Path, copy: &Path) -> io::Result<()> {
    // A link that the tool has made could lead to the answers.
    if !original.symlink_metadata()?.is_file() {
        return Ok(());
    }
    let mut file = File::create_new(copy)?;
    io::copy(&mut File::open(original)?, &mut file)?;
    file.set_modified(SystemTime::UNIX_EPOCH)
}

#[cfg(unix)]
fn symlink(original: &Path, link: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(original, link)
}

/// Symbolic links need a privilege here, so only files are linked.
#[cfg(not(unix))]
fn symlink(original: &Path, link: &Path) -> io::Result<()> {
    fs::hard_link(original, link)
}

/// The disk as a run has left it, until this is dropped.
struct Leftovers {
    outputs: Vec<PathBuf>,
    before: Snapshot,
    _scratch: Scratch,
}

impl Leftovers {
    /// As much as shows that a file is too large.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        File::open(path)?.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

/// What is left in a private copy must not be taken for the next run's, or be added to by it.
impl Drop for Leftovers {
    fn drop(&mut self) {
        for path in &self.outputs {
            // Some tools can write only to a file that is there.
            let empty = || File::create(path)?.set_modified(SystemTime::UNIX_EPOCH);
            let _ = if self.before.has(path) {
                empty()
            } else {
                fs::remove_file(path)
            };
        }
    }
}
