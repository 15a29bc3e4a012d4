//! Grades nand2tetris coursework, and finds the mistakes in a student's tool.

mod assignment;
mod bootstrap;
mod bundle;
mod cause;
pub mod check;
mod code;
mod code_page;
mod digest;
mod grade;
mod init;
mod jack;
mod merge;
mod mixups;
mod os_tests;
mod reports;
mod results;
mod rubric;
mod run;
mod submissions;

// Students' programs are run by starting the current executable again as their warden, so grading works only in the
// `hackgrade` command. What follows is its own, and no interface for others.
#[doc(hidden)]
pub use bundle::gradescope_bundle;
#[doc(hidden)]
pub use hack_process::sandbox::WARDEN;
#[doc(hidden)]
#[cfg(target_os = "linux")]
pub use hack_process::sandbox::warden;
#[doc(hidden)]
pub use init::draft_rubric;
#[doc(hidden)]
pub use merge::merge;
#[doc(hidden)]
pub use run::{Grader, Shard, SingleFormat};
