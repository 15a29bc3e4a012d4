//! What Landlock leaves open, closed by seccomp for the calling thread and all that it starts.

use std::collections::BTreeMap;
use std::error::Error;

use libc::*;
use seccompiler::SeccompCmpOp::{Eq, MaskedEq, Ne};
use seccompiler::{
    BackendError, BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter,
    SeccompRule,
};

use super::confine::LATEST;

/// Each call, with the cases in which it is meant; with none, always.
type Calls = BTreeMap<c_long, Vec<SeccompRule>>;

// The C library's bindings lack these.
const FCHMODAT2: c_long = 452;
const SETXATTRAT: c_long = 463;
const REMOVEXATTRAT: c_long = 466;
const FILE_SETATTR: c_long = 469;
const FILE_SET_FLAGS: c_int = 0x4008_6602;
const FILE_SET_ATTRIBUTES: c_int = 0x401C_5820;
const SET_OWNER_EXTENDED: c_int = 15;
const FILE_SET_OWNER: c_int = 0x8901;
const SOCKET_SET_GROUP: c_int = 0x8902;
const SOCKET_TYPE_BITS: u64 = 0xF;

pub(super) fn limit_calls(landlock: u8) -> Result<(), Box<dyn Error>> {
    let mut refused = refused()?;
    let ignored = ignored();
    let mut fatal = Calls::new();
    if landlock < LATEST {
        // A filter cannot tell whose process is meant, so none may be. `abort` signals itself, and must still end it.
        refused.extend(always(&[
            SYS_kill,
            SYS_tkill,
            SYS_tgkill,
            SYS_rt_sigqueueinfo,
            SYS_rt_tgsigqueueinfo,
            SYS_pidfd_send_signal,
        ]));
        fatal.insert(SYS_tkill, vec![when(1, Eq, SIGABRT)?]);
        fatal.insert(SYS_tgkill, vec![when(2, Eq, SIGABRT)?]);
    }
    if cfg!(target_arch = "x86_64") {
        let under_x32: Vec<_> = refused
            .keys()
            .chain(ignored.keys())
            .map(|call| call | 0x4000_0000)
            .collect();
        refused.extend(always(&under_x32));
        // These have numbers of their own there: `ioctl`, and the two that queue a signal.
        refused.extend(always(&[514, 524, 536].map(|call| call | 0x4000_0000)));
    }
    apply(refused, SeccompAction::Errno(EPERM as u32))?;
    apply(ignored, SeccompAction::Errno(0))?;
    apply(fatal, SeccompAction::KillProcess)
}

fn refused() -> Result<Calls, BackendError> {
    // No network, and no sockets of other processes. A connected pair of streams leads nowhere else, but a datagram
    // can be sent anywhere, and a raw Unix socket is a datagram socket.
    let mut calls = always(&[SYS_socket, SYS_connect, SYS_bind, SYS_io_uring_setup]);
    let of_type = |kind| when(1, MaskedEq(SOCKET_TYPE_BITS), kind);
    calls.insert(
        SYS_socketpair,
        vec![when(0, Ne, AF_UNIX)?, of_type(SOCK_DGRAM)?, of_type(SOCK_RAW)?],
    );

    // The owner of a file descriptor gets a signal when that is ready, and a lease stalls whoever opens its file.
    calls.insert(
        SYS_fcntl,
        vec![
            when(1, Eq, F_SETOWN)?,
            when(1, Eq, SET_OWNER_EXTENDED)?,
            when(1, Eq, F_SETLEASE)?,
        ],
    );
    // A file that is open only for reading can still be given flags, as `chattr` does.
    let requests = [FILE_SET_OWNER, SOCKET_SET_GROUP, FILE_SET_FLAGS, FILE_SET_ATTRIBUTES];
    let rules = requests.into_iter().map(|request| when(1, Eq, request));
    calls.insert(SYS_ioctl, rules.collect::<Result<_, _>>()?);

    // No changes to other processes, and nothing that outlives the command.
    calls.insert(SYS_prlimit64, vec![when(0, Ne, 0)?]);
    calls.extend(always(&[SYS_setpriority, SYS_unshare]));
    calls.extend(always(&[
        SYS_shmget,
        SYS_msgget,
        SYS_semget,
        SYS_mq_open,
        SYS_keyctl,
        SYS_add_key,
    ]));

    // No truncating, which early Landlock does not see.
    let truncating_read = |flags| when(flags, MaskedEq((O_ACCMODE | O_TRUNC) as u64), O_TRUNC);
    calls.extend(always(&[SYS_truncate, SYS_openat2]));
    calls.insert(SYS_openat, vec![truncating_read(2)?]);
    #[cfg(target_arch = "x86_64")]
    calls.insert(SYS_open, vec![truncating_read(1)?]);
    Ok(calls)
}

/// Build scripts do these, so they seem to work. But the command stays in its process group, which is killed as one,
/// and it cannot change the modes, owners, times or attributes of files that it may not open.
fn ignored() -> Calls {
    let mut calls = always(&[SYS_setsid, SYS_setpgid]);
    calls.extend(always(&[
        SYS_fchmod,
        SYS_fchmodat,
        FCHMODAT2,
        SYS_fchown,
        SYS_fchownat,
        SYS_utimensat,
    ]));
    calls.extend(always(&[SYS_setxattr, SYS_lsetxattr, SYS_fsetxattr, SETXATTRAT]));
    calls.extend(always(&[
        SYS_removexattr,
        SYS_lremovexattr,
        SYS_fremovexattr,
        REMOVEXATTRAT,
    ]));
    calls.extend(always(&[FILE_SETATTR]));
    #[cfg(target_arch = "x86_64")]
    calls.extend(always(&[
        SYS_chmod,
        SYS_chown,
        SYS_lchown,
        SYS_utime,
        SYS_utimes,
        SYS_futimesat,
    ]));
    calls
}

fn always(calls: &[c_long]) -> Calls {
    calls.iter().map(|&call| (call, Vec::new())).collect()
}

fn when(argument: u8, test: SeccompCmpOp, value: c_int) -> Result<SeccompRule, BackendError> {
    SeccompRule::new(vec![SeccompCondition::new(
        argument,
        SeccompCmpArgLen::Dword,
        test,
        value as u64,
    )?])
}

fn apply(calls: Calls, action: SeccompAction) -> Result<(), Box<dyn Error>> {
    if !calls.is_empty() {
        let filter = SeccompFilter::new(calls, SeccompAction::Allow, action, std::env::consts::ARCH.try_into()?)?;
        seccompiler::apply_filter(&BpfProgram::try_from(filter)?)?;
    }
    Ok(())
}
