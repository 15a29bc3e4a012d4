//! A parsed script.

use std::cmp::Ordering;

use hack_source::{Diagnostic, Source, Span};

use crate::column::Column;
use crate::language::Language;
use crate::machine::Fault;
use crate::name::Name;

/// A script without a syntax error, which can be run.
#[derive(Clone, Debug)]
pub struct Script {
    pub(crate) source: Source,
    pub(crate) language: &'static Language,
    pub(crate) commands: Vec<Command>,
}

/// All that can be read of a script.
#[derive(Clone, Debug)]
pub struct Tree {
    pub commands: Vec<Command>,
}

impl Tree {
    /// Those in loops included, in the order of the text.
    pub fn all_commands(&self) -> impl Iterator<Item = &Command> {
        flattened(&self.commands)
    }
}

#[derive(Clone, Debug)]
pub struct Command {
    pub(crate) action: Action,
    /// From its keyword to its last argument. Of an unknown command, only the keyword.
    pub span: Span,
    pub mentions: Vec<Mention>,
}

impl Command {
    pub(crate) fn new(action: Action, span: Span) -> Self {
        Self {
            action,
            span,
            mentions: Vec::new(),
        }
    }

    /// What it repeats, if it is a loop.
    pub fn body(&self) -> &[Command] {
        match &self.action {
            Action::Repeat(_, body) | Action::While(_, body) | Action::Broken(body) => body,
            _ => &[],
        }
    }

    /// What is wrong with it, if that is reported only by a run that comes to it.
    pub fn fault(&self) -> Option<&Diagnostic> {
        match &self.action {
            Action::Invalid(fault) => Some(&fault.diagnostic),
            _ => None,
        }
    }
}

/// A name among a command's arguments, without its quotes or its column's format.
#[derive(Clone, Copy, Debug)]
pub struct Mention {
    pub role: Role,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    File,
    Variable,
}

pub(crate) fn flattened(commands: &[Command]) -> impl Iterator<Item = &Command> {
    let mut blocks = vec![commands.iter()];
    std::iter::from_fn(move || {
        while let Some(block) = blocks.last_mut() {
            if let Some(command) = block.next() {
                blocks.push(command.body().iter());
                return Some(command);
            }
            blocks.pop();
        }
        None
    })
}

#[derive(Clone, Debug)]
pub(crate) enum Action {
    Load(Option<String>),
    OutputFile(String),
    CompareTo(String),
    OutputList(Vec<Column>),
    Output,
    Set(Name, Name),
    /// One of the language's steps, or of its other commands, as it spells them.
    Step(&'static str),
    Other(&'static str),
    /// What only an interactive emulator would act on: `echo`, `breakpoint` and the like.
    Nothing,
    /// The terminator `!`.
    Stop,
    /// Without a count it never ends.
    Repeat(Option<u64>, Vec<Command>),
    While(Condition, Vec<Command>),
    /// As in the official tools, this fails only when it is reached.
    Invalid(Box<Fault>),
    /// A syntax error, which has been reported. A loop keeps its body.
    Broken(Vec<Command>),
}

#[derive(Clone, Debug)]
pub(crate) struct Condition {
    pub(crate) left: Name,
    pub(crate) right: Name,
    /// The orders of left and right for which it holds.
    pub(crate) orders: &'static [Ordering],
}
