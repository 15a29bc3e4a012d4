//! The debugger in a browser. Threads of the server talk to the page, and the session owns the machine.

mod pace;
mod server;
mod session;

use std::path::Path;
use std::sync::mpsc;

use hack_source::files::Files;

pub use self::server::Server;
use self::session::Session;
use crate::open::Setup;

/// Serves the page for a program or a script, until the process is ended.
pub fn serve(server: Server, files: &'static dyn Files, path: &Path, setup: Setup) {
    let (sender, events) = mpsc::channel();
    std::thread::spawn(move || server.serve(&sender));
    Session::new(files, path, setup).run(&events);
}
