//! Parses the files of a program and resolves their names. Functions are global; a label belongs to its function.

use hack_source::{Diagnostic, Failed, Report, Severity, Source, Span, nearest, quote};
use rustc_hash::{FxHashMap, FxHashSet};

use super::parse::ParsedFile;
use super::syntax::Line;
use super::wait::note_own_wait;
use super::{Command, Function, FunctionId, Label, LabelId, Program};
use super::{missing, os};
use crate::{Bootstrap, Options, codes};

/// Links files, and the OS classes that they need, to be run as VM code.
pub fn link(files: &[Source], options: &Options, report: &mut Report) -> Result<Program, Failed> {
    let mut program = report.gather(|report| link_files(files, options, Severity::Advice, report))?;
    if let Some(clock) = options.clock {
        program.set_ticks(clock.ticks(None));
    }
    Ok(program)
}

/// After an error the program lacks the commands at fault, and is good only for finding more errors.
pub(crate) fn link_files(
    files: &[Source],
    options: &Options,
    duplicate_label: Severity,
    report: &mut Report,
) -> Program {
    let mut parsed = ParsedFile::all(files, options.dialect, report);
    os::link(
        &mut parsed,
        &options.os,
        options.bootstrap != Bootstrap::Never,
        options.dialect,
        report,
    );
    missing::supply(&mut parsed, report);
    let mut linker = Linker {
        files: &parsed,
        duplicate_label,
        report,
        program: Program::empty(parsed.iter().map(|file| file.source.clone()).collect()),
        functions: FxHashMap::default(),
        doubtful: FxHashSet::default(),
    };
    let lines = parsed.iter().map(|file| file.lines.len()).sum();
    linker.program.commands.reserve(lines);
    linker.program.places.reserve(lines);
    parsed.iter().for_each(|file| linker.declare_functions(file));
    for (index, file) in parsed.iter().enumerate() {
        file.scopes().for_each(|scope| linker.add_scope(index, scope));
    }
    let program = linker.program;
    if options.clock.is_some() && report.first_error().is_none() {
        note_own_wait(&program, report);
    }
    program
}

struct Linker<'a> {
    files: &'a [ParsedFile],
    duplicate_label: Severity,
    report: &'a mut Report,
    program: Program,
    functions: FxHashMap<&'a str, (FunctionId, &'a Source, Span)>,
    /// The words of malformed lines. Such a line may have meant to define one, so none is reported as undefined.
    doubtful: FxHashSet<&'a str>,
}

impl<'a> Linker<'a> {
    fn declare_functions(&mut self, file: &'a ParsedFile) {
        let source = &file.source;
        for line @ &Line { span, .. } in &file.lines {
            match file.named(line) {
                None => self.doubtful.extend(source.slice(span).split_whitespace()),
                Some(Command::Function(name, locals)) => {
                    let id = FunctionId(self.program.functions.len() as u32);
                    self.program.functions.push(Function {
                        name: name.to_owned(),
                        locals,
                        commands: 0..0,
                    });
                    let &mut (first, first_source, first_span) =
                        self.functions.entry(name).or_insert((id, source, span));
                    if first != id {
                        self.report.add_with(Severity::Error, || {
                            codes::DUPLICATE_FUNCTION
                                .error(format!("function {} is defined twice", quote(name)))
                                .at(source, span)
                                .labelled(first_source, first_span, "first defined here")
                        });
                    }
                }
                Some(_) => {}
            }
        }
    }

    /// Adds a function, or the commands above a file's first function.
    fn add_scope(&mut self, index: usize, lines: &[Line]) {
        let file = &self.files[index];
        let mut next_label = self.program.labels.len();
        let labels = self.declare_labels(file, lines);
        let start = self.program.commands.len();
        for (command, line) in lines.iter().filter_map(|line| Some((file.named(line)?, line))) {
            let function = |name| self.functions.get(name).map(|found| found.0).ok_or(name);
            let resolved = match command.try_map(function, |name| labels.get(name).map(|found| found.0).ok_or(name)) {
                // A duplicate keeps an id of its own.
                Ok(Command::Label(_)) => {
                    self.program.labels[next_label].at = self.program.commands.len();
                    next_label += 1;
                    Command::Label(LabelId(next_label as u32 - 1))
                }
                Ok(resolved) => resolved,
                Err(name) if self.doubtful.contains(name) => continue,
                Err(_) => {
                    self.report.add_with(Severity::Error, || match command {
                        Command::Call(..) => undefined_function(line, &file.source, &self.program),
                        _ => undefined_label(line, file, lines, &self.program),
                    });
                    continue;
                }
            };
            self.program.commands.push(resolved);
            self.program.places.push((index as u32, line.span));
        }
        if let Some(Command::Function(..)) = lines[0].command {
            let defined = self
                .program
                .functions
                .partition_point(|function| !function.commands.is_empty());
            self.program.functions[defined].commands = start..self.program.commands.len();
        }
    }

    fn declare_labels(&mut self, file: &'a ParsedFile, lines: &[Line]) -> FxHashMap<&'a str, (LabelId, Span)> {
        // A malformed `function` line would have begun a new scope.
        let is_one_scope = lines.iter().all(|line| line.command.is_some());
        let mut labels = FxHashMap::default();
        let mut told = FxHashSet::default();
        for line in lines {
            let Some(Command::Label(name)) = file.named(line) else {
                continue;
            };
            let id = LabelId(self.program.labels.len() as u32);
            self.program.labels.push(Label {
                name: name.to_owned(),
                at: 0,
            });
            let earlier = labels.insert(name, (id, line.span));
            if let Some((_, first)) = earlier.filter(|_| is_one_scope && told.insert(name)) {
                self.report.add_with(self.duplicate_label, || {
                    codes::DUPLICATE_LABEL
                        .error(format!(
                            "label {} is defined twice{}",
                            quote(name),
                            in_scope(file, lines)
                        ))
                        .at(&file.source, line.span)
                        .labelled(&file.source, first, "first defined here")
                        .help("rename one; as on the official VM emulator, every jump goes to the last")
                });
            }
        }
        labels
    }
}

fn in_scope(file: &ParsedFile, lines: &[Line]) -> String {
    match file.named(&lines[0]) {
        Some(Command::Function(name, _)) => format!(" in {}", quote(name)),
        _ => String::new(),
    }
}

fn undefined_function(call: &Line, source: &Source, program: &Program) -> Diagnostic {
    let span = call.name().unwrap_or(call.span);
    let name = source.slice(span);
    let error = codes::UNKNOWN_FUNCTION
        .error(format!("function {} is not defined", quote(name)))
        .at(source, call.span);
    let near = nearest(name, program.functions.iter().map(|function| function.name.as_str()));
    match name.split_once('.') {
        Some((class, _)) if near.is_none() && program.files.iter().all(|file| file.stem() != class) => {
            error.help(missing::no_such_file(class))
        }
        _ => error.respell(source, span, near),
    }
}

fn undefined_label(jump: &Line, file: &ParsedFile, lines: &[Line], program: &Program) -> Diagnostic {
    let source = &file.source;
    let span = jump.name().unwrap_or(jump.span);
    let name = source.slice(span);
    let mut error =
        codes::UNKNOWN_LABEL.error(format!("label {} is not defined{}", quote(name), in_scope(file, lines)));
    if program.labels.iter().any(|label| label.name == name) {
        error = error.note("another function has such a label, but a jump cannot leave its function");
    }
    let own = lines.iter().filter_map(|line| {
        if let Some(Command::Label(name)) = file.named(line) {
            Some(name)
        } else {
            None
        }
    });
    error.at(source, jump.span).respell(source, span, nearest(name, own))
}
