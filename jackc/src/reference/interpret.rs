//! Runs the syntax tree. It stops wherever the book leaves the result open.

use std::collections::HashMap;

use hack_source::{Report, Source, Span};

use super::Unspecified;
use super::library::Library;
use crate::syntax::{Action, Call, Class, Expression, Kind, Primary, Statement, Subroutine, Term, Variable};

const MOST_STEPS: u32 = 30_000;
/// A real stack has room for so many frames, whatever a compiler keeps in them.
const DEEPEST_CALLS: usize = 30;

type Outcome<T> = Result<T, Unspecified>;

/// The numbers that `Main.main` prints.
pub fn interpret(sources: &[Source]) -> Outcome<Vec<i16>> {
    let mut report = Report::new();
    let classes = report.gather(|report| {
        sources
            .iter()
            .map(|source| crate::parse::parse(source, report))
            .collect::<Vec<_>>()
    });
    let classes = classes.map_err(|_| Unspecified("it is not Jack"))?;
    let mut machine = Machine {
        classes: &classes,
        statics: HashMap::new(),
        library: Library::default(),
        steps: 0,
        depth: 0,
    };
    machine.invoke("Main", "main", None, Vec::new())?;
    Ok(machine.library.printed)
}

struct Machine<'a> {
    classes: &'a [Class],
    /// By the class and the variable.
    statics: HashMap<(&'a str, &'a str), i16>,
    library: Library,
    steps: u32,
    depth: usize,
}

struct Frame<'a> {
    class: &'a Class,
    subroutine: &'a Subroutine,
    this: Option<i16>,
    /// The parameters, and then the locals.
    values: Vec<i16>,
}

enum Home<'a> {
    Frame(usize),
    Field(i16, i16),
    Static((&'a str, &'a str)),
}

/// How a block ends.
enum Flow {
    On,
    Return(Option<i16>),
}

impl<'a> Frame<'a> {
    fn text(&self, span: Span) -> &'a str {
        self.class.text(span)
    }

    /// Where a variable lives, and its type.
    fn find(&self, name: Span) -> Option<(Home<'a>, &'a str)> {
        let name = self.text(name);
        let among = |variables: &mut dyn Iterator<Item = &Variable>| {
            let (index, variable) = variables
                .enumerate()
                .find(|(_, variable)| self.text(variable.name) == name)?;
            Some((index, self.text(variable.type_name)))
        };
        if let Some((index, kind)) = among(&mut self.subroutine.parameters.iter().chain(&self.subroutine.locals)) {
            return Some((Home::Frame(index), kind));
        }
        if let Some((index, kind)) = among(&mut self.class.fields.iter()) {
            return Some((Home::Field(self.this?, index as i16), kind));
        }
        let (_, kind) = among(&mut self.class.statics.iter())?;
        Some((Home::Static((self.text(self.class.name), name)), kind))
    }

    fn home(&self, name: Span) -> Outcome<Home<'a>> {
        Ok(self.find(name).ok_or(Unspecified("a variable is not declared"))?.0)
    }

    fn this(&self) -> Outcome<i16> {
        self.this.ok_or(Unspecified("a function has no `this`"))
    }
}

impl<'a> Machine<'a> {
    fn invoke(
        &mut self,
        class_name: &str,
        name: &str,
        receiver: Option<i16>,
        mut values: Vec<i16>,
    ) -> Outcome<Option<i16>> {
        let Some(class) = self.classes.iter().find(|class| class.text(class.name) == class_name) else {
            values.splice(..0, receiver);
            return self.library.call(&format!("{class_name}.{name}"), &values);
        };
        let subroutine = class.subroutines.iter().find(|it| class.text(it.name) == name);
        let subroutine = subroutine
            .filter(|it| it.parameters.len() == values.len() && (it.kind == Kind::Method) == receiver.is_some());
        let subroutine = subroutine.ok_or(Unspecified("a call does not fit its subroutine"))?;
        let this = match subroutine.kind {
            Kind::Constructor if class.fields.is_empty() => return Err(Unspecified("an object has no fields")),
            Kind::Constructor => Some(self.library.allocate(vec![None; class.fields.len()])?),
            _ => receiver,
        };
        if self.depth == DEEPEST_CALLS {
            return Err(Unspecified("the stack may be full"));
        }
        values.resize(values.len() + subroutine.locals.len(), 0);
        self.depth += 1;
        let flow = self.block(
            &subroutine.body,
            &mut Frame {
                class,
                subroutine,
                this,
                values,
            },
        )?;
        self.depth -= 1;
        match flow {
            Flow::Return(value) if value.is_none() == subroutine.is_void => Ok(value),
            _ => Err(Unspecified("a subroutine does not return what it should")),
        }
    }

    fn block(&mut self, statements: &'a [Statement], frame: &mut Frame<'a>) -> Outcome<Flow> {
        for statement in statements {
            if let Flow::Return(value) = self.statement(&statement.action, frame)? {
                return Ok(Flow::Return(value));
            }
        }
        Ok(Flow::On)
    }

    fn statement(&mut self, action: &'a Action, frame: &mut Frame<'a>) -> Outcome<Flow> {
        match action {
            Action::Let {
                name,
                index: None,
                value,
            } => {
                let value = self.expression(value, frame)?;
                match frame.home(*name)? {
                    Home::Frame(index) => frame.values[index] = value,
                    Home::Field(this, index) => *self.library.cell(this, index)? = Some(value),
                    Home::Static(key) => drop(self.statics.insert(key, value)),
                }
            }
            Action::Let {
                name,
                index: Some(index),
                value,
            } => {
                let array = self.variable(*name, frame)?;
                let index = self.expression(index, frame)?;
                let value = self.expression(value, frame)?;
                *self.library.cell(array, index)? = Some(value);
            }
            Action::If {
                condition,
                then,
                otherwise,
            } => {
                let taken = if self.holds(condition, frame)? {
                    then
                } else {
                    otherwise.as_deref().unwrap_or_default()
                };
                return self.block(taken, frame);
            }
            Action::While { condition, body } => {
                while self.holds(condition, frame)? {
                    if let Flow::Return(value) = self.block(body, frame)? {
                        return Ok(Flow::Return(value));
                    }
                }
            }
            Action::Broken(_) => unreachable!("the classes have no syntax errors"),
            Action::Do(call) => drop(self.call(call, frame)?),
            Action::Return(value) => {
                return Ok(Flow::Return(
                    value.as_ref().map(|it| self.expression(it, frame)).transpose()?,
                ));
            }
        }
        Ok(Flow::On)
    }

    fn holds(&mut self, condition: &'a Expression, frame: &Frame<'a>) -> Outcome<bool> {
        match self.expression(condition, frame)? {
            -1 => Ok(true),
            0 => Ok(false),
            _ => Err(Unspecified("a condition is neither true nor false")),
        }
    }

    fn expression(&mut self, expression: &'a Expression, frame: &Frame<'a>) -> Outcome<i16> {
        if let [(first, _), _, ..] = &expression.rest[..] {
            let is_one_kind = expression
                .rest
                .iter()
                .all(|(operator, _)| frame.text(*operator) == frame.text(*first));
            if !is_one_kind || !"+*&|".contains(frame.text(*first)) {
                return Err(Unspecified("the order of operators matters"));
            }
        }
        let mut value = self.term(&expression.first, frame)?;
        for (operator, term) in &expression.rest {
            value = apply(frame.text(*operator), value, self.term(term, frame)?)?;
        }
        Ok(value)
    }

    fn term(&mut self, term: &'a Term, frame: &Frame<'a>) -> Outcome<i16> {
        self.steps += 1;
        if self.steps > MOST_STEPS {
            return Err(Unspecified("it runs too long"));
        }
        let value = match &term.primary {
            Primary::Integer(digits) => frame
                .text(*digits)
                .parse()
                .map_err(|_| Unspecified("a number is too large"))?,
            Primary::String(quoted) => match frame.text(*quoted).trim_matches('"') {
                "" => return Err(Unspecified("a string is empty")),
                text => self
                    .library
                    .allocate(text.bytes().map(|byte| Some(byte.into())).collect())?,
            },
            Primary::Constant(word) => match frame.text(*word) {
                "true" => -1,
                "this" => frame.this()?,
                _ => 0,
            },
            Primary::Variable(name) => self.variable(*name, frame)?,
            Primary::Element(name, index) => {
                let array = self.variable(*name, frame)?;
                let index = self.expression(index, frame)?;
                self.library.read(array, index)?
            }
            Primary::Call(call) => self
                .call(call, frame)?
                .ok_or(Unspecified("the value of a void call is used"))?,
            Primary::Group(inner) => self.expression(inner, frame)?,
        };
        let signed = |value: i16, sign: &Span| {
            if frame.text(*sign) == "-" {
                value.wrapping_neg()
            } else {
                !value
            }
        };
        Ok(term.unary.iter().rev().fold(value, signed))
    }

    fn variable(&mut self, name: Span, frame: &Frame<'a>) -> Outcome<i16> {
        match frame.home(name)? {
            Home::Frame(index) => Ok(frame.values[index]),
            Home::Field(this, index) => self.library.read(this, index),
            Home::Static(key) => Ok(self.statics.get(&key).copied().unwrap_or(0)),
        }
    }

    fn call(&mut self, call: &'a Call, frame: &Frame<'a>) -> Outcome<Option<i16>> {
        self.steps += 1;
        let (class, receiver) = match call.callee.owner.map(|owner| (owner, frame.find(owner))) {
            None => (frame.text(frame.class.name), Some(frame.this()?)),
            Some((variable, Some((_, class)))) => (class, Some(self.variable(variable, frame)?)),
            Some((class, None)) => (frame.text(class), None),
        };
        let values = call
            .arguments
            .iter()
            .map(|argument| self.expression(argument, frame))
            .collect::<Outcome<_>>()?;
        self.invoke(class, frame.text(call.callee.name), receiver, values)
    }
}

fn apply(operator: &str, a: i16, b: i16) -> Outcome<i16> {
    Ok(match operator {
        "+" => a.wrapping_add(b),
        "-" => a.wrapping_sub(b),
        "*" => a.wrapping_mul(b),
        "/" if b == 0 || a == i16::MIN || b == i16::MIN => return Err(Unspecified("a division has no result")),
        "/" => a / b,
        "&" => a & b,
        "|" => a | b,
        "<" => -i16::from(a < b),
        ">" => -i16::from(a > b),
        _ => -i16::from(a == b),
    })
}
