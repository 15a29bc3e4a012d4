//! Runs students' code. The grader starts itself again as a [`warden`], which confines the command and watches it.

#[cfg(target_os = "linux")]
mod confine;
#[cfg(target_os = "linux")]
mod warden;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs, io};

use hack_source::files::{Disk, Files};
use hackemu::external;
use serde::{Deserialize, Serialize};

#[cfg(target_os = "linux")]
pub use self::warden::warden;
use crate::rubric::Limits;

/// The hidden subcommand that makes the grader a warden.
pub const WARDEN: &str = "__warden";

/// What a warden is told.
#[derive(Deserialize, Serialize)]
struct Orders {
    /// `None` leaves the file system open.
    readable: Option<Vec<PathBuf>>,
    writable: Vec<PathBuf>,
    /// The process to outlive by no more than a moment. It may be gone before the warden can ask for its parent.
    grader: u32,
    limits: Limits,
    /// Where to say why the command was stopped, or could not be started. The command cannot write there.
    verdict: PathBuf,
}

#[derive(Deserialize, Serialize)]
enum Verdict {
    Stopped(String),
    NotStarted(String),
    /// The sandbox itself has failed.
    Broken(String),
}

pub(crate) struct Sandbox {
    readable: Option<Vec<PathBuf>>,
    limits: Limits,
}

/// How a command ended.
pub(crate) struct Ran {
    /// What went wrong, to follow the command's name in a sentence.
    pub(crate) complaint: Option<String>,
    pub(crate) is_out_of_time: bool,
    pub(crate) output: String,
}

impl Sandbox {
    /// Whether this system can keep a command from the network and from files.
    pub(crate) fn is_available() -> bool {
        #[cfg(target_os = "linux")]
        return confine::is_available();
        #[cfg(not(target_os = "linux"))]
        false
    }

    /// Commands can read the system and its toolchains, but nothing in or above the `secrets`.
    pub(crate) fn new(is_confining: bool, secrets: &[PathBuf], limits: Limits) -> Self {
        let secrets: Vec<_> =
            secrets.iter().chain([&env::temp_dir()]).filter_map(|path| Disk.real_path(path)).collect();
        Self {
            readable: is_confining
                .then(|| system_folders().iter().flat_map(|folder| without(folder, &secrets)).collect()),
            limits,
        }
    }

    /// Runs in the first of the `writable` folders. Fails if the fault is not the command's.
    pub(crate) fn run(&self, words: &[OsString], writable: &[&Path], seconds: u32) -> io::Result<Ran> {
        let (private, scratch) = (tempfile::tempdir()?, Scratch::new()?);
        let folders = writable.iter().copied().chain([scratch.path()]).map(Path::to_owned).collect();
        let orders = Orders {
            readable: self.readable.clone(),
            writable: folders,
            grader: std::process::id(),
            limits: self.limits,
            verdict: private.path().join("verdict"),
        };
        let mut command =
            Command::new(if cfg!(target_os = "linux") { "/proc/self/exe".as_ref() } else { words[0].as_os_str() });
        if cfg!(target_os = "linux") {
            command.arg(WARDEN).arg(serde_json::to_string(&orders)?).arg(&words[0]);
        }
        // The grader's environment may hold tokens.
        let kept = ["PATH", "JAVA_HOME", "SystemRoot"].into_iter().filter_map(|name| Some((name, env::var_os(name)?)));
        command.args(&words[1..]).current_dir(writable[0]).env_clear().envs(kept).env("LANG", "C.UTF-8");
        command.envs(["HOME", "TMPDIR", "TEMP"].map(|name| (name, scratch.path())));
        let finished = external::run(command, Duration::from_secs(seconds.into()))?;
        let complaint = match fs::read(&orders.verdict).ok().map(|bytes| serde_json::from_slice(&bytes)).transpose()? {
            Some(Verdict::Broken(why)) => return Err(io::Error::other(format!("the sandbox failed: {why}"))),
            Some(Verdict::Stopped(why)) => Some(why),
            Some(Verdict::NotStarted(why)) => Some(format!("cannot be started: {why}")),
            None => finished.complaint(),
        };
        // The folders' names are random, and results must not differ from run to run.
        let output = orders.writable.iter().fold(finished.last_lines(), |text, folder| {
            text.replace(&*folder.components().as_path().to_string_lossy(), "…")
        });
        Ok(Ran { complaint, is_out_of_time: finished.ending == external::Ending::OutOfTime, output })
    }
}

/// Those of the operating system, and of each toolchain on the PATH.
fn system_folders() -> Vec<PathBuf> {
    let usual = ["/usr", "/lib", "/lib32", "/lib64", "/bin", "/sbin", "/etc", "/opt", "/nix", "/snap", "/proc", "/sys"]
        .map(PathBuf::from);
    let home = env::home_dir().unwrap_or_default();
    // A toolchain keeps its libraries beside its `bin`, but a home folder is no toolchain.
    let prefix = |bin: PathBuf| match bin.parent().filter(|_| bin.ends_with("bin") || bin.ends_with("shims")) {
        Some(prefix) if !home.starts_with(prefix) && !prefix.ends_with(".local") && !prefix.ends_with(".cargo") => {
            prefix.to_owned()
        }
        _ => bin,
    };
    let path = env::var_os("PATH").unwrap_or_default();
    let toolchains = env::split_paths(&path)
        .filter(|bin| bin.is_absolute())
        .map(prefix)
        .chain(env::var_os("JAVA_HOME").map(PathBuf::from));
    let mut folders: Vec<_> =
        usual.into_iter().chain(toolchains).filter_map(|folder| folder.canonicalize().ok()).collect();
    folders.sort();
    folders.dedup_by(|inner, outer| inner.starts_with(outer));
    folders
}

/// The parts of a folder that hold no secret.
fn without(folder: &Path, secrets: &[PathBuf]) -> Vec<PathBuf> {
    if secrets.iter().any(|secret| secret == folder) {
        return Vec::new();
    }
    if !secrets.iter().any(|secret| secret.starts_with(folder)) {
        return vec![folder.to_owned()];
    }
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter(|entry| !entry.path().is_symlink()).flat_map(|entry| without(&entry.path(), secrets)).collect()
}

/// A temporary folder for a student's code. Its name has no dot, which would trip many a translator.
pub(crate) struct Scratch(tempfile::TempDir);

impl Scratch {
    pub(crate) fn new() -> io::Result<Self> {
        tempfile::Builder::new().prefix("hackgrade").tempdir().map(Self)
    }

    pub(crate) fn path(&self) -> &Path {
        self.0.path()
    }

    /// Makes every file executable. Archives lose that mark, and the sandbox ignores `chmod`.
    pub(crate) fn open_up(&self) {
        #[cfg(unix)]
        for entry in walkdir::WalkDir::new(self.path()).into_iter().flatten().filter(|entry| !entry.path_is_symlink()) {
            let _ = fs::set_permissions(entry.path(), std::os::unix::fs::PermissionsExt::from_mode(0o700));
        }
    }
}
