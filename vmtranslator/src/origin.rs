//! Where an instruction or a command comes from, for a message.

use std::fmt;

use crate::vm::{MISSING_FILE, Program};

/// The VM command that an instruction was made for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct VmOrigin {
    /// The name of the `.vm` file, without its folder.
    pub file: String,
    pub line: usize,
    pub command: String,
    /// The `.jack` file and the line that the command was compiled from, if that is known.
    pub jack: Option<(String, usize)>,
}

impl VmOrigin {
    /// That of a command of a linked program.
    pub fn of(program: &Program, command: usize) -> Self {
        let (source, span) = program.place(command);
        let jack = program.jack_place(command).map(|(file, line)| (file.to_owned(), line));
        Self {
            file: source.file_name(),
            line: source.line_number(span),
            command: program.named(command).to_string(),
            jack,
        }
    }

    /// The function that the program lacks, if this command is of the one that stands in for it.
    #[doc(hidden)]
    pub fn missing_function(&self) -> Option<&str> {
        self.command.split(' ').nth(1).filter(|_| self.file == MISSING_FILE)
    }
}

impl fmt::Display for VmOrigin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.jack {
            Some((file, line)) => write!(f, "{file}:{line} ({}:{}: {})", self.file, self.line, self.command),
            None => write!(f, "{}:{}: {}", self.file, self.line, self.command),
        }
    }
}
