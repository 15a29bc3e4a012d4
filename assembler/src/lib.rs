//! The Hack instruction set as types, and the way between assembly text and machine words.
//!
//! ```
//! use hack_source::{Report, Source};
//!
//! let source = Source::new("Two.asm", "@2\nD=A\n");
//! let program = assembler::assemble(&source, assembler::Options::default(), &mut Report::new()).unwrap();
//! assert_eq!(program.words(), [2, 0b1110_1100_0001_0000]);
//! ```

mod accident;
mod assemble;
mod binary;
#[doc(hidden)]
pub mod codes;
mod disassemble;
mod instruction;
mod malformed;
pub mod memory;
mod parse;
mod program;
mod spelling;

pub use assemble::assemble;
pub use binary::read_binary;
pub use disassemble::disassemble;
pub use instruction::{Comp, Dest, Instruction, Jump, Statement};
pub use program::Program;

/// Which variant of the platform's languages is meant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Dialect {
    /// The book's
    #[default]
    Standard,
    /// Hebrew University's: shifts, and unchecked temp and pointer indexes
    Huji,
}

impl Dialect {
    /// What to tell someone who uses a shift without asking for the dialect.
    pub const SHIFT_HELP: &str = "shifts belong to Hebrew University's dialect; turn it on with `--dialect huji`";
}

#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    pub dialect: Dialect,
    /// Assemble what the official assembler takes by accident as it does, with a warning instead of an error.
    pub lenient: bool,
}

impl Options {
    pub fn new(dialect: Dialect, lenient: bool) -> Self {
        Self { dialect, lenient }
    }
}
