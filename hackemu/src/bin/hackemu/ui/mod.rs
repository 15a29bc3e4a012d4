//! `hackemu ui`. Threads of the [`server`] talk to the browser; the [`session`] owns the machine.

mod pace;
mod server;
mod session;

use std::sync::mpsc;

use hack_source::files::{Disk, Files, reason};
use hack_source::{Diagnostic, Failed, Report, terminal};

use self::server::Server;
use self::session::Session;
use crate::flags::ProgramFlags;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The port on 127.0.0.1 to listen on [default: any that is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,

    /// Only print the address, and do not open the browser
    #[arg(long)]
    no_open: bool,

    #[command(flatten)]
    program: ProgramFlags,
}

pub(crate) fn main(arguments: &Arguments, report: &mut Report) -> Result<(), Failed> {
    let (path, setup) = (&arguments.program.program, arguments.program.setup(report)?);
    // A program that does not build is shown in the page, to be mended. One that is not there is a slip of the hand.
    if !Disk.is_folder(path) {
        Disk.load(path).map_err(|error| report.fail(error))?;
    }
    let server = Server::bind(arguments.port.unwrap_or(0)).map_err(|error| {
        let error = Diagnostic::error(format!("cannot listen on 127.0.0.1: {}", reason(&error)));
        report.fail(error.help("without `--port`, any free port is taken"))
    })?;
    let (address, (sender, events)) = (server.address(), mpsc::channel());
    terminal::print(&format!("{address}\n")).map_err(|error| report.fail(error))?;
    terminal::tell("Open that address in a browser. Ctrl+C here ends it.\n");
    std::thread::spawn(move || server.serve(&sender));
    if !arguments.no_open && open::that_detached(&address).is_err() {
        terminal::tell("No browser could be started.\n");
    }
    Session::new(arguments.program.game.files(), path, setup).run(&events);
    Ok(())
}
