//! Links the classes of an operating system that a program calls but does not bring.

use std::collections::BTreeSet;

use assembler::Dialect;
use hack_source::{Diagnostic, Report, Severity, Source, nearest};

use super::Command;
use super::parse::ParsedFile;
use crate::Os;

/// Whether a function's stores below the heap are meant, so that no machine warns of them.
pub fn may_reach_anywhere(function: &str) -> bool {
    function == "Memory.poke"
}

/// What starts a program that has `Main.main` but needs no OS.
const STARTER: &str = "function Sys.init 0\ncall Main.main 0\npop temp 0\nlabel HALT\ngoto HALT\n";

/// With `wants_start`, a program that has `Main.main` gets a `Sys.init` to call it.
pub(super) fn link(files: &mut Vec<ParsedFile>, os: &Os, wants_start: bool, dialect: Dialect, report: &mut Report) {
    let defines = |files: &[ParsedFile], wanted: &str| {
        files
            .iter()
            .flat_map(ParsedFile::commands)
            .any(|it| matches!(it, Command::Function(name, _) if name == wanted))
    };
    let has_main = defines(files, "Main.main");
    let mut known = BTreeSet::new();
    let mut wanted = BTreeSet::new();
    let mut linked = Vec::new();
    files
        .iter()
        .for_each(|file| note_classes(file, &mut known, &mut wanted));
    while let Some(class) = wanted.pop_first() {
        let Some(source) = known.insert(class.clone()).then(|| os.class(&class)).flatten() else {
            continue;
        };
        let mut file = ParsedFile::new(&source, dialect, report);
        // Without a `Main.main` for it to call, the OS is only a library.
        if !has_main {
            file.remove_function("Sys.init");
        }
        note_classes(&file, &mut known, &mut wanted);
        wanted.extend(has_main.then(|| "Sys".to_owned()));
        files.push(file);
        linked.push(class);
    }
    if wants_start && has_main && !matches!(os, Os::None) && !defines(files, "Sys.init") {
        files.push(ParsedFile::new(&Source::new("(start).vm", STARTER), dialect, report));
    }
    if wants_start && !has_main && !defines(files, "Sys.init") {
        warn_of_no_start(files, report);
    }
    if !linked.is_empty() {
        linked.sort();
        let kind = if matches!(os, Os::BuiltIn) { "built-in" } else { "given" };
        let message = format!("linked from the {kind} OS: {}", linked.join(", "));
        report.add(Diagnostic::new(Severity::Note, message).coded(crate::codes::OS_LINKED));
    }
}

/// A class `Main`, or a function `main`, is meant to be a program, and not a library.
fn warn_of_no_start(files: &[ParsedFile], report: &mut Report) {
    let lines = files
        .iter()
        .flat_map(|file| file.lines.iter().map(move |line| (file, line)));
    let functions = lines.filter_map(|(file, line)| match file.named(line)? {
        Command::Function(name, _) => Some((name, &file.source, line.span)),
        _ => None,
    });
    let functions: Vec<_> = functions.collect();
    let near = nearest(
        "Main.main",
        functions
            .iter()
            .map(|function| function.0)
            .filter(|name| name.starts_with("Main.")),
    );
    let warning = crate::codes::NO_START.warning("there is no `Main.main`, so nothing starts the program");
    if let Some(&(_, source, span)) = functions.iter().find(|function| Some(function.0) == near) {
        report.add_grave(|| {
            warning
                .at(source, span)
                .help("if this is where it should begin, call it `main`")
        });
    } else if let Some(&(_, source, span)) = functions.iter().find(|function| function.0.ends_with(".main")) {
        report.add_grave(|| {
            warning
                .at(source, span)
                .help("if this is where it should begin, call its class and its file `Main`")
        });
    }
}

/// Notes the classes that a file defines and those that it calls.
fn note_classes(file: &ParsedFile, known: &mut BTreeSet<String>, wanted: &mut BTreeSet<String>) {
    for command in file.commands() {
        let (set, name) = match command {
            Command::Function(name, _) => (&mut *known, name),
            Command::Call(name, _) => (&mut *wanted, name),
            _ => continue,
        };
        if let Some((class, _)) = name.split_once('.').filter(|(class, _)| !set.contains(*class)) {
            set.insert(class.to_owned());
        }
    }
}
