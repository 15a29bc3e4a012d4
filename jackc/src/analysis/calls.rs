//! Calls, checked against what their classes declare.

use hack_source::{Severity, Span, count, nearest, quote};

use super::checker::{Checker, field_in_function};
use super::directory::{Entry, Trust};
use super::meaning::Meaning;
use crate::codes;
use crate::syntax::{Call, Callee, Kind};

/// What stands before the dot of a call, or would.
#[derive(Clone, Copy)]
pub(super) struct Owner {
    class_name: Span,
    is_object: bool,
    is_doubtful: bool,
}

impl Checker<'_> {
    pub(super) fn call(&mut self, call: &Call) {
        let owner = self.resolve_callee(call.callee);
        call.arguments.iter().for_each(|argument| self.expression(argument));
        match self.directory.get(self.word(owner.class_name)) {
            _ if owner.is_doubtful => {}
            Some(entry) => match entry.trust {
                Trust::Certain => self.check_call(call, owner, entry, Severity::Error),
                Trust::Likely => self.check_call(call, owner, entry, Severity::Warning),
                Trust::Unknown => {}
            },
            None => self.unknown_class(call.callee, owner),
        }
    }

    pub(super) fn resolve_callee(&mut self, Callee { owner, name }: Callee) -> Owner {
        let this = Owner {
            class_name: self.class.name,
            is_object: true,
            is_doubtful: false,
        };
        let owner = owner.map_or(this, |owner| self.resolve_owner(owner));
        let class_name = owner.class_name;
        let entry = self.directory.get(self.word(class_name));
        let definition = entry.and_then(|entry| Some(entry.subroutines.get(self.word(name))?.0));
        self.refer(name, Meaning::Subroutine { class_name, definition });
        owner
    }

    /// A variable hides a class.
    pub(super) fn resolve_owner(&mut self, name: Span) -> Owner {
        if let Some(symbol) = self.resolve_variable(name) {
            return Owner {
                class_name: symbol.variable.type_name,
                is_object: true,
                is_doubtful: symbol.variable.is_doubtful,
            };
        }
        let class = self.directory.get(self.word(name)).and_then(|entry| entry.id);
        self.refer(name, Meaning::Class(class));
        Owner {
            class_name: name,
            is_object: false,
            is_doubtful: false,
        }
    }

    fn check_call(&mut self, Call { callee, arguments }: &Call, owner: Owner, entry: &Entry, severity: Severity) {
        let source = &self.class.source;
        let class = self.word(owner.class_name);
        let name = self.word(callee.name);
        let full_name = || quote(&format!("{class}.{name}"));
        let Some((_, declared)) = entry.subroutines.get(name) else {
            return self.complain(severity, callee.name, || {
                let error = codes::UNKNOWN_SUBROUTINE.error(format!("{} is not defined", full_name()));
                error.respell(source, callee.name, nearest(name, entry.subroutines.keys().copied()))
            });
        };
        let lacks_object = !owner.is_object || (callee.owner.is_none() && !self.scope.has_object);
        let error = if declared.kind == Kind::Method && lacks_object {
            codes::NO_OBJECT
                .error(format!("the method {} is called without an object", full_name()))
                .help(format!("call it on a variable of type {class}, as in `x.{name}(…)`"))
        } else if declared.kind != Kind::Method && owner.is_object {
            let written = callee.owner.unwrap_or(callee.name).to(callee.name);
            codes::NOT_A_METHOD
                .error(format!("{} is not a method, but is called as one", full_name()))
                .help(format!("write `{class}.{name}(…)`"))
                .fixed_by(source, written, format!("{class}.{name}"))
        } else if declared.parameters.len() != arguments.len() {
            let wanted = count(declared.parameters.len(), "argument");
            codes::ARGUMENT_COUNT.error(format!(
                "{} takes {wanted}, but is given {}",
                full_name(),
                arguments.len()
            ))
        } else {
            return;
        };
        self.complain(severity, callee.name, || error);
    }

    /// The official compiler leaves this to the linker, and the class may yet come as VM code.
    fn unknown_class(&mut self, callee: Callee, owner: Owner) {
        let Self {
            class,
            directory,
            scope,
            ..
        } = *self;
        let wanted = self.word(owner.class_name);
        // An OS calls `Main.main` without having it.
        if !class.is_whole() || (wanted, self.word(class.name)) == ("Main", "Sys") {
            return;
        }
        let span = callee.owner.unwrap_or(callee.name);
        let word = class.text(span);
        self.complain(Severity::Warning, span, || {
            let (message, near) = if owner.is_object {
                let message = format!(
                    "{} has the type {}, which is no class of this program",
                    quote(word),
                    quote(wanted)
                );
                (message, nearest(wanted, directory.names()))
            } else if scope.fields.get(wanted).is_some() {
                return field_in_function(word);
            } else {
                let message = format!("{} is neither a variable nor a class of this program", quote(word));
                (message, nearest(wanted, directory.names().chain(scope.names())))
            };
            codes::UNKNOWN_CLASS
                .warning(message)
                .respell(&class.source, owner.class_name, near)
        });
    }
}
