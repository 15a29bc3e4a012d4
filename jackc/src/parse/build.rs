//! From pest's pairs to the tree.

use hack_source::{Report, Severity, Source, Span};
use pest::Parser;

use super::errors;
use crate::grammar::{Grammar, Pair, Rule};
use crate::syntax::{
    Action, Call, Callee, Class, Damage, Expression, Kind, Primary, Statement, Subroutine, Term, Variable,
};

pub(super) struct Builder<'a> {
    pub(super) class: Class,
    pub(super) source: &'a Source,
    report: &'a mut Report,
}

impl<'a> Builder<'a> {
    pub(super) fn new(source: &'a Source, report: &'a mut Report) -> Self {
        let class = Class {
            source: source.clone(),
            name: Span::default(),
            heading: Span::default(),
            statics: Vec::new(),
            fields: Vec::new(),
            subroutines: Vec::new(),
            damage: Damage::None,
        };
        Self { class, source, report }
    }

    pub(super) fn file(mut self, file: Pair) -> Class {
        self.heading(file.clone());
        for pair in file.into_inner() {
            match pair.as_rule() {
                Rule::member => self.member(pair),
                Rule::broken_member => {
                    self.report_broken(&pair, Rule::member);
                    self.broken_members(pair.as_str());
                }
                _ => {}
            }
        }
        self.class
    }

    pub(super) fn heading(&mut self, pair: Pair) {
        let [keyword, name] = parts(pair);
        self.class.name = self.span(&name);
        self.class.heading = self.span(&keyword).to(self.class.name);
    }

    pub(super) fn member(&mut self, pair: Pair) {
        let [member] = parts(pair);
        if member.as_rule() != Rule::subroutine {
            return self.declaration(member);
        }
        let [.., block] = parts::<5>(member.clone());
        self.begin_subroutine(member);
        let body = self.block(block.clone());
        let end = self.span(&block).range().end;
        let subroutine = self.class.subroutines.last_mut().expect("it has been begun");
        subroutine.body = body;
        subroutine.closing_brace = Some(Span::new(end - 1, end));
    }

    /// Parses again as what it should have been, to learn where that fails.
    fn report_broken(&mut self, pair: &Pair, intended: Rule) {
        let source = self.source;
        let start = self.span(pair).range().start;
        self.class.damage = Damage::Parts;
        self.report.add_with(Severity::Error, || {
            let error = Grammar::parse(intended, &source.text()[start..]).expect_err("it has failed before");
            errors::explain(source, start, &error)
        });
    }

    /// What a broken signature lacks has an empty span.
    pub(super) fn begin_subroutine(&mut self, pair: Pair) {
        let [keyword] = parts(pair.clone());
        let mut subroutine = Subroutine::nameless(match keyword.as_rule() {
            Rule::constructor => Kind::Constructor,
            Rule::method => Kind::Method,
            _ => Kind::Function,
        });
        subroutine.signature = self.span(&keyword);
        for part in pair.into_inner().take_while(|part| part.as_rule() != Rule::block) {
            let span = self.span_of(part.as_str().trim_end());
            subroutine.signature = subroutine.signature.to(span);
            subroutine.is_void |= part.as_rule() == Rule::void;
            match part.as_rule() {
                Rule::void | Rule::type_ => subroutine.result = span,
                Rule::name => subroutine.name = span,
                Rule::parameters | Rule::open_list => subroutine.parameters = self.variables(part, None),
                _ => {}
            }
        }
        self.class.subroutines.push(subroutine);
    }

    /// Locals belong to the latest subroutine.
    pub(super) fn declaration(&mut self, pair: Pair) {
        let [keyword] = parts(pair.clone());
        let variables = self.variables(pair.clone(), Some(self.span_of(pair.as_str().trim_end())));
        match (keyword.as_rule(), self.class.subroutines.last_mut()) {
            (Rule::static_, _) => self.class.statics.extend(variables),
            (Rule::field, _) => self.class.fields.extend(variables),
            (_, Some(subroutine)) => subroutine.locals.extend(variables),
            (_, None) => {}
        }
    }

    /// Each name, with the latest type before it.
    fn variables(&self, pair: Pair, statement: Option<Span>) -> Vec<Variable> {
        let is_doubtful = matches!(pair.as_rule(), Rule::declaration | Rule::open_list);
        let mut variables = Vec::new();
        let mut type_name = Span::default();
        for part in pair.into_inner() {
            let span = self.span(&part);
            match part.as_rule() {
                Rule::type_ => type_name = span,
                Rule::name => variables.push(Variable {
                    name: span,
                    type_name,
                    declaration: statement.unwrap_or(type_name.to(span)),
                    is_doubtful,
                }),
                _ => {}
            }
        }
        variables
    }

    fn block(&mut self, pair: Pair) -> Vec<Statement> {
        let mut statements = Vec::new();
        for pair in pair.into_inner() {
            match pair.as_rule() {
                Rule::broken_statement => {
                    self.report_broken(&pair, Rule::statement);
                    statements.push(self.remains(pair.as_str()));
                }
                Rule::statement => statements.extend(self.statement(pair)),
                _ => {}
            }
        }
        statements
    }

    fn statement(&mut self, pair: Pair) -> Option<Statement> {
        let [pair] = parts(pair);
        let [keyword] = parts(pair.clone());
        let children = |rule: Rule| pair.clone().into_inner().filter(move |child| child.as_rule() == rule);
        let name = children(Rule::name).next().map(|name| self.span(&name));
        let value = children(Rule::expression).next().map(|value| self.expression(value));
        let mut blocks = children(Rule::block);
        let action = match pair.as_rule() {
            Rule::let_statement => Action::Let {
                name: name?,
                index: children(Rule::index).next().map(|index| self.index(index)),
                value: value?,
            },
            Rule::if_statement => Action::If {
                condition: value?,
                then: self.block(blocks.next()?),
                otherwise: blocks.next().map(|block| self.block(block)),
            },
            Rule::while_statement => Action::While {
                condition: value?,
                body: self.block(blocks.next()?),
            },
            Rule::do_statement => Action::Do(self.call(name?, children(Rule::call).next()?)),
            Rule::return_statement => Action::Return(value),
            _ => {
                self.declaration(pair);
                return None;
            }
        };
        let span = self.span(&keyword);
        Some(Statement { action, span })
    }

    fn expression(&self, pair: Pair) -> Expression {
        let span = self.span_of(pair.as_str().trim_end());
        let mut parts = pair.into_inner();
        let first = self.term(parts.next().expect("an expression has a term"));
        let rest = std::iter::from_fn(|| Some((self.span(&parts.next()?), self.term(parts.next()?)))).collect();
        Expression { first, rest, span }
    }

    fn term(&self, pair: Pair) -> Term {
        let mut parts = pair.into_inner().peekable();
        let unary = std::iter::from_fn(|| parts.next_if(|part| part.as_rule() == Rule::unary))
            .map(|part| self.span(&part))
            .collect();
        let head = parts.next().expect("a term has more than signs");
        let span = self.span(&head);
        let primary = match (head.as_rule(), parts.next()) {
            (Rule::integer, _) => Primary::Integer(span),
            (Rule::string, _) => Primary::String(span),
            (Rule::constant, _) => Primary::Constant(span),
            (_, None) => Primary::Variable(span),
            (_, Some(tail)) if tail.as_rule() == Rule::index => Primary::Element(span, Box::new(self.index(tail))),
            (_, Some(tail)) if tail.as_rule() == Rule::call => Primary::Call(self.call(span, tail)),
            (_, Some(inner)) => Primary::Group(Box::new(self.expression(inner))),
        };
        Term { unary, primary }
    }

    fn index(&self, pair: Pair) -> Expression {
        let [_, inner] = parts(pair);
        self.expression(inner)
    }

    fn call(&self, first_name: Span, pair: Pair) -> Call {
        let children = |rule: Rule| pair.clone().into_inner().filter(move |child| child.as_rule() == rule);
        let second_name = children(Rule::name).next().map(|name| self.span(&name));
        Call {
            callee: Callee {
                owner: second_name.and(Some(first_name)),
                name: second_name.unwrap_or(first_name),
            },
            arguments: children(Rule::expression).map(|it| self.expression(it)).collect(),
        }
    }

    /// A pair's own span counts from the start of the piece that was parsed.
    pub(super) fn span(&self, pair: &Pair) -> Span {
        self.span_of(pair.as_str())
    }

    /// Where a slice of the source lies in it.
    pub(super) fn span_of(&self, slice: &str) -> Span {
        let start = slice.as_ptr().addr() - self.source.text().as_ptr().addr();
        Span::new(start, start + slice.len())
    }
}

/// The first so many.
fn parts<const COUNT: usize>(pair: Pair) -> [Pair; COUNT] {
    let mut parts = pair.into_inner();
    std::array::from_fn(|_| parts.next().expect("the grammar gives so many parts"))
}
