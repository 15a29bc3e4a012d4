//! The debugger and the profiler. A caller gives a [`Command`], lets the debugger [`Debugger::advance`] for as many steps
//! as it likes, and looks at the [`View`]. A [`Session`] does that for pages. Only the feature `server` brings sockets,
//! threads and a clock.
//!
//! [`export()`] is here because its page shares the debugger's screen and keyboard.

mod clock;
mod command;
mod control;
mod debuggee;
mod debugger;
mod export;
mod flame_graph;
mod inspect;
mod jack;
mod map;
mod open;
mod pace;
mod profile;
mod search;
#[cfg(feature = "server")]
mod serve;
#[cfg(feature = "server")]
mod server;
mod session;
mod stops;
mod timeline;

pub use hack_machine::Setup;

pub use self::clock::usual_cpu_clock;
pub use self::command::{Activity, Breakpoint, Command, Depth, Marks, Unit};
pub use self::debugger::Debugger;
pub use self::export::export;
pub use self::inspect::{Frame, Segments, Variable, View};
pub use self::map::{File, Language, Line, Spot};
pub use self::open::open;
pub use self::profile::Profile;
pub use self::session::{Message, PageId, Session};
#[cfg(feature = "server")]
pub use self::{serve::serve, server::Server};
