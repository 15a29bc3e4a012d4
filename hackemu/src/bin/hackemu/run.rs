//! `hackemu run`.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use hack_source::files::{self, Disk};
use hack_source::{Diagnostic, Failed, Report, Severity, count, terminal};
use hackemu::run::{Ending, Run, RunPlan};
use hackemu::screen;
use serde_json::json;

use crate::addresses;
use crate::flags::{self, BuildFlags, ChipFlags, GameFlags, InputFlags, MachineFlags};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A .hack, .asm, .vm or .jack file, or a project folder
    program: PathBuf,

    /// Run for exactly so many cycles, or steps with --vm [default: until the program halts, at most 1e10, or 1e8 with --chips]
    #[arg(long, value_name = "N", value_parser = flags::count)]
    cycles: Option<u64>,

    #[command(flatten)]
    inputs: InputFlags,

    /// Print RAM afterwards, as in 256 or 256..260, both ends included
    #[arg(long, value_name = "ADDRESS[..ADDRESS]", value_parser = addresses::range)]
    dump: Vec<RangeInclusive<u16>>,

    /// Save the screen afterwards
    #[arg(long, value_name = "FILE.png")]
    screenshot: Option<PathBuf>,

    /// Print the text that is on the screen afterwards
    #[arg(long)]
    text: bool,

    /// Run VM code on the VM emulator, instead of translating it
    #[arg(long)]
    vm: bool,

    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    build: BuildFlags,

    #[command(flatten)]
    game: GameFlags,

    #[command(flatten)]
    machine: MachineFlags,

    #[command(flatten)]
    hardware: ChipFlags,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Human,
    Json,
}

pub(crate) fn main(arguments: &Arguments, report: &mut Report) -> Result<(), Failed> {
    let mut setup = flags::setup(&arguments.build, &arguments.game, &arguments.machine, report)?;
    setup.on_vm = arguments.vm;
    setup.chips = arguments.hardware.chips.clone();
    let plan = RunPlan {
        setup,
        steps: arguments.cycles,
        set: arguments.inputs.set.clone(),
        keys: arguments.inputs.keys.clone(),
        reads_text: arguments.text,
    };
    let run = hackemu::run::run(&Disk, &arguments.program, &plan, report)?;
    let shown = show(&run, arguments).map_err(|error| report.fail(error));
    let outcome = run
        .ending
        .error()
        .map_or(shown, |error| Err(report.fail(error.clone())));
    if let Some(cause) = run.likely_cause {
        report.add_with(Severity::Note, || cause);
    }
    outcome
}

fn show(run: &Run, arguments: &Arguments) -> Result<(), Diagnostic> {
    if let Some(path) = &arguments.screenshot {
        files::write(path, screen::png(&run.ram))?;
    }
    let cells = arguments
        .dump
        .iter()
        .cloned()
        .flatten()
        .map(|address| (address, run.ram[usize::from(address)] as i16));
    let steps = |steps: u64| count(steps, run.step);
    let (stop, sentence) = match &run.ending {
        Ending::Finished { time } => ("end", format!("The program came to its end after {}.\n", steps(*time))),
        Ending::Halted { time, waits_for_key } => {
            let more = if *waits_for_key {
                "It is waiting for the keyboard; `--keys` presses keys.\n"
            } else {
                ""
            };
            (
                "halted",
                format!("The program halted in an idle loop after {}.\n{more}", steps(*time)),
            )
        }
        Ending::Limit if arguments.cycles.is_some() => (
            "limit",
            format!("The program was still running after {}.\n", steps(run.time)),
        ),
        Ending::Limit => (
            "limit",
            format!(
                "The program had not halted after {}; `--cycles` sets how long it runs.\n",
                steps(run.time)
            ),
        ),
        Ending::Fault(_) => ("fault", String::new()),
        Ending::OsError { .. } => ("os-error", String::new()),
    };
    match arguments.format {
        Format::Human => {
            terminal::tell(&sentence);
            terminal::print(
                &cells
                    .map(|(address, value)| format!("RAM[{address}] = {value}\n"))
                    .chain(run.text.clone())
                    .collect::<String>(),
            )
        }
        Format::Json => {
            let ram: serde_json::Map<_, _> = cells
                .map(|(address, value)| (address.to_string(), value.into()))
                .collect();
            let result = json!({
                "stop": stop,
                "cycles": run.time,
                "halted_at": run.ending.halted_at(),
                "fault": run.ending.error().map(Diagnostic::message),
                "error_code": if let Ending::OsError { code, .. } = run.ending { code } else { None },
                "ram": ram,
                "text": run.text,
            });
            terminal::print(&format!("{result:#}\n"))
        }
    }
}
