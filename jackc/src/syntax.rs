//! A Jack class as a tree. A name is its span in the source.

use hack_source::{Source, Span};

pub struct Class {
    pub source: Source,
    /// Empty if not even that could be read.
    pub name: Span,
    /// From `class` to the name.
    pub heading: Span,
    pub statics: Vec<Variable>,
    pub fields: Vec<Variable>,
    pub subroutines: Vec<Subroutine>,
    pub(crate) damage: Damage,
}

/// How much of a class did not parse.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Damage {
    None,
    /// Some members or statements, so more may be declared than is known.
    Parts,
    /// Its heading or its braces, so the tree is a guess, and nothing more is said of it.
    Outline,
}

impl Class {
    pub fn text(&self, span: Span) -> &str {
        self.source.slice(span)
    }

    /// The `/** */` comment just before a declaration.
    pub fn doc_comment(&self, declaration: Span) -> Option<Span> {
        let before = self.source.text()[..declaration.range().start].trim_end();
        let start = before.strip_suffix("*/")?.rfind("/*")?;
        let inside = before[start..before.len() - 2].strip_prefix("/**")?;
        (!inside.contains("*/")).then(|| Span::new(start, before.len()))
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.damage == Damage::None
    }
}

#[derive(Clone, Copy)]
pub struct Variable {
    pub name: Span,
    pub type_name: Span,
    /// All of its `static`, `field` or `var` statement; for a parameter, its type and name.
    pub declaration: Span,
    /// Its declaration is in text that does not parse, and may mean something else.
    pub(crate) is_doubtful: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Constructor,
    Function,
    Method,
}

pub struct Subroutine {
    pub kind: Kind,
    /// From its keyword to the end of its parameters.
    pub signature: Span,
    /// Its type, or `void`. This and the name are empty where a broken signature lacks them.
    pub result: Span,
    pub is_void: bool,
    pub name: Span,
    pub parameters: Vec<Variable>,
    pub locals: Vec<Variable>,
    pub(crate) body: Vec<Statement>,
    /// `None` if only remains of it could be read.
    pub closing_brace: Option<Span>,
}

impl Subroutine {
    pub(crate) fn nameless(kind: Kind) -> Self {
        Self {
            kind,
            signature: Span::default(),
            result: Span::default(),
            is_void: false,
            name: Span::default(),
            parameters: Vec::new(),
            locals: Vec::new(),
            body: Vec::new(),
            closing_brace: None,
        }
    }

    /// Whether there is nothing between its braces, as in the course's skeletons.
    pub fn is_empty(&self) -> bool {
        self.closing_brace.is_some() && self.locals.is_empty() && self.body.is_empty()
    }
}

pub(crate) struct Statement {
    pub(crate) action: Action,
    /// Its keyword, or all of it if it is broken.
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
    Broken(Vec<Mention>),
}

/// A name in text that does not parse.
pub(crate) enum Mention {
    Variable(Span),
    /// A class or a variable, before a dot that nothing follows yet.
    Owner(Span),
    Callee(Callee),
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
    pub(crate) callee: Callee,
    pub(crate) arguments: Vec<Expression>,
}

#[derive(Clone, Copy)]
pub(crate) struct Callee {
    /// The class or the variable before the dot.
    pub(crate) owner: Option<Span>,
    pub(crate) name: Span,
}
