//! What the machines whose programs read and print have in common: standard streams, and the `run` and `test`
//! commands. A machine implements [`Emulator`], and its command a [`Loader`].

#[cfg(feature = "cases")]
pub mod cases;
mod console;
mod emulator;
mod expected;
mod findings;
mod listing;
mod loader;
mod run;
mod scripted;
mod test;

pub use console::Console;
pub use emulator::{Emulator, Stop, run_to_end};
pub use findings::show_findings;
pub use listing::{Listing, Page};
pub use loader::{LANGUAGE, Loader, Request};
pub use run::{RunFlags, Tracer};
pub use test::TestFlags;
