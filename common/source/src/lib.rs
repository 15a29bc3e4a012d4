//! What every tool of the toolchain shares: decoded source text, located diagnostics, and the two edges of a
//! command, which are [`files`] and the [`terminal`].

#[doc(hidden)]
pub mod arguments;
mod code;
mod decode;
mod diagnostic;
pub mod files;
#[doc(hidden)]
pub mod page;
mod paths;
mod render;
mod report;
mod source;
pub mod terminal;
mod typed;
mod wording;

pub use code::Code;
pub use diagnostic::{Diagnostic, Edit, Severity};
pub use report::{Failed, Report};
pub use source::{Source, Span};
#[doc(hidden)]
pub use typed::Position;
pub use wording::{call_stack, count, grouped, indented, nearest, printable, quote};
