//! Tells from what a failed command printed whether the grading machine lacks something, so that no student gets a 0
//! for that. Each answer is a sentence for the teacher.

use std::env;
use std::path::Path;

use hack_process::Ran;
use hack_process::sandbox::Sandbox;
use hack_source::files;

use crate::submissions::Work;

/// What stands before the name of a missing library, and what after it.
const LIBRARIES: [(&str, &str); 17] = [
    ("No module named '", "'"),
    ("error: package ", " does not exist"),
    ("fatal error: ", ": No such file"),
    ("fatal error: '", "' file not found"),
    ("cannot find -l", ":"),
    ("error while loading shared libraries: ", ":"),
    ("Cannot find module '", "'"),
    ("Cannot find package '", "'"),
    ("no matching package named `", "`"),
    ("no required module provides package ", ";"),
    ("missing go.sum entry for module providing package ", " "),
    ("go: downloading ", " "),
    ("go: ", ": module lookup disabled"),
    (": package ", " is not in GOROOT"),
    (": package ", " is not in std"),
    ("cannot load such file -- ", " "),
    ("vendor/", ".php"),
];

/// What stands before and after the name of a library that is installed, but lacks something that the work uses.
const MEMBERS: [(&str, &str); 4] = [
    ("' from '", "' ("),
    ("AttributeError: module '", "' has no attribute"),
    (": undefined: ", "."),
    ("The requested module '", "' does not provide"),
];

/// Where a project lists its libraries.
const PROJECT_FILES: [&str; 9] = [
    "pom.xml",
    "build.gradle",
    "build.gradle.kts",
    "requirements.txt",
    "package.json",
    "Cargo.toml",
    "go.mod",
    "Gemfile",
    "composer.json",
];

/// Words that show the work to be for another version of its language, or for another system.
const VERSIONS: [(&str, &[&str]); 10] = [
    (
        "an older Python",
        &[
            "attribute 'has_key'",
            "attribute 'iteritems'",
            "name 'xrange'",
            "name 'raw_input'",
        ],
    ),
    (
        "a later Python",
        &[
            "f-string: unmatched",
            "f-string: expecting '}'",
            "cannot include a backslash",
            "' from 'typing'",
            "' from 'enum'",
            "' from 'itertools'",
            "module 'typing' has no attribute",
            "module 'enum' has no attribute",
            "module 'itertools' has no attribute",
            "Path' object has no attribute 'walk'",
            "'type' object is not subscriptable",
        ],
    ),
    (
        "a later Java",
        &[
            "UnsupportedClassVersionError",
            "preview feature",
            "not supported in -source",
            "class file has wrong version",
            "method getFirst()",
            "method getLast()",
            "method removeFirst()",
            "method removeLast()",
            "method reversed()",
            "NoSuchMethodError: 'java.",
        ],
    ),
    (
        "a later Node",
        &[
            "Cannot use import statement outside a module",
            "ERR_UNKNOWN_BUILTIN_MODULE",
            "groupBy is not a function",
            "toSorted is not a function",
            "toReversed is not a function",
            "globSync is not a function",
        ],
    ),
    ("a later TypeScript", &["error TS1005", "error TS1109", "error TS1128"]),
    (
        "a later Go",
        &[
            "module requires Go",
            "invalid go version",
            "go.mod requires go",
            "unknown directive: toolchain",
            "undefined: min\n",
            "undefined: max\n",
            "requires go1.",
        ],
    ),
    (
        "another Rust toolchain",
        &[
            "error: toolchain '",
            "override toolchain '",
            "feature `edition",
            "error[E0554]",
            "error[E0658]",
        ],
    ),
    ("another .NET", &["NETSDK1045", "NU1301"]),
    (
        "a later C or C++ compiler",
        &["unrecognized command-line option", "GLIBC_2", "GLIBCXX_3"],
    ),
    (
        "another operating system or processor",
        &["Exec format error", "cannot execute binary file"],
    ),
];

/// Tools from Windows call these for show, and go on when they are missing.
const FOR_SHOW: [&str; 5] = ["cls", "pause", "title", "color", "chcp"];

/// For a command that has not been tried yet.
pub(super) fn command(words: &[String]) -> Option<String> {
    let name = words.iter().find(|word| *word != "env" && !word.contains('='))?;
    (!name.contains(std::path::is_separator) && !is_installed(name)).then(|| not_installed(name))
}

/// For the interpreter that a script's first line names.
pub(super) fn interpreter(script: &str) -> Option<String> {
    let name = script.strip_prefix("#!")?.split_whitespace().next()?;
    (!Path::new(name).exists()).then(|| not_installed(name))
}

pub(super) fn behind(ran: &Ran, work: &Work, sandbox: &Sandbox) -> Option<String> {
    let log = &format!("{}\n{}", ran.log, ran.complaint.as_deref().unwrap_or_default());
    if !sandbox.can_move_files() && (log.contains("cross-device link") || log.contains("EXDEV")) {
        return Some("it moves a file to another folder, which the sandbox allows only from Linux 5.19 on".into());
    }
    let missing = |line| {
        (missing_command(line, work))
            .or_else(|| missing_library(line, work))
            .or_else(|| missing_member(line, work))
    };
    version(log).or_else(|| log.lines().find_map(missing))
}

pub(super) fn version(log: &str) -> Option<String> {
    let (what, _) = VERSIONS
        .iter()
        .find(|(_, signs)| signs.iter().any(|sign| log.contains(sign)))?;
    Some(format!("it seems to need {what} than this machine has"))
}

fn missing_command(line: &str, work: &Work) -> Option<String> {
    let is_about_a_command = ["make", "env:", "/usr/bin/env:"]
        .iter()
        .any(|start| line.starts_with(start));
    // A shell gives a line number before the name, and the tool's own message does not.
    let is_from_a_shell = |rest: &&str| {
        rest.rsplit([' ', ':'])
            .nth(2)
            .is_some_and(|it| it.parse::<u32>().is_ok())
    };
    let rest = (line
        .strip_suffix(": not found")
        .filter(|rest| is_about_a_command || is_from_a_shell(rest)))
    .or_else(|| line.strip_suffix(": command not found"))
    .or_else(|| {
        line.strip_suffix(": No such file or directory")
            .filter(|_| is_about_a_command)
    })
    .or_else(|| line.strip_suffix(": Permission denied").filter(|_| is_about_a_command))?;
    let name = rest.rsplit(": ").next()?.trim_matches(['\'', '‘', '’']);
    let is_word = !name.is_empty() && name.chars().all(|it| it.is_ascii_alphanumeric() || "+-_.".contains(it));
    (is_word && !FOR_SHOW.contains(&name) && !is_handed_in(name, work)).then(|| not_installed(name))
}

fn missing_library(line: &str, work: &Work) -> Option<String> {
    let name = LIBRARIES.iter().find_map(|(before, after)| {
        let rest = format!("{} ", line.split_once(before)?.1);
        Some(rest.split_once(after)?.0.to_owned())
    })?;
    // A path, or a part of the student's own work that is not where it is looked for, is the student's fault.
    if name.starts_with(['.', '/', '…']) || is_handed_in(&name, work) {
        return None;
    }
    let listed = PROJECT_FILES.iter().find(|file| !work.named(file).is_empty());
    let listed = listed.map(|file| format!("; see its {file}")).unwrap_or_default();
    Some(format!(
        "it needs the library `{name}`, which is neither installed nor handed in{listed}"
    ))
}

fn missing_member(line: &str, work: &Work) -> Option<String> {
    let name = MEMBERS
        .iter()
        .find_map(|(before, after)| Some(line.split_once(before)?.1.split_once(after)?.0))?;
    let top = name.split('.').next().unwrap_or(name);
    let is_own = top.is_empty() || top == "__main__" || is_handed_in(name, work) || is_handed_in(top, work);
    (!is_own).then(|| format!("it seems to need another version of the library `{name}` than this machine has"))
}

/// Whether a file or a folder of the work is called like the last part of a name.
fn is_handed_in(name: &str, work: &Work) -> bool {
    let file = name.rsplit('/').next().unwrap_or(name);
    let module = file.rsplit('.').next().unwrap_or(file);
    let is_it =
        |part: &Path| files::name(part).eq_ignore_ascii_case(file) || files::stem(part).eq_ignore_ascii_case(module);
    work.paths().flat_map(Path::ancestors).any(is_it)
}

fn not_installed(name: &str) -> String {
    format!("it needs `{name}`, which is not installed or does not run in the sandbox")
}

fn is_installed(name: &str) -> bool {
    let file = format!("{name}{}", env::consts::EXE_SUFFIX);
    env::split_paths(&env::var_os("PATH").unwrap_or_default()).any(|folder| folder.join(&file).is_file())
}
