//! Runs students' code. The grader starts itself again as a `warden`, which confines the command and watches it.

#[cfg(target_os = "linux")]
mod calls;
#[cfg(target_os = "linux")]
mod confine;
#[cfg(target_os = "linux")]
mod kernel;
mod orders;
mod system;
#[cfg(target_os = "linux")]
mod usage;
#[cfg(target_os = "linux")]
mod warden;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{fs, io};

pub use self::orders::Limits;
use self::orders::{Orders, PATIENCE, Verdict};
#[cfg(target_os = "linux")]
pub use self::warden::warden;
use crate::run::run_apart;
use crate::{Call, Ran, Scratch, Stop};

/// The hidden subcommand that makes the grader a warden.
pub const WARDEN: &str = "__warden";

pub struct Sandbox {
    landlock: u8,
    readable: Vec<PathBuf>,
}

/// What a command is allowed, besides reading the system.
#[derive(Clone, Copy)]
pub struct Room<'a> {
    pub writable: &'a [&'a Path],
    /// Where its result is likely to go.
    pub target: &'a Path,
    pub environment: &'a [(&'a str, OsString)],
    pub limits: Limits,
}

impl Sandbox {
    /// Commands can read the system and its toolchains, but nothing in or above the `secrets`.
    /// `None` if this system cannot keep a command from files and from the network.
    pub fn confining(secrets: &[PathBuf]) -> Option<Self> {
        #[cfg(target_os = "linux")]
        let landlock = kernel::landlock_version();
        #[cfg(not(target_os = "linux"))]
        let landlock = 0;
        (landlock > 0).then(|| Self {
            landlock,
            readable: system::readable(secrets),
        })
    }

    /// Only the limits hold.
    pub fn open() -> Self {
        Self {
            landlock: 0,
            readable: Vec::new(),
        }
    }

    /// The first version of Landlock refuses to rename a file into another folder.
    pub fn can_move_files(&self) -> bool {
        self.landlock != 1
    }

    /// Fails if the fault is not the command's.
    pub fn run(&self, call: Call, room: Room) -> io::Result<Ran> {
        let private = Scratch::new()?;
        let home = Scratch::new()?;
        let orders = Orders {
            landlock: self.landlock,
            readable: self.readable.clone(),
            writable: room
                .writable
                .iter()
                .copied()
                .chain([home.path()])
                .map(Path::to_owned)
                .collect(),
            grader: std::process::id(),
            limits: room.limits,
            verdict: private.path().join("verdict"),
        };
        // A temporary file is mostly renamed to be the result.
        let temporary = if self.can_move_files() {
            home.path()
        } else {
            room.target
        };
        let (mut command, time_limit) = launch(call, &orders)?;
        command.current_dir(call.folder).env_clear();
        command.envs(system::environment(home.path(), temporary, room.limits));
        command.envs(room.environment.iter().cloned());

        let mut ran = run_apart(command, call.input_kept_in(home.path())?, time_limit)?;
        ran.log = system::without_chatter(&home.hidden_in(&ran.log));
        let Ok(verdict) = fs::read(&orders.verdict) else {
            return Ok(ran);
        };
        let (complaint, stop) = match serde_json::from_slice(&verdict)? {
            Verdict::OutOfTime => ("ran out of time".into(), Some(Stop::Time)),
            Verdict::OverLimit(what) => (what, Some(Stop::OtherLimit)),
            Verdict::Failed(what) => (what, None),
            Verdict::NotItsFault(why) => return Err(io::Error::other(why)),
        };
        Ok(Ran {
            complaint: Some(complaint),
            stop,
            ..ran
        })
    }
}

/// The command, and how long to wait for it.
fn launch(call: Call, orders: &Orders) -> io::Result<(Command, Duration)> {
    let seconds = Duration::from_secs(orders.limits.seconds.into());
    if !cfg!(target_os = "linux") {
        return Ok((call.command(), seconds));
    }
    let mut command = Command::new("/proc/self/exe");
    command.arg(WARDEN).arg(serde_json::to_string(orders)?).args(call.words);
    // The warden keeps the time, so this is only in case it hangs.
    Ok((command, seconds * PATIENCE + Duration::from_secs(30)))
}
