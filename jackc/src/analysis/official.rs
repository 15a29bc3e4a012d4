//! What compiles here, and fails with the official compiler. That checks a few types, and some matters of form.

use hack_source::{Report, Severity, Span, quote};

use super::meaning::{Meaning, Reference};
use crate::codes;
use crate::syntax::{Action, Class, Expression, Kind, Primary, Statement, Subroutine, Term};

/// What the official compiler takes an expression for. Its first operand with a known type decides.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Type {
    Any,
    /// A constant or an index, which the next variable makes more exact.
    Number,
    Int,
    Char,
    Boolean,
    String,
    /// `null` or `this`.
    Object,
}

impl Type {
    fn named(name: &str) -> Self {
        match name {
            "int" => Self::Int,
            "char" => Self::Char,
            "boolean" => Self::Boolean,
            _ => Self::Any,
        }
    }

    fn describe(self) -> &'static str {
        match self {
            Self::Any => "a variable or a call",
            Self::Number => "a number",
            Self::Int => "an `int`",
            Self::Char => "a `char`",
            Self::Boolean => "a `boolean`",
            Self::String => "a string constant",
            Self::Object => "`null` or `this`",
        }
    }
}

pub(super) fn check(class: &Class, references: &[Reference], report: &mut Report) {
    if !class.is_whole() {
        return;
    }
    for subroutine in &class.subroutines {
        let mut checker = OfficialChecker {
            class,
            subroutine,
            references,
            report,
        };
        checker.outline();
        checker.statements(&subroutine.body);
    }
}

struct OfficialChecker<'a> {
    class: &'a Class,
    subroutine: &'a Subroutine,
    references: &'a [Reference],
    report: &'a mut Report,
}

impl OfficialChecker<'_> {
    fn refuse(&mut self, span: Span, what: &str, help: &str) {
        self.report.add_with(Severity::Advice, || {
            let warning = codes::UNOFFICIAL.warning(format!("the official compiler refuses {what}"));
            warning.at(&self.class.source, span).help(help)
        });
    }

    fn outline(&mut self) {
        let Self { class, subroutine, .. } = *self;
        let start = subroutine
            .body
            .first()
            .map_or(usize::MAX, |first| first.span.range().start);
        if let Some(late) = subroutine.locals.iter().find(|local| local.name.range().start > start) {
            self.refuse(
                late.name,
                "a `var` after a statement",
                "declare it at the top of the subroutine",
            );
        }
        if end_of(&subroutine.body, Reached::Yes) == Reached::Yes {
            let what = "a subroutine whose last statement may be passed without a `return`";
            self.refuse(
                subroutine.closing_brace.expect("the class is whole"),
                what,
                "add a `return`, even if it is never reached",
            );
        }
        if subroutine.kind != Kind::Constructor {
            return;
        }
        let name = class.text(class.name);
        if class.text(subroutine.result) != name {
            let help = format!("write {}", quote(&format!("constructor {name}")));
            self.refuse(subroutine.result, "a constructor of another type than its class", &help);
        }
        if class.fields.is_empty() {
            self.report.add_with(Severity::Advice, || {
                codes::UNOFFICIAL
                    .warning("with the official compiler this asks for 0 words, and the OS stops with error 5")
                    .at(&class.source, subroutine.name)
                    .help("give the class a field, or make this a function")
            });
        }
    }

    fn statements(&mut self, statements: &[Statement]) {
        for Statement { action, span } in statements {
            match action {
                Action::Let { name, index, value } => self.assignment(*name, index.as_ref(), value),
                Action::If {
                    condition,
                    then,
                    otherwise,
                } => {
                    self.expression(condition, Type::Any);
                    self.statements(then);
                    self.statements(otherwise.as_deref().unwrap_or_default());
                }
                Action::While { condition, body } => {
                    self.expression(condition, Type::Any);
                    self.statements(body);
                }
                Action::Do(call) => self.arguments(&call.arguments),
                Action::Return(None) | Action::Broken(_) => {}
                Action::Return(Some(value)) => self.returned(value, *span),
            }
        }
    }

    fn assignment(&mut self, name: Span, index: Option<&Expression>, value: &Expression) {
        if let Some(index) = index {
            self.expression(index, Type::Number);
            self.expression(value, Type::Any);
            return;
        }
        let declared = self.type_of(name);
        let given = self.expression(value, Type::Any);
        let fits = matches!(
            (declared, given),
            (Type::Any, _) | (_, Type::Any | Type::Number) | (Type::Boolean, Type::Int)
        );
        if !fits && declared != given {
            let what = format!("to give {} to {}", given.describe(), declared.describe());
            self.refuse(value.span, &what, "put the value in parentheses, which hide its type");
        }
    }

    fn returned(&mut self, value: &Expression, keyword: Span) {
        if self.subroutine.is_void {
            self.report.add_with(Severity::Warning, || {
                codes::UNOFFICIAL
                    .warning("this subroutine is `void`, but returns a value")
                    .at(&self.class.source, keyword)
                    .note("the official compiler refuses that")
            });
        }
        if self.subroutine.kind == Kind::Constructor && matches!(value.first.primary, Primary::Group(_)) {
            self.refuse(
                value.span,
                "parentheses around a constructor's result",
                "write `return this;`",
            );
        }
        self.expression(value, Type::Any);
    }

    fn arguments(&mut self, arguments: &[Expression]) {
        for argument in arguments {
            self.expression(argument, Type::Any);
        }
    }

    fn expression(&mut self, expression: &Expression, mut so_far: Type) -> Type {
        let rest = expression.rest.iter().map(|(_, term)| term);
        for term in [&expression.first].into_iter().chain(rest) {
            so_far = self.term(term, so_far);
        }
        so_far
    }

    /// The type of an expression after one more operand. Operators play no part.
    fn term(&mut self, term: &Term, so_far: Type) -> Type {
        use Type::*;
        let is_open = matches!(so_far, Any | Number);
        let (span, own, fits) = match &term.primary {
            Primary::Integer(span) => (*span, Number, is_open || matches!(so_far, Int | Char)),
            Primary::String(span) => (*span, String, so_far == Any),
            Primary::Constant(span) => match self.class.text(*span) {
                "true" | "false" => (*span, Boolean, is_open),
                _ => (*span, Object, so_far == Any),
            },
            Primary::Variable(name) => match self.type_of(*name) {
                Any => (*name, Any, so_far != String),
                own => (*name, own, is_open || own == so_far),
            },
            Primary::Element(name, index) => {
                self.expression(index, Number);
                (*name, Any, so_far != String)
            }
            Primary::Call(call) => {
                self.arguments(&call.arguments);
                (call.callee.owner.unwrap_or(call.callee.name), Any, so_far != String)
            }
            Primary::Group(inner) => {
                self.expression(inner, Any);
                return so_far;
            }
        };
        if !fits {
            let what = format!("{} after {} in one expression", own.describe(), so_far.describe());
            self.refuse(span, &what, "put it in parentheses of its own, which hide its type");
        }
        if fits && is_open && own != Any { own } else { so_far }
    }

    fn type_of(&self, name: Span) -> Type {
        let Some(Meaning::Variable(id)) = Meaning::of(name, self.references) else {
            return Type::Any;
        };
        Type::named(self.class.text(id.storage.variables(self.class)[id.index].type_name))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reached {
    No,
    Yes,
}

/// As the official compiler sees it: a loop's body is certain to run, no loop is endless, and an `if` without `else`
/// can always be passed, even after a `return`.
fn end_of(statements: &[Statement], start: Reached) -> Reached {
    statements
        .iter()
        .fold(start, |before, statement| match &statement.action {
            Action::Return(_) => Reached::No,
            Action::While { body, .. } => end_of(body, before),
            Action::If { otherwise: None, .. } => Reached::Yes,
            Action::If {
                then,
                otherwise: Some(otherwise),
                ..
            } => end_of(then, before).max(end_of(otherwise, before)),
            Action::Let { .. } | Action::Do(_) | Action::Broken(_) => before,
        })
}
