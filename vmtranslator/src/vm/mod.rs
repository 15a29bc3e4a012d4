//! The VM language: its commands, its parser, and the linker that makes one program of many files.

mod command;
pub(crate) mod flow;
mod link;
mod malformed;
mod missing;
mod os;
mod parse;
mod program;

pub use command::{Binary, Command, Segment, Unary};
pub use link::link;
pub(crate) use link::link_files;
#[doc(hidden)]
pub use missing::MISSING_FILE;
pub use os::Os;
pub use program::{Function, FunctionId, Label, LabelId, Program};
