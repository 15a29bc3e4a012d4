//! Stands in for functions that a program's OS lacks.

use std::collections::BTreeSet;

use assembler::Dialect;
use hack_source::{Diagnostic, Report, Severity, Source, nearest, quote};
use rustc_hash::FxHashSet;

use super::Command;
use super::parse::ParsedFile;

/// The file that the functions which halt seem to come from.
pub const MISSING_FILE: &str = "(missing).vm";

/// Operating systems differ, and games written for a richer one call functions that the linked one lacks. Where a
/// branch guards such a call the program may never make it, so it gets a function that halts, with a warning.
pub(super) fn supply(files: &mut Vec<ParsedFile>, report: &mut Report) {
    let commands = files.iter().flat_map(ParsedFile::commands);
    let defined: FxHashSet<&str> =
        commands.filter_map(|it| if let Command::Function(name, _) = it { Some(name) } else { None }).collect();
    let linked_os: FxHashSet<_> = defined
        .iter()
        .filter_map(|name| Some(name.split_once('.')?.0))
        .filter(|class| jackc::os::CLASSES.contains(class))
        .collect();
    let (mut guarded, mut certain) = (Vec::new(), FxHashSet::default());
    for file in files.iter() {
        for scope in file.scopes() {
            let mut has_branched = false;
            for line in scope {
                match file.named(line) {
                    Some(Command::IfGoto(_)) => has_branched = true,
                    Some(Command::Call(name, _)) if !defined.contains(name) => {
                        let is_in_os = name.split_once('.').is_some_and(|(class, _)| linked_os.contains(&class));
                        if has_branched && is_in_os {
                            guarded.push((name, &file.source, line.span));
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
    guarded.retain(|&(name, ..)| !certain.contains(name) && names.insert(name));
    for &(name, source, span) in &guarded {
        report.add_with(Severity::Warning, || {
            Diagnostic::warning(format!("the OS has no function {}; the program halts if it gets here", quote(name)))
                .at(source, span)
                .suggest(nearest(name, defined.iter().copied()))
        });
    }
    let text: String = names.iter().map(|name| format!("function {name} 0\nlabel MISSING\ngoto MISSING\n")).collect();
    if !text.is_empty() {
        files.push(ParsedFile::new(&Source::new(MISSING_FILE, text), Dialect::Standard, report));
    }
}
