//! Judges one output of a student's tool. The grader does that in the same way.

pub mod binary;
mod heap;
mod start;
pub mod tree;
mod vm_code;

pub use self::heap::overrun;
pub use self::start::Start;
pub use self::vm_code::{Ending, machine, run_until_stop};
