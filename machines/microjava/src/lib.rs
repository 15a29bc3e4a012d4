//! The MicroJava machine of the compiler courses in Belgrade and Linz: an emulator, a verifier, an assembler and a
//! disassembler.
//!
//! ```
//! use hack_source::{Report, Source};
//! use microjava::{Console, Emulator, Machine, Program};
//!
//! let source = Source::new("Seven.mja", "main: const 7\n const_2\n print\n return\n");
//! let program = Program::assemble(&source, None, &mut Report::new()).unwrap();
//! assert!(microjava::verify(&program).is_empty());
//! let mut machine = Machine::new(program, Default::default(), Console::with_input(""));
//! machine.run(100).unwrap();
//! assert_eq!(machine.console().printed(), b" 7");
//! ```

// The parser that pest derives names this crate.
extern crate alloc;

mod assemble;
mod dialect;
mod disassemble;
mod forms;
mod machine;
mod methods;
mod object;
mod options;
mod parse;
mod program;
mod verify;

pub use dialect::Dialect;
pub use hack_batch::{Console, Emulator, Stop};
pub use machine::Machine;
pub use options::Options;
pub use program::Program;
pub use verify::verify;
