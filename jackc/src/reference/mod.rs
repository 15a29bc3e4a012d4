//! What compilers are judged by: a plain interpreter of the syntax tree, and random programs.
//!
//! A program shows its results by `Output.printInt`. Compiled, it is linked with the [`recorder`] in place of that
//! class.

mod generate;
mod interpret;
mod library;

use hack_source::{Report, Source};

pub use self::generate::random_program;
pub use self::interpret::interpret;

/// Why a program has no one right result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unspecified(pub &'static str);

/// Where the recorder keeps its count. The numbers follow.
const COUNT: usize = 16384;
const MOST_NUMBERS: usize = 2000;

/// As VM code.
pub fn recorder() -> Source {
    let class = Source::new("Output.jack", include_str!("Output.jack"));
    let compiled = crate::compile(&[class], &Default::default(), &mut Report::new());
    compiled.expect("it is sound").remove(0)
}

/// What the recorder has been given.
pub fn recorded(ram: &[u16]) -> Vec<i16> {
    let count = usize::from(ram[COUNT]).min(MOST_NUMBERS + 1);
    ram[COUNT + 1..][..count].iter().map(|&word| word as i16).collect()
}
