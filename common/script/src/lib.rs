//! The `.tst` language of nand2tetris, in both editions, for any machine.
//!
//! A [`Language`] names the few commands that a machine adds. [`Script::parse`] reads a script in it, and
//! [`Script::run`] carries that out on a [`Machine`], comparing its output as it goes. [`suite`] runs many tests and
//! reports on them. `tests/toy.rs` is a whole example.

pub mod codes;
mod column;
mod compare;
mod language;
mod lex;
mod limits;
mod machine;
mod mentions;
mod mismatch;
mod name;
mod outcome;
mod parse;
mod runner;
mod sheet;
pub mod suite;
mod survey;
mod syntax;

pub use language::Language;
pub use limits::{Bounds, Limits};
pub use machine::{Fault, Machine, Refusal, Stepping, Value, Wait};
pub use mismatch::Mismatch;
pub use name::Name;
pub use outcome::{Outcome, Verdict};
pub use parse::parse;
pub use survey::resolve;
pub use syntax::{Command, Mention, Role, Script, Tree};
