//! VM code for a class without errors, command for command as the official compiler writes it.

use std::fmt::{self, Write};

use hack_source::{Source, Span};

use crate::analysis::{Analysis, ClassId, Meaning, Storage};
use crate::literals::{character_codes, whole_part};
use crate::source_map;
use crate::syntax::{Action, Call, Class, Expression, Kind, Primary, Statement, Subroutine, Term};

/// A class's VM code, and the Jack behind each part of it.
pub struct Compiled {
    pub vm_code: Source,
    pub jack: Source,
    marks: Vec<Mark>,
}

/// From this line of the VM code on, the commands are those of a subroutine's name or a statement's keyword.
struct Mark {
    vm_line: usize,
    jack: Span,
}

impl Compiled {
    /// Lines count from 1.
    pub fn jack_line(&self, vm_line: usize) -> Option<usize> {
        let count = self.marks.partition_point(|mark| mark.vm_line <= vm_line);
        Some(self.jack.line_number(self.marks[..count].last()?.jack))
    }

    /// The line of the first command for a subroutine's name or a statement's keyword.
    pub(crate) fn vm_line(&self, jack: Span) -> Option<usize> {
        Some(self.marks.iter().find(|mark| mark.jack == jack)?.vm_line)
    }
}

pub(crate) fn generate(analysis: &Analysis, id: ClassId, options: &crate::Options) -> Compiled {
    let class = &analysis[id];
    let mut generator = Generator {
        analysis,
        id,
        class,
        has_comments: options.source_map,
        text: String::new(),
        lines: 0,
        marks: Vec::new(),
        ifs: 0,
        whiles: 0,
    };
    if options.source_map {
        generator.emit(source_map::HEADER);
    }
    class
        .subroutines
        .iter()
        .for_each(|subroutine| generator.subroutine(subroutine));
    Compiled {
        vm_code: Source::new(class.source.path().with_extension("vm"), generator.text),
        jack: class.source.clone(),
        marks: generator.marks,
    }
}

struct Generator<'a> {
    analysis: &'a Analysis,
    id: ClassId,
    class: &'a Class,
    has_comments: bool,
    text: String,
    lines: usize,
    marks: Vec<Mark>,
    /// How many there have been in this subroutine.
    ifs: usize,
    whiles: usize,
}

impl<'a> Generator<'a> {
    fn subroutine(&mut self, subroutine: &Subroutine) {
        let class = self.class;
        self.ifs = 0;
        self.whiles = 0;
        self.mark(subroutine.name);
        self.emit(format_args!(
            "function {}.{} {}",
            class.text(class.name),
            class.text(subroutine.name),
            subroutine.locals.len()
        ));
        match subroutine.kind {
            // An object without fields still needs an address of its own.
            Kind::Constructor => self.emit(format_args!(
                "push constant {}\ncall Memory.alloc 1\npop pointer 0",
                class.fields.len().max(1)
            )),
            Kind::Method => self.emit("push argument 0\npop pointer 0"),
            Kind::Function => {}
        }
        self.statements(&subroutine.body);
    }

    fn statements(&mut self, statements: &[Statement]) {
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
                Action::Return(Some(value)) => {
                    self.expression(value);
                    self.emit("return");
                }
                Action::Return(None) => self.emit("push constant 0\nreturn"),
                Action::Broken(_) => unreachable!("the class has no errors"),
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

    fn expression(&mut self, expression: &Expression) {
        self.term(&expression.first);
        for (operator, term) in &expression.rest {
            self.term(term);
            self.emit(match self.word(*operator) {
                "+" => "add",
                "-" => "sub",
                "*" => "call Math.multiply 2",
                "/" => "call Math.divide 2",
                "&" => "and",
                "|" => "or",
                "<" => "lt",
                ">" => "gt",
                "=" => "eq",
                other => unreachable!("the grammar has no operator {other:?}"),
            });
        }
    }

    fn term(&mut self, Term { unary, primary }: &Term) {
        match primary {
            Primary::Integer(span) => {
                let value: i16 = whole_part(self.word(*span)).parse().expect("it has been checked");
                self.emit(format_args!("push constant {value}"));
            }
            Primary::String(span) => self.string(*span),
            Primary::Constant(span) => self.emit(match self.word(*span) {
                "true" => "push constant 0\nnot",
                "this" => "push pointer 0",
                _ => "push constant 0",
            }),
            Primary::Variable(name) => self.access("push", *name),
            Primary::Element(name, index) => {
                self.element_address(*name, index);
                self.emit("pop pointer 1\npush that 0");
            }
            Primary::Call(call) => self.call(call),
            Primary::Group(inner) => self.expression(inner),
        }
        for &operator in unary.iter().rev() {
            self.emit(if self.word(operator) == "-" { "neg" } else { "not" });
        }
    }

    fn string(&mut self, span: Span) {
        let codes = character_codes(self.word(span));
        self.emit(format_args!("push constant {}\ncall String.new 1", codes.len()));
        for code in codes {
            self.emit(format_args!("push constant {code}\ncall String.appendChar 2"));
        }
    }

    fn element_address(&mut self, array: Span, index: &Expression) {
        self.expression(index);
        self.access("push", array);
        self.emit("add");
    }

    fn call(&mut self, Call { callee, arguments }: &Call) {
        let objects = match callee.owner.map(|owner| (owner, self.meaning(owner))) {
            Some((_, Meaning::Class(_))) => 0,
            Some((variable, _)) => {
                self.access("push", variable);
                1
            }
            None => {
                self.emit("push pointer 0");
                1
            }
        };
        arguments.iter().for_each(|argument| self.expression(argument));
        let Meaning::Subroutine { class_name, .. } = self.meaning(callee.name) else {
            unreachable!("only a subroutine is called");
        };
        let class = self.word(class_name);
        let name = self.word(callee.name);
        self.emit(format_args!("call {class}.{name} {}", objects + arguments.len()));
    }

    /// Emits a `push` or a `pop` of a variable.
    fn access(&mut self, verb: &str, name: Span) {
        let Meaning::Variable(variable) = self.meaning(name) else {
            unreachable!("only a variable has a value");
        };
        let (segment, first_index) = match variable.storage {
            Storage::Static => ("static", 0),
            Storage::Field => ("this", 0),
            Storage::Parameter(owner) if self.analysis[owner].kind == Kind::Method => ("argument", 1),
            Storage::Parameter(_) => ("argument", 0),
            Storage::Local(_) => ("local", 0),
        };
        self.emit(format_args!("{verb} {segment} {}", first_index + variable.index));
    }

    fn meaning(&self, name: Span) -> Meaning {
        Meaning::of(name, self.analysis.references(self.id)).expect("the class has no errors")
    }

    fn word(&self, span: Span) -> &'a str {
        self.class.text(span)
    }

    fn emit(&mut self, commands: impl fmt::Display) {
        let start = self.text.len();
        let _ = writeln!(self.text, "{commands}");
        self.lines += self.text[start..].bytes().filter(|&byte| byte == b'\n').count();
    }

    /// Notes that the next commands come from here.
    fn mark(&mut self, jack: Span) {
        if self.has_comments {
            self.emit(source_map::comment(&self.class.source, jack));
        }
        let vm_line = self.lines + 1;
        self.marks.push(Mark { vm_line, jack });
    }
}
