//! Tests someone's tool, and boils each failure down to a few lines.
//!
//! The tool is a [`Tool`], which [`Learning`] makes of anything that turns files into files. Threads, if there are any,
//! come from the caller's [`Workers`].

mod assembler;
mod blame;
mod case;
mod convention;
mod desktop;
mod findings;
mod jack;
mod judge;
mod options;
pub mod output;
mod probes;
mod problem;
mod shrink;
mod size;
mod tool;
mod translator;
mod workers;

pub use self::assembler::check_assembler;
pub use self::findings::{Checked, Finding};
pub use self::jack::{check_analyzer, check_compiler};
pub use self::options::CheckOptions;
pub use self::tool::{Input, Learning, Tool};
pub use self::translator::check_translator;
pub use self::workers::{OneByOne, Workers};
