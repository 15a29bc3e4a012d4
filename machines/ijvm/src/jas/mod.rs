//! The assembly language of `.jas` files.

mod assemble;
mod disassemble;
mod names;
mod parse;

pub(crate) use assemble::{Variables, assemble};
pub(crate) use disassemble::disassemble;
