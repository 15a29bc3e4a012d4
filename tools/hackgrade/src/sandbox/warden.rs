//! The process between the grader and a student's command. It leads their process group, which the grader kills when
//! the warden ends, and it kills that group itself if the grader is gone.

use std::ffi::OsString;
use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitCode};
use std::time::{Duration, Instant};

use hack_source::files::reason;
use rustix::process::{
    Resource, Rlimit, Signal, getpid, getppid, kill_current_process_group, setpriority_process, setrlimit,
};

use super::{Orders, Verdict, confine};

/// `arguments` are the orders and then the command.
pub fn warden(arguments: &[OsString]) -> ExitCode {
    let Some((orders, words @ [_, ..])) = arguments.split_first() else { return ExitCode::from(2) };
    let Ok(orders) = serde_json::from_slice::<Orders>(orders.as_encoded_bytes()) else { return ExitCode::from(2) };
    start(&orders, words).and_then(|child| watch(child, &orders)).unwrap_or_else(|verdict| {
        let _ = fs::write(&orders.verdict, serde_json::to_vec(&verdict).unwrap_or_default());
        ExitCode::FAILURE
    })
}

fn start(orders: &Orders, words: &[OsString]) -> Result<Child, Verdict> {
    let megabytes = |count: u32| u64::from(count) << 20;
    // Runtimes map far more than they use, so this is only a backstop behind the watch on what is resident.
    for (resource, most) in [
        (Resource::Data, 4 * megabytes(orders.limits.memory_mb)),
        (Resource::Fsize, megabytes(orders.limits.disk_mb)),
        (Resource::Core, 0),
    ] {
        let _ = setrlimit(resource, Rlimit { current: Some(most), maximum: Some(most) });
    }
    // In a thread of its own, so that the warden stays outside, and stays ahead for the CPU.
    let confined = || {
        let _ = setpriority_process(None, 10);
        let files = orders.readable.as_ref().map(|readable| confine::limit_files(readable, &orders.writable));
        let calls = confine::limit_calls();
        files.map_or(Ok(()), |files| files.and(calls)).map_err(|error| Verdict::Broken(error.to_string()))?;
        Command::new(&words[0]).args(&words[1..]).spawn().map_err(|error| Verdict::NotStarted(reason(&error)))
    };
    std::thread::scope(|scope| scope.spawn(confined).join())
        .unwrap_or_else(|_| Err(Verdict::Broken("it panicked".into())))
}

fn watch(mut child: Child, orders: &Orders) -> Result<ExitCode, Verdict> {
    let (start, limits) = (Instant::now(), orders.limits);
    for round in 0u64.. {
        if let Some(status) = child.try_wait().map_err(|error| Verdict::Broken(reason(&error)))? {
            return match (status.code(), status.signal()) {
                (Some(code), _) => Ok(ExitCode::from(code as u8)),
                (_, Some(libc::SIGXFSZ)) => Err(Verdict::Stopped(format!("wrote more than {} MiB", limits.disk_mb))),
                (_, signal) => Err(Verdict::Stopped(format!("crashed with signal {}", signal.unwrap_or_default()))),
            };
        }
        if getppid().is_none_or(|parent| parent.as_raw_nonzero().get() as u32 != orders.grader) {
            let _ = kill_current_process_group(Signal::KILL);
        }
        let (threads, bytes) = if round % 4 == 3 { usage() } else { (0, 0) };
        if threads > limits.processes.into() {
            return Err(Verdict::Stopped(format!("started more than {} processes and threads", limits.processes)));
        }
        if bytes >> 20 > limits.memory_mb.into() {
            return Err(Verdict::Stopped(format!("used more than {} MiB of memory", limits.memory_mb)));
        }
        if round % 64 == 63 && disk_bytes(orders) >> 20 > limits.disk_mb.into() {
            return Err(Verdict::Stopped(format!("wrote more than {} MiB", limits.disk_mb)));
        }
        std::thread::sleep((start.elapsed() / 16).clamp(Duration::from_micros(200), Duration::from_millis(3)));
    }
    unreachable!("the rounds do not end")
}

/// The threads and the resident bytes of the process group.
fn usage() -> (u64, u64) {
    let group = getpid().as_raw_nonzero().get() as u64;
    let of_process = |entry: fs::DirEntry| {
        entry.file_name().to_str()?.parse::<u32>().ok()?;
        let stat = fs::read(entry.path().join("stat")).ok()?;
        // The fields after the command's name, which may hold anything.
        let fields: Vec<_> =
            str::from_utf8(stat.rsplit(|&byte| byte == b')').next()?).ok()?.split_whitespace().collect();
        let [group, threads, pages] = [2, 17, 21].map(|index| fields.get(index)?.parse::<u64>().ok());
        Some((group?, threads?, pages?))
    };
    let members = fs::read_dir("/proc")
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(of_process)
        .filter(|process| process.0 == group);
    members.fold((0, 0), |(threads, bytes), process| {
        (threads + process.1, bytes + process.2 * rustix::param::page_size() as u64)
    })
}

/// Each file counts as at least a block.
fn disk_bytes(orders: &Orders) -> u64 {
    let entries = orders.writable.iter().flat_map(walkdir::WalkDir::new).flatten();
    entries.map(|entry| entry.metadata().map_or(0, |metadata| metadata.len()).max(4096)).sum()
}
