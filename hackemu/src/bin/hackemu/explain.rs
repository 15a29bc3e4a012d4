//! `hackemu explain`.

use std::path::PathBuf;

use hack_source::files::Disk;
use hack_source::{Diagnostic, Failed, Report, count, terminal};
use hackemu::explain::{Explanation, Translation, explain};

use crate::flags::MachineFlags;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A folder or a .vm file with your translation beside it, or that .asm file
    program: PathBuf,

    #[command(flatten)]
    machine: MachineFlags,
}

pub(crate) fn main(arguments: &Arguments, report: &mut Report) -> Result<(), Failed> {
    let cpu = arguments.machine.cpu();
    let os = |report: &mut Report| arguments.machine.platform.os(report);
    let Translation {
        program,
        assembly,
        assembly_path,
        setup,
    } = Translation::find(&Disk, &arguments.program, cpu.dialect, os, report)?;
    match explain(&program, &assembly, &setup, cpu) {
        Explanation::Agrees { commands, is_complete } => {
            let which = if is_complete {
                format!("all {} that ran", count(commands, "VM command"))
            } else {
                format!("the first {}", count(commands, "VM command"))
            };
            terminal::print(&format!(
                "{} has the right effect for {which}.\n",
                assembly_path.display()
            ))
            .map_err(|error| report.fail(error))
        }
        Explanation::Wrong(culprit) => {
            let mut finding = Report::new();
            finding.add(culprit.diagnostic(&program, &assembly));
            terminal::print(&finding.render(terminal::wants_colour(&std::io::stdout())))
                .map_err(|error| report.fail(error))?;
            Err(Failed)
        }
        Explanation::CannotTell(reason) => Err(report.fail(Diagnostic::error(format!("cannot tell: {reason}")))),
    }
}
