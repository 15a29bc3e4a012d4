//! Many tests at once, and their results for people and for other programs.

#[cfg(feature = "command")]
mod command;
mod formats;
mod junit;
mod result;

#[cfg(feature = "command")]
pub use self::command::{Format, run_all, scripts};
pub use self::formats::{human, json, summary, tap};
pub use self::junit::junit;
pub use self::result::{Status, TestResult};
