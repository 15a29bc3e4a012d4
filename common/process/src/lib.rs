//! Runs other people's programs: commands, scratch folders, limits and the sandbox.

mod command_line;
mod run;
#[cfg(feature = "sandbox")]
#[doc(hidden)]
pub mod sandbox;
mod scratch;

pub use command_line::CommandLine;
#[doc(hidden)]
pub use run::{Call, Ran, Stop};
pub use run::{Ending, Finished, MOST_OUTPUT, run};
#[doc(hidden)]
pub use scratch::{Scratch, Snapshot, without_name, without_path};
