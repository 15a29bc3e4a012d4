//! Tanenbaum's IJVM and the Mic-1 under it: assemblers, emulators, a verifier, and a check of microprograms.
//!
//! ```
//! use hack_source::{Report, Source};
//! use ijvm::{Console, Dialect, Emulator, Mic1, Microprogram, Options, Program};
//!
//! let source = Source::new("A.jas", ".main\n BIPUSH 'A'\n OUT\n HALT\n.end-main\n");
//! let program = Program::assemble(&source, &Options::new(Dialect::Vu), &mut Report::new()).unwrap();
//! let mut mic1 = Mic1::new(Microprogram::standard(Dialect::Vu), Some(program), Console::with_input("")).unwrap();
//! mic1.run(1000).unwrap();
//! assert_eq!((mic1.console().printed(), mic1.time()), (&b"A"[..], 17));
//! ```

// The parser that pest derives names this crate.
extern crate alloc;

mod binary;
mod check;
mod doubts;
mod engine;
mod jas;
mod keyboard;
mod machine;
mod mic1;
mod micro;
mod names;
mod number;
mod op;
mod options;
mod program;
mod quoted;
mod sections;
mod table;
#[cfg(test)]
mod tests;
mod verify;

pub use check::{Checked, check};
pub use hack_batch::{Console, Emulator, Stop};
pub use machine::Machine;
pub use mic1::Mic1;
pub use micro::Microprogram;
pub use options::Options;
pub use program::Program;
pub use table::{Dialect, Table};
pub use verify::verify;
