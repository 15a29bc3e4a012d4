//! Statements, and whether control can run past them.

use hack_source::{Diagnostic, Severity, Span, quote};

use super::Generator;
use crate::syntax::{Action, Expression, Kind, Primary, Statement, Term};

/// What is assumed of a `while` whose condition is not constant.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Loops {
    MayBeSkipped,
    Run,
}

impl Generator<'_> {
    pub(super) fn statements(&mut self, statements: &[Statement]) {
        if let Some(pair) = statements
            .windows(2)
            .find(|pair| matches!(pair[0].action, Action::Return(_)))
        {
            self.complain(Severity::Advice, pair[1].span, || {
                Diagnostic::warning("this statement follows a `return`, so it never runs")
            });
        }
        for Statement { action, span } in statements {
            self.mark(*span);
            match action {
                Action::Let {
                    name,
                    index: None,
                    value,
                } => {
                    self.expression(value);
                    self.access("pop", *name);
                }
                Action::Let {
                    name,
                    index: Some(index),
                    value,
                } => {
                    self.element_address(*name, index);
                    self.expression(value);
                    self.emit("pop temp 0\npop pointer 1\npush temp 0\npop that 0");
                }
                Action::If {
                    condition,
                    then,
                    otherwise,
                } => self.if_statement(condition, then, otherwise.as_deref(), *span),
                Action::While { condition, body } => self.while_statement(condition, body, *span),
                Action::Do(call) => {
                    self.call(call);
                    self.emit("pop temp 0");
                }
                Action::Return(value) => self.return_statement(value.as_ref(), *span),
            }
        }
    }

    fn if_statement(
        &mut self,
        condition: &Expression,
        then: &[Statement],
        otherwise: Option<&[Statement]>,
        span: Span,
    ) {
        let number = self.ifs;
        self.ifs += 1;
        self.expression(condition);
        self.emit(format_args!(
            "if-goto IF_TRUE{number}\ngoto IF_FALSE{number}\nlabel IF_TRUE{number}"
        ));
        self.statements(then);
        let Some(otherwise) = otherwise else {
            return self.emit(format_args!("label IF_FALSE{number}"));
        };
        self.mark(then.last().map_or(span, |last| last.span));
        self.emit(format_args!("goto IF_END{number}\nlabel IF_FALSE{number}"));
        self.statements(otherwise);
        self.emit(format_args!("label IF_END{number}"));
    }

    fn while_statement(&mut self, condition: &Expression, body: &[Statement], span: Span) {
        let number = self.whiles;
        self.whiles += 1;
        self.emit(format_args!("label WHILE_EXP{number}"));
        self.expression(condition);
        self.emit(format_args!("not\nif-goto WHILE_END{number}"));
        self.statements(body);
        self.mark(span);
        self.emit(format_args!("goto WHILE_EXP{number}\nlabel WHILE_END{number}"));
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
            self.complain(Severity::Error, span, || Diagnostic::error(message));
        }
        match value {
            Some(value) => self.expression(value),
            None => self.emit("push constant 0"),
        }
        self.emit("return");
    }

    pub(super) fn check_returns(&mut self) {
        let subroutine = self.subroutine;
        if self.class.is_broken || self.leaves(&subroutine.body, Loops::MayBeSkipped) {
            return;
        }
        // The official compiler takes a `return` in a loop to be certain.
        let severity = if self.leaves(&subroutine.body, Loops::Run) {
            Severity::Warning
        } else {
            Severity::Error
        };
        let name = self.word(subroutine.name);
        self.complain(severity, subroutine.closing_brace, || {
            let help = if subroutine.is_void {
                "even a `void` subroutine ends with `return;`"
            } else {
                "every path must end with `return` and a value"
            };
            Diagnostic::error(format!("{} can reach its end without a `return`", quote(name))).help(help)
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
