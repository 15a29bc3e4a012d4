//! What a script asks of a machine.

use hack_source::{Diagnostic, Failed, Report, Span};

use crate::codes;
use crate::name::Name;

pub trait Machine {
    /// Which of its language's [steps](crate::Language::steps) this machine takes, and what a message calls one.
    fn stepping(&self) -> Stepping;

    /// Loads the program that the script names. There is no name for a bare `load`, nor at the start of a script that
    /// steps without ever loading.
    fn load(&mut self, name: Option<&str>, report: &mut Report) -> Result<(), Failed>;

    /// Takes so many steps, unless one of them is a fault. If they are the whole of a `repeat`, that is its place.
    fn step(&mut self, steps: u64, repeat: Option<Span>) -> Result<(), Fault>;

    fn get(&self, name: &Name) -> Result<Value, Refusal>;

    fn set(&mut self, name: &Name, value: i64) -> Result<(), Refusal>;

    /// The variables, as a message would list them.
    fn variables(&self) -> String;

    /// Carries out one of its language's [other commands](crate::Language::others).
    fn obey(&mut self, _command: &str) -> Result<(), Fault> {
        Ok(())
    }

    /// Hears of a loop that only lets the machine work until a variable has some value.
    fn wait(&mut self, _wait: Wait) -> Result<(), Fault> {
        Ok(())
    }

    /// The bits of a variable that has fewer than a word.
    fn width(&self, _name: &Name) -> Option<usize> {
        None
    }

    /// The script has ended. A fault found now takes the place of its verdict.
    fn finish(&mut self, _report: &mut Report) -> Result<(), Fault> {
        Ok(())
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Stepping {
    pub command: &'static str,
    pub noun: &'static str,
}

#[derive(Clone, Copy, Debug)]
pub enum Wait<'a> {
    /// Before each pass, with the number of those so far.
    Pass {
        variable: &'a Name,
        value: i64,
        passes: u64,
    },
    Over,
}

/// Why a variable cannot be read or set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// There is none of that name.
    Unknown,
    /// A reason, such as "it can only be read".
    Because(String),
}

impl Refusal {
    pub fn read_only() -> Self {
        Self::Because("it can only be read".into())
    }
}

/// Why a run could not go on.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fault {
    /// One line, in the official tools' words where they have some.
    pub summary: String,
    pub diagnostic: Diagnostic,
    /// Nothing is wrong: the next step is at a breakpoint.
    pub is_breakpoint: bool,
}

impl Fault {
    #[doc(hidden)]
    pub fn new(summary: impl Into<String>, diagnostic: Diagnostic) -> Self {
        Self {
            summary: summary.into(),
            diagnostic,
            is_breakpoint: false,
        }
    }

    #[doc(hidden)]
    pub fn breakpoint() -> Self {
        let remark = Diagnostic::remark("the program has come to a breakpoint").coded(codes::BREAKPOINT);
        Self {
            is_breakpoint: true,
            ..Self::new("Breakpoint", remark)
        }
    }
}

/// What a script's variable holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Number(i64),
    Text(String),
}

impl From<u16> for Value {
    fn from(word: u16) -> Self {
        Self::Number((word as i16).into())
    }
}
