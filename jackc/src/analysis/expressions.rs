//! Expressions and constants.

use hack_source::{Severity, Span, quote};

use super::checker::Checker;
use crate::codes;
use crate::literals::{character_codes, whole_part};
use crate::syntax::{Expression, Primary, Term};

impl Checker<'_> {
    pub(super) fn expression(&mut self, expression: &Expression) {
        self.check_order(expression);
        self.term(&expression.first);
        expression.rest.iter().for_each(|(_, term)| self.term(term));
    }

    /// Warns where an operator follows one that would wait for it in mathematics and in other languages.
    fn check_order(&mut self, Expression { rest, span, .. }: &Expression) {
        let strength = |operator: Span| {
            ["|&", "<>=", "+-", "*/"]
                .iter()
                .position(|group| group.contains(self.word(operator)))
        };
        // `x & 7 = 0` means what its writer wants only in Jack, so a comparison may follow one bit operation.
        let surprises =
            |&at: &usize| strength(rest[at].0) > strength(rest[at - 1].0) && (at > 1 || strength(rest[at].0) > Some(1));
        let Some(operator) = (1..rest.len()).find(surprises).map(|at| rest[at].0) else {
            return;
        };
        let (before, after) = self.word(*span).split_at(operator.range().start - span.range().start);
        self.complain(Severity::Advice, operator, || {
            let reading = format!("({}) {after}", before.trim_end())
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ");
            codes::PRECEDENCE
                .warning(format!("Jack has no precedence, and reads this as {}", quote(&reading)))
                .help("add parentheses to say which is meant")
        });
    }

    fn term(&mut self, term: &Term) {
        match &term.primary {
            Primary::Integer(span) => self.integer(*span),
            Primary::String(span) => self.string(*span),
            Primary::Constant(span) if self.word(*span) == "this" && !self.scope.has_object => {
                self.complain(Severity::Error, *span, || {
                    codes::NO_OBJECT
                        .error("a function has no `this`")
                        .help("make this a method")
                });
            }
            Primary::Constant(_) => {}
            Primary::Variable(name) => self.variable(*name),
            Primary::Element(name, index) => {
                self.expression(index);
                self.variable(*name);
            }
            Primary::Call(call) => self.call(call),
            Primary::Group(inner) => self.expression(inner),
        }
    }

    fn integer(&mut self, span: Span) {
        let source = &self.class.source;
        let text = self.word(span);
        let whole = whole_part(text);
        if whole.parse::<i16>().is_err() {
            self.complain(Severity::Error, span, || {
                let error = codes::CONSTANT.error(format!("{} is more than 32767, the largest constant", quote(whole)));
                let Ok(bits) = whole.parse::<u16>() else { return error };
                let inverse = format!("~{}", !bits);
                error
                    .help(format!("for these 16 bits, write `{inverse}`"))
                    .fixed_by(source, span, inverse)
            });
        }
        if whole != text {
            self.complain(Severity::Warning, span, || {
                codes::CONSTANT.warning(format!("Jack has no fractions, so this is {whole}"))
            });
        }
    }

    fn string(&mut self, span: Span) {
        let characters = character_codes(self.word(span));
        if characters.len() > 32767 || characters.iter().any(|&code| code > 32767) {
            self.complain(Severity::Error, span, || {
                codes::CONSTANT.error("this string is too long, or has a character whose code is over 32767")
            });
        } else if characters.iter().any(|code| !(32..127).contains(code)) {
            self.complain(Severity::Advice, span, || {
                codes::CHARACTER.warning("this string has a character that the Hack font lacks")
            });
        }
    }
}
