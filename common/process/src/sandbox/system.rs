//! What a command sees of this machine: its toolchains, and enough of the environment to run them.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, fs};

use hack_source::files::{Disk, Files};

use super::orders::Limits;

const SYSTEM_FOLDERS: [&str; 12] = [
    "/usr", "/lib", "/lib32", "/lib64", "/bin", "/sbin", "/etc", "/opt", "/nix", "/snap", "/proc", "/sys",
];

/// Variables that name the folder of a toolchain.
const TOOLCHAIN_HOMES: [&str; 5] = ["JAVA_HOME", "GOROOT", "DOTNET_ROOT", "PYENV_ROOT", "RBENV_ROOT"];
/// The rest of the grader's environment may hold tokens.
const KEPT: [&str; 7] = [
    "PATH",
    "PATHEXT",
    "ComSpec",
    "SystemRoot",
    "RUSTUP_TOOLCHAIN",
    "PYENV_VERSION",
    "RBENV_VERSION",
];

/// The folders of the operating system and of each toolchain, without the `secrets` and other commands' folders.
pub(super) fn readable(secrets: &[PathBuf]) -> Vec<PathBuf> {
    let secrets: Vec<_> = secrets
        .iter()
        .chain([&env::temp_dir()])
        .filter_map(|path| Disk.real_path(path))
        .collect();
    let path = env::var_os("PATH").unwrap_or_default();
    let mut folders = Vec::from(SYSTEM_FOLDERS.map(PathBuf::from));
    folders.extend(
        env::split_paths(&path)
            .filter(|bin| bin.is_absolute())
            .map(toolchain_around),
    );
    folders.extend(TOOLCHAIN_HOMES.into_iter().filter_map(env::var_os).map(PathBuf::from));
    folders.push(rustup_home());
    let mut folders: Vec<_> = folders.iter().filter_map(|folder| folder.canonicalize().ok()).collect();
    folders.sort();
    folders.dedup_by(|inner, outer| inner.starts_with(outer));
    folders.iter().flat_map(|folder| without(folder, &secrets)).collect()
}

/// A toolchain keeps its libraries beside its `bin`. A home folder is no toolchain, and `.cargo` holds tokens.
fn toolchain_around(bin: PathBuf) -> PathBuf {
    let home = env::home_dir().unwrap_or_default();
    let is_personal =
        |prefix: &Path| home.starts_with(prefix) || prefix.ends_with(".local") || prefix.ends_with(".cargo");
    match bin.parent() {
        Some(prefix) if (bin.ends_with("bin") || bin.ends_with("shims")) && !is_personal(prefix) => prefix.to_owned(),
        _ => bin,
    }
}

fn rustup_home() -> PathBuf {
    env::var_os("RUSTUP_HOME").map_or_else(|| env::home_dir().unwrap_or_default().join(".rustup"), PathBuf::from)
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
    entries
        .filter(|entry| !entry.path().is_symlink())
        .flat_map(|entry| without(&entry.path(), secrets))
        .collect()
}

pub(super) fn environment(home: &Path, temporary: &Path, limits: Limits) -> Vec<(&'static str, OsString)> {
    // A JVM ignores TMPDIR, and sizes itself to the machine and not to the limits.
    let java = format!(
        "'-Djava.io.tmpdir={}' -Xmx{}m -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -XX:-UsePerfData",
        temporary.display(),
        limits.memory_mb / 2
    );
    let mut variables = vec![
        ("HOME", home.into()),
        ("TMPDIR", temporary.into()),
        // Windows has other names for those.
        ("USERPROFILE", home.into()),
        ("LOCALAPPDATA", home.into()),
        ("TEMP", temporary.into()),
        ("TMP", temporary.into()),
        ("LANG", "C.UTF-8".into()),
        ("JAVA_TOOL_OPTIONS", java.into()),
        ("RUSTUP_HOME", rustup_home().into()),
        ("RUSTUP_AUTO_INSTALL", "0".into()),
        ("CARGO_NET_OFFLINE", "true".into()),
        ("GOCACHE", home.join("go-build").into()),
        ("GOPROXY", "off".into()),
        ("GOTOOLCHAIN", "local".into()),
        ("DOTNET_CLI_TELEMETRY_OPTOUT", "1".into()),
        ("PYTHONDONTWRITEBYTECODE", "1".into()),
        // Leaks are not looked for on macOS, so there such a program ends well.
        ("ASAN_OPTIONS", "detect_leaks=0".into()),
    ];
    variables.extend(
        KEPT.into_iter()
            .chain(TOOLCHAIN_HOMES)
            .filter_map(|name| Some((name, env::var_os(name)?))),
    );
    variables
}

/// A log without what the [`environment`] has caused.
pub(super) fn without_chatter(log: &str) -> String {
    log.split_inclusive('\n')
        .filter(|line| !line.starts_with("Picked up JAVA_TOOL_OPTIONS"))
        .collect()
}
