//! What a command may not do, enforced by the kernel: Landlock for files, and seccomp for what Landlock leaves open.
//! Both hold for the calling thread and for all that it starts.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::PathBuf;

use landlock::{
    ABI, Access, AccessFs, Ruleset, RulesetAttr, RulesetCreatedAttr, RulesetStatus, Scope, path_beneath_rules,
};
use rustix::thread::{CapabilitySet, CapabilitySets, set_capabilities};
use seccompiler::{
    BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter, SeccompRule,
};

type Outcome = Result<(), Box<dyn Error + Send + Sync>>;

const DEVICES: [&str; 4] = ["/dev/null", "/dev/zero", "/dev/random", "/dev/urandom"];

pub(super) fn is_available() -> bool {
    std::thread::spawn(|| limit_files(&[], &[]).and_then(|()| limit_calls()).is_ok()).join().unwrap_or(false)
}

pub(super) fn limit_files(readable: &[PathBuf], writable: &[PathBuf]) -> Outcome {
    let abi = ABI::V6;
    let devices = AccessFs::ReadFile | AccessFs::WriteFile | AccessFs::Truncate;
    let status = Ruleset::default()
        .handle_access(AccessFs::from_all(abi))?
        .scope(Scope::from_all(abi))?
        .create()?
        .add_rules(path_beneath_rules(readable, AccessFs::from_read(abi)))?
        .add_rules(path_beneath_rules(writable, AccessFs::from_all(abi) & !(AccessFs::MakeBlock | AccessFs::MakeChar)))?
        .add_rules(path_beneath_rules(DEVICES, devices))?
        .restrict_self()?;
    if status.ruleset == RulesetStatus::NotEnforced {
        return Err("this kernel has no Landlock".into());
    }
    // Landlock has set `no_new_privs`, so not even root gets these back.
    let none = CapabilitySet::empty();
    Ok(set_capabilities(None, CapabilitySets { effective: none, permitted: none, inheritable: none })?)
}

pub(super) fn limit_calls() -> Outcome {
    use libc::*;
    let always = |calls: &[c_long]| calls.iter().map(|&call| (call, Vec::new())).collect::<BTreeMap<_, _>>();
    let when = |argument, test, value: c_int| {
        Ok::<_, seccompiler::BackendError>(vec![SeccompRule::new(vec![SeccompCondition::new(
            argument,
            SeccompCmpArgLen::Dword,
            test,
            value as u64,
        )?])?])
    };
    let truncating_read = || SeccompCmpOp::MaskedEq((O_ACCMODE | O_TRUNC) as u64);

    // No network, no signals to others, no changes to their limits, nothing that outlives the command, and no
    // truncating, which early Landlock does not see.
    let mut refused = always(&[
        SYS_socket,
        SYS_io_uring_setup,
        SYS_kill,
        SYS_tkill,
        SYS_tgkill,
        SYS_rt_sigqueueinfo,
        SYS_rt_tgsigqueueinfo,
        SYS_pidfd_send_signal,
        SYS_setpriority,
        SYS_shmget,
        SYS_msgget,
        SYS_semget,
        SYS_mq_open,
        SYS_keyctl,
        SYS_add_key,
        SYS_unshare,
        SYS_truncate,
        SYS_openat2,
    ]);
    refused.insert(SYS_prlimit64, when(0, SeccompCmpOp::Ne, 0)?);
    refused.insert(SYS_openat, when(2, truncating_read(), O_TRUNC)?);
    // Build scripts do these, so they seem to work. But the command stays in its process group, which is killed as
    // one, and it cannot change the modes, owners or times of files that it may not open.
    const FCHMODAT2: c_long = 452;
    let mut ignored = always(&[
        SYS_setsid,
        SYS_setpgid,
        SYS_fchmod,
        SYS_fchmodat,
        FCHMODAT2,
        SYS_fchown,
        SYS_fchownat,
        SYS_utimensat,
        SYS_setxattr,
        SYS_lsetxattr,
        SYS_fsetxattr,
        SYS_removexattr,
        SYS_lremovexattr,
        SYS_fremovexattr,
    ]);
    #[cfg(target_arch = "x86_64")]
    {
        refused.insert(SYS_open, when(1, truncating_read(), O_TRUNC)?);
        ignored.extend(always(&[SYS_chmod, SYS_chown, SYS_lchown, SYS_utime, SYS_utimes, SYS_futimesat]));
        // The same calls under their x32 numbers.
        refused
            .extend(always(&refused.keys().chain(ignored.keys()).map(|call| call | 0x4000_0000).collect::<Vec<_>>()));
    }
    for (calls, errno) in [(refused, EPERM), (ignored, 0)] {
        let filter = SeccompFilter::new(
            calls,
            SeccompAction::Allow,
            SeccompAction::Errno(errno as u32),
            std::env::consts::ARCH.try_into()?,
        )?;
        seccompiler::apply_filter(&BpfProgram::try_from(filter)?)?;
    }
    Ok(())
}
