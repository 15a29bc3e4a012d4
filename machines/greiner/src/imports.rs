//! Reads a program with all that it imports, each file once.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use hack_source::files::{self, Files, Memory, folder_of, has_extension};
use hack_source::{Diagnostic, Report, Source};

use crate::classes::Definitions;
use crate::syntax::{FileSpan, Node, assembly, definitions, parse};

const MOST_FILES: usize = 200;

macro_rules! built_in {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../definitions/", $name)))),*] };
}
const BUILT_IN: [(&str, &str); 9] = built_in!(
    "registers.def",
    "core.def",
    "stack.def",
    "branch.def",
    "system.def",
    "integer.def",
    "short.def",
    "byte.def",
    "string.def"
);

/// What the built-in files declare.
pub(crate) static STANDARD: LazyLock<Definitions> = LazyLock::new(|| {
    let mut report = Report::new();
    let none = Definitions::default();
    let no_files = Memory::new();
    let mut reader = Reader::new(&no_files, &none, &mut report);
    for (name, text) in BUILT_IN {
        reader.definition_file(&Source::new(name, text));
    }
    reader.definitions
});

/// The definitions, and the lines of the program with those of its imports in their places.
pub(crate) fn read(
    source: &Source,
    files: &dyn Files,
    report: &mut Report,
) -> (Definitions, Vec<Node<assembly::Rule>>) {
    let mut reader = Reader::new(files, &STANDARD, report);
    reader
        .seen
        .push(files.real_path(source.path()).unwrap_or(source.path().to_owned()));
    reader.program(source);
    if !reader.has_built_in {
        reader.definitions.fall_back_on(&STANDARD);
    }
    (reader.definitions, reader.lines)
}

struct Reader<'a> {
    files: &'a dyn Files,
    usual: &'a Definitions,
    report: &'a mut Report,
    seen: Vec<PathBuf>,
    has_built_in: bool,
    definitions: Definitions,
    lines: Vec<Node<assembly::Rule>>,
}

impl<'a> Reader<'a> {
    fn new(files: &'a dyn Files, usual: &'a Definitions, report: &'a mut Report) -> Self {
        Self {
            files,
            usual,
            report,
            seen: Vec::new(),
            has_built_in: false,
            definitions: Definitions::default(),
            lines: Vec::new(),
        }
    }

    fn program(&mut self, source: &Source) {
        use assembly::{Grammar, Rule};
        for node in parse::<Grammar, _>(Rule::file, source)
            .map_err(|error| self.report.add(error))
            .unwrap_or_default()
        {
            match node.rule {
                Rule::import => self
                    .import(&node.parts[1].place)
                    .unwrap_or_else(|error| self.report.add(error)),
                Rule::EOI => {}
                _ => self.lines.push(node),
            }
        }
    }

    fn definition_file(&mut self, source: &Source) {
        use definitions::{Grammar, Rule};
        for node in parse::<Grammar, _>(Rule::file, source)
            .map_err(|error| self.report.add(error))
            .unwrap_or_default()
        {
            let read = match node.rule {
                Rule::import => self.import(&node.parts[1].place),
                _ => self.definitions.declare(&node, self.usual),
            };
            read.unwrap_or_else(|error| self.report.add(error));
        }
    }

    /// A file beside the one that names it goes before a built-in one.
    fn import(&mut self, place: &FileSpan) -> Result<(), Diagnostic> {
        let mut name = PathBuf::from(place.text().trim_matches('"'));
        if name.extension().is_none() {
            name.set_extension("def");
        }
        let path = folder_of(place.source().path()).join(&name);
        let built_in = BUILT_IN
            .iter()
            .find(|(known, _)| Path::new(known) == name)
            .filter(|_| !self.files.is_file(&path));
        let identity = if built_in.is_some() {
            name
        } else {
            self.files.real_path(&path).unwrap_or(path.clone())
        };
        if self.seen.contains(&identity) {
            return Ok(());
        }
        self.seen.push(identity);
        if self.seen.len() > MOST_FILES {
            return Err(place.error(format!("a program has at most {MOST_FILES} files")));
        }
        self.has_built_in |= built_in.is_some();
        let source = match built_in {
            Some((_, text)) => Source::new(format!("{} (built in)", files::name(&path)), *text),
            None => self.files.load(&path).map_err(|error| place.label(error, ""))?,
        };
        if has_extension(&path, "def") {
            self.definition_file(&source)
        } else {
            self.program(&source)
        }
        Ok(())
    }
}
