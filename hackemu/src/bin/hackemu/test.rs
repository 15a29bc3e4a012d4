//! `hackemu test`.

use std::path::PathBuf;
use std::time::Duration;

use hack_script::suite::{self, Format};
use hack_source::files::Disk;
use hack_source::{Failed, Report};
use hackemu::external::CommandLine;
use hackemu::suite::{Assembly, Plan, test_in};

use crate::flags::{BuildFlags, ScriptFlags};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Scripts, or folders to search for them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Test our translation of the VM code, even where a .asm file is there
    #[arg(long, conflicts_with = "translator")]
    translate: bool,

    /// Test this command's translation of a copy of the VM code; the path replaces {} or comes last
    #[arg(long, value_name = "COMMAND")]
    translator: Option<CommandLine>,

    /// The seconds that the translator may take for one program
    #[arg(long, value_name = "SECONDS", default_value_t = 30, requires = "translator")]
    timeout: u32,

    /// Pass over the scripts that test chips
    #[arg(long)]
    skip_hardware: bool,

    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    build: BuildFlags,

    #[command(flatten)]
    flags: ScriptFlags,
}

pub(crate) fn main(arguments: &Arguments, report: &mut Report) -> Result<(), Failed> {
    let mut plan = Plan::default();
    plan.settings = arguments.flags.settings(report)?;
    plan.translation = arguments
        .build
        .options(&arguments.flags.machine.platform, &mut Report::new())?;
    plan.skip_hardware = arguments.skip_hardware;
    plan.assembly = match &arguments.translator {
        Some(command) => Assembly::TranslatedBy(command.clone(), Duration::from_secs(arguments.timeout.into())),
        None if arguments.translate => Assembly::Translated,
        None => Assembly::AsFound,
    };
    let scripts = suite::scripts(&arguments.paths).map_err(|error| report.fail(error))?;
    suite::run_all(
        "hackemu",
        &scripts,
        |path| test_in(&Disk, path, &plan),
        arguments.format,
        report,
    )
}
