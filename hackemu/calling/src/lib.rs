//! Calls a student's tool in the way that it wants to be called.
//!
//! The book's way is one path as an argument, and the result beside the input. A [`Caller`] tries that first on the
//! [`samples`], then the other ways, and keeps to the one that gives a program. The tool is any [`Callable`]: a
//! function that works [`InMemory`], or a [`process`].

mod attempt;
mod callable;
mod caller;
mod in_memory;
mod invocation;
mod job;
mod learn;
mod output;
pub mod process;
pub mod samples;
mod usage;
mod way;

pub use self::attempt::Attempt;
pub use self::callable::{Callable, Run, Shared};
pub use self::caller::Caller;
pub use self::in_memory::{Effect, InMemory};
pub use self::invocation::{Invocation, Order};
pub use self::job::{Given, Job, Kind, Sample};
pub use self::learn::{Habit, Yield};
pub use self::usage::{Side, Switch};
