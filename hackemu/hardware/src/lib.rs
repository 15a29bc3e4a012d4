//! The hardware simulator. Programs outside this workspace reach it through the `hackemu` crate.
//!
//! `hdl` reads a file and `wiring` checks it, as the [`Library`] finds its parts. `unfold` evaluates the [`Chip`] in
//! symbols of some `Logic`, and so flattens it: into word operations for the `engine`, into a formula for `prove`, or
//! into the lengths of paths.

// The parser that pest derives names this crate.
extern crate alloc;

mod chip;
pub mod codes;
mod computer;
mod course;
mod engine;
mod gate;
pub mod hdl;
mod inspect;
mod library;
mod logic;
mod notation;
mod prove;
mod refusal;
pub mod script;
#[cfg(test)]
mod tests;
mod unfold;
mod wiring;

pub use chip::Chip;
pub use computer::Computer;
pub use course::{Lesson, lesson, lesson_in};
pub use hack_machine::scripts::Edition;
pub use hdl::Declaration;
pub use inspect::{nand_gates, statistics, truth_table, verilog};
pub use library::Library;
pub use prove::{Counterexample, Finding, Proof, USUAL_DEPTH, prove, wrong_part};
pub use refusal::Refused;
