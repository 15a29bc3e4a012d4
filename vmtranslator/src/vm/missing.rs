//! Stands in for functions that a program calls and may never reach.

use std::collections::BTreeSet;

use assembler::Dialect;
use hack_source::{Diagnostic, Report, Source, Span, nearest, quote};
use rustc_hash::FxHashSet;

use super::Command;
use super::parse::ParsedFile;
use super::syntax::Line;
use crate::codes;

/// The file that the functions which halt seem to come from. Each of their commands has the name as its second word.
pub const MISSING_FILE: &str = "(missing).vm";

/// The official emulator looks for a class only when it is called, so a game may run for ever without one. And games
/// written for a richer OS call functions that the linked one lacks, behind a branch. Each gets a function that halts.
pub(super) fn supply(files: &mut Vec<ParsedFile>, report: &mut Report) {
    let commands = files.iter().flat_map(ParsedFile::commands);
    let defined: FxHashSet<&str> = commands
        .filter_map(|it| {
            if let Command::Function(name, _) = it {
                Some(name)
            } else {
                None
            }
        })
        .collect();
    let mut classes: FxHashSet<_> = defined
        .iter()
        .filter_map(|name| class_of(name))
        .map(String::from)
        .collect();
    classes.extend(files.iter().map(|file| file.source.stem()));
    let mut missing = Vec::new();
    let mut certain = FxHashSet::default();
    for file in files.iter() {
        for scope in file.scopes() {
            let mut has_branched = false;
            for line in scope {
                match file.named(line) {
                    Some(Command::IfGoto(_)) => has_branched = true,
                    Some(Command::Call(name, _)) if !defined.contains(name) => {
                        let may_be_missing = class_of(name).is_some_and(|class| {
                            let is_there = classes.contains(class);
                            if jackc::os::CLASSES.contains(&class) {
                                is_there && has_branched
                            } else {
                                !is_there
                            }
                        });
                        if may_be_missing {
                            missing.push((name, &file.source, line));
                        } else {
                            certain.insert(name);
                        }
                    }
                    _ => {}
                }
            }
        }
    }
    let mut names = BTreeSet::new();
    missing.retain(|&(name, ..)| !certain.contains(name) && names.insert(name));
    for &(_, source, call) in &missing {
        report.add_grave(|| warning(call, source, &defined, &classes));
    }
    let text: String = names
        .iter()
        .map(|name| format!("function {name} 0\nlabel {name}\ngoto {name}\n"))
        .collect();
    if !text.is_empty() {
        files.push(ParsedFile::new(
            &Source::new(MISSING_FILE, text),
            Dialect::Standard,
            report,
        ));
    }
}

fn warning(call: &Line, source: &Source, defined: &FxHashSet<&str>, classes: &FxHashSet<String>) -> Diagnostic {
    let span = call.name().unwrap_or(call.span);
    let name = source.slice(span);
    let class = class_of(name).unwrap_or_default();
    let lack = if classes.contains(class) {
        "the OS has no function"
    } else {
        "there is no class for"
    };
    let message = format!("{lack} {}; the program halts if it gets here", quote(name));
    let warning = codes::MISSING_FUNCTION.warning(message).at(source, call.span);
    if let near @ Some(_) = nearest(name, defined.iter().copied()) {
        return warning.respell(source, span, near);
    }
    let start = span.range().start;
    match nearest(class, jackc::os::CLASSES).filter(|near| *near != class) {
        None if !classes.contains(class) => warning.help(no_such_file(class)),
        near => warning.respell(source, Span::new(start, start + class.len()), near),
    }
}

fn class_of(function: &str) -> Option<&str> {
    Some(function.split_once('.')?.0)
}

pub(super) fn no_such_file(class: &str) -> String {
    format!("the program has no {class}.vm or {class}.jack; a program of several files is given as their folder")
}
