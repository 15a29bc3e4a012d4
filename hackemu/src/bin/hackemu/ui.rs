//! `hackemu ui`.

use hack_debugger::Server;
use hack_source::files::{Disk, Files, reason};
use hack_source::{Diagnostic, Failed, Report, terminal};

use crate::flags::{ChipFlags, ProgramFlags};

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

    #[command(flatten)]
    hardware: ChipFlags,
}

pub(crate) fn main(arguments: &Arguments, report: &mut Report) -> Result<(), Failed> {
    let path = &arguments.program.program;
    let mut setup = arguments.program.setup(report)?;
    setup.chips.clone_from(&arguments.hardware.chips);
    // A program that does not build is shown in the page, to be mended. One that is not there is a slip of the hand.
    if !Disk.is_folder(path) {
        Disk.load(path).map_err(|error| report.fail(error))?;
    }
    let server = Server::bind(arguments.port.unwrap_or(0)).map_err(|error| {
        let error = Diagnostic::error(format!("cannot listen on 127.0.0.1: {}", reason(&error)));
        report.fail(error.help("without `--port`, any free port is taken"))
    })?;
    let address = server.address();
    terminal::print(&format!("{address}\n")).map_err(|error| report.fail(error))?;
    terminal::tell("Open that address in a browser. Ctrl+C here ends it.\n");
    if !arguments.no_open && open::that_detached(&address).is_err() {
        terminal::tell("No browser could be started.\n");
    }
    hack_debugger::serve(server, &Disk, path, setup);
    Ok(())
}
