//! `hackemu run`.

mod causes;

use std::ops::RangeInclusive;
use std::path::PathBuf;

use assembler::memory::KBD;
use hack_hardware::Computer;
use hack_machine::idle::{run_skipping, run_until_idle, waits_for_key};
use hack_machine::{Machine, build};
use hack_script::Fault;
use hack_source::files::{self, Disk};
use hack_source::{Diagnostic, Failed, Report, Severity, count, terminal};
use hackemu::keys::KeyEvent;
use hackemu::screen;
use hackemu::text::Font;
use serde_json::json;
use vmtranslator::project;

use self::causes::OsError;
use crate::addresses;
use crate::flags::{self, BuildFlags, ChipFlags, GameFlags, InputFlags, MachineFlags};

/// Some seconds of work on the CPU's native engine.
const DEFAULT_LIMIT: u64 = 10_000_000_000;

/// The same on a computer of chips.
const CHIPS_LIMIT: u64 = 100_000_000;

const STEPS_AFTER_ERROR: u64 = 5_000_000;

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
    let mut options = arguments.build.options(&arguments.machine.platform, report)?;
    options.clock = arguments.game.clock;
    if options.clock.is_some()
        && ["asm", "hack"]
            .iter()
            .any(|kind| files::has_extension(&arguments.program, kind))
    {
        report.add(Diagnostic::warning(
            "`--clock` cannot change a program that is translated already",
        ));
    }
    let files = arguments.game.files();
    let machine = arguments.machine.cpu();
    if arguments.vm {
        let mut vm = build::ready_vm(files, &arguments.program, &options, report)?;
        vm.set_strict(machine.strict);
        return run(vm, arguments, &options, report);
    }
    let cpu = build::ready_cpu(files, &arguments.program, &options, machine, report)?;
    if arguments.hardware.chips.is_empty() {
        return run(cpu, arguments, &options, report);
    }
    let computer = Computer::new(
        cpu,
        &Disk,
        &arguments.hardware.chips,
        arguments.machine.edition,
        arguments.machine.every_gate,
        report,
    )?;
    run(computer, arguments, &options, report)
}

fn run<M: Machine>(
    mut machine: M,
    arguments: &Arguments,
    options: &vmtranslator::Options,
    report: &mut Report,
) -> Result<(), Failed> {
    let keys = arguments.inputs.keys(report)?;
    arguments.inputs.apply(&mut machine);
    causes::watch(&mut machine);
    let played = play(&mut machine, &keys, arguments);
    let replayed = (played.is_err() && machine.is_translated() && keys.is_empty())
        .then(|| causes::replay(arguments, options))
        .flatten();
    let ending = match played {
        Ok(Some(time)) => causes::missing_function(&machine, arguments).map_or_else(
            || Ending::Halted {
                time,
                waits_for_key: waits_for_key(&mut machine),
            },
            Ending::Fault,
        ),
        Ok(None) => Ending::Limit,
        Err(fault) if fault.is_breakpoint => {
            let error = match &replayed {
                Some((vm, fault)) if fault.is_breakpoint && !machine.has_frames() => causes::os_error(vm, arguments),
                _ => causes::os_error(&machine, arguments),
            };
            // The OS goes on to print the code, which belongs in a screenshot. Whatever else it does is beside the point.
            machine.set_breakpoints(&[]);
            let steps = arguments
                .cycles
                .map_or(STEPS_AFTER_ERROR, |end| STEPS_AFTER_ERROR.min(end - machine.time()));
            let _ = run_until_idle(&mut machine, steps);
            Ending::OsError(error)
        }
        Err(fault) => Ending::Fault(fault.diagnostic),
    };
    machine.warn(report);
    let sources = || project::read(arguments.game.files(), &arguments.program, &mut Report::new()).unwrap_or_default();
    let text = arguments
        .text
        .then(|| Font::of(&sources(), options, report))
        .transpose()?
        .map(|font| font.read(machine.ram()));
    let shown = show(&machine, &ending, text, arguments).map_err(|error| report.fail(error));
    let outcome = ending.error().map_or(shown, |error| Err(report.fail(error.clone())));
    if let Some((
        _,
        Fault {
            diagnostic,
            is_breakpoint: false,
            ..
        },
    )) = replayed
    {
        let note = "the VM emulator, which checks more, stops the program here; this may be the cause";
        report.add_with(Severity::Note, || diagnostic.note(note));
    }
    outcome
}

enum Ending {
    /// With the time from which the program was idle.
    Halted {
        time: u64,
        waits_for_key: bool,
    },
    Limit,
    Fault(Diagnostic),
    OsError(OsError),
}

impl Ending {
    fn error(&self) -> Option<&Diagnostic> {
        match self {
            Self::Fault(diagnostic) | Self::OsError(OsError { diagnostic, .. }) => Some(diagnostic),
            Self::Halted { .. } | Self::Limit => None,
        }
    }
}

/// Returns the time from which the program was idle, if it was by the end.
fn play<M: Machine>(machine: &mut M, keys: &[KeyEvent], arguments: &Arguments) -> Result<Option<u64>, Fault> {
    let steps = arguments.cycles;
    let limit = if arguments.hardware.chips.is_empty() {
        DEFAULT_LIMIT
    } else {
        CHIPS_LIMIT
    };
    let end = steps.unwrap_or(limit + keys.last().map_or(0, |key| key.time.min(1 << 62)));
    for key in keys.iter().take_while(|key| key.time <= end) {
        run_skipping(machine, key.time - machine.time())?;
        machine.ram_mut()[usize::from(KBD)] = key.code;
    }
    let halted_at = run_until_idle(machine, end - machine.time())?.then(|| machine.time());
    if steps.is_some() {
        run_skipping(machine, end - machine.time())?;
    }
    Ok(halted_at)
}

fn show<M: Machine>(
    machine: &M,
    ending: &Ending,
    text: Option<String>,
    arguments: &Arguments,
) -> Result<(), Diagnostic> {
    if let Some(path) = &arguments.screenshot {
        files::write(path, screen::png(machine.ram()))?;
    }
    let cells = arguments
        .dump
        .iter()
        .cloned()
        .flatten()
        .map(|address| (address, machine.ram()[usize::from(address)] as i16));
    let steps = |steps: u64| count(steps, M::STEP);
    let (stop, sentence) = match ending {
        Ending::Halted { time, .. } if machine.is_at_end() => {
            ("end", format!("The program came to its end after {}.\n", steps(*time)))
        }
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
            format!("The program was still running after {}.\n", steps(machine.time())),
        ),
        Ending::Limit => (
            "limit",
            format!(
                "The program had not halted after {}; `--cycles` sets how long it runs.\n",
                steps(machine.time())
            ),
        ),
        Ending::Fault(_) => ("fault", String::new()),
        Ending::OsError(_) => ("os-error", String::new()),
    };
    match arguments.format {
        Format::Human => {
            terminal::tell(&sentence);
            terminal::print(
                &cells
                    .map(|(address, value)| format!("RAM[{address}] = {value}\n"))
                    .chain(text)
                    .collect::<String>(),
            )
        }
        Format::Json => {
            let ram: serde_json::Map<_, _> = cells
                .map(|(address, value)| (address.to_string(), value.into()))
                .collect();
            let result = json!({
                "stop": stop,
                "cycles": machine.time(),
                "halted_at": if let Ending::Halted { time, .. } = ending { Some(time) } else { None },
                "fault": ending.error().map(Diagnostic::message),
                "error_code": if let Ending::OsError(error) = ending { error.code } else { None },
                "ram": ram,
                "text": text,
            });
            terminal::print(&format!("{result:#}\n"))
        }
    }
}
