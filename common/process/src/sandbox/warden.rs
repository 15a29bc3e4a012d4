//! The process between the grader and a student's command. It leads their process group, which the grader kills when
//! the warden ends, and it kills that group itself if the grader is gone.

use std::ffi::OsString;
use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitCode, ExitStatus};
use std::time::{Duration, Instant};

use hack_source::files::reason;
use rustix::process::{Resource, Rlimit, Signal, kill_current_process_group, setpriority_process, setrlimit};

use super::calls::limit_calls;
use super::confine::limit_files;
use super::orders::{Limits, Orders, PATIENCE, Verdict};
use super::usage::{Usage, disk_bytes};
use crate::run::cause_of_death;

/// `arguments` are the orders and then the command.
pub fn warden(arguments: &[OsString]) -> ExitCode {
    let Some((orders, words @ [_, ..])) = arguments.split_first() else {
        return ExitCode::from(2);
    };
    let Ok(orders) = serde_json::from_slice::<Orders>(orders.as_encoded_bytes()) else {
        return ExitCode::from(2);
    };
    start(&orders, words)
        .and_then(|child| watch(child, &orders))
        .unwrap_or_else(|verdict| {
            let _ = fs::write(&orders.verdict, serde_json::to_vec(&verdict).unwrap_or_default());
            ExitCode::FAILURE
        })
}

fn start(orders: &Orders, words: &[OsString]) -> Result<Child, Verdict> {
    for (resource, most) in [
        (Resource::Fsize, u64::from(orders.limits.disk_mb) << 20),
        (Resource::Core, 0),
    ] {
        let _ = setrlimit(
            resource,
            Rlimit {
                current: Some(most),
                maximum: Some(most),
            },
        );
    }
    // Address space has no limit, since a sanitiser maps terabytes. If memory runs out between two looks, the kernel
    // is to kill the command and nothing else.
    let _ = fs::write("/proc/self/oom_score_adj", "1000");
    let broken = |why: String| Verdict::NotItsFault(format!("the sandbox failed: {why}"));
    // In a thread of its own, so that the warden stays outside, and stays ahead for the CPU.
    let confined = || {
        let _ = setpriority_process(None, 5);
        if orders.landlock == 0 {
            let _ = limit_calls(0);
        } else {
            limit_files(orders.landlock, &orders.readable, &orders.writable)
                .and_then(limit_calls)
                .map_err(|error| broken(error.to_string()))?;
        }
        let child = Command::new(&words[0]).args(&words[1..]).spawn();
        child.map_err(|error| Verdict::Failed(format!("cannot be started: {}", reason(&error))))
    };
    std::thread::scope(|scope| scope.spawn(confined).join()).unwrap_or_else(|_| Err(broken("it panicked".into())))
}

fn watch(mut child: Child, orders: &Orders) -> Result<ExitCode, Verdict> {
    let start = Instant::now();
    let limits = orders.limits;
    let mut usage = Usage::default();
    for round in 0u64.. {
        if let Some(status) = child.try_wait().map_err(|error| Verdict::NotItsFault(reason(&error)))? {
            return ending(status, limits);
        }
        if std::os::unix::process::parent_id() != orders.grader {
            let _ = kill_current_process_group(Signal::KILL);
        }
        if round % 4 == 3 {
            usage.update();
            check_size(&usage, limits)?;
            check_time(&usage, start.elapsed(), limits)?;
        }
        if round % 64 == 63 && disk_bytes(&orders.writable) >> 20 > limits.disk_mb.into() {
            return Err(too_much_written(limits));
        }
        std::thread::sleep((start.elapsed() / 16).clamp(Duration::from_micros(200), Duration::from_millis(3)));
    }
    unreachable!("the rounds do not end")
}

fn ending(status: ExitStatus, limits: Limits) -> Result<ExitCode, Verdict> {
    match (status.code(), status.signal()) {
        (Some(code), _) => Ok(ExitCode::from(code as u8)),
        (_, Some(libc::SIGXFSZ)) => Err(too_much_written(limits)),
        (_, Some(libc::SIGKILL)) => Err(Verdict::NotItsFault(
            "it was killed, most likely because this machine ran out of memory".into(),
        )),
        // That is how the filter ends a process that calls `abort`.
        (_, Some(libc::SIGSYS)) => Err(Verdict::Failed(cause_of_death(ExitStatus::from_raw(libc::SIGABRT)))),
        _ => Err(Verdict::Failed(cause_of_death(status))),
    }
}

fn too_much_written(limits: Limits) -> Verdict {
    Verdict::OverLimit(format!("wrote more than {} MiB", limits.disk_mb))
}

fn check_size(usage: &Usage, limits: Limits) -> Result<(), Verdict> {
    if usage.threads > limits.processes.into() {
        return Err(Verdict::OverLimit(format!(
            "started more than {} processes and threads",
            limits.processes
        )));
    }
    if usage.resident_bytes >> 20 > limits.memory_mb.into() {
        return Err(Verdict::OverLimit(format!(
            "used more than {} MiB of memory",
            limits.memory_mb
        )));
    }
    Ok(())
}

/// A command has had its time if it has run for that long, or could have.
fn check_time(usage: &Usage, elapsed: Duration, limits: Limits) -> Result<(), Verdict> {
    let limit = Duration::from_secs(limits.seconds.into());
    let own_time = usage.running.max(elapsed.saturating_sub(usage.kept_waiting));
    if elapsed > limit && own_time > limit {
        return Err(Verdict::OutOfTime);
    }
    if elapsed > limit * PATIENCE {
        let why = "this machine was too busy to give it its time; grade again, with fewer `--jobs` if need be";
        return Err(Verdict::NotItsFault(why.into()));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waiting_for_a_processor_is_not_the_commands_time() {
        let limits = Limits {
            seconds: 10,
            memory_mb: 1,
            processes: 1,
            disk_mb: 1,
        };
        let verdict = |elapsed, running, kept_waiting| {
            let mut usage = Usage::default();
            usage.running = Duration::from_secs(running);
            usage.kept_waiting = Duration::from_secs(kept_waiting);
            check_time(&usage, Duration::from_secs(elapsed), limits).err()
        };
        assert!(matches!(verdict(11, 0, 0), Some(Verdict::OutOfTime)), "it sleeps");
        assert!(
            matches!(verdict(11, 20, 9), Some(Verdict::OutOfTime)),
            "its own threads crowd each other out"
        );
        assert!(verdict(9, 18, 0).is_none(), "it uses two processors");
        assert!(verdict(30, 5, 25).is_none(), "it is crowded out");
        assert!(matches!(verdict(51, 5, 46), Some(Verdict::NotItsFault(_))));
    }
}
