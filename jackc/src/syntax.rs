//! A Jack class as a tree. A name is its span in the source.

use hack_source::{Source, Span};

pub(crate) struct Class {
    pub(crate) source: Source,
    pub(crate) name: Span,
    pub(crate) statics: Vec<Variable>,
    pub(crate) fields: Vec<Variable>,
    pub(crate) subroutines: Vec<Subroutine>,
    /// Whether a part of it did not parse, so that more may be declared than is known.
    pub(crate) is_broken: bool,
}

impl Class {
    pub(crate) fn text(&self, span: Span) -> &str {
        self.source.slice(span)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Variable {
    pub(crate) name: Span,
    pub(crate) type_name: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Constructor,
    Function,
    Method,
}

pub(crate) struct Subroutine {
    pub(crate) kind: Kind,
    /// Its type, or `void`.
    pub(crate) result: Span,
    pub(crate) is_void: bool,
    pub(crate) name: Span,
    pub(crate) parameters: Vec<Variable>,
    pub(crate) locals: Vec<Variable>,
    pub(crate) body: Vec<Statement>,
    pub(crate) closing_brace: Span,
}

pub(crate) struct Statement {
    pub(crate) action: Action,
    /// Its keyword.
    pub(crate) span: Span,
}

pub(crate) enum Action {
    Let {
        name: Span,
        index: Option<Expression>,
        value: Expression,
    },
    If {
        condition: Expression,
        then: Vec<Statement>,
        otherwise: Option<Vec<Statement>>,
    },
    While {
        condition: Expression,
        body: Vec<Statement>,
    },
    Do(Call),
    Return(Option<Expression>),
}

/// Jack has no precedence: each operator applies to all that stands before it.
pub(crate) struct Expression {
    pub(crate) first: Term,
    pub(crate) rest: Vec<(Span, Term)>,
    pub(crate) span: Span,
}

pub(crate) struct Term {
    /// The outermost first.
    pub(crate) unary: Vec<Span>,
    pub(crate) primary: Primary,
}

pub(crate) enum Primary {
    Integer(Span),
    /// With its quotes.
    String(Span),
    /// `true`, `false`, `null` or `this`.
    Constant(Span),
    Variable(Span),
    Element(Span, Box<Expression>),
    Call(Call),
    Group(Box<Expression>),
}

pub(crate) struct Call {
    /// The class or the variable before the dot.
    pub(crate) owner: Option<Span>,
    pub(crate) name: Span,
    pub(crate) arguments: Vec<Expression>,
}
