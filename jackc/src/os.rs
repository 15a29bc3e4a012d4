//! The built-in operating system, written in Jack.

use std::sync::OnceLock;

use hack_source::{Report, Source, Span};

use crate::Program;
use crate::syntax::{Action, Class, Statement};

/// The folder that the built-in classes seem to lie in, in messages.
pub const FOLDER: &str = "(built-in OS)";

pub const CLASSES: [&str; 8] = [
    "Array", "Keyboard", "Math", "Memory", "Output", "Screen", "String", "Sys",
];

const TEXTS: [&str; 8] = [
    include_str!("../os/Array.jack"),
    include_str!("../os/Keyboard.jack"),
    include_str!("../os/Math.jack"),
    include_str!("../os/Memory.jack"),
    include_str!("../os/Output.jack"),
    include_str!("../os/Screen.jack"),
    include_str!("../os/String.jack"),
    include_str!("../os/Sys.jack"),
];

/// The Jack source of a class.
pub fn jack(class: &str) -> Option<Source> {
    let index = CLASSES.iter().position(|known| *known == class)?;
    Some(Source::new(format!("{FOLDER}/{class}.jack"), TEXTS[index]))
}

/// The VM code of a class, with a source map.
pub fn vm_code(class: &str) -> Option<Source> {
    Some(BuiltIn::named(class)?.vm_code.clone())
}

/// What a translator may rely on, or change, in the built-in classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Role {
    /// A function whose result is the low 16 bits of its arguments' product, and that does nothing else.
    Product,
    /// The same for their quotient, rounded towards 0, unless the divisor is 0.
    Quotient,
    /// The constant that says how many ticks a millisecond has.
    Ticks,
}

/// The class, the subroutine, and the local whose first value has the role, unless the subroutine itself has it.
const ROLES: [(Role, &str, &str, Option<&str>); 3] = [
    (Role::Product, "Math", "multiply", None),
    (Role::Quotient, "Math", "divide", None),
    (Role::Ticks, "Sys", "wait", Some("ticks")),
];

static COMPILED: [OnceLock<BuiltIn>; 8] = [const { OnceLock::new() }; 8];

/// A compiled class.
#[derive(Debug)]
#[doc(hidden)]
pub struct BuiltIn {
    vm_code: Source,
    pub jack: Source,
    subroutines: Vec<String>,
    /// Each with its line of the VM code.
    roles: Vec<(usize, Role)>,
}

impl BuiltIn {
    pub fn named(class: &str) -> Option<&'static Self> {
        let index = CLASSES.iter().position(|known| *known == class)?;
        Some(COMPILED[index].get_or_init(|| Self::of(jack(class).expect("it is one of them"))))
    }

    /// The class that [`vm_code`] gave as this very source. A copy of its text or its path is not it.
    pub fn behind(vm_code: &Source) -> Option<&'static Self> {
        COMPILED
            .iter()
            .filter_map(OnceLock::get)
            .find(|class| class.vm_code.is_same(vm_code))
    }

    /// Also those that the book does not have.
    pub fn has(&self, subroutine: &str) -> bool {
        self.subroutines.iter().any(|name| name == subroutine)
    }

    pub fn role_at(&self, vm_line: usize) -> Option<Role> {
        Some(self.roles.iter().find(|(line, _)| *line == vm_line)?.1)
    }

    fn of(jack: Source) -> Self {
        let options = crate::Options {
            source_map: true,
            ..Default::default()
        };
        let Program { analysis, mut classes } =
            Program::of(&[jack], &options, &mut Report::new()).expect("the OS compiles");
        let class = &analysis[analysis.classes().next().expect("there is one")];
        let compiled = classes.remove(0);
        let own_roles = ROLES
            .into_iter()
            .filter(|(_, owner, ..)| *owner == class.text(class.name));
        let roles = own_roles.map(|(role, _, subroutine, local)| {
            let line = bearer(class, subroutine, local).and_then(|span| compiled.vm_line(span));
            (line.expect("the OS has what bears each role"), role)
        });
        Self {
            subroutines: class
                .subroutines
                .iter()
                .map(|it| class.text(it.name).to_owned())
                .collect(),
            roles: roles.collect(),
            vm_code: compiled.vm_code,
            jack: compiled.jack,
        }
    }
}

/// The name of a subroutine, or the first `let` of one of its locals.
fn bearer(class: &Class, subroutine: &str, local: Option<&str>) -> Option<Span> {
    fn first_let(class: &Class, statements: &[Statement], local: &str) -> Option<Span> {
        statements.iter().find_map(|statement| match &statement.action {
            Action::Let { name, .. } if class.text(*name) == local => Some(statement.span),
            Action::While { body, .. } => first_let(class, body, local),
            _ => None,
        })
    }
    let subroutine = class.subroutines.iter().find(|it| class.text(it.name) == subroutine)?;
    local.map_or(Some(subroutine.name), |local| first_let(class, &subroutine.body, local))
}

/// What a code of `Sys.error` means in the book.
pub fn error_meaning(code: i16) -> Option<&'static str> {
    Some(match code {
        1 => "Sys.wait: the duration must not be negative",
        2 => "Array.new: the size must be positive",
        3 => "Math.divide: division by zero",
        4 => "Math.sqrt: the number must not be negative",
        5 => "Memory.alloc: the size must be positive",
        6 => "Memory.alloc: the heap is full",
        7 => "Screen.drawPixel: the pixel is off the screen",
        8 => "Screen.drawLine: an end is off the screen",
        9 => "Screen.drawRectangle: a corner is off the screen, or the corners are in the wrong order",
        12 => "Screen.drawCircle: the centre is off the screen",
        13 => "Screen.drawCircle: the circle leaves the screen",
        14 => "String.new: the length must not be negative",
        15 => "String.charAt: the index is out of range",
        16 => "String.setCharAt: the index is out of range",
        17 => "String.appendChar: the string is full",
        18 => "String.eraseLastChar: the string is empty",
        19 => "String.setInt: the string is too short for the number",
        20 => "Output.moveCursor: the place is off the screen",
        _ => return None,
    })
}
