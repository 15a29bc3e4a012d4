//! Stands in for functions that a program calls and may never reach.

use std::collections::BTreeSet;

use assembler::Dialect;
use hack_source::{Diagnostic, Report, Source, nearest, quote};
use rustc_hash::FxHashSet;

use super::Command;
use super::parse::ParsedFile;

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
                            missing.push((name, &file.source, line.span));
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
    for &(name, source, span) in &missing {
        report.add_grave(|| {
            let class = class_of(name).unwrap_or_default();
            let near = nearest(name, defined.iter().copied());
            let lack = if classes.contains(class) {
                "the OS has no function"
            } else {
                "there is no class for"
            };
            let warning = Diagnostic::warning(format!("{lack} {}; the program halts if it gets here", quote(name)));
            let near = near.or_else(|| nearest(class, jackc::os::CLASSES).filter(|near| *near != class));
            match near {
                None if !classes.contains(class) => warning.at(source, span).help(no_such_file(class)),
                _ => warning.at(source, span).suggest(near),
            }
        });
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

fn class_of(function: &str) -> Option<&str> {
    Some(function.split_once('.')?.0)
}

pub(super) fn no_such_file(class: &str) -> String {
    format!("the program has no {class}.vm or {class}.jack; a program of several files is given as their folder")
}
