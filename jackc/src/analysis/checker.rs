//! Resolves the names of one class, and says what is wrong with them.

use hack_source::{Diagnostic, Report, Severity, Span, nearest, quote};
use rustc_hash::FxHashMap;

use super::directory::Directory;
use super::meaning::{ClassId, Meaning, Reference, Storage, SubroutineId};
use super::scope::{Scope, Symbol, Table, declared_twice};
use crate::codes;
use crate::syntax::{Class, Kind, Subroutine};

/// Returns the references in the order of the text.
pub(super) fn check(id: ClassId, class: &Class, directory: &Directory, report: &mut Report) -> Vec<Reference> {
    check_file_name(class, report);
    let statics = Table::new(id, class, Storage::Static, report);
    let fields = Table::new(id, class, Storage::Field, report);
    statics.check_hidden(&fields, report);
    let mut references = types(class, directory);
    let mut seen = FxHashMap::default();
    for (index, subroutine) in class.subroutines.iter().enumerate() {
        let is_whole = subroutine.closing_brace.is_some();
        if is_whole && let Some(first) = seen.insert(class.text(subroutine.name), subroutine.name) {
            report.add(declared_twice(class, subroutine.name, first));
        }
        let owner = SubroutineId { class: id, index };
        let parameters = Table::new(id, class, Storage::Parameter(owner), report);
        let locals = Table::new(id, class, Storage::Local(owner), report);
        locals.check_hidden(&parameters, report);
        let scope = Scope {
            parameters: &parameters,
            locals: &locals,
            fields: &fields,
            statics: &statics,
            has_object: subroutine.kind != Kind::Function,
        };
        let mut checker = Checker {
            class,
            subroutine,
            directory,
            scope,
            references: &mut references,
            report,
        };
        checker.statements(&subroutine.body);
        checker.returns();
        locals.check_unused(report);
    }
    fields.check_unused(report);
    statics.check_unused(report);
    references.sort_by_key(|reference| reference.span.range().start);
    references
}

fn check_file_name(class: &Class, report: &mut Report) {
    let name = class.text(class.name);
    let stem = class.source.stem();
    if !name.eq_ignore_ascii_case(&stem) {
        let error = codes::FILE_NAME.error(format!("class {} is in a file of another name", quote(name)));
        let help = format!("call the file {name}.jack, or the class {stem}");
        report.add(error.at(&class.source, class.name).help(help));
    }
}

/// The classes that are named as types.
fn types(class: &Class, directory: &Directory) -> Vec<Reference> {
    let inner = class.subroutines.iter().flat_map(|it| [&it.parameters, &it.locals]);
    let variables = [&class.statics, &class.fields].into_iter().chain(inner).flatten();
    let results = class.subroutines.iter().map(|subroutine| subroutine.result);
    let mut spans = Vec::from_iter(variables.map(|variable| variable.type_name).chain(results));
    spans.dedup();
    spans.retain(|&span| !["", "int", "char", "boolean", "void"].contains(&class.text(span)));
    let reference = |span| Reference {
        span,
        meaning: Meaning::Class(directory.get(class.text(span)).and_then(|entry| entry.id)),
    };
    spans.into_iter().map(reference).collect()
}

/// Within one subroutine.
pub(super) struct Checker<'a> {
    pub(super) class: &'a Class,
    pub(super) subroutine: &'a Subroutine,
    pub(super) directory: &'a Directory<'a>,
    pub(super) scope: Scope<'a>,
    references: &'a mut Vec<Reference>,
    report: &'a mut Report,
}

impl<'a> Checker<'a> {
    pub(super) fn word(&self, span: Span) -> &'a str {
        self.class.text(span)
    }

    pub(super) fn refer(&mut self, span: Span, meaning: Meaning) {
        self.references.push(Reference { span, meaning });
    }

    /// Takes a name for a variable, if there is one in sight.
    pub(super) fn resolve_variable(&mut self, name: Span) -> Option<&'a Symbol> {
        let symbol = self.scope.get(self.word(name))?;
        symbol.is_used.set(true);
        self.refer(name, Meaning::Variable(symbol.id));
        Some(symbol)
    }

    pub(super) fn variable(&mut self, name: Span) {
        if self.resolve_variable(name).is_some() {
            return;
        }
        let Self { class, scope, .. } = *self;
        let word = self.word(name);
        match scope.fields.get(word).filter(|field| !field.variable.is_doubtful) {
            Some(field) => {
                field.is_used.set(true);
                self.refer(name, Meaning::Variable(field.id));
                self.complain(Severity::Error, name, || {
                    field_in_function(word).help("make this a method, or the field a static")
                });
            }
            None if !class.is_whole() => {}
            None => self.complain(Severity::Error, name, || {
                let error = codes::UNDECLARED.error(format!("{} is not declared", quote(word)));
                error.respell(&class.source, name, nearest(word, scope.names()))
            }),
        }
    }

    pub(super) fn complain(&mut self, severity: Severity, span: Span, build: impl FnOnce() -> Diagnostic) {
        self.report.add_with(severity, || build().at(&self.class.source, span));
    }
}

pub(super) fn field_in_function(name: &str) -> Diagnostic {
    codes::NO_OBJECT.error(format!(
        "the field {} is used in a function, which has no object",
        quote(name)
    ))
}
