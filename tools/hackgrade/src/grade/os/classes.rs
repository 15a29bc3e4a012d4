//! What the compiler and the VM's parser can tell of a student's class, finished or not.

use std::collections::BTreeSet;
use std::path::Path;

use assembler::Dialect;
use hack_source::files::has_extension;
use hack_source::{Diagnostic, Report, Source};
use jackc::analysis::{Analysis, parse};
use jackc::os::BuiltIn;
use vmtranslator::vm::{self, Command};

use crate::submissions::Work;

fn source(work: &Work, path: &Path) -> Source {
    Source::new(path, work.text(path))
}

pub(super) fn declares(work: &Work, path: &Path, name: &str) -> bool {
    let class = parse(&source(work, path), &mut Report::new());
    class.text(class.name) == name
}

/// The course's skeletons have subroutines with nothing in them.
pub(super) fn empty_subroutines(work: &Work, path: &Path) -> usize {
    if has_extension(path, "vm") {
        return 0;
    }
    let class = parse(&source(work, path), &mut Report::new());
    class.subroutines.iter().filter(|it| it.is_empty()).count()
}

/// The classes that it calls, and that the built-in OS cannot stand in for.
pub(super) fn wanted_classes(work: &Work, path: &Path) -> BTreeSet<String> {
    let source = source(work, path);
    let wanted = |(class, subroutine): (&str, &str)| {
        let is_built_in = BuiltIn::named(class).is_some_and(|built_in| built_in.has(subroutine));
        (!is_built_in).then(|| class.to_owned())
    };
    if has_extension(path, "vm") {
        return vm_calls(&source).filter_map(wanted).collect();
    }
    let (analysis, class) = Analysis::of_class(&source);
    analysis.calls(class).filter_map(wanted).collect()
}

/// The first thing for which a class that compiles here fails with the official compiler.
pub(super) fn official_refusal(class: &Source) -> Option<Diagnostic> {
    let (analysis, class) = Analysis::of_class(class);
    analysis.official_refusal(class)
}

fn vm_calls(source: &Source) -> impl Iterator<Item = (&str, &str)> {
    let lines = vm::parse(source, Dialect::Huji, &mut Report::new()).lines;
    lines.into_iter().filter_map(|line| match line.command? {
        Command::Call(name, _) => source.slice(name).split_once('.'),
        _ => None,
    })
}
