//! The VM language: its commands, its parser, and the linker that makes one program of many files.

mod command;
mod distinct;
pub(crate) mod flow;
mod ids;
mod link;
mod malformed;
mod missing;
mod os;
mod parse;
mod program;
mod syntax;
mod wait;

pub use command::{Binary, Command, Segment, Unary};
pub use ids::{FunctionId, LabelId};
pub use link::link;
pub(crate) use link::link_files;
#[doc(hidden)]
pub use missing::MISSING_FILE;
#[doc(hidden)]
pub use os::may_reach_anywhere;
pub use program::{Function, Label, Program};

pub use crate::os::Os;
#[doc(hidden)]
pub use syntax::{Line, Tree, functions_in, parse};
