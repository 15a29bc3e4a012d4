//! Statements, and whether control can run past them.

use hack_source::{Severity, Span, quote};

use super::checker::Checker;
use crate::codes;
use crate::syntax::{Action, Expression, Kind, Mention, Primary, Statement, Term};

/// What is assumed of a `while` whose condition is not constant.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Loops {
    MayBeSkipped,
    Run,
}

impl Checker<'_> {
    pub(super) fn statements(&mut self, statements: &[Statement]) {
        let parsed = statements.iter().filter(|it| !matches!(it.action, Action::Broken(_)));
        if let Some(after_return) = parsed.skip_while(|it| !matches!(it.action, Action::Return(_))).nth(1) {
            self.complain(Severity::Advice, after_return.span, || {
                codes::UNREACHABLE.warning("this statement follows a `return`, so it never runs")
            });
        }
        for Statement { action, span } in statements {
            match action {
                Action::Let {
                    name,
                    index: None,
                    value,
                } => {
                    self.expression(value);
                    self.variable(*name);
                }
                Action::Let {
                    name,
                    index: Some(index),
                    value,
                } => {
                    self.expression(index);
                    self.variable(*name);
                    self.expression(value);
                }
                Action::If {
                    condition,
                    then,
                    otherwise,
                } => {
                    self.expression(condition);
                    self.statements(then);
                    self.statements(otherwise.as_deref().unwrap_or_default());
                }
                Action::While { condition, body } => {
                    self.expression(condition);
                    self.statements(body);
                }
                Action::Do(call) => self.call(call),
                Action::Return(value) => self.return_statement(value.as_ref(), *span),
                Action::Broken(mentions) => mentions.iter().for_each(|mention| self.mention(mention)),
            }
        }
    }

    /// Its statement has an error already, so nothing more is said.
    fn mention(&mut self, mention: &Mention) {
        match *mention {
            Mention::Variable(name) => _ = self.resolve_variable(name),
            Mention::Owner(name) => _ = self.resolve_owner(name),
            Mention::Callee(callee) => _ = self.resolve_callee(callee),
        }
    }

    fn return_statement(&mut self, value: Option<&Expression>, span: Span) {
        let fault = match (self.subroutine.kind, self.subroutine.is_void, value) {
            (Kind::Constructor, ..) if !value.is_some_and(|value| self.is_constant(value, "this")) => {
                Some("a constructor must end with `return this;`")
            }
            (_, false, None) => Some("this subroutine is not `void`, so it must return a value"),
            _ => None,
        };
        if let Some(message) = fault {
            self.complain(Severity::Error, span, || codes::WRONG_RETURN.error(message));
        }
        value.into_iter().for_each(|value| self.expression(value));
    }

    pub(super) fn returns(&mut self) {
        let subroutine = self.subroutine;
        let Some(end) = subroutine.closing_brace.filter(|_| self.class.is_whole()) else {
            return;
        };
        if self.leaves(&subroutine.body, Loops::MayBeSkipped) {
            return;
        }
        // The official compiler takes a `return` in a loop to be certain.
        let severity = if self.leaves(&subroutine.body, Loops::Run) {
            Severity::Warning
        } else {
            Severity::Error
        };
        let name = self.word(subroutine.name);
        self.complain(severity, end, || {
            let help = if subroutine.is_void {
                "even a `void` subroutine ends with `return;`"
            } else {
                "every path must end with `return` and a value"
            };
            codes::MISSING_RETURN
                .error(format!("{} can reach its end without a `return`", quote(name)))
                .help(help)
        });
    }

    /// Whether control never runs past the statements.
    fn leaves(&self, statements: &[Statement], loops: Loops) -> bool {
        statements.iter().any(|statement| match &statement.action {
            Action::Return(_) => true,
            Action::If {
                then,
                otherwise: Some(otherwise),
                ..
            } => self.leaves(then, loops) && self.leaves(otherwise, loops),
            Action::While { condition, body } => {
                self.is_constant(condition, "true") || (loops == Loops::Run && self.leaves(body, loops))
            }
            _ => false,
        })
    }

    fn is_constant(&self, expression: &Expression, keyword: &str) -> bool {
        let Expression {
            first: Term { unary, primary },
            rest,
            ..
        } = expression;
        unary.is_empty()
            && rest.is_empty()
            && match primary {
                Primary::Constant(span) => self.word(*span) == keyword,
                Primary::Group(inner) => self.is_constant(inner, keyword),
                _ => false,
            }
    }
}
