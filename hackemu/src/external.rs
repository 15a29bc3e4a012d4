//! Runs someone else's tool, with limits on its time and its output. Its children end with it.

pub use hack_process::{CommandLine, Ending, Finished, MOST_OUTPUT, run};
