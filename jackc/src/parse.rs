//! From pest's pairs to the tree.

use hack_source::{Diagnostic, Report, Severity, Source, Span};
use pest::Parser;

use crate::grammar::{Grammar, Rule};
use crate::syntax::{Action, Call, Class, Expression, Kind, Primary, Statement, Subroutine, Term, Variable};
use crate::syntax_errors;

/// Compiling takes up to 200 times a file's size in memory, and no class that fits the ROM comes near this.
const MOST_BYTES: usize = 4 << 20;

type Pair<'a> = pest::iterators::Pair<'a, Rule>;

/// Reports every syntax error, and gives what did parse unless the class's outline is at fault.
pub(crate) fn parse(source: &Source, report: &mut Report) -> Option<Class> {
    Some(class(source, tree(source, report)?, report))
}

/// The grammar's own tree, with every syntax error reported.
pub(crate) fn checked_tree<'a>(source: &'a Source, report: &mut Report) -> Option<Pair<'a>> {
    let file = tree(source, report)?;
    class(source, file.clone(), report);
    Some(file)
}

fn tree<'a>(source: &'a Source, report: &mut Report) -> Option<Pair<'a>> {
    if source.text().len() > MOST_BYTES {
        let message = format!(
            "{} is over the limit of {} MiB for a class",
            source.path().display(),
            MOST_BYTES >> 20
        );
        report.add(Diagnostic::error(message).help("split it into several classes"));
        return None;
    }
    syntax_errors::check_nesting(source)
        .map_err(|error| report.add(error))
        .ok()?;
    Grammar::parse(Rule::file, source.text())
        .map_err(|error| report.add(syntax_errors::explain(source, 0, &error)))
        .ok()?
        .next()
}

fn class(source: &Source, file: Pair, report: &mut Report) -> Class {
    let mut builder = Builder {
        source,
        report,
        locals: Vec::new(),
        is_broken: false,
    };
    let mut name = Span::default();
    let mut statics = Vec::new();
    let mut fields = Vec::new();
    let mut subroutines = Vec::new();
    for pair in file.into_inner() {
        match pair.as_rule() {
            Rule::name => name = span(&pair),
            Rule::broken_member => builder.broken(&pair, Rule::member),
            Rule::member => match first(pair) {
                member if member.as_rule() == Rule::subroutine => subroutines.push(builder.subroutine(member)),
                member if member.as_str().starts_with("static") => statics.extend(variables(member)),
                member => fields.extend(variables(member)),
            },
            _ => {}
        }
    }
    Class {
        source: source.clone(),
        name,
        statics,
        fields,
        subroutines,
        is_broken: builder.is_broken,
    }
}

struct Builder<'a> {
    source: &'a Source,
    report: &'a mut Report,
    /// Those of the subroutine that is being built.
    locals: Vec<Variable>,
    is_broken: bool,
}

impl Builder<'_> {
    /// Parses again as what it should have been, to learn where that fails.
    fn broken(&mut self, pair: &Pair, intended: Rule) {
        let source = self.source;
        let start = pair.as_span().start();
        self.is_broken = true;
        self.report.add_with(Severity::Error, || {
            let error = Grammar::parse(intended, &source.text()[start..]).expect_err("it has failed before");
            syntax_errors::explain(source, start, &error)
        });
    }

    fn subroutine(&mut self, pair: Pair) -> Subroutine {
        let [kind, result, name, parameters, block] = parts(pair);
        let end = block.as_span().end();
        Subroutine {
            kind: match kind.as_rule() {
                Rule::constructor => Kind::Constructor,
                Rule::method => Kind::Method,
                _ => Kind::Function,
            },
            result: span(&result),
            is_void: result.as_rule() == Rule::void,
            name: span(&name),
            parameters: variables(parameters),
            body: self.block(block),
            locals: std::mem::take(&mut self.locals),
            closing_brace: Span::new(end - 1, end),
        }
    }

    fn block(&mut self, pair: Pair) -> Vec<Statement> {
        let mut statements = Vec::new();
        for pair in pair.into_inner() {
            match pair.as_rule() {
                Rule::broken_statement => self.broken(&pair, Rule::statement),
                Rule::statement => statements.extend(self.statement(first(pair))),
                _ => {}
            }
        }
        statements
    }

    fn statement(&mut self, pair: Pair) -> Option<Statement> {
        let rule = pair.as_rule();
        let keyword = span(&first(pair.clone()));
        let child = |rule: Rule| pair.clone().into_inner().find(|child| child.as_rule() == rule);
        let name = child(Rule::name).map(|name| span(&name));
        let value = child(Rule::expression).map(expression);
        let mut blocks = pair
            .clone()
            .into_inner()
            .filter(|child| child.as_rule() == Rule::block)
            .map(|block| self.block(block));
        let action = match rule {
            Rule::let_statement => Action::Let {
                name: name?,
                index: child(Rule::index).map(index),
                value: value?,
            },
            Rule::if_statement => Action::If {
                condition: value?,
                then: blocks.next()?,
                otherwise: blocks.next(),
            },
            Rule::while_statement => Action::While {
                condition: value?,
                body: blocks.next()?,
            },
            Rule::do_statement => Action::Do(call(name?, child(Rule::call)?)),
            Rule::return_statement => Action::Return(value),
            _ => {
                self.locals.extend(variables(pair));
                return None;
            }
        };
        Some(Statement { action, span: keyword })
    }
}

/// Each name, with the latest type before it.
fn variables(pair: Pair) -> Vec<Variable> {
    let mut type_name = Span::default();
    let variable = |part: Pair| {
        type_name = if part.as_rule() == Rule::type_ {
            span(&part)
        } else {
            type_name
        };
        (part.as_rule() == Rule::name).then(|| Variable {
            name: span(&part),
            type_name,
        })
    };
    pair.into_inner().filter_map(variable).collect()
}

fn expression(pair: Pair) -> Expression {
    let start = pair.as_span().start();
    let end = pair.as_span().start() + pair.as_str().trim_end().len();
    let mut parts = pair.into_inner();
    let first = term(parts.next().expect("an expression has a term"));
    let rest = std::iter::from_fn(|| Some((span(&parts.next()?), term(parts.next()?)))).collect();
    Expression {
        first,
        rest,
        span: Span::new(start, end),
    }
}

fn term(pair: Pair) -> Term {
    let mut parts = pair.into_inner().peekable();
    let unary = std::iter::from_fn(|| parts.next_if(|part| part.as_rule() == Rule::unary))
        .map(|part| span(&part))
        .collect();
    let head = parts.next().expect("a term has more than signs");
    let primary = match (head.as_rule(), parts.next()) {
        (Rule::integer, _) => Primary::Integer(span(&head)),
        (Rule::string, _) => Primary::String(span(&head)),
        (Rule::constant, _) => Primary::Constant(span(&head)),
        (_, None) => Primary::Variable(span(&head)),
        (_, Some(tail)) if tail.as_rule() == Rule::index => Primary::Element(span(&head), Box::new(index(tail))),
        (_, Some(tail)) if tail.as_rule() == Rule::call => Primary::Call(call(span(&head), tail)),
        (_, Some(inner)) => Primary::Group(Box::new(expression(inner))),
    };
    Term { unary, primary }
}

fn index(pair: Pair) -> Expression {
    let [_, inner, _] = parts(pair);
    expression(inner)
}

fn call(first_name: Span, pair: Pair) -> Call {
    let second_name = pair
        .clone()
        .into_inner()
        .find(|part| part.as_rule() == Rule::name)
        .map(|name| span(&name));
    let arguments = pair
        .into_inner()
        .filter(|part| part.as_rule() == Rule::expression)
        .map(expression)
        .collect();
    Call {
        owner: second_name.and(Some(first_name)),
        name: second_name.unwrap_or(first_name),
        arguments,
    }
}

fn parts<const COUNT: usize>(pair: Pair) -> [Pair; COUNT] {
    let mut parts = pair.into_inner();
    std::array::from_fn(|_| parts.next().expect("the grammar gives so many parts"))
}

fn first(pair: Pair) -> Pair {
    let [first] = parts(pair);
    first
}

fn span(pair: &Pair) -> Span {
    Span::new(pair.as_span().start(), pair.as_span().end())
}
